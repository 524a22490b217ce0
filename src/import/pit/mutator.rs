//! PIT's mutators, current and old, and what their descriptions say of the instruction.

use super::operation::{Callee, Operation, Storage};
use crate::import::Entry;
use crate::ir::Type;
use crate::java::ast::BinaryOp::{self, *};
use crate::java::ast::StepOp;

/// What a mutant does to its instruction.
#[derive(Clone, Debug, PartialEq)]
pub enum Mutator {
    Jump(JumpChange),
    Arithmetic(ArithmeticChange),
    RemoveNegation,
    InvertIncrement,
    RemoveIncrement,
    /// The old and the new value, as Java prints them.
    Constant {
        old: String,
        new: String,
    },
    Read(ReadChange),
    RemoveWrite,
    Call(CallChange),
    Switch(SwitchChange),
    /// A constant is returned.
    ReplaceReturn,
    /// The old mutator, whose new value depends on the old one.
    AlterReturn,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JumpChange {
    Boundary,
    Negate,
    Remove {
        is_taken: bool,
    },
    /// The comparisons under which it was, and now is, taken.
    Relation {
        old: BinaryOp,
        new: BinaryOp,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ArithmeticChange {
    Operator(BinaryOp),
    FirstOperand,
    SecondOperand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReadChange {
    Negate,
    Step(StepOp),
}

#[derive(Clone, Debug, PartialEq)]
pub enum CallChange {
    RemoveVoid,
    /// The result is zero, false or null.
    Remove,
    Argument,
    Receiver,
    Rename(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SwitchChange {
    /// The default goes to the first case, and every case to the default.
    SwapDefault,
    /// One entry of the instruction's table goes to the default.
    RemoveCase { position: usize, key: Option<i32> },
}

/// The operators as descriptions name them, in lower case.
const OPERATORS: [(&str, BinaryOp); 11] = [
    ("addition", Add),
    ("subtraction", Sub),
    ("multiplication", Mul),
    ("division", Div),
    ("modulus", Rem),
    ("unsigned shift right", Ushr),
    ("shift right", Shr),
    ("shift left", Shl),
    ("xor", BitXor),
    ("and", BitAnd),
    ("or", BitOr),
];

const RELATIONS: [(&str, BinaryOp); 6] = [
    ("less than", Lt),
    ("less or equal", Le),
    ("greater than", Gt),
    ("greater or equal", Ge),
    ("equal", Eq),
    ("not equal", Ne),
];

/// The mutator and the instruction that it changes, or why neither is known.
pub fn parse(entry: &Entry) -> Result<(Mutator, Operation), String> {
    let Entry { operator, description, .. } = entry;
    let family = operator.split('_').next().unwrap_or(operator);
    let jump = |change, is_order| {
        Some((Mutator::Jump(change), Operation::Jump { is_order, relation: None }))
    };
    let increment = |mutator, before: &str| {
        let amount = description.strip_prefix(before)?.split(' ').next()?.parse().ok()?;
        Some((mutator, Operation::Increment(Some(amount))))
    };
    let parsed = match family.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "ConditionalsBoundary" => jump(JumpChange::Boundary, Some(true)),
        "NegateConditionals" => jump(JumpChange::Negate, None),
        "RemoveConditional" => {
            let change = JumpChange::Remove { is_taken: description.ends_with("false") };
            jump(change, Some(description.contains("comparison check")))
                .filter(|_| description.starts_with("removed conditional"))
        }
        "ROR" => relation(description),
        "Math" | "AOR" | "AOD" | "OBBN" => arithmetic(description),
        "InvertNegs" => Some((Mutator::RemoveNegation, Operation::Negation)),
        "Increments" => increment(Mutator::InvertIncrement, "Changed increment from "),
        "RemoveIncrements" => increment(Mutator::RemoveIncrement, "Removed increment "),
        "InlineConstant" | "CRCR" => constant(description),
        "ABS" | "UOI" => read(description),
        "MemberVariable" => description
            .strip_prefix("Removed assignment to member variable ")
            .map(|name| (Mutator::RemoveWrite, Operation::Write(name.into()))),
        "VoidMethodCall" => call(CallChange::RemoveVoid, description),
        "NonVoidMethodCall" | "ConstructorCall" => call(CallChange::Remove, description),
        "ArgumentPropagation" => call(CallChange::Argument, description),
        "NakedReceiver" => call(CallChange::Receiver, description),
        "BigInteger" | "BigDecimal" => renaming(description),
        "Switch" => Some((Mutator::Switch(SwitchChange::SwapDefault), Operation::Switch)),
        "RemoveSwitch" => removed_case(description),
        "ReturnVals" => Some((Mutator::AlterReturn, Operation::Return)),
        "PrimitiveReturns"
        | "BooleanTrueReturnVals"
        | "BooleanFalseReturnVals"
        | "NullReturnVals"
        | "EmptyObjectReturnVals" => Some((Mutator::ReplaceReturn, Operation::Return)),
        _ => return Err(format!("{operator} is not one of PIT's own mutators")),
    };
    parsed.ok_or_else(|| format!("\"{description}\" is no description that {operator} gives"))
}

/// The binary name of the class in `removed call to java/util/Map$Entry::getKey`.
pub fn called_class(description: &str) -> Option<String> {
    let (head, _) = description.split_once("::")?;
    Some(head.rsplit(' ').next()?.replace('/', "."))
}

/// `Less or equal to greater than`
fn relation(description: &str) -> Option<(Mutator, Operation)> {
    let description = description.to_lowercase();
    let named = |words: &str| RELATIONS.iter().find(|(own, _)| *own == words).map(|&(_, op)| op);
    let (old, new) = description.split_once(" to ")?;
    let (old, new) = (named(old)?, named(new)?);
    Some((Mutator::Jump(JumpChange::Relation { old, new }), Operation::jump(old)))
}

/// `Replaced long addition with subtraction`, `Replaced integer operation by second member`
fn arithmetic(description: &str) -> Option<(Mutator, Operation)> {
    let description = description.to_lowercase();
    let (old, new) = description.split_once(" with ").or(description.split_once(" by "))?;
    let named =
        |words: &str| OPERATORS.iter().find(|(own, _)| words.ends_with(own)).map(|&(_, op)| op);
    let change = match new {
        "first member" => ArithmeticChange::FirstOperand,
        "second member" => ArithmeticChange::SecondOperand,
        _ => ArithmeticChange::Operator(named(new)?),
    };
    let operators =
        if old.ends_with("operation") { vec![Add, Sub, Mul, Div, Rem] } else { vec![named(old)?] };
    Some((Mutator::Arithmetic(change), Operation::Arithmetic { operators, ty: named_type(old) }))
}

fn named_type(words: &str) -> Option<Type> {
    words.split(' ').find_map(|word| {
        Some(match word {
            "byte" => Type::Byte,
            "short" => Type::Short,
            "integer" => Type::Int,
            "long" => Type::Long,
            "float" => Type::Float,
            "double" => Type::Double,
            _ => return None,
        })
    })
}

/// `Substituted 2.0 with 1.0`
fn constant(description: &str) -> Option<(Mutator, Operation)> {
    let (old, new) = description.strip_prefix("Substituted ")?.split_once(" with ")?;
    let (value, _) = old.parse().ok().zip(new.parse::<f64>().ok())?;
    Some((Mutator::Constant { old: old.into(), new: new.into() }, Operation::Constant(Some(value))))
}

/// `Negated double field lower`, `Incremented (a++) integer local variable number 2`. The number
/// is of no use, since other mutators of the same run renumber the locals.
fn read(description: &str) -> Option<(Mutator, Operation)> {
    let change = match description.split(' ').nth(1)? {
        "(a++)" => ReadChange::Step(StepOp::PostIncrement),
        "(a--)" => ReadChange::Step(StepOp::PostDecrement),
        "(++a)" => ReadChange::Step(StepOp::PreIncrement),
        "(--a)" => ReadChange::Step(StepOp::PreDecrement),
        _ if description.starts_with("Negated ") => ReadChange::Negate,
        _ => return None,
    };
    let storage = if description.contains(" local variable ") {
        Storage::Local(named_type(description))
    } else if description.ends_with(" array field") {
        Storage::Element(named_type(description))
    } else {
        // One of the four has no space before the name.
        Storage::Field(description.split_once(" field")?.1.trim().into())
    };
    Some((Mutator::Read(change), Operation::Read(storage)))
}

/// `replaced call to java/lang/String::trim with receiver`
fn call(change: CallChange, description: &str) -> Option<(Mutator, Operation)> {
    let name = description.split_once("::")?.1.split(' ').next()?;
    Some((Mutator::Call(change), Operation::call(Some(&called_class(description)?), name)))
}

/// `Replaced BigDecimal#add with BigDecimal#subtract.`
fn renaming(description: &str) -> Option<(Mutator, Operation)> {
    let (old, new) = description.strip_prefix("Replaced ")?.split_once(" with ")?;
    let ((owner, old), (_, new)) = old.split_once('#').zip(new.split_once('#'))?;
    let new = new.trim_end_matches('.');
    let callee = Operation::Call(Callee::new(Some(owner), old, None));
    let is_name = !new.is_empty() && new.chars().all(|c| c.is_ascii_alphabetic());
    is_name.then(|| (Mutator::Call(CallChange::Rename(new.into())), callee))
}

/// `RemoveSwitch 2 (case value 7)`, or in old reports `RemoveSwitch 2 mutation`
fn removed_case(description: &str) -> Option<(Mutator, Operation)> {
    let position = description.split(' ').nth(1)?.parse().ok()?;
    let key = description.split_once("case value ");
    let key = key.and_then(|(_, key)| key.trim_end_matches(')').parse().ok());
    Some((Mutator::Switch(SwitchChange::RemoveCase { position, key }), Operation::Switch))
}
