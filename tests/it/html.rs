//! The HTML report in headless Chromium, and Stryker's JSON beside it.

use std::os::unix::fs::MetadataExt;

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, results};

const SOURCE: &str = r#"class Page {
    // </script><script>document.title = "ran"</script><img src=x>
    static int smaller(int a, int b) {
        return a < b ? a : b;
    }
}
"#;

/// The report allows no script, so this page does a user's clicks from outside.
const VISITOR: &str = r#"<iframe src="out/report.html" width="1000" height="800"></iframe><pre></pre>
<script>
addEventListener("load", () => {
  const page = frames[0].document;
  const all = (selector) => [...page.querySelectorAll(selector)];
  const shown = (selector) => all(selector).filter((element) => element.checkVisibility()).length;
  const seen = { closed: shown(".mutant") };
  all("summary.line").forEach((line) => line.click());
  seen.opened = shown(".mutant");
  page.querySelector("label[for=killable]").click();
  seen.filtered = shown(".mutant");
  all(".mutant summary").forEach((summary) => summary.click());
  seen.diffs = shown(".mutant ins");
  seen.models = all(".model pre").filter((model) => model.textContent.includes("MINION 3")).length;
  seen.foreign = all("script, img, link").length;
  seen.comment = page.querySelector("[data-n='2']").textContent.length;
  document.querySelector("pre").textContent = JSON.stringify(seen);
});
</script>"#;

/// What a visitor's page writes into its `<pre>`.
fn visit(sandbox: &Sandbox, visitor: &str) -> Value {
    sandbox.write("visitor.html", visitor);
    let mut chromium = sandbox.command("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    chromium.args(["--user-data-dir=profile", "--allow-file-access-from-files", "--dump-dom"]);
    // Chromium refuses to start as root with its sandbox on.
    if sandbox.path("visitor.html").metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let page =
        Ran::of(chromium.arg(format!("file://{}", sandbox.path("visitor.html").display()))).ok();
    let seen = page.stdout.split("<pre>").nth(1).and_then(|rest| rest.split("</pre>").next());
    serde_json::from_str(seen.unwrap()).unwrap()
}

#[test]
fn a_visitor_opens_lines_filters_by_verdict_and_sees_source_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("Page.java", SOURCE);
    let report = sandbox.json("check Page.java --operators ROR --solver-only --out out");

    let seen = visit(&sandbox, VISITOR);

    let models = results(&report).iter().filter(|result| result["model"].is_string()).count();
    assert!(models > 0);
    assert_eq!(
        seen,
        json!({
            "closed": 0,
            "opened": 7,
            // Only `a <= b` is equivalent.
            "filtered": 1,
            "diffs": 1,
            "models": models,
            "foreign": 0,
            "comment": SOURCE.lines().nth(1).unwrap().len(),
        })
    );
}

const PROJECT_VISITOR: &str = r##"<iframe src="out/report.html" width="1000" height="800"></iframe><pre></pre>
<script>
addEventListener("load", () => {
  const page = frames[0].document;
  const all = (selector) => [...page.querySelectorAll(selector)];
  const seen = {
    titles: all("h2").map((title) => title.textContent),
    rows: [all("#overview summary").length, all("#overview a").length],
    package: [...page.querySelector("#overview summary").children].map((cell) => cell.textContent),
    causes: all("#open summary").map((cause) => cause.textContent),
    isFolded: all("details[open] .item, details[open] .line").length < 100,
  };
  const link = all("#proofs a").pop();
  const target = page.getElementById(link.hash.slice(1));
  seen.before = target.checkVisibility();
  link.click();
  seen.after = target.checkVisibility();
  document.querySelector("pre").textContent = JSON.stringify(seen);
});
</script>"##;

#[test]
fn a_project_of_ten_thousand_mutants_opens_on_what_to_do_with_the_rest_folded() {
    let sandbox = Sandbox::new();
    sandbox.write("Page.java", SOURCE);
    let mut report = sandbox.json("check Page.java --operators ROR");
    let of_verdict = |verdict: &str| {
        results(&report).iter().find(|it| it["verdict"] == verdict).unwrap().clone()
    };
    let (killable, proved) = (of_verdict("killable"), of_verdict("equivalent"));
    let mutant = |number: usize| {
        let mut mutant = if number % 50 < 10 { proved.clone() } else { killable.clone() };
        let class = format!("p{}.C{}", number / 1000, number / 50);
        sandbox.write(&format!("{class}.java"), SOURCE);
        if number % 50 < 5 {
            mutant["verdict"] = json!("unsupported");
            mutant["reason"] = json!(format!("unseen code (A.f{number}) at {class}.java:4:1"));
        } else if number % 50 >= 10 {
            mutant["witness"]["args"][0] = json!(number);
            mutant["witness"]["steps"] =
                json!([format!("assertEquals(0, Page.smaller({number}, 0));")]);
        }
        mutant["id"] = json!(format!("ROR_{number}"));
        mutant["file"] = json!(format!("{class}.java"));
        mutant["class"] = json!(class);
        mutant
    };
    report["results"] = (0..10_000).map(mutant).collect();
    report["run"]["mutants"] = json!(10_000);
    sandbox.write("all.json", report.to_string());
    sandbox.eqmut("merge all.json --out out").ok();
    assert_eq!(
        visit(&sandbox, PROJECT_VISITOR),
        json!({
            "titles": [
                "8000 tests to add, which kill 8000 mutants",
                "1000 mutants that no test can kill",
                "1000 mutants still open",
                "By package and class",
                "Sources",
            ],
            "rows": [10, 200],
            "package": ["p0", "800", "100", "100"],
            "causes": ["unseen code 1000"],
            "isFolded": true,
            "before": false,
            "after": true,
        })
    );
}

#[test]
fn strykers_json_holds_the_source_and_ignores_what_is_equivalent() {
    let sandbox = Sandbox::new();
    sandbox.write("Page.java", SOURCE);
    sandbox.eqmut("check Page.java --operators ROR --out out").ok();
    let report: Value = serde_json::from_str(&sandbox.read("out/stryker.json")).unwrap();
    let file = &report["files"]["Page.java"];
    let mutants = file["mutants"].as_array().unwrap().iter();
    let ignored: Vec<_> = mutants.filter(|mutant| mutant["status"] == "Ignored").collect();
    assert_eq!(file["source"], SOURCE);
    assert_eq!(ignored.len(), 1);
    assert_eq!(ignored[0]["replacement"], "a <= b");
}
