//! Sets of candidate lemmas that are to be proved together: the paper's future work.
//!
//! The goal, and the head of each lemma, is unfolded until every branch ends. A branch ends in a
//! lemma if it reaches an instance of its head. It ends in a new premise if it reaches an atom that
//! is stuck on the lemma's variables. And if it reaches an atom in which an ancestor is embedded,
//! their anti-unifier becomes a new head. This repeats until nothing changes. It is only a guess:
//! the graph then has to prove the set.

use super::generalise::{LARGEST, anti_unifier, embeds, offending_premises};
use super::lookahead::{Lookahead, is_on_variable};
use crate::logic::{Bindings, Clause, Store, Term, Terms};
use crate::search::sequent::Context;
use crate::search::{Deadline, Target, Theory};
use foldhash::{HashMap, HashSet};

const MOST_PREMISES: usize = 48;
const MOST_CHOICES: usize = 16;
/// How far up a branch to look for an embedded ancestor.
const MOST_ANCESTORS: usize = 100;

/// When a loop gets a lemma, and how general its head is.
#[derive(Clone, Copy, PartialEq)]
pub enum Heads {
    /// Once `after` ancestors are embedded: the anti-unifier with the `with`-th nearest of them.
    AntiUnifier { after: usize, with: usize },
    /// At once: the head of the axiom itself, as `deriving` would have it.
    OfAxioms,
}

#[derive(Clone, Copy)]
pub struct Strategy {
    pub heads: Heads,
    /// Whether a stuck `P (f t)` gives the premise `∀y. P y ⇒ P (f y)`, which is not Horn.
    pub quantify: bool,
}

/// An atom that came back larger under the same axiom.
#[derive(Clone, Copy)]
pub struct Loop {
    pub axiom: u32,
    pub from: Term,
    pub to: Term,
}

#[derive(Default)]
pub struct Proposal {
    /// Empty if no set was found.
    pub lemmas: Vec<Term>,
    pub first_loop: Option<Loop>,
    /// The axioms that were used where another clause, or a premise, might have served.
    pub choices: Vec<u32>,
    /// The axioms that were used on a variable, such as `Gen a => Enc a`.
    pub blankets: Vec<u32>,
}

struct Head {
    /// Its variables are the eigenvariables from the goal's on.
    atom: Term,
    pattern: Clause,
    premises: Vec<Term>,
    axiom: u32,
    /// A more general head has taken its place.
    replaced: bool,
}

/// An atom to resolve, under hypotheses of its own, and its parent in the trail.
type Pending = (Term, Context, Option<usize>);

struct Proposer<'a> {
    store: &'a mut Store,
    theory: &'a mut Theory,
    target: Target,
    strategy: Strategy,
    banned: &'a [u32],
    deadline: Deadline,
    heads: Vec<Head>,
    heads_of_axiom: HashMap<u32, Vec<usize>>,
    loops: HashMap<u32, bool>,
    changed: bool,
    proposal: Proposal,
}

/// Looks for a set of lemmas for `target` that avoids the axioms `banned` where it can.
pub fn propose(
    store: &mut Store,
    theory: &mut Theory,
    target: Target,
    strategy: Strategy,
    banned: &[u32],
    deadline: Deadline,
) -> Proposal {
    let (heads, heads_of_axiom, loops, proposal) = Default::default();
    let mut proposer = Proposer {
        store,
        theory,
        target,
        strategy,
        banned,
        deadline,
        heads,
        heads_of_axiom,
        loops,
        changed: true,
        proposal,
    };
    if proposer.saturate().is_some() {
        proposer.proposal.lemmas = proposer.lemmas();
    }
    proposer.proposal
}

