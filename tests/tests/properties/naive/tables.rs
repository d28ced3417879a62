//! What has to hold before any proof is looked at, and nodes as trees.

use super::checks::{Check, Result, Switches};
use crate::trees::Tree::{self, *};
use corec_certs::{Certificate, Group, Node};
use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;

/// The names of variables that nothing binds.
const LOOSE_BOUND: &str = "loose";
const LOOSE_EIGEN: &str = "escaped";

pub struct Tables<'a> {
    pub switches: Switches,
    pub rows: &'a Certificate,
    names: Vec<&'a str>,
}

/// The two halves of "closed".
pub struct Closedness {
    pub bound: Check,
    pub eigen: Check,
}

pub const STATEMENT: Closedness = Closedness {
    bound: Check::StatementHasNoLooseVariable,
    eigen: Check::StatementHasNoEigenvariable,
};

/// The binders around a node.
#[derive(Clone, Copy)]
struct Binders {
    gens: u32,
    quantifiers: u32,
}

impl<'a> Tables<'a> {
    pub fn new(rows: &'a Certificate, switches: Switches) -> Result<Self> {
        let tables = Tables { switches, rows, names: rows.names.split_terminator('\n').collect() };
        tables.check_names()?;
        tables.check_nodes()?;
        tables.check_declarations()?;
        tables.check_goals()?;
        tables.check_version_3()?;
        Ok(tables)
    }

    fn require(&self, check: Check, holds: bool) -> Result<()> {
        self.switches.require(check, holds)
    }

    fn check_names(&self) -> Result<()> {
        let text = &self.rows.names;
        self.require(Check::NameHasLineFeed, text.is_empty() || text.ends_with('\n'))?;
        self.require(Check::NamesAscend, self.names.is_sorted())?;
        self.require(Check::NamesAreDistinct, are_distinct(&self.names))?;
        for name in &self.names {
            let is_start = |letter: char| letter.is_alphabetic() || letter == '_';
            let goes_on = |letter: char| is_start(letter) || letter.is_numeric() || letter == '\'';
            self.require(Check::NameIsNotEmpty, !name.is_empty())?;
            self.require(Check::NameStartsWithLetter, name.chars().take(1).all(is_start))?;
            self.require(Check::NameHasOnlyLetters, name.chars().skip(1).all(goes_on))?;
        }
        Ok(())
    }

    /// Each node is looked at, so it is enough to look at the top of its children.
    fn check_nodes(&self) -> Result<()> {
        self.require(Check::NodesAreDistinct, are_distinct(&self.rows.nodes))?;
        for index in 0..self.rows.nodes.len() {
            match self.tree(index, Binders { gens: 0, quantifiers: 0 }, 0)? {
                Constant(name) => {
                    self.require(Check::ConstantHasCapital, name.starts_with(char::is_uppercase))?;
                }
                Variable(_) => {}
                App(function, argument) => {
                    self.require(Check::FunctionIsTerm, is_term(&function))?;
                    self.require(Check::ArgumentIsTerm, is_term(&argument))?;
                }
                Implies(premise, conclusion) => {
                    self.require(Check::PremiseIsFormula, is_formula(&premise))?;
                    self.require(Check::ConclusionIsFormula, is_formula(&conclusion))?;
                }
                Forall(_, body) => self.require(Check::BodyIsFormula, is_formula(&body))?,
            }
        }
        Ok(())
    }

    fn check_declarations(&self) -> Result<()> {
        let Certificate { axioms, theorems, inductive, .. } = self.rows;
        let mut declared = Vec::from_iter(axioms.iter().map(|axiom| axiom.name));
        declared.extend(theorems.iter().filter_map(|theorem| theorem.name));
        self.require(Check::DeclarationsHaveDistinctNames, are_distinct(&declared))?;
        for name in declared {
            self.switches.entry(Check::NameExists, name, self.names.len())?;
        }
        self.require(Check::InductiveAxiomsAscend, inductive.is_sorted())?;
        self.require(Check::InductiveAxiomsAreDistinct, are_distinct(inductive))?;
        for &axiom in inductive {
            self.switches.entry(Check::InductiveAxiomExists, axiom, axioms.len())?;
        }
        let mut before = Group::Alone;
        for theorem in theorems {
            self.require(
                Check::JoinsAGroup,
                theorem.group != Group::Joins || before != Group::Alone,
            )?;
            before = theorem.group;
        }
        Ok(())
    }

    fn check_goals(&self) -> Result<()> {
        self.require(
            Check::SomeGoal,
            !self.rows.goals.is_empty() || !self.rows.refuted.is_empty(),
        )?;
        self.require(Check::GoalsAreDistinct, are_distinct(&self.rows.goals))?;
        for goal in self.goals()? {
            self.require(Check::GoalHasName, self.rows.theorems[goal].name.is_some())?;
        }
        Ok(())
    }

