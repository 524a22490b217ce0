//! `eqmut triage` on reports of PIT, Major and muJava.

mod accepted;
mod maven;
mod projects;

use serde_json::{Value, json};

use crate::support::{Sandbox, results};

const TILL: &str = include_str!("../data/triage/src/shop/Till.java");
const PIT: &str = include_str!("../data/triage/mutations.xml");
const MAJOR: &str = include_str!("../data/triage/mutants.log");

fn shop() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/shop/Till.java", TILL);
    sandbox.write("mutations.xml", PIT);
    sandbox.write("mutants.log", MAJOR);
    sandbox
}

/// `id: original => replacement: verdict` for each result.
fn outline(report: &Value) -> Vec<String> {
    let line = |result: &Value| {
        let [id, original, replacement, verdict] =
            ["id", "original", "replacement", "verdict"].map(|key| result[key].as_str().unwrap());
        format!("{id}: {original} => {replacement}: {verdict}")
    };
    results(report).iter().map(line).collect()
}

fn result<'a>(report: &'a Value, id: &str) -> &'a Value {
    results(report).iter().find(|result| result["id"] == id).unwrap()
}

fn reason<'a>(report: &'a Value, id: &str) -> &'a str {
    result(report, id)["reason"].as_str().unwrap()
}

#[test]
fn pit_survivors_get_their_source_change_and_a_verdict() {
    let report = shop().json("triage mutations.xml --source src");
    assert_eq!(
        outline(&report),
        [
            "ConditionalsBoundary_1: a > b => a >= b: equivalent",
            "ConditionalsBoundary_4: price <= 0 => price < 0: killable",
            "ConditionalsBoundary_5: amount < 0 => amount <= 0: equivalent",
            "Math_6: sales += count => sales -= count: killable",
            "Math_7: sales += count; => /* Replaced integer multiplication with division */: unknown",
        ]
    );
    assert!(reason(&report, "Math_7").starts_with("the report does not match the source"));
    assert_eq!(
        result(&report, "ConditionalsBoundary_5")["imported"]["candidates"][1]["replacement"],
        "amount >= 99"
    );
    assert_eq!(
        (&report["score"]["equivalent"], &report["score"]["corrected"]),
        (&json!(2), &json!(0.4))
    );
    assert_eq!(results(&shop().json("triage mutations.xml --source src --status all")).len(), 7);
}

#[test]
fn candidates_that_disagree_give_no_verdict() {
    let sandbox = shop();
    sandbox.write("src/shop/Till.java", TILL.replace("? 99 :", "? 50 :"));
    let report = sandbox.json("triage mutations.xml --source src");
    assert_eq!(result(&report, "ConditionalsBoundary_5")["verdict"], "unknown");
    let reason = reason(&report, "ConditionalsBoundary_5");
    assert!(
        reason.contains("`amount <= 0` at 18:16 is equivalent") && reason.contains("is killable"),
        "{reason}"
    );
}

#[test]
fn pits_report_is_written_back_and_can_be_read_again() {
    let sandbox = shop();
    let ran = sandbox.eqmut("triage mutations.xml --source src --out out").ok();
    assert!(
        ran.stdout.contains("mutation score 2/7 = 28.6%; corrected for 2 equivalent: 2/5 = 40.0%"),
        "{}",
        ran.stdout
    );
    assert!(ran.stderr.contains("does not match the source in 1 of 5 entries"), "{}", ran.stderr);
    let written = sandbox.read("out/mutations.xml");
    assert_eq!(written.matches("detected='true' status='EQUIVALENT'").count(), 2);
    assert_eq!(written.replace("'true' status='EQUIVALENT'", "'false' status='SURVIVED'"), PIT);
    assert_eq!(sandbox.json("triage out/mutations.xml --source src")["score"]["corrected"], 0.4);
}

#[test]
fn the_text_opens_on_the_tests_to_add_then_the_proofs_and_what_is_open() {
    let text = shop().eqmut("triage mutations.xml --source src --jvm off").ok().stdout;
    let parts = [
        "2 tests to add, which kill 2 mutants",
        "Till.java:14  ConditionalsBoundary_4  killable  price <= 0  =>  price < 0",
        "Till.isRefused(",
        "2 mutants that no test can kill",
        "1 mutant still open",
        "1: the report does not match the source",
    ];
    let places = parts.map(|part| text.find(part).unwrap_or_else(|| panic!("{part}: {text}")));
    assert!(places[0] == 0 && places.is_sorted(), "{text}");
}

