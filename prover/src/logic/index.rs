//! Clauses, indexed by their heads, and the one step of resolution.
//!
//! Ground heads are in a map. The others are in a discrimination tree, which spells a head in
//! prefix order as applications, variables and whole ground subterms.

use super::{Clause, Node, Store, Term, Terms};
use crate::base::{Id, define_id};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::{SmallVec, smallvec};

/// A head with shared subterms can be exponentially long as a tree. Past this many symbols,
/// matching alone tells heads apart.
const LONGEST: usize = 100_000;

define_id!(
    /// A node of the tree.
    ForkId
);
const ROOT: ForkId = ForkId::from_raw_unchecked(0);

#[derive(Clone)]
struct Fork<I> {
    variable: Option<ForkId>,
    application: Option<ForkId>,
    has_ground_branch: bool,
    /// The latest clause whose head ends here.
    last: Option<I>,
}

impl<I> Fork<I> {
    const EMPTY: Self =
        Fork { variable: None, application: None, has_ground_branch: false, last: None };
}

#[derive(Clone, Copy, PartialEq)]
enum PathKey {
    Variable,
    Application,
    Ground(Term),
}

/// `σB1, …, σBn`, for a clause `B1, …, Bn ⇒ A` whose `σA` is the goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Resolvent<I> {
    pub clause: I,
    /// A variable that the head does not mention is an unknown: a metavariable.
    pub premises: Terms,
}

pub type Resolvents<I> = SmallVec<[Resolvent<I>; 1]>;

#[derive(Clone)]
struct Filed<I> {
    clause: Clause,
    /// The clause before it that has the same place in the index.
    before: Option<I>,
}

#[derive(Clone)]
pub struct Clauses<I: Id> {
    clauses: Vec<Filed<I>>,
    ground_heads: HashMap<Term, I>,
    forks: IndexVec<ForkId, Fork<I>>,
    ground_branches: HashMap<(ForkId, Term), ForkId>,
}

impl<I: Id> Default for Clauses<I> {
    fn default() -> Self {
        Clauses {
            clauses: Vec::new(),
            ground_heads: HashMap::default(),
            forks: index_vec![Fork::EMPTY],
            ground_branches: HashMap::default(),
        }
    }
}

impl<I: Id> Clauses<I> {
    pub fn get(&self, id: I) -> Clause {
        self.clauses[id.index()].clause
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, Clause)> + Clone {
        self.clauses.iter().enumerate().map(|(index, filed)| (I::from_usize(index), filed.clause))
    }

    pub fn add(&mut self, store: &mut Store, formula: Term) -> I {
        let clause = Clause::of(store, formula);
        let id = I::from_usize(self.clauses.len());
        let before = if store.quantifiers(clause.head) == 0 {
            self.ground_heads.insert(clause.head, id)
        } else {
            let end =
                spell(store, clause.head).into_iter().fold(ROOT, |at, key| self.fork(at, key));
            self.forks[end].last.replace(id)
        };
        self.clauses.push(Filed { clause, before });
        id
    }

    /// The place that `key` leads to from `at`, which is made if need be.
    fn fork(&mut self, at: ForkId, key: PathKey) -> ForkId {
        let new = self.forks.next_idx();
        let fork = &mut self.forks[at];
        let next = match key {
            PathKey::Variable => *fork.variable.get_or_insert(new),
            PathKey::Application => *fork.application.get_or_insert(new),
            PathKey::Ground(term) => {
                fork.has_ground_branch = true;
                *self.ground_branches.entry((at, term)).or_insert(new)
            }
        };
        if next == new {
            self.forks.push(Fork::EMPTY);
        }
        next
    }

    /// One step of resolution: a resolvent for each clause whose head matches `atom`, in the order
    /// in which the clauses were added.
    pub fn resolve(&self, store: &mut Store, atom: Term) -> Resolvents<I> {
        let mut resolvents = Resolvents::new();
        for id in self.candidates(store, atom) {
            if let Some(premises) = self.get(id).resolve(store, atom) {
                resolvents.push(Resolvent { clause: id, premises });
            }
        }
        resolvents
    }

