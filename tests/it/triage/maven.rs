//! `examples/maven` under the real Maven and the real PIT, with and without the plugin.

use std::process::Command;

use crate::support::{EQMUT, Ran, Sandbox, checkout};

/// The example itself names the newest.
const OLDEST_PIT: &str = "-Dpit.version=1.25.7";
const QUICK_START: &str = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

fn in_example(sandbox: &Sandbox, program: &str) -> Command {
    let mut command = sandbox.command(program);
    command.current_dir(sandbox.path("example")).env("MAVEN_OPTS", QUICK_START);
    command
}

/// How many mutants of a report are killed, equivalent, and neither.
fn counts(sandbox: &Sandbox, folder: &str) -> [usize; 3] {
    let xml = sandbox.read(&format!("example/target/{folder}/mutations.xml"));
    ["status='KILLED'", "status='EQUIVALENT'", "detected='false'"].map(|it| xml.matches(it).count())
}

/// One test, since several Mavens must not fill one local repository at the same time.
#[test]
fn the_loop_of_pit_and_eqmut_ends_with_every_mutant_killed_or_proved() {
    let sandbox = Sandbox::new();
    // Its own version keeps the plugin that the user has installed as it is.
    let maven = "MVN=mvn --batch-mode --quiet -Drevision=0-test -Deqmut.version=0-test";
    let mut make = sandbox.command("make");
    make.current_dir(checkout("")).env("MAVEN_OPTS", QUICK_START);
    make.args(["-s", "-o", EQMUT, &format!("EQMUT={EQMUT}"), maven, "maven-example"]);
    make.arg(format!("PIT_FLAGS=-Deqmut.program={EQMUT}"));
    for (name, folder) in [("EXAMPLE_OUT", "example"), ("PLUGIN_OUT", "plugin")] {
        make.arg(format!("{name}={}", sandbox.path(folder).display()));
    }
    Ran::of(&mut make).ok();
    let [killed, equivalent, survived] = counts(&sandbox, "before");
    assert!(equivalent == 2 && survived >= 4, "{equivalent} equivalent, {survived} survived");
    assert_eq!(counts(&sandbox, "pit-reports"), [killed + survived, equivalent, 0]);
    assert!(sandbox.read("example/target/before/shop/Shipping.java.html").contains("EQUIVALENT"));
    assert!(sandbox.path("example/target/before/eqmut/report.html").is_file());

    let pit = |flags: &[&str]| {
        let mut maven = in_example(&sandbox, "mvn");
        maven.args(["-B", "-Deqmut.version=0-test", "pitest:mutationCoverage"]);
        Ran::of(maven.args(flags)).ok()
    };
    pit(&[OLDEST_PIT, "-DmutationThreshold=100", &format!("-Deqmut.program={EQMUT}")]);
    assert_eq!(counts(&sandbox, "pit-reports"), [killed + survived, equivalent, 0]);

    // The last run's answer is still in the folder.
    for (program, cause) in [("./absent", "-Deqmut.program"), ("true", "did not write")] {
        let Ran { stdout, stderr, .. } = pit(&[&format!("-Deqmut.program={program}")]);
        let said = stdout + &stderr;
        assert!(said.contains("eqmut changed no result") && said.contains(cause), "{said}");
        assert_eq!(counts(&sandbox, "pit-reports"), [killed + survived, 0, equivalent]);
    }

    let ran = Ran::of(in_example(&sandbox, EQMUT).args(["triage", ".", "--format=json"]));
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    assert_eq!(ran.json()["score"]["corrected"], 1.0);
    assert!(sandbox.read("example/target/eqmut-classpath.txt").contains("junit-jupiter-api"));
}
