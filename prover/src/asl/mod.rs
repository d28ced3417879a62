//! Our own syntax, which is that of the paper's prototype, in files that end in `.asl`.
//!
//! `read` makes a problem of axioms and goals. `program` adds the functional language of the
//! paper's appendix. `prototype` reads what the prototype prints, to check its proofs.

pub mod program;
pub mod prototype;
pub mod read;
