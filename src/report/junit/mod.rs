//! JUnit 5 tests that kill the killable mutants: one test class for each class under test.

mod arrange;
mod assert;
mod helpers;
mod literal;
mod method;
mod scope;

use std::collections::{BTreeMap, BTreeSet};

use super::cover::{Killable, Medium, Test};
use super::record::Record;
use super::text;
use crate::exec::{End, Executable, Witness};
use helpers::Helper;
use literal::comment;
use scope::{Names, Scope, split_package};

/// The original takes milliseconds, so this is far above even a busy machine's time.
const TIME_LIMIT_SECONDS: u32 = 5;
const LINE_WIDTH: usize = 100;

pub struct JavaFile {
    pub path: String,
    pub text: String,
}

pub fn files(killable: &Killable) -> Vec<JavaFile> {
    let original = killable.original;
    let cover = killable.cover(&Junit(original));
    let mut classes = BTreeMap::<&str, TestClass>::new();
    for test in &cover.tests {
        if let Some((_, witness)) = test.kills.first() {
            let class = top_level(&original.program().method(witness.entry).class);
            classes.entry(class).or_default().add(original, test);
        }
    }
    for (record, why) in &cover.left {
        let entry = record.finding.witness.as_ref().map(|witness| &witness.entry.class);
        let class = top_level(entry.unwrap_or(&record.change.class));
        classes.entry(class).or_default().leave_out(record, why);
    }
    classes.into_iter().map(|(name, class)| class.finish(original, name)).collect()
}

/// Where the tests of a class go, with a folder for each part of its package.
pub fn path(class: &str) -> String {
    let (package, simple) = split_package(top_level(class));
    let folders: String = package.split_terminator('.').map(|part| format!("{part}/")).collect();
    format!("{folders}{}.java", test_class_name(simple))
}

fn test_class_name(simple: &str) -> String {
    format!("{}EqmutTest", literal::identifier(simple))
}

fn top_level(class: &str) -> &str {
    class.split('$').next().unwrap_or(class)
}

struct Junit<'a>(&'a Executable);

impl Medium for Junit<'_> {
    fn can_give(&self, witness: &Witness) -> Result<(), String> {
        method::write(&mut Scope::new(self.0, witness.entry), &[witness]).map(drop)
    }

    fn can_see(&self, Witness { original, mutant, .. }: &Witness) -> Result<(), String> {
        if let Some(call) = original.calls.iter().chain(&mutant.calls).next() {
            return Err(format!("it needs a mock of {}", call.name));
        }
        match (&original.end, &mutant.end) {
            (End::Running, _) => Err("it is the original that never ends".into()),
            (End::Stuck(what), _) | (_, End::Stuck(what)) => {
                Err(format!("eqmut cannot run {what}"))
            }
            (End::Exits(_), _) | (_, End::Exits(_)) => {
                Err("System.exit would end the tests".into())
            }
            (End::Returns(_) | End::Throws(_), End::Returns(_) | End::Throws(_) | End::Running) => {
                Ok(())
            }
        }
    }
}

#[derive(Default)]
struct TestClass {
    /// For each test its comment, its name and its statements.
    tests: Vec<(String, String, Vec<String>)>,
    names: Names,
    helpers: BTreeSet<Helper>,
    assertions: BTreeSet<&'static str>,
    left_out: Vec<String>,
}

