//! Walks the nodes and the steps of a certificate, whether or not it is right.

use corec_certs::{Certificate, Node, Step};
use std::ops::Range;

pub fn children(node: Node) -> impl Iterator<Item = u32> {
    let both = match node {
        Node::Const(_) | Node::Bound(_) | Node::Eigen(_) => [None, None],
        Node::App(left, right) | Node::Implies(left, right) => [Some(left), Some(right)],
        Node::Forall(body) => [Some(body), None],
    };
    both.into_iter().flatten()
}

/// How many rules, hypotheses and Gens enclose a step.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub rules: usize,
    pub hypotheses: usize,
    pub gens: usize,
}

/// The steps of one proof after another, each with its context.
#[derive(Default)]
pub struct StepWalk {
    /// The contexts of the subproofs that are still to come, the next one last.
    awaited: Vec<Surroundings>,
}

impl StepWalk {
    pub fn is_between_proofs(&self) -> bool {
        self.awaited.is_empty()
    }

    /// The context of `step`, which has to be the next.
    pub fn enter(&mut self, step: Step) -> Surroundings {
        let context = self.awaited.pop().unwrap_or_default();
        let inner = Surroundings { rules: context.rules + 1, ..context };
        match step {
            Step::Axiom(_) | Step::Theorem(_) | Step::Hypothesis(_) => {}
            Step::App => self.awaited.extend([inner, inner]),
            Step::Inst(_) => self.awaited.push(inner),
            Step::Gen => self.awaited.push(Surroundings { gens: inner.gens + 1, ..inner }),
            Step::Abs(_) | Step::Mu(_) => {
                self.awaited.push(Surroundings { hypotheses: inner.hypotheses + 1, ..inner });
            }
        }
        context
    }
}

/// The steps of the subproof that starts at `start`, or all the rest if it is cut short.
pub fn extent(steps: &[Step], start: usize) -> Range<usize> {
    start..start + proofs(&steps[start..]).next().map_or(0, <[Step]>::len)
}

/// The steps of each proof, in order. The last may be cut short.
pub fn proofs(steps: &[Step]) -> impl Iterator<Item = &[Step]> {
    let mut walk = StepWalk::default();
    steps.split_inclusive(move |&step| {
        walk.enter(step);
        walk.is_between_proofs()
    })
}

/// Whether a theorem has no steps, in tables that the kernel accepts.
pub fn is_by_cases(tables: &Certificate, theorem: usize) -> bool {
    tables.by_cases.binary_search_by_key(&theorem, |row| row.theorem as usize).is_ok()
}

/// The steps of each theorem, and then any proofs that are left over.
pub fn proofs_by_theorem(tables: &Certificate) -> Vec<&[Step]> {
    let by_cases =
        foldhash::HashSet::from_iter(tables.by_cases.iter().map(|row| row.theorem as usize));
    let mut proofs = proofs(&tables.steps);
    let mut all = Vec::new();
    for theorem in 0..tables.theorems.len() {
        let proof = if by_cases.contains(&theorem) { None } else { proofs.next() };
        all.push(proof.unwrap_or_default());
    }
    all.extend(proofs);
    all
}
