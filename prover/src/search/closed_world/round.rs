//! One round of tables, by SLG resolution: each call gets the least set of answers that its clauses
//! give. That is right for inductive axioms. But a cycle through an ordinary axiom is a proof, so
//! where one closes, the premise reads the table of an earlier round. At first that says nothing.

use super::hints::Hints;
use super::strategy::TableStrategy;
use super::tables::{Continuation, Next, Read, Stage, StageId, Table, TableCase, TableId, Tables};
use super::world::{CaseSource, World, is_kept};
use crate::base::{component_numbers, ids};
use crate::logic::{AxiomId, Renumbering, Store, Term, Unifiable, Unifier};
use crate::search::budget::Deadline;
use crate::search::refutation::Failures;
use crate::search::unknowns::select::{Call, Penalties, plainly_fails};
use foldhash::HashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::sync::Arc;

/// What all rounds share.
pub struct Knowledge {
    pub tables: Tables,
    pub hints: Hints,
    pub penalties: Penalties,
    /// The heads of the axioms.
    pub index: Arc<Unifiable<AxiomId>>,
    /// The terms below this index were in the input.
    pub input_terms: usize,
    /// For each call, the best table of a finished round.
    pub earlier: HashMap<Term, TableId>,
    /// The tables that no further round of their strategy would change.
    pub settled: HashMap<(TableStrategy, Term), TableId>,
}

enum Task {
    Resolve {
        table: TableId,
        source: CaseSource,
    },
    /// A stage that reads `table` gets the answer at `place`.
    Resume {
        stage: StageId,
        table: TableId,
        place: usize,
    },
}

/// A call on a cycle through an ordinary axiom.
pub struct CycleCut {
    /// The table of an earlier round that was read for it.
    pub read: TableId,
    /// Its table in this round.
    pub found: TableId,
}

pub struct Round<'a> {
    store: &'a mut Store,
    world: &'a World<'a>,
    failures: &'a Failures,
    known: &'a mut Knowledge,
    strategy: TableStrategy,
    first_table: TableId,
    first_stage: StageId,
    by_call: HashMap<Term, TableId>,
    /// For each table of this round, the stages that have read it.
    readers: Vec<Vec<StageId>>,
    queue: VecDeque<Task>,
    cuts: Vec<CycleCut>,
    is_exact: bool,
}

pub struct Finished {
    pub root: TableId,
    /// The table of each call that it made.
    pub by_call: HashMap<Term, TableId>,
    pub cuts: Vec<CycleCut>,
    /// Whether it took each premise as it is, and met no gap.
    pub is_exact: bool,
}

impl<'a> Round<'a> {
    pub fn new(
        store: &'a mut Store,
        world: &'a World,
        failures: &'a Failures,
        known: &'a mut Knowledge,
        strategy: TableStrategy,
    ) -> Self {
        Round {
            first_table: known.tables.tables.next_idx(),
            first_stage: known.tables.stages.next_idx(),
            store,
            world,
            failures,
            known,
            strategy,
            by_call: HashMap::default(),
            readers: Vec::new(),
            queue: VecDeque::new(),
            cuts: Vec::new(),
            is_exact: strategy == TableStrategy::Whole,
        }
    }

    /// Computes the table of `call`. `None`, with its tables removed, if it does not end in time.
    pub fn run(mut self, call: Term, deadline: Deadline) -> Option<Finished> {
        let root = self.table(call);
        while !self.queue.is_empty() || self.cut_cycles() {
            if deadline.has_passed(self.store) {
                self.give_up();
                return None;
            }
            self.store.work += 20;
            match self.queue.pop_front() {
                Some(Task::Resolve { table, source }) => self.resolve(table, source),
                Some(Task::Resume { stage, table, place }) => self.resume(stage, table, place),
                None => {}
            }
        }
        Some(Finished { root, by_call: self.by_call, cuts: self.cuts, is_exact: self.is_exact })
    }

    fn give_up(self) {
        let Knowledge { tables, penalties, .. } = self.known;
        for table in tables.tables.drain(self.first_table..) {
            penalties.add(self.store, table.call, table.answers.len());
        }
        tables.stages.truncate(self.first_stage.index());
    }

