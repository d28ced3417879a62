//! Writes the solver's refutation as evidence.
//!
//! The evidence of a positive literal has its formula `F`, and that of a negative one `F ⇒ False`.
//! Each literal that was propagated becomes a hypothesis for the rest of the proof.

use super::nogoods::{NogoodReason, Nogoods};
use super::solver::{Event, Members, NogoodId, Propagation, Signed};
use crate::first_order::replacements::Replacements;
use crate::first_order::theory::{Fact, HornTheory, Hypothesis, ProofBinding};
use crate::logic::{Ev, Node, Term};
use foldhash::{HashMap, HashSet};
use std::collections::hash_map::Entry;

/// What is to be proved, opened up: its negation is what the solver has refuted.
pub struct GroundGoal {
    pub formula: Term,
    pub eigenvariables: Vec<Term>,
    /// Its premises, and last the negation of its head if it has one.
    pub assumed: Vec<Signed>,
    pub head: Option<Term>,
}

/// The part of the solver's work that the refutation rests on.
struct Needed<'a> {
    events: Vec<&'a Event>,
    nogoods: HashSet<NogoodId>,
}

struct EvidenceWriter<'a> {
    theory: &'a mut HornTheory,
    nogoods: &'a Nogoods,
    /// What the refutation proves. It is `False`, or in a proof by Horn clauses the goal's head.
    answer: Term,
    /// Gives each eigenvariable the level of its Gen.
    levels: Replacements,
    known: HashMap<Signed, Ev>,
    /// The literals of `known`, in order, so that those of an inner proof can be forgotten.
    history: Vec<Signed>,
    lessons: HashMap<NogoodId, Ev>,
    /// For a quantified denial: if it is false, it is false of its witnesses.
    witnessed: HashMap<Signed, Ev>,
}

/// The fact has the goal's formula. But if that is a Horn clause which does not follow by Horn
/// clauses alone, its head is negated twice.
pub fn write(
    theory: &mut HornTheory,
    nogoods: &Nogoods,
    goal: &GroundGoal,
    conflict: NogoodId,
) -> Fact {
    let needed = Needed::for_conflict(nogoods, conflict);
    let direct_head =
        if goal.head.is_some() && needed.is_horn(nogoods, goal) { goal.head } else { None };
    let mut writer = EvidenceWriter {
        answer: direct_head.unwrap_or(theory.language.falsity),
        theory,
        nogoods,
        levels: Replacements::default(),
        known: HashMap::default(),
        history: Vec::new(),
        lessons: HashMap::default(),
        witnessed: HashMap::default(),
    };
    let witnessed = writer.place_eigenvariables(goal, &needed);
    let mut hypotheses = Vec::new();
    for &literal in &goal.assumed {
        hypotheses.push(writer.assume_literal(literal));
    }
    let mut bindings = Vec::from_iter(witnessed.into_iter().map(|it| writer.choose_witnesses(it)));
    for event in needed.events {
        writer.event(event, &mut bindings);
    }
    let contradiction = writer.contradiction(conflict);
    let mut body = writer.theory.under(bindings, contradiction);
    let mut formula = goal.formula;
    if let Some(head) = direct_head {
        // With the head as the answer, its negation is the identity.
        let own = writer.assume(head);
        let value = writer.theory.abs(&[own], own.fact.evidence);
        let hypothesis = hypotheses.pop().expect("the negation of the head is the last");
        body = writer.theory.under(vec![ProofBinding::Let { hypothesis, value }], body);
    } else if goal.head.is_some() {
        formula = writer.theory.language.as_denial(formula);
    }
    let body = theory.abs(&hypotheses, body);
    Fact { formula, evidence: theory.generalise(goal.eigenvariables.len() as u32, body) }
}

