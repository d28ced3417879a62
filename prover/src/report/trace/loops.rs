//! Whether a definition is a simple loop, in the sense of Section 5 of the paper.

use super::Tracer;
use super::mixed::{self, Mixed, make, view};
use crate::logic::{Clause, DefinitionId, Store, Term};
use foldhash::HashMap;

/// How many steps one round of a simple loop may take.
const ROUND: usize = 500;

/// What comes of resolving the atom `B` of a definition.
#[derive(Clone, Copy)]
pub enum LoopKind {
    /// Resolution ends.
    NoLoop,
    /// Other goals are still open after a whole round.
    Unfinished,
    SeveralIterationPoints,
    /// Beside the loop stands the goal `other`, whose next instance `moved` needs more than it.
    Drifts {
        other: Term,
        moved: Term,
    },
    /// `B →* C[σB]`, where this is `σB`.
    Simple(Term),
}

/// An atom that is left when only steps round a loop remain.
#[derive(Clone, Copy)]
struct OpenAtom {
    atom: Term,
    is_repeated: bool,
}

impl Tracer<'_> {
    /// `own` is `atom` as a pattern.
    pub(super) fn classify_loop(&mut self, atom: Term, own: Clause) -> LoopKind {
        let start = make(self.store(), Mixed::Atom(atom));
        let first = self.resolve(start, &[]).map_or(start, |first| first.result);
        let Some(atoms) = self.normalise(first, &[own]) else { return LoopKind::Unfinished };
        let is_instance = |open: &OpenAtom| {
            first != start
                && !self.hypotheses.contains(&open.atom)
                && own.matches(self.store(), open.atom).is_some()
        };
        let (instances, others): (Vec<_>, Vec<_>) = atoms.into_iter().partition(is_instance);
        let instance = match instances[..] {
            [] => return LoopKind::NoLoop,
            [only] if !only.is_repeated => only.atom,
            _ => return LoopKind::SeveralIterationPoints,
        };
        let sigma = own.matches(self.store(), instance).unwrap_or_default();
        for OpenAtom { atom: other, .. } in others {
            let value = |store: &mut Store, level: u32, _| {
                sigma.get(level as usize).copied().flatten().unwrap_or_else(|| store.eigen(level))
            };
            let moved = self.store().replace_eigenvariables(other, 0, value);
            if !self.resolves_to(moved, other) {
                return LoopKind::Drifts { other, moved };
            }
        }
        LoopKind::Simple(instance)
    }

    /// `has_lemmas` tells whether other loops are traced after that of `definition`.
    pub(super) fn describe_loop(
        &self,
        definition: DefinitionId,
        kind: LoopKind,
        has_lemmas: bool,
    ) -> String {
        let show = |atom| self.describer.term(definition, atom);
        match kind {
            LoopKind::NoLoop => "no loop: resolution ends".into(),
            LoopKind::Unfinished if has_lemmas => {
                "it leads into the loops of its lemmas, which are traced below".into()
            }
            LoopKind::Unfinished => {
                format!("no simple loop: other goals are still open after {ROUND} steps")
            }
            LoopKind::SeveralIterationPoints => {
                "the loop is not simple: it has several iteration points".into()
            }
            LoopKind::Drifts { other, moved } => format!(
                "the loop is not simple: {} does not resolve to {} alone",
                show(moved),
                show(other)
            ),
            LoopKind::Simple(instance) => {
                format!("the loop is simple: the goal comes back as {}", show(instance))
            }
        }
    }

    /// Whether the resolution of `atom` ends, and leaves no other atom than `end`.
    fn resolves_to(&mut self, atom: Term, end: Term) -> bool {
        let start = make(self.store(), Mixed::Atom(atom));
        self.normalise(start, &[]).is_some_and(|left| left.iter().all(|open| open.atom == end))
    }

    /// Resolves until only steps round `loops` are left, and returns the atoms there.
    fn normalise(&mut self, mut term: Term, loops: &[Clause]) -> Option<Vec<OpenAtom>> {
        for _ in 0..ROUND {
            match self.resolve(term, loops) {
                Some(next) if next.context.is_none() => term = next.result,
                _ => return Some(open_atoms(self.store(), term)),
            }
        }
        None
    }
}

fn open_atoms(store: &Store, root: Term) -> Vec<OpenAtom> {
    // Parents are made after their children, so this order counts each parent first.
    let mut order = Vec::from_iter(mixed::outermost(store, root).iter().map(|found| found.term));
    order.sort_unstable_by(|a, b| b.cmp(a));
    let mut counts = HashMap::from_iter([(root, 1_u8)]);
    let mut atoms = Vec::new();
    for &parent in &order {
        let (_, children) = mixed::spine(store, parent);
        for child in children {
            let so_far = counts.get(&child).copied().unwrap_or(0);
            counts.insert(child, counts[&parent].saturating_add(so_far));
        }
    }
    for term in order {
        if let Mixed::Atom(atom) = view(store, term) {
            atoms.push(OpenAtom { atom, is_repeated: counts[&term] > 1 });
        }
    }
    atoms
}
