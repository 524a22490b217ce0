//! Files, classes and members.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::{many_till, many0, many0_count, separated_list0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::expression::{arguments, initializer};
use super::input::{Parsed, Tokens, end, group, identifier, nested, refuse, spanned, symbol, word};
use super::recovery::skip_member;
use super::statement::block;
use super::types::*;
use crate::java::Span;
use crate::java::ast::*;

/// Where a class stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    /// Top-level, or nested in such a class: each member is parsed, numbered and skipped alone.
    Named,
    /// Inside code: its members are a part of the member around it.
    Local,
}

pub fn unit(input: Tokens<'_>) -> Parsed<'_, Unit> {
    let semicolons = || many0_count(symbol(";"));
    let package = delimited((annotations, symbol("package")), qualified_name, symbol(";"));
    let (rest, package) = opt(package).map(Option::unwrap_or_default).parse(input)?;
    let either = alt((module_import.map(|it| (None, Some(it))), import.map(|it| (Some(it), None))));
    let (rest, all) =
        terminated(many0(preceded(semicolons(), either)), semicolons()).parse(rest)?;
    let mut unit = Unit { package, ..Unit::default() };
    for (import, module) in all {
        unit.imports.extend(import);
        unit.modules.extend(module);
    }
    let (declaration, _) = annotations(rest)?;
    if starts_module(declaration) {
        let (rest, _) =
            (opt(word("open")), word("module"), qualified_name, group("{")).parse(declaration)?;
        return Ok((rest, Unit::default()));
    }
    if is_compact(rest) {
        let (rest, class) = implicit_class(rest)?;
        unit.modules.push("java.base".into());
        return Ok((rest, Unit { classes: vec![class], ..unit }));
    }
    let top_level = terminated(|input| class(input, Placement::Named), semicolons());
    let (rest, (classes, ())) = many_till(top_level, end).parse(rest)?;
    Ok((rest, Unit { classes, ..unit }))
}

/// Whether `main` is declared outside any class (JLS 7.3).
fn is_compact(mut input: Tokens) -> bool {
    while !input.is_at_end() && !starts_main(input) {
        // An unclosed brace holds all the rest, so no top-level `main` follows.
        let Some(rest) = input.after_group().or((input.symbol() != "{").then(|| input.skip(1)))
        else {
            return false;
        };
        input = rest;
    }
    !input.is_at_end()
}

pub fn starts_main(input: Tokens) -> bool {
    input.symbol() == "void" && input.token(1).is_word("main") && input.token(2).symbol() == "("
}

fn implicit_class(input: Tokens<'_>) -> Parsed<'_, Class> {
    let (rest, members) = members(input, None, Placement::Named)?;
    let span = input.span_until(rest);
    let class = Class {
        modifiers: Modifiers { keywords: vec![Modifier::Final], annotations: Vec::new() },
        kind: ClassKind::Class,
        name: Ident { name: input.file_stem().into(), span: Span::at(span.start) },
        type_parameters: Vec::new(),
        components: Vec::new(),
        superclass: None,
        interfaces: Vec::new(),
        members,
        span,
    };
    Ok((rest, class))
}

fn module_import(input: Tokens<'_>) -> Parsed<'_, String> {
    delimited((symbol("import"), word("module")), qualified_name, symbol(";"))
        .map(|path| path.iter().map(|part| &*part.name).collect::<Vec<_>>().join("."))
        .parse(input)
}

fn import(input: Tokens<'_>) -> Parsed<'_, Import> {
    let parts = (opt(symbol("static")), qualified_name, opt((symbol("."), symbol("*"))));
    delimited(symbol("import"), parts, symbol(";"))
        .map(|(is_static, path, star)| Import {
            path,
            is_static: is_static.is_some(),
            on_demand: star.is_some(),
        })
        .parse(input)
}

pub fn starts_module(input: Tokens) -> bool {
    let input = input.skip(input.token(0).is_word("open").into());
    input.token(0).is_word("module")
        && input.token(1).identifier().is_some()
        && matches!(input.token(2).symbol(), "." | "{")
}

/// Whether a class comes next, its modifiers being past.
pub fn starts_class(input: Tokens) -> bool {
    class_kind(input).is_some_and(|(rest, _)| rest.token(0).identifier().is_some())
}

fn class_kind(input: Tokens<'_>) -> Option<(Tokens<'_>, ClassKind)> {
    match input.symbol() {
        "class" => Some((input.skip(1), ClassKind::Class)),
        "interface" => Some((input.skip(1), ClassKind::Interface)),
        "enum" => Some((input.skip(1), ClassKind::Enum)),
        "@" if input.token(1).symbol() == "interface" => {
            Some((input.skip(2), ClassKind::Annotation))
        }
        _ if input.token(0).is_word("record") && matches!(input.token(2).symbol(), "(" | "<") => {
            Some((input.skip(1), ClassKind::Record))
        }
        _ => None,
    }
}

pub fn class(input: Tokens<'_>, placement: Placement) -> Parsed<'_, Class> {
    let (rest, modifiers) = modifiers(input)?;
    let Some((rest, kind)) = class_kind(rest) else {
        return rest.expected("a class, interface, enum or record");
    };
    let (rest, (name, type_parameters)) = (identifier, type_parameters).parse(rest)?;
    let (rest, components) =
        if kind == ClassKind::Record { parameters(rest)? } else { (rest, Vec::new()) };
    let (rest, (mut extended, mut interfaces, _)) =
        (type_list("extends"), type_list("implements"), type_list("permits")).parse(rest)?;
    let superclass = if kind == ClassKind::Class { extended.pop() } else { None };
    interfaces.append(&mut extended);

    let (rest, _) = symbol("{")(rest)?;
    let (rest, mut members) = match kind {
        ClassKind::Enum => nested(rest, |input| enum_constants(input, placement))?,
        _ => (rest, Vec::new()),
    };
    let (rest, others) = members_to_brace(rest, Some(&name), placement)?;
    members.extend(others);
    let span = input.span_until(rest);
    Ok((
        rest,
        Class {
            modifiers,
            kind,
            name,
            type_parameters,
            components,
            superclass,
            interfaces,
            members,
            span,
        },
    ))
}

pub fn anonymous_body(input: Tokens<'_>) -> Parsed<'_, Vec<Member>> {
    preceded(symbol("{"), |input| members_to_brace(input, None, Placement::Local)).parse(input)
}

fn members_to_brace<'a>(
    input: Tokens<'a>,
    class: Option<&Ident>,
    placement: Placement,
) -> Parsed<'a, Vec<Member>> {
    terminated(|input| members(input, class, placement), symbol("}")).parse(input)
}

/// Up to a closing brace or the end.
fn members<'a>(
    mut input: Tokens<'a>,
    class: Option<&Ident>,
    placement: Placement,
) -> Parsed<'a, Vec<Member>> {
    let mut members = Vec::new();
    loop {
        (input, _) = many0_count(symbol(";")).parse(input)?;
        if input.symbol() == "}" || input.is_at_end() {
            return Ok((input, members));
        }
        let (rest, parsed) = match nested(input, |input| member(input, class, placement)) {
            Err(failure) if placement == Placement::Named && input.braces_balance() => {
                skip_member(input, failure)
            }
            result => result?,
        };
        members.push(parsed);
        input = rest;
    }
}

fn enum_constants(input: Tokens<'_>, placement: Placement) -> Parsed<'_, Vec<Member>> {
    let constants = separated_list0(symbol(","), |input| enum_constant(input, placement));
    let (rest, constants) = terminated(constants, opt(symbol(","))).parse(input)?;
    if rest.symbol() == "}" {
        Ok((rest, constants))
    } else {
        symbol(";")(rest).map(|(rest, _)| (rest, constants))
    }
}

pub fn enum_constant(input: Tokens<'_>, placement: Placement) -> Parsed<'_, Member> {
    numbered(input, placement, |input| {
        (annotations, identifier, opt(arguments), opt(anonymous_body))
            .map(|(_, name, arguments, body)| EnumConstant {
                name,
                arguments: arguments.unwrap_or_default(),
                body,
            })
            .map(MemberKind::EnumConstant)
            .parse(input)
    })
}

/// A member of the class with the given name.
pub fn member<'a>(
    input: Tokens<'a>,
    class: Option<&Ident>,
    placement: Placement,
) -> Parsed<'a, Member> {
    numbered(input, placement, |input| member_kind(input, class, placement))
}

fn numbered<'a>(
    input: Tokens<'a>,
    placement: Placement,
    kind: impl FnMut(Tokens<'a>) -> Parsed<'a, MemberKind>,
) -> Parsed<'a, Member> {
    if placement == Placement::Named {
        input.restart_expression_ids();
    }
    let (rest, (kind, span)) = spanned(kind)(input)?;
    Ok((rest, Member { kind, span, expression_count: rest.expression_count() }))
}

fn member_kind<'a>(
    input: Tokens<'a>,
    owner: Option<&Ident>,
    placement: Placement,
) -> Parsed<'a, MemberKind> {
    let (rest, modifiers) = modifiers(input)?;
    if starts_class(rest) {
        return class(input, placement).map(|(rest, class)| (rest, MemberKind::Class(class)));
    }
    if rest.symbol() == "{" {
        let is_static = modifiers.has(Modifier::Static);
        return block.map(|body| MemberKind::Initializer { is_static, body }).parse(rest);
    }
    let (rest, (type_parameters, _)) = (type_parameters, annotations).parse(rest)?;
    let is_constructor =
        rest.token(0).identifier().is_some() && matches!(rest.token(1).symbol(), "(" | "{");
    let (rest, result) = if is_constructor { (rest, None) } else { ty.map(Some).parse(rest)? };
    if let Some(ty) = result.as_ref().filter(|_| rest.token(1).symbol() != "(") {
        let (rest, declarators) =
            terminated(|input| declarators(input, ty), symbol(";")).parse(rest)?;
        return Ok((rest, MemberKind::Field(Variables { modifiers, declarators })));
    }
    let (rest, name) = identifier(rest)?;
    if is_constructor && owner.is_none_or(|owner| owner.name != name.name) {
        return refuse(name.span, "this method has no result type, and is not named as its class");
    }
    let is_compact = is_constructor && rest.symbol() == "{";
    let (rest, parameters) = if is_compact { (rest, Vec::new()) } else { parameters(rest)? };
    let (rest, result) = match result {
        Some(ty) => dimensions(rest, ty).map(|(rest, ty)| (rest, Some(ty)))?,
        None => (rest, None),
    };
    let no_body = value(None, (opt(annotation_default), symbol(";")));
    let (rest, (throws, body)) =
        (type_list("throws"), alt((no_body, block.map(Some)))).parse(rest)?;
    let method =
        Method { modifiers, type_parameters, result, name, parameters, is_compact, throws, body };
    Ok((rest, MemberKind::Method(method)))
}

