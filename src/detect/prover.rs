//! Puts proofs at single methods together into a proof about the mutant.
//!
//! A proof at one method takes the calls that it did not follow to be alike on both sides. That
//! holds if every way from such a call to the changed code passes a method that is proved too.
//! The proofs may rest on each other in a circle, since each use is of a call that ends sooner.

use rustc_hash::{FxHashMap, FxHashSet};

use super::case::{Case, Doubt, Evidence, SIZE_LIMIT, Site};
use super::unrolled::{Rung, Unrolled};
use super::{Judgement, Verdict, explain, induction, reentry};
use crate::ir::{Entries, MethodId, MethodKind};
use crate::solver::{Effort, Presolved};
use crate::symbolic::{
    Abstracted, Assumption, Assumptions, Context, Run, compares_identities, starts_zeroed,
};

pub struct Prover<'a> {
    case: &'a Case<'a>,
    entries: &'a Entries,
    /// `None` where a proof was tried and not found.
    proofs: FxHashMap<Site, Option<Proof>>,
    /// Where a proof that takes in the recursive helpers has been tried.
    with_helpers: FxHashSet<Site>,
    /// The proofs that have been relied on since this was last cleared.
    used: FxHashSet<Site>,
}

/// The two programs agree at one method, provided that the calls not followed do.
#[derive(Clone)]
pub struct Proof {
    pub argument: Argument,
    pub evidence: Evidence,
    abstracted: Abstracted,
    reads_unknown_constant: bool,
    assumptions: Assumptions,
    drops_jdk_messages: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// No run needs more than `nd` iterations.
    Unrolling { nd: u32 },
    /// Over the loops that start on these lines, and over recursion.
    Induction { lines: Vec<u32>, is_recursive: bool },
}

impl Proof {
    pub fn new(
        cx: &Context,
        [original, mutant]: &[Run; 2],
        argument: Argument,
        evidence: Evidence,
    ) -> Proof {
        let abstracted = original.abstracted.union(&mutant.abstracted);
        Proof {
            argument,
            evidence,
            abstracted,
            reads_unknown_constant: cx.reads_unknown_constant,
            assumptions: cx.assumptions.clone(),
            drops_jdk_messages: cx.drops_jdk_messages,
        }
    }

    /// Takes in the proofs of recursive methods, made for just the calls that occur here.
    pub fn including(mut self, callees: Vec<(MethodId, Proof)>) -> Proof {
        for (_, callee) in &callees {
            self.abstracted = self.abstracted.union(&callee.abstracted);
            self.reads_unknown_constant |= callee.reads_unknown_constant;
            self.assumptions.extend(callee.assumptions.iter().cloned());
            self.evidence = self.evidence.and(callee.evidence.clone());
        }
        self.abstracted.recursive.retain(|method| callees.iter().all(|(own, _)| own != method));
        self
    }
}

