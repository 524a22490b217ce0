//! The paper's conversion and algorithm: snapshots of every stage, and the models that they give.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::{Ran, Sandbox, checkout, results};

const FIGURE_1A: &str = include_str!("../../subjects/mult.txt");
const VARIABLES: &str = "--inputs a,b --outputs res";

const GUARDED: &str = "class Guarded {
    static int f(int x, int x_M, int a$b) {
        int q = 0;
        if (x_M != 0) q = x / x_M;
        return q * 1000 + a$b;
    }
}";

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => checkout("snapshots"), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn mult_and_mutant(from: &str, to: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mult.txt", FIGURE_1A);
    sandbox.write("mutant.txt", FIGURE_1A.replace(from, to));
    sandbox
}

#[test]
fn every_stage_has_a_snapshot() {
    let sandbox = mult_and_mutant("i + 1", "i + 2");
    sandbox.write("Guarded.java", GUARDED);
    for stage in ["unrolled", "ssa", "constraints", "minion", "smtlib"] {
        let mult = format!("convert mult.txt {VARIABLES} --nd 1 --domain 0..100 --stage {stage}");
        snapshot(&format!("stage_mult_{stage}"), &sandbox.eqmut(&mult).ok().stdout);
        let guarded = format!("convert Guarded.java --nd 1 --domain -9..9 --stage {stage}");
        snapshot(&format!("stage_guarded_{stage}"), &sandbox.eqmut(&guarded).ok().stdout);
    }
    let report = sandbox.json(&format!(
        "compare mult.txt mutant.txt {VARIABLES} --paper --blocking-rounds 0 --models m"
    ));
    snapshot("stage_mult_pair", &sandbox.read(results(&report)[0]["model"].as_str().unwrap()));
}

#[test]
fn the_plain_model_has_a_snapshot() {
    let sandbox = mult_and_mutant("i + 1", "i + 2");
    let flags = "--paper --plain --nd 1 --domain 0..100";
    sandbox.json(&format!("compare mult.txt mutant.txt {VARIABLES} {flags} --models m"));
    let is_first = |name: &String| name.ends_with(".nd1.minion");
    let first = sandbox.files("m").into_keys().find(is_first).unwrap();
    snapshot("stage_mult_plain_pair", &sandbox.read(&format!("m/{first}")));
    let alone = sandbox.eqmut(&format!("convert mult.txt {VARIABLES} {flags}")).ok().stdout;
    assert!(alone.contains("VARORDER STATIC [a_0, b_0]\n"), "{alone}");
    sandbox.eqmut("check mult.txt --plain").fails(2, &["--paper"]);
}

#[test]
fn the_plain_model_shares_no_comparison_of_a_field() {
    let sandbox = Sandbox::new();
    for (file, step) in [("A.java", 1), ("B.java", 2)] {
        let method = format!("int f() {{ int r = 0; if (n < 7) r = {step}; return r; }}");
        sandbox.write(file, format!("class C {{ int n; {method} }}"));
    }
    let report = sandbox.json("compare A.java B.java --paper --plain --models m");
    let model = sandbox.read(results(&report)[0]["model"].as_str().unwrap());
    assert_eq!(results(&report)[0]["verdict"], "killable");
    assert!(model.contains("\neq(n_M_0, "), "{model}");
    assert_eq!(model.matches(", 6, 0), ").count(), 2, "{model}");
}

/// If the array counted where both sides throw, MINION would try all its values for a null argument.
#[test]
fn the_plain_model_compares_a_new_array_only_where_it_is_returned() {
    let sandbox = Sandbox::new();
    let source = fs::read(checkout("subjects/FindEvenOrOddNumber.java")).unwrap();
    sandbox.write("FindEvenOrOddNumber.java", source);
    let report = sandbox.json("check . --paper --plain --operators COI --timeout 60 --models m");
    assert_eq!(report["summary"]["killable"], 2, "{report}");
}

#[test]
fn plain_and_aided_models_give_the_same_verdicts() {
    let sandbox = Sandbox::with_mult();
    sandbox.write("Guarded.java", GUARDED);
    for subject in ["BubbleSort", "CoffeeMachine"] {
        let source = fs::read(checkout(&format!("subjects/{subject}.java"))).unwrap();
        sandbox.write(&format!("{subject}.java"), source);
    }
    let check = "check . --paper --operators AORB,AOIS,ROR --nd-max 2 --domain -3..3 --timeout 60";
    let verdicts = |flags: &str| -> Vec<String> {
        let report = sandbox.json(&format!("{check} {flags}"));
        let describe = |it: &Value| format!("{} {} {}", it["file"], it["id"], it["verdict"]);
        results(&report).iter().map(describe).collect()
    };
    let plain = verdicts("--plain --models m");
    assert_eq!(plain, verdicts(""));
    for verdict in ["killable", "bounded"] {
        assert!(plain.iter().filter(|it| it.contains(verdict)).count() > 20, "{plain:?}");
    }
    for (name, text) in sandbox.files("m") {
        let text = String::from_utf8(text).unwrap();
        let aids = ["# Implied", "# Lemmas", "start_here", "search_bit"];
        assert!(!aids.iter().any(|aid| text.contains(aid)), "{name}");
    }
}

