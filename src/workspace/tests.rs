use super::*;
use crate::ir::{CallGraph, StmtKind, print};
use crate::java::{Edit, Span};

/// The two versions of a text in which `«old¦new»` marks each change.
fn versions(marked: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let parts = marked.split(['«', '»']).enumerate();
        parts
            .map(|(at, part)| if at % 2 == 0 { part } else { part.split('¦').nth(side).unwrap() })
            .collect()
    })
}

/// The changed methods' names, with the construct of each that is wholly unsupported.
fn changes(program: &Program) -> Vec<String> {
    let describe = |id| match (&program.method(id).name, program.method(id).body.as_deref()) {
        (name, Some([only])) => match &only.kind {
            StmtKind::Unsupported { construct } => format!("{name}: {construct}"),
            _ => name.clone(),
        },
        (name, _) => name.clone(),
    };
    program.changed().map(describe).collect()
}

/// What a change does, which must not depend on how it reaches the workspace.
fn changed(marked: &str) -> Result<Vec<String>, String> {
    let [old, new] = versions(marked);
    let workspace = Workspace::of_text(&old);
    let source = SourceFile::new("Mutant.java", new);
    let [quick, whole] = [workspace.replace_file(0, source.clone()), workspace.reloaded(0, source)]
        .map(|result| result.map(|program| changes(&program)).map_err(|error| error.to_string()));
    assert_eq!(quick, whole, "{marked}");
    quick
}

#[test]
fn only_methods_whose_code_differs_are_changed() {
    for (marked, expected) in [
        ("class C { int f(int a) { return a «+¦-» 1; } int g() { return 0; } }", &["f"][..]),
        ("class C { int f(int a) { return «a + 2¦(a) + /* two */ (1 + 1)»; } }", &[]),
        ("class «C¦D» { «C¦D» f(int «a¦b») { return new «C¦D»(); } }", &[]),
        ("«¦package p; public» class C { «String¦java.lang.String» f() { return null; } }", &[]),
        (
            "class C { int x = «1¦2»; C() {} C(int a) { this(); } int f() { return x; } }",
            &["<init>"],
        ),
        (
            "class C { Runnable f(int a) { return () -> g(a «+¦-» 1); } void g(int a) {} }",
            &["lambda$f$0"],
        ),
        ("class C { Lib f(int a) { return () -> «a¦(long) a»; } }", &["f", "lambda$f$0"]),
        ("class C { Lib f(int a) { return () -> () -> a «+¦-» 1; } }", &["lambda$f$1"]),
        ("class C { Lib x = () -> «1¦2»; C() {} C(int a) {} }", &["lambda$new$0"]),
        ("class C { Runnable f(int a) { return () -> g(«a¦  a»); } void g(int a) {} }", &[]),
        (
            "class C { int f(int k) { return 1 + switch (k) { case 1 -> 1; default -> «2¦3».0 > 0 ? 2L : 1; } > 0 ? 1 : 0; } }",
            &["f"],
        ),
        (
            "class C { Runnable f(int «a¦b», int «b¦a») { return () -> Lib.g(a - b); } }",
            &["lambda$f$0"],
        ),
        (
            "class C { Runnable f() { «final¦» int a = 0; return () -> Lib.g(a); } }",
            &["lambda$f$0"],
        ),
        ("class C { Object f() { return (Runnable «¦& Marker») () -> {}; } }", &["f"]),
        ("class C { void f() { Lib.g(Lib.<«String¦Long»>make()); } }", &["f"]),
        ("class C { void f() { Lib.g(new Box<«String¦Long»>().get()); } }", &["f"]),
        ("class C { void f() { new <«String¦Object»>Lib(null); } }", &["f"]),
        ("class C extends Lib { C() { <«String¦Object»>super(null); } }", &["<init>"]),
        ("class C { void f(Box<C> a) { Lib.g((Box<? «extends¦super» C>) a); } }", &["f"]),
        (
            "class C { C next() { return this; } static native void g(); void f() { «next()¦C».g(); } }",
            &["f"],
        ),
        ("«¦import java.io.*;» class C { void f() { Lib.g(); } }", &[]),
        ("enum E { A { int f() { return «1¦2»; } }; int f() { return 0; } }", &["<clinit>"]),
        ("class C { int f() { return «1¦g()»; } «¦private int g() { return 1; }» }", &["f", "g"]),
        ("class C { «private static final int K = 1;¦» int f() { return «K¦1»; } }", &[]),
        ("class C { «¦private static final int K = 1;» int f() { return «1¦K»; } }", &[]),
    ] {
        assert_eq!(changed(marked).unwrap(), expected, "{marked}");
    }
}

