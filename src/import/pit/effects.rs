//! A bytecode mutant still evaluates what it ignores, so its source must too, unless that does
//! nothing. Java has no comma operator; an array's initialiser stands in for it.

use super::instruction::within_method;
use super::{Target, descriptor};
use crate::ir::Type;
use crate::java::Edit;
use crate::java::ast::*;
use crate::mutate::rewrite::{edit, one_line, parenthesized};
use crate::mutate::site::Site;

/// Whether evaluating an expression can neither throw nor change anything.
pub fn is_inert(site: Site, expr: &Expr) -> bool {
    let code = site.code;
    let plain = |operand: &Expr| {
        (code.ty(operand).is_primitive() || code.ty(operand).is_string()) && is_inert(site, operand)
    };
    code.is_constant(expr)
        || match &expr.kind {
            ExprKind::Literal(_)
            | ExprKind::Name(_)
            | ExprKind::This(_)
            | ExprKind::Super(_)
            | ExprKind::ClassLiteral(_)
            | ExprKind::Lambda { .. } => true,
            ExprKind::Parenthesized(inner) => is_inert(site, inner),
            ExprKind::Field { target, .. } | ExprKind::MethodRef { target, .. } => {
                is_class_or_this(site, target)
            }
            ExprKind::Unary { operand, .. } => plain(operand),
            ExprKind::Binary { op: BinaryOp::Div | BinaryOp::Rem, .. } => false,
            ExprKind::Binary { op: BinaryOp::Eq | BinaryOp::Ne, left, right, .. }
                if [left, right].iter().any(|side| code.ty(side) == Type::Null) =>
            {
                is_inert(site, left) && is_inert(site, right)
            }
            ExprKind::Binary { left, right, .. } => plain(left) && plain(right),
            _ => false,
        }
}

pub fn is_class_or_this(site: Site, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::This(_) | ExprKind::Super(_) | ExprKind::Type(_) => true,
        ExprKind::Name(_) | ExprKind::Field { .. } => site.code.fact(expr).is_none(),
        _ => false,
    }
}

/// Expressions that do what evaluating this one does, and that can initialise an `Object`.
pub fn effects(site: Site, expr: &Expr) -> Vec<String> {
    match &expr.without_parentheses().kind {
        _ if is_inert(site, expr) || is_class_or_this(site, expr) => Vec::new(),
        ExprKind::ArrayLiteral(elements) => {
            elements.iter().flat_map(|element| effects(site, element)).collect()
        }
        ExprKind::MethodRef { target, .. } => {
            vec![format!("{}.getClass()", operand(site, target, Precedence::Primary))]
        }
        _ => vec![site.code.text(expr.span).into()],
    }
}

/// The same for an expression whose value is then converted to a type, which may unbox it.
pub fn effects_as(site: Site, expr: &Expr, ty: &Type) -> Vec<String> {
    if ty.is_primitive() && !site.code.ty(expr).is_primitive() {
        return vec![cast(site, expr, ty)];
    }
    effects(site, expr)
}

/// Replaces the site by a value, after some effects. With `keeps_original`, the old code stays in
/// a branch that never runs: it gives the value its generic type, and a `catch` its exception.
pub fn value_after(site: Site, effects: &[String], value: &str, keeps_original: bool) -> Edit {
    let original = one_line(site.code.source, site.node.span());
    let never = match effects {
        [] if !keeps_original => return site.replace(value, precedence_of(value)),
        // javac would fold a constant condition, and then crash on a call of the bare `null`.
        [] if value == "null" => "(Boolean) false".to_owned(),
        [] => "false".to_owned(),
        _ => format!("new Object[] {{{}}} == null", effects.join(", ")),
    };
    let dead = if keeps_original { &original } else { value };
    site.replace(&format!("{never} ? {dead} : {value}"), Precedence::Conditional)
}

/// Of a literal, a name, or the forms that this module makes.
pub fn precedence_of(text: &str) -> Precedence {
    if text.starts_with(['(', '-', '+', '!']) { Precedence::Prefix } else { Precedence::Primary }
}

/// Whether the site's expression stands as a statement.
pub fn is_value_unused(target: Target) -> bool {
    let span = target.site.node.span();
    match target.site.parent() {
        Some(Node::Stmt(Stmt { kind: StmtKind::Expr(_), .. })) => true,
        Some(Node::Stmt(Stmt { kind: StmtKind::For { update, .. }, .. })) => {
            update.iter().any(|expr| expr.span == span)
        }
        Some(Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. })) => {
            descriptor::result(target.mutant).is_none()
        }
        _ => false,
    }
}

