//! Tokens as nom's input, and the parsers of single tokens.

use std::cell::{Cell, RefCell};
use std::iter::Enumerate;
use std::slice::Iter;

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Input, Needed, Parser};

use crate::java::ast::{Expr, ExprId, ExprKind, Ident, Node};
use crate::java::lexer::{Token, TokenKind, tokenize};
use crate::java::limits::{MAX_CHAIN, MAX_NESTING};
use crate::java::{Diagnostic, SourceFile, Span};

pub type Parsed<'a, T> = IResult<Tokens<'a>, T, Fault>;

/// What one run of the parser shares.
pub struct Progress<'a> {
    file: &'a SourceFile,
    tokens: Vec<Token>,
    braces_balance: bool,
    /// The furthest token that did not fit, and the last thing that was wanted there.
    furthest: Cell<(usize, Expected)>,
    nesting: Cell<u32>,
    /// The `->` that ends the label being read, and so starts no lambda's body.
    case_arrow: Cell<Option<usize>>,
    /// The height of each expression of the current member, by id.
    heights: RefCell<Vec<u32>>,
}

/// The tokens from `at` up to `end`.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    progress: &'a Progress<'a>,
    at: usize,
    end: usize,
}

#[derive(Debug)]
pub enum Fault {
    /// A token did not fit. `Progress::furthest` says where, and what was expected.
    Mismatch,
    Refused(Box<(Span, String)>),
}

#[derive(Clone, Copy)]
enum Expected {
    Symbol(&'static str),
    Phrase(&'static str),
}

impl<'a> Progress<'a> {
    pub fn new(file: &'a SourceFile, part: Span) -> Progress<'a> {
        let tokens = tokenize(file, part);
        let count = |brace| tokens.iter().filter(|token| token.symbol() == brace).count();
        Progress {
            file,
            braces_balance: count("{") == count("}"),
            tokens,
            furthest: Cell::new((0, Expected::Phrase("Java code"))),
            nesting: Cell::new(0),
            case_arrow: Cell::new(None),
            heights: RefCell::default(),
        }
    }

    pub fn tokens(&self) -> Tokens<'_> {
        Tokens { progress: self, at: 0, end: self.tokens.len() }
    }
}

impl<'a> Tokens<'a> {
    /// The token `ahead` of the next one; `End` from there on.
    pub fn token(self, ahead: usize) -> &'a Token {
        let tokens = &self.progress.tokens;
        &tokens[(self.at + ahead).min(tokens.len() - 1)]
    }

    /// The next token's symbol, or the empty string.
    pub fn symbol(self) -> &'static str {
        self.token(0).symbol()
    }

    pub fn skip(self, count: usize) -> Tokens<'a> {
        Tokens { at: (self.at + count).min(self.end), ..self }
    }

    pub fn is_at_end(self) -> bool {
        self.token(0).kind == TokenKind::End
    }

    pub fn is_at_case_arrow(self) -> bool {
        self.progress.case_arrow.get() == Some(self.at)
    }

    /// The name of the file without its extension.
    pub fn file_stem(self) -> String {
        self.progress.file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// What follows the bracketed group that starts here.
    pub fn after_group(self) -> Option<Tokens<'a>> {
        Some(Tokens { at: self.token(0).partner? as usize + 1, ..self })
    }

    /// The tokens that were consumed to get from here to `rest`.
    pub fn until(self, rest: Tokens<'a>) -> &'a [Token] {
        &self.progress.tokens[self.at..rest.at]
    }

    pub fn span_until(self, rest: Tokens<'a>) -> Span {
        let first = self.token(0).span;
        self.until(rest).last().map_or(Span::at(first.start), |last| first.to(last.span))
    }

    /// Whether every brace of the input has its partner, so that members can be told apart.
    pub fn braces_balance(self) -> bool {
        self.progress.braces_balance
    }

    /// Fails, since `phrase` should have come here.
    pub fn expected<T>(self, phrase: &'static str) -> Parsed<'a, T> {
        self.mismatch(Expected::Phrase(phrase))
    }

    fn mismatch<T>(self, expected: Expected) -> Parsed<'a, T> {
        if self.at >= self.progress.furthest.get().0 {
            self.progress.furthest.set((self.at, expected));
        }
        Err(nom::Err::Error(Fault::Mismatch))
    }

    /// Makes an expression of the tokens from `start` up to here, and gives it the next id.
    pub fn expression(self, start: u32, kind: ExprKind) -> Parsed<'a, Expr> {
        let end = self.progress.tokens[self.at.saturating_sub(1)].span.end;
        let mut heights = self.progress.heights.borrow_mut();
        let expr = Expr { id: ExprId(heights.len() as u32), kind, span: Span { start, end } };
        let mut below = 0;
        Node::Expr(&expr).walk(&mut |node| match node {
            Node::Expr(child) if child.id != expr.id => {
                below = below.max(heights[child.id.index()]);
                false
            }
            _ => true,
        });
        if below >= MAX_CHAIN {
            let message = format!(
                "this expression is longer than the limit of {MAX_CHAIN} chained operations"
            );
            return refuse(expr.span, message);
        }
        heights.push(below + 1);
        Ok((self, expr))
    }

    pub fn expression_count(self) -> u32 {
        self.progress.heights.borrow().len() as u32
    }

    pub fn restart_expression_ids(self) {
        self.progress.heights.borrow_mut().clear();
    }

    /// The message for a failure, after which the search for the furthest mismatch starts anew.
    pub fn diagnose(self, failure: nom::Err<Fault>) -> Diagnostic {
        let Progress { file, furthest, .. } = self.progress;
        let (at, expected) = furthest.replace((0, Expected::Phrase("Java code")));
        if let nom::Err::Failure(Fault::Refused(refusal)) = failure {
            return Diagnostic::new(file, refusal.0, refusal.1);
        }
        let found = Tokens { at, ..self }.token(0);
        let found_text = match found.kind {
            TokenKind::Invalid(message) => return Diagnostic::new(file, found.span, message),
            TokenKind::End => "the end of the text".into(),
            _ => format!(
                "`{}`",
                file.slice(found.span)
                    .chars()
                    .take_while(|c| !c.is_control())
                    .take(40)
                    .collect::<String>()
            ),
        };
        let previous = self.progress.tokens.get(at.wrapping_sub(1)).unwrap_or(found);
        let (span, wanted) = match expected {
            // A forgotten `;` belongs to the line before the token that shows it.
            Expected::Symbol(";") if file.line(previous.span.end) < file.line(found.span.start) => {
                (Span::at(previous.span.end), "`;`".into())
            }
            Expected::Symbol(symbol) => (found.span, format!("`{symbol}`")),
            Expected::Phrase(phrase) => (found.span, phrase.into()),
        };
        Diagnostic::new(file, span, format!("expected {wanted}, found {found_text}"))
    }
}

