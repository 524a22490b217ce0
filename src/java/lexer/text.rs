//! Character literals, strings and text blocks (JLS 3.10.4 to 3.10.7).

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while_m_n};
use nom::character::complete::{anychar, char, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};

use super::escapes::unicode_escape;
use super::{Lexed, TokenKind, is_line_end};
use crate::java::ast::Literal;

const BLOCK_QUOTES: &str = "\"\"\"";

pub fn quoted(input: &str) -> Lexed<'_, TokenKind> {
    if let Some(inside) = input.strip_prefix(BLOCK_QUOTES) {
        return text_block(inside);
    }
    let (rest, quote) = anychar(input)?;
    let escape = preceded(char('\\'), satisfy(|c| !is_line_end(c)));
    let plain = satisfy(|c| c != quote && c != '\\' && !is_line_end(c));
    let (rest, raw) = recognize(many0_count(alt((plain, escape)))).parse(rest)?;
    let Some(rest) = rest.strip_prefix(quote) else {
        let (rest, _) = take_till(is_line_end).parse(rest)?;
        return Ok((rest, TokenKind::Invalid("this literal is not closed on its line")));
    };
    let kind = match (quote, unescape(raw).as_deref()) {
        (_, None) => UNKNOWN_ESCAPE,
        ('"', Some(units)) => TokenKind::Literal(Literal::String(units.into())),
        (_, Some(&[unit])) => TokenKind::Literal(Literal::Char(unit)),
        _ => TokenKind::Invalid("a character literal holds exactly one character"),
    };
    Ok((rest, kind))
}

const UNKNOWN_ESCAPE: TokenKind = TokenKind::Invalid("this literal has an unknown escape sequence");

fn text_block(input: &str) -> Lexed<'_, TokenKind> {
    let piece = delimited(not(tag(BLOCK_QUOTES)), opt(char('\\')), anychar);
    let (rest, raw) = recognize(many0_count(piece)).parse(input)?;
    let Some(rest) = rest.strip_prefix(BLOCK_QUOTES) else {
        return Ok(("", TokenKind::Invalid("this text block is never closed")));
    };
    let raw = raw.replace("\r\n", "\n").replace('\r', "\n");
    let kind = match raw.trim_start_matches([' ', '\t', '\u{c}']).strip_prefix('\n') {
        None => TokenKind::Invalid("a text block starts on the line after its quotes"),
        Some(content) => unescape(&strip_indent(content))
            .map_or(UNKNOWN_ESCAPE, |units| TokenKind::Literal(Literal::String(units.into()))),
    };
    Ok((rest, kind))
}

/// As `String.stripIndent`: the last line counts even if it is blank.
fn strip_indent(content: &str) -> String {
    let lines: Vec<&str> = content.split('\n').collect();
    let counted = lines.iter().filter(|line| !line.chars().all(is_java_space)).chain(lines.last());
    let indent = counted.map(|line| line.chars().take_while(|&c| is_java_space(c)).count()).min();
    let stripped = |line: &&str| -> String {
        line.trim_end_matches(is_java_space).chars().skip(indent.unwrap_or(0)).collect()
    };
    lines.iter().map(stripped).collect::<Vec<_>>().join("\n")
}

/// As `Character.isWhitespace`.
fn is_java_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
        || matches!(c, '\u{1c}'..='\u{1f}')
}

fn unescape(mut raw: &str) -> Option<Vec<u16>> {
    let mut units = Vec::with_capacity(raw.len());
    while let Some(backslash) = raw.find('\\') {
        let (plain, from) = raw.split_at(backslash);
        units.extend(plain.encode_utf16());
        raw = match from.strip_prefix("\\\n") {
            Some(next_line) => next_line,
            None => {
                let (rest, unit) = escape(from).ok()?;
                units.push(unit);
                rest
            }
        };
    }
    units.extend(raw.encode_utf16());
    Some(units)
}

fn escape(input: &str) -> Lexed<'_, u16> {
    let digits = |least, most| take_while_m_n(least, most, |c: char| c.is_digit(8));
    let octal = alt((recognize((satisfy(|c| c.is_digit(4)), digits(0, 2))), digits(1, 2)))
        .map_res(|digits| u16::from_str_radix(digits, 8));
    let named = anychar.map_opt(|name| match name {
        'b' => Some(8),
        't' => Some(9),
        'n' => Some(10),
        'f' => Some(12),
        'r' => Some(13),
        's' => Some(32),
        '"' | '\'' | '\\' => Some(name as u16),
        _ => None,
    });
    alt((unicode_escape, preceded(char('\\'), alt((octal, named))))).parse(input)
}
