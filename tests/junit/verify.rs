//! Checks the tests of an `--out` folder with javac and JUnit, through `VerifyTests.java`.
//! The integration tests and the experiments both include this file.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// Debian's `junit5`, with what it needs to run JUnit 4's tests. `JUNIT5_CLASSPATH` names the jars
/// elsewhere.
const JARS: [&str; 10] = [
    "junit-jupiter-api",
    "junit-jupiter-engine",
    "junit-platform-commons",
    "junit-platform-engine",
    "junit-platform-launcher",
    "junit-vintage-engine",
    "junit4",
    "hamcrest",
    "opentest4j",
    "apiguardian-api",
];
const MARKS_OF_REFLECTION: [&str; 7] =
    ["inject(", "field(", "keep(", "blank(", "call(", "construct(", "Class.forName("];

pub fn class_path() -> String {
    let jars = JARS.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
    std::env::var("JUNIT5_CLASSPATH").unwrap_or(jars)
}

/// What became of one run's tests.
#[derive(Debug, Default)]
pub struct Verified {
    pub tests: usize,
    pub tests_with_reflection: usize,
    /// The tests that failed on the original in one of five random orders, each with why.
    pub failures: Vec<String>,
    /// The ids of the mutants on which a test without reflection fails that passes on the original.
    pub killed: Vec<String>,
    /// The same for tests with reflection.
    pub killed_by_reflection: Vec<String>,
    /// Those on which the test that names them passes.
    pub missed: Vec<String>,
    /// For each mutant that a test names, as `package.Class.id`, whether the test kills it.
    pub is_killed: HashMap<String, bool>,
}

struct Test {
    /// `class#method`
    selector: String,
    uses_reflection: bool,
}

/// `base` is the folder in which eqmut ran, and `libraries` is a class path of absolute paths.
pub fn verify(base: &Path, sources: &Path, out: &Path, libraries: &str) -> Result<Verified> {
    let report: Value = serde_json::from_slice(&fs::read(base.join(out).join("results.json"))?)?;
    let results = report["results"].as_array().context("the report has no results")?;
    // eqmut has then written no tests.
    if results.iter().all(|result| result["witness"].is_null()) {
        return Ok(Verified::default());
    }
    let work = tempfile::tempdir()?;
    copy_sources(&base.join(sources), &work.path().join("original"))?;
    let tests = copy_sources(&base.join(out).join("tests"), &work.path().join("tests"))?;
    let (tests, killers) = read_tests(&tests);

    let (mut jobs, mut lines) = (Vec::new(), String::new());
    for result in results {
        let text = |key: &str| result[key].as_str().unwrap_or_default();
        let mutant = format!("{}.{}", text("class"), text("id"));
        let Some(&test) = killers.get(&mutant) else { continue };
        let file = base.join(text("file"));
        let name = file.file_name().unwrap_or_default().display();
        let path = format!("mutants/{}/{name}", jobs.len());
        write(&work.path().join(&path), &mutated(&read(&file)?, result))?;
        lines += &format!("{path}\t{}\n", tests[test].selector);
        jobs.push((text("id").to_owned(), mutant, &tests[test]));
    }
    fs::write(work.path().join("jobs.txt"), lines)?;
    let answers = run(work.path(), libraries)?;

    let failures = answers.lines().filter_map(|line| line.strip_prefix("fails-on-original "));
    let mut verified = Verified {
        tests: tests.len(),
        tests_with_reflection: tests.iter().filter(|test| test.uses_reflection).count(),
        failures: failures.map(str::to_owned).collect(),
        ..Verified::default()
    };
    for (number, (id, mutant, test)) in jobs.into_iter().enumerate() {
        let is_sound =
            !verified.failures.iter().any(|it| it.starts_with(&format!("{} ", test.selector)));
        let is_killed = is_sound && answers.lines().any(|line| line == format!("kills {number}"));
        verified.is_killed.insert(mutant, is_killed);
        match is_killed {
            true if test.uses_reflection => verified.killed_by_reflection.push(id),
            true => verified.killed.push(id),
            false => verified.missed.push(id),
        }
    }
    Ok(verified)
}

