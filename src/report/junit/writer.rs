//! One test method while it is written: its statements, its variables, and what it can name.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::helpers::Helper;
use super::{JunitVersion, literal};
use crate::interpreter::{Executable, Root, getters};
use crate::ir::{FieldId, Method, MethodId, MethodKind, Program, Type};

/// What a variable must not be called, since it would hide a package or be a keyword.
const RESERVED: &str = "java org abstract assert boolean break byte case catch char class const \
    continue default do double else enum extends false final finally float for goto if implements \
    import instanceof int interface long native new null package private protected public return \
    short static strictfp super switch synchronized this throw throws transient true try void \
    volatile while";

/// Java source, or why none can be written.
pub type Code = Result<String, String>;

/// What a test needs beyond plain calls, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Nothing,
    /// To set an injected field, to put static fields back, or to use another package's member,
    /// of which it is not known whether it is public.
    HarmlessReflection,
    /// That a constructor returns, which the interpreter cannot run to its end.
    UnrunConstructor,
    /// To call a private method, or one of a private class.
    PrivateCode,
    PrivateState,
    /// An object or a call that only a JVM can make.
    Fake,
    /// To outlast an endless original, or `System.exit`.
    TheImpossible,
}

pub struct MethodWriter<'a> {
    pub version: JunitVersion,
    pub needs: Needs,
    /// It calls a method that may declare a checked exception.
    pub may_throw: bool,
    pub original: &'a Executable,
    pub program: &'a Program,
    pub entry: &'a Method,
    pub lines: Vec<String>,
    pub helpers: BTreeSet<Helper>,
    pub assertions: BTreeSet<&'static str>,
    /// The variable that holds each input with an identity.
    pub roots: Vec<(Root, String)>,
    names: Names,
}

/// Hands out names that differ.
#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn fresh(&mut self, wish: &str) -> String {
        let wish = literal::identifier(wish);
        let mut letters = wish.chars();
        let stem: String =
            letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
        let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        let (mut name, mut number) = (stem.clone(), 1);
        while RESERVED.split_whitespace().any(|word| word == name) || !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{stem}{gap}{number}");
        }
        name
    }
}

/// `a.b.C` as `a.b` and `C`.
pub fn split_package(class: &str) -> (&str, &str) {
    class.rsplit_once('.').unwrap_or(("", class))
}

