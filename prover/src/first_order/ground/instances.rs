//! Chooses the instances to add to an open branch: those that come nearest to closing it.
//!
//! The *distance* of an instance adds up what the branch lacks for it to be false. With enough
//! rounds every instance is tried, so the search is complete but for its budget.

use super::branch::GroundBranch;
use super::matching::{Matcher, PartialValues};
use super::nogoods::Nogoods;
use super::pattern::{Pattern, Want};
use crate::first_order::formula::SignedAtom;
use crate::first_order::theory::HornTheory;
use crate::logic::Term;
use foldhash::{HashMap, HashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The distance of a literal that another denial could give.
const OFFERED: u32 = 1;
/// That of an equation which rewrites a term of the branch.
const REWRITES: u32 = 2;
/// That of a literal which nothing speaks of.
const UNHEARD_OF: u32 = 4;
/// That of a literal which is false on the branch.
const FAR: u32 = u32::MAX;
/// What it adds to guess a value that no match suggests.
const GUESS: u32 = 1;

/// In one round of so many, every denial gets its nearest instances, so that none starves. Late
/// witnesses count as further away then, since there may be no end to them.
const FAIR_ROUND: usize = 4;
/// The most instances of one denial in one round.
const AT_ONCE: usize = 4;

pub struct ChosenInstance {
    pub denial: Term,
    pub values: Vec<Term>,
}

#[derive(Default)]
pub struct Chooser {
    patterns: HashMap<Term, Pattern>,
    /// For each denial, the instances that it has had which did not close their branch.
    misses: HashMap<Term, u32>,
    /// Those that did. Each may bring witnesses for another, so the least used denial goes first.
    uses: HashMap<Term, u32>,
    round: usize,
    goal_variables: u32,
}

impl Chooser {
    pub fn new(goal_variables: u32) -> Self {
        Chooser { goal_variables, ..Chooser::default() }
    }

    /// `None` if there is no instance left to try.
    pub fn choose(
        &mut self,
        theory: &mut HornTheory,
        nogoods: &Nogoods,
        branch: &GroundBranch,
    ) -> Option<Vec<ChosenInstance>> {
        self.round += 1;
        for &denial in &branch.universals {
            self.patterns
                .entry(denial)
                .or_insert_with(|| Pattern::of(&mut theory.language, denial));
        }
        let mut matcher = Matcher::new(theory, branch, &self.patterns);
        let mut is_exhausted = true;
        let is_fair = self.round.is_multiple_of(FAIR_ROUND);
        let mut denials = Vec::from_iter(branch.universals.iter().rev().copied());
        denials.sort_by_key(|denial| self.uses.get(denial).copied().unwrap_or(0));
        // The first pass looks only for an instance that closes the branch, which is cheap.
        for farthest in [0, FAR - 1].into_iter().skip(is_fair.into()) {
            let mut scored = Vec::new();
            for &denial in &denials {
                let mut search = InstanceSearch::new(&mut matcher, denial, &self.patterns[&denial]);
                search.oldest = is_fair.then_some(self.goal_variables);
                let found = search.run(nogoods, farthest, 100 + 10 * self.round);
                is_exhausted &= search.queue.is_empty();
                for (distance, values) in found {
                    if farthest == 0 {
                        *self.uses.entry(denial).or_default() += 1;
                        return Some(vec![ChosenInstance { denial, values }]);
                    }
                    let misses = self.misses.get(&denial).copied().unwrap_or(0);
                    scored.push((distance + misses / 3, ChosenInstance { denial, values }));
                }
            }
            if let Some(best) = scored.iter().map(|(score, _)| *score).min() {
                scored.retain(|(score, _)| *score == best || is_fair);
                for (_, chosen) in &scored {
                    *self.misses.entry(chosen.denial).or_default() += 1;
                }
                return Some(scored.into_iter().map(|(_, chosen)| chosen).collect());
            }
        }
        (!is_exhausted).then(Vec::new)
    }
}

struct PartialInstance {
    values: PartialValues,
    /// What its guesses add to its distance.
    penalty: u32,
    /// If there is one, its successors are the guesses for this variable.
    to_guess: Option<usize>,
}

/// Nearest first, then the most complete, then the first found.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Nearness {
    distance: Reverse<u32>,
    bound: usize,
    state: Reverse<usize>,
}

