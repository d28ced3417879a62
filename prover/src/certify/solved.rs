//! A problem after search and certification, and the outcome of each of its goals.

use super::excuse::Excuse;
use super::refutations::{Auditor, Check, Checks};
use super::{Certified, Listed, Refusal, certify};
use crate::base::{ErrorKind, Fault, Sources, Verdict};
use crate::logic::{DefinitionId, Definitions, Problem, Treatment};
use crate::search::{Finding, Reason, Records, Recursion, Refutation, Solver, default_budget};
use corec_kernel::Meaning;

pub struct Solved {
    pub sources: Sources,
    pub problem: Problem,
    pub solver: Solver,
    pub records: Records,
    /// What the kernel has made of the proofs.
    pub certified: Certified,
    checks: Checks,
}

#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// A private goal has no meaning of its own.
    Proved(Option<Meaning>),
    Refuted(&'a Refutation),
    Unknown(Reason),
    /// The search refutes this `refute`, and the kernel cannot follow.
    Uncertified(Excuse),
    /// Its reader could not translate it.
    Untranslated(&'a str),
    /// Its supplied evidence is ill-typed or unguarded, or any evidence passed a limit.
    Faulty(&'a Fault),
    /// The kernel rejects what the search found. That is a bug, and says nothing of the goal.
    Internal(&'a Fault),
    /// Its evidence names this goal, which is not proved.
    RestsOn(DefinitionId),
    Unchecked,
}

impl Outcome<'_> {
    /// The verdict on the goal's formula, whatever was asked of it.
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
    /// `progress` is told what is being worked on.
    pub fn new(
        sources: Sources,
        mut problem: Problem,
        budget: Option<u64>,
        progress: &dyn Fn(&str),
    ) -> Self {
        let mut solver = Solver::new(&mut problem, budget);
        let goals = problem.goals.len();
        let budget = budget.unwrap_or(default_budget(problem.store.len()));
        let accepted = |problem: &mut Problem, definitions: &Definitions| {
            let meanings = certify(problem, definitions, budget, Listed::All).meanings.into_iter();
            let recursion = |meaning| match meaning {
                Meaning::Inductive => Recursion::Finite,
                _ => Recursion::Corecursive,
            };
            meanings.map(|(id, meaning)| (id, recursion(meaning))).collect()
        };
        let records = solver.prove_goals(&mut problem, accepted, |goal| {
            progress(&format!("proving goal {} of {goals}", goal.index() + 1));
        });
        progress("checking the certificate");
        let certified = certify_proofs(&mut problem, solver.definitions(), budget);
        let auditor = Auditor {
            budget: budget.max(default_budget(solver.theory.input_terms)),
            problem: &mut problem,
            solver: &mut solver,
            records: &records,
            certified: &certified,
            checks: Checks::default(),
        };
        let checks = auditor.check_all();
        Solved { sources, problem, solver, records, certified, checks }
    }

    /// The certificate of the goals that succeed, if there are any.
    pub fn certificate(&self) -> Option<&[u8]> {
        self.checks.bytes.as_deref().or(self.certified.bytes.as_deref())
    }

    /// For a refuted goal: why that is only the prover's word, unless the kernel has accepted it.
    pub fn excuse(&self, goal: DefinitionId) -> Option<Excuse> {
        match self.checks.by_goal[&goal] {
            Check::Unchecked(excuse) => Some(excuse),
            Check::Accepted | Check::Rejected(_) => None,
        }
    }

    fn refuted<'a>(&'a self, id: DefinitionId, refutation: &'a Refutation) -> Outcome<'a> {
        let goal = &self.problem.goals[id];
        if let Some(shortfall) = goal.shortfall {
            return Outcome::Untranslated(shortfall);
        }
        match &self.checks.by_goal[&id] {
            Check::Rejected(fault) => Outcome::Internal(fault),
            &Check::Unchecked(excuse) if goal.denied.is_some() => Outcome::Uncertified(excuse),
            Check::Accepted | Check::Unchecked(_) => Outcome::Refuted(refutation),
        }
    }

    /// `Proved` if the goal comes out as it was asked to, and `Refuted` if it comes out the other
    /// way.
    pub fn success(&self, goal: DefinitionId) -> Verdict {
        match (self.outcome(goal), self.problem.goals[goal].denied) {
            (Outcome::Proved(_), Some(_)) => Verdict::Refuted,
            (Outcome::Refuted(_), Some(_)) => Verdict::Proved,
            (outcome, _) => outcome.verdict(),
        }
    }

    /// Only the kernel's word makes a goal proved.
    pub fn outcome(&self, goal: DefinitionId) -> Outcome<'_> {
        if let Treatment::Untranslated(cause) = &self.problem.goals[goal].treatment {
            return Outcome::Untranslated(cause);
        }
        if let Treatment::PartOf(question) = self.problem.goals[goal].treatment
            && self.records[goal].is_none()
        {
            return Outcome::RestsOn(question);
        }
        match self.records[goal].as_ref().map(|record| &record.finding) {
            Some(Finding::Refuted(refutation)) => return self.refuted(goal, refutation),
            Some(&Finding::Unknown(reason)) => return Outcome::Unknown(reason),
            _ => {}
        }
        let refusal = |definition| self.certified.refusals.get(&definition);
        match refusal(goal) {
            Some(Refusal::Own(fault)) => self.blame(goal, fault),
            Some(&Refusal::RestsOn(other)) => match refusal(other) {
                Some(Refusal::Own(fault)) if other >= self.problem.goals.len() => {
                    self.blame(other, fault)
                }
                _ => Outcome::RestsOn(other),
            },
            None if !self.certified.order.is_empty() => {
                Outcome::Proved(self.certified.meanings.get(&goal).copied())
            }
            _ => Outcome::Unchecked,
        }
    }

    /// What a fault in the evidence of `definition` means, which depends on who wrote that.
    fn blame<'a>(&self, definition: DefinitionId, fault: &'a Fault) -> Outcome<'a> {
        let is_supplied = match &self.problem.audit {
            Some(audit) => {
                audit.explanations.contains_key(&definition)
                    && self.certified.unguarded.contains(&definition)
            }
            None => self.problem.goals.get(definition).is_some_and(|goal| goal.proof().is_some()),
        };
        if is_supplied || fault.kind == ErrorKind::Limit {
            Outcome::Faulty(fault)
        } else {
            Outcome::Internal(fault)
        }
    }

    /// The goals to tell of: all but the parts of questions that have no answer.
    pub fn goals(&self) -> impl Iterator<Item = DefinitionId> {
        let is_told = |&goal: &DefinitionId| {
            !matches!(self.problem.goals[goal].treatment, Treatment::PartOf(_))
                || self.records[goal].is_some()
        };
        self.problem.goals.indices().filter(is_told)
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::of_all(self.goals().map(|goal| self.success(goal)))
    }
}