fn annotation_default(input: Tokens<'_>) -> Parsed<'_, ()> {
    let (mut rest, _) = symbol("default")(input)?;
    while !matches!(rest.symbol(), ";" | "}") && !rest.is_at_end() {
        rest = rest.after_group().unwrap_or(rest.skip(1));
    }
    Ok((rest, ()))
}

pub fn parameters(input: Tokens<'_>) -> Parsed<'_, Vec<Parameter>> {
    // `Outer this` only carries annotations, and is no parameter.
    let receiver = (ty, many0_count((identifier, symbol("."))), symbol("this"), opt(symbol(",")));
    delimited((symbol("("), opt(receiver)), separated_list0(symbol(","), parameter), symbol(")"))
        .parse(input)
}

pub fn parameter(input: Tokens<'_>) -> Parsed<'_, Parameter> {
    let (rest, (modifiers, ty, dots, name)) =
        (modifiers, variable_type, opt((annotations, symbol("..."))), identifier).parse(input)?;
    let (rest, ty) = array_of(rest, ty, dots.is_some().into())?;
    let (rest, ty) = dimensions(rest, ty)?;
    Ok((rest, Parameter { modifiers, ty, name, is_variadic: dots.is_some() }))
}

/// The names, and their values, that follow a type.
pub fn declarators<'a>(input: Tokens<'a>, ty: &TypeRef) -> Parsed<'a, Vec<Declarator>> {
    let declarator = (
        identifier,
        |input| dimensions(input, ty.clone()),
        opt(preceded(symbol("="), initializer)),
    )
        .map(|(name, ty, value)| Declarator { ty, name, value });
    separated_list1(symbol(","), declarator).parse(input)
}
