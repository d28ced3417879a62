//! Reads a derivation off a stable table. Each entry that the goal needs is a lemma: it starts with
//! its instance, so it is guarded, and then follows the structure of the types in the premises.
//!
//! The hypotheses of an inference are the goal's, then one for each demand in the entry's answer,
//! then one for each demand on the extra arguments of its question.

use super::evaluate::Evaluation;
use super::question::{Callee, Demand, QuestionId, Questions};
use super::{DecisionTable, EntryAnswer, EntryId, GOAL};
use crate::logic::{Store, Term, Terms};
use crate::search::budget::Deadline;
use crate::search::derivation::{Derivation, InferenceId, Premise, Rule};
use crate::search::sequent::{Passing, Sequent};
use crate::search::theory::Theory;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

struct Deriver<'a, 'b> {
    table: &'a mut DecisionTable<'b>,
    store: &'a mut Store,
    theory: &'a mut Theory,
    derivation: Derivation,
    /// For each entry that is needed, the inference of its lemma.
    lemmas: IndexVec<EntryId, Option<InferenceId>>,
    /// The entries whose lemmas are still to be derived, oldest constructor first, which follows
    /// the source and so keeps to memory that is close by.
    needed: BinaryHeap<Reverse<(Term, EntryId)>>,
}

/// What holds throughout one lemma.
struct EntryLemma {
    evaluation: Evaluation,
    hypotheses: Terms,
    /// The first eigenvariable that is neither the goal's nor a parameter.
    fresh: u32,
    inferences: HashMap<(Term, QuestionId), InferenceId>,
    todo: Vec<Subterm>,
}

/// A subterm of a premise, whose inference is still to be filled in.
#[derive(Clone, Copy)]
struct Subterm {
    pattern: Term,
    /// The pattern with the parameters put in.
    term: Term,
    question: QuestionId,
    inference: InferenceId,
}

/// The inference of one subterm, while its premises are being made.
struct AppliedHead {
    question: QuestionId,
    /// The last question that was put to its head.
    asked: QuestionId,
    /// Its own arguments, each as a pattern and as a term.
    arguments: Vec<(Term, Term)>,
    /// The demands on the arguments that the question supplies. Each has a hypothesis.
    extras: Vec<Demand>,
    hypotheses: Terms,
}

