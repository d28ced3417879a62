//! Cuts inside the evidence of one theorem. Each returns `None` if it does not apply.

use super::typing;
use crate::certify::{StepWalk, Surroundings, extent, proofs};
use crate::samples::draft::SampleDraft;
use corec_certs::{Node, Step};

/// Puts one of a rule's subproofs in its place. The theorem then claims what its new proof proves.
pub fn skip_rule(
    draft: &mut SampleDraft,
    theorem: usize,
    step: usize,
    subproof: usize,
) -> Option<()> {
    let mut proof = draft.proofs[theorem].clone();
    let whole = extent(&proof, step);
    let kept = proofs(&proof[step + 1..whole.end]).nth(subproof)?;
    let kept = match proof[step] {
        Step::Abs(_) | Step::Mu(_) => without_hypothesis(kept)?,
        Step::Gen => without_eigenvariable(draft, kept, context(&proof, step).gens as u32),
        _ => kept.to_vec(),
    };
    proof.splice(whole, kept);
    if let Some(formula) = typing::formulas(draft, &proof)[0] {
        draft.theorems[theorem].formula = formula;
    }
    draft.proofs[theorem] = proof;
    Some(())
}

/// The body of a binder, outside it. `None` if it uses the hypothesis.
fn without_hypothesis(body: &[Step]) -> Option<Vec<Step>> {
    let mut walk = StepWalk::default();
    let shifted = body.iter().map(|&step| match (step, walk.enter(step).hypotheses as u32) {
        (Step::Hypothesis(index), inner) if index == inner => None,
        (Step::Hypothesis(index), inner) if index > inner => Some(Step::Hypothesis(index - 1)),
        _ => Some(step),
    });
    shifted.collect()
}

/// The body of the Gen of `removed`, outside it, and about a constant.
fn without_eigenvariable(draft: &mut SampleDraft, body: &[Step], removed: u32) -> Vec<Step> {
    let constant = draft.nodes.iter().copied().find(|node| matches!(node, Node::Const(_)));
    draft.replace_in_proof(body, &|draft, leaf, _| {
        draft.node(match leaf {
            Node::Eigen(level) if level == removed => constant.unwrap_or(leaf),
            Node::Eigen(level) if level > removed => Node::Eigen(level - 1),
            _ => leaf,
        })
    })
}

/// Puts a new axiom in the place of the subproof at `step`.
pub fn assume(draft: &mut SampleDraft, theorem: usize, step: usize) -> Option<()> {
    let mut proof = draft.proofs[theorem].clone();
    let formula = typing::formulas(draft, &proof)[step]?;
    let citation = new_axiom(draft, formula, context(&proof, step).gens);
    proof.splice(extent(&proof, step), citation);
    draft.proofs[theorem] = proof;
    Some(())
}

/// Puts the subproof at `inner` in the place of the one at `step`, which has it. If their formulas
/// differ, a new axiom leads from one to the other.
pub fn bridge(draft: &mut SampleDraft, theorem: usize, step: usize, inner: usize) -> Option<()> {
    let mut proof = draft.proofs[theorem].clone();
    let outside = context(&proof, step);
    let inside = context(&proof, inner);
    if inside.gens > outside.gens {
        return None;
    }
    let mut kept = proof[extent(&proof, inner)].to_vec();
    for _ in outside.hypotheses..inside.hypotheses {
        kept = without_hypothesis(&kept)?;
    }
    let formulas = typing::formulas(draft, &proof);
    if formulas[inner] != formulas[step] {
        let rule = draft.implies(&[formulas[inner]?], formulas[step]?);
        kept = [vec![Step::App], new_axiom(draft, rule, outside.gens), kept].concat();
    }
    proof.splice(extent(&proof, step), kept);
    draft.proofs[theorem] = proof;
    Some(())
}

/// Steps that prove `formula`. The axiom is quantified over the eigenvariables that it has.
fn new_axiom(draft: &mut SampleDraft, mut formula: u32, gens: usize) -> Vec<Step> {
    let mut citation = Vec::new();
    for variable in (0..gens as u32).rev().map(Node::Eigen) {
        let quantified = draft.quantify(variable, formula);
        if draft.nodes[quantified as usize] != Node::Forall(formula) {
            formula = quantified;
            citation.push(Step::Inst(draft.node(variable)));
        }
    }
    citation.push(draft.assume(formula));
    draft.sort_names();
    citation
}

fn context(proof: &[Step], step: usize) -> Surroundings {
    let mut walk = StepWalk::default();
    for &before in &proof[..step] {
        walk.enter(before);
    }
    walk.enter(proof[step])
}
