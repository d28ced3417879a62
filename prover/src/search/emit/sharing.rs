//! Decides what of a derivation becomes a lemma, and which hypotheses each lemma keeps.

use crate::base::Grouped;
use crate::logic::Term;
use crate::search::derivation::{Derivation, Premise, Rule};
use crate::search::sequent::{Context, Sequents};
use foldhash::HashSet;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Evidence of up to this many names is repeated rather than named.
const REPEATED: u32 = 8;
/// Ground evidence of more names than this is named even if it is used once, so that later goals
/// can use it and people can read it.
const READABLE: u32 = 64;

type Used = SmallVec<[u32; 4]>;

pub struct Sharing<'a> {
    derivation: &'a Derivation,
    /// For each inference, the hypotheses that its evidence uses, ascending. Empty as a whole if
    /// the derivation has no hypotheses.
    used: Vec<Used>,
    pub named: Vec<bool>,
    /// An order in which each inference comes after those that it uses, cycles aside.
    pub rank: Vec<u32>,
}

impl<'a> Sharing<'a> {
    /// `None` if a cycle has no axiom on it. Atoms in `wanted` are named, for later goals.
    pub fn new(
        derivation: &'a Derivation,
        sequents: &Sequents,
        wanted: &HashSet<Term>,
    ) -> Option<Self> {
        let mut sharing =
            Sharing { derivation, used: Vec::new(), named: Vec::new(), rank: Vec::new() };
        if derivation.inferences.iter().any(|inference| inference.sequent.context != Context::EMPTY)
        {
            sharing.find_used_hypotheses(sequents);
        }
        (sharing.name(wanted, false) || sharing.name(wanted, true)).then_some(sharing)
    }

    pub fn used(&self, inference: u32) -> &[u32] {
        self.used.get(inference as usize).map_or(&[], |used| used)
    }

    pub fn is_guarded(&self, inference: u32) -> bool {
        self.derivation.inferences[inference as usize].rule.is_guard()
    }

    /// The premises of `inference`, but for those that its lemma has turned out not to need.
    pub fn premises(&self, inference: u32) -> impl DoubleEndedIterator<Item = Premise> {
        let inference = &self.derivation.inferences[inference as usize];
        let needed = move |&premise: &u32| match inference.rule {
            Rule::Lemma(root) => {
                self.used(root).binary_search(&(premise - inference.premises.start)).is_ok()
            }
            _ => true,
        };
        inference
            .premises
            .clone()
            .filter(needed)
            .map(|premise| self.derivation.premises[premise as usize])
    }

    fn children(&self, inference: u32) -> impl Iterator<Item = u32> {
        let lemma = if let Rule::Lemma(root) = self.derivation.inferences[inference as usize].rule {
            Some(root)
        } else {
            None
        };
        let child =
            |premise| if let Premise::Derived(child, _) = premise { Some(child) } else { None };
        self.premises(inference).filter_map(child).chain(lemma)
    }

