//! Says in one line why a mutant is equivalent. Each sentence is itself checked or plainly true.

use super::proof::{Argument, Proof};
use super::task::{SIZE_LIMIT, Site, Task};
use crate::ir::{
    Comparison, Expr, ExprKind, LocalId, Method, MethodId, Place, Stmt, StmtKind, arith, print,
    walk,
};
use crate::solver::Presolved;
use crate::symbolic::{Loops, RunOptions, Watch};
use crate::term::{Evaluator, real};

pub const SAME_CODE: &str = "both versions translate to the same code";

/// A longer method is not run whole just to say more about a proof near the change.
const MOST_OBSERVED: usize = 40;

pub fn reason(task: &Task, proofs: &[(Site, &Proof)]) -> String {
    let [original, mutant] = task.programs();
    let changed: Vec<_> = mutant.changed().collect();
    let cause = match changed[..] {
        [] => return SAME_CODE.to_owned(),
        [id] if original.declares(id) => {
            let methods = [original.method(id), mutant.method(id)];
            unused_value(methods).or_else(|| {
                changed_expression(task, methods, |watch| match proofs {
                    &[(site, Proof { argument: Argument::Unrolling { nd }, .. })] => {
                        observe(task, site, *nd, watch)
                    }
                    _ => None,
                })
                .map(|sentence| sentence.text)
            })
        }
        _ => None,
    };
    let cause = cause.unwrap_or_else(|| "no input gives a different outcome".to_owned());
    let induction = proofs.iter().find_map(|(_, proof)| match &proof.argument {
        Argument::Induction { lines, is_recursive } => Some(match lines[..] {
            [line] if !is_recursive => format!("the loop at line {line}"),
            [] if *is_recursive => "the recursion".to_owned(),
            _ if *is_recursive => "the loops and the recursion".to_owned(),
            _ => "the loops".to_owned(),
        }),
        Argument::Unrolling { .. } => None,
    });
    induction.map_or(cause.clone(), |over| format!("{cause} (by induction over {over})"))
}

/// What a proof near the change has shown.
#[derive(Clone, Copy)]
pub enum LocalFact<'a> {
    Unreached(u32),
    /// An expression of the original and one of the mutant always have one value.
    Agree([&'a Expr; 2]),
    /// Nothing that is read after this line differs.
    GoneBy(u32),
}

/// `methods` are the two versions of the method `id`.
pub fn near_change(task: &Task, id: MethodId, methods: [&Method; 2], fact: LocalFact) -> String {
    let is_straight =
        |stmt: &&Stmt| !matches!(stmt.kind, StmtKind::Loop(_) | StmtKind::Call { .. });
    let is_short = || {
        let all = statements(methods[0]);
        all.len() <= MOST_OBSERVED && all.iter().all(is_straight)
    };
    let observe = |watch: Watch| match fact {
        LocalFact::Agree([own, _]) if std::ptr::eq(own, watch.own) => Some(Observed::Agree),
        _ => is_short().then(|| observe(task, Site::Anywhere(id), 0, watch))?,
    };
    let telling =
        || changed_expression(task, methods, observe).filter(|it| it.is_specific).map(|it| it.text);
    let plain = match fact {
        LocalFact::Unreached(line) => return format!("line {line} is never reached"),
        LocalFact::Agree(_) => "the changed expression always has the original's value".to_owned(),
        LocalFact::GoneBy(line) => format!("nothing that is read after line {line} differs"),
    };
    unused_value(methods).or_else(telling).unwrap_or(plain)
}

fn statements(method: &Method) -> Vec<&Stmt> {
    let mut all = Vec::new();
    walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| all.push(stmt));
    all
}

/// Each assignment to a local of the source: its place among the statements, and the local.
fn assignments(method: &Method) -> Vec<(usize, LocalId)> {
    let targets =
        statements(method).into_iter().enumerate().filter_map(|(at, stmt)| match stmt.kind {
            StmtKind::Assign { place: Place::Local(id), .. } => Some((at, id)),
            _ => None,
        });
    targets.filter(|&(_, id)| !method.local(id).name.starts_with('#')).collect()
}

