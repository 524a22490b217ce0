//! The constants of a program, from which telling inputs are made.

use super::coverage::TextKey;
use super::parts;
use crate::interpreter::Datum;
use crate::interpreter::native::is_surrogate;
use crate::ir::{Literal, Type};

/// Of each kind; the nearest to the entry are kept.
const MOST: usize = 128;

#[derive(Default)]
pub struct Dictionary {
    pub integers: Vec<i64>,
    pub reals: Vec<f64>,
    pub characters: Vec<u16>,
    pub texts: Vec<Vec<u16>>,
    pub separators: Vec<String>,
}

impl Dictionary {
    pub fn add_literal(&mut self, literal: &Literal, ty: &Type) {
        let datum = match literal {
            Literal::Int(value) => Datum::Integer((*value).into()),
            Literal::Long(value) => Datum::Integer(*value),
            Literal::Float(value) => Datum::Real((*value).into()),
            Literal::Double(value) => Datum::Real(*value),
            Literal::String(text) => Datum::Text(text.to_vec()),
            Literal::Boolean(_) | Literal::Null => return,
        };
        self.add(&datum, ty);
    }

    pub fn add(&mut self, datum: &Datum, ty: &Type) {
        const LONGEST_TEXT: usize = 100;
        match datum {
            Datum::Integer(value) => {
                include(&mut self.integers, *value);
                include(&mut self.reals, *value as f64);
                if *ty == Type::Char {
                    self.add_separators(&[*value as u16]);
                }
                // Promotion may have made a `char` constant an `int`.
                if *ty == Type::Char || (32..127).contains(value) {
                    self.add_character(*value as u16);
                }
            }
            Datum::Real(value) if value.is_finite() => {
                include(&mut self.reals, *value);
                include(&mut self.integers, *value as i64);
            }
            Datum::Text(text) if text.len() <= LONGEST_TEXT => {
                // The ends of a text are what a program is likely to look for.
                text.iter().take(2).chain(text.last()).for_each(|unit| self.add_character(*unit));
                include(&mut self.texts, text.clone());
                self.add_separators(text);
            }
            Datum::Array(elements) => {
                include(&mut self.integers, elements.len() as i64);
                let element = ty.element().unwrap_or(ty);
                elements.iter().take(MOST / 4).for_each(|datum| self.add(datum, element));
            }
            _ => {}
        }
    }

    /// Of two texts that were compared, one that is a constant, and the other.
    pub fn wanted(&self, a: TextKey, b: TextKey) -> Vec<(&[u16], TextKey)> {
        let constant = |key| self.texts.iter().find(|text| TextKey::of(text) == key);
        let pair = |(to, from)| Some((&constant(to)?[..], from));
        [(a, b), (b, a)].into_iter().filter_map(pair).collect()
    }

    fn add_separators(&mut self, constant: &[u16]) {
        parts::separators(constant).into_iter().for_each(|it| include(&mut self.separators, it));
    }

    fn add_character(&mut self, unit: u16) {
        if !is_surrogate(unit) {
            include(&mut self.characters, unit);
        }
    }
}

fn include<T: PartialEq>(known: &mut Vec<T>, value: T) {
    if known.len() < MOST && !known.contains(&value) {
        known.push(value);
    }
}
