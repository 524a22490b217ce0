//! The statements that build a test's input.

use super::helpers::Helper;
use super::literal;
use super::writer::{Code, MethodWriter, Needs, unnameable};
use crate::interpreter::{Construction, Datum, End, Input, is_builder};
use crate::ir::{FieldId, FieldRole, Local, MethodId, MethodKind, Type};

/// Steps that a constructor gets to show that it accepts its arguments.
const CONSTRUCTOR_STEPS: u64 = 100_000;
/// Numbers to give a constructor, in order. Each fits every numeric type.
const SAMPLES: [i64; 3] = [1, 0, 100];

/// A constructor, and arguments that it is not known to refuse.
struct Attempt {
    constructor: MethodId,
    input: Input,
    /// The fields that it then sets.
    made: Vec<FieldValue>,
    construction: Construction,
}

type FieldValue = (FieldId, Datum);
type Fields<'a> = &'a [FieldValue];

impl MethodWriter<'_> {
    /// An expression for a value. An object is built first, in a variable named after `wish`.
    pub fn value(&mut self, datum: &Datum, ty: &Type, wish: &str) -> Code {
        let misfit = || format!("a test cannot make this {ty}");
        match datum {
            Datum::Null => Ok("null".into()),
            Datum::Boolean(_) | Datum::Integer(_) | Datum::Real(_) => match ty.unboxed() {
                Some(primitive) => {
                    Ok(format!("{ty}.valueOf({})", self.value(datum, &primitive, wish)?))
                }
                None => literal::primitive(datum, ty).ok_or_else(misfit),
            },
            Datum::Text(text) if is_builder(ty) => {
                Ok(format!("new {ty}({})", literal::string(text)))
            }
            Datum::Text(text) => Ok(literal::string(text)),
            Datum::Array(elements) => {
                let name = self.type_name(ty).ok_or_else(|| unnameable(ty))?;
                Ok(format!("new {name} {}", self.initializer(elements, ty, wish)?))
            }
            Datum::Object { class, fields } => {
                let (variable, rest) = self.object(class, fields, wish)?;
                for (id, datum) in rest {
                    let field = self.program.field(*id);
                    let value = self.value(datum, &field.ty, &field.name)?;
                    self.write(Some((&variable, class)), *id, &value)?;
                }
                Ok(variable)
            }
            Datum::Enum { class, ordinal } => self.constant(class, *ordinal),
            Datum::Typed(own, inner) => self.value(inner, own, wish),
            Datum::Mock if ty.is_class("java.lang.Object") => Ok("new Object()".into()),
            Datum::Mock => Err(format!("it needs a mock of {ty}")),
            Datum::Exception(_) => Err(misfit()),
            Datum::Alias(root) => self.root(*root).ok_or_else(misfit),
        }
    }

    /// `{1, 2}`
    fn initializer(&mut self, elements: &[Datum], ty: &Type, wish: &str) -> Code {
        let element = ty.element().unwrap_or(&Type::Unknown);
        let item = |datum: &Datum| match (datum, element) {
            (Datum::Array(inner), _) => self.initializer(inner, element, wish),
            (Datum::Integer(value), Type::Byte | Type::Short) => Ok(value.to_string()),
            _ => self.value(datum, element, wish),
        };
        Ok(format!("{{{}}}", elements.iter().map(item).collect::<Result<Vec<_>, _>>()?.join(", ")))
    }

    /// A variable of exactly the type `ty`.
    pub fn variable(&mut self, datum: &Datum, ty: &Type, wish: &str) -> Code {
        let value = match datum {
            Datum::Array(elements) if self.type_name(ty).is_some() => {
                self.initializer(elements, ty, wish)?
            }
            Datum::Object { class, .. } if ty.is_class(class) => {
                return self.value(datum, ty, wish);
            }
            _ => self.value(datum, ty, wish)?,
        };
        Ok(self.declare(wish, ty, &value))
    }

    /// An expression of exactly a parameter's type, so that a call picks the right overload.
    pub fn argument(&mut self, datum: &Datum, Local { name, ty }: &Local) -> Code {
        match datum {
            Datum::Boolean(_) | Datum::Integer(_) | Datum::Real(_) => self.value(datum, ty, name),
            Datum::Text(_) if ty.is_string() => self.value(datum, ty, name),
            Datum::Enum { class, .. } if ty.is_class(class) => self.value(datum, ty, name),
            _ => self.variable(datum, ty, name),
        }
    }

    pub fn constant(&mut self, class: &str, ordinal: usize) -> Code {
        let constants = self.program.class(class).and_then(|class| class.enum_constants.as_ref());
        let id = constants.and_then(|constants| constants.get(ordinal));
        let id = *id.ok_or_else(|| format!("{class} has no constant"))?;
        match self.type_name(&Type::class(class)) {
            Some(name) => Ok(format!("{name}.{}", self.program.field(id).name)),
            None => self.read(None, id),
        }
    }

    /// Makes an object. Gives its variable, and those of `fields` that are still to be set.
    pub fn object<'f>(
        &mut self,
        class: &str,
        fields: Fields<'f>,
        wish: &str,
    ) -> Result<(String, Vec<&'f FieldValue>), String> {
        let (ty, program) = (Type::class(class), self.program);
        let declared = program.class(class).filter(|class| !class.is_abstract);
        let declared = declared.ok_or_else(|| format!("a test cannot make an object of {ty}"))?;
        let mut constructors: Vec<MethodId> = declared.methods.clone();
        constructors.retain(|&id| program.method(id).kind == MethodKind::Constructor);
        // The interpreter starts from the constructor without parameters, if there is one.
        constructors.sort_by_key(|&id| program.method(id).parameter_count);
        let is_record = declared.superclass.as_deref() == Some("java.lang.Record");
        if is_record {
            constructors.retain(|&id| {
                program.method(id).arguments().len() == program.instance_fields(class).len()
            });
        }

        let given = if is_record { fields } else { &plain_values(fields) };
        let mut attempts = constructors.iter().flat_map(|&id| {
            [given, &[]]
                .into_iter()
                .flat_map(move |given| SAMPLES.map(|number| (id, given, number)))
        });
        let Some(Attempt { constructor, input, made, construction }) =
            attempts.find_map(|(id, given, number)| self.attempt(id, given, number))
        else {
            return Ok((self.blank(class, fields, wish)?, fields.iter().collect()));
        };
        if construction == Construction::Unsure {
            self.need(Needs::UnrunConstructor);
        }
        let method = program.method(constructor);
        let arguments = input.args.iter().zip(method.arguments());
        let arguments = arguments.map(|(datum, parameter)| self.argument(datum, parameter));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let call = self.invoke(method, None, &arguments)?;

        let is_set = |(id, datum): &(FieldId, Datum)| {
            let passed =
                method.arguments().iter().position(|it| it.name == program.field(*id).name);
            let held = made.iter().find(|(changed, _)| changed == id).map(|(_, held)| held);
            let is_alias = matches!(held, Some(Datum::Alias(_)));
            passed.is_some_and(|at| input.args[at] == *datum)
                && (is_alias || held.unwrap_or(&zero(&program.field(*id).ty)) == datum)
        };
        let rest: Vec<_> = fields.iter().filter(|field| !is_set(field)).collect();
        if is_record && rest.iter().any(|(id, _)| !program.field(*id).is_static) {
            return Err(format!("the constructor of the record {ty} does not make this value"));
        }
        Ok((self.declare(wish, &ty, &call), rest))
    }

    /// Arguments that a constructor accepts, taken from fields of their names.
    fn attempt(&self, id: MethodId, given: Fields, number: i64) -> Option<Attempt> {
        let argument = |Local { name, ty }: &Local| {
            let fits = |id: FieldId| {
                self.program.field(id).name == *name && self.program.field(id).ty == *ty
            };
            let found = given.iter().find(|(id, _)| fits(*id)).map(|(_, datum)| datum.clone());
            // An inner class's outer object must not be null.
            found.or_else(|| (!name.starts_with("this$")).then(|| sample(ty, number)))
        };
        let args =
            self.program.method(id).arguments().iter().map(argument).collect::<Option<_>>()?;
        let input = Input { args, fields: Vec::new() };
        let outcome = self.original.run(id, &input, CONSTRUCTOR_STEPS);
        let construction = match outcome.end {
            End::Returns(_) => Construction::Succeeds,
            // With no argument to blame, an unseen call in a constructor is no reason to avoid it.
            End::Stuck(_) if input.args.is_empty() => self.original.construction(id),
            End::Stuck(_) | End::Throws(_) | End::Exits(_) | End::Running => Construction::Fails,
        };
        let attempt = Attempt { constructor: id, input, made: outcome.fields, construction };
        (construction != Construction::Fails).then_some(attempt)
    }

    /// For a class whose constructors refuse all that was tried: an object with its constants only.
    fn blank(&mut self, class: &str, listed: Fields, wish: &str) -> Code {
        self.helpers.extend([Helper::Blank, Helper::Field]);
        self.need(Needs::PrivateState);
        let ty = Type::class(class);
        let construction = format!("blank({})", self.class_object(&ty)?);
        let variable = self.declare(wish, &ty, &construction);
        for id in self.program.instance_fields(class) {
            let field = self.program.field(id);
            let is_fixed =
                field.role != FieldRole::Input && listed.iter().all(|(other, _)| *other != id);
            if let Some(datum) = is_fixed.then(|| self.original.baseline().value(id)).flatten() {
                let value = self.value(&datum, &field.ty, &field.name)?;
                self.write(Some((&variable, class)), id, &value)?;
            }
        }
        Ok(variable)
    }

    /// Gives the array or object in a `static final` field new contents, and names it.
    pub fn refill(&mut self, id: FieldId, datum: &Datum) -> Code {
        let field = self.program.field(id);
        let held = self.read(None, id)?;
        let variable = self.declare(&field.name, &field.ty, &held);
        match (datum, self.original.baseline().value(id)) {
            (Datum::Array(new), Some(Datum::Array(old))) if new.len() == old.len() => {
                let source = self.value(datum, &field.ty, &field.name)?;
                self.lines
                    .push(format!("System.arraycopy({source}, 0, {variable}, 0, {});", new.len()));
            }
            (Datum::Text(text), _) if is_builder(&field.ty) => {
                let text = literal::string(text);
                self.lines.push(format!("{variable}.replace(0, {variable}.length(), {text});"));
            }
            (Datum::Object { class, fields }, _) if field.ty.is_class(class) => {
                for (id, datum) in fields {
                    let inner = self.program.field(*id);
                    let value = self.value(datum, &inner.ty, &inner.name)?;
                    self.write(Some((&variable, class)), *id, &value)?;
                }
            }
            _ => return Err(format!("a test cannot set the static final field {}", field.name)),
        }
        Ok(variable)
    }
}

