//! Proofs that are valid by construction. Each is built from its formula down, by any rule that can
//! conclude it. Where nothing in scope fits, an axiom is made up, so the theory comes with the
//! proof. The recursion here is as deep as `DEPTH` and the formulas, which are small.

use super::Reader;
use crate::certify::CertificateTables;
use crate::logic::{Clause, Node, Store, Term, Terms};
use corec_certs::{Axiom, Certificate, Group, Step, Theorem};

const DEPTH: usize = 4;
/// Far more than any of these proofs takes.
const BOUND: u64 = 100_000;

struct ProofBuilder<'a> {
    choices: Reader<'a>,
    store: Store,
    tables: CertificateTables,
    /// Whether axioms and theorems have to be Horn.
    horn: bool,
    /// Whether some axioms are inductive.
    mixed: bool,
    axioms: Vec<Term>,
    /// The formulas of the theorems that are in scope.
    theorems: Vec<Term>,
    hypotheses: Vec<Term>,
    gens: u32,
}

pub fn certificate(mut choices: Reader) -> Certificate {
    let mut builder = ProofBuilder {
        horn: !choices.once_in(2),
        mixed: choices.once_in(3),
        choices,
        store: Store::default(),
        tables: CertificateTables::default(),
        axioms: Vec::new(),
        theorems: Vec::new(),
        hypotheses: Vec::new(),
        gens: 0,
    };
    for _ in 0..=builder.choices.below(3) {
        let members = builder.choices.pick(&[0, 0, 1, 2, 3]);
        let formulas = Vec::from_iter((0..members.max(1)).map(|_| builder.statement()));
        builder.theorems.extend(formulas.iter().take(members));
        for (place, &formula) in formulas.iter().enumerate() {
            builder.prove(formula, DEPTH, members > 0);
            let group = [Group::Alone, Group::Opens, Group::Joins][members.min(place + 1).min(2)];
            builder.declare(formula, group);
        }
        builder.theorems.extend(formulas.iter().skip(members));
    }
    builder.tables.finish(&builder.store)
}

