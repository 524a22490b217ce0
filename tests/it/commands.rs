//! What each command prints, and the flags that choose mutants.

use std::collections::BTreeSet;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{EQMUT, Ran, Sandbox, results};

const CALLER: &str = "\
public class C {
    public static int f(int a) { return twice(a) + 1; }
    private static int twice(int a) { return a * 2; }
    public static boolean g(int n) { return n > 0; }
}
";

fn distinct<'a>(report: &'a Value, field: &str) -> Vec<&'a str> {
    let values = results(report).iter().map(|result| result[field].as_str().unwrap());
    values.collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn check_gives_every_field_of_the_contract() {
    let sandbox = Sandbox::with_mult();
    let report = sandbox.json("check Mult.java --operators ROR --solver-only --models kept");
    assert_eq!(report["schema"], 1);
    let result = results(&report).iter().find(|r| r["replacement"] == "i <= a").unwrap();
    let expected = json!({
        "file": "Mult.java", "class": "Mult", "method": "mult", "line": 6, "column": 16,
        "end_line": 6, "end_column": 21, "operator": "ROR", "original": "i < a",
        "verdict": "killable", "decided_by": "minion", "bounds": null,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(result.get(field), Some(value), "{field}");
    }
    let witness = &result["witness"];
    let [a, b] = [0, 1].map(|at| witness["args"][at].as_i64().unwrap());
    assert_eq!(witness["fields"], json!({}));
    assert_eq!(witness["original"], json!({"returns": a * b}));
    assert_eq!(witness["mutant"], json!({"returns": (a + 1) * b}));
    let model = result["model"].as_str().unwrap();
    assert!(model.starts_with("kept/Mult/ROR_"), "{model}");
    assert!(sandbox.eqmut(&format!("minion {model}")).ok().stdout.contains("Solutions Found: 1"));
    let counts = report["summary"].as_object().unwrap().values();
    assert_eq!(counts.map(|count| count.as_u64().unwrap()).sum::<u64>(), 5);
}

#[test]
fn compare_judges_where_the_files_differ() {
    let sandbox = Sandbox::new();
    sandbox.write("C.java", CALLER);
    sandbox.write("D.java", CALLER.replace("class C", "class D").replace("n > 0", "n >= 0"));
    let report = sandbox.json("compare C.java D.java");
    let [result] = results(&report) else { panic!("{report}") };
    assert_eq!(result.get("operator"), None);
    assert_eq!([&result["method"], &result["original"], &result["replacement"]], ["g", ">", ">="]);
    assert_eq!(result["witness"]["args"], json!([0]));
    let text = sandbox.eqmut("compare C.java D.java").ok().stdout;
    assert!(text.contains("g(n = 0) returns false; the mutant returns true"), "{text}");
    for same in ["C.java", "D.java --method f", "D.java --assume n!=0"] {
        let report = sandbox.json(&format!("compare C.java {same}"));
        assert_eq!(report["summary"]["equivalent"], 1, "{same}: {report}");
    }
    // The assumption fits `f`, but the mutant is judged at `g`.
    sandbox.eqmut("compare C.java D.java --assume a!=0").fails(2, &["--assume"]);
}

#[test]
fn method_selects_the_mutants_of_what_it_reaches() {
    let sandbox = Sandbox::new();
    sandbox.write("C.java", CALLER);
    let report = sandbox.json("check C.java --method f --operators AORB,ROR");
    assert_eq!(distinct(&report, "method"), ["f", "twice"]);
    assert!(results(&report).iter().all(|r| r["witness"]["entry"]["method"] == "f"));
}

#[test]
fn a_bare_statement_list_is_checked_compared_and_converted() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.txt", "int res = a + b;\n");
    sandbox.write("other.txt", "int res = b + a;\n");
    let variables = "--inputs a,b --outputs res";
    let report = sandbox.json(&format!("check sum.txt --operators AORB {variables}"));
    assert_eq!(report["summary"]["killable"], 4);
    let report = sandbox.json(&format!("compare sum.txt other.txt {variables}"));
    assert_eq!(report["summary"]["equivalent"], 1);
    let ssa = sandbox.eqmut(&format!("convert sum.txt --stage ssa {variables}")).ok().stdout;
    assert!(ssa.contains("res_1"), "{ssa}");
}

#[test]
fn convert_shows_each_stage() {
    let sandbox = Sandbox::with_mult();
    for (stage, mark) in [
        ("unrolled", "loop_"),
        ("ssa", "Phi"),
        ("constraints", "res_"),
        ("minion", "**CONSTRAINTS**"),
        ("smtlib", "(check-sat)"),
    ] {
        let ran =
            sandbox.eqmut(&format!("convert Mult.java --nd 1 --domain -5..5 --stage {stage}"));
        assert!(ran.ok().stdout.contains(mark), "{stage}");
    }
    sandbox.write("C.java", CALLER);
    sandbox.eqmut("convert C.java").fails(2, &["--method", "f(int)", "g(int)"]);
}

