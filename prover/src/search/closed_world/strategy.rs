//! How much a table may say. Each strategy errs on the side of too many answers, so each is sound.

use crate::logic::{Node, Renumbering, Store, Term, Terms};

/// The most symbols that are kept of a term that the input does not have.
const MOST_KEPT: u32 = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TableStrategy {
    /// It solves a premise with no unknown only if that is known to fail, just as the search did.
    Guided,
    /// It solves every premise, as it stands.
    Whole,
    /// Calls and answers keep only this depth. So there are finitely many.
    Shallow(u32),
    /// Calls keep only this depth, and a call with any answer holds for all values.
    Coarse(u32),
}

impl TableStrategy {
    /// Those that need no search before them, the likeliest first.
    pub const UNGUIDED: [TableStrategy; 7] = [
        TableStrategy::Whole,
        TableStrategy::Coarse(1),
        TableStrategy::Shallow(1),
        TableStrategy::Coarse(3),
        TableStrategy::Shallow(2),
        TableStrategy::Shallow(3),
        TableStrategy::Shallow(6),
    ];

    /// The call to make for `atom`, of which `atom` is an instance. The terms below the index
    /// `input_terms` are finitely many, and so may stay.
    pub fn call(self, store: &mut Store, input_terms: usize, atom: Term) -> Term {
        let atom = Renumbering::default().apply(store, atom);
        match self {
            TableStrategy::Guided | TableStrategy::Whole => atom,
            TableStrategy::Shallow(depth) | TableStrategy::Coarse(depth) => {
                cut(store, input_terms, atom, depth)
            }
        }
    }

    /// The answer to note when `head` is found for `call`.
    pub fn answer(self, store: &mut Store, input_terms: usize, call: Term, head: Term) -> Term {
        match self {
            TableStrategy::Coarse(_) => call,
            _ => self.call(store, input_terms, head),
        }
    }
}

fn cut(store: &mut Store, input_terms: usize, atom: Term, depth: u32) -> Term {
    let next_unknown = store.leaves(atom, Store::has_meta).len() as u32;
    let mut cutter = Cutter { store, input_terms, next_unknown, kept: 0 };
    let shallow = cutter.arguments(atom, depth);
    Renumbering::default().apply(store, shallow)
}

struct Cutter<'a> {
    store: &'a mut Store,
    input_terms: usize,
    next_unknown: u32,
    kept: u32,
}

impl Cutter<'_> {
    fn arguments(&mut self, term: Term, depth: u32) -> Term {
        let (head, arguments) = self.store.spine(term);
        self.store.work += arguments.len() as u64;
        let arguments = Terms::from_iter(arguments.into_iter().map(|each| self.term(each, depth)));
        self.store.apply(head, &arguments)
    }

    fn term(&mut self, term: Term, depth: u32) -> Term {
        let is_input = term.index() < self.input_terms && !self.store.has_meta(term);
        if is_input || !matches!(self.store.node(term), Node::App(..)) {
            return term;
        }
        // With a variable at its head, a term can grow in width as well.
        let is_too_wide = self.store.arguments(term).len() > MOST_KEPT as usize;
        if depth == 0 || self.kept >= MOST_KEPT || is_too_wide {
            self.next_unknown += 1;
            return self.store.make(Node::Meta(self.next_unknown - 1));
        }
        self.kept += 1;
        self.arguments(term, depth - 1)
    }
}
