//! The search on a JVM, its tests, and what it does when there is no JVM.
//!
//! Each folder of `tests/data/sequences` is a project. `«old ¦ new ¦ claim»` marks a mutant. The
//! claim lists what its witness may show, `none` for no verdict, or `equivalent`.

mod confinement;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::junit::assert_kills_all;
use crate::support::{EQMUT, Ran, Sandbox, checkout, results};

const DEBIAN_JARS: [&str; 5] =
    ["mockito-core", "byte-buddy", "byte-buddy-agent", "objenesis", "lombok"];

/// Sources in `src`, and their mutants in `result`, as muJava lays them out.
pub struct Marked {
    pub sandbox: Sandbox,
    /// By id.
    claims: Vec<(String, String)>,
}

impl Marked {
    fn of_folder(folder: &str) -> Marked {
        let mut marked = Marked { sandbox: Sandbox::new(), claims: Vec::new() };
        for file in fs::read_dir(checkout("tests/data/sequences").join(folder)).unwrap() {
            let path = file.unwrap().path();
            marked.add(
                path.file_stem().unwrap().to_str().unwrap(),
                &fs::read_to_string(&path).unwrap(),
            );
        }
        marked
    }

    pub fn of_class(class: &str, text: &str) -> Marked {
        let mut marked = Marked { sandbox: Sandbox::new(), claims: Vec::new() };
        marked.add(class, text);
        marked
    }

    fn add(&mut self, class: &str, text: &str) {
        let (head, marks) = text.split_once('«').unwrap();
        let marks: Vec<(Vec<&str>, &str)> =
            (marks.split('«').map(|it| it.split_once('»').unwrap()))
                .map(|(mark, rest)| (mark.split('¦').map(str::trim).collect(), rest))
                .collect();
        let version = |changed: Option<usize>| {
            let parts = marks.iter().enumerate();
            let parts =
                parts.flat_map(|(at, (mark, rest))| [mark[usize::from(changed == Some(at))], rest]);
            [head].into_iter().chain(parts).collect::<String>()
        };
        self.sandbox.write(&format!("src/{class}.java"), version(None));
        for (at, (mark, _)) in marks.iter().enumerate() {
            let id = format!("{}_{}", class.to_uppercase(), at + 1);
            let path = format!("result/{class}/traditional_mutants/void_f()/{id}/{class}.java");
            self.sandbox.write(&path, version(Some(at)));
            self.claims.push((id, mark[2].to_owned()));
        }
    }

    pub fn arguments(flags: &str) -> String {
        let timeout = if flags.contains("--timeout") { "" } else { "--timeout 120" };
        format!("triage result --source src --out out {timeout} --format json {flags}")
    }

    /// Judges the mutants with this JDK, and asserts their claims.
    #[track_caller]
    pub fn judge(&self, flags: &str, jdk: Option<&Path>) -> (Value, String) {
        let mut command = self.sandbox.command(EQMUT);
        command.args(Marked::arguments(flags).split_whitespace());
        let ran = Ran::of(command.envs(jdk.map(|home| ("JAVA_HOME", home))));
        let (errors, report) = (ran.stderr.clone(), ran.json());
        assert_eq!(results(&report).len(), self.claims.len());
        for (id, claim) in &self.claims {
            let result = result(&report, id);
            let shows = result["witness"]["shows"].as_str().unwrap_or("none");
            let shows = if result["verdict"] == "equivalent" { "equivalent" } else { shows };
            let is_met = claim.split(' ').any(|it| it == shows);
            assert!(is_met, "{id} should show {claim}: {result}\n{errors}");
        }
        (report, errors)
    }
}

pub fn result<'a>(report: &'a Value, id: &str) -> &'a Value {
    results(report).iter().find(|result| result["id"] == id).unwrap()
}

pub fn reason<'a>(report: &'a Value, id: &str) -> &'a str {
    result(report, id)["reason"].as_str().unwrap_or_default()
}

