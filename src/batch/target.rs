//! Where mutants are judged, and for which inputs: `--method` and `--assume`.

use rustc_hash::FxHashMap;

use super::{Candidate, Error, Project};
use crate::detect::Subject;
use crate::ir::{Method, MethodId, Program};

/// As the user wrote it.
#[derive(Clone, Debug, Default)]
pub struct Target {
    pub method: Option<String>,
    pub assume: Option<String>,
}

/// A project's program, ready to be judged at a [`Target`].
pub struct ResolvedTarget {
    pub subject: Subject,
    /// `None` if each mutant is judged where it is reached.
    pub entry: Option<MethodId>,
    pub(super) target: Target,
}

impl ResolvedTarget {
    pub fn new(project: &Project, target: Target) -> Result<ResolvedTarget, Error> {
        let entry = target.method.as_deref().map(|name| project.find_method(name)).transpose()?;
        let entry = entry.or(project.workspace.fragment_method());
        let assumptions = match &target.assume {
            Some(text) => assumptions(project, entry, text)?,
            None => FxHashMap::default(),
        };
        Ok(ResolvedTarget {
            subject: Subject::new(project.program().clone(), entry, assumptions),
            entry,
            target,
        })
    }

    /// The methods at which a mutant is judged, each with its assumption.
    pub(super) fn entries(
        &self,
        mutant: &Program,
    ) -> impl Iterator<Item = (MethodId, Option<&Method>)> {
        self.subject.entries(mutant).into_iter().map(|id| (id, self.subject.assumption(id)))
    }

    /// Fails if the assumption fits only methods at which no candidate is judged.
    pub(super) fn check_assumption(
        &self,
        project: &Project,
        candidates: &[Candidate],
    ) -> Result<(), Error> {
        let Some(text) = &self.target.assume else { return Ok(()) };
        let mutants = candidates.iter().filter_map(|candidate| candidate.program(project).ok());
        let mut first_misfit = None;
        for (entry, assumption) in mutants.flat_map(|m| self.entries(&m).collect::<Vec<_>>()) {
            if assumption.is_some() {
                return Ok(());
            }
            first_misfit.get_or_insert(entry);
        }
        match first_misfit {
            Some(entry) => assumption(project, entry, text).map(|_| ()),
            None => Ok(()),
        }
    }
}

/// For the one entry, or else for each method whose inputs the text fits.
fn assumptions(
    project: &Project,
    entry: Option<MethodId>,
    text: &str,
) -> Result<FxHashMap<MethodId, Method>, Error> {
    let mut entries: Vec<_> = match entry {
        Some(entry) => vec![entry],
        None => {
            project.program().methods().filter(|(_, m)| !m.is_private).map(|(id, _)| id).collect()
        }
    };
    // The method with the most parameters is the likeliest to be meant, and gives the message.
    entries.sort_by_key(|&id| std::cmp::Reverse(project.program().method(id).arguments().len()));
    let (mut fitting, mut first_misfit) = (FxHashMap::default(), None);
    for entry in entries {
        match assumption(project, entry, text) {
            Ok(method) => _ = fitting.insert(entry, method),
            Err(misfit) => _ = first_misfit.get_or_insert(misfit),
        }
    }
    match first_misfit {
        Some(misfit) if fitting.is_empty() => Err(misfit),
        _ => Ok(fitting),
    }
}

fn assumption(project: &Project, entry: MethodId, text: &str) -> Result<Method, Error> {
    project.workspace.assumption(entry, text).map_err(|mut diagnostic| {
        let entry = project.program().signature(entry);
        diagnostic.message = format!("--assume does not fit {entry}: {}", diagnostic.message);
        diagnostic.into()
    })
}
