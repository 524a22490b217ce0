//! Text to tokens. It never fails: what is not Java becomes an invalid token, so that the parser
//! can skip only the member around it.

mod brackets;
mod escapes;
mod number;
mod text;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::satisfy;
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::ast::{Literal, Name};
use super::{SourceFile, Span};
use escapes::Translated;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// For an opening bracket, or a `<` that could open type arguments: the index of the token
    /// that closes it.
    pub partner: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    Identifier(Name),
    /// A reserved word or punctuation. `>>`, `>>>` and their assignments come in pieces.
    Symbol(&'static str),
    Literal(Literal),
    /// `2147483648` or its `long` counterpart, which may only follow a unary minus.
    Magnitude(Literal),
    Invalid(&'static str),
    End,
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// The tokens of a part of a file, and then one `End`.
pub fn tokenize(file: &SourceFile, part: Span) -> Vec<Token> {
    let translated = Translated::new(file.slice(part));
    let text = translated.text();
    let offset = |rest: &str| part.start + translated.original(text.len() - rest.len()) as u32;
    let mut tokens = Vec::new();
    let mut rest = text;
    loop {
        let start = trivia(rest).map_or(rest, |(after, _)| after);
        let Some((after, kind)) = token(start) else { break };
        tokens.push(Token {
            kind,
            span: Span { start: offset(start), end: offset(after) },
            partner: None,
        });
        rest = after;
    }
    tokens.push(Token { kind: TokenKind::End, span: Span::at(offset(rest)), partner: None });
    brackets::pair(&mut tokens);
    tokens
}

/// The span of each token in a part of a file.
pub fn tokens(file: &SourceFile, part: Span) -> Vec<Span> {
    let tokens = tokenize(file, part).into_iter();
    tokens.filter(|token| token.kind != TokenKind::End).map(|token| token.span).collect()
}

/// Code apart from its layout, its comments, how its literals are written, and a last `;`.
#[derive(PartialEq)]
pub struct Spelling(Vec<TokenKind>);

impl Spelling {
    pub fn of(file: &SourceFile, part: Span) -> Spelling {
        let mut kinds: Vec<_> = tokenize(file, part).into_iter().map(|token| token.kind).collect();
        while kinds.pop_if(|kind| matches!(kind, TokenKind::End | TokenKind::Symbol(";"))).is_some()
        {
        }
        Spelling(kinds)
    }
}

impl Token {
    /// The reserved word or punctuation; empty for any other token.
    pub fn symbol(&self) -> &'static str {
        match self.kind {
            TokenKind::Symbol(symbol) => symbol,
            _ => "",
        }
    }

    pub fn identifier(&self) -> Option<&Name> {
        match &self.kind {
            TokenKind::Identifier(name) => Some(name),
            _ => None,
        }
    }

    /// Whether it is a word such as `record`, which is special only in some places.
    pub fn is_word(&self, word: &str) -> bool {
        self.identifier().is_some_and(|name| **name == *word)
    }

    pub fn is_primitive(&self) -> bool {
        matches!(
            self.symbol(),
            "boolean" | "byte" | "short" | "char" | "int" | "long" | "float" | "double"
        )
    }
}

fn trivia(input: &str) -> Lexed<'_, usize> {
    let space = take_while1(|c| matches!(c, ' ' | '\t' | '\n' | '\r' | '\u{c}' | '\u{1a}'));
    let line_comment = recognize((tag("//"), take_till(is_line_end)));
    let block_comment = recognize((tag("/*"), take_until("*/"), tag("*/")));
    many0_count(alt((space, line_comment, block_comment))).parse(input)
}

fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

/// The next token and the text after it; `None` at the end.
fn token(input: &str) -> Option<(&str, TokenKind)> {
    let mut characters = input.chars();
    let first = characters.next()?;
    let lexed = match (first, characters.next()) {
        ('/', Some('*')) => Ok(("", TokenKind::Invalid("this comment is never closed"))),
        ('"' | '\'', _) => text::quoted(input),
        ('0'..='9', _) | ('.', Some('0'..='9')) => number::number(input),
        _ => alt((word, punctuation)).parse(input),
    };
    let stray = TokenKind::Invalid("this character cannot appear in Java code");
    Some(lexed.unwrap_or((&input[first.len_utf8()..], stray)))
}

const RESERVED: [&str; 50] = [
    "abstract",
    "assert",
    "boolean",
    "break",
    "byte",
    "case",
    "catch",
    "char",
    "class",
    "const",
    "continue",
    "default",
    "do",
    "double",
    "else",
    "enum",
    "extends",
    "final",
    "finally",
    "float",
    "for",
    "goto",
    "if",
    "implements",
    "import",
    "instanceof",
    "int",
    "interface",
    "long",
    "native",
    "new",
    "package",
    "private",
    "protected",
    "public",
    "return",
    "short",
    "static",
    "strictfp",
    "super",
    "switch",
    "synchronized",
    "this",
    "throw",
    "throws",
    "transient",
    "try",
    "void",
    "volatile",
    "while",
];

