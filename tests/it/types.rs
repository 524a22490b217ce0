//! What eqmut knows of types across files: packages, class files, Lombok, and the syntax of Java 25.

use std::fs;

use serde_json::Value;

use crate::support::{EQMUT, Ran, Sandbox, checkout, results};

const SHAPE: &str = "package app.Model;
    public class Shape {
        public int corners() { return 0; }
        public static int twice(Shape s) { return s.corners() * 2; }
    }";

fn with_files(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(path, text)| sandbox.write(path, text));
    sandbox
}

#[track_caller]
fn verdict<'r>(report: &'r Value, replacement: &str) -> &'r str {
    let found = results(report).iter().find(|result| result["replacement"] == replacement);
    found.unwrap_or_else(|| panic!("no `{replacement}` in {report}"))["verdict"].as_str().unwrap()
}

/// Judges the change `«old ¦ new»` in a file, without a JVM and with no word on invalid Java.
#[track_caller]
fn compared(sandbox: &Sandbox, marked: &str, flags: &str) -> String {
    for (side, name) in ["Old.java", "New.java"].into_iter().enumerate() {
        let parts = marked.split(['«', '»']).enumerate();
        let part =
            |(at, part): (usize, &str)| part.split('¦').nth(side * (at % 2)).unwrap().to_owned();
        sandbox.write(name, parts.map(part).collect::<String>());
    }
    let ran = sandbox.eqmut(&format!("compare Old.java New.java --jvm off --format json {flags}"));
    assert_eq!(ran.stderr, "", "{marked}");
    results(&ran.json())[0]["verdict"].as_str().unwrap().to_owned()
}

fn javac(sandbox: &Sandbox, arguments: &str) {
    let mut javac = sandbox.command("javac");
    Ran::of(javac.arg("-J-XX:TieredStopAtLevel=1").args(arguments.split(' '))).ok();
}

#[test]
fn a_package_may_begin_with_a_capital() {
    for (import, name) in [
        ("import app.Model.Shape;", "Shape"),
        ("import app.Model.*;", "Shape"),
        ("", "app.Model.Shape"),
    ] {
        let square = format!(
            "package app.ui; {import}
             public class Square extends {name} {{
                 @Override public int corners() {{ return 4; }}
                 static int edges() {{ return {name}.twice(new Square()) * 3; }}
             }}"
        );
        let sandbox =
            with_files(&[("app/Model/Shape.java", SHAPE), ("app/ui/Square.java", &square)]);
        let ran = sandbox.eqmut("check app --operators AORB --jvm off --format json");
        assert_eq!(ran.stderr, "");
        let report = ran.json();
        assert_ne!(verdict(&report, "s.corners() / 2"), "equivalent", "{import}");
        let third = format!("{name}.twice(new Square()) / 3");
        assert_eq!(verdict(&report, &third), "killable", "{import}");
    }
}

#[test]
fn a_supertype_that_is_not_resolved_hides_no_override() {
    let square =
        "package app.ui; class Square extends lib.Polygon { public int corners() { return 4; } }";
    let sandbox = with_files(&[("src/Shape.java", SHAPE), ("src/Square.java", square)]);
    let report = sandbox.json("check src --operators AORB --jvm off");
    assert_ne!(verdict(&report, "s.corners() / 2"), "equivalent");

    // The class of the parameter is in a package that no file names.
    let base = "package a; import lib.*; public class Base {
        public int of(Key key) { return 0; } public static int twice(Base b) { return b.of(null) * 2; } }";
    let heir = "package b; import lib.*; class Heir extends a.Base { public int of(Key key) { return 4; } }";
    let sandbox = with_files(&[("src/Base.java", base), ("src/Heir.java", heir)]);
    let report = sandbox.json("check src --operators AORB --jvm off");
    assert_ne!(verdict(&report, "b.of(null) / 2"), "equivalent");
}

