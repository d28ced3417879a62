//! The report on another tool's proofs. They are many, so it counts those that hold.

use super::goal::Describer;
use crate::base::{Verdict, printable};
use crate::certify::Outcome;
use crate::logic::{Audit, DefinitionId};
use serde_json::{Value, json};

/// The most assumptions of one kind that the text lists.
const LISTED: usize = 12;

pub fn json(audit: &Audit) -> Value {
    let key = |title: &str| title.replace([' ', '-'], "_");
    let counts: Value = audit.counts.iter().map(|(title, count)| (key(title), *count)).collect();
    let assumed: Value =
        audit.assumed.iter().map(|(title, items)| (key(title), items.clone())).collect();
    json!({"checked": counts, "assumed": assumed})
}

impl<'a> Describer<'a> {
    pub(super) fn explanation(&self, goal: DefinitionId) -> &'a [String] {
        self.problem
            .audit
            .as_ref()
            .and_then(|audit| audit.explanations.get(&goal))
            .map_or(&[], |lines| lines)
    }

    pub(super) fn audit(&self, audit: &Audit, lines: &mut Vec<String>) {
        let outcome = |goal| self.solved.outcome(goal);
        self.goals(
            |goal| {
                !matches!(
                    outcome(goal),
                    Outcome::Proved(_) | Outcome::RestsOn(_) | Outcome::Unchecked
                )
            },
            lines,
        );
        let open =
            self.solved.goals().filter(|&goal| outcome(goal).verdict() != Verdict::Proved).count();
        lines.push(match self.solved.verdict() {
            Verdict::Proved => "accepted: the kernel has checked every proof".into(),
            Verdict::Refuted => {
                format!("not accepted: {open} proof(s) are rejected, or rest on one that is")
            }
            Verdict::Unknown => format!(
                "no verdict: {open} proof(s) could not be read or checked, or rest on such a one"
            ),
        });
        lines.extend(audit.counts.iter().map(|(title, count)| format!("  {title}: {count}")));
        for (title, items) in &audit.assumed {
            lines.push(format!("assumed, {title}: {}", items.len()));
            lines.extend(items.iter().take(LISTED).map(|item| format!("  {}", printable(item))));
            if items.len() > LISTED {
                lines.push(format!("  … and {} more; --json lists all", items.len() - LISTED));
            }
        }
    }
}
