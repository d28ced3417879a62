//! Evidence with Gen and Inst left out: its guard, and its reduction.

use super::checks::{Check, Result, Switches};
use crate::trees::Tree::{self, Forall, Implies};

/// Only evidence that is not guarded takes more.
const MOST_MOVES: usize = 100_000;

#[derive(Clone)]
pub enum Evidence {
    Axiom,
    InductiveAxiom,
    Theorem(usize),
    /// It is named by the position of the step that binds it.
    Hypothesis(usize),
    Fresh,
    Apply(Box<Evidence>, Box<Evidence>),
    Lambda(usize, Box<Evidence>),
    Mu(usize, Box<Evidence>),
}

pub struct Proof {
    pub evidence: Evidence,
    pub formula: Tree,
    /// A group by Cases does not count.
    pub is_in_group: bool,
    pub steps: std::ops::Range<usize>,
}

/// `place` is the check that asks for a guard.
pub fn check_guard(mut head: &Evidence, place: Check, switches: Switches) -> Result<()> {
    while let Evidence::Lambda(_, body) = head {
        head = body;
    }
    while let Evidence::Apply(function, _) = head {
        head = function;
    }
    let broken = match head {
        Evidence::Axiom => return Ok(()),
        Evidence::InductiveAxiom => Check::GuardIsNotInductive,
        Evidence::Theorem(_) => Check::GuardIsNoTheorem,
        Evidence::Mu(..) => Check::GuardIsNoMu,
        Evidence::Lambda(..) => Check::GuardIsNoRedex,
        _ => Check::GuardIsNoHypothesis,
    };
    switches.require(broken, !switches.is_on(place))
}

pub fn steps_to_a_head(proofs: &[Proof], theorem: usize, switches: Switches) -> Result<u64> {
    let mut arguments = Vec::new();
    let mut formula = &proofs[theorem].formula;
    while let Forall(_, rest) | Implies(_, rest) = formula {
        arguments.extend(matches!(formula, Implies(..)).then_some(Evidence::Fresh));
        formula = rest;
    }
    let mut head = Evidence::Theorem(theorem);
    let mut steps = 0;
    let mut count = |check| steps += u64::from(switches.is_on(check));
    for _ in 0..MOST_MOVES {
        head = match &head {
            Evidence::Theorem(index) => {
                if proofs[*index].is_in_group {
                    count(Check::GroupCounts);
                }
                proofs[*index].evidence.clone()
            }
            Evidence::Lambda(name, body) if !arguments.is_empty() => {
                count(Check::BetaCounts);
                replace(body, *name, &arguments.pop().unwrap())
            }
            Evidence::Mu(name, body) => {
                count(Check::MuCounts);
                replace(body, *name, &head)
            }
            Evidence::Apply(function, argument) => {
                arguments.push(*argument.clone());
                *function.clone()
            }
            _ => return Ok(steps),
        };
    }
    Err(Check::BoundIsTrue)
}

/// `value` is closed, so nothing is captured.
fn replace(evidence: &Evidence, name: usize, value: &Evidence) -> Evidence {
    let inside = |inner: &Evidence| Box::new(replace(inner, name, value));
    match evidence {
        Evidence::Hypothesis(other) if *other == name => value.clone(),
        Evidence::Apply(function, argument) => Evidence::Apply(inside(function), inside(argument)),
        Evidence::Lambda(bound, body) if *bound != name => Evidence::Lambda(*bound, inside(body)),
        Evidence::Mu(bound, body) if *bound != name => Evidence::Mu(*bound, inside(body)),
        _ => evidence.clone(),
    }
}
