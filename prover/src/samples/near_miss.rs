//! A certificate that is valid but for one condition, and its valid twin.

use super::conditions::{self, Condition, Corruption, Setting, Way};
use super::draft::{DraftTable, SampleDraft};
use super::notation::{self, USUAL_BOUND};
use super::weak_head::least_bound;
use super::{Choices, host, layers, shrink};
use corec_certs::Certificate;

/// The newest format version that cases are made for.
pub const NEWEST_FORMAT: u32 = 3;

/// All that a near miss is made from. With fewer choices or a smaller host it is one still.
#[derive(Clone)]
pub struct Recipe {
    pub condition: &'static Condition,
    way: &'static Way,
    layers: Choices,
    host: Option<Certificate>,
    /// Where it stands in the host, and where damage is done.
    places: Choices,
}

#[derive(Clone)]
pub struct Pair {
    pub accepted: Vec<u8>,
    pub rejected: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PairSide {
    Twin,
    Miss,
}

impl Pair {
    pub fn side(&self, side: PairSide) -> &[u8] {
        match side {
            PairSide::Twin => &self.accepted,
            PairSide::Miss => &self.rejected,
        }
    }
}

impl Recipe {
    /// The near miss of `way`, with nothing around it.
    pub fn bare(condition: &'static Condition, way: &'static Way) -> Self {
        let nothing = Choices::default;
        Recipe { condition, way, layers: nothing(), host: None, places: nothing() }
    }

    /// The turns go through the conditions, and each time round they take the next way.
    pub fn random(turn: usize, newest_format: u32, random: &mut fastrand::Rng) -> Self {
        Self::among(&conditions::in_turn(newest_format), turn, newest_format, random)
    }

    /// The same for some of the conditions.
    pub fn among(
        conditions: &[&'static Condition],
        turn: usize,
        newest_format: u32,
        random: &mut fastrand::Rng,
    ) -> Self {
        let condition = conditions[turn % conditions.len()];
        let ways = Vec::from_iter(condition.ways_in(newest_format));
        let way = ways[turn / conditions.len() % ways.len()];
        let proof = Choices::random(random, 400);
        let rarities = Choices::random(random, 100);
        let has_host = way.place != Setting::Alone && random.u8(..8) > 0;
        let mut host = has_host.then(|| host::host(proof.reader(), &mut rarities.reader()));
        // Damage to the bytes is meant for the version that its own text has.
        if let Some(host) = &mut host
            && (newest_format < 2 || way.is_about_bytes())
        {
            host.inductive.clear();
        }
        let layers = Choices::random(random, 80);
        let places = Choices::random(random, 40);
        Recipe { condition, way, layers, host, places }
    }

    pub fn pair(&self) -> Pair {
        let [twin, miss] = self.drafts();
        let mut rejected = miss.tables().encode();
        if let Corruption::Bytes(damage) = self.way.damage {
            let mut file = conditions::EncodedFile::new(&miss, rejected);
            damage(&mut file, &mut self.places.reader());
            rejected = file.finish();
        }
        Pair { accepted: twin.tables().encode(), rejected }
    }

    #[cfg(feature = "quickcheck")]
    pub fn accepted_tables(&self) -> Certificate {
        let [twin, _] = self.drafts();
        twin.tables()
    }

    /// The tables of the near miss, unless its fault is one that only bytes can have.
    #[cfg(feature = "quickcheck")]
    pub fn rejected_tables(&self) -> Option<Certificate> {
        if self.way.is_about_bytes() {
            return None;
        }
        let [_, miss] = self.drafts();
        Some(miss.tables())
    }

    /// The twin, and the near miss.
    fn drafts(&self) -> [SampleDraft; 2] {
        let mut guests = [PairSide::Twin, PairSide::Miss].map(|side| self.guest(side));
        tighten_bounds(&mut guests);
        let [twin, mut miss] = guests.map(|guest| {
            let mut draft = match &self.host {
                Some(host) => {
                    host::lodge(SampleDraft::from(host), guest, &mut self.places.reader())
                }
                None => guest,
            };
            draft.sort_names();
            draft
        });
        if let Corruption::Tables(damage) = self.way.damage {
            damage(&mut miss, &mut self.places.reader());
        }
        [twin, miss]
    }

    fn guest(&self, side: PairSide) -> SampleDraft {
        let mut draft = SampleDraft::from(&notation::certificate(&reading(self.way.text, side)));
        let choices = &mut self.layers.reader();
        match self.way.place {
            Setting::Anywhere | Setting::AtTop => layers::vary(&mut draft, choices),
            Setting::InClosedWorld => {
                layers::vary_predicates(&mut draft, &conditions::PREDICATES, choices)
            }
            Setting::Alone => {}
        }
        if self.way.place == Setting::Anywhere {
            layers::bury(&mut draft, choices);
        }
        draft.sweep(DraftTable::Nodes);
        draft.sweep(DraftTable::Names);
        draft
    }

    /// The same fault in smaller surroundings, the smallest first.
    pub fn smaller(self) -> impl Iterator<Item = Recipe> {
        let mut without_host = Vec::new();
        if self.host.is_some() {
            without_host.push(Recipe::bare(self.condition, self.way));
            without_host.push(Recipe { host: None, ..self.clone() });
        }
        let whole = self.clone();
        let fewer_layers =
            self.layers.clone().smaller().map(move |layers| Recipe { layers, ..whole.clone() });
        let hosts = self.host.clone().into_iter().flat_map(|host| shrink::smaller(&host, None));
        let smaller_hosts = hosts.map(move |host| Recipe { host: Some(host), ..self.clone() });
        without_host.into_iter().chain(fewer_layers).chain(smaller_hosts)
    }
}

/// One side of each `{twin|miss}`.
fn reading(text: &str, side: PairSide) -> String {
    let mut parts = text.split(['{', '}']);
    let mut read = String::new();
    while let Some(common) = parts.next() {
        read += common;
        if let Some((twin, miss)) = parts.next().and_then(|both| both.split_once('|')) {
            read += match side {
                PairSide::Twin => twin,
                PairSide::Miss => miss,
            };
        }
    }
    read
}

/// Where the text states no bound, both sides get the least one that is true of both.
fn tighten_bounds([twin, miss]: &mut [SampleDraft; 2]) {
    for theorem in 0..twin.theorems.len() {
        if twin.theorems[theorem].bound == USUAL_BOUND {
            let least = least_bound(twin, theorem).max(least_bound(miss, theorem));
            twin.theorems[theorem].bound = least.unwrap_or(USUAL_BOUND);
            miss.theorems[theorem].bound = least.unwrap_or(USUAL_BOUND);
        }
    }
}
