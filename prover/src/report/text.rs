//! What `prover prove` prints.

use super::goal::{Describer, Shown};
use super::refutation::{remark, steps};
use crate::Verdict;
use crate::certify::{Outcome, Solved};
use crate::search::Refutation;

/// The most proved goals to show, and the most others.
const GOALS: usize = 200;
const LEMMAS: usize = 30;
/// How many steps to show at each end of a long chain.
const CHAIN_ENDS: usize = 15;

pub fn text(solved: &mut Solved) -> String {
    let mut describer = Describer::new(solved);
    let mut lines = Vec::from_iter(
        describer.types().into_iter().map(|(name, scheme)| format!("{name} :: {scheme}")),
    );
    describer.goals(true, &mut lines);
    if describer.solved.problem.goals.is_empty() {
        lines.push("there is no goal".into());
    }
    lines.join("\n") + "\n"
}

/// Only the goals that are not proved.
pub fn failures(solved: &mut Solved) -> String {
    let mut lines = vec!["error: the program does not run, because a goal is not proved".into()];
    Describer::new(solved).goals(false, &mut lines);
    lines.join("\n")
}

impl Describer<'_> {
    fn goals(&mut self, with_proved: bool, lines: &mut Vec<String>) {
        let (mut counts, mut notes) = ([0, 0], indexmap::IndexSet::new());
        for goal in 0..self.solved.problem.goals.len() {
            let proved = self.solved.outcome(goal).verdict() == Verdict::Proved;
            if proved && !with_proved {
                continue;
            }
            counts[usize::from(proved)] += 1;
            if counts[usize::from(proved)] <= GOALS {
                self.goal(goal, lines);
                let note = |(line, reason)| {
                    format!("note: outside the decidable fragment: on line {line}, {reason}")
                };
                notes.extend(self.outside(goal).map(note));
            }
        }
        for (count, what) in counts.into_iter().zip(["not proved", "proved"]) {
            lines.extend((count > GOALS).then(|| {
                format!("… and {} more goals that are {what}; --json lists all", count - GOALS)
            }));
        }
        lines.extend(notes);
    }

    fn goal(&mut self, goal: usize, lines: &mut Vec<String>) {
        let Shown { name, formula, evidence } = self.definition(goal);
        let outcome = self.solved.outcome(goal);
        let detail = match outcome {
            Outcome::Proved(meaning) => meaning.map_or("private", |meaning| meaning.label()).into(),
            _ => format!("line {}", self.solved.source.line(self.solved.problem.goals[goal].span)),
        };
        lines.push(format!("{} ({detail}): {name} : {formula}", outcome.word()));
        match outcome {
            Outcome::Proved(_) => {
                lines.push(format!("    = {evidence}"));
                let lemmas = self.lemmas(goal);
                for lemma in lemmas.clone().take(LEMMAS) {
                    let Shown { name, formula, evidence } = self.definition(lemma);
                    lines.extend([format!("  {name} : {formula}"), format!("    = {evidence}")]);
                }
                let more = || {
                    format!(
                        "  … and {} more lemmas; `prover show` prints all",
                        lemmas.len() - LEMMAS
                    )
                };
                lines.extend((lemmas.len() > LEMMAS).then(more));
            }
            Outcome::Refuted(refutation) => self.chain(goal, refutation, lines),
            Outcome::Faulty(fault) => lines.push(self.solved.source.error(fault).to_string()),
            _ => {
                lines.extend(self.reason(goal).map(|reason| format!("  {reason}")));
                let seen = |(rule, from, to)| {
                    format!("  loop: {from} comes back as {to} ({})", self.cited(rule))
                };
                lines.extend(self.seen_loop(goal).map(seen));
                lines.extend(
                    self.candidates(goal)
                        .into_iter()
                        .map(|candidate| format!("  tried: {candidate}")),
                );
                let hint = "  if you can see a lemma that closes the loop, state it with `lemma`";
                lines.extend(matches!(outcome, Outcome::Unknown(true)).then(|| hint.into()));
            }
        }
    }

    fn chain(&self, goal: usize, refutation: &Refutation, lines: &mut Vec<String>) {
        lines.extend(
            self.missing(goal, refutation).into_iter().map(|atom| format!("  missing: {atom}")),
        );
        let steps = steps(refutation);
        let hidden = CHAIN_ENDS..steps.len().saturating_sub(CHAIN_ENDS);
        for (index, &step) in steps.iter().enumerate() {
            if hidden.len() > 1 && hidden.contains(&index) {
                lines.extend(
                    (index == hidden.start).then(|| format!("    … {} more steps", hidden.len())),
                );
                continue;
            }
            let failing = self.failing_goal(goal, refutation, &steps, step);
            let remark =
                remark(refutation, step).map(|remark| format!(": {remark}")).unwrap_or_default();
            lines.push(match step.from {
                None => format!("  {failing}{remark}"),
                Some((above, branch)) => {
                    let bullet = if steps[above].choices < step.choices { "- " } else { "  " };
                    let indent = "  ".repeat(step.choices.clamp(1, 20));
                    format!(
                        "{indent}{bullet}needs {failing}  [{}]{remark}",
                        self.cited(branch.rule)
                    )
                }
            });
        }
    }
}