#[test]
fn a_changed_constant_changes_each_method_that_folds_it() {
    let marked = "class C { static final int A = «1¦2»; int g() { return 0; }
        static class D { static final int B = A + 1; int f() { return B; } } }";
    assert_eq!(changed(marked).unwrap(), ["<clinit>", "f", "<clinit>"]);
}

#[test]
fn a_change_that_the_translation_hides_is_unsupported() {
    for (marked, construct) in [
        ("class C { «synchronized¦» void f() {} }", "the declaration of `C.f()`"),
        ("class C { @Timeout(«1¦2») void f() {} }", "the declaration of `C.f()`"),
        ("class C { void f(@Min(«1¦2») int a) {} }", "the declaration of `C.f(int)`"),
        ("class C { «¦static» int x; void f() {} }", "the declaration of `C.x`"),
        ("class C «¦implements Cloneable» { void f() {} }", "the declaration of `C`"),
        (
            "class C { void f() {} «¦public int hashCode() { return 1; }» }",
            "the declaration of `C.hashCode()`",
        ),
        ("class C { Box<«String¦Long»> x; void f() {} }", "the declaration of `C.x`"),
        ("class C { void f(Box<«String¦Long»> a) {} }", "the declaration of `C.f(Box)`"),
        ("class C { void f(int«[]¦...» a) {} }", "the declaration of `C.f(int[])`"),
        ("class C { <T extends A & «B¦D»> void f() {} }", "the declaration of `C.f()`"),
        ("class C extends Box<«String¦Long»> { void f() {} }", "the declaration of `C`"),
        ("import «a¦b».*; class C { void f() { Lib.g(); } }", "the imports"),
        (
            "class C { void g(long a) {} «¦private void g(int a) {}» Object f() { return new Lib() { int n = g(1); }; } }",
            "the declaration of `C.g(int)`",
        ),
        (
            "class C extends B { «¦private static final int K = 1;» Object f() { return new Lib() { int n = K; }; } }",
            "the declaration of `C.K`",
        ),
        (
            "class C<T> { void g(Lib<T> l) {} void f() { new C<«String¦Long»>().g(x -> Lib.h(x)); } }",
            "a type argument",
        ),
        ("enum C { «A, B¦B, A»; void f() {} }", "the declaration of `C`"),
    ] {
        assert!(
            changed(marked).unwrap().contains(&format!("f: a change of {construct}")),
            "{marked}"
        );
    }
}

#[test]
fn an_invalid_mutant_is_an_error_at_its_place() {
    for (change, expected) in [
        ("«a¦b»", "Mutant.java:2:8: cannot find the variable `b`"),
        ("«a¦g(a)»", "Mutant.java:2:8: cannot find the method `g`"),
        ("«a¦f(true)»", "Mutant.java:2:8: C has no method `f(boolean)`"),
        ("«a¦a > 0»", "Mutant.java:2:8: boolean cannot be converted to int"),
    ] {
        let marked = format!("class C {{ int f(int a) {{\nreturn {change}; }} }}");
        assert_eq!(changed(&marked), Err(expected.into()));
    }
    assert!(changed("class C { int f(int a) { return a «¦+»; } void g() {} }").is_err());
}

