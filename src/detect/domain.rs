//! The inputs of a bounded search.

use super::{Bounds, Settings};
use crate::ir::{CallGraph, ExprKind, Literal, MethodId, MethodKind, Program, walk};
use crate::symbolic::{Context, InputLimits};
use crate::term::{Range, Sort};

/// A program with only small constants still gets this much room.
const LEAST_BOUND: i64 = 50;

/// An array may be one longer than any loop can go through, so that ends are tried too.
pub fn limits(
    settings: &Settings,
    programs: [&Program; 2],
    entry: MethodId,
    nd: u32,
) -> InputLimits {
    let domain = settings.domain.map_or_else(
        || {
            let bound = programs
                .map(|program| largest_constant(program, entry))
                .into_iter()
                .fold(0, i64::max);
            let bound = bound.saturating_mul(2).max(LEAST_BOUND);
            Range::new(-bound - i64::from(bound >= i32::MAX.into()), bound)
        },
        |(lo, hi)| Range::new(lo, hi),
    );
    InputLimits {
        domain,
        length: nd.saturating_add(1).min(i32::MAX as u32),
        is_plain: settings.plain,
    }
}

/// In the code that the entry reaches, and in its class's initialisers.
fn largest_constant(program: &Program, entry: MethodId) -> i64 {
    let class = program.class(&program.method(entry).class);
    let initialisers =
        class.into_iter().flat_map(|class| class.methods.iter().copied()).filter(|&id| {
            matches!(
                program.method(id).kind,
                MethodKind::Constructor | MethodKind::StaticInitializer
            )
        });
    let mut largest = 0;
    for id in CallGraph::reachable_from(program, initialisers.chain([entry])) {
        walk(program.method(id).body.as_deref().unwrap_or_default(), &mut |stmt| {
            let mut include = |value: i64| largest = largest.max(value.saturating_abs());
            if let crate::ir::StmtKind::Switch { arms, .. } = &stmt.kind {
                arms.iter().flat_map(|arm| &arm.keys).for_each(|&key| include(key.into()));
            }
            for expr in stmt.expressions() {
                expr.walk(&mut |part| match part.kind {
                    ExprKind::Literal(Literal::Int(value)) => include(value.into()),
                    ExprKind::Literal(Literal::Long(value)) => include(value),
                    _ => {}
                });
            }
        });
    }
    largest
}

/// What a search covered. Without limits, that is all of the inputs' types.
pub fn bounds(cx: &Context, limits: Option<InputLimits>, nd: u32) -> Bounds {
    let whole = if cx.has_long_input() { Sort::Long } else { Sort::Int }.range();
    let domain = limits.and_then(|limits| limits.domain.intersect(whole)).unwrap_or(whole);
    let length = limits.map_or(i32::MAX as u32, |limits| limits.length);
    Bounds { domain: (domain.lo, domain.hi), array_length: cx.has_lengths().then_some(length), nd }
}

impl Bounds {
    /// What holds of two searches together.
    pub(super) fn meet(self, other: Bounds) -> Bounds {
        Bounds {
            domain: (self.domain.0.max(other.domain.0), self.domain.1.min(other.domain.1)),
            array_length: self.array_length.into_iter().chain(other.array_length).min(),
            nd: self.nd.min(other.nd),
        }
    }
}
