//! JVM method descriptors, such as `(I[Ljava/lang/String;)V`.

use std::sync::Arc;

use nom::branch::alt;
use nom::bytes::complete::take_till;
use nom::character::complete::{anychar, char};
use nom::combinator::{all_consuming, map, map_opt, value};
use nom::multi::{many_m_n, many0};
use nom::sequence::delimited;
use nom::{IResult, Parser};

use super::Mutant;
use crate::import::classes::Owner;
use crate::ir::Type;
use crate::java::ast::{Parameter, TypeKind, TypeRef};

/// The JVM's limit.
const MAX_DIMENSIONS: usize = 255;

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub parameters: Vec<Type>,
    /// `None` for `void`.
    pub result: Option<Type>,
}

impl Signature {
    pub fn parse(descriptor: &str) -> Option<Signature> {
        let parameters = delimited(char('('), many0(field_type), char(')'));
        let result = alt((value(None, char('V')), map(field_type, Some)));
        let (_, (parameters, result)) =
            all_consuming((parameters, result)).parse(descriptor).ok()?;
        Some(Signature { parameters, result })
    }
}

fn field_type(text: &str) -> IResult<&str, Type, ()> {
    let name = delimited(char('L'), take_till(|c| c == ';'), char(';'));
    let class = map(name, |name: &str| Type::class(&name.replace('/', ".")));
    let primitive = map_opt(anychar, Type::of_descriptor);
    let array = |(brackets, element): (Vec<_>, _)| {
        brackets.iter().fold(element, |element, _| Type::Array(Arc::new(element)))
    };
    map((many_m_n(0, MAX_DIMENSIONS, char('[')), alt((class, primitive))), array).parse(text)
}

/// What the mutated method returns; `None` for `void`.
pub fn result(mutant: &Mutant) -> Option<Type> {
    Signature::parse(&mutant.descriptor).map_or(Some(Type::Unknown), |signature| signature.result)
}

/// Whether an entry names this method. Classes in the descriptor are not compared, as a type
/// variable's erasure may not be known.
pub fn is_method_of(owner: &Owner, mutant: &Mutant) -> bool {
    let fits = |declared: &[Parameter], compiled: &[Type]| {
        declared.len() == compiled.len()
            && declared.iter().zip(compiled).all(|(parameter, ty)| erases_to(&parameter.ty, ty))
    };
    owner.is_named(&mutant.entry.method)
        && match (owner, Signature::parse(&mutant.descriptor)) {
            (Owner::Method(method), Some(compiled)) if method.result.is_some() => {
                fits(&method.parameters, &compiled.parameters)
            }
            // The compiler adds parameters to some constructors.
            (Owner::Method(constructor), Some(compiled)) => {
                let declared = &constructor.parameters;
                declared.is_empty()
                    || compiled.parameters.windows(declared.len()).any(|part| fits(declared, part))
            }
            _ => true,
        }
}

fn erases_to(written: &TypeRef, ty: &Type) -> bool {
    match &written.kind {
        TypeKind::Array(written) => ty.element().is_some_and(|element| erases_to(written, element)),
        TypeKind::Primitive(_) => super::effects::primitive(written).as_ref() == Some(ty),
        _ => matches!(ty, Type::Class(_)),
    }
}
