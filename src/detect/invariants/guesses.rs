//! Guesses about a method's arguments, its result, and a class's private fields. Each is a Java
//! expression. A wrong guess costs only time, since each is proved before a verdict rests on it.

use std::collections::BTreeSet;

use super::privacy;
use crate::ir::{
    BinaryOp, ClassName, Comparison, Expr, ExprKind, Field, FieldId, FieldRole, Literal, LocalId,
    MethodId, Place, Program, StmtKind, Type, UnaryOp, arith, walk,
};

/// The most constants that one variable is compared with.
const MOST_CONSTANTS: usize = 6;
/// Only this many numbers, and this many arrays, are compared with each other.
const MOST_RELATED: usize = 6;

/// What some guesses are about.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Topic {
    /// What a method returns. The locals are its parameters, and then the result.
    Result(MethodId),
    /// What every call passes to a private method. The locals are its parameters.
    Arguments(MethodId),
    /// The private fields of each object of a class. Local 0 is the object.
    Fields(ClassName),
    /// The private static fields of a class. Each guess is true while they all are zero.
    Statics(ClassName),
}

#[derive(Default)]
pub struct Guesses {
    /// Each guess is about at least one of these.
    pub variables: Vec<Expr>,
    /// The weaker of two comes first.
    pub list: Vec<Expr>,
}

impl Topic {
    pub fn guesses(&self, program: &Program) -> Guesses {
        match self {
            Topic::Result(id) => about_result(program, *id),
            Topic::Arguments(id) => about_arguments(program, *id),
            Topic::Fields(_) => about_fields(program, self),
            Topic::Statics(_) => {
                let mut guesses = about_fields(program, self);
                guesses.list.retain(|guess| value_at_zero(guess) == Some(1));
                guesses
            }
        }
    }

    pub fn of(field: &Field) -> Topic {
        let class = field.class.clone();
        if field.is_static { Topic::Statics(class) } else { Topic::Fields(class) }
    }

    /// The class whose invariants these are.
    pub fn class(&self) -> Option<&ClassName> {
        match self {
            Topic::Fields(class) | Topic::Statics(class) => Some(class),
            Topic::Result(_) | Topic::Arguments(_) => None,
        }
    }

    /// The fields that the guesses are about. Any other static field is a constant already.
    pub fn fields(&self, program: &Program) -> Vec<FieldId> {
        let fields = self.class().into_iter().flat_map(|it| privacy::closed_fields(program, it));
        let is_own = |field: &Field| {
            Topic::of(field) == *self && (!field.is_static || field.role == FieldRole::Input)
        };
        fields.filter(|&id| is_own(program.field(id))).collect()
    }
}

fn about_result(program: &Program, id: MethodId) -> Guesses {
    let method = program.method(id);
    let Some(ty) = &method.returns else { return Guesses::default() };
    let mut constants = Constants::default();
    walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
        if let StmtKind::Return(Some(value)) = &stmt.kind {
            constants.add(value);
        }
    });
    let result = local(method.parameter_count, ty);
    let mut guesses = about_one(&result, &constants);
    for parameter in parameters(program, id).into_iter().take(MOST_RELATED) {
        guesses.extend(about_two(&result, &parameter));
    }
    Guesses { variables: vec![result], list: guesses }
}

fn about_arguments(program: &Program, id: MethodId) -> Guesses {
    let parameters = parameters(program, id);
    let mut constants: Vec<Constants> = parameters.iter().map(|_| Constants::default()).collect();
    for (_, call) in privacy::calls_of(program, id) {
        let args = call.expressions().into_iter().rev();
        constants.iter_mut().rev().zip(args).for_each(|(constants, arg)| constants.add(arg));
    }
    about_all(parameters.into_iter().zip(constants).collect())
}

