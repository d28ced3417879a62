//! The constraints of a program: which of them an inferred type takes on, and the goal that each
//! use of a dictionary becomes.

use super::rigid::Rigid;
use super::syntax::Expr;
use crate::base::Span;
use crate::logic::{DefinitionId, Goal, Problem, Purpose, Store, Term, Terms, Unifier};
use crate::search::{Inferred, Solver};
use foldhash::{HashMap, HashSet};

/// The budget for asking whether an endless constraint follows from what its unfolding got stuck
/// on.
const SIDE_BUDGET: u64 = 2_000_000;

/// Where dictionaries are in scope: a binding, or an instance.
#[derive(Clone, Copy, PartialEq)]
pub struct DictionaryScope(usize);

impl DictionaryScope {
    pub const TOP: DictionaryScope = DictionaryScope(0);
}

/// What takes dictionaries as parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DictionaryOwner {
    /// The binding of this variable.
    Binding(Expr),
    Instance(usize),
}

#[derive(Clone, Copy)]
pub struct DictionaryParameter {
    pub owner: DictionaryOwner,
    pub position: usize,
}

/// The evidence of a goal, applied to dictionary parameters.
pub struct Dictionary {
    pub goal: DefinitionId,
    pub arguments: Vec<DictionaryParameter>,
}

/// The elaboration to dictionary passing.
#[derive(Default)]
pub struct Dictionaries {
    pub parameters: HashMap<DictionaryOwner, usize>,
    /// For each use of a name that has constraints, what it is applied to.
    pub arguments: HashMap<Expr, Vec<Dictionary>>,
}

/// A constraint, and the dictionary parameter that it is.
#[derive(Clone, Copy)]
struct Given {
    constraint: Term,
    parameter: DictionaryParameter,
}

/// What a scope gives, and the scope around it.
struct Giver {
    outer: DictionaryScope,
    givens: Vec<Given>,
}

/// A constraint, and the use of a name that it comes from.
#[derive(Clone, Copy)]
pub struct Arisen {
    pub constraint: Term,
    pub span: Span,
}

struct WantedDictionary {
    usage: Expr,
    span: Span,
    scope: DictionaryScope,
    constraint: Term,
}

pub struct Constraints {
    solver: Solver,
    scopes: Vec<Giver>,
    wanted: Vec<WantedDictionary>,
    /// The constraints that may yet go into an inferred type.
    pending: Vec<Arisen>,
    /// What each constraint reduces to, with eigenvariables for its variables.
    reduced: HashMap<Term, Terms>,
    dictionaries: Dictionaries,
}

impl Constraints {
    pub fn new(problem: &mut Problem) -> Self {
        Constraints {
            solver: Solver::new(problem, Some(SIDE_BUDGET)),
            scopes: vec![Giver { outer: DictionaryScope::TOP, givens: Vec::new() }],
            wanted: Vec::new(),
            pending: Vec::new(),
            reduced: HashMap::default(),
            dictionaries: Dictionaries::default(),
        }
    }

    pub fn scope(&mut self, outer: DictionaryScope) -> DictionaryScope {
        self.scopes.push(Giver { outer, givens: Vec::new() });
        DictionaryScope(self.scopes.len() - 1)
    }

    pub fn give(&mut self, scope: DictionaryScope, owner: DictionaryOwner, givens: &[Term]) {
        let given = |(position, &constraint)| Given {
            constraint,
            parameter: DictionaryParameter { owner, position },
        };
        self.scopes[scope.0].givens = givens.iter().enumerate().map(given).collect();
        self.dictionaries.parameters.insert(owner, givens.len());
    }

    /// `usage` needs dictionaries. Unless they are `open`, its scope is known to give them.
    pub fn want(
        &mut self,
        usage: Expr,
        span: Span,
        scope: DictionaryScope,
        constraints: &[Term],
        open: bool,
    ) {
        self.wanted.extend(constraints.iter().map(|&constraint| WantedDictionary {
            usage,
            span,
            scope,
            constraint,
        }));
        if open {
            self.pending.extend(constraints.iter().map(|&constraint| Arisen { constraint, span }));
        }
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
    ) -> Vec<Arisen> {
        let mut context = Vec::new();
        let mut seen = HashSet::default();
        for Arisen { constraint, span } in self.pending.split_off(first) {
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
                    list.push(Arisen { constraint: leaf, span });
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
        self.skip_empty_scopes();
        // Stable, so that one usage keeps its constraints in order.
        self.wanted.sort_by_key(|wanted| wanted.span.start);
        for WantedDictionary { usage, span, scope, constraint } in std::mem::take(&mut self.wanted)
        {
            let constraint = unifier.solved(store, constraint);
            let mut givens = self.givens_in(scope);
            for given in &mut givens {
                given.constraint = unifier.solved(store, given.constraint);
            }
            let purpose = narrow(store, &mut givens, constraint);
            let premises = Terms::from_iter(givens.iter().map(|given| given.constraint));
            let formula = store.implies(&premises, constraint);
            let mut numbers = HashMap::default();
            let formula = store.renumber(formula, &mut numbers);
            let formula = store.generalise(formula);
            let goal = *goal_of.entry(formula).or_insert_with(|| {
                let name = store.names.intern(&format!("{prefix}{}", goals.len() - first));
                let variables = rigid.names(store, &numbers);
                goals.push(Goal { variables, purpose, ..Goal::new(name, formula, span) })
            });
            let arguments = givens.into_iter().map(|given| given.parameter).collect();
            self.dictionaries
                .arguments
                .entry(usage)
                .or_default()
                .push(Dictionary { goal, arguments });
        }
        self.dictionaries
    }

    /// Has each scope lead to the nearest one around it that gives something.
    fn skip_empty_scopes(&mut self) {
        // An outer scope comes before its inner ones.
        for index in 1..self.scopes.len() {
            let outer = &self.scopes[self.scopes[index].outer.0];
            if outer.givens.is_empty() {
                self.scopes[index].outer = outer.outer;
            }
        }
    }

    /// What `scope` and those around it give, innermost first.
    fn givens_in(&self, mut scope: DictionaryScope) -> Vec<Given> {
        let mut givens = Vec::new();
        while scope != DictionaryScope::TOP {
            let giver = &self.scopes[scope.0];
            givens.extend(&giver.givens);
            scope = giver.outer;
        }
        givens
    }
}

/// Keeps the givens that could matter to `constraint`, and tells whether it is one of them.
fn narrow(store: &mut Store, givens: &mut Vec<Given>, constraint: Term) -> Purpose {
    let variables = store.eigenvariables(constraint);
    if let Some(&same) = givens.iter().find(|given| given.constraint == constraint) {
        *givens = vec![same];
        return Purpose::Given;
    }
    if givens.iter().all(|given| store.is_atom(given.constraint)) {
        givens.retain(|given| {
            store.eigenvariables(given.constraint).iter().all(|level| variables.contains(level))
        });
    }
    Purpose::Dictionary
}
