//! Makes a program of several classes from a seed and `grammar.txt`.
//!
//! `== name` starts a rule, and one with a `/` in its name is a file. Each line after it is an
//! alternative, which goes on over indented lines and may start with a weight, as in `3| `.
//!
//! | Notation | Meaning |
//! | --- | --- |
//! | `$rule` | One of that rule's alternatives |
//! | `@name` | The name. The alternative is open only where it is in scope. |
//! | `#name` | Declares it, from the next `;`, `{` or `->` to the end of the alternative. |
//! | `%name` | Declares a parameter, for the rest of the enclosing alternative. |
//! | `^name` | Declares a member, from the end of the alternative to the end of the file. |
//! | `~name` | Hides it for the rest of the alternative. |
//!
//! A name in capitals is a mere mark, and leaves no text. `NAME` is a fresh method name, `ROOT` the
//! program's package, `STEP` a place where the checker counts a step, and `NOTHING` is nothing.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::jvm::generator::STEP;

const GRAMMAR: &str = include_str!("grammar.txt");
/// From this depth on, only the alternatives with the fewest rules in them are taken.
const DEEPEST: usize = 8;

/// The text of each file, by its path. The packages are below `p{seed}`.
pub fn program(seed: u64) -> BTreeMap<String, String> {
    let rules = rules();
    let mut writer =
        Writer { rules: &rules, rng: Rng::with_seed(seed), text: String::new(), names: 0 };
    let files = rules.keys().filter(|name| name.contains('/')).map(|name| {
        writer.expand(name, &mut Locals::default(), 0);
        let text = std::mem::take(&mut writer.text)
            .replace("ROOT", &format!("p{seed}"))
            .replace("NOTHING", "");
        (format!("p{seed}/{name}.java"), laid_out(&text.replace("STEP", STEP)))
    });
    files.collect()
}

type Rules = BTreeMap<&'static str, Vec<Alternative>>;

struct Alternative {
    weight: usize,
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Text(&'static str),
    Rule(&'static str),
    Use(&'static str),
    Local(&'static str),
    Parameter(&'static str),
    Member(&'static str),
    Hide(&'static str),
}

fn rules() -> Rules {
    let rules = GRAMMAR.split("\n== ").skip(1).map(|block| {
        let mut lines = block.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
        let (name, mut alternatives) = (lines.next().unwrap(), Vec::<Alternative>::new());
        for line in lines {
            if line.starts_with(' ') {
                alternatives.last_mut().unwrap().pieces.extend(pieces(line));
                continue;
            }
            let weighted = line.split_once("| ").and_then(|(n, it)| Some((n.parse().ok()?, it)));
            let (weight, text) = weighted.unwrap_or((1, line));
            alternatives.push(Alternative { weight, pieces: pieces(text) });
        }
        (name, alternatives)
    });
    rules.collect()
}

fn pieces(mut text: &'static str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some(at) = text.find(['$', '@', '#', '%', '^', '~']) {
        let rest = &text[at + 1..];
        let (name, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        pieces.push(Piece::Text(&text[..at]));
        pieces.push(match &text[at..=at] {
            operator if name.is_empty() => Piece::Text(operator),
            "$" => Piece::Rule(name),
            "@" => Piece::Use(name),
            "#" => Piece::Local(name),
            "%" => Piece::Parameter(name),
            "^" => Piece::Member(name),
            _ => Piece::Hide(name),
        });
        text = rest;
    }
    pieces.push(Piece::Text(text));
    pieces
}

#[derive(Clone, Default)]
struct Locals {
    visible: BTreeSet<&'static str>,
    /// Java lets no local be declared again, even where it cannot be used.
    taken: BTreeSet<&'static str>,
}

impl Locals {
    fn declare(&mut self, name: &'static str) {
        self.visible.insert(name);
        self.taken.insert(name);
    }

    fn allows(&self, alternative: &Alternative) -> bool {
        alternative.pieces.iter().all(|piece| match *piece {
            Piece::Use(name) => self.visible.contains(name),
            Piece::Local(name) | Piece::Member(name) => is_mark(name) || !self.taken.contains(name),
            _ => true,
        })
    }
}

fn is_mark(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

struct Writer<'a> {
    rules: &'a Rules,
    rng: Rng,
    text: String,
    names: usize,
}

impl<'a> Writer<'a> {
    /// Gives the members that it has declared.
    fn expand(&mut self, rule: &str, outer: &mut Locals, depth: usize) -> Vec<&'static str> {
        let (mut scope, mut locals, mut members) = (outer.clone(), Vec::new(), Vec::new());
        for &piece in &self.choose(rule, outer, depth).pieces {
            match piece {
                Piece::Text(text) => {
                    if text.contains([';', '{']) || text.contains("->") {
                        scope.visible.extend(locals.drain(..));
                    }
                    self.write(text);
                }
                Piece::Rule(inner) => members.extend(self.expand(inner, &mut scope, depth + 1)),
                Piece::Use(_) => {}
                Piece::Local(name) if is_mark(name) => scope.declare(name),
                Piece::Local(name) => {
                    scope.taken.insert(name);
                    locals.push(name);
                }
                Piece::Parameter(name) => outer.declare(name),
                Piece::Member(name) => members.push(name),
                Piece::Hide(name) => drop(scope.visible.remove(name)),
            }
            if let Piece::Use(name)
            | Piece::Local(name)
            | Piece::Parameter(name)
            | Piece::Member(name) = piece
                && !is_mark(name)
            {
                self.text += name;
            }
        }
        members.iter().for_each(|member| outer.declare(member));
        members
    }

    fn choose(&mut self, rule: &str, scope: &Locals, depth: usize) -> &'a Alternative {
        let all = self.rules.get(rule).unwrap_or_else(|| panic!("there is no rule `{rule}`"));
        let mut open = Vec::from_iter(all.iter().filter(|it| scope.allows(it)));
        let size =
            |it: &Alternative| it.pieces.iter().filter(|it| matches!(it, Piece::Rule(_))).count();
        let least = open.iter().map(|it| size(it)).min();
        open.retain(|it| depth < DEEPEST || Some(size(it)) <= least.max(Some(1)));
        let lots = Vec::from_iter(open.into_iter().flat_map(|it| vec![it; it.weight]));
        self.rng.choice(lots).unwrap_or_else(|| panic!("no `{rule}` is open after {}", self.text))
    }

    fn write(&mut self, text: &str) {
        self.names += usize::from(text.contains("NAME"));
        self.text += &text.replace("NAME", &format!("m{}", self.names));
    }
}

/// One statement a line, so that shards and reports can tell them apart.
fn laid_out(code: &str) -> String {
    let (mut text, mut depth, mut line) = (String::new(), 0, Vec::new());
    let mut words = code.split_whitespace().peekable();
    while let Some(word) = words.next() {
        depth -= usize::from(word.starts_with('}'));
        line.push(word);
        let next = words.peek().copied().unwrap_or_default();
        let is_in_header = line[0] == "for" && word.ends_with(';');
        let goes_on = is_in_header || [STEP, "else", "catch", "finally"].contains(&next);
        if !goes_on && (word == STEP || word.ends_with([';', '{', '}'])) {
            text += &format!("{}{}\n", "  ".repeat(depth), line.join(" "));
            depth += usize::from(line.contains(&"{"));
            line.clear();
        }
    }
    text
}