/// For a mutant that has one assignment more, or one less.
fn unused_value(mut methods: [&Method; 2]) -> Option<String> {
    methods.sort_by_key(|method| assignments(method).len());
    let ([fewer, more], method) = (methods.map(assignments), methods[1]);
    if more.len() != fewer.len() + 1 {
        return None;
    }
    let all = statements(method);
    let describe = |method: &Method, (at, id): (usize, LocalId)| {
        (method.local(id).name.clone(), statements(method)[at].at.line)
    };
    let first =
        fewer.iter().zip(&more).position(|(&a, &b)| describe(methods[0], a) != describe(method, b));
    let (at, id) = more[first.unwrap_or(fewer.len())];
    let reads = |stmt: &Stmt| {
        let mut is_read = false;
        for expr in stmt.expressions() {
            expr.walk(&mut |part| is_read |= part.kind == ExprKind::Read(Place::Local(id)));
        }
        is_read
    };
    let encloses = |stmt: &&Stmt| {
        let mut is_inside = false;
        stmt.blocks()
            .into_iter()
            .for_each(|block| walk(block, &mut |inner| is_inside |= std::ptr::eq(inner, all[at])));
        is_inside && matches!(stmt.kind, StmtKind::Loop(_))
    };
    let (name, is_output) =
        (&method.local(id).name, matches!(method.kind, crate::ir::MethodKind::Fragment { .. }));
    Some(
        match is_output
            || all[at + 1..].iter().any(|stmt| reads(stmt))
            || all[..at].iter().any(encloses)
        {
            true => format!("the change to `{name}` never reaches an output"),
            false => format!("`{name}` is not read again"),
        },
    )
}

struct Sentence {
    text: String,
    /// It says more than that the change makes no difference.
    is_specific: bool,
}

/// For a mutant that differs in one expression.
fn changed_expression(
    task: &Task,
    methods: [&Method; 2],
    observe: impl FnOnce(Watch) -> Option<Observed>,
) -> Option<Sentence> {
    let [ours, theirs] = methods.map(statements);
    if methods[0].locals != methods[1].locals || ours.len() != theirs.len() {
        return None;
    }
    let pairs = ours.iter().zip(theirs).flat_map(|(a, b)| {
        a.expressions().into_iter().zip(b.expressions()).map(|pair| (a.at.line, pair))
    });
    let differing: Vec<_> = pairs.filter(|(_, (a, b))| a != b).collect();
    let &[(line, (a, b))] = &differing[..] else { return None };
    let (own, other) = narrowest(a, b);
    let show = |expr| print::expression(task.programs()[0], methods[0], expr);
    let is_readable = !show(own).contains('#') && !show(other).contains('#');
    let condition = only_when(own, other)
        .filter(|_| is_readable)
        .map(|condition| print::expression(task.programs()[0], methods[0], &condition));
    let observed = (own.ty == other.ty).then(|| observe(Watch { own, other })).flatten();
    let is_specific = observed.is_some() || condition.is_some();
    let text = match (observed, condition) {
        (Some(Observed::Unreached), _) => format!("line {line} is never reached"),
        (Some(Observed::Agree), Some(condition)) => {
            format!("differs only when `{condition}`, which never holds there")
        }
        (Some(Observed::Result(value)), Some(condition)) => {
            format!("differs only when `{condition}`, where both give {value}")
        }
        (_, Some(condition)) => {
            format!("differs only when `{condition}`, and that changes no output")
        }
        _ if !is_readable => return None,
        (Some(Observed::Agree), None) => {
            format!("`{}` always equals `{}` there", show(other), show(own))
        }
        (Some(Observed::Result(value)), None) => {
            format!("where `{}` differs from `{}`, both give {value}", show(other), show(own))
        }
        (None, None) => {
            format!("where `{}` differs from `{}`, that changes no output", show(other), show(own))
        }
    };
    Some(Sentence { text, is_specific })
}

