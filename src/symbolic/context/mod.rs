//! What the two programs of one question share: terms, inputs, and the ids of fixed objects.
//!
//! A reference is an `int`. Null is 0, objects that a run allocates count down from -1, and every
//! object that was there before is positive.

mod classes;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use classes::has_one_class;

use super::Assumptions;
use super::changes::first_changes;
use super::heap::Heaps;
use super::initial::Tables;
use crate::interpreter::Baseline;
use crate::ir::{
    ClassName, Comparison, FieldId, Method, MethodId, MethodKind, Program, Stmt, Type,
};
use crate::term::{
    Meaning, Op, Origin, Range, Sort, SourceLine, Symbol, SymbolId, Term, Terms, real,
};

pub const NULL: i64 = 0;
pub const THIS: i64 = 1;
/// String constants and enum constants count up from here. An input may be one of them.
const FIRST_SHARED_CONSTANT: i64 = 1 << 20;
/// The greatest id of an input. Constant arrays that never leak get greater ones, so that no input
/// can alias them.
pub const LAST_INPUT: i64 = 1 << 24;
/// The greatest id of an input array in a plain model. Ids are only compared, so it loses just the
/// inputs with more than three arrays.
pub const LAST_PLAIN_ARRAY: i64 = THIS + 3;

/// The range of values that are only compared for equality. It fits a MINION without 64-bit
/// domains.
pub const TOKENS: Range = Range::new(-(1 << 28), 1 << 28);

pub struct Context<'p> {
    pub terms: Terms,
    pub entry: MethodId,
    /// What is true of every input, such as that an enum is one of its constants.
    pub(super) facts: Vec<Term>,
    /// Some field's value came from initialisation, and the terms may not show all of it.
    pub reads_unknown_constant: bool,
    /// A caller may catch what is thrown and look at it, so even the JDK's messages are outputs.
    pub shows_exceptions: bool,
    /// Some message of the JDK's was left out of the outputs.
    pub drops_jdk_messages: bool,
    /// No test overrides a method, and no other thread runs. Fit for witnesses, not for proofs.
    pub is_undisturbed: bool,
    /// What the terms so far take on trust.
    pub assumptions: Assumptions,
    /// For each changed method, the first statement in which the two programs differ.
    pub(super) changes: Vec<&'p Stmt>,
    /// Whether runs track which of their objects escape. Only a run from the entry's start can.
    pub(super) tracks_escapes: bool,
    class_tests: classes::ClassTests,
    /// The operands of each comparison of floating-point numbers.
    pub(super) compared_reals: Vec<[Term; 2]>,
    /// The class of what a field holds, if the program makes all of it; and of each value so read.
    pub(super) field_classes: FxHashMap<FieldId, Option<ClassName>>,
    pub(super) value_classes: FxHashMap<Term, FieldId>,
    pub(super) programs: [&'p Program; 2],
    pub(super) baselines: Option<Baselines<'p>>,
    pub(super) limits: Option<InputLimits>,
    pub(super) heaps: Heaps,
    pub(super) tables: Tables,
    /// The entry's parameters, without a constructor's `this`.
    pub(super) parameters: Vec<Term>,
    has_long_input: bool,
    classes: Vec<Type>,
    strings: FxHashMap<i64, Text>,
    string_ids: FxHashMap<Text, i64>,
    enums: FxHashMap<ClassName, i64>,
    next_constant: i64,
    origins: FxHashMap<(Arc<str>, u32, bool), Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Original,
    Mutant,
}

/// What initialisation leaves in the fields of each side.
#[derive(Clone, Copy)]
pub struct Baselines<'p> {
    pub values: [Baseline<'p>; 2],
    /// The change is in code that initialisation runs.
    pub may_differ: bool,
}

/// The inputs of a bounded search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputLimits {
    pub domain: Range,
    pub length: u32,
    /// For MINION unaided, which tries each value of a variable in turn: the sides share no term,
    /// and no array or place in one is named by a wide variable.
    pub is_plain: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Text {
    units: Arc<[u16]>,
    /// Literals are interned. A string in a field may or may not be the literal with its text.
    is_literal: bool,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Original, Side::Mutant];
}

