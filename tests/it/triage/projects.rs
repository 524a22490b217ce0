//! `eqmut triage .` in Maven's and Gradle's layouts. `maven.rs` runs it with the real Maven.

use std::fs;

use super::{PIT, TILL};
use crate::support::{EQMUT, Ran, Sandbox, results};

/// Runs in a folder of the sandbox, where `mvn` is a script that notes each call.
fn triage(sandbox: &Sandbox, folder: &str, arguments: &str) -> Ran {
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(EQMUT);
    command.current_dir(sandbox.path(folder)).env("PATH", path);
    Ran::of(command.args(["triage", "--jvm=off"]).args(arguments.split_whitespace()))
}

fn with_maven(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_solver(&format!("echo \"$@\" >> calls.txt\n{script}"));
    fs::create_dir(sandbox.path("bin")).unwrap();
    fs::rename(sandbox.path("solver"), sandbox.path("bin/mvn")).unwrap();
    sandbox
}

const PARENT: &str = "<project><artifactId>top</artifactId>
  <properties><charset>GBK</charset><project.build.sourceEncoding>${charset}</project.build.sourceEncoding></properties>
  <modules><module>shop</module></modules>
  <profiles><profile><modules><module>more/bank/pom.xml</module></modules></profile></profiles>
</project>";

const BANK: &str = "<project><parent><artifactId>top</artifactId><relativePath>../..</relativePath></parent>
  <build><sourceDirectory>${basedir}/code</sourceDirectory><testSourceDirectory>checks</testSourceDirectory>
    <plugins><plugin><artifactId>pitest-maven</artifactId><configuration>
      <reportsDirectory>${project.build.directory}/mutants</reportsDirectory>
    </configuration></plugin></plugins></build>
</project>";

/// Two modules in GBK, each with a report. They are not installed.
fn modules() -> Sandbox {
    let sandbox = with_maven(
        "case \"$*\" in *test-compile*) ;; *) exit 1 ;; esac
         for m in shop more/bank; do : > $m/target/eqmut-classpath.txt; done",
    );
    sandbox.write("pom.xml", PARENT);
    sandbox
        .write("shop/pom.xml", "<project><parent><artifactId>top</artifactId></parent></project>");
    let (start, end) = TILL.split_once("int sales;").unwrap();
    let in_gbk = [start.as_bytes(), b"int sales; char c = '\xb1\xed';", end.as_bytes()].concat();
    sandbox.write("shop/src/main/java/shop/Till.java", in_gbk);
    sandbox.write("shop/target/pit-reports/202601011200/mutations.xml", "<mutations/>");
    sandbox.write("shop/target/pit-reports/202601021200/mutations.xml", PIT);
    sandbox.write("more/bank/pom.xml", BANK);
    sandbox.write(
        "more/bank/code/bank/Till.java",
        TILL.replace("shop", "bank").replace("a > b", "a > b - 5"),
    );
    sandbox.write("more/bank/target/mutants/mutations.xml", PIT.replace("shop", "bank"));
    sandbox
}

#[test]
fn every_module_of_a_maven_project_is_found_with_its_settings() {
    let sandbox = modules();
    let report = triage(&sandbox, "", ". --format json").json();
    assert!(report["warnings"].is_null(), "{}", report["warnings"]);
    assert_eq!((results(&report).len(), &report["score"]["mutants"]), (10, &14.into()));
    assert_eq!(results(&report)[0]["file"], "more/bank/code/bank/Till.java");
    let proofs = |module: &str| {
        sandbox.read(&format!("target/eqmut/{module}/mutations.xml")).matches("EQUIVALENT").count()
    };
    assert_eq!((proofs("shop"), proofs("more/bank")), (2, 1));

    // One module, or one report, still gets the settings of the whole.
    for (folder, path) in [("shop", "."), ("", "shop"), ("shop/target", "pit-reports")] {
        let report = triage(&sandbox, folder, &format!("{path} --format json")).json();
        assert!(results(&report).len() == 5 && report["warnings"].is_null(), "{folder}: {report}");
    }
    assert!(sandbox.path("shop/target/eqmut/mutations.xml").is_file());
    assert_eq!(sandbox.read("calls.txt").lines().count(), 2);
}

