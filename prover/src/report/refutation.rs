//! A refutation as a list of steps, depth first, each failure told once.

use super::goal::Describer;
use crate::search::{Branch, Refutation};

#[derive(Clone, Copy)]
pub struct Step {
    pub failure: u32,
    /// The step that needs this one, and through which clause.
    pub from: Option<(usize, Branch)>,
    /// The number of choices between clauses above it.
    pub choices: usize,
    /// Whether its failure is told by an earlier step.
    pub repeated: bool,
}

pub fn steps(refutation: &Refutation) -> Vec<Step> {
    let (mut steps, mut seen) = (Vec::new(), vec![false; refutation.failures.len()]);
    let mut todo = vec![Step { failure: 0, from: None, choices: 0, repeated: false }];
    while let Some(mut step) = todo.pop() {
        step.repeated = std::mem::replace(&mut seen[step.failure as usize], true);
        let branches = &refutation.failures[step.failure as usize].branches;
        let choices = step.choices + usize::from(branches.len() > 1);
        let next = |&branch: &Branch| Step {
            failure: branch.next,
            from: Some((steps.len(), branch)),
            choices,
            repeated: false,
        };
        todo.extend(branches.iter().rev().filter(|_| !step.repeated).map(next));
        steps.push(step);
    }
    steps
}

impl Describer<'_> {
    /// The first of the goals that no clause matches.
    pub fn missing(&self, goal: usize, refutation: &Refutation) -> Vec<String> {
        let stuck = refutation
            .failures
            .iter()
            .filter(|failure| failure.branches.is_empty())
            .map(|failure| failure.sequent.atom);
        let atoms: indexmap::IndexSet<_> =
            refutation.distant_end.map_or_else(|| stuck.collect(), |atom| [atom].into());
        atoms.into_iter().take(10).map(|atom| self.term(goal, atom)).collect()
    }

    /// The goal of a step, with its hypotheses where they change.
    pub fn failing_goal(
        &self,
        goal: usize,
        refutation: &Refutation,
        steps: &[Step],
        step: Step,
    ) -> String {
        let sequent = |step: Step| refutation.failures[step.failure as usize].sequent;
        let (atom, hypotheses) =
            (self.term(goal, sequent(step).atom), self.hypotheses(goal, sequent(step)));
        let same = step
            .from
            .is_some_and(|(above, _)| sequent(steps[above]).context == sequent(step).context);
        if same || hypotheses.is_empty() {
            atom
        } else {
            format!("{atom}, given {}", hypotheses.join("; "))
        }
    }
}

/// What there is to say at the end of a step.
pub fn remark(refutation: &Refutation, step: Step) -> Option<String> {
    let failure = &refutation.failures[step.failure as usize];
    Some(match failure.branches.len() {
        0 if refutation.distant_end.is_some() => "the path goes on, too far to follow".into(),
        0 => "no clause matches".into(),
        _ if step.repeated && failure.circular => "a cycle with no axiom to guard it".into(),
        _ if step.repeated => "fails, as above".into(),
        1 => return None,
        count => format!("each of {count} clauses fails"),
    })
}