impl<'p> Context<'p> {
    /// Without baselines, no field is taken to be constant.
    pub fn new(
        programs: [&'p Program; 2],
        baselines: Option<Baselines<'p>>,
        entry: MethodId,
        limits: Option<InputLimits>,
    ) -> Self {
        let method = programs[0].method(entry);
        let mut context = Context {
            terms: Terms::default(),
            entry,
            facts: Vec::new(),
            reads_unknown_constant: false,
            shows_exceptions: false,
            drops_jdk_messages: false,
            is_undisturbed: false,
            assumptions: Assumptions::new(),
            tracks_escapes: false,
            class_tests: Default::default(),
            compared_reals: Vec::new(),
            field_classes: FxHashMap::default(),
            value_classes: FxHashMap::default(),
            changes: first_changes(programs),
            programs,
            baselines: baselines.filter(|_| method.kind != MethodKind::StaticInitializer),
            limits,
            heaps: Heaps::default(),
            tables: Tables::default(),
            parameters: Vec::new(),
            has_long_input: false,
            classes: Vec::new(),
            strings: FxHashMap::default(),
            string_ids: FxHashMap::default(),
            enums: FxHashMap::default(),
            next_constant: FIRST_SHARED_CONSTANT,
            origins: FxHashMap::default(),
        };
        context.declare_parameters(method);
        context
    }

    fn declare_parameters(&mut self, method: &Method) {
        let first = usize::from(method.kind == MethodKind::Constructor);
        for (n, local) in method.locals[..method.parameter_count].iter().enumerate().skip(first) {
            let is_this = n == 0 && method.has_receiver();
            let value = match is_this && self.enum_ids(&local.ty).is_none() {
                true => self.terms.int(THIS),
                false => {
                    let (key, name) = (format!("parameter {n}"), format!("{}_0", local.name));
                    let symbol = self.input_symbol(&key, name, &local.ty, real::sort_of(&local.ty));
                    self.input(symbol, &[], &local.ty)
                }
            };
            if is_this {
                self.facts.push(self.terms.compare_with(Comparison::Ne, value, NULL));
            }
            self.parameters.push(value);
        }
    }

    pub fn program(&self, side: Side) -> &'p Program {
        self.programs[side as usize]
    }

