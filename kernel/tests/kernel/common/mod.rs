//! Certificates built directly, with no prover.

pub mod cases;
pub mod notation;
