//! Tables of answers. Each says that every true instance of its call is an instance of one of its
//! answers, and keeps the reason for each clause. So an empty table refutes its call.

use super::world::CaseSource;
use crate::base::define_id;
use crate::logic::{Clause, Store, Term, Terms};
use foldhash::HashMap;
use index_vec::IndexVec;

define_id!(
    /// A table of [`Tables`].
    TableId
);
define_id!(
    /// A stage of [`Tables`].
    StageId
);

pub struct Table {
    pub call: Term,
    pub answers: Vec<Term>,
    /// The answer of which the call itself is an instance. Then the table says nothing.
    pub universal: Option<usize>,
    /// Each clause whose head unifies with the call, in order.
    pub cases: Vec<TableCase>,
    /// The place of each answer.
    places: HashMap<Term, usize>,
    /// The answers that have an unknown, each with its place.
    patterns: Vec<(Clause, usize)>,
}

#[derive(Clone, Copy)]
pub struct TableCase {
    pub source: CaseSource,
    pub first_stage: StageId,
}

/// An answer that unifies with a premise, and the stage that it leads to.
#[derive(Clone, Copy)]
pub struct Continuation {
    /// The place of the answer in its table.
    pub answer: usize,
    pub stage: StageId,
}

/// A clause that is part way through its premises. Its unknowns are numbered from 0.
pub struct Stage {
    pub owner: TableId,
    pub source: CaseSource,
    pub head: Term,
    pub premises: Terms,
    /// The positions of the premises that are still to be looked at.
    pub pending: Vec<usize>,
    pub next: Next,
}

pub enum Next {
    /// Its table came to say nothing before this was looked at.
    Nothing,
    /// Its head is an instance of the answer at this place.
    Answer(usize),
    Read(Read),
}

/// The answers to one premise, and what follows from each.
pub struct Read {
    pub position: usize,
    /// The premise, or if that is quantified, an arbitrary instance.
    pub atom: Term,
    pub table: TableId,
    pub branches: Vec<Continuation>,
}

#[derive(Default)]
pub struct Tables {
    pub tables: IndexVec<TableId, Table>,
    pub stages: IndexVec<StageId, Stage>,
}

impl Table {
    pub fn new(call: Term) -> Self {
        Table {
            call,
            answers: Vec::new(),
            universal: None,
            cases: Vec::new(),
            places: HashMap::default(),
            patterns: Vec::new(),
        }
    }

    /// The place of an answer of which `atom` is an instance.
    pub fn covering(&self, store: &mut Store, atom: Term) -> Option<usize> {
        self.places.get(&atom).copied().or_else(|| {
            let mut patterns = self.patterns.iter();
            patterns
                .find(|(pattern, _)| pattern.matches(store, atom).is_some())
                .map(|&(_, place)| place)
        })
    }

    /// Adds an answer, and returns its place.
    pub fn add(&mut self, store: &mut Store, answer: Term) -> usize {
        let place = self.answers.len();
        self.answers.push(answer);
        self.places.insert(answer, place);
        let mut is_universal = answer == self.call;
        if store.has_meta(answer) {
            let pattern = pattern(store, answer);
            is_universal |= pattern.matches(store, self.call).is_some();
            self.patterns.push((pattern, place));
        }
        if is_universal {
            self.universal = Some(place);
        }
        place
    }
}

/// `atom`, as a head that its instances match.
pub fn pattern(store: &mut Store, atom: Term) -> Clause {
    let unknowns = store.leaves(atom, Store::has_meta);
    let head = store.bind_metas(&unknowns, atom);
    Clause { variables: unknowns.len() as u32, body: head, head }
}

impl Tables {
    /// The first stage from `stage` on that learns something from what it reads, or that is last.
    pub fn skip_idle(&self, mut stage: StageId) -> StageId {
        while let Next::Read(read) = &self.stages[stage].next
            && let Some(universal) = self.tables[read.table].universal
        {
            let branch = read.branches.iter().find(|branch| branch.answer == universal);
            stage = branch.expect("a universal answer fits every reader").stage;
        }
        stage
    }

    /// What the reason for a case has to read, from the stage `first` on.
    pub fn reads(&self, first: StageId) -> impl Iterator<Item = &Read> {
        let mut todo = vec![first];
        std::iter::from_fn(move || {
            loop {
                if let Next::Read(read) = &self.stages[self.skip_idle(todo.pop()?)].next {
                    todo.extend(read.branches.iter().rev().map(|branch| branch.stage));
                    return Some(read);
                }
            }
        })
    }
}
