//! Ranks witnesses by how easily a test can show them.

use super::difference::tell_apart;
use super::replay::Pair;
use super::runner::{Aliases, Places};
use super::{Datum, End, Outcome, Root, Shows, Witness, native};
use crate::ir::{FieldId, Type};

/// A deeper run might overflow a JVM's default stack, which holds about ten times as many frames.
const SAFE_DEPTH: usize = 1_500;

/// The best is first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WitnessRank {
    /// Simple values go in, and the result, the output, an array or a primitive field differs.
    Plain,
    /// As `Plain`, but a JVM may round the last digits of a real differently.
    Rounded,
    /// A test must build objects, set another class's fields, or look at identities or deep state.
    Intricate,
    /// Only a message differs, which many tests rightly ignore.
    Message,
    /// A test needs a mock or a larger stack, or must catch `System.exit`; or a side was cut short.
    Unseen,
}

/// Ranks the witness that a pair has just replayed.
pub fn of(pair: &Pair, witness: &Witness, places: &Places, is_rounded: bool) -> WitnessRank {
    let Witness { input, original, mutant, .. } = witness;
    let data = || input.args.iter().chain(input.fields.iter().map(|(_, datum)| datum));
    let is_cut_short = |outcome: &Outcome| matches!(outcome.end, End::Stuck(_) | End::Exits(_));
    let is_deep = pair.sides().iter().any(|s| s.halt.is_some() && s.machine.depth > SAFE_DEPTH);
    if is_deep
        || [original, mutant].into_iter().any(is_cut_short)
        || data().any(|datum| datum.contains(&|part| *part == Datum::Mock))
    {
        WitnessRank::Unseen
    } else if witness.shows() == Shows::Message {
        WitnessRank::Message
    } else if !has_simple_input(pair, witness) || !shows_plainly(pair, places) {
        WitnessRank::Intricate
    } else if is_rounded {
        WitnessRank::Rounded
    } else {
        WitnessRank::Plain
    }
}

fn has_simple_input(pair: &Pair, witness: &Witness) -> bool {
    let (program, entry) = (pair.original.program(), pair.original.method());
    let is_simple_argument = |(datum, parameter): (&Datum, &crate::ir::Local)| {
        matches!(datum, Datum::Alias(Root::Arg(_))) || is_simple(datum, &parameter.ty)
    };
    let is_simple_field = |(id, datum): &(FieldId, Datum)| {
        let field = program.field(*id);
        field.class == entry.class
            && !(field.is_static && field.is_final)
            && is_simple(datum, &field.ty)
    };
    witness.input.args.iter().zip(entry.arguments()).all(is_simple_argument)
        && witness.input.fields.iter().all(is_simple_field)
}

/// It can be written as a literal.
fn is_simple(datum: &Datum, ty: &Type) -> bool {
    match (datum, ty) {
        (Datum::Null, _) => true,
        (Datum::Text(_), _) => !super::load::is_builder(ty),
        (Datum::Array(elements), Type::Array(ty)) => elements.iter().all(|it| is_simple(it, ty)),
        _ => ty.is_primitive(),
    }
}

fn shows_plainly(pair: &Pair, places: &Places) -> bool {
    let (program, entry) = (pair.original.program(), pair.original.method());
    let is_plain = |id: &FieldId| {
        let field = program.field(*id);
        field.class == entry.class && !matches!(field.ty, Type::Class(_))
    };
    let fields = places.fields.iter().copied().filter(is_plain).collect();
    let mut outcomes =
        pair.outcomes(&Places { args: places.args.clone(), fields }, Aliases::ByValue);
    for outcome in &mut outcomes {
        outcome.exception = None;
        if let End::Returns(Some(result)) = &mut outcome.end {
            as_printed(result);
        }
        outcome.args.iter_mut().for_each(|(_, datum)| as_printed(datum));
        outcome.fields.iter_mut().for_each(|(_, datum)| as_printed(datum));
    }
    tell_apart(&outcomes[0], &outcomes[1], 0.0)
}

/// Drops what printing a value would not show: an object's fields, a box's class, and which half
/// of a surrogate pair a `char` is.
fn as_printed(datum: &mut Datum) {
    match datum {
        Datum::Object { fields, .. } => fields.clear(),
        Datum::Exception(exception) => {
            *datum = Datum::Object { class: exception.class.clone(), fields: Vec::new() }
        }
        Datum::Typed(_, inner) => {
            as_printed(inner);
            *datum = std::mem::replace(inner, Datum::Null);
        }
        Datum::Array(elements) => elements.iter_mut().for_each(as_printed),
        Datum::Text(text) => *text = native::printable(text).collect(),
        Datum::Integer(value) if u16::try_from(*value).is_ok_and(native::is_surrogate) => {
            *value = b'?'.into()
        }
        _ => {}
    }
}