impl<'a> Prover<'a> {
    pub fn new(case: &'a Case<'a>, entries: &'a Entries) -> Self {
        let (proofs, with_helpers, used) = Default::default();
        Prover { case, entries, proofs, with_helpers, used }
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
        let (case, entries) = (self.case, self.entries);
        let changed = case.mutant.program().changed();
        let own = changed.clone().filter(|&method| case.programs()[0].declares(method));
        let at_own: Vec<Site> = own.map(|method| self.site(method)).collect();
        // An entry that initialisation calls must not rely on what initialisation leaves.
        let is_early = |&&entry: &&MethodId| {
            let is_initialiser =
                case.programs()[0].method(entry).kind == MethodKind::StaticInitializer;
            case.subject.may_run_early(entry)
                && !is_initialiser
                && case.subject.assumption(entry).is_none()
        };
        let early = entries.methods.iter().filter(is_early).map(|&entry| Site::Anywhere(entry));
        let at_entries: Vec<Site> =
            entries.methods.iter().map(|&entry| Site::Entry(entry)).chain(early).collect();
        let adds_no_override = case
            .subject
            .ways_in(case.mutant.program(), changed.filter(|&m| !case.programs()[0].declares(m)))
            .complete;
        let are_entries = at_own.iter().all(|site| entries.methods.contains(&site.method()));
        // A proof compares strings and boxes by value, which is too little for a caller with `==`.
        let own_suffices = adds_no_override
            && (are_entries || !compares_identities(case.mutant.program(), &entries.methods));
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
                Doubt::Unknown(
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
        let reason = Some(explain::reason(case, &proofs));
        Some(Judgement {
            assumes: self.assumptions(),
            ..evidence.for_verdict(Verdict::Equivalent, reason)
        })
    }

    /// What the proofs that were used take on trust.
    fn assumptions(&self) -> Assumptions {
        let (case, mut all) = (self.case, Assumptions::new());
        for &site in &self.used {
            let Some(Some(proof)) = self.proofs.get(&site) else { continue };
            all.extend(proof.assumptions.iter().cloned());
            let condition = case.assumption(site).map(|test| test.source.text.trim().to_owned());
            let method = case.programs()[0].signature(site.method());
            all.extend(
                condition.map(|condition| Assumption::Precondition {
                    method: method.clone(),
                    condition,
                }),
            );
            if proof.drops_jdk_messages
                && !case.subject.has_one_entry()
                && case.subject.is_under_handler(site.method())
            {
                all.insert(Assumption::JdkMessagesUnread { method });
            }
        }
        all
    }

    fn allows_nothing(&self, entry: MethodId) -> bool {
        let (case, site) = (self.case, Site::Entry(entry));
        let (mut cx, loops) =
            (case.context(site, None), crate::symbolic::Loops::Unroll { nd: 2, free: 0 });
        let allowed = case
            .assumption(site)
            .and_then(|test| cx.allowed(Some(test), case.options(loops, SIZE_LIMIT)).ok());
        allowed.is_some_and(|parts| {
            let either = cx.terms.any(parts);
            matches!(case.presolve(&mut cx.terms, &[either]), Presolved::Unsat)
        })
    }

    /// The site for a proof that must hold for every caller. An entry's own will do if nothing
    /// narrows its inputs, and no caller sees more of its outputs.
    fn site(&self, method: MethodId) -> Site {
        let subject = self.case.subject;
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
        let method = self.case.mutant.program().method(site.method());
        let is_modelled = |program| {
            method.kind != MethodKind::Constructor || starts_zeroed(program, &method.class)
        };
        if !self.case.programs().into_iter().all(is_modelled) {
            return false;
        }
        let Some(proof) = self.proof(site) else { return false };
        let case = self.case;
        open.push(site);
        // The entry's recursive calls were shown to meet its assumption. Both sides make the same
        // calls, so none goes to a method that only the mutant has.
        let is_other = |&&id: &&MethodId| id != site.method() && case.programs()[0].declares(id);
        let callees = proof.abstracted.recursive.iter().filter(is_other);
        let (callees, unchanged): (Vec<MethodId>, Vec<MethodId>) =
            callees.partition(|&&method| case.reaches_change(method));
        let may_start_otherwise = proof.reads_unknown_constant && case.changes_initialisation()
            || case.may_show_in_initialisation(site.method());
        if !callees.into_iter().all(|method| self.holds(self.site(method), open)) {
            open.pop();
            // A helper may agree with its mutant only for the arguments that it gets here.
            let is_new = self.with_helpers.insert(site);
            let Some(proof) = is_new.then(|| induction::prove_with_helpers(case, site)).flatten()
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
        let (case, mutant) = (self.case, self.case.mutant.program());
        mutant.changed().all(|method| {
            let ways = case.subject.ways_in(mutant, [method].into_iter());
            let mut holds = |method| {
                let is_entry = from_unseen
                    && self.entries.methods.contains(&method)
                    && !reentry::may_break_assumption(case.subject, method);
                self.holds(if is_entry { Site::Entry(method) } else { self.site(method) }, open)
            };
            ways.complete && ways.methods.iter().all(|&way| holds(way))
                || case.programs()[0].declares(method) && holds(method)
        })
    }

    fn proof(&mut self, site: Site) -> Option<Proof> {
        let case = self.case;
        let find = || {
            // An entry has had its ladder.
            let unrolled = matches!(site, Site::Anywhere(_)).then(|| by_unrolling(case, site));
            match unrolled {
                Some(Ok(proof)) => Some(proof),
                Some(Err(Refuted(true))) => None,
                _ => induction::prove(case, site),
            }
        };
        self.proofs.entry(site).or_insert_with(|| (!case.is_late()).then(find).flatten()).clone()
    }
}

/// Whether the two were seen to differ, so that no other proof need be tried.
struct Refuted(bool);

fn by_unrolling(case: &Case, site: Site) -> Result<Proof, Refuted> {
    let rung = Rung::whole(case.settings().depths().0);
    let mut pair = Unrolled::new(case, site, rung, SIZE_LIMIT).map_err(|_| Refuted(false))?;
    let (differ, escape) = (pair.differ(case, Effort::Normal), pair.escape(case));
    if matches!(case.presolve(&mut pair.cx.terms, &differ.goals()), Presolved::Candidate(_)) {
        return Err(Refuted(true));
    }
    let complete = case.refute(&mut pair.cx.terms, &escape).ok_or(Refuted(false))?;
    let same = case.refute_presolved(&mut pair.cx.terms, &differ).ok_or(Refuted(false))?;
    Ok(pair.proof(complete.and(same)))
}
