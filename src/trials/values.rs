//! Makes fresh values of any type.

use fastrand::Rng;

use super::parts::Parts;
use super::shape::{Shape, Slot};
use super::vary;
use crate::interpreter::load::is_builder;
use crate::interpreter::{Datum, Input, Root, heap, native};
use crate::ir::{OBJECT, Type, arith};

pub struct Values<'a> {
    pub shape: &'a Shape,
    pub rng: Rng,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scale {
    /// Zero, false and empty.
    Least,
    Tiny,
    /// Up to a dozen or so, and the program's own constants.
    Small,
    /// Long enough for a difference that takes many iterations to show.
    Large,
    /// Anything that the type allows.
    Wild,
}

impl Scale {
    pub fn any(rng: &mut Rng) -> Scale {
        use Scale::*;
        [Tiny, Small, Small, Small, Large, Large, Wild, Wild][rng.usize(..8)]
    }
}

/// Objects are nested no deeper.
const DEEPEST: usize = 4;

const SPECIAL_REALS: [f64; 12] = [
    0.0,
    -0.0,
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN,
    f64::MIN_POSITIVE,
    1e-9,
    0.1,
    -0.5,
    1e17,
];

const SPECIAL_TEXTS: [&str; 12] =
    ["", " ", "a", "A", "0", "-1", "12", "1.5", "aba", " a b ", "a,b", "true"];

