//! The instructions that a piece of source may compile to, in their order and with their lines.
//!
//! The list may have too many, which only leaves more entries in doubt. It must not lack one that
//! could be taken for another on its line.

use super::operation::Operation;
use crate::java::Span;
use crate::java::ast::*;
use crate::mutate::site::{Code, Site};

/// The two compilers order a loop's code, and direct some jumps, differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compiler {
    Javac,
    Eclipse,
}

impl Compiler {
    pub const ALL: [Compiler; 2] = [Compiler::Javac, Compiler::Eclipse];
}

/// An instruction, as one node of the source predicts it.
pub struct Prediction {
    pub operation: Operation,
    pub role: Role,
    pub why_absent: Option<WhyAbsent>,
    /// Where in the source it is emitted; after the whole node if absent.
    pub moment: Option<Moment>,
}

/// What part of its node an instruction is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// What the node is written for: its operator, its call, its value.
    Own,
    /// The read of the variable of `a += b` or `a++`.
    OldValue,
    /// The 1 of `a++`, or the -1 of `~a`.
    ImpliedOperand,
    /// The 1 or the 0 that makes a value of a condition.
    Outcome(bool),
    Boxing,
    Unboxing,
    /// The call of this number in the `StringBuilder` chain of a concatenation.
    Concatenation(usize),
    /// The `String.valueOf` of this operand of a concatenation.
    Stringifying(Span),
    /// No source text stands for it; this is the reason to give.
    Generated(&'static str),
}

/// Why an instruction may well be absent, from the class or from the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyAbsent {
    /// All but old versions of PIT leave it alone.
    Filtered,
    /// Since Java 9 there is no such chain.
    Concatenation,
    /// It fills an array, which a call may or may not need for its arguments.
    ArrayPart,
    /// Only Eclipse's compiler emits it.
    Eclipse,
    /// It depends on a type that is not known.
    UnknownType,
}

#[derive(Clone, Copy, Debug)]
pub enum Moment {
    Before(Span),
    After(Span),
    /// There may be any number of it, on the line of this offset.
    Anywhere(u32),
}

pub struct Instruction<'a> {
    pub prediction: Prediction,
    code: Code<'a>,
    node: Node<'a>,
    ancestors: Vec<Node<'a>>,
    /// The first and the last line that it may carry.
    lines: (u32, u32),
    /// Eclipse's compiler gives the test of a `do` loop the line of the `do`.
    other_line: Option<u32>,
    /// The lambda that it is in.
    pub lambda: Option<Span>,
    /// It is in a `finally` block, of which the compiler makes several copies.
    pub is_copied: bool,
    /// It is in a field's value or an initialiser block, which the compiler moves.
    pub is_initializer: bool,
}

/// The instructions of one family that a node may compile to.
pub type Predictor = fn(Site) -> Vec<Prediction>;

impl Prediction {
    pub fn new(operation: Operation, role: Role) -> Prediction {
        Prediction { operation, role, why_absent: None, moment: None }
    }

    pub fn own(operation: Operation) -> Prediction {
        Prediction::new(operation, Role::Own)
    }

    pub fn at(self, moment: Moment) -> Prediction {
        Prediction { moment: Some(moment), ..self }
    }

    pub fn maybe_absent(self, why_absent: Option<WhyAbsent>) -> Prediction {
        Prediction { why_absent, ..self }
    }
}

