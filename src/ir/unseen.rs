//! Code that eqmut cannot see, and what is known of it.

use std::sync::Arc;

use super::{ClassName, MethodId, OBJECT, Program, Type};

/// Two of these are equal only if, given equal arguments in equal states, they do the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unseen {
    pub kind: UnseenKind,
    /// For people: `java.util.List.add`, `a lambda`. Nothing is read back from it.
    pub name: String,
    /// What else picks the code: static argument and result types, or a closure's.
    pub detail: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum UnseenKind {
    /// A call on the first argument.
    InstanceCall(Member),
    /// `super.name(...)` or `super(...)`, on the first argument.
    SuperCall(Member),
    StaticCall(Member),
    /// `new`, which gives an object of exactly this class.
    New(ClassName),
    /// Makes code that runs later, from the values that it captures.
    Closure {
        form: ClosureForm,
        /// Its bodies. They may differ in a mutant in which this statement is the same.
        methods: Vec<MethodId>,
        /// The tokens of the rest.
        words: Vec<String>,
    },
    ClassLiteral(Type),
    /// A use of a given class. If it is the first, the class's static initialiser runs here, and
    /// that may be noticed.
    FirstUse(ClassName),
    /// No call that a test could observe: an unseen field, an operator on a value of unknown type.
    Other,
}

/// A method by its name, and the class in which it was looked up, if that is known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub class: Option<ClassName>,
    pub name: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClosureForm {
    Lambda,
    MethodReference,
    AnonymousClass,
    EnumConstant,
    LocalClass,
}

impl Unseen {
    /// An operation that no test can observe.
    pub fn other(name: impl Into<String>) -> Unseen {
        Unseen { kind: UnseenKind::Other, name: name.into(), detail: String::new() }
    }

    pub fn of(kind: UnseenKind, detail: String) -> Unseen {
        let name = match &kind {
            UnseenKind::InstanceCall(member)
            | UnseenKind::SuperCall(member)
            | UnseenKind::StaticCall(member) => match &member.class {
                Some(class) => format!("{class}.{}", member.name),
                None => member.name.to_string(),
            },
            UnseenKind::New(class) => format!("{class}.<init>"),
            UnseenKind::Closure { form, .. } => String::from(match form {
                ClosureForm::Lambda => "a lambda",
                ClosureForm::MethodReference => "a method reference",
                ClosureForm::AnonymousClass => "an anonymous class",
                ClosureForm::EnumConstant => "an enum constant with a body",
                ClosureForm::LocalClass => "a local class",
            }),
            UnseenKind::ClassLiteral(_) => "a class literal".to_owned(),
            UnseenKind::FirstUse(class) => {
                format!("the initialisation of {}", Type::Class(class.clone()))
            }
            UnseenKind::Other => "unseen code".to_owned(),
        };
        Unseen { kind, name, detail }
    }

    /// Whether the first argument is an object that the code is called on.
    pub fn has_receiver(&self) -> bool {
        matches!(self.kind, UnseenKind::InstanceCall(_) | UnseenKind::SuperCall(_))
    }

    pub fn closure_form(&self) -> Option<ClosureForm> {
        match self.kind {
            UnseenKind::Closure { form, .. } => Some(form),
            _ => None,
        }
    }

    /// The methods that hold the bodies of the closure that it makes.
    pub fn closure_methods(&self) -> &[MethodId] {
        match &self.kind {
            UnseenKind::Closure { methods, .. } => methods,
            _ => &[],
        }
    }

    /// Whether it, or code that is handed its result, may run given code.
    pub fn may_lead_back(&self, program: &Program) -> bool {
        self.closure_form().is_some() || !self.given_names(program).is_empty()
    }

    /// `new Object()`, as for a lock.
    pub fn makes_plain_object(&self) -> bool {
        matches!(&self.kind, UnseenKind::New(class) if &**class == OBJECT)
    }

    /// The names by which it may lead back into given code: a closure's untranslated tokens, or
    /// the name of a given class's method.
    pub fn given_names(&self, program: &Program) -> Vec<&str> {
        let is_given = |class: &ClassName| program.class(class).is_some();
        match &self.kind {
            UnseenKind::Closure { words, .. } => words.iter().map(String::as_str).collect(),
            UnseenKind::InstanceCall(member)
            | UnseenKind::SuperCall(member)
            | UnseenKind::StaticCall(member)
                if member.class.as_ref().is_some_and(is_given) =>
            {
                vec![&member.name]
            }
            UnseenKind::New(class) if is_given(class) => vec!["<init>"],
            _ => Vec::new(),
        }
    }

    /// It has no effect, and cannot throw.
    pub fn only_makes_a_value(&self) -> bool {
        self.makes_plain_object()
            || self.closure_form() == Some(ClosureForm::Lambda)
            || matches!(self.kind, UnseenKind::ClassLiteral(_))
    }
}