    fn table(&mut self, call: Term) -> TableId {
        let tables = &self.known.tables.tables;
        let empty =
            self.known.earlier.get(&call).filter(|&&table| tables[table].answers.is_empty());
        let settled = || self.known.settled.get(&(self.strategy, call));
        if let Some(&table) = self.by_call.get(&call).or(empty) {
            return table;
        } else if let Some(&table) = settled() {
            self.is_exact = false;
            return table;
        }
        let table = if self.world.has_gap(self.store, call) {
            self.is_exact = false;
            self.universal_table(call)
        } else {
            let table = self.new_table(call);
            let sources = self.world.candidates(self.store, &self.known.index, call);
            self.store.work += sources.len() as u64;
            self.queue.extend(sources.into_iter().map(|source| Task::Resolve { table, source }));
            table
        };
        self.by_call.insert(call, table);
        table
    }

    fn new_table(&mut self, call: Term) -> TableId {
        self.readers.push(Vec::new());
        self.known.tables.tables.push(Table::new(call))
    }

    fn universal_table(&mut self, call: Term) -> TableId {
        let table = self.new_table(call);
        self.known.tables.tables[table].add(self.store, call);
        table
    }

    fn says_nothing(&self, table: TableId) -> bool {
        self.known.tables.tables[table].universal.is_some()
    }

    fn resolve(&mut self, table: TableId, source: CaseSource) {
        if self.says_nothing(table) {
            return;
        }
        let call = self.known.tables.tables[table].call;
        let clause = self.world.clause(source);
        let mut unifier = Unifier::for_terms(self.store, [call]);
        let body = unifier.fresh_instance(self.store, clause.variables, clause.body);
        let (premises, head) = self.store.premises(body);
        if unifier.unify(self.store, head, call).is_err() {
            return;
        }
        self.is_exact &= premises.iter().all(|&premise| self.store.is_atom(premise));
        let pending = (0..premises.len()).filter(|&at| is_kept(self.store, premises[at])).collect();
        let stage = Stage { owner: table, source, head, premises, pending, next: Next::Nothing };
        let stage = self.add_stage(&mut unifier, stage);
        self.known.tables.tables[table].cases.push(TableCase { source, first_stage: stage });
        let hinted = self.follow_hint(call, stage);
        self.advance(stage, hinted);
    }

    /// The premise at which the search saw this clause fail, unless that needs an unknown's value.
    fn follow_hint(&mut self, call: Term, stage: StageId) -> Option<Call> {
        let Stage { source, premises, pending, .. } = &self.known.tables.stages[stage];
        let branch = self.known.hints.branch(self.failures, call, *source)?;
        let position = branch.premise as usize;
        let failed = self.failures.get(branch.next).sequent.atom;
        if !pending.contains(&position)
            || self.store.has_meta(premises[position])
            || self.store.has_meta(failed)
        {
            return None;
        }
        let atom = self.store.arbitrary_instance(premises[position])?.atom;
        self.known.hints.add(atom, branch.next);
        Some(Call { position, atom })
    }

    fn resume(&mut self, reader: StageId, table: TableId, place: usize) {
        let stage = &self.known.tables.stages[reader];
        let Next::Read(read) = &stage.next else { unreachable!("it has asked for answers") };
        if read.table != table || self.says_nothing(stage.owner) {
            return;
        }
        let mut unifier =
            Unifier::for_terms(self.store, stage.premises.iter().copied().chain([stage.head]));
        let answer = self.known.tables.tables[table].answers[place];
        let answer = unifier.rename_apart(self.store, answer);
        if unifier.unify(self.store, read.atom, answer).is_err() {
            return;
        }
        let pending = stage.pending.iter().copied().filter(|&at| at != read.position).collect();
        let later =
            Stage { premises: stage.premises.clone(), pending, next: Next::Nothing, ..*stage };
        let later = self.add_stage(&mut unifier, later);
        if let Next::Read(read) = &mut self.known.tables.stages[reader].next {
            read.branches.push(Continuation { answer: place, stage: later });
        }
        self.advance(later, None);
    }

    /// Adds `stage` under what `unifier` has found.
    fn add_stage(&mut self, unifier: &mut Unifier, mut stage: Stage) -> StageId {
        let mut renumbering = Renumbering::default();
        for term in std::iter::once(&mut stage.head).chain(&mut stage.premises) {
            let solved = unifier.solved(self.store, *term);
            *term = renumbering.apply(self.store, solved);
        }
        self.store.work += 10 + stage.premises.len() as u64;
        self.known.tables.stages.push(stage)
    }

