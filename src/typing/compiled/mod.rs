//! What class files declare. Each is read when its class is first asked for.

#[cfg(test)]
mod fuzzed;
mod read;
mod signature;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Access, Bindings, Signature, Ty};
use crate::classpath::{ClassPath, Unreadable};
use crate::ir::hierarchy::ClassFiles;
use crate::ir::{ClassName, Literal, Type};
use crate::java::ast::Name;

#[derive(Default)]
pub struct Compiled {
    pub class_path: ClassPath,
    classes: RwLock<FxHashMap<ClassName, Option<Arc<CompiledClass>>>>,
    modules: Mutex<FxHashMap<String, Arc<[String]>>>,
    unreadable: Mutex<BTreeSet<Unreadable>>,
}

pub struct CompiledClass {
    pub name: ClassName,
    pub is_public: bool,
    pub is_interface: bool,
    pub variables: Bindings,
    /// The superclass first, if there is one.
    pub parents: Vec<Ty>,
    /// The simple names of the member classes that are not private.
    pub nested: FxHashSet<Name>,
    /// Absent unless it is a record.
    pub components: Option<Vec<Name>>,
    pub fields: FxHashMap<Name, CompiledField>,
    /// Without the private ones, and those that javac adds.
    pub methods: FxHashMap<Name, Vec<Arc<CompiledMethod>>>,
}

pub struct CompiledField {
    pub ty: Ty,
    pub access: Access,
    pub is_static: bool,
    pub is_final: bool,
    pub constant: Option<Literal>,
}

pub struct CompiledMethod {
    pub signature: Signature,
    pub access: Access,
    pub is_static: bool,
    pub is_abstract: bool,
    /// `None` if one of them is a type variable.
    pub throws: Option<Vec<Type>>,
}

impl Compiled {
    pub fn new(class_path: ClassPath) -> Compiled {
        Compiled { class_path, ..Compiled::default() }
    }

    /// `None` if there is no such class file, or it cannot be read.
    pub fn class(&self, name: &str) -> Option<Arc<CompiledClass>> {
        if let Some(known) = self.classes.read().unwrap_or_else(PoisonError::into_inner).get(name) {
            return known.clone();
        }
        let read = || self.class_path.class(name)?.as_ref().map(read::class).transpose();
        // A file system that ignores case may give another class.
        let class = self.noted(read()).filter(|class| *class.name == *name).map(Arc::new);
        let mut classes = self.classes.write().unwrap_or_else(PoisonError::into_inner);
        classes.entry(name.into()).or_insert(class).clone()
    }

    /// The packages that `import module` brings, as far as the JDK has them.
    pub fn packages_of(&self, module: &str) -> Arc<[String]> {
        let mut modules = self.modules.lock().unwrap_or_else(PoisonError::into_inner);
        let list = || self.noted(self.class_path.packages_of(module)).into();
        modules.entry(module.to_owned()).or_insert_with(list).clone()
    }

    /// The files that were needed so far, and could not be read.
    pub fn unreadable(&self) -> Vec<Unreadable> {
        self.unreadable.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    fn noted<T: Default>(&self, result: Result<T, Unreadable>) -> T {
        result.unwrap_or_else(|unreadable| {
            self.unreadable.lock().unwrap_or_else(PoisonError::into_inner).insert(unreadable);
            T::default()
        })
    }
}

impl ClassFiles for Compiled {
    fn parents(&self, class: &str) -> Option<Vec<ClassName>> {
        Some(self.class(class)?.parents.iter().filter_map(Ty::class_name).cloned().collect())
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiled").finish_non_exhaustive()
    }
}