pub fn derivation(table: &mut DecisionTable, store: &mut Store, theory: &mut Theory) -> Derivation {
    let lemmas = index_vec![None; table.entries.len()];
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

/// What a question says of a subject, as a sequent.
struct Claimed {
    hypotheses: Terms,
    atom: Term,
    /// The arguments that the subject is applied to.
    arguments: Terms,
}

/// `C (subject y1 … yn)`, where the `yi` are exact or are the eigenvariables from `fresh` on, and a
/// formula for each of the demands `needs` on them.
fn sequent_of(
    store: &mut Store,
    questions: &Questions,
    subject: Term,
    question: QuestionId,
    needs: impl Iterator<Item = Demand>,
    fresh: u32,
) -> Claimed {
    let asked = questions.get(question);
    let arguments: Terms = (0..asked.arity)
        .map(|i| asked.exact(i).unwrap_or_else(|| store.eigen(fresh + i)))
        .collect();
    // This recurses only as deeply as questions nest, which is limited.
    let formula = |demand: Demand| {
        let subject = arguments[demand.argument as usize];
        let fresh = fresh + asked.arity;
        let Claimed { hypotheses: premises, atom, .. } =
            sequent_of(store, questions, subject, demand.question, asked.needs(demand), fresh);
        let inner = questions.get(demand.question);
        let variables = Vec::from_iter(
            (0..inner.arity).filter(|&i| inner.exact(i).is_none()).map(|i| fresh + i),
        );
        let implication = store.implies(&premises, atom);
        store.quantify(&variables, implication)
    };
    let hypotheses = needs.map(formula).collect();
    let applied = store.apply(subject, &arguments);
    Claimed { hypotheses, atom: store.apply(asked.class, &[applied]), arguments }
}

fn position(demands: impl IntoIterator<Item = Demand>, demand: Demand) -> u32 {
    demands.into_iter().position(|other| other == demand).expect("the table is stable") as u32
}

impl Deriver<'_, '_> {
    /// A place for an inference, which `fill` is to overwrite.
    fn reserve(&mut self) -> InferenceId {
        let blank = self.derivation.inference(self.table.target.sequent, Rule::Hypothesis(0), []);
        self.derivation.inferences.push(blank)
    }

    fn fill(
        &mut self,
        id: InferenceId,
        hypotheses: &[Term],
        atom: Term,
        rule: Rule,
        premises: &[Premise],
    ) {
        let sequent = Sequent { context: self.theory.sequents.context(hypotheses), atom };
        self.derivation.inferences[id] =
            self.derivation.inference(sequent, rule, premises.iter().copied());
    }

    /// The inference of the lemma for `entry`, which is derived in its turn.
    fn root_of(&mut self, entry: EntryId) -> InferenceId {
        self.lemmas[entry].unwrap_or_else(|| {
            let root = self.reserve();
            self.needed.push(Reverse((self.table.entries[entry].constructor, entry)));
            *self.lemmas[entry].insert(root)
        })
    }

    fn lemma(&mut self, id: EntryId) {
        let mut evaluation = self.table.start(self.store, id);
        self.table.advance(self.store, self.theory, &mut evaluation, Deadline::NEVER);
        let DecisionTable { target, questions, entries, .. } = &*self.table;
        let entry = &entries[id];
        let answer = entries[id].answer.iter().copied();
        let Claimed { hypotheses: own, atom, arguments: parameters } = sequent_of(
            self.store,
            questions,
            entry.constructor,
            entry.question,
            answer,
            target.variables,
        );
        let instance = entry.instance;
        let values = evaluation.values(|position| parameters[position as usize]);
        let of_goal = self.theory.sequents.hypotheses(target.sequent.context);
        let mut lemma = EntryLemma {
            evaluation,
            hypotheses: of_goal.iter().copied().chain(own).collect(),
            fresh: target.variables + parameters.len() as u32,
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
        if let Some(instance) = instance
            && let Some(root) = self.lemmas[id]
        {
            self.fill(root, &lemma.hypotheses, atom, instance.rule, &premises);
        }
        while let Some(subterm) = lemma.todo.pop() {
            self.application(&mut lemma, subterm);
        }
    }

    fn subterm(
        &mut self,
        lemma: &mut EntryLemma,
        pattern: Term,
        term: Term,
        question: QuestionId,
    ) -> InferenceId {
        *lemma.inferences.entry((pattern, question)).or_insert_with(|| {
            let inference = self.reserve();
            lemma.todo.push(Subterm { pattern, term, question, inference });
            inference
        })
    }

    /// Resolves a subterm with whoever answers for its head. Each of their demands is a premise.
    fn application(
        &mut self,
        lemma: &mut EntryLemma,
        Subterm { pattern, term, question, inference }: Subterm,
    ) {
        let outcome = &lemma.evaluation.results[&(pattern, question)];
        let callee = outcome.callee;
        let asked = outcome.asked;
        let extras = Vec::from_iter(outcome.extras.iter().map(|extra| extra.what));
        let Claimed { hypotheses: own, atom, .. } = sequent_of(
            self.store,
            &self.table.questions,
            term,
            question,
            extras.iter().copied(),
            lemma.fresh,
        );
        // If the head is an exact parameter, the term has that parameter's arguments too.
        let patterns = self.store.arguments(pattern);
        let terms = self.store.arguments(term);
        let own_terms = terms[terms.len() - patterns.len()..].iter().copied();
        let application = AppliedHead {
            question,
            asked,
            arguments: patterns.into_iter().zip(own_terms).collect(),
            extras,
            hypotheses: lemma.hypotheses.iter().copied().chain(own).collect(),
        };
        let (rule, demands) = self.rule(lemma, callee, asked);
        let mut premises = SmallVec::<[Premise; 4]>::new();
        if let Rule::Lemma(_) = rule {
            premises.extend((0..self.table.assumptions.clauses.len() as u32).map(Premise::Assumed));
        }
        premises
            .extend(demands.into_iter().map(|demand| self.premise(lemma, &application, demand)));
        self.fill(inference, &application.hypotheses, atom, rule, &premises);
    }

    /// The clause that stands for `callee`, and what it demands when it is `asked`.
    fn rule(
        &mut self,
        lemma: &EntryLemma,
        callee: Callee,
        asked: QuestionId,
    ) -> (Rule, EntryAnswer) {
        match callee {
            Callee::Assumed(hypothesis) => (Rule::Hypothesis(hypothesis), EntryAnswer::new()),
            Callee::Parameter(argument) => {
                let entry = &self.table.entries[lemma.evaluation.entry];
                let demand = Demand { argument, question: asked };
                let of_goal = self.table.assumptions.clauses.len() as u32;
                let hypothesis = of_goal + position(entry.answer.iter().copied(), demand);
                let needs = self.table.questions.get(entry.question).needs(demand);
                (Rule::Hypothesis(hypothesis), needs.collect())
            }
            Callee::Entry(entry) => {
                (Rule::Lemma(self.root_of(entry)), self.table.entries[entry].answer.clone())
            }
        }
    }

    /// The premise that meets `demand`. It offers some hypotheses, each under a λ, and the
    /// argument takes the ones that it needs.
    fn premise(
        &mut self,
        lemma: &mut EntryLemma,
        application: &AppliedHead,
        demand: Demand,
    ) -> Premise {
        let offered = Vec::from_iter(self.table.questions.get(application.asked).needs(demand));
        let shared = lemma.hypotheses.len() as u32;
        let count = application.hypotheses.len() as u32;
        let lambda = |needed: Demand| count + position(offered.iter().copied(), needed);
        let (child, sources) = match application.arguments.get(demand.argument as usize) {
            Some(&(pattern, term)) => {
                let child = self.subterm(lemma, pattern, term, demand.question);
                if offered.is_empty() {
                    return Premise::Derived(child, Passing::SAME);
                }
                let taken = lemma.evaluation.results[&(pattern, demand.question)].extras.iter();
                (child, (0..shared).chain(taken.map(|extra| lambda(extra.what))).collect())
            }
            None => {
                let argument = demand.argument - application.arguments.len() as u32;
                let extra = Demand { argument, ..demand };
                let hypothesis = shared + position(application.extras.iter().copied(), extra);
                let taken =
                    Vec::from_iter(self.table.questions.get(application.question).needs(extra));
                if taken == offered {
                    return Premise::Assumed(hypothesis);
                }
                let child = self.eta_expansion(application.hypotheses[hypothesis as usize]);
                (child, std::iter::once(hypothesis).chain(taken.into_iter().map(lambda)).collect())
            }
        };
        Premise::Derived(child, self.theory.sequents.passing(offered.len() as u32, sources))
    }

    /// `F, G1, …, Gn ⊢ A`, where `F` is `∀x…. G1, …, Gn ⇒ A`.
    fn eta_expansion(&mut self, formula: Term) -> InferenceId {
        let (mut hypotheses, atom) = self.store.open(formula, &mut self.store.gens(formula));
        hypotheses.insert(0, formula);
        let inference = self.reserve();
        let premises = Vec::from_iter((1..hypotheses.len() as u32).map(Premise::Assumed));
        self.fill(inference, &hypotheses, atom, Rule::Hypothesis(0), &premises);
        inference
    }
}
