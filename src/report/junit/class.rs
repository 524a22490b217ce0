//! One test class: its tests, and the imports, fields and helpers that they share.

use std::collections::{BTreeMap, BTreeSet};

use super::helpers::Helper;
use super::layout::{indented, statement, wrap};
use super::literal::{self, comment};
use super::writer::{Names, split_package};
use super::{JavaFile, JunitVersion, path, test_class_name};
use crate::detect::Verdict;
use crate::ir::Program;
use crate::java::{self, SourceFile};
use crate::report::record::{Record, TestRecord};
use crate::report::text;

/// The original takes milliseconds, so this is far above even a busy machine's time.
const TIME_LIMIT_SECONDS: u32 = 5;

pub struct TestClass<'a> {
    program: &'a Program,
    /// The class under test.
    class: &'a str,
    version: JunitVersion,
    tests: Vec<Method<'a>>,
    left_out: Vec<String>,
    names: Names,
    /// The qualified name that each imported simple name stands for.
    imports: BTreeMap<String, String>,
    static_imports: BTreeSet<String>,
    fields: Vec<String>,
    before: Vec<String>,
    after: Vec<String>,
    helpers: Vec<String>,
    own_helpers: BTreeSet<Helper>,
}

struct Method<'a> {
    name: String,
    throws: String,
    steps: Vec<String>,
    /// Each with whether the test catches it by its time limit.
    kills: Vec<(&'a Record, bool)>,
}

impl<'a> TestClass<'a> {
    pub fn new(program: &'a Program, class: &'a str, version: JunitVersion) -> Self {
        let (tests, left_out, names, imports, static_imports) = Default::default();
        let (fields, before, after, helpers, own_helpers) = Default::default();
        TestClass {
            program,
            class,
            version,
            tests,
            left_out,
            names,
            imports,
            static_imports,
            fields,
            before,
            after,
            helpers,
            own_helpers,
        }
    }

