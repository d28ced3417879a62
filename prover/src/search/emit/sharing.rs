//! Decides what of a derivation becomes a lemma, and which hypotheses each lemma keeps.

use crate::base::{Grouped, component_numbers};
use crate::logic::Term;
use crate::search::derivation::{Derivation, InferenceId, Premise, Rule};
use crate::search::sequent::{Context, Sequents};
use foldhash::HashSet;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Evidence of up to this many names is repeated rather than named.
const REPEATED: u32 = 8;
/// Ground evidence of more names than this is named even if it is used once, so that later goals
/// can use it and people can read it.
const READABLE: u32 = 64;
/// The most exits that a lemma takes as premises. Each use of it has to pass them all.
const MOST_EXITS: usize = 16;

type UsedHypotheses = SmallVec<[u32; 4]>;
pub type Exits = SmallVec<[InferenceId; 2]>;
type Each<T> = IndexVec<InferenceId, T>;

/// Where to cut cycles. It has to be at a guard.
#[derive(Clone, Copy, PartialEq)]
enum Cuts {
    /// Wherever the walk closes one, which may turn out not to be at a guard.
    AsMet,
    /// Also at every guard that follows some other clause.
    Cautious,
}

#[derive(Clone, Copy, PartialEq)]
enum WalkState {
    New,
    Entered,
    /// The walk has left it, and its evidence has this many names.
    Left(u32),
}

pub struct Sharing<'a> {
    derivation: &'a Derivation,
    /// For each inference, the hypotheses that its evidence uses, ascending. Empty as a whole if
    /// the derivation has no hypotheses.
    used: Each<UsedHypotheses>,
    pub named: Each<bool>,
    /// For each inference, whether it is a guard. This table is far smaller than the derivation.
    guards: Each<bool>,
    /// An order in which each inference comes after those that it uses, named guards aside.
    order: Vec<InferenceId>,
    pub rank: Each<u32>,
    /// For each inference, the named guards on its own cycles that its evidence names, unless they
    /// are too many. Empty as a whole if the derivation has no inductive axiom.
    exits: Each<Option<Exits>>,
}

impl<'a> Sharing<'a> {
    /// `None` if a cycle has no guard on it. Atoms in `wanted` are named, for later goals.
    pub fn new(
        derivation: &'a Derivation,
        sequents: &Sequents,
        wanted: &HashSet<Term>,
    ) -> Option<Self> {
        let mut sharing = Sharing {
            derivation,
            used: Each::new(),
            named: Each::new(),
            guards: derivation.inferences.iter().map(|each| each.rule.is_guard()).collect(),
            order: Vec::new(),
            rank: index_vec![0; derivation.inferences.len()],
            exits: Each::new(),
        };
        if derivation.inferences.iter().any(|each| each.sequent.context != Context::EMPTY) {
            sharing.find_used_hypotheses(sequents);
        }
        sharing.name(wanted, Cuts::AsMet).or_else(|| sharing.name(wanted, Cuts::Cautious))?;
        for (&inference, rank) in sharing.order.iter().zip(0..) {
            sharing.rank[inference] = rank;
        }
        if derivation.inferences.iter().any(|each| matches!(each.rule, Rule::InductiveAxiom(_))) {
            sharing.find_exits();
        }
        Some(sharing)
    }

    pub fn used(&self, inference: InferenceId) -> &[u32] {
        self.used.get(inference).map_or(&[], |used| used)
    }

    pub fn is_guarded(&self, inference: InferenceId) -> bool {
        self.guards[inference]
    }

    pub fn has_inductive_axioms(&self) -> bool {
        !self.exits.is_empty()
    }

    /// What an unguarded inference has to take as premises to stand outside every group, if it can.
    pub fn exits(&self, inference: InferenceId) -> Option<Exits> {
        self.exits.get(inference)?.clone()
    }

    /// The premises of `inference`, but for those that its lemma has turned out not to need.
    pub fn premises(
        &self,
        inference: InferenceId,
    ) -> impl DoubleEndedIterator<Item = Premise> + Clone {
        let root = self.derivation.inferences[inference].rule.root();
        let is_needed = move |&(position, _): &(usize, &Premise)| {
            root.is_none_or(|root| self.used(root).binary_search(&(position as u32)).is_ok())
        };
        self.derivation.premises(inference).iter().enumerate().filter(is_needed).map(|(_, &it)| it)
    }

    fn children(&self, inference: InferenceId) -> impl Iterator<Item = InferenceId> + Clone {
        let root = self.derivation.inferences[inference].rule.root();
        self.premises(inference).filter_map(Premise::inference).chain(root)
    }

    /// A least fixed point: a premise that is only ever passed on to itself is not used.
    fn find_used_hypotheses(&mut self, sequents: &Sequents) {
        let derivation = self.derivation;
        let count = self.derivation.inferences.len();
        let uses = (0..count).map(InferenceId::new).flat_map(|user| {
            let children = derivation.premises(user).iter().filter_map(|each| each.inference());
            children.chain(derivation.inferences[user].rule.root()).map(move |child| (child, user))
        });
        let users = Grouped::new(count, uses);
        self.used = index_vec![UsedHypotheses::new(); count];
        // First in, first out: an inference with many premises waits for all of them.
        let mut todo = VecDeque::from_iter(derivation.inferences.indices().rev());
        let mut queued: Each<bool> = index_vec![true; count];
        while let Some(inference) = todo.pop_front() {
            queued[inference] = false;
            let used = self.used_by(inference, sequents);
            if used.len() > self.used(inference).len() {
                self.used[inference] = used;
                for &user in users.get(inference) {
                    if !queued[user] {
                        queued[user] = true;
                        todo.push_back(user);
                    }
                }
            }
        }
    }

