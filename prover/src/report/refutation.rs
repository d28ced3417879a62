//! A refutation as a list of steps, depth first, each failure told once.

use super::goal::Describer;
use crate::base::printable;
use crate::logic::{DefinitionId, Reading};
use crate::search::{Branch, Failure, FailureId, Refutation};
use foldhash::HashSet;

#[derive(Clone, Copy)]
pub struct FailingStep {
    pub failure: FailureId,
    pub from: Option<NeededBy>,
    /// The number of choices between clauses above it.
    pub choices: usize,
    /// Whether its failure is told by an earlier step.
    pub repeated: bool,
}

/// The step `above` needs another, through this branch of its failure.
#[derive(Clone, Copy)]
pub struct NeededBy {
    pub above: usize,
    pub branch: Branch,
}

impl<'a> Describer<'a> {
    pub fn failure(&self, failure: FailureId) -> &'a Failure {
        self.solved.solver.theory.failures.get(failure)
    }

    pub fn steps(&self, refutation: &Refutation) -> Vec<FailingStep> {
        let mut steps = Vec::new();
        let mut seen = HashSet::default();
        let mut todo =
            vec![FailingStep { failure: refutation.root, from: None, choices: 0, repeated: false }];
        while let Some(mut step) = todo.pop() {
            step.repeated = !seen.insert(step.failure);
            let branches = &self.failure(step.failure).branches;
            let choices = step.choices + usize::from(branches.len() > 1);
            let next = |&branch: &Branch| FailingStep {
                failure: branch.next,
                from: Some(NeededBy { above: steps.len(), branch }),
                choices,
                repeated: false,
            };
            if !step.repeated {
                todo.extend(branches.iter().rev().map(next));
            }
            steps.push(step);
        }
        steps
    }

    /// The first of the goals that no clause matches.
    pub fn missing(&self, goal: DefinitionId, refutation: &Refutation) -> Vec<String> {
        refutation.missing.iter().map(|&atom| self.term(goal, atom)).collect()
    }

    /// The goal of a step, with its hypotheses where they change.
    pub fn failing_goal(
        &self,
        goal: DefinitionId,
        steps: &[FailingStep],
        step: FailingStep,
    ) -> String {
        let sequent = |step: FailingStep| self.failure(step.failure).sequent;
        let atom = self.term(goal, sequent(step).atom);
        let hypotheses = self.hypotheses(goal, sequent(step));
        let same = step.from.is_some_and(|NeededBy { above, .. }| {
            sequent(steps[above]).context == sequent(step).context
        });
        if same || hypotheses.is_empty() {
            atom
        } else {
            format!("{atom}, given {}", hypotheses.join("; "))
        }
    }

    /// What asks for the premise of a branch.
    pub fn asked_by(&self, branch: Branch) -> String {
        let caption = branch.axiom.and_then(|axiom| self.problem.captions.get(&axiom));
        match caption.and_then(|caption| caption.premises.get(branch.premise as usize)) {
            Some(Some(part)) => {
                format!("{}, in {}", printable(part), self.cited(branch.axiom))
            }
            _ => self.cited(branch.axiom),
        }
    }

    /// What there is to say at the end of a step.
    pub fn remark(&self, refutation: &Refutation, step: FailingStep) -> Option<String> {
        let failure = self.failure(step.failure);
        let mut axioms = failure.branches.iter().filter_map(|branch| branch.axiom);
        let is_inductive = axioms.any(|id| self.problem.axioms[id].reading == Reading::Inductive);
        let has_unknown = self.store.has_meta(failure.sequent.atom);
        Some(match failure.branches.len() {
            0 if refutation.is_cut_short => "the path goes on, too far to follow".into(),
            0 if has_unknown => "no values of its unknowns make it hold".into(),
            0 => "no clause matches".into(),
            _ if step.repeated && failure.circular && is_inductive => {
                "a cycle of inductive axioms, which are no guards".into()
            }
            _ if step.repeated && failure.circular => "a cycle with no axiom to guard it".into(),
            _ if step.repeated => "fails, as above".into(),
            1 => return None,
            count => format!("each of {count} clauses fails"),
        })
    }

    /// The steps as lines, less the middle of a long chain.
    pub fn chain(&self, goal: DefinitionId, refutation: &Refutation) -> Vec<String> {
        /// How many steps to show at each end.
        const ENDS: usize = 15;
        let missing = self.missing(goal, refutation).into_iter();
        let mut lines = Vec::from_iter(missing.map(|atom| format!("  missing: {atom}")));
        let steps = self.steps(refutation);
        let hidden = ENDS..steps.len().saturating_sub(ENDS);
        for (index, &step) in steps.iter().enumerate() {
            if hidden.len() > 1 && hidden.contains(&index) {
                if index == hidden.start {
                    lines.push(format!("    … {} more steps", hidden.len()));
                }
                continue;
            }
            let failing = self.failing_goal(goal, &steps, step);
            let remark = self.remark(refutation, step).map(|remark| format!(": {remark}"));
            let remark = remark.unwrap_or_default();
            lines.push(match step.from {
                None => format!("  {failing}{remark}"),
                Some(NeededBy { above, branch }) => {
                    let bullet = if steps[above].choices < step.choices { "- " } else { "  " };
                    let indent = "  ".repeat(step.choices.clamp(1, 20));
                    format!("{indent}{bullet}needs {failing}  [{}]{remark}", self.asked_by(branch))
                }
            });
        }
        lines
    }
}