#[test]
fn code_with_collections_lambdas_and_private_state_gets_plain_tests() {
    let project = Marked::of_folder("plain");
    let (report, errors) = project.judge("--jobs 2 -v", None);
    assert_eq!(assert_kills_all(&project.sandbox, &report, "").tests_with_reflection, 0);
    assert!(errors.matches("starting a JVM").count() <= 2, "{errors}");
    let steps = results(&report).iter().map(|it| it["witness"]["steps"].as_array().unwrap().len());
    assert!(steps.into_iter().all(|count| (1..=8).contains(&count)), "{report}");

    // One JVM that judges them all finds the same tests.
    let tests = project.sandbox.files("out/tests");
    fs::remove_dir_all(project.sandbox.path("out")).unwrap();
    project.judge("--jobs 1", None);
    assert!(tests == project.sandbox.files("out/tests"));
}

/// The runner rewrites bytecode with another library from JDK 24 on. Where no such JDK is
/// installed, this tries the default one.
#[test]
fn the_newest_jdk_finds_them_too_and_junit_4_runs_them() {
    let homes = fs::read_dir("/usr/lib/jvm").into_iter().flatten().map(|it| it.unwrap().path());
    let release = |home: &PathBuf| {
        let text = fs::read_to_string(home.join("release")).unwrap_or_default();
        let version = text.split("JAVA_VERSION=\"").nth(1).unwrap_or_default();
        version.split(['.', '"', '-']).next().and_then(|number| number.parse::<u32>().ok())
    };
    let newest = homes.filter(|home| home.join("bin/javac").exists()).max_by_key(release);
    eprintln!("the newest JDK is {newest:?}");
    let project = Marked::of_folder("plain");
    let (report, _) = project.judge("--junit 4 --jobs 1", newest.as_deref());
    assert!(
        project
            .sandbox
            .read("out/tests/shop/CartEqmutTest.java")
            .contains("import org.junit.Test;")
    );
    assert_kills_all(&project.sandbox, &report, "");
}

#[test]
fn no_test_rests_on_the_clock_chance_identity_hash_order_or_an_earlier_run() {
    let project = Marked::of_folder("unsteady");
    let (report, _) = project.judge("--jobs 1", None);
    assert!(reason(&report, "CHANCE_2").contains("rest on the clock"), "{report}");
    assert_kills_all(&project.sandbox, &report, "");
}

#[test]
fn a_text_that_grows_for_ever_costs_no_jvm() {
    let (report, errors) = Marked::of_folder("slow").judge("--jobs 1 -v", None);
    assert_eq!(errors.matches("starting a JVM").count(), 1, "{errors}");
    assert!(reason(&report, "GROWTH_2").contains("calls reach the change"), "{report}");
}

/// The proof and the search must agree on that, or the verdict would depend on which comes first.
#[test]
fn a_field_whose_only_write_javac_drops_is_not_injected() {
    let source = "import java.util.*;
        public class Audit {
            private static final boolean COUNTS = false;
            private int count;
            public int add(List<String> lines) {
                if (COUNTS) count++;
                return lines.size() «+ ¦ - ¦ equivalent» count;
            }
        }";
    Marked::of_class("Audit", source).judge("--jobs 1", None);
}

/// The interpreter can run each method, but no constructor without parameters.
#[test]
fn no_test_calls_a_constructor_that_throws() {
    let source = r#"import java.util.*;
        public class Gates {
            static class Base {
                final List<String> log = new ArrayList<>();
                Base() { open(); }
                void open() {}
            }
            static class Early extends Base {
                final Deque<Integer> stack = new ArrayDeque<>();
                void open() { stack.push(1); }
                int twice(int a) { return a «* ¦ + ¦ none» 2; }
            }
            static class Unset {
                Unset() { UUID.fromString("none"); }
                int twice(int a) { return a «* ¦ + ¦ none» 2; }
            }
            static class Other {
                Other() { UUID.fromString("none"); }
                Other(int unused) {}
                int twice(int a) { return a «* ¦ + ¦ result» 2; }
            }
            static class Sound extends Base {
                int twice(int a) { return a «* ¦ + ¦ result» 2; }
            }
        }"#;
    let project = Marked::of_class("Gates", source);
    let (report, _) = project.judge("--jobs 1", None);
    assert!(reason(&report, "GATES_2").contains("a constructor that eqmut cannot run"), "{report}");
    assert_eq!(result(&report, "GATES_4")["decided_by"], "trial");
    assert_eq!(assert_kills_all(&project.sandbox, &report, "").tests_with_reflection, 0);
}

