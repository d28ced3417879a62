//! First-order formulas in the kernel's language, which has only `⇒` and `∀`.
//!
//! One connective does it all. `∀x…. F1 ⇒ … ⇒ Fn ⇒ False` says that no `x…` makes all of the `Fi`
//! true, and is called a *denial* here. `docs/audit.md` has the table.

use super::formula::{Formula, Shape, SignedAtom};
use super::language::TstpLanguage;
use crate::logic::{Node, Term, Terms};
use indexmap::IndexSet;

/// A formula that is no atom, taken apart. `False` is the denial with no premise.
pub struct OpenDenial {
    pub variables: u32,
    pub premises: Terms,
    /// A Horn clause ends in this atom, in place of denying its negation.
    pub head: Option<Term>,
}

impl TstpLanguage {
    /// `F ⇒ False`, whatever `F` is.
    pub fn negation(&mut self, formula: Term) -> Term {
        self.store.make(Node::Implies(formula, self.falsity))
    }

    pub fn double_negation(&mut self, formula: Term) -> Term {
        let negation = self.negation(formula);
        self.negation(negation)
    }

    /// The `F` of `F ⇒ False`.
    pub fn negated(&self, formula: Term) -> Option<Term> {
        match self.store.node(formula) {
            Node::Implies(inner, rest) if rest == self.falsity => Some(inner),
            _ => None,
        }
    }

    /// Adds a negation, or takes one away.
    pub fn complement(&mut self, formula: Term) -> Term {
        self.negated(formula).unwrap_or_else(|| self.negation(formula))
    }

    pub fn denial(&self, formula: Term) -> Option<OpenDenial> {
        if formula != self.falsity && self.store.is_atom(formula) {
            return None;
        }
        let (variables, body) = self.store.strip(formula);
        let (premises, last) = self.store.premises(body);
        Some(OpenDenial {
            variables,
            premises,
            head: Some(last).filter(|&last| last != self.falsity),
        })
    }

    /// The denial `formula`, about these terms.
    pub fn instance(&mut self, formula: Term, values: &[Term]) -> OpenDenial {
        let body = self.store.body(formula);
        let body = self.store.instantiate(body, values);
        let (premises, last) = self.store.premises(body);
        OpenDenial { variables: 0, premises, head: Some(last).filter(|&last| last != self.falsity) }
    }

    /// What cannot all be true if `denial` is: its premises, and the negation of its head.
    pub fn denied(&mut self, denial: &OpenDenial) -> Terms {
        let mut denied = denial.premises.clone();
        denied.extend(denial.head.map(|head| self.negation(head)));
        denied
    }

    /// The closed `formula`, with the negation of its head denied if it has one.
    pub fn as_denial(&mut self, formula: Term) -> Term {
        let (variables, body) = self.store.strip(formula);
        let (premises, last) = self.store.premises(body);
        let head = Some(last).filter(|&last| last != self.falsity);
        let denied = self.denied(&OpenDenial { variables, premises, head });
        let body = self.store.implies(&denied, self.falsity);
        self.store.forall(variables, body)
    }

    /// Quantifies over these metavariables, the first outermost.
    pub fn forall(&mut self, variables: &[Term], formula: Term) -> Term {
        let body = self.store.bind_metas(variables, formula);
        self.store.forall(variables.len() as u32, body)
    }

    /// Quantifies over all metavariables, in order of first occurrence.
    pub fn closure(&mut self, formula: Term) -> Term {
        let variables = self.variables(formula);
        self.forall(&variables, formula)
    }

    /// The formulas that `formula` joins by "and", which may be itself alone. Truth joins none.
    pub fn parts(&self, formula: Term) -> Terms {
        let inner = self.negated(formula).and_then(|inner| self.denial(inner));
        match inner {
            Some(OpenDenial { variables: 0, premises, head: None }) => premises,
            _ => Terms::from_elem(formula, 1),
        }
    }

    /// That not all of `formulas` are true.
    pub fn deny(&mut self, formulas: &[Term]) -> Term {
        let premises = Vec::from_iter(formulas.iter().flat_map(|&formula| self.parts(formula)));
        match premises[..] {
            [premise] => self.complement(premise),
            _ => self.store.implies(&premises, self.falsity),
        }
    }

    /// That no values of `variables` make `formula` true.
    pub fn deny_any(&mut self, variables: &[Term], formula: Term) -> Term {
        let premises = self.parts(formula);
        let body = self.store.implies(&premises, self.falsity);
        self.forall(variables, body)
    }