impl Proposer<'_> {
    fn saturate(&mut self) -> Option<()> {
        while std::mem::take(&mut self.changed) {
            self.unfold(None)?;
            let mut next = 0;
            while next < self.heads.len() {
                if !self.heads[next].replaced {
                    self.unfold(Some(next))?;
                }
                next += 1;
            }
        }
        Some(())
    }

    /// Each lemma also takes those hypotheses of the goal that speak only of its own variables.
    fn lemmas(&mut self) -> Vec<Term> {
        let assumed = self.theory.sequents.hypotheses(self.target.sequent.context);
        let lemma = |head: &Head| {
            let own = self.store.eigenvariables(head.atom);
            let mut premises = head.premises.clone();
            premises.extend(
                assumed
                    .iter()
                    .filter(|&&h| self.store.eigenvariables(h).iter().all(|v| own.contains(v))),
            );
            let formula = self.store.implies(&premises, head.atom);
            self.store.generalise(formula)
        };
        self.heads.iter().filter(|head| !head.replaced).map(lemma).collect()
    }

    /// Unfolds a head, or the goal. `None` if a branch cannot be ended.
    fn unfold(&mut self, root: Option<usize>) -> Option<()> {
        let atom = root.map_or(self.target.sequent.atom, |head| self.heads[head].atom);
        let mut todo: Vec<Pending> = vec![(atom, Context::EMPTY, None)];
        let (mut trail, mut seen) = (Vec::<(Term, u32, Option<usize>)>::new(), HashSet::default());
        let mut next_variable = self.store.gens(atom).max(self.target.variables);
        while let Some((formula, local, parent)) = todo.pop() {
            self.store.work += 20;
            if self.deadline.has_passed(self.store) || self.store.size(formula) > LARGEST {
                return None;
            }
            if !seen.insert((formula, local)) {
                continue;
            }
            if !self.store.is_atom(formula) {
                let (assumed, atom) = self.store.open(formula, &mut next_variable);
                let mut all = self.theory.sequents.hypotheses(local).to_vec();
                all.extend(
                    assumed
                        .into_iter()
                        .filter(|h| !self.theory.sequents.hypotheses(local).contains(h)),
                );
                todo.push((atom, self.theory.sequents.context(&all), parent));
                continue;
            }
            let is_root = root.is_some() && parent.is_none();
            let mut above = parent;
            let premises = if let Some(premises) =
                self.by_hypothesis(formula, local, root).filter(|_| !is_root)
            {
                premises
            } else if let Some((axiom, bindings)) = self.choose_axiom(formula, root, is_root) {
                let clause = self.theory.axioms.get(axiom);
                if !is_root && !clause.is_fact() && self.by_lemma(formula, axiom).is_none() {
                    let ancestors =
                        std::iter::successors(parent, |&at| trail[at].2).take(MOST_ANCESTORS);
                    let ancestors: Vec<Term> = ancestors
                        .filter(|&at| trail[at].1 == axiom)
                        .map(|at| trail[at].0)
                        .collect();
                    self.add_head_if_looping(formula, axiom, &bindings, &ancestors);
                    if root.is_some_and(|head| self.heads[head].replaced) {
                        return Some(());
                    }
                }
                self.by_lemma(formula, axiom).filter(|_| !is_root).unwrap_or_else(|| {
                    trail.push((formula, axiom, parent));
                    above = Some(trail.len() - 1);
                    clause.premises(self.store, &bindings, formula)
                })
            } else {
                let premise = self.add_premise(root.filter(|_| !is_root)?, formula, local)?;
                // A quantified premise has to be applied, so the atom comes round again.
                if premise != formula && self.strategy.quantify {
                    self.by_hypothesis(formula, local, root).unwrap_or_default()
                } else {
                    Terms::new()
                }
            };
            todo.extend(premises.into_iter().rev().map(|premise| (premise, local, above)));
        }
        Some(())
    }

    /// The premises of the hypothesis that fits `atom` and has fewest. One that has premises gives
    /// way to an axiom, since it may be a dead end.
    fn by_hypothesis(&mut self, atom: Term, local: Context, root: Option<usize>) -> Option<Terms> {
        let own = self.theory.sequents.context(root.map_or(&[], |head| &self.heads[head].premises));
        let mut options = Vec::new();
        for context in
            [local, own, self.target.sequent.context].into_iter().filter(|&c| c != Context::EMPTY)
        {
            let clauses = &self.theory.sequents.prepared(self.store, context).clauses;
            for (index, bindings) in clauses.matching(self.store, atom) {
                options.push(clauses.get(index).premises(self.store, &bindings, atom));
            }
        }
        let best = options
            .into_iter()
            .filter(|premises| !premises.contains(&atom))
            .min_by_key(Terms::len)?;
        (best.is_empty() || self.theory.axioms.matching(self.store, atom).is_empty())
            .then_some(best)
    }

    /// The axiom to resolve `atom` with, which is below the head `root`, or is that head.
    fn choose_axiom(
        &mut self,
        atom: Term,
        root: Option<usize>,
        is_root: bool,
    ) -> Option<(u32, Bindings)> {
        let of_head = root.filter(|_| is_root);
        let axioms = &self.theory.axioms;
        let mut found = axioms.matching(self.store, atom);
        let several = found.len() > 1;
        let on_variable = is_on_variable(self.store, atom, self.target.variables);
        // Where no other clause is left, a ban can only make the atom a premise of a lemma.
        let has_way_out = on_variable || found.iter().any(|found| !self.banned.contains(&found.0));
        found.retain(|found| {
            !(has_way_out && self.banned.contains(&found.0))
                && of_head.is_none_or(|head| self.heads[head].axiom == found.0)
        });
        let own = root.map_or(&[][..], |head| &self.heads[head].premises);
        let assumed = [self.theory.sequents.hypotheses(self.target.sequent.context), own];
        let pinned = self.target.variables;
        let (axiom, bindings) =
            Lookahead { store: self.store, axioms, assumed, pinned }.best(atom, found)?;
        let Proposal { choices, blankets, .. } = &mut self.proposal;
        for (list, belongs) in [(choices, several || on_variable), (blankets, on_variable)] {
            let is_new = list.len() < MOST_CHOICES && !list.contains(&axiom);
            list.extend((belongs && is_new && !axioms.get(axiom).is_fact()).then_some(axiom));
        }
        Some((axiom, bindings))
    }

    /// The premises of the most specific lemma that `atom` is an instance of.
    fn by_lemma(&mut self, atom: Term, axiom: u32) -> Option<Terms> {
        let fitting = self.heads_of_axiom.get(&axiom)?.iter().filter_map(|&index| {
            let head = &self.heads[index];
            Some((self.store.size(head.atom), index, head.pattern.matches(self.store, atom)?))
        });
        let (_, index, bindings) = fitting.max_by_key(|found| (found.0, found.1))?;
        let pinned = self.target.variables;
        let instance = |&premise: &Term| {
            self.store.replace_eigenvariables(premise, pinned, |_, level, _| {
                bindings[(level - pinned) as usize].unwrap_or(atom)
            })
        };
        Some(self.heads[index].premises.iter().map(instance).collect())
    }

    /// `ancestors` are those that `axiom` resolved, nearest first.
    fn add_head_if_looping(
        &mut self,
        atom: Term,
        axiom: u32,
        bindings: &Bindings,
        ancestors: &[Term],
    ) {
        let (clause, pinned) = (self.theory.axioms.get(axiom), self.target.variables);
        // A banned axiom only bridges to others, and the lemma is better stated for one of them.
        if self.banned.contains(&axiom)
            || !*self
                .loops
                .entry(axiom)
                .or_insert_with(|| !offending_premises(self.store, clause).is_empty())
        {
            return;
        }
        let general = match self.strategy.heads {
            Heads::OfAxioms => {
                let variables: Terms = (pinned..pinned + clause.variables)
                    .map(|level| self.store.eigen(level))
                    .collect();
                self.store.instantiate(clause.head, &variables)
            }
            Heads::AntiUnifier { after, with } => {
                let embedded = ancestors.iter().filter(|&&ancestor| {
                    let earlier = clause.matches(self.store, ancestor).unwrap_or_default();
                    let mut pairs = earlier.iter().flatten().zip(bindings.iter().flatten());
                    pairs.all(|(&small, &large)| embeds(self.store, small, large, pinned))
                });
                let embedded: Terms = embedded.take(after).copied().collect();
                let Some(&from) = embedded.get(with - 1).filter(|_| embedded.len() == after) else {
                    return;
                };
                self.proposal.first_loop.get_or_insert(Loop { axiom, from, to: atom });
                anti_unifier(self.store, from, atom, pinned)
            }
        };
        let quantified = self
            .store
            .quantify(&Vec::from_iter(pinned..pinned.max(self.store.gens(general))), general);
        let pattern = Clause::of(self.store, quantified);
        let siblings = self.heads_of_axiom.entry(axiom).or_default();
        siblings.retain(|&index| {
            let head = &mut self.heads[index];
            head.replaced = pattern.matches(self.store, head.atom).is_some();
            !head.replaced
        });
        siblings.push(self.heads.len());
        self.heads.push(Head {
            atom: general,
            pattern,
            premises: Vec::new(),
            axiom,
            replaced: false,
        });
        self.changed = true;
    }

    /// Makes the stuck `atom` a premise of `head`, if it is about the head's variables.
    fn add_premise(&mut self, head: usize, atom: Term, local: Context) -> Option<Term> {
        let pinned = self.target.variables;
        let own = self.store.gens(self.heads[head].atom).max(pinned);
        let mut premise = self.store.implies(self.theory.sequents.hypotheses(local), atom);
        let levels = self.store.eigenvariables(premise);
        if !self.store.eigenvariables(atom).iter().any(|level| (pinned..own).contains(level)) {
            return None;
        }
        if self.store.gens(atom) <= own {
            premise = atom;
        } else {
            premise = self.store.quantify(
                &Vec::from_iter(levels.into_iter().filter(|&level| level >= own)),
                premise,
            );
        }
        if self.strategy.quantify {
            premise = self.preservation(atom, own).unwrap_or(premise);
        }
        let premises = &mut self.heads[head].premises;
        if !premises.contains(&premise) {
            premises.push(premise);
            self.changed = true;
        }
        (premises.len() <= MOST_PREMISES).then_some(premise)
    }

    /// For `P … (f t1 … tn) …` with a variable `f`: `∀ y1 … yn. P … y1 …, … ⇒ P … (f y1 … yn) …`.
    fn preservation(&mut self, atom: Term, first_free: u32) -> Option<Term> {
        let store = &mut *self.store;
        let (predicate, mut arguments) = store.spine(atom);
        let applied =
            |&term: &Term| store.spine(term).0 != term && store.gens(store.spine(term).0) > 0;
        let place = arguments.iter().position(applied)?;
        let (function, parameters) = store.spine(arguments[place]);
        let levels = Vec::from_iter(first_free..first_free + parameters.len() as u32);
        let variables: Terms = levels.iter().map(|&level| store.eigen(level)).collect();
        let mut about = |store: &mut Store, term: Term| {
            arguments[place] = term;
            store.apply(predicate, &arguments)
        };
        let premises: Terms = variables.iter().map(|&variable| about(store, variable)).collect();
        let application = store.apply(function, &variables);
        let conclusion = about(store, application);
        let formula = store.implies(&premises, conclusion);
        let others_are_own = store.gens(function) <= first_free
            && store
                .spine(atom)
                .1
                .iter()
                .enumerate()
                .all(|(i, &t)| i == place || store.gens(t) <= first_free);
        others_are_own.then(|| store.quantify(&levels, formula))
    }
}
