//! The calls that the source names: removed, replaced by an operand, or of another method.

mod overloads;

use super::descriptor::{self, Signature};
use super::effects::*;
use super::instruction::Prediction;
use super::mutator::CallChange;
use super::operation::{Callee, Operation};
use super::{Changes, Target};
use crate::ir::{OBJECT, Type};
use crate::java::Edit;
use crate::java::ast::*;
use crate::mutate::rewrite::{edit, one_line};
use crate::mutate::site::Site;
use overloads::signatures;

const CONSTRUCTOR: &str = "<init>";
const UNKNOWN_SIGNATURE: &str = "the types of the called method are not known; give --classpath";

/// A call or a `new`.
struct Call<'a> {
    expr: &'a Expr,
    name: &'a str,
    receiver: Option<&'a Expr>,
    arguments: &'a [Expr],
}

impl<'a> Call<'a> {
    fn of(expr: &'a Expr) -> Option<Call<'a>> {
        let (name, receiver, arguments) = match &expr.kind {
            ExprKind::Call { target, name, arguments, .. } => {
                (&*name.name, target.as_deref(), arguments)
            }
            ExprKind::New(new) => (CONSTRUCTOR, new.outer.as_ref(), &new.arguments),
            _ => return None,
        };
        Some(Call { expr, name, receiver, arguments })
    }
}

pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let operation = match &expr.kind {
        ExprKind::Call { target, name, .. } => {
            let class = target.as_deref().filter(|target| is_class_or_this(site, target));
            let owner = class.and_then(|class| match &class.kind {
                ExprKind::Name(name) | ExprKind::Field { name, .. } => Some(&*name.name),
                _ => None,
            });
            // A statement with a type error has no facts, so its variables would pass for classes.
            let is_class_name = |name: &&str| {
                site.code.fact(expr).is_some() && name.chars().any(char::is_lowercase)
            };
            Operation::call(owner.filter(is_class_name), &name.name)
        }
        ExprKind::New(new) => {
            let name = new.ty.simple_name().filter(|_| new.body.is_none());
            Operation::call(Some(name.as_deref().unwrap_or_default()), CONSTRUCTOR)
        }
        ExprKind::MethodRef { name, .. } => {
            Operation::Call(Callee::new(None, &name.name, Some(true)))
        }
        _ => return Vec::new(),
    };
    vec![Prediction::own(operation)]
}

pub fn change(target: Target, change: &CallChange) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    if let CallChange::Rename(name) = change {
        return Ok(Vec::from_iter(renamed(site, expr, name)));
    }
    let Some(call) = Call::of(expr) else { return Ok(Vec::new()) };
    let mut edits = Vec::new();
    for signature in signatures(target, &call, change)? {
        let operands = Operands::of(site, &call, &signature);
        let result = signature.result.clone().unwrap_or(Type::Unknown);
        let kept = match change {
            CallChange::Argument => {
                signature.parameters.iter().rposition(|ty| *ty == result).map(|at| at + 1)
            }
            CallChange::Receiver => Some(0),
            _ => None,
        };
        edits.push(match (change, kept) {
            (CallChange::Argument, None) => continue,
            _ if is_value_unused(target) => {
                only_effects(site, &operands.effects.concat(), may_feed_a_catch(site, expr))
            }
            (CallChange::RemoveVoid, _) => continue,
            (_, Some(kept)) => operands.keep(site, &call, kept, &result)?,
            (_, None) => default_value(target, expr, &operands.effects.concat(), &result)?,
        });
    }
    Ok(edits)
}

/// The methods of `BigDecimal` that take a rounding mode are not mutated.
fn renamed(site: Site, expr: &Expr, new: &str) -> Option<Edit> {
    let (name, receiver) = match &expr.kind {
        ExprKind::Call { name, target, arguments, .. } if arguments.len() <= 1 => {
            (name, target.as_deref()?)
        }
        ExprKind::MethodRef { name, target } => (name, &**target),
        _ => return None,
    };
    let ty = site.code.ty(receiver);
    let is_big = ["java.math.BigInteger", "java.math.BigDecimal"].iter().any(|it| ty.is_class(it));
    let start = crate::java::Span { end: name.span.start, ..expr.span };
    let end = crate::java::Span { start: name.span.end, ..expr.span };
    let text = [site.code.text(start), new, site.code.text(end)].concat();
    (is_big || ty == Type::Unknown).then(|| edit(site.code.source, expr.span, &text))
}

