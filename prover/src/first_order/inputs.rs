//! Finds the formula of the problem that a leaf of the proof stands for. A leaf's own role and name
//! are only hints.

use super::derivation::{ProofStep, StepOrigin};
use super::formula::Formula;
use super::language::TstpLanguage;
use super::problem::InputFormula;
use crate::logic::Term;
use foldhash::HashMap;
use indexmap::IndexSet;

pub struct Inputs {
    pub all: Vec<InputFormula>,
    pub symbols: IndexSet<Term>,
    by_conjuncts: HashMap<Vec<Term>, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
    by_symbols: HashMap<Vec<Term>, Vec<usize>>,
}

impl Inputs {
    pub fn new(
        all: Vec<InputFormula>,
        symbols: IndexSet<Term>,
        language: &mut TstpLanguage,
    ) -> Self {
        let mut inputs = Inputs {
            all: Vec::new(),
            symbols,
            by_conjuncts: HashMap::default(),
            by_name: HashMap::default(),
            by_symbols: HashMap::default(),
        };
        for (place, InputFormula { name, formula, is_conjecture, .. }) in all.iter().enumerate() {
            let same = inputs.by_conjuncts.entry(conjuncts(formula, language)).or_default();
            if same.iter().all(|&earlier| all[earlier].is_conjecture != *is_conjecture) {
                same.push(place);
            }
            inputs.by_name.entry(name.clone()).or_default().push(place);
            inputs.by_symbols.entry(sorted_symbols(formula, language)).or_default().push(place);
        }
        Inputs { all, ..inputs }
    }

    /// The first axiom and the first conjecture that differ from `formula` in form at the most.
    fn same_as(&self, formula: &Formula, language: &mut TstpLanguage) -> &[usize] {
        self.by_conjuncts.get(&conjuncts(formula, language)).map_or(&[], Vec::as_slice)
    }

    /// Whether the leaf stands for a conjecture.
    pub fn is_claim(&self, leaf: &ProofStep, language: &mut TstpLanguage) -> bool {
        let same = self.same_as(&leaf.formula, language);
        let has_other_role = |&input: &usize| self.all[input].is_conjecture != leaf.is_conjecture;
        let is_mislabelled = !same.is_empty() && same.iter().all(has_other_role);
        leaf.is_conjecture != is_mislabelled
    }

    /// The conjectures, or else the axioms, that the leaf may stand for. The likeliest come first.
    pub fn candidates(
        &self,
        leaf: &ProofStep,
        is_conjecture: bool,
        language: &mut TstpLanguage,
    ) -> Vec<usize> {
        let named = match &leaf.origin {
            StepOrigin::Leaf(name) => self.by_name.get(name).map_or(&[][..], Vec::as_slice),
            StepOrigin::Inferred(_) => &[],
        };
        let same = self.same_as(&leaf.formula, language);
        let alike = self.by_symbols.get(&sorted_symbols(&leaf.formula, language));
        let alike: &[_] = match alike {
            Some(alike) if same.is_empty() => alike,
            _ => &[],
        };
        let all = same.iter().chain(named).chain(alike).copied();
        let fitting = all.filter(|&input| self.all[input].is_conjecture == is_conjecture);
        IndexSet::<usize>::from_iter(fitting).into_iter().collect()
    }

    pub fn conjectures(&self) -> impl Iterator<Item = &InputFormula> {
        self.all.iter().filter(|input| input.is_conjecture)
    }
}

fn conjuncts(formula: &Formula, language: &mut TstpLanguage) -> Vec<Term> {
    let encoded = language.encode(formula);
    language.conjuncts(encoded)
}

fn sorted_symbols(formula: &Formula, language: &mut TstpLanguage) -> Vec<Term> {
    let mut symbols = Vec::from_iter(language.heads(&formula.atoms()));
    symbols.retain(|&head| head != language.truth && head != language.falsity);
    symbols.sort_unstable();
    symbols
}
