//! One test: it builds the input, makes the call, and asserts what the original does.

use std::collections::{BTreeMap, BTreeSet};

use super::arrange::has_identity;
use super::assert::Expected;
use super::helpers::Helper;
use super::literal;
use super::writer::{Code, MethodWriter, Needs};
use crate::interpreter::{Assertions, Datum, End, Input, Outcome, Root, Witness, is_builder};
use crate::ir::{FieldId, FieldRole, MethodKind, Type};

/// A JVM method holds 64 kB of code, and a character of source gives less than three bytes.
const MOST_CHARACTERS: usize = 20_000;

/// Writes the statements of a test for witnesses that share their input, and gives it a name.
pub fn write(writer: &mut MethodWriter, witnesses: &[&Witness]) -> Code {
    let Some(Witness { input, original, .. }) = witnesses.first() else {
        return Err("it has no witness".into());
    };
    if matches!(writer.entry.kind, MethodKind::Fragment { .. }) {
        return Err("a bare list of statements has no method to call".into());
    }
    if writer.entry.class.contains('~') {
        return Err("another of the given classes has the same name".into());
    }
    writer.require_assertions(witnesses)?;
    writer.keep_static_state(witnesses)?;
    let arguments = writer.arrange(input)?;
    let prints =
        witnesses.iter().any(|it| !it.original.printed.is_empty() || !it.mutant.printed.is_empty());
    if prints {
        writer.helpers.insert(Helper::CaptureOutput);
        writer.lines.push("captureOutput();".into());
    }
    writer.act(&arguments, witnesses)?;
    writer.expect_state(&arguments, witnesses)?;
    if prints {
        writer.assertion("assertEquals", &[&printed(&original.printed), "printed()"]);
    }
    if writer.lines.iter().map(String::len).sum::<usize>() > MOST_CHARACTERS {
        return Err("its values are too large for a Java method".into());
    }
    Ok(name(writer, original))
}

