//! Reads a derivation off a stable table. Each entry that the goal needs is a lemma: it starts with
//! its instance, so it is guarded, and then follows the structure of the types in the premises.
//!
//! The hypotheses of an inference are the goal's, then one for each demand in the entry's answer,
//! then one for each demand on the extra arguments of its question.

use super::evaluate::{Callee, Evaluation};
use super::question::{Demand, Question, Questions};
use super::{GOAL, Table};
use crate::logic::{Store, Term, Terms};
use crate::search::derivation::{Derivation, Inference, Premise, Rule};
use crate::search::sequent::{Passing, Sequent};
use crate::search::{Deadline, Theory};
use foldhash::HashMap;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;

struct Deriver<'a, 'b> {
    table: &'a mut Table<'b>,
    store: &'a mut Store,
    theory: &'a mut Theory,
    derivation: Derivation,
    /// For each entry that is needed, the inference of its lemma.
    lemmas: Vec<u32>,
    /// The entries whose lemmas are still to be derived, oldest constructor first, which follows the
    /// source and so keeps to memory that is close by.
    needed: BinaryHeap<Reverse<(Term, u32)>>,
}

/// What holds throughout one lemma.
struct Lemma {
    evaluation: Evaluation,
    hypotheses: Terms,
    /// The first eigenvariable that is neither the goal's nor a parameter.
    fresh: u32,
    inferences: HashMap<(Term, Question), u32>,
    /// Subterms that have an inference to fill in: as a pattern, and with the parameters put in.
    todo: Vec<(Term, Term, Question, u32)>,
}

pub fn derivation(table: &mut Table, store: &mut Store, theory: &mut Theory) -> Derivation {
    let lemmas = vec![NONE; table.entries.len()];
    let mut deriver = Deriver {
        table,
        store,
        theory,
        derivation: Derivation::default(),
        lemmas,
        needed: BinaryHeap::new(),
    };
    deriver.lemma(GOAL);
    while let Some(Reverse((_, entry))) = deriver.needed.pop() {
        deriver.lemma(entry);
    }
    deriver.derivation
}

/// `C (subject y1 … yn)`, where the `yi` are exact or are the eigenvariables from `fresh` on, and a
/// formula for each of the demands `needs` on them.
fn sequent_of(
    store: &mut Store,
    questions: &Questions,
    subject: Term,
    question: Question,
    needs: impl Iterator<Item = Demand>,
    fresh: u32,
) -> (Terms, Term, Terms) {
    let asked = questions.get(question);
    let arguments: Terms = (0..asked.arity)
        .map(|i| asked.exact(i).unwrap_or_else(|| store.eigen(fresh + i)))
        .collect();
    // This recurses only as deeply as questions nest, which is limited.
    let formula = |demand: Demand| {
        let (subject, fresh) = (arguments[demand.argument as usize], fresh + asked.arity);
        let (premises, atom, _) =
            sequent_of(store, questions, subject, demand.question, asked.needs(demand), fresh);
        let inner = questions.get(demand.question);
        let variables = Vec::from_iter(
            (0..inner.arity).filter(|&i| inner.exact(i).is_none()).map(|i| fresh + i),
        );
        let implication = store.implies(&premises, atom);
        store.quantify(&variables, implication)
    };
    let premises = needs.map(formula).collect();
    let applied = store.apply(subject, &arguments);
    (premises, store.apply(asked.class, &[applied]), arguments)
}

fn position(demands: impl IntoIterator<Item = Demand>, demand: Demand) -> u32 {
    demands.into_iter().position(|other| other == demand).expect("the table is stable") as u32
}

impl Deriver<'_, '_> {
    fn reserve(&mut self) -> u32 {
        let blank =
            Inference { sequent: self.table.target.sequent, rule: Rule::Axiom(0), premises: 0..0 };
        self.derivation.inferences.push(blank);
        self.derivation.inferences.len() as u32 - 1
    }

    fn fill(
        &mut self,
        index: u32,
        hypotheses: &[Term],
        atom: Term,
        rule: Rule,
        premises: &[Premise],
    ) {
        let first = self.derivation.premises.len() as u32;
        self.derivation.premises.extend(premises);
        let sequent = Sequent { context: self.theory.sequents.context(hypotheses), atom };
        self.derivation.inferences[index as usize] =
            Inference { sequent, rule, premises: first..first + premises.len() as u32 };
    }

    fn lemma(&mut self, index: u32) {
        let mut evaluation = self.table.start(self.store, index);
        self.table.advance(self.store, self.theory, &mut evaluation, Deadline::NEVER);
        let (target, entry) = (self.table.target, &self.table.entries[index as usize]);
        let answer = entry.answer.iter().copied();
        let (own, atom, parameters) = sequent_of(
            self.store,
            &self.table.questions,
            entry.constructor,
            entry.question,
            answer,
            target.variables,
        );
        let (instance, values) =
            (entry.instance, evaluation.values(|position| parameters[position as usize]));
        let hypotheses = self
            .theory
            .sequents
            .hypotheses(target.sequent.context)
            .iter()
            .copied()
            .chain(own)
            .collect();
        let fresh = target.variables + parameters.len() as u32;
        let mut lemma = Lemma {
            evaluation,
            hypotheses,
            fresh,
            inferences: HashMap::default(),
            todo: Vec::new(),
        };
        let mut premises = SmallVec::<[Premise; 4]>::new();
        for (pattern, question) in lemma.evaluation.premises.clone() {
            let term = self.store.instantiate(pattern, &values);
            premises.push(Premise::Derived(
                self.subterm(&mut lemma, pattern, term, question),
                Passing::SAME,
            ));
        }
        if let Some((rule, _)) = instance {
            self.fill(self.lemmas[index as usize], &lemma.hypotheses, atom, rule, &premises);
        }
        while let Some((pattern, term, question, inference)) = lemma.todo.pop() {
            self.application(&mut lemma, pattern, term, question, inference);
        }
    }

