//! What trials find on pairs of programs. `«old ¦ new»` marks the change in the method `f`'s class.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::{Effort, SearchResult, Trials, shrink};
use crate::interpreter::{Executable, Input, Replay, replay};
use crate::ir::{Method, MethodId};
use crate::java::{Edit, Span};
use crate::workspace::Workspace;

struct Fixture {
    original: Executable,
    mutant: Executable,
    entry: MethodId,
    assumption: Option<Method>,
}

impl Fixture {
    fn new(members: &str) -> Fixture {
        Fixture::assuming(members, None)
    }

    fn assuming(members: &str, assumption: Option<&str>) -> Fixture {
        let text = format!("class C {{ {members} }}");
        let [before, old, new, after] = text.split(['«', '¦', '»']).collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        let workspace = Workspace::of_text(&[before, old, after].concat());
        let edit = Edit {
            span: Span::of(before.len()..before.len() + old.len()),
            replacement: new.into(),
        };
        let (original, entry) =
            (Executable::new(workspace.program().clone()), workspace.find_method("f").unwrap());
        let assumption = assumption.map(|text| workspace.assumption(entry, text).unwrap());
        Fixture {
            mutant: original.mutant(workspace.mutant(0, &edit).unwrap()),
            original,
            entry,
            assumption,
        }
    }

    fn find_witness(&self, effort: Effort) -> SearchResult {
        let trials = Trials::new(&self.original, self.entry, self.assumption.as_ref(), 0);
        trials.find_witness(
            &self.original,
            &self.mutant,
            effort,
            Instant::now() + Duration::from_secs(3_600),
        )
    }

    fn replay(&self, args: Value) -> Replay {
        let input =
            Input::from_json(self.original.program(), self.entry, &json!({"args": args})).unwrap();
        replay(&self.original, &self.mutant, self.entry, &input)
    }

    #[track_caller]
    fn kill(&self, effort: Effort) -> Value {
        match self.find_witness(effort).witness {
            Some(Replay::Killed(witness)) => witness.to_json(self.original.program()),
            other => panic!("{other:?}"),
        }
    }
}

#[track_caller]
fn kill(members: &str) -> Value {
    Fixture::new(members).kill(Effort::Quick)
}

#[test]
fn a_class_that_cannot_be_initialised_fails_every_call() {
    for (initialiser, thrown) in [
        ("static int[] t = new int[«1 ¦ -1»];", "java.lang.ExceptionInInitializerError"),
        ("static { if («false ¦ true») throw new AssertionError(); }", "java.lang.AssertionError"),
    ] {
        let witness = kill(&format!("{initialiser} static int f() {{ return 1; }}"));
        assert_eq!(witness["mutant"], json!({"throws": thrown}));
    }
}

#[test]
fn a_run_is_stuck_where_a_first_use_would_show() {
    let replay = |own: &str, other: &str| {
        let members = format!(
            "static int n; static {{ {own} }} static void h() {{}}
             static class Loud {{ static {{ System.out.println(); }} static void g() {{}} }}
             static class Other {{ static {{ {other} }} static void g() {{ h(); }} }}
             static int f() {{ Other.g(); return «1 ¦ 2»; }}"
        );
        Fixture::new(&members).replay(json!([]))
    };
    for effect in ["System.out.println();", "n = 1;", "int x = 1 / 0;", "Loud.g();"] {
        assert!(matches!(replay("", effect), Replay::Stuck(_)), "{effect}");
    }
    assert!(matches!(replay("", "Lib.load();"), Replay::Killed(_)));
    assert!(matches!(replay("System.out.println();", ""), Replay::Killed(_)));
}

#[test]
fn boundaries_are_tried() {
    assert_eq!(
        kill("static boolean f(int a) { return «a + 1 > a ¦ true»; }")["args"],
        json!([i32::MAX])
    );
    assert_eq!(
        kill("static boolean f(int a) { return a «> ¦ >=» 1000000; }")["args"],
        json!([1_000_000])
    );
    assert_eq!(
        kill("static boolean f(int[] v) { return «v.length >= 0 ¦ true»; }")["args"],
        json!([null])
    );
    assert_eq!(
        kill("static boolean f(double v) { return «v == v ¦ true»; }")["args"],
        json!(["NaN"])
    );
    assert_eq!(
        kill("static int f(String s) { return s.equals(\"key\") ? «1 ¦ 0» : 0; }")["args"],
        json!(["key"])
    );
    let aliased = kill("static int f(int[] a, int[] b) { a[0] = 1; b[0] = 2; return «a[0] ¦ 1»; }");
    assert_eq!(aliased["args"], json!([[0], {"alias": 0}]));
}

