//! A failure under quickcheck is small, readable, and can be made again from its seed.

use crate::naive::{self, CHECKS, Check};
use crate::near_misses::OF_PROOFS;
use crate::{check, for_all};
use corec_certs::{Certificate, Group, Step};
use corec_kernel::Code;
use corec_prover::generators::{MutatedProof, NearMiss, RefutationMiss, ValidProof};
use corec_tests::fixtures;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use std::fs;

/// The first case that fails, shrunk as quickcheck does it.
fn witness<T: Arbitrary>(seed: u64, fails: impl Fn(&T) -> bool) -> T {
    let mut random = Gen::from_size_and_seed(100, seed);
    let mut case = (0..10_000).map(|_| T::arbitrary(&mut random)).find(&fails).unwrap();
    while let Some(smaller) = case.shrink().find(&fails) {
        case = smaller;
    }
    case
}

fn message(property: impl Testable) -> String {
    let mut tester = QuickCheck::new().rng(Gen::from_size_and_seed(100, 7));
    let panic =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| tester.quickcheck(property)));
    *panic.unwrap_err().downcast().unwrap()
}

fn seed_in(message: &str) -> u64 {
    let digits = message.split_once("from_seed(0x").unwrap().1.split_once(')').unwrap().0;
    u64::from_str_radix(digits, 16).unwrap()
}

#[test]
fn the_witness_of_a_missing_check_is_no_larger_than_the_cases_of_the_suite() {
    let sizes = fixtures("conformance/rejected", "cert").into_iter().flat_map(fs::metadata);
    let largest = sizes.map(|file| file.len() as usize).max().unwrap();
    for (&off, seed) in CHECKS[..OF_PROOFS].iter().zip(0..) {
        let case: NearMiss =
            witness(seed, |case: &NearMiss| naive::check(case.rejected(), Some(off)).is_ok());
        assert!(case.rejected().len() <= largest, "{off:?}: {case:?}");
        assert_eq!(check(case.rejected()).err().unwrap().code, case.code());
        assert!(check(case.accepted()).is_ok());
    }
    for (&off, seed) in CHECKS[OF_PROOFS..].iter().zip(0..) {
        let is_missed = |case: &RefutationMiss| naive::check(case.rejected(), Some(off)).is_ok();
        let case = witness(seed, is_missed);
        assert!(case.rejected().len() <= largest, "{off:?}: {case:?}");
        assert_eq!(check(case.rejected()).err().unwrap().code, case.code());
        assert!(check(case.accepted()).is_ok());
    }
}

#[test]
fn a_valid_proof_shrinks_to_the_few_steps_that_matter() {
    let features: [fn(&Certificate) -> bool; 4] = [
        |tables| tables.steps.iter().any(|step| matches!(step, Step::Mu(_))),
        |tables| tables.steps.contains(&Step::Hypothesis(1)),
        |tables| tables.steps.contains(&Step::Theorem(1)),
        |tables| tables.theorems.iter().any(|theorem| theorem.group == Group::Joins),
    ];
    for has_feature in features {
        for seed in 0..10 {
            let proof = witness(seed, |proof: &ValidProof| has_feature(&proof.certificate()));
            assert!(check(&proof.certificate().encode()).is_ok());
            assert!(proof.certificate().steps.len() <= 10, "{proof:?}");
            assert!(proof.certificate().encode().len() < 350, "{proof:?}");
        }
    }
}

#[test]
fn a_mutated_proof_shrinks_and_keeps_its_fault() {
    let codes = [Code::Mismatch, Code::Unguarded, Code::Unbound, Code::BadIndex, Code::Duplicate];
    for code in codes {
        for seed in 0..5 {
            let proof = witness(seed, |proof: &MutatedProof| {
                check(&proof.certificate().encode()).is_err_and(|error| error.code == code)
            });
            assert!(proof.certificate().encode().len() < 300, "{proof:?}");
        }
    }
}

#[test]
fn whatever_a_mutated_proof_shrinks_to_has_its_verdict() {
    for_all(100, &["candidate"], |proof: &MutatedProof| {
        let code = |proof: &MutatedProof| Some(check(&proof.certificate().encode()).err()?.code);
        // The few large ones have thousands of candidates.
        let is_small = proof.certificate().axioms.len() < 100;
        let candidates = proof.shrink().take(if is_small { 500 } else { 10 });
        let agreeing = candidates.inspect(|smaller| assert_eq!(code(smaller), code(proof)));
        agreeing.map(|_| "candidate".into()).collect()
    });
}

/// Here the fault is in the surroundings, so those have to shrink and cannot just go.
#[test]
fn a_twin_that_is_too_unusual_for_a_checker_shrinks_too() {
    let is_unusual = |case: &NearMiss| {
        let tables = Certificate::decode(case.accepted()).unwrap();
        tables.theorems.iter().any(|theorem| theorem.bound > u32::MAX.into())
    };
    for seed in 0..20 {
        let case = witness(seed, is_unusual);
        assert!(case.accepted().len() < 800, "{case:?}");
        assert!(check(case.accepted()).is_ok(), "{case:?}");
        assert_eq!(check(case.rejected()).err().unwrap().code, case.code(), "{case:?}");
    }
}

#[test]
fn a_failure_prints_the_condition_the_steps_and_a_seed_that_fails_again() {
    fn holds(case: NearMiss) -> bool {
        naive::check(case.rejected(), Some(Check::GuardIsNoMu)).is_err()
    }
    let message = message(holds as fn(_) -> _);
    assert!(message.contains("This breaks only the condition that "), "{message}");
    assert!(
        message.contains("  Mu h0 : A") && message.contains("<-- error [unguarded]\n"),
        "{message}"
    );
    assert!(message.contains("found a Mu [unguarded]\n\nIts valid twin:\n"), "{message}");
    assert!(!holds(NearMiss::from_seed(seed_in(&message))));
}

#[test]
fn a_failure_that_does_not_shrink_is_printed_too() {
    fn is_small(proof: ValidProof) -> bool {
        let first = ValidProof::arbitrary(&mut Gen::from_size_and_seed(100, 7));
        proof.certificate() != first.certificate()
    }
    let message = message(is_small as fn(_) -> _);
    assert!(message.contains("\nthe kernel accepts it\n"), "{message}");
    assert!(!is_small(ValidProof::from_seed(seed_in(&message))));
}
