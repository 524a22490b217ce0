//! Reads of primitive locals, fields and elements, which the old mutators ABS and UOI change.

use super::constants::{is_promoted, truth};
use super::effects::{is_value_unused, parent_site, with_parentheses};
use super::instruction::{Moment, Prediction, Role, WhyAbsent};
use super::mutator::ReadChange;
use super::operation::{Operation, Storage, stack_type};
use super::update::Update;
use super::{Changes, Target, jumps};
use crate::ir::Type;
use crate::java::ast::*;
use crate::java::{Edit, Span};
use crate::mutate::site::Site;
use crate::typing::Origin;

const NOT_ASSIGNABLE: &str = "it changes a variable that is final or captured, and is read again";
const OUT_OF_RANGE: &str = "it may give a variable a value that its type does not have in Java";

pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let found = match Update::at(site) {
        Some(update) => {
            // An `iinc` needs no read, unless the expression's value is wanted.
            let is_statement = matches!(
                site.parent(),
                Some(Node::Stmt(Stmt { kind: StmtKind::Expr(_) | StmtKind::For { .. }, .. }))
            );
            read(site, update.variable, Role::OldValue)
                .filter(|_| update.iinc().is_none() || !is_statement)
                .map(|read| read.at(Moment::After(update.variable.span)))
        }
        None if is_written(site) || is_receiver(site) => None,
        None => read(site, expr, Role::Own),
    };
    Vec::from_iter(found)
}

pub fn read(site: Site, variable: &Expr, role: Role) -> Option<Prediction> {
    let fact =
        site.code.fact(variable).filter(|it| it.constant.is_none() && !it.ty.is_reference())?;
    let storage = match (&variable.kind, fact.variable) {
        (ExprKind::Index { .. }, _) => Storage::Element(element_type(&fact.ty)),
        (ExprKind::Name(name), Some(Origin::Local { declaration, .. })) => {
            let member = site.ancestors.iter().rfind(|node| matches!(node, Node::Member(_)))?;
            match member.span().contains(declaration) || site.ancestors[0].span() == member.span() {
                true => Storage::Local(stack_type(&fact.ty)),
                // A local class keeps what it captures in fields.
                false => Storage::Field(format!("val${}", name.name)),
            }
        }
        (ExprKind::Name(name) | ExprKind::Field { name, .. }, Some(_)) => {
            Storage::Field(name.name.to_string())
        }
        _ => return None,
    };
    let why_absent = (fact.ty == Type::Unknown).then_some(WhyAbsent::UnknownType);
    Some(Prediction::new(Operation::Read(storage), role).maybe_absent(why_absent))
}

/// One instruction reads arrays of bytes and of booleans.
pub fn element_type(ty: &Type) -> Option<Type> {
    Some(if *ty == Type::Boolean { Type::Byte } else { ty.clone() }).filter(Type::is_primitive)
}

/// Whatever its type is, it is not primitive.
fn is_receiver(site: Site) -> bool {
    let site = with_parentheses(site);
    let Some(Node::Expr(outer)) = site.parent() else { return false };
    outer.span.start == site.node.span().start
        && matches!(
            outer.kind,
            ExprKind::Call { .. }
                | ExprKind::Field { .. }
                | ExprKind::Index { .. }
                | ExprKind::MethodRef { .. }
                | ExprKind::InstanceOf { .. }
        )
}

fn is_written(site: Site) -> bool {
    let site = with_parentheses(site);
    match site.parent() {
        Some(Node::Expr(Expr { kind: ExprKind::Assign { target, .. }, .. })) => {
            target.span == site.node.span()
        }
        parent => matches!(parent, Some(Node::Expr(Expr { kind: ExprKind::Step { .. }, .. }))),
    }
}

pub fn change(target: Target, change: ReadChange) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    let edit = match Update::at(site) {
        Some(update) => change_old_value(target, &update, change)?,
        None if site.code.ty(expr) == Type::Boolean => change_boolean(target, expr, change)?,
        None => change_number(site, expr, change)?,
    };
    Ok(vec![edit])
}

/// The JVM keeps a narrow local in an `int`, and the mutant does not narrow what it puts there.
fn is_narrow_local(site: Site, variable: &Expr) -> bool {
    local(site, variable).is_some()
        && matches!(site.code.ty(variable), Type::Byte | Type::Short | Type::Char)
}

