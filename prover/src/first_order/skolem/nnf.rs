//! Negation normal form, in which each quantifier is plainly universal or existential.

use crate::first_order::formula::{Formula, Shape};
use crate::first_order::language::TstpLanguage;
use crate::first_order::theory::HornTheory;
use crate::logic::Term;
use foldhash::{HashMap, HashSet};

/// Miniscoping may nest each variable under another, so it is not tried on more than these.
const MOST_VARIABLES: usize = 1000;
/// The work that a node stands for. It keeps the memory within the budget too.
const NODE: usize = 100;

#[derive(Clone)]
pub enum Nnf {
    /// A formula that has no quantifier.
    Leaf(Formula),
    Junction {
        is_and: bool,
        parts: Vec<Nnf>,
    },
    Quantified {
        is_universal: bool,
        variables: Vec<Term>,
        body: Box<Nnf>,
    },
}

impl Nnf {
    /// The form of `formula`, or of its negation. `None` if its equivalences make it too large.
    pub fn of(formula: &Formula, is_true: bool, theory: &mut HornTheory) -> Option<Nnf> {
        theory.spend(NODE);
        if theory.is_spent() {
            return None;
        }
        let holds = is_true != formula.is_negated;
        Some(match &formula.shape {
            Shape::And(parts) => {
                let parts = parts.iter().map(|part| Nnf::of(part, holds, theory));
                Nnf::junction(holds, parts.collect::<Option<_>>()?)
            }
            Shape::Exists(variables, body) => Nnf::Quantified {
                is_universal: !holds,
                variables: variables.iter().copied().collect(),
                body: Box::new(Nnf::of(body, holds, theory)?),
            },
            // These are the clauses that E makes, in its order.
            Shape::Iff(sides) if formula.has_quantifier() => {
                let mut clauses = Vec::new();
                for signs in [[false, holds], [true, !holds]] {
                    let left = Nnf::of(&sides[0], signs[0], theory)?;
                    let right = Nnf::of(&sides[1], signs[1], theory)?;
                    let is_turned = holds && signs[0];
                    let parts = if is_turned { vec![right, left] } else { vec![left, right] };
                    clauses.push(Nnf::junction(false, parts));
                }
                Nnf::junction(true, clauses)
            }
            Shape::Atom(_) | Shape::Iff(_) => {
                theory.spend(NODE * formula.atoms().len());
                Nnf::Leaf(formula.clone().negated_if(!is_true))
            }
        })
    }

    pub fn junction(is_and: bool, all: Vec<Nnf>) -> Nnf {
        let mut parts = Vec::new();
        for part in all {
            match part {
                Nnf::Junction { is_and: same, parts: more } if same == is_and => parts.extend(more),
                other => parts.push(other),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Nnf::Junction { is_and, parts } }
    }

    /// Each quantifier stays one of its own.
    pub fn formula(&self) -> Formula {
        match self {
            Nnf::Leaf(formula) => formula.clone(),
            Nnf::Junction { is_and: true, parts } => Formula::and(parts.iter().map(Nnf::formula)),
            Nnf::Junction { parts, .. } => Formula::or(parts.iter().map(Nnf::formula)),
            Nnf::Quantified { is_universal, variables, body } => {
                quantified(*is_universal, variables, body.formula())
            }
        }
    }

    /// It and all that is in it, from left to right.
    pub fn nodes(&self) -> Vec<&Nnf> {
        let mut nodes = Vec::new();
        let mut todo = vec![self];
        while let Some(node) = todo.pop() {
            nodes.push(node);
            match node {
                Nnf::Leaf(_) => {}
                Nnf::Junction { parts, .. } => todo.extend(parts.iter().rev()),
                Nnf::Quantified { body, .. } => todo.push(body),
            }
        }
        nodes
    }

    pub fn bound_variables(&self) -> &[Term] {
        match self {
            Nnf::Quantified { variables, .. } => variables,
            _ => &[],
        }
    }

    fn has(&self, variable: Term, language: &mut TstpLanguage) -> bool {
        language.store.work += 1;
        match self {
            Nnf::Leaf(formula) => {
                formula.atoms().into_iter().any(|atom| language.variables(atom).contains(&variable))
            }
            Nnf::Junction { parts, .. } => parts.iter().any(|part| part.has(variable, language)),
            Nnf::Quantified { body, .. } => body.has(variable, language),
        }
    }

    /// With each quantifier as far in as it goes. Those of `unsplit` are not made into several.
    pub fn miniscoped(&self, unsplit: &HashSet<Term>, language: &mut TstpLanguage) -> Option<Nnf> {
        let count: usize = self.nodes().iter().map(|node| node.bound_variables().len()).sum();
        (count <= MOST_VARIABLES).then(|| Miniscoper { unsplit, language }.all(self.clone()))
    }
}

/// A quantifier at the front of `body` stays one of its own.
pub fn quantified(is_universal: bool, variables: &[Term], body: Formula) -> Formula {
    if variables.is_empty() {
        return body;
    }
    let body = body.negated_if(is_universal);
    Formula::exists_apart(variables.iter().copied(), body).negated_if(is_universal)
}

struct Miniscoper<'a> {
    unsplit: &'a HashSet<Term>,
    language: &'a mut TstpLanguage,
}

