//! Certificates whose verdicts are known, for testing a checker.
//!
//! A random change breaks a proof in a way that any checker sees. So each condition of the format
//! has small proofs that break it and nothing else. A near miss is one of them, varied, buried in
//! further rules, and lodged in a random valid proof.

mod case;
mod choices;
mod conditions;
mod draft;
mod formulas;
mod host;
mod layers;
mod near_miss;
mod notation;
pub mod proofs;
pub mod shrink;
mod suite;
mod weak_head;

pub use case::Case;
pub use choices::{Choices, Reader};
#[cfg(feature = "quickcheck")]
pub use conditions::{CONDITIONS, ROUNDS, of_refutations};
pub use near_miss::{NEWEST_FORMAT, Pair, PairSide, Recipe};
pub use suite::{general_rule, suite};
