//! The stretches of code that hold all of a change, from the smallest outwards.

use std::slice::from_ref;

use crate::ir::{Catch, Expr, Live, Method, Stmt, StmtKind, walk};
use crate::symbolic::{Focus, Passage};

/// The most statements of a region, on both sides together.
const LARGEST: usize = 400;

/// Outside it, the two methods are the same code.
pub struct Region<'a> {
    /// Where it starts in the original.
    pub focus: Focus<'a>,
    pub passages: [Passage<'a>; 2],
    /// What the mutant may read after it.
    pub live: Live,
    pub is_under_handler: bool,
    /// Its code is the same on both sides, but it calls the changed method.
    pub is_in_caller: bool,
}

impl Region<'_> {
    /// It ends with the changed expressions, which must have equal values.
    pub fn is_expression(&self) -> bool {
        !self.passages[0].operands.is_empty()
    }

    pub fn first_line(&self) -> u32 {
        self.focus.statement().at.line
    }

    pub fn last_line(&self) -> u32 {
        let mut last = self.first_line();
        walk(self.passages[0].statements, &mut |stmt| last = last.max(stmt.at.line));
        last
    }
}

/// Each region is about twice the one before. The mutant must be [aligned](super::align::aligned);
/// or both methods are one, and what has changed is the callee of its statement `call`.
pub fn regions<'a>(
    methods: [&'a Method; 2],
    call: Option<&'a Stmt>,
    is_under_handler: bool,
) -> Vec<Region<'a>> {
    let bodies = methods.map(|method| method.body.as_deref().unwrap_or_default());
    let mut search = Search { methods, call, regions: Vec::new(), kept_size: 0 };
    search.blocks(bodies, &Surroundings { live: Live::default(), is_under_handler, is_body: true });
    search.regions
}

struct Surroundings {
    live: Live,
    /// Some handler, here or in a caller, may read the JVM's messages.
    is_under_handler: bool,
    is_body: bool,
}

struct Search<'a> {
    methods: [&'a Method; 2],
    call: Option<&'a Stmt>,
    regions: Vec<Region<'a>>,
    /// The size of the largest region so far.
    kept_size: usize,
}

impl<'a> Search<'a> {
    fn are_same(&self, ours: &[Stmt], theirs: &[Stmt]) -> bool {
        let mut has_call = false;
        if let Some(call) = self.call {
            walk(ours, &mut |stmt| has_call |= std::ptr::eq(stmt, call));
        }
        !has_call && ours == theirs
    }

