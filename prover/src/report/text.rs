//! What `prover prove` prints.

use super::goal::{Describer, SeenLoop, Shown};
use crate::base::{GOAL, REFUTE, Verdict, abridge, printable};
use crate::certify::{Outcome, Solved};
use crate::logic::{ABRIDGED, AxiomId, DefinitionId, Evidence, Origin, Purpose, Style, Typing};
use crate::search::Reason;
use indexmap::IndexSet;

/// The most proved goals to show, and the most others.
const GOALS: usize = 200;
/// The most lemmas of a goal, and the most of its instances.
const LEMMAS: usize = 30;

/// `types` are those of the definitions of a program.
pub fn text(solved: &Solved, types: &[Typing]) -> String {
    let describer = Describer::new(solved);
    let store = &solved.problem.store;
    let typed = |&Typing { name, scheme }: &Typing| {
        format!("{} :: {}", store.show_name(name), store.show_scheme(scheme, Style::TYPE))
    };
    let mut lines = Vec::from_iter(types.iter().map(typed));
    if let Some(audit) = &solved.problem.audit {
        describer.audit(audit, &mut lines);
    } else {
        describer.goals(|goal| solved.problem.goals[goal].purpose != Purpose::Given, &mut lines);
    }
    if solved.problem.audit.is_none() && solved.problem.goals.is_empty() {
        lines.push("there is no goal".into());
    }
    lines.extend(solved.problem.notes.iter().map(|note| format!("note: {note}")));
    lines.join("\n") + "\n"
}

/// The messages about what is allowed, and probably not meant.
pub fn warnings(solved: &Solved) -> Vec<String> {
    solved.problem.warnings.iter().take(20).map(|fault| solved.sources.warning(fault)).collect()
}

/// The report on just the goals that are not proved.
pub fn failures(solved: &Solved) -> String {
    let mut lines = Vec::new();
    Describer::new(solved).goals(|goal| solved.success(goal) != Verdict::Proved, &mut lines);
    lines.join("\n")
}