/// Replaces an expression that stands as a statement by some effects.
pub fn only_effects(site: Site, effects: &[String], keeps_original: bool) -> Edit {
    let source = site.code.source;
    let replaced = match site.parent() {
        Some(Node::Stmt(Stmt { kind: StmtKind::Expr(_), span })) => {
            Some(*span).filter(|span| source.slice(*span).ends_with(';'))
        }
        Some(Node::Expr(_)) => Some(site.node.span()),
        _ => None,
    };
    let block = |span| {
        let stem = fresh_name(site, "unused");
        let evaluate = |(number, effect)| format!("Object {stem}{number} = {effect}; ");
        let mut block: String = (1..).zip(effects).map(evaluate).collect();
        if keeps_original {
            block += &format!("if (false) {}; ", one_line(source, site.node.span()));
        }
        edit(source, span, &format!("{{ {block}}}"))
    };
    // The header of a `for` has no room for a block.
    let expression = || {
        site.replace(
            &format!("new Object[] {{{}}}.getClass()", effects.join(", ")),
            Precedence::Primary,
        )
    };
    let deletion = site.delete().filter(|_| effects.is_empty() && !keeps_original);
    deletion.or_else(|| replaced.map(block)).unwrap_or_else(expression)
}

/// Whether a `catch` around the site may need a checked exception from it.
pub fn may_feed_a_catch(site: Site, expr: &Expr) -> bool {
    let declared = site.code.fact(expr).and_then(|fact| fact.throws.as_ref());
    declared.is_none_or(|classes| !classes.is_empty())
        && within_method(site).any(|node| {
            matches!(node, Node::Stmt(Stmt { kind: StmtKind::Try(parts), .. }) if !parts.catches.is_empty() && expr.span.end <= parts.body.span.end)
        })
}

/// Whether a constant at the site would mean more to javac than its value: it could make
/// statements unreachable, a variable constant, or change the type of a `?:`.
pub fn is_constant_special(site: Site) -> bool {
    let is_final = |variables: &Variables| variables.modifiers.has(Modifier::Final);
    site.enclosing().any(|(outer, _)| matches!(outer.kind, ExprKind::Conditional { .. }))
        && !matches!(site.node, Node::Expr(expr) if site.code.ty(expr) == Type::Boolean)
        || match site.ancestors.iter().rfind(|node| !matches!(node, Node::Expr(_))) {
            Some(Node::Stmt(statement)) => match &statement.kind {
                StmtKind::While { .. } | StmtKind::Do { .. } | StmtKind::For { .. } => true,
                StmtKind::Variables(variables) => is_final(variables),
                _ => false,
            },
            Some(Node::Member(Member { kind: MemberKind::Field(field), .. })) => is_final(field),
            _ => false,
        }
}

/// A field's value before anything is assigned to it, as an expression of that very type.
pub fn zero(ty: &Type) -> &'static str {
    match ty {
        Type::Boolean => "false",
        Type::Byte => "(byte) 0",
        Type::Short => "(short) 0",
        Type::Char => "(char) 0",
        Type::Int => "0",
        Type::Long => "0L",
        Type::Float => "0.0f",
        Type::Double => "0.0",
        _ => "null",
    }
}

pub fn primitive(written: &TypeRef) -> Option<Type> {
    let TypeKind::Primitive(primitive) = written.kind else { return None };
    Some(primitive.into())
}

pub fn type_name(ty: &Type) -> String {
    ty.qualified().replace('$', ".")
}

/// An expression's text, in parentheses unless it binds at least this tightly.
pub fn operand(site: Site, expr: &Expr, precedence: Precedence) -> String {
    parenthesized(site.code.text(expr.span), expr.precedence() < precedence)
}

/// An expression as a value of a type; it binds as tightly as a cast.
pub fn cast(site: Site, expr: &Expr, ty: &Type) -> String {
    match site.code.ty(expr) == *ty {
        true => operand(site, expr, Precedence::Prefix),
        false => format!("({}) {}", type_name(ty), operand(site, expr, Precedence::Postfix)),
    }
}

/// A name for a new local, which the member does not use.
pub fn fresh_name(site: Site, stem: &str) -> String {
    let text = site.code.text(site.code.member.span);
    let mut name = stem.to_owned();
    while text.contains(&name) {
        name.push('_');
    }
    name
}

/// The site of the node around a site.
pub fn parent_site<'a, 'p>(site: Site<'a, 'p>) -> Option<Site<'a, 'p>> {
    let (&node, ancestors) = site.ancestors.split_last()?;
    Some(Site { node, ancestors, ..site })
}

/// The site itself, or the outermost parentheses around it.
pub fn with_parentheses<'a, 'p>(site: Site<'a, 'p>) -> Site<'a, 'p> {
    match parent_site(site) {
        Some(
            outer @ Site { node: Node::Expr(Expr { kind: ExprKind::Parenthesized(_), .. }), .. },
        ) => with_parentheses(outer),
        _ => site,
    }
}
