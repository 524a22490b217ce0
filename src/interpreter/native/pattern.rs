//! Simple regular expressions: a sequence of characters and classes, each with an optional greedy
//! `?`, `*` or `+`. Anything else is declined, with `None`.
//!
//! The `regex` crate would not do: a match must cost steps as the JDK's backtracking does, since
//! steps decide `diverges`, and its syntax would need the same parser to screen it.

use std::ops::{Range, RangeInclusive};

use super::character::is_surrogate;

/// Backtracking is given up after this many attempts.
const MOST_WORK: usize = 1 << 22;

pub struct Pattern(Vec<Item>);

struct Item {
    class: Class,
    count: RangeInclusive<usize>,
}

/// A set of ASCII characters, with all others or none.
#[derive(Clone, Copy)]
struct Class {
    ascii: u128,
    others: bool,
}

impl Pattern {
    pub fn parse(pattern: &[u16]) -> Option<Pattern> {
        let text = String::from_utf16(pattern).ok().filter(|text| text.is_ascii())?;
        let (mut rest, mut items) = (text.as_bytes(), Vec::new());
        while let Some(first) = take(&mut rest) {
            let class = match first {
                b'\\' => escape(take(&mut rest)?)?,
                b'[' => bracketed(&mut rest)?,
                b'.' => Class::of(|c| c == b'\n' || c == b'\r').complement(),
                _ if b"^$|()?*+{}]".contains(&first) => return None,
                _ => Class::of(|c| c == first),
            };
            let count = match rest.first() {
                Some(b'?') => 0..=1,
                Some(b'*') => 0..=usize::MAX,
                Some(b'+') => 1..=usize::MAX,
                _ => 1..=1,
            };
            if count != (1..=1) {
                take(&mut rest);
            }
            items.push(Item { class, count });
        }
        Some(Pattern(items))
    }

    pub fn matches(&self, text: &[u16], work: &mut usize) -> Option<bool> {
        let found = match_end(&self.0, plain(text)?, 0, true, work);
        (*work < MOST_WORK).then_some(found.is_some())
    }

    pub fn find_all(&self, text: &[u16], work: &mut usize) -> Option<Vec<Range<usize>>> {
        let (text, mut matches, mut start) = (plain(text)?, Vec::new(), 0);
        while start <= text.len() {
            let end = match_end(&self.0, text, start, false, work);
            matches.extend(end.map(|end| start..end));
            start = end.unwrap_or(start).max(start + 1);
        }
        (*work < MOST_WORK).then_some(matches)
    }
}

/// Declines a text with characters that `.` and classes treat specially.
fn plain(text: &[u16]) -> Option<&[u16]> {
    let is_special = |unit: &u16| is_surrogate(*unit) || [0x85, 0x2028, 0x2029].contains(unit);
    (!text.iter().any(is_special)).then_some(text)
}

fn match_end(
    items: &[Item],
    text: &[u16],
    at: usize,
    all: bool,
    work: &mut usize,
) -> Option<usize> {
    let Some((item, rest)) = items.split_first() else {
        return (!all || at == text.len()).then_some(at);
    };
    let allowed = text[at..].iter().take(*item.count.end());
    let longest = allowed.take_while(|unit| item.class.contains(**unit)).count();
    *work += longest + 1;
    if *work >= MOST_WORK {
        return None;
    }
    (*item.count.start()..=longest).rev().find_map(|n| match_end(rest, text, at + n, all, work))
}

fn take(rest: &mut &[u8]) -> Option<u8> {
    rest.split_off_first().copied()
}

fn escape(letter: u8) -> Option<Class> {
    Some(match letter {
        b'd' => Class::of(|c| c.is_ascii_digit()),
        b'w' => Class::of(|c| c.is_ascii_alphanumeric() || c == b'_'),
        b's' => Class::of(|c| b" \t\n\x0B\x0C\r".contains(&c)),
        b'D' | b'W' | b'S' => escape(letter.to_ascii_lowercase())?.complement(),
        b't' => Class::of(|c| c == b'\t'),
        b'n' => Class::of(|c| c == b'\n'),
        b'r' => Class::of(|c| c == b'\r'),
        _ if letter.is_ascii_alphanumeric() => return None,
        _ => Class::of(|c| c == letter),
    })
}

fn bracketed(rest: &mut &[u8]) -> Option<Class> {
    let is_negated = rest.first() == Some(&b'^') && take(rest).is_some();
    let mut class: Option<Class> = None;
    loop {
        let member = match (take(rest)?, *rest) {
            (b']', _) => return class.map(|it| if is_negated { it.complement() } else { it }),
            (b'[' | b'&', _) | (b'\\', [_, b'-', ..]) => return None,
            (b'\\', _) => escape(take(rest)?)?,
            (first, [b'-', last, tail @ ..]) if *last != b']' => {
                *rest = tail;
                let is_range = first <= *last && last.is_ascii_alphanumeric();
                is_range.then(|| Class::of(|c| (first..=*last).contains(&c)))?
            }
            (only, _) => Class::of(|c| c == only),
        };
        class = Some(class.map_or(member, |class| class.union(member)));
    }
}

impl Class {
    fn of(contains: impl Fn(u8) -> bool) -> Class {
        Class { ascii: (0..128).filter(|c| contains(*c)).map(|c| 1 << c).sum(), others: false }
    }

    fn complement(self) -> Class {
        Class { ascii: !self.ascii, others: !self.others }
    }

    fn union(self, other: Class) -> Class {
        Class { ascii: self.ascii | other.ascii, others: self.others || other.others }
    }

    fn contains(self, unit: u16) -> bool {
        self.ascii.checked_shr(unit.into()).map_or(self.others, |bits| bits & 1 == 1)
    }
}
