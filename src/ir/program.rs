//! Classes, fields and methods. A mutant is its original with a few methods replaced.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::ClassFiles;
use super::{Block, ClassName, LocalId, Position, Type};

/// All the given code. Cheap to clone. An id means the same in a program and in its mutants.
#[derive(Clone, Debug)]
pub struct Program {
    pub declarations: Arc<Declarations>,
    /// The methods whose code differs from the original's, or that the original lacks.
    pub replaced: Vec<(MethodId, Arc<Method>)>,
}

#[derive(Clone, Debug)]
pub struct Declarations {
    pub classes: FxHashMap<ClassName, Class>,
    pub fields: Vec<Field>,
    pub methods: Vec<Arc<Method>>,
    /// For a method, the others that a virtual call of it may run; itself if all those are unseen.
    pub overriders: FxHashMap<MethodId, Vec<MethodId>>,
    /// The private methods that may be called in a way that the core language does not show.
    pub hidden_uses: FxHashSet<MethodId>,
    /// The methods that hold the body of a lambda, or of a local or anonymous class's method.
    pub closures: FxHashSet<MethodId>,
    pub compiled: Arc<dyn ClassFiles>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MethodId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId(pub u32);

#[derive(Clone, Debug)]
pub struct Class {
    pub name: ClassName,
    pub superclass: Option<ClassName>,
    pub interfaces: Vec<ClassName>,
    /// An interface or an abstract class: no object has exactly this class.
    pub is_abstract: bool,
    pub is_interface: bool,
    /// It has no subclass at all, not even an anonymous one.
    pub is_final: bool,
    pub is_private: bool,
    /// The fields that it declares, static ones too.
    pub fields: Vec<FieldId>,
    pub methods: Vec<MethodId>,
    /// For an enum, the static field of each constant, by ordinal.
    pub enum_constants: Option<Vec<FieldId>>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub class: ClassName,
    pub name: String,
    pub ty: Type,
    pub is_static: bool,
    pub is_final: bool,
    pub is_private: bool,
    pub is_volatile: bool,
    /// The field that javac adds for an inner object's outer one.
    pub is_outer: bool,
    /// It is private, and annotated or written by nothing. It can hold anything, and a test may set
    /// it by reflection. Never true of a `static final` field or a compile-time constant.
    pub is_injected: bool,
    /// It is private, and code that the program does not show may read or write it: a closure
    /// that is known by its tokens, a generated accessor, a framework.
    pub has_hidden_uses: bool,
    /// As in the original program, also for its mutants.
    pub role: FieldRole,
}

/// How much of a field's value is an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldRole {
    /// It may hold anything when the entry method starts.
    Input,
    /// It keeps what initialisation gave it, but the array or object that it names may change.
    FixedReference,
    /// It keeps what initialisation gave it, and so do the elements of an array that it names.
    Constant,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub class: ClassName,
    pub name: String,
    pub kind: MethodKind,
    pub is_private: bool,
    pub openness: Openness,
    /// The first locals are the parameters; `this` is first unless the method is static.
    pub locals: Vec<Local>,
    pub parameter_count: usize,
    /// `None` for `void`.
    pub returns: Option<Type>,
    /// Falling off the end returns from a `void` method. Absent if abstract or native.
    pub body: Option<Block>,
    pub at: Position,
    pub source: Excerpt,
}

/// Whether code outside the given files can override a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Openness {
    /// It cannot: the method or its class is final, private or the like.
    Closed,
    /// It could, but is trusted not to. A proof that follows a call of the method says so.
    Trusted,
    /// A test may: the method is abstract, default or protected.
    Hook,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MethodKind {
    Static,
    Instance,
    /// `<init>`: runs on a zeroed object, and includes the instance initialisers.
    Constructor,
    /// `<clinit>`: runs on zeroed static fields. It has run before any other entry starts.
    StaticInitializer,
    /// A bare statement list, which is static. Its result is the last value of these locals.
    Fragment {
        outputs: Vec<LocalId>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    /// The source name, which need not be unique. A temporary's starts with `#`; one that lives
    /// across a loop is named by its role (`#index`), so that a mutant's has the same name.
    pub name: String,
    pub ty: Type,
}

impl Local {
    /// The translation made it. No Java name starts as a temporary's does.
    pub fn is_temporary(&self) -> bool {
        self.name.starts_with('#')
    }
}

/// The whole source lines around a method, for comments and messages.
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    pub path: Arc<str>,
    pub first_line: u32,
    /// Lines end in `\n`, whatever the file has.
    pub text: Arc<str>,
    line_starts: Arc<[usize]>,
}