fn run(work: &Path, libraries: &str) -> Result<String> {
    let java =
        std::env::var_os("JAVA_HOME").map_or("java".into(), |it| Path::new(&it).join("bin/java"));
    // A project's own JUnit would not fit the launcher.
    let libraries = libraries.split(':').filter(|entry| !entry.contains("/org/junit/"));
    let class_path = [class_path()].into_iter().chain(libraries.map(str::to_owned));
    let opened =
        ["code", "comp", "file", "jvm", "main", "model", "parser", "processing", "tree", "util"];
    let output = Command::new(java)
        .args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8"])
        .args(
            opened
                .map(|it| format!("--add-opens=jdk.compiler/com.sun.tools.javac.{it}=ALL-UNNAMED")),
        )
        .args(["-cp", class_path.collect::<Vec<_>>().join(":").trim_end_matches(':')])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/junit/VerifyTests.java"))
        .current_dir(work)
        .output()
        .context("cannot run java")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(fs::read_to_string(work.join("answers.txt"))?)
}

/// Gives each file's path from the folder, and its text.
fn copy_sources(from: &Path, to: &Path) -> Result<Vec<(PathBuf, String)>> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(from).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|it| it == "java") {
            let (name, text) = (path.strip_prefix(from)?.to_owned(), read(&path)?);
            write(&to.join(&name), &text)?;
            files.push((name, text));
        }
    }
    Ok(files)
}

/// As UTF-8, or else as Latin-1.
fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let as_latin = |error: std::string::FromUtf8Error| {
        error.into_bytes().into_iter().map(char::from).collect()
    };
    Ok(String::from_utf8(bytes).unwrap_or_else(as_latin))
}

fn write(path: &Path, text: &str) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    Ok(fs::write(path, text)?)
}

/// The tests, and for each mutant, as `package.Class.id`, the place of the test that names it.
fn read_tests(files: &[(PathBuf, String)]) -> (Vec<Test>, HashMap<String, usize>) {
    let (mut tests, mut killers) = (Vec::new(), HashMap::new());
    for (path, text) in files {
        let class = path.with_extension("").to_string_lossy().replace('/', ".");
        let tested = class.trim_end_matches("EqmutTest");
        let package = &tested[..tested.rfind('.').map_or(0, |dot| dot + 1)];
        for member in text.split("\n    }\n") {
            let start = ["    // Kills ", "    // Times out on "]
                .iter()
                .filter_map(|it| member.find(it))
                .min();
            let Some((head, rest)) = start.and_then(|at| member[at..].split_once("void ")) else {
                continue;
            };
            let comment = head.split("    @").next().unwrap_or_default();
            for id in comment.split_whitespace().map(|word| word.trim_end_matches([',', '.'])) {
                let owner =
                    if id.contains('.') { package.to_owned() } else { format!("{tested}.") };
                killers.insert(owner + id, tests.len());
            }
            // A name that is not ASCII is written with escapes, as in JSON.
            let name = format!("\"{}\"", rest.split('(').next().unwrap_or_default());
            let name: String = serde_json::from_str(&name).unwrap_or_default();
            let uses_reflection = MARKS_OF_REFLECTION.iter().any(|mark| has_word(rest, mark));
            tests.push(Test { selector: format!("{class}#{name}"), uses_reflection });
        }
    }
    (tests, killers)
}

/// Not as the end of a longer name, nor as a method of something.
fn has_word(code: &str, word: &str) -> bool {
    let is_start = |at: usize| !code[..at].ends_with(|c: char| c.is_alphanumeric() || c == '.');
    code.match_indices(word).any(|(at, _)| is_start(at))
}

/// The source with the change of one of eqmut's results.
pub fn mutated(source: &str, mutant: &Value) -> String {
    let offset = |line: &str, column: &str| {
        let [line, column] =
            [line, column].map(|key| mutant[key].as_u64().unwrap_or(1) as usize - 1);
        let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
        start + source[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let (start, end) = (offset("line", "column"), offset("end_line", "end_column"));
    [&source[..start], mutant["replacement"].as_str().unwrap_or_default(), &source[end..]].concat()
}