#[test]
fn invalid_code_blocks_only_its_own_statement() {
    let source =
        SourceFile::new("C.java", "class C { int f(int a) { if (a > 0) a = b; return a; } }");
    let (workspace, _) = Workspace::load(vec![source]);
    assert_eq!(workspace.errors()[0].to_string(), "C.java:1:41: cannot find the variable `b`");
    let text = print::method(workspace.program(), workspace.program().method(MethodId(0)));
    assert!(
        text.contains("        unsupported: invalid Java") && text.contains("return a;"),
        "{text}"
    );
}

#[test]
fn valid_code_without_a_translation_is_no_error() {
    for (statement, construct) in [
        (
            "System.out.println(switch (a) { case 0 -> 1; default -> 2.0; });",
            "a switch expression with results of several types",
        ),
        ("boolean same = a == (Object) a;", "a comparison of a number with an object"),
        ("new C().count = 1;", "a write of a static field through an object"),
    ] {
        let workspace = Workspace::of_text(&format!(
            "class C {{ static int count; void f(int a, String s) {{ {statement} }} }}"
        ));
        let text = print::method(workspace.program(), workspace.program().method(MethodId(0)));
        assert!(text.contains(&format!("unsupported: {construct}")), "{text}");
    }
}

#[test]
fn a_skipped_member_may_use_what_it_names() {
    let text =
        "class C { private int x; int f() { return g() + p(); } private int p() { return x; }
        int g() { x = p() + + ; } }";
    let (workspace, _) = Workspace::load(vec![SourceFile::new("C.java", text)]);
    let program = workspace.program();
    assert_eq!(workspace.errors(), []);
    assert_eq!(program.field(FieldId(0)).role, FieldRole::Input);
    assert!(!CallGraph::of(program).entries(workspace.find_method("p").unwrap()).complete);
    assert!(print::method(program, program.method(MethodId(0))).contains("unseen `C.g`(this)"));
    let other = SourceFile::new("C.java", text.replace("x = p()", "x += p()"));
    let changes = changes(&workspace.replace_file(0, other).unwrap());
    assert_eq!(changes[0], "f: a change of the members of `C` that are not translated");
}

#[test]
fn cycles_that_javac_rejects_still_load() {
    let text = "class A extends B { static final int X = B.Y; } class B extends A { static final int Y = A.X; }
        class G<T extends U, U extends T> { T f(U u) { return f(u); } }";
    let (workspace, rejected) = Workspace::load(vec![SourceFile::new("A.java", text)]);
    assert!(rejected.is_empty());
    assert_eq!(workspace.program().is_subtype(&Type::class("A"), &Type::class("B")), None);
}

#[test]
fn names_resolve_across_files() {
    let files = [
        (
            "a/Limits.java",
            "package a; public class Limits { public static final int MAX = 7; public static int cap(long v) { return 1; } }",
        ),
        (
            "b/User.java",
            "package b; import static a.Limits.*; class User { int f() { return cap(MAX); } }",
        ),
        ("c/User.java", "package b; class User { int f() { return 0; } }"),
    ];
    let (workspace, _) =
        Workspace::load(files.map(|(path, text)| SourceFile::new(path, text)).into());
    let (program, user) = (workspace.program(), workspace.find_method("b.User.f").unwrap());
    assert!(print::method(program, program.method(user)).contains("a.Limits.cap(7L)"));
    assert!(workspace.find_method("User~2.f").is_ok());
    let at = files[0].1.find('7').unwrap();
    let mutant = workspace.mutant(0, &Edit { span: Span::of(at..at + 1), replacement: "8".into() });
    assert!(mutant.unwrap().changed().any(|id| id == user));
}

