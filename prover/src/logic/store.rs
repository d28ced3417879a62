//! Hash-consed terms and formulas: equal trees are one [`Term`].

use super::{Names, Symbol};
use foldhash::HashMap;
use smallvec::SmallVec;

/// The constant that `a -> b` is sugar for.
pub const ARROW: &str = "Arrow'";

/// The number of symbols at which [`Store::size`] stops counting.
pub const MOST_SYMBOLS: usize = u16::MAX as usize;

/// A term or a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

pub type Terms = SmallVec<[Term; 4]>;

const NONE: Term = Term(u32::MAX);

impl Term {
    /// Terms are numbered as they are made, so children come before their parents.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Const(Symbol),
    /// The variable of an enclosing `Forall`; 0 is the innermost.
    Bound(u32),
    /// A variable that stands for any term, and that matching treats as a constant.
    Eigen(u32),
    /// A term or formula that a `Unifier` is to find.
    Meta(u32),
    App(Term, Term),
    Implies(Term, Term),
    Forall(Term),
}

#[derive(Clone)]
struct Interned {
    node: Node,
    quantifiers: u32,
    gens: u32,
    size: u16,
    has_meta: bool,
    /// The first terms whose newest child is this one. They are near it in memory, so that most
    /// lookups miss no cache.
    parents: [Term; 2],
}

#[derive(Clone, Default)]
pub struct Store {
    pub names: Names,
    /// Counts steps of every kind. Budgets are measured in it, so results never depend on a clock.
    pub work: u64,
    entries: Vec<Interned>,
    /// For each symbol, its constant.
    constants: Vec<Term>,
    others: HashMap<Node, Term>,
}

impl Store {
    pub fn make(&mut self, node: Node) -> Term {
        let next = Term(self.entries.len() as u32);
        let slot = self.slot(node);
        if *slot != NONE {
            return *slot;
        }
        *slot = next;
        self.entries.push(self.describe(node));
        // A new term costs memory as well as time.
        self.work += 2;
        next
    }

    /// What is kept about a new node. It follows from what is kept about its children.
    fn describe(&self, node: Node) -> Interned {
        let leaf = Interned {
            node,
            quantifiers: 0,
            gens: 0,
            size: 1,
            has_meta: false,
            parents: [NONE; 2],
        };
        match node {
            Node::Const(_) => leaf,
            Node::Bound(index) => Interned { quantifiers: index + 1, ..leaf },
            Node::Eigen(level) => Interned { gens: level + 1, ..leaf },
            Node::Meta(_) => Interned { has_meta: true, ..leaf },
            Node::App(left, right) | Node::Implies(left, right) => {
                let left = &self.entries[left.index()];
                let right = &self.entries[right.index()];
                Interned {
                    quantifiers: left.quantifiers.max(right.quantifiers),
                    gens: left.gens.max(right.gens),
                    size: left.size.saturating_add(right.size),
                    has_meta: left.has_meta || right.has_meta,
                    ..leaf
                }
            }
            Node::Forall(body) => {
                let body = &self.entries[body.index()];
                Interned {
                    quantifiers: body.quantifiers.saturating_sub(1),
                    gens: body.gens,
                    size: body.size,
                    has_meta: body.has_meta,
                    ..leaf
                }
            }
        }
    }

    /// Where the term of `node` is remembered. It holds `NONE` if there is no such term yet.
    fn slot(&mut self, node: Node) -> &mut Term {
        let newest = match node {
            Node::App(a, b) | Node::Implies(a, b) => a.max(b).index(),
            Node::Forall(body) => body.index(),
            Node::Const(symbol) => {
                self.constants.resize(self.names.len(), NONE);
                return &mut self.constants[symbol.index()];
            }
            _ => return self.others.entry(node).or_insert(NONE),
        };
        let parents = &self.entries[newest].parents;
        match parents.iter().position(|&parent| parent == NONE || self.node(parent) == node) {
            Some(place) => &mut self.entries[newest].parents[place],
            None => self.others.entry(node).or_insert(NONE),
        }
    }