    /// The mutant, since it declares all that the original does, and perhaps more.
    pub(super) fn declarations(&self) -> &'p Program {
        self.program(Side::Mutant)
    }

    pub(super) fn input_symbol(
        &mut self,
        key: &str,
        name: String,
        ty: &Type,
        sort: Sort,
    ) -> SymbolId {
        self.has_long_input |= *ty == Type::Long;
        let full = real::range_of(ty);
        let range = match self.limits {
            _ if self.is_plain() && ty.element().is_some() => Range::new(NULL, LAST_PLAIN_ARRAY),
            _ if ty.is_reference() => Range::new(NULL, LAST_INPUT),
            Some(limits) if ty.range().is_some() => full.intersect(limits.domain).unwrap_or(full),
            _ => full,
        };
        self.terms.declare(key, || Symbol { name, sort, range, meaning: Meaning::Input })
    }

    pub(super) fn input(&mut self, symbol: SymbolId, args: &[Term], ty: &Type) -> Term {
        let value = self.terms.apply(symbol, args);
        if let Some(ids) = self.enum_ids(ty) {
            let is_null = self.terms.compare_with(Comparison::Eq, value, NULL);
            let from_first = self.terms.compare_with(Comparison::Ge, value, ids.lo);
            let to_last = self.terms.compare_with(Comparison::Le, value, ids.hi);
            let is_constant = self.terms.and(from_first, to_last);
            self.facts.push(self.terms.or(is_null, is_constant));
        }
        value
    }

    /// The length of an array or a string that is an input.
    pub(super) fn length_symbol(&mut self, key: &str) -> SymbolId {
        let longest = self.limits.map_or(i32::MAX.into(), |limits| limits.length.into());
        let (name, range) = ("length".to_owned(), Range::new(0, longest));
        self.terms.declare(key, || Symbol { name, sort: Sort::Int, range, meaning: Meaning::Input })
    }

    pub(super) fn is_plain(&self) -> bool {
        self.limits.is_some_and(|limits| limits.is_plain)
    }

    pub fn has_long_input(&self) -> bool {
        self.has_long_input
    }

    /// For each `int` or `long` argument, the condition that it is so large that a loop up to it
    /// would take seconds.
    pub fn huge_arguments(&mut self) -> Vec<Term> {
        const HUGE: i64 = 1 << 30;
        let arguments = self.programs[0].method(self.entry).arguments().iter().rev();
        let mut conditions = Vec::new();
        for (argument, &value) in arguments.zip(self.parameters.iter().rev()) {
            if matches!(argument.ty, Type::Int | Type::Long) {
                let above = self.terms.compare_with(Comparison::Ge, value, HUGE);
                let below = self.terms.compare_with(Comparison::Le, value, -HUGE);
                conditions.push(self.terms.or(above, below));
            }
        }
        conditions
    }

    /// Whether any array or string is an input.
    pub fn has_lengths(&self) -> bool {
        [ARRAY_LENGTH, STRING_LENGTH].iter().any(|key| self.terms.declared(key).is_some())
    }

    /// An uninterpreted function with a known range. Boolean arguments become 0 or 1.
    pub(super) fn opaque(&mut self, key: &str, name: &str, range: Range, args: &[Term]) -> Term {
        self.function(Meaning::Opaque, key, name, range, args)
    }

    /// As `opaque`, for something in the source that a verdict's reason may name.
    pub(super) fn construct(&mut self, key: &str, name: &str, range: Range, args: &[Term]) -> Term {
        self.function(Meaning::Construct, key, name, range, args)
    }

    pub(super) fn function(
        &mut self,
        meaning: Meaning,
        key: &str,
        name: &str,
        range: Range,
        args: &[Term],
    ) -> Term {
        let sort = if range.within(Sort::Int.range()) { Sort::Int } else { Sort::Long };
        let args: Vec<Term> = args.iter().map(|&arg| self.terms.as_number(arg)).collect();
        let sorts =
            args.iter().map(|&arg| if self.terms[arg].sort == Sort::Long { 'J' } else { 'I' });
        let key = format!("{key} ({}) {}..{}", String::from_iter(sorts), range.lo, range.hi);
        let describe = || Symbol { name: name.to_owned(), sort, range, meaning };
        let symbol = self.terms.declare(&key, describe);
        self.terms.apply(symbol, &args)
    }

    /// Converts a stored number to a value of this type: 0 or 1 becomes a boolean.
    pub(super) fn typed(&mut self, number: Term, ty: &Type) -> Term {
        match ty {
            Type::Boolean => self.terms.compare_with(Comparison::Ne, number, 0),
            _ => number,
        }
    }

    /// Types count from 1, so that 0 can mean that nothing was thrown.
    pub(super) fn class_id(&mut self, ty: &Type) -> Term {
        let index = self.classes.iter().position(|known| known == ty).unwrap_or_else(|| {
            self.classes.push(ty.clone());
            self.classes.len() - 1
        });
        self.terms.int(index as i64 + 1)
    }

    pub(super) fn class_with_id(&self, id: i64) -> Option<&Type> {
        self.classes.get(usize::try_from(id - 1).ok()?)
    }

    pub(super) fn string(&mut self, units: &[u16], is_literal: bool) -> Term {
        let text = Text { units: units.into(), is_literal };
        let id = *self.string_ids.entry(text.clone()).or_insert(self.next_constant);
        if id == self.next_constant {
            self.next_constant += 1;
            self.strings.insert(id, text);
        }
        self.terms.int(id)
    }

    pub(super) fn string_with_id(&self, id: i64) -> Option<&Arc<[u16]>> {
        Some(&self.strings.get(&id)?.units)
    }

    /// Whether `==` on this reference is exact. A string or box that a JDK function makes
    /// stands for its value only.
    pub(super) fn has_exact_identity(&self, reference: Term) -> bool {
        let mut pending = vec![reference];
        let mut budget = 256;
        while let Some(term) = pending.pop() {
            let node = &self.terms[term];
            match node.op {
                _ if budget == 0 => return false,
                Op::Const(id) if self.strings.get(&id).is_none_or(|text| text.is_literal) => {}
                Op::Apply(symbol) if self.terms.symbol(symbol).meaning == Meaning::Input => {}
                Op::Named(_) => pending.push(node.args[0]),
                Op::Ite => pending.extend(&node.args[1..]),
                _ => return false,
            }
            budget -= 1;
        }
        true
    }

    /// The ids of an enum's constants, by ordinal.
    pub(super) fn enum_ids(&mut self, ty: &Type) -> Option<Range> {
        let Type::Class(name) = ty else { return None };
        let count = self.declarations().class(name)?.enum_constants.as_ref()?.len() as i64;
        let first = *self.enums.entry(name.clone()).or_insert_with(|| {
            self.next_constant += count;
            self.next_constant - count
        });
        Some(Range::new(first, first + count - 1))
    }

    /// What each id of a class or a constant stands for. Ids are given in order of use, so two
    /// contexts' terms can be compared only together with this text.
    pub fn describe_constants(&self) -> String {
        let mut strings: Vec<_> = self.strings.iter().map(|(id, text)| (id, &text.units)).collect();
        let mut enums: Vec<_> = self.enums.iter().collect();
        strings.sort();
        enums.sort();
        format!("{:?} {strings:?} {enums:?}", self.classes)
    }

    /// A source line, for comments and messages. The paper's mode tells the mutant's lines from the
    /// original's.
    pub(super) fn origin(&mut self, method: &Method, line: u32, is_mutant: bool) -> Origin {
        *self.origins.entry((method.source.path.clone(), line, is_mutant)).or_insert_with(|| {
            let file = method.source.path.rsplit('/').next().unwrap_or_default();
            let text = method.source.line(line).unwrap_or_default().trim();
            let side = if is_mutant { " (mutant)" } else { "" };
            let place = SourceLine { file: file.to_owned(), number: line, is_mutant };
            self.terms.add_origin(format!("{file}:{line}{side}: {text}"), Some(place))
        })
    }
}

pub(super) const ARRAY_LENGTH: &str = "array length";
pub(super) const STRING_LENGTH: &str = "string length";
pub(super) const STRING_CHAR: &str = "string char";
pub(super) const UNBOXED: &str = "unboxed";
