//! Makes a witness easy to read: fewer fields, shorter arrays, smaller numbers.

use super::{shape, vary};
use crate::interpreter::bytecode::Code;
use crate::interpreter::compile::compile;
use crate::interpreter::rank::WitnessRank;
use crate::interpreter::replay::{Pair, StepLimit};
use crate::interpreter::runner::Runner;
use crate::interpreter::{Datum, Executable, Input, Replay, Witness};
use crate::ir::{FieldRole, Method, Program, Type};

/// What shrinking one witness may cost, in steps, and what loading one argument or field counts as.
const STEPS: u64 = 60_000;
const PER_SLOT: u64 = 30;

/// A simpler witness of the same kind that still meets the assumption. Any other replay, and one
/// that cannot be simplified, comes back as it is.
pub fn shrink(
    original: &Executable,
    mutant: &Executable,
    assumption: Option<&Method>,
    replay: Replay,
) -> Replay {
    let (Replay::Killed(witness) | Replay::Diverged(witness)) = &replay else { return replay };
    let assumption = assumption.map(|method| compile(original, None, method));
    let mut pair = Pair::new(original, mutant, witness.entry);
    let input = match &replay {
        Replay::Killed(_) => witness.input.clone(),
        _ => without_idle_fields(&mut pair, assumption.as_ref(), witness.input.clone()),
    };
    match (&replay, input == witness.input) {
        (Replay::Diverged(_), true) => replay,
        _ => match pair.replay(&input, StepLimit::Full) {
            (Replay::Killed(it), rank) => {
                Replay::Killed(kill(&mut pair, assumption.as_ref(), it, rank))
            }
            (diverged @ Replay::Diverged(_), _) => diverged,
            _ => replay,
        },
    }
}

pub(super) fn kill<'a>(
    pair: &mut Pair<'a>,
    assumption: Option<&'a Code>,
    witness: Box<Witness>,
    rank: WitnessRank,
) -> Box<Witness> {
    let (program, entry) = (pair.original.program(), pair.original.method());
    let steps = [&mut pair.original, &mut pair.mutant].map(|side| {
        run(side, &witness.input, STEPS);
        side.machine.steps
    });
    let limit = 2 * steps[0].max(steps[1]) + 64;
    let replayed =
        |pair: &mut Pair, input: &Input| match pair.replay(input, StepLimit::Steps(limit)) {
            (Replay::Killed(witness), own) if own <= rank => Some(witness),
            _ => None,
        };
    // Digests are far cheaper than outcomes, but they also differ where nothing shows.
    for trusts_digests in [true, false].into_iter().skip((!pair.start_alike()).into()) {
        let input = minimise(program, entry, witness.input.clone(), |input| {
            let holds = is_allowed(pair, assumption, input)
                && match trusts_digests {
                    true => digests_differ(pair, input, limit),
                    false => replayed(pair, input).is_some(),
                };
            (holds, pair.original.machine.steps + pair.mutant.machine.steps)
        });
        if input == witness.input {
            break;
        }
        if let Some(simpler) = replayed(pair, &input) {
            return simpler;
        }
    }
    witness
}

fn digests_differ(pair: &mut Pair, input: &Input, limit: u64) -> bool {
    let original = run(&mut pair.original, input, limit);
    let mutant = run(&mut pair.mutant, input, limit);
    original.is_some() && mutant.is_some() && original != mutant
}

/// The digest of a run that ends in time.
fn run(runner: &mut Runner, input: &Input, limit: u64) -> Option<u64> {
    runner.begin(input);
    (runner.resume(limit, &mut ()) && runner.stuck().is_none()).then(|| runner.digest())
}

/// Drops the fields that change neither which side ends soon, nor when.
pub(super) fn without_idle_fields<'a>(
    pair: &mut Pair<'a>,
    assumption: Option<&'a Code>,
    mut input: Input,
) -> Input {
    const SOON: u64 = 1 << 12;
    if input.fields.is_empty() {
        return input;
    }
    let ends = |pair: &mut Pair, input: &Input| {
        [&mut pair.original, &mut pair.mutant].map(|side| {
            run(side, input, SOON);
            side.halt.as_ref().map(|halt| (std::mem::discriminant(halt), side.machine.steps))
        })
    };
    let wanted = ends(pair, &input);
    if wanted[0].is_some() != wanted[1].is_some() {
        drop_fields(&mut input, &mut |it| {
            is_allowed(pair, assumption, it) && ends(pair, it) == wanted
        });
    }
    input
}

fn is_allowed<'a>(pair: &mut Pair<'a>, assumption: Option<&'a Code>, input: &Input) -> bool {
    shape::is_possible(pair.original.program(), input)
        && assumption.is_none_or(|code| pair.original.satisfies(code, input, &mut ()))
}

/// Most fields are idle, so it tries several at once first.
fn drop_fields(input: &mut Input, holds: &mut impl FnMut(&Input) -> bool) {
    for count in [8, 1].into_iter().skip((input.fields.len() < 8).into()) {
        for start in (0..input.fields.len()).step_by(count).rev() {
            let dropped: Vec<_> =
                input.fields.drain(start..input.fields.len().min(start + count)).collect();
            if !holds(input) {
                input.fields.splice(start..start, dropped);
            }
        }
    }
}

