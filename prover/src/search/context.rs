//! Context inference: all that a goal must assume in order to hold.

use super::Solver;
use super::record::Finding;
use super::sequent::{Assuming, Context, Sequent};
use crate::logic::{Problem, Store, Term, Terms};
use foldhash::HashSet;
use indexmap::IndexSet;

/// The goals to unfold, beyond those of the input, before taking resolution to be endless.
const MOST_UNFOLDED: usize = 500;
/// A context that is still growing after this many more premises has no end.
const MOST_ADDED: usize = 16;

pub enum Inferred {
    /// The goals follow from these formulas, at each of which resolution stops.
    Context(Terms),
    /// Resolution stops at ever more atoms, or no proof was found.
    Endless,
}

/// What to do about a subgoal that has no eigenvariable.
#[derive(Clone, Copy, PartialEq)]
enum Ground {
    Assumed,
    Unfolded,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subgoal {
    formula: Term,
    context: Context,
    /// Tells apart the subgoals that are equal and are not to count as such. It is 0 for the
    /// others.
    copy: usize,
}

struct Unfolded {
    stuck: Terms,
    has_ended: bool,
}

impl Solver {
    /// What `goals` need of their eigenvariables, beside `givens`. A subgoal that has no
    /// eigenvariable is taken to hold, since no context could help it.
    pub fn infer_context(
        &mut self,
        problem: &mut Problem,
        givens: &[Term],
        goals: &[Term],
    ) -> Inferred {
        let Unfolded { mut stuck, has_ended } =
            self.unfold(&mut problem.store, givens, goals, Ground::Assumed);
        if has_ended {
            return Inferred::Context(stuck);
        }
        // What was found is right if it proves the goals. A refutation tells what lies deeper.
        let most = self.unfold_limit(&problem.store, goals).min(stuck.len() + MOST_ADDED);
        for &goal in goals {
            if !self.extend_until_proved(problem, givens, goal, &mut stuck, most) {
                return Inferred::Endless;
            }
        }
        Inferred::Context(stuck)
    }

    /// Adds to `stuck` what each refutation of `goal` lacks. Returns whether that came to prove it,
    /// with no more than `most` premises.
    fn extend_until_proved(
        &mut self,
        problem: &mut Problem,
        givens: &[Term],
        goal: Term,
        stuck: &mut Terms,
        most: usize,
    ) -> bool {
        while stuck.len() <= most {
            let open = problem.store.implies(&[givens, stuck].concat(), goal);
            let variables = problem.store.gens(open);
            let formula = problem.store.quantify(&Vec::from_iter(0..variables), open);
            let (_, record) = self.ask(problem, formula);
            let refutation = match record.finding {
                Finding::Proved(_) => return true,
                Finding::Refuted(refutation) if !refutation.is_cut_short => refutation,
                Finding::Refuted(_) | Finding::Unknown(_) => return false,
            };
            let store = &problem.store;
            let is_own =
                |&atom: &Term| (1..=variables).contains(&store.gens(atom)) && !store.has_meta(atom);
            let Some(lacking) = refutation.missing.into_iter().find(is_own) else { return false };
            stuck.push(lacking);
        }
        false
    }

    /// The most premises of a context whose resolution does not end.
    fn unfold_limit(&self, store: &Store, goals: &[Term]) -> usize {
        MOST_ADDED + goals.iter().map(|&goal| store.weight(goal)).sum::<usize>()
    }

    /// Whether resolution of `goal` ends with no lemma: each branch stops, or comes back to the
    /// very same goal. That is as far as GHC can go.
    pub fn unfolds_finitely(&mut self, store: &mut Store, givens: &[Term], goal: Term) -> bool {
        self.unfold(store, givens, &[goal], Ground::Unfolded).has_ended
    }

    /// The subgoals at which the resolution of `goal` stops, as far as it is followed.
    pub fn dead_ends(&mut self, store: &mut Store, givens: &[Term], goal: Term) -> Terms {
        self.unfold(store, givens, &[goal], Ground::Unfolded).stuck
    }

