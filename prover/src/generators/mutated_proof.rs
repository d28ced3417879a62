//! Tables that may or may not be valid, for quickcheck.

use super::origin::{SampleOrigin, draw_choices, write_certificate};
use super::turns::{FORMAT, draw_in_turn};
use super::{ValidProof, mutations};
use crate::samples::{Choices, Recipe, shrink};
use corec_certs::Certificate;
use quickcheck::{Arbitrary, Gen};
use std::fmt;

/// The number of random choices, which is enough for three changes.
const CHOICES: usize = 24;

/// A valid proof with up to three changes to its tables. It may or may not still be valid.
///
/// Most are the tables of a [`NearMiss`](super::NearMiss), and take the conditions in turn as those
/// do. Where the condition is one that only bytes can break, this is the valid twin, or the result
/// of [`mutate`].
#[derive(Clone)]
pub struct MutatedProof {
    origin: SampleOrigin,
    tables: Certificate,
    /// What the tables were made from, if they are those of a near miss.
    recipe: Option<Recipe>,
}

/// Makes up to three random changes to the tables of any certificate.
pub fn mutate(certificate: &mut Certificate, random: &mut Gen) {
    mutations::mutate(certificate, &mut draw_choices(random, CHOICES).reader());
}

impl MutatedProof {
    /// The value, before shrinking, of a failure that printed this seed.
    pub fn from_seed(seed: u64) -> Self {
        let origin = SampleOrigin::new(seed);
        let random = &mut origin.random();
        let recipe = Recipe::random(origin.turn(), FORMAT, random);
        if let Some(near_miss) = Self::from_recipe(origin, recipe.clone()) {
            return near_miss;
        }
        let tables = if random.bool() {
            recipe.accepted_tables()
        } else {
            let mut tables = ValidProof::from_seed(seed).certificate();
            mutations::mutate(&mut tables, &mut Choices::random(random, CHOICES).reader());
            tables
        };
        MutatedProof { origin, tables, recipe: None }
    }

    /// The tables of its certificate.
    pub fn certificate(&self) -> Certificate {
        self.tables.clone()
    }

    fn from_recipe(origin: SampleOrigin, recipe: Recipe) -> Option<Self> {
        Some(MutatedProof { origin, tables: recipe.rejected_tables()?, recipe: Some(recipe) })
    }
}

impl Arbitrary for MutatedProof {
    fn arbitrary(source: &mut Gen) -> Self {
        Self::from_seed(draw_in_turn(source).seed)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let origin = self.origin.shrunk();
        let recipes = self.recipe.clone().into_iter().flat_map(Recipe::smaller);
        let made_again = recipes.filter_map(move |recipe| Self::from_recipe(origin, recipe));
        let edited = shrink::smaller(&self.tables, shrink::fault(&self.tables.encode()))
            .map(move |tables| MutatedProof { origin, tables, recipe: None });
        let itself =
            self.origin.last_resort().map(|origin| MutatedProof { origin, ..self.clone() });
        Box::new(made_again.chain(edited).chain(itself))
    }
}

impl fmt::Debug for MutatedProof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.origin.write("MutatedProof", f)?;
        write_certificate(&self.tables.encode(), f)
    }
}
