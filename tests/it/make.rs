//! The Makefile's targets, run on the eqmut under test.

use std::fs;

use crate::support::{EQMUT, Ran, Sandbox, checkout};

fn make(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    let mut command = sandbox.command("make");
    command.current_dir(checkout("")).args(["-s", "-o", EQMUT, &format!("EQMUT={EQMUT}")]);
    Ran::of(command.args(arguments))
}

/// `NAME=` a path in the sandbox.
fn variable(sandbox: &Sandbox, name: &str, path: &str) -> String {
    format!("{name}={}", sandbox.path(path).display())
}

#[test]
fn the_committed_models_are_fresh() {
    let sandbox = Sandbox::new();
    make(&sandbox, &["models", &variable(&sandbox, "MODELS", "fresh")]).ok();
    let models = |folder| {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let paths = paths.filter(|path| path.extension() == Some("minion".as_ref()));
        paths
            .map(|path| (path.file_name().unwrap().to_owned(), fs::read_to_string(path).unwrap()))
            .collect::<std::collections::BTreeMap<_, _>>()
    };
    let committed = models(checkout("minion-models"));
    assert!(!committed.is_empty());
    assert!(
        committed == models(sandbox.path("fresh")),
        "minion-models/ is stale: run `make models`"
    );
}

#[test]
fn gnu_parallel_gives_the_results_of_a_whole_run() {
    let sandbox = Sandbox::with_mult();
    let (source, out) = (variable(&sandbox, "SRC", "Mult.java"), variable(&sandbox, "OUT", "o ut"));
    let flags = "FLAGS=--operators ROR,AORB --assume 'a < 9'";
    make(&sandbox, &["parallel", &source, &out, flags, "SHARDS=3"]).ok();
    let mut whole = sandbox.command(EQMUT);
    whole
        .arg("check")
        .arg(sandbox.path("Mult.java"))
        .arg("--models")
        .arg(sandbox.path("o ut/models"));
    whole.args(["--operators", "ROR,AORB", "--assume", "a < 9", "--format", "json"]);
    assert_eq!(sandbox.read("o ut/results.json"), Ran::of(&mut whole).ok().stdout);
}

#[test]
fn set_up_without_apt_prints_what_to_run() {
    let sandbox = Sandbox::new();
    // On this PATH there is no apt-get, so nothing can be installed.
    let set_up = |cargo: &str| {
        let mut command = sandbox.command("/bin/sh");
        command.arg(checkout("mk/setup.sh")).arg("lint").env_remove("CXX");
        Ran::of(command.env("PATH", sandbox.path("tmp")).env("CARGO", cargo))
    };
    set_up("cargo").fails(1, &["rustup"]);
    set_up(env!("CARGO")).fails(1, &["sudo apt-get install -y g++", "shellcheck"]);
}

#[test]
fn the_build_script_asks_the_compiler_that_cxx_names() {
    let sandbox = Sandbox::new();
    let rustc = std::path::Path::new(env!("CARGO")).with_file_name("rustc");
    let mut compile = sandbox.command(rustc.to_str().unwrap());
    Ran::of(compile.args(["--edition=2024", "-o", "build"]).arg(checkout("build.rs"))).ok();
    sandbox.write_solver("echo \"$@\" > asked; echo /lib/libstdc++.a");
    std::fs::copy(sandbox.path("solver"), sandbox.path("my c++.txt")).unwrap();
    Ran::of(sandbox.command("cp").args(["my c++.txt", "my c++"])).ok();
    for (cxx, flags) in [("./solver", ""), ("env ./solver -m64", "-m64 "), ("./my c++", "")] {
        let mut build = sandbox.command(sandbox.path("build").to_str().unwrap());
        build.envs(["TARGET", "HOST"].map(|name| (name, "x86_64-unknown-linux-gnu")));
        assert!(Ran::of(build.env("CXX", cxx)).ok().stdout.contains("static:-bundle=stdc++"));
        assert_eq!(sandbox.read("asked"), format!("{flags}-print-file-name=libstdc++.a\n"));
        fs::remove_file(sandbox.path("asked")).unwrap();
    }
}