impl MethodWriter<'_> {
    /// Tests share a JVM, so each leaves the static fields as it found them.
    fn keep_static_state(&mut self, witnesses: &[&Witness]) -> Result<(), String> {
        let program = self.program;
        let touched =
            witnesses.iter().flat_map(|it| it.input.fields.iter().chain(&it.original.fields));
        let own = program.class(&self.entry.class).into_iter().flat_map(|class| &class.fields);
        let own = own.filter(|&&id| program.field(id).role == FieldRole::Input);
        let fields = touched.map(|(id, _)| id).chain(own).map(|&id| program.field(id));
        let changing = fields.filter(|field| field.is_static && field.role != FieldRole::Constant);
        for class in changing.map(|field| &field.class).collect::<BTreeSet<_>>() {
            self.helpers.insert(Helper::Keep);
            self.need(Needs::HarmlessReflection);
            self.lines.push(format!("keep({});", self.class_object(&Type::Class(class.clone()))?));
        }
        Ok(())
    }

    /// In the interpreter's order, since an alias names something earlier. Gives the arguments.
    fn arrange(&mut self, input: &Input) -> Result<Vec<String>, String> {
        let (entry, program) = (self.entry, self.program);
        let mut unset: Vec<_> = input.fields.iter().collect();
        if entry.kind == MethodKind::Instance {
            let is_enum =
                program.class(&entry.class).is_some_and(|class| class.enum_constants.is_some());
            let ty = Type::Class(entry.class.clone());
            let receiver = if is_enum {
                let constant = self.constant(&entry.class, 0)?;
                self.declare(&simple_name(&ty), &ty, &constant)
            } else {
                let (receiver, rest) =
                    self.object(&entry.class, &input.fields, &simple_name(&ty))?;
                unset = rest;
                receiver
            };
            self.roots.push((Root::This, receiver));
        }
        let mut arguments = Vec::new();
        for (index, (datum, parameter)) in input.args.iter().zip(entry.arguments()).enumerate() {
            let argument = self.argument(datum, parameter)?;
            self.roots.push((Root::Arg(index), argument.clone()));
            arguments.push(argument);
        }
        unset.into_iter().try_for_each(|(id, datum)| self.set_field(*id, datum))?;
        Ok(arguments)
    }

    fn set_field(&mut self, id: FieldId, datum: &Datum) -> Result<(), String> {
        let field = self.program.field(id);
        let receiver = self.root(Root::This);
        if !field.is_static && receiver.is_none() {
            return Err(format!("no test can set {} before the constructor runs", field.name));
        }
        let is_fixed = field.is_static && field.is_final;
        let value = if is_fixed {
            self.refill(id, datum)?
        } else if has_identity(datum) || is_builder(&field.ty) {
            self.variable(datum, &field.ty, &field.name)?
        } else {
            self.value(datum, &field.ty, &field.name)?
        };
        if !is_fixed {
            self.write(receiver.as_deref().map(|it| (it, &*self.entry.class)), id, &value)?;
        }
        self.roots.push((Root::Field(id), value));
        Ok(())
    }

    fn act(&mut self, arguments: &[String], witnesses: &[&Witness]) -> Result<(), String> {
        let entry = self.entry;
        // Reading a static field is what runs the initialiser.
        if entry.kind == MethodKind::StaticInitializer {
            return Ok(());
        }
        let call = self.invoke(entry, self.root(Root::This).as_deref(), arguments)?;
        match (&witnesses[0].original.end, &entry.returns) {
            (End::Throws(class), _) => self.expect_thrown(class, &call, witnesses)?,
            (End::Returns(Some(datum)), Some(ty)) => {
                let in_mutants = witnesses.iter().filter_map(|witness| match &witness.mutant.end {
                    End::Returns(result) => result.as_ref(),
                    _ => None,
                });
                let expected = Expected { datum, in_mutants: in_mutants.collect() };
                let call = if call.starts_with("call(") { self.cast(ty, &call) } else { call };
                let is_simple = ty.is_primitive() || ty.is_string() || *datum == Datum::Null;
                let actual = if is_simple && *datum != Datum::Mock {
                    call
                } else {
                    self.declare("result", ty, &call)
                };
                self.expect(&actual, ty, &expected, "result")?;
            }
            _ if entry.kind == MethodKind::Constructor => {
                let ty = Type::Class(entry.class.clone());
                let object = self.declare(&simple_name(&ty), &ty, &call);
                self.roots.push((Root::This, object));
            }
            _ => self.lines.push(format!("{call};")),
        }
        Ok(())
    }

    fn expect_thrown(
        &mut self,
        class: &str,
        call: &str,
        witnesses: &[&Witness],
    ) -> Result<(), String> {
        let (ty, original) = (Type::class(class), &witnesses[0].original);
        let wanted = match self.type_name(&ty) {
            Some(name) => format!("{name}.class"),
            None => format!("{}.asSubclass(Throwable.class)", self.class_object(&ty)?),
        };
        let alike = witnesses.iter().filter(|witness| witness.mutant.end == original.end);
        let in_mutants = alike.filter_map(|witness| witness.mutant.exception.as_ref()).collect();
        let expected = original.exception.as_ref().map(|datum| Expected { datum, in_mutants });
        let Some(expected) = expected.filter(Expected::is_contested) else {
            self.assertion("assertThrowsExactly", &[&wanted, &format!("() -> {call}")]);
            return Ok(());
        };
        self.assertions.insert("assertThrowsExactly");
        let thrown =
            self.declare("thrown", &ty, &format!("assertThrowsExactly({wanted}, () -> {call})"));
        let Datum::Exception(exception) = expected.datum else {
            return self.expect(&thrown, &ty, &expected, "thrown");
        };
        self.expect_no_alias(&thrown, &expected);
        self.expect_exception(&thrown, exception, &expected)
    }

    /// A test that needs assertions on, or off, is skipped where they are not.
    fn require_assertions(&mut self, witnesses: &[&Witness]) -> Result<(), String> {
        let Some(status) = witnesses.iter().find_map(|it| it.assertions) else { return Ok(()) };
        let class = self.class_object(&Type::Class(self.entry.class.clone()))?;
        let (assume, option) = match status {
            Assertions::On => ("assumeTrue", "-ea"),
            Assertions::Off => ("assumeFalse", "-da"),
        };
        let condition = format!("{class}.desiredAssertionStatus()");
        self.lines.push(self.version.assumption(
            assume,
            &condition,
            &format!("\"run with {option}\""),
        ));
        Ok(())
    }

    /// Asserts each argument and field that the original or any of the mutants changes.
    fn expect_state(&mut self, arguments: &[String], witnesses: &[&Witness]) -> Result<(), String> {
        let entry = self.entry;
        for (index, expected) in gather(witnesses, |outcome| &outcome.args) {
            let parameter = &entry.arguments()[index];
            self.expect(&arguments[index], &parameter.ty, &expected, &parameter.name)?;
        }
        let receiver = self.root(Root::This);
        for (id, expected) in gather(witnesses, |outcome| &outcome.fields) {
            let field = self.program.field(id);
            if field.is_outer {
                continue;
            }
            if field.is_static || receiver.is_some() {
                let actual = self.read(receiver.as_deref().map(|it| (it, &*entry.class)), id)?;
                self.expect(&actual, &field.ty, &expected, &field.name)?;
            } else if witnesses.iter().any(|it| it.mutant.end == it.original.end) {
                return Err("a constructor that throws leaves no object to look at".into());
            }
        }
        Ok(())
    }
}

