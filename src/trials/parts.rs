//! Texts that a program takes apart: words and numbers, joined by one of its own separators.

use super::coverage::TextKey;
use super::dictionary::Dictionary;
use super::values::{Scale, Values};
use crate::interpreter::heap;
use crate::ir::Type;

const MOST_PARTS: usize = 12;

pub struct Parts {
    separator: String,
    parts: Vec<String>,
}

impl Parts {
    /// `None` if the program has no separator.
    pub fn fresh(values: &mut Values, scale: Scale) -> Option<Parts> {
        let separator = values.rng.choice(&values.shape.dictionary.separators)?.clone();
        let mut new = Parts { separator, parts: Vec::new() };
        // Most formats have their names first and their numbers after them.
        let (words, numbers) = (values.rng.usize(..=4), values.rng.usize(..=4));
        for position in 0..words + numbers {
            let part = if position < words { new.word(values) } else { new.number(values, scale) };
            new.parts.push(part);
        }
        if values.one_in(6) {
            values.rng.shuffle(&mut new.parts);
        }
        Some(new)
    }

    /// Splits at the separator that occurs most often, if any does.
    pub fn of(text: &[u16], dictionary: &Dictionary) -> Option<Parts> {
        let text = String::from_utf16(text).ok()?;
        let present = dictionary.separators.iter().filter(|it| text.contains(*it));
        let separator = present.max_by_key(|it| text.matches(*it).count())?.clone();
        Some(Parts { parts: text.split(&separator).map(str::to_owned).collect(), separator })
    }

    pub fn text(&self) -> Vec<u16> {
        heap::utf16(&self.parts.join(&self.separator))
    }

    /// Replaces, adds or removes one part.
    pub fn vary(&mut self, values: &mut Values, scale: Scale) {
        let at = values.rng.usize(..self.parts.len());
        match (values.rng.u8(..12), self.parts[at].parse::<i64>()) {
            (0, _) => drop(self.parts.remove(at)),
            (1, _) if self.parts.len() < MOST_PARTS => {
                self.parts.insert(at, self.parts[at].clone())
            }
            (2..=4, Ok(old)) => {
                self.parts[at] = old.wrapping_add(values.rng.i64(-2..=2)).to_string()
            }
            (5, Ok(_)) | (..=10, Err(_)) => self.parts[at] = self.word(values),
            _ => self.parts[at] = self.number(values, scale),
        }
    }

    /// Moves one number by the distance between a comparison's operands: one that is `from`, or
    /// else any, since the operand may be a sum or a multiple.
    pub fn follow(&mut self, values: &mut Values, from: i64, to: i64) {
        let mut numbers = self.numbers();
        let mut distance = to.wrapping_sub(from);
        if numbers.iter().any(|(_, number)| *number == from) {
            numbers.retain(|(_, number)| *number == from);
        } else {
            distance /= values.rng.i64(1..=4);
        }
        if let Some((at, number)) = values.rng.choice(numbers) {
            self.parts[at] = number.wrapping_add(distance).to_string();
        }
    }

    /// Makes a part that was compared with a constant equal to it.
    pub fn follow_texts(&mut self, values: &mut Values, a: TextKey, b: TextKey) {
        let mut changes = Vec::new();
        for (to, from) in values.shape.dictionary.wanted(a, b) {
            let is_compared = |at: &usize| TextKey::of(&heap::utf16(&self.parts[*at])) == from;
            changes.extend((0..self.parts.len()).filter(is_compared).map(|at| (at, to)));
        }
        if let Some((at, to)) = values.rng.choice(changes) {
            self.parts[at] = String::from_utf16_lossy(to);
        }
    }

    /// Each with its position.
    fn numbers(&self) -> Vec<(usize, i64)> {
        let parsed = |(at, part): (usize, &String)| Some((at, part.parse().ok()?));
        self.parts.iter().enumerate().filter_map(parsed).collect()
    }

    /// Often one that is there already, since programs compare their numbers.
    fn number(&self, values: &mut Values, scale: Scale) -> String {
        match values.rng.choice(self.numbers()) {
            Some((_, known)) if values.one_in(3) => known.to_string(),
            _ => values.integer(&Type::Int, scale).to_string(),
        }
    }

    fn word(&self, values: &mut Values) -> String {
        let texts = values.shape.dictionary.texts.iter().map(|it| String::from_utf16_lossy(it));
        let is_word = |it: &String| !it.is_empty() && !it.contains(&self.separator);
        let words: Vec<String> = texts.filter(is_word).collect();
        match values.rng.choice(words) {
            Some(word) if !values.one_in(8) => word,
            _ => String::from_utf16_lossy(&values.word()),
        }
    }
}

/// What a program may split at, if it has this constant: a little punctuation, or a regular
/// expression for some.
pub fn separators(constant: &[u16]) -> Vec<String> {
    const LONGEST: usize = 8;
    let Ok(text) = String::from_utf16(constant) else { return Vec::new() };
    let plain = text.replace("\\s", " ");
    if plain.is_empty() || plain.len() > LONGEST || plain.contains(char::is_alphanumeric) {
        return Vec::new();
    }
    let is_syntax = |unit: char| "\\[]+*?".contains(unit);
    if plain.len() == 1 || !plain.contains(is_syntax) {
        return vec![plain];
    }
    plain.chars().filter(|unit| !is_syntax(*unit)).map(String::from).collect()
}
