//! The translation of whole files. Each file of `tests/data/ir` has a snapshot.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Workspace;
use crate::ir::*;
use crate::java::SourceFile;

fn java_files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "java")).collect()
}

#[test]
fn each_sample_has_its_core_language() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let samples = java_files(&root.join("tests/data/ir"));
    assert!(!samples.is_empty());
    for path in samples {
        let workspace = Workspace::of_text(&std::fs::read_to_string(&path).unwrap());
        let program = workspace.program();
        let mut text = String::new();
        for (_, method) in
            program.methods().filter(|(_, m)| m.body.as_ref().is_some_and(|body| !body.is_empty()))
        {
            assert_eq!(well_formed::check(program, method), Ok(()));
            text += &print::method(program, method);
        }
        let name = format!("ir_{}", path.file_stem().unwrap().to_string_lossy());
        insta::with_settings!({ snapshot_path => root.join("snapshots"), prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, text);
        });
    }
}

/// `JAVA_SOURCES=folder cargo test --release --lib workspace::samples -- --ignored --nocapture`
#[test]
#[ignore = "a survey of the valid Java in the folder that JAVA_SOURCES names"]
fn a_project_translates_into_well_formed_code() {
    rayon::ThreadPoolBuilder::new().stack_size(256 << 20).build_global().unwrap();
    let paths = java_files(Path::new(&std::env::var("JAVA_SOURCES").unwrap()));
    let (workspace, rejected) = Workspace::load_with(
        paths.iter().map(|path| SourceFile::read(path).unwrap()).collect(),
        crate::classpath::ClassPath::of_jdk(),
    );
    let program = workspace.program();
    let mut faults: Vec<_> =
        [rejected, workspace.errors()].concat().iter().map(ToString::to_string).collect();
    let mut constructs: BTreeMap<&str, usize> = BTreeMap::new();
    for (_, method) in program.methods() {
        faults.extend(well_formed::check(program, method).err());
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            let construct = match &stmt.kind {
                StmtKind::Unsupported { construct } => construct.split(" (").next().unwrap(),
                StmtKind::Unseen { .. } => "(unseen code)",
                StmtKind::Call { .. } | StmtKind::Library { .. } => "(calls that are run)",
                _ => return,
            };
            *constructs.entry(construct).or_default() += 1;
        });
    }
    println!("{} files, {} methods: {constructs:#?}", paths.len(), program.methods().count());
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