/// The smallest parts of two expressions that hold all of their difference.
fn narrowest<'a>(a: &'a Expr, b: &'a Expr) -> (&'a Expr, &'a Expr) {
    let pairs: Vec<(&Expr, &Expr)> = match (&a.kind, &b.kind) {
        (ExprKind::Unary(p, x), ExprKind::Unary(q, y)) if p == q => vec![(x, y)],
        (ExprKind::Binary(p, w, x), ExprKind::Binary(q, y, z)) if p == q => vec![(w, y), (x, z)],
        (
            ExprKind::Choose { condition: c, then: t, otherwise: e },
            ExprKind::Choose { condition: d, then: u, otherwise: f },
        ) => vec![(c, d), (t, u), (e, f)],
        _ => Vec::new(),
    };
    let is_telling = |expr: &Expr| !matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Read(_));
    match pairs.into_iter().filter(|(x, y)| x != y).collect::<Vec<_>>()[..] {
        [(x, y)] if is_telling(x) || is_telling(y) => narrowest(x, y),
        _ => (a, b),
    }
}

/// Where two comparisons of the same integers disagree.
fn only_when(own: &Expr, other: &Expr) -> Option<Expr> {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let (ExprKind::Compare(p, left, right), ExprKind::Compare(q, x, y)) = (&own.kind, &other.kind)
    else {
        return None;
    };
    let disagree = |order| arith::holds(*p, Some(order)) != arith::holds(*q, Some(order));
    let all = [
        Comparison::Eq,
        Comparison::Ne,
        Comparison::Lt,
        Comparison::Le,
        Comparison::Gt,
        Comparison::Ge,
    ];
    let op = all.into_iter().find(|&op| {
        [Less, Equal, Greater].iter().all(|&o| arith::holds(op, Some(o)) == disagree(o))
    })?;
    let is_exact = !real::is_real(&left.ty) || arith::holds(*p, None) == arith::holds(*q, None);
    (left == x && right == y && is_exact).then(|| Expr {
        ty: own.ty.clone(),
        kind: ExprKind::Compare(op, left.clone(), right.clone()),
    })
}

enum Observed {
    Unreached,
    Agree,
    /// The one result that the method has wherever the two disagree.
    Result(String),
}

fn observe(task: &Task, site: Site, nd: u32, watch: Watch) -> Option<Observed> {
    let mut cx = task.context(site, None);
    let options =
        task.options(Loops::Unroll { nd, free: super::unrolled::FREE_ITERATIONS }, SIZE_LIMIT);
    let run = cx.run(RunOptions { watch: Some(watch), ..options }).ok()?;
    let [allowed, _] = cx.allowed(task.assumption(site), options).ok()?;
    let (terms, abstracted) = (&mut cx.terms, &run.abstracted);
    let mut presolve = |goals: [_; 2]| task.presolve(terms, &[allowed, goals[0], goals[1]]);
    let is_followed = !abstracted.virtual_calls && !abstracted.unseen;
    let example = match presolve([run.watch_differs; 2]) {
        Presolved::Candidate(example) => example,
        Presolved::Unsat if !is_followed => return None,
        Presolved::Unsat if matches!(presolve([run.watch_reached; 2]), Presolved::Unsat) => {
            return Some(Observed::Unreached);
        }
        Presolved::Unsat => return Some(Observed::Agree),
        Presolved::Unknown => return None,
    };
    let [(result, ty)] = &run.results[..] else { return None };
    let value = Evaluator::new(terms, &example).value(*result);
    let (is_other, throws) = (
        terms.compare_with(Comparison::Ne, *result, value),
        terms.compare_with(Comparison::Ne, run.thrown, 0),
    );
    let is_other = terms.or(is_other, throws);
    let is_only = ty.is_primitive()
        && matches!(
            task.presolve(terms, &[allowed, run.watch_differs, is_other]),
            Presolved::Unsat
        );
    is_only.then(|| Observed::Result(print::literal(&real::decode(value, ty), ty)))
}