impl<'a> Instruction<'a> {
    pub fn all_at(site: Site<'a, '_>, predictors: &[Predictor]) -> Vec<Instruction<'a>> {
        if is_folded(site) || is_dead(site) {
            return Vec::new();
        }
        let span = site.node.span();
        let is_copied = within_method(site).any(|node| {
            matches!(node, Node::Stmt(Stmt { kind: StmtKind::Try(Try { finally: Some(block), .. }), .. }) if block.span.contains(span))
        });
        let (lambda, is_initializer) = match site.ancestors.iter().rfind(|it| starts_method(it)) {
            Some(Node::Expr(lambda)) => (Some(lambda.span), false),
            Some(Node::Member(Member { kind: MemberKind::Method(_), .. })) => (None, false),
            _ => (None, true),
        };
        let other_line = match site.ancestors.iter().rfind(|node| !matches!(node, Node::Expr(_))) {
            Some(Node::Stmt(Stmt { kind: StmtKind::Do { .. }, span })) => {
                Some(site.code.source.line(span.start))
            }
            _ => None,
        };
        let instruction = |prediction: Prediction| {
            let lines = match prediction.moment {
                Some(Moment::Anywhere(offset)) => Span::at(offset),
                _ => lines(site),
            };
            Instruction {
                prediction,
                code: site.code,
                node: site.node,
                ancestors: site.ancestors.to_vec(),
                lines: (site.code.source.line(lines.start), site.code.source.line(lines.end)),
                other_line,
                lambda,
                is_copied,
                is_initializer,
            }
        };
        predictors.iter().flat_map(|predict| predict(site)).map(instruction).collect()
    }

    pub fn site(&self) -> Site<'a, '_> {
        Site { code: self.code, node: self.node, ancestors: &self.ancestors }
    }

    pub fn may_be(&self, operation: &Operation, line: u32) -> bool {
        ((self.lines.0..=self.lines.1).contains(&line) || self.other_line == Some(line))
            && self.prediction.operation.agrees_with(operation)
    }

    /// Whether there is one of it, at a known place among the others.
    pub fn is_ordered(&self) -> bool {
        !self.is_copied && !matches!(self.prediction.moment, Some(Moment::Anywhere(_)))
    }

    /// A key under which a stable sort gives the compiler's order. A `for` update follows the body,
    /// and so, for Eclipse's compiler, does a loop's test.
    pub fn position(&self, compiler: Compiler) -> impl Ord + use<> {
        let span = self.node.span();
        let own = match self.prediction.moment.unwrap_or(Moment::After(span)) {
            Moment::After(span) => (span.end, 0),
            Moment::Before(span) => (span.start, 1 + self.ancestors.len()),
            Moment::Anywhere(offset) => (offset, 0),
        };
        let after_body = self.ancestors.iter().find_map(|node| {
            let Node::Stmt(Stmt { kind, span: whole }) = node else { return None };
            match kind {
                StmtKind::For { update, .. } if update.iter().any(|it| it.span.contains(span)) => {
                    Some((whole.end, 1))
                }
                _ => loop_parts(kind)
                    .filter(|(test, _)| compiler == Compiler::Eclipse && test.contains(span))
                    .map(|_| (whole.end, 2)),
            }
            .map(|(end, part)| (end, 0, usize::MAX - whole.start as usize, part))
        });
        (after_body.unwrap_or((own.0, own.1, 0, 0)), own)
    }
}

/// The test and the body of a loop that tests first.
pub fn loop_parts(statement: &StmtKind) -> Option<(Span, &Stmt)> {
    match statement {
        StmtKind::While { condition, body }
        | StmtKind::For { condition: Some(condition), body, .. } => Some((condition.span, body)),
        _ => None,
    }
}

fn starts_method(node: &Node) -> bool {
    matches!(node, Node::Member(_) | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }))
}

/// The nodes around a site, innermost first, up to its method or lambda.
pub fn within_method<'a, 'p>(site: Site<'a, 'p>) -> impl Iterator<Item = Node<'a>> + 'p
where
    'a: 'p,
{
    site.ancestors.iter().rev().copied().take_while(|node| !starts_method(node))
}

/// An instruction carries the line of its statement or of any part of its expression.
fn lines(site: Site) -> Span {
    let mut around = site.enclosing().map(|(outer, _)| outer);
    if let Some(lambda) = around.find(|outer| matches!(outer.kind, ExprKind::Lambda { .. })) {
        return lambda.span;
    }
    let whole = site.enclosing().last().map_or(site.node.span(), |(outer, _)| outer.span);
    match (site.node, site.ancestors.iter().rfind(|node| !matches!(node, Node::Expr(_)))) {
        (Node::Expr(_), Some(Node::Stmt(Stmt { kind, span }))) => match kind {
            StmtKind::Do { body, .. } => Span { start: body.span.end, ..*span },
            // The `return` itself may carry the line of the `;`.
            StmtKind::Return(_) => *span,
            _ => span.to(whole),
        },
        (Node::Expr(_), Some(member)) => member.span().to(whole),
        _ => whole,
    }
}

/// Whether it is a case label, or a part of a constant that the compiler replaces by its value.
fn is_folded(site: Site) -> bool {
    let is_label = |node: &Node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Switch(switch), .. })
        | Node::Expr(Expr { kind: ExprKind::Switch(switch), .. }) => {
            let mut labels = switch.cases.iter().flat_map(|case| &case.labels);
            labels.any(|label| label.span.contains(site.node.span()))
        }
        _ => false,
    };
    site.enclosing().any(|(outer, _)| site.code.is_constant(outer))
        || site.ancestors.iter().rev().take(2).any(is_label)
}

/// Whether a constant condition keeps it from running, so that the compiler leaves it out.
fn is_dead(site: Site) -> bool {
    let (span, truth) = (site.node.span(), |condition| site.code.truth(condition));
    let is_untaken = |condition: &Expr, then: Span| {
        !condition.span.contains(span) && site.code.truth(condition) == Some(!then.contains(span))
    };
    site.ancestors.iter().any(|node| match node {
        Node::Stmt(Stmt { kind: StmtKind::If { condition, then, .. }, .. }) => {
            is_untaken(condition, then.span)
        }
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Conditional { condition, then, .. } => is_untaken(condition, then.span),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right, .. } => {
                right.span.contains(span) && truth(left) == Some(*op == BinaryOp::Or)
            }
            _ => false,
        },
        _ => false,
    })
}