impl Excerpt {
    pub fn new(path: Arc<str>, first_line: u32, text: &str) -> Excerpt {
        let later_starts = text.match_indices('\n').map(|(end, _)| end + 1);
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        Excerpt { path, first_line, text: text.into(), line_starts }
    }

    pub fn line(&self, number: u32) -> Option<&str> {
        let start = *self.line_starts.get(number.checked_sub(self.first_line)? as usize)?;
        self.text[start..].lines().next()
    }
}

impl Method {
    pub fn has_receiver(&self) -> bool {
        matches!(self.kind, MethodKind::Instance | MethodKind::Constructor)
    }

    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }

    /// The parameters that the source declares: all but `this`.
    pub fn arguments(&self) -> &[Local] {
        &self.locals[usize::from(self.has_receiver())..self.parameter_count]
    }
}

impl Program {
    pub fn method(&self, id: MethodId) -> &Method {
        match self.replaced.iter().find(|(replaced, _)| *replaced == id) {
            Some((_, method)) => method,
            None => &self.declarations.methods[id.0 as usize],
        }
    }

    /// False for a method that only a mutant of this program has.
    pub fn declares(&self, id: MethodId) -> bool {
        (id.0 as usize) < self.declarations.methods.len() || self.changed().any(|own| own == id)
    }

    /// False for a field that only a mutant of this program has.
    pub fn declares_field(&self, id: FieldId) -> bool {
        (id.0 as usize) < self.declarations.fields.len()
    }

    /// The methods in which this mutant differs from its original.
    pub fn changed(&self) -> impl Iterator<Item = MethodId> + Clone + '_ {
        self.replaced.iter().map(|(id, _)| *id)
    }

    /// Whether a closure's body is among the changed methods. The method that makes it may then be
    /// unchanged, and yet return an object that behaves differently.
    pub fn changes_a_closure(&self) -> bool {
        self.changed().any(|id| self.declarations.closures.contains(&id))
    }

    /// Whether the two differ at most in the methods that `changed` lists.
    pub fn shares_declarations(&self, other: &Program) -> bool {
        Arc::ptr_eq(&self.declarations, &other.declarations)
    }

    pub fn field(&self, id: FieldId) -> &Field {
        &self.declarations.fields[id.0 as usize]
    }

    /// A class of the given sources.
    pub fn class(&self, name: &str) -> Option<&Class> {
        self.declarations.classes.get(name)
    }

    /// Every method, in order of declaration.
    pub fn methods(&self) -> impl Iterator<Item = (MethodId, &Method)> {
        let count = self.declarations.methods.len() as u32;
        let added = self.changed().filter(move |id| id.0 >= count);
        (0..count).map(MethodId).chain(added).map(|id| (id, self.method(id)))
    }

    /// Every field, in order of declaration.
    pub fn has_method_named(&self, name: &str) -> bool {
        self.methods().any(|(_, method)| method.name == name)
    }

    pub fn fields(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        (0..).map(FieldId).zip(&self.declarations.fields)
    }

    /// Every given class, in an order that is the same on each run.
    pub fn classes(&self) -> impl Iterator<Item = &Class> {
        self.declarations.classes.values()
    }

    /// The other given methods that a virtual call of `method` may run.
    pub fn overriders(&self, method: MethodId) -> &[MethodId] {
        self.declarations.overriders.get(&method).map_or(&[], Vec::as_slice)
    }

    /// `max(int[],int)`.
    pub fn signature(&self, method: MethodId) -> String {
        let method = self.method(method);
        let types: Vec<_> = method.arguments().iter().map(|local| local.ty.to_string()).collect();
        format!("{}({})", method.name, types.join(","))
    }
}
