//! Computes tables in rounds, under one strategy after another, until that of a goal is empty.

use super::hints::Hints;
use super::round::{CycleCut, Finished, Knowledge, Round};
use super::strategy::TableStrategy;
use super::tables::{TableId, Tables};
use super::world::World;
use crate::logic::{Store, Term};
use crate::search::budget::Deadline;
use crate::search::refutation::Failures;
use crate::search::theory::Theory;
use foldhash::HashMap;

/// The steps that each strategy gets at first. Each time round it gets four times as many.
const FIRST_EFFORT: u64 = 20_000;
/// The guided strategy nearly always works, so it has this many times the effort of the others, and
/// so many steps for each failure that the search found.
const GUIDED_SHARE: u64 = 8;
const PER_HINT: u64 = 300;

pub enum Ending {
    /// This table of the goal is empty.
    Refuted(TableId),
    /// The exact tables are stable, and the goal has an answer.
    Holds,
    /// Each strategy has become stable with an answer that may be none, or has run out of steps.
    Open,
}

impl Knowledge {
    pub fn new(store: &Store, theory: &mut Theory) -> Self {
        Knowledge {
            tables: Tables::default(),
            hints: Hints::default(),
            penalties: theory.tables.penalties.clone(),
            index: theory.tables.index(store, &theory.axioms),
            input_terms: theory.input_terms,
            earlier: HashMap::default(),
            settled: HashMap::default(),
        }
    }
}

pub struct Rounds<'a> {
    pub store: &'a mut Store,
    pub world: &'a World<'a>,
    pub failures: &'a Failures,
    pub known: &'a mut Knowledge,
}

impl Rounds<'_> {
    /// The unknowns of `call` are numbered in order.
    pub fn refute(
        &mut self,
        call: Term,
        strategies: &[TableStrategy],
        deadline: Deadline,
    ) -> Ending {
        let mut strategies = strategies.to_vec();
        let mut effort = FIRST_EFFORT;
        while !strategies.is_empty() && !deadline.has_passed(self.store) {
            for strategy in std::mem::take(&mut strategies) {
                let guided = GUIDED_SHARE * effort + PER_HINT * self.known.hints.len() as u64;
                let steps = if strategy == TableStrategy::Guided { guided } else { effort };
                match self.until_stable(
                    call,
                    strategy,
                    deadline.min(Deadline::after(self.store, steps)),
                ) {
                    None => strategies.push(strategy),
                    Some(Ending::Open) => {}
                    Some(ending) => return ending,
                }
            }
            effort = effort.saturating_mul(4);
        }
        Ending::Open
    }

    /// Runs rounds under one strategy until they change nothing. `None` if it runs out of steps.
    fn until_stable(
        &mut self,
        call: Term,
        strategy: TableStrategy,
        deadline: Deadline,
    ) -> Option<Ending> {
        loop {
            let round = Round::new(self.store, self.world, self.failures, self.known, strategy);
            let Finished { root, by_call, cuts, is_exact } = round.run(call, deadline)?;
            let is_stable =
                !cuts.iter().any(|&CycleCut { read, found }| self.says_more(found, read));
            for (call, table) in by_call {
                let earlier = self.known.earlier.get(&call).copied();
                if earlier.is_none_or(|earlier| self.says_more(table, earlier)) {
                    self.known.earlier.insert(call, table);
                }
                if is_stable {
                    self.known.settled.insert((strategy, call), table);
                }
            }
            if self.known.tables.tables[root].answers.is_empty() {
                return Some(Ending::Refuted(root));
            } else if is_stable {
                return Some(if is_exact && cuts.is_empty() {
                    Ending::Holds
                } else {
                    Ending::Open
                });
            }
        }
    }

    /// Whether `new` rules out an answer of `old`.
    fn says_more(&mut self, new: TableId, old: TableId) -> bool {
        let new = &self.known.tables.tables[new];
        let old = &self.known.tables.tables[old];
        new.universal.is_none()
            && old.answers.iter().any(|&answer| new.covering(self.store, answer).is_none())
    }
}
