//! Everything about a certificate that must hold before its proofs are looked at.

use crate::error::{Code, Error, Result, ensure};
use crate::formula::{Formulas, Sort};
use crate::limits::{Limits, within};
use crate::names::Names;
use corec_certs::{Axiom, Certificate, Group, Node, Step, Theorem};
use std::iter::successors;
use std::mem::replace;
use std::ops::Range;

/// Well-formed tables: names are distinct identifiers, and axioms and theorems closed formulas.
pub struct Tables {
    pub names: Names,
    pub formulas: Formulas,
    pub axioms: Vec<Axiom>,
    /// For each axiom, whether it is inductive.
    pub inductive: Vec<bool>,
    pub steps: Vec<Step>,
    /// For each step, where the evidence that it begins ends.
    pub ends: Vec<u32>,
    /// Where the evidence of each theorem starts, and last where all of it ends.
    pub starts: Vec<u32>,
    pub theorems: Vec<Theorem>,
    pub goals: Vec<u32>,
    pub limits: Limits,
    /// What has been spent of [`Limits::work`].
    pub work: usize,
}

impl Tables {
    pub fn load(certificate: Certificate, mut limits: Limits) -> Result<Self> {
        let Certificate { names, nodes, axioms, steps, theorems, goals, inductive, .. } =
            certificate;
        // With this cap, indices and sums of two of them fit in 32 bits.
        limits.entries = limits.entries.min(i32::MAX as usize);
        let names = Names::new(names)?;
        let name_count = names.len();
        let node_count = nodes.len();
        for size in [name_count, axioms.len(), steps.len(), theorems.len(), goals.len()] {
            within(size, limits.entries, Code::LimitEntries)?;
        }
        let inductive = marks(&inductive, axioms.len())?;
        let formulas = Formulas::new(nodes, name_count, limits.entries)?;
        let ends = evidence_ends(&steps);
        let starts = successors(Some(0), |&start| Some(end(&ends, start)));
        let starts = starts.take(theorems.len() + 1).collect();
        let tables = Tables {
            names,
            formulas,
            ends,
            starts,
            axioms,
            inductive,
            steps,
            theorems,
            goals,
            limits,
            work: 0,
        };
        for id in (0..).take(node_count) {
            if let Node::Const(name) = tables.formulas.node(id) {
                let capital = tables.names.get(name).starts_with(char::is_uppercase);
                ensure!(capital, BadName, "node {id}: a constant must start with a capital");
            }
        }
        let mut taken = vec![false; name_count];
        for (index, axiom) in tables.axioms.iter().enumerate() {
            let declared = tables.declare(Some(axiom.name), axiom.formula, &mut taken);
            declared.map_err(|error| error.at(format!("axiom {index}")))?;
        }
        for (index, theorem) in tables.theorems.iter().enumerate() {
            let declared = tables.declare(theorem.name, theorem.formula, &mut taken);
            declared.map_err(|error| error.at(format!("theorem {index}")))?;
            let follows_group = index > 0 && tables.theorems[index - 1].group != Group::Alone;
            let placed = theorem.group != Group::Joins || follows_group;
            ensure!(placed, BadGroup, "theorem {index} joins no group");
        }
        tables.check_goals()?;
        Ok(tables)
    }

    fn declare(&self, name: Option<u32>, formula: u32, taken: &mut [bool]) -> Result<()> {
        if let Some(name) = name {
            ensure!((name as usize) < taken.len(), BadIndex, "there is no name {name}");
            ensure!(!replace(&mut taken[name as usize], true), Duplicate, "name {name} is taken");
        }
        self.formulas.closed(formula, Sort::Formula, 0)
    }

    fn check_goals(&self) -> Result<()> {
        ensure!(!self.goals.is_empty(), NoGoal, "the certificate has no goal");
        let mut listed = vec![false; self.theorems.len()];
        for goal in self.goals.iter().map(|&goal| goal as usize) {
            ensure!(goal < listed.len(), BadIndex, "goals: there is no theorem {goal}");
            ensure!(self.theorems[goal].name.is_some(), BadName, "goals: {goal} has no name");
            ensure!(!replace(&mut listed[goal], true), Duplicate, "goals: {goal} is there twice");
        }
        Ok(())
    }

    pub fn spend(&mut self) -> Result<()> {
        self.work += 1;
        within(self.work, self.limits.work, Code::LimitWork)
    }

    /// The theorems, a group at a time. A theorem in no group comes alone.
    pub fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        let groups = self.theorems.chunk_by(|_, next| next.group == Group::Joins);
        groups.scan(0, |end, group| Some(replace(end, *end + group.len())..*end))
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
        Error { step: Some(step), ..self.blame(theorem, error.at(format!("step {step} ({rule})"))) }
    }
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

/// Evidence that is cut short ends with the table. The rules will say so.
fn evidence_ends(steps: &[Step]) -> Vec<u32> {
    let mut ends: Vec<u32> = (1..).take(steps.len()).collect();
    for (at, step) in steps.iter().enumerate().rev() {
        ends[at] = match step {
            Step::Axiom(_) | Step::Theorem(_) | Step::Hypothesis(_) => ends[at],
            Step::App => end(&ends, end(&ends, ends[at])),
            Step::Abs(_) | Step::Gen | Step::Inst(_) | Step::Mu(_) => end(&ends, ends[at]),
        };
    }
    ends
}

fn end(ends: &[u32], start: u32) -> u32 {
    ends.get(start as usize).copied().unwrap_or(start)
}
