//! TPTP's clauses as Horn clauses, and the axioms of equality.

use super::syntax::{Annotated, Kind, Tree};
use crate::base::{Fault, Span};
use crate::logic::spelling::escaped;
use crate::logic::{Axiom, AxiomId, Builder, Node, Reading, Spelling, Store, Term, Terms};
use foldhash::HashMap;
use indexmap::IndexMap;

/// Its variables are eigenvariables, numbered as they first occur.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Horn {
    pub premises: Terms,
    /// `False`, if it has no positive literal.
    pub head: Term,
}

impl Horn {
    pub fn new(store: &mut Store, premises: &[Term], head: Term) -> Horn {
        let whole = store.implies(premises, head);
        let renumbered = store.renumber(whole, &mut HashMap::default());
        let (premises, head) = store.premises(renumbered);
        Horn { premises, head }
    }

    pub fn formula(&self, store: &mut Store) -> Term {
        let whole = store.implies(&self.premises, self.head);
        store.generalise(whole)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Function,
    Predicate,
}

pub struct Symbols {
    pub falsity: Term,
    pub equality: Term,
    truth: Term,
    /// Each with its role and its arity, in order of first use.
    seen: IndexMap<Term, (Role, usize)>,
}

/// The axioms of equality, for the symbols of the problem.
#[derive(Default)]
pub struct Equality {
    pub reflexivity: Option<AxiomId>,
    pub symmetry: Option<AxiomId>,
    /// That of equality itself gives transitivity.
    pub congruence: HashMap<Term, AxiomId>,
}

pub fn add_axiom(builder: &mut Builder, name: &str, formula: Term, span: Span) -> AxiomId {
    let mut name = name.to_owned();
    if builder.store.names.has(&name) {
        name = format!("{name}'{}", builder.store.names.len());
    }
    let name = builder.store.names.intern(&name);
    builder.axiom(Axiom { reading: Reading::Inductive, ..Axiom::written(name, formula, span) })
}

/// An identifier for the name of a clause.
pub fn identifier(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.into() } else { format!("c'{}", escaped(name)) }
}

impl Symbols {
    pub fn new(store: &mut Store) -> Self {
        let [falsity, equality, truth] =
            ["False", "Equal", "True"].map(|name| store.constant(name));
        Symbols { falsity, equality, truth, seen: IndexMap::new() }
    }

    /// Symbols differ in their role and their arity too, and so do their constants: `F2'plus`.
    fn symbol(&mut self, store: &mut Store, tree: &Tree, role: Role) -> Result<Term, Fault> {
        let arity = tree.children.len();
        let constant = match (tree.text, role, arity) {
            ("$false", Role::Predicate, 0) => self.falsity,
            ("$true", Role::Predicate, 0) => self.truth,
            (text, ..) if text.starts_with('$') => {
                return Err(Fault::limit(
                    tree.span,
                    "interpreted symbols are not read; this says nothing of the proof",
                ));
            }
            (text, ..) => {
                let name = format!(
                    "{}{arity}'{}",
                    if role == Role::Function { 'F' } else { 'P' },
                    escaped(text)
                );
                store.spelled(&name, Spelling::Prefix(text.into()))
            }
        };
        self.seen.insert(constant, (role, arity));
        Ok(constant)
    }