impl Describer<'_> {
    pub(super) fn goals(&self, is_shown: impl Fn(DefinitionId) -> bool, lines: &mut Vec<String>) {
        let mut proved = 0;
        let mut others = 0;
        let mut notes = IndexSet::new();
        for goal in self.solved.goals().filter(|&goal| is_shown(goal)) {
            let is_proved = self.solved.success(goal) == Verdict::Proved;
            let count = if is_proved { &mut proved } else { &mut others };
            *count += 1;
            if *count <= GOALS {
                self.goal(goal, lines);
                notes.extend(self.outside_note(goal));
            }
        }
        for (count, what) in [(others, "not proved"), (proved, "proved")] {
            if count > GOALS {
                lines.push(format!(
                    "… and {} more goals that are {what}; --json lists all",
                    count - GOALS
                ));
            }
        }
        lines.extend(notes);
    }

    fn outside_note(&self, goal: DefinitionId) -> Option<String> {
        let (origin, reason) = self.outside(goal)?;
        // Nearly every real module or `refute` is outside, which matters only if there is no
        // verdict.
        let is_usual = self.solved.sources.names_files || self.problem.goals[goal].denied.is_some();
        if is_usual
            && !matches!(
                self.solved.outcome(goal),
                Outcome::Unknown(Reason::Budget(_) | Reason::NoLemma)
            )
        {
            return None;
        }
        let word = if let Origin::Written(_) = origin { "on" } else { "in" };
        Some(format!(
            "note: outside the decidable fragment: {word} {}, {reason}",
            self.place(origin)
        ))
    }

    pub(super) fn goal(&self, goal: DefinitionId, lines: &mut Vec<String>) {
        let Shown { name, formula, evidence } = self.definition(goal);
        let outcome = self.solved.outcome(goal);
        lines.push(format!("{} ({}): {name} : {formula}", outcome.word(), self.detail(goal)));
        lines.extend(self.as_asked(goal, &formula));
        match outcome {
            Outcome::Proved(_) => {
                lines.push(format!("    = {evidence}"));
                for (name, value) in self.answer(goal) {
                    lines.push(format!("  answer: {name} = {value}"));
                }
                self.proof(goal, lines);
            }
            Outcome::Refuted(refutation) => {
                lines.extend(self.chain(goal, refutation));
                lines.extend(
                    self.hints(goal, refutation).iter().map(|hint| format!("  note: {hint}")),
                );
                lines.push(format!("  {}", self.warrant(goal)));
            }
            Outcome::Faulty(fault) if self.problem.audit.is_some() => {
                lines.extend(
                    self.explanation(goal)
                        .iter()
                        .chain([&fault.message])
                        .map(|line| format!("  {}", printable(line))),
                );
            }
            Outcome::Faulty(fault) => lines.push(self.solved.sources.error(fault).to_string()),
            _ => lines.extend(self.reason(goal).map(|reason| format!("  {reason}"))),
        }
        if let Outcome::Unknown(Reason::Budget(_) | Reason::NoLemma) = outcome {
            self.open_loop(goal, lines);
        }
    }

    /// What stands in brackets after the verdict.
    fn detail(&self, goal: DefinitionId) -> String {
        let is_denied = self.problem.goals[goal].denied.is_some();
        let place = || self.solved.sources.place(self.problem.goals[goal].span);
        match self.solved.outcome(goal) {
            Outcome::Proved(_) if is_denied => format!("{}, where it was to be refuted", place()),
            Outcome::Refuted(_) if is_denied => "as asked".into(),
            Outcome::Proved(meaning) => meaning.map_or("private", |meaning| meaning.label()).into(),
            _ => place(),
        }
    }

    /// A line with the goal as the command line has it, if that reads otherwise than its `formula`.
    fn as_asked(&self, goal: DefinitionId, formula: &str) -> Option<String> {
        let sources = &self.solved.sources;
        let span = self.problem.goals[goal].span;
        let asked = sources.text(span);
        let is_argument = [GOAL, REFUTE].contains(&sources.file(span).name.as_str());
        if !is_argument || asked.replace(' ', "") == formula.replace(' ', "") {
            return None;
        }
        Some(format!("  asked as: {}", printable(&abridge(asked, ABRIDGED))))
    }

    /// The loop that the search could not close, and what it tried.
    fn open_loop(&self, goal: DefinitionId, lines: &mut Vec<String>) {
        if let Some(SeenLoop { axiom, from, to }) = self.seen_loop(goal) {
            lines.push(format!("  loop: {from} comes back as {to} ({})", self.cited(Some(axiom))));
        }
        lines.extend(self.candidates(goal).iter().map(|each| format!("  tried: {each}")));
        // Haskell has no such declaration.
        if !self.solved.sources.names_files {
            let advice = "if you can see a lemma that closes the loop, state it with `lemma`";
            lines.push(format!("  {advice}"));
        }
    }

    fn proof(&self, goal: DefinitionId, lines: &mut Vec<String>) {
        let lemmas = self.lemmas(goal);
        for lemma in lemmas.clone().take(LEMMAS) {
            let Shown { name, formula, evidence } = self.definition(lemma);
            lines.extend([format!("  {name} : {formula}"), format!("    = {evidence}")]);
        }
        if lemmas.len() > LEMMAS {
            lines.push(format!(
                "  … and {} more lemmas; `prover show` prints all",
                lemmas.len() - LEMMAS
            ));
        }
        for axiom in self.captioned_axioms(goal).into_iter().take(LEMMAS) {
            lines.push(format!("  {} is {}", self.axiom_name(axiom), self.cited(Some(axiom))));
        }
    }

    /// The axioms in the proof of `goal` whose names a reader made up.
    pub(super) fn captioned_axioms(&self, goal: DefinitionId) -> IndexSet<AxiomId> {
        if self.problem.captions.is_empty() {
            return IndexSet::new();
        }
        let is_captioned = |axiom: &AxiomId| self.problem.captions.contains_key(axiom);
        self.axioms_in_proof(goal).filter(is_captioned).collect()
    }

    /// The axioms that the evidence of `goal` and of its lemmas names, with repeats.
    pub(super) fn axioms_in_proof(&self, goal: DefinitionId) -> impl Iterator<Item = AxiomId> {
        let definitions = std::iter::once(goal).chain(self.lemmas(goal));
        let roots = definitions.filter_map(|id| self.solved.solver.definitions()[id].evidence);
        roots.flat_map(|root| self.problem.evidence.walk(root)).filter_map(|node| match node {
            Evidence::Axiom(axiom) => Some(axiom),
            _ => None,
        })
    }
}