#[test]
fn code_that_is_not_seen_may_hide_a_name() {
    let sandbox = Sandbox::new();
    for marked in [
        "class C extends Lib { private int of(long n) { return 0; } int f() { return «of(1) ¦ 0»; } }",
        "class C implements Lib { private int of(long n) { return 0; } int f() { return «of(1) ¦ 0»; } }",
        "class C { static final int K = 0; static class D extends Lib { int f() { return «K ¦ 0»; } } }",
        "class C { static final int K = 0; static class D implements Lib { int f() { return «K ¦ 0»; } } }",
        "import static java.lang.Math.*; import static lib.Util.*; class C { int f(byte b) { return «abs(b) >= 0 ? 1 : 0 ¦ 1»; } }",
        "class C { int f(int x) { Lib lib = null; lib.make(); return x «+ ¦ -» 1; } }",
        "class C { String f() { var n = Lib.get(); «n /= 2.0; return \"\" + n; ¦ return \"\" + n / 2.0;» } }",
        "class C { void f() { var a = Lib.get(); var b = Lib.other(); a = b; Lib.put(«a ¦ b»); } }",
        "class C { long f() { long r = java.util.Objects.checkIndex(Lib.get(), Lib.get()); return «r ¦ (int) r»; } }",
        "class C { String f(boolean b) { final int k = Lib.K; return \"\" + (b ? «'a' ¦ 97» : k); } }",
        "class C { static class D extends Lib { static void g() {} } void f() { «D.g(); ¦ » } }",
        "class C extends Lib { static int made «= 0 ¦ »; static void add() { made++; } }",
        "class C { static class O { static final int K = Lib.K; static int x; static { Lib.g(); } } void f() { int k = O.K; «¦ k = O.x;» } }",
        "class C { Object f() { final int n = 0; return new Lib() { int g() { return «n ¦ 0»; } }; } }",
    ] {
        assert_ne!(compared(&sandbox, marked, ""), "equivalent", "{marked}");
    }
    let absolute = "class C { boolean f(byte b) { return «Math.abs(b) >= 0 ¦ true»; } }";
    assert_eq!(compared(&sandbox, absolute, ""), "equivalent");
    sandbox.write("Math.java", "class Math { static int abs(int n) { return n; } }");
    assert_ne!(compared(&sandbox, absolute, ""), "equivalent");
}

#[test]
fn what_lombok_generates_is_unseen_code() {
    let sandbox = Sandbox::new();
    for marked in [
        "@Data class C { private int cents; static boolean f(C c) { return c.getCents() «> ¦ >=» 100; } }",
        "@Setter class C { private int n = 0; int f(int a) { return a «+ ¦ -» n; } }",
        "@RequiredArgsConstructor class C { final int n; int f(int a) { return a «+ ¦ -» n; } }",
        "@AllArgsConstructor class C { final int n; C() { n = 0; } int f(int a) { return a «+ ¦ -» n; } }",
        "@AllArgsConstructor class C { int n; C(long n) { } static int f() { return «new C(1).n ¦ 0»; } }",
        "@Builder class C { @Builder.Default final int n = Math.abs(0); int f(int a) { return a «+ ¦ -» n; } }",
        "@Builder class C { int n; static int f() { return C.builder().n(«1 ¦ 2»).build().n; } }",
        "@Value class C { int n; static int f(int a) { return new C(a «+ ¦ -» 1).getN(); } }",
        "@Getter class C { private final int[] t = {0}; int f(int a) { return a «+ ¦ -» t[0]; } }",
        "class C { int n; @Getter(lazy = true) private final int twice = n «* ¦ /» 2; }",
        "class C { int getN() { return 0; } @Getter static class D extends C { int n; } int f() { return «getN() ¦ 0»; } }",
        "@ToString enum C { A; static boolean f() { return «(\"\" + A).length() == 1 ¦ true»; } static final int N = (\"\" + A).length(); }",
        "class C { private void check(@NonNull String s) { } void f(String s) { «check(s); ¦ » } }",
        "class C { void f(java.io.Reader from) throws Exception { «@Cleanup ¦ » java.io.Reader r = from; } }",
        "@lombok.extern.java.Log class C { void f() { «log.info(\"a\"); ¦ » } }",
        "@lombok.experimental.ExtensionMethod(Lib.class) class C { int f(int a) { String s = null; s.trim(); return a «+ ¦ -» 1; } }",
    ] {
        let marked = format!("import lombok.*; {marked}");
        assert_ne!(compared(&sandbox, &marked, ""), "equivalent", "{marked}");
    }
    for marked in [
        "import lombok.val; class C { int f(int a) { val b = a; return b «* ¦ /» 1; } }",
        "import lombok.extern.slf4j.Slf4j; @Slf4j class C { int f(int a) { log.info(\"a\"); return a «* ¦ /» 1; } }",
        "@lombok.experimental.UtilityClass class C { int g(int a) { return a; } static int f(int a) { return C.g(a) «* ¦ /» 1; } }",
    ] {
        assert_eq!(compared(&sandbox, marked, ""), "equivalent", "{marked}");
    }
}