#[test]
fn lombok_and_mockito_come_from_the_class_path_and_a_broken_file_costs_only_itself() {
    let jars = DEBIAN_JARS.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
    let project = Marked::of_folder("libraries");
    let (report, errors) = project.judge(&format!("--jobs 1 --classpath {jars}"), None);
    assert!(
        errors.contains("com.example does not exist") && errors.contains("--classpath"),
        "{errors}"
    );
    assert!(reason(&report, "BROKEN_1").contains("com.example does not exist"), "{report}");

    fs::remove_file(project.sandbox.path("src/Broken.java")).unwrap();
    assert_eq!(assert_kills_all(&project.sandbox, &report, &jars).tests_with_reflection, 0);
    let text = project.sandbox.read("out/tests/salon/StaffEqmutTest.java");
    assert!(text.contains("@InjectMocks") && text.contains("verify(store)"), "{text}");
}

const COUNTER: &str = "public class Counter {
    private int count;
    public void add() { count = (count * 5 + 1) % 8; }
    public boolean isFour() { return count «== 4 ¦ == 4 || count * count == 36_000_000 ¦ none»; }
    public boolean isSix() { return count «== 6 ¦ == 16 ¦ result»; }
}";

#[test]
fn private_state_counts_as_far_as_calls_reach_it_unless_tests_may_use_reflection() {
    let unreached = COUNTER.replace("(count * 5 + 1) % 8", "Integer.bitCount(count * 77 + 1) * 3");
    let project = Marked::of_class("Counter", &unreached.replace("== 6 ¦ == 16", "== 3 ¦ == 13"));
    let (report, _) = project.judge("", None);
    assert_eq!(result(&report, "COUNTER_1")["verdict"], "unknown");
    assert!(reason(&report, "COUNTER_1").contains("count = "), "{report}");
    assert_eq!(result(&report, "COUNTER_2")["decided_by"], "jvm");

    let report = project.sandbox.eqmut(&Marked::arguments("--reflection")).json();
    assert_eq!(report["summary"]["killable"], 2);
    assert!(result(&report, "COUNTER_1")["witness"]["fields"]["count"].is_i64(), "{report}");
}

#[test]
fn without_a_jdk_eqmut_says_once_what_one_would_add_and_a_later_run_uses_one() {
    let project = Marked::of_class("Counter", &COUNTER.replace("36_000_000 ¦ none", "36 ¦ result"));
    let without_jdk = |flags: &str| {
        let mut command = project.sandbox.command(EQMUT);
        command
            .args(Marked::arguments(flags).split_whitespace())
            .env("PATH", "")
            .env_remove("JAVA_HOME");
        Ran::of(&mut command)
    };
    let ran = without_jdk("");
    assert_eq!(ran.stderr.matches("no JDK was found").count(), 1, "{}", ran.stderr);
    assert_eq!(ran.json()["summary"]["unknown"], 2);
    without_jdk("--jvm on").fails(3, &["no JDK was found", "JAVA_HOME"]);
    assert!(!without_jdk("--jvm off").stderr.contains("JDK"));
    project.judge("", None);
}

#[test]
fn integer_code_starts_no_jvm() {
    let sandbox = Sandbox::new();
    sandbox.write("Tcas.java", fs::read(checkout("subjects/tcas/Tcas.java")).unwrap());
    let ran = sandbox.eqmut("check Tcas.java -v --out out").ok();
    assert!(ran.stderr.contains("judging") && !ran.stderr.contains("JVM"), "{}", ran.stderr);
}