/// Private lemmas beside nothing but a `refute` have no goal to be checked with, so for this check
/// they are goals themselves.
fn certify_proofs(problem: &mut Problem, definitions: &Definitions, budget: u64) -> Certified {
    let has_refute = problem.goals.iter().any(|goal| goal.denied.is_some());
    let has_public_lemma = problem.goals.iter().any(|goal| !goal.private && goal.denied.is_none());
    if !has_refute || has_public_lemma {
        return certify(problem, definitions, budget, Listed::Public);
    }
    let mut certified = certify(problem, definitions, budget, Listed::All);
    certified.meanings.retain(|&goal, _| !problem.goals[goal].private);
    Certified { bytes: None, ..certified }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Span;
    use crate::logic::Goal;
    use crate::logic::testing::{closed, problem};

    #[test]
    fn a_wrong_proof_of_the_searchs_own_is_an_internal_error_and_no_refutation() {
        let mut problem = problem(&["P", "Q"]);
        let name = problem.store.names.intern("goal");
        let formula = closed(&mut problem.store, "P");
        let goal = problem.goals.push(Goal::new(name, formula, Span::default()));
        let mut solved = Solved::new(Sources::default(), problem, None, &|_| {});
        assert!(matches!(solved.outcome(goal), Outcome::Proved(_)));
        let mut spoiled = solved.solver.definitions().clone();
        spoiled[goal].formula = closed(&mut solved.problem.store, "Q");
        solved.certified = certify(&mut solved.problem, &spoiled, 1000, Listed::Public);
        assert!(matches!(solved.outcome(goal), Outcome::Internal(_)));
        assert_eq!(solved.verdict(), Verdict::Unknown);
    }
}
