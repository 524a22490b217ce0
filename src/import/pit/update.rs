//! `a += b` and `a++`, which the compiler makes a read, an operator and a write of.

use super::effects::{is_inert, operand};
use crate::ir::{self, Type};
use crate::java::Edit;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::site::Site;
use crate::typing::Origin;

pub struct Update<'a, 'p> {
    site: Site<'a, 'p>,
    pub variable: &'a Expr,
    pub op: BinaryOp,
    /// Absent for `++` and `--`.
    pub amount: Option<&'a Expr>,
    /// It gives the variable's old value.
    pub is_postfix: bool,
}

pub const UNSURE_SIGN: &str = "compilers differ in how they add a negative constant to this local";
const NO_TEXT: &str = "it changes a part of `+=` or `++` that no source text sets apart";

impl<'a, 'p> Update<'a, 'p> {
    pub fn at(site: Site<'a, 'p>) -> Option<Update<'a, 'p>> {
        let Node::Expr(expr) = site.node else { return None };
        let (variable, op, amount, is_postfix) = match &expr.kind {
            ExprKind::Assign { op: Some(op), target, value, .. } => {
                (target, *op, Some(&**value), false)
            }
            ExprKind::Step { op, operand } => {
                (operand, if op.is_increment() { Add } else { Sub }, None, !op.is_prefix())
            }
            _ => return None,
        };
        Some(Update { site, variable: variable.without_parentheses(), op, amount, is_postfix })
    }

    /// The constant that it adds to a local which is no wider than `int`.
    fn local_increment(&self) -> Option<i32> {
        let amount = match self.amount {
            None => 1,
            Some(amount) => match self.site.code.fact(amount)?.constant {
                Some(ir::Literal::Int(amount)) if matches!(self.op, Add | Sub) => amount,
                _ => return None,
            },
        };
        self.narrow_local().map(|_| if self.op == Add { amount } else { amount.wrapping_neg() })
    }

    /// The amount, if it is compiled to a single `iinc`.
    pub fn iinc(&self) -> Option<i32> {
        self.local_increment()
            .filter(|&amount| self.is_of_int_local() && i16::try_from(amount).is_ok())
    }

    pub fn is_of_int_local(&self) -> bool {
        self.narrow_local() == Some(Type::Int)
    }

    fn narrow_local(&self) -> Option<Type> {
        let fact = self.site.code.fact(self.variable)?;
        let is_narrow = fact.ty.range().is_some() && fact.ty != Type::Long;
        (is_narrow && matches!(fact.variable, Some(Origin::Local { .. }))).then(|| fact.ty.clone())
    }

    /// To a narrow local, javac adds or subtracts the magnitude of a negative constant. Eclipse's
    /// compiler does what is written.
    pub fn has_unsure_sign(&self) -> bool {
        let is_flipped = |amount: i32| (amount >= 0) != (self.op == Add);
        self.iinc().is_none() && self.local_increment().is_some_and(is_flipped)
    }

    pub fn amount_text(&self) -> String {
        self.amount.map_or("1".into(), |amount| operand(self.site, amount, Precedence::Postfix))
    }

    pub fn variable_text(&self) -> &'a str {
        self.site.code.text(self.variable.span)
    }

    /// Whether the variable can be named twice to the same effect.
    pub fn is_repeatable(&self) -> bool {
        fn is_repeatable(site: Site, expr: &Expr) -> bool {
            match &expr.without_parentheses().kind {
                ExprKind::Field { target, .. } => is_repeatable(site, target),
                ExprKind::Index { array, index } => {
                    is_repeatable(site, array) && is_repeatable(site, index)
                }
                _ => is_inert(site, expr),
            }
        }
        is_repeatable(self.site, self.variable)
    }

    /// It becomes `variable op= amount`.
    pub fn with(&self, op: BinaryOp, amount: &str, is_unused: bool) -> Result<Edit, &'static str> {
        if self.site.code.ty(self.variable).unboxed().is_some() {
            return self.assigning(
                &format!("{} {} {amount}", self.variable_text(), op.symbol()),
                is_unused,
            );
        }
        let text = format!("{} {}= {amount}", self.variable_text(), op.symbol());
        self.replaced(&text, is_unused)
    }

    /// It assigns a value whose text starts by reading the variable.
    pub fn assigning(&self, value: &str, is_unused: bool) -> Result<Edit, &'static str> {
        let (name, ty) = (self.variable_text(), self.site.code.unboxed(self.variable));
        if !self.is_repeatable() || !ty.is_primitive() {
            return Err(NO_TEXT);
        }
        self.replaced(&format!("{name} = ({ty}) ({value})"), is_unused)
    }

    fn replaced(&self, assignment: &str, is_unused: bool) -> Result<Edit, &'static str> {
        let ty = self.site.code.ty(self.variable);
        if !self.is_postfix || is_unused {
            Ok(self.site.replace(assignment, Precedence::Assignment))
        } else if self.is_repeatable() && ty.is_primitive() {
            let old_value = format!("(new {ty}[] {{{}, {assignment}}})[0]", self.variable_text());
            Ok(self.site.replace(&old_value, Precedence::Primary))
        } else {
            Err(NO_TEXT)
        }
    }
}
