//! What the commands that judge mutants have in common.

use super::args::JudgingArgs;
use super::terminal::{self, Progress};
use super::{Status, finish};
use crate::batch::{Candidate, Error, Finished, Folder, Plan, Project, Scope};
use crate::report::record::Report;

/// Judges the candidates, prints the report, and fills `--out`.
pub fn judge_and_report(
    args: &JudgingArgs,
    project: &Project,
    scope: &Scope,
    candidates: Vec<Candidate>,
) -> Result<Status, Error> {
    let (report, folder) = judge(args, project, scope, candidates)?;
    finish::finish(&report, finish::Origin::Run(project), folder, &args.output)
}

/// Gives back `--out`, still locked.
pub fn judge(
    args: &JudgingArgs,
    project: &Project,
    scope: &Scope,
    candidates: Vec<Candidate>,
) -> Result<(Report, Option<Folder>), Error> {
    let settings = args.search.settings()?;
    let mut folder = finish::open_folder(&args.output)?;
    terminal::show_warnings(project);
    // The HTML report shows each mutant's model.
    let models = args.run.models.clone().or_else(|| Some(folder.as_ref()?.path().join("models")));
    let plan = Plan { project, scope, settings, shard: args.run.shard, models };
    let progress = Progress::new();
    let finished = plan.run(candidates, folder.as_mut(), &|done, all| progress.advance(done, all));
    drop(progress);
    let Finished { report, reused } = finished?;
    if reused > 0 {
        let judged = report.results.len() - reused;
        terminal::note(&format!("reused {reused} earlier results, and judged {judged}"));
    }
    Ok((report, folder))
}
