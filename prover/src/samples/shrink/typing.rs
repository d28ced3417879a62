//! The formula that each step of a proof would have if every side condition held. The recursion is
//! as deep as generated proofs, which are small.

use crate::samples::draft::SampleDraft;
use corec_certs::{Node, Step};

struct StepFormulas<'a> {
    draft: &'a mut SampleDraft,
    proof: &'a [Step],
    hypotheses: Vec<u32>,
    gens: u32,
    /// One for each step that has been entered.
    formulas: Vec<Option<u32>>,
}

/// For each step of one proof, its formula, if it can be told.
pub fn formulas(draft: &mut SampleDraft, proof: &[Step]) -> Vec<Option<u32>> {
    let mut typing =
        StepFormulas { draft, proof, hypotheses: Vec::new(), gens: 0, formulas: Vec::new() };
    typing.next();
    typing.formulas
}

impl StepFormulas<'_> {
    fn next(&mut self) -> Option<u32> {
        let here = self.formulas.len();
        let step = *self.proof.get(here)?;
        self.formulas.push(None);
        self.formulas[here] = self.conclusion(step);
        self.formulas[here]
    }

    fn conclusion(&mut self, step: Step) -> Option<u32> {
        match step {
            Step::Axiom(index) => Some(self.draft.axioms.get(index as usize)?.formula),
            Step::Theorem(index) => Some(self.draft.theorems.get(index as usize)?.formula),
            Step::Hypothesis(index) => self.hypotheses.iter().rev().nth(index as usize).copied(),
            Step::App => {
                let function = self.next();
                self.next();
                let Node::Implies(_, conclusion) = self.node(function?)? else { return None };
                Some(conclusion)
            }
            Step::Abs(premise) => {
                let body = self.assuming(premise)?;
                Some(self.draft.implies(&[premise], body))
            }
            Step::Mu(formula) => {
                self.assuming(formula);
                Some(formula)
            }
            Step::Gen => {
                self.gens += 1;
                let body = self.next();
                self.gens -= 1;
                Some(self.draft.quantify(Node::Eigen(self.gens), body?))
            }
            Step::Inst(term) => {
                let quantified = self.next()?;
                let Node::Forall(body) = self.node(quantified)? else { return None };
                Some(self.draft.instantiate(body, term))
            }
        }
    }

    fn assuming(&mut self, hypothesis: u32) -> Option<u32> {
        self.hypotheses.push(hypothesis);
        let body = self.next();
        self.hypotheses.pop();
        body
    }

    fn node(&self, index: u32) -> Option<Node> {
        self.draft.nodes.get(index as usize).copied()
    }
}
