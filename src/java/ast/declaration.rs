//! Files, classes and their members.

use super::{Block, Expr, Ident, Name, Stmt, TypeParameter, TypeRef};
use crate::java::{Diagnostic, Span};

/// One file. A `module-info.java` is a unit with no classes. A compact source file, whose methods
/// stand in no class, has the class and the import that javac gives it.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    pub package: Vec<Ident>,
    pub imports: Vec<Import>,
    /// The names after `import module`.
    pub modules: Vec<String>,
    pub classes: Vec<Class>,
}

/// A bare list of statements, as in the paper's Figure 1(a).
#[derive(Clone, Debug)]
pub struct Fragment {
    pub statements: Vec<Stmt>,
    /// Every [`ExprId`](super::ExprId) in it is below this.
    pub expression_count: u32,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub path: Vec<Ident>,
    pub is_static: bool,
    /// The path is followed by `.*`.
    pub on_demand: bool,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub modifiers: Modifiers,
    pub kind: ClassKind,
    pub name: Ident,
    pub type_parameters: Vec<TypeParameter>,
    /// A record's components.
    pub components: Vec<Parameter>,
    pub superclass: Option<TypeRef>,
    /// What a class implements, or an interface extends.
    pub interfaces: Vec<TypeRef>,
    /// In source order, so an enum's constants come first.
    pub members: Vec<Member>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    Class,
    Interface,
    Enum,
    Record,
    Annotation,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub kind: MemberKind,
    /// From the first modifier or annotation to the last token.
    pub span: Span,
    /// Every [`ExprId`](super::ExprId) in it is below this. Each member of a top-level or nested
    /// class counts from 0; those of a local or anonymous class go on with the count around them.
    pub expression_count: u32,
}

#[derive(Clone, Debug)]
pub enum MemberKind {
    Field(Variables),
    /// A method or a constructor.
    Method(Method),
    Initializer {
        is_static: bool,
        body: Block,
    },
    Class(Class),
    EnumConstant(EnumConstant),
    Skipped(Skipped),
}

#[derive(Clone, Debug)]
pub struct Method {
    pub modifiers: Modifiers,
    pub type_parameters: Vec<TypeParameter>,
    /// `None` for a constructor.
    pub result: Option<TypeRef>,
    pub name: Ident,
    pub parameters: Vec<Parameter>,
    /// A record's constructor with no parameter list: its parameters are the components.
    pub is_compact: bool,
    pub throws: Vec<TypeRef>,
    pub body: Option<Block>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub modifiers: Modifiers,
    /// An array type if `is_variadic`.
    pub ty: TypeRef,
    pub name: Ident,
    pub is_variadic: bool,
}

/// A declaration of fields or of locals: `final int a = 1, b[];`.
#[derive(Clone, Debug)]
pub struct Variables {
    pub modifiers: Modifiers,
    pub declarators: Vec<Declarator>,
}

#[derive(Clone, Debug)]
pub struct Declarator {
    /// The whole type, with the brackets that follow the name.
    pub ty: TypeRef,
    pub name: Ident,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct EnumConstant {
    pub name: Ident,
    pub arguments: Vec<Expr>,
    pub body: Option<Vec<Member>>,
}

/// A member that could not be parsed. It may do anything with the names that it mentions.
#[derive(Clone, Debug)]
pub struct Skipped {
    /// The name that it seems to declare.
    pub name: Option<Ident>,
    /// Every identifier in it, each once.
    pub mentions: Vec<Name>,
    pub diagnostic: Diagnostic,
}

/// As written: the implicit modifiers of an interface's members are not added.
#[derive(Clone, Debug, Default)]
pub struct Modifiers {
    pub keywords: Vec<Modifier>,
    pub annotations: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub struct Annotation {
    /// `Override` for `@java.lang.Override`.
    pub name: Name,
    /// `java` for the same, and `Override` for `@Override`.
    pub first_name: Name,
    /// With the arguments.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Public,
    Protected,
    Private,
    Static,
    Final,
    Abstract,
    Default,
    Native,
    Synchronized,
    Transient,
    Volatile,
    Strictfp,
    Sealed,
    NonSealed,
}

impl Modifiers {
    pub fn has(&self, modifier: Modifier) -> bool {
        self.keywords.contains(&modifier)
    }
}

impl Unit {
    /// The skipped members of all its top-level and nested classes, in source order. A syntax
    /// error in a local or anonymous class skips the member around it.
    pub fn skipped(&self) -> Vec<&Skipped> {
        fn collect<'a>(class: &'a Class, found: &mut Vec<&'a Skipped>) {
            for member in &class.members {
                match &member.kind {
                    MemberKind::Skipped(skipped) => found.push(skipped),
                    MemberKind::Class(nested) => collect(nested, found),
                    _ => {}
                }
            }
        }
        let mut found = Vec::new();
        self.classes.iter().for_each(|class| collect(class, &mut found));
        found
    }
}