#[test]
fn the_paper_blocks_infeasible_inputs_and_increases_nd() {
    let sandbox = mult_and_mutant("res + b", "res + (i == 3 ? 1 : b) + (i < a ? 0 : 1)");
    let ran =
        sandbox.eqmut(&format!("compare mult.txt mutant.txt {VARIABLES} --paper -v --format json"));
    for step in [
        "steps 1 to 3",
        "steps 4 to 6",
        "step 7",
        "increase nd to 3",
        "increase nd to 4",
        "return false",
    ] {
        assert!(ran.stderr.contains(step), "{step}: {}", ran.stderr);
    }
    assert_eq!(results(&ran.json())[0]["witness"]["args"][0], 4);

    // Wherever this mutant's outputs differ, it never ends, so the paper calls it equivalent.
    let sandbox = mult_and_mutant("i + 1", "i * 1");
    let ran = sandbox.eqmut(&format!(
        "compare mult.txt mutant.txt {VARIABLES} --paper --blocking-rounds 2 -v --format json"
    ));
    assert_eq!(ran.stderr.matches("block its input").count(), 2 * 4, "{}", ran.stderr);
    assert!(ran.stderr.contains("require every loop flag to be false"), "{}", ran.stderr);
    assert_eq!(results(&ran.json())[0]["verdict"], "bounded");
    assert_eq!(
        results(&sandbox.json(&format!("compare mult.txt mutant.txt {VARIABLES}")))[0]["verdict"],
        "diverges"
    );
}

#[test]
fn a_kept_model_gives_the_same_answer() {
    for mode in ["--solver-only", "--paper"] {
        let sandbox = Sandbox::with_mult();
        let report = sandbox.json(&format!("check Mult.java {mode} --models m"));
        let mut answers = BTreeSet::new();
        for result in results(&report).iter().filter(|result| result["verdict"] != "unknown") {
            let model = result["model"].as_str().unwrap_or_else(|| panic!("no model: {result}"));
            let answer = format!("Solutions Found: {}\n", u8::from(result["witness"].is_object()));
            assert!(
                sandbox.eqmut_args(&["minion", model]).ok().stdout.contains(&answer),
                "{result}"
            );
            assert!(sandbox.read(&format!("{model}.out")).contains(&answer), "{result}");
            answers.insert(answer);
        }
        assert_eq!(answers.len(), 2);
    }
}

#[test]
fn z3_confirms_the_kept_queries_of_a_proof() {
    // The second needs to know what floating point does with NaN.
    for (parameters, old, new) in [
        ("int a, int b", "a < b ? a : b", "a <= b ? a : b"),
        ("float a", "a == a ? 0 : a", "a == a ? 0 : a + 1"),
    ] {
        let sandbox = Sandbox::new();
        for (file, result) in [("A.java", old), ("B.java", new)] {
            sandbox.write(
                file,
                format!("class C {{ static float f({parameters}) {{ return {result}; }} }}"),
            );
        }
        let report = sandbox.json("compare A.java B.java --models models --keep-smtlib");
        let result = &results(&report)[0];
        assert_eq!(result["verdict"], "equivalent");
        let script = result["model"].as_str().unwrap().replace(".minion", ".smt2");
        assert!(sandbox.read(&script).contains("(set-info :status unsat)"));
        assert_eq!(Ran::of(sandbox.command("z3").arg(script)).ok().stdout, "unsat\n");
    }
}

#[test]
fn the_papers_models_keep_to_the_minion_of_its_time() {
    let known = "abs diseq div element eq ineq max min minuseq modulo product reify reifyimply sumleq sumgeq \
        weightedsumleq weightedsumgeq watched-and watched-or w-literal w-notliteral w-inrange w-notinrange";
    let sandbox = Sandbox::new();
    sandbox.write("Guarded.java", GUARDED);
    sandbox.write(
        "Bits.java",
        "class Bits { static int f(int a, int b) { return (a & b) >> (b % 4) | 3; } }",
    );
    for subject in ["BubbleSort", "GcdATC"] {
        sandbox.write(
            &format!("{subject}.java"),
            fs::read(checkout(&format!("subjects/{subject}.java"))).unwrap(),
        );
    }
    let check = "check . --paper --nd-max 2 --domain -9..9 --timeout 2";
    sandbox.json(&format!("{check} --operators AORB,ROR,LOR --models aided"));
    sandbox.json(&format!("{check} --operators AORB,LOR --plain --models plain"));
    let mut used = BTreeSet::new();
    let folders = ["aided", "plain"].map(|name| fs::read_dir(sandbox.path(name)).unwrap());
    let folders = folders.into_iter().flatten().map(|folder| folder.unwrap().path());
    for file in
        folders.filter(|folder| folder.is_dir()).flat_map(|folder| fs::read_dir(folder).unwrap())
    {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().filter_map(|line| line.split('#').next());
        for line in code.filter(|_| path.extension().is_some_and(|extension| extension == "minion"))
        {
            let calls =
                line.rsplit('(').skip(1).filter_map(|before| before.rsplit([' ', '{']).next());
            used.extend(calls.map(str::to_owned));
            // Only a shift by a variable can need more than a stock build's numbers here.
            let numbers = line
                .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                .filter_map(|word| word.parse::<u128>().ok());
            assert!(numbers.max() < Some(1 << 30) || text.contains("Bits"), "{path:?}: {line}");
        }
    }
    assert!(used.contains("product") && used.contains("watched-or"), "{used:?}");
    used.retain(|name| !known.split_whitespace().any(|known| known == name));
    assert_eq!(used, BTreeSet::new());
}

#[test]
fn source_text_cannot_break_out_of_a_comment() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "A\neq(0,1).java",
        "class A { static int f(int é) { /* \u{c}eq(0,1)\u{2028} **EOF** */ return é + 1; } }",
    );
    let report = sandbox.json("check . --operators AORB --paper --models m");
    assert_eq!(report["summary"]["killable"], 4, "{report}");
}
