//! Refutations for the kernel: proofs of `A ⇒ False` by the rule Cases. `docs/search.md` has the
//! recipes. The tables that one of them computes are also a method of search.

mod continuations;
mod disproof;
mod explanation;
mod hints;
mod induction;
mod paths;
mod refuter;
mod round;
mod rounds;
mod strategy;
mod tables;
mod world;

pub use disproof::{Disproof, DisproofStep, LemmaId, LemmaProof};
pub use refuter::{Denial, DisproofEffort, Miss};
pub use world::is_kept;

use super::budget::Deadline;
use super::refutation::Refutation;
use super::theory::{Target, Theory};
use crate::logic::Store;
use index_vec::index_vec;
use round::Knowledge;
use rounds::{Ending, Rounds};
use strategy::TableStrategy;
use world::World;

/// Refutes a goal whose calls or answers never end, by making them more general until they do.
pub fn refute(
    store: &mut Store,
    theory: &mut Theory,
    target: Target,
    deadline: Deadline,
) -> Option<Refutation> {
    let mut known = Knowledge::new(store, theory);
    let all = index_vec![true; theory.axioms.clauses.len()];
    let hypotheses = theory.sequents.hypotheses(target.sequent.context);
    let world = World::new(store, &theory.axioms, &all, hypotheses);
    let mut rounds = Rounds { store, world: &world, failures: &theory.failures, known: &mut known };
    let Ending::Refuted(root) =
        rounds.refute(target.sequent.atom, &TableStrategy::UNGUIDED, deadline)
    else {
        return None;
    };
    let first = theory.failures.next_id();
    let failures = explanation::failures(&known.tables, root, target.sequent.context, first);
    Some(theory.failures.add(failures))
}
