//! The repairs, one in each file. A repair is planned here, and `edit` carries it out.

mod constructors;
mod context;
mod coverage;
mod delegate;
pub mod depth;
mod deriving;
pub mod extension;
mod lemma;
mod nested;
mod new_instance;
mod scope;
pub mod warning;

pub use deriving::Failing;
pub use new_instance::suppose;

use super::claim::Claim;
use super::edit::Edit;
use super::history::History;
use super::print::Printer;
use crate::base::Span;
use crate::haskell::facts::Facts;
use crate::haskell::facts::syntax::Type;
use crate::haskell::ghc::errors::Unsolved;
use crate::haskell::project::{ModuleId, Project};

/// The module that is being repaired. The planner's project is that one, and what it imports.
pub const MODULE: ModuleId = ModuleId::from_raw_unchecked(0);

pub struct Repair {
    /// Where it is made, which tells its module.
    pub place: Span,
    /// What it does, for people.
    pub summary: String,
    pub edits: Vec<Edit>,
    pub claims: Vec<Claim>,
}

/// Why an error gets no repair.
#[derive(Clone)]
pub enum Blocked {
    /// No instance has `leaf`, and none can be derived. `asker` needs it, if more is known.
    Missing {
        leaf: Type,
        asker: Option<Type>,
        place: Span,
    },
    /// It is neither proved nor refuted.
    Unsolved(Claim),
    /// No repair will be made, for this reason.
    Declined(String),
    Unrelated,
}

/// A constraint that GHC could not solve, at an offset of the preprocessed text.
pub struct WantedConstraint {
    pub constraint: Type,
    pub unsolved: Unsolved,
    pub offset: usize,
    pub place: Span,
}

/// Gathers the repairs of one round.
pub struct Planner<'a, 'p> {
    pub project: &'p Project,
    pub facts: Facts<'p>,
    pub history: &'a mut History,
    pub budget: Option<u64>,
    pub repairs: Vec<Repair>,
    pub blocked: Vec<Blocked>,
}

impl<'p> Planner<'_, 'p> {
    fn printer(&mut self, module: ModuleId) -> Printer<'_, 'p> {
        Printer::new(&mut self.facts, module)
    }

    fn module_at(&self, span: Span) -> ModuleId {
        self.project.module_at(span).unwrap_or(MODULE)
    }

    /// `edits` may have failed to be printed.
    fn propose(
        &mut self,
        place: Span,
        summary: String,
        edits: Result<Vec<Edit>, String>,
        claims: Vec<Claim>,
    ) {
        match edits {
            Ok(edits) => self.repairs.push(Repair { place, summary, edits, claims }),
            Err(reason) => self.blocked.push(Blocked::Declined(reason)),
        }
    }
}
