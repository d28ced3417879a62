//! Makes a certificate smaller by editing its tables, whether it is valid or not.

mod evidence;
mod typing;

use super::draft::{DraftTable, SampleDraft};
use crate::certify::{ask_kernel, children, extent};
use corec_certs::{Certificate, Group, Node, Step};
use corec_kernel::Code;
use evidence::{assume, bridge, skip_rule};
use std::iter::successors;

/// In the order in which removing entries of one leaves entries of the next unused.
const SWEPT: [DraftTable; 3] = [DraftTable::Axioms, DraftTable::Nodes, DraftTable::Names];

/// In steps. Without a limit, the number of bridges would be quadratic.
const LONGEST_BRIDGE: usize = 20;

/// An edit that may be worth trying. It need not keep the certificate valid.
enum Cut {
    /// Keep this theorem as the one goal, and only those that it cites.
    OnlyTheorem(u32),
    /// Remove all that is unused.
    Sweep,
    Remove(DraftTable, Vec<u32>),
    SkipRule {
        theorem: usize,
        step: usize,
        subproof: usize,
    },
    Assume {
        theorem: usize,
        step: usize,
    },
    Bridge {
        theorem: usize,
        step: usize,
        inner: usize,
    },
    /// Put an earlier node in the place of this one, wherever it is used.
    Replace {
        node: u32,
        by: u32,
    },
    RemoveGoal(usize),
    RemoveMarks,
    Ungroup(usize),
    ShortenName(usize),
}

/// Certificates of a smaller `size`, for which the kernel gives `code`, or which it accepts if that
/// is `None`. The boldest cuts come first.
pub fn smaller(
    tables: &Certificate,
    code: Option<Code>,
) -> impl Iterator<Item = Certificate> + use<> {
    let before = size(tables, &tables.encode());
    let mut draft = SampleDraft::from(tables);
    let edited = cuts(&mut draft).into_iter().flat_map(move |cut| outcomes(draft.clone(), cut));
    edited.filter(move |tables| {
        let bytes = tables.encode();
        size(tables, &bytes) < before && fault(&bytes) == code
    })
}

/// Its bytes, and one more for each theorem in a group.
fn size(tables: &Certificate, bytes: &[u8]) -> usize {
    let members = tables.theorems.iter().filter(|theorem| theorem.group != Group::Alone);
    bytes.len() + members.count()
}

/// The code with which the kernel rejects `bytes`.
pub fn fault(bytes: &[u8]) -> Option<Code> {
    ask_kernel(bytes).err().map(|error| error.code)
}

fn cuts(draft: &mut SampleDraft) -> Vec<Cut> {
    let mut cuts = Vec::from_iter((0..draft.len(DraftTable::Theorems)).rev().map(Cut::OnlyTheorem));
    cuts.push(Cut::Sweep);
    cuts.extend(removals(
        DraftTable::Theorems,
        &Vec::from_iter(0..draft.len(DraftTable::Theorems)),
    ));
    for table in SWEPT {
        cuts.extend(removals(table, &draft.unused(table)));
    }
    for (theorem, proof) in draft.proofs.iter().enumerate().take(draft.theorems.len()) {
        for step in 0..proof.len() {
            cuts.push(Cut::Assume { theorem, step });
            cuts.extend((0..2).map(|subproof| Cut::SkipRule { theorem, step, subproof }));
        }
    }
    for (theorem, proof) in draft.proofs.iter().enumerate().take(draft.theorems.len()) {
        for step in 0..proof.len() {
            let inners = extent(proof, step).skip(1).take(LONGEST_BRIDGE);
            cuts.extend(inners.map(|inner| Cut::Bridge { theorem, step, inner }));
        }
    }
    let constant = draft.nodes.iter().position(|node| matches!(node, Node::Const(_)));
    for node in (0..draft.len(DraftTable::Nodes)).rev() {
        let simpler = children(draft.nodes[node as usize]).chain(constant.map(|at| at as u32));
        cuts.extend(simpler.filter(|&by| by < node).map(|by| Cut::Replace { node, by }));
    }
    cuts.extend((0..draft.goals.len()).map(Cut::RemoveGoal));
    cuts.push(Cut::RemoveMarks);
    cuts.extend((0..draft.theorems.len()).map(Cut::Ungroup));
    cuts.extend((0..draft.names.len()).map(Cut::ShortenName));
    cuts
}

