//! Proves that a formula follows from others, and keeps it for the rest of the proof.

use super::ground::Refuter;
use super::known::{Known, Premises, clauses};
use super::language::TstpLanguage;
use super::pairing::pair_with_goal;
use super::replay::{ParentClause, ReplayLink, replay};
use super::rules::ClauseRule;
use super::theory::{Fact, HornTheory, ProofBinding};
use crate::logic::Term;
use foldhash::HashSet;
use std::rc::Rc;

/// The work that is enough for a usual step, and what each node of the formulas adds to it.
const USUAL: u64 = 300_000;
const FOR_EACH_NODE: u64 = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Only what is there already, or is subsumed by a clause that is.
    Lookup,
    Usual,
    Utmost,
}

pub struct Entailer {
    pub theory: HornTheory,
    /// What has been proved, to stand around the rest of the proof.
    pub bindings: Vec<ProofBinding>,
    /// The most work for one search.
    pub budget: u64,
    /// The reading of `Store::work` at which all searches for this step give up.
    deadline: u64,
}

/// The few formulas of `facts` whose symbols differ least from those of `goal`.
fn nearest(goal: Term, facts: &[Fact], language: &mut TstpLanguage) -> Vec<Term> {
    let own: HashSet<Term> = language.store.constants(goal).into_iter().collect();
    let mut ranked = Vec::from_iter(facts.iter().map(|&Fact { formula, .. }| {
        let symbols = language.store.constants(formula);
        let shared = symbols.iter().filter(|symbol| own.contains(symbol)).count();
        let size = language.store.size(formula).abs_diff(language.store.size(goal));
        (symbols.len() + own.len() - 2 * shared, size, formula)
    }));
    ranked.sort_unstable();
    let least = ranked.first().map(|&(difference, ..)| difference);
    let best = ranked.iter().take_while(|&&(difference, ..)| Some(difference) == least);
    best.take(4).map(|&(.., formula)| formula).collect()
}

impl Entailer {
    pub fn new(theory: HornTheory, budget: u64) -> Self {
        Entailer { theory, bindings: Vec::new(), budget, deadline: 0 }
    }

    /// A step may have thousands of conjuncts, so their searches share a limit.
    pub fn begin_step(&mut self) {
        self.deadline =
            self.theory.language.store.work.saturating_add(self.budget.saturating_mul(2));
    }

    fn allow_up_to(&mut self, work: u64) {
        let left = self.deadline.saturating_sub(self.theory.language.store.work);
        self.theory.allow(work.min(left));
    }

    /// Gives the next search its work, where it is about formulas of `size` nodes.
    pub fn allow(&mut self, effort: Effort, size: usize) {
        let usual = USUAL.saturating_add(FOR_EACH_NODE.saturating_mul(size as u64));
        let work = if effort == Effort::Usual { usual.min(self.budget) } else { self.budget };
        self.allow_up_to(work);
    }

    /// Names the evidence, so that it is written once.
    pub fn bind(&mut self, fact: Fact) -> Fact {
        let hypothesis = self.theory.assume(fact.formula);
        self.bindings.push(ProofBinding::Let { hypothesis, value: fact.evidence });
        hypothesis.fact
    }

    /// Takes the formulas that `fact` says are not refuted as true, for the rest of the proof.
    pub fn pass(&mut self, fact: Fact, gens: u32, formulas: &[Term]) -> Vec<Fact> {
        let hypotheses = Vec::from_iter(formulas.iter().map(|&it| self.theory.assume(it)));
        let facts = hypotheses.iter().map(|hypothesis| hypothesis.fact).collect();
        self.bindings.push(ProofBinding::Pass { function: fact.evidence, gens, hypotheses });
        facts
    }

    /// `whole` has a name for its evidence.
    pub fn open(&mut self, whole: Fact) -> Rc<Known> {
        let parts = self.theory.language.parts(whole.formula);
        let is_one = parts[..] == [whole.formula] || parts.is_empty();
        let facts = if is_one { vec![whole] } else { self.pass(whole, 0, &parts) };
        let mut conjuncts = Vec::new();
        for fact in facts {
            conjuncts.push(match self.theory.language.conjuncts(fact.formula)[..] {
                [conjunct] => (conjunct, fact),
                _ => (fact.formula, fact),
            });
        }
        Known::new(whole.formula, Some(whole), conjuncts, &mut self.theory.language)
    }

    /// As `open`, but a conjunction stays in one piece.
    pub fn one(&mut self, whole: Fact) -> Rc<Known> {
        Known::new(
            whole.formula,
            Some(whole),
            vec![(whole.formula, whole)],
            &mut self.theory.language,
        )
    }

    /// Takes `formula` for granted. No certificate can come of it, but later steps can be checked.
    pub fn grant(&mut self, formula: Term) -> Rc<Known> {
        let hypothesis = self.theory.assume(formula);
        self.open(hypothesis.fact)
    }

