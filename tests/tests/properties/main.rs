//! Seeded properties. `COREC_SEED` and `COREC_SCALE` choose another seed and more cases.

mod kernel;
mod model;
mod naive;
mod near_misses;
mod pins;
mod refutations;
mod robustness;
mod search;
mod semantics;
mod shrinking;
mod sugar;
mod trees;
mod unknowns;

use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

/// Checks `property`, which panics to fail, on `count` cases. It returns labels for each case, and
/// each label in `expected` has to come up, so that no property passes by testing nothing.
fn for_all<T: Arbitrary + Debug>(
    count: u64,
    expected: &[&str],
    property: impl Fn(&T) -> Vec<String>,
) {
    let seed = setting("COREC_SEED", 2016);
    let mut random = Gen::from_size_and_seed(100, seed);
    let mut labels = BTreeMap::<String, u64>::new();
    let run = |case: &T| catch_unwind(AssertUnwindSafe(|| property(case))).ok();
    for _ in 0..count * setting("COREC_SCALE", 1) {
        let mut case = T::arbitrary(&mut random);
        let Some(found) = run(&case) else {
            while let Some(smaller) =
                case.shrink().take(2000).find(|smaller| run(smaller).is_none())
            {
                case = smaller;
            }
            panic!("the property fails with COREC_SEED={seed}; shrunk to {case:?}");
        };
        for label in found {
            *labels.entry(label).or_default() += 1;
        }
    }
    println!("COREC_SEED={seed}: {labels:?}");
    assert!(
        expected.iter().all(|label| labels.contains_key(*label)),
        "COREC_SEED={seed}: not all of {expected:?} came up"
    );
}

fn check(bytes: &[u8]) -> Result<corec_kernel::Checked, corec_kernel::Error> {
    corec_kernel::check(bytes, corec_kernel::Limits::for_size(bytes.len()))
}

fn prove(source: &str, budget: Option<u64>) -> corec_prover::Report {
    let mut options = corec_prover::Options::default();
    options.budget = budget;
    corec_prover::prove("case", source.as_bytes(), &options)
        .unwrap_or_else(|error| panic!("{error}"))
}
