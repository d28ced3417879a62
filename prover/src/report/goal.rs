//! The pieces of text about one goal that the reports share.

use super::heads::Heads;
use crate::base::{ids, printable};
use crate::certify::{Outcome, Solved};
use crate::logic::{
    Axiom, AxiomId, DefinitionId, Gap, GapId, Listing, Origin, Problem, Store, Style, Term,
    ValueQuestion,
};
use crate::report::evidence::{EvidencePrinter, Notation};
use crate::search::{Doubt, Finding, Loop, Reason, Record, Sequent, Theory};
use std::borrow::Cow;
use std::cell::OnceCell;

/// The most that a report shows of one piece of evidence.
const EVIDENCE: usize = 2000;

pub struct Describer<'a> {
    pub solved: &'a Solved,
    pub problem: &'a Problem,
    pub printer: EvidencePrinter,
    /// A view that takes steps of resolution does so in its own copy of these.
    pub store: Cow<'a, Store>,
    pub theory: Cow<'a, Theory>,
    pub heads: OnceCell<Heads>,
}

/// The parts of the text `name : formula = evidence`.
pub struct Shown {
    pub name: String,
    pub formula: String,
    pub evidence: String,
}

/// A goal that came back larger.
pub struct SeenLoop {
    pub axiom: AxiomId,
    pub from: String,
    pub to: String,
}

impl<'a> Describer<'a> {
    pub fn new(solved: &'a Solved) -> Self {
        let problem = &solved.problem;
        Describer {
            solved,
            problem,
            printer: EvidencePrinter::new(problem, Notation::Paper),
            store: Cow::Borrowed(&problem.store),
            theory: Cow::Borrowed(&solved.solver.theory),
            heads: OnceCell::new(),
        }
    }

    pub fn scratch(&mut self) -> (&mut Store, &mut Theory) {
        (self.store.to_mut(), self.theory.to_mut())
    }

    pub fn name(&self, definition: DefinitionId) -> String {
        self.printer.definition_name(self.problem, definition)
    }

    /// A term about the eigenvariables of `goal`, with the user's names for them.
    pub fn term(&self, goal: DefinitionId, term: Term) -> String {
        if let Some(question) = self.question_about(goal, term) {
            return question.text.clone();
        }
        self.store.show_as(
            term,
            Style { implicit: false, ..Style::naming(&self.problem.variable_names(goal)) },
        )
    }

