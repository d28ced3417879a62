//! An open branch: literals that the solver finds consistent, and what equality makes of them.

use super::congruence::{Classes, argument_pairs};
use crate::first_order::formula::SignedAtom;
use crate::first_order::statement::Law;
use crate::first_order::theory::{DenialInstance, HornTheory};
use crate::logic::Term;
use foldhash::HashMap;

pub struct GroundBranch {
    pub literals: Vec<SignedAtom>,
    /// The quantified denials that are true on it, the oldest first.
    pub universals: Vec<Term>,
    /// The atoms of the literals and all their subterms, each after its arguments.
    pub terms: Vec<Term>,
    pub classes: Classes,
}

impl GroundBranch {
    pub fn new(theory: &mut HornTheory, literals: Vec<SignedAtom>, universals: Vec<Term>) -> Self {
        let atoms = Vec::from_iter(literals.iter().map(|literal| literal.atom));
        let terms = theory.language.subterms(&atoms);
        let true_atoms = literals.iter().filter(|literal| literal.is_positive).map(|it| it.atom);
        let equations =
            Vec::from_iter(true_atoms.filter(|&it| theory.language.sides(it).is_some()));
        let classes = Classes::new(theory, &terms, &equations);
        GroundBranch { literals, universals, terms, classes }
    }

    /// If equality closes the branch, the instances of its laws that show so.
    pub fn closing_laws(&self, theory: &mut HornTheory) -> Option<Vec<DenialInstance>> {
        let true_atoms = self.literals.iter().filter(|literal| literal.is_positive);
        let true_by_class: HashMap<Option<Term>, Term> =
            true_atoms.map(|literal| (self.classes.class(literal.atom), literal.atom)).collect();
        for &SignedAtom { atom, .. } in self.literals.iter().filter(|literal| !literal.is_positive)
        {
            if let Some((left, right)) = theory.language.sides(atom) {
                if self.classes.class(left) == self.classes.class(right) {
                    return Some(self.classes.explain(theory, vec![(left, right)]));
                }
            } else if let Some(&twin) = true_by_class.get(&self.classes.class(atom)) {
                let wanted = argument_pairs(theory, twin, atom);
                let mut laws = self.classes.explain(theory, wanted);
                laws.push(theory.congruence(twin, atom));
                return Some(laws);
            }
        }
        let (first, second) = self.equal_distinct_objects(theory)?;
        let mut laws = self.classes.explain(theory, vec![(first, second)]);
        laws.push(theory.law(Law::Distinct(first, second), Vec::new()));
        Some(laws)
    }

    fn equal_distinct_objects(&self, theory: &HornTheory) -> Option<(Term, Term)> {
        let mut by_class = HashMap::default();
        let mut objects = self.terms.iter().filter(|&&term| theory.language.is_distinct(term));
        objects.find_map(|&object| {
            let other = by_class.insert(self.classes.class(object), object)?;
            Some((object.min(other), object.max(other)))
        })
    }
}
