//! The signatures of class files (JVMS 4.7.9.1). A descriptor is one without generics.

use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{anychar, char};
use nom::combinator::{all_consuming, fail, opt};
use nom::multi::{many0, many1, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::ir::Type;
use crate::typing::ty::Wildcard;
use crate::typing::variables::{self, TypeParameter};
use crate::typing::{Bindings, Signature, Ty};

/// Deeper nesting is taken for damage, which keeps the parser within the stack.
const MAX_DEPTH: u32 = 300;

/// A class's type variables and its supertypes.
pub fn class(text: &str) -> Option<(Bindings, Vec<Ty>)> {
    let (rest, (variables, _)) = type_parameters(text, &Bindings::new())?;
    let parents = whole(rest, many0(|input| Types::within(&variables).ty(input)))?;
    Some((variables, parents))
}

pub fn field(text: &str, around: &Bindings) -> Option<Ty> {
    whole(text, |input| Types::within(around).ty(input))
}

/// Also whether it throws a type variable.
pub fn method(text: &str, around: &Bindings) -> Option<(Signature, bool)> {
    let (rest, (variables, has_linked_variables)) = type_parameters(text, around)?;
    let scope = [&around[..], &variables].concat();
    let ty = |input| Types::within(&scope).ty(input);
    let parts = (delimited(char('('), many0(ty), char(')')), ty, many0(preceded(char('^'), ty)));
    let (parameters, returns, throws): (_, _, Vec<Ty>) = whole(rest, parts)?;
    let signature =
        Signature { variables, has_linked_variables, parameters, returns, is_variadic: false };
    Some((signature, throws.iter().any(Ty::is_bare)))
}

fn whole<'t, T>(
    text: &'t str,
    parser: impl Parser<&'t str, Output = T, Error = nom::error::Error<&'t str>>,
) -> Option<T> {
    all_consuming(parser).parse(text).ok().map(|(_, value)| value)
}

/// The variables, and whether the bound of one names another.
fn type_parameters<'t>(text: &'t str, around: &Bindings) -> Option<(&'t str, (Bindings, bool))> {
    let read = |scope: &Bindings| {
        let ty = |input| Types::within(scope).ty(input);
        // A class bound may be left out, and then an interface bound follows at once.
        let bounds = many1(preceded((char(':'), opt(char(':'))), ty));
        let parameter = (is_not(":>"), bounds)
            .map(|(name, bounds): (&str, _)| TypeParameter { name: name.into(), bounds });
        opt(delimited(char('<'), many1(parameter), char('>'))).parse(text).ok()
    };
    let (rest, _) = read(around)?;
    let declared = variables::declare(|own| {
        let parameters = read(&[&around[..], own].concat()).and_then(|(_, all)| all);
        parameters.unwrap_or_default()
    });
    Some((rest, declared))
}

#[derive(Clone, Copy)]
struct Types<'s> {
    scope: &'s Bindings,
    depth: u32,
}

impl<'s> Types<'s> {
    fn within(scope: &'s Bindings) -> Self {
        Types { scope, depth: 0 }
    }

    fn ty(self, input: &str) -> IResult<&str, Ty> {
        let (rest, letter) = anychar(input)?;
        let inner = Types { depth: self.depth + 1, ..self };
        let primitive = match letter {
            _ if self.depth > MAX_DEPTH => return fail().parse(input),
            'V' => return Ok((rest, Ty::void())),
            '[' => return inner.ty(rest).map(|(rest, element)| (rest, element.array())),
            'L' => return inner.class(rest),
            'T' => {
                return terminated(is_not(";"), char(';'))
                    .map(|name| self.variable(name))
                    .parse(rest);
            }
            _ => Type::of_descriptor(letter),
        };
        primitive.map_or_else(|| fail().parse(input), |ty| Ok((rest, ty.into())))
    }

    /// One that an enclosing class declares is unknown.
    fn variable(self, name: &str) -> Ty {
        let found = self.scope.iter().rfind(|(own, _)| **own == *name);
        found.map_or(Ty::UNKNOWN, |(_, ty)| ty.clone())
    }

    /// What follows `L`.
    fn class(self, input: &str) -> IResult<&str, Ty> {
        let ty = |input| self.ty(input);
        let argument = alt((
            char('*').map(|_| Wildcard::Extends(Ty::object()).into()),
            preceded(char('+'), ty).map(|bound| Wildcard::Extends(bound).into()),
            preceded(char('-'), ty).map(|bound| Wildcard::Super(bound).into()),
            ty,
        ));
        let segment = (is_not("<.;"), opt(delimited(char('<'), many1(argument), char('>'))));
        let (rest, mut segments) =
            terminated(separated_list1(char('.'), segment), char(';')).parse(input)?;
        let names: Vec<&str> = segments.iter().map(|(name, _)| *name).collect();
        let arguments = segments.pop().and_then(|(_, arguments)| arguments).unwrap_or_default();
        Ok((rest, Ty::class(names.join("$").replace('/', ".").into(), arguments)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_generic_method_keeps_its_bounds_and_wildcards() {
        let text = "<T::Ljava/lang/Comparable<-TT;>;X:Ljava/lang/Throwable;>\
                    (La/Outer<TT;>.Inner<*+[I>;[TT;J)TT;^TX;";
        let (signature, throws_variable) = method(text, &Bindings::new()).unwrap();
        let parameters: Vec<_> = signature.parameters.iter().map(Ty::spelling).collect();
        let inner = "a.Outer$Inner<? extends java.lang.Object,? extends int[]>";
        assert_eq!(parameters, [inner, "T extends java.lang.Comparable[]", "long"]);
        assert!(throws_variable && !signature.has_linked_variables);
        let (linked, _) = method("<U:TT;T:La/B;>(TU;)V", &Bindings::new()).unwrap();
        assert_eq!(linked.parameters[0].spelling(), "U extends a.B");
        assert!(linked.has_linked_variables);
    }

    #[test]
    fn a_damaged_signature_is_refused() {
        for text in ["", "(I", "(Q)V", "(La/B)V", "<T>()V", "()VV", &"([".repeat(5_000)] {
            assert!(method(text, &Bindings::new()).is_none(), "{text}");
        }
        assert!(field(&"[".repeat(50_000), &Bindings::new()).is_none());
    }
}
