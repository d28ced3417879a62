//! The lemmas of some refutations, with every step written out. `certify` copies them as they are.

use crate::base::{define_id, ids};
use crate::logic::{Clause, Node, Store, Term, Terms};
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;
use std::ops::Range;

define_id!(
    /// A lemma of a [`Disproof`].
    LemmaId
);

#[derive(Clone, Copy)]
pub enum DisproofStep {
    /// The private axiom at this place.
    Fact(u32),
    Lemma(LemmaId),
    Hypothesis(u32),
    App,
    Abs(Term),
    Gen,
    Inst(Term),
}

pub enum LemmaProof {
    /// It is written once the lemmas that it cites have their names.
    Pending,
    Steps(Range<usize>),
    Cases(SmallVec<[LemmaId; 4]>),
}

pub struct DisproofLemma {
    pub formula: Term,
    pub proof: LemmaProof,
    /// The members of its induction, if it is in one.
    pub group: Option<Range<LemmaId>>,
}

pub struct Disproof {
    /// The constant `False`, which no axiom gives.
    pub falsity: Term,
    /// The private axioms.
    pub facts: Vec<Term>,
    /// The lemmas are in any order, but with the members of a group side by side.
    pub lemmas: IndexVec<LemmaId, DisproofLemma>,
    pub steps: Vec<DisproofStep>,
}

impl Disproof {
    pub fn new(store: &mut Store) -> Self {
        let falsity = store.fresh_constant("False'");
        Disproof { falsity, facts: Vec::new(), lemmas: IndexVec::new(), steps: Vec::new() }
    }

    /// Names a lemma whose proof is yet to come.
    pub fn claim(&mut self, formula: Term) -> LemmaId {
        self.lemmas.push(DisproofLemma { formula, proof: LemmaProof::Pending, group: None })
    }

    pub fn by_cases(&mut self, formula: Term, cases: impl IntoIterator<Item = LemmaId>) -> LemmaId {
        let proof = LemmaProof::Cases(cases.into_iter().collect());
        self.lemmas.push(DisproofLemma { formula, proof, group: None })
    }

    pub fn add_fact(&mut self, formula: Term) -> DisproofStep {
        self.facts.push(formula);
        DisproofStep::Fact(self.facts.len() as u32 - 1)
    }

    /// Starts the proof of `lemma`, with a Gen or an Abs for all that is before its last atom.
    pub fn start(&mut self, store: &mut Store, lemma: LemmaId) -> OpenProof {
        let mut writer = OpenProof {
            lemma,
            first_step: self.steps.len(),
            hypotheses: Terms::new(),
            goal: self.lemmas[lemma].formula,
            gens: 0,
        };
        loop {
            let (count, body) = store.strip(writer.goal);
            let levels = writer.gens..writer.gens + count;
            let variables = Terms::from_iter(levels.clone().map(|level| store.eigen(level)));
            self.steps.extend(levels.map(|_| DisproofStep::Gen));
            writer.gens += count;
            writer.goal = store.instantiate(body, &variables);
            let Node::Implies(premise, rest) = store.node(writer.goal) else { return writer };
            self.steps.push(DisproofStep::Abs(premise));
            writer.hypotheses.push(premise);
            writer.goal = rest;
        }
    }

    /// Says that what follows is instantiated with `values`, outermost first, and then takes so
    /// many arguments, which follow it in turn.
    pub fn begin_application(&mut self, values: &[Term], arguments: usize) {
        self.steps.extend((0..arguments).map(|_| DisproofStep::App));
        self.steps.extend(values.iter().rev().map(|&value| DisproofStep::Inst(value)));
    }

    pub fn finish(&mut self, writer: OpenProof) {
        self.lemmas[writer.lemma].proof = LemmaProof::Steps(writer.first_step..self.steps.len());
    }

    /// A lemma of its own for `∀x…. A ⇒ False`, where `denied` is `∀x…. A`. `general` says the
    /// same, but may quantify in another order.
    pub fn conclude(&mut self, store: &mut Store, denied: Term, general: LemmaId) -> LemmaId {
        let (count, atom) = store.strip(denied);
        let body = store.implies(&[atom], self.falsity);
        let lemma = self.claim(store.forall(count, body));
        let writer = self.start(store, lemma);
        let values = values_for(store, self.lemmas[general].formula, writer.hypotheses[0]);
        self.begin_application(&values, 1);
        self.steps.extend([DisproofStep::Lemma(general), writer.hypothesis(0)]);
        self.finish(writer);
        lemma
    }

    /// The lemmas that `roots` need, each after those that it cites, and each group in one piece.
    pub fn in_order(&self, roots: impl Iterator<Item = LemmaId>) -> Vec<LemmaId> {
        enum Visit {
            Enter(LemmaId),
            Leave(Range<LemmaId>),
        }
        let mut order = Vec::new();
        let mut is_entered: IndexVec<LemmaId, bool> = index_vec![false; self.lemmas.len()];
        let mut todo = Vec::from_iter(roots.map(Visit::Enter));
        todo.reverse();
        while let Some(visit) = todo.pop() {
            match visit {
                Visit::Leave(members) => order.extend(ids(&members)),
                Visit::Enter(lemma) if is_entered[lemma] => {}
                Visit::Enter(lemma) => {
                    let members = self.lemmas[lemma].group.clone().unwrap_or(lemma..lemma + 1);
                    todo.push(Visit::Leave(members.clone()));
                    for member in ids(&members) {
                        is_entered[member] = true;
                        self.for_each_cited(member, |cited| todo.push(Visit::Enter(cited)));
                    }
                }
            }
        }
        order
    }

    fn for_each_cited(&self, lemma: LemmaId, mut visit: impl FnMut(LemmaId)) {
        match &self.lemmas[lemma].proof {
            LemmaProof::Pending => unreachable!("a lemma that is cited has its proof"),
            LemmaProof::Cases(cases) => {
                for &case in cases {
                    visit(case);
                }
            }
            LemmaProof::Steps(steps) => {
                for &step in &self.steps[steps.clone()] {
                    if let DisproofStep::Lemma(cited) = step {
                        visit(cited);
                    }
                }
            }
        }
    }
}

/// A proof that is being written. Its variables are the first `gens` eigenvariables.
pub struct OpenProof {
    lemma: LemmaId,
    first_step: usize,
    /// What has been assumed, outermost first.
    pub hypotheses: Terms,
    pub goal: Term,
    pub gens: u32,
}

impl OpenProof {
    pub fn hypothesis(&self, position: usize) -> DisproofStep {
        DisproofStep::Hypothesis((self.hypotheses.len() - 1 - position) as u32)
    }
}

/// The values for the quantifiers of `∀x…. A` or of `∀x…. A ⇒ M` that make `A` this atom.
pub fn values_for(store: &mut Store, formula: Term, atom: Term) -> Terms {
    let (variables, body) = store.strip(formula);
    let head = match store.node(body) {
        Node::Implies(first, _) => first,
        _ => body,
    };
    let bindings = Clause { variables, body, head }.matches(store, atom);
    bindings.expect("the atom is an instance").into_iter().flatten().collect()
}

/// The steps of `function`, instantiated with `values`, outermost first, and applied to
/// `arguments`.
pub fn applied(
    values: &[Term],
    function: &[DisproofStep],
    arguments: &[&[DisproofStep]],
) -> Vec<DisproofStep> {
    let mut steps = vec![DisproofStep::App; arguments.len()];
    steps.extend(values.iter().rev().map(|&value| DisproofStep::Inst(value)));
    steps.extend(function);
    steps.extend(arguments.concat());
    steps
}