fn word(input: &str) -> Lexed<'_, TokenKind> {
    let (rest, word) =
        recognize((satisfy(starts_word), take_while(continues_word))).parse(input)?;
    let kind = match (word, RESERVED.binary_search(&word)) {
        (_, Ok(index)) => TokenKind::Symbol(RESERVED[index]),
        ("true", _) => TokenKind::Literal(Literal::Boolean(true)),
        ("false", _) => TokenKind::Literal(Literal::Boolean(false)),
        ("null", _) => TokenKind::Literal(Literal::Null),
        _ if word.is_ascii() => TokenKind::Identifier(word.into()),
        _ => TokenKind::Identifier(word.replace(is_ignorable, "").into()),
    };
    Ok((rest, kind))
}

fn starts_word(c: char) -> bool {
    matches!(c, 'a'..='z' | 'A'..='Z' | '_' | '$' | '¢'..='¥' | '\u{20a0}'..='\u{20c0}' | '‿' | '⁀')
        || !c.is_ascii() && unicode_ident::is_xid_start(c)
}

pub fn continues_word(c: char) -> bool {
    starts_word(c) || unicode_ident::is_xid_continue(c) || is_ignorable(c)
}

/// Invisible characters, which Java allows in a name and leaves out of it.
fn is_ignorable(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2064}' | '\u{feff}')
}

/// Each comes before its own prefixes.
const PUNCTUATION: [&str; 46] = [
    "(", ")", ";", ",", "...", ".", "{", "}", "==", "=", "[", "]", "<<=", "<<", "<=", "<", ">=",
    ">", "++", "+=", "+", "--", "-=", "->", "-", "!=", "!", "&&", "&=", "&", "||", "|=", "|", "*=",
    "*", "/=", "/", "%=", "%", "^=", "^", "::", ":", "?", "@", "~",
];

fn punctuation(input: &str) -> Lexed<'_, TokenKind> {
    (PUNCTUATION.iter())
        .find_map(|symbol| Some((input.strip_prefix(symbol)?, TokenKind::Symbol(symbol))))
        .ok_or(nom::Err::Error(()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only(text: &str) -> TokenKind {
        let file = SourceFile::new("A.java", text);
        let tokens = tokenize(&file, file.span());
        assert_eq!(tokens.len(), 2, "{text}: {tokens:?}");
        tokens[0].kind.clone()
    }

    fn string(text: &str) -> Literal {
        Literal::String(text.encode_utf16().collect())
    }

    #[test]
    fn literals_have_their_java_values() {
        let cases = [
            ("0", Literal::Int(0)),
            ("0_17", Literal::Int(15)),
            ("0b1010", Literal::Int(10)),
            ("0xFFFF_FFFF", Literal::Int(-1)),
            ("0x8000000000000000L", Literal::Long(i64::MIN)),
            ("0x1e", Literal::Int(30)),
            ("09.5", Literal::Double(9.5)),
            ("1.", Literal::Double(1.0)),
            (".5e-1f", Literal::Float(0.05)),
            ("1d", Literal::Double(1.0)),
            ("0x1.fffffffffffffP+1023", Literal::Double(f64::MAX)),
            ("0x0.0000000000001P-1022", Literal::Double(f64::from_bits(1))),
            ("0x1.000001p0f", Literal::Float(1.0)),
            ("0x1.000001000000000000000000000001p0f", Literal::Float(1.0 + f32::EPSILON)),
            ("0x.8p1", Literal::Double(1.0)),
            (r"'\''", Literal::Char(39)),
            (r"'\377'", Literal::Char(255)),
            (r"'\uD800'", Literal::Char(0xD800)),
            (r#""\400\s\\u0041\uuu0041\u005cn""#, string(" 0 \\u0041A\n")),
            (r#""\uD83D\uDE00""#, string("😀")),
            (
                "\"\"\" \r\n    a \r\n\r\n     \"b\\\n    c\\s\n   \"\"\"",
                string(" a\n\n  \"b c \n"),
            ),
        ];
        for (text, value) in cases {
            assert_eq!(only(text), TokenKind::Literal(value), "{text}");
        }
    }

    #[test]
    fn malformed_literals_are_invalid() {
        let numbers =
            ["2147483649", "0x1FFFFFFFF", "08", "1_", "0x", "1e", "1e999", "1e-999", "12ab"];
        for text in numbers.into_iter().chain([
            "''",
            "'ab'",
            "\"a",
            r#""\q""#,
            "\"\"\"a\"\"\"",
            "/* a",
            "#",
        ]) {
            assert!(matches!(only(text), TokenKind::Invalid(_)), "{text}");
        }
    }

    #[test]
    fn unicode_escapes_apply_everywhere_and_keep_spans_right() {
        let file = SourceFile::new("A.java", r"// c\u000a \u0069f x\u0031 \u002b é");
        let tokens = tokenize(&file, file.span());
        let spelled: Vec<_> = tokens.iter().map(|token| file.slice(token.span)).collect();
        assert_eq!(spelled, [r"\u0069f", r"x\u0031", r"\u002b", "é", ""]);
        assert!(tokens[0].symbol() == "if" && tokens[1].is_word("x1") && tokens[2].symbol() == "+");
    }
}
