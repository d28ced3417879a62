//! TPTP's symbols as constants of the kernel.

use crate::base::printable;
use crate::logic::spelling::escaped;
use crate::logic::{Node, Spelling, Store, Term};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

#[derive(Clone, Copy, PartialEq)]
pub enum SymbolRole {
    Function,
    Predicate,
}

pub struct SymbolInfo {
    /// As TPTP writes it, in single quotes only if it needs them.
    pub text: Box<str>,
    pub role: SymbolRole,
    pub arity: usize,
}

impl SymbolInfo {
    /// A string or an integer, which TPTP makes unequal to every other.
    pub fn is_distinct(&self) -> bool {
        let digits = self.text.strip_prefix('-').unwrap_or(&self.text);
        let is_integer = &*self.text == "0"
            || (!digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit()));
        self.role == SymbolRole::Function
            && self.arity == 0
            && (is_integer || self.text.starts_with('"'))
    }

    /// Whether TPTP gives it a meaning that is not modelled here, as it does `$sum` and `1/2`.
    /// A proof that holds whatever it means is still a proof, but a counter-model is none.
    pub fn is_interpreted(&self) -> bool {
        let is_special = |first: char| first.is_ascii_digit() || "$+-".contains(first);
        // SPASS writes equality as early versions of TPTP did.
        let is_old_equality = &*self.text == "equal" && self.arity == 2;
        (self.text.starts_with(is_special) && !self.is_distinct()) || is_old_equality
    }
}

/// The terms and formulas of one audit.
pub struct TstpLanguage {
    pub store: Store,
    pub falsity: Term,
    pub truth: Term,
    pub equality: Term,
    /// The term for a variable whose value does not matter.
    pub any: Term,
    symbols: HashMap<Term, SymbolInfo>,
}

impl TstpLanguage {
    /// No formula that is read has a variable with a number as high as this.
    pub const SPARE_VARIABLES: u32 = 1 << 30;

    pub fn new() -> Self {
        let mut store = Store::default();
        TstpLanguage {
            falsity: store.constant("False"),
            truth: store.constant("True"),
            equality: store.constant("Equal"),
            any: store.constant("Any"),
            symbols: HashMap::default(),
            store,
        }
    }

    /// `text` applied to `arguments`. Symbols differ in their role and their arity too, and so do
    /// their constants: `F2'plus`, `P1'odd`.
    pub fn applied(&mut self, text: &str, role: SymbolRole, arguments: &[Term]) -> Term {
        let arity = arguments.len();
        let letter = if role == SymbolRole::Function { 'F' } else { 'P' };
        let name = format!("{letter}{arity}'{}", escaped(text));
        let constant = self.store.constant(&name);
        self.symbols.entry(constant).or_insert_with(|| {
            self.store.spelled(&name, Spelling::Prefix(text.into()));
            SymbolInfo { text: text.into(), role, arity }
        });
        self.store.apply(constant, arguments)
    }

    /// `None` for a variable, and for the four constants that are the logic's own.
    pub fn symbol(&self, constant: Term) -> Option<&SymbolInfo> {
        self.symbols.get(&constant)
    }

    /// A symbol as a message shows it.
    pub fn shown(&self, constant: Term) -> String {
        printable(self.symbol(constant).map_or("", |symbol| &symbol.text)).to_string()
    }

    pub fn is_distinct(&self, term: Term) -> bool {
        self.symbol(term).is_some_and(SymbolInfo::is_distinct)
    }

    pub fn variable(&mut self, number: u32) -> Term {
        self.store.make(Node::Meta(number))
    }

    pub fn is_variable(&self, term: Term) -> bool {
        matches!(self.store.node(term), Node::Meta(_))
    }

    /// The metavariables of `root`, in order of first occurrence.
    pub fn variables(&mut self, root: Term) -> Vec<Term> {
        self.store.leaves(root, Store::has_meta).into_vec()
    }

    /// `root` with these values for some of its metavariables.
    pub fn substituted(&mut self, root: Term, values: &HashMap<Term, Term>) -> Term {
        self.store.replace_metas(root, |store, number| {
            let variable = store.make(Node::Meta(number));
            values.get(&variable).copied().unwrap_or(variable)
        })
    }

    pub fn equation(&mut self, left: Term, right: Term) -> Term {
        self.store.apply(self.equality, &[left, right])
    }

    /// The two sides, if `atom` is an equation.
    pub fn sides(&self, atom: Term) -> Option<(Term, Term)> {
        let Node::App(function, right) = self.store.node(atom) else { return None };
        let Node::App(head, left) = self.store.node(function) else { return None };
        (head == self.equality).then_some((left, right))
    }

    /// The equation turned round, if `atom` is one.
    pub fn flipped(&mut self, atom: Term) -> Option<Term> {
        let (left, right) = self.sides(atom)?;
        Some(self.equation(right, left))
    }

    /// The terms `roots` and their arguments at any depth. Each comes once, after its arguments.
    pub fn subterms(&mut self, roots: &[Term]) -> Vec<Term> {
        let mut found = Vec::new();
        let mut seen = HashSet::default();
        let mut todo = Vec::from_iter(roots.iter().rev().map(|&root| (root, false)));
        while let Some((term, has_arguments_done)) = todo.pop() {
            self.store.work += 1;
            if has_arguments_done {
                found.push(term);
            } else if seen.insert(term) {
                todo.push((term, true));
                let arguments = self.store.arguments(term);
                todo.extend(arguments.into_iter().rev().map(|argument| (argument, false)));
            }
        }
        found
    }

    /// The constants at the heads of `subterms`, in that order.
    pub fn heads(&mut self, atoms: &[Term]) -> IndexSet<Term> {
        let subterms = self.subterms(atoms);
        let heads = subterms.into_iter().map(|term| self.store.head(term));
        heads.filter(|&head| matches!(self.store.node(head), Node::Const(_))).collect()
    }
}
