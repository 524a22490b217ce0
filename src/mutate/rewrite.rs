//! Builds edits that keep the tree's shape, the borders of tokens and every line's number.

use super::site::Site;
use crate::java::ast::*;
use crate::java::{Edit, SourceFile, Span, continues_word, tokens};

impl Site<'_, '_> {
    /// Replaces the site by text that binds as tightly as `precedence`, in parentheses if the
    /// surroundings bind more tightly.
    pub fn replace(self, text: &str, precedence: Precedence) -> Edit {
        let span = self.node.span();
        let needs_parentheses = match self.parent() {
            // `(Integer) -x` would be a subtraction.
            Some(Node::Expr(Expr { kind: ExprKind::Cast { ty, .. }, .. }))
                if !matches!(ty.kind, TypeKind::Primitive(_))
                    && text.trim_start().starts_with(['+', '-']) =>
            {
                true
            }
            Some(Node::Expr(parent)) => !fits(parent, span, precedence),
            _ => false,
        };
        edit(self.code.source, span, &parenthesized(text, needs_parentheses))
    }

    /// Replaces the site by one of its own operands.
    pub fn keep_only(self, operand: &Expr) -> Edit {
        let dropped =
            self.code.text(Span { start: self.node.span().start, end: operand.span.start });
        self.replace(&(line_ends(dropped) + self.code.text(operand.span)), operand.precedence())
    }

    /// Puts a prefix operator before the site's expression.
    pub fn prefix(self, operator: &str, expr: &Expr) -> Edit {
        let operand =
            parenthesized(self.code.text(expr.span), expr.precedence() < Precedence::Prefix);
        self.replace(&joined(operator, &operand), Precedence::Prefix)
    }

    /// Replaces the site's `++` or `--` by another form, or gives a variable one.
    pub fn step(self, op: StepOp, variable: &Expr) -> Edit {
        match op.is_prefix() {
            true => self.prefix(op.symbol(), variable),
            false => self.replace(
                &[self.code.text(variable.span), op.symbol()].concat(),
                Precedence::Postfix,
            ),
        }
    }

    /// Gives the site's binary expression, or its assignment, another operator.
    pub fn with_operator(self, op: Option<BinaryOp>) -> Option<Edit> {
        let Node::Expr(expr) = self.node else { return None };
        let (text, precedence) = match &expr.kind {
            ExprKind::Binary { .. } => {
                (binary_text(self.code.source, expr, op?)?, op?.precedence())
            }
            ExprKind::Assign { op_span, .. } => {
                let symbol = [op.map_or("", BinaryOp::symbol), "="].concat();
                (spliced(self.code.source, expr.span, *op_span, &symbol), Precedence::Assignment)
            }
            _ => return None,
        };
        Some(self.replace(&text, precedence))
    }

    /// Deletes the site's statement, or an expression that stands as a statement.
    pub fn delete(self) -> Option<Edit> {
        let (source, span) = (self.code.source, self.node.span());
        let (Node::Stmt(statement), parent) = (self.node, self.parent()?) else {
            let (&outer, ancestors) = self.ancestors.split_last()?;
            return match outer {
                Node::Stmt(Stmt { kind: StmtKind::Expr(_), .. }) => {
                    Site { node: outer, ancestors, ..self }.delete()
                }
                Node::Stmt(Stmt { kind: StmtKind::For { update, .. }, .. }) => {
                    delete_item(source, span, update.iter().map(|expr| expr.span))
                }
                _ => None,
            };
        };
        let in_arrow = |switch: &Switch| switch.cases.iter().any(|case| case.is_arrow);
        let needs_statement = match parent {
            Node::Stmt(outer) => match &outer.kind {
                StmtKind::For { init, body, .. } if body.span != span => {
                    return delete_item(source, span, init.iter().map(|item| item.span));
                }
                StmtKind::Try(parts) if statement.span.end <= parts.body.span.start => return None,
                StmtKind::Block(_) | StmtKind::Try(_) | StmtKind::Synchronized { .. } => false,
                StmtKind::Switch(switch) => in_arrow(switch),
                _ => true,
            },
            Node::Expr(Expr { kind: ExprKind::Switch(switch), .. }) => in_arrow(switch),
            Node::Expr(_) | Node::Member(_) => false,
        };
        Some(edit(source, span, if needs_statement { "{}" } else { "" }))
    }
}

