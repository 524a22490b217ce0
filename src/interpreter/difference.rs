//! Whether two outcomes differ, and in what.

use super::snapshot::{differ, fields_differ};
use super::{Datum, End, Outcome, Shows, UnseenCall, Witness};

impl Witness {
    pub fn shows(&self) -> Shows {
        let [mut original, mut mutant] = [self.original.clone(), self.mutant.clone()];
        original.forget_messages();
        mutant.forget_messages();
        first_difference(&original, &mutant, 0.0).unwrap_or(Shows::Message)
    }
}

impl Outcome {
    fn forget_messages(&mut self) {
        if let End::Returns(Some(result)) = &mut self.end {
            result.forget_messages();
        }
        let args = self.args.iter_mut().map(|(_, datum)| datum);
        let fields = self.fields.iter_mut().map(|(_, datum)| datum);
        let passed = self.calls.iter_mut().flat_map(|call| &mut call.args);
        args.chain(fields)
            .chain(passed)
            .chain(&mut self.exception)
            .for_each(Datum::forget_messages);
    }
}

/// Whether two outcomes differ, whatever a stuck one would go on to do.
pub fn tell_apart(a: &Outcome, b: &Outcome, tolerance: f64) -> bool {
    first_difference(a, b, tolerance).is_some()
}

fn first_difference(a: &Outcome, b: &Outcome, tolerance: f64) -> Option<Shows> {
    let is_over = |outcome: &Outcome| !matches!(outcome.end, End::Stuck(_) | End::Running);
    let over = (is_over(a), is_over(b));
    let states = || {
        let args_differ = a.args.iter().zip(&b.args).any(|(a, b)| differ(&a.1, &b.1, tolerance));
        (args_differ || fields_differ(&a.fields, &b.fields, tolerance)).then_some(Shows::State)
    };
    let output = || logs_differ(&a.printed, &b.printed, over, u16::ne).then_some(Shows::Output);
    let calls = || {
        logs_differ(&a.calls, &b.calls, over, |a, b| calls_differ(a, b, tolerance))
            .then_some(Shows::Calls)
    };
    ends_differ(a, b, tolerance).or_else(states).or_else(output).or_else(calls)
}

fn ends_differ(a: &Outcome, b: &Outcome, tolerance: f64) -> Option<Shows> {
    match (&a.end, &b.end) {
        (End::Stuck(_), _) | (_, End::Stuck(_)) => None,
        (End::Returns(Some(a)), End::Returns(Some(b))) => {
            differ(a, b, tolerance).then_some(Shows::Result)
        }
        (End::Throws(x), End::Throws(y)) => {
            let thrown = a.exception.as_ref().zip(b.exception.as_ref());
            (x != y || thrown.is_some_and(|(a, b)| differ(a, b, tolerance)))
                .then_some(Shows::Exception)
        }
        (End::Throws(_), End::Returns(_)) | (End::Returns(_), End::Throws(_)) => {
            Some(Shows::Exception)
        }
        (a, b) => (a != b).then_some(Shows::Result),
    }
}

/// The callee's parameter types are not known, so a difference counts only if no conversion or
/// packing into an array could remove it.
fn calls_differ(a: &UnseenCall, b: &UnseenCall, tolerance: f64) -> bool {
    let ([a_args, b_args], is_other_method) = ([a, b].map(spread_arguments), a.method != b.method);
    let argument_differs = |(a, b): (&&Datum, &&Datum)| match (a, b) {
        (Datum::Integer(whole), Datum::Real(real)) | (Datum::Real(real), Datum::Integer(whole)) => {
            *whole as f64 != *real && f64::from(*whole as f32) != *real
        }
        _ => differ(a, b, tolerance),
    };
    let may_be_gathered = |args: &[&Datum]| matches!(args.last(), Some(Datum::Mock | Datum::Null));
    is_other_method
        || a_args.iter().zip(&b_args).any(argument_differs)
        || a_args.len() != b_args.len() && !may_be_gathered(&a_args) && !may_be_gathered(&b_args)
}

/// The arguments without their classes, and with the elements of a last array in its place.
fn spread_arguments(call: &UnseenCall) -> Vec<&Datum> {
    fn plain(datum: &Datum) -> &Datum {
        if let Datum::Typed(_, inner) = datum { inner } else { datum }
    }
    let mut args: Vec<&Datum> = call.args.iter().map(plain).collect();
    if let Some(Datum::Array(elements)) = args.last() {
        args.pop();
        args.extend(elements.iter().map(plain));
    }
    args
}

/// Whether two logs differ, even if each that is not over may still grow.
fn logs_differ<T>(a: &[T], b: &[T], over: (bool, bool), differ: impl Fn(&T, &T) -> bool) -> bool {
    (over.0 && a.len() < b.len())
        || (over.1 && b.len() < a.len())
        || a.iter().zip(b).any(|(a, b)| differ(a, b))
}
