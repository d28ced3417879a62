//! Lets the values that are drawn from one `Gen` take the conditions in turn.
//!
//! A `Gen` has no room for a counter, and a plain counter elsewhere would make the same seed give
//! other values the second time. So the count is filed under the bits that the `Gen` will give
//! next. To know those, it is seeded anew.

use super::origin::{SampleOrigin, draw_bits};
use crate::samples::{CONDITIONS, ROUNDS};
use quickcheck::Gen;
use std::cell::RefCell;
use std::collections::VecDeque;

/// The conditions that take turns are those of this version. Refutations have a generator of their
/// own.
pub const FORMAT: u32 = 2;
const TURNS: usize = CONDITIONS * ROUNDS;
/// So many `Gen`s can be used side by side on one thread.
const REMEMBERED: usize = 64;

#[derive(Clone, Copy)]
struct TurnCounter {
    next_bits: u64,
    next_turn: usize,
}

thread_local! {
    static RUNS: RefCell<VecDeque<TurnCounter>> = const { RefCell::new(VecDeque::new()) };
}

pub fn draw_in_turn(source: &mut Gen) -> SampleOrigin {
    let bits = draw_bits(source);
    let origin = SampleOrigin::draw(source);
    let known = RUNS.with_borrow(|runs| runs.iter().rfind(|run| run.next_bits == bits).copied());
    // If other values are drawn in between, every draw is a first one. So that has a random turn.
    let turn = known.map_or((bits % TURNS as u64) as usize, |run| run.next_turn);
    let next_turn = if known.is_some() { (turn + 1) % TURNS } else { 0 };

    let size = source.size();
    let seed = draw_bits(source);
    let next_bits = draw_bits(&mut Gen::from_size_and_seed(size, seed));
    *source = Gen::from_size_and_seed(size, seed);
    RUNS.with_borrow_mut(|runs| {
        runs.push_back(TurnCounter { next_bits, next_turn });
        if runs.len() > REMEMBERED {
            runs.pop_front();
        }
    });
    origin.with_turn(turn)
}
