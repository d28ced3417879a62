//! Finds the atoms that may unify with a given one, without looking at them all.
//!
//! It reads the given atom in prefix order, and keeps the *buckets* of atoms that agree with it so
//! far. An atom is dropped only where both have a symbol, and those differ. How a bucket divides is
//! worked out once, when it is first needed, so any position can tell atoms apart.

use crate::Hasher;
use crate::error::{Code, Result};
use crate::formula::{Formulas, Id};
use crate::limits::{Work, within};
use crate::tables::narrow;
use corec_certs::Node;
use std::collections::HashMap;
use std::ops::Range;

/// Trying one atom costs about as much as reading this many symbols. Reading stops there, so that
/// it never walks a huge DAG as a tree.
const SYMBOLS_EACH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    /// A variable, or a subterm that stands against one.
    Anything,
    Application,
    Constant(Id),
}

/// The subterms of an atom that are still to be read: the first cell of a list, if there are any.
type Unread = Option<u32>;

#[derive(Clone, Copy)]
struct Cell {
    term: Id,
    rest: Unread,
}

/// An atom that has been read up to some point.
#[derive(Clone, Copy)]
struct Entry {
    /// Its place in the list that the index was made from.
    atom: u32,
    last_read: Symbol,
    unread: Unread,
}

/// Entries that have read the same symbols, so that their next subterms are at one position.
type Bucket = Range<usize>;

/// How the next subterm of each entry is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    /// The given atom has a variable there.
    Skip,
    Look,
}

/// A bucket that agrees with the given atom, after so many of its symbols.
struct Agreement {
    bucket: Bucket,
    unread: Unread,
    symbols: usize,
}

pub struct Index {
    /// The first entries have read nothing, and there is one for each atom.
    entries: Vec<Entry>,
    atom_count: usize,
    cells: Vec<Cell>,
    /// The entries of a bucket one subterm later, sorted by the symbol that they have read.
    advanced: HashMap<(Bucket, Reading), Range<usize>, Hasher>,
    max_entries: usize,
}

impl Index {
    pub fn new(atoms: &[Id], max_entries: usize) -> Self {
        let mut entries = Vec::new();
        let mut cells = Vec::new();
        for (&term, atom) in atoms.iter().zip(0..) {
            entries.push(Entry { atom, last_read: Symbol::Anything, unread: Some(atom) });
            cells.push(Cell { term, rest: None });
        }
        Index { entries, atom_count: atoms.len(), cells, advanced: HashMap::default(), max_entries }
    }

    /// The place of each atom that unifies with `given`, and maybe of some others, ascending.
    pub fn candidates(
        &mut self,
        formulas: &Formulas,
        work: &mut Work,
        given: Id,
    ) -> Result<Vec<u32>> {
        let mut candidates = Vec::new();
        let mut own_cells = Vec::new();
        let unread = prepend(&mut own_cells, given, None);
        let mut todo = vec![Agreement { bucket: 0..self.atom_count, unread, symbols: 0 }];
        while let Some(Agreement { bucket, unread, symbols }) = todo.pop() {
            work.spend()?;
            let is_worth_reading = bucket.len() > 1 && symbols < SYMBOLS_EACH * bucket.len();
            let (Some(next), true) = (unread, is_worth_reading) else {
                candidates.extend(self.entries[bucket].iter().map(|entry| entry.atom));
                continue;
            };
            let symbols = symbols + 1;
            let cell = own_cells[next as usize];
            let (symbol, inside) = read(formulas, &mut own_cells, cell);
            let reading = if symbol == Symbol::Anything { Reading::Skip } else { Reading::Look };
            let later = self.advance(formulas, work, bucket, reading)?;
            let bucket = self.having_read(&later, Symbol::Anything);
            todo.push(Agreement { bucket, unread: cell.rest, symbols });
            if reading == Reading::Look {
                let bucket = self.having_read(&later, symbol);
                todo.push(Agreement { bucket, unread: inside, symbols });
            }
        }
        candidates.sort_unstable();
        Ok(candidates)
    }

    fn advance(
        &mut self,
        formulas: &Formulas,
        work: &mut Work,
        bucket: Bucket,
        reading: Reading,
    ) -> Result<Range<usize>> {
        if let Some(later) = self.advanced.get(&(bucket.clone(), reading)) {
            return Ok(later.clone());
        }
        let later = self.entries.len()..self.entries.len() + bucket.len();
        // A row of `advanced` takes as much memory as two entries.
        within(later.end + 2 * self.advanced.len(), self.max_entries, Code::LimitEntries)?;
        for place in bucket.clone() {
            work.spend()?;
            let Entry { atom, unread, .. } = self.entries[place];
            let next = unread.expect("it has as much to read as the given atom");
            let cell = self.cells[next as usize];
            let (last_read, unread) = match reading {
                Reading::Skip => (Symbol::Anything, cell.rest),
                Reading::Look => read(formulas, &mut self.cells, cell),
            };
            self.entries.push(Entry { atom, last_read, unread });
        }
        self.entries[later.clone()].sort_unstable_by_key(|entry| entry.last_read);
        self.advanced.insert((bucket, reading), later.clone());
        Ok(later)
    }

    fn having_read(&self, sorted: &Range<usize>, symbol: Symbol) -> Bucket {
        let entries = &self.entries[sorted.clone()];
        let start = entries.partition_point(|entry| entry.last_read < symbol);
        let end = entries.partition_point(|entry| entry.last_read <= symbol);
        sorted.start + start..sorted.start + end
    }
}

/// The first symbol of a list of subterms, and what is unread after it.
fn read(formulas: &Formulas, cells: &mut Vec<Cell>, cell: Cell) -> (Symbol, Unread) {
    match formulas.node(cell.term) {
        Node::App(function, argument) => {
            let rest = prepend(cells, argument, cell.rest);
            (Symbol::Application, prepend(cells, function, rest))
        }
        Node::Const(_) => (Symbol::Constant(cell.term), cell.rest),
        _ => (Symbol::Anything, cell.rest),
    }
}

fn prepend(cells: &mut Vec<Cell>, term: Id, rest: Unread) -> Unread {
    cells.push(Cell { term, rest });
    Some(narrow(cells.len() - 1))
}