    /// The clauses that the index cannot rule out, ascending.
    fn candidates(&self, store: &mut Store, atom: Term) -> SmallVec<[I; 4]> {
        let mut lists = SmallVec::<[I; 4]>::from_iter(self.ground_heads.get(&atom).copied());
        // What is left of the atom is a linked list of subterms, which the branches share.
        let mut cells: SmallVec<[(Term, Option<usize>); 16]> = smallvec![(atom, None)];
        let mut todo: SmallVec<[(ForkId, Option<usize>); 4]> = smallvec![(ROOT, Some(0))];
        while let Some((at, left)) = todo.pop() {
            store.work += 1;
            let fork = &self.forks[at];
            lists.extend(fork.last);
            let Some((term, rest)) = left.map(|cell| cells[cell]) else { continue };
            if let Some(next) = fork.variable {
                todo.push((next, rest));
            }
            if fork.has_ground_branch
                && let Some(&next) = self.ground_branches.get(&(at, term))
            {
                todo.push((next, rest));
            }
            if let (Some(next), Node::App(function, argument)) =
                (fork.application, store.node(term))
            {
                cells.push((argument, rest));
                cells.push((function, Some(cells.len() - 1)));
                todo.push((next, Some(cells.len() - 1)));
            }
        }
        let whole =
            |last| std::iter::successors(Some(last), |id: &I| self.clauses[id.index()].before);
        let mut candidates: SmallVec<[I; 4]> = lists.into_iter().flat_map(whole).collect();
        candidates.sort_unstable();
        candidates
    }
}

/// The path of `head` through the tree. Variables at its end would rule nothing out.
fn spell(store: &Store, head: Term) -> SmallVec<[PathKey; 8]> {
    let mut keys = SmallVec::<[PathKey; 8]>::new();
    let mut todo = Terms::from_elem(head, 1);
    while keys.len() < LONGEST
        && let Some(term) = todo.pop()
    {
        keys.push(match store.node(term) {
            _ if store.quantifiers(term) == 0 => PathKey::Ground(term),
            Node::App(function, argument) => {
                todo.extend([argument, function]);
                PathKey::Application
            }
            _ => PathKey::Variable,
        });
    }
    while keys.last() == Some(&PathKey::Variable) {
        keys.pop();
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::testing::{closed, open};

    fn candidates(heads: &[&str], atom: &str) -> Vec<usize> {
        let mut store = Store::default();
        let mut clauses = Clauses::default();
        for head in heads {
            let formula = closed(&mut store, head);
            clauses.add(&mut store, formula);
        }
        let atom = open(&mut store, atom);
        clauses.candidates(&mut store, atom).to_vec()
    }

    #[test]
    fn candidates_come_in_the_order_of_their_clauses() {
        assert_eq!(
            candidates(&["C (T a)", "C (T A)", "C a", "C (U a)", "C (T B)"], "C (T A)"),
            [0, 1, 2]
        );
    }

    #[test]
    fn heads_are_told_apart_under_an_applied_variable_and_at_any_depth() {
        assert_eq!(candidates(&["C (f A)", "C (f B)"], "C (Maybe B)"), [1]);
        let deep = |leaf| format!("C {}({leaf} a){}", "(W ".repeat(100), ")".repeat(100));
        assert_eq!(candidates(&[&deep("A"), &deep("B")], &deep("A")), [0]);
    }

    #[test]
    fn a_variable_of_the_goal_matches_only_a_variable() {
        assert_eq!(candidates(&["C A", "C (T a)", "C a"], "C x"), [2]);
    }

    #[test]
    fn a_step_checks_repeated_variables_and_leaves_unknowns_open() {
        let mut store = Store::default();
        let mut clauses = Clauses::<usize>::default();
        let formula = closed(&mut store, "D a b => C a a");
        clauses.add(&mut store, formula);
        let [same, different] = ["C A A", "C A B"].map(|atom| open(&mut store, atom));
        assert!(clauses.resolve(&mut store, different).is_empty());
        let premise = clauses.resolve(&mut store, same)[0].premises[0];
        assert_eq!(store.show(premise), "D A _1");
    }
}
