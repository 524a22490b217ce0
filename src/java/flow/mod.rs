//! The checks of javac's flow analysis, on one member.
//!
//! A member alone does not show everything: a name may be an inherited field, and an initialiser
//! may assign a final. So valid code can draw objections too, and a changed member is judged by
//! whether it draws any that the original did not.

mod assignment;
mod jumps;
mod reach;
mod variables;

pub use reach::Exits;

use super::ast::{Class, Expr, Member, Name};

/// The value of an expression, if it is a boolean constant.
pub type Truth<'a> = &'a dyn Fn(&Expr) -> Option<bool>;

/// What javac might object to in a member.
pub struct Objections(Vec<Objection>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Objection {
    Unreachable,
    /// A method, a lambda or a `switch` expression can end without a value.
    MissingResult,
    Unassigned(Name),
    /// To a variable that is final, or that a lambda or an inner class captures.
    WriteToFinal(Name),
    /// A simple name that no local in scope has.
    Undeclared(Name),
    Redeclared(Name),
    /// Into a case whose pattern declares a variable, or straight out of one.
    FallThroughAtPattern,
    /// `false` is forbidden, and `true` may leave later cases with nothing to match.
    ConstantGuard,
}

impl Objections {
    pub fn to(member: &Member, class: &Class, truth: Truth) -> Objections {
        let mut objections = Vec::new();
        reach::check(member, truth, &mut objections);
        assignment::check(member, class, truth, &mut objections);
        objections.sort();
        Objections(objections)
    }

    /// An objection that is made more often here than in the original.
    pub fn beyond(&self, original: &Objections) -> Option<&Objection> {
        let mut known = original.0.iter();
        self.0.iter().find(|&objection| !known.any(|other| other == objection))
    }
}

#[cfg(test)]
mod tests {
    use super::Objection::*;
    use super::*;
    use crate::java::ast::{ExprKind, Literal};
    use crate::java::{SourceFile, parse};

    fn objections(member: &str) -> Objections {
        let unit =
            parse(&SourceFile::new("A.java", format!("class A {{ {member} final int f; }}")))
                .unwrap();
        let truth = |expr: &Expr| match expr.kind {
            ExprKind::Literal(Literal::Boolean(value)) => Some(value),
            _ => None,
        };
        Objections::to(&unit.classes[0].members[0], &unit.classes[0], &truth)
    }

    /// Each case has `«valid|changed»` in it.
    #[test]
    fn a_change_draws_the_objection_that_javac_makes() {
        let (unassigned, written) = (Some(Unassigned("x".into())), Some(WriteToFinal("x".into())));
        let cases = [
            ("while («c|true») {} return 1;", Some(Unreachable)),
            ("while («c|false») {} return 1;", Some(Unreachable)),
            ("if («c|false») return 2; return 1;", None),
            ("a: for (;«c|»;) { for (;;) break a; } return 1;", None),
            ("for (;«c|»;) { try { break; } finally { return 2; } } return 1;", Some(Unreachable)),
            ("do { «continue;|» } while (true);", None),
            ("while («true|c») {}", Some(MissingResult)),
            ("switch (1) { case 1: return 1; «default: return 2;|» }", Some(MissingResult)),
            ("return switch (1) { case 1 -> 1; default -> { «throw e;|» } };", Some(MissingResult)),
            ("int x; if (c) x = 1; else { «x = 2;|» } return x;", unassigned.clone()),
            ("int x; if (c «&&|^» (x = 1) > 0) return x; return 0;", None),
            ("int x; if («(x = 1) > 0|c» && c) return x; return 0;", unassigned.clone()),
            ("int x; if («(x = 1) > 0|false») return x; return 0;", None),
            ("int x; try { x = g(); } catch (E e) { «return 0;|» } return x;", unassigned.clone()),
            ("int x; try { «x = 1;|» } finally { x = 2; } return x;", None),
            ("switch (1) { case 1: int x = 1; default: «x = 2;|» return x; }", unassigned),
            (
                "final int x; switch (1) { case 1: x = 1; «break;|» default: x = 2; } return x;",
                written.clone(),
            ),
            ("final int x; while (c) { x = 1; «break;|» } return 0;", written.clone()),
            ("int x = 1; R r = () -> g(x); return «x|x++»;", written.clone()),
            ("int x = 1; return new B() { int g() { return «x|x++»; } }.g();", written),
            ("int x = 1; return new B() { int x; int g() { return «x|x++»; } }.g();", None),
            (
                "if (o instanceof T x «&&|^» x.g()) return 1; return 0;",
                Some(Undeclared("x".into())),
            ),
            (
                "if (!(o instanceof T x)) { «throw e;|» } return x.g();",
                Some(Undeclared("x".into())),
            ),
            (
                "if («|!»(o instanceof T x)) return 1; int x = 0; return x;",
                Some(Redeclared("x".into())),
            ),
        ];
        let methods =
            cases.map(|(body, expected)| (format!("int m(boolean c) {{ {body} }}"), expected));
        let constructor = ("A() { «this.f = 1;|» }".to_string(), Some(Unassigned("f".into())));
        for (member, expected) in methods.into_iter().chain([constructor]) {
            let [before, valid, changed, after] =
                member.split(['«', '|', '»']).collect::<Vec<_>>()[..]
            else {
                panic!("{member}")
            };
            let [valid, changed] =
                [valid, changed].map(|part| objections(&[before, part, after].concat()));
            assert!(valid.0.iter().all(|objection| matches!(objection, Undeclared(_))), "{member}");
            assert_eq!(changed.beyond(&valid), expected.as_ref(), "{member}");
        }
    }
}