/// A best-first search that binds the variables of one denial, a few at a time.
struct InstanceSearch<'a, 'b> {
    matcher: &'a mut Matcher<'b>,
    denial: Term,
    pattern: &'a Pattern,
    states: Vec<PartialInstance>,
    queue: BinaryHeap<Nearness>,
    seen: HashSet<PartialValues>,
    literal_distances: HashMap<SignedAtom, u32>,
    /// If old terms are preferred, the number of eigenvariables that the goal has.
    oldest: Option<u32>,
}

impl<'a, 'b> InstanceSearch<'a, 'b> {
    fn new(matcher: &'a mut Matcher<'b>, denial: Term, pattern: &'a Pattern) -> Self {
        InstanceSearch {
            matcher,
            denial,
            pattern,
            states: Vec::new(),
            queue: BinaryHeap::new(),
            seen: HashSet::default(),
            literal_distances: HashMap::default(),
            oldest: None,
        }
    }

    /// The nearest new instances, with their distance. It looks at `patience` states, or so.
    fn run(
        &mut self,
        nogoods: &Nogoods,
        mut farthest: u32,
        patience: usize,
    ) -> Vec<(u32, Vec<Term>)> {
        let any = self.matcher.theory.language.any;
        let mut found: Vec<(u32, Vec<Term>)> = Vec::new();
        self.offer(vec![None; self.pattern.variable_count], 0);
        for _ in 0..patience + 2 * self.pattern.variable_count {
            let is_near =
                |&Nearness { distance: Reverse(distance), .. }: &Nearness| distance <= farthest;
            if !self.queue.peek().is_some_and(is_near) || self.matcher.theory.is_spent() {
                break;
            }
            let Some(Nearness { distance: Reverse(distance), state: Reverse(state), .. }) =
                self.queue.pop()
            else {
                break;
            };
            let PartialInstance { ref values, penalty, to_guess } = self.states[state];
            let values = values.clone();
            if let Some(variable) = to_guess {
                self.guess(&values, variable, penalty);
                continue;
            }
            let mut open = self.variable_that_matters(&values);
            if open.is_none() {
                let complete = Vec::from_iter(values.iter().map(|value| value.unwrap_or(any)));
                let is_found = found.iter().any(|(_, earlier)| *earlier == complete);
                if !is_found && !nogoods.has_instance(self.denial, &complete) {
                    found.push((distance, complete));
                    farthest = distance;
                    if distance == 0 || found.len() == AT_ONCE {
                        break;
                    }
                    continue;
                }
                let mut variables = self.pattern.literals().flat_map(|(_, variables)| variables);
                open = variables.find(|&&variable| values[variable].is_none()).copied();
            }
            if let Some(variable) = open {
                self.bind(&values, variable, penalty);
                let state =
                    PartialInstance { values, penalty: penalty + GUESS, to_guess: Some(variable) };
                self.enqueue(state, distance + GUESS);
            }
        }
        found
    }

    fn offer(&mut self, values: PartialValues, penalty: u32) {
        if self.matcher.theory.is_spent() || !self.seen.insert(values.clone()) {
            return;
        }
        let distance = *self.distances(&values).last().expect("the whole is the last");
        if distance != FAR {
            let distance = distance.saturating_add(penalty + self.lateness(&values)).min(FAR / 2);
            self.enqueue(PartialInstance { values, penalty, to_guess: None }, distance);
        }
    }

    /// It grows with the number of witnesses that came before the latest in `values`.
    fn lateness(&self, values: &PartialValues) -> u32 {
        let store = &self.matcher.theory.language.store;
        let levels = values.iter().flatten().map(|&value| store.gens(value));
        let latest = levels.max().unwrap_or(0);
        self.oldest.map_or(0, |oldest| 2 * (1 + latest.saturating_sub(oldest)).ilog2())
    }

    fn enqueue(&mut self, state: PartialInstance, distance: u32) {
        let bound = state.values.iter().flatten().count();
        self.queue.push(Nearness {
            distance: Reverse(distance),
            bound,
            state: Reverse(self.states.len()),
        });
        self.states.push(state);
    }