    pub fn clause(&mut self, store: &mut Store, written: &Annotated) -> Result<Horn, Fault> {
        let (mut variables, mut premises, mut heads) =
            (HashMap::default(), Terms::new(), Terms::new());
        let mut terms = HashMap::<usize, Term>::default();
        // The name and the role come first. Each literal's trees follow those of the one before.
        let mut next =
            written.literals.first().map_or(0, |first| first_of(&written.trees, first.sides.0));
        for literal in &written.literals {
            let last = literal.sides.1.unwrap_or(literal.sides.0);
            for at in std::mem::replace(&mut next, last + 1)..=last {
                let (tree, count) = (&written.trees[at], variables.len() as u32);
                let role = if at == last && literal.sides.1.is_none() {
                    Role::Predicate
                } else {
                    Role::Function
                };
                let head = match (tree.kind, role) {
                    (Kind::Symbol, _) => self.symbol(store, tree, role)?,
                    (Kind::Variable, Role::Function) => {
                        store.eigen(*variables.entry(tree.text).or_insert(count))
                    }
                    _ => {
                        return Err(Fault::input(
                            tree.span,
                            if role == Role::Function {
                                "expected a term"
                            } else {
                                "expected an atom"
                            },
                        ));
                    }
                };
                terms.insert(
                    at,
                    store.apply(
                        head,
                        &Terms::from_iter(tree.children.iter().map(|child| terms[child])),
                    ),
                );
            }
            let atom = match literal.sides {
                (left, Some(right)) => {
                    self.seen.insert(self.equality, (Role::Predicate, 2));
                    store.apply(self.equality, &[terms[&left], terms[&right]])
                }
                (atom, None) => terms[&atom],
            };
            match literal.is_positive {
                true if atom != self.falsity && !heads.contains(&atom) && heads.len() < 2 => {
                    heads.push(atom)
                }
                false if atom != self.truth => premises.push(atom),
                _ => {}
            }
        }
        if heads.len() > 1 {
            return Err(Fault::limit(
                written.span,
                format!(
                    "`{}` is not a Horn clause: it has two positive literals; this says nothing \
                     of the proof",
                    crate::base::printable(written.name)
                ),
            ));
        }
        Ok(Horn::new(store, &premises, heads.pop().unwrap_or(self.falsity)))
    }

    /// The two sides, if `atom` is an equation.
    pub fn sides(&self, store: &Store, atom: Term) -> Option<(Term, Term)> {
        let Node::App(function, right) = store.node(atom) else { return None };
        let Node::App(head, left) = store.node(function) else { return None };
        (head == self.equality).then_some((left, right))
    }

    /// One axiom for each symbol, so that no equation can hold between symbols themselves.
    pub fn add_equality(&self, builder: &mut Builder, span: Span) -> Equality {
        let mut equality = Equality::default();
        if !self.seen.contains_key(&self.equality) {
            return equality;
        }
        let add = |builder: &mut Builder, name: &str, premises: &[Term], head| {
            let formula = Horn::new(&mut builder.store, premises, head).formula(&mut builder.store);
            add_axiom(builder, name, formula, span)
        };
        let equal = |store: &mut Store, a, b| store.apply(self.equality, &[a, b]);
        let [x, y] = [0, 1].map(|level| builder.store.eigen(level));
        let [same, forth, back] =
            [(x, x), (x, y), (y, x)].map(|(a, b)| equal(&mut builder.store, a, b));
        equality.reflexivity = Some(add(builder, "reflexivity'", &[], same));
        equality.symmetry = Some(add(builder, "symmetry'", &[forth], back));
        for (&symbol, &(role, arity)) in self.seen.iter().filter(|(_, (_, arity))| *arity > 0) {
            let store = &mut builder.store;
            let [xs, ys] = [0, 1].map(|side| {
                Terms::from_iter((0..arity as u32).map(|at| store.eigen(2 * at + side)))
            });
            let mut premises =
                Terms::from_iter(xs.iter().zip(&ys).map(|(&a, &b)| equal(store, a, b)));
            let [left, right] = [&xs, &ys].map(|arguments| store.apply(symbol, arguments));
            premises.extend((role == Role::Predicate).then_some(left));
            let (head, name) = (
                if role == Role::Predicate { right } else { equal(store, left, right) },
                format!("congruence'{}", store.name_of(symbol)),
            );
            equality.congruence.insert(symbol, add(builder, &name, &premises, head));
        }
        equality
    }
}

/// The first of the trees that make up the one at `at`.
fn first_of(trees: &[Tree], mut at: usize) -> usize {
    while let Some(&child) = trees[at].children.first() {
        at = child;
    }
    at
}
