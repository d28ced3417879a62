//! Everything about a certificate that must hold before its proofs are looked at.

use crate::error::{Code, Error, Result, ensure};
use crate::formula::{Formulas, Sort};
use crate::limits::{Limits, within};
use crate::names::Names;
use crate::print::abridge;
use corec_certs::{Axiom, Certificate, Group, Node, Step, Theorem};
use std::mem::replace;
use std::ops::Range;

/// Well-formed tables: names are distinct identifiers, and axioms and theorems closed formulas.
/// Nothing changes them.
pub struct Tables {
    pub names: Names,
    pub axioms: Vec<Axiom>,
    /// For each axiom, whether it is inductive.
    pub inductive: Vec<bool>,
    pub steps: Vec<Step>,
    pub theorems: Vec<Theorem>,
    pub goals: Vec<u32>,
    pub limits: Limits,
}

impl Tables {
    /// The nodes come back apart, since the rules add to them.
    pub fn load(certificate: Certificate, mut limits: Limits) -> Result<(Self, Formulas)> {
        let Certificate { names, nodes, axioms, steps, theorems, goals, inductive, .. } =
            certificate;
        // With this cap, indices and sums of two of them fit in 32 bits.
        limits.entries = limits.entries.min(i32::MAX as usize);
        let names = Names::new(names)?;
        for size in [names.len(), axioms.len(), steps.len(), theorems.len(), goals.len()] {
            within(size, limits.entries, Code::LimitEntries)?;
        }
        let inductive = marks(&inductive, axioms.len())?;
        let formulas = Formulas::new(nodes, names.len(), limits.entries)?;
        let tables = Tables { names, axioms, inductive, steps, theorems, goals, limits };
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
            }
        }
        Ok(())
    }

    fn check_goals(&self) -> Result<()> {
        ensure!(!self.goals.is_empty(), NoGoal, "the certificate has no goal");
        let mut listed = vec![false; self.theorems.len()];
        for &goal in &self.goals {
            let goal = goal as usize;
            ensure!(goal < listed.len(), BadIndex, "goals: there is no theorem {goal}");
            ensure!(self.theorems[goal].name.is_some(), BadName, "goals: {goal} has no name");
            let was_listed = replace(&mut listed[goal], true);
            ensure!(!was_listed, Duplicate, "goals: {goal} is there twice");
        }
        Ok(())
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

fn marks(inductive: &[u32], axiom_count: usize) -> Result<Vec<bool>> {
    ensure!(inductive.is_sorted_by(|a, b| a < b), Duplicate, "inductive: they do not ascend");
    let mut marks = vec![false; axiom_count];
    for &axiom in inductive {
        ensure!((axiom as usize) < axiom_count, BadIndex, "inductive: there is no axiom {axiom}");
        marks[axiom as usize] = true;
    }
    Ok(marks)
}
