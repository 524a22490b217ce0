//! Unicode escapes, which Java resolves before anything else, even in comments (JLS 3.3).

use std::borrow::Cow;

use nom::Parser;
use nom::bytes::complete::{take_while_m_n, take_while1};
use nom::character::complete::char;
use nom::sequence::preceded;

use super::Lexed;

/// Text with its escapes resolved. The escape of a lone surrogate stays, as no `char` holds it.
pub struct Translated<'a> {
    text: Cow<'a, str>,
    /// After each escape: the offset here, and the offset in the original.
    anchors: Vec<(usize, usize)>,
}

impl<'a> Translated<'a> {
    pub fn new(original: &'a str) -> Translated<'a> {
        let mut anchors = Vec::new();
        if !original.contains("\\u") {
            return Translated { text: original.into(), anchors };
        }
        let mut text = String::with_capacity(original.len());
        let mut rest = original;
        while let Some(backslash) = rest.find('\\') {
            let (before, from) = rest.split_at(backslash);
            text.push_str(before);
            if let Some((after, character)) = escaped_character(from) {
                text.push(character);
                anchors.push((text.len(), original.len() - after.len()));
                rest = after;
            } else {
                // The second of two backslashes starts no escape.
                let (plain, after) = from.split_at(if from.starts_with("\\\\") { 2 } else { 1 });
                text.push_str(plain);
                rest = after;
            }
        }
        text.push_str(rest);
        Translated { text: text.into(), anchors }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The offset in the original of an offset in the translated text.
    pub fn original(&self, offset: usize) -> usize {
        let passed = &self.anchors[..self.anchors.partition_point(|&(here, _)| here <= offset)];
        passed.last().map_or(offset, |(here, there)| there + (offset - here))
    }
}

fn escaped_character(input: &str) -> Option<(&str, char)> {
    let (rest, first) = unicode_escape(input).ok()?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((rest, character));
    }
    let (rest, second) = unicode_escape(rest).ok()?;
    Some((rest, char::decode_utf16([first, second]).next()?.ok()?))
}

pub fn unicode_escape(input: &str) -> Lexed<'_, u16> {
    let digits = take_while_m_n(4, 4, |c: char| c.is_ascii_hexdigit());
    preceded((char('\\'), take_while1(|c| c == 'u')), digits)
        .map_res(|digits| u16::from_str_radix(digits, 16))
        .parse(input)
}
