//! Single runs: their limits, where they get stuck, and what initialisation leaves.

use serde_json::{Value, json};

use crate::interpreter::{Datum, Executable, Input, evaluate};
use crate::ir::{Literal, library};
use crate::workspace::Workspace;

/// The outcome of the method `f` among some members.
fn run(members: &str, args: Value) -> Value {
    let workspace = Workspace::of_text(&format!("class C {{\n{members} }}"));
    let (program, entry) = (workspace.program(), workspace.find_method("f").unwrap());
    let input = Input::from_json(program, entry, &json!({"args": args})).unwrap();
    Executable::new(program.clone()).run(entry, &input, 10_000_000).to_json(program, entry)
}

#[track_caller]
fn assert_stuck(members: &str, reason: &str) {
    let outcome = run(members, json!([]));
    assert!(outcome["stuck"].as_str().is_some_and(|it| it.contains(reason)), "{outcome}");
}

#[test]
fn a_million_frames_return() {
    let outcome =
        run("static int f(int n) { return n == 0 ? 0 : 1 + f(n - 1); }", json!([1_000_000]));
    assert_eq!(outcome, json!({"returns": 1_000_000}));
}

#[test]
fn each_limit_is_named() {
    assert_stuck(
        "static int f() { return new int[Integer.MAX_VALUE].length; }",
        "limit of 64 MB at Test.java:2:",
    );
    assert_stuck("static Object f() { return new int[99999][99999][99999][99999]; }", "allocation");
    assert_stuck("static String f() { return \"ab\".repeat(Integer.MAX_VALUE); }", "allocation");
    assert_stuck(
        "static void f() { String s = \"x\".repeat(99999); for (;;) System.out.print(s); }",
        "output",
    );
    assert_stuck(
        "static int f() { return g(3000000); } static int g(int n) { return n == 0 ? 0 : 1 + g(n - 1); }",
        "stack limit",
    );
}

#[test]
fn nothing_is_guessed() {
    assert_stuck("static int f() { return new java.util.Random().nextInt(); }", "java.util.Random");
    assert_stuck("static String f() { return \"\" + new int[0]; }", "identity hash");
    assert_stuck("static String f() { return \"é\".toUpperCase(); }", "outside ASCII");
    assert_stuck("static boolean f() { Integer a = 999, b = 999; return a == b; }", "`==`");
    assert_stuck("static boolean f() { return \"ab\".trim() == \"ab\"; }", "`==`");
    assert_stuck("static Object f() { return \"a\".split(\"(a|b)\"); }", "pattern");
    assert_stuck("static long t = System.nanoTime(); static long f() { return t; }", "unknown");
    let message = "static String f() { try { int[] v = null; return \"\" + v[0]; } catch (Exception e) { return e.getMessage(); } }";
    assert_stuck(message, "the JVM chooses");
}

#[test]
fn exit_skips_finally() {
    let outcome = run(
        "static void f() { try { System.exit(3); } finally { System.out.print(1); } }",
        json!([]),
    );
    assert_eq!(outcome, json!({"exits": 3}));
}

#[test]
fn the_baseline_holds_only_sure_values() {
    let workspace = Workspace::of_text(
        "class C {
            static int counter = 5;
            private static final java.util.List<String> LIST = new java.util.ArrayList<>();
            private static final int[] TABLE = {1, 2};
            private static final long CLOCK = System.nanoTime();
            private static final double LOG = D.LOG;
            private final int[] own = new int[1];
            private int agreed = 7, disputed, given, counted = counter;
            C() { disputed = 1; }
            C(int n) { if (n < 0) throw new Error(); disputed = 2; given = n; }
            int f() { return TABLE[0] + own[0]; }
        }
        class D { static double LOG = 1; }",
    );
    let executable = Executable::new(workspace.program().clone());
    let known = workspace
        .program()
        .fields()
        .filter_map(|(id, it)| Some((&*it.name, executable.baseline().value(id)?)));
    let array = |values: &[i64]| Datum::Array(values.iter().copied().map(Datum::Integer).collect());
    let expected = [("TABLE", array(&[1, 2])), ("own", array(&[0])), ("agreed", Datum::Integer(7))];
    assert_eq!(known.collect::<Vec<_>>(), expected);
}

#[test]
fn only_exact_calls_are_folded() {
    let math = |name| library::overloads("java.lang.Math", name).next().unwrap();
    assert_eq!(evaluate(math("abs"), &[Literal::Int(i32::MIN)]), Some(Literal::Int(i32::MIN)));
    assert_eq!(
        evaluate(math("pow"), &[Literal::Double(3.0), Literal::Double(2.0)]),
        Some(Literal::Double(9.0))
    );
    assert_eq!(evaluate(math("sin"), &[Literal::Double(1.0)]), None);
    assert_eq!(evaluate(math("floorDiv"), &[Literal::Int(1), Literal::Int(0)]), None);
}

#[test]
fn a_bad_input_is_refused_by_name() {
    let workspace = Workspace::of_text("class C { int n; void f(byte b, int[] v, int[] w) {} }");
    let entry = workspace.find_method("f").unwrap();
    let error = |json| Input::from_json(workspace.program(), entry, &json).unwrap_err();
    assert_eq!(error(json!({"args": [1]})), "f takes 3 arguments, but `args` has 1");
    assert_eq!(
        error(json!({"args": [128, [], []]})),
        "argument b: 128 is not a value of type byte"
    );
    assert_eq!(error(json!({"args": [1, [], []], "fields": {"m": 1}})), "C has no field m");
    assert!(error(json!({"args": [1, {"alias": 2}, []]})).contains("comes before it"));
}
