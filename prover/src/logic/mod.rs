//! Terms and formulas, and the operations on them that every stage uses.
//! Nothing here recurses, and nothing walks a DAG as if it were a tree.

mod clause;
mod kinds;
mod names;
mod print;
mod store;
mod substitution;
mod unify;

pub use clause::{Bindings, Clause};
pub use kinds::Kinds;
pub use names::{Names, Symbol};
pub use print::{ABRIDGED, Style, abridge};
pub use store::{ARROW, Node, Store, Term, Terms};
pub use unify::{Clash, Unifier};
