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

#[test]
fn a_visitor_opens_lines_filters_by_verdict_and_sees_source_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("Page.java", SOURCE);
    sandbox.write("visitor.html", VISITOR);
    let report = sandbox.json("check Page.java --operators ROR --solver-only --out out");

    let mut chromium = sandbox.command("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    chromium.args(["--user-data-dir=profile", "--allow-file-access-from-files", "--dump-dom"]);
    // Chromium refuses to start as root with its sandbox on.
    if sandbox.path("Page.java").metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let page =
        Ran::of(chromium.arg(format!("file://{}", sandbox.path("visitor.html").display()))).ok();
    let seen = page.stdout.split("<pre>").nth(1).and_then(|rest| rest.split("</pre>").next());

    let models = results(&report).iter().filter(|result| result["model"].is_string()).count();
    assert!(models > 0);
    assert_eq!(
        serde_json::from_str::<Value>(seen.unwrap()).unwrap(),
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