impl Miniscoper<'_> {
    fn all(&mut self, node: Nnf) -> Nnf {
        match node {
            Nnf::Leaf(_) => node,
            Nnf::Junction { is_and, parts } => {
                Nnf::junction(is_and, parts.into_iter().map(|part| self.all(part)).collect())
            }
            Nnf::Quantified { is_universal, variables, body } => {
                let body = self.all(*body);
                variables.into_iter().rfold(body, |body, it| self.push(is_universal, it, body))
            }
        }
    }

    fn push(&mut self, is_universal: bool, variable: Term, body: Nnf) -> Nnf {
        let bind = |body| Nnf::Quantified {
            is_universal,
            variables: vec![variable],
            body: Box::new(body),
        };
        match body {
            _ if !body.has(variable, self.language) => body,
            Nnf::Junction { is_and, mut parts } => {
                let uses = Vec::from_iter(parts.iter().map(|it| it.has(variable, self.language)));
                let splits = is_and == is_universal && !self.unsplit.contains(&variable);
                if splits || uses.iter().filter(|&&uses| uses).count() == 1 {
                    let pushed = parts.into_iter().map(|it| self.push(is_universal, variable, it));
                    return Nnf::junction(is_and, pushed.collect());
                }
                let first = uses.iter().position(|&uses| uses).expect("the body has it");
                let mut uses = uses.into_iter();
                let with = parts.extract_if(.., |_| uses.next() == Some(true)).collect();
                parts.insert(first, bind(Nnf::junction(is_and, with)));
                Nnf::junction(is_and, parts)
            }
            Nnf::Quantified { is_universal: same, mut variables, body } if same == is_universal => {
                variables.insert(0, variable);
                Nnf::Quantified { is_universal, variables, body }
            }
            _ => bind(body),
        }
    }
}

/// Gives out variables that no formula of the proof has.
pub struct Renamer {
    next: u32,
    current: HashMap<Term, Term>,
    /// For each new variable of a quantifier, the one that it replaced.
    pub origins: HashMap<Term, Term>,
}

impl Renamer {
    pub fn new() -> Self {
        Renamer {
            next: TstpLanguage::SPARE_VARIABLES,
            current: HashMap::default(),
            origins: HashMap::default(),
        }
    }

    pub fn variable(&mut self, language: &mut TstpLanguage) -> Term {
        self.next += 1;
        language.variable(self.next)
    }

    /// Expanding and miniscoping copy quantifiers. This gives each copy variables of its own.
    pub fn apart(&mut self, node: &Nnf, language: &mut TstpLanguage) -> Nnf {
        match node {
            Nnf::Leaf(formula) => {
                Nnf::Leaf(formula.with_atoms(&mut |atom| language.substituted(atom, &self.current)))
            }
            Nnf::Junction { is_and, parts } => {
                let parts = parts.iter().map(|part| self.apart(part, language)).collect();
                Nnf::Junction { is_and: *is_and, parts }
            }
            Nnf::Quantified { is_universal, variables: olds, body } => {
                let variables = Vec::from_iter(olds.iter().map(|_| self.variable(language)));
                for (&old, &new) in olds.iter().zip(&variables) {
                    self.current.insert(old, new);
                    self.origins.insert(new, old);
                }
                let body = Box::new(self.apart(body, language));
                Nnf::Quantified { is_universal: *is_universal, variables, body }
            }
        }
    }
}
