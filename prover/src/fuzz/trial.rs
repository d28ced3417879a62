//! Runs a checker on the cases up to its first disagreement with the kernel, and shrinks that.

use super::checker::{Checker, CheckerAnswer, CheckerRun};
use super::finding::Disagreement;
use super::parallel::{batches, try_map};
use super::{Cases, Plan, Progress, confirm};
use crate::base::{Error, Scratch, Verdict};
use crate::samples::{Case, PairSide, general_rule, shrink};
use corec_certs::Certificate;
use std::collections::HashSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// After this, what has been found so far is small enough.
const TIME_TO_SHRINK: Duration = Duration::from_secs(60);
/// While a hang is shrunk, a run hangs if it takes so many times the slowest that ended.
const HANG_FACTOR: u32 = 5;
/// About the size of the largest cases of the suite.
const SMALL_BYTES: usize = 400;

/// What has come of running a checker on the cases.
pub struct TrialOutcome {
    /// `Refuted` if it disagrees with the kernel, and `Unknown` if it never accepts or never
    /// rejects.
    pub verdict: Verdict,
    /// The report, for people.
    pub text: String,
}

struct Trial<'a> {
    plan: &'a Plan<'a>,
    checker: &'a Checker,
    scratch: &'a Path,
    tally: Mutex<Tally>,
}

/// The runs that were no disagreement.
#[derive(Clone, Copy, Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    undecided: usize,
    slowest: Duration,
}

/// Why the cases stopped early.
enum EarlyStop {
    Disagreement { index: usize, side: PairSide, run: CheckerRun },
    Error(Error),
}

/// A certificate on which it disagrees is saved in the folder `save_in`.
pub fn test_checker(plan: &Plan, checker: &Checker, save_in: &Path) -> Result<TrialOutcome, Error> {
    let scratch = Scratch::new()?;
    let trial = Trial { plan, checker, scratch: scratch.path(), tally: Mutex::default() };
    let cases = Cases::new(plan);
    let run_batch = |batch| try_map(batch, plan.jobs, |index| trial.run_case(&cases, index));
    match batches(cases.len()).map(run_batch).find_map(Result::err) {
        None => Ok(trial.agreement(&cases)),
        Some(EarlyStop::Error(error)) => Err(error),
        Some(EarlyStop::Disagreement { index, side, run }) => {
            let case = cases.get(index);
            let seed = (index >= cases.suite.len()).then_some(plan.seed);
            let finding = trial.shrunk(Disagreement::new(&case, seed, side, &run), &case)?;
            Ok(TrialOutcome {
                verdict: Verdict::Refuted,
                text: finding.save_and_report(checker, save_in),
            })
        }
    }
}

