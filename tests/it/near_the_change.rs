//! The models of proofs near the change. `tests/data/behaviour` has what they prove, and must not.

use crate::support::{Sandbox, results};

/// The kept models of a proof, by name, from a source in which `«old ¦ new»` marks the change.
fn models(source: &str) -> Vec<(String, String)> {
    let sandbox = Sandbox::new();
    let (before, rest) = source.split_once('«').unwrap();
    let (change, after) = rest.split_once('»').unwrap();
    for (path, side) in ["a/C.java", "b/C.java"].into_iter().zip(change.split('¦')) {
        sandbox.write(path, [before, side, after].concat());
    }
    let flags = "--solver-only --proofs-first --jvm off --timeout 120 --models models";
    let report = sandbox.json(&format!("compare a/C.java b/C.java {flags}"));
    let result = &results(&report)[0];
    assert_eq!(
        (&result["verdict"], &result["decided_by"]),
        (&"equivalent".into(), &"minion".into())
    );
    let files = sandbox.files("models").into_iter().filter(|(name, _)| name.ends_with(".minion"));
    let models = files.map(|(name, text)| {
        let rerun = sandbox.eqmut(&format!("minion models/{name}")).ok().stdout;
        assert!(rerun.contains("Solutions Found: 0"), "{name}: {rerun}");
        (name.split_once("mutant.").unwrap().1.to_owned(), String::from_utf8(text).unwrap())
    });
    models.collect()
}

fn names(models: &[(String, String)]) -> Vec<&str> {
    models.iter().map(|(name, _)| name.trim_end_matches(".minion")).collect()
}

#[test]
fn the_models_do_not_grow_with_the_method() {
    let sizes = |statements: usize| {
        let busy = "if (in.read() > 9) out.append(in);\n".repeat(statements);
        let models = models(&format!(
            "class C {{ void f(java.io.Reader in, StringBuilder out, int[] v) throws Exception {{
                {busy} for (int i = 0; i «< ¦ !=» v.length; i++) in.skip(v[i]); {busy} }} }}"
        ));
        models.iter().map(|(_, text)| text.lines().count()).collect::<Vec<_>>()
    };
    let [long, longer] = [100, 1000].map(sizes);
    assert!(!long.is_empty());
    assert_eq!(long, longer);
}

#[test]
fn each_obligation_of_an_invariant_is_a_model() {
    let models = models(
        "class C {
            private int balance;
            void deposit(int n) { if (n > 0 && n < 100 && balance < 100) balance += n; }
            void withdraw(int n) { if (n > 0 && n <= balance) balance -= n; }
            boolean isEmpty() { return balance «== ¦ <=» 0; }
        }",
    );
    let names = names(&models);
    for name in ["deposit.invariant", "withdraw.invariant", "local"] {
        assert!(names.contains(&name), "{name} is not among {names:?}");
    }
}

#[test]
fn a_small_whole_model_comes_first_unless_the_proofs_are_asked_for() {
    let sandbox = Sandbox::new();
    for (file, test) in [("A.java", "a > b"), ("B.java", "a >= b")] {
        sandbox
            .write(file, format!("class C {{ int f(int a, int b) {{ return {test} ? a : b; }} }}"));
    }
    for (flag, model) in [("", ".nd2.minion"), ("--proofs-first", ".local.minion")] {
        let report =
            sandbox.json(&format!("compare A.java B.java --solver-only --models m {flag}"));
        let result = &results(&report)[0];
        assert_eq!(result["verdict"], "equivalent");
        assert!(result["model"].as_str().unwrap().ends_with(model), "{result}");
    }
    sandbox.eqmut("check A.java --proofs-first").fails(2, &["--solver-only"]);
}
