//! The worth of the near misses and of the conformance suite: a checker that lacks any one check
//! fails both.

use crate::naive::{self, CHECKS, Check};
use crate::{check, for_all, setting};
use corec_prover::generators::{MutatedProof, NearMiss, RefutationMiss};
use corec_tests::fixtures;
use corec_tests::folder::Folder;
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;
use std::fs;

const NONE: [Check; 0] = [];
/// The checks that no tables can fail, since they are about the bytes.
const OF_BYTES: usize = 10;
/// The checks of format versions 1 and 2 come first.
pub const OF_PROOFS: usize = 68;
/// Those of proofs, and those of refutations.
const CONDITIONS: [usize; 2] = [99, 42];

fn seeds() -> impl Iterator<Item = u64> {
    (setting("COREC_SEED", 2016)..).take(5 * setting("COREC_SCALE", 1) as usize)
}

fn drawn<T: Arbitrary>(count: usize, seed: u64) -> Vec<T> {
    let mut random = Gen::from_size_and_seed(100, seed);
    (0..count).map(|_| T::arbitrary(&mut random)).collect()
}

/// Those of `checks` without which the naive checker still rejects all of `rejected`.
fn unnoticed(checks: &[Check], rejected: &[Vec<u8>]) -> Vec<Check> {
    let accepts_one = |off| rejected.iter().any(|bytes| naive::check(bytes, Some(off)).is_ok());
    checks.iter().copied().filter(|&off| !accepts_one(off)).collect()
}

#[test]
fn the_suite_notices_each_missing_check() {
    let files = |folder| Vec::from_iter(fixtures(folder, "cert").iter().flat_map(fs::read));
    let rejected = files("conformance/rejected");
    assert!(files("conformance/accepted").iter().all(|bytes| naive::check(bytes, None).is_ok()));
    assert!(rejected.iter().all(|bytes| naive::check(bytes, None).is_err()));
    assert_eq!(unnoticed(CHECKS, &rejected), NONE);
}

#[test]
fn one_round_of_the_command_notices_each_missing_check() {
    for seed in seeds() {
        let folder = Folder::with(&[]);
        let count = CONDITIONS[0] + CONDITIONS[1];
        assert_eq!(folder.run(&format!("prover fuzz --seed {seed} --cases {count} --out c")).0, 0);
        let files = folder.contents().into_iter().filter(|file| file.0.starts_with("c/rejected"));
        let rejected = Vec::from_iter(files.map(|(_, bytes)| bytes));
        assert_eq!(rejected.len(), count);
        assert!(rejected.iter().all(|bytes| naive::check(bytes, None).is_err()));
        assert_eq!(unnoticed(CHECKS, &rejected), NONE, "seed {seed}");
    }
}

#[test]
fn a_hundred_near_misses_notice_each_missing_check() {
    for seed in seeds() {
        let cases = drawn::<NearMiss>(100, seed);
        let rejected = Vec::from_iter(cases.iter().map(|case| case.rejected().to_vec()));
        assert_eq!(unnoticed(&CHECKS[..OF_PROOFS], &rejected), NONE, "seed {seed}");
        let cases = drawn::<RefutationMiss>(100, seed);
        let rejected = Vec::from_iter(cases.iter().map(|case| case.rejected().to_vec()));
        assert_eq!(unnoticed(&CHECKS[OF_PROOFS..], &rejected), NONE, "seed {seed}");
    }
}

#[test]
fn a_hundred_mutated_proofs_notice_each_missing_check_of_the_tables() {
    for seed in seeds() {
        let proofs = drawn::<MutatedProof>(100, seed);
        let mut files = Vec::from_iter(proofs.iter().map(|proof| proof.certificate().encode()));
        files.retain(|bytes| check(bytes).is_err());
        assert_eq!(unnoticed(&CHECKS[OF_BYTES..OF_PROOFS], &files), NONE, "seed {seed}");
    }
}

fn is_told_from_its_twin(case: &NearMiss) -> Vec<String> {
    let steps = Vec::from_iter(check(case.accepted()).unwrap().weak_head_steps());
    assert_eq!(naive::check(case.accepted(), None).unwrap().weak_head_steps, steps);
    assert_eq!(check(case.rejected()).err().unwrap().code, case.code());
    assert!(naive::check(case.rejected(), None).is_err());
    vec![case.condition().into()]
}

#[test]
fn both_checkers_reject_a_near_miss_and_accept_its_twin() {
    for_all(3000, &["guard-is-theorem", "checksum-is-wrong"], is_told_from_its_twin);
    for_all(1500, &["case-is-missing", "case-rests-on-mu"], |case: &RefutationMiss| {
        is_told_from_its_twin(case)
    });
}

/// The exception is for a careless Mu that passes on the formula of its body, where the naive one
/// passes on its own. Later rounds have more such.
#[test]
fn a_near_miss_of_the_first_round_fails_one_check_alone() {
    let fails_twice = |case: &&NearMiss| {
        let failed = naive::check(case.rejected(), None).err().unwrap();
        naive::check(case.rejected(), Some(failed)).is_err()
    };
    let cases = Vec::from_iter(seeds().flat_map(|seed| drawn::<NearMiss>(100, seed).split_off(1)));
    let conditions = BTreeSet::from_iter(cases.iter().filter(fails_twice).map(NearMiss::condition));
    assert_eq!(conditions, BTreeSet::from(["mu-assumes-other-formula"]));
}

#[test]
fn any_hundred_in_a_row_meet_every_condition() {
    let cases = drawn::<NearMiss>(1200, 1);
    let conditions =
        |cases: &[NearMiss]| BTreeSet::from_iter(cases.iter().map(NearMiss::condition));
    let all = conditions(&cases);
    assert_eq!(all.len(), CONDITIONS[0]);
    let of_refutations = drawn::<RefutationMiss>(100, 1);
    assert_eq!(
        BTreeSet::from_iter(of_refutations.iter().map(|case| case.condition())).len(),
        CONDITIONS[1]
    );
    assert!(cases.windows(100).all(|run| conditions(run) == all));
}

#[test]
fn the_same_seed_gives_the_same_cases_whatever_was_drawn_before() {
    let bytes = |seed| {
        Vec::from_iter(drawn::<NearMiss>(7, seed).iter().map(|case| case.rejected().to_vec()))
    };
    assert_eq!(bytes(1), bytes(1));
    assert_ne!(bytes(1), bytes(2));

    let mut side_by_side = [1, 1].map(|seed| Gen::from_size_and_seed(100, seed));
    for expected in bytes(1) {
        for random in &mut side_by_side {
            assert_eq!(NearMiss::arbitrary(random).rejected(), expected);
        }
    }
}

#[test]
fn beside_other_values_the_conditions_come_at_random() {
    let cases = drawn::<(u8, NearMiss)>(1500, 1);
    assert_eq!(BTreeSet::from_iter(cases.iter().map(|(_, case)| case.condition())).len(), 99);
}
