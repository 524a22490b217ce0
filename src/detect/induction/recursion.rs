//! Invariants of recursive helpers: what holds of their arguments at every recursive call, such as
//! `i <= v.length`. A helper then has to agree with its mutant only for such arguments.

use super::{Attempt, prove_under};
use crate::detect::proof::Proof;
use crate::detect::task::{Site, Task};
use crate::ir::{
    BinaryOp, Comparison, Expr, ExprKind, Literal, LocalId, Method, MethodId, MethodKind, Place,
    Stmt, StmtKind, Type,
};
use crate::solver::Presolved;
use crate::symbolic::LoopPlan;

const MOST_HELPERS: usize = 2;
const MOST_QUANTITIES: usize = 6;

type Preconditions = Vec<(MethodId, Method)>;

pub fn prove_with_helpers(task: &Task, site: Site) -> Option<Proof> {
    let given = super::assumed(task, site);
    let runs = Attempt::new(task, site, &given).settle(&mut LoopPlan::default())?;
    let helpers = runs[0].abstracted.recursive.iter().copied().filter(|&id| id != site.method());
    let program = task.programs()[0];
    let mut guesses: Vec<(MethodId, Vec<Expr>)> =
        helpers.map(|id| (id, guesses(program.method(id)))).collect();
    if !(1..=MOST_HELPERS).contains(&guesses.len()) {
        return None;
    }
    let callers: Vec<Site> =
        [site].into_iter().chain(guesses.iter().map(|&(id, _)| Site::Anywhere(id))).collect();
    let preconditions = loop {
        let inferred = guesses.iter().map(|(id, all)| (*id, conjunction(program.method(*id), all)));
        let assumed: Preconditions = given.iter().cloned().chain(inferred).collect();
        let mut is_stable = true;
        for (id, all) in &mut guesses {
            all.retain(|guess| {
                let demanded =
                    [(*id, conjunction(program.method(*id), std::slice::from_ref(guess)))];
                let is_kept =
                    callers.iter().all(|&caller| is_met(task, caller, &assumed, &demanded));
                is_stable &= is_kept;
                is_kept
            });
        }
        if is_stable {
            break assumed;
        }
    };
    let helpers = guesses
        .iter()
        .map(|&(id, _)| Some((id, prove_under(task, Site::Anywhere(id), &preconditions)?)));
    let helpers = helpers.collect::<Option<_>>()?;
    Some(prove_under(task, site, &preconditions)?.including(helpers))
}

/// Whether the original's recursive calls seem to meet a precondition. The proof checks it again.
fn is_met(
    task: &Task,
    caller: Site,
    assumed: &[(MethodId, Method)],
    demanded: &[(MethodId, Method)],
) -> bool {
    let mut attempt = Attempt::new(task, caller, demanded);
    let Some([original, _]) = attempt.settle(&mut LoopPlan::default()).filter(|_| !task.is_late())
    else {
        return false;
    };
    attempt.preconditions = assumed;
    attempt.allowed().is_some_and(|allowed| {
        matches!(
            task.presolve(&mut attempt.cx.terms, &[allowed, original.exceeded]),
            Presolved::Unsat
        )
    })
}

/// Every order between 0, the `int` parameters and the lengths of the array parameters.
fn guesses(method: &Method) -> Vec<Expr> {
    let int = |kind| Expr { ty: Type::Int, kind };
    let parameters =
        (0..).zip(&method.locals[..method.parameter_count]).filter_map(|(n, local)| {
            let value =
                Expr { ty: local.ty.clone(), kind: ExprKind::Read(Place::Local(LocalId(n))) };
            match local.ty {
                Type::Int => Some(value),
                Type::Array(_) => Some(int(ExprKind::Length(value.into()))),
                _ => None,
            }
        });
    let zero = int(ExprKind::Literal(Literal::Int(0)));
    let quantities: Vec<Expr> =
        [zero].into_iter().chain(parameters).take(MOST_QUANTITIES).collect();
    let pairs = quantities
        .iter()
        .enumerate()
        .flat_map(|(n, a)| quantities[..n].iter().map(move |b| (a, b)));
    let orders = [Comparison::Lt, Comparison::Le, Comparison::Ge, Comparison::Gt];
    let compare = |order, a: &Expr, b: &Expr| {
        boolean(ExprKind::Compare(order, a.clone().into(), b.clone().into()))
    };
    pairs.flat_map(|(a, b)| orders.map(|order| compare(order, a, b))).collect()
}

/// A method with the same parameters that returns whether all the conditions hold.
fn conjunction(method: &Method, conditions: &[Expr]) -> Method {
    let all =
        conditions.iter().fold(boolean(ExprKind::Literal(Literal::Boolean(true))), |all, next| {
            boolean(ExprKind::Binary(BinaryOp::And, all.into(), next.clone().into()))
        });
    let kind = if method.has_receiver() { MethodKind::Instance } else { MethodKind::Static };
    let body = vec![Stmt { kind: StmtKind::Return(Some(all)), at: method.at }];
    Method { kind, returns: Some(Type::Boolean), body: Some(body), ..method.clone() }
}

fn boolean(kind: ExprKind) -> Expr {
    Expr { ty: Type::Boolean, kind }
}
