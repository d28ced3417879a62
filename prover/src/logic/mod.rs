//! Terms and formulas, and the operations on them that every stage uses.
//! Nothing here recurses, and nothing walks a DAG as if it were a tree.

mod clause;
mod evidence;
mod index;
mod kinds;
mod names;
mod print;
mod problem;
mod store;
mod substitution;
mod unify;

pub use clause::{Bindings, Clause};
pub use evidence::{Arena, Binder, Definition, Ev, Evidence};
pub use index::{Clauses, Matches};
pub use kinds::Kinds;
pub use names::{Names, Symbol};
pub use print::{ABRIDGED, KEYWORDS, Style, abridge, write_name};
pub use problem::{Axiom, Goal, Problem};
pub use store::{ARROW, Node, Store, Term, Terms};
pub use unify::{Clash, Unifier};
