//! Valid proofs, for quickcheck.

use super::origin::{SampleOrigin, write_certificate};
use crate::samples::{Choices, proofs, shrink};
use corec_certs::Certificate;
use quickcheck::{Arbitrary, Gen};
use std::fmt;

/// A certificate that the kernel must accept. Between them, they use every rule, groups and
/// inductive axioms.
#[derive(Clone)]
pub struct ValidProof {
    origin: SampleOrigin,
    tables: Certificate,
    /// What the tables were made from, until they have been edited.
    choices: Option<Choices>,
}

impl ValidProof {
    /// The value, before shrinking, of a failure that printed this seed.
    pub fn from_seed(seed: u64) -> Self {
        let origin = SampleOrigin::new(seed);
        Self::from_choices(origin, Choices::random(&mut origin.random(), 4 * origin.size()))
    }

    /// Its tables. Its bounds are true, and not the least ones.
    pub fn certificate(&self) -> Certificate {
        self.tables.clone()
    }

    fn from_choices(origin: SampleOrigin, choices: Choices) -> Self {
        ValidProof { origin, tables: proofs::certificate(choices.reader()), choices: Some(choices) }
    }
}

impl Arbitrary for ValidProof {
    fn arbitrary(source: &mut Gen) -> Self {
        Self::from_seed(SampleOrigin::draw(source).seed)
    }

    /// An edit of the tables counts as valid if the kernel says so. Fewer choices give a proof that
    /// is valid whatever it says, which serves when the kernel is at fault.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let origin = self.origin.shrunk();
        let edited = shrink::smaller(&self.tables, None).map(move |tables| ValidProof {
            origin,
            tables,
            choices: None,
        });
        let fewer_choices = self.choices.clone().into_iter().flat_map(Choices::smaller);
        let size = self.tables.encode().len();
        let made_again = fewer_choices
            .map(move |choices| Self::from_choices(origin, choices))
            .filter(move |proof| proof.tables.encode().len() < size);
        let itself = self.origin.last_resort().map(|origin| ValidProof { origin, ..self.clone() });
        Box::new(edited.chain(made_again).chain(itself))
    }
}

impl fmt::Debug for ValidProof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.origin.write("ValidProof", f)?;
        write_certificate(&self.tables.encode(), f)
    }
}