#[test]
fn mutants_are_written_in_mujavas_layout_and_compile() {
    let sandbox = Sandbox::with_mult();
    sandbox.eqmut("mutants Mult.java --operators SDL --out result").ok();
    let listed = sandbox.json("mutants Mult.java --operators ROR --out result");
    let checked = sandbox.json("check Mult.java --operators ROR");
    assert_eq!(distinct(&listed, "id"), distinct(&checked, "id"));
    let original = sandbox.read("Mult.java");
    assert_eq!(sandbox.read("result/Mult/original/Mult.java"), original);
    let root = "result/Mult/traditional_mutants";
    assert_eq!(sandbox.read(&format!("{root}/method_list")), "int_mult(int,int)\n");
    assert!(!sandbox.path(&format!("{root}/int_mult(int,int)/SDL_1")).exists());
    let log = sandbox.read(&format!("{root}/mutation_log"));
    let mut path = String::new();
    for mutant in results(&listed) {
        let [id, replacement] = ["id", "replacement"].map(|field| mutant[field].as_str().unwrap());
        path = format!("{root}/int_mult(int,int)/{id}/Mult.java");
        assert_eq!(sandbox.read(&path), original.replace("i < a", replacement));
        assert!(log.contains(&format!("{id}:6:int_mult(int,int):i < a => {replacement}\n")));
    }
    Ran::of(sandbox.command("javac").args(["-d", "classes", &path])).ok();
    // What eqmut wrote is not taken for the user's sources.
    assert_eq!(distinct(&sandbox.json("mutants ."), "file"), ["./Mult.java"]);
}

#[test]
fn classes_of_one_name_are_judged_apart_and_keep_their_own_models() {
    let sandbox = Sandbox::new();
    for (folder, step) in [("a", 0), ("b", 1)] {
        let main = "class Main { static int f(int x) { return x + Step.get(); } }";
        sandbox.write(&format!("{folder}/Main.java"), main);
        let helper = format!("class Step {{ static int get() {{ return {step}; }} }}");
        sandbox.write(&format!("{folder}/Step.java"), helper);
    }
    let report = sandbox.json("check a b --operators AORB --solver-only --models kept");
    let minus = results(&report).iter().filter(|r| r["replacement"] == "x - Step.get()");
    assert_eq!(minus.map(|r| &r["verdict"]).collect::<Vec<_>>(), ["equivalent", "killable"]);
    let models: Vec<_> = results(&report).iter().filter_map(|r| r["model"].as_str()).collect();
    assert_eq!(models.iter().collect::<BTreeSet<_>>().len(), models.len());
    assert!(models.iter().any(|model| model.starts_with("kept/Main-2/")), "{models:?}");
}

#[test]
fn in_diff_keeps_the_changed_lines() {
    let sandbox = Sandbox::new();
    sandbox.write("old/C.java", CALLER.replace("a * 2", "a + a"));
    sandbox.write("src/C.java", CALLER);
    let diff = Ran::of(sandbox.command("diff").args(["-u", "old/C.java", "src/C.java"])).stdout;
    sandbox.write("change.diff", diff);
    assert_eq!(distinct(&sandbox.json("check src --in-diff change.diff"), "method"), ["twice"]);
    sandbox.write("empty.diff", "");
    assert!(results(&sandbox.json("check src --in-diff empty.diff")).is_empty());
    sandbox.write("src/C.java", format!("\n{CALLER}"));
    sandbox.eqmut("check src --in-diff change.diff").fails(2, &["does not match"]);
}

#[test]
fn fail_on_sets_the_status_and_still_prints() {
    let sandbox = Sandbox::with_mult();
    sandbox.eqmut("check Mult.java --operators AORS,AORB --fail-on unknown,unsupported").ok();
    let ran = sandbox.eqmut("check Mult.java --operators AORB --fail-on killable --format csv");
    assert_eq!((ran.status, ran.stdout.lines().count()), (Some(1), 9), "{ran:?}");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let sandbox = Sandbox::with_mult();
    let is_coloured = |settings: &[(&str, &str)]| {
        let mut command = sandbox.command(EQMUT);
        command.args(["compare", "Mult.java", "Mult.java"]).envs(settings.iter().copied());
        let ran = Ran::of(&mut command).ok();
        assert_eq!(ran.stderr, "");
        ran.stdout.contains('\u{1b}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn logs_go_to_standard_error() {
    let ran = Sandbox::with_mult().eqmut("compare Mult.java Mult.java -v --format json");
    assert!(ran.stderr.contains("info: "), "{}", ran.stderr);
    assert_eq!(results(&ran.json()).len(), 1);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with_mult();
    for arguments in [
        "mutants Mult.java",
        "convert Mult.java",
        "compare Mult.java Mult.java --format json",
        "compare Mult.java Mult.java --format csv",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(EQMUT);
        let ran = Ran::of(command.args(arguments.split(' ')).stdout(Stdio::from(writer)));
        assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""), "{arguments}");
    }
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    let sandbox = Sandbox::new();
    for command in ["", "check", "compare", "convert", "mutants", "merge", "completions"] {
        assert!(sandbox.eqmut(&format!("{command} --help")).ok().stdout.contains("Example"));
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.eqmut(&format!("completions {shell}")).ok().stdout.contains("solver-only"));
    }
}