const USER: &str =
    "class User { long f(lib.Store<Integer> store) { return store.first() + lib.Store.LIMIT; } }";

fn with_library() -> Sandbox {
    let store = "package lib; public interface Store<T> { int LIMIT = 0; T first(); }";
    let sandbox = with_files(&[("lib/Store.java", store), ("src/User.java", USER)]);
    javac(&sandbox, "-d classes lib/Store.java");
    sandbox
}

#[test]
fn the_class_path_gives_operands_their_types() {
    let sandbox = with_library();
    sandbox.write("jars/README", "");
    Ran::of(sandbox.command("jar").args("cf jars/lib.jar -C classes .".split(' '))).ok();
    let without = sandbox.eqmut("mutants src --operators AORB --format json").ok();
    assert!(
        without.stderr.contains("User.java:1:70") && without.stderr.contains("--classpath"),
        "{}",
        without.stderr
    );
    for entry in ["classes", "jars/lib.jar", "jars/*"] {
        let ran = sandbox.eqmut(&format!(
            "check src --operators AORB --jvm off --format json --classpath {entry}"
        ));
        assert_eq!(ran.stderr, "");
        assert_eq!(verdict(&ran.json(), "store.first() - lib.Store.LIMIT"), "equivalent");
    }
}

#[test]
fn a_generated_member_is_known_from_the_class_path() {
    let compiled = "class Price { int getCents() { return 0; } }";
    let source = "@lombok.Data class Price { private int cents; boolean f() { return getCents() + 0 > 0; } }";
    let sandbox = with_files(&[("built/Price.java", compiled), ("src/Price.java", source)]);
    javac(&sandbox, "-d classes built/Price.java");
    let report = sandbox.json("check src --operators AORB --jvm off --classpath classes");
    assert_eq!(verdict(&report, "getCents() - 0"), "equivalent");
}

#[test]
fn a_damaged_jar_or_class_file_is_named() {
    let sandbox = with_library();
    sandbox.write("bad.jar", "PK\x03\x04 and no more");
    sandbox.eqmut("mutants src --classpath bad.jar").fails(2, &["--classpath", "bad.jar"]);
    assert!(
        sandbox
            .eqmut("mutants src --classpath absent.jar")
            .ok()
            .stderr
            .contains("absent.jar does not exist")
    );
    let class = fs::read(sandbox.path("classes/lib/Store.class")).unwrap();
    sandbox.write("classes/lib/Store.class", &class[..class.len() / 2]);
    let stderr = sandbox.eqmut("mutants src --classpath classes").ok().stderr;
    assert!(
        stderr.contains("classes/lib/Store.class") && stderr.contains("no valid class file"),
        "{stderr}"
    );
}

#[test]
fn the_common_types_are_known_without_a_jdk() {
    let source = "import java.util.*; class C { int f(List<Integer> all) { return all.size() * 1 + all.get(0); } }";
    let sandbox = with_files(&[("C.java", source)]);
    let mut command = sandbox.command(EQMUT);
    command.env_remove("JAVA_HOME").env("PATH", sandbox.path("tmp"));
    let report =
        Ran::of(command.args("check C.java --operators AORB --format json".split(' '))).json();
    assert_eq!((results(&report).len(), verdict(&report, "all.size() / 1")), (8, "equivalent"));
}

