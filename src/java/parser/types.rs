//! Types, type parameters, annotations and modifiers.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, value};
use nom::multi::{many0, many0_count, separated_list0, separated_list1};
use nom::sequence::{delimited, preceded};

use super::input::{Parsed, Tokens, group, identifier, nested, refuse, spanned, symbol, word};
use crate::java::ast::*;

/// The JVM's own limit.
const MAX_DIMENSIONS: usize = 255;

/// Any type, also `void`.
pub fn ty(input: Tokens<'_>) -> Parsed<'_, TypeRef> {
    let (rest, element) = element_type(input)?;
    let (rest, whole) = dimensions(rest, element)?;
    Ok((rest, TypeRef { span: input.span_until(rest), ..whole }))
}

/// The type of a local variable or of a parameter, where `var` is special.
pub fn variable_type(input: Tokens<'_>) -> Parsed<'_, TypeRef> {
    if input.token(0).is_word("var") && input.token(1).identifier().is_some() {
        return Ok((
            input.skip(1),
            TypeRef { kind: TypeKind::Inferred, span: input.token(0).span },
        ));
    }
    ty(input)
}

/// A type without its brackets.
pub fn element_type(input: Tokens<'_>) -> Parsed<'_, TypeRef> {
    let (start, _) = annotations(input)?;
    let primitive = |primitive| (start.skip(1), TypeKind::Primitive(primitive));
    let (rest, kind) = match start.symbol() {
        "boolean" => primitive(Primitive::Boolean),
        "byte" => primitive(Primitive::Byte),
        "short" => primitive(Primitive::Short),
        "char" => primitive(Primitive::Char),
        "int" => primitive(Primitive::Int),
        "long" => primitive(Primitive::Long),
        "float" => primitive(Primitive::Float),
        "double" => primitive(Primitive::Double),
        "void" => (start.skip(1), TypeKind::Void),
        _ if start.token(0).identifier().is_none() => return start.expected("a type"),
        _ => separated_list1((symbol("."), annotations), segment)
            .map(TypeKind::Named)
            .parse(start)?,
    };
    Ok((rest, TypeRef { kind, span: start.span_until(rest) }))
}

fn segment(input: Tokens<'_>) -> Parsed<'_, Segment> {
    (identifier, opt(type_arguments))
        .map(|(name, arguments)| Segment { name, arguments: arguments.unwrap_or_default() })
        .parse(input)
}

pub fn type_arguments(input: Tokens<'_>) -> Parsed<'_, Vec<TypeRef>> {
    let argument = |input| nested(input, |input| alt((wildcard, ty)).parse(input));
    delimited(symbol("<"), separated_list0(symbol(","), argument), symbol(">")).parse(input)
}

fn wildcard(input: Tokens<'_>) -> Parsed<'_, TypeRef> {
    let extends = preceded(symbol("extends"), ty).map(Box::new).map(Bound::Extends);
    let is_super = preceded(symbol("super"), ty).map(Box::new).map(Bound::Super);
    spanned(preceded((annotations, symbol("?")), opt(alt((extends, is_super)))))
        .map(|(bound, span)| TypeRef { kind: TypeKind::Wildcard(bound), span })
        .parse(input)
}

/// Adds to a type the empty brackets that come next.
pub fn dimensions(input: Tokens<'_>, element: TypeRef) -> Parsed<'_, TypeRef> {
    let (rest, count) = many0_count((annotations, symbol("["), symbol("]"))).parse(input)?;
    array_of(rest, element, count)
}

pub fn array_of(input: Tokens<'_>, element: TypeRef, count: usize) -> Parsed<'_, TypeRef> {
    let span = element.span;
    if count > MAX_DIMENSIONS {
        return refuse(
            span,
            format!("this array has more than the limit of {MAX_DIMENSIONS} dimensions"),
        );
    }
    Ok((
        input,
        (0..count)
            .fold(element, |inner, _| TypeRef { kind: TypeKind::Array(Box::new(inner)), span }),
    ))
}

/// The types after a word such as `throws`; none if the word is not there.
pub fn type_list<'a>(keyword: &'static str) -> impl FnMut(Tokens<'a>) -> Parsed<'a, Vec<TypeRef>> {
    move |input| {
        let opening = alt((value((), symbol(keyword)), word(keyword)));
        opt(preceded(opening, separated_list1(symbol(","), ty)))
            .map(Option::unwrap_or_default)
            .parse(input)
    }
}

/// Empty if there are none.
pub fn type_parameters(input: Tokens<'_>) -> Parsed<'_, Vec<TypeParameter>> {
    let bounds = opt(preceded(symbol("extends"), separated_list1(symbol("&"), ty)));
    let parameter = (annotations, identifier, bounds)
        .map(|(_, name, bounds)| TypeParameter { name, bounds: bounds.unwrap_or_default() });
    opt(delimited(symbol("<"), separated_list1(symbol(","), parameter), symbol(">")))
        .map(Option::unwrap_or_default)
        .parse(input)
}

pub fn qualified_name(input: Tokens<'_>) -> Parsed<'_, Vec<Ident>> {
    separated_list1(symbol("."), identifier).parse(input)
}

pub fn annotations(input: Tokens<'_>) -> Parsed<'_, Vec<Annotation>> {
    if input.symbol() == "@" { many0(annotation).parse(input) } else { Ok((input, Vec::new())) }
}

/// Its arguments are constants that no run can see, so they are passed over.
fn annotation(input: Tokens<'_>) -> Parsed<'_, Annotation> {
    spanned(delimited((symbol("@"), not(symbol("interface"))), qualified_name, opt(group("("))))
        .map_opt(|(path, span)| {
            let (name, first_name) = (path.last()?.name.clone(), path.first()?.name.clone());
            Some(Annotation { name, first_name, span })
        })
        .parse(input)
}

pub fn modifiers(mut input: Tokens<'_>) -> Parsed<'_, Modifiers> {
    let mut modifiers = Modifiers::default();
    loop {
        let (rest, names) = annotations(input)?;
        modifiers.annotations.extend(names);
        let Some((keyword, length)) = modifier(rest) else { return Ok((rest, modifiers)) };
        modifiers.keywords.push(keyword);
        input = rest.skip(length);
    }
}

/// The modifier that comes next, and how many tokens spell it.
fn modifier(input: Tokens) -> Option<(Modifier, usize)> {
    // `sealed` is also a fine name for a variable, but then no declaration follows it.
    let is_sealed = |at: usize| {
        let next = input.token(at + 1).symbol();
        input.token(at).is_word("sealed")
            && matches!(
                next,
                "class"
                    | "interface"
                    | "abstract"
                    | "static"
                    | "public"
                    | "protected"
                    | "private"
                    | "strictfp"
                    | "@"
            )
    };
    let keyword = match input.symbol() {
        "public" => Modifier::Public,
        "protected" => Modifier::Protected,
        "private" => Modifier::Private,
        "static" => Modifier::Static,
        "final" => Modifier::Final,
        "abstract" => Modifier::Abstract,
        "default" => Modifier::Default,
        "native" => Modifier::Native,
        "synchronized" => Modifier::Synchronized,
        "transient" => Modifier::Transient,
        "volatile" => Modifier::Volatile,
        "strictfp" => Modifier::Strictfp,
        _ if is_sealed(0) => Modifier::Sealed,
        _ if input.token(0).is_word("non") && input.token(1).symbol() == "-" && is_sealed(2) => {
            return Some((Modifier::NonSealed, 3));
        }
        _ => return None,
    };
    Some((keyword, 1))
}