    /// Says whether code around the blocks could be a region too. A loop around a change could
    /// not: it is another loop on each side.
    fn blocks(&mut self, blocks: [&'a [Stmt]; 2], around: &Surroundings) -> bool {
        let [ours, theirs] = blocks;
        let is_same = |&(a, b): &(&Stmt, &Stmt)| self.are_same(from_ref(a), from_ref(b));
        let mut start = ours.iter().zip(theirs).take_while(is_same).count();
        let ends = ours[start..].iter().rev().zip(theirs[start..].iter().rev());
        let mut rest = ends.take_while(is_same).count();
        // The message of a failed check describes the code on either side of it.
        let differing = blocks.map(|block| &block[start..block.len() - rest]);
        let is_inside = matches!(differing, [[a], [b]] if have_same_header(a, b));
        if around.is_under_handler && !is_inside {
            let is_check = |stmt: &&Stmt| matches!(stmt.kind, StmtKind::Check(_));
            start -= ours[..start].iter().rev().take_while(is_check).count();
            rest -= ours[ours.len() - rest..].iter().take_while(is_check).count();
        }
        // A region starts at a statement of the original.
        if start == ours.len() {
            let Some(earlier) = start.checked_sub(1) else { return true };
            start = earlier;
        }
        let up_to = |rest: usize| blocks.map(|block| &block[start..block.len() - rest]);
        let live = |rest: usize| around.live.ahead_of(&theirs[theirs.len() - rest..]);
        let focus = Focus::Before(&ours[start]);
        if let [[a], [b]] = up_to(rest)
            && !self.inside([a, b], &live(rest), around.is_under_handler)
        {
            return false;
        }
        if let [[our_first @ .., a], [their_first @ .., b]] = up_to(rest)
            && let Some((operands, live)) = changed_operands([a, b], live(rest))
        {
            self.add(focus, [our_first, their_first], operands, live, around, false);
        }
        let mut size = up_to(rest).into_iter().map(count).sum::<usize>();
        while size <= LARGEST {
            // The next region has one more statement, or is the statement around this block.
            let next = ours.get(ours.len() - rest).map(|next| size + 2 * count(from_ref(next)));
            let ends_method = around.is_body && rest == 0;
            if ends_method || next.unwrap_or(2 * size) > LARGEST.min(2 * self.kept_size) {
                self.add(focus, up_to(rest), Default::default(), live(rest), around, ends_method);
                self.kept_size = size;
            }
            let Some(next) = next else { break };
            (size, rest) = (next, rest - 1);
        }
        true
    }

    /// Goes into two statements that differ in one of their blocks alone, or in a loop's test.
    fn inside(&mut self, [a, b]: [&'a Stmt; 2], live: &Live, is_under_handler: bool) -> bool {
        let around = |n: usize| {
            let catches = match &b.kind {
                StmtKind::Try { catches, .. } if n == 0 => catches.as_slice(),
                _ => &[],
            };
            let is_under_handler = is_under_handler || catches.iter().any(Catch::uses_exception);
            Surroundings { live: live.inside(b, n), is_under_handler, is_body: false }
        };
        if let (StmtKind::Loop(ours), StmtKind::Loop(theirs)) = (&a.kind, &b.kind)
            && (ours.condition != theirs.condition || self.call.is_some())
            && ours.tests_first == theirs.tests_first
            && self.are_same(&ours.body, &theirs.body)
        {
            let live = Live { next: live.after_condition(theirs), ..live.clone() };
            let operands = [vec![&ours.condition], vec![&theirs.condition]];
            self.add(Focus::Test(a), [&ours.test, &theirs.test], operands, live, &around(0), false);
            return false;
        }
        let pairs = a.blocks().into_iter().zip(b.blocks()).enumerate();
        let differing: Vec<_> =
            pairs.filter(|(_, (ours, theirs))| !self.are_same(ours, theirs)).collect();
        match differing[..] {
            [(n, (ours, theirs))] if have_same_header(a, b) => {
                let can_widen = self.blocks([ours, theirs], &around(n));
                can_widen && !matches!(a.kind, StmtKind::Loop(_))
            }
            _ => true,
        }
    }

    fn add(
        &mut self,
        focus: Focus<'a>,
        statements: [&'a [Stmt]; 2],
        [ours, theirs]: [Vec<&'a Expr>; 2],
        live: Live,
        around: &Surroundings,
        ends_method: bool,
    ) {
        let passages = [(0, ours), (1, theirs)].map(|(side, operands)| Passage {
            method: self.methods[side],
            statements: statements[side],
            operands,
            ends_method,
        });
        let is_under_handler = around.is_under_handler;
        self.regions.push(Region {
            focus,
            passages,
            live,
            is_under_handler,
            is_in_caller: self.call.is_some(),
        });
    }
}

fn count(block: &[Stmt]) -> usize {
    let mut count = 0;
    walk(block, &mut |_| count += 1);
    count
}

/// Whether two statements are the same but for their blocks.
fn have_same_header(a: &Stmt, b: &Stmt) -> bool {
    use StmtKind::*;
    a.expressions() == b.expressions()
        && a.blocks().len() == b.blocks().len()
        && match (&a.kind, &b.kind) {
            (If { .. }, If { .. }) => true,
            (Loop(ours), Loop(theirs)) => ours.tests_first == theirs.tests_first,
            (Labelled { label: ours, .. }, Labelled { label: theirs, .. }) => ours == theirs,
            (Switch { arms: ours, .. }, Switch { arms: theirs, .. }) => ours
                .iter()
                .zip(theirs)
                .all(|(a, b)| (&a.keys, a.is_default) == (&b.keys, b.is_default)),
            (Try { catches: ours, .. }, Try { catches: theirs, .. }) => ours
                .iter()
                .zip(theirs)
                .all(|(a, b)| (&a.classes, a.exception) == (&b.classes, b.exception)),
            _ => false,
        }
}

/// If two statements are the same but for some operands of primitive types: those, and what is
/// live once they have been evaluated. `live` is what is live after the statements.
fn changed_operands([a, b]: [&Stmt; 2], live: Live) -> Option<([Vec<&Expr>; 2], Live)> {
    use StmtKind::*;
    let is_alike = match (&a.kind, &b.kind) {
        (Assign { place: ours, .. }, Assign { place: theirs, .. }) => ours == theirs,
        (If { .. }, If { .. }) => a.blocks() == b.blocks(),
        (Switch { arms: ours, .. }, Switch { arms: theirs, .. }) => ours == theirs,
        (Return(_), Return(_)) => true,
        (Call { method: m, dispatch: d, .. }, Call { method: n, dispatch: e, .. }) => {
            (m, d) == (n, e)
        }
        (Library { function: ours, .. }, Library { function: theirs, .. }) => ours == theirs,
        (Unseen { code: ours, .. }, Unseen { code: theirs, .. }) => ours == theirs,
        _ => false,
    };
    let (ours, theirs) = (a.expressions(), b.expressions());
    if !is_alike || a.assigned_local() != b.assigned_local() || ours.len() != theirs.len() {
        return None;
    }
    let (mut operands, mut next) = ([Vec::new(), Vec::new()], live.after_operands(b));
    for (ours, theirs) in ours.into_iter().zip(theirs) {
        if ours == theirs {
            theirs.add_reads(&mut next);
        } else if ours.ty == theirs.ty && ours.ty.is_primitive() {
            operands[0].push(ours);
            operands[1].push(theirs);
        } else {
            return None;
        }
    }
    (!operands[0].is_empty()).then_some((operands, Live { next, ..live }))
}
