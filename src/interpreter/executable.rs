//! A program that is ready to run, with everything that its runs can share.

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::baseline::{Baseline, InitialValues};
use super::bytecode::Code;
use super::compile::compile;
use super::heap::Layout;
use super::initialise::{Construction, Rest};
use super::start::Start;
use crate::ir::{ClassName, MethodId, Program, library};

/// Compiles each method when it is first called. Cheap to clone.
#[derive(Clone)]
pub struct Executable(Arc<Parts>);

struct Parts {
    program: Program,
    methods: Methods,
    layouts: Cache<ClassName, Layout>,
    starts: Cache<MethodId, Start>,
    initial_values: Cache<ClassName, InitialValues>,
    rests: Cache<(MethodId, usize), Rest>,
    constructions: Cache<MethodId, Construction>,
}

enum Methods {
    /// By id.
    All(Vec<OnceLock<Box<Code>>>),
    Changed {
        original: Executable,
        own: Vec<(MethodId, OnceLock<Box<Code>>)>,
    },
}

impl Executable {
    pub fn new(program: Program) -> Executable {
        let count = program.methods().map(|(id, _)| id.0 + 1).max().unwrap_or(0);
        Executable::with(program, Methods::All((0..count).map(|_| OnceLock::new()).collect()))
    }

    /// A mutant of this program, which shares whatever its change does not affect.
    pub fn mutant(&self, program: Program) -> Executable {
        if !program.shares_declarations(self.program()) {
            return Executable::new(program);
        }
        let changed = program.changed().chain(self.program().changed());
        let own = changed.map(|id| (id, OnceLock::new())).collect();
        Executable::with(program, Methods::Changed { original: self.clone(), own })
    }

    fn with(program: Program, methods: Methods) -> Executable {
        let (layouts, starts, initial_values, rests, constructions) = Default::default();
        let parts =
            Parts { program, methods, layouts, starts, initial_values, rests, constructions };
        Executable(Arc::new(parts))
    }

    pub fn program(&self) -> &Program {
        &self.0.program
    }

    pub fn baseline(&self) -> Baseline<'_> {
        Baseline(self)
    }

    #[inline]
    pub(super) fn code(&self, id: MethodId) -> &Code {
        let slot = match &self.0.methods {
            Methods::All(all) => &all[id.0 as usize],
            Methods::Changed { original, own } => match own.iter().find(|(own, _)| *own == id) {
                Some((_, slot)) => slot,
                None => return original.code(id),
            },
        };
        slot.get_or_init(|| Box::new(compile(self, Some(id), self.program().method(id))))
    }

    pub(super) fn layout(&self, class: &str) -> Arc<Layout> {
        match &self.0.methods {
            Methods::Changed { original, .. } => original.layout(class),
            Methods::All(_) => self.0.layouts.get(
                class,
                || class.into(),
                || Arc::new(layout(self.program(), class)),
            ),
        }
    }

    pub(super) fn start(&self, entry: MethodId) -> Arc<Start> {
        let inherited = || self.inherit(|from| from.start(entry), |start| &start.world.consulted);
        let make = || inherited().unwrap_or_else(|| Arc::new(Start::of(self, entry)));
        self.0.starts.get(&entry, || entry, make)
    }

    pub(super) fn initial_values(&self, class: &str) -> Arc<InitialValues> {
        let inherited = || self.inherit(|from| from.initial_values(class), |it| &it.consulted);
        let make = || inherited().unwrap_or_else(|| InitialValues::of(self, class));
        self.0.initial_values.get(class, || class.into(), make)
    }

    /// For a constructor without parameters. Unlike a run, this goes on past unseen calls.
    pub fn construction(&self, constructor: MethodId) -> Construction {
        let make = || Arc::new(Construction::of(self, constructor));
        *self.0.constructions.get(&constructor, || constructor, make)
    }

    /// Of an initialiser, from one of its outermost statements on.
    pub(super) fn rest(&self, method: MethodId, from: usize) -> Arc<Rest> {
        let inherited = || self.inherit(|it| it.rest(method, from), |rest| &rest.consulted);
        let own = || Arc::new(Rest::of(self.program(), method, from));
        self.0.rests.get(&(method, from), || (method, from), || inherited().unwrap_or_else(own))
    }

    /// The original's result, unless it depends on a method that this mutant changes.
    fn inherit<T>(
        &self,
        result: impl Fn(&Executable) -> Arc<T>,
        consulted: impl Fn(&T) -> &Vec<MethodId>,
    ) -> Option<Arc<T>> {
        let Methods::Changed { original, own } = &self.0.methods else { return None };
        Some(result(original)).filter(|it| !own.iter().any(|(id, _)| consulted(it).contains(id)))
    }
}

fn layout(program: &Program, class: &str) -> Layout {
    const OVERRIDES: [&str; 5] =
        ["toString", "equals", "getMessage", "getLocalizedMessage", "getCause"];
    let chain: Vec<_> = program.superclasses(class).collect();
    let root = chain.last().map_or(Some(class), |top| top.superclass.as_deref());
    let overrides = chain.iter().flat_map(|class| &class.methods).map(|id| program.method(*id));
    let overrides = overrides.into_iter().any(|method| OVERRIDES.contains(&method.name.as_str()));
    Layout {
        class: class.into(),
        fields: program.instance_fields(class),
        is_enum: chain.iter().any(|class| class.enum_constants.is_some()),
        is_throwable: root.is_some_and(library::is_throwable),
        keeps_jdk_methods: !overrides
            && root.is_none_or(|root| library::supertypes(root).is_some()),
    }
}

struct Cache<K, V>(RwLock<FxHashMap<K, Arc<V>>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(RwLock::default())
    }
}

impl<K: Hash + Eq, V> Cache<K, V> {
    /// `make` runs outside the lock, since it may use the cache itself. If two threads race, the
    /// first result is kept.
    fn get<Q>(&self, key: &Q, owned: impl FnOnce() -> K, make: impl FnOnce() -> Arc<V>) -> Arc<V>
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(key).cloned();
        known.unwrap_or_else(|| {
            let made = make();
            let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
            entries.entry(owned()).or_insert(made).clone()
        })
    }
}