#[test]
fn tests_are_added_to_their_modules_and_replace_nothing() {
    let sandbox = modules();
    sandbox.write("shop/src/test/java/shop/TillEqmutTest.java", "mine");
    for _ in 0..2 {
        triage(&sandbox, "", ". --add-tests").ok();
    }
    let (shop, bank) = (sandbox.files("shop/src/test/java"), sandbox.files("more/bank/checks"));
    assert_eq!(Vec::from_iter(bank.keys()), ["bank/TillEqmutTest.java"]);
    assert_eq!(
        Vec::from_iter(shop.keys()),
        ["shop/TillEqmut2Test.java", "shop/TillEqmutTest.java"]
    );
    assert_eq!(shop["shop/TillEqmutTest.java"], b"mine");
    assert!(
        sandbox
            .read("shop/src/test/java/shop/TillEqmut2Test.java")
            .contains("class TillEqmut2Test")
    );
}

#[test]
fn a_module_whose_java_is_too_old_for_the_added_tests_is_named() {
    let sandbox = modules();
    let with = |pom: &str, before: &str, new: &str| pom.replace(before, &format!("{new}{before}"));
    let old = "<maven.compiler.source>1.7</maven.compiler.source>";
    sandbox.write("pom.xml", with(PARENT, "</properties>", old));
    let raised = "<plugin><artifactId>maven-compiler-plugin</artifactId>
        <configuration><testRelease>11</testRelease></configuration></plugin>";
    sandbox.write("more/bank/pom.xml", with(BANK, "</plugins>", raised));
    let said = triage(&sandbox, "", ". --add-tests").ok().stderr;
    assert!(said.contains("shop/src/test/java are compiled as Java 7"), "{said}");
    assert_eq!(said.matches("compiled as Java").count(), 1, "{said}");
}

#[test]
fn what_is_missing_is_named_with_its_remedy() {
    let sandbox = with_maven("echo '[ERROR] no such artifact'; exit 1");
    let fails = |parts: &[&str]| triage(&sandbox, "", ".").fails(2, parts);
    sandbox.write("pom.xml", "<project>");
    fails(&["pom.xml: not well-formed XML"]);
    sandbox.write("pom.xml", "<project/>");
    sandbox.write("src/main/java/README", "");
    fails(&["no report of PIT in target/pit-reports", "mutationCoverage"]);
    sandbox.write("target/pit-reports/index.html", "");
    fails(&["-DoutputFormats=XML"]);
    sandbox.write("target/pit-reports/mutations.xml", PIT);
    fails(&["no Java source in src/main/java", "--source"]);
    sandbox.write("src/main/java/shop/Till.java", TILL);
    let warnings = triage(&sandbox, "", ".").ok().stderr;
    for part in ["no such artifact", "--classpath", "no classes in target/classes"] {
        assert!(warnings.contains(part), "{warnings}");
    }
}

#[test]
fn gradles_layout_gives_the_report_and_the_sources() {
    let sandbox = Sandbox::new();
    sandbox.write("settings.gradle.kts", "include(\"app\")");
    sandbox.write("app/src/main/java/shop/Till.java", TILL);
    triage(&sandbox, "", ".").fails(2, &["app/build/reports/pitest", "gradle pitest"]);
    sandbox.write("app/build/reports/pitest/mutations.xml", PIT);
    let ran = triage(&sandbox, "", ". --format json");
    assert!(ran.stderr.contains("--classpath \"$(gradle -q classpath)\""), "{}", ran.stderr);
    assert_eq!(ran.json()["summary"]["equivalent"], 2);
    assert!(sandbox.path("build/eqmut/report.html").is_file());
}