#[test]
fn a_member_that_is_out_of_reach_is_not_called() {
    let files = [
        "package a; public class A { int g() { return 0; } public int f() { return g(); }
           protected static void p(int n) {} public static void p(long n) {} }",
        "package a; public class Open extends A { public int g() { return 1; } }",
        "package b; class Apart extends a.A { int g() { return 2; } void inside() { p(1); } }
         class Joined extends a.Open { public int g() { return 3; } }
         class User { void outside() { a.A.p(1); } private static void q(int n) {} static void q(long n) {} }
         class Next { void beside() { User.q(1); } }",
    ];
    let (workspace, _) = Workspace::load(files.map(|text| SourceFile::new("A.java", text)).into());
    let (program, find) = (workspace.program(), |name| workspace.find_method(name).unwrap());
    assert_eq!(program.dispatch(find("A.g"), "b.Apart"), Some(find("A.g")));
    assert_eq!(program.dispatch(find("A.g"), "b.Joined"), Some(find("Joined.g")));
    for (caller, call) in [("inside", "p(1)"), ("outside", "p(1L)"), ("beside", "q(1L)")] {
        let text = print::method(program, program.method(find(caller)));
        assert!(text.contains(&format!(".{call}")), "{text}");
    }
}

#[test]
fn a_class_in_an_interface_has_a_public_constructor() {
    let files = [
        "package a; public interface I { record R(int n) {} }",
        "class C { Object r = new a.I.R(1); }",
    ];
    let (workspace, _) = Workspace::load(files.map(|text| SourceFile::new("A.java", text)).into());
    assert_eq!(workspace.errors(), []);
}

#[test]
fn a_first_use_is_a_statement_unless_the_initialiser_is_harmless() {
    for (class, count) in [
        ("class D { static final int[] T = {1, 2}; static String s = \"a\" + Math.abs(-1);", 0),
        ("enum D { A(1), B(2); final int w; D(int w) { this.w = w; }", 0),
        ("class D { static final Object LOCK = new Object(); static int k = C.K;", 0),
        ("class D implements Plain {", 0),
        ("class D implements WithDefault {", 1),
        ("class D extends Loud {", 1),
        ("class D { static Object made = new Loud();", 1),
        ("class D { static { C.n = 1; }", 1),
        ("class D { static int start = C.n;", 1),
        ("class D { static int[] t = new int[-1];", 1),
        ("class D { static { Lib.load(); }", 1),
        ("class D { static int k = again(); static int again() { return again(); }", 1),
    ] {
        let workspace = Workspace::of_text(&format!(
            "class C {{ static int n; static final int K = Math.abs(1); void f() {{ D.g(); D.g(); }} }}
             class Loud {{ static {{ System.out.println(); }} }}
             interface Plain {{ int X = Lib.load(); }}
             interface WithDefault {{ int X = Lib.load(); default void m() {{}} }}
             {class} static void g() {{}} }}"
        ));
        let program = workspace.program();
        let text = print::method(program, program.method(workspace.find_method("f").unwrap()));
        assert_eq!(text.matches("the initialisation of").count(), count, "{class}");
    }
}

#[test]
fn a_method_is_found_by_its_name_or_signature() {
    let workspace = Workspace::of_text(
        "package p; class C { C() {} void f(int a) {} void f(String[] s, java.util.Map<C, C> m) {} }",
    );
    let signature =
        |wanted| workspace.find_method(wanted).map(|id| workspace.program().signature(id));
    assert_eq!(signature("p.C.f(int a)").unwrap(), "f(int)");
    assert_eq!(signature("f(java.lang.String..., Map<C, C>)").unwrap(), "f(String[],Map)");
    assert_eq!(signature("C").unwrap(), "<init>()");
    assert_eq!(signature("f").unwrap_err(), "`f` may be any of `C.f(int)`, `C.f(String[],Map)`");
    assert!(
        signature("g").unwrap_err().starts_with("there is no method `g`; there are `C.<init>()`")
    );
}

