use super::*;
use crate::java::ast::ExprKind;
use crate::java::{Edit, Severity};

fn source(text: &str) -> SourceFile {
    SourceFile::new("A.java", text)
}

/// The expression with brackets around each part that has parts of its own.
fn shape(text: &str) -> String {
    fn write(file: &SourceFile, expr: &Expr) -> String {
        let (mut shown, mut at) = (String::new(), expr.span.start);
        Node::Expr(expr).children(&mut |child| {
            let Node::Expr(child) = child else { return };
            shown += file.slice(Span { start: at, end: child.span.start });
            shown += &write(file, child);
            at = child.span.end;
        });
        let tail = file.slice(Span { start: at, end: expr.span.end });
        if shown.is_empty() { tail.into() } else { format!("‹{shown}{tail}›") }
    }
    let file = source(text);
    write(&file, &parse_expression(&file).unwrap().0)
}

#[test]
fn operators_bind_as_in_java() {
    for expected in [
        "‹‹a - b› - ‹c * ‹-d›››",
        "‹a = ‹b >>>= ‹c ? d : ‹e ? f : g››››",
        "‹‹a >> ‹1 + 2›› >= ‹b >>> c››",
        "‹a || ‹b && ‹c | ‹d ^ ‹e & ‹f == ‹g instanceof List<?> h›››››››",
        "‹‹(a)› - b›",
        "‹(int) ‹- b››",
        "‹(A<B<C>>[]) ‹(b)››",
        "‹(A & B) ‹x -> ‹x + 1›››",
        "‹f(‹a < b›, ‹c > d›)›",
        "‹‹‹‹a.b›.<T>c()›[‹i++›]› + int[].class›",
        "‹Map.Entry<K, V>::getKey›",
        "‹‹new int[2][]›.length›",
        "‹-2147483648›",
    ] {
        assert_eq!(shape(&expected.replace(['‹', '›'], "")), expected);
    }
}

#[test]
fn all_of_java_parses_with_distinct_ids() {
    parses_with_distinct_ids(include_str!("../../../tests/data/syntax/Java17.java"));
    parses_with_distinct_ids(include_str!("../../../tests/data/syntax/Java25.java"));
}

fn parses_with_distinct_ids(text: &str) {
    let file = source(text);
    let unit = parse(&file).unwrap();
    assert!(unit.skipped().is_empty(), "{:?}", unit.skipped());
    for class in &unit.classes {
        for member in class.members.iter().filter(|m| !matches!(m.kind, MemberKind::Class(_))) {
            let mut ids = Vec::new();
            Node::Member(member).walk(&mut |node| {
                if let Node::Expr(expr) = node {
                    ids.push(expr.id.0);
                }
                true
            });
            ids.sort();
            assert_eq!(ids, Vec::from_iter(0..member.expression_count));
            let alone = parse_member(&file, member.span, class).unwrap();
            assert_eq!(format!("{alone:?}"), format!("{member:?}"));
        }
    }
}

#[test]
fn errors_name_their_cause_and_place() {
    for (body, expected) in [
        ("int x = 1\n return x;", "2:10: expected `;`, found `return`"),
        ("return 1 +;", "2:11: expected an expression, found `;`"),
        ("g(1, 2;", "2:7: expected `)`, found `;`"),
        ("if (a) {", "3:4: expected `}`, found the end of the text"),
        ("a + 1;", "2:1: this expression is not a statement"),
        ("1 = a;", "2:1: only a variable, a field or an array element can be assigned"),
        ("int = 3;", "2:5: expected a name, found `=`"),
        ("g(\"a);", "2:3: this literal is not closed on its line"),
        ("a = 1 - 2147483648;", "2:9: this number does not fit its type"),
        ("try { }", "2:1: this `try` has no `catch`, `finally` or resource"),
    ] {
        let text = format!("class A {{ int f() {{\n{body}\n}} }}");
        let message = parse(&source(&text)).unwrap_err().to_string();
        assert_eq!(message, format!("A.java:{expected}"));
    }
}

#[test]
fn an_error_shows_its_source_line() {
    let error = parse(&source("class A {\r\n\tint é = #;\r\n}")).unwrap_err();
    let shown = error.render(Severity::Error, false);
    assert!(shown.contains("A.java:2:10") && shown.contains("int é = #;"), "{shown}");
}