/// The values without an identity, which a constructor may copy without harm.
fn plain_values(fields: Fields) -> Vec<FieldValue> {
    fields.iter().filter(|(_, datum)| !has_identity(datum)).cloned().collect()
}

pub fn has_identity(datum: &Datum) -> bool {
    match datum {
        Datum::Null
        | Datum::Boolean(_)
        | Datum::Integer(_)
        | Datum::Real(_)
        | Datum::Text(_)
        | Datum::Enum { .. } => false,
        Datum::Array(_)
        | Datum::Object { .. }
        | Datum::Mock
        | Datum::Alias(_)
        | Datum::Exception(_) => true,
        Datum::Typed(_, inner) => has_identity(inner),
    }
}

/// What a field holds before any code sets it.
fn zero(ty: &Type) -> Datum {
    match ty {
        Type::Boolean => Datum::Boolean(false),
        Type::Float | Type::Double => Datum::Real(0.0),
        Type::Byte | Type::Short | Type::Char | Type::Int | Type::Long => Datum::Integer(0),
        Type::Null | Type::Class(_) | Type::Array(_) | Type::Void | Type::Unknown => Datum::Null,
    }
}

/// A value that few constructors refuse.
fn sample(ty: &Type, number: i64) -> Datum {
    match (zero(&ty.unboxed().unwrap_or_else(|| ty.clone())), ty) {
        (Datum::Integer(_), _) => Datum::Integer(number),
        (Datum::Real(_), _) => Datum::Real(number as f64),
        (_, Type::Array(element)) => Datum::Array(vec![sample(element, number)]),
        _ if ty.is_string() => Datum::Text("a".encode_utf16().collect()),
        (zero, _) => zero,
    }
}
