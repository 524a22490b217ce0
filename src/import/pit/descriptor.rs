//! JVM method descriptors, such as `(I[Ljava/lang/String;)V`.

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while};
use nom::character::complete::{char, one_of};
use nom::combinator::recognize;
use nom::multi::many0;
use nom::sequence::delimited;
use nom::{IResult, Parser};

use super::Mutant;
use crate::import::classes::Owner;
use crate::java::ast::{Parameter, Primitive, TypeKind, TypeRef};

const LETTERS: [(Primitive, &str); 8] = [
    (Primitive::Boolean, "Z"),
    (Primitive::Byte, "B"),
    (Primitive::Short, "S"),
    (Primitive::Char, "C"),
    (Primitive::Int, "I"),
    (Primitive::Long, "J"),
    (Primitive::Float, "F"),
    (Primitive::Double, "D"),
];

/// Whether an entry names this method. Classes in the descriptor are not compared, as a type
/// variable's erasure may not be known.
pub fn is_method_of(owner: &Owner, mutant: &Mutant) -> bool {
    let fits = |declared: &[Parameter], compiled: &[&str]| {
        declared.len() == compiled.len()
            && declared.iter().zip(compiled).all(|(parameter, text)| describes(text, &parameter.ty))
    };
    owner.is_named(&mutant.entry.method)
        && match (owner, parameters(&mutant.descriptor)) {
            (Owner::Method(method), Ok((_, compiled))) if method.result.is_some() => {
                fits(&method.parameters, &compiled)
            }
            // The compiler adds parameters to some constructors.
            (Owner::Method(constructor), Ok((_, compiled))) => {
                let declared = &constructor.parameters;
                declared.is_empty()
                    || compiled.windows(declared.len()).any(|part| fits(declared, part))
            }
            _ => true,
        }
}

/// The result's type, if it is primitive.
pub fn primitive_result(descriptor: &str) -> Option<Primitive> {
    let (_, result) = descriptor.rsplit_once(')')?;
    LETTERS.into_iter().find(|(_, letter)| *letter == result).map(|(primitive, _)| primitive)
}

fn parameters(descriptor: &str) -> IResult<&str, Vec<&str>, ()> {
    let class = delimited(char('L'), take_till(|c| c == ';'), char(';'));
    let parameter =
        recognize((take_while(|c| c == '['), alt((class, recognize(one_of("ZBSCIJFD"))))));
    delimited(char('('), many0(parameter), char(')')).parse(descriptor)
}

fn describes(text: &str, ty: &TypeRef) -> bool {
    match &ty.kind {
        TypeKind::Array(element) => {
            text.strip_prefix('[').is_some_and(|text| describes(text, element))
        }
        TypeKind::Primitive(primitive) => LETTERS.contains(&(*primitive, text)),
        _ => text.starts_with('L'),
    }
}