/// Fails for good, with a message of its own.
pub fn refuse<'a, T>(span: Span, message: impl Into<String>) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Fault::Refused(Box::new((span, message.into())))))
}

/// Runs a parser one level deeper. Every cycle in the grammar passes through here.
pub fn nested<'a, T>(
    input: Tokens<'a>,
    parser: impl FnOnce(Tokens<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, T> {
    let nesting = &input.progress.nesting;
    if nesting.get() >= MAX_NESTING {
        return refuse(
            input.token(0).span,
            format!("this code is nested deeper than the limit of {MAX_NESTING} levels"),
        );
    }
    nesting.set(nesting.get() + 1);
    let result = parser(input);
    nesting.set(nesting.get() - 1);
    result
}

/// Runs a parser on a label of a `switch`. In `case A a when b -> c`, `b -> c` is no lambda.
pub fn before_case_arrow<'a, T>(
    input: Tokens<'a>,
    parser: impl FnOnce(Tokens<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, T> {
    let mut end = input;
    while !matches!(end.symbol(), "->" | ";" | "}" | "case") && !end.is_at_end() {
        end = end.after_group().unwrap_or(end.skip(1));
    }
    let outer = input.progress.case_arrow.replace(Some(end.at));
    let result = parser(input);
    input.progress.case_arrow.set(outer);
    result
}

/// A reserved word or punctuation.
pub fn symbol<'a>(wanted: &'static str) -> impl Fn(Tokens<'a>) -> Parsed<'a, Span> + Copy {
    move |input| match input.symbol() == wanted {
        true => Ok((input.skip(1), input.token(0).span)),
        false => input.mismatch(Expected::Symbol(wanted)),
    }
}

/// A word that is special only in some places.
pub fn word<'a>(wanted: &'static str) -> impl Fn(Tokens<'a>) -> Parsed<'a, ()> {
    move |input| match input.token(0).is_word(wanted) {
        true => Ok((input.skip(1), ())),
        false => input.mismatch(Expected::Symbol(wanted)),
    }
}

pub fn identifier(input: Tokens<'_>) -> Parsed<'_, Ident> {
    let token = input.token(0);
    match token.identifier() {
        Some(name) => Ok((input.skip(1), Ident { name: name.clone(), span: token.span })),
        None => input.expected("a name"),
    }
}

/// A bracketed group whose contents the tree does not keep.
pub fn group<'a>(open: &'static str) -> impl Fn(Tokens<'a>) -> Parsed<'a, ()> {
    move |input| {
        let (_, span) = symbol(open)(input)?;
        input.after_group().map_or_else(
            || refuse(span, format!("this `{open}` is never closed")),
            |rest| Ok((rest, ())),
        )
    }
}

pub fn end(input: Tokens<'_>) -> Parsed<'_, ()> {
    if input.is_at_end() { Ok((input, ())) } else { input.expected("nothing more") }
}

pub fn spanned<'a, T>(
    mut parser: impl Parser<Tokens<'a>, Output = T, Error = Fault>,
) -> impl FnMut(Tokens<'a>) -> Parsed<'a, (T, Span)> {
    move |input| parser.parse(input).map(|(rest, value)| (rest, (value, input.span_until(rest))))
}

impl ParseError<Tokens<'_>> for Fault {
    fn from_error_kind(_: Tokens, _: ErrorKind) -> Fault {
        Fault::Mismatch
    }

    fn append(_: Tokens, _: ErrorKind, other: Fault) -> Fault {
        other
    }
}

impl<'a> Input for Tokens<'a> {
    type Item = &'a Token;
    type Iter = Iter<'a, Token>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.end - self.at
    }

    fn take(&self, count: usize) -> Self {
        Tokens { end: self.skip(count).at, ..*self }
    }

    fn take_from(&self, count: usize) -> Self {
        self.skip(count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.progress.tokens[self.at..self.end].iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.input_len() {
            Ok(count)
        } else {
            Err(Needed::new(count - self.input_len()))
        }
    }
}
