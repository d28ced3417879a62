//! What the acceptance of a goal says. A group is one Mu, so its theorems share what they depend on.

use crate::Checked;
use crate::error::{Result, ensure};
use corec_certs::{Node, Step};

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

/// What a theorem depends on, through lemmas too, but not through the cases of one.
#[derive(Clone, Copy)]
pub struct Depends {
    pub on_mu: bool,
    /// On Cases, or on a private axiom.
    pub on_closed_world: bool,
    on_non_horn_axiom: bool,
}

impl Checked {
    /// The report on each proved goal, in the order of the statement.
    pub fn goals(&self) -> Vec<Goal> {
        let meanings = self.meanings();
        let mut goals = Vec::new();
        for (place, used) in self.axioms_used().into_iter().enumerate() {
            let theorem = self.tables.goals[place] as usize;
            goals.push(Goal {
                name: self.tables.theorem_name(theorem),
                formula: self.printer().abridged(self.tables.theorems[theorem].formula),
                meaning: meanings[place],
                axioms: used.axioms,
                all_axioms_listed: used.is_complete,
            });
        }
        goals
    }

    /// Rejects the certificate if a goal depends on a Mu.
    pub fn expect_inductive(&self) -> Result<()> {
        for (&goal, meaning) in self.tables.goals.iter().zip(self.meanings()) {
            let name = || self.tables.theorem_name(goal as usize);
            ensure!(meaning == Meaning::Inductive, NotInductive, "goal {} depends on a Mu", name());
        }
        Ok(())
    }

    fn meanings(&self) -> Vec<Meaning> {
        let is_horn = self.horn_formulas();
        let depends = self.dependencies();
        let meaning = |&goal: &u32| {
            let Depends { on_mu, on_non_horn_axiom, .. } = depends[goal as usize];
            let formula = self.tables.theorems[goal as usize].formula;
            if !on_mu {
                Meaning::Inductive
            } else if is_horn[formula as usize] && !on_non_horn_axiom {
                Meaning::Coinductive
            } else {
                Meaning::StepIndexed
            }
        };
        self.tables.goals.iter().map(meaning).collect()
    }

    /// For each theorem, what it depends on.
    pub(crate) fn dependencies(&self) -> Vec<Depends> {
        let is_horn = self.horn_formulas();
        let mut depends = Vec::<Depends>::new();
        for group in self.tables.groups() {
            let mut own = Depends {
                on_mu: self.tables.is_in_mu_group(group.start),
                on_closed_world: self.tables.is_by_cases[group.start],
                on_non_horn_axiom: false,
            };
            for &step in self.evidence(&group) {
                match step {
                    Step::Mu(_) => own.on_mu = true,
                    Step::Axiom(axiom) => {
                        let formula = self.tables.axioms[axiom as usize].formula;
                        own.on_non_horn_axiom |= !is_horn[formula as usize];
                        own.on_closed_world |= self.tables.private[axiom as usize];
                    }
                    Step::Theorem(cited) if (cited as usize) < group.start => {
                        own.on_mu |= depends[cited as usize].on_mu;
                        own.on_closed_world |= depends[cited as usize].on_closed_world;
                        own.on_non_horn_axiom |= depends[cited as usize].on_non_horn_axiom;
                    }
                    _ => {}
                }
            }
            depends.resize(group.end, own);
        }
        depends
    }

    /// For each node, whether it has the form `∀x…. A1 ⇒ … ⇒ An ⇒ A`.
    fn horn_formulas(&self) -> Vec<bool> {
        let mut is_horn = Vec::new();
        for &node in &self.nodes {
            is_horn.push(match node {
                Node::Forall(body) => is_horn[body as usize],
                Node::Implies(premise, rest) => {
                    let is_atom =
                        matches!(self.nodes[premise as usize], Node::Const(_) | Node::App(..));
                    let is_quantified = matches!(self.nodes[rest as usize], Node::Forall(_));
                    is_atom && !is_quantified && is_horn[rest as usize]
                }
                _ => true,
            });
        }
        is_horn
    }
}
