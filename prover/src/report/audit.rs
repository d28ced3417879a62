//! The report on another tool's proofs. They are many, so it counts those that hold.

use super::goal::Describer;
use crate::base::{Verdict, abridge, printable};
use crate::certify::Outcome;
use crate::logic::{Audit, Count, DefinitionId, StandsFor, StatementLine, TitledList};
use serde_json::{Value, json};

/// The most assumptions of one kind that the text lists.
const LISTED: usize = 12;
/// The most lines of a statement that the text lists, and the most letters of each formula.
const STATED: usize = 100;
const WIDTH: usize = 100;

/// `text` on one line.
fn joined(text: &str) -> String {
    Vec::from_iter(text.lines().map(str::trim)).join(" ").trim_end().to_owned()
}

impl<'a> Describer<'a> {
    pub(super) fn audit_json(&self, audit: &Audit) -> Value {
        let key = |title: &str| title.replace([' ', '-'], "_");
        let counts: Value =
            audit.counts.iter().map(|counted| (key(counted.title), counted.count)).collect();
        let lists = |lists: &[TitledList]| -> Value {
            lists.iter().map(|list| (key(list.title), list.items.clone())).collect()
        };
        let mut report = json!({"checked": counts, "assumed": lists(&audit.assumed)});
        if !audit.not_covered.is_empty() {
            report["not_covered"] = lists(&audit.not_covered);
        }
        if !audit.statement.is_empty() {
            report["statement"] = audit.statement.iter().map(|it| self.stated_json(*it)).collect();
        }
        report
    }

    fn stated_json(&self, StatementLine { name, stands_for }: StatementLine) -> Value {
        let name = self.problem.store.names.text(name);
        let sources = &self.solved.sources;
        match stands_for {
            StandsFor::Law(kind) => json!({"name": name, "law": kind}),
            StandsFor::Formula(span) => json!({
                "name": name,
                "formula": sources.text(span).trim_end(),
                "file": sources.file(span).name,
                "line": sources.line(span),
            }),
        }
    }

    fn stated(&self, StatementLine { name, stands_for }: StatementLine) -> String {
        let name = self.problem.store.names.text(name);
        let span = match stands_for {
            StandsFor::Law(kind) => return format!("  {name}: a law of {kind}"),
            StandsFor::Formula(span) => span,
        };
        let formula = abridge(&joined(self.solved.sources.text(span)), WIDTH);
        format!("  {name}: {}, at {}", printable(&formula), self.solved.sources.place(span))
    }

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
        lines.extend(
            audit.counts.iter().map(|Count { title, count }| format!("  {title}: {count}")),
        );
        if !audit.statement.is_empty() {
            lines.push("what the statement's names stand for:".into());
            lines.extend(audit.statement.iter().take(STATED).map(|line| self.stated(*line)));
            if let Some(more @ 1..) = audit.statement.len().checked_sub(STATED) {
                lines.push(format!("  … and {more} more; --json lists all"));
            }
        }
        for list in &audit.assumed {
            push_list("assumed", list, lines);
        }
        for list in audit.not_covered.iter().filter(|list| !list.items.is_empty()) {
            push_list("not covered", list, lines);
        }
    }
}

fn push_list(status: &str, TitledList { title, items }: &TitledList, lines: &mut Vec<String>) {
    lines.push(format!("{status}, {title}: {}", items.len()));
    lines.extend(items.iter().take(LISTED).map(|item| format!("  {}", printable(item))));
    if items.len() > LISTED {
        lines.push(format!("  … and {} more; --json lists all", items.len() - LISTED));
    }
}
