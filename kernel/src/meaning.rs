//! What the acceptance of a goal says, and which axioms it rests on. A group is one Mu, so its
//! theorems share what they depend on.

use crate::Checked;
use crate::error::{Result, ensure};
use crate::formula::Id;
use corec_certs::{Group, Node, Step};
use std::ops::Range;

/// How to read an accepted goal. `docs/logic.md` gives the argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// No Mu: it follows from the axioms in ordinary logic.
    Inductive,
    /// Mu, and the goal and the axioms used are Horn: it holds in the greatest Herbrand model
    /// in which every cycle passes through an axiom that is not inductive.
    Coinductive,
    /// Mu, and they are not all Horn: it holds at every depth, which can be classically false.
    StepIndexed,
}

impl Meaning {
    /// `inductive`, `coinductive` or `step-indexed`.
    pub fn label(self) -> &'static str {
        match self {
            Meaning::Inductive => "inductive",
            Meaning::Coinductive => "coinductive",
            Meaning::StepIndexed => "step-indexed",
        }
    }
}

/// The report on one accepted goal. All of its text is ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// Its name, abridged when huge.
    pub name: String,
    /// Its formula, abridged when huge. [`Checked::statement`] never abridges.
    pub formula: String,
    /// How to read it.
    pub meaning: Meaning,
    /// The axioms that its evidence uses, through lemmas too, as indices for
    /// [`Checked::axiom_name`], in ascending order.
    pub axioms: Vec<u32>,
    /// False if the goal's share of the print or work limit cut `axioms` short.
    pub all_axioms_listed: bool,
}

impl Checked {
    /// The report on each goal, in the order of the statement.
    pub fn goals(&self) -> Vec<Goal> {
        let tables = &self.tables;
        let (meanings, axioms) = (self.meanings(), self.axioms_used());
        let report = |((&goal, meaning), (axioms, all_axioms_listed))| {
            let name = tables.theorem_name(goal as usize);
            let formula = self.printer().abridged(tables.theorems[goal as usize].formula);
            Goal { name, formula, meaning, axioms, all_axioms_listed }
        };
        tables.goals.iter().zip(meanings).zip(axioms).map(report).collect()
    }

    /// Rejects the certificate if a goal depends on a Mu.
    pub fn expect_inductive(&self) -> Result<()> {
        for (&goal, meaning) in self.tables.goals.iter().zip(self.meanings()) {
            let name = self.tables.theorem_name(goal as usize);
            ensure!(meaning == Meaning::Inductive, NotInductive, "goal {name} depends on a Mu");
        }
        Ok(())
    }

    pub(crate) fn steps(&self, group: &Range<usize>) -> &[Step] {
        &self.tables.steps[self.starts[group.start] as usize..self.starts[group.end] as usize]
    }

    fn meanings(&self) -> Vec<Meaning> {
        let (tables, theorems, horn) = (&self.tables, &self.tables.theorems, self.horn_formulas());
        let is_horn = |formula: Id| horn[formula as usize];
        // For each theorem: whether it depends on a Mu, and whether on an axiom that is not Horn.
        let mut depends = Vec::<(bool, bool)>::new();
        for group in tables.groups() {
            let (mut mu, mut nested) = (theorems[group.start].group != Group::Alone, false);
            for step in self.steps(&group) {
                match *step {
                    Step::Mu(_) => mu = true,
                    Step::Axiom(i) => nested |= !is_horn(tables.axioms[i as usize].formula),
                    Step::Theorem(i) => {
                        let cited = depends.get(i as usize).copied().unwrap_or_default();
                        (mu, nested) = (mu || cited.0, nested || cited.1);
                    }
                    _ => {}
                }
            }
            depends.resize(group.end, (mu, nested));
        }
        let meaning = |&goal: &u32| match depends[goal as usize] {
            (false, _) => Meaning::Inductive,
            (true, false) if is_horn(theorems[goal as usize].formula) => Meaning::Coinductive,
            (true, _) => Meaning::StepIndexed,
        };
        tables.goals.iter().map(meaning).collect()
    }

    /// For each node of the certificate, whether it has the form `∀x…. A1 ⇒ … ⇒ An ⇒ A`.
    fn horn_formulas(&self) -> Vec<bool> {
        let node = |id: Id| self.nodes[id as usize];
        let mut horn = Vec::new();
        for id in (0..).take(self.nodes.len()) {
            horn.push(match node(id) {
                Node::Forall(body) => horn[body as usize],
                Node::Implies(premise, rest) => {
                    let atomic = matches!(node(premise), Node::Const(_) | Node::App(..));
                    atomic && horn[rest as usize] && !matches!(node(rest), Node::Forall(_))
                }
                _ => true,
            });
        }
        horn
    }
}
