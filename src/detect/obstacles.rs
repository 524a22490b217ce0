//! What lay behind a time-out or a size limit.

use crate::ir::{BinaryOp, CallGraph, ExprKind, Method, MethodId, Program, Stmt, StmtKind, walk};

/// Clauses for a reason: what stopped the trial runs, and what makes the model large or hard.
pub fn describe(program: &Program, entries: &[MethodId], stuck: Option<String>) -> Vec<String> {
    let mut methods = Vec::from_iter(CallGraph::reachable_from(program, entries.iter().copied()));
    // The changed methods come first, so that the examples are near the change.
    methods.sort_by_key(|&id| (!program.changed().any(|changed| changed == id), id));
    let [mut loops, mut unseen, mut products] = [(); 3].map(|()| Tally::default());
    for method in methods.iter().map(|&id| program.method(id)) {
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| match &stmt.kind {
            StmtKind::Loop(_) => loops.add("", method, stmt),
            StmtKind::Unseen { code, .. } => unseen.add(&format!("{} ", code.name), method, stmt),
            _ if is_nonlinear(stmt) => products.add("", method, stmt),
            _ => {}
        });
    }
    let parts = [
        (methods.len() > 1).then(|| format!("{} methods", methods.len())),
        loops.describe("loop", "loops"),
        unseen.describe("use of unseen code", "uses of unseen code"),
        products.describe("product or quotient of variables", "products or quotients of variables"),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    let stuck = stuck.map(|what| format!("trial runs stopped at {what}"));
    let model = (!parts.is_empty()).then(|| format!("the model takes in {}", parts.join(", ")));
    stuck.into_iter().chain(model).collect()
}

#[derive(Default)]
struct Tally {
    count: usize,
    first: Option<String>,
}

impl Tally {
    fn add(&mut self, what: &str, method: &Method, stmt: &Stmt) {
        self.count += 1;
        let file = method.source.path.rsplit('/').next().unwrap_or_default();
        self.first.get_or_insert_with(|| format!("{what}at {file}:{}", stmt.at.line));
    }

    fn describe(self, one: &str, many: &str) -> Option<String> {
        let first = self.first?;
        Some(match self.count {
            1 => format!("1 {one} ({first})"),
            count => format!("{count} {many} (the first {first})"),
        })
    }
}

fn is_nonlinear(stmt: &Stmt) -> bool {
    let mut is_found = false;
    stmt.walk_expressions(&mut |expr| {
        if let ExprKind::Binary(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem, a, b) = &expr.kind {
            is_found |= [a, b].iter().all(|it| !matches!(it.kind, ExprKind::Literal(_)));
        }
    });
    is_found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workspace::Workspace;

    #[test]
    fn a_limit_names_the_stuck_call_the_loops_and_the_products() {
        let workspace = Workspace::of_text(
            "class Test {
                static int f(int n) { for (int i = 0; i < n; i++) Thread.yield(); return g(n); }
                static int g(int n) { return n * n; }
            }",
        );
        let program = workspace.program();
        let (entry, _) = program.methods().find(|(_, method)| method.name == "f").unwrap();
        assert_eq!(
            describe(program, &[entry], Some("a call".into())),
            [
                "trial runs stopped at a call",
                "the model takes in 2 methods, 1 loop (at Test.java:2), \
                 1 use of unseen code (java.lang.Thread.yield at Test.java:2), \
                 1 product or quotient of variables (at Test.java:3)"
            ]
        );
    }
}
