//! A formula as resolution uses it, and matching.

use super::substitution::SMALL;
use super::{Node, Store, Term, Terms, Unifier};
use foldhash::HashSet;
use smallvec::{SmallVec, smallvec};

/// The substitution σ that matching finds: a value for each variable, outermost first.
pub type Bindings = SmallVec<[Option<Term>; 4]>;

/// `∀ x1 … xn . G1, …, Gm ⇒ A`, with all quantifiers in front.
#[derive(Clone, Copy, Debug)]
pub struct Clause {
    pub variables: u32,
    /// What stands under the quantifiers.
    pub body: Term,
    pub head: Term,
}

impl Clause {
    pub fn of(store: &mut Store, formula: Term) -> Clause {
        let (mut variables, mut body) = store.strip(formula);
        if !store.is_atom(store.after_premises(body)) {
            let first = store.gens(formula);
            let mut next = first;
            let (premises, atom) = store.open(formula, &mut next);
            let opened = store.implies(&premises, atom);
            let prenex = store.quantify(&Vec::from_iter(first..next), opened);
            (variables, body) = store.strip(prenex);
        }
        Clause { variables, body, head: store.after_premises(body) }
    }

    /// `formula` with all the quantifiers of its conclusions moved to the front.
    pub fn prenex(store: &mut Store, formula: Term) -> Term {
        let clause = Clause::of(store, formula);
        store.forall(clause.variables, clause.body)
    }

    pub fn is_fact(&self) -> bool {
        self.body == self.head
    }

    /// The σ with `σ head = atom`.
    pub fn matches(&self, store: &mut Store, atom: Term) -> Option<Bindings> {
        let mut bindings = smallvec![None; self.variables as usize];
        store.matches(self.head, atom, &mut bindings).then_some(bindings)
    }

    /// The premises under the σ that makes the head `atom`. A variable that σ leaves open becomes
    /// a metavariable.
    pub fn resolve(&self, store: &mut Store, atom: Term) -> Option<Terms> {
        let bindings = self.matches(store, atom)?;
        let value = |(value, number): (Option<Term>, u32)| {
            value.unwrap_or_else(|| store.make(Node::Meta(number)))
        };
        let values: Terms = bindings.into_iter().zip(0..).map(value).collect();
        let (premises, _) = store.premises(self.body);
        Some(premises.into_iter().map(|premise| store.instantiate(premise, &values)).collect())
    }

    /// Whether some instance of `atom` matches the head. Here its eigenvariables may be replaced.
    pub fn could_match(&self, store: &mut Store, atom: Term) -> bool {
        let mut unifier = Unifier::default();
        let atom = unifier.loosen(store, atom);
        let head = unifier.fresh_instance(store, self.variables, self.head);
        unifier.unify(store, head, atom).is_ok()
    }

    /// Whether a variable occurs in a premise and not in the head. Matching cannot find its value.
    pub fn has_unknown(&self, store: &mut Store) -> bool {
        let open = |store: &Store, term| store.quantifiers(term) > 0;
        if self.variables == 0 || store.leaves(self.head, open).len() == self.variables as usize {
            return false;
        }
        let any = store.eigen(0);
        let instance = store.instantiate(self.head, &vec![any; self.variables as usize]);
        let premises = self.resolve(store, instance).unwrap_or_default();
        premises.into_iter().any(|premise| store.has_meta(premise))
    }
}

impl Store {
    /// Extends `bindings` so that `pattern` becomes `term`. It does not look under quantifiers.
    pub fn matches(&mut self, pattern: Term, term: Term, bindings: &mut Bindings) -> bool {
        let mut todo: SmallVec<[(Term, Term); 8]> = smallvec![(pattern, term)];
        let mut seen = HashSet::default();
        let start = self.work;
        while let Some((pattern, term)) = todo.pop() {
            self.work += 1;
            let agree = match (self.node(pattern), self.node(term)) {
                _ if self.quantifiers(pattern) == 0 => pattern == term,
                (Node::Bound(index), _) => {
                    let place = bindings.len() - 1 - index as usize;
                    *bindings[place].get_or_insert(term) == term
                }
                (Node::App(a, b), Node::App(c, d)) | (Node::Implies(a, b), Node::Implies(c, d)) => {
                    if self.work - start < SMALL || seen.insert((pattern, term)) {
                        todo.extend([(b, d), (a, c)]);
                    }
                    true
                }
                _ => false,
            };
            if !agree {
                return false;
            }
        }
        true
    }
}