    /// Forgets the terms from `first` on, which nothing may hold any more.
    pub fn truncate(&mut self, first: usize) {
        while let Some(entry) = self.entries.get(first..).and_then(<[Interned]>::last) {
            let node = entry.node;
            *self.slot(node) = NONE;
            self.others.remove(&node);
            self.entries.pop();
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn node(&self, term: Term) -> Node {
        self.entries[term.index()].node
    }

    /// The number of quantifiers that must stand around `term` to bind its `Bound` variables.
    pub fn quantifiers(&self, term: Term) -> u32 {
        self.entries[term.index()].quantifiers
    }

    /// One more than the highest eigenvariable in `term`, or 0.
    pub fn gens(&self, term: Term) -> u32 {
        self.entries[term.index()].gens
    }

    pub fn has_meta(&self, term: Term) -> bool {
        self.entries[term.index()].has_meta
    }

    /// The number of leaves of `term` as a tree, or [`MOST_SYMBOLS`] if that is less.
    pub fn size(&self, term: Term) -> usize {
        self.entries[term.index()].size.into()
    }

    pub fn is_atom(&self, formula: Term) -> bool {
        !matches!(self.node(formula), Node::Implies(..) | Node::Forall(_))
    }

    pub fn constant(&mut self, name: &str) -> Term {
        let symbol = self.names.intern(name);
        self.make(Node::Const(symbol))
    }

    /// A constant that nothing mentions yet.
    pub fn fresh_constant(&mut self, name: &str) -> Term {
        let symbol = self.names.fresh(name);
        self.make(Node::Const(symbol))
    }

    /// The name of a constant. Any other term has an empty one.
    pub fn name_of(&self, term: Term) -> &str {
        match self.node(term) {
            Node::Const(name) => self.names.text(name),
            _ => "",
        }
    }

    pub fn eigen(&mut self, level: u32) -> Term {
        self.make(Node::Eigen(level))
    }

    pub fn apply(&mut self, head: Term, arguments: &[Term]) -> Term {
        arguments.iter().fold(head, |function, &argument| self.make(Node::App(function, argument)))
    }

    pub fn implies(&mut self, premises: &[Term], conclusion: Term) -> Term {
        premises.iter().rfold(conclusion, |rest, &premise| self.make(Node::Implies(premise, rest)))
    }

    pub fn forall(&mut self, count: u32, body: Term) -> Term {
        (0..count).fold(body, |body, _| self.make(Node::Forall(body)))
    }

    /// Splits `h t1 … tn` into `h` and the `ti`.
    pub fn spine(&self, mut term: Term) -> (Term, Terms) {
        let mut arguments = Terms::new();
        while let Node::App(function, argument) = self.node(term) {
            arguments.push(argument);
            term = function;
        }
        arguments.reverse();
        (term, arguments)
    }

    /// The `ti` of `h t1 … tn`.
    pub fn arguments(&self, term: Term) -> Terms {
        let (_, arguments) = self.spine(term);
        arguments
    }

    /// The `h` of `h t1 … tn`.
    pub fn head(&self, mut term: Term) -> Term {
        while let Node::App(function, _) = self.node(term) {
            term = function;
        }
        term
    }

    /// The atom that `formula` ends in.
    pub fn conclusion(&self, mut formula: Term) -> Term {
        while let Node::Forall(rest) | Node::Implies(_, rest) = self.node(formula) {
            formula = rest;
        }
        formula
    }

    /// The head of the atom that `formula` ends in.
    pub fn predicate(&self, formula: Term) -> Term {
        self.head(self.conclusion(formula))
    }

    /// Every premise on the way to the final atom, as it stands under its quantifiers.
    pub fn all_premises(&self, mut formula: Term) -> Terms {
        let mut premises = Terms::new();
        loop {
            formula = match self.node(formula) {
                Node::Forall(body) => body,
                Node::Implies(premise, rest) => {
                    premises.push(premise);
                    rest
                }
                _ => return premises,
            };
        }
    }

    /// Splits `F1 ⇒ … ⇒ Fn ⇒ G` into the `Fi` and `G`.
    pub fn premises(&self, mut formula: Term) -> (Terms, Term) {
        let mut premises = Terms::new();
        while let Node::Implies(premise, rest) = self.node(formula) {
            premises.push(premise);
            formula = rest;
        }
        (premises, formula)
    }

    /// The `Fi` of `F1 ⇒ … ⇒ Fn ⇒ G`.
    pub fn leading_premises(&self, formula: Term) -> Terms {
        let (premises, _) = self.premises(formula);
        premises
    }

    /// The `G` of `F1 ⇒ … ⇒ Fn ⇒ G`, which may have a quantifier.
    pub fn after_premises(&self, mut formula: Term) -> Term {
        while let Node::Implies(_, rest) = self.node(formula) {
            formula = rest;
        }
        formula
    }

    /// The `n` of `∀x1 … xn. F`.
    pub fn variable_count(&self, formula: Term) -> u32 {
        let (count, _) = self.strip(formula);
        count
    }

    /// The `F` of `∀x1 … xn. F`.
    pub fn body(&self, formula: Term) -> Term {
        let (_, body) = self.strip(formula);
        body
    }

    /// What is under the first `count` quantifiers.
    pub fn under(&self, count: u32, formula: Term) -> Term {
        (0..count).fold(formula, |formula, _| match self.node(formula) {
            Node::Forall(body) => body,
            _ => formula,
        })
    }

    /// The number of leading quantifiers, and what is under them.
    pub fn strip(&self, mut formula: Term) -> (u32, Term) {
        let mut count = 0;
        while let Node::Forall(body) = self.node(formula) {
            count += 1;
            formula = body;
        }
        (count, formula)
    }
}