impl Trial<'_> {
    fn run_case(&self, cases: &Cases, index: usize) -> Result<(), EarlyStop> {
        let case = cases.get(index);
        confirm(&case).map_err(EarlyStop::Error)?;
        for side in [PairSide::Twin, PairSide::Miss] {
            let run =
                self.run(case.pair.side(side), self.checker.timeout).map_err(EarlyStop::Error)?;
            let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
            match (side, run.answer) {
                (PairSide::Twin, CheckerAnswer::Accepts) => tally.accepted += 1,
                (PairSide::Miss, CheckerAnswer::Rejects) => tally.rejected += 1,
                (_, CheckerAnswer::NoVerdict) => tally.undecided += 1,
                _ => return Err(EarlyStop::Disagreement { index, side, run }),
            }
            tally.slowest = tally.slowest.max(run.time);
        }
        cases.count_one();
        Ok(())
    }

    fn run(&self, bytes: &[u8], timeout: Duration) -> Result<CheckerRun, Error> {
        self.checker.run(bytes, self.scratch, timeout)
    }

    fn tally(&self) -> Tally {
        *self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn agreement(&self, cases: &Cases) -> TrialOutcome {
        let Tally { accepted, rejected, undecided, .. } = self.tally();
        let is_vacuous = accepted == 0 || rejected == 0;
        let mut text = String::from(match (accepted, rejected) {
            (0, _) => "unknown (the checker accepts nothing)\n",
            (_, 0) => "unknown (the checker rejects nothing)\n",
            _ => "the checker agrees with the kernel\n",
        });
        text += &format!(
            "  cases: {} of the conformance suite, and {} from seed {}\n",
            cases.suite.len(),
            self.plan.cases,
            self.plan.seed
        );
        text += &format!(
            "  runs: {accepted} accepted, {rejected} rejected, {undecided} with no verdict\n"
        );
        TrialOutcome { verdict: if is_vacuous { Verdict::Unknown } else { Verdict::Proved }, text }
    }

    /// The smallest certificate found with the same verdict of the kernel and the same answer.
    fn shrunk(&self, finding: Disagreement, case: &Case) -> Result<Disagreement, Error> {
        let mut timeout = self.checker.timeout;
        if finding.answer == CheckerAnswer::Hangs {
            let slowest = self.tally().slowest;
            // It has never ended, so no certificate is to blame.
            if slowest.is_zero() {
                return Ok(finding);
            }
            timeout = timeout.min(slowest * HANG_FACTOR);
        }
        let mut search = CaseSearch {
            trial: self,
            timeout,
            deadline: Instant::now() + TIME_TO_SHRINK,
            tried: HashSet::from([finding.bytes.clone()]),
            best: finding.clone(),
        };
        search.shrink_surroundings(case)?;
        search.shrink_tables()?;
        // A checker need not answer the same twice, and a shorter time limit proves nothing.
        let is_confirmed = search.best.bytes == finding.bytes
            || self.run(&search.best.bytes, self.checker.timeout)?.answer == finding.answer;
        Ok(if is_confirmed { search.best } else { finding })
    }
}

struct CaseSearch<'a> {
    trial: &'a Trial<'a>,
    timeout: Duration,
    deadline: Instant,
    tried: HashSet<Vec<u8>>,
    best: Disagreement,
}

impl CaseSearch<'_> {
    fn shrink_surroundings(&mut self, case: &Case) -> Result<(), Error> {
        let side = self.best.side;
        let mut recipe = case.recipe.clone();
        while let Some(latest) = recipe {
            recipe =
                self.first_failing(latest.smaller(), |recipe| recipe.pair().side(side).into())?;
        }
        Ok(())
    }

    /// An edit can turn a fault into another of the same code, and then less can be said of it. So
    /// a near miss that is small stays as it is. A fault that only bytes can have does not decode.
    fn shrink_tables(&mut self) -> Result<(), Error> {
        let code = shrink::fault(&self.best.bytes);
        let size = self.best.bytes.len();
        if code.is_some() && size <= SMALL_BYTES {
            return Ok(());
        }
        let mut tables = Certificate::decode(&self.best.bytes).ok();
        while let Some(latest) = tables {
            tables = self.first_failing(shrink::smaller(&latest, code), Certificate::encode)?;
        }
        if let Some(code) = code
            && self.best.bytes.len() < size
        {
            self.best.rule = general_rule(code);
        }
        Ok(())
    }

    /// The first candidate on which the checker answers as before. It becomes the best.
    fn first_failing<T>(
        &mut self,
        candidates: impl Iterator<Item = T>,
        encode: impl Fn(&T) -> Vec<u8>,
    ) -> Result<Option<T>, Error> {
        (self.trial.plan.progress)(Progress::Shrinking { bytes: self.best.bytes.len() });
        for candidate in candidates {
            if Instant::now() >= self.deadline {
                break;
            }
            let bytes = encode(&candidate);
            if bytes.len() > self.best.bytes.len() || !self.tried.insert(bytes.clone()) {
                continue;
            }
            let run = self.trial.run(&bytes, self.timeout)?;
            if run.answer == self.best.answer {
                self.best.bytes = bytes;
                self.best.output = run.output();
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}