    fn advance(&mut self, stage: StageId, hinted: Option<Call>) {
        let Some(Call { position, atom }) = hinted.or_else(|| self.select(stage)) else {
            return self.answer(stage);
        };
        let call = self.strategy.call(self.store, self.known.input_terms, atom);
        let table = self.table(call);
        self.read(stage, Read { position, atom, table, branches: Vec::new() });
    }

    /// A premise that is known to fail, or else one with no unknown, or else the cheapest.
    fn select(&mut self, id: StageId) -> Option<Call> {
        let stage = &mut self.known.tables.stages[id];
        let mut open = SmallVec::<[Call; 4]>::new();
        let mut first_closed = None;
        for &position in &stage.pending {
            let atom = self.store.arbitrary_instance(stage.premises[position])?.atom;
            let call = Call { position, atom };
            if self.store.has_meta(atom) {
                open.push(call);
            } else if self.known.hints.fails(atom)
                || plainly_fails(self.store, self.world.axioms, &self.world.assumptions, atom)
            {
                return Some(call);
            } else {
                first_closed.get_or_insert(call);
            }
        }
        if self.strategy == TableStrategy::Guided {
            stage.pending = open.iter().map(|call| call.position).collect();
        } else if first_closed.is_some() {
            return first_closed;
        }
        self.known.penalties.select(self.store, self.world.axioms, &self.known.index, &open)
    }

    fn read(&mut self, stage: StageId, read: Read) {
        let table = read.table;
        self.known.tables.stages[stage].next = Next::Read(read);
        let Table { answers, universal, .. } = &self.known.tables.tables[table];
        let places = universal.map_or(0..answers.len(), |place| place..place + 1);
        self.store.work += places.len() as u64;
        self.queue.extend(places.map(|place| Task::Resume { stage, table, place }));
        if table >= self.first_table {
            self.readers[table.index() - self.first_table.index()].push(stage);
        }
    }

    fn answer(&mut self, id: StageId) {
        let Tables { tables, stages } = &mut self.known.tables;
        let Stage { owner, head, .. } = stages[id];
        let table = &mut tables[owner];
        let answer = self.strategy.answer(self.store, self.known.input_terms, table.call, head);
        let place = table.covering(self.store, answer).unwrap_or_else(|| {
            let place = table.add(self.store, answer);
            let readers = &self.readers[owner.index() - self.first_table.index()];
            self.store.work += readers.len() as u64;
            self.queue.extend(readers.iter().map(|&stage| Task::Resume {
                stage,
                table: owner,
                place,
            }));
            place
        });
        stages[id].next = Next::Answer(place);
    }

    /// Has each stage of an ordinary axiom that reads round a cycle read an earlier table instead.
    /// Returns whether there was one.
    fn cut_cycles(&mut self) -> bool {
        let tables = &self.known.tables;
        let number = |table: TableId| table.index() - self.first_table.index();
        let mut links = Vec::new();
        for id in ids(&(self.first_stage..tables.stages.next_idx())) {
            let stage = &tables.stages[id];
            if let Next::Read(read) = &stage.next
                && read.table >= self.first_table
                && !self.says_nothing(read.table)
                && !self.says_nothing(stage.owner)
            {
                links.push(TableLink {
                    stage: id,
                    from: number(stage.owner),
                    to: number(read.table),
                });
            }
        }
        self.store.work += (tables.stages.len() - self.first_stage.index()) as u64;

        let edges = links.iter().map(|link| (link.from, link.to));
        let component_of = component_numbers(self.readers.len(), edges);
        links.retain(|link| {
            component_of[link.from] == component_of[link.to]
                && !self.world.is_inductive(tables.stages[link.stage].source)
        });
        for link in &links {
            self.cut(link.stage);
        }
        !links.is_empty()
    }

    fn cut(&mut self, stage: StageId) {
        let Next::Read(Read { position, atom, table: found, .. }) =
            self.known.tables.stages[stage].next
        else {
            unreachable!("only a stage that reads is on a cycle");
        };
        let call = self.known.tables.tables[found].call;
        let earlier = self.known.earlier.get(&call).copied();
        let read = earlier.unwrap_or_else(|| self.universal_table(call));
        self.cuts.push(CycleCut { read, found });
        self.read(stage, Read { position, atom, table: read, branches: Vec::new() });
    }
}

/// A stage of one table of the round reads another. The tables are counted from its first.
struct TableLink {
    stage: StageId,
    from: usize,
    to: usize,
}