fn about_fields(program: &Program, topic: &Topic) -> Guesses {
    let variables = topic.fields(program).into_iter().map(|id| {
        let field = program.field(id);
        let place = match field.is_static {
            true => Place::Static(id),
            false => Place::Field(local(0, &Type::Class(field.class.clone())).into(), id),
        };
        (Expr { ty: field.ty.clone(), kind: ExprKind::Read(place) }, constants_of(program, id))
    });
    about_all(variables.collect())
}

/// The value of a part of a guess, as a number, while every field is zero or null.
fn value_at_zero(expr: &Expr) -> Option<i64> {
    Some(match &expr.kind {
        ExprKind::Read(_) | ExprKind::Length(_) | ExprKind::Literal(Literal::Null) => 0,
        ExprKind::Unary(UnaryOp::Not, operand) => 1 - value_at_zero(operand)?,
        ExprKind::Binary(BinaryOp::And, a, b) => value_at_zero(a)? & value_at_zero(b)?,
        ExprKind::Binary(BinaryOp::Or, a, b) => value_at_zero(a)? | value_at_zero(b)?,
        ExprKind::Compare(op, a, b) => {
            arith::holds(*op, Some(value_at_zero(a)?.cmp(&value_at_zero(b)?))).into()
        }
        _ => integer(expr)?,
    })
}

/// What a field is set to, and what it is compared with.
fn constants_of(program: &Program, field: FieldId) -> Constants {
    let mut constants = Constants::default();
    let is_field =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Read(at) if at.field() == Some(field));
    for (_, method) in privacy::neighbours(program, &program.field(field).class) {
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            if let StmtKind::Assign { place, value, .. } = &stmt.kind
                && place.field() == Some(field)
            {
                constants.add(value);
            }
            stmt.walk_expressions(&mut |expr| {
                if let ExprKind::Compare(_, a, b) = &expr.kind {
                    let others = [(a, b), (b, a)].into_iter().filter(|(own, _)| is_field(own));
                    constants.bounds.extend(others.filter_map(|(_, other)| integer(other)));
                }
            });
        });
    }
    constants
}

/// The constants that a variable meets.
#[derive(Default)]
struct Constants {
    /// Those that it is given.
    values: BTreeSet<i64>,
    bounds: BTreeSet<i64>,
}

impl Constants {
    fn add(&mut self, value: &Expr) {
        match &value.kind {
            ExprKind::Choose { then, otherwise, .. } => {
                self.add(then);
                self.add(otherwise);
            }
            _ => self.values.extend(integer(value)),
        }
    }
}

fn about_all(variables: Vec<(Expr, Constants)>) -> Guesses {
    let mut guesses: Vec<Expr> =
        variables.iter().flat_map(|(variable, constants)| about_one(variable, constants)).collect();
    let of_kind = |is_kind: fn(&Type) -> bool| {
        let all = variables.iter().map(|(variable, _)| variable);
        all.filter(move |variable| is_kind(&variable.ty)).take(MOST_RELATED)
    };
    let related: Vec<&Expr> =
        of_kind(|ty| *ty == Type::Int).chain(of_kind(|ty| ty.element().is_some())).collect();
    for (n, first) in related.iter().enumerate() {
        related[n + 1..].iter().for_each(|second| guesses.extend(about_two(first, second)));
    }
    Guesses {
        variables: variables.into_iter().map(|(variable, _)| variable).collect(),
        list: guesses,
    }
}

