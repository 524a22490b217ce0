//! Records how a run's comparisons came out.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::interpreter::heap::{Identity, Kind, Word};
use crate::interpreter::machine::{Halt, Probe};
use crate::interpreter::runner::Runner;
use crate::ir::MethodId;

const SLOTS: usize = 1 << 10;

pub struct Coverage {
    /// For each slot, one more than its index in `sites`. Sites that collide share a record.
    slots: Box<[u16; SLOTS]>,
    pub sites: Vec<Site>,
    pub entered: MethodSet,
    /// Keeps a second program's sites apart from the first's.
    offset: u32,
}

pub struct Site {
    pub id: u32,
    /// A bit for each difference seen between the operands: below -1, -1, 0, 1, above 1.
    pub gaps: u8,
    /// The operands that came closest without being equal, and how close.
    pub hint: Hint,
    pub distance: u64,
}

/// The operands of a comparison.
#[derive(Clone, Copy, Debug)]
pub enum Hint {
    Integers(Word, Word),
    Reals(f64, f64),
    Texts(TextKey, TextKey),
}

/// Stands for a text, so that a run copies none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextKey(u64);

impl TextKey {
    pub fn of(text: &[u16]) -> TextKey {
        /// Keeps the cost of a comparison constant.
        const HASHED: usize = 32;
        TextKey(FxBuildHasher.hash_one((text.len(), &text[..text.len().min(HASHED)])))
    }
}

impl Default for Coverage {
    fn default() -> Self {
        Coverage {
            slots: Box::new([0; SLOTS]),
            sites: Vec::new(),
            entered: MethodSet(0),
            offset: 0,
        }
    }
}

impl Coverage {
    pub fn clear(&mut self) {
        self.sites.drain(..).for_each(|site| self.slots[site.id as usize % SLOTS] = 0);
        (self.entered, self.offset) = (MethodSet(0), 0);
    }

    pub fn switch_program(&mut self) {
        self.offset = 0x5BD1_E995;
    }

    /// Those of the last sites reached, where a run is most likely to have been turned away.
    pub fn hints(&self) -> Vec<Hint> {
        self.sites.iter().rev().take(64).map(|site| site.hint).collect()
    }

    #[inline]
    fn record(&mut self, site: u32, gap: i64, distance: u64, hint: Hint) {
        let id = site.wrapping_add(self.offset);
        let bit = 1 << (gap.clamp(-2, 2) + 2);
        let distance = if distance == 0 { u64::MAX } else { distance };
        let slot = &mut self.slots[id as usize % SLOTS];
        let Some(site) = self.sites.get_mut(usize::from(*slot).wrapping_sub(1)) else {
            self.sites.push(Site { id, gaps: bit, hint, distance });
            *slot = self.sites.len() as u16;
            return;
        };
        site.gaps |= bit;
        if distance < site.distance {
            (site.hint, site.distance) = (hint, distance);
        }
    }
}

impl Site {
    /// Which of less, equal and greater were seen.
    pub fn orders(&self) -> u8 {
        u8::from(self.gaps & 0b11 != 0) | (self.gaps >> 1 & 2) | u8::from(self.gaps > 0b111) << 2
    }
}

impl Probe for Coverage {
    #[inline]
    fn compare(&mut self, site: u32, a: Word, b: Word) {
        self.record(site, a.saturating_sub(b), a.abs_diff(b), Hint::Integers(a, b));
    }

    fn compare_reals(&mut self, site: u32, a: f64, b: f64) {
        // NaN counts as a difference of 1, which reals otherwise never have.
        let gap = a.partial_cmp(&b).map_or(1, |order| 2 * order as i64);
        self.record(site, gap, (a - b).abs().to_bits() >> 48, Hint::Reals(a, b));
    }

    fn compare_texts(&mut self, site: u32, a: &[u16], b: &[u16]) {
        let (a, b) = (TextKey::of(a), TextKey::of(b));
        self.record(site, (a != b).into(), (a != b).into(), Hint::Texts(a, b));
    }

    #[inline]
    fn enter(&mut self, method: MethodId) {
        self.entered = self.entered.with([method].into_iter().collect());
    }
}

/// How a run ended, coarsely. A branch that is reached under another end is worth a trial too, since
/// a change there may then show.
pub fn context(runner: &Runner) -> u64 {
    let is_primitive = runner.method().returns.as_ref().is_some_and(|ty| ty.is_primitive());
    match &runner.halt {
        Some(Halt::Returned(result)) if is_primitive => (result.clamp(&-2, &5) + 10) as u64,
        Some(Halt::Returned(result)) => match runner.world.heap.kind(*result) {
            // Each of a program's own strings is an answer of its own, like each small number.
            Kind::String(text, Identity::Shared) => TextKey::of(text).0,
            _ => 1 + u64::from(*result == 0),
        },
        Some(Halt::Threw(exception)) => {
            FxBuildHasher.hash_one(runner.world.heap.type_of(*exception))
        }
        Some(Halt::Exited(_) | Halt::Stuck(_)) => 3,
        None => 4,
    }
}

/// A set of methods that may seem to hold others too.
#[derive(Clone, Copy)]
pub struct MethodSet(u128);

impl MethodSet {
    pub const ALL: MethodSet = MethodSet(u128::MAX);

    pub fn with(self, other: MethodSet) -> MethodSet {
        MethodSet(self.0 | other.0)
    }

    pub fn meets(self, other: MethodSet) -> bool {
        self.0 & other.0 != 0
    }
}

impl FromIterator<MethodId> for MethodSet {
    fn from_iter<I: IntoIterator<Item = MethodId>>(methods: I) -> Self {
        MethodSet(methods.into_iter().fold(0, |set, method| set | 1 << (method.0 % u128::BITS)))
    }
}