impl TestClass {
    fn add(&mut self, original: &Executable, Test { kills }: &Test) {
        let witnesses: Vec<&Witness> = kills.iter().map(|(_, witness)| witness).collect();
        let Some(first) = witnesses.first() else { return };
        let mut scope = Scope::new(original, first.entry);
        let name = match method::write(&mut scope, &witnesses) {
            Ok(name) => self.names.fresh(&name),
            Err(why) => return kills.iter().for_each(|(record, _)| self.leave_out(record, &why)),
        };
        let own_class = top_level(&original.program().method(first.entry).class);
        let mut sentences = String::new();
        for (verb, never_ends) in [("Kills", false), ("Times out on", true)] {
            let kills =
                kills.iter().filter(|(_, it)| (it.mutant.end == End::Running) == never_ends);
            let ids: Vec<String> = kills
                .map(|(Record { change, .. }, _)| match split_package(&change.class) {
                    _ if change.class == own_class => change.id.clone(),
                    (_, class) => format!("{class}.{}", change.id),
                })
                .collect();
            if !ids.is_empty() {
                sentences += &wrap("    // ", &comment(&format!("{verb} {}.", ids.join(", "))));
            }
        }
        self.helpers.extend(scope.helpers);
        self.assertions.extend(scope.assertions);
        self.tests.push((sentences, name, scope.lines));
    }

    fn leave_out(&mut self, Record { change, finding }: &Record, why: &str) {
        let witness = finding.witness.as_ref().map(text::witness).unwrap_or_default();
        let (id, line, edit) = (&change.id, change.line, text::edit(change));
        let note =
            format!("No test for {id} (line {line}: {edit}), since {why}. Witness: {witness}");
        self.left_out.push(wrap("    // ", &comment(&note)));
    }

    fn finish(self, original: &Executable, class: &str) -> JavaFile {
        let (package, simple) = split_package(class);
        let name = test_class_name(simple);
        let prefix = if package.is_empty() { String::new() } else { format!("{package}.") };
        let mut imports = String::new();
        // An import would hide a class of the same name that the tests may need.
        let mut annotation = |name: &str| {
            let qualified = format!("org.junit.jupiter.api.{name}");
            if original.program().class(&format!("{prefix}{name}")).is_some() {
                return qualified;
            }
            imports += &format!("import {qualified};\n");
            name.to_owned()
        };
        let (test, timeout) = (annotation("Test"), annotation("Timeout"));

        let mut members = self.left_out;
        members.extend(self.tests.into_iter().map(|(sentences, name, lines)| {
            let body: String = lines.iter().map(|line| statement(line)).collect();
            format!("{sentences}    @{test}\n    void {name}() throws Throwable {{\n{body}    }}\n")
        }));
        members.extend(helpers::sources(&self.helpers));

        let mut sections = vec![format!(
            "// Generated by eqmut. These tests assert what {} does today.\n",
            comment(simple)
        )];
        sections.extend((!package.is_empty()).then(|| format!("package {package};\n")));
        let import = |name| format!("import static org.junit.jupiter.api.Assertions.{name};\n");
        sections.extend([self.assertions.iter().map(import).collect(), imports]);
        sections.push(format!(
            "// In a thread of its own, so that the limit also ends a test whose mutant never returns.\n\
             @{timeout}(value = {TIME_LIMIT_SECONDS}, threadMode = {timeout}.ThreadMode.SEPARATE_THREAD)\n\
             class {name} {{\n{}}}\n",
            members.join("\n")
        ));
        sections.retain(|section| !section.is_empty());
        JavaFile { path: path(class), text: literal::ascii(&sections.join("\n")) }
    }
}

/// A comment's words in lines that start with `prefix`.
fn wrap(prefix: &str, text: &str) -> String {
    fill(text.split_inclusive(' '), prefix, prefix)
}

/// A long statement is broken after its commas.
fn statement(line: &str) -> String {
    match line {
        "" => "\n".into(),
        _ if line.contains(['"', '\'']) => format!("        {line}\n"),
        _ => fill(line.split_inclusive(", "), &" ".repeat(8), &" ".repeat(16)),
    }
}

fn fill<'a>(pieces: impl Iterator<Item = &'a str>, first: &str, later: &str) -> String {
    let (mut text, mut line) = (String::new(), first.to_owned());
    for (index, piece) in pieces.enumerate() {
        if index > 0 && line.len() + piece.trim_end().len() > LINE_WIDTH {
            text += &format!("{}\n", line.trim_end());
            line = later.to_owned();
        }
        line += piece;
    }
    format!("{text}{line}\n")
}