impl<'a> Needed<'a> {
    fn for_conflict(nogoods: &'a Nogoods, conflict: NogoodId) -> Self {
        let mut needed = Needed { events: Vec::new(), nogoods: HashSet::default() };
        let mut literals = HashSet::default();
        let mut uses = vec![conflict];
        for event in nogoods.solver.events.iter().rev() {
            for nogood in uses.drain(..) {
                if needed.nogoods.insert(nogood) {
                    literals.extend(nogoods.solver.nogoods[nogood].iter().copied());
                }
            }
            match event {
                Event::Fixed(fixed) if literals.contains(&fixed.literal) => uses.push(fixed.reason),
                Event::Learned { nogood, chain, conflict } if needed.nogoods.contains(nogood) => {
                    uses.extend(chain.iter().map(|link| link.reason));
                    uses.push(*conflict);
                }
                _ => continue,
            }
            needed.events.push(event);
        }
        needed.nogoods.extend(uses);
        needed.events.reverse();
        needed
    }

    /// Whether nothing in it ends in `False`, but for the negation of the goal's head.
    fn is_horn(&self, nogoods: &Nogoods, goal: &GroundGoal) -> bool {
        let negated_head = goal.assumed.last().copied();
        self.nogoods.iter().all(|nogood| match nogoods.reasons.get(nogood) {
            Some(NogoodReason::Instance { premises, head, .. }) => {
                head.is_some() && premises.iter().all(|premise| premise.is_positive())
            }
            Some(NogoodReason::Given(_) | NogoodReason::Assumed) => {
                let literal = nogoods.solver.nogoods[*nogood][0].complement();
                literal.is_positive() || Some(literal) == negated_head
            }
            Some(NogoodReason::Part { .. }) => false,
            None => true,
        })
    }
}

