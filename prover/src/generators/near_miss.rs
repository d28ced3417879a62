//! Near misses, for quickcheck.

use super::origin::{SampleOrigin, write_certificate};
use super::turns::{FORMAT, draw_in_turn};
use crate::samples::{NEWEST_FORMAT, Pair, Recipe, of_refutations};
use corec_kernel::Code;
use quickcheck::{Arbitrary, Gen};
use std::fmt;
use std::ops::Deref;

/// A certificate that is valid but for one side condition of format version 1 or 2, and its valid
/// twin.
///
/// Values that are drawn one after another from a `Gen` take the conditions in turn, so any 100 of
/// them meet all. If anything else is drawn between two, the second has a random condition.
#[derive(Clone)]
pub struct NearMiss {
    origin: SampleOrigin,
    recipe: Recipe,
    pair: Pair,
}

impl NearMiss {
    /// The value, before shrinking, of a failure that printed this seed.
    pub fn from_seed(seed: u64) -> Self {
        let origin = SampleOrigin::new(seed);
        Self::new(origin, Recipe::random(origin.turn(), FORMAT, &mut origin.random()))
    }

    /// The bytes of the near miss, which a checker has to reject.
    pub fn rejected(&self) -> &[u8] {
        &self.pair.rejected
    }

    /// The bytes of its twin, which a checker has to accept.
    pub fn accepted(&self) -> &[u8] {
        &self.pair.accepted
    }

    /// The code with which the kernel has to reject it.
    pub fn code(&self) -> Code {
        self.recipe.condition.code
    }

    /// A name for what is wrong with it, such as `guard-is-theorem`. The names may change.
    pub fn condition(&self) -> &'static str {
        self.recipe.condition.name
    }

    fn new(origin: SampleOrigin, recipe: Recipe) -> Self {
        NearMiss { origin, pair: recipe.pair(), recipe }
    }

    fn write(&self, type_name: &str, f: &mut fmt::Formatter) -> fmt::Result {
        self.origin.write(type_name, f)?;
        writeln!(f, "\nThis breaks only the condition that {}:", self.recipe.condition.rule)?;
        write_certificate(self.rejected(), f)?;
        writeln!(f, "\nIts valid twin:")?;
        write_certificate(self.accepted(), f)
    }
}

impl Arbitrary for NearMiss {
    fn arbitrary(source: &mut Gen) -> Self {
        Self::from_seed(draw_in_turn(source).seed)
    }

    /// Only the surroundings shrink, so the twins go on differing in that one condition.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let origin = self.origin.shrunk();
        let smaller = self.recipe.clone().smaller().map(move |recipe| Self::new(origin, recipe));
        let itself = self.origin.last_resort().map(|origin| NearMiss { origin, ..self.clone() });
        Box::new(smaller.chain(itself))
    }
}

impl fmt::Debug for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write("NearMiss", f)
    }
}

/// A [`NearMiss`] for one of the conditions that format version 3 adds: those of refutations. They
/// take turns in the same way.
#[derive(Clone)]
pub struct RefutationMiss(NearMiss);

impl RefutationMiss {
    /// The value, before shrinking, of a failure that printed this seed.
    pub fn from_seed(seed: u64) -> Self {
        let origin = SampleOrigin::new(seed);
        let recipe =
            Recipe::among(&of_refutations(), origin.turn(), NEWEST_FORMAT, &mut origin.random());
        RefutationMiss(NearMiss::new(origin, recipe))
    }
}

impl Deref for RefutationMiss {
    type Target = NearMiss;

    fn deref(&self) -> &NearMiss {
        &self.0
    }
}

impl Arbitrary for RefutationMiss {
    fn arbitrary(source: &mut Gen) -> Self {
        Self::from_seed(draw_in_turn(source).seed)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(RefutationMiss))
    }
}

impl fmt::Debug for RefutationMiss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.write("RefutationMiss", f)
    }
}
