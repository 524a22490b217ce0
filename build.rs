//! Makes eqmut quick to start, since it starts itself once for every MINION model. Most of that
//! time would go to loading the C++ library and relocating MINION's many classes.
//! Also lets MINION start under a memory cap; see `src/solver/native.rs`.

use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // `src/jvm/install.rs` includes this folder, and rustc does not notice a new file in it.
    println!("cargo::rerun-if-changed=java/runner/src/main");
    let variable = |name| std::env::var(name).unwrap_or_default();
    if variable("TARGET") != variable("HOST") || !variable("TARGET").ends_with("-linux-gnu") {
        return;
    }
    println!("cargo::rustc-link-arg-bins=-no-pie");
    if !variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static") {
        println!("cargo::rustc-link-arg-bins=-Wl,--wrap=calloc");
    }
    // Not every system has the static library; the shared one then serves.
    let Ok(found) = cxx().arg("-print-file-name=libstdc++.a").output() else {
        return;
    };
    if Path::new(String::from_utf8_lossy(&found.stdout).trim()).is_absolute() {
        println!("cargo::rustc-link-lib=static:-bundle=stdc++");
    }
}

/// The compiler that builds MINION. `$CXX` may hold a wrapper and flags, as in `ccache g++ -m64`.
fn cxx() -> Command {
    println!("cargo::rerun-if-env-changed=CXX");
    let setting = std::env::var("CXX").unwrap_or_default();
    if Path::new(&setting).is_file() {
        return Command::new(setting);
    }
    let mut words = setting.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or("c++"));
    command.args(words);
    command
}