    pub fn follows(
        &mut self,
        formula: Term,
        premises: &Premises,
        effort: Effort,
    ) -> Option<Rc<Known>> {
        if let Some(same) = premises.all.iter().find(|known| known.formula == formula) {
            return Some(same.clone());
        }
        let mut found = Vec::new();
        for conjunct in self.theory.language.conjuncts(formula) {
            let old = premises.all.iter().find_map(|known| known.fact(conjunct));
            let fact = old.or_else(|| self.prove(conjunct, premises, effort))?;
            found.push((conjunct, fact, old.is_none()));
        }
        let mut conjuncts = Vec::new();
        for (conjunct, fact, is_new) in found {
            conjuncts.push((conjunct, if is_new { self.bind(fact) } else { fact }));
        }
        let whole = conjuncts.iter().map(|&(_, fact)| fact).find(|fact| fact.formula == formula);
        Some(Known::new(formula, whole, conjuncts, &mut self.theory.language))
    }

    /// Evidence for `formula` itself, and not for its conjuncts.
    pub fn follows_whole(
        &mut self,
        formula: Term,
        premises: &Premises,
        effort: Effort,
    ) -> Option<Fact> {
        let mut wholes = premises.all.iter().filter_map(|known| known.whole);
        if let Some(same) = wholes.find(|whole| whole.formula == formula) {
            return Some(same);
        }
        let goal = self.theory.language.double_negation(formula);
        let fact = self.prove(goal, premises, effort)?;
        Some(self.pass(fact, 0, &[formula])[0])
    }

    /// `goal` is an atom or a denial. If it has a head, the fact may have that negated twice.
    pub fn prove(&mut self, goal: Term, premises: &Premises, effort: Effort) -> Option<Fact> {
        if effort == Effort::Lookup {
            self.allow(effort, 0);
            return self.replayed(goal, &clauses(&premises.all), &[]);
        }
        let narrowed = premises.narrowed(goal, &mut self.theory.language);
        let quickly =
            narrowed.and_then(|narrowed| self.prove_from_all(goal, &narrowed, Effort::Usual));
        quickly.or_else(|| self.prove_from_all(goal, premises, effort))
    }

    fn prove_from_all(&mut self, goal: Term, premises: &Premises, effort: Effort) -> Option<Fact> {
        let store = &self.theory.language.store;
        let sizes = premises.facts().map(|fact| store.size(fact.formula));
        let size = sizes.fold(store.size(goal), usize::saturating_add);
        self.allow(effort, size);
        if effort == Effort::Utmost {
            self.allow_up_to(self.budget / 3);
        }
        let links = Vec::from_iter(
            premises
                .links
                .iter()
                .map(|link| ReplayLink { rule: link.rule, others: clauses(&link.others) }),
        );
        let is_propositional = links.iter().any(|link| link.rule == ClauseRule::Propositional);
        if !is_propositional
            && let Some(fact) = self.replayed(goal, &clauses(&premises.first), &links)
        {
            return Some(fact);
        }
        if !premises.defined.is_empty() {
            self.allow(effort, size);
            if let Some(fact) = self.search_unfolded(goal, premises) {
                return Some(fact);
            }
        }
        self.allow(effort, size);
        self.search(goal, &Vec::from_iter(premises.facts()), is_propositional)
    }

    fn search(&mut self, goal: Term, facts: &[Fact], is_propositional: bool) -> Option<Fact> {
        let language = &mut self.theory.language;
        let any = language.any;
        let is_clause = language.literals(goal).is_some();
        let nearest = if is_clause { Vec::new() } else { nearest(goal, facts, language) };
        let mut refuter = Refuter::new(&mut self.theory, goal);
        for &fact in facts {
            refuter.give(fact);
            if is_propositional {
                let count = refuter.theory.language.store.variable_count(fact.formula);
                refuter.instantiate(fact.formula, &vec![any; count as usize]);
            }
        }
        for premise in nearest {
            pair_with_goal(&mut refuter, premise, goal);
        }
        refuter.prove()
    }

    /// Evidence has defined symbols unfolded, so that for the unfolded goal will do for the goal.
    /// Vampire needs this: it states one direction of a definition, and uses the other.
    fn search_unfolded(&mut self, goal: Term, premises: &Premises) -> Option<Fact> {
        let HornTheory { language, definitions, .. } = &mut self.theory;
        let mut meanings = definitions.only(&premises.defined);
        let formula = language.as_denial(goal);
        let unfolded = meanings.apply(&mut language.store, formula);
        let mut facts = Vec::new();
        for known in &premises.besides_definitions {
            for &fact in &known.facts {
                facts.push(Fact {
                    formula: meanings.apply(&mut language.store, fact.formula),
                    ..fact
                });
            }
        }
        Some(Fact { formula, ..self.search(unfolded, &facts, false)? })
    }

    fn replayed(
        &mut self,
        goal: Term,
        firsts: &[&ParentClause],
        links: &[ReplayLink],
    ) -> Option<Fact> {
        let instances = replay(&mut self.theory, firsts, links, goal)?;
        self.allow(Effort::Utmost, 0);
        let mut refuter = Refuter::new(&mut self.theory, goal);
        for instance in &instances {
            refuter.give_instance(instance);
        }
        refuter.prove()
    }
}