fn about_one(variable: &Expr, constants: &Constants) -> Vec<Expr> {
    let with = |op, value| compare(op, variable.clone(), number(&variable.ty, value));
    match &variable.ty {
        Type::Boolean => {
            let kind = ExprKind::Unary(UnaryOp::Not, Box::new(variable.clone()));
            vec![variable.clone(), Expr { ty: Type::Boolean, kind }]
        }
        Type::Array(_) => {
            let is_filled = compare(Comparison::Gt, length(variable), number(&Type::Int, 0));
            vec![exists(variable), both(exists(variable), is_filled)]
        }
        Type::Class(_) => vec![exists(variable)],
        ty if ty.range().is_some() => {
            let values = constants.values.iter().take(MOST_CONSTANTS);
            let near = values.clone().chain(constants.bounds.iter().take(MOST_CONSTANTS));
            let bounds: BTreeSet<i64> = near.copied().chain([-1, 0, 1]).collect();
            let mut guesses: Vec<Expr> = bounds.iter().map(|&n| with(Comparison::Ge, n)).collect();
            guesses.extend(bounds.iter().rev().map(|&n| with(Comparison::Le, n)));
            guesses.push(with(Comparison::Ne, 0));
            // A field holds 0 until it is first set.
            let with_zero: BTreeSet<i64> = values.clone().copied().chain([0]).collect();
            let mut sets = vec![with_zero, values.copied().collect()];
            sets.dedup();
            guesses.extend(sets.iter().filter_map(|set| {
                set.iter()
                    .map(|&n| with(Comparison::Eq, n))
                    .reduce(|a, b| logic(BinaryOp::Or, a, b))
            }));
            guesses
        }
        _ => Vec::new(),
    }
}

fn about_two(a: &Expr, b: &Expr) -> Vec<Expr> {
    use Comparison::*;
    match (&a.ty, &b.ty) {
        (Type::Int, Type::Int) => {
            [Le, Ge, Lt, Gt].map(|op| compare(op, a.clone(), b.clone())).into()
        }
        (Type::Int, Type::Array(_)) => {
            let bounds = [Le, Lt, Eq].map(|op| compare(op, a.clone(), length(b)));
            let is_absent = compare(Eq, b.clone(), null());
            let weakest = logic(BinaryOp::Or, is_absent, bounds[0].clone());
            [weakest].into_iter().chain(bounds.map(|bound| both(exists(b), bound))).collect()
        }
        (Type::Array(_), Type::Array(_)) => {
            vec![both(both(exists(a), exists(b)), compare(Eq, length(a), length(b)))]
        }
        _ => Vec::new(),
    }
}

/// Without `this`.
fn parameters(program: &Program, id: MethodId) -> Vec<Expr> {
    let method = program.method(id);
    let numbered = (usize::from(method.has_receiver())..).zip(method.arguments());
    numbered.map(|(n, parameter)| local(n, &parameter.ty)).collect()
}

fn integer(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Literal(Literal::Int(value)) => Some((*value).into()),
        ExprKind::Literal(Literal::Long(value)) => Some(*value),
        _ => None,
    }
}

fn local(index: usize, ty: &Type) -> Expr {
    Expr { ty: ty.clone(), kind: ExprKind::Read(Place::Local(LocalId(index as u32))) }
}

/// A constant to compare a value of this type with.
fn number(ty: &Type, value: i64) -> Expr {
    match ty {
        Type::Long => Expr { ty: Type::Long, kind: ExprKind::Literal(Literal::Long(value)) },
        _ => Expr { ty: Type::Int, kind: ExprKind::Literal(Literal::Int(value as i32)) },
    }
}

fn null() -> Expr {
    Expr { ty: Type::Null, kind: ExprKind::Literal(Literal::Null) }
}

fn exists(reference: &Expr) -> Expr {
    compare(Comparison::Ne, reference.clone(), null())
}

fn length(array: &Expr) -> Expr {
    Expr { ty: Type::Int, kind: ExprKind::Length(Box::new(array.clone())) }
}

fn compare(op: Comparison, a: Expr, b: Expr) -> Expr {
    Expr { ty: Type::Boolean, kind: ExprKind::Compare(op, Box::new(a), Box::new(b)) }
}

fn both(a: Expr, b: Expr) -> Expr {
    logic(BinaryOp::And, a, b)
}

fn logic(op: BinaryOp, a: Expr, b: Expr) -> Expr {
    Expr { ty: Type::Boolean, kind: ExprKind::Binary(op, Box::new(a), Box::new(b)) }
}
