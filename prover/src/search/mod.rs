//! Finds evidence for goals, or reasons why there is none. `docs/search.md` has the overview.

mod axioms;
mod budget;
pub mod closed_world;
mod context;
mod decide;
mod derivation;
mod emit;
mod goals;
mod lemmas;
mod methods;
mod probe;
mod questions;
mod record;
mod refutation;
mod resolution;
mod scope;
mod sequent;
mod theory;
mod unknowns;

pub use axioms::Doubt;
pub use budget::default_budget;
pub use context::Inferred;
pub use derivation::Recursion;
pub use goals::Records;
pub use lemmas::{Analysis, CriticalTriple, Loop, Mark, Parent, Tree, offending_premises};
pub use record::{Attempt, Finding, Reason, Record};
pub use refutation::{Branch, Failure, FailureId, Refutation};
pub use sequent::Sequent;
pub use theory::Theory;
#[cfg(feature = "haskell")]
pub use unknowns::ANY;

use crate::base::ids;
use crate::logic::{Definition, DefinitionId, Definitions, Problem, Store, Term};
use emit::Library;
use scope::{Scope, Scopes};
use theory::Target;

/// Is built once for the axioms of a problem, and asked many times. What one question proves or
/// refutes serves the later ones.
pub struct Solver {
    pub theory: Theory,
    library: Library,
    /// The steps for each goal, if the user has set them.
    pub budget: Option<u64>,
    /// It is made when the first scope is asked for, which for a large problem may be never.
    scopes: Option<Scopes>,
    /// The axioms that all scopes so far have had.
    classified: usize,
}

impl Solver {
    /// The goals of `problem` are its first definitions. None is searched for yet.
    pub fn new(problem: &mut Problem, budget: Option<u64>) -> Self {
        let theory = Theory::new(problem);
        let mut library = Library::default();
        for goal in &problem.goals {
            library.definitions.push(Definition { formula: goal.formula, evidence: goal.proof() });
            library.wanted.insert(goal.formula);
        }

        Solver { theory, library, budget, scopes: None, classified: 0 }
    }

    /// The goals, and after them the helper lemmas and the questions so far.
    pub fn definitions(&self) -> &Definitions {
        &self.library.definitions
    }

    /// Proves or refutes a closed formula, which becomes a definition.
    pub fn ask(&mut self, problem: &mut Problem, formula: Term) -> (DefinitionId, Record) {
        let id = self.library.definitions.push(Definition { formula, evidence: None });
        let record = self.prove(problem, id, &[]);
        self.learn(&mut problem.store, id, &record);
        (id, record)
    }

    /// If `record` proves the definition `id`, makes that and its helpers lemmas for later.
    fn learn(&mut self, store: &mut Store, id: DefinitionId, record: &Record) {
        if let Finding::Proved(recursion) = record.finding {
            for lemma in std::iter::once(id).chain(ids(&record.lemmas)) {
                self.add_lemma(store, lemma, recursion);
            }
        }
    }

    fn add_lemma(&mut self, store: &mut Store, id: DefinitionId, recursion: Recursion) {
        let formula = self.library.definitions[id].formula;
        if *self.library.by_formula.entry(formula).or_insert(id) == id {
            self.theory.lemmas.add(store, formula, id, recursion);
        }
    }

    fn scope(&mut self, problem: &mut Problem, target: Target) -> Scope {
        let scopes =
            self.scopes.get_or_insert_with(|| Scopes::new(&mut problem.store, &self.theory));
        let scope = scopes.of(problem, &self.theory, target);
        self.classified += scope.axioms.len();
        scope
    }

    /// For a goal that plain resolution settles, its scope is only a note in the report. That is
    /// not worth a tenth of the time of a large problem, nor quadratic time for many goals.
    fn has_time_to_classify(&self) -> bool {
        self.theory.axioms.clauses.len() <= 5000 && self.classified < 30_000
    }
}
