//! The instructions of a class file, numbered as PIT numbers them.

use std::collections::BTreeSet;

use cafebabe::attributes::{
    AttributeData, BootstrapMethodEntry, CodeData, StackMapEntry, TypeAnnotationTarget,
    VerificationType,
};
use cafebabe::bytecode::Opcode::{self, *};
use cafebabe::constant_pool::{BootstrapArgument, LiteralConstant, Loadable, MemberRef};
use cafebabe::{ClassFile, MethodInfo};

use super::operation::{Callee, Operation, Storage};
use crate::ir::Type;
use crate::java::ast::BinaryOp;

pub struct CompiledMethod {
    pub name: String,
    pub descriptor: String,
    /// Those that some mutator changes, in order.
    pub instructions: Vec<Compiled>,
    /// A loop has its test after its body, as Eclipse's compiler puts it.
    pub has_rotated_loop: bool,
    /// It joins strings with `invokedynamic`, and not with a `StringBuilder`.
    pub concatenates_dynamically: bool,
}

pub struct Compiled {
    /// As in PIT's reports: from 1, and labels, line numbers and frames count too.
    pub index: u32,
    pub line: u32,
    pub operation: Operation,
    pub detail: Detail,
}

pub enum Detail {
    None,
    /// A jump that compares one value with zero.
    AgainstZero,
    Descriptor(String),
    Constant(Type),
    /// A constant that is the length or an index of an array that is filled on the spot.
    ArrayPart,
    /// A constant that is the length of any other array.
    ArrayLength,
    /// Each key's target and the default's, as offsets.
    Table {
        cases: Vec<(i32, i32)>,
        default: i32,
    },
}

/// `None` if the bytes are no class file.
pub fn methods(bytes: &[u8]) -> Option<Vec<CompiledMethod>> {
    let class = cafebabe::parse_class(bytes).ok()?;
    Some(class.methods.iter().filter_map(|method| compiled(&class, method)).collect())
}

fn compiled(class: &ClassFile, method: &MethodInfo) -> Option<CompiledMethod> {
    let code = method.attributes.iter().find_map(|attribute| match &attribute.data {
        AttributeData::Code(code) => Some(code),
        _ => None,
    })?;
    let opcodes = &code.bytecode.as_ref()?.opcodes;
    let marks = Marks::of(code, opcodes);
    // PIT takes these for `this(...)` and `super(...)`, and leaves them alone.
    let is_chained = |called: &MemberRef| {
        let mut own = [Some(&class.this_class), class.super_class.as_ref()].into_iter().flatten();
        method.name == "<init>"
            && called.name_and_type.name == "<init>"
            && own.any(|name| name.to_string() == called.class_name)
    };
    let (mut index, mut line, mut instructions) = (0, 0, Vec::new());
    for (at, (offset, opcode)) in opcodes.iter().enumerate() {
        let starting = marks.lines.range((*offset, 0, 0)..(offset + 1, 0, 0));
        line = starting.clone().next_back().map_or(line, |&(_, _, line)| line);
        index += 1 + starting.count() as u32;
        index +=
            u32::from(marks.labels.contains(offset)) + u32::from(marks.frames.contains(offset));
        let found = match opcode {
            Invokespecial(called) if is_chained(called) => None,
            Invokedynamic(call) => method_reference(class, call.attr_index),
            _ => operation(opcode),
        };
        if let Some((operation, detail)) = found {
            let is_constant = matches!(detail, Detail::Constant(_));
            let detail = array_detail(opcodes, at).filter(|_| is_constant).unwrap_or(detail);
            instructions.push(Compiled { index, line, operation, detail });
        }
    }
    let is_concatenation = |(_, opcode): &(usize, Opcode)| matches!(opcode, Invokedynamic(call) if call.name_and_type.name.starts_with("makeConcat"));
    Some(CompiledMethod {
        name: method.name.to_string(),
        descriptor: method.descriptor.to_string(),
        instructions,
        has_rotated_loop: has_rotated_loop(opcodes),
        concatenates_dynamically: opcodes.iter().any(is_concatenation),
    })
}

