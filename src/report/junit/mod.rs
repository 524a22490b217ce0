//! JUnit tests that kill the killable mutants: one test class for each class under test.

mod arrange;
mod assert;
mod class;
mod helpers;
mod layout;
mod literal;
mod method;
mod version;
mod writer;

use std::collections::BTreeMap;

use super::cover::{Killable, Medium, Test};
use super::record::{Record, TestRecord};
use crate::interpreter::{End, Executable, Witness};
use class::TestClass;
use writer::{MethodWriter, split_package};

pub use version::JunitVersion;
pub use writer::Needs;

pub struct JavaFile {
    pub path: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub version: JunitVersion,
    /// Tests may set and read private fields.
    pub reflection: bool,
}

/// The test of one witness by itself.
pub struct Draft {
    /// None if it cannot be written.
    pub steps: Vec<String>,
    pub needs: Needs,
}

pub fn draft(original: &Executable, witness: &Witness) -> Draft {
    let mut writer = MethodWriter::new(original, witness.entry, JunitVersion::default());
    let written = method::write(&mut writer, &[witness]);
    match (obstacle(witness), written) {
        (None, Ok(_)) => Draft { steps: writer.lines, needs: writer.needs },
        (Some((needs, _)), _) => Draft { steps: Vec::new(), needs },
        (None, Err(_)) => Draft { steps: Vec::new(), needs: Needs::Fake },
    }
}

pub fn files(killable: &Killable, style: Style) -> Vec<JavaFile> {
    let (original, program) = (killable.original, killable.original.program());
    let cover = killable.cover(&Junit { original, style });
    let mut classes = BTreeMap::<&str, TestClass>::new();
    macro_rules! class {
        ($name:expr) => {{
            let name = top_level($name);
            classes.entry(name).or_insert_with(|| TestClass::new(program, name, style.version))
        }};
    }
    for Test { kills } in &cover.tests {
        let witnesses: Vec<&Witness> = kills.iter().map(|(_, witness)| witness).collect();
        let Some(first) = witnesses.first() else { continue };
        let class = class!(&program.method(first.entry).class);
        let mut writer = MethodWriter::new(original, first.entry, style.version);
        let kills = kills.iter().map(|(record, it)| (*record, it.mutant.end == End::Running));
        match method::write(&mut writer, &witnesses) {
            Ok(name) => class.add(&name, writer, kills.collect()),
            Err(why) => kills.for_each(|(record, _)| class.leave_out(record, &why)),
        }
    }
    for (record, why) in &cover.left {
        let entry = record.finding.witness.as_ref().map(|witness| &witness.entry.class);
        class!(entry.unwrap_or(&record.change.class)).leave_out(record, why);
    }
    let mut kept: Vec<(&[String], &TestRecord)> = Vec::new();
    for (record, steps, test) in found_on_jvm(killable) {
        let others = kept.iter().filter(|(own, _)| *own != steps);
        match others.filter_map(|(_, other)| test.clash_with(other)).next() {
            Some(class) => class!(&test.class).leave_out(
                record,
                &format!("it and another test cannot share the static state of {class}"),
            ),
            None => {
                class!(&test.class).add_found(record, steps, test);
                kept.extend(test.uses_static_state().then_some((steps, test)));
            }
        }
    }
    classes.into_values().map(TestClass::finish).collect()
}

/// Those that need untouched static state come last, so that they are the ones to give way.
fn found_on_jvm<'a>(killable: &Killable<'a>) -> Vec<(&'a Record, &'a [String], &'a TestRecord)> {
    let found = killable.records.iter().filter_map(|&(_, record)| {
        let witness = record.finding.witness.as_ref()?;
        Some((record, witness.steps.as_deref()?, witness.test.as_ref()?))
    });
    let mut found: Vec<_> = found.collect();
    found.sort_by_key(|(_, _, test)| !test.needs_untouched_statics_of.is_empty());
    found
}

impl TestRecord {
    fn uses_static_state(&self) -> bool {
        !self.changes_statics_of.is_empty() || !self.needs_untouched_statics_of.is_empty()
    }

    /// A class whose static state one of the two changes, and the other needs untouched.
    fn clash_with<'a>(&'a self, other: &'a TestRecord) -> Option<&'a String> {
        [(self, other), (other, self)].into_iter().find_map(|(changer, needer)| {
            let needed = &needer.needs_untouched_statics_of;
            changer.changes_statics_of.iter().find(|class| needed.contains(class))
        })
    }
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

struct Junit<'a> {
    original: &'a Executable,
    style: Style,
}

impl Medium for Junit<'_> {
    fn can_give(&self, witness: &Witness) -> Result<(), String> {
        let mut writer = MethodWriter::new(self.original, witness.entry, self.style.version);
        method::write(&mut writer, &[witness]).map(drop)
    }

    fn see(&self, witness: Witness) -> Result<Witness, String> {
        let visible = witness.visible(self.original.program(), self.style.reflection);
        let visible = visible.ok_or("only private fields differ")?;
        obstacle(&visible).map_or(Ok(visible), |(_, why)| Err(why))
    }
}

/// What keeps a test from telling the two outcomes apart.
fn obstacle(Witness { original, mutant, .. }: &Witness) -> Option<(Needs, String)> {
    if let Some(call) = original.calls.iter().chain(&mutant.calls).next() {
        return Some((Needs::Fake, format!("it needs a mock of {}", call.name)));
    }
    match (&original.end, &mutant.end) {
        (End::Running, _) => {
            Some((Needs::TheImpossible, "it is the original that never ends".into()))
        }
        (End::Stuck(what), _) | (_, End::Stuck(what)) => {
            Some((Needs::Fake, format!("eqmut cannot run {what}")))
        }
        (End::Exits(_), _) | (_, End::Exits(_)) => {
            Some((Needs::TheImpossible, "System.exit would end the tests".into()))
        }
        (End::Returns(_) | End::Throws(_), End::Returns(_) | End::Throws(_) | End::Running) => None,
    }
}
