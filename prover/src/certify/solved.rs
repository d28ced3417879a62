//! A problem after search and certification, and the outcome of each of its goals.

use crate::base::{ErrorKind, Fault, Source};
use crate::certify::{Certified, Refusal, certify};
use crate::logic::Problem;
use crate::program::Elaborated;
use crate::search::{Finding, Record, Refutation, Search};
use crate::{Options, Verdict};
use corec_kernel::Meaning;

pub struct Solved {
    pub source: Source,
    pub problem: Problem,
    pub elaborated: Option<Elaborated>,
    pub search: Search,
    /// For each goal that was searched for, what happened.
    pub records: Vec<Option<Record>>,
    pub certified: Certified,
}

#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// A private proof has no meaning of its own.
    Proved(Option<Meaning>),
    Refuted(&'a Refutation),
    /// With whether a larger budget could help.
    Unknown(bool),
    /// Its evidence is ill-typed or unguarded, or passed a limit.
    Faulty(&'a Fault),
    /// Its evidence names this goal, which is not proved.
    RestsOn(u32),
    Unchecked,
}

impl Outcome<'_> {
    pub fn verdict(self) -> Verdict {
        match self {
            Outcome::Proved(_) => Verdict::Proved,
            Outcome::Refuted(_) => Verdict::Refuted,
            Outcome::Faulty(fault) if fault.kind != ErrorKind::Limit => Verdict::Refuted,
            _ => Verdict::Unknown,
        }
    }

    pub fn word(self) -> &'static str {
        match (self, self.verdict()) {
            (_, Verdict::Proved) => "proved",
            (Outcome::Faulty(_), Verdict::Refuted) => "rejected",
            (_, Verdict::Refuted) => "refuted",
            (_, Verdict::Unknown) => "unknown",
        }
    }
}

impl Solved {
    pub fn new(
        source: Source,
        mut problem: Problem,
        elaborated: Option<Elaborated>,
        options: &Options,
    ) -> Self {
        let tell = |doing: &dyn Fn() -> String| {
            options.progress.iter().for_each(|progress| progress(&doing()))
        };
        let (mut search, goals) = (Search::new(&mut problem, options.budget), problem.goals.len());
        // The search may use only those supplied proofs that the kernel accepts on their own.
        let supplied = problem.goals.iter().filter(|goal| goal.proof.is_some()).count();
        let is_mixed = (1..goals).contains(&supplied);
        let early =
            is_mixed.then(|| certify(&mut problem, &search.library.definitions, search.budget));
        let accepted = |goal| Some(*early.as_ref()?.meanings.get(&goal)? == Meaning::Inductive);
        let records = search.run(&mut problem, accepted, |goal| {
            tell(&|| format!("proving goal {} of {goals}", goal + 1))
        });
        tell(&|| "checking the certificate".into());

        let certified = certify(&mut problem, &search.library.definitions, search.budget);
        Solved { source, problem, elaborated, search, records, certified }
    }

    /// Only the kernel's word makes a goal proved.
    pub fn outcome(&self, goal: usize) -> Outcome<'_> {
        let refusal = |definition: u32| self.certified.refusals.get(&definition);
        match (self.records[goal].as_ref().map(|record| &record.finding), refusal(goal as u32)) {
            (Some(Finding::Refuted(refutation)), _) => Outcome::Refuted(refutation),
            (Some(&Finding::Unknown { out_of_budget }), _) => Outcome::Unknown(out_of_budget),
            (_, Some(Refusal::Own(fault))) => Outcome::Faulty(fault),
            (_, Some(&Refusal::RestsOn(other))) => match refusal(other) {
                Some(Refusal::Own(fault)) if other as usize >= self.problem.goals.len() => {
                    Outcome::Faulty(fault)
                }
                _ => Outcome::RestsOn(other),
            },
            (_, None) if !self.certified.order.is_empty() => {
                Outcome::Proved(self.certified.meanings.get(&(goal as u32)).copied())
            }
            _ => Outcome::Unchecked,
        }
    }

    pub fn verdict(&self) -> Verdict {
        let any = |verdict| {
            (0..self.problem.goals.len()).any(|goal| self.outcome(goal).verdict() == verdict)
        };
        [Verdict::Refuted, Verdict::Unknown]
            .into_iter()
            .find(|&verdict| any(verdict))
            .unwrap_or(Verdict::Proved)
    }
}