fn change_number(site: Site, variable: &Expr, change: ReadChange) -> Result<Edit, &'static str> {
    let (ty, text) = (site.code.ty(variable), site.code.text(variable.span));
    let is_narrow_local = is_narrow_local(site, variable);
    let step = match change {
        ReadChange::Step(step) => step,
        ReadChange::Negate if is_narrow_local && !is_promoted(site) => return Err(OUT_OF_RANGE),
        ReadChange::Negate if !is_narrow_local && matches!(ty, Type::Byte | Type::Short) => {
            return Ok(site.replace(&format!("({ty}) -{text}"), Precedence::Prefix));
        }
        ReadChange::Negate => return Ok(site.prefix("-", variable)),
    };
    if is_assignable(site, variable) && !is_narrow_local {
        return Ok(site.step(step, variable));
    }
    if !is_last_read(site, variable) {
        return Err(if is_narrow_local { OUT_OF_RANGE } else { NOT_ASSIGNABLE });
    }
    if !step.is_prefix() {
        Ok(site.replace(&format!("({text})"), Precedence::Primary))
    } else if is_narrow_local && !is_promoted(site) {
        Err(OUT_OF_RANGE)
    } else {
        let sign = if step.is_increment() { '+' } else { '-' };
        Ok(site.replace(&format!("{text} {sign} 1"), Precedence::Additive))
    }
}

fn change_boolean(
    target: Target,
    variable: &Expr,
    change: ReadChange,
) -> Result<Edit, &'static str> {
    let new = match change {
        ReadChange::Negate => [0, -1],
        ReadChange::Step(_) if !is_last_read(target.site, variable) => return Err(OUT_OF_RANGE),
        ReadChange::Step(StepOp::PreIncrement) => [1, 2],
        ReadChange::Step(StepOp::PreDecrement) => [-1, 0],
        ReadChange::Step(StepOp::PostIncrement | StepOp::PostDecrement) => [0, 1],
    };
    Ok(jumps::mapped(target.site, variable, [truth(target, new[0])?, truth(target, new[1])?]))
}

fn change_old_value(
    target: Target,
    update: &Update,
    change: ReadChange,
) -> Result<Edit, &'static str> {
    let (site, name) = (target.site, update.variable_text());
    let is_unused = is_value_unused(target);
    let ty = site.code.ty(update.variable);
    match (site.node, change) {
        (Node::Expr(expr), ReadChange::Negate) if update.iinc().is_some() => {
            return Ok(site.prefix("-", expr));
        }
        _ if update.iinc().is_some() || update.is_postfix && !is_unused => {
            return Err("it changes the read inside `++` or `+=` whose value is used");
        }
        _ if is_narrow_local(site, update.variable) || ty == Type::Boolean => {
            return Err(OUT_OF_RANGE);
        }
        _ => {}
    }
    let old = match change {
        ReadChange::Negate => format!("({ty}) -{name}"),
        ReadChange::Step(step) if step.is_prefix() => format!("{}{name}", step.symbol()),
        ReadChange::Step(step) => format!("{name}{}", step.symbol()),
    };
    let (op, amount) = (update.op, update.amount_text());
    update.assigning(&format!("{old} {} {amount}", op.symbol()), is_unused)
}

/// Where a local is declared.
fn local(site: Site, variable: &Expr) -> Option<Span> {
    match site.code.fact(variable)?.variable? {
        Origin::Local { declaration, .. } => Some(declaration),
        Origin::Field { .. } | Origin::Unseen => None,
    }
}

/// Whether `test` holds for any use of a local.
fn any_use(site: Site, declaration: Span, test: impl Fn(Site) -> bool) -> bool {
    let mut found = false;
    site.code.visit(&mut |other| {
        if let Node::Expr(name @ Expr { kind: ExprKind::Name(_), .. }) = other.node {
            found |= local(other, name) == Some(declaration) && test(other);
        }
    });
    found
}

/// The lambda or the member whose code the site is.
fn owner(site: Site) -> Span {
    let around = super::instruction::within_method(site).count();
    site.ancestors.iter().nth_back(around).map_or(site.code.member.span, |node| node.span())
}

fn is_assignable(site: Site, variable: &Expr) -> bool {
    match site.code.fact(variable).and_then(|fact| fact.variable) {
        Some(Origin::Local { declaration, is_final }) => {
            !is_final && !any_use(site, declaration, |it| !owner(it).contains(declaration))
        }
        Some(Origin::Field { is_final, .. }) => !is_final,
        Some(Origin::Unseen) | None => true,
    }
}

/// Whether the variable is a local whose value nothing can read after the site.
fn is_last_read(site: Site, variable: &Expr) -> bool {
    let Some(declaration) = local(site, variable) else { return false };
    let (own, mut last) = (owner(site), site);
    let is_field = !own.contains(declaration)
        && !matches!(site.ancestors.iter().find(|node| node.span() == own), Some(Node::Expr(_)));
    while let Some(outer) = parent_site(last).filter(|outer| outer.node.span() != own) {
        if let Node::Stmt(Stmt { kind, .. }) = outer.node
            && let StmtKind::While { body, .. }
            | StmtKind::Do { body, .. }
            | StmtKind::For { body, .. }
            | StmtKind::ForEach { body, .. } = kind
            && !body.span.contains(declaration)
            && !matches!(kind, StmtKind::ForEach { variable, .. } if variable.name.span == declaration)
        {
            return false;
        }
        last = outer;
    }
    let is_later = |other: Site| {
        other.node.span().start >= variable.span.end && own.contains(other.node.span())
    };
    !is_field && !any_use(site, declaration, is_later)
}
