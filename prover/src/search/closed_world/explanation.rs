//! An empty table as failures, which is what the user reads.

use super::tables::{Table, TableCase, TableId, Tables};
use crate::base::{cyclic_components, place_in};
use crate::logic::Term;
use crate::search::refutation::{Branch, Failure, FailureId};
use crate::search::sequent::{Context, Sequent};
use indexmap::IndexSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum DeadEnd {
    Empty(TableId),
    /// A premise that no answer to its call fits.
    Unanswered(Term),
}

/// The failures are numbered from `first` on, and that of `root` comes first.
pub fn failures(
    tables: &Tables,
    root: TableId,
    context: Context,
    first: FailureId,
) -> Vec<Failure> {
    let mut dead_ends = IndexSet::from([DeadEnd::Empty(root)]);
    let mut failures = Vec::new();
    let mut edges = Vec::new();
    while let Some(&dead_end) = dead_ends.get_index(failures.len()) {
        let (atom, cases) = match dead_end {
            DeadEnd::Unanswered(atom) => (atom, &[][..]),
            DeadEnd::Empty(table) => {
                let Table { call, cases, .. } = &tables.tables[table];
                (*call, &cases[..])
            }
        };
        let mut branches = Vec::new();
        for &TableCase { source, first_stage: stage } in cases {
            let read = tables.reads(stage).find(|read| read.branches.is_empty());
            let read = read.expect("a case that gives no answer stops somewhere");
            let is_empty = tables.tables[read.table].answers.is_empty();
            let next =
                if is_empty { DeadEnd::Empty(read.table) } else { DeadEnd::Unanswered(read.atom) };
            let next = place_in(&mut dead_ends, next);
            edges.push((failures.len(), next));
            branches.push(Branch {
                axiom: source.axiom(),
                premise: read.position as u32,
                next: first + next,
            });
        }
        failures.push(Failure { sequent: Sequent { context, atom }, branches, circular: false });
    }
    for member in cyclic_components(failures.len(), edges).into_iter().flatten() {
        failures[member].circular = true;
    }
    failures
}
