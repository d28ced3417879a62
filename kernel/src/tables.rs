//! Everything about a certificate that must hold before its proofs are looked at.

use crate::Hasher;
use crate::error::{Code, Error, Result, ensure};
use crate::formula::{Formulas, Sort};
use crate::limits::{Limits, within};
use corec_certs::{Axiom, Certificate, Group, Node, Step, Theorem};
use std::collections::HashSet;
use std::mem::replace;
use std::ops::Range;

/// Well-formed tables: names are distinct identifiers, and axioms and theorems closed formulas.
pub struct Tables {
    names: String,
    /// Where each name starts in `names`, and last where they end.
    name_starts: Vec<usize>,
    /// The certificate's `node_count` nodes, and after them those that checking builds.
    pub formulas: Formulas,
    pub node_count: usize,
    pub axioms: Vec<Axiom>,
    pub steps: Vec<Step>,
    pub theorems: Vec<Theorem>,
    pub goals: Vec<u32>,
    pub limits: Limits,
}

impl Tables {
    pub fn load(certificate: Certificate, mut limits: Limits) -> Result<Self> {
        let Certificate { names, nodes, axioms, steps, theorems, goals, .. } = certificate;
        // With this cap, indices and sums of two of them fit in 32 bits.
        limits.entries = limits.entries.min(i32::MAX as usize);
        let name_count = names.bytes().filter(|&byte| byte == b'\n').count();
        for size in [name_count, axioms.len(), steps.len(), theorems.len(), goals.len()] {
            within(size, limits.entries, Code::LimitEntries)?;
        }
        let (name_starts, formulas) = (split_names(&names, name_count)?, Formulas::new(limits));
        let node_count = nodes.len();
        let mut tables = Tables {
            names,
            name_starts,
            formulas,
            node_count,
            axioms,
            steps,
            theorems,
            goals,
            limits,
        };
        for (index, node) in nodes.into_iter().enumerate() {
            tables.add_node(index, node).map_err(|error| error.at(format!("node {index}")))?;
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

    fn add_node(&mut self, index: usize, node: Node) -> Result<()> {
        if let Node::Const(name) = node {
            self.check_name(name)?;
            let capital = self.name(name).starts_with(char::is_uppercase);
            ensure!(capital, BadName, "the name of a constant must start with a capital");
        }
        let id = self.formulas.intern(node)?;
        ensure!(id as usize == index, Duplicate, "it repeats node {id}");
        Ok(())
    }

    fn declare(&self, name: Option<u32>, formula: u32, taken: &mut [bool]) -> Result<()> {
        if let Some(name) = name {
            self.check_name(name)?;
            ensure!(!replace(&mut taken[name as usize], true), Duplicate, "name {name} is taken");
        }
        self.closed(formula, Sort::Formula, 0).map(drop)
    }

    /// Checks a node that the certificate names, which cannot be one that checking has built.
    pub fn closed(&self, id: u32, sort: Sort, gens: u32) -> Result<u32> {
        ensure!((id as usize) < self.node_count, BadIndex, "there is no node {id}");
        self.formulas.closed(id, sort, gens)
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

    fn check_name(&self, name: u32) -> Result<()> {
        ensure!((name as usize) < self.name_starts.len() - 1, BadIndex, "there is no name {name}");
        Ok(())
    }

    pub fn name(&self, name: u32) -> &str {
        &self.names[self.name_starts[name as usize]..self.name_starts[name as usize + 1] - 1]
    }

    /// The theorems, a group at a time. A theorem in no group comes alone.
    pub fn groups(&self) -> Vec<Range<usize>> {
        let groups = self.theorems.chunk_by(|_, next| next.group == Group::Joins);
        groups.scan(0, |end, group| Some(replace(end, *end + group.len())..*end)).collect()
    }

    /// Says which theorem `error` is about.
    pub fn blame(&self, theorem: usize, error: Error) -> Error {
        let place = format!("theorem {}", self.theorem_name(theorem));
        Error { theorem: Some(theorem), ..error.at(place) }
    }
}

fn split_names(names: &str, count: usize) -> Result<Vec<usize>> {
    let mut seen = HashSet::with_capacity_and_hasher(count, Hasher::default());
    let mut starts = vec![0];
    for (index, line) in names.split_inclusive('\n').enumerate() {
        let identifier = line.strip_suffix('\n').is_some_and(is_identifier);
        ensure!(identifier, BadName, "name {index} is not an identifier and a line feed");
        ensure!(seen.insert(line), Duplicate, "name {index} repeats an earlier one");
        starts.push(starts[index] + line.len());
    }
    Ok(starts)
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'')
}
