//! The constraints of a program: which of them an inferred type takes on, and the goal that each
//! use of a dictionary becomes.

use super::rigid::Rigid;
use super::syntax::Expr;
use crate::base::Span;
use crate::logic::{DefinitionId, Goal, Problem, Purpose, Store, Term, Terms, Unifier};
use crate::search::{Inferred, Solver};
use foldhash::{HashMap, HashSet};

/// The budget for asking whether an endless constraint follows from what its unfolding got stuck on.
const SIDE_BUDGET: u64 = 2_000_000;

/// Where dictionaries are in scope: a binding, or an instance.
#[derive(Clone, Copy, PartialEq)]
pub struct Scope(usize);

impl Scope {
    pub const TOP: Scope = Scope(0);
}

/// What takes dictionaries as parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    /// The binding of this variable.
    Binding(Expr),
    Instance(usize),
}

/// The evidence of a goal, applied to dictionary parameters, each an owner and a position.
pub struct Dictionary {
    pub goal: DefinitionId,
    pub arguments: Vec<(Owner, usize)>,
}

/// The elaboration to dictionary passing.
#[derive(Default)]
pub struct Dictionaries {
    pub parameters: HashMap<Owner, usize>,
    /// For each use of a name that has constraints, what it is applied to.
    pub arguments: HashMap<Expr, Vec<Dictionary>>,
}

/// A constraint, and the dictionary parameter that it is.
type Given = (Term, Owner, usize);

struct Wanted {
    usage: Expr,
    span: Span,
    scope: Scope,
    constraint: Term,
}

pub struct Constraints {
    solver: Solver,
    /// For each scope, the one around it and what it gives.
    scopes: Vec<(Scope, Vec<Given>)>,
    wanted: Vec<Wanted>,
    /// The constraints that may yet go into an inferred type.
    pending: Vec<(Term, Span)>,
    /// What each constraint reduces to, with eigenvariables for its variables.
    reduced: HashMap<Term, Terms>,
    dictionaries: Dictionaries,
}

impl Constraints {
    pub fn new(problem: &mut Problem) -> Self {
        Constraints {
            solver: Solver::new(problem, Some(SIDE_BUDGET)),
            scopes: vec![(Scope::TOP, Vec::new())],
            wanted: Vec::new(),
            pending: Vec::new(),
            reduced: HashMap::default(),
            dictionaries: Dictionaries::default(),
        }
    }

    pub fn scope(&mut self, outer: Scope) -> Scope {
        self.scopes.push((outer, Vec::new()));
        Scope(self.scopes.len() - 1)
    }

    pub fn give(&mut self, scope: Scope, owner: Owner, givens: &[Term]) {
        self.scopes[scope.0].1 =
            givens.iter().enumerate().map(|(position, &given)| (given, owner, position)).collect();
        self.dictionaries.parameters.insert(owner, givens.len());
    }

    /// `usage` needs dictionaries. Unless they are `open`, its scope is known to give them.
    pub fn want(
        &mut self,
        usage: Expr,
        span: Span,
        scope: Scope,
        constraints: &[Term],
        open: bool,
    ) {
        self.wanted.extend(constraints.iter().map(|&constraint| Wanted {
            usage,
            span,
            scope,
            constraint,
        }));
        self.pending
            .extend(constraints.iter().filter(|_| open).map(|&constraint| (constraint, span)));
    }

    pub fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Reduces the pending constraints from `first` on, and takes out those that are about
    /// metavariables above `level`. The rest is for an outer binding to take.
    pub fn context(
        &mut self,
        problem: &mut Problem,
        unifier: &mut Unifier,
        first: usize,
        level: u32,
    ) -> Vec<(Term, Span)> {
        let mut context = Vec::new();
        let mut seen = HashSet::default();
        for (constraint, span) in self.pending.split_off(first) {
            let constraint = unifier.solved(&mut problem.store, constraint);
            let mut is_local = |store: &mut Store, term| {
                unifier.unsolved(store, term).iter().any(|&meta| unifier.level(store, meta) > level)
            };
            let simpler = if is_local(&mut problem.store, constraint) {
                self.reduce(problem, constraint)
            } else {
                Terms::from_elem(constraint, 1)
            };
            for leaf in simpler {
                if problem.store.has_meta(leaf) && seen.insert(leaf) {
                    let list = if is_local(&mut problem.store, leaf) {
                        &mut context
                    } else {
                        &mut self.pending
                    };
                    list.push((leaf, span));
                }
            }
        }
        context
    }

