//! The methods that guess lemmas. They only guess: resolution then has to prove their candidates.

mod accumulators;
mod candidate;
mod generalise;
mod heads;
mod lookahead;
mod premises;
mod proposer;
mod sets;

pub use candidate::{Analysis, CriticalTriple, Mark, Parent, Tree, Unfolder};
pub use generalise::offending_premises;
pub use proposer::{GuessStrategy, HeadChoice, Loop, PremiseChoice, Proposal};
pub use sets::propose;
