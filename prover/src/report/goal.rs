//! The pieces of text about one goal that the reports share.

use crate::certify::{Outcome, Solved};
use crate::logic::{Style, Term};
use crate::report::evidence::{Notation, Printer};
use crate::search::{Record, Rule, Sequent};

/// The most that a report shows of one piece of evidence.
const EVIDENCE: usize = 2000;

pub struct Describer<'a> {
    pub solved: &'a mut Solved,
    pub printer: Printer,
}

/// `name : formula = evidence`
pub struct Shown {
    pub name: String,
    pub formula: String,
    pub evidence: String,
}

impl<'a> Describer<'a> {
    pub fn new(solved: &'a mut Solved) -> Self {
        Describer { printer: Printer::new(&solved.problem, Notation::Paper), solved }
    }

    pub fn name(&self, definition: usize) -> String {
        self.printer.definition_name(&self.solved.problem, definition as u32)
    }

    /// A term about the eigenvariables of `goal`, with the user's names for them.
    pub fn term(&self, goal: usize, term: Term) -> String {
        let problem = &self.solved.problem;
        problem.store.show_as(
            term,
            Style { implicit: false, ..Style::naming(&problem.goals[goal].variables) },
        )
    }

    pub fn hypotheses(&self, goal: usize, sequent: Sequent) -> Vec<String> {
        let hypotheses = self.solved.search.theory.sequents.hypotheses(sequent.context);
        hypotheses.iter().take(50).map(|&hypothesis| self.term(goal, hypothesis)).collect()
    }

    pub fn formula(&mut self, definition: usize) -> String {
        let (formula, problem) =
            (self.solved.search.library.definitions[definition].formula, &mut self.solved.problem);
        let Some(goal) = problem.goals.get(definition).filter(|goal| !goal.variables.is_empty())
        else {
            return problem.store.show_scheme(formula, Style::REPORT);
        };
        let (count, body) = problem.store.strip(formula);
        let variables = Vec::from_iter((0..count).map(|level| problem.store.eigen(level)));
        let opened = problem.store.instantiate(body, &variables);
        problem.store.show_as(opened, Style::naming(&goal.variables))
    }

    pub fn definition(&mut self, definition: usize) -> Shown {
        let mut evidence = String::new();
        if let Some(root) = self.solved.search.library.definitions[definition].evidence
            && !self.printer.write(
                &mut self.solved.problem,
                Some(definition as u32),
                root,
                EVIDENCE,
                &mut evidence,
            )
        {
            evidence.push('…');
        }
        Shown { name: self.name(definition), formula: self.formula(definition), evidence }
    }

    pub fn record(&self, goal: usize) -> Option<&Record> {
        self.solved.records[goal].as_ref()
    }

    /// The definitions that the search added for `goal`.
    pub fn lemmas(&self, goal: usize) -> std::ops::Range<usize> {
        self.record(goal).map_or(0..0, |record| record.lemmas.clone())
    }

    /// The name of a clause, and its line unless it is a hypothesis.
    pub fn clause(&self, rule: Rule) -> (String, Option<usize>) {
        let Rule::Axiom(axiom) = rule else { return ("a hypothesis".into(), None) };
        let axiom = &self.solved.problem.axioms[axiom as usize];
        (self.solved.problem.store.show_name(axiom.name), Some(self.solved.source.line(axiom.span)))
    }

    pub fn cited(&self, rule: Rule) -> String {
        match self.clause(rule) {
            (name, Some(line)) => format!("{name}, line {line}"),
            (name, None) => name,
        }
    }

    /// A goal that came back larger: the axiom, the goal, and what it came back as.
    pub fn seen_loop(&self, goal: usize) -> Option<(Rule, String, String)> {
        let record = self.record(goal)?;
        let from_paper = record.analyses.first().map(|analysis| {
            let (axiom, _, leaf) = analysis.critical_triples[0];
            (axiom, analysis.closed_subtree[0].atom, analysis.closed_subtree[leaf].atom)
        });
        let (axiom, from, to) =
            from_paper.or(record.first_loop.map(|seen| (seen.axiom, seen.from, seen.to)))?;
        Some((Rule::Axiom(axiom), self.term(goal, from), self.term(goal, to)))
    }

    /// The first of the candidate lemmas that were tried.
    pub fn candidates(&self, goal: usize) -> Vec<String> {
        let all = self
            .record(goal)
            .into_iter()
            .flat_map(|record| &record.attempts)
            .flat_map(|attempt| &attempt.candidates);
        let distinct: indexmap::IndexSet<Term> = all.copied().collect();
        distinct
            .into_iter()
            .take(10)
            .map(|candidate| self.solved.problem.store.show(candidate))
            .collect()
    }

    /// The line and the reason that put the goal outside the decidable fragment.
    pub fn outside(&self, goal: usize) -> Option<(usize, &str)> {
        let outside = self.record(goal)?.outside.as_ref()?;
        Some((self.solved.source.line(outside.span), &outside.reason))
    }

    /// Why a goal is neither proved nor refuted.
    pub fn reason(&self, goal: usize) -> Option<String> {
        Some(match self.solved.outcome(goal) {
            Outcome::Proved(_) | Outcome::Refuted(_) => return None,
            Outcome::Unknown(true) => format!("the search budget of {} steps ran out; --budget raises it", self.solved.search.budget),
            Outcome::Unknown(false) => "a hypothesis has a variable that only its premises mention, and no value was found for it".into(),
            Outcome::Faulty(fault) => fault.message.clone(),
            Outcome::RestsOn(other) => format!("its evidence rests on {}, which is not proved", self.name(other as usize)),
            Outcome::Unchecked => "it was not checked: other proofs were rejected, or there is no goal that it could serve".into(),
        })
    }

    /// Each top-level definition of the program, with its type.
    pub fn types(&mut self) -> Vec<(String, String)> {
        let store = &mut self.solved.problem.store;
        let types = self.solved.elaborated.iter().flat_map(|elaborated| &elaborated.types);
        types
            .map(|&(name, scheme)| (store.show_name(name), store.show_scheme(scheme, Style::TYPE)))
            .collect()
    }
}
