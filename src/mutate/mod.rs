//! A file's mutants under muJava's 19 method-level operators, each a span and its replacement.

mod exceptions;
mod operator;
mod operators;
pub mod rewrite;
pub mod site;
#[cfg(test)]
pub mod tests;
mod validity;

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use rustc_hash::FxHashMap;

use crate::ir::Type;
use crate::java::ast::{Expr, ExprKind, MemberKind, Method, Node, TypeKind, TypeRef};
use crate::java::{Edit, Span};
use crate::workspace::Workspace;
pub use operator::Operator;
use rewrite::{one_line, replacement_line};
use site::Code;
use validity::Validator;

/// One change that javac accepts. The edit keeps every line's number.
#[derive(Clone, Debug)]
pub struct Mutant {
    /// Such as `ROR_3`: unique in its file, and the same whichever operators are asked for.
    pub id: String,
    pub operator: Operator,
    /// Qualified, with `$` before a nested class.
    pub class: String,
    /// For a constructor, the class's simple name.
    pub method: String,
    /// As muJava names the method's folder: `int_price(int,int)`.
    pub signature: String,
    pub edit: Edit,
    /// The code before and after, each on one line and without comments.
    pub original: String,
    pub replacement: String,
}

/// The mutants of every method and constructor of one of a workspace's files, in source order.
pub fn mutants(workspace: &Workspace, file: usize, operators: &[Operator]) -> Vec<Mutant> {
    let source = &workspace.files()[file].source;
    let mut counts: FxHashMap<Operator, u32> = FxHashMap::default();
    let mut mutants = Vec::new();
    for declared in site::members(&workspace.files()[file].unit) {
        let MemberKind::Method(method @ Method { body: Some(_), .. }) = &declared.member.kind
        else {
            continue;
        };
        let facts = workspace.facts(file, declared.member);
        let code = Code { source, member: declared.member, facts: &facts };
        let validator = Validator::new(workspace, file, declared.class, code);
        let signature = mujava_signature(method);
        let changes = operators::changes(code, operators).into_par_iter();
        let valid: Vec<_> = changes.filter(|(_, change)| validator.accepts(change)).collect();
        for (operator, change) in valid {
            let count = counts.entry(operator).or_default();
            *count += 1;

            mutants.push(Mutant {
                id: format!("{operator}_{count}"),
                operator,
                class: declared.class_name.clone(),
                method: method.name.name.to_string(),
                signature: signature.clone(),
                original: one_line(source, change.edit.span),
                replacement: replacement_line(&change.edit),
                edit: change.edit,
            });
        }
    }
    mutants.sort_by_key(|mutant| mutant.edit.span.start);
    mutants
}

/// The binary operators of a file whose operands' types are unknown. They have only
/// those mutants that compile whatever the types are.
pub fn untyped_operators(workspace: &Workspace, file: usize) -> Vec<Span> {
    let mut found = Vec::new();
    for declared in site::members(&workspace.files()[file].unit) {
        if !matches!(declared.member.kind, MemberKind::Method(_)) {
            continue;
        }
        let facts = workspace.facts(file, declared.member);
        Node::Member(declared.member).walk(&mut |node| {
            let Node::Expr(expr) = node else { return true };
            let is_unknown =
                |expr: &Expr| facts.of(expr).is_some_and(|fact| fact.ty == Type::Unknown);
            found.extend(match &expr.kind {
                // Compared with a number, a value of unknown type still gets all the mutants of
                // ROR.
                ExprKind::Binary { op, op_span, left, right } if op.is_comparison() => {
                    (is_unknown(left) && is_unknown(right)).then_some(*op_span)
                }
                ExprKind::Binary { op_span, .. }
                | ExprKind::Assign { op: Some(_), op_span, .. } => {
                    is_unknown(expr).then_some(*op_span)
                }
                _ => None,
            });
            true
        });
    }
    found.sort();
    found
}

fn mujava_signature(method: &Method) -> String {
    let result = method.result.iter().map(|ty| element_name(ty) + "_").collect::<String>();
    let parameters: Vec<_> =
        method.parameters.iter().map(|parameter| element_name(&parameter.ty)).collect();
    format!("{result}{}({})", method.name.name, parameters.join(","))
}

/// A type's name as it is written, without brackets or type arguments.
fn element_name(ty: &TypeRef) -> String {
    match &ty.kind {
        TypeKind::Primitive(primitive) => primitive.keyword().into(),
        TypeKind::Void => "void".into(),
        TypeKind::Named(segments) => {
            segments.iter().map(|segment| &*segment.name.name).collect::<Vec<_>>().join(".")
        }
        TypeKind::Array(element) => element_name(element),
        TypeKind::Inferred | TypeKind::Wildcard(_) => "Object".into(),
    }
}
