//! The trusted checker of corec: [`check`] takes the bytes of a certificate and returns what
//! they prove. It searches nothing, parses no formula and does no I/O.
//!
//! ```
//! use corec_certs::{Builder, Step};
//! use corec_kernel::{Limits, Meaning, check};
//!
//! let mut builder = Builder::default();
//! let p = builder.constant("P");
//! let k = builder.axiom("k", p);
//! let goal = builder.theorem("goal", p, 0, &[Step::Axiom(k)]);
//! let bytes = builder.finish(&[goal]).encode();
//!
//! let checked = check(&bytes, Limits::for_size(bytes.len()))?;
//! checked.expect_statement(b"axiom k : P\nlemma goal : P\n")?;
//! assert_eq!(checked.goals()[0].meaning, Meaning::Inductive);
//! # Ok::<(), corec_kernel::Error>(())
//! ```
#![deny(clippy::cast_possible_truncation)]

mod error;
mod formula;
mod limits;
mod meaning;
mod names;
mod pin;
mod print;
mod refutation;
mod rules;
mod statement;
mod substitution;
mod tables;
mod usage;
mod weak_head;

pub use error::{Code, Error};
pub use limits::Limits;
pub use meaning::{Goal, Meaning};
pub use pin::Pin;
pub use refutation::Refuted;

use corec_certs::{Certificate, Node, Step};
use limits::Work;
use print::Printer;
use std::ops::Range;
use tables::Tables;

/// The maps that input fills are keyed at random, so a certificate cannot make them collide.
#[cfg(not(test))]
use std::hash::RandomState as Hasher;
#[cfg(test)]
use tests::ConstantHasher as Hasher;
#[cfg(test)]
#[path = "../tests/unit/mod.rs"]
mod tests;

/// A certificate whose every theorem has been checked. Only [`check`] makes one.
pub struct Checked {
    tables: Tables,
    nodes: Vec<Node>,
    /// Where the evidence of each theorem starts, and last where all of it ends.
    starts: Vec<u32>,
    /// For each theorem, how its evidence exposes a head.
    heads: Vec<weak_head::Exposed>,
    /// For each refutation, its `∀x…. A`.
    denied: Vec<formula::Id>,
}

/// Checks a certificate. Any axioms are accepted, so pin the statement afterwards, with
/// [`Checked::expect_covers`], [`Checked::expect_statement`] or [`Checked::expect_sha256`].
pub fn check(bytes: &[u8], limits: Limits) -> Result<Checked, Error> {
    limits::within(bytes.len(), limits.bytes, Code::LimitBytes)?;
    check_decoded(Certificate::decode(bytes)?, limits)
}

/// The same after [`Certificate::read`], so that the bytes need not be in memory.
pub fn check_decoded(certificate: Certificate, limits: Limits) -> Result<Checked, Error> {
    let (tables, mut formulas) = Tables::load(certificate, limits)?;
    let mut work = Work::new(limits);
    let starts = rules::check_theorems(&tables, &mut formulas, &mut work)?;
    let has_refutations = !tables.refuted.is_empty();
    let mut denied = Vec::new();
    if has_refutations {
        denied = refutation::check(&tables, &mut formulas, &mut work)?;
    }
    let nodes = formulas.into_nodes();
    let heads = weak_head::check_bounds(&tables, &nodes, &starts, work)?;
    let checked = Checked { tables, nodes, starts, heads, denied };
    if has_refutations {
        checked.check_dependencies()?;
    }
    Ok(checked)
}

impl Checked {
    /// For each theorem, the μ and β steps that its evidence took: the least true bound.
    pub fn weak_head_steps(&self) -> impl Iterator<Item = u64> {
        self.heads.iter().map(|exposed| exposed.steps)
    }

    /// The steps of these theorems.
    fn evidence(&self, theorems: &Range<usize>) -> &[Step] {
        let start = self.starts[theorems.start] as usize;
        let end = self.starts[theorems.end] as usize;
        &self.tables.steps[start..end]
    }

    fn printer(&self) -> Printer<'_> {
        Printer { names: &self.tables.names, nodes: &self.nodes }
    }
}
