//! How much a certificate may ask for.

use crate::error::{Code, Result};

/// Past one of these, checking stops with no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The size of the certificate.
    pub bytes: usize,
    /// The entries of any one table. The formulas that one theorem builds count as nodes.
    pub entries: usize,
    /// Nodes visited by substitution and by Cases, and moves of weak-head reduction, in all.
    pub work: usize,
    /// The μ and β steps of any one theorem's weak-head reduction.
    pub fuel: usize,
    /// The bytes of the statement, and those of the lists of axioms used.
    pub print: usize,
}

impl Limits {
    /// The defaults for a certificate of `size` bytes. They grow with it, so that a small file
    /// cannot ask for much and a large one needs no flags.
    pub fn for_size(size: usize) -> Self {
        let bytes = 1 << 30;
        let size = size.min(bytes);
        Limits {
            bytes,
            entries: 2_000_000 + size / 4,
            work: size.saturating_mul(2).saturating_add(10_000_000),
            fuel: 1_000_000 + size,
            print: size.saturating_mul(2).saturating_add(50_000_000),
        }
    }
}

pub fn within(used: usize, limit: usize, code: Code) -> Result<()> {
    if used <= limit {
        Ok(())
    } else {
        Err(code.because(format_args!("over the limit of {limit}")))
    }
}

/// Counts against [`Limits::work`].
pub struct Work {
    spent: usize,
    limit: usize,
}

impl Work {
    pub fn new(limits: Limits) -> Self {
        Work { spent: 0, limit: limits.work }
    }

    pub fn spend(&mut self) -> Result<()> {
        self.spent += 1;
        within(self.spent, self.limit, Code::LimitWork)
    }
}
