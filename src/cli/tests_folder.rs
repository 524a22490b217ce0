//! Writes the JUnit tests of a report into the `--out` folder.

use rustc_hash::FxHashSet;

use crate::batch::{self, Error, Folder, interrupt};
use crate::interpreter::Executable;
use crate::ir::Program;
use crate::report::cover::Killable;
use crate::report::junit;
use crate::report::record::Report;

/// `mutant` makes the mutant at a place of the report.
pub fn write(
    original: &Executable,
    mutant: &(dyn Fn(usize) -> Option<Program> + Sync),
    report: &Report,
    style: junit::Style,
    folder: &mut Folder,
) -> Result<(), Error> {
    let records = report.results.iter().enumerate().collect();
    let killable = Killable { original, records, mutant };
    let files = batch::contain(|| junit::files(&killable, style)).unwrap_or_else(|panic| {
        log::warn!("no tests are written: {panic}");
        Vec::new()
    });
    let name = |path: &str| format!("tests/{path}");
    // A class that now has nothing to kill must not keep tests of what it once did.
    let judged = report.results.iter().map(|result| name(&junit::path(&result.change.class)));
    let mut stale: FxHashSet<_> = judged.collect();
    interrupt::deferred(|| {
        for file in &files {
            stale.remove(&name(&file.path));
            folder.write(&name(&file.path), |out| out.write_all(file.text.as_bytes()))?;
        }
        folder.clear(|name| stale.contains(name))
    })
}