    fn check_version_3(&self) -> Result<()> {
        let Certificate { axioms, theorems, goals, private, by_cases, refuted, .. } = self.rows;
        self.require(Check::PrivateAxiomsAscend, private.is_sorted())?;
        self.require(Check::PrivateAxiomsAreDistinct, are_distinct(private))?;
        for &axiom in private {
            self.switches.entry(Check::PrivateAxiomExists, axiom, axioms.len())?;
        }
        let concluded = Vec::from_iter(by_cases.iter().map(|row| row.theorem as usize));
        self.require(Check::RowsOfCasesAscend, concluded.is_sorted())?;
        self.require(Check::RowsOfCasesAreDistinct, are_distinct(&concluded))?;
        self.require(Check::TheoremByCasesExists, concluded.iter().all(|&it| it < theorems.len()))?;
        for (index, theorem) in theorems.iter().enumerate().skip(1) {
            let is_alike = concluded.contains(&index) == concluded.contains(&(index - 1));
            self.require(Check::GroupIsAlike, theorem.group != Group::Joins || is_alike)?;
        }
        let is_new = are_distinct(refuted) && !refuted.iter().any(|it| goals.contains(it));
        self.require(Check::RefutedAreDistinct, is_new)?;
        for theorem in self.refuted()? {
            self.require(Check::RefutedHasName, theorems[theorem].name.is_some())?;
        }
        Ok(())
    }

    /// `None` unless the theorem is by Cases.
    pub fn cases(&self, theorem: usize) -> Option<&[u32]> {
        let row = self.rows.by_cases.iter().find(|row| row.theorem as usize == theorem)?;
        Some(&row.cases)
    }

    /// The theorems of its group, or itself alone.
    pub fn group(&self, theorem: usize) -> Range<usize> {
        let theorems = &self.rows.theorems;
        let starts = |&index: &usize| theorems[index].group != Group::Joins;
        let first = (0..=theorem).rfind(starts).unwrap_or(0);
        first..(theorem + 1..theorems.len()).find(starts).unwrap_or(theorems.len())
    }

    pub fn refuted(&self) -> Result<Vec<usize>> {
        let entry = |&it| self.switches.entry(Check::RefutedExists, it, self.rows.theorems.len());
        self.rows.refuted.iter().map(entry).collect()
    }

    pub fn goals(&self) -> Result<Vec<usize>> {
        let entry = |&goal| self.switches.entry(Check::GoalExists, goal, self.rows.theorems.len());
        self.rows.goals.iter().map(entry).collect()
    }

    /// The tree of a node that has to be closed under `gens`.
    pub fn closed(&self, index: u32, gens: u32, checks: Closedness) -> Result<Tree> {
        let index = self.switches.entry(Check::NodeExists, index, self.rows.nodes.len())?;
        let tree = self.tree(index, Binders { gens, quantifiers: 0 }, 0)?;
        self.require(checks.bound, !tree.is_free(LOOSE_BOUND))?;
        self.require(checks.eigen, !tree.is_free(LOOSE_EIGEN))?;
        Ok(tree)
    }

    /// Bound variables and eigenvariables are named alike, so that substitution has to rename.
    fn tree(&self, index: usize, around: Binders, ancestors: usize) -> Result<Tree> {
        let nodes = &self.rows.nodes;
        if ancestors > nodes.len() {
            return Err(Check::ChildIsEarlier);
        }
        let child = |child: u32, around: Binders| {
            let child = self.switches.entry(Check::ChildExists, child, nodes.len())?;
            self.require(Check::ChildIsEarlier, child < index)?;
            self.tree(child, around, ancestors + 1).map(Box::new)
        };
        let Binders { gens, quantifiers } = around;
        Ok(match nodes[index] {
            Node::Const(name) => {
                let name = self.switches.entry(Check::NameExists, name, self.names.len())?;
                Constant(self.names[name].into())
            }
            Node::Bound(index) if index < quantifiers => {
                Variable(variable(gens + quantifiers - 1 - index))
            }
            Node::Bound(_) => Variable(LOOSE_BOUND.into()),
            Node::Eigen(level) if level < gens => Variable(variable(level)),
            Node::Eigen(_) => Variable(LOOSE_EIGEN.into()),
            Node::App(left, right) => App(child(left, around)?, child(right, around)?),
            Node::Implies(left, right) => Implies(child(left, around)?, child(right, around)?),
            Node::Forall(body) => {
                let inside = Binders { gens, quantifiers: quantifiers + 1 };
                Forall(variable(gens + quantifiers), child(body, inside)?)
            }
        })
    }
}

pub fn variable(level: u32) -> String {
    format!("v{level}")
}

pub fn is_term(tree: &Tree) -> bool {
    !matches!(tree, Implies(..) | Forall(..))
}

pub fn is_formula(tree: &Tree) -> bool {
    !matches!(tree.spine().0, Variable(_))
}

fn are_distinct<T: Eq + Hash>(entries: &[T]) -> bool {
    HashSet::<&T>::from_iter(entries).len() == entries.len()
}
