//! What `prover prove --json` prints.

use super::goal::{Describer, SeenLoop, Shown};
use crate::base::{Verdict, place_in};
use crate::certify::{Outcome, Solved};
use crate::logic::{AxiomId, DefinitionId, Origin, Style, Typing};
use crate::search::Refutation;
use indexmap::IndexSet;
use serde_json::{Value, json};

/// The most lemmas of a goal, and the most failures of a refutation.
const LISTED: usize = 1000;
/// Refutations can share their failures. After this many in all, each lists only its first.
const ALL_FAILURES: usize = 50_000;

pub fn json(solved: &Solved, types: &[Typing]) -> Value {
    let verdict = match solved.verdict() {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Unknown => "unknown",
    };
    let describer = Describer::new(solved);
    let store = &solved.problem.store;
    let typed = |&Typing { name, scheme }: &Typing| {
        let scheme = store.show_scheme(scheme, Style::TYPE);
        json!({"name": store.show_name(name), "type": scheme})
    };
    let mut room = ALL_FAILURES;
    let goals = solved.goals().map(|goal| describer.goal_json(goal, &mut room));
    let mut report = json!({"file": solved.sources.main().name, "verdict": verdict});
    report["types"] = types.iter().map(typed).collect();
    report["goals"] = goals.collect();
    if let Some(audit) = &solved.problem.audit {
        report["audit"] = describer.audit_json(audit);
    }
    let warnings = super::warnings(solved);
    let notes = &solved.problem.notes;
    if !warnings.is_empty() {
        report["warnings"] = warnings.into();
    }
    if !notes.is_empty() {
        report["notes"] = notes.clone().into();
    }
    report
}

/// The fields of both objects.
fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

impl Describer<'_> {
    fn goal_json(&self, goal: DefinitionId, room: &mut usize) -> Value {
        let Shown { name, formula, evidence } = self.definition(goal);
        let outcome = self.solved.outcome(goal);
        let sources = &self.solved.sources;
        let last_attempt = self.record(goal).and_then(|record| record.attempts.last());
        let outside =
            |(origin, reason)| joined(self.origin_json(origin), json!({"reason": reason}));
        let mut common = json!({
            "name": name,
            "formula": formula,
            "line": sources.line(self.problem.goals[goal].span),
            "verdict": outcome.word(),
            "method": last_attempt.map(|attempt| attempt.method.name()),
            "outside_fragment": self.outside(goal).map(outside),
        });
        if self.problem.goals[goal].denied.is_some() {
            common["expected"] = "refuted".into();
        }
        let details = match outcome {
            Outcome::Proved(meaning) => {
                let head = json!({"meaning": meaning.map(|m| m.label()), "evidence": evidence});
                joined(head, self.proof_json(goal))
            }
            Outcome::Refuted(refutation) => self.refutation_json(goal, refutation, room),
            Outcome::Faulty(fault) => {
                let line = sources.line(fault.span);
                let column = sources.column(fault.span);
                let at = json!({"line": line, "column": column});
                let mut details = json!({"reason": fault.message, "at": at});
                if self.problem.audit.is_some() {
                    details["file"] = sources.file(fault.span).name.clone().into();
                    details["explanation"] = self.explanation(goal).into();
                }
                details
            }
            _ => {
                let seen_loop = self.seen_loop(goal).map(|seen| self.loop_json(seen));
                json!({
                    "reason": self.reason(goal),
                    "loop": seen_loop,
                    "candidates": self.candidates(goal),
                })
            }
        };
        joined(common, details)
    }

    fn loop_json(&self, SeenLoop { axiom, from, to }: SeenLoop) -> Value {
        json!({"clause": self.axiom_name(axiom), "from": from, "to": to})
    }

    fn proof_json(&self, goal: DefinitionId) -> Value {
        let lemma = |lemma| {
            let Shown { name, formula, evidence } = self.definition(lemma);
            json!({"name": name, "formula": formula, "evidence": evidence})
        };
        let lemmas = Vec::from_iter(self.lemmas(goal).take(LISTED).map(lemma));
        let mut proof = json!({"lemmas": lemmas, "lemma_count": self.lemmas(goal).len()});
        let answer = self.answer(goal);
        if !answer.is_empty() {
            proof["answer"] = answer.into_iter().collect();
        }
        let instances = self.captioned_axioms(goal);
        if !instances.is_empty() {
            proof["instances"] = instances
                .into_iter()
                .take(LISTED)
                .map(|axiom| self.clause_json(Some(axiom)))
                .collect();
        }
        proof
    }

    fn origin_json(&self, origin: Origin) -> Value {
        let sources = &self.solved.sources;
        match origin {
            Origin::Written(span) if sources.names_files => {
                json!({"line": sources.line(span), "file": sources.file(span).name})
            }
            Origin::Written(span) => json!({"line": sources.line(span)}),
            Origin::Imported(module) => {
                json!({"line": null, "module": self.store.names.text(module)})
            }
        }
    }

    fn clause_json(&self, axiom: Option<AxiomId>) -> Value {
        let Some(axiom) = axiom else { return json!({"clause": null, "line": null}) };
        let mut clause = joined(
            json!({"clause": self.axiom_name(axiom)}),
            self.origin_json(self.problem.axioms[axiom].origin),
        );
        if let Some(caption) = self.problem.captions.get(&axiom) {
            clause["source"] = caption.text.as_str().into();
        }
        clause
    }

    /// Numbers the failures breadth first.
    fn refutation_json(
        &self,
        goal: DefinitionId,
        refutation: &Refutation,
        room: &mut usize,
    ) -> Value {
        let mut found = IndexSet::from([refutation.root]);
        let mut failures = Vec::new();
        while failures.len() < found.len().min((*room).clamp(1, LISTED)) {
            let failure = self.failure(found[failures.len()]);
            let branches = failure.branches.iter().map(|branch| {
                let next = place_in(&mut found, branch.next);
                joined(
                    self.clause_json(branch.axiom),
                    json!({"premise": branch.premise, "next": next}),
                )
            });
            failures.push(json!({
                "goal": self.term(goal, failure.sequent.atom),
                "hypotheses": self.hypotheses(goal, failure.sequent),
                "circular": failure.circular,
                "branches": Vec::from_iter(branches),
            }));
        }
        *room = room.saturating_sub(failures.len());
        let complete = failures.len() == found.len() && !refutation.is_cut_short;
        let excuse = self.solved.excuse(goal);
        json!({
            "checked": excuse.is_none(),
            "why_unchecked": excuse.map(|excuse| excuse.text()),
            "missing": self.missing(goal, refutation),
            "failures": failures,
            "all_failures_listed": complete,
            "notes": self.hints(goal, refutation),
        })
    }
}
