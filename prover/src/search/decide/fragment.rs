//! The fragment that the decision procedure covers: well-kinded instances of one-parameter classes,
//! with heads `C (T a1 … an)` that do not overlap.

use crate::logic::{AxiomId, Clause, Node, Store, Term, Terms};
use foldhash::{HashMap, HashSet};

/// `class (constructor a1 … an)`, where `n` is the arity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InstanceHead {
    pub class: Term,
    pub constructor: Term,
    pub arity: u32,
}

/// The `C` and the `t` of an atom `C t`.
pub fn class_and_type(store: &Store, formula: Term) -> Option<(Term, Term)> {
    match store.node(formula) {
        Node::App(class, argument) if matches!(store.node(class), Node::Const(_)) => {
            Some((class, argument))
        }
        _ => None,
    }
}

/// Which clause answers for each constructor and class.
pub struct Instances<I> {
    /// `None` where the clauses are not one instance.
    by_head: HashMap<InstanceHead, Option<I>>,
    /// The classes that have a clause for any constructor.
    unruly: HashSet<Term>,
}

pub enum Lookup<I> {
    Missing,
    Instance(I),
    Outside,
}

impl<I> Default for Instances<I> {
    fn default() -> Self {
        Instances { by_head: HashMap::default(), unruly: HashSet::default() }
    }
}

impl<I: Copy> Instances<I> {
    /// Notes that a goal which could match `head` is not answered by one instance.
    pub fn exclude(&mut self, store: &Store, head: Term) {
        let Some((class, argument)) = class_and_type(store, head) else { return };
        let (constructor, parameters) = store.spine(argument);
        if let Node::Bound(_) = store.node(constructor) {
            self.unruly.insert(class);
        } else {
            let arity = parameters.len() as u32;
            self.by_head.insert(InstanceHead { class, constructor, arity }, None);
        }
    }

    /// Returns why the clause `index` is not in the fragment, if it is not.
    pub fn add(&mut self, store: &Store, index: I, clause: Clause) -> Option<&'static str> {
        let Some((class, argument)) = class_and_type(store, clause.head) else {
            return Some("a class has no parameter, or several");
        };
        let (constructor, mut parameters) = store.spine(argument);
        if let Node::Bound(_) = store.node(constructor) {
            self.unruly.insert(class);
            return Some("a head has a variable in place of a constructor");
        }
        let key = InstanceHead { class, constructor, arity: parameters.len() as u32 };
        parameters.retain(|&mut parameter| matches!(store.node(parameter), Node::Bound(_)));
        parameters.sort_unstable();
        parameters.dedup();
        let premises = store.leading_premises(clause.body);
        let reason = if parameters.len() as u32 != key.arity {
            Some("a constructor in a head is not applied to distinct variables")
        } else if premises.iter().any(|&premise| !store.is_atom(premise)) {
            Some("a premise is quantified, or is an implication")
        } else if premises.iter().any(|&premise| class_and_type(store, premise).is_none()) {
            Some("a class has no parameter, or several")
        } else if clause.variables != key.arity {
            Some("a quantified variable is not in the head")
        } else {
            self.by_head.contains_key(&key).then_some("two heads overlap")
        };
        self.by_head.insert(key, reason.is_none().then_some(index));
        reason
    }

    pub fn lookup(&self, head: InstanceHead) -> Lookup<I> {
        match self.by_head.get(&head) {
            _ if self.unruly.contains(&head.class) => Lookup::Outside,
            Some(Some(index)) => Lookup::Instance(*index),
            Some(None) => Lookup::Outside,
            None => Lookup::Missing,
        }
    }
}

/// The hypotheses of a goal, sorted for the decision procedure.
#[derive(Default)]
pub struct Assumptions {
    /// The hypotheses that are atoms, each with its position.
    pub atoms: HashMap<Term, u32>,
    /// The subterms of the types in those atoms that are applications, those types included.
    pub subterms: HashSet<Term>,
    /// The others, which act as instances.
    pub instances: Instances<u32>,
    pub clauses: Vec<Clause>,
    pub outside: Option<&'static str>,
}

impl Assumptions {
    pub fn new(store: &mut Store, hypotheses: &[Term], axioms: &Instances<AxiomId>) -> Self {
        let mut assumptions = Assumptions::default();
        let mut seen = HashSet::default();
        for (&hypothesis, index) in hypotheses.iter().zip(0..) {
            let clause = Clause::of(store, hypothesis);
            assumptions.clauses.push(clause);
            if !seen.insert(hypothesis) {
                continue;
            }
            if !store.is_atom(hypothesis) {
                let reason = assumptions.instances.add(store, index, clause);
                assumptions.outside = assumptions
                    .outside
                    .or(reason)
                    .or(unlike_a_method_context(store, clause, axioms));
            } else if let Some((_, argument)) = class_and_type(store, hypothesis) {
                assumptions.atoms.insert(hypothesis, index);
                assumptions.add_subterms(store, argument);
            }
        }
        assumptions
    }

    fn add_subterms(&mut self, store: &Store, root: Term) {
        if !matches!(store.node(root), Node::App(..)) {
            return;
        }
        let mut todo = Terms::from_elem(root, 1);
        while let Some(term) = todo.pop() {
            if self.subterms.insert(term)
                && let Node::App(function, argument) = store.node(term)
            {
                todo.extend([function, argument]);
            }
        }
    }
}

/// A hypothesis is no guard, so in the fragment it must not lead back to itself.
fn unlike_a_method_context(
    store: &Store,
    clause: Clause,
    axioms: &Instances<AxiomId>,
) -> Option<&'static str> {
    let (class, argument) = class_and_type(store, clause.head)?;
    let (constructor, parameters) = store.spine(argument);
    let head = InstanceHead { class, constructor, arity: parameters.len() as u32 };
    if !matches!(axioms.lookup(head), Lookup::Missing) {
        return Some("a hypothesis overlaps an axiom");
    }
    let is_parameter =
        |premise| class_and_type(store, premise).is_some_and(|(_, t)| parameters.contains(&t));
    let simple = store.leading_premises(clause.body).into_iter().all(is_parameter);
    (!simple).then_some("a premise of a hypothesis is not about one of its own variables")
}