    /// It is true in just the structures where `formula` is, if `False` is false there.
    pub fn encode(&mut self, formula: &Formula) -> Term {
        let opposite = match &formula.shape {
            Shape::Atom(atom) if *atom == self.truth => self.falsity,
            Shape::Atom(atom) => self.negation(*atom),
            Shape::And(parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| self.encode(part)));
                self.deny(&parts)
            }
            Shape::Exists(variables, body) => {
                let body = self.encode(body);
                self.deny_any(&Vec::from_iter(variables.iter().copied()), body)
            }
            Shape::Iff(sides) => {
                let left = self.encode(&sides[0]);
                let right = self.encode(&sides[1]);
                let directions = [[left, right], [right, left]].map(|[premise, conclusion]| {
                    let denied = self.complement(conclusion);
                    self.deny(&[premise, denied])
                });
                self.deny(&directions)
            }
        };
        if formula.is_negated { opposite } else { self.complement(opposite) }
    }

    /// The literal that is false when `premise` is true, if that is an atom or its negation.
    pub fn literal_against(&self, premise: Term) -> Option<SignedAtom> {
        let atom = self.negated(premise).unwrap_or(premise);
        self.store.is_atom(atom).then_some(SignedAtom { is_positive: atom != premise, atom })
    }

    /// The literals of `formula`, if it is a clause, with its variables still `Bound`.
    pub fn literals(&mut self, formula: Term) -> Option<Vec<SignedAtom>> {
        let Some(denial) = self.denial(formula) else {
            return Some(vec![SignedAtom { is_positive: true, atom: formula }]);
        };
        let denied = self.denied(&denial);
        denied.into_iter().map(|premise| self.literal_against(premise)).collect()
    }

    /// Closed formulas that together say what the closed `formula` does: it is split at each "and"
    /// that stands under nothing but universal quantifiers.
    pub fn conjuncts(&mut self, formula: Term) -> Vec<Term> {
        let mut conjuncts = IndexSet::new();
        let mut opened = 0;
        let mut todo = vec![formula];
        while let Some(formula) = todo.pop() {
            let parts = self.parts(formula);
            if parts[..] != [formula] {
                todo.extend(parts.into_iter().rev());
                continue;
            }
            let Some(denial) = self.denial(formula) else {
                conjuncts.insert(self.closure(formula));
                continue;
            };
            let numbers = opened..opened + denial.variables;
            opened = numbers.end;
            let variables = Vec::from_iter(numbers.map(|number| self.variable(number)));
            let instance = self.instance(formula, &variables);
            match self.denied(&instance)[..] {
                [premise] if denial.variables > 0 => todo.push(self.complement(premise)),
                ref denied => {
                    let clause = self.prenex_clause(denied, &mut opened);
                    conjuncts.insert(self.closed_denial(clause.as_deref().unwrap_or(denied)));
                }
            }
        }
        conjuncts.into_iter().collect()
    }

    /// The one conjunct of the closed `formula`, if it has just one and that is a clause.
    pub fn as_clause(&mut self, formula: Term) -> Option<Term> {
        let [clause] = self.conjuncts(formula)[..] else { return None };
        self.literals(clause).map(|_| clause)
    }

    /// What a clause denies, if `denied` is one but for quantifiers within, as in `(∀x. p x) ∨ q`.
    /// Their variables become the metavariables from `opened` on.
    fn prenex_clause(&mut self, denied: &[Term], opened: &mut u32) -> Option<Vec<Term>> {
        let mut literals = Vec::new();
        let mut todo = Vec::from_iter(denied.iter().rev().copied());
        while let Some(premise) = todo.pop() {
            if self.literal_against(premise).is_some() {
                literals.push(premise);
                continue;
            }
            let inner = self.negated(premise)?;
            let numbers = *opened..*opened + self.store.variable_count(inner);
            *opened = numbers.end;
            let variables = Vec::from_iter(numbers.map(|number| self.variable(number)));
            let instance = self.instance(inner, &variables);
            todo.extend(self.denied(&instance).into_iter().rev());
        }
        Some(literals)
    }

    /// A clause with one positive literal is written as a Horn clause.
    fn closed_denial(&mut self, denied: &[Term]) -> Term {
        let literals: Option<Vec<SignedAtom>> =
            denied.iter().map(|&premise| self.literal_against(premise)).collect();
        let horn = literals.and_then(|literals| self.horn_clause(&literals));
        horn.unwrap_or_else(|| {
            let body = self.store.implies(denied, self.falsity);
            self.closure(body)
        })
    }

    /// `None` if two of the literals are positive.
    pub fn horn_clause(&mut self, literals: &[SignedAtom]) -> Option<Term> {
        let mut premises = Terms::new();
        let mut head = None;
        for &SignedAtom { is_positive, atom } in literals {
            if !is_positive {
                premises.push(atom);
            } else if *head.get_or_insert(atom) != atom {
                return None;
            }
        }
        let body = self.store.implies(&premises, head.unwrap_or(self.falsity));
        Some(self.closure(body))
    }
}
