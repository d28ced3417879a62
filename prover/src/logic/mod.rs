//! Terms and formulas, and the operations on them that every stage uses.
//! Nothing here recurses, and nothing walks a DAG as if it were a tree.

mod arbitrary;
mod builder;
mod clause;
mod evidence;
mod freezer;
mod index;
mod kinds;
mod names;
mod print;
mod problem;
pub mod spelling;
mod store;
mod substitution;
mod sugar;
#[cfg(test)]
pub mod testing;
mod unifiable;
mod unify;

pub use builder::Builder;
pub use clause::{Bindings, Clause};
pub use evidence::{Arena, Binder, Definition, Definitions, Ev, Evidence};
pub use freezer::Freezer;
pub use index::{Clauses, Resolvent};
pub use kinds::{ConstantRole, Kinds};
pub use names::{Names, Spelling, Symbol};
pub use print::{ABRIDGED, KEYWORDS, Style, write_name};
pub use problem::{
    Audit, Axiom, AxiomId, Caption, Caution, Count, DefinitionId, Effect, Exception, Gap, GapId,
    Goal, Listing, Origin, Problem, Purpose, Reading, StandsFor, StatementLine, TitledList,
    Treatment, Typing,
};
pub use store::{ARROW, MOST_SYMBOLS, Node, Store, Term, Terms};
pub use sugar::{
    Exists, Obstacle, Reductions, Stuck, StuckFamilies, Superclasses, Unknown, ValueQuestion,
};
pub use unifiable::Unifiable;
pub use unify::{Clash, Renumbering, Unifier};