/// The offsets at which ASM, which PIT reads classes with, reports something beside an instruction.
#[derive(Default)]
struct Marks {
    labels: BTreeSet<usize>,
    frames: BTreeSet<usize>,
    /// The offset, the entry's place in the table, and the line.
    lines: BTreeSet<(usize, usize, u32)>,
}

impl Marks {
    fn of(code: &CodeData, opcodes: &[(usize, Opcode)]) -> Marks {
        let mut marks = Marks::default();
        for (offset, opcode) in opcodes {
            marks.labels.extend(targets(opcode).into_iter().map(|jump| moved(*offset, jump)));
        }
        for entry in &code.exception_table {
            marks.labels.extend([entry.start_pc, entry.end_pc, entry.handler_pc].map(usize::from));
        }
        for attribute in &code.attributes {
            match &attribute.data {
                AttributeData::LineNumberTable(entries) => {
                    for entry in entries {
                        let (offset, line) = (entry.start_pc.into(), entry.line_number.into());
                        marks.lines.insert((offset, marks.lines.len(), line));
                        marks.labels.insert(offset);
                    }
                }
                AttributeData::LocalVariableTable(entries) => {
                    entries.iter().for_each(|entry| marks.add_range(entry.start_pc, entry.length));
                }
                AttributeData::RuntimeVisibleTypeAnnotations(annotations)
                | AttributeData::RuntimeInvisibleTypeAnnotations(annotations) => {
                    for annotation in annotations {
                        if let TypeAnnotationTarget::LocalVar(ranges) = &annotation.target_type {
                            ranges.iter().for_each(|it| marks.add_range(it.start_pc, it.length));
                        }
                    }
                }
                AttributeData::StackMapTable(frames) => marks.add_frames(frames),
                _ => {}
            }
        }
        marks
    }

    fn add_range(&mut self, start: u16, length: u16) {
        self.labels.extend([start.into(), usize::from(start) + usize::from(length)]);
    }

    fn add_frames(&mut self, frames: &[StackMapEntry]) {
        let mut next = 0;
        for frame in frames {
            let (delta, types): (_, Vec<_>) = match frame {
                StackMapEntry::Same { offset_delta } | StackMapEntry::Chop { offset_delta, .. } => {
                    (offset_delta, Vec::new())
                }
                StackMapEntry::SameLocals1StackItem { offset_delta, stack } => {
                    (offset_delta, vec![stack])
                }
                StackMapEntry::Append { offset_delta, locals } => {
                    (offset_delta, locals.iter().collect())
                }
                StackMapEntry::FullFrame { offset_delta, locals, stack } => {
                    (offset_delta, locals.iter().chain(stack).collect())
                }
            };
            let offset = next + usize::from(*delta);
            next = offset + 1;
            self.frames.insert(offset);
            self.labels.insert(offset);
            for ty in types {
                if let VerificationType::Uninitialized { code_offset } = ty {
                    self.labels.insert(usize::from(*code_offset));
                }
            }
        }
    }
}

fn moved(offset: usize, jump: i32) -> usize {
    offset.saturating_add_signed(jump as isize)
}

fn targets(opcode: &Opcode) -> Vec<i32> {
    match (opcode, condition(opcode), table(opcode)) {
        (Goto(jump) | Jsr(jump), ..) => vec![*jump],
        (_, Some((_, jump)), _) => vec![jump],
        (.., Some((cases, default))) => cases.iter().map(|case| case.1).chain([default]).collect(),
        _ => Vec::new(),
    }
}

