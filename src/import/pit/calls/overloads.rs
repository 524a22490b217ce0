//! Which signatures a call in the source may have been compiled with.

use super::{CONSTRUCTOR, Call, UNKNOWN_SIGNATURE};
use crate::import::pit::Target;
use crate::import::pit::bytecode::Detail;
use crate::import::pit::descriptor::Signature;
use crate::import::pit::mutator::{CallChange, called_class};
use crate::ir::{OBJECT, Type};

/// The signatures that the called method may have.
pub(super) fn signatures(
    target: Target,
    call: &Call,
    change: &CallChange,
) -> Result<Vec<Signature>, &'static str> {
    let code = target.site.code;
    if let Some(Detail::Descriptor(descriptor)) = target.compiled.map(|it| &it.detail) {
        let signature = Signature::parse(descriptor).ok_or(UNKNOWN_SIGNATURE)?;
        // The compiler adds parameters to some constructors.
        if call.name != CONSTRUCTOR || signature.parameters.len() == call.arguments.len() {
            return Ok(vec![signature]);
        }
    }
    let types: Vec<Type> = call.arguments.iter().map(|argument| code.ty(argument)).collect();
    let (result, is_void) = (code.ty(call.expr), *change == CallChange::RemoveVoid);
    let gives_result = |signature: &Signature| match &signature.result {
        _ if call.name == CONSTRUCTOR => true,
        None => is_void,
        Some(own) if own.is_primitive() || result.is_primitive() => {
            !is_void && [own, &Type::Unknown].contains(&&result)
        }
        Some(_) => !is_void,
    };
    let class = called_class(&target.mutant.entry.description).unwrap_or_default();
    let mut declared = target.signatures.of(&class, call.name).unwrap_or_default();
    declared.retain(gives_result);
    // As in Java, an overload that needs no conversion is preferred to one that does.
    for conversion in [Conversion::None, Conversion::Widening, Conversion::Boxing] {
        let fitting = declared.iter().filter(|it| conversion.applies(&it.parameters, &types));
        let fitting: Vec<_> = fitting.cloned().collect();
        if !fitting.is_empty() {
            return Ok(fitting);
        }
    }
    guessed(call, &types, result, change)
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Conversion {
    None,
    Widening,
    /// Also to a variable number of arguments.
    Boxing,
}

impl Conversion {
    /// Most classes are not compared, which only lets more overloads apply.
    fn applies(self, parameters: &[Type], arguments: &[Type]) -> bool {
        let rank = |ty: &Type| {
            [Type::Byte, Type::Short, Type::Int, Type::Long, Type::Float, Type::Double]
                .iter()
                .position(|it| it == ty)
        };
        let widens = |from: &Type, to: &Type| {
            let from = if *from == Type::Char { &Type::Short } else { from };
            rank(from).zip(rank(to)).is_some_and(|(from, to)| from < to)
        };
        let fits = |(from, to): (&Type, &Type)| match (from.is_primitive(), to.is_primitive()) {
            _ if *from == Type::Unknown => self > Conversion::None,
            _ if from == to => true,
            (true, true) => self > Conversion::None && widens(from, to),
            // Nothing extends a string or a box.
            (false, false) => self > Conversion::None && (*from == Type::Null || !to.is_value()),
            (true, false) => self == Conversion::Boxing && !to.is_string(),
            (false, true) => {
                self == Conversion::Boxing
                    && from.unboxed().is_some_and(|from| from == *to || widens(&from, to))
            }
        };
        let is_variadic = self == Conversion::Boxing
            && parameters.last().is_some_and(|last| last.element().is_some());
        let fixed = &parameters[..parameters.len() - usize::from(is_variadic)];
        (fixed.len() == arguments.len() || is_variadic && fixed.len() < arguments.len())
            && arguments.iter().zip(fixed).all(fits)
    }
}

/// Without a declaration: each box may be unboxed or not, and any argument that can have the
/// result's type may be the last that does.
fn guessed(
    call: &Call,
    types: &[Type],
    result: Type,
    change: &CallChange,
) -> Result<Vec<Signature>, &'static str> {
    let prints = matches!(call.name, "print" | "println");
    let boxes = (0..types.len()).filter(|&at| !prints && types[at].unboxed().is_some());
    let boxes: Vec<_> = boxes.collect();
    if boxes.len() > MAX_DOUBTFUL_BOXES {
        return Err(UNKNOWN_SIGNATURE);
    }
    let mut signatures = Vec::new();
    for unboxed in 0..1 << boxes.len() {
        let mut parameters = vec![Type::Null; types.len()];
        for (_, &at) in boxes.iter().enumerate().filter(|(bit, _)| unboxed >> bit & 1 == 1) {
            parameters[at] = types[at].unboxed().unwrap_or(Type::Null);
        }
        let plain = Signature { parameters, result: Some(result.clone()) };
        if *change != CallChange::Argument {
            signatures.push(plain);
            continue;
        }
        for (at, ty) in types.iter().enumerate().rev() {
            let can_be_result = result == Type::Unknown
                || ty.is_class(OBJECT)
                || Conversion::Boxing
                    .applies(std::slice::from_ref(&result), std::slice::from_ref(ty));
            if can_be_result {
                let mut signature = plain.clone();
                signature.parameters[at] = result.clone();
                signatures.push(signature);
            }
        }
    }
    Ok(signatures)
}

/// Each box that may or may not be unboxed doubles the number of signatures to try.
const MAX_DOUBTFUL_BOXES: usize = 3;
