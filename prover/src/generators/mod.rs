//! Generators for quickcheck, under the cargo feature `quickcheck`.
//!
//! Random bytes almost never pass the checksum, and a random change breaks a proof in a way that
//! any checker sees. So to test a checker, use [`NearMiss`], and [`RefutationMiss`] if it reads
//! refutations. A failure prints its seed, and the steps of a shrunk certificate.
//!
//! ```
//! use corec_kernel::{Limits, check};
//! use corec_prover::generators::NearMiss;
//!
//! fn tells_them_apart(case: NearMiss) -> bool {
//!     let accepts = |bytes: &[u8]| check(bytes, Limits::for_size(bytes.len())).is_ok();
//!     accepts(case.accepted()) && !accepts(case.rejected())
//! }
//! quickcheck::quickcheck(tells_them_apart as fn(_) -> _);
//! ```

mod mutated_proof;
mod mutations;
mod near_miss;
mod origin;
mod sources;
mod theory;
mod turns;
mod valid_proof;

pub use mutated_proof::{MutatedProof, mutate};
pub use near_miss::{NearMiss, RefutationMiss};
pub use theory::{KindedTheory, Theory};
pub use valid_proof::ValidProof;
