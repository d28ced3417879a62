//! Finds the instances that a step between clauses needs, by making its inferences again.
//!
//! E nests several inferences in a step, and gives no positions and no unifiers. So this tries the
//! ways to make each, until the result subsumes the stated clause.

mod clause;
mod moves;
mod sorting;

pub use clause::ParentClause;

use super::formula::SignedAtom;
use super::rules::ClauseRule;
use super::theory::{DenialInstance, HornTheory};
use crate::logic::{Bindings, Term, Unifier};
use clause::{ReplayClause, mapped, subsume};
use foldhash::HashSet;
use moves::{Move, Moves};
use sorting::Sorter;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// With so many rewrites in a step, sorting is tried first.
const MANY_REWRITES: usize = 6;

/// An inference on the result of the one before.
pub struct ReplayLink<'a> {
    pub rule: ClauseRule,
    pub others: Vec<&'a ParentClause>,
}

struct ReplayState {
    made: Move,
    /// The state before it. The first has none.
    before: Option<usize>,
}

/// The least odd first, then the furthest on, then the first found.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Oddness {
    oddity: Reverse<u32>,
    links_done: usize,
    state: Reverse<usize>,
}

struct Replay<'a> {
    theory: &'a mut HornTheory,
    links: &'a [ReplayLink<'a>],
    /// The literals of the conclusion, about eigenvariables.
    stated: Vec<SignedAtom>,
    /// The shapes of the conclusion's atoms and terms.
    shapes: HashSet<Term>,
    states: Vec<ReplayState>,
}

/// Instances of the parents that give the clause `goal` about the eigenvariables from 0 on. The
/// inferences start on one of `firsts`. `None` if there is no way, or if the budget has run out.
pub fn replay(
    theory: &mut HornTheory,
    firsts: &[&ParentClause],
    links: &[ReplayLink],
    goal: Term,
) -> Option<Vec<DenialInstance>> {
    let language = &mut theory.language;
    let literals = language.literals(goal)?;
    let count = language.store.variable_count(goal);
    let eigenvariables = Vec::from_iter((0..count).map(|level| language.store.eigen(level)));
    let stated = mapped(&literals, |atom| language.store.instantiate(atom, &eigenvariables));
    let anything = vec![language.any; eigenvariables.len()];
    let shapes =
        Vec::from_iter(literals.iter().map(|it| language.store.instantiate(it.atom, &anything)));
    let shapes = language.subterms(&shapes).into_iter().collect();
    let mut replay = Replay { theory, links, stated, shapes, states: Vec::new() };
    firsts.iter().find_map(|first| replay.by_sorting(first).or_else(|| replay.from(first)))
}