impl Values<'_> {
    pub fn input(&mut self, scale: Scale) -> Input {
        let mut input = Input::default();
        for (index, slot) in self.shape.slots.iter().enumerate() {
            let datum = self.for_slot(index, scale);
            match slot.root {
                Root::Field(id) => input.fields.push((id, datum)),
                Root::Arg(_) | Root::This => input.args.push(datum),
            }
        }
        self.shape.repair(&mut input);
        input
    }

    pub fn for_slot(&mut self, index: usize, scale: Scale) -> Datum {
        let Slot { ty, initial, keeps_length, .. } = &self.shape.slots[index];
        // A table is seldom of any use with other contents.
        let odds = if ty.is_primitive() { 4 } else { 2 };
        match initial {
            Some(initial) if scale == Scale::Least || self.one_in(odds) => return initial.clone(),
            Some(initial) if *keeps_length => return self.refill(initial, ty, scale),
            _ => {}
        }
        match self.shape.alias_targets(index).last() {
            Some(target) if scale > Scale::Least && self.one_in(5) => {
                Datum::Alias(Root::Arg(target))
            }
            _ => self.value(ty, scale, 0),
        }
    }

    fn refill(&mut self, datum: &Datum, ty: &Type, scale: Scale) -> Datum {
        match (datum, ty) {
            (Datum::Array(old), Type::Array(element)) => {
                Datum::Array(old.iter().map(|old| self.refill(old, element, scale)).collect())
            }
            _ => self.value(ty, scale, 1),
        }
    }

    pub fn value(&mut self, ty: &Type, scale: Scale, depth: usize) -> Datum {
        match ty {
            Type::Boolean => Datum::Boolean(scale > Scale::Least && self.rng.bool()),
            Type::Char => Datum::Integer(self.character(scale).into()),
            Type::Byte | Type::Short | Type::Int | Type::Long => {
                Datum::Integer(self.integer(ty, scale))
            }
            Type::Float | Type::Double => real_of(self.real(scale), ty),
            _ if scale > Scale::Tiny && self.one_in(16) => Datum::Null,
            Type::Array(element) => Datum::Array(self.elements(element, scale, depth)),
            Type::Class(_) => self.object(ty, scale, depth),
            Type::Null | Type::Void | Type::Unknown => Datum::Null,
        }
    }

    fn object(&mut self, ty: &Type, scale: Scale, depth: usize) -> Datum {
        let Shape { program, implementations, .. } = self.shape;
        let Type::Class(name) = ty else { return Datum::Null };
        let fits = |own: &Type| program.is_subtype(own, ty) == Some(true);
        let boxed = Type::class("java.lang.Integer");
        let tested = &self.shape.tested;
        if let Some(primitive) = ty.unboxed() {
            self.value(&primitive, scale, depth)
        } else if ty.is_class(OBJECT) && !tested.is_empty() && !self.one_in(3) {
            let own = &tested[self.rng.usize(..tested.len())];
            match self.object(own, scale, depth) {
                datum if own.unboxed().is_some() => Datum::Typed(own.clone(), Box::new(datum)),
                datum => datum,
            }
        } else if let Some(constants) =
            program.class(name).and_then(|it| it.enum_constants.as_ref())
        {
            let ordinal = self.rng.choice(0..constants.len());
            ordinal.map_or(Datum::Null, |ordinal| Datum::Enum { class: name.clone(), ordinal })
        } else if let Some(blueprints) = implementations.get(name).filter(|all| !all.is_empty()) {
            if self.rng.usize(..DEEPEST) < depth {
                return Datum::Null;
            }
            let blueprint = &blueprints[self.rng.usize(..blueprints.len())];
            let field = |id: &_| (*id, self.value(&program.field(*id).ty, scale, depth + 1));
            let fields = blueprint.fields.iter().map(field).collect();
            Datum::Object { class: blueprint.class.clone(), fields }
        } else if ty.is_string() || is_builder(ty) {
            Datum::Text(self.text(scale))
        } else if fits(&boxed) && (!fits(&Type::string()) || self.one_in(3)) {
            Datum::Typed(boxed, Box::new(self.value(&Type::Int, scale, depth)))
        } else if fits(&Type::string()) {
            Datum::Text(self.text(scale))
        } else if self.rng.bool() {
            Datum::Mock
        } else {
            Datum::Null
        }
    }

    fn elements(&mut self, element: &Type, scale: Scale, depth: usize) -> Vec<Datum> {
        let is_nested = depth > 0 || !element.is_primitive();
        let length = self.length(if is_nested { scale.min(Scale::Small) } else { scale });
        let length = if depth >= DEEPEST { 0 } else { length >> depth.saturating_sub(1) };
        let own_scale = if self.one_in(3) { scale } else { scale.min(Scale::Small) };
        let mut elements: Vec<Datum> = Vec::with_capacity(length);
        // Rows of a square, and runs of equal values, are what programs tend to expect.
        let is_square = element.element().is_some() && self.rng.bool();
        let repeats = self.one_in(4);
        for _ in 0..length {
            let mut next = match elements.last() {
                Some(last) if repeats && !self.one_in(4) => last.clone(),
                _ => self.value(element, own_scale, depth + 1),
            };
            if is_square {
                self.resize(&mut next, element, length);
            }
            elements.push(next);
        }
        if self.one_in(3) {
            vary::sort(&mut elements, self.one_in(3));
        }
        elements
    }

    /// Cuts or extends an array or a text.
    pub fn resize(&mut self, datum: &mut Datum, ty: &Type, length: usize) {
        let scale = if self.rng.bool() { Scale::Tiny } else { Scale::Small };
        match (datum, ty) {
            (Datum::Array(elements), Type::Array(element)) => {
                elements.resize_with(length, || self.value(element, scale, 2));
            }
            (Datum::Text(text), _) => text.resize_with(length, || self.character(scale)),
            _ => {}
        }
    }

    fn length(&mut self, scale: Scale) -> usize {
        match scale {
            Scale::Least => 0,
            Scale::Tiny => self.rng.usize(..=3),
            Scale::Small | Scale::Wild => self.rng.usize(1..=6),
            Scale::Large => match usize::try_from(self.near_constant()) {
                Ok(length @ 4..=130) if self.rng.bool() => length + 1,
                _ => self.rng.usize(7..=34),
            },
        }
    }

    pub fn integer(&mut self, ty: &Type, scale: Scale) -> i64 {
        let value = match (scale, self.rng.u8(..8)) {
            (Scale::Least, _) => 0,
            (Scale::Tiny, choice) => [0, 1, 1, 2, 2, 3, -1, -2][usize::from(choice)],
            (Scale::Small, 0..=2) | (Scale::Large | Scale::Wild, 0..=1) => self.near_constant(),
            (Scale::Small, _) | (Scale::Large | Scale::Wild, 2) => self.rng.i64(-4..=12),
            (Scale::Large, 3..=5) => self.rng.i64(-20..=130),
            (Scale::Large, _) => self.rng.i64(-300..=2_100),
            (Scale::Wild, 3..=4) => self.rng.choice(extremes(ty)).unwrap_or(0),
            (Scale::Wild, 5) => (1i64 << self.rng.u32(..63)) + self.rng.i64(-1..=1),
            (Scale::Wild, _) => self.rng.i64(..) >> self.rng.u32(..56),
        };
        arith::narrow(value, ty)
    }

    fn near_constant(&mut self) -> i64 {
        let constant = self.rng.choice(&self.shape.dictionary.integers).copied().unwrap_or(0);
        let constant = if self.one_in(10) { constant.wrapping_neg() } else { constant };
        constant.wrapping_add([0, 0, 1, -1][self.rng.usize(..4)])
    }

    pub fn real(&mut self, scale: Scale) -> f64 {
        let constant = self.rng.choice(&self.shape.dictionary.reals).copied().unwrap_or(1.0);
        match (scale, self.rng.u8(..6)) {
            (Scale::Least, _) => 0.0,
            (Scale::Tiny, choice) => [0.0, 1.0, 2.0, -1.0, 0.5, 3.0][usize::from(choice)],
            (_, 0) => constant,
            (_, 1) => constant + [0.5, -0.5, 1.0, -1.0][self.rng.usize(..4)],
            (Scale::Small, _) => f64::from(self.rng.i8(-16..=40)) / 4.0,
            (Scale::Large, _) => f64::from(self.rng.i32(-10_000..=100_000)) / 100.0,
            (Scale::Wild, 2) => {
                if self.rng.bool() {
                    constant.next_up()
                } else {
                    constant.next_down()
                }
            }
            (Scale::Wild, 3) => (self.rng.f64() - 0.5) * 10f64.powi(self.rng.i32(-12..20)),
            (Scale::Wild, _) => SPECIAL_REALS[self.rng.usize(..SPECIAL_REALS.len())],
        }
    }

    pub fn character(&mut self, scale: Scale) -> u16 {
        let constant = self.rng.choice(&self.shape.dictionary.characters).copied();
        let unit = match (scale, self.rng.u8(..8), constant) {
            (Scale::Least, ..) => b'a'.into(),
            (_, 0..=3, Some(constant)) => constant,
            (Scale::Tiny, choice, _) => b"aabb 1Aa"[usize::from(choice)].into(),
            (_, 4, Some(constant)) => constant.wrapping_add_signed(self.rng.i16(-1..=1)),
            (Scale::Wild, 5, _) => [0, 9, 10, 127, 128, 255, 256, u16::MAX][self.rng.usize(..8)],
            (Scale::Large | Scale::Wild, ..) => self.rng.u16(32..127),
            (Scale::Small, ..) => b"abcz AZ019-,."[self.rng.usize(..13)].into(),
        };
        if native::is_surrogate(unit) { b'a'.into() } else { unit }
    }

    pub fn text(&mut self, scale: Scale) -> Vec<u16> {
        let mut text = Vec::new();
        match (scale, self.rng.u8(..8)) {
            (Scale::Least, _) => {}
            (_, 0) => text = self.word(),
            (_, 2 | 4 | 5) if !self.shape.dictionary.separators.is_empty() => {
                text.extend(Parts::fresh(self, scale).iter().flat_map(Parts::text));
            }
            (_, 1 | 2) if scale > Scale::Tiny => {
                (0..self.rng.u8(2..5)).for_each(|_| text.extend(self.word()));
            }
            (_, 3) => text = heap::utf16(&self.integer(&Type::Long, scale).to_string()),
            _ => text.resize_with(self.length(scale), || self.character(scale)),
        }
        text
    }

    /// One of the program's strings, or else a common one.
    pub fn word(&mut self) -> Vec<u16> {
        match self.rng.choice(&self.shape.dictionary.texts) {
            Some(text) if !self.one_in(4) => text.clone(),
            _ => heap::utf16(SPECIAL_TEXTS[self.rng.usize(..SPECIAL_TEXTS.len())]),
        }
    }

    /// The values that matter even where no branch depends on them.
    pub fn boundaries(&mut self, ty: &Type) -> Vec<Datum> {
        let dictionary = &self.shape.dictionary;
        match ty {
            Type::Byte | Type::Short | Type::Char | Type::Int | Type::Long => {
                let near =
                    dictionary.integers.iter().take(12).flat_map(|constant| {
                        [-1, 0, 1].map(|offset| constant.wrapping_add(offset))
                    });
                let values = extremes(ty).into_iter().chain([0, -1, -7, 33, 65]).chain(near);
                values.map(|value| Datum::Integer(arith::narrow(value, ty))).collect()
            }
            Type::Float | Type::Double => {
                let values = SPECIAL_REALS.iter().chain(dictionary.reals.iter().take(12));
                values.map(|value| real_of(*value, ty)).collect()
            }
            Type::Array(element) => {
                let singles = self.boundaries(element).into_iter().take(12);
                let singles: Vec<Datum> = singles.map(|only| Datum::Array(vec![only])).collect();
                let scales = [Scale::Least, Scale::Large, Scale::Large, Scale::Large, Scale::Wild];
                let others = scales.map(|scale| self.value(ty, scale, 0));
                [Datum::Null].into_iter().chain(others).chain(singles).collect()
            }
            _ if ty.is_string() => {
                let texts = dictionary.texts.iter().take(24).cloned();
                let texts = SPECIAL_TEXTS.map(heap::utf16).into_iter().chain(texts);
                [Datum::Null].into_iter().chain(texts.map(Datum::Text)).collect()
            }
            Type::Class(_) => vec![Datum::Null],
            Type::Boolean | Type::Null | Type::Void | Type::Unknown => Vec::new(),
        }
    }

    pub fn one_in(&mut self, odds: u8) -> bool {
        self.rng.u8(..odds) == 0
    }
}

fn extremes(ty: &Type) -> [i64; 6] {
    let (least, greatest) = ty.range().unwrap_or_default();
    let beyond_narrower = if *ty == Type::Long { 1 << 32 } else { greatest.isqrt() + 1 };
    [greatest, least, greatest - 1, least + 1, greatest / 2 + 1, beyond_narrower]
}

/// Rounds to the type's precision.
pub fn real_of(value: f64, ty: &Type) -> Datum {
    let is_float = *ty == Type::Float || ty.unboxed() == Some(Type::Float);
    Datum::Real(if is_float { (value as f32).into() } else { value })
}
