//! A second checker, written from `docs/format.md`: recursive, on trees with named variables, and
//! with no sharing and no shortcut. Each of its checks can be turned off.

mod bytes;
mod cases;
mod checks;
mod evidence;
mod refutations;
mod tables;

pub use checks::{CHECKS, Check};

use crate::trees::Tree::{self, Forall, Implies};
use checks::{Result, Switches};
use corec_certs::{Group, Step};
use evidence::{Evidence, Proof, check_guard, steps_to_a_head};
use tables::{Closedness, STATEMENT, Tables, is_formula, is_term, variable};

const HYPOTHESIS: Closedness = Closedness {
    bound: Check::HypothesisHasNoLooseVariable,
    eigen: Check::HypothesisHasNoLooseEigenvariable,
};
const TERM: Closedness =
    Closedness { bound: Check::TermHasNoLooseVariable, eigen: Check::TermHasNoLooseEigenvariable };

pub struct Accepted {
    pub axioms: Vec<Tree>,
    pub inductive: Vec<u32>,
    pub private: Vec<u32>,
    pub goals: Vec<Tree>,
    /// The atom of each refutation, with its variables free.
    pub refuted: Vec<Tree>,
    pub weak_head_steps: Vec<u64>,
}

#[derive(Clone)]
struct Judgement {
    evidence: Evidence,
    formula: Tree,
}

struct Checker<'a> {
    switches: Switches,
    tables: &'a Tables<'a>,
    /// The one that is being checked.
    theorem: usize,
    next: usize,
    hypotheses: Vec<Judgement>,
    /// The latest to go out of scope, which a careless checker would still have.
    discharged: Option<Judgement>,
    gens: u32,
}

/// Makes every check but `off`.
pub fn check(bytes: &[u8], off: Option<Check>) -> Result<Accepted> {
    let switches = Switches { off };
    let rows = bytes::decode(bytes, switches)?;
    let tables = Tables::new(&rows, switches)?;
    let axioms = rows.axioms.iter().map(|axiom| tables.closed(axiom.formula, 0, STATEMENT));
    let axioms = axioms.collect::<Result<Vec<_>>>()?;

    let mut checker = Checker {
        switches,
        tables: &tables,
        theorem: 0,
        next: 0,
        hypotheses: Vec::new(),
        discharged: None,
        gens: 0,
    };
    let proofs = (0..rows.theorems.len()).map(|theorem| checker.proof(theorem));
    let proofs = proofs.collect::<Result<Vec<_>>>()?;
    switches.require(Check::NoStepsAreLeft, checker.next == rows.steps.len())?;

    let mut weak_head_steps = Vec::new();
    for (index, theorem) in rows.theorems.iter().enumerate() {
        weak_head_steps.push(steps_to_a_head(&proofs, index, switches)?);
        switches.require(Check::BoundIsTrue, weak_head_steps[index] <= theorem.bound)?;
    }
    let goals = tables.goals()?.into_iter().map(|goal| proofs[goal].formula.clone()).collect();
    let refuted = refutations::check(&tables, &axioms, &proofs)?;
    let inductive = rows.inductive.clone();
    let private = rows.private.clone();
    Ok(Accepted { axioms, inductive, private, goals, refuted, weak_head_steps })
}