#[test]
fn the_report_itself_is_never_overwritten() {
    let sandbox = shop();
    sandbox.eqmut("triage mutations.xml --source src --out .").fails(2, &["mutations.xml"]);
    assert_eq!(sandbox.read("mutations.xml"), PIT);
}

#[test]
fn the_old_form_in_utf_16_gives_the_same_results() {
    let sandbox = shop();
    let old = ["<indexes>", "</indexes>", "<blocks><block>0</block></blocks>"]
        .iter()
        .fold(PIT.to_owned(), |xml, tag| xml.replace(tag, ""));
    sandbox.write(
        "old.xml",
        old.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let [old, new] = ["old.xml", "mutations.xml"]
        .map(|name| outline(&sandbox.json(&format!("triage {name} --source src"))));
    assert_eq!(old, new);
}

#[test]
fn a_report_of_a_moved_method_proves_nothing() {
    let sandbox = shop();
    sandbox.write("src/shop/Till.java", format!("\n\n{TILL}"));
    let report = sandbox.json("triage mutations.xml --source src --status all");
    assert_eq!(report["summary"]["unknown"], 7);
}

#[test]
fn a_file_name_that_leaves_the_source_folder_is_refused() {
    let sandbox = shop();
    sandbox.write("mutations.xml", PIT.replace(">Till.java<", ">../src/shop/Till.java<"));
    let report = sandbox.json("triage mutations.xml --source src");
    assert_eq!(report["summary"]["unknown"], 5);
    assert!(reason(&report, "Math_6").contains("is refused"));
}

#[test]
fn merged_shards_have_the_score_of_the_whole_run() {
    let sandbox = shop();
    for shard in 0..2 {
        let part = sandbox.json(&format!("triage mutations.xml --source src --shard {shard}/2"));
        sandbox.write(&format!("{shard}.json"), part.to_string());
    }
    assert_eq!(
        sandbox.json("merge 0.json 1.json"),
        sandbox.json("triage mutations.xml --source src")
    );
}

#[test]
fn method_leaves_out_the_mutants_that_it_does_not_reach() {
    let report = shop().json("triage mutants.log --source src --method larger");
    let judged = outline(&report).into_iter().filter(|line| !line.ends_with("unknown"));
    assert_eq!(
        judged.collect::<Vec<_>>(),
        ["ROR_1: a > b => a >= b: equivalent", "ROR_2: a > b => false: killable"]
    );
}

#[test]
fn majors_entries_are_placed_by_their_code_and_order() {
    let report = shop().json("triage mutants.log --source src");
    let verdicts: Vec<_> =
        outline(&report).into_iter().filter(|line| !line.ends_with("killable")).collect();
    assert_eq!(
        verdicts,
        [
            "ROR_1: a > b => a >= b: equivalent",
            "AOR_6: count + 1 => count * 1: equivalent",
            "AOR_8: sales += count; => /* count - 1 |==> count + 1 */: unknown",
        ]
    );
    assert_eq!(
        ["LVR_3", "LVR_4"].map(|id| result(&report, id)["column"].as_u64()),
        [Some(25), Some(39)]
    );
    assert_eq!(report["summary"]["killable"], 5);
}

#[test]
fn a_mujava_folder_is_read_with_its_log() {
    let sandbox = shop();
    let mutants = "result/shop.Till/traditional_mutants";
    sandbox.write("result/shop.Till/original/Till.java", TILL);
    for (id, condition) in [("ROR_2", "a >= b"), ("ROR_10", "a < b"), ("COI_1", "a >")] {
        sandbox.write(
            &format!("{mutants}/int_larger(int,int)/{id}/Till.java"),
            TILL.replace("a > b", condition),
        );
    }
    let log = "ROR_2:7:int_larger(int,int): a > b  =>   a >= b\r\n../../ROR_3:7:int_larger(int,int):a => b\r\n";
    sandbox.write(&format!("{mutants}/mutation_log"), log);
    for arguments in ["result", mutants, "result --source src"] {
        let report = sandbox.json(&format!("triage {arguments}"));
        assert_eq!(
            outline(&report),
            ["COI_1:  => : unknown", "ROR_2: > => >=: equivalent", "ROR_10: > => <: killable"]
        );
        assert_eq!(report["warnings"].as_array().unwrap().len(), 1, "{report}");
    }
    sandbox.write("src/shop/Till.java", TILL.replace("99", "98"));
    assert!(
        sandbox
            .eqmut("triage result --source src")
            .ok()
            .stderr
            .contains("does not match the source")
    );
}

#[test]
fn a_bad_report_gets_one_message() {
    let sandbox = shop();
    sandbox.write("cut.xml", &PIT[..300]);
    sandbox.write("other.xml", "<project/>");
    sandbox.write("lineless.xml", PIT.replace("<lineNumber>18", "<lineNumber>x"));
    sandbox.write("empty.xml", "");
    sandbox.write("deep.xml", "<a>".repeat(50_000));
    for (arguments, message) in [
        ("cut.xml --source src", "cut.xml: not well-formed XML"),
        ("empty.xml --source src", "empty.xml: not well-formed XML"),
        ("other.xml --source src", "expected PIT's <mutations>"),
        ("lineless.xml --source src", "lineless.xml:7: this <mutation> has no valid `lineNumber`"),
        ("deep.xml --source src", "limit of 100 levels"),
        ("src/shop/Till.java --source src", "Till.java:1: expected a line of Major's log"),
        ("missing.xml --source src", "cannot read missing.xml"),
        ("src", "no result folder of muJava"),
        ("mutations.xml", "--source"),
    ] {
        sandbox.eqmut(&format!("triage {arguments}")).fails(2, &[message]);
    }
}

#[test]
fn strykers_json_has_the_whole_report_with_its_statuses() {
    let sandbox = shop();
    let report = PIT.replacen("KILLED", "RUN_ERROR", 1).replace("NO_COVERAGE", "NON_VIABLE");
    let stranger = PIT.lines().nth(3).unwrap().replace("shop.Till", "shop.Absent");
    sandbox.write("mutations.xml", report.replace("</mutations>", &(stranger + "</mutations>")));
    let triage = "triage mutations.xml --source src";
    for shard in 0..2 {
        sandbox.eqmut(&format!("{triage} --shard {shard}/2 --out part{shard}")).ok();
    }
    for command in [triage, &format!("{triage} --status all"), "merge part0 part1"] {
        sandbox.eqmut(&format!("{command} --out out")).ok();
        let stryker: Value = sandbox.read("out/stryker.json").parse().unwrap();
        let files = stryker["files"].as_object().unwrap().values();
        let mutants = files.flat_map(|file| file["mutants"].as_array().unwrap());
        let mut statuses: Vec<_> = mutants.map(|it| it["status"].as_str().unwrap()).collect();
        statuses.sort();
        assert_eq!(
            statuses.join(" "),
            "CompileError Ignored Ignored Killed Killed RuntimeError Survived Survived",
            "{command}"
        );
    }
}

#[test]
fn a_folder_of_pits_reports_gives_the_newest_or_says_how_to_get_xml() {
    let sandbox = shop();
    let triage = |path: &str| sandbox.eqmut(&format!("triage {path} --source src --format json"));
    sandbox.write("html/index.html", "<html>");
    sandbox.write("reports/202601021200/index.html", "<html>");
    for path in ["html", "html/index.html", "reports"] {
        triage(path).fails(2, &["no mutations.xml", "-DoutputFormats=XML"]);
    }
    sandbox.write("reports/202601021200/mutations.xml", PIT);
    sandbox.write("reports/202512310900/mutations.xml", "<mutations/>");
    assert_eq!(results(&triage("reports").json()).len(), 5);
    sandbox.write("reports/202601031200/index.html", "<html>");
    assert!(triage("reports").ok().stderr.contains("202601031200 has no XML"));
    sandbox.write("reports/mutations.xml", "<mutations/>");
    assert!(results(&triage("reports").json()).is_empty());
}

/// A muJava folder with no `original/`, whose mutants replace the condition of `larger`.
fn bare_mujava(sandbox: &Sandbox, conditions: impl IntoIterator<Item = String>) {
    for (number, condition) in (1..).zip(conditions) {
        let folder =
            format!("result/shop.Till/traditional_mutants/int_larger(int,int)/ROR_{number}");
        sandbox.write(&format!("{folder}/Till.java"), TILL.replace("a > b", &condition));
    }
}

#[test]
fn the_given_source_is_the_original_that_a_mujava_folder_lacks() {
    let sandbox = shop();
    bare_mujava(&sandbox, ["a >= b", "a < b"].map(String::from));
    sandbox.write("src/bank/Till.java", "package bank; class Till {}");
    sandbox.eqmut("triage result").fails(2, &["no original/Till.java", "--source"]);
    for source in ["src", "src/shop/Till.java", "."] {
        let report = sandbox.json(&format!("triage result --source {source}"));
        assert_eq!(outline(&report), ["ROR_1: > => >=: equivalent", "ROR_2: > => <: killable"]);
        assert!(report["warnings"].is_null(), "{report}");
    }
    sandbox.write("src/shop/Till.java", TILL.replace("a > b", "(a < b)"));
    let warning = sandbox.eqmut("triage result --source src").ok().stderr;
    assert!(warning.contains("same code as the mutant ROR_2;"), "{warning}");
}

#[test]
fn shards_are_of_about_equal_size_even_if_one_line_has_all_mutants() {
    let sandbox = shop();
    bare_mujava(&sandbox, (0..120).map(|_| "a < b".to_owned()));
    let size = |shard: &str| {
        results(&sandbox.json(&format!("triage result --source src --shard {shard}"))).len()
    };
    assert_eq!(["0/4", "3/4", "1/2"].map(size), [30, 30, 60]);
}

/// A report of one survivor in `q.T.f(int, int)`, whose jump is now always taken.
fn removed_jump(line: u32) -> String {
    format!(
        "<mutations><mutation status='SURVIVED'><mutatedClass>q.T</mutatedClass><mutatedMethod>f</mutatedMethod>\
         <methodDescription>(II)I</methodDescription><lineNumber>{line}</lineNumber>\
         <mutator>RemoveConditionalMutator_ORDER_ELSE</mutator><indexes><index>7</index></indexes>\
         <description>removed conditional - replaced comparison check with false</description></mutation></mutations>"
    )
}

#[test]
fn a_jump_is_not_proved_harmless_in_a_direction_that_it_may_not_have() {
    let sandbox = Sandbox::new();
    sandbox.write("mutations.xml", removed_jump(2));
    for (statement, verdict) in [
        ("if ((STRICT ? (x & 7) > 7 : x == 0) || y == 3) return 1;", "killable"),
        ("if ((x & 7) > 7 && y == 3) return 1;", "equivalent"),
        // Eclipse's compiler jumps when these are true, and javac when they are false.
        ("while ((x & 7) > 7) if (y++ == 3) return 1;", "unknown"),
        ("if ((y == 0 ? (x & 7) > 7 : x == 0) || y == 3) return 1;", "unknown"),
    ] {
        let start =
            "package q; class T { static final boolean STRICT = true; static int f(int x, int y) {";
        sandbox.write("src/T.java", format!("{start}\n{statement}\nreturn 2; }} }}"));
        let report = sandbox.json("triage mutations.xml --source src");
        assert_eq!(results(&report)[0]["verdict"], verdict, "{statement}");
    }
}

#[test]
fn the_position_in_majors_log_picks_one_of_two_like_places() {
    let sandbox = Sandbox::new();
    let source = "class A { /* é */ static int f(int a) { return (a + 2) * 0 + (a + 2); } }";
    sandbox.write("src/A.java", source);
    let entry = |(id, (at, _)): (usize, (usize, &str))| {
        let position = source[..at].chars().count();
        format!("{}:AOR:+(int,int):-(int,int):A@f(int):1:{position}:a + 2 |==> a - 2\n", id + 1)
    };
    let entries: Vec<_> = source.match_indices("a + 2").enumerate().map(entry).collect();
    for (entry, verdict) in entries.iter().zip(["equivalent", "killable"]) {
        sandbox.write("mutants.log", entry);
        assert_eq!(
            results(&sandbox.json("triage mutants.log --source src"))[0]["verdict"],
            verdict
        );
    }
}