impl Replay<'_> {
    /// E sorts a ground sum by one rewrite for each swap, and those are too many to guess.
    fn by_sorting(&mut self, first: &ParentClause) -> Option<Vec<DenialInstance>> {
        let only_rewrites = self.links.iter().all(|link| link.rule == ClauseRule::Simplify);
        if first.variables > 0 || self.links.len() < MANY_REWRITES || !only_rewrites {
            return None;
        }
        let laws = self.links.iter().flat_map(|link| link.others.iter().copied());
        let mut sorter = Sorter::new(self.theory, laws);
        let atoms = first.literals.iter().chain(&self.stated).map(|literal| literal.atom);
        let sorted = sorter.sorted(&Vec::from_iter(atoms));
        let mut instances = sorter.instances;
        instances.push(DenialInstance { fact: first.fact, values: Vec::new() });
        let [own, stated] =
            [&first.literals, &self.stated].map(|it| mapped(it, |atom| sorted[&atom]));
        subsume(self.theory, &own, &stated, first.no_bindings()).map(|_| instances)
    }

    fn from(&mut self, first: &ParentClause) -> Option<Vec<DenialInstance>> {
        if self.links.is_empty() {
            let bindings = subsume(self.theory, &first.literals, &self.stated, first.no_bindings());
            if let Some(bindings) = bindings {
                let values = bindings.iter().map(|value| value.unwrap_or(self.theory.language.any));
                return Some(vec![DenialInstance { fact: first.fact, values: values.collect() }]);
            }
            return None;
        }
        let language = &mut self.theory.language;
        let variables = first.variables as u32;
        let values = Vec::from_iter((0..variables).map(|number| language.variable(number)));
        let clause = ReplayClause { variables, literals: first.instance(language, &values) };
        let used = Some(DenialInstance { fact: first.fact, values });
        self.states = vec![ReplayState { made: Move { used, ..Move::to(clause) }, before: None }];
        let mut queue =
            BinaryHeap::from([Oddness { oddity: Reverse(0), links_done: 0, state: Reverse(0) }]);
        let mut seen = HashSet::default();
        while let Some(Oddness { oddity: Reverse(oddity), links_done, state: Reverse(id) }) =
            queue.pop()
        {
            let clause = self.states[id].made.clause.clone();
            if self.theory.is_spent() {
                return None;
            }
            if !seen.insert((clause.clone(), links_done)) {
                continue;
            }
            if links_done == self.links.len() {
                match self.subsumes(&clause) {
                    Some(bindings) => return Some(self.instances(id, &bindings)),
                    None => continue,
                }
            }
            for (rank, made) in self.moves(&clause, links_done).into_iter().enumerate() {
                let may_repeat =
                    self.links[links_done].rule == ClauseRule::Condense && made.unified.is_some();
                self.theory.spend(20);
                queue.push(Oddness {
                    oddity: Reverse(oddity + made.oddity + u32::from(rank > 0)),
                    links_done: links_done + usize::from(!may_repeat),
                    state: Reverse(self.states.len()),
                });
                self.states.push(ReplayState { made, before: Some(id) });
            }
        }
        None
    }

    fn subsumes(&mut self, clause: &ReplayClause) -> Option<Bindings> {
        let clause =
            ReplayClause::tidy(&mut self.theory.language, clause.variables, &clause.literals);
        let patterns = clause.patterns(&mut self.theory.language);
        let none = smallvec::smallvec![None; clause.variables as usize];
        subsume(self.theory, &patterns, &self.stated, none)
    }

    /// The ways to make the link at `place`, the likeliest first.
    fn moves(&mut self, clause: &ReplayClause, place: usize) -> Vec<Move> {
        let ReplayLink { rule, ref others } = self.links[place];
        let mut moves = Moves { theory: self.theory, clause, found: Vec::new() };
        for parent in others {
            if matches!(rule, ClauseRule::Simplify | ClauseRule::Unknown) {
                moves.cut(parent);
                moves.rewrite(parent);
            }
            if matches!(rule, ClauseRule::Combine | ClauseRule::Unknown) {
                moves.resolve(parent);
                moves.paramodulate(parent);
            }
        }
        if matches!(rule, ClauseRule::Reflect | ClauseRule::Unknown) && others.is_empty() {
            moves.reflect();
        }
        if matches!(rule, ClauseRule::Factor | ClauseRule::Condense | ClauseRule::Unknown)
            && others.is_empty()
        {
            moves.factor();
        }
        let mut found = moves.found;
        if rule == ClauseRule::Permute {
            found.push(self.permute(clause, others));
        }
        // A move treats all copies of a term or a literal at once, where E names one for each.
        let is_repeat = self.links[..place].iter().any(|earlier| {
            earlier.others.iter().zip(others).any(|(one, other)| std::ptr::eq(*one, *other))
        });
        let oddity = u32::from(!is_repeat && !others.is_empty());
        found.push(Move { oddity, ..Move::to(clause.clone()) });
        found.sort_by_cached_key(|made| (made.oddity, self.strangeness(&made.clause)));
        found
    }

    fn permute(&mut self, clause: &ReplayClause, laws: &[&ParentClause]) -> Move {
        let mut sorter = Sorter::new(self.theory, laws.iter().copied());
        let (gone, literals): (Vec<SignedAtom>, Vec<SignedAtom>) =
            clause.literals.iter().partition(|it| !it.is_positive && sorter.holds(it.atom));
        let permuted = gone.iter().map(|literal| literal.atom).collect();
        Move { permuted, ..Move::to(ReplayClause { literals, ..*clause }) }
    }

    /// How many of its atoms and terms have a shape that the conclusion lacks.
    fn strangeness(&mut self, clause: &ReplayClause) -> usize {
        let language = &mut self.theory.language;
        let any = language.any;
        let shapes =
            clause.atoms().into_iter().map(|it| language.store.replace_metas(it, |_, _| any));
        let shapes = Vec::from_iter(shapes);
        language.subterms(&shapes).iter().filter(|shape| !self.shapes.contains(shape)).count()
    }

    /// What the moves up to the state `last` have used, where `bindings` make that the conclusion.
    fn instances(&mut self, last: usize, bindings: &Bindings) -> Vec<DenialInstance> {
        let path = std::iter::successors(Some(last), |&id| self.states[id].before);
        let moves = Vec::from_iter(path.map(|id| &self.states[id].made));
        let language = &mut self.theory.language;
        let mut unifier = Unifier::with_metas(bindings.len() as u32);
        let mut equations = Vec::from_iter(moves.iter().rev().filter_map(|made| made.unified));
        for (value, number) in bindings.iter().zip(0..) {
            equations.extend(value.map(|value| (language.variable(number), value)));
        }
        for (left, right) in equations {
            unifier
                .unify(&mut language.store, left, right)
                .expect("each did, after those before it");
        }
        unifier.default_to(language.any);
        let mut ground = |term: &Term| unifier.solved(&mut language.store, *term);
        let mut instances = Vec::new();
        for DenialInstance { fact, values } in moves.iter().filter_map(|made| made.used.as_ref()) {
            instances.push(DenialInstance {
                fact: *fact,
                values: values.iter().map(&mut ground).collect(),
            });
        }
        let permuted = Vec::from_iter(moves.iter().flat_map(|made| &made.permuted).map(ground));
        let laws = self.links.iter().filter(|link| link.rule == ClauseRule::Permute);
        let mut sorter =
            Sorter::new(self.theory, laws.flat_map(|link| link.others.iter().copied()));
        for equation in permuted {
            sorter.holds(equation);
        }
        instances.extend(sorter.instances);
        instances
    }
}