impl ProofBuilder<'_> {
    fn declare(&mut self, formula: Term, group: Group) {
        let index = self.tables.certificate.theorems.len();
        let is_goal = index == 0 || self.choices.once_in(2);
        let name = is_goal.then(|| self.tables.name(self.store.names.intern(&format!("g{index}"))));
        let formula = self.tables.node(&self.store, formula);
        self.tables.certificate.theorems.push(Theorem { name, formula, bound: BOUND, group });
        if is_goal {
            self.tables.certificate.goals.push(index as u32);
        }
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.choices.below(6) {
            5 if depth > 0 => {
                let function =
                    if self.choices.once_in(3) { self.term(0) } else { self.store.constant("F") };
                let argument = self.term(depth - 1);
                self.store.apply(function, &[argument])
            }
            2.. if self.gens > 0 => self.store.eigen(self.choices.below(self.gens as usize) as u32),
            choice => self.store.constant(["A", "B"][choice % 2]),
        }
    }

    fn atom(&mut self) -> Term {
        let (name, arity) = self.choices.pick(&[("P", 1), ("Q", 1), ("R", 2), ("N", 0)]);
        let predicate = self.store.constant(name);
        let arguments = Terms::from_iter((0..arity).map(|_| self.term(2)));
        self.store.apply(predicate, &arguments)
    }

    fn formula(&mut self, depth: usize) -> Term {
        match self.choices.below(4) {
            2 if depth > 0 => {
                let premise = self.formula(depth - 1);
                let conclusion = self.formula(depth - 1);
                self.store.implies(&[premise], conclusion)
            }
            3 if depth > 0 => {
                self.gens += 1;
                let body = self.formula(depth - 1);
                self.gens -= 1;
                self.store.quantify(&[self.gens], body)
            }
            _ => self.atom(),
        }
    }

    fn premise(&mut self) -> Term {
        self.formula(if self.horn { 0 } else { 2 })
    }

    fn statement(&mut self) -> Term {
        self.gens = 2;
        let premises = Terms::from_iter((0..self.choices.below(3)).map(|_| self.premise()));
        let conclusion = self.premise();
        self.gens = 0;
        let formula = self.store.implies(&premises, conclusion);
        self.store.generalise(formula)
    }

    fn step(&mut self, step: fn(u32) -> Step, term: Term) {
        let node = self.tables.node(&self.store, term);
        self.tables.certificate.steps.push(step(node));
    }

    fn under(
        &mut self,
        binder: fn(u32) -> Step,
        hypothesis: Term,
        goal: Term,
        depth: usize,
        guard: bool,
    ) {
        self.step(binder, hypothesis);
        self.hypotheses.push(hypothesis);
        self.prove(goal, depth, guard);
        self.hypotheses.pop();
    }

    /// With `guard`, the evidence is in head normal form.
    fn prove(&mut self, goal: Term, depth: usize, guard: bool) {
        let rule = if depth == 0 { 0 } else { self.choices.below(10) };
        let whole = rule == 4 && !self.horn;
        match (rule, self.store.node(goal)) {
            (9, _) if !guard => self.under(Step::Mu, goal, goal, depth - 1, true),
            (8, _) if !guard => {
                let premise = self.formula(1);
                let function = self.store.implies(&[premise], goal);
                self.tables.certificate.steps.push(Step::App);
                self.prove(function, depth - 1, false);
                self.prove(premise, depth - 1, false);
            }
            (7, _) => {
                let witness = self.term(0);
                let variable = self.store.eigen(self.gens);
                let body = self
                    .store
                    .replace_subterms(goal, |_, term| (term == witness).then_some(variable));
                let general = self.store.quantify(&[self.gens], body);
                self.step(Step::Inst, witness);
                self.prove(general, depth - 1, guard);
            }
            (5 | 6, _) if self.assume(goal, depth, guard) => {}
            (_, Node::Forall(body)) if !whole => {
                let variable = self.store.eigen(self.gens);
                let instance = self.store.instantiate(body, &[variable]);
                self.tables.certificate.steps.push(Step::Gen);
                self.gens += 1;
                self.prove(instance, depth, guard);
                self.gens -= 1;
            }
            (_, Node::Implies(premise, conclusion)) if !whole => {
                self.under(Step::Abs, premise, conclusion, depth, guard)
            }
            _ if self.assume(goal, depth, guard) => {}
            _ => self.invent_axiom(goal, depth, guard),
        }
    }

    /// Concludes `goal` from something in scope, if something fits.
    fn assume(&mut self, goal: Term, depth: usize, guard: bool) -> bool {
        let hypotheses = self
            .hypotheses
            .iter()
            .rev()
            .zip(0..)
            .map(|(&formula, i)| (Step::Hypothesis(i), formula));
        let theorems =
            self.theorems.iter().zip(0..).map(|(&formula, i)| (Step::Theorem(i), formula));
        let inductive = &self.tables.certificate.inductive;
        let axioms = self
            .axioms
            .iter()
            .zip(0..)
            .filter(|(_, i)| !(guard && inductive.contains(i)))
            .map(|(&formula, i)| (Step::Axiom(i), formula));
        let mut fitting = Vec::new();
        let mut heads = Vec::new();
        if !guard {
            heads.extend(hypotheses.chain(theorems));
        }
        heads.extend(axioms);
        for (step, formula) in heads {
            let (variables, body) = self.store.strip(formula);
            let clause = Clause { variables, body, head: self.store.after_premises(body) };
            if formula == goal {
                fitting.push((
                    step,
                    Clause { variables: 0, body: self.store.constant("N"), head: goal },
                    Default::default(),
                ));
            } else if self.store.is_atom(goal) && (depth > 0 || clause.is_fact()) {
                fitting.extend(
                    clause.matches(&mut self.store, goal).map(|bindings| (step, clause, bindings)),
                );
            }
        }
        if fitting.is_empty() {
            return false;
        }
        let (step, clause, bindings) = self.choices.pick(&fitting);
        let any = self.term(1);
        let values = Terms::from_iter(bindings.iter().map(|value| value.unwrap_or(any)));
        let instance = self.store.instantiate(clause.body, &values);
        self.apply(step, &values, &self.store.leading_premises(instance), depth);
        true
    }

    /// Its premises are often things in scope, so that hypotheses get used and cycles close.
    fn invent_axiom(&mut self, goal: Term, depth: usize, guard: bool) {
        let mut premises = Terms::new();
        for _ in 0..if depth == 0 { 0 } else { self.choices.pick(&[0, 1, 1, 1, 2, 2]) } {
            let known = [&self.hypotheses[..], &self.theorems].concat();
            let premise = if known.is_empty() || self.choices.once_in(3) {
                self.premise()
            } else {
                self.choices.pick(&known)
            };
            let (variables, body) = self.store.strip(premise);
            let values = Terms::from_iter((0..variables).map(|_| self.term(1)));
            let instance = self.store.instantiate(self.store.after_premises(body), &values);
            premises.push(if self.horn && !self.store.is_atom(instance) {
                self.atom()
            } else {
                instance
            });
        }
        let opened = self.store.implies(&premises, goal);
        let levels = self.store.eigenvariables(opened);
        let formula = self.store.quantify(&levels, opened);
        let name = self.tables.name(self.store.names.intern(&format!("k{}", self.axioms.len())));
        let axiom = Axiom { name, formula: self.tables.node(&self.store, formula) };
        if self.mixed && !guard && self.choices.once_in(2) {
            self.tables.certificate.inductive.push(self.axioms.len() as u32);
        }
        self.tables.certificate.axioms.push(axiom);
        self.axioms.push(formula);
        let values = Terms::from_iter(levels.into_iter().map(|level| self.store.eigen(level)));
        self.apply(Step::Axiom(self.axioms.len() as u32 - 1), &values, &premises, depth);
    }

    fn apply(&mut self, head: Step, values: &[Term], premises: &[Term], depth: usize) {
        self.tables.certificate.steps.extend(premises.iter().map(|_| Step::App));
        for &value in values.iter().rev() {
            self.step(Step::Inst, value);
        }
        self.tables.certificate.steps.push(head);
        for &premise in premises.iter() {
            self.prove(premise, depth - 1, false);
        }
    }
}