    fn subterm(&mut self, lemma: &mut Lemma, pattern: Term, term: Term, question: Question) -> u32 {
        *lemma.inferences.entry((pattern, question)).or_insert_with(|| {
            let inference = self.reserve();
            lemma.todo.push((pattern, term, question, inference));
            inference
        })
    }

    fn application(
        &mut self,
        lemma: &mut Lemma,
        pattern: Term,
        term: Term,
        question: Question,
        inference: u32,
    ) {
        let outcome = &lemma.evaluation.results[&(pattern, question)];
        let (callee, asked) = (outcome.callee, outcome.asked);
        let extras: SmallVec<[Demand; 4]> = outcome.extras.iter().map(|extra| extra.0).collect();
        let (own, atom, _) = sequent_of(
            self.store,
            &self.table.questions,
            term,
            question,
            extras.iter().copied(),
            lemma.fresh,
        );
        let hypotheses: Terms = lemma.hypotheses.iter().copied().chain(own).collect();
        let (shared, count) = (lemma.hypotheses.len() as u32, hypotheses.len() as u32);
        let of_goal = self.table.assumptions.clauses.len() as u32;
        let mut premises = SmallVec::<[Premise; 4]>::new();
        let (rule, needs): (Rule, SmallVec<[Demand; 2]>) = match callee {
            Callee::Assumed(hypothesis) => (Rule::Hypothesis(hypothesis), SmallVec::new()),
            Callee::Parameter(argument) => {
                let (entry, demand) = (
                    &self.table.entries[lemma.evaluation.entry as usize],
                    Demand { argument, question: asked },
                );
                let needs = self.table.questions.get(entry.question).needs(demand).collect();
                (Rule::Hypothesis(of_goal + position(entry.answer.iter().copied(), demand)), needs)
            }
            Callee::Entry(index) => {
                if self.lemmas[index as usize] == NONE {
                    self.lemmas[index as usize] = self.reserve();
                    self.needed
                        .push(Reverse((self.table.entries[index as usize].constructor, index)));
                }
                premises.extend((0..of_goal).map(Premise::Assumed));
                (
                    Rule::Lemma(self.lemmas[index as usize]),
                    self.table.entries[index as usize].answer.clone(),
                )
            }
        };
        let (patterns, terms) = (self.store.spine(pattern).1, self.store.spine(term).1);
        for demand in needs {
            // The premise offers these, and the argument takes the ones that it needs.
            let offered = Vec::from_iter(self.table.questions.get(asked).needs(demand));
            let lambda = |needed: Demand| count + position(offered.iter().copied(), needed);
            let (child, sources) = if let Some(&argument) = patterns.get(demand.argument as usize) {
                let term = terms[terms.len() - patterns.len() + demand.argument as usize];
                let child = self.subterm(lemma, argument, term, demand.question);
                if offered.is_empty() {
                    premises.push(Premise::Derived(child, Passing::SAME));
                    continue;
                }
                let taken = lemma.evaluation.results[&(argument, demand.question)].extras.iter();
                (child, (0..shared).chain(taken.map(|extra| lambda(extra.0))).collect())
            } else {
                let extra = Demand { argument: demand.argument - patterns.len() as u32, ..demand };
                let hypothesis = shared + position(extras.iter().copied(), extra);
                let taken = Vec::from_iter(self.table.questions.get(question).needs(extra));
                if taken == offered {
                    premises.push(Premise::Assumed(hypothesis));
                    continue;
                }
                let child = self.eta_expansion(hypotheses[hypothesis as usize]);
                (child, std::iter::once(hypothesis).chain(taken.into_iter().map(lambda)).collect())
            };
            premises.push(Premise::Derived(
                child,
                self.theory.sequents.passing(offered.len() as u32, sources),
            ));
        }
        self.fill(inference, &hypotheses, atom, rule, &premises);
    }

    /// `F, G1, …, Gn ⊢ A`, where `F` is `∀x…. G1, …, Gn ⇒ A`.
    fn eta_expansion(&mut self, formula: Term) -> u32 {
        let (mut hypotheses, atom) = self.store.open(formula, &mut self.store.gens(formula));
        hypotheses.insert(0, formula);
        let (inference, premises) =
            (self.reserve(), Vec::from_iter((1..hypotheses.len() as u32).map(Premise::Assumed)));
        self.fill(inference, &hypotheses, atom, Rule::Hypothesis(0), &premises);
        inference
    }
}