#[test]
fn a_text_is_made_of_the_parts_that_the_program_looks_for() {
    for (pattern, expected) in [(",", "add,big,41"), ("\\\\|", "add|big|41")] {
        let fixture = Fixture::new(&format!(
            "static boolean f(String s) {{ String[] p = s.split(\"{pattern}\");
               int n = Integer.parseInt(p[2]);
               return p[0].equals(\"add\") && p[1].equals(\"big\") && n «> ¦ >=» 41; }}"
        ));
        assert_eq!(fixture.kill(Effort::Thorough)["args"], json!([expected]));
    }
}

#[test]
fn deep_differences_are_found() {
    let fortieth = "static int f(int n) { int s = 0; for (int i = 0; i < n; i++) s += i «< ¦ <=» 40 ? 1 : 2; return s; }";
    assert!(kill(fortieth)["args"][0].as_i64().is_some_and(|n| (41..100).contains(&n)));
    let eighteenth = "static int f(int[] v) { int s = 0; for (int i = 0; i < v.length; i++) if (i «< ¦ <=» 17) s += v[i]; return s; }";
    assert_eq!(kill(eighteenth)["args"][0].as_array().unwrap().len(), 18);
}

#[test]
fn comparisons_guide_the_search() {
    let nested = "static int f(int a, int b, int c) { return a - 7 == 31337 && b == a + 99 && c == b + a ? «1 ¦ 2» : 0; }";
    assert_eq!(
        Fixture::new(nested).kill(Effort::Thorough)["args"],
        json!([31_344, 31_443, 62_787])
    );
}

#[test]
fn a_witness_lists_only_the_fields_that_matter() {
    let witness = kill(
        "boolean open = true; int idle, count; boolean f() { count += idle; return «open ¦ true»; }",
    );
    assert_eq!(witness["fields"], json!({"open": false}));
}

#[test]
fn a_changed_initialiser_counts_only_where_it_shows() {
    assert_eq!(
        kill("private static final int[] T = {1, «2 ¦ 3»}; static int f(int i) { return T[i]; }")["args"],
        json!([1])
    );
    let unread = Fixture::new(
        "private static final int[] T = {1, «2 ¦ 3»}; static int f() { return T[0]; }",
    );
    assert_eq!(unread.find_witness(Effort::Quick).witness, None);
}

#[test]
fn an_assumption_filters_the_inputs() {
    let members = "static int f(int v, int sign) { return v «* ¦ /» sign; }";
    assert_eq!(
        Fixture::assuming(members, Some("sign == 1 || sign == -1"))
            .find_witness(Effort::Quick)
            .witness,
        None
    );
    assert_eq!(
        Fixture::assuming(members, Some("sign - 5 == 4000")).kill(Effort::Quick)["args"],
        json!([1, 4_005])
    );
}

#[test]
fn an_endless_mutant_diverges_on_its_smallest_input() {
    for members in [
        "static int f(int n) { int i = 0; while (i < n) i = i «+ ¦ *» 1; return i; }",
        "static int f(int n) { int s = 0; for (int i = 0; i < n; «i++ ¦ i += 0») s++; return s; }",
        "static int f(int n) { return n <= 0 ? 0 : 1 + f(«n - 1 ¦ n»); }",
    ] {
        let Some(Replay::Diverged(witness)) =
            Fixture::new(members).find_witness(Effort::Quick).witness
        else {
            panic!("{members}")
        };
        assert_eq!(witness.input.args, [crate::interpreter::Datum::Integer(1)]);
    }
}

#[test]
fn a_slow_mutant_is_followed_to_its_end() {
    let slow = Fixture::new(
        "static int f(int n) { for (int i = 0; i < «3 ¦ 2500000»; i++) {} return n; }",
    );
    assert_eq!(slow.replay(json!([0])), Replay::Same);
}

#[test]
fn a_huge_allocation_is_no_kill() {
    let find_witness =
        Fixture::new("static int f() { return new int[«1 ¦ Integer.MAX_VALUE»][0].length; }")
            .find_witness(Effort::Quick);
    assert!(find_witness.witness.is_none() && find_witness.stuck.unwrap().contains("allocation"));
}

#[test]
fn a_kill_does_not_rest_on_the_last_bits_of_a_sine() {
    assert!(
        kill("static double f(double x) { return Math.sin(x) «+ ¦ -» 1; }")["mutant"].is_object()
    );
    let close = Fixture::new("static double f(double x) { return «Math.exp(Math.log(x)) ¦ x»; }");
    assert!(matches!(close.replay(json!([3.0])), Replay::Stuck(_)));
    let cancelled =
        Fixture::new("static double f(double x) { return «Math.exp(Math.log(x)) - x ¦ 0»; }");
    assert!(matches!(cancelled.replay(json!([3.0])), Replay::Stuck(_)));
}

#[test]
fn unseen_code_kills_only_without_a_guess() {
    let dropped =
        kill("static void f(Runnable r, int n) { if (r != null && n «> ¦ >=» 0) r.run(); }");
    assert_eq!(dropped["mutant"]["calls"][0]["name"], "java.lang.Runnable.run");
    let plain = kill(
        "interface I { void run(); } static void f(I r, int n) { if (n «> ¦ >=» 0) r.run(); }",
    );
    assert_eq!(plain["args"], json!([null, 0]));
    let printed = kill("static long f() { System.out.print(«1 ¦ 2»); return System.nanoTime(); }");
    assert_eq!(printed["mutant"]["prints"], "2");
    let guessed = Fixture::new("static long f() { return System.nanoTime() «+ ¦ -» 1; }")
        .find_witness(Effort::Quick);
    assert!(guessed.witness.is_none() && guessed.stuck.unwrap().contains("System.nanoTime"));
}

#[test]
fn a_given_witness_is_shrunk() {
    let fixture = Fixture::new(
        "static int f(int[] v, int k) { int s = k; for (int x : v) s «+= ¦ -=» x; return s; }",
    );
    let large = fixture.replay(json!([[913, -70_000, 12, 5], 123_456]));
    let Replay::Killed(small) = shrink(&fixture.original, &fixture.mutant, None, large) else {
        panic!()
    };
    assert_eq!(small.to_json(fixture.original.program())["args"], json!([[1], 0]));
}