/// Greedily simplifies each part of an input, while `attempt` says that it holds and at what cost.
fn minimise(
    program: &Program,
    entry: &Method,
    mut input: Input,
    mut attempt: impl FnMut(&Input) -> (bool, u64),
) -> Input {
    const ROUNDS: usize = 2;
    let mut spent = 0;
    drop_fields(&mut input, &mut |input| attempt(input).0);
    for _ in 0..ROUNDS {
        let before = input.clone();
        for slot in 0..input.args.len() + input.fields.len() {
            let (ty, keeps_length) = match slot.checked_sub(input.args.len()) {
                None => (&entry.arguments()[slot].ty, false),
                Some(index) => {
                    let field = program.field(input.fields[index].0);
                    (&field.ty, field.role != FieldRole::Input)
                }
            };
            let mut index = 0;
            while let Some((datum, part_type)) = part(program, &mut input, slot, ty, index) {
                let is_fixed = keeps_length && part_type.element().is_some();
                let candidates = if is_fixed { Vec::new() } else { simpler(datum, part_type) };
                let old = datum.clone();
                let put = |input: &mut Input, new| {
                    part(program, input, slot, ty, index)
                        .into_iter()
                        .zip([new])
                        .for_each(|((at, _), new)| *at = new);
                };
                let improved = candidates.into_iter().any(|candidate| {
                    spent < STEPS && {
                        put(&mut input, candidate);
                        let (holds, steps) = attempt(&input);
                        spent +=
                            steps + PER_SLOT * (4 + input.args.len() + input.fields.len()) as u64;
                        holds
                    }
                });
                if !improved {
                    put(&mut input, old);
                    index += 1;
                    // Finding a part takes a walk over those before it.
                    spent += index as u64 / 16;
                }
                if spent >= STEPS {
                    return input;
                }
            }
        }
        if input == before {
            break;
        }
    }
    drop_fields(&mut input, &mut |input| attempt(input).0);
    input
}

/// A part of a slot's value, by its place in the order in which they are written.
fn part<'d, 't>(
    program: &'t Program,
    input: &'d mut Input,
    slot: usize,
    ty: &'t Type,
    index: usize,
) -> Option<(&'d mut Datum, &'t Type)> {
    let mut places = 0..;
    vary::find_part(program, vary::slot_mut(input, slot), ty, &mut |_, _| {
        places.next() == Some(index)
    })
}

/// Strictly simpler values, the simplest first.
fn simpler(datum: &Datum, ty: &Type) -> Vec<Datum> {
    const LETTER: i64 = b'a' as i64;
    match datum {
        Datum::Boolean(true) => vec![Datum::Boolean(false)],
        Datum::Integer(value) if *ty == Type::Char => {
            Vec::from_iter((*value != LETTER).then_some(Datum::Integer(LETTER)))
        }
        Datum::Integer(value) => {
            let round = [0, 1, -1, 2, 3, 10, -10, 100, 1_000, 1_000_000];
            let mut values = [&round[..], &[value / 2]].concat();
            values.retain(|it| (it.unsigned_abs(), *it < 0) < (value.unsigned_abs(), *value < 0));
            values.into_iter().map(Datum::Integer).collect()
        }
        Datum::Real(value) => {
            let values = [0.0, 1.0, -1.0, 2.0, 0.5, value.trunc()].map(Datum::Real);
            values.into_iter().filter(|it| size_of_datum(it) < size_of_datum(datum)).collect()
        }
        Datum::Array(elements) => shorter(elements).map(Datum::Array).collect(),
        Datum::Text(text) => shorter(text).map(Datum::Text).collect(),
        _ => Vec::new(),
    }
}

/// Without either half, or without one of the first or last few items.
fn shorter<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let length = items.len();
    let halves = [length / 2..length, 0..length / 2].into_iter().filter(move |_| length > 3);
    let singles =
        (0..length).rev().filter(move |at| *at < 4 || at + 4 >= length).map(|at| at..at + 1);
    halves.chain(singles).map(|gone| [&items[..gone.start], &items[gone.end..]].concat())
}

/// Roughly, how long an input takes to read.
pub(super) fn size(input: &Input) -> u64 {
    vary::slots(input).map(size_of_datum).sum()
}

pub(super) fn size_of_datum(datum: &Datum) -> u64 {
    let of_integer = |value: i64| {
        2 * u64::from(64 - value.unsigned_abs().leading_zeros()) + u64::from(value < 0)
    };
    match datum {
        Datum::Boolean(value) => (*value).into(),
        Datum::Integer(value) => of_integer(*value),
        Datum::Real(value) if value.fract() == 0.0 => {
            of_integer(*value as i64) + u64::from(value.is_sign_negative())
        }
        Datum::Real(value) if value.is_finite() => {
            of_integer(*value as i64) + 5 + u64::from(52 - value.to_bits().trailing_zeros().min(52))
        }
        Datum::Real(_) => 60,
        Datum::Text(text) => {
            text.iter().map(|unit| if (32..127).contains(unit) { 4 } else { 20 }).sum()
        }
        Datum::Array(elements) => elements.iter().map(|datum| 4 + size_of_datum(datum)).sum(),
        Datum::Object { fields, .. } => {
            fields.iter().map(|(_, datum)| 4 + size_of_datum(datum)).sum()
        }
        Datum::Enum { ordinal, .. } => *ordinal as u64,
        Datum::Typed(_, datum) => 10 + size_of_datum(datum),
        // A witness without these shows more of what the method is for.
        Datum::Null | Datum::Alias(_) => 30,
        Datum::Mock | Datum::Exception(_) => 10,
    }
}
