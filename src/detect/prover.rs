//! Puts proofs at single methods together into a proof about the mutant.
//!
//! A proof at one method takes the calls that it did not follow to be alike on both sides. That
//! holds if every way from such a call to the changed code passes a method that is proved too.
//! The proofs may rest on each other in a circle, since each use is of a call that ends sooner.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Evidence, Inconclusive};
use super::proof::Proof;
use super::task::{SIZE_LIMIT, Site, Task};
use super::unrolled::{Bound, Unrolled};
use super::{Judgement, Verdict, explain, induction, reentry};
use crate::ir::{Entries, MethodId, MethodKind};
use crate::solver::{Effort, Presolved};
use crate::symbolic::{Assumption, Assumptions, compares_identities, starts_zeroed};

pub struct Prover<'a> {
    task: &'a Task<'a>,
    entries: &'a Entries,
    /// `None` where a proof was tried and not found.
    proofs: FxHashMap<Site, Option<Proof>>,
    /// Where a proof that takes in the recursive helpers has been tried.
    with_helpers: FxHashSet<Site>,
    /// The proofs that have been relied on since this was last cleared.
    used: FxHashSet<Site>,
}

impl<'a> Prover<'a> {
    pub fn new(task: &'a Task<'a>, entries: &'a Entries) -> Self {
        let (proofs, with_helpers, used) = Default::default();
        Prover { task, entries, proofs, with_helpers, used }
    }

    pub fn record(&mut self, site: Site, proof: Proof) {
        self.proofs.insert(site, Some(proof));
    }

    pub fn has_proved(&mut self, entry: MethodId) -> bool {
        let site = Site::Entry(entry);
        matches!(self.proofs.get(&site), Some(Some(_))) && self.holds(site, &mut Vec::new())
    }

    /// `equivalent`, if that can be proved.
    pub fn conclude(&mut self) -> Option<Judgement> {
        let (task, entries) = (self.task, self.entries);
        let changed = task.mutant.program().changed();
        let own = changed.clone().filter(|&method| task.programs()[0].declares(method));
        let at_own: Vec<Site> = own.map(|method| self.site(method)).collect();
        // An entry that initialisation calls must not rely on what initialisation leaves.
        let is_early = |&&entry: &&MethodId| {
            let is_initialiser =
                task.programs()[0].method(entry).kind == MethodKind::StaticInitializer;
            task.subject.may_run_early(entry)
                && !is_initialiser
                && task.subject.assumption(entry).is_none()
        };
        let early = entries.methods.iter().filter(is_early).map(|&entry| Site::Anywhere(entry));
        let at_entries: Vec<Site> =
            entries.methods.iter().map(|&entry| Site::Entry(entry)).chain(early).collect();
        let adds_no_override = task
            .subject
            .ways_in(task.mutant.program(), changed.filter(|&m| !task.programs()[0].declares(m)))
            .complete;
        let are_entries = at_own.iter().all(|site| entries.methods.contains(&site.method()));
        // A proof compares strings and boxes by value, which is too little for a caller with `==`.
        let own_suffices = adds_no_override
            && (are_entries || !compares_identities(task.mutant.program(), &entries.methods));
        let mut ways = [(at_own, own_suffices), (at_entries, entries.complete)];
        if entries.methods.iter().all(|&entry| self.has_proved(entry)) {
            ways.reverse();
        }
        let ways = ways.into_iter().filter_map(|(sites, suffices)| suffices.then_some(sites));
        let sites = ways.into_iter().find(|sites| {
            self.used.clear();
            sites.iter().all(|&site| self.holds(site, &mut Vec::new()))
        })?;
        if !entries.methods.is_empty()
            && entries.methods.iter().all(|&entry| self.allows_nothing(entry))
        {
            return Some(
                Inconclusive::Unknown(
                    "no input satisfies the assumption, so a proof would say nothing".into(),
                )
                .into(),
            );
        }
        let proofs: Vec<_> = sites
            .iter()
            .filter_map(|site| Some((*site, self.proofs.get(site)?.as_ref()?)))
            .collect();
        let evidence = proofs
            .iter()
            .fold(Evidence::REWRITING, |all, (_, proof)| all.and(proof.evidence.clone()));
        let reason = Some(explain::reason(task, &proofs));
        Some(Judgement {
            assumes: self.assumptions(),
            ..evidence.for_verdict(Verdict::Equivalent, reason)
        })
    }

    /// What the proofs that were used take on trust.
    fn assumptions(&self) -> Assumptions {
        let (task, mut all) = (self.task, Assumptions::new());
        for &site in &self.used {
            let Some(Some(proof)) = self.proofs.get(&site) else { continue };
            all.extend(proof.assumptions.iter().cloned());
            let condition = task.assumption(site).map(|test| test.source.text.trim().to_owned());
            let method = task.programs()[0].signature(site.method());
            all.extend(
                condition.map(|condition| Assumption::Precondition {
                    method: method.clone(),
                    condition,
                }),
            );
            if proof.drops_jdk_messages
                && !task.subject.has_one_entry()
                && task.subject.is_under_handler(site.method())
            {
                all.insert(Assumption::JdkMessagesUnread { method });
            }
        }
        all
    }