impl Checker<'_> {
    fn require(&self, check: Check, holds: bool) -> Result<()> {
        self.switches.require(check, holds)
    }

    fn proof(&mut self, index: usize) -> Result<Proof> {
        self.theorem = index;
        let theorem = self.tables.rows.theorems[index];
        let formula = self.tables.closed(theorem.formula, 0, STATEMENT)?;
        let is_in_group = theorem.group != Group::Alone;
        let start = self.next;
        if self.tables.cases(index).is_some() {
            let steps = start..start;
            return Ok(Proof { evidence: Evidence::Axiom, formula, is_in_group: false, steps });
        } else if self.next == self.tables.rows.steps.len() {
            self.require(Check::TheoremHasSteps, false)?;
            return Ok(Proof {
                evidence: Evidence::Axiom,
                formula,
                is_in_group,
                steps: start..start,
            });
        }
        let found = self.infer()?;
        self.require(Check::EvidenceProvesTheorem, found.formula.is_like(&formula))?;
        if is_in_group {
            check_guard(&found.evidence, Check::GroupIsGuarded, self.switches)?;
        }
        Ok(Proof { evidence: found.evidence, formula, is_in_group, steps: start..self.next })
    }

    fn infer(&mut self) -> Result<Judgement> {
        let here = self.next;
        let step = *self.tables.rows.steps.get(here).ok_or(Check::TheoremHasSteps)?;
        self.next += 1;
        match step {
            Step::Axiom(index) => self.axiom(index),
            Step::Theorem(index) => self.lemma(index),
            Step::Hypothesis(index) => self.hypothesis(index),
            Step::App => self.app(),
            Step::Abs(premise) => {
                let (premise, body) = self.assuming(here, premise)?;
                let evidence = Evidence::Lambda(here, body.evidence.into());
                Ok(Judgement { evidence, formula: Implies(premise.into(), body.formula.into()) })
            }
            Step::Gen => self.generalise(),
            Step::Inst(term) => self.instantiate(term),
            Step::Mu(formula) => {
                let (formula, body) = self.assuming(here, formula)?;
                self.require(Check::MuBodyProvesItsFormula, body.formula.is_like(&formula))?;
                check_guard(&body.evidence, Check::MuIsGuarded, self.switches)?;
                Ok(Judgement { evidence: Evidence::Mu(here, body.evidence.into()), formula })
            }
        }
    }

    fn axiom(&self, index: u32) -> Result<Judgement> {
        let rows = self.tables.rows;
        let axiom = self.switches.entry(Check::AxiomExists, index, rows.axioms.len())?;
        let is_inductive = rows.inductive.contains(&(axiom as u32));
        Ok(Judgement {
            evidence: if is_inductive { Evidence::InductiveAxiom } else { Evidence::Axiom },
            formula: self.tables.closed(rows.axioms[axiom].formula, 0, STATEMENT)?,
        })
    }

    fn lemma(&self, index: u32) -> Result<Judgement> {
        let theorems = &self.tables.rows.theorems;
        let cited = self.switches.entry(Check::TheoremExists, index, theorems.len())?;
        if theorems[self.theorem].group == Group::Alone {
            self.require(Check::LoneTheoremIsNotItsOwnLemma, cited != self.theorem)?;
            self.require(Check::LoneTheoremCitesNoLaterOne, cited <= self.theorem)?;
        } else {
            let all_join =
                (self.theorem + 1..=cited).all(|later| theorems[later].group == Group::Joins);
            self.require(Check::GroupCitesNoLaterTheorem, all_join)?;
        }
        let formula = self.tables.closed(theorems[cited].formula, 0, STATEMENT)?;
        Ok(Judgement { evidence: Evidence::Theorem(cited), formula })
    }

    fn hypothesis(&self, index: u32) -> Result<Judgement> {
        let count = self.hypotheses.len();
        match (self.switches.entry(Check::HypothesisExists, index, count), &self.discharged) {
            (Ok(entry), _) => Ok(self.hypotheses[count - 1 - entry].clone()),
            (Err(check), Some(discharged)) if !self.switches.is_on(check) => Ok(discharged.clone()),
            (Err(check), _) => Err(check),
        }
    }

    fn app(&mut self) -> Result<Judgement> {
        let function = self.infer()?;
        let argument = self.infer()?;
        let evidence = Evidence::Apply(function.evidence.into(), argument.evidence.into());
        self.require(Check::AppIsOfImplication, matches!(function.formula, Implies(..)))?;
        let formula = match function.formula {
            Implies(premise, conclusion) => {
                self.require(Check::ArgumentProvesPremise, argument.formula.is_like(&premise))?;
                *conclusion
            }
            // A careless checker takes any node with two children, or else skips the step.
            Tree::App(left, right) if argument.formula.is_like(&left) => *right,
            other => other,
        };
        Ok(Judgement { evidence, formula })
    }

    /// The hypothesis of the binder at `here`, and its body.
    fn assuming(&mut self, here: usize, node: u32) -> Result<(Tree, Judgement)> {
        let formula = self.tables.closed(node, self.gens, HYPOTHESIS)?;
        self.require(Check::HypothesisIsFormula, is_formula(&formula))?;
        let evidence = Evidence::Hypothesis(here);
        self.hypotheses.push(Judgement { evidence, formula: formula.clone() });
        let body = self.infer()?;
        self.discharged = self.hypotheses.pop();
        Ok((formula, body))
    }

    fn generalise(&mut self) -> Result<Judgement> {
        let variable = variable(self.gens);
        self.gens += 1;
        let body = self.infer()?;
        self.gens -= 1;
        // This is the paper's side condition. The format has none, since closedness implies it.
        assert!(self.hypotheses.iter().all(|hypothesis| !hypothesis.formula.is_free(&variable)));
        Ok(Judgement { formula: Forall(variable, body.formula.into()), ..body })
    }

    fn instantiate(&mut self, node: u32) -> Result<Judgement> {
        let term = self.tables.closed(node, self.gens, TERM)?;
        self.require(Check::InstIsOfTerm, is_term(&term))?;
        let quantified = self.infer()?;
        let Forall(variable, body) = &quantified.formula else {
            self.require(Check::InstIsOfQuantifier, false)?;
            return Ok(quantified);
        };
        Ok(Judgement { formula: body.with(variable, term), ..quantified })
    }
}
