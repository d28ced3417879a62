//! Writes the lemmas of refutations into the tables of a certificate, after its proofs.

use super::bounds::evident_bound;
use super::tables::CertificateTables;
use crate::logic::{AxiomId, Store, Symbol, Term};
use crate::search::closed_world::{Disproof, DisproofStep, LemmaId, LemmaProof};
use corec_certs::{Axiom, ByCases, Certificate, Group, Step, Theorem};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

pub struct Refutations<'a> {
    /// The axioms that they allow for, which the certificate has in this order.
    pub is_listed: &'a IndexVec<AxiomId, bool>,
    pub assumptions: &'a [Term],
    pub disproof: &'a Disproof,
    pub goals: Vec<RefutedGoal>,
}

pub struct RefutedGoal {
    pub name: Symbol,
    pub lemma: LemmaId,
}

/// Where the facts and the lemmas of a disproof stand in the certificate.
struct Numbering {
    first_fact: u32,
    places: IndexVec<LemmaId, u32>,
}

impl Numbering {
    fn step(&self, step: DisproofStep, tables: &mut CertificateTables, store: &Store) -> Step {
        match step {
            DisproofStep::Fact(fact) => Step::Axiom(self.first_fact + fact),
            DisproofStep::Lemma(cited) => Step::Theorem(self.places[cited]),
            DisproofStep::Hypothesis(index) => Step::Hypothesis(index),
            DisproofStep::App => Step::App,
            DisproofStep::Gen => Step::Gen,
            DisproofStep::Abs(premise) => Step::Abs(tables.node(store, premise)),
            DisproofStep::Inst(term) => Step::Inst(tables.node(store, term)),
        }
    }
}

impl Refutations<'_> {
    pub fn append_to(&self, tables: &mut CertificateTables, store: &mut Store) {
        for &assumption in self.assumptions {
            let axiom = add_axiom(tables, store, "assumed", assumption);
            tables.certificate.inductive.push(axiom);
        }
        let first_fact = tables.certificate.axioms.len() as u32;
        for &fact in &self.disproof.facts {
            let axiom = add_axiom(tables, store, "fact", fact);
            tables.certificate.private.push(axiom);
        }
        let names = HashMap::from_iter(self.goals.iter().map(|goal| (goal.lemma, goal.name)));
        let mut numbering =
            Numbering { first_fact, places: index_vec![0; self.disproof.lemmas.len()] };
        for id in self.disproof.in_order(self.goals.iter().map(|goal| goal.lemma)) {
            let lemma = &self.disproof.lemmas[id];
            let place = tables.certificate.theorems.len() as u32;
            numbering.places[id] = place;
            let first_step = tables.certificate.steps.len();
            let mut bound = 0;
            match &lemma.proof {
                LemmaProof::Pending => unreachable!("a lemma that is cited has its proof"),
                LemmaProof::Cases(cases) => {
                    let cases = cases.iter().map(|&case| numbering.places[case]).collect();
                    tables.certificate.by_cases.push(ByCases::new(place, cases));
                }
                LemmaProof::Steps(steps) => {
                    for &step in &self.disproof.steps[steps.clone()] {
                        let step = numbering.step(step, tables, store);
                        tables.certificate.steps.push(step);
                    }
                    let Certificate { steps, theorems, .. } = &tables.certificate;
                    bound = evident_bound(&steps[first_step..], Group::Alone, theorems);
                }
            }
            let group = match &lemma.group {
                None => Group::Alone,
                Some(members) if members.start == id => Group::Opens,
                Some(_) => Group::Joins,
            };
            let name = names.get(&id).map(|&name| tables.name(name));
            let formula = tables.node(store, lemma.formula);
            tables.certificate.theorems.push(Theorem { name, formula, bound, group });
        }
        tables.certificate.refuted =
            self.goals.iter().map(|goal| numbering.places[goal.lemma]).collect();
    }
}

/// Adds an axiom under a new name that starts with `stem`, and returns its place.
fn add_axiom(tables: &mut CertificateTables, store: &mut Store, stem: &str, formula: Term) -> u32 {
    let place = tables.certificate.axioms.len() as u32;
    let name = tables.name(store.names.fresh(&format!("{stem}'{}", store.names.len())));
    let formula = tables.node(store, formula);
    tables.certificate.axioms.push(Axiom { name, formula });
    place
}
