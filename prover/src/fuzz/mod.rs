//! `prover fuzz`. This is for the binary, and no part of the public API.

mod checker;
mod corpus;
mod finding;
mod parallel;
mod trial;

pub use crate::samples::NEWEST_FORMAT;
pub use checker::Checker;
pub use corpus::write_corpus;
pub use trial::{TrialOutcome, test_checker};

use crate::base::{Error, ErrorKind};
use crate::certify::ask_kernel;
use crate::samples::{Case, suite};
use corec_kernel::Checked;

/// Which cases to use, and how.
pub struct Plan<'a> {
    /// Whether the conformance suite comes before the generated cases.
    pub has_suite: bool,
    pub seed: u64,
    /// How many cases to generate. Each is a near miss and its twin.
    pub cases: usize,
    /// The newest format version to use.
    pub format: u32,
    /// How many to work on at once.
    pub jobs: usize,
    /// Is told how far the work has come.
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

/// How far the work has come.
#[derive(Clone, Copy)]
pub enum Progress {
    /// One more case is done.
    Case {
        /// The number of all cases.
        total: usize,
    },
    /// A disagreement is being shrunk.
    Shrinking {
        /// The bytes that have been written so far.
        bytes: usize,
    },
}

/// The cases of a plan. A generated one is made when it is asked for.
struct Cases<'a> {
    plan: &'a Plan<'a>,
    suite: Vec<Case>,
}

/// What the kernel says of the two files of a case.
struct Verdicts {
    accepted: Checked,
    rejected: corec_kernel::Error,
}

impl<'a> Cases<'a> {
    fn new(plan: &'a Plan) -> Self {
        Cases { plan, suite: if plan.has_suite { suite(plan.format) } else { Vec::new() } }
    }

    fn len(&self) -> usize {
        self.suite.len().saturating_add(self.plan.cases)
    }

    fn get(&self, index: usize) -> Case {
        match index.checked_sub(self.suite.len()) {
            Some(index) => Case::generated(self.plan.seed, index, self.plan.format),
            None => self.suite[index].clone(),
        }
    }

    fn count_one(&self) {
        (self.plan.progress)(Progress::Case { total: self.len() });
    }
}

/// No checker is held to a verdict unless the kernel gives the one that the case was made to have.
fn confirm(case: &Case) -> Result<Verdicts, Error> {
    let said = match (ask_kernel(&case.pair.accepted), ask_kernel(&case.pair.rejected)) {
        (Ok(accepted), Err(rejected)) if rejected.code == case.code => {
            return Ok(Verdicts { accepted, rejected });
        }
        (Err(error), _) => format!("rejects the twin of {}: {error}", case.name),
        (_, Err(error)) => format!("finds another fault in {}: {error}", case.name),
        (_, Ok(_)) => format!("accepts {}", case.name),
    };
    let message = format!("internal error; please report it, with the seed: the kernel {said}");
    Err(Error::new(ErrorKind::Rejected, message))
}
