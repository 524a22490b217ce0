//! A real JVM to check eqmut against, and random programs to check it on.
//!
//! The interpreter's unit tests and the soundness campaign both include this module.

pub mod generator;

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

/// One running program of `harness/`. It ends when this is dropped.
pub struct Jvm {
    process: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
    _classes: tempfile::TempDir,
}

impl Jvm {
    pub fn start() -> Jvm {
        Jvm::running("Harness")
    }

    /// `main` is the class that answers the requests.
    pub fn running(main: &str) -> Jvm {
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/jvm/harness");
        let classes = tempfile::tempdir().unwrap();
        let compiled = Command::new("javac")
            .args([
                "-J-XX:TieredStopAtLevel=1",
                "-Xlint:all",
                "-Werror",
                &format!("{main}.java"),
                "-cp",
                ".",
                "-d",
            ])
            .arg(classes.path())
            .current_dir(sources)
            .status();
        assert!(compiled.expect("cannot start javac; `make test` installs a JDK").success());
        let mut process = Command::new("java")
            .args(["-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"])
            .args(["-XX:-StackTraceInThrowable", "-Duser.language=en", "-Duser.country=US"])
            // The classes that reflection makes for a hot method never earn their time.
            .arg("-Dsun.reflect.inflationThreshold=2147483647")
            .arg("-cp")
            .args([classes.path(), Path::new(main)])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let requests = process.stdin.take().unwrap();
        Jvm {
            answers: BufReader::new(process.stdout.take().unwrap()),
            requests,
            process,
            _classes: classes,
        }
    }

    /// Compiles sources, in place of any earlier ones. Each loop and method of a generated program
    /// then counts its steps.
    pub fn compile(&mut self, sources: &[String]) -> Result<(), String> {
        let counted = sources.iter().map(|text| text.replace(generator::STEP, "Fuel.burn();"));
        let answer = self.ask(&json!({"compile": counted.collect::<Value>()}));
        answer.as_str().map_or(Ok(()), |errors| Err(errors.into()))
    }

    /// Calls a method on the `args` and `fields` of `input`. Gives what the JVM did, or else how
    /// that departs from the outcome that eqmut `expected`.
    pub fn confirm(
        &mut self,
        class: &str,
        method: &str,
        input: &Value,
        expected: &Value,
    ) -> Result<Value, String> {
        let fuel = if expected["running"] == true { 100_000 } else { 100_000_000 };
        let (args, fields) = (&input["args"], &input["fields"]);
        let shown = printed(expected).len();
        let request = json!({
            "class": class, "call": method, "args": args, "fields": fields, "fuel": fuel, "shown": shown
        });
        let actual = self.ask(&request);
        match agree(expected, &actual) {
            true => Ok(actual),
            false => Err(format!(
                "{class}.{method}{args} {fields}\n  eqmut: {expected}\n  JVM: {actual}"
            )),
        }
    }

    /// The main class describes the requests.
    pub fn ask(&mut self, request: &Value) -> Value {
        self.requests.write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        serde_json::from_str(&line)
            .unwrap_or_else(|_| panic!("the JVM answers `{line}` to {:.300}", request.to_string()))
    }
}

impl Drop for Jvm {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub fn printed(outcome: &Value) -> &str {
    outcome["prints"].as_str().unwrap_or_default()
}

fn agree(expected: &Value, actual: &Value) -> bool {
    if expected["running"] == true {
        return actual["running"] == true;
    }
    if expected.get("stuck").is_some() {
        return printed(actual).starts_with(printed(expected));
    }
    let ends_alike =
        ["returns", "throws"].into_iter().all(|end| match (expected.get(end), actual.get(end)) {
            (Some(expected), Some(actual)) => same(expected, actual),
            (expected, actual) => expected == actual,
        });
    let leaves_alike = ["args", "fields"].into_iter().all(|kind| {
        let mut listed = expected[kind].as_object().into_iter().flatten();
        let mut changed = actual["changed"][kind].as_array().into_iter().flatten();
        listed.all(|(name, value)| same(value, &actual[kind][name]))
            && changed.all(|name| expected[kind].get(name.as_str().unwrap()).is_some())
    });
    ends_alike && leaves_alike && printed(expected) == printed(actual)
}

fn same(expected: &Value, actual: &Value) -> bool {
    match (expected, actual) {
        (Value::Number(a), Value::Number(b)) if a.is_f64() && b.is_f64() => {
            // eqmut writes a `float` with the fewest digits, and the harness with all.
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            a.to_bits() == b.to_bits() || f64::from(a as f32).to_bits() == b.to_bits()
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (Value::Object(unknown), _) if unknown.contains_key("mock") => true,
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| same(a, b)))
        }
        _ => expected == actual,
    }
}