#[test]
fn a_fragment_has_inputs_and_outputs() {
    let load = |inputs: &[&str], output: &str| {
        let inputs: Vec<String> = inputs.iter().map(|input| input.to_string()).collect();
        Workspace::fragment(SourceFile::new("f.java", "int res = v[a];"), &inputs, &[output.into()])
    };
    let workspace = load(&["a", "int[] v"], "res").unwrap();
    let method = workspace.program().method(workspace.fragment_method().unwrap());
    assert_eq!(method.kind, MethodKind::Fragment { outputs: vec![crate::ir::LocalId(2)] });
    let replaced = |text| {
        workspace.replace_file(0, SourceFile::new("m.java", text)).map(|program| changes(&program))
    };
    assert_eq!(replaced("int res = v[a + 1];").unwrap(), ["fragment"]);
    assert!(replaced("int other = 0;").is_err());
    assert_eq!(load(&["a"], "res").err().unwrap().message, "cannot find the variable `v`");
}

#[test]
fn an_assumption_sees_parameters_and_fields() {
    let workspace = Workspace::of_text("class C { int x; void f(int a) {} }");
    let entry = workspace.find_method("f").unwrap();
    let text = print::method(workspace.program(), &workspace.assumption(entry, "a > x").unwrap());
    assert!(text.contains("return a > this.x;"), "{text}");
    assert_eq!(
        workspace.assumption(entry, "a + 1").unwrap_err().to_string(),
        "--assume:1:1: int cannot be converted to boolean"
    );
}

#[test]
fn a_field_is_an_input_unless_it_cannot_change() {
    use FieldRole::*;
    for (members, role) in [
        ("int x = 1;", Input),
        ("private int x;", Input),
        ("private int x = 0;", Constant),
        ("@Inject private final Object x = null;", Input),
        ("private int x = 1; void f() { x++; }", Input),
        ("private int x = 1; class D { void f() { x = 2; } }", Input),
        ("private int x = 1; Runnable r = () -> this.x++;", Input),
        ("private int x = 1; Runnable r = () -> System.out.println(x);", Constant),
        ("private int x; C() { x = 1; }", Constant),
        ("private int x; C(C other) { other.x = 1; }", Input),
        ("final int x; C(int a) { x = a; }", Input),
        ("final int x; C(int a) { x = 1; } C() { x = 1; }", Constant),
        ("final int x; C(int a) { x = 1; } C() { x = 2; }", Input),
        ("@Inject private int x;", Input),
        ("private transient int x = 1;", Input),
        ("private int x; C() { f(); x = 1; } int f() { return x; }", Input),
        ("private int x; C() { x = 1; f(); } int f() { return x; }", Constant),
        ("static int y = f(); private static int x = 1; static int f() { return x; }", Input),
        (
            "static class A { A() { f(); } int f() { return 0; } }
             static class B extends A { private int x = 1; int f() { return x; } }",
            Input,
        ),
        ("private static int x; C() { x++; }", Input),
        ("private static int x; static { set(); } private static void set() { x = 1; }", Constant),
        (
            "private static int x; static { set(); } private static void set() { x = 1; } void f() { set(); }",
            Input,
        ),
        ("private final Object x = new Object();", FixedReference),
        ("static final int[] x = {1};", FixedReference),
        (
            "private int[] x = {1}; C(int a) {} int f() { for (int v : x) return v; return 0; }",
            Constant,
        ),
        ("private int[] x = {1}; C(int a) { x[0] = a; }", FixedReference),
        ("private int[][] x = {{1}}; void f() { int[] row = x[0]; row[0] = 2; }", FixedReference),
        ("private int[] x = {1}; int[] f() { return x; }", FixedReference),
        ("private int[] x = {1}; Lib f() { return () -> x[0]; }", Constant),
        ("private int[] x = {1}; Lib f() { return () -> x; }", FixedReference),
        ("private int[] x = {1}; Lib f() { return () -> x[0]++; }", FixedReference),
        ("private int[] x = {1}; Lib f() { int[] y = x; return () -> y[0]++; }", FixedReference),
        ("private static int x; static { Lib.run(() -> x = 1); }", Input),
        (
            "private static int x; static { Lib.run(() -> set()); } private static void set() { x = 1; }",
            Input,
        ),
        ("private int x = 1; Object f() { return new Lib() { void g() { x++; } }; }", Input),
        ("private int x = 1; Object f() { return new Object() { int y = x++; }; }", Input),
        ("private int[] x = {1}; int[] f() { return x.clone(); }", Constant),
        ("private int[] x = {1}; void f() { java.util.Arrays.fill(x, 0); }", FixedReference),
        ("private int[] x = {1}; void f(int[] v) { System.arraycopy(x, 0, v, 0, 1); }", Constant),
        (
            "private int[] x = {1}; void f() { g(x); } private void g(Object o) { ((int[]) o)[0]++; }",
            FixedReference,
        ),
        (
            "private static int[] x = make(); private static int[] make() { int[] t = {1}; t[0]++; return t; }",
            Constant,
        ),
        ("static int[] shared = {1}; private int[] x = shared;", FixedReference),
    ] {
        let workspace = Workspace::of_text(&format!("class C {{ {members} }}"));
        let (_, field) = workspace.program().fields().find(|(_, field)| field.name == "x").unwrap();
        assert_eq!(field.role, role, "{members}");
    }
}