/// Deletes one of a list's items together with a comma.
fn delete_item(source: &SourceFile, item: Span, items: impl Iterator<Item = Span>) -> Option<Edit> {
    let items: Vec<Span> = items.collect();
    let index = items.iter().position(|&span| span == item)?;
    let span = match (items[..index].last(), items.get(index + 1)) {
        (_, Some(next)) => Span { end: next.start, ..item },
        (Some(previous), None) => Span { start: previous.end, ..item },
        (None, None) => item,
    };
    Some(edit(source, span, ""))
}

/// Replaces a span by text, adding the line ends that would be lost, and a space wherever two
/// tokens would become one.
pub fn edit(source: &SourceFile, span: Span, text: &str) -> Edit {
    let before = source.slice(Span { start: 0, end: span.start });
    let after = source.slice(Span { start: span.end, end: source.span().end });
    let lost = line_ends(source.slice(span));
    let mut replacement = [text, lost.get(line_ends(text).len()..).unwrap_or("")].concat();
    if fuses(before, if replacement.is_empty() { after } else { &replacement }) {
        replacement.insert(0, ' ');
    }
    if fuses(&replacement, after) {
        replacement.push(' ');
    }
    Edit { span, replacement }
}

/// The text of a binary expression with another operator, and with the same operands.
pub fn binary_text(source: &SourceFile, expr: &Expr, op: BinaryOp) -> Option<String> {
    let ExprKind::Binary { op_span, left, right, .. } = &expr.kind else { return None };
    let between = Span { start: left.span.end, end: right.span.start };
    let left = parenthesized(source.slice(left.span), left.precedence() < op.precedence());
    let right = parenthesized(source.slice(right.span), right.precedence() <= op.precedence());
    Some(joined(&joined(&left, &spliced(source, between, *op_span, op.symbol())), &right))
}

/// The text of `outer` with its `part` replaced.
fn spliced(source: &SourceFile, outer: Span, part: Span, text: &str) -> String {
    let before = source.slice(Span { end: part.start, ..outer });
    joined(&joined(before, text), source.slice(Span { start: part.end, ..outer }))
}

/// Whether an expression of some precedence can stand as a `part` of `parent` without parentheses.
fn fits(parent: &Expr, part: Span, precedence: Precedence) -> bool {
    let is_first = part.start == parent.span.start;
    match &parent.kind {
        ExprKind::Binary { op, .. } if is_first => precedence >= op.precedence(),
        ExprKind::Binary { op, .. } => precedence > op.precedence(),
        ExprKind::Conditional { .. } if is_first => precedence > Precedence::Conditional,
        ExprKind::Conditional { .. } => precedence >= Precedence::Conditional,
        ExprKind::Unary { .. } | ExprKind::Cast { .. } | ExprKind::InstanceOf { .. } => {
            precedence >= parent.precedence()
        }
        ExprKind::Step { .. } => precedence == Precedence::Primary,
        _ => !is_first || precedence == Precedence::Primary,
    }
}

pub fn parenthesized(text: &str, needed: bool) -> String {
    if needed { format!("({text})") } else { text.into() }
}

fn joined(left: &str, right: &str) -> String {
    [left, if fuses(left, right) { " " } else { "" }, right].concat()
}

/// Whether the last token of `left` and the first of `right` would be read differently together.
fn fuses(left: &str, right: &str) -> bool {
    let (Some(last), Some(first)) = (left.chars().next_back(), right.chars().next()) else {
        return false;
    };
    let in_word = |c| continues_word(c) || c == '\\';
    in_word(last) && in_word(first)
        || matches!((last, first), ('+', '+') | ('-', '-' | '>') | ('/', '/' | '*') | ('\r', '\n'))
}

fn line_ends(text: &str) -> String {
    text.matches(['\r', '\n']).collect()
}

/// An edit's new text, as [`one_line`] shows code.
pub fn replacement_line(edit: &Edit) -> String {
    let text = SourceFile::new("", edit.replacement.as_str());
    one_line(&text, text.span())
}

/// Code without its comments, and with one space for each gap between tokens.
pub fn one_line(source: &SourceFile, span: Span) -> String {
    let mut line = String::new();
    let mut end = None;
    for token in tokens(source, span) {
        if end.replace(token.end).is_some_and(|end| end < token.start) {
            line.push(' ');
        }
        // Only a text block has line ends of its own.
        line.extend(
            source.slice(token).chars().map(|c| if matches!(c, '\r' | '\n') { ' ' } else { c }),
        );
    }
    line
}