    /// Context reduction: the constraints on metavariables that resolving `constraint` stops at.
    fn reduce(&mut self, problem: &mut Problem, constraint: Term) -> Terms {
        let mut numbers = HashMap::default();
        let goal = problem.store.renumber(constraint, &mut numbers);
        let leaves = self.reduced.entry(goal).or_insert_with(|| {
            match self.solver.infer_context(problem, &[], &[goal]) {
                Inferred::Context(leaves) => leaves,
                Inferred::Endless => Terms::from_elem(goal, 1),
            }
        });
        let variables: HashMap<u32, Term> =
            numbers.into_iter().map(|(term, level)| (level, term)).collect();
        let back = |&leaf: &Term| {
            problem.store.replace_eigenvariables(leaf, 0, |_, level, _| variables[&level])
        };
        leaves.iter().map(back).collect()
    }

    /// Each wanted constraint becomes the goal that it follows from the givens that could matter.
    pub fn into_goals(
        mut self,
        problem: &mut Problem,
        unifier: &mut Unifier,
        rigid: &Rigid,
    ) -> Dictionaries {
        let prefix = problem.unused_prefix("constraint");
        let first = problem.goals.len();
        let mut goal_of = HashMap::default();
        let Problem { store, goals, .. } = problem;
        // Skips the scopes that give nothing. An outer scope comes before its inner ones.
        for index in 1..self.scopes.len() {
            let (around_outer, givens) = &self.scopes[self.scopes[index].0.0];
            self.scopes[index].0 =
                if givens.is_empty() { *around_outer } else { self.scopes[index].0 };
        }
        // Stable, so that one usage keeps its constraints in order.
        self.wanted.sort_by_key(|wanted| wanted.span.start);
        for Wanted { usage, span, scope, constraint } in self.wanted {
            let constraint = unifier.solved(store, constraint);
            let variables = store.eigenvariables(constraint);
            let scopes = std::iter::successors(Some(scope), |&scope| {
                (scope != Scope::TOP).then(|| self.scopes[scope.0].0)
            });
            let mut givens =
                Vec::from_iter(scopes.flat_map(|scope| &self.scopes[scope.0].1).copied());
            givens.iter_mut().for_each(|given| given.0 = unifier.solved(store, given.0));
            let mut purpose = Purpose::Dictionary;
            if let Some(&same) = givens.iter().find(|given| given.0 == constraint) {
                givens = vec![same];
                purpose = Purpose::Given;
            } else if givens.iter().all(|given| store.is_atom(given.0)) {
                givens.retain(|given| {
                    store.eigenvariables(given.0).iter().all(|level| variables.contains(level))
                });
            }
            let formula =
                store.implies(&Terms::from_iter(givens.iter().map(|given| given.0)), constraint);
            let mut numbers = HashMap::default();
            let formula = store.renumber(formula, &mut numbers);
            let formula = store.generalise(formula);
            let goal = *goal_of.entry(formula).or_insert_with(|| {
                let name = store.names.intern(&format!("{prefix}{}", goals.len() - first));
                let variables = rigid.names(store, &numbers);
                goals.push(Goal { variables, purpose, ..Goal::new(name, formula, span) })
            });
            let arguments =
                givens.into_iter().map(|(_, owner, position)| (owner, position)).collect();
            self.dictionaries
                .arguments
                .entry(usage)
                .or_default()
                .push(Dictionary { goal, arguments });
        }
        self.dictionaries
    }
}