impl<'a> MethodWriter<'a> {
    pub fn new(
        original: &'a Executable,
        entry_id: MethodId,
        version: JunitVersion,
    ) -> MethodWriter<'a> {
        let program = original.program();
        let entry = program.method(entry_id);
        // A variable would hide a class or a package of its name.
        let names = Names(entry.class.split(['.', '$']).map(String::from).collect());
        let (lines, helpers, assertions, roots) = Default::default();
        let (needs, may_throw) = (Needs::Nothing, false);
        MethodWriter {
            version,
            needs,
            may_throw,
            original,
            program,
            entry,
            lines,
            helpers,
            assertions,
            roots,
            names,
        }
    }

    pub fn need(&mut self, needs: Needs) {
        self.needs = self.needs.max(needs);
    }

    /// For the test's `throws` clause.
    pub fn throws(&self) -> &'static str {
        let names_by_string = self.lines.iter().any(|line| line.contains("Class.forName("));
        if self.may_throw || names_by_string || !self.helpers.is_empty() { "Throwable" } else { "" }
    }

    /// Declares a variable, as an `Object` if its type has no name here.
    pub fn declare(&mut self, wish: &str, ty: &Type, value: &str) -> String {
        let name = self.names.fresh(wish);
        let ty = self.type_name(ty).unwrap_or_else(|| "Object".into());
        self.lines.push(format!("{ty} {name} = {value};"));
        name
    }

    pub fn root(&self, root: Root) -> Option<String> {
        self.roots.iter().find(|(known, _)| *known == root).map(|(_, name)| name.clone())
    }

    /// `None` for a private class.
    pub fn type_name(&self, ty: &Type) -> Option<String> {
        match ty {
            Type::Null | Type::Unknown => None,
            Type::Array(element) => Some(self.type_name(element)? + "[]"),
            Type::Class(name) => {
                let ends = name.match_indices('$').map(|(at, _)| at).chain([name.len()]);
                let mut outers = ends.filter_map(|end| self.program.class(&name[..end]));
                let is_near = self.is_neighbour(name) || split_package(name).0 == "java.lang";
                let source = if is_near { ty.to_string() } else { name.replace('$', ".") };
                (!outers.any(|class| class.is_private)).then_some(source)
            }
            _ => Some(ty.to_string()),
        }
    }

    /// An expression for the type's `Class`.
    pub fn class_object(&self, ty: &Type) -> Code {
        match (self.type_name(ty), ty) {
            (Some(name), _) => Ok(format!("{name}.class")),
            (None, Type::Class(name)) => Ok(format!("Class.forName(\"{name}\")")),
            (None, _) => Err(unnameable(ty)),
        }
    }

    /// `value` with the static type `ty`, if that has a name.
    pub fn cast(&self, ty: &Type, value: &str) -> String {
        match self.type_name(ty) {
            Some(name) if name != "Object" => format!("({name}) {value}"),
            _ => value.to_owned(),
        }
    }

    /// The value of a static field, or of a field of `owner`, which is a variable of `class`.
    pub fn read(&mut self, owner: Option<(&str, &str)>, id: FieldId) -> Code {
        if let Some(place) = self.place(owner, id) {
            return Ok(place);
        }
        if let Some(call) = self.getter(owner, id) {
            return Ok(call);
        }
        let read = format!("{}.get({})", self.reflect(id)?, self.target(owner, id));
        Ok(self.cast(&self.program.field(id).ty, &read))
    }

    pub fn write(
        &mut self,
        owner: Option<(&str, &str)>,
        id: FieldId,
        value: &str,
    ) -> Result<(), String> {
        let field = self.program.field(id);
        let is_plain = !field.is_final && self.type_name(&field.ty).is_some();
        let line = match self.place(owner, id).filter(|_| is_plain) {
            Some(place) => format!("{place} = {value};"),
            None => format!("{}.set({}, {value});", self.reflect(id)?, self.target(owner, id)),
        };
        self.lines.push(line);
        Ok(())
    }

    /// `owner.name`, unless only reflection reaches the field.
    fn place(&self, owner: Option<(&str, &str)>, id: FieldId) -> Option<String> {
        let field = self.program.field(id);
        if field.is_private || field.is_outer || !self.is_neighbour(&field.class) {
            return None;
        }
        let declaring = self.type_name(&Type::Class(field.class.clone()))?;
        let Some((variable, class)) = owner.filter(|_| !field.is_static) else {
            return Some(format!("{declaring}.{}", field.name));
        };
        self.type_name(&Type::class(class))?;
        let mut fields = self.program.superclasses(class).flat_map(|class| &class.fields);
        let is_visible =
            fields.find(|&&other| self.program.field(other).name == field.name) == Some(&id);
        is_visible.then(|| format!("{variable}.{}", field.name))
    }

    /// A call of a method that does nothing but return the field.
    fn getter(&self, owner: Option<(&str, &str)>, id: FieldId) -> Option<String> {
        let (program, field) = (self.program, self.program.field(id));
        let (variable, class) = owner.filter(|_| !field.is_static)?;
        self.type_name(&Type::class(class)).filter(|_| self.is_neighbour(&field.class))?;
        let getter = getters(program, id).find(|&it| program.dispatch(it, class) == Some(it))?;
        Some(format!("{variable}.{}()", program.method(getter).name))
    }

    fn reflect(&mut self, id: FieldId) -> Code {
        self.helpers.insert(Helper::Field);
        let field = self.program.field(id);
        let is_closed = field.is_private && !field.is_injected || field.is_final || field.is_outer;
        self.need(if is_closed { Needs::PrivateState } else { Needs::HarmlessReflection });
        Ok(format!(
            "field({}, \"{}\")",
            self.class_object(&Type::Class(field.class.clone()))?,
            field.name
        ))
    }

    fn target<'o>(&self, owner: Option<(&'o str, &str)>, id: FieldId) -> &'o str {
        owner.filter(|_| !self.program.field(id).is_static).map_or("null", |(variable, _)| variable)
    }

    /// A call of a method or a constructor, whose arguments have the parameters' types.
    pub fn invoke(
        &mut self,
        method: &Method,
        receiver: Option<&str>,
        arguments: &[String],
    ) -> Code {
        let class = Type::Class(method.class.clone());
        let types: Vec<&Type> = method.arguments().iter().map(|local| &local.ty).collect();
        let is_constructor = method.kind == MethodKind::Constructor;
        self.may_throw |= method.source.text.contains("throws");
        let is_direct = !method.is_private
            && self.is_neighbour(&method.class)
            && types.iter().all(|ty| self.type_name(ty).is_some())
            && !(is_constructor && self.is_inner(&method.class));
        let arguments = arguments.join(", ");
        if let Some(name) = self.type_name(&class).filter(|_| is_direct) {
            return Ok(match receiver {
                _ if is_constructor => format!("new {name}({arguments})"),
                _ => format!("{}.{}({arguments})", receiver.unwrap_or(&name), method.name),
            });
        }
        let is_closed = method.is_private || self.type_name(&class).is_none();
        self.need(if is_closed { Needs::PrivateCode } else { Needs::HarmlessReflection });
        let class = self.class_object(&class)?;
        let mut lookup =
            types.iter().map(|ty| self.class_object(ty)).collect::<Result<Vec<_>, _>>()?;
        let arguments = format!("new Object[] {{{arguments}}}");
        if is_constructor {
            self.helpers.insert(Helper::Construct);
            return Ok(format!(
                "construct({class}.getDeclaredConstructor({}), {arguments})",
                lookup.join(", ")
            ));
        }
        self.helpers.insert(Helper::Call);
        lookup.insert(0, format!("\"{}\"", method.name));
        let receiver = receiver.unwrap_or("null");
        Ok(format!(
            "call({class}.getDeclaredMethod({}), {receiver}, {arguments})",
            lookup.join(", ")
        ))
    }

    fn is_inner(&self, class: &str) -> bool {
        let fields = self.program.class(class).map_or(&[][..], |class| &class.fields);
        fields.iter().any(|&id| self.program.field(id).is_outer)
    }

    /// Whether a class is in the test's package.
    fn is_neighbour(&self, class: &str) -> bool {
        split_package(class).0 == split_package(&self.entry.class).0
    }
}

pub fn unnameable(ty: &Type) -> String {
    format!("a test cannot name the type {ty}")
}
