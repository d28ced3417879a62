//! Everything about a certificate that must hold before its proofs are looked at.

use crate::error::{Code, Error, Result, ensure};
use crate::formula::{Formulas, Sort};
use crate::limits::{Limits, within};
use crate::names::Names;
use crate::print::abridge;
use corec_certs::{Axiom, ByCases, Certificate, DecodeError, Group, Node, Step, Theorem};
use std::mem::replace;
use std::ops::Range;

/// Well-formed tables: names are distinct identifiers, and axioms and theorems closed formulas.
/// Nothing changes them.
pub struct Tables {
    pub names: Names,
    pub axioms: Vec<Axiom>,
    /// For each axiom, whether it is inductive.
    pub inductive: Vec<bool>,
    /// For each axiom, whether it is private.
    pub private: Vec<bool>,
    pub steps: Vec<Step>,
    pub theorems: Vec<Theorem>,
    /// For each theorem, whether it is by Cases.
    pub is_by_cases: Vec<bool>,
    pub by_cases: Vec<ByCases>,
    pub goals: Vec<u32>,
    pub refuted: Vec<u32>,
    pub limits: Limits,
}

impl Tables {
    /// The nodes come back apart, since the rules add to them.
    pub fn load(certificate: Certificate, mut limits: Limits) -> Result<(Self, Formulas)> {
        if certificate.version() == 3 && certificate.refuted.is_empty() {
            return Err(DecodeError::NoRefutation.into());
        }
        let Certificate { nodes, axioms, steps, theorems, by_cases, goals, refuted, .. } =
            certificate;
        // With this cap, indices and sums of two of them fit in 32 bits.
        limits.entries = limits.entries.min(i32::MAX as usize);
        let names = Names::new(certificate.names)?;
        for size in [names.len(), axioms.len(), steps.len(), theorems.len(), goals.len()] {
            within(size, limits.entries, Code::LimitEntries)?;
        }
        let inductive = marks("inductive", &certificate.inductive, "axiom", axioms.len())?;
        let private = marks("private", &certificate.private, "axiom", axioms.len())?;
        let concluded = Vec::from_iter(by_cases.iter().map(|row| row.theorem));
        let is_by_cases = marks("by cases", &concluded, "theorem", theorems.len())?;
        let formulas = Formulas::new(nodes, names.len(), limits.entries)?;
        let tables = Tables {
            names,
            axioms,
            inductive,
            private,
            steps,
            theorems,
            is_by_cases,
            by_cases,
            goals,
            refuted,
            limits,
        };
        tables.check_constants(formulas.nodes())?;
        tables.check_declarations(&formulas)?;
        tables.check_goals()?;
        Ok((tables, formulas))
    }

    fn check_constants(&self, nodes: &[Node]) -> Result<()> {
        for (id, &node) in nodes.iter().enumerate() {
            if let Node::Const(name) = node {
                let has_capital = self.names.get(name).starts_with(char::is_uppercase);
                ensure!(has_capital, BadName, "node {id}: a constant must start with a capital");
            }
        }
        Ok(())
    }

    fn check_declarations(&self, formulas: &Formulas) -> Result<()> {
        let mut taken = vec![false; self.names.len()];
        let mut declare = |name: Option<u32>, formula: u32| {
            if let Some(name) = name {
                ensure!((name as usize) < taken.len(), BadIndex, "there is no name {name}");
                let was_taken = replace(&mut taken[name as usize], true);
                ensure!(!was_taken, Duplicate, "name {name} is taken");
            }
            formulas.closed(formula, Sort::Formula, 0)
        };
        for (index, axiom) in self.axioms.iter().enumerate() {
            let declared = declare(Some(axiom.name), axiom.formula);
            declared.map_err(|error| error.at(format!("axiom {index}")))?;
        }
        for (index, theorem) in self.theorems.iter().enumerate() {
            let declared = declare(theorem.name, theorem.formula);
            declared.map_err(|error| error.at(format!("theorem {index}")))?;
            if theorem.group == Group::Joins {
                let follows_group = index > 0 && self.theorems[index - 1].group != Group::Alone;
                ensure!(follows_group, BadGroup, "theorem {index} joins no group");
                let is_alike = self.is_by_cases[index] == self.is_by_cases[index - 1];
                ensure!(is_alike, BadGroup, "theorem {index}: only some of its group are by Cases");
            }
        }
        Ok(())
    }

    fn check_goals(&self) -> Result<()> {
        let has_goal = !self.goals.is_empty() || !self.refuted.is_empty();
        ensure!(has_goal, NoGoal, "the certificate has no goal");
        let mut listed = vec![false; self.theorems.len()];
        for (table, goals) in [("goals", &self.goals), ("refuted", &self.refuted)] {
            for &goal in goals {
                let goal = goal as usize;
                ensure!(goal < listed.len(), BadIndex, "{table}: there is no theorem {goal}");
                ensure!(self.theorems[goal].name.is_some(), BadName, "{table}: {goal} has no name");
                let was_listed = replace(&mut listed[goal], true);
                ensure!(!was_listed, Duplicate, "{table}: {goal} is there twice");
            }
        }
        Ok(())
    }

    /// Whether a theorem is in a group that is a Mu, and no induction.
    pub fn is_in_mu_group(&self, theorem: usize) -> bool {
        self.theorems[theorem].group != Group::Alone && !self.is_by_cases[theorem]
    }

    /// The theorem `first`, and those that join it.
    pub fn group_from(&self, first: usize) -> Range<usize> {
        let later = self.theorems[first + 1..].iter();
        let joining = later.take_while(|theorem| theorem.group == Group::Joins).count();
        first..first + 1 + joining
    }

    /// The theorems, a group at a time. A theorem in no group comes alone.
    pub fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        let is_first = |&index: &usize| self.theorems[index].group != Group::Joins;
        (0..self.theorems.len()).filter(is_first).map(|first| self.group_from(first))
    }

    /// A theorem's name, or `#` and its index.
    pub fn theorem_name(&self, index: usize) -> String {
        match self.theorems[index].name {
            Some(name) => abridge(self.names.get(name)),
            None => format!("#{index}"),
        }
    }

    /// Says which theorem `error` is about.
    pub fn blame(&self, theorem: usize, error: Error) -> Error {
        let place = format!("theorem {}", self.theorem_name(theorem));
        Error { theorem: Some(theorem), ..error.at(place) }
    }

    /// Says which of its steps too.
    pub fn blame_step(&self, theorem: usize, step: usize, error: Error) -> Error {
        let rule = match self.steps.get(step) {
            Some(Step::App) => "App",
            Some(Step::Abs(_)) => "Abs",
            Some(Step::Gen) => "Gen",
            Some(Step::Inst(_)) => "Inst",
            Some(Step::Mu(_)) => "Mu",
            _ => "Assump",
        };
        let error = error.at(format!("step {step} ({rule})"));
        Error { step: Some(step), ..self.blame(theorem, error) }
    }
}

/// An index into one of the tables, as the certificate would write it.
pub fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("`load` caps the entries of a table")
}

/// For each of `count` entries, whether `table` lists it.
fn marks(table: &str, listed: &[u32], entry: &str, count: usize) -> Result<Vec<bool>> {
    ensure!(listed.is_sorted_by(|a, b| a < b), Duplicate, "{table}: they do not ascend");
    let mut marks = vec![false; count];
    for &index in listed {
        ensure!((index as usize) < count, BadIndex, "{table}: there is no {entry} {index}");
        marks[index as usize] = true;
    }
    Ok(marks)
}