/// All of `entries`, then each half, and so on down to each one.
fn removals(table: DraftTable, entries: &[u32]) -> Vec<Cut> {
    let sizes =
        successors(Some(entries.len().max(1)), |&size| (size > 1).then(|| size.div_ceil(2)));
    let parts = sizes.flat_map(|size| entries.rchunks(size));
    parts.map(|part| Cut::Remove(table, part.into())).collect()
}

/// What is left after `cut` with nothing unused, and then with all that, which may be the fault.
fn outcomes(mut draft: SampleDraft, cut: Cut) -> Vec<Certificate> {
    let always_sweeps = matches!(cut, Cut::OnlyTheorem(_) | Cut::Sweep);
    if make(&mut draft, cut).is_none() {
        return Vec::new();
    }
    let unswept = (!always_sweeps).then(|| draft.tables());
    for table in SWEPT {
        draft.sweep(table);
    }
    let mut both = Vec::from_iter([draft.tables()].into_iter().chain(unswept));
    both.dedup();
    both
}

/// `None` if the cut does not apply.
fn make(draft: &mut SampleDraft, cut: Cut) -> Option<()> {
    match cut {
        Cut::OnlyTheorem(theorem) => keep_only(draft, theorem),
        Cut::Sweep => {}
        Cut::Remove(DraftTable::Theorems, theorems) => remove_theorems(draft, &theorems),
        Cut::Remove(table, entries) => draft.remove(table, &entries),
        Cut::SkipRule { theorem, step, subproof } => skip_rule(draft, theorem, step, subproof)?,
        Cut::Assume { theorem, step } => assume(draft, theorem, step)?,
        Cut::Bridge { theorem, step, inner } => bridge(draft, theorem, step, inner)?,
        Cut::Replace { node, by } => {
            draft.nodes[node as usize] = draft.nodes[by as usize];
            merge_equal_nodes(draft);
        }
        Cut::RemoveGoal(place) => {
            let goal = draft.goals.remove(place);
            draft.theorems.get_mut(goal as usize)?.name = None;
        }
        Cut::RemoveMarks => draft.inductive.clear(),
        Cut::Ungroup(theorem) => draft.theorems[theorem].group = Group::Alone,
        Cut::ShortenName(name) => {
            let is_capital = draft.names[name].starts_with(char::is_uppercase);
            let letters = if is_capital { 'A'..='Z' } else { 'a'..='z' };
            let mut short = letters.map(|letter| format!("{letter}\n"));
            draft.names[name] = short.find(|short| !draft.names.contains(short))?;
            draft.sort_names();
        }
    }
    Some(())
}

fn keep_only(draft: &mut SampleDraft, goal: u32) {
    let mut others = Vec::from_iter(0..draft.len(DraftTable::Theorems));
    let mut todo = vec![goal];
    while let Some(needed) = todo.pop() {
        let Ok(place) = others.binary_search(&needed) else { continue };
        others.remove(place);
        for &step in &draft.proofs[needed as usize] {
            if let Step::Theorem(cited) = step {
                todo.push(cited);
            }
        }
        todo.extend(draft.cases(needed).unwrap_or_default());
    }
    draft.goals.clear();
    draft.refuted.retain(|&refuted| refuted == goal);
    if draft.refuted.is_empty() {
        draft.make_goal(goal);
    }
    remove_theorems(draft, &others);
}

/// If one of them opens a group, the next member does so in its place.
fn remove_theorems(draft: &mut SampleDraft, theorems: &[u32]) {
    for &theorem in theorems {
        if let [removed, next, ..] = &mut draft.theorems[theorem as usize..]
            && removed.group == Group::Opens
            && next.group == Group::Joins
        {
            next.group = Group::Opens;
        }
    }
    draft.remove(DraftTable::Theorems, theorems);
}

fn merge_equal_nodes(draft: &mut SampleDraft) {
    let old = std::mem::take(&mut draft.nodes);
    let places = draft.intern_nodes(&old);
    let new = std::mem::take(&mut draft.nodes);
    draft.renumber(DraftTable::Nodes, |node| places.get(node as usize).copied().unwrap_or(node));
    draft.nodes = new;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{NEWEST_FORMAT, suite};

    /// Between them they have every kind of broken table.
    #[test]
    fn each_case_of_the_suite_shrinks_to_an_end_and_keeps_its_fault() {
        for case in suite(NEWEST_FORMAT) {
            let Ok(mut tables) = Certificate::decode(&case.pair.rejected) else { continue };
            while let Some(next) = smaller(&tables, Some(case.code)).last() {
                tables = next;
            }
            assert_eq!(fault(&tables.encode()), Some(case.code), "{}", case.name);
            assert!(tables.encode().len() <= case.pair.rejected.len(), "{}", case.name);
        }
    }
}
