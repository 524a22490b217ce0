//! What the commands that judge mutants have in common.

use super::args::JudgingArgs;
use super::progress::Display;
use super::{Status, finish, terminal, tests_folder};
use crate::batch::{self, Candidate, Error, Finished, Folder, Plan, Project, ResolvedTarget};
use crate::detect::Settings;
use crate::jvm;
use crate::report::junit;
use crate::report::record::Report;
use crate::report::text::mutants;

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
    let (shard, end) = (args.run.shard, args.run.budget);
    let plan = Plan { project, resolved, settings, jvm, shard, models, end };
    let needs_mutants_again = folder.is_some() || shard.is_some();
    let for_tests = if needs_mutants_again { candidates.clone() } else { Vec::new() };
    let display = Display::new();
    let finished = plan.run(candidates, folder.as_mut(), &|progress| display.show(progress));
    drop(display);
    let Finished { mut report, reused, left, spared } = finished?;
    args.acceptance.apply(accepted, project, &mut report, &args.output.fail_on)?;
    if reused > 0 {
        let judged = report.results.len().saturating_sub(reused + left);
        terminal::note(&format!("reused {reused} earlier results, and judged {judged}"));
    }
    if left > 0 {
        let advice = match folder {
            Some(_) => "the same command continues",
            None => "with --out, a rerun would continue",
        };
        terminal::note(&format!("the budget is used up, with {} left; {advice}", mutants(left)));
    }
    if spared > 0 {
        let open = mutants(spared);
        terminal::note(&format!(
            "the quick steps left {open} open; --effort full spends more on each"
        ));
    }
    batch::add_recipe(&mut report, &plan, &for_tests, style);
    if let Some(folder) = &mut folder {
        let mutant = batch::remaker(project, &for_tests, &report);
        tests_folder::write(resolved.subject.original(), &mutant, &report, style, folder)?;
    }
    Ok((report, folder))
}
