//! What the commands that judge mutants have in common.

use rustc_hash::FxHashSet;

use super::args::JudgingArgs;
use super::terminal::{self, Progress};
use super::{Status, finish};
use crate::batch::{
    self, Candidate, Error, Finished, Folder, Plan, Project, ResolvedTarget, interrupt,
};
use crate::detect::Settings;
use crate::jvm;
use crate::report::cover::Killable;
use crate::report::junit;
use crate::report::record::Report;

/// Judges the candidates, prints the report, and fills `--out`.
pub fn judge_and_report(
    args: &JudgingArgs,
    project: &Project,
    resolved: &ResolvedTarget,
    candidates: Vec<Candidate>,
) -> Result<Status, Error> {
    let (report, folder) = judge(args, project, resolved, candidates)?;
    finish::finish(&report, finish::Origin::of(project), folder, &args.output)
}

/// Gives back `--out`, still locked.
pub fn judge(
    args: &JudgingArgs,
    project: &Project,
    resolved: &ResolvedTarget,
    candidates: Vec<Candidate>,
) -> Result<(Report, Option<Folder>), Error> {
    let settings = Settings { keeps_smtlib: args.run.keep_smtlib, ..args.search.settings()? };
    let accepted = args.acceptance.open(&candidates)?;
    let mut folder = finish::open_folder(&args.output)?;
    terminal::show_warnings(project);
    // The HTML report shows each mutant's model.
    let models = args.run.models.clone().or_else(|| Some(folder.as_ref()?.path().join("models")));
    let style = junit::Style {
        version: args.jvm.junit.unwrap_or_default(),
        reflection: settings.reflection,
    };
    let jvm =
        jvm::Options { mode: args.jvm.jvm, class_path: args.jvm.classpath.clone(), eqmut: None };
    let plan = Plan { project, resolved, settings, jvm, shard: args.run.shard, models };
    let for_tests = if folder.is_some() { candidates.clone() } else { Vec::new() };
    let progress = Progress::new();
    let finished = plan.run(candidates, folder.as_mut(), &|done, all| progress.advance(done, all));
    drop(progress);
    let Finished { mut report, reused } = finished?;
    args.acceptance.apply(accepted, project, &mut report, &args.output.fail_on)?;
    if reused > 0 {
        let judged = report.results.len() - reused;
        terminal::note(&format!("reused {reused} earlier results, and judged {judged}"));
    }
    if let Some(folder) = &mut folder {
        write_tests(project, resolved, &for_tests, &report, style, folder)?;
    }
    Ok((report, folder))
}

fn write_tests(
    project: &Project,
    resolved: &ResolvedTarget,
    candidates: &[Candidate],
    report: &Report,
    style: junit::Style,
    folder: &mut Folder,
) -> Result<(), Error> {
    let killable = Killable {
        original: resolved.subject.original(),
        records: report.results.iter().enumerate().collect(),
        mutant: &batch::remaker(project, candidates, report),
    };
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
