//! The methods that guess lemmas. They only guess: resolution then has to prove their candidates.

pub mod candidate;
pub mod generalise;
pub mod lemma_sets;
mod lookahead;
