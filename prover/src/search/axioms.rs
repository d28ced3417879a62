//! The axioms of a problem, made ready for resolution. They never change.

use super::derivation::Rule;
use crate::logic::{
    AxiomId, Caution, Clause, Clauses, Effect, GapId, Problem, Reading, Reductions, Store,
    StuckFamilies, Term, Unifiable, Unifier,
};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;

/// Why the resolvents of a goal may not be all that there are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// A reader could not translate something that bears on the goal.
    Gap(GapId),
    /// Whether this axiom applies depends on the variables of the goal.
    Overlap(AxiomId),
    /// More effort could find more values for an unknown.
    MoreAnswers,
    /// An unknown occurs only under an implication, where it is not looked for.
    NestedUnknown,
    /// The reduction of a type family comes back to where it started.
    Diverges,
}

/// Whether an axiom whose head matches a goal is the one to use.
pub enum Standing {
    Applies,
    Yields,
    /// It would yield for some values of the goal's variables.
    Undecided,
}

/// An [`Exception`](crate::logic::Exception), with clauses for its formulas.
#[derive(Clone)]
struct PreparedException {
    pattern: Clause,
    caution: Caution,
    unless: Vec<Clause>,
}

#[derive(Clone, Copy)]
struct PreparedGap {
    /// The goals that it bears on. With no pattern, it bears on all.
    pattern: Option<Clause>,
    effect: Effect,
}

#[derive(Clone, Default)]
pub struct Axioms {
    pub clauses: Clauses<AxiomId>,
    readings: IndexVec<AxiomId, Reading>,
    exceptions: HashMap<AxiomId, Vec<PreparedException>>,
    stuck_families: StuckFamilies,
    pub reductions: Reductions,
    gaps: IndexVec<GapId, PreparedGap>,
    gap_index: Unifiable<GapId>,
    gap_everywhere: Option<GapId>,
    with_unknowns: Vec<AxiomId>,
    questions: HashSet<AxiomId>,
}

impl Axioms {
    pub fn new(problem: &mut Problem) -> Self {
        let store = &mut problem.store;
        let mut axioms = Axioms {
            stuck_families: problem.stuck_families.clone(),
            reductions: std::mem::take(&mut problem.reductions),
            ..Axioms::default()
        };
        for axiom in &problem.axioms {
            let id = axioms.clauses.add(store, axiom.formula);
            axioms.readings.push(axiom.reading);
            if axioms.get(id).has_unknown(store) {
                axioms.with_unknowns.push(id);
            }
            for exception in problem.exceptions.get(&id).into_iter().flatten() {
                let pattern = Clause::of(store, exception.pattern);
                let unless = exception.unless.iter().map(|&each| Clause::of(store, each)).collect();
                let prepared = PreparedException { pattern, caution: exception.caution, unless };
                axioms.exceptions.entry(id).or_default().push(prepared);
            }
        }
        axioms.questions.extend(problem.questions.values().map(|question| question.axiom));
        for (id, gap) in problem.gaps.iter_enumerated() {
            let pattern = gap.pattern.map(|pattern| Clause::of(store, pattern));
            axioms.gaps.push(PreparedGap { pattern, effect: gap.effect });
            match pattern {
                Some(pattern) => axioms.gap_index.add(store, pattern.head, id),
                None => axioms.gap_everywhere = axioms.gap_everywhere.or(Some(id)),
            }
        }
        axioms
    }

    pub fn get(&self, axiom: AxiomId) -> Clause {
        self.clauses.get(axiom)
    }

    pub fn rule<Root>(&self, axiom: AxiomId) -> Rule<Root> {
        Rule::of_axiom(axiom, self.readings[axiom])
    }

    pub fn reading(&self, axiom: AxiomId) -> Reading {
        self.readings[axiom]
    }

    pub fn is_question(&self, axiom: AxiomId) -> bool {
        self.questions.contains(&axiom)
    }

    pub fn is_last_resort(&self, store: &Store, axiom: AxiomId) -> bool {
        self.reductions.is_last_resort(store, axiom, self.get(axiom).head)
    }

    pub fn has_exceptions(&self, store: &Store, axiom: AxiomId) -> bool {
        self.exceptions.contains_key(&axiom) || self.is_last_resort(store, axiom)
    }

    /// The patterns of the gaps that may take the place of axioms.
    pub fn overriding_gaps(&self) -> impl Iterator<Item = (GapId, Clause)> {
        let overriding =
            self.gaps.iter_enumerated().filter(|(_, gap)| gap.effect == Effect::Overrides);
        overriding.filter_map(|(id, gap)| Some((id, gap.pattern?)))
    }

    pub fn standing(&self, store: &mut Store, axiom: AxiomId, atom: Term) -> Standing {
        if self.is_last_resort(store, axiom) && self.reductions.can_reduce(store, atom) {
            return Standing::Yields;
        }
        let Some(exceptions) = self.exceptions.get(&axiom) else { return Standing::Applies };
        let blurred = self.stuck_families.blur(store, atom);
        let mut standing = Standing::Applies;
        for PreparedException { pattern, caution, unless } in exceptions {
            if pattern.matches(store, atom).is_some() {
                if !unless.iter().any(|each| each.could_match(store, blurred)) {
                    return Standing::Yields;
                }
            } else if *caution != Caution::Proceed && pattern.could_match(store, blurred) {
                // An unknown will get its value, and then this is asked again.
                if *caution == Caution::Yield && !store.has_meta(atom) {
                    return Standing::Yields;
                }
                standing = Standing::Undecided;
            }
        }
        standing
    }

    /// A gap that bears on `atom`, which no axiom matches.
    pub fn gap_for_missing(&self, store: &mut Store, atom: Term) -> Option<GapId> {
        let mut near = self.gap_index.candidates(store, atom).into_iter();
        let matching = near.find(|&id| {
            self.gaps[id].pattern.is_some_and(|gap| gap.matches(store, atom).is_some())
        });
        matching.or(self.gap_everywhere)
    }

    /// A gap that bears on some instance of `atom`, and has this effect if one is asked for.
    pub fn gap_near(&self, store: &mut Store, atom: Term, effect: Option<Effect>) -> Option<GapId> {
        if self.gaps.is_empty() {
            return None;
        }
        let loose = Unifier::default().loosen(store, atom);
        let near = self.gap_index.candidates(store, loose).into_iter().find(|&id| {
            let PreparedGap { pattern, effect: own } = self.gaps[id];
            effect.is_none_or(|effect| effect == own)
                && pattern.is_some_and(|pattern| pattern.could_match(store, atom))
        });
        if effect.is_some() { near } else { near.or(self.gap_everywhere) }
    }

    /// The predicates whose goals can lead to an axiom that has an unknown.
    pub fn predicates_with_unknowns(&self, store: &mut Store) -> HashSet<Term> {
        let predicate = |store: &Store, axiom| store.head(self.get(axiom).head);
        let mut todo = Vec::from_iter(self.with_unknowns.iter().map(|&id| predicate(store, id)));
        if todo.is_empty() {
            return HashSet::default();
        }
        let mut users = HashMap::<Term, Vec<Term>>::default();
        for (axiom, clause) in self.clauses.iter().filter(|(_, clause)| !clause.is_fact()) {
            for constant in store.constants(clause.body) {
                users.entry(constant).or_default().push(predicate(store, axiom));
            }
        }
        let mut found = HashSet::default();
        while let Some(predicate) = todo.pop() {
            if found.insert(predicate) {
                todo.extend(users.remove(&predicate).unwrap_or_default());
            }
        }
        found
    }
}
