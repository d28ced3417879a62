//! The side conditions of `docs/format.md`, and the ways to break each of them alone.
//!
//! A way is a certificate in the [notation](super::notation). `{twin|miss}` marks where the near
//! miss differs from its twin. The first way of a condition should expose the most faults, since
//! a short run has no other. A checker that lacks the check has to *accept* the near miss. So a
//! loop stands in an argument, where no bound is counted, and a loose variable where it is never
//! compared with anything.

mod bounds;
mod bytes;
mod cases;
mod guard;
mod indices;
mod names;
mod refutations;
mod rules;
mod scope;
mod tables;
mod variables;

pub use bytes::EncodedFile;

use super::Reader;
use super::draft::SampleDraft;
use corec_kernel::Code;

/// How many there are in versions 1 and 2. quickcheck makes 100 cases by default, and its first
/// takes no turn.
pub const CONDITIONS: usize = 99;
/// No condition has more ways than this.
#[cfg(feature = "quickcheck")]
pub const ROUNDS: usize = 10;

const TOPICS: [&[Condition]; 9] = [
    guard::CONDITIONS,
    variables::CONDITIONS,
    rules::CONDITIONS,
    scope::CONDITIONS,
    bounds::CONDITIONS,
    tables::CONDITIONS,
    indices::CONDITIONS,
    names::CONDITIONS,
    bytes::CONDITIONS,
];

/// These come after all the others, so that a run starts as one of version 2 does.
const TOPICS_OF_REFUTATIONS: [&[Condition]; 2] = [cases::CONDITIONS, refutations::CONDITIONS];

/// The predicates of the ways that have a refutation. No axiom of a host has one at its head.
pub const PREDICATES: [&str; 3] = ["Show", "Send", "Bad"];

/// For ways whose fault is in no proof.
const FACT: &str = "axiom k : A; goal p : A = k";
/// The same in format version 2.
const MARKED: &str = "axiom k : A; inductive axiom i : A; goal p : A = k";

pub struct Condition {
    pub name: &'static str,
    /// What has to hold.
    pub rule: &'static str,
    /// What the kernel says if it does not.
    pub code: Code,
    pub ways: &'static [Way],
}

pub struct Way {
    pub text: &'static str,
    pub place: Setting,
    /// Done to the near miss last, when it is whole.
    pub damage: Corruption,
}

/// What may stand around a way without changing its fault.
#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// Other theorems, and further rules around the proof of its last one.
    Anywhere,
    /// Other theorems may stand around it.
    AtTop,
    /// Other theorems, and axioms about other predicates than its own.
    InClosedWorld,
    /// Nothing, and it is not varied either, since its very numbers matter.
    Alone,
}

#[derive(Clone, Copy)]
pub enum Corruption {
    None,
    Tables(fn(&mut SampleDraft, &mut Reader)),
    Bytes(fn(&mut EncodedFile, &mut Reader)),
}

const fn distinct(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::Duplicate, ways }
}

const fn anywhere(text: &'static str) -> Way {
    Way { text, place: Setting::Anywhere, damage: Corruption::None }
}

const fn at_top(text: &'static str) -> Way {
    Way { text, place: Setting::AtTop, damage: Corruption::None }
}

const fn alone(text: &'static str) -> Way {
    Way { text, place: Setting::Alone, damage: Corruption::None }
}

const fn refuting(text: &'static str) -> Way {
    Way { text, place: Setting::InClosedWorld, damage: Corruption::None }
}

const fn in_tables(text: &'static str, damage: fn(&mut SampleDraft, &mut Reader)) -> Way {
    Way { text, place: Setting::AtTop, damage: Corruption::Tables(damage) }
}

const fn in_bytes(text: &'static str, damage: fn(&mut EncodedFile, &mut Reader)) -> Way {
    Way { text, place: Setting::AtTop, damage: Corruption::Bytes(damage) }
}

/// A way whose fault is in the formula of an axiom that nothing uses.
macro_rules! unused_axiom {
    ($formula:literal) => {
        super::anywhere(concat!("axiom l : ", $formula, "; axiom k : A; goal p : A = k"))
    };
}
use unused_axiom;

impl Way {
    pub fn is_about_bytes(&self) -> bool {
        matches!(self.damage, Corruption::Bytes(_))
    }

    /// The newest format version that its files have.
    fn format(&self) -> u32 {
        if self.place == Setting::InClosedWorld {
            3
        } else if self.text.contains("inductive") {
            2
        } else {
            1
        }
    }
}

impl Condition {
    pub fn ways_in(&self, newest_format: u32) -> impl Iterator<Item = &'static Way> {
        self.ways.iter().filter(move |way| way.format() <= newest_format)
    }
}

pub fn all() -> impl Iterator<Item = &'static Condition> {
    TOPICS.into_iter().chain(TOPICS_OF_REFUTATIONS).flatten()
}

/// The conditions that apply up to this format version.
pub fn in_turn(newest_format: u32) -> Vec<&'static Condition> {
    let mut conditions = interleaved(&TOPICS);
    conditions.extend(of_refutations());
    conditions.retain(|condition| condition.ways_in(newest_format).next().is_some());
    conditions
}

pub fn of_refutations() -> Vec<&'static Condition> {
    interleaved(&TOPICS_OF_REFUTATIONS)
}

/// The topics take turns, so that a very short run meets each topic.
fn interleaved(topics: &[&'static [Condition]]) -> Vec<&'static Condition> {
    let nth_of_each = |place| topics.iter().filter_map(move |topic| topic.get(place));
    (0..CONDITIONS).flat_map(nth_of_each).collect()
}

#[cfg(all(test, feature = "quickcheck"))]
mod tests {
    use super::*;

    #[test]
    fn the_rounds_reach_every_way() {
        assert_eq!(in_turn(2).len(), CONDITIONS);
        assert!(all().all(|condition| condition.ways.len() <= ROUNDS));
    }
}
