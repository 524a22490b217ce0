//! Tokens to a syntax tree, with nom.
//!
//! It takes linear time. A choice is made by the next token, by the token after a bracketed
//! group, or by trying a type, which holds no code; so no expression or statement is read twice.

mod declaration;
mod expression;
mod input;
mod pattern;
mod primary;
mod recovery;
mod statement;
#[cfg(test)]
mod tests;
mod types;

use nom::Parser;
use nom::multi::many_till;
use nom::sequence::terminated;

use super::ast::{Class, ClassKind, Expr, Fragment, Member, MemberKind, Node, Unit};
use super::{Diagnostic, SourceFile, Span};
use input::{Parsed, Progress, Tokens, end};

/// Parses a file. A member with a syntax error is kept as [`MemberKind::Skipped`], unless that
/// leaves no method with a body: then its error is the file's.
pub fn parse(file: &SourceFile) -> Result<Unit, Diagnostic> {
    let (unit, _) = run(file, file.span(), declaration::unit)?;
    let mut has_code = false;
    for member in unit.classes.iter().flat_map(|class| &class.members) {
        Node::Member(member).walk(&mut |node| {
            let Node::Member(member) = node else { return false };
            has_code |= matches!(&member.kind, MemberKind::Method(method) if method.body.is_some());
            !has_code
        });
    }
    match unit.skipped().first() {
        Some(skipped) if !has_code => Err(skipped.diagnostic.clone()),
        _ => Ok(unit),
    }
}

/// Parses the one member of `class` that fills `span`, reading nothing else of the file.
pub fn parse_member(file: &SourceFile, span: Span, class: &Class) -> Result<Member, Diagnostic> {
    let is_constant = class.kind == ClassKind::Enum
        && (class.members.iter())
            .take_while(|member| matches!(member.kind, MemberKind::EnumConstant(_)))
            .any(|member| member.span.start == span.start);
    let placement = declaration::Placement::Named;
    let (member, _) = run(file, span, |input| match is_constant {
        true => declaration::enum_constant(input, placement),
        false => declaration::member(input, Some(&class.name), placement),
    })?;
    Ok(member)
}

/// Parses a text that is one expression. Every id in it is below the number returned.
pub fn parse_expression(file: &SourceFile) -> Result<(Expr, u32), Diagnostic> {
    run(file, file.span(), expression::expression)
}

/// Parses a bare list of statements.
pub fn parse_statements(file: &SourceFile) -> Result<Fragment, Diagnostic> {
    let ((statements, ()), expression_count) =
        run(file, file.span(), |input| many_till(statement::block_statement, end).parse(input))?;
    Ok(Fragment { statements, expression_count })
}

/// Whether a file holds code but declares no package, import, module, class or `main` at its top level.
pub fn is_fragment(file: &SourceFile) -> bool {
    let progress = Progress::new(file, file.span());
    let mut rest = progress.tokens();
    while !rest.is_at_end() {
        if matches!(rest.symbol(), "package" | "import")
            || declaration::starts_class(rest)
            || declaration::starts_module(rest)
            || declaration::starts_main(rest)
        {
            return false;
        }
        rest = rest.after_group().unwrap_or(rest.skip(1));
    }
    !progress.tokens().is_at_end()
}

/// Runs a parser on all of `span`, and counts the expressions that it made.
fn run<T>(
    file: &SourceFile,
    span: Span,
    parser: impl for<'a> FnMut(Tokens<'a>) -> Parsed<'a, T>,
) -> Result<(T, u32), Diagnostic> {
    let progress = Progress::new(file, span);
    let input = progress.tokens();
    match terminated(parser, end).parse(input) {
        Ok((rest, tree)) => Ok((tree, rest.expression_count())),
        Err(failure) => Err(input.diagnose(failure)),
    }
}