fn condition(opcode: &Opcode) -> Option<(BinaryOp, i32)> {
    Some(match *opcode {
        Ifeq(jump) | IfIcmpeq(jump) | IfAcmpeq(jump) | Ifnull(jump) => (BinaryOp::Eq, jump),
        Ifne(jump) | IfIcmpne(jump) | IfAcmpne(jump) | Ifnonnull(jump) => (BinaryOp::Ne, jump),
        Iflt(jump) | IfIcmplt(jump) => (BinaryOp::Lt, jump),
        Ifle(jump) | IfIcmple(jump) => (BinaryOp::Le, jump),
        Ifgt(jump) | IfIcmpgt(jump) => (BinaryOp::Gt, jump),
        Ifge(jump) | IfIcmpge(jump) => (BinaryOp::Ge, jump),
        _ => return None,
    })
}

fn table(opcode: &Opcode) -> Option<(Vec<(i32, i32)>, i32)> {
    match opcode {
        Lookupswitch(table) => Some((table.match_offsets.clone(), table.default)),
        Tableswitch(table) => {
            Some(((table.low..=table.high).zip(table.jumps.clone()).collect(), table.default))
        }
        _ => None,
    }
}

/// A jump over a loop's body, to the test that then jumps back to its start.
fn has_rotated_loop(opcodes: &[(usize, Opcode)]) -> bool {
    opcodes.windows(2).any(|pair| {
        let [(offset, Goto(jump @ 1..)), (body, _)] = pair else { return false };
        let from_test = opcodes.iter().skip_while(|(at, _)| *at < moved(*offset, *jump));
        let mut jumps = from_test.filter_map(|(at, opcode)| Some(moved(*at, condition(opcode)?.1)));
        jumps.any(|target| target == *body)
    })
}

/// What the constant at a position is in `length; newarray; dup; index; value; store; ...`.
fn array_detail(opcodes: &[(usize, Opcode)], at: usize) -> Option<Detail> {
    let near = |step: isize| Some(&opcodes.get(at.checked_add_signed(step)?)?.1);
    let is_new = |step| matches!(near(step), Some(Newarray(_) | Anewarray(_)));
    let is_store = matches!(
        near(-2),
        Some(Aastore | Bastore | Castore | Sastore | Iastore | Lastore | Fastore | Dastore)
    );
    let fills = is_new(1) && matches!((near(2), near(3)), (Some(Dup), Some(Iconst0)))
        || matches!(near(-1), Some(Dup)) && (is_new(-2) || is_store);
    fills.then_some(Detail::ArrayPart).or(is_new(1).then_some(Detail::ArrayLength))
}

fn method_reference(class: &ClassFile, bootstrap: u16) -> Option<(Operation, Detail)> {
    let BootstrapMethodEntry { arguments, .. } =
        class.attributes.iter().find_map(|attribute| match &attribute.data {
            AttributeData::BootstrapMethods(entries) => entries.get(usize::from(bootstrap)),
            _ => None,
        })?;
    let BootstrapArgument::MethodHandle(handle) = arguments.get(1)? else { return None };
    let callee = Callee::new(Some(&handle.class_name), &handle.member_ref.name, Some(true));
    Some((Operation::Call(callee), Detail::None))
}