    fn allows_nothing(&self, entry: MethodId) -> bool {
        let (task, site) = (self.task, Site::Entry(entry));
        let (mut cx, loops) =
            (task.context(site, None), crate::symbolic::Loops::Unroll { nd: 2, free: 0 });
        let allowed = task
            .assumption(site)
            .and_then(|test| cx.allowed(Some(test), task.options(loops, SIZE_LIMIT)).ok());
        allowed.is_some_and(|parts| {
            let either = cx.terms.any(parts);
            matches!(task.presolve(&mut cx.terms, &[either]), Presolved::Unsat)
        })
    }

    /// The site for a proof that must hold for every caller. An entry's own will do if nothing
    /// narrows its inputs, and no caller sees more of its outputs.
    fn site(&self, method: MethodId) -> Site {
        let subject = self.task.subject;
        let is_general = subject.assumption(method).is_none()
            && !subject.may_run_early(method)
            && !subject.is_under_handler(method);
        if is_general && self.entries.methods.contains(&method) {
            Site::Entry(method)
        } else {
            Site::Anywhere(method)
        }
    }

    /// `open` has the sites whose proofs are being checked, and so may be relied on.
    fn holds(&mut self, site: Site, open: &mut Vec<Site>) -> bool {
        if open.contains(&site) {
            return true;
        }
        // The models start a constructor from zeroed fields.
        let method = self.task.mutant.program().method(site.method());
        let is_modelled = |program| {
            method.kind != MethodKind::Constructor || starts_zeroed(program, &method.class)
        };
        if !self.task.programs().into_iter().all(is_modelled) {
            return false;
        }
        let Some(proof) = self.proof(site) else { return false };
        let task = self.task;
        open.push(site);
        // The entry's recursive calls were shown to meet its assumption. Both sides make the same
        // calls, so none goes to a method that only the mutant has.
        let is_other = |&&id: &&MethodId| id != site.method() && task.programs()[0].declares(id);
        let callees = proof.abstracted.recursive.iter().filter(is_other);
        let (callees, unchanged): (Vec<MethodId>, Vec<MethodId>) =
            callees.partition(|&&method| task.reaches_change(method));
        let may_start_otherwise = proof.reads_unknown_constant && task.changes_initialisation()
            || task.may_show_in_initialisation(site.method());
        if !callees.into_iter().all(|method| self.holds(self.site(method), open)) {
            open.pop();
            // A helper may agree with its mutant only for the arguments that it gets here.
            let is_new = self.with_helpers.insert(site);
            let Some(proof) = is_new.then(|| induction::prove_with_helpers(task, site)).flatten()
            else {
                return false;
            };
            self.record(site, proof);
            return self.holds(site, open);
        }
        // An initialiser may have run unseen code, which may have called the changed method back.
        let rests_on_unseen = proof.abstracted.unseen || proof.reads_unknown_constant;
        let holds = (!(may_start_otherwise || proof.abstracted.virtual_calls)
            || self.covers_change(false, open))
            && (!rests_on_unseen || self.covers_change(true, open))
            // Deeper calls may read a changed constant, or reach the change through unseen code.
            && unchanged.into_iter().all(|method| {
                self.covers_change(false, open) || self.holds(self.site(method), open)
            });
        open.pop();
        self.used.extend(holds.then_some(site));
        holds
    }

    /// Whether each changed method is proved, by itself or at every way in to it. Unseen code
    /// that calls an entry back is taken to keep to the user's assumption, but given code is not.
    fn covers_change(&mut self, from_unseen: bool, open: &mut Vec<Site>) -> bool {
        let (task, mutant) = (self.task, self.task.mutant.program());
        mutant.changed().all(|method| {
            let ways = task.subject.ways_in(mutant, [method].into_iter());
            let mut holds = |method| {
                let is_entry = from_unseen
                    && self.entries.methods.contains(&method)
                    && !reentry::may_break_assumption(task.subject, method);
                self.holds(if is_entry { Site::Entry(method) } else { self.site(method) }, open)
            };
            ways.complete && ways.methods.iter().all(|&way| holds(way))
                || task.programs()[0].declares(method) && holds(method)
        })
    }

    fn proof(&mut self, site: Site) -> Option<Proof> {
        let task = self.task;
        let find = || {
            // At an entry, `Deepening` has tried unrolling already.
            let unrolled = matches!(site, Site::Anywhere(_)).then(|| by_unrolling(task, site));
            match unrolled {
                Some(Ok(proof)) => Some(proof),
                Some(Err(Refuted(true))) => None,
                _ => induction::prove(task, site),
            }
        };
        self.proofs.entry(site).or_insert_with(|| (!task.is_late()).then(find).flatten()).clone()
    }
}

/// Whether the two were seen to differ, so that no other proof need be tried.
struct Refuted(bool);

fn by_unrolling(task: &Task, site: Site) -> Result<Proof, Refuted> {
    let bound = Bound::whole(task.settings().depths().0);
    let mut pair = Unrolled::new(task, site, bound, SIZE_LIMIT).map_err(|_| Refuted(false))?;
    let (differ, escape) = (pair.differ(task, Effort::Normal), pair.escape(task));
    if matches!(task.presolve(&mut pair.cx.terms, &differ.goals()), Presolved::Candidate(_)) {
        return Err(Refuted(true));
    }
    let complete = task.refute(&mut pair.cx.terms, &escape).ok_or(Refuted(false))?;
    let same = task.refute_presolved(&mut pair.cx.terms, &differ).ok_or(Refuted(false))?;
    Ok(pair.proof(complete.and(same)))
}
