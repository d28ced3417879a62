//! The methods that guess lemmas. They only guess: resolution then has to prove their candidates.

mod candidate;
mod generalise;
mod heads;
mod lookahead;
mod premises;
mod sets;

pub use candidate::{Analysis, CriticalTriple, Mark, Tree, Unfolder};
pub use generalise::offending_premises;
pub use heads::{Heads, Loop};
pub use premises::Premises;
pub use sets::{Proposal, Strategy, propose};
