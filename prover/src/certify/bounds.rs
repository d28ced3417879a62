//! The weak-head bound of a theorem, where it can be read off its evidence.

use corec_certs::{Group, Step, Theorem};

/// The bound of a theorem until the kernel has measured it.
pub const UNMEASURED: u64 = u64::MAX;

/// The bound of the evidence `steps`, if it has no redex and leads straight to an axiom. Each
/// theorem in `earlier` that has a bound so far does.
pub fn evident_bound(steps: &[Step], group: Group, earlier: &[Theorem]) -> u64 {
    let mut erased =
        steps.iter().filter(|step| !matches!(step, Step::Gen | Step::Inst(_))).peekable();
    let binders =
        std::iter::from_fn(|| erased.next_if(|step| matches!(step, Step::Abs(_) | Step::Mu(_))))
            .count();
    let rest = match erased.find(|step| **step != Step::App) {
        Some(Step::Axiom(_)) => 0,
        Some(&Step::Theorem(index)) => {
            earlier.get(index as usize).map_or(UNMEASURED, |theorem| theorem.bound)
        }
        _ => UNMEASURED,
    };
    rest.saturating_add(binders as u64 + u64::from(group != Group::Alone))
}