#[test]
fn patterns_mean_what_the_specification_says() {
    let sandbox = Sandbox::new();
    let types = "sealed interface S {} record A(int n) implements S {} record B(S inner) implements S {}
        record Box<T>(T value) {} record Loud(int n) { public int n() { return 1 / n; } } enum E { X, Y }";
    for (method, expected) in [
        (
            "int f(int n) { return switch ((S) new A(n)) { case A(int k) when k «> ¦ >=» 0 -> k; case S s -> 0; }; }",
            "equivalent",
        ),
        (
            "int f(int n) { return switch ((S) new A(n)) { case A(int k) when k «> ¦ >=» 0 -> 1; case S s -> 0; }; }",
            "killable",
        ),
        (
            "int f(String s) { return switch (s) { «case null, default ¦ default» -> 0; }; }",
            "killable",
        ),
        (
            "int f(String s) { return switch (s) { case «String t ¦ Object _» -> 0; }; }",
            "equivalent",
        ),
        ("boolean f() { return new B(null) instanceof B(«S _ ¦ var _»); }", "equivalent"),
        ("boolean f() { return new B(null) instanceof B(«S _ ¦ A _»); }", "killable"),
        (
            "boolean f() { return new Box<String>(null) instanceof Box(«String ¦ Object» _); }",
            "equivalent",
        ),
        (
            "boolean f() { return (Object) new Box<String>(null) instanceof Box(«String ¦ Object» _); }",
            "killable",
        ),
        ("int f(E e) { return switch (e) { case «E.X ¦ X» -> 1; case Y -> 2; }; }", "equivalent"),
        (
            "static class P { P(int n) {} } static class Q extends P { Q(int n) { if (n «< ¦ <=» 0) throw new Error(); super(n); } }",
            "killable",
        ),
    ] {
        assert_eq!(
            compared(&sandbox, &format!("class C {{ {types} {method} }}"), ""),
            expected,
            "{method}"
        );
    }
    for method in [
        "int f() { return switch (new B(null)) { case B(A _) -> 0; case B(«B ¦ S» _) -> 0; }; }",
        "boolean f() { return new Loud(0) instanceof Loud«(_) ¦ l && l.n() * 0 == 0»; }",
        "boolean f(Lib l) { return l instanceof Lib(«Other _ ¦ var _»); }",
    ] {
        assert_ne!(
            compared(&sandbox, &format!("class C {{ {types} {method} }}"), ""),
            "equivalent",
            "{method}"
        );
    }
}

#[test]
fn a_compact_source_file_is_a_class() {
    let source = "int step = 2; int next(int n) { return n + step; } void main() { List<String> all = null; }";
    assert_eq!(
        compared(
            &Sandbox::new(),
            &source.replace("int step", "«¦ »int  step").replace('+', "«+ ¦ -»"),
            ""
        ),
        "killable"
    );
    let sandbox = with_files(&[("Counter.java", source)]);
    assert_eq!(
        verdict(&sandbox.json("check Counter.java --operators AORB --jvm off"), "n - step"),
        "killable"
    );
}

/// `JAVA_HOME=… cargo test --release --test it java_25 -- --ignored`
#[test]
#[ignore = "needs a JDK 25 in JAVA_HOME"]
fn javac_accepts_every_mutant_of_java_25() {
    let sandbox = with_files(&[(
        "Java25.java",
        &fs::read_to_string(checkout("tests/data/syntax/Java25.java")).unwrap(),
    )]);
    sandbox.eqmut("mutants Java25.java --out out").ok();
    let mut javac = sandbox.command(&format!("{}/bin/javac", std::env::var("JAVA_HOME").unwrap()));
    let mutants = sandbox.files("out").into_iter().filter(|(path, _)| path.ends_with(".java"));
    for (number, (_, text)) in mutants.enumerate() {
        let path = format!("m{number}/Java25.java");
        sandbox.write(&path, [format!("package m{number}; ").as_bytes(), &text].concat());
        javac.arg(path);
    }
    assert!(javac.get_args().len() > 400);
    Ran::of(javac.args(["-nowarn", "-d", "classes"])).ok();
}

#[test]
fn a_field_may_be_set_before_a_constructor_starts() {
    let delegating = "class C { int x, y; C(int a) { x = a; this(); } C() { y = NEW; } }";
    let inheriting = "class C { int y; C() { y = NEW; } }
        class S extends C { int x; S(int a) { x = a; super(); } }";
    for (class, read) in [(delegating, "x"), (inheriting, "this instanceof S s ? s.x : 0")] {
        let [original, mutant] = [read, "0"].map(|value| class.replace("NEW", value));
        let sandbox = with_files(&[("1/C.java", &original), ("2/C.java", &mutant)]);
        let report = sandbox.json("compare 1/C.java 2/C.java --jvm off");
        assert_eq!(report["summary"]["equivalent"], 0, "{report}");
    }
}