impl EvidenceWriter<'_> {
    /// Returns the denials whose witnesses are needed. Any other witness may be any term.
    fn place_eigenvariables(&mut self, goal: &GroundGoal, needed: &Needed) -> Vec<Signed> {
        let false_denials: HashSet<Signed> = (needed.nogoods.iter())
            .filter_map(|nogood| match self.nogoods.reasons.get(nogood) {
                Some(NogoodReason::Part { denial, .. }) => Some(*denial),
                _ => None,
            })
            .collect();
        let mut witnessed = Vec::new();
        let mut generalised = goal.eigenvariables.clone();
        for (denial, counterexample) in &self.nogoods.counterexamples {
            if false_denials.contains(denial) && !counterexample.witnesses.is_empty() {
                witnessed.push(*denial);
                generalised.extend(&counterexample.witnesses);
            } else {
                for &witness in &counterexample.witnesses {
                    self.levels.add(witness, 0, self.theory.language.any);
                }
            }
        }
        for (eigenvariable, level) in generalised.into_iter().zip(self.theory.gens..) {
            let placed = self.theory.language.store.eigen(level);
            if placed != eigenvariable {
                self.levels.add(eigenvariable, 0, placed);
            }
        }
        witnessed
    }

    fn placed(&mut self, term: Term) -> Term {
        self.levels.apply(&mut self.theory.language.store, term)
    }

    fn assume(&mut self, formula: Term) -> Hypothesis {
        let formula = self.placed(formula);
        self.theory.assume(formula)
    }

    fn instantiate(&mut self, evidence: Ev, values: &[Term]) -> Ev {
        let values = Vec::from_iter(values.iter().map(|&value| self.placed(value)));
        self.theory.instantiate(evidence, &values)
    }

    fn implies_answer(&mut self, premises: &[Term]) -> Term {
        self.theory.language.store.implies(premises, self.answer)
    }

    fn formula(&mut self, literal: Signed) -> Term {
        let formula = self.nogoods.formula(literal);
        if literal.is_positive() { formula } else { self.implies_answer(&[formula]) }
    }

    fn formulas(&mut self, literals: &[Signed]) -> Vec<Term> {
        literals.iter().map(|&literal| self.formula(literal)).collect()
    }

    fn learn(&mut self, literal: Signed, evidence: Ev) {
        if let Entry::Vacant(unknown) = self.known.entry(literal) {
            unknown.insert(evidence);
            self.history.push(literal);
        }
    }

    /// A hypothesis for `literal`, which is known from here on.
    fn assume_literal(&mut self, literal: Signed) -> Hypothesis {
        let formula = self.formula(literal);
        let hypothesis = self.assume(formula);
        self.learn(literal, hypothesis.fact.evidence);
        hypothesis
    }

    /// The evidence `λ literals. body`.
    fn given(&mut self, literals: &[Signed], body: impl FnOnce(&mut Self) -> Ev) -> Ev {
        let outer = self.history.len();
        let hypotheses = Vec::from_iter(literals.iter().map(|&it| self.assume_literal(it)));
        let body = body(self);
        for literal in self.history.drain(outer..) {
            self.known.remove(&literal);
        }
        self.theory.abs(&hypotheses, body)
    }

    fn applied(&mut self, function: Ev, arguments: &[Signed]) -> Ev {
        self.theory.arena.apply(function, arguments.iter().map(|literal| self.known[literal]))
    }

    /// The answer, from a literal and its complement.
    fn clash(&mut self, literal: Signed) -> Ev {
        let positive = if literal.is_positive() { literal } else { literal.complement() };
        self.applied(self.known[&positive.complement()], &[positive])
    }

    /// The drinker's principle: there are witnesses `w…` such that `D w…`, which is
    /// `¬(∀x…. G x…) ⇒ G w… ⇒ False`. Suppose that `rest : ∀w…. D w… ⇒ False`. Then `D` is true of
    /// any term. For if `∀x…. G x…` is false, and is so of `x…`, then `rest` refutes those.
    fn choose_witnesses(&mut self, denial: Signed) -> ProofBinding {
        let counterexample = &self.nogoods.counterexamples[&denial];
        let witnesses = &counterexample.witnesses;
        let gens = witnesses.len() as u32;
        let any = vec![self.theory.language.any; witnesses.len()];
        let is_false = self.formula(denial.complement());
        let open = self.theory.language.store.body(self.nogoods.formula(denial));
        let [of_witnesses, of_any] =
            [witnesses, &any].map(|values| self.theory.language.store.instantiate(open, values));
        let principle = self.implies_answer(&[is_false, of_witnesses]);
        let refuted = self.implies_answer(&[principle]);
        let store = &mut self.theory.language.store;
        let levels = witnesses.iter().filter_map(|&witness| match store.node(witness) {
            Node::Eigen(level) => Some(level),
            _ => None,
        });
        let levels = Vec::from_iter(levels);
        let always_refuted = store.quantify(&levels, refuted);
        let rest = self.assume(always_refuted);

        let outer = [is_false, of_any].map(|formula| self.assume(formula));
        let inner = [is_false, of_witnesses].map(|formula| self.assume(formula));
        let denies = self.given(&counterexample.parts, |writer| {
            let denied = writer.applied(inner[1].fact.evidence, &counterexample.parts);
            let holds = writer.theory.abs(&inner, denied);
            let refutes = writer.instantiate(rest.fact.evidence, witnesses);
            writer.theory.arena.apply(refutes, [holds])
        });
        let is_true = self.theory.generalise(gens, denies);
        let absurd = self.theory.arena.apply(outer[0].fact.evidence, [is_true]);
        let holds_of_any = self.theory.abs(&outer, absurd);
        let refutes_any = self.instantiate(rest.fact.evidence, &any);
        let body = self.theory.arena.apply(refutes_any, [holds_of_any]);

        let hypothesis = self.assume(principle);
        self.witnessed.insert(denial, hypothesis.fact.evidence);
        ProofBinding::Pass {
            function: self.theory.abs(&[rest], body),
            gens,
            hypotheses: vec![hypothesis],
        }
    }

    /// For a false denial: what gives the answer, given a function from its parts to the answer.
    fn opener(&mut self, denial: Signed) -> Ev {
        match self.witnessed.get(&denial) {
            Some(&principle) => self.applied(principle, &[denial.complement()]),
            None => self.known[&denial.complement()],
        }
    }

    /// The members of a learned nogood, in the order of its lemma's premises.
    fn members(&self, nogood: NogoodId) -> Members {
        self.nogoods.solver.nogoods[nogood].clone()
    }

    /// The answer, where all members of `nogood` are known.
    fn contradiction(&mut self, nogood: NogoodId) -> Ev {
        match self.nogoods.reasons.get(&nogood) {
            None => self.applied(self.lessons[&nogood], &self.members(nogood)),
            Some(NogoodReason::Assumed) => self.clash(self.members(nogood)[0]),
            Some(&NogoodReason::Given(evidence)) => {
                let literal = self.members(nogood)[0].complement();
                self.learn(literal, evidence);
                self.clash(literal)
            }
            Some(NogoodReason::Instance { denial, values, premises, head }) => {
                let conclusion = self.conclusion(*denial, values, premises);
                match head {
                    Some(head) => {
                        self.theory.arena.apply(self.known[&head.complement()], [conclusion])
                    }
                    None => conclusion,
                }
            }
            Some(&NogoodReason::Part { denial, part }) => {
                let parts = &self.nogoods.counterexamples[&denial].parts;
                let denies = self.given(parts, |writer| writer.clash(part));
                let opener = self.opener(denial);
                self.theory.arena.apply(opener, [denies])
            }
        }
    }

    fn conclusion(&mut self, denial: Signed, values: &[Term], premises: &[Signed]) -> Ev {
        let instance = self.instantiate(self.known[&denial], values);
        self.applied(instance, premises)
    }

    fn propagate(&mut self, Propagation { literal, reason }: Propagation) -> Option<ProofBinding> {
        if self.known.contains_key(&literal) {
            return None;
        }
        let missing = literal.complement();
        Some(match self.nogoods.reasons.get(&reason) {
            Some(&NogoodReason::Given(evidence)) => {
                self.learn(literal, evidence);
                return None;
            }
            Some(NogoodReason::Instance { denial, values, premises, head })
                if *head == Some(literal) && !premises.contains(&missing) =>
            {
                let value = self.conclusion(*denial, values, premises);
                ProofBinding::Let { hypothesis: self.assume_literal(literal), value }
            }
            Some(&NogoodReason::Part { denial, part }) if part == literal => {
                let function = self.opener(denial);
                let parts = self.nogoods.counterexamples[&denial].parts.iter();
                let hypotheses = parts.map(|&part| self.assume_literal(part)).collect();
                ProofBinding::Pass { function, gens: 0, hypotheses }
            }
            _ => {
                let refutes = self.given(&[missing], |writer| writer.contradiction(reason));
                let hypothesis = self.assume_literal(literal);
                if literal.is_positive() {
                    ProofBinding::Pass { function: refutes, gens: 0, hypotheses: vec![hypothesis] }
                } else {
                    ProofBinding::Let { hypothesis, value: refutes }
                }
            }
        })
    }

    fn event(&mut self, event: &Event, bindings: &mut Vec<ProofBinding>) {
        match event {
            Event::Fixed(propagation) => bindings.extend(self.propagate(*propagation)),
            Event::Learned { nogood, chain, conflict } => {
                let members = self.members(*nogood);
                let value = self.given(&members, |writer| {
                    let inner = chain.iter().filter_map(|&link| writer.propagate(link)).collect();
                    let contradiction = writer.contradiction(*conflict);
                    writer.theory.under(inner, contradiction)
                });
                let premises = self.formulas(&members);
                let formula = self.implies_answer(&premises);
                let hypothesis = self.assume(formula);
                self.lessons.insert(*nogood, hypothesis.fact.evidence);
                bindings.push(ProofBinding::Let { hypothesis, value });
            }
        }
    }
}