    /// A least fixed point: a premise that is only ever passed on to itself is not used.
    fn find_used_hypotheses(&mut self, sequents: &Sequents) {
        let Derivation { inferences, premises } = self.derivation;
        let uses = inferences.iter().zip(0..).flat_map(|(inference, user)| {
            let lemma = if let Rule::Lemma(root) = inference.rule { Some(root) } else { None };
            let child = |premise: u32| {
                if let Premise::Derived(child, _) = premises[premise as usize] {
                    Some(child)
                } else {
                    None
                }
            };
            inference
                .premises
                .clone()
                .filter_map(child)
                .chain(lemma)
                .map(move |child| (child, user))
        });
        let users = Grouped::new(inferences.len(), uses);
        self.used = vec![Used::new(); inferences.len()];
        let (mut todo, mut queued) =
            (Vec::from_iter(0..inferences.len() as u32), vec![true; inferences.len()]);
        while let Some(index) = todo.pop() {
            queued[index as usize] = false;
            let inference = &inferences[index as usize];
            let count = sequents.hypotheses(inference.sequent.context).len() as u32;
            let mut used = Used::new();
            match inference.rule {
                // The goal keeps its formula.
                Rule::Axiom(_) if index == 0 => used.extend(0..count),
                Rule::Hypothesis(hypothesis) => used.push(hypothesis),
                _ => {}
            }
            for premise in self.premises(index) {
                match premise {
                    Premise::Assumed(hypothesis) => used.push(hypothesis),
                    Premise::Derived(child, passing) => {
                        let source = |&h: &u32| {
                            sequents.sources(passing).map_or(h, |(_, sources)| sources[h as usize])
                        };
                        used.extend(
                            self.used(child).iter().map(source).filter(|&source| source < count),
                        );
                    }
                }
            }
            used.sort_unstable();
            used.dedup();
            if used.len() > self.used(index).len() {
                self.used[index as usize] = used;
                todo.extend(
                    users
                        .get(index)
                        .iter()
                        .filter(|&&user| !std::mem::replace(&mut queued[user as usize], true)),
                );
            }
        }
    }

    /// Names lemmas, the targets of cycles, and what is shared and not small. A cycle must be cut
    /// at an axiom; if one is cut elsewhere this returns false, and the `cautious` second try cuts
    /// at every axiom that follows some other clause.
    fn name(&mut self, wanted: &HashSet<Term>, cautious: bool) -> bool {
        const NEW: u32 = u32::MAX;
        const ENTERED: u32 = u32::MAX - 1;
        let inferences = &self.derivation.inferences;
        let (mut named, mut references) =
            (vec![false; inferences.len()], vec![0_u8; inferences.len()]);
        // Breadth first, as the inferences are numbered.
        let mut todo = VecDeque::from([0]);
        references[0] = 1;
        while let Some(index) = todo.pop_front() {
            if let Rule::Lemma(root) = inferences[index as usize].rule {
                named[root as usize] = true;
            }
            for child in self.children(index) {
                named[child as usize] |=
                    cautious && !self.is_guarded(index) && self.is_guarded(child);
                todo.extend((references[child as usize] == 0).then_some(child));
                references[child as usize] = references[child as usize].saturating_add(1);
            }
        }
        named[0] |= self.is_guarded(0);
        let (mut rank, mut sizes, mut finished) =
            (vec![NEW; inferences.len()], vec![0_u32; inferences.len()], 0);
        let (mut roots, mut stack) = (vec![0], Vec::new());
        while let Some((index, leaving)) =
            stack.pop().or_else(|| roots.pop().map(|root| (root, false)))
        {
            let at = index as usize;
            if leaving {
                let size = |child: u32| {
                    if named[child as usize] {
                        1 + self.used(child).len() as u32
                    } else {
                        sizes[child as usize]
                    }
                };
                sizes[at] = self.children(index).map(size).fold(1, u32::saturating_add);
                let sequent = inferences[at].sequent;
                let ground = sequent.context == Context::EMPTY && self.is_guarded(index);
                let repeated = if self.is_guarded(index) { REPEATED } else { 2 * REPEATED };
                named[at] |= (references[at] > 1 && sizes[at] > repeated)
                    || (ground
                        && (sizes[at] > READABLE
                            || (sizes[at] > REPEATED && wanted.contains(&sequent.atom))));
                (rank[at], finished) = (finished, finished + 1);
            } else if rank[at] == NEW {
                rank[at] = ENTERED;
                stack.push((index, true));
                for child in self.children(index) {
                    match rank[child as usize] {
                        ENTERED if !self.is_guarded(child) => return false,
                        ENTERED => named[child as usize] = true,
                        NEW if named[child as usize] && self.is_guarded(child) => roots.push(child),
                        NEW => stack.push((child, false)),
                        _ => {}
                    }
                }
            }
        }
        (self.named, self.rank) = (named, rank);
        true
    }
}
