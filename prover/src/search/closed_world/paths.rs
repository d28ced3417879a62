//! The commonest refutation: each clause that matches a goal has a premise that fails, with no
//! unknown, quantifier or cycle on the way. It follows the failures that the search found, and each
//! becomes one use of Cases.

use super::disproof::{Disproof, DisproofStep, LemmaId};
use super::world::{Match, World, is_kept};
use crate::logic::{Store, Term, Terms};
use crate::search::refutation::{Failure, FailureId, Failures};
use smallvec::SmallVec;

#[derive(Clone, Copy, Default)]
enum PathState {
    #[default]
    Unseen,
    /// It is on the path, or it was when the path turned out to need more than this.
    Open,
    /// The lemma is `A ⇒ False`.
    Refuted(LemmaId),
}

/// A clause that matches, and its premise that fails.
struct FailingCase {
    premises: Terms,
    failing: usize,
    failure: FailureId,
}

/// An atom on the path, and how many of its cases have been followed.
struct Frame {
    atom: Term,
    cases: SmallVec<[FailingCase; 1]>,
    followed: usize,
}

/// What it has refuted for one goal serves the later ones.
#[derive(Default)]
pub struct Paths {
    /// The state of each atom, by its index.
    states: Vec<PathState>,
}

impl Paths {
    /// The lemma `atom ⇒ False`. `None` if `failure` is not of this kind.
    pub fn refute(
        &mut self,
        store: &mut Store,
        world: &World,
        failures: &Failures,
        disproof: &mut Disproof,
        atom: Term,
        failure: FailureId,
    ) -> Option<LemmaId> {
        let mut path = Vec::<Frame>::new();
        let mut next = Some((atom, failure));
        loop {
            if let Some((atom, failure)) = next.take() {
                match self.state(atom) {
                    PathState::Open => return None,
                    PathState::Refuted(_) => {}
                    state @ PathState::Unseen => {
                        *state = PathState::Open;
                        let cases = cases(store, world, failures, atom, failure)?;
                        path.push(Frame { atom, cases, followed: 0 });
                    }
                }
            }
            let Some(frame) = path.last_mut() else { return Some(self.lemma(atom)) };
            if let Some(case) = frame.cases.get(frame.followed) {
                next = Some((case.premises[case.failing], case.failure));
                frame.followed += 1;
            } else if let Some(frame) = path.pop() {
                self.write(store, disproof, &frame);
            }
        }
    }

    fn state(&mut self, atom: Term) -> &mut PathState {
        if self.states.len() <= atom.index() {
            self.states.resize(atom.index() + 1, PathState::Unseen);
        }
        &mut self.states[atom.index()]
    }

    fn lemma(&self, atom: Term) -> LemmaId {
        match self.states[atom.index()] {
            PathState::Refuted(lemma) => lemma,
            _ => unreachable!("an atom leaves the path with its lemma"),
        }
    }

    fn write(&mut self, store: &mut Store, disproof: &mut Disproof, frame: &Frame) {
        let mut cases = SmallVec::<[LemmaId; 4]>::new();
        for FailingCase { premises, failing, .. } in &frame.cases {
            let refutation = self.lemma(premises[*failing]);
            if premises.len() == 1 {
                cases.push(refutation);
                continue;
            }
            // λb1 … bn. refutation bi
            let case = disproof.claim(store.implies(premises, disproof.falsity));
            let writer = disproof.start(store, case);
            disproof.steps.extend([
                DisproofStep::App,
                DisproofStep::Lemma(refutation),
                writer.hypothesis(*failing),
            ]);
            disproof.finish(writer);
            cases.push(case);
        }
        let lemma = disproof.by_cases(store.implies(&[frame.atom], disproof.falsity), cases);
        *self.state(frame.atom) = PathState::Refuted(lemma);
    }
}

/// `None` unless the failure is of this very atom, with just one branch for each clause that
/// matches.
fn cases(
    store: &mut Store,
    world: &World,
    failures: &Failures,
    atom: Term,
    failure: FailureId,
) -> Option<SmallVec<[FailingCase; 1]>> {
    let Failure { sequent, branches, .. } = failures.get(failure);
    let matches = world.matches(store, atom);
    if store.has_meta(sequent.atom) || matches.len() != branches.len() || world.has_gap(store, atom)
    {
        return None;
    }
    let mut cases = SmallVec::new();
    for (Match { source, premises }, branch) in matches.into_iter().zip(branches) {
        let failing = branch.premise as usize;
        let is_plain = branch.axiom.is_some()
            && branch.axiom == source.axiom()
            && premises.iter().all(|&premise| !store.has_meta(premise) && is_kept(store, premise))
            && store.is_atom(premises[failing]);
        if !is_plain {
            return None;
        }
        cases.push(FailingCase { premises, failing, failure: branch.next });
    }
    Some(cases)
}