#[test]
fn a_private_field_is_injected_if_it_is_annotated_or_never_written() {
    for (members, is_injected) in [
        ("private int x;", true),
        ("private static Object x;", true),
        ("@Value private int x = 1; void f() { x++; }", true),
        ("@Inject private final Object x; C(Object x) { this.x = x; }", true),
        ("@Inject int x;", false),
        ("private int x = 0;", false),
        ("private int x; void f() { x++; }", false),
        ("private int x; Runnable r = () -> x++;", false),
        ("@SuppressWarnings(\"all\") private int x = 1;", false),
        ("@Rule private static final Object x = new Object();", false),
        ("@Value private final int x = 1;", false),
    ] {
        let workspace = Workspace::of_text(&format!("class C {{ {members} }}"));
        let (_, field) = workspace.program().fields().find(|(_, field)| field.name == "x").unwrap();
        assert_eq!(field.is_injected, is_injected, "{members}");
    }
}

#[test]
fn a_private_method_is_judged_at_its_callers() {
    for (members, callers, complete) in [
        (
            "void a() { q(); } void b() { p(); } private void q() { p(); q(); }",
            &["a", "b"][..],
            true,
        ),
        ("void a() { p(); } Runnable b() { return this::p; }", &["a"], false),
        ("void a() { p(); } private void unused() { p(); }", &["a"], false),
        ("", &[], false),
    ] {
        let workspace =
            Workspace::of_text(&format!("class C {{ private void p() {{}} {members} }}"));
        let program = workspace.program();
        let entries = CallGraph::of(program).entries(workspace.find_method("p").unwrap());
        let names: Vec<_> =
            entries.methods.iter().map(|id| program.method(*id).name.as_str()).collect();
        assert_eq!((&names[..], entries.complete), (callers, complete), "{members}");
    }
}

#[test]
fn a_call_that_hidden_code_may_override_is_unseen() {
    let call = |rest: &str| {
        let workspace = Workspace::of_text(&format!(
            "class C {{ int f() {{ return g(); }} int g() {{ return 0; }} {rest} }}"
        ));
        let program = workspace.program();
        print::method(program, program.method(workspace.find_method("f").unwrap()))
    };
    assert!(call("").contains("= C.g(this)"));
    assert!(call("class D extends C { int g() { return 1; } }").contains("= virtual C.g(this)"));
    for hidden in [
        "C other = new C() { int g() { return 1; } };",
        "void m() { class L extends C {} new L() { int g() { return 1; } }; }",
        "Object other = new Object() { class M extends C { int g() { return 1; } } };",
    ] {
        assert!(call(hidden).contains("= unseen `C.g`(this)"), "{hidden}");
    }
}