#[test]
fn unknown_syntax_costs_only_its_member() {
    let file = source(
        "class A { int n; @B(c = {1}) <T> int f(Object o) { return switch (o) { case P(int x) -> STR.\"{n}\" + n; }; }
           int[] k = {1 2}; int g() { return 1; } }",
    );
    let unit = parse(&file).unwrap();
    let [method, field] = unit.skipped()[..] else { panic!("{:?}", unit.skipped()) };
    assert_eq!([method, field].map(|skipped| &*skipped.name.as_ref().unwrap().name), ["f", "k"]);
    assert!(method.mentions.contains(&"n".into()));
    assert_eq!(unit.classes[0].members.len(), 4);
}

#[test]
fn an_edited_member_is_parsed_alone_with_spans_of_the_file() {
    let file = source("class A { int a = 1; int b = 2; }");
    let class = &parse(&file).unwrap().classes[0];
    let edit = Edit { span: Span::of(29..30), replacement: "a + 40".into() };
    let edited = file.edited(&edit);
    let member = parse_member(&edited, edit.resized(class.members[1].span), class).unwrap();
    let MemberKind::Field(field) = member.kind else { panic!() };
    let ExprKind::Binary { op_span, .. } = field.declarators[0].value.as_ref().unwrap().kind else {
        panic!()
    };
    assert_eq!(edited.slice(op_span), "+");
}

#[test]
fn a_bare_statement_list_is_a_fragment() {
    let file = source("int i = 0; while (i < a) { c = A.class; i++; }");
    assert!(
        is_fragment(&file)
            && !is_fragment(&source("final class A {}"))
            && !is_fragment(&source(""))
    );
    assert_eq!(parse_statements(&file).unwrap().statements.len(), 2);
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let around =
        |open: &str, inner: &str, close: &str| open.repeat(50_000) + inner + &close.repeat(50_000);
    let cases = [
        (format!("return {};", around("(", "1", ")")), "limit of 1000 levels"),
        (format!("return {};", around("- ", "1", "")), "limit of 1000 levels"),
        (format!("return {};", around("a -> ", "1", "")), "limit of 1000 levels"),
        (format!("int[] a = {};", around("{", "", "}")), "limit of 1000 levels"),
        (format!("return a instanceof {};", around("B(", "", ")")), "limit of 1000 levels"),
        (around("{", "", "}"), "limit of 1000 levels"),
        (around("class B {", "", "}"), "limit of 1000 levels"),
        (format!("final {} a;", around("A<", "B", ">")), "limit of 1000 levels"),
        (format!("return {};", around("a + ", "1", "")), "limit of 4000 chained"),
        (format!("return {};", around("", "a", ".b()")), "limit of 4000 chained"),
        (format!("final int{} a;", "[]".repeat(300)), "limit of 255 dimensions"),
    ];
    crate::java::on_large_stack(|| {
        for (body, limit) in cases {
            let error = parse(&source(&format!("class A {{ int f() {{ {body} }} }}"))).unwrap_err();
            assert!(error.message.contains(limit), "{error}");
            assert!(error.render(Severity::Error, false).len() < 1000);
        }
    });
}

#[test]
fn fuzzed_java_is_parsed_or_refused() {
    let samples = [
        include_str!("../../../tests/data/syntax/Java17.java"),
        include_str!("../../../tests/data/syntax/Java25.java"),
        "int i = 0; while (i < a) { r += b; i++; }",
        "a < 0x1p3 ? 'c' : \"s\"",
    ];
    let words = "( ) { } [ ] < > >> >>>= ; , . :: -> ? : = - ++ @ \" \"\"\" ' /* // \\ \\u \\u000a \\uD800 0x 1e .5 0x1p-9999 _ é \u{feff} \r \n \
                 class enum record new case default switch yield else this super int var non-sealed 2147483648 when null module";
    crate::fuzz::fuzz(&samples, &words.split(' ').collect::<Vec<_>>(), |bytes| {
        let Ok(file) = SourceFile::decode("A.java", bytes) else { return };
        assert_eq!(file.to_bytes(), bytes);
        let errors = match parse(&file) {
            Ok(unit) => {
                unit.skipped().into_iter().map(|skipped| skipped.diagnostic.clone()).collect()
            }
            Err(error) => vec![error],
        };
        is_fragment(&file);
        for error in errors
            .into_iter()
            .chain(parse_statements(&file).err())
            .chain(parse_expression(&file).err())
        {
            assert!(file.span().contains(error.span));
            assert!(error.render(Severity::Error, false).contains("A.java"));
        }
    });
}
