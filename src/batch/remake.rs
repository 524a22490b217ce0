//! Makes a finished run's mutants again, to try further inputs on them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::digest::hex;
use super::{Candidate, Error, Plan, Project};
use crate::ir::Program;
use crate::java::{Charset, Edit, Span};
use crate::report::junit::{JunitVersion, Style};
use crate::report::record::{EditRecord, Recipe, Report};

/// The mutant of the result at each place of a report, from the candidates of its whole run.
pub fn remaker<'a>(
    project: &'a Project,
    candidates: &'a [Candidate],
    report: &'a Report,
) -> impl Fn(usize) -> Option<Program> + Sync + 'a {
    move |place| {
        let position = match &report.run.shard {
            Some(shard) => *shard.positions.get(place)?,
            None => place,
        };
        candidates.get(position)?.choices().first()?.program(project).ok()
    }
}

/// Gives a shard's report what `merge` needs to write the whole run's tests.
pub fn add_recipe(report: &mut Report, plan: &Plan, candidates: &[Candidate], style: Style) {
    let Plan { project, jvm, .. } = plan;
    let Some(shard) = report.run.shard.as_mut().filter(|_| !project.is_fragment()) else { return };
    let edits = shard.positions.iter().zip(&report.results).filter_map(|(&position, record)| {
        // A JVM's witness holds its whole test.
        record.finding.witness.as_ref().filter(|witness| witness.test.is_none())?;
        let (file, Edit { span, replacement }) =
            candidates.get(position)?.choices().first()?.edit(project)?;
        Some(EditRecord { position, file, start: span.start, end: span.end, replacement })
    });
    shard.recipe = Some(Recipe {
        sources: project.sources().map(|it| it.path.to_string_lossy().into_owned()).collect(),
        digest: hex(project.digest()),
        class_path: jvm.class_path.iter().map(|it| it.to_string_lossy().into_owned()).collect(),
        junit: if style.version == JunitVersion::Four { 4 } else { 5 },
        reflection: style.reflection,
        edits: edits.collect(),
    });
}

/// The project of a run's shards, read again.
pub struct Remade {
    pub project: Project,
    pub style: Style,
    edits: BTreeMap<usize, EditRecord>,
}

impl Remade {
    /// Fails if the sources are not at hand as they were.
    pub fn of(recipes: Vec<Recipe>, encoding: Option<Charset>) -> Result<Remade, Error> {
        let Some(Recipe { sources, digest, class_path, junit, reflection, .. }) = recipes.first()
        else {
            return Err(Error::Input("the results do not name their sources".into()));
        };
        let paths = |all: &[String]| Vec::from_iter(all.iter().map(PathBuf::from));
        let project = Project::load(&paths(sources), encoding, &paths(class_path), None)?;
        if hex(project.digest()) != *digest {
            return Err(Error::Input("the sources differ from those of the shards".into()));
        }
        let version = if *junit == 4 { JunitVersion::Four } else { JunitVersion::Five };
        let style = Style { version, reflection: *reflection };
        let edits = recipes.into_iter().flat_map(|recipe| recipe.edits);
        Ok(Remade { project, style, edits: edits.map(|edit| (edit.position, edit)).collect() })
    }

    /// The mutant at a position of the whole run.
    pub fn mutant(&self, position: usize) -> Option<Program> {
        let EditRecord { file, start, end, replacement, .. } = self.edits.get(&position)?;
        let (span, source) =
            (Span { start: *start, end: *end }, self.project.sources().nth(*file)?);
        source.text().get(span.range())?;
        self.project.workspace.mutant(*file, &Edit { span, replacement: replacement.clone() }).ok()
    }
}
