//! The clauses that resolution can use, and the step that every method takes with them.

use super::axioms::{Axioms, Doubt, Standing};
use super::derivation::Recursion;
use super::refutation::Failures;
use super::sequent::{Context, Sequent, Sequents};
use super::unknowns::{AnswerCache, Completion, Values};
use crate::logic::{
    AxiomId, Clauses, DefinitionId, Effect, Problem, Resolvent, Store, Term, Terms,
};
use foldhash::HashSet;
use smallvec::SmallVec;

/// A goal, opened: its quantified variables are the first `variables` eigenvariables.
#[derive(Clone, Copy)]
pub struct Target {
    pub formula: Term,
    pub sequent: Sequent,
    pub variables: u32,
}

/// What the axioms make of one goal.
#[derive(Default)]
pub struct AxiomWays {
    /// Each axiom that applies, once for each choice of values for its unknowns.
    pub ways: SmallVec<[AxiomWay; 1]>,
    pub doubt: Option<Doubt>,
}

pub struct AxiomWay {
    pub axiom: AxiomId,
    pub completion: Completion,
}

/// The goals and helper lemmas that have been proved.
#[derive(Clone, Default)]
pub struct Lemmas {
    pub clauses: Clauses<usize>,
    /// For each clause, its definition.
    pub definitions: Vec<DefinitionId>,
    corecursive: HashSet<DefinitionId>,
}

impl Lemmas {
    pub fn add(
        &mut self,
        store: &mut Store,
        formula: Term,
        id: DefinitionId,
        recursion: Recursion,
    ) {
        self.clauses.add(store, formula);
        self.definitions.push(id);
        if recursion == Recursion::Corecursive {
            self.corecursive.insert(id);
        }
    }

    pub fn recursion(&self, id: DefinitionId) -> Recursion {
        if self.corecursive.contains(&id) { Recursion::Corecursive } else { Recursion::Finite }
    }
}

/// A state of the store and the contexts to go back to.
#[derive(Clone, Copy)]
pub struct Snapshot {
    terms: usize,
    contexts: usize,
}

#[derive(Clone)]
pub struct Theory {
    pub axioms: Axioms,
    pub lemmas: Lemmas,
    pub failures: Failures,
    pub sequents: Sequents,
    pub tables: AnswerCache,
    /// The terms below this index were in the input.
    pub input_terms: usize,
}

impl Theory {
    pub fn new(problem: &mut Problem) -> Self {
        let input_terms = problem.store.len();
        let axioms = Axioms::new(problem);
        Theory {
            sequents: Sequents::new(axioms.predicates_with_unknowns(&mut problem.store)),
            axioms,
            lemmas: Lemmas::default(),
            failures: Failures::default(),
            tables: AnswerCache::default(),
            input_terms,
        }
    }

    pub fn target(&mut self, store: &mut Store, formula: Term) -> Target {
        let (sequent, variables) = self.sequents.open(store, formula);
        Target { formula, sequent, variables }
    }

    pub fn snapshot(&self, store: &Store) -> Snapshot {
        Snapshot { terms: store.len(), contexts: self.sequents.len() }
    }

    /// Frees every term that was made since `snapshot`. Nothing else may still hold one.
    pub fn restore(&mut self, store: &mut Store, snapshot: Snapshot) {
        store.truncate(snapshot.terms);
        self.sequents.truncate(snapshot.contexts);
        self.tables.forget();
    }

    /// Resolves a goal with the axioms. The context matters only to the values of unknowns.
    pub fn resolve(&mut self, store: &mut Store, sequent: Sequent) -> AxiomWays {
        let Sequent { context, atom } = sequent;
        let mut step = AxiomWays::default();
        let mut resolvents = self.axioms.clauses.resolve(store, atom);
        if resolvents.is_empty() {
            step.doubt = self.axioms.gap_for_missing(store, atom).map(Doubt::Gap);
            return step;
        }
        if let Some(gap) = self.axioms.gap_near(store, atom, Some(Effect::Overrides)) {
            step.doubt = Some(Doubt::Gap(gap));
            return step;
        }
        step.doubt = self.axioms.gap_near(store, atom, Some(Effect::Joins)).map(Doubt::Gap);
        resolvents.retain(|found| match self.axioms.standing(store, found.clause, atom) {
            Standing::Applies => true,
            Standing::Yields => false,
            Standing::Undecided => {
                step.doubt = Some(Doubt::Overlap(found.clause));
                false
            }
        });
        for found in resolvents {
            let (completions, doubt) = self.complete(store, context, found.premises);
            step.ways.extend(
                completions
                    .into_iter()
                    .map(|completion| AxiomWay { axiom: found.clause, completion }),
            );
            step.doubt = step.doubt.or(doubt);
        }
        step
    }

    /// The resolvents of `atom` that have a value for every unknown. A heuristic needs no more.
    pub fn resolvents(&mut self, store: &mut Store, sequent: Sequent) -> Vec<Resolvent<AxiomId>> {
        let ways = self.resolve(store, sequent).ways.into_iter();
        let found = ways.filter(|way| way.completion.values == Values::Found);
        found
            .map(|way| Resolvent { clause: way.axiom, premises: way.completion.premises })
            .collect()
    }

    /// The instances of `premises` that are worth trying to prove, and why there may be more.
    pub fn complete(
        &mut self,
        store: &mut Store,
        context: Context,
        premises: Terms,
    ) -> (SmallVec<[Completion; 1]>, Option<Doubt>) {
        if premises.iter().all(|&premise| !store.has_meta(premise)) {
            return (SmallVec::from_buf([Completion { premises, values: Values::Found }]), None);
        }
        let hypotheses = self.sequents.prepared(store, context);
        let (completions, doubt) =
            self.tables.complete(store, &self.axioms, context, &hypotheses.clauses, &premises);
        (completions.into(), doubt)
    }
}