    /// A test that was written from the interpreter's witnesses.
    pub fn add(&mut self, name: &str, draft: super::MethodWriter, kills: Vec<(&'a Record, bool)>) {
        let throws = draft.throws().to_owned();
        draft.assertions.iter().for_each(|name| self.import_assertion(name));
        self.own_helpers.extend(draft.helpers);
        self.tests.push(Method { name: self.names.fresh(name), throws, steps: draft.lines, kills });
    }

    /// A test that a JVM found. Mutants with the same test share it.
    pub fn add_found(&mut self, record: &'a Record, steps: &[String], test: &TestRecord) {
        // Two tests may mean different classes by one name.
        let taken: Vec<_> =
            test.imports.iter().filter(|name| self.import(name) == **name).collect();
        let own = |lines: &[String]| -> Vec<String> {
            lines.iter().map(|line| qualified(line, &taken)).collect()
        };
        let kill = (record, record.finding.verdict == Verdict::Diverges);
        let steps = own(steps);
        if let Some(same) = self.tests.iter_mut().find(|method| method.steps == steps) {
            return same.kills.push(kill);
        }
        test.assertions.iter().for_each(|name| self.import_assertion(name));
        self.static_imports.extend(test.static_imports.iter().cloned());
        for (shared, added) in [
            (&mut self.fields, &test.fields),
            (&mut self.before, &test.before),
            (&mut self.after, &test.after),
            (&mut self.helpers, &test.helpers),
        ] {
            let new: Vec<_> = own(added).into_iter().filter(|it| !shared.contains(it)).collect();
            shared.extend(new);
        }
        let (name, throws) = (self.names.fresh(&test.name), test.throws.clone());
        self.tests.push(Method { name, throws, steps, kills: vec![kill] });
    }

    pub fn leave_out(&mut self, Record { change, finding, .. }: &Record, why: &str) {
        let witness = finding.witness.as_ref().map(text::witness).unwrap_or_default();
        let (id, line, edit) = (&change.id, change.line, text::edit(change));
        let note =
            format!("No test for {id} (line {line}: {edit}), since {why}. Witness: {witness}");
        self.left_out.push(wrap("    // ", &comment(&note)));
    }

    fn import_assertion(&mut self, name: &str) {
        if name.starts_with("assertThrows") && self.version == JunitVersion::Four {
            self.own_helpers.insert(Helper::Throws);
            self.own_helpers.extend(name.ends_with("Exactly").then_some(Helper::ThrowsExactly));
        } else {
            self.static_imports.insert(format!("{}.{name}", self.version.assertions()));
        }
    }

    /// What to call a class. An import would hide one of the same name in the test's package.
    fn import(&mut self, class: &str) -> String {
        let (package, simple) = (split_package(self.class).0, split_package(class).1);
        let neighbour = [package, simple].join(if package.is_empty() { "" } else { "." });
        let is_free = self.program.class(&neighbour).is_none()
            && self.imports.entry(simple.to_owned()).or_insert_with(|| class.to_owned()) == class;
        if is_free { simple } else { class }.to_owned()
    }

    pub fn finish(mut self) -> JavaFile {
        let (package, simple) = split_package(self.class);
        for helper in self.own_helpers.clone() {
            self.helpers.push(helper.source().trim_start().to_owned());
            self.after.extend(helper.clean_up().map(str::to_owned));
        }
        let mut members = std::mem::take(&mut self.left_out);
        members.extend(self.fields.iter().map(|field| indented(field)));
        let (before, after) = (self.before.clone(), self.after.clone());
        members.extend(self.fixture(self.version.before_each(), "setUp", &before));
        members.extend(self.fixture(self.version.after_each(), "tearDown", &after));
        let tests = std::mem::take(&mut self.tests);
        members.extend(tests.iter().map(|test| self.test(test)));
        members.extend(self.helpers.iter().map(|helper| indented(helper)));

        let mut imports: Vec<_> =
            self.imports.values().map(|it| format!("import {it};\n")).collect();
        imports.sort();
        let mut sections = vec![
            format!(
                "// Generated by eqmut. These tests assert what {} does today.\n",
                comment(simple)
            ),
            if package.is_empty() { String::new() } else { format!("package {package};\n") },
            self.static_imports.iter().map(|name| format!("import static {name};\n")).collect(),
            imports.concat(),
            format!(
                "{}class {} {{\n{}}}\n",
                self.version.access(),
                test_class_name(simple),
                members.join("\n")
            ),
        ];
        sections.retain(|section| !section.is_empty());
        JavaFile { path: path(self.class), text: literal::ascii(&sections.join("\n")) }
    }

    fn fixture(&mut self, annotation: &str, name: &str, steps: &[String]) -> Option<String> {
        let annotation = (!steps.is_empty()).then(|| format!("@{}", self.import(annotation)))?;
        Some(self.method(&annotation, name, "Exception", steps))
    }

    fn test(&mut self, Method { name, throws, steps, kills }: &Method) -> String {
        let mut annotation = format!("@{}", self.import(self.version.test()));
        if kills.iter().any(|&(_, never_ends)| never_ends) {
            annotation += &self.time_limit();
        }
        let mut sentences = String::new();
        for (verb, never_ends) in [("Kills", false), ("Times out on", true)] {
            let id = |(Record { change, .. }, _): &(&Record, bool)| match change.class == self.class
            {
                true => change.id.clone(),
                false => format!("{}.{}", split_package(&change.class).1, change.id),
            };
            let ids: Vec<_> = kills.iter().filter(|it| it.1 == never_ends).map(id).collect();
            if !ids.is_empty() {
                sentences += &wrap("    // ", &comment(&format!("{verb} {}.", ids.join(", "))));
            }
        }
        sentences + &self.method(&annotation, name, throws, steps)
    }

    /// Both run the test in a thread of its own, so that the limit ends one that never returns.
    fn time_limit(&mut self) -> String {
        match self.version {
            JunitVersion::Four => format!("(timeout = {TIME_LIMIT_SECONDS}000)"),
            JunitVersion::Five => {
                let timeout = self.import("org.junit.jupiter.api.Timeout");
                format!(
                    "\n    @{timeout}(value = {TIME_LIMIT_SECONDS}, \
                     threadMode = {timeout}.ThreadMode.SEPARATE_THREAD)"
                )
            }
        }
    }

    fn method(&self, annotation: &str, name: &str, throws: &str, steps: &[String]) -> String {
        let body: String = steps.iter().map(|step| statement(step)).collect();
        let throws = if throws.is_empty() { String::new() } else { format!(" throws {throws}") };
        let access = self.version.access();
        format!("    {annotation}\n    {access}void {name}(){throws} {{\n{body}    }}\n")
    }
}

/// The code with the simple name of each of these classes written out.
fn qualified(code: &str, classes: &[&String]) -> String {
    let (file, mut code) = (SourceFile::new("", code), code.to_owned());
    let tokens = if classes.is_empty() { Vec::new() } else { java::tokens(&file, file.span()) };
    for token in tokens.into_iter().rev() {
        let class = classes.iter().find(|class| split_package(class).1 == file.slice(token));
        if let Some(class) = class.filter(|_| !code[..token.range().start].ends_with('.')) {
            code.replace_range(token.range(), class);
        }
    }
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_taken_is_written_out_but_not_in_a_string() {
        let code =
            qualified(r#"Date d = new Date(a.Date.of("Date"));"#, &[&"java.sql.Date".into()]);
        assert_eq!(code, r#"java.sql.Date d = new java.sql.Date(a.Date.of("Date"));"#);
    }
}
