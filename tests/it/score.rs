//! `eqmut score`: test files in their many forms, the score, and the tests that complete a suite.

use serde_json::{Value, json};

use crate::support::Sandbox;

const SOURCE: &str = "class Shop {
    int stock;
    static int limit(int unitPrice, int most) { return unitPrice < most ? unitPrice : most; }
    static int first(int[] values, char mark) { return mark == ',' ? values[0] : -1; }
    static String greet(String name, double rate) { return rate > 0.5 ? name + \"!\" : name; }
    static void mark(int[] values, int at) { values[at] = -at; }
    boolean has(int count) { return count <= stock; }
}";

fn shop() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("Shop.java", SOURCE);
    sandbox
}

fn score(sandbox: &Sandbox, name: &str, tests: impl AsRef<[u8]>, flags: &str) -> Value {
    sandbox.write(name, tests);
    sandbox.json(&format!("score Shop.java --tests {name} {flags}"))["score"].take()
}

#[test]
fn the_score_leaves_out_equivalent_mutants_and_failing_tests() {
    let sandbox = shop();
    sandbox.write("t.csv", "unitPrice,most,expected\n1,2,1\n5,3,5\n");
    let text =
        sandbox.eqmut("score Shop.java --tests t.csv --method limit --operators ROR").ok().stdout;
    for line in [
        "line 3 expects 5, but the original gives 3",
        "1 of 2 tests pass, 1 failing",
        "uncorrected score  4 / 7 = 0.571",
        "mutation score     4 / (7 - 1) = 0.666",
        "0 bounded, 0 unknown and 0 unsupported survivors count as not equivalent",
    ] {
        assert!(text.contains(line), "`{line}` is not in {text}");
    }
}

#[test]
fn every_form_of_a_suite_gives_the_same_score_and_can_be_completed() {
    let utf16 = "\u{feff}MOST\tUnit_Price\tResult\r\n2\t1\t1\r\n7\t-5\t-5".encode_utf16();
    let utf16: Vec<u8> = utf16.flat_map(u16::to_le_bytes).collect();
    let forms: [(&str, &[u8]); 10] = [
        ("plain.csv", b"unitPrice,most,expected\n1,2,1\n-5,7,-5\n"),
        ("unicode.txt", &utf16),
        ("titled.csv", b"sep=;\rMy tests\r;;\rname;unit price;most;expected;\rA;1,0;2;1;\r\rB;-5;7;;\r"),
        ("bare.csv", b"1, 2, 1\n-5, 7\n"),
        ("renamed.csv", b"x,y,out\n1,2,1\n-5,7,-5\n"),
        ("flat.json", br#"[{"unitPrice": 1, "most": "2", "expected": 1}, {"most": 7.0, "unit_price": -5}]"#),
        ("lists.json", b"[[1, 2, 1], [-5, 7, -5]]"),
        ("paper.json", br#"{"tests": [{"inputs": {"unitPrice": 1, "most": 2}, "outputs": {"result": 1}}, {"inputs": [-5, 7]}]}"#),
        ("lines.jsonl", b"{\"args\": [1, 2], \"expected\": 1}\n{\"args\": [-5, 7]}\n"),
        ("remarks.tsv", b"unitPrice\tmost\tcorrect\tv1\n1\t2\t1\t0-0\n-5\t7\t-5\t0-1\n"),
    ];
    let sandbox = shop();
    for (name, tests) in forms {
        let score = complete(&sandbox, name, tests, "--method limit --operators ROR");
        assert_eq!([&score["tests"], &score["killed"]], [2, 4], "{name}");
    }
}

#[test]
fn suites_with_arrays_text_fields_and_exceptions_can_be_completed() {
    let sandbox = shop();
    for (method, name, tests) in [
        (
            "first",
            "first.csv",
            "values,mark,expected\n[4, 5],\",\",4\nnull,44,NullPointerException\n",
        ),
        ("greet", "greet.csv", "name;rate;expected\nZoë;0,75;Zoë!\n"),
        (
            "mark",
            "mark.csv",
            "values,at,expected\n1 2,0,0 2\n,0,throws ArrayIndexOutOfBoundsException\n",
        ),
        ("has", "has.csv", "count,expected\n0,TRUE\n"),
        ("has", "unnamed.csv", "0,yes\n"),
        ("has", "has.json", "[[0, true]]"),
        ("has", "empty.json", "[]"),
    ] {
        complete(&sandbox, name, tests.as_bytes(), &format!("--method {method}"));
    }
}

/// Asserts that no test fails, and that the new tests bring the score to 1. Gives the first score.
fn complete(sandbox: &Sandbox, name: &str, tests: &[u8], flags: &str) -> Value {
    let before = score(sandbox, name, tests, &format!("{flags} --write-tests full-{name}"));
    let after = &sandbox.json(&format!("score Shop.java --tests full-{name} {flags}"))["score"];
    assert_eq!([&before["failing"], &after["failing"]], [&json!([]); 2], "{name}");
    assert!(before["corrected"].as_f64().unwrap() < 1.0, "{name}");
    assert_eq!(after["corrected"], 1.0, "{name}: {after}");
    before
}

#[test]
fn a_test_outside_the_assumption_kills_nothing() {
    let score = score(&shop(), "t.csv", "1,2\n", "--method limit --assume most<0");
    assert_eq!(score["killed"], 0);
    assert_eq!(
        score["skipped"],
        json!([{"test": "line 1", "problem": "does not satisfy --assume"}])
    );
}

#[test]
fn a_file_that_cannot_be_understood_gets_its_place_and_the_cause() {
    let sandbox = shop();
    for (name, tests, parts) in [
        ("t.csv", "unitPrice,most\n\n1,x\n", &["t.csv, line 3", "`x` for most"][..]),
        ("t.csv", "unitPrice;most\n1.000;2\n", &["line 2", "thousands separator"]),
        ("t.csv", "unitPrice,most\n1,3000000000\n", &["does not fit the type int"]),
        ("t.csv", "unitPrice,expected\n1,2\n", &["line 1", "parameter `most`"]),
        ("t.csv", "unitPrice,most,answer\n1,2,1\n", &["--expected 'answer'"]),
        ("t.csv", "unitPrice,most\n1,2,3\n", &["line 2", "3 values for 2 columns"]),
        ("t.csv", "", &["empty"]),
        ("t.json", "[\n[1, 2", &["line 2", "not JSON"]),
        ("t.json", "[[1, 2], [1]]", &["test 2", "give unitPrice, most"]),
    ] {
        sandbox.write(name, tests);
        sandbox.eqmut(&format!("score Shop.java --tests {name} --method limit")).fails(2, parts);
    }
    sandbox.write("t.csv", "1,2\n");
    sandbox.eqmut("score Shop.java --tests t.csv").fails(2, &["--method", "limit(int,int)"]);
    sandbox
        .eqmut("score Shop.java --tests t.csv --method limit --write-tests Shop.java")
        .fails(2, &["exists"]);
}