    /// The hypotheses that `id` uses, given what is known so far of its premises.
    fn used_by(&self, id: InferenceId, sequents: &Sequents) -> UsedHypotheses {
        let inference = &self.derivation.inferences[id];
        let count = sequents.hypotheses(inference.sequent.context).len() as u32;
        let mut used = UsedHypotheses::new();
        match inference.rule {
            // The goal keeps its formula.
            Rule::Axiom(_) if id == Derivation::GOAL => used.extend(0..count),
            Rule::Hypothesis(hypothesis) => used.push(hypothesis),
            _ => {}
        }
        for premise in self.premises(id) {
            match premise {
                Premise::Assumed(hypothesis) => used.push(hypothesis),
                Premise::Derived(child, passing) => {
                    let sources = sequents.sources(passing);
                    let source = |&h: &u32| sources.map_or(h, |it| it.numbers[h as usize]);
                    used.extend(
                        self.used(child).iter().map(source).filter(|&source| source < count),
                    );
                }
            }
        }
        used.sort_unstable();
        used.dedup();
        used
    }

    /// Names the roots of lemmas and the cautious cuts. Returns what is used more than once.
    fn name_roots(&mut self, cuts: Cuts) -> Each<bool> {
        let count = self.derivation.inferences.len();
        let mut named: Each<bool> = index_vec![false; count];
        let mut seen = named.clone();
        let mut shared = named.clone();
        named[Derivation::GOAL] = self.is_guarded(Derivation::GOAL);
        seen[Derivation::GOAL] = true;
        // Breadth first, as the inferences are numbered.
        let mut todo = VecDeque::from([Derivation::GOAL]);
        while let Some(inference) = todo.pop_front() {
            if let Some(root) = self.derivation.inferences[inference].rule.root() {
                named[root] = true;
            }
            for child in self.children(inference) {
                named[child] |=
                    cuts == Cuts::Cautious && !self.is_guarded(inference) && self.is_guarded(child);
                if std::mem::replace(&mut seen[child], true) {
                    shared[child] = true;
                } else {
                    todo.push_back(child);
                }
            }
        }
        self.named = named;
        shared
    }

    /// Names lemmas, the targets of cycles, and what is shared and not small. `None` if a cycle
    /// would be cut elsewhere than at a guard.
    fn name(&mut self, wanted: &HashSet<Term>, cuts: Cuts) -> Option<()> {
        let shared = self.name_roots(cuts);
        let mut named = std::mem::take(&mut self.named);
        let mut visits: Each<WalkState> = index_vec![WalkState::New; named.len()];
        let mut roots = vec![Derivation::GOAL];
        let mut order = Vec::new();
        // Each inference is on the stack twice: to be entered, and under that, to be left.
        let mut stack = Vec::new();
        while let Some((id, leaving)) = stack.pop().or_else(|| Some((roots.pop()?, false))) {
            if leaving {
                let size = |child: InferenceId| match visits[child] {
                    WalkState::Left(size) if !named[child] => size,
                    _ => 1 + self.used(child).len() as u32,
                };
                let size = self.children(id).map(size).fold(1, u32::saturating_add);
                named[id] |= self.deserves_name(id, size, shared[id], wanted);
                visits[id] = WalkState::Left(size);
                order.push(id);
            } else if visits[id] == WalkState::New {
                visits[id] = WalkState::Entered;
                stack.push((id, true));
                for child in self.children(id) {
                    match visits[child] {
                        WalkState::Entered if !self.is_guarded(child) => return None,
                        WalkState::Entered => named[child] = true,
                        WalkState::New if named[child] && self.is_guarded(child) => {
                            roots.push(child)
                        }
                        WalkState::New => stack.push((child, false)),
                        WalkState::Left(_) => {}
                    }
                }
            }
        }
        self.named = named;
        self.order = order;
        Some(())
    }

    fn deserves_name(
        &self,
        id: InferenceId,
        size: u32,
        is_shared: bool,
        wanted: &HashSet<Term>,
    ) -> bool {
        let inference = &self.derivation.inferences[id];
        let is_ground =
            inference.sequent.context == Context::EMPTY && inference.rule.axiom().is_some();
        let is_wanted = || size > REPEATED && wanted.contains(&inference.sequent.atom);
        // What no guard heads costs more to name.
        let repeated = if self.is_guarded(id) { REPEATED } else { 2 * REPEATED };
        (is_shared && size > repeated) || (is_ground && (size > READABLE || is_wanted()))
    }

    fn find_exits(&mut self) {
        let count = self.derivation.inferences.len();
        let edges =
            self.order.iter().flat_map(|&from| self.children(from).map(move |to| (from, to)));
        let component_of = Each::from_vec(component_numbers(count, edges));
        let mut exits: Each<Option<Exits>> = index_vec![None; count];
        for &inference in &self.order {
            let mut children = self
                .children(inference)
                .filter(|&child| component_of[child] == component_of[inference]);
            let own = children.try_fold(Exits::new(), |mut all, child| {
                if self.named[child] && self.is_guarded(child) {
                    all.push(child);
                } else {
                    all.extend(exits[child].clone()?);
                }
                all.sort_unstable();
                all.dedup();
                (all.len() <= MOST_EXITS).then_some(all)
            });
            exits[inference] = own;
        }
        self.exits = exits;
    }
}