/// The receiver and then the arguments, which a mutant still evaluates. The receiver may now be null.
struct Operands<'a> {
    exprs: Vec<Option<&'a Expr>>,
    effects: Vec<Vec<String>>,
    /// The compiler puts the last arguments into an array.
    is_spread: bool,
}

impl<'a> Operands<'a> {
    fn of(site: Site, call: &Call<'a>, signature: &Signature) -> Operands<'a> {
        let Signature { parameters, .. } = signature;
        let element = parameters.last().and_then(Type::element);
        let is_array =
            |last: &Expr| matches!(site.code.ty(last), Type::Array(_) | Type::Null | Type::Unknown);
        let is_spread = element.is_some()
            && (parameters.len() != call.arguments.len()
                || !call.arguments.last().is_some_and(is_array));
        let of_argument = |(at, argument): (usize, &Expr)| {
            let ty =
                if is_spread && at + 1 >= parameters.len() { element } else { parameters.get(at) };
            effects_as(site, argument, ty.unwrap_or(&Type::Unknown))
        };
        let of_receiver = call.receiver.map(|it| effects(site, it)).unwrap_or_default();
        Operands {
            exprs: [call.receiver].into_iter().chain(call.arguments.iter().map(Some)).collect(),
            effects: [of_receiver]
                .into_iter()
                .chain(call.arguments.iter().enumerate().map(of_argument))
                .collect(),
            is_spread,
        }
    }

    /// The call gives its operand of this position, which the JVM holds as a `held`.
    fn keep(
        &self,
        site: Site,
        call: &Call,
        position: usize,
        held: &Type,
    ) -> Result<Edit, &'static str> {
        if self.is_spread && held.element().is_some() && position > 0 {
            return Err("it gives the array that the compiler makes for a call's arguments");
        }
        let kept = self.exprs.get(position).ok_or(UNKNOWN_SIGNATURE)?;
        let kept = kept.filter(|expr| !matches!(expr.kind, ExprKind::Super(_)));
        let own = kept.map_or(Type::Unknown, |expr| site.code.ty(expr));
        let wanted = match site.code.ty(call.expr) {
            // `Object` is then a type variable's erasure, and the operand's own type is the better
            // guess.
            Type::Unknown if held.is_class(OBJECT) => own.boxed().unwrap_or(own.clone()),
            Type::Unknown => held.clone(),
            ty => ty,
        };
        let text = kept.map_or("this".into(), |expr| operand(site, expr, Precedence::Primary));
        if kept.is_some_and(|expr| {
            matches!(expr.kind, ExprKind::Lambda { .. } | ExprKind::MethodRef { .. })
        }) {
            return Err("it gives a lambda, which has no type of its own in the source");
        }
        let (before, after) =
            (self.effects[..position].concat(), self.effects[position + 1..].concat());
        let as_wanted = |text: &str| format!("({}) {text}", type_name(&wanted));
        let value = if !after.is_empty() {
            if wanted == Type::Unknown {
                return Err(UNKNOWN_SIGNATURE);
            }
            let text = if wanted.is_primitive() { as_wanted(&text) } else { text };
            as_wanted(&format!("(new Object[] {{{text}, {}}})[0]", after.join(", ")))
        } else if own == wanted
            || own == Type::Null
            || wanted.is_reference() && own == Type::Unknown
            || wanted == Type::Unknown
        {
            text
        } else if wanted.is_primitive() {
            as_wanted(&text)
        } else {
            // javac refuses a cast that cannot succeed, but the mutant makes it.
            as_wanted(&format!("(Object) {text}"))
        };
        // Only an assignment converts `Stream<A>` to `Stream<B>` without naming either.
        if position == 0
            && (call.name.to_lowercase().contains("map") || call.name.starts_with("then"))
        {
            let (name, original) =
                (fresh_name(site, "same"), one_line(site.code.source, call.expr.span));
            let class = if wanted == Type::Unknown {
                return Err(UNKNOWN_SIGNATURE);
            } else {
                as_wanted(&value)
            };
            let text = format!(
                "switch (0) {{ default -> {{ var {name} = (Boolean) false ? {original} : null; yield {name} = {class}; }} }}"
            );
            return Ok(site.replace(&text, Precedence::Prefix));
        }
        let is_constant = kept.is_some_and(|expr| site.code.is_constant(expr));
        let keeps_original = own == Type::Null
            || may_feed_a_catch(site, call.expr)
            || is_constant && is_constant_special(site);
        Ok(value_after(site, &before, &value, keeps_original))
    }
}