fn operation(opcode: &Opcode) -> Option<(Operation, Detail)> {
    if let Some((relation, _)) = condition(opcode) {
        let is_unary = matches!(opcode, Ifeq(_) | Ifne(_));
        let detail = if is_unary { Detail::AgainstZero } else { Detail::None };
        return Some((Operation::jump(relation), detail));
    }
    if let Some((cases, default)) = table(opcode) {
        return Some((Operation::Switch, Detail::Table { cases, default }));
    }
    if let Some((value, ty)) = constant(opcode) {
        return Some((Operation::Constant(Some(value)), Detail::Constant(ty)));
    }
    let local = |ty| Operation::Read(Storage::Local(Some(ty)));
    let element = |ty| Operation::Read(Storage::Element(Some(ty)));
    let operation = match opcode {
        Invokevirtual(called)
        | Invokestatic(called)
        | Invokespecial(called)
        | Invokeinterface(called, _) => {
            let call = Operation::call(Some(&called.class_name), &called.name_and_type.name);
            return Some((call, Detail::Descriptor(called.name_and_type.descriptor.to_string())));
        }
        Getfield(field) | Getstatic(field) if field.name_and_type.descriptor.len() == 1 => {
            Operation::Read(Storage::Field(field.name_and_type.name.to_string()))
        }
        Putfield(field) => Operation::Write(field.name_and_type.name.to_string()),
        Iload(_) => local(Type::Int),
        Lload(_) => local(Type::Long),
        Fload(_) => local(Type::Float),
        Dload(_) => local(Type::Double),
        Baload => element(Type::Byte),
        Caload => element(Type::Char),
        Saload => element(Type::Short),
        Iaload => element(Type::Int),
        Laload => element(Type::Long),
        Faload => element(Type::Float),
        Daload => element(Type::Double),
        Iinc(_, amount) => Operation::Increment(Some((*amount).into())),
        Ineg | Lneg | Fneg | Dneg => Operation::Negation,
        Ireturn | Lreturn | Freturn | Dreturn | Areturn => Operation::Return,
        _ => arithmetic(opcode)?,
    };
    Some((operation, Detail::None))
}

fn constant(opcode: &Opcode) -> Option<(f64, Type)> {
    let int = |value: i32| (value.into(), Type::Int);
    Some(match opcode {
        IconstM1 => int(-1),
        Iconst0 => int(0),
        Iconst1 => int(1),
        Iconst2 => int(2),
        Iconst3 => int(3),
        Iconst4 => int(4),
        Iconst5 => int(5),
        Bipush(value) => int((*value).into()),
        Sipush(value) => int((*value).into()),
        Lconst0 => (0.0, Type::Long),
        Lconst1 => (1.0, Type::Long),
        Fconst0 => (0.0, Type::Float),
        Fconst1 => (1.0, Type::Float),
        Fconst2 => (2.0, Type::Float),
        Dconst0 => (0.0, Type::Double),
        Dconst1 => (1.0, Type::Double),
        Ldc(loaded) | LdcW(loaded) | Ldc2W(loaded) => match *loaded {
            Loadable::LiteralConstant(LiteralConstant::Integer(value)) => int(value),
            Loadable::LiteralConstant(LiteralConstant::Long(value)) => (value as f64, Type::Long),
            Loadable::LiteralConstant(LiteralConstant::Float(value)) => (value.into(), Type::Float),
            Loadable::LiteralConstant(LiteralConstant::Double(value)) => (value, Type::Double),
            _ => return None,
        },
        _ => return None,
    })
}

fn arithmetic(opcode: &Opcode) -> Option<Operation> {
    let op = match opcode {
        Iadd | Ladd | Fadd | Dadd => BinaryOp::Add,
        Isub | Lsub | Fsub | Dsub => BinaryOp::Sub,
        Imul | Lmul | Fmul | Dmul => BinaryOp::Mul,
        Idiv | Ldiv | Fdiv | Ddiv => BinaryOp::Div,
        Irem | Lrem | Frem | Drem => BinaryOp::Rem,
        Ishl | Lshl => BinaryOp::Shl,
        Ishr | Lshr => BinaryOp::Shr,
        Iushr | Lushr => BinaryOp::Ushr,
        Iand | Land => BinaryOp::BitAnd,
        Ior | Lor => BinaryOp::BitOr,
        Ixor | Lxor => BinaryOp::BitXor,
        _ => return None,
    };
    let ty = match opcode {
        Ladd | Lsub | Lmul | Ldiv | Lrem | Lshl | Lshr | Lushr | Land | Lor | Lxor => Type::Long,
        Fadd | Fsub | Fmul | Fdiv | Frem => Type::Float,
        Dadd | Dsub | Dmul | Ddiv | Drem => Type::Double,
        _ => Type::Int,
    };
    Some(Operation::Arithmetic { operators: vec![op], ty: Some(ty) })
}
