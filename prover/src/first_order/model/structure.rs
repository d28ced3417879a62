//! A finite structure. Its elements are numbers, which stand in formulas as eigenvariables.

use crate::first_order::language::{SymbolRole, TstpLanguage};
use crate::first_order::theory::HornTheory;
use crate::logic::{Node, Term};
use foldhash::HashMap;
use std::collections::BTreeMap;

/// The most entries of one table that are shown.
const SHOWN: usize = 64;

/// The values of a symbol, where they are not 0. For a predicate, 1 is true.
pub type SymbolTable = BTreeMap<Vec<usize>, usize>;

#[derive(Default)]
pub struct Structure {
    pub size: usize,
    pub tables: HashMap<Term, SymbolTable>,
}

/// Every list in which entry `i` is below `bounds[i]`.
pub fn tuples(bounds: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let first = bounds.iter().all(|&bound| bound > 0).then(|| vec![0; bounds.len()]);
    std::iter::successors(first, move |tuple| {
        let place = (0..bounds.len()).rfind(|&place| tuple[place] + 1 < bounds[place])?;
        let mut next = tuple.clone();
        next[place] += 1;
        next[place + 1..].fill(0);
        Some(next)
    })
}

pub fn elements(tuple: &[usize], language: &mut TstpLanguage) -> Vec<Term> {
    tuple.iter().map(|&element| language.store.eigen(element as u32)).collect()
}

impl Structure {
    pub fn value(&self, symbol: Term, arguments: &[usize]) -> usize {
        self.tables.get(&symbol).and_then(|table| table.get(arguments)).copied().unwrap_or(0)
    }

    /// It has a table for each of `symbols`, and no other.
    pub fn only(&self, symbols: &[Term]) -> Structure {
        let table = |symbol| self.tables.get(symbol).cloned().unwrap_or_default();
        Structure { size: self.size, tables: symbols.iter().map(|it| (*it, table(it))).collect() }
    }

    /// Whether the closed `formula` is true in it. `None` if the budget runs out.
    pub fn satisfies(&self, formula: Term, theory: &mut HornTheory) -> Option<bool> {
        let mut evaluator = Evaluator { structure: self, theory, values: HashMap::default() };
        for conjunct in evaluator.theory.language.conjuncts(formula) {
            if !evaluator.is_true(conjunct)? {
                return Some(false);
            }
        }
        Some(true)
    }

    /// A line for each of `symbols`, by their names.
    pub fn lines(&self, symbols: &[Term], language: &TstpLanguage) -> Vec<String> {
        let mut lines = Vec::from_iter(symbols.iter().map(|&symbol| self.line(symbol, language)));
        lines.sort();
        lines
    }

    fn line(&self, constant: Term, language: &TstpLanguage) -> String {
        let symbol = language.symbol(constant).expect("only symbols have tables");
        let name = language.shown(constant);
        let table = self.tables.get(&constant).into_iter().flatten();
        let mut entries = Vec::new();
        for (arguments, value) in table.clone().take(SHOWN) {
            let arguments = Vec::from_iter(arguments.iter().map(usize::to_string)).join(",");
            entries.push(match symbol.role {
                SymbolRole::Function => format!("{name}({arguments}) = {value}"),
                SymbolRole::Predicate => format!("{name}({arguments})"),
            });
        }
        let count = table.count();
        if count > SHOWN {
            entries.push(format!("and {} more", count - SHOWN));
        }
        let entries = entries.join(", ");
        let is_full = self.size.checked_pow(symbol.arity as u32) == Some(count);
        match (symbol.role, symbol.arity, count) {
            (SymbolRole::Function, 0, _) => format!("{name} = {}", self.value(constant, &[])),
            (SymbolRole::Function, _, 0) => format!("{name} is always 0"),
            (SymbolRole::Function, ..) if is_full => entries,
            (SymbolRole::Function, ..) => format!("{entries}, and otherwise {name} is 0"),
            (SymbolRole::Predicate, 0, _) => format!("{name} is {is_full}"),
            (SymbolRole::Predicate, _, 0) => format!("{name} is always false"),
            (SymbolRole::Predicate, ..) if is_full => format!("{name} is always true"),
            (SymbolRole::Predicate, ..) => format!("{entries}, and otherwise {name} is false"),
        }
    }
}

/// It shares nothing with the search for a structure, and so is a check on that.
struct Evaluator<'a> {
    structure: &'a Structure,
    theory: &'a mut HornTheory,
    /// Those of terms and formulas.
    values: HashMap<Term, usize>,
}

impl Evaluator<'_> {
    fn is_true(&mut self, formula: Term) -> Option<bool> {
        if let Some(&value) = self.values.get(&formula) {
            return Some(value == 1);
        }
        let Some(denial) = self.theory.language.denial(formula) else {
            return Some(self.atom(formula) == 1);
        };
        let mut holds = true;
        for tuple in tuples(vec![self.structure.size; denial.variables as usize]) {
            self.theory.spend(1 + tuple.len());
            if self.theory.is_spent() {
                return None;
            }
            let language = &mut self.theory.language;
            let values = elements(&tuple, language);
            let instance = language.instance(formula, &values);
            holds = false;
            for denied in language.denied(&instance) {
                holds = holds || !self.is_true(denied)?;
            }
            if !holds {
                break;
            }
        }
        self.values.insert(formula, holds.into());
        Some(holds)
    }

    fn atom(&mut self, atom: Term) -> usize {
        let language = &mut self.theory.language;
        for term in language.subterms(&[atom]) {
            let (head, arguments) = language.store.spine(term);
            let arguments = Vec::from_iter(arguments.iter().map(|argument| self.values[argument]));
            let value = match language.store.node(head) {
                Node::Eigen(element) => element as usize,
                _ if head == language.equality => (arguments[0] == arguments[1]).into(),
                _ => self.structure.value(head, &arguments),
            };
            self.values.insert(term, value);
        }
        self.values[&atom]
    }
}