    /// Offers each value of `variable` that a literal with it suggests.
    fn bind(&mut self, values: &PartialValues, variable: usize, penalty: u32) {
        let mut found = Vec::new();
        for (literal, _) in self.pattern.literals().filter(|(_, own)| own.contains(&variable)) {
            let literal =
                SignedAtom { atom: self.matcher.substituted(literal.atom, values), ..literal };
            found.extend(self.matcher.on_branch(literal, values, usize::MAX));
            found.extend(self.matcher.on_offer(self.denial, literal, values, usize::MAX));
            for argument in self.matcher.theory.language.store.arguments(literal.atom) {
                found.extend(self.matcher.among_terms(argument, values, usize::MAX));
            }
        }
        for extended in found.into_iter().filter(|extended| extended[variable].is_some()) {
            self.offer(extended, penalty);
        }
    }

    fn guess(&mut self, values: &PartialValues, variable: usize, penalty: u32) {
        let mut guesses = self.matcher.individuals.clone();
        guesses.push(self.matcher.theory.language.any);
        for guess in guesses {
            let mut extended = values.clone();
            extended[variable] = Some(guess);
            self.offer(extended, penalty);
        }
    }

    /// An open variable on the nearest way to make the instance false, from its fullest literal.
    fn variable_that_matters(&mut self, values: &PartialValues) -> Option<usize> {
        let distances = self.distances(values);
        let mut is_on_the_way = vec![false; distances.len()];
        is_on_the_way[distances.len() - 1] = true;
        let mut best = None;
        for (place, want) in self.pattern.wants.iter().enumerate().rev() {
            match want {
                _ if !is_on_the_way[place] => {}
                Want::All(children) => {
                    for &it in children.iter() {
                        is_on_the_way[it] = true;
                    }
                }
                Want::Any(children) => {
                    let nearest = children.iter().min_by_key(|&&child| distances[child]);
                    if let Some(&child) = nearest {
                        is_on_the_way[child] = true;
                    }
                }
                Want::Literal { literal, variables } => {
                    let size = self.matcher.theory.language.store.size(literal.atom);
                    let bound = variables.iter().filter(|&&it| values[it].is_some()).count();
                    let open = variables.iter().find(|&&it| values[it].is_none());
                    best =
                        best.max(open.map(|&open| (Reverse(distances[place]), bound, size, open)));
                }
            }
        }
        best.map(|(.., variable)| variable)
    }

    /// For each want, the least that its distance can be once all variables have values.
    fn distances(&mut self, values: &PartialValues) -> Vec<u32> {
        self.matcher.theory.spend(self.pattern.wants.len());
        let mut distances = Vec::<u32>::with_capacity(self.pattern.wants.len());
        for want in &self.pattern.wants {
            distances.push(match want {
                Want::All(children) => {
                    children.iter().fold(0, |sum: u32, &child| sum.saturating_add(distances[child]))
                }
                Want::Any(children) => {
                    children.iter().map(|&it| distances[it]).min().unwrap_or(FAR)
                }
                Want::Literal { literal, .. } => {
                    let atom = self.matcher.substituted(literal.atom, values);
                    self.literal_distance(SignedAtom { atom, ..*literal })
                }
            });
        }
        distances
    }

    fn literal_distance(&mut self, literal: SignedAtom) -> u32 {
        if let Some(&distance) = self.literal_distances.get(&literal) {
            return distance;
        }
        let none = vec![None; self.pattern.variable_count];
        let value = if self.matcher.theory.language.store.has_meta(literal.atom) {
            self.matcher.on_branch(literal, &none, 1).pop().map(|_| true)
        } else {
            self.matcher.value(literal)
        };
        let distance = match value {
            Some(true) => 0,
            Some(false) => FAR,
            None if !self.matcher.on_offer(self.denial, literal, &none, 1).is_empty() => OFFERED,
            None => match self.matcher.theory.language.sides(literal.atom) {
                Some((left, right)) if !literal.is_positive => {
                    match [left, right].map(|side| self.is_on_branch(side, &none)) {
                        [true, true] => OFFERED,
                        [false, false] => UNHEARD_OF,
                        _ => REWRITES,
                    }
                }
                _ => UNHEARD_OF,
            },
        };
        self.literal_distances.insert(literal, distance);
        distance
    }

    fn is_on_branch(&mut self, term: Term, none: &PartialValues) -> bool {
        let language = &self.matcher.theory.language;
        if !language.store.has_meta(term) {
            return self.matcher.class(term).is_some();
        }
        language.is_variable(term) || !self.matcher.among_terms(term, none, 1).is_empty()
    }
}
