//! The axioms of the certificate: the problem's formulas, and laws of equality and choice.
//!
//! Pins depend on every name, formula and order here.

use super::formula::{Formula, Shape, SignedAtom};
use super::language::{SymbolRole, TstpLanguage};
use super::problem::InputFormula;
use crate::base::Span;
use crate::logic::spelling::escaped;
use crate::logic::{Axiom, AxiomId, Listing, Reading, StandsFor, StatementLine, Term};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use indexmap::IndexSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Law {
    Reflexivity,
    Symmetry,
    /// For this symbol. That of equality itself gives transitivity.
    Congruence(Term),
    /// For every function of this arity. Its first variable is the function.
    FunctionCongruence(usize),
    Distinct(Term, Term),
}

#[derive(Default)]
pub struct Statement {
    pub axioms: IndexVec<AxiomId, Axiom>,
    stands_for: IndexVec<AxiomId, StandsFor>,
    /// Those of the problem, in order of first use. Equality is one, if the problem has it.
    pub symbols: IndexSet<Term>,
    laws: HashMap<Law, AxiomId>,
}

impl Statement {
    /// Returns it with the axiom of each input that is no conjecture.
    pub fn of(
        inputs: &[InputFormula],
        language: &mut TstpLanguage,
    ) -> (Self, Vec<Option<AxiomId>>) {
        let atoms = Vec::from_iter(inputs.iter().flat_map(|input| input.formula.atoms()));
        let mut symbols = language.heads(&atoms);
        symbols.retain(|&head| head != language.truth && head != language.falsity);
        let mut statement = Statement { symbols, ..Statement::default() };
        let mut axioms = Vec::new();
        for input in inputs {
            axioms.push((!input.is_conjecture).then(|| statement.assume(input, language)));
        }
        if statement.symbols.contains(&language.equality) {
            statement.list_equality(language);
        }
        (statement, axioms)
    }

    /// The axioms that the certificate lists, if its proof has `used` these.
    pub fn lines(&self, used: &HashSet<AxiomId>) -> Vec<StatementLine> {
        let axioms = self.axioms.iter_enumerated();
        let listed = axioms.filter(|(id, it)| it.listing == Listing::Always || used.contains(id));
        listed
            .map(|(id, axiom)| StatementLine { name: axiom.name, stands_for: self.stands_for[id] })
            .collect()
    }

    fn assume(&mut self, input: &InputFormula, language: &mut TstpLanguage) -> AxiomId {
        let as_written =
            if input.is_cnf { horn_as_written(&input.formula, language) } else { None };
        let formula = as_written.unwrap_or_else(|| stated(&input.formula, language));
        let stands_for = StandsFor::Formula(input.formula_span);
        self.add(language, &identifier(&input.name), formula, stands_for, Listing::Always)
    }

    /// One axiom for each symbol, so that no equation can hold between symbols themselves.
    fn list_equality(&mut self, language: &mut TstpLanguage) {
        let mut laws = vec![Law::Reflexivity, Law::Symmetry];
        for &symbol in &self.symbols {
            if language.symbol(symbol).is_none_or(|symbol| symbol.arity > 0) {
                laws.push(Law::Congruence(symbol));
            }
        }
        for law in laws {
            let axiom = self.law(language, law);
            self.axioms[axiom].listing = Listing::Always;
        }
    }

    /// Unless the problem calls for it, it is part of the statement only if the proof uses it.
    pub fn law(&mut self, language: &mut TstpLanguage, law: Law) -> AxiomId {
        if let Some(&axiom) = self.laws.get(&law) {
            return axiom;
        }
        let (name, formula) = law.written(language);
        let axiom = self.add(language, &name, formula, StandsFor::Law("equality"), Listing::IfUsed);
        self.laws.insert(law, axiom);
        axiom
    }

    /// `formula` says that there is a function for `skolem` to stand for.
    pub fn choice(&mut self, language: &mut TstpLanguage, skolem: Term, formula: Term) -> AxiomId {
        let name = format!("choice'{}", language.store.name_of(skolem));
        self.add(language, &name, formula, StandsFor::Law("choice"), Listing::Always)
    }