/// Zero, false or null.
fn default_value(
    target: Target,
    call: &Expr,
    effects: &[String],
    result: &Type,
) -> Result<Edit, &'static str> {
    let site = target.site;
    let ty = match result {
        _ if matches!(call.kind, ExprKind::New(_)) => Type::Null,
        Type::Unknown if !is_used_as_object(target) => return Err(UNKNOWN_SIGNATURE),
        ty => ty.clone(),
    };
    let needs_original = may_feed_a_catch(site, call);
    Ok(if ty.is_primitive() {
        value_after(site, effects, zero(&ty), needs_original || is_constant_special(site))
    } else if is_null_typed(site) {
        value_after(site, effects, "null", needs_original)
    } else if site.code.ty(call).is_string() {
        value_after(site, effects, "(String) null", needs_original)
    } else {
        value_after(site, effects, "null", true)
    })
}

/// Whether a bare `null` at the site gets a reference type from its place.
fn is_null_typed(site: Site) -> bool {
    match site.parent() {
        Some(Node::Stmt(statement)) => match &statement.kind {
            StmtKind::Return(_) => site
                .method()
                .and_then(|it| it.result.as_ref())
                .is_some_and(|it| primitive(it).is_none()),
            StmtKind::Throw(_) => true,
            _ => declared_type(site).is_some_and(|ty| primitive(ty).is_none()),
        },
        Some(Node::Expr(Expr {
            kind: ExprKind::Assign { op: None, target, value, .. }, ..
        })) => value.span == site.node.span() && site.code.ty(target).is_reference(),
        _ => declared_type(site).is_some_and(|ty| primitive(ty).is_none()),
    }
}

/// The type of the variable whose initial value the site is, unless that is `var`.
pub fn declared_type<'a>(site: Site<'a, '_>) -> Option<&'a TypeRef> {
    let (Node::Stmt(Stmt { kind: StmtKind::Variables(variables), .. })
    | Node::Member(Member { kind: MemberKind::Field(variables), .. })) = site.parent()?
    else {
        return None;
    };
    let is_value =
        |it: &&Declarator| it.value.as_ref().is_some_and(|value| value.span == site.node.span());
    let declared = &variables.declarators.iter().find(is_value)?.ty;
    (!matches!(declared.kind, TypeKind::Inferred)).then_some(declared)
}

/// Whether a call of unseen code gives a reference, as far as its use shows.
fn is_used_as_object(target: Target) -> bool {
    let site = with_parentheses(target.site);
    // A box or a supertype of one could take a primitive value too.
    let takes_only_objects = |name: &str| {
        let is_box = Type::class(&format!("java.lang.{name}")).unboxed().is_some();
        !is_box
            && name.len() > 1
            && !["Object", "Number", "Comparable", "Serializable"].contains(&name)
    };
    let is_object = |ty: &Type| ty.is_reference() && takes_only_objects(&ty.to_string());
    let Some(parent) = site.parent() else { return false };
    match parent {
        Node::Expr(outer) => match &outer.kind {
            ExprKind::Call { target, .. } => {
                target.as_ref().is_some_and(|it| it.span == site.node.span())
            }
            ExprKind::Field { .. } | ExprKind::InstanceOf { .. } | ExprKind::MethodRef { .. } => {
                true
            }
            ExprKind::Binary { left, right, .. } => {
                [left, right].iter().any(|it| site.code.ty(it) == Type::Null)
                    && site.code.ty(outer) == Type::Boolean
            }
            ExprKind::Assign { op: None, target, .. } => is_object(&site.code.ty(target)),
            _ => false,
        },
        Node::Stmt(Stmt { kind: StmtKind::ForEach { .. } | StmtKind::Throw(_), .. }) => true,
        Node::Stmt(Stmt { kind: StmtKind::Return(_), .. }) => {
            descriptor::result(target.mutant).is_some_and(|ty| is_object(&ty))
        }
        _ => declared_type(site).is_some_and(|ty| {
            matches!(ty.kind, TypeKind::Array(_))
                || ty.simple_name().is_some_and(|name| takes_only_objects(&name))
        }),
    }
}
