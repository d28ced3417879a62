//! The machine's memory: uniform cells, and a copying collector that does not recurse.

use super::compile::At;

/// An index into the heap.
pub type Pointer = u32;
/// The empty list of locals.
pub const NIL: Pointer = 0;

#[derive(Clone, Copy)]
pub enum Cell {
    /// Code that has not run yet, with its locals.
    Thunk(At, Pointer),
    /// A thunk that is running.
    Running,
    /// The body of a λ, with its locals.
    Function(At, Pointer),
    /// A tag and the list of its fields, the last first.
    Data(u32, Pointer),
    /// A list: a value and the rest.
    Link(Pointer, Pointer),
    Moved(Pointer),
}

pub struct Heap {
    pub cells: Vec<Cell>,
}

impl Heap {
    pub fn new() -> Self {
        Heap { cells: vec![Cell::Running] }
    }

    pub fn allocate(&mut self, cell: Cell) -> Pointer {
        self.cells.push(cell);
        self.cells.len() as Pointer - 1
    }

    pub fn get(&self, pointer: Pointer) -> Cell {
        self.cells[pointer as usize]
    }

    pub fn set(&mut self, pointer: Pointer, cell: Cell) {
        self.cells[pointer as usize] = cell;
    }

    /// The first value of a list and the rest, unless it is empty.
    pub fn split(&self, list: Pointer) -> Option<(Pointer, Pointer)> {
        match self.get(list) {
            Cell::Link(value, rest) => Some((value, rest)),
            _ => None,
        }
    }

    /// Keeps what `roots` lead to, and updates them.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut Pointer>) {
        let mut old = std::mem::replace(self, Heap::new());
        old.set(NIL, Cell::Moved(NIL));
        let mut moved = |new: &mut Heap, pointer: Pointer| match old.get(pointer) {
            Cell::Moved(to) => to,
            cell => {
                let to = new.allocate(cell);
                old.set(pointer, Cell::Moved(to));
                to
            }
        };
        for root in roots {
            *root = moved(self, *root);
        }
        let mut scanned = 0;
        while let Some(&cell) = self.cells.get(scanned) {
            self.cells[scanned] = match cell {
                Cell::Thunk(code, locals) => Cell::Thunk(code, moved(self, locals)),
                Cell::Function(code, locals) => Cell::Function(code, moved(self, locals)),
                Cell::Data(tag, fields) => Cell::Data(tag, moved(self, fields)),
                Cell::Link(value, rest) => Cell::Link(moved(self, value), moved(self, rest)),
                other => other,
            };
            scanned += 1;
        }
    }
}