    fn add(
        &mut self,
        language: &mut TstpLanguage,
        name: &str,
        formula: Term,
        stands_for: StandsFor,
        listing: Listing,
    ) -> AxiomId {
        let mut name = name.to_owned();
        if language.store.names.has(&name) {
            // The number counts the names so far: False, True, Equal, the symbols and the axioms.
            let others = usize::from(!self.symbols.contains(&language.equality)) + 2;
            name = format!("{name}'{}", others + self.symbols.len() + self.axioms.len());
        }
        let span = match stands_for {
            StandsFor::Formula(span) => span,
            StandsFor::Law(_) => Span::default(),
        };
        let axiom = Axiom::written(language.store.names.intern(&name), formula, span);
        self.stands_for.push(stands_for);
        self.axioms.push(Axiom { reading: Reading::Inductive, listing, ..axiom })
    }
}

impl Law {
    /// Its name and its formula.
    fn written(self, language: &mut TstpLanguage) -> (String, Term) {
        let [x, y] = [0, 1].map(|number| language.variable(number));
        let (name, open) = match self {
            Law::Reflexivity => ("reflexivity'".to_owned(), language.equation(x, x)),
            Law::Symmetry => {
                let forth = language.equation(x, y);
                let back = language.equation(y, x);
                ("symmetry'".to_owned(), language.store.implies(&[forth], back))
            }
            Law::Congruence(symbol) => {
                let name = format!("congruence'{}", language.store.name_of(symbol));
                return (name, symbol_congruence(language, symbol));
            }
            Law::FunctionCongruence(arity) => {
                let function = language.variable(2 * arity as u32);
                let about_one = congruence(language, function, SymbolRole::Function, arity);
                return (format!("congruence'F{arity}"), language.closure(about_one));
            }
            Law::Distinct(left, right) => {
                let names = [left, right].map(|object| language.store.name_of(object));
                let name = format!("distinct'{}", names.join("'"));
                let equation = language.equation(left, right);
                (name, language.negation(equation))
            }
        };
        (name, language.closure(open))
    }
}

/// It is quantified over `x1 y1 x2 y2 …`, and leads from the `x`s to the `y`s.
pub fn symbol_congruence(language: &mut TstpLanguage, symbol: Term) -> Term {
    match language.symbol(symbol) {
        Some(known) => congruence(language, symbol, known.role, known.arity),
        None => congruence(language, language.equality, SymbolRole::Predicate, 2),
    }
}

fn congruence(language: &mut TstpLanguage, head: Term, role: SymbolRole, arity: usize) -> Term {
    let variables = Vec::from_iter((0..2 * arity as u32).map(|number| language.variable(number)));
    let pairs = variables.chunks(2);
    let mut premises =
        Vec::from_iter(pairs.clone().map(|pair| language.equation(pair[0], pair[1])));
    let [left, right] = [0, 1].map(|side| {
        language.store.apply(head, &Vec::from_iter(pairs.clone().map(|pair| pair[side])))
    });
    let conclusion = match role {
        SymbolRole::Function => language.equation(left, right),
        SymbolRole::Predicate => {
            premises.push(left);
            right
        }
    };
    let body = language.store.implies(&premises, conclusion);
    language.forall(&variables, body)
}

/// The encoding of `formula`, or if it is one clause, the simplest form of that.
pub fn stated(formula: &Formula, language: &mut TstpLanguage) -> Term {
    let encoded = language.encode(formula);
    language.as_clause(encoded).unwrap_or(encoded)
}

/// A Horn clause of `cnf`. Here a positive `$true` stays, as an atom that nothing else speaks of.
fn horn_as_written(formula: &Formula, language: &mut TstpLanguage) -> Option<Term> {
    let (_, body) = formula.clone().without_universals();
    let mut literals: Vec<SignedAtom> = match &body.shape {
        Shape::And(parts) if body.is_negated => {
            parts.iter().map(|part| Some(part.as_literal()?.complement())).collect::<Option<_>>()?
        }
        _ => vec![body.as_literal()?],
    };
    literals.retain(|literal| {
        literal.atom != if literal.is_positive { language.falsity } else { language.truth }
    });
    language.horn_clause(&literals)
}

/// An identifier for the name of a formula.
fn identifier(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_plain { name.into() } else { format!("c'{}", escaped(name)) }
}
