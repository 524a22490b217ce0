//! The generated JUnit tests, on a real JVM. Each file of `tests/junit/subjects` is a case.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Ran, Sandbox, checkout, results};

/// Debian's `junit5`. `JUNIT5_CLASSPATH` names the jars elsewhere.
const JARS: [&str; 7] = [
    "junit-jupiter-api",
    "junit-jupiter-engine",
    "junit-platform-commons",
    "junit-platform-engine",
    "junit-platform-launcher",
    "opentest4j",
    "apiguardian-api",
];

pub fn class_path() -> String {
    let jars = JARS.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
    std::env::var("JUNIT5_CLASSPATH").unwrap_or(jars)
}

#[test]
fn the_tests_pass_on_the_original_and_each_fails_on_the_mutants_that_it_names() {
    for file in fs::read_dir(checkout("tests/junit/subjects")).unwrap() {
        let generated = Generated::of(&file.unwrap().path());
        generated.verify(generated.with_verdict("killable"));
    }
}

#[test]
fn the_time_limit_ends_a_test_whose_mutant_never_ends() {
    let generated = Generated::of(&checkout("subjects/Mult.java"));
    let mut mutants = generated.with_verdict("killable");
    assert!(generated.text.matches("@Test").count() * 5 < mutants.len(), "{}", generated.text);
    // Others that "never end" wrap around within the limit, once the JVM has compiled them.
    let is_endless =
        |result: &&Value| result["original"] == "i + 1" && result["replacement"] == "i * 1";
    mutants.push(results(&generated.report).iter().find(is_endless).unwrap());
    assert!(generated.verify(mutants).contains("TimeoutException"));
}

#[test]
fn a_resumed_run_writes_the_same_tests() {
    let sandbox = Sandbox::with_mult();
    let [first, second] = [(); 2].map(|()| {
        sandbox.eqmut("check Mult.java --operators ROR --out out").ok();
        let text = sandbox.read("out/tests/MultEqmutTest.java");
        fs::remove_dir_all(sandbox.path("out/tests")).unwrap();
        text
    });
    assert_eq!(first, second);
}

#[test]
fn a_witness_that_no_test_can_show_is_named() {
    let sandbox = Sandbox::new();
    sandbox
        .write("Quit.java", "class Quit { static void quit(int status) { System.exit(status); } }");
    sandbox.eqmut("check Quit.java --operators LOI --out out").ok();
    let text = sandbox.read("out/tests/QuitEqmutTest.java");
    assert!(text.contains("// No test for LOI_1") && text.contains("System.exit"), "{text}");
}

/// What `eqmut check --out` made of one file.
struct Generated {
    sandbox: Sandbox,
    file_name: String,
    report: Value,
    test_path: String,
    text: String,
}

impl Generated {
    fn of(subject: &Path) -> Generated {
        let sandbox = Sandbox::new();
        let file_name = subject.file_name().unwrap().to_str().unwrap().to_owned();
        sandbox.write(&format!("original/{file_name}"), fs::read(subject).unwrap());
        let report = sandbox.json(&format!("check original/{file_name} --out out"));
        let class = results(&report)[0]["class"].as_str().unwrap().split('$').next().unwrap();
        let test_path = format!("out/tests/{}EqmutTest.java", class.replace('.', "/"));
        let text = sandbox.read(&test_path);
        Generated { sandbox, file_name, report, test_path, text }
    }

    fn with_verdict(&self, verdict: &str) -> Vec<&Value> {
        results(&self.report).iter().filter(|result| result["verdict"] == verdict).collect()
    }

    /// Runs all tests on the original, and on each mutant the test that names it. Gives the log.
    fn verify(&self, mutants: Vec<&Value>) -> String {
        assert!(!mutants.is_empty() && !self.text.contains("No test for"), "{}", self.text);
        let Generated { sandbox, file_name, test_path, text, .. } = self;
        let original = format!("original/{file_name}");
        let class = test_path["out/tests/".len()..].trim_end_matches(".java").replace('/', ".");
        let mut jobs = format!("{original}\t{class}\n");
        let killers = killers(text);
        for (number, mutant) in mutants.iter().enumerate() {
            let id = mutant["id"].as_str().unwrap();
            let path = format!("{id}-{number}/{file_name}");
            sandbox.write(&path, mutated(&sandbox.read(&original), mutant));
            let owner = mutant["class"].as_str().unwrap().rsplit('.').next().unwrap();
            let test =
                killers.get(&format!("{owner}.{id}")).unwrap_or_else(|| panic!("{id} in {text}"));
            jobs += &format!("{path}\t{class}#{test}\n");
        }
        sandbox.write("jobs", jobs);

        let jars = class_path();
        let javac = |arguments: &[&str]| {
            Ran::of(
                sandbox.command("javac").args(["-encoding", "UTF-8", "-cp", &jars]).args(arguments),
            )
            .ok()
        };
        javac(&["-d", "classes", &original, test_path]);
        let runner = checkout("tests/junit/RunTests.java");
        javac(&["-Xlint:all,-path", "-Werror", "-d", "runner", runner.to_str().unwrap()]);
        let arguments = [
            "-XX:TieredStopAtLevel=1",
            "-cp",
            &format!("{jars}:runner"),
            "RunTests",
            "classes",
            "jobs",
        ];
        let log = Ran::of(sandbox.command("java").args(arguments)).ok().stderr;
        let passed: Vec<_> = log.lines().filter(|line| line.starts_with("passed")).collect();
        assert_eq!(
            passed,
            [format!("passed {original}\t{class}")],
            "{text}\n{:?}",
            log.lines().next()
        );
        assert_eq!(log.lines().filter(|line| line.starts_with("failed")).count(), mutants.len());
        log
    }
}

/// For each mutant, as `Class.id`, the test whose comment names it.
fn killers(text: &str) -> HashMap<String, String> {
    let class = text.split("\nclass ").nth(1).unwrap().split("EqmutTest").next().unwrap();
    let mut killers = HashMap::new();
    for member in text.split("\n\n").filter(|member| member.contains("() throws Throwable")) {
        let (comment, rest) = member.split_once("    void ").unwrap();
        let name =
            serde_json::from_str::<String>(&format!("\"{}\"", rest.split('(').next().unwrap()));
        let name = name.unwrap();
        for id in comment.split_whitespace().map(|word| word.trim_end_matches([',', '.'])) {
            killers.insert(
                if id.contains('.') { id.into() } else { format!("{class}.{id}") },
                name.clone(),
            );
        }
    }
    killers
}

fn mutated(source: &str, mutant: &Value) -> String {
    let offset = |line: &str, column: &str| {
        let [line, column] = [line, column].map(|key| mutant[key].as_u64().unwrap() as usize - 1);
        let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
        start + source[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let (start, end) = (offset("line", "column"), offset("end_line", "end_column"));
    [&source[..start], mutant["replacement"].as_str().unwrap(), &source[end..]].concat()
}
