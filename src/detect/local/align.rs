//! Numbers a mutant's locals and labels as its original does, so that unchanged code is equal.
//!
//! One temporary more or less shifts the numbers of all later ones. Any renumbering that keeps
//! names apart leaves the meaning alone, so a bad match can only lose a proof.

use std::collections::BTreeMap;

use crate::ir::{Label, LocalId, Method, Name, Stmt, StmtKind, walk};

/// The mutant's method. Its locals are the original's, and then those that only it has.
pub fn aligned(original: &Method, mutant: &Method) -> Option<Method> {
    let mut matching = Matching { methods: [original, mutant], pairs: Pairs::default() };
    let parameters = (0..mutant.parameter_count as u32).map(|n| [Id::Local(LocalId(n)); 2]);
    let is_alike = original.parameter_count == mutant.parameter_count
        && (&original.kind, &original.returns) == (&mutant.kind, &mutant.returns);
    if !is_alike || !matching.pair_all(parameters) {
        return None;
    }
    matching.blocks(original.body.as_deref()?, mutant.body.as_deref()?);
    let mut method = Method { locals: original.locals.clone(), ..mutant.clone() };
    for (id, local) in (0..).map(LocalId).zip(&mutant.locals) {
        let namesakes = (0..).map(LocalId).zip(&original.locals).filter(|(_, own)| *own == local);
        let mut namesakes = namesakes.map(|(own, _)| [Id::Local(own), Id::Local(id)]);
        let is_paired = matching.pairs.originals.contains_key(&Id::Local(id))
            || namesakes.any(|pair| matching.pair_all([pair]));
        if !is_paired {
            let added = Id::Local(LocalId(method.locals.len() as u32));
            matching.pairs.originals.insert(Id::Local(id), added);
            method.locals.push(local.clone());
        }
    }
    for stmt in method.body.iter_mut().flatten() {
        stmt.rename(&mut |name| match (matching.pairs.originals.get(&Id::of(&name)), name) {
            (Some(&Id::Local(own)), Name::Local(id)) => *id = own,
            (Some(&Id::Label(own)), Name::Label(label)) => *label = own,
            (_, Name::Label(label)) => *label = Label(u32::MAX - label.0),
            (_, Name::Local(_)) => {}
        });
    }
    Some(method)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Id {
    Local(LocalId),
    Label(Label),
}

impl Id {
    fn of(name: &Name) -> Id {
        match name {
            Name::Local(id) => Id::Local(**id),
            Name::Label(label) => Id::Label(**label),
        }
    }
}

/// A one-to-one map, both ways.
#[derive(Default)]
struct Pairs {
    originals: BTreeMap<Id, Id>,
    mutants: BTreeMap<Id, Id>,
}

impl Pairs {
    fn allows(&self, [ours, theirs]: [Id; 2]) -> bool {
        self.originals.get(&theirs).is_none_or(|&known| known == ours)
            && self.mutants.get(&ours).is_none_or(|&known| known == theirs)
    }
}

struct Matching<'a> {
    methods: [&'a Method; 2],
    pairs: Pairs,
}

impl Matching<'_> {
    /// Pairs up the statements that both blocks start and end with, and what is alike between.
    fn blocks(&mut self, mut ours: &[Stmt], mut theirs: &[Stmt]) {
        while let ([a, our_rest @ ..], [b, their_rest @ ..]) = (ours, theirs)
            && self.statements(a, b)
        {
            (ours, theirs) = (our_rest, their_rest);
        }
        while let ([our_rest @ .., a], [their_rest @ .., b]) = (ours, theirs)
            && self.statements(a, b)
        {
            (ours, theirs) = (our_rest, their_rest);
        }
        let (Some(a), Some(b)) = (ours.last(), theirs.last()) else { return };
        if std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind) {
            self.headers(a, b);
            a.blocks().into_iter().zip(b.blocks()).for_each(|(a, b)| self.blocks(a, b));
        } else {
            for (a, b) in loops(ours).into_iter().zip(loops(theirs)) {
                self.statements(a, b);
            }
        }
    }

    fn headers(&mut self, a: &Stmt, b: &Stmt) {
        let own = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Labelled { label, .. } => vec![Id::Label(*label)],
            StmtKind::Try { catches, .. } => {
                catches.iter().map(|c| Id::Local(c.exception)).collect()
            }
            _ => Vec::from_iter(stmt.assigned_local().map(Id::Local)),
        };
        self.pair_all(own(a).into_iter().zip(own(b)).map(|(a, b)| [a, b]));
    }

    /// Whether two statements are the same but for their numbers, which are then paired.
    fn statements(&mut self, a: &Stmt, b: &Stmt) -> bool {
        let [(our_shape, ours), (their_shape, theirs)] = [a, b].map(without_numbers);
        our_shape == their_shape && self.pair_all(ours.into_iter().zip(theirs).map(|(a, b)| [a, b]))
    }

    /// Adds all of the pairs, or none.
    fn pair_all(&mut self, pairs: impl IntoIterator<Item = [Id; 2]>) -> bool {
        let mut new = Pairs::default();
        for pair in pairs {
            let is_typed_alike = match pair {
                [Id::Local(a), Id::Local(b)] => {
                    self.methods[0].local(a).ty == self.methods[1].local(b).ty
                }
                [a, b] => matches!((a, b), (Id::Label(_), Id::Label(_))),
            };
            if !(is_typed_alike && self.pairs.allows(pair) && new.allows(pair)) {
                return false;
            }
            new.originals.insert(pair[1], pair[0]);
            new.mutants.insert(pair[0], pair[1]);
        }
        self.pairs.originals.extend(new.originals);
        self.pairs.mutants.extend(new.mutants);
        true
    }
}

fn without_numbers(stmt: &Stmt) -> (Stmt, Vec<Id>) {
    let (mut shape, mut ids) = (stmt.clone(), Vec::new());
    shape.rename(&mut |name| {
        ids.push(Id::of(&name));
        match name {
            Name::Local(id) => *id = LocalId(0),
            Name::Label(label) => *label = Label(0),
        }
    });
    (shape, ids)
}

fn loops(block: &[Stmt]) -> Vec<&Stmt> {
    let mut loops = Vec::new();
    walk(block, &mut |stmt| loops.extend(matches!(stmt.kind, StmtKind::Loop(_)).then_some(stmt)));
    loops
}