fn gather<'a, Place: Copy + Ord + 'a>(
    witnesses: &[&'a Witness],
    values: impl Fn(&'a Outcome) -> &'a Vec<(Place, Datum)>,
) -> BTreeMap<Place, Expected<'a>> {
    let mut expected = BTreeMap::new();
    for (place, datum) in witnesses.iter().flat_map(|witness| values(&witness.original)) {
        expected.entry(*place).or_insert(Expected { datum, in_mutants: Vec::new() });
    }
    for (place, in_mutant) in witnesses.iter().flat_map(|witness| values(&witness.mutant)) {
        expected.entry(*place).and_modify(|expected| expected.in_mutants.push(in_mutant));
    }
    expected
}

/// As the helper `printed` gives it: with plain line ends, and `?` for half a surrogate pair.
fn printed(units: &[u16]) -> String {
    let text: String =
        char::decode_utf16(units.iter().copied()).map(|c| c.unwrap_or('?')).collect();
    literal::string(&text.replace("\r\n", "\n").encode_utf16().collect::<Vec<_>>())
}

/// `multReturns6`, `sortThrowsNullPointerException`
fn name(writer: &MethodWriter, original: &Outcome) -> String {
    let subject = match writer.entry.kind {
        MethodKind::Constructor => "constructor",
        MethodKind::StaticInitializer => "initializer",
        MethodKind::Static | MethodKind::Instance | MethodKind::Fragment { .. } => {
            &writer.entry.name
        }
    };
    let deed = match &original.end {
        End::Throws(class) => format!("Throws{}", simple_name(&Type::Class(class.clone()))),
        End::Returns(Some(Datum::Integer(value))) => {
            format!("Returns{value}").replace('-', "Minus")
        }
        End::Returns(Some(Datum::Boolean(true))) => "ReturnsTrue".into(),
        End::Returns(Some(Datum::Boolean(false))) => "ReturnsFalse".into(),
        End::Returns(Some(Datum::Null)) => "ReturnsNull".into(),
        End::Returns(Some(_)) => "GivesItsResult".into(),
        _ if !original.printed.is_empty() => "Prints".into(),
        _ if !original.args.is_empty() => "LeavesItsArguments".into(),
        _ if !original.fields.is_empty() => "SetsItsFields".into(),
        _ => "Ends".into(),
    };
    format!("{subject}{deed}")
}

fn simple_name(class: &Type) -> String {
    class.to_string().rsplit('.').next().unwrap_or_default().to_owned()
}