    /// The question of `goal`, if `atom` stands for that.
    fn question_about(&self, goal: DefinitionId, atom: Term) -> Option<&'a ValueQuestion> {
        let question = self.problem.questions.get(&goal)?;
        let head = self.store.conclusion(self.problem.axioms[question.axiom].formula);
        (self.store.head(head) == self.store.head(atom)).then_some(question)
    }

    /// The values that were found for the variables of `exists`.
    pub fn answer(&self, goal: DefinitionId) -> Vec<(String, String)> {
        let Some(question) = self.problem.questions.get(&goal) else { return Vec::new() };
        let values = question.unknowns.iter().zip(&question.answer);
        values
            .map(|(unknown, &value)| (self.store.show_name(unknown.name), self.term(goal, value)))
            .collect()
    }

    pub fn hypotheses(&self, goal: DefinitionId, sequent: Sequent) -> Vec<String> {
        let hypotheses = self.theory.sequents.hypotheses(sequent.context);
        hypotheses.iter().take(50).map(|&hypothesis| self.term(goal, hypothesis)).collect()
    }

    pub fn formula(&self, definition: DefinitionId) -> String {
        let formula = self.solved.solver.definitions()[definition].formula;
        if let Some(question) = self.question_about(definition, self.store.conclusion(formula)) {
            return match &question.assumptions {
                Some(assumptions) => format!("{assumptions} => {}", question.text),
                None => question.text.clone(),
            };
        }
        match &self.problem.variable_names(definition)[..] {
            [] => self.store.show_scheme(formula, Style::REPORT),
            variables => self.store.show_as(formula, Style::naming(variables)),
        }
    }

    pub fn definition(&self, definition: DefinitionId) -> Shown {
        let mut evidence = String::new();
        if let Some(root) = self.solved.solver.definitions()[definition].evidence
            && !self.printer.write(self.problem, Some(definition), root, EVIDENCE, &mut evidence)
        {
            evidence.push('…');
        }
        Shown { name: self.name(definition), formula: self.formula(definition), evidence }
    }

    pub fn record(&self, goal: DefinitionId) -> Option<&'a Record> {
        self.solved.records[goal].as_ref()
    }

    /// The definitions that the search added for `goal`.
    pub fn lemmas(
        &self,
        goal: DefinitionId,
    ) -> impl ExactSizeIterator<Item = DefinitionId> + Clone + use<> {
        ids(&self.record(goal).map_or(goal..goal, |record| record.lemmas.clone()))
    }

    pub fn axiom_name(&self, axiom: AxiomId) -> String {
        let Axiom { name, listing, .. } = self.problem.axioms[axiom];
        if listing == Listing::Never { "exists".into() } else { self.store.show_name(name) }
    }

    /// `line 3`, `Main.hs:3` or `module Data.Map`.
    pub fn place(&self, origin: Origin) -> String {
        match origin {
            Origin::Written(span) => self.solved.sources.place(span),
            Origin::Imported(module) => {
                format!("module {}", printable(self.store.names.text(module)))
            }
        }
    }

    /// A clause as its reader tells of it, and its place. `None` is a hypothesis.
    pub fn cited(&self, axiom: Option<AxiomId>) -> String {
        let Some(axiom) = axiom else { return "a hypothesis".into() };
        let caption = self.problem.captions.get(&axiom).map(|caption| printable(&caption.text));
        let place = self.place(self.problem.axioms[axiom].origin);
        format!("{}, {place}", caption.unwrap_or_else(|| self.axiom_name(axiom)))
    }

    pub fn seen_loop(&self, goal: DefinitionId) -> Option<SeenLoop> {
        let record = self.record(goal)?;
        let from_paper = record.analyses.first().map(|analysis| {
            let triple = analysis.critical_triples[0];
            let tree = &analysis.closed_subtree;
            Loop { axiom: triple.axiom, from: tree[0].atom, to: tree[triple.leaf].atom }
        });
        let Loop { axiom, from, to } = from_paper.or(record.first_loop)?;
        Some(SeenLoop { axiom, from: self.term(goal, from), to: self.term(goal, to) })
    }

    /// The first of the candidate lemmas that were tried.
    pub fn candidates(&self, goal: DefinitionId) -> Vec<String> {
        let attempts = self.record(goal).into_iter().flat_map(|record| &record.attempts);
        let distinct: indexmap::IndexSet<Term> =
            attempts.flat_map(|attempt| &attempt.candidates).copied().collect();
        distinct.into_iter().take(10).map(|candidate| self.store.show(candidate)).collect()
    }

    /// The place and the reason that put the goal outside the decidable fragment.
    pub fn outside(&self, goal: DefinitionId) -> Option<(Origin, &'a str)> {
        let outside = self.record(goal)?.outside.as_ref()?;
        let own_place = Origin::Written(self.problem.goals[goal].span);
        let origin = outside.origin.unwrap_or(own_place);
        if origin == own_place && self.problem.questions.contains_key(&goal) {
            return Some((origin, "the goal asks for values"));
        }
        Some((origin, &outside.reason))
    }

    /// Why a goal is neither proved nor refuted.
    pub fn reason(&self, goal: DefinitionId) -> Option<String> {
        Some(match self.solved.outcome(goal) {
            Outcome::Proved(_) | Outcome::Refuted(_) => return None,
            Outcome::Unknown(reason) => self.unknown(goal, reason),
            Outcome::Uncertified(excuse) => {
                format!(
                    "the search refutes it, but the kernel cannot check that: {}",
                    excuse.text()
                )
            }
            Outcome::Untranslated(reason) => printable(reason),
            Outcome::Faulty(fault) => fault.message.clone(),
            Outcome::Internal(fault) if self.problem.audit.is_some() => {
                format!(
                    "its translation does not check, which points at the importer and not at the \
                     proof ({})",
                    fault.message
                )
            }
            Outcome::Internal(fault) if self.is_refuted_by_search(goal) => format!(
                "internal error: the prover's own refutation is wrong, which says nothing of the \
                 goal; please report this ({})",
                fault.message
            ),
            Outcome::Internal(fault) => {
                format!(
                    "internal error: the prover's own proof is wrong, which says nothing of the \
                     goal; please report this ({})",
                    fault.message
                )
            }
            Outcome::RestsOn(other) => {
                format!("its evidence rests on {}, which is not proved", self.name(other))
            }
            Outcome::Unchecked => "it was not checked: other proofs were rejected, or there is no \
                                   goal that it could serve"
                .into(),
        })
    }

    fn is_refuted_by_search(&self, goal: DefinitionId) -> bool {
        self.record(goal).is_some_and(|record| matches!(record.finding, Finding::Refuted(_)))
    }

    /// Who vouches for the refutation of `goal`.
    pub fn warrant(&self, goal: DefinitionId) -> String {
        match self.solved.excuse(goal) {
            None => "checked by the kernel".into(),
            Some(excuse) => format!("not checked by the kernel: {}", excuse.text()),
        }
    }

    fn unknown(&self, goal: DefinitionId, reason: Reason) -> String {
        let gap = |gap: GapId| {
            let Gap { origin, cause, .. } = &self.problem.gaps[gap];
            format!(
                "it depends on what cannot be translated ({}): {}",
                self.place(*origin),
                printable(cause)
            )
        };
        let (atom, doubt) = match reason {
            Reason::Budget(steps) => {
                return format!("the search budget of {steps} steps ran out; --budget raises it");
            }
            Reason::NoLemma => {
                return "its goals keep growing, and no lemma that the search can guess closes the \
                        loop"
                    .into();
            }
            Reason::Gap(id) => return gap(id),
            Reason::Stuck(obstacle) => (self.term(goal, obstacle.atom), obstacle.doubt),
        };
        match doubt {
            Doubt::Gap(id) => gap(id),
            Doubt::Overlap(axiom) => format!(
                "which clause applies to {atom} depends on its variables [{}]",
                self.cited(Some(axiom))
            ),
            Doubt::MoreAnswers => format!(
                "an unknown below {atom} has endlessly many values, and none that was tried will \
                 do"
            ),
            Doubt::NestedUnknown => format!(
                "an unknown below {atom} occurs only under `=>`, where no value is looked for"
            ),
            Doubt::Diverges => format!("a type family below {atom} never stops reducing"),
        }
    }
}
