//! What `prover prove --json` prints.

use super::goal::{Describer, Shown};
use crate::Verdict;
use crate::certify::{Outcome, Solved};
use crate::search::{Branch, Refutation};
use serde_json::{Value, json};

/// The most lemmas of a goal, and the most failures of a refutation.
const LISTED: usize = 1000;

pub fn json(solved: &mut Solved) -> String {
    let verdict = match solved.verdict() {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Unknown => "unknown",
    };
    let mut describer = Describer::new(solved);
    let types = Vec::from_iter(
        describer.types().into_iter().map(|(name, scheme)| json!({"name": name, "type": scheme})),
    );
    let goals = Vec::from_iter(
        (0..describer.solved.problem.goals.len()).map(|goal| describer.goal_json(goal)),
    );
    let mut report = json!({"file": describer.solved.source.name, "verdict": verdict});
    (report["types"], report["goals"]) = (types.into(), goals.into());
    report.to_string() + "\n"
}

impl Describer<'_> {
    fn goal_json(&mut self, goal: usize) -> Value {
        let Shown { name, formula, evidence } = self.definition(goal);
        let added = self.lemmas(goal);
        let lemma = |lemma| {
            let Shown { name, formula, evidence } = self.definition(lemma);
            json!({"name": name, "formula": formula, "evidence": evidence})
        };
        let lemmas = Vec::from_iter(added.clone().take(LISTED).map(lemma));
        let (outcome, source) = (self.solved.outcome(goal), &self.solved.source);
        let mut value = json!({
            "name": name,
            "formula": formula,
            "line": source.line(self.solved.problem.goals[goal].span),
            "verdict": outcome.word(),
            "method": self.record(goal).and_then(|record| record.attempts.last()).map(|attempt| attempt.method.name()),
            "outside_fragment": self.outside(goal).map(|(line, reason)| json!({"line": line, "reason": reason})),
        });
        let details = match outcome {
            Outcome::Proved(meaning) => {
                json!({"meaning": meaning.map(|m| m.label()), "evidence": evidence, "lemmas": lemmas, "lemma_count": added.len()})
            }
            Outcome::Refuted(refutation) => self.refutation_json(goal, refutation),
            Outcome::Faulty(fault) => {
                json!({"reason": fault.message, "at": {"line": source.line(fault.span), "column": source.column(fault.span)}})
            }
            _ => {
                let seen = |(rule, from, to)| json!({"clause": self.clause(rule).0, "from": from, "to": to});
                json!({"reason": self.reason(goal), "loop": self.seen_loop(goal).map(seen), "candidates": self.candidates(goal)})
            }
        };
        if let (Value::Object(value), Value::Object(details)) = (&mut value, details) {
            value.extend(details);
        }
        value
    }

    fn refutation_json(&self, goal: usize, refutation: &Refutation) -> Value {
        let branch = |branch: &Branch| {
            let (clause, line) = self.clause(branch.rule);
            json!({"clause": line.map(|_| clause), "line": line, "premise": branch.premise, "next": branch.next})
        };
        let failures = refutation.failures.iter().take(LISTED).map(|failure| {
            json!({
                "goal": self.term(goal, failure.sequent.atom),
                "hypotheses": self.hypotheses(goal, failure.sequent),
                "circular": failure.circular,
                "branches": Vec::from_iter(failure.branches.iter().map(branch)),
            })
        });
        let complete = refutation.failures.len() <= LISTED && refutation.distant_end.is_none();
        json!({"missing": self.missing(goal, refutation), "failures": Vec::from_iter(failures), "all_failures_listed": complete})
    }
}
