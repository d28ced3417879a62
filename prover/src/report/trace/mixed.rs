//! Mixed terms, `q ::= A | κ | q q' | α | λα.q | μα.q`, and the two reductions on them.
//!
//! They live in the term store, for its sharing and its substitution. Metavariables, which no goal
//! contains, serve as their tags, and `Forall` as their binder.

use crate::logic::{Arena, AxiomId, Binder, DefinitionId, Ev, Evidence, Node, Store, Term};
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
pub enum Mixed {
    /// A formula that is not resolved yet.
    Atom(Term),
    Axiom(AxiomId),
    Definition(DefinitionId),
    App(Term, Term),
    Variable(u32),
    Lam(Term),
    Mu(Term),
    /// The hole `•` of a context.
    Hole,
}

const ATOM: u32 = 0;
const LAM: u32 = 1;
const MU: u32 = 2;
const HOLE: u32 = 3;
const FIRST_NAME: u32 = 4;

pub fn make(store: &mut Store, mixed: Mixed) -> Term {
    let (tag, payload) = match mixed {
        Mixed::App(function, argument) => return store.make(Node::App(function, argument)),
        Mixed::Variable(index) => return store.make(Node::Bound(index)),
        Mixed::Atom(formula) => (ATOM, Some(formula)),
        Mixed::Lam(body) => (LAM, Some(store.forall(1, body))),
        Mixed::Mu(body) => (MU, Some(store.forall(1, body))),
        Mixed::Hole => (HOLE, None),
        Mixed::Axiom(index) => (FIRST_NAME + 2 * index.raw(), None),
        Mixed::Definition(index) => (FIRST_NAME + 2 * index.raw() + 1, None),
    };
    let tag = store.make(Node::Meta(tag));
    store.apply(tag, payload.as_slice())
}

pub fn view(store: &Store, term: Term) -> Mixed {
    match store.node(term) {
        Node::Bound(index) => Mixed::Variable(index),
        Node::Meta(tag) if tag >= FIRST_NAME && tag % 2 == 0 => {
            Mixed::Axiom(AxiomId::from_raw((tag - FIRST_NAME) / 2))
        }
        Node::Meta(tag) if tag >= FIRST_NAME => {
            Mixed::Definition(DefinitionId::from_raw((tag - FIRST_NAME) / 2))
        }
        Node::App(function, argument) => match store.node(function) {
            Node::Meta(ATOM) => Mixed::Atom(argument),
            Node::Meta(LAM) => Mixed::Lam(store.under(1, argument)),
            Node::Meta(MU) => Mixed::Mu(store.under(1, argument)),
            _ => Mixed::App(function, argument),
        },
        _ => Mixed::Hole,
    }
}

/// Splits `h q1 … qn` into `h` and the `qi`.
pub fn spine(store: &Store, mut term: Term) -> (Term, Vec<Term>) {
    let mut arguments = Vec::new();
    while let Mixed::App(function, argument) = view(store, term) {
        arguments.push(argument);
        term = function;
    }
    arguments.reverse();
    (term, arguments)
}

pub fn of_evidence(store: &mut Store, arena: &Arena, root: Ev) -> Term {
    // Forward, for the index of each variable; then backward, as a stack machine.
    let mut todo = vec![(root, 0)];
    let mut depths = HashMap::<Binder, u32>::default();
    let mut prefix = Vec::new();
    while let Some((evidence, depth)) = todo.pop() {
        let node = arena.erased(evidence);
        let mut index = 0;
        match node {
            Evidence::App(function, argument) => {
                todo.extend([(argument, depth), (function, depth)])
            }
            Evidence::Lam(binder, body) | Evidence::Mu(binder, body) => {
                depths.insert(binder, depth);
                todo.push((body, depth + 1));
            }
            Evidence::Annotated(inner, ..) => todo.push((inner, depth)),
            Evidence::Variable(binder) => index = depth - 1 - depths[&binder],
            _ => {}
        }
        prefix.push((node, index));
    }
    let mut stack = Vec::new();
    for (node, index) in prefix.into_iter().rev() {
        let mut pop = || stack.pop().expect("each node has its children");
        let mixed = match node {
            Evidence::Axiom(axiom) => Mixed::Axiom(axiom),
            Evidence::Definition(definition) => Mixed::Definition(definition),
            Evidence::Variable(_) => Mixed::Variable(index),
            Evidence::App(..) => Mixed::App(pop(), pop()),
            Evidence::Lam(..) => Mixed::Lam(pop()),
            Evidence::Mu(..) => Mixed::Mu(pop()),
            _ => continue,
        };
        stack.push(make(store, mixed));
    }
    stack[0]
}

/// A subterm that stands under nothing but axioms and hypotheses. Both reductions happen only
/// there.
#[derive(Clone, Copy)]
pub struct Outermost {
    pub term: Term,
    within: Option<Within>,
}

/// A subterm is this argument of the application at the place `above` among the outermost.
#[derive(Clone, Copy)]
struct Within {
    above: usize,
    argument: usize,
}

/// Each outermost subterm once, breadth first.
pub fn outermost(store: &Store, root: Term) -> Vec<Outermost> {
    let mut found = vec![Outermost { term: root, within: None }];
    let mut seen = HashSet::default();
    let mut next = 0;
    while let Some(&Outermost { term, .. }) = found.get(next) {
        let (head, arguments) = spine(store, term);
        if let Mixed::Axiom(_) | Mixed::Atom(_) = view(store, head) {
            for (argument, term) in arguments.into_iter().enumerate() {
                if seen.insert(term) {
                    found.push(Outermost { term, within: Some(Within { above: next, argument }) });
                }
            }
        }
        next += 1;
    }
    found
}

/// The whole term, with `new` at that one place in `outermost`.
pub fn replace(
    store: &mut Store,
    outermost: &[Outermost],
    mut place: usize,
    mut new: Term,
) -> Term {
    while let Some(Within { above, argument }) = outermost[place].within {
        let (head, mut arguments) = spine(store, outermost[above].term);
        arguments[argument] = new;
        new = store.apply(head, &arguments);
        place = above;
    }
    new
}

/// The context that is left when each of `holes` is taken out of `root`.
pub fn context(store: &mut Store, root: Term, holes: &HashSet<Term>) -> Term {
    let hole = make(store, Mixed::Hole);
    store.replace_subterms(root, |store, term| {
        if holes.contains(&term) {
            return Some(hole);
        }
        matches!(view(store, term), Mixed::Atom(_)).then_some(term)
    })
}