    /// Resolves breadth first for as long as just one clause applies.
    fn unfold(
        &mut self,
        store: &mut Store,
        givens: &[Term],
        goals: &[Term],
        ground: Ground,
    ) -> Unfolded {
        let own = goals.iter().chain(givens).map(|&each| store.gens(each)).max().unwrap_or(0);
        let context = self.theory.sequents.context(givens);
        let mut order = IndexSet::<_>::from_iter(goals.iter().map(|&formula| Subgoal {
            formula,
            context,
            copy: 0,
        }));
        let mut stuck = IndexSet::new();
        let mut used = HashSet::default();
        let mut repeats = 0;
        let most = MOST_UNFOLDED + goals.iter().map(|&goal| store.weight(goal)).sum::<usize>();
        let mut next = 0;
        let mut next_variable = own;
        while repeats < most
            && let Some(&Subgoal { formula, context, .. }) = order.get_index(next)
        {
            next += 1;
            let Assuming { hypotheses, atom } =
                self.theory.sequents.assume(store, context, formula, &mut next_variable);
            let context = self.theory.sequents.context(&hypotheses);
            if store.gens(atom) == 0 && ground == Ground::Assumed {
                continue;
            }
            let sequent = Sequent { context, atom };
            let premises = if let Some(premises) = self.by_hypothesis(store, sequent) {
                repeats += usize::from(!premises.is_empty());
                premises
            } else if let [only] = &self.theory.resolvents(store, sequent)[..] {
                repeats += usize::from(!used.insert(only.clause));
                only.premises.clone()
            } else {
                stuck.insert(as_premise(store, &hypotheses[givens.len()..], atom, own));
                continue;
            };
            for formula in premises {
                // GHC does not see that a quantified goal has come back, so there each gets a
                // number.
                let is_new = ground == Ground::Unfolded && !store.is_atom(formula);
                order.insert(Subgoal { formula, context, copy: if is_new { next } else { 0 } });
            }
        }
        Unfolded { stuck: stuck.into_iter().collect(), has_ended: next == order.len() }
    }

    /// The premises of the hypothesis that fits and has fewest, among those with no unknown.
    fn by_hypothesis(&mut self, store: &mut Store, sequent: Sequent) -> Option<Terms> {
        let hypotheses = self.theory.sequents.prepared(store, sequent.context);
        let found = hypotheses.clauses.resolve(store, sequent.atom).into_iter();
        let is_usable = |premises: &Terms| premises.iter().all(|&each| !store.has_meta(each));
        found.map(|found| found.premises).filter(is_usable).min_by_key(Terms::len)
    }
}

/// `atom`, for all values of its eigenvariables from `own` on, under what is assumed of those.
fn as_premise(store: &mut Store, assumed: &[Term], atom: Term, own: u32) -> Term {
    let mut levels = store.eigenvariables(atom);
    levels.retain(|&level| level >= own);
    let mut is_about_them = |each: &Term| {
        let inner =
            Vec::from_iter(store.eigenvariables(*each).into_iter().filter(|&level| level >= own));
        !inner.is_empty() && inner.iter().all(|level| levels.contains(level))
    };
    let conditions = Terms::from_iter(assumed.iter().copied().filter(&mut is_about_them));
    let formula = store.implies(&conditions, atom);
    store.quantify(&levels, formula)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::testing::{open, problem};

    #[test]
    fn one_solver_infers_each_whole_context() {
        let mut problem = problem(&[
            "Eq a => Eq b => Eq (Pair a b)",
            "Eq a => Eq (f (Free f a)) => Eq (Free f a)",
            "Eq a => Eq (Nest (Pair a a)) => Eq (Nest a)",
            "Eq a => Eq (Tower f (f a)) => Eq (Tower f a)",
        ]);
        let mut solver = Solver::new(&mut problem, Some(2_000_000));
        let mut context = |goal| {
            let goal = open(&mut problem.store, goal);
            match solver.infer_context(&mut problem, &[], &[goal]) {
                Inferred::Context(atoms) => {
                    Vec::from_iter(atoms.iter().map(|&atom| problem.store.show(atom))).join(", ")
                }
                Inferred::Endless => "endless".into(),
            }
        };
        assert_eq!(context("Eq (Pair a (Free b c))"), "Eq x, Eq z, Eq (y (Free y z))");
        assert_eq!(context("Eq (Nest (Pair a b))"), "Eq x, Eq y");
        assert_eq!(context("Eq (Tower a b)"), "endless");
    }
}
