//! Rebuilds one step of a proof. E nests several inferences in a step, and gives no positions and
//! no unifiers. So this tries the ways to make each, until the result subsumes the stated clause.

use super::clauses::Horn;
use super::inference::{Calculus, Move, Parent};
use foldhash::HashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// It changes only the form of a clause.
    Copy,
    Tidy,
    Reflect,
    /// Resolution or paramodulation, either way round.
    Combine,
    Rewrite,
    /// Any number of rewrites with associativity and commutativity.
    Permute,
}

impl Rule {
    /// E's names, and those that other provers have for the same.
    pub fn named(name: &str) -> Option<Rule> {
        Some(match name {
            "fof_simplification" | "fof_nnf" | "variable_rename" | "split_conjunct" | "evalgc"
            | "condense" | "ef" | "factoring" | "reorient_equations" => Rule::Copy,
            "cn" | "trivial_inequality_removal" | "duplicate_literal_removal" => Rule::Tidy,
            "er" | "equality_resolution" => Rule::Reflect,
            "spm"
            | "pm"
            | "sr"
            | "csr"
            | "resolution"
            | "superposition"
            | "paramodulation"
            | "subsumption_resolution" => Rule::Combine,
            "rw" | "forward_demodulation" | "backward_demodulation" => Rule::Rewrite,
            "ar" => Rule::Permute,
            _ => return None,
        })
    }
}

/// An inference on the result of the one before. Its other parents are places in a list of clauses.
pub struct Link {
    pub rule: Rule,
    pub others: Vec<usize>,
}

/// One inference as it was made.
#[derive(Clone, Copy)]
pub struct Made {
    pub step: Move,
    pub other: Option<usize>,
    /// Whether the other parent is the main clause.
    pub is_swapped: bool,
    pub is_matching: bool,
}

struct State {
    clause: Horn,
    /// The state before, and how this came from it.
    from: Option<(usize, Option<Made>)>,
}

impl Calculus<'_> {
    /// `None` if there is no way, or if the deadline has passed.
    pub fn replay(
        &mut self,
        first: &Horn,
        links: &[Link],
        clauses: &[Horn],
        stated: &Horn,
    ) -> Option<Vec<Made>> {
        let (mut states, mut seen) =
            (vec![State { clause: first.clone(), from: None }], HashSet::default());
        // Deepest first, among those that have made a clause larger by rewriting the fewest times.
        let mut queue = BinaryHeap::from([(Reverse(0), 0, Reverse(0))]);
        while let Some((Reverse(growth), done, Reverse(id))) =
            queue.pop().filter(|_| !self.is_spent())
        {
            let clause = states[id].clause.clone();
            let Some(link) = links.get(done) else {
                if self.subsumes(Parent { clause: &clause, evidence: None }, stated).is_none() {
                    continue;
                }
                let path =
                    std::iter::successors(states[id].from, |&(before, _)| states[before].from);
                return Some(
                    Vec::from_iter(path.filter_map(|(_, made)| made)).into_iter().rev().collect(),
                );
            };
            for (next, made) in self.conclusions(&clause, link, clauses) {
                let is_finished =
                    link.rule != Rule::Permute || made.is_none_or(|made| made.other.is_none());
                let (done, grows) = (
                    done + usize::from(is_finished),
                    made.is_some_and(|made| made.is_matching)
                        && self.size(&next) > self.size(&clause),
                );
                if seen.insert((next.clone(), done)) {
                    self.store.work += 50;
                    queue.push((Reverse(growth + usize::from(grows)), done, Reverse(states.len())));
                    states.push(State { clause: next, from: Some((id, made)) });
                }
            }
        }
        None
    }

    fn size(&self, clause: &Horn) -> usize {
        clause.premises.iter().chain([&clause.head]).map(|&atom| self.store.size(atom)).sum()
    }

    fn conclusions(
        &mut self,
        clause: &Horn,
        link: &Link,
        clauses: &[Horn],
    ) -> Vec<(Horn, Option<Made>)> {
        let alone = |step| Made { step, other: None, is_swapped: false, is_matching: false };
        let mut todo = match link.rule {
            Rule::Copy => return vec![(clause.clone(), None)],
            Rule::Tidy | Rule::Permute => vec![alone(Move::Tidy)],
            Rule::Reflect => {
                (0..clause.premises.len()).map(|premise| alone(Move::Reflect { premise })).collect()
            }
            Rule::Combine | Rule::Rewrite => Vec::new(),
        };
        let is_matching = link.rule != Rule::Combine;
        for &other in &link.others {
            for is_swapped in [false, true]
                .into_iter()
                .filter(|&is_swapped| !is_swapped || link.rule != Rule::Permute)
            {
                let (main, side) =
                    if is_swapped { (&clauses[other], clause) } else { (clause, &clauses[other]) };
                let is_equation = self.symbols.sides(self.store, side.head).is_some();
                let targets = if is_equation && !(is_matching && is_swapped) {
                    self.subterms(main)
                } else {
                    Vec::new()
                };
                for flipped in [false, true].into_iter().filter(|&flipped| is_equation || !flipped)
                {
                    // E writes an atom as an equation with truth, so it may rewrite a premise away.
                    let resolutions = (0..main.premises.len())
                        .map(|premise| (Move::Resolve { premise, flipped }, false));
                    let rewrites = targets.iter().map(|&target| {
                        (Move::Rewrite { target, flipped, occurrence: None }, is_matching)
                    });
                    let moves = resolutions.filter(|_| link.rule != Rule::Permute).chain(rewrites);
                    todo.extend(moves.map(|(step, is_matching)| Made {
                        step,
                        other: Some(other),
                        is_swapped,
                        is_matching,
                    }));
                }
            }
        }
        let (mut found, mut next) = (Vec::new(), 0);
        while let Some(&made) = todo.get(next).filter(|_| !self.is_spent()) {
            next += 1;
            let [main, side] = made.parents(
                Parent { clause, evidence: None },
                made.other.map(|other| Parent { clause: &clauses[other], evidence: None }),
            );
            let Some((conclusion, _, count)) = self.make(made.step, main, side, made.is_matching)
            else {
                continue;
            };
            if let Move::Rewrite { target, flipped, occurrence: None } = made.step
                && count > 1
            {
                todo.extend((0..count).map(|at| Made {
                    step: Move::Rewrite { target, flipped, occurrence: Some(at) },
                    ..made
                }));
            }
            found.push((conclusion, Some(made)));
        }
        found
    }
}

impl Made {
    /// The main clause and the side clause.
    pub fn parents<'a>(&self, own: Parent<'a>, other: Option<Parent<'a>>) -> [Parent<'a>; 2] {
        let other = other.unwrap_or(own);
        if self.is_swapped { [other, own] } else { [own, other] }
    }
}
