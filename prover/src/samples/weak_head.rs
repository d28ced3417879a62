//! Counts the steps of weak-head reduction. It does not ask the kernel, which is under test too.

use super::draft::SampleDraft;
use crate::certify::proofs;
use corec_certs::{Group, Node, Step};
use std::rc::Rc;

/// Far more moves than any generated proof takes, unless it never exposes a head.
const MOST_MOVES: usize = 10_000;

#[derive(Clone)]
enum Closure<'a> {
    Fresh,
    /// The evidence that `steps` start with, and the values of its hypotheses, innermost last.
    Evidence {
        steps: &'a [Step],
        scope: Rc<[Closure<'a>]>,
    },
}

/// The least true bound of a theorem. `None` if its reduction gets stuck or does not end.
pub fn least_bound(draft: &SampleDraft, theorem: usize) -> Option<u64> {
    let mut arguments = Vec::new();
    let mut formula = draft.theorems[theorem].formula;
    loop {
        formula = match draft.nodes[formula as usize] {
            Node::Forall(body) => body,
            Node::Implies(_, conclusion) => {
                arguments.push(Closure::Fresh);
                conclusion
            }
            _ => break,
        };
    }
    let citation = [Step::Theorem(theorem as u32)];
    let mut head = Closure::Evidence { steps: &citation, scope: Rc::new([]) };
    let mut count = 0;
    for _ in 0..MOST_MOVES {
        let Closure::Evidence { steps, scope } = head.clone() else { return Some(count) };
        let (&step, inner) = steps.split_first()?;
        head = match step {
            Step::Axiom(_) => return Some(count),
            Step::Theorem(index) if draft.cases(index).is_some() => return Some(count),
            Step::Theorem(index) => {
                count += u64::from(draft.theorems[index as usize].group != Group::Alone);
                Closure::Evidence { steps: &draft.proofs[index as usize], scope: Rc::new([]) }
            }
            Step::Hypothesis(index) => scope.iter().rev().nth(index as usize)?.clone(),
            Step::Gen | Step::Inst(_) => Closure::Evidence { steps: inner, scope },
            Step::App => {
                let (function, argument) = inner.split_at(proofs(inner).next()?.len());
                arguments.push(Closure::Evidence { steps: argument, scope: scope.clone() });
                Closure::Evidence { steps: function, scope }
            }
            Step::Abs(_) | Step::Mu(_) => {
                count += 1;
                let value = if let Step::Mu(_) = step { head } else { arguments.pop()? };
                let scope = scope.iter().cloned().chain([value]).collect();
                Closure::Evidence { steps: inner, scope }
            }
        };
    }
    None
}
