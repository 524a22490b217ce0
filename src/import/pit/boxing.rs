//! The calls that box and unbox values, such as `Integer.valueOf` and `intValue`.

use super::calls::declared_type;
use super::effects::{effects, is_constant_special, primitive, value_after, zero};
use super::instruction::{Prediction, Role, WhyAbsent};
use super::mutator::{CallChange, called_class};
use super::operation::Operation;
use super::update::Update;
use super::{Changes, GENERATED, Target};
use crate::ir::Type;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::site::Site;

const PRIMITIVES: [Type; 8] = [
    Type::Boolean,
    Type::Byte,
    Type::Short,
    Type::Char,
    Type::Int,
    Type::Long,
    Type::Float,
    Type::Double,
];

/// What the place of an expression takes.
#[derive(PartialEq)]
enum Wanted {
    Primitive,
    Reference,
    /// It depends on a parameter's type, or on another that is not at hand.
    Either,
    Unconverted,
}

pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let boxing =
        |ty: &Type| Operation::call(ty.boxed().map(|it| it.to_string()).as_deref(), "valueOf");
    let unboxing = |ty: &Type| {
        Operation::call(ty.boxed().map(|it| it.to_string()).as_deref(), &format!("{ty}Value"))
    };
    let mut found = Vec::new();
    if let Some(ty) = Update::at(site).and_then(|update| site.code.ty(update.variable).unboxed()) {
        found.extend(
            [unboxing(&ty), boxing(&ty)].map(|it| Prediction::new(it, Role::Generated(GENERATED))),
        );
    }
    let (ty, wanted) = (site.code.ty(expr), wanted(site));
    let is_function = matches!(expr.kind, ExprKind::Lambda { .. } | ExprKind::MethodRef { .. });
    let is_unknown = ty == Type::Unknown && site.code.fact(expr).is_some() && !is_function;
    let why_absent = is_unknown.then_some(WhyAbsent::UnknownType);
    if matches!(wanted, Wanted::Primitive | Wanted::Either) {
        let held = PRIMITIVES.iter().filter(|it| is_unknown || ty.unboxed().as_ref() == Some(it));
        found.extend(
            held.map(|ty| Prediction::new(unboxing(ty), Role::Unboxing).maybe_absent(why_absent)),
        );
    }
    if matches!(wanted, Wanted::Reference | Wanted::Either) && (is_unknown || ty.is_primitive()) {
        // `Byte b = 1` narrows its constant first.
        let is_narrowed = wanted == Wanted::Reference && site.code.is_constant(expr);
        let operation = if is_narrowed { Operation::call(None, "valueOf") } else { boxing(&ty) };
        found.push(Prediction::new(operation, Role::Boxing).maybe_absent(why_absent));
    }
    found
}

fn wanted(site: Site) -> Wanted {
    let (code, span) = (site.code, site.node.span());
    let of_type = |ty: Type| match ty {
        Type::Unknown => Wanted::Either,
        _ if ty.is_primitive() => Wanted::Primitive,
        _ => Wanted::Reference,
    };
    let of_written = |ty: &TypeRef| primitive(ty).map_or(Wanted::Reference, |_| Wanted::Primitive);
    if let Some(declared) = declared_type(site) {
        return of_written(declared);
    }
    match site.parent() {
        Some(Node::Expr(outer)) => match &outer.kind {
            ExprKind::Call { target: Some(target), .. } if target.span == span => {
                Wanted::Unconverted
            }
            ExprKind::Call { name, .. } if &*name.name == "valueOf" => Wanted::Primitive,
            ExprKind::Call { .. }
            | ExprKind::ConstructorCall { .. }
            | ExprKind::New(_)
            | ExprKind::ArrayLiteral(_)
            | ExprKind::Lambda { .. } => Wanted::Either,
            ExprKind::Binary { op: Add, .. } | ExprKind::Assign { op: Some(Add), .. }
                if code.ty(outer).is_string() =>
            {
                Wanted::Unconverted
            }
            ExprKind::Binary { op: Eq | Ne, left, right, .. }
                if code.ty(left).is_reference() && code.ty(right).is_reference() =>
            {
                Wanted::Unconverted
            }
            ExprKind::Assign { target, .. } if target.span == span => Wanted::Unconverted,
            ExprKind::Assign { op: None, target, .. } => of_type(code.ty(target)),
            ExprKind::Conditional { condition, .. } if condition.span != span => {
                of_type(code.ty(outer))
            }
            ExprKind::Cast { ty, .. } => of_written(ty),
            ExprKind::Index { array, .. } if array.span == span => Wanted::Unconverted,
            ExprKind::Binary { .. }
            | ExprKind::Unary { .. }
            | ExprKind::Assign { .. }
            | ExprKind::Conditional { .. }
            | ExprKind::Index { .. }
            | ExprKind::NewArray { .. }
            | ExprKind::Switch(_) => Wanted::Primitive,
            _ => Wanted::Unconverted,
        },
        Some(Node::Stmt(statement)) => match &statement.kind {
            StmtKind::Return(_) => {
                site.method().and_then(|it| it.result.as_ref()).map_or(Wanted::Either, of_written)
            }
            StmtKind::Yield(_) => Wanted::Either,
            StmtKind::For { condition, .. }
                if condition.as_ref().is_some_and(|it| it.span == span) =>
            {
                Wanted::Primitive
            }
            StmtKind::If { .. }
            | StmtKind::While { .. }
            | StmtKind::Do { .. }
            | StmtKind::Switch(_)
            | StmtKind::Assert { .. } => Wanted::Primitive,
            _ => Wanted::Unconverted,
        },
        Some(Node::Member(Member { kind: MemberKind::EnumConstant(_), .. })) => Wanted::Either,
        _ => Wanted::Unconverted,
    }
}

pub fn change(target: Target, change: &CallChange) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    let class = Type::class(&called_class(&target.mutant.entry.description).unwrap_or_default());
    let Some(held) = class.unboxed().filter(|_| *change == CallChange::Remove) else {
        return Ok(Vec::new());
    };
    let effects = effects(site, expr);
    Ok(vec![match target.role {
        Role::Boxing => value_after(site, &effects, &format!("({class}) null"), false),
        _ => value_after(site, &effects, zero(&held), is_constant_special(site)),
    }])
}
