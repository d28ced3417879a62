//! One search for the unknowns of one resolvent.
//!
//! Each call with an unknown has a table of answers, and what waits for the call is given each
//! answer in turn. So left recursion ends. The work is one queue, so the search is fair. If
//! that does not end in time, it goes on depth first, which finds one answer among very many.
//!
//! A premise with no unknown is not solved here: it is taken to hold, unless it plainly fails.
//! A call that lies on a cycle through an ordinary axiom may hold by that cycle, so it is also
//! given itself as an answer. Both only make the answers more than the true ones.

use super::select::{Call, plainly_fails};
use super::{ANY, Answer, AnswerCache, Completion, FIRST_EFFORT, LastStep, Values};
use crate::base::{component_numbers, define_id};
use crate::logic::{
    AxiomId, Clash, Clause, Clauses, Renumbering, Store, Term, Terms, Unifiable, Unifier,
};
use crate::search::axioms::{Axioms, Doubt, Standing};
use crate::search::budget::Deadline;
use crate::search::derivation::Rule;
use crate::search::sequent::{Context, Sequent};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// The most dead ends to keep, to explain why there are no values.
const MOST_DEAD_ENDS: usize = 8;
/// The most values to propose after going depth first.
const MOST_FROM_DEPTH: usize = 16;

define_id!(
    /// A table of a [`SlgSession`].
    AnswerTableId
);
define_id!(
    /// A consumer of a [`SlgSession`].
    ConsumerId
);

struct AnswerTable {
    call: Term,
    answers: Vec<Answer>,
    known: HashSet<Term>,
    consumers: Vec<ConsumerId>,
}

/// The table that a partial clause is to answer, and the clause that it started from.
#[derive(Clone, Copy)]
struct Owner {
    table: AnswerTableId,
    rule: Rule<()>,
}

/// A clause that is part way through its premises. Its metavariables are numbered from 0.
#[derive(Clone)]
struct Partial {
    /// The resolvent that was asked about has no owner.
    owner: Option<Owner>,
    head: Term,
    premises: Terms,
    /// The positions of the premises that are still to be looked at.
    pending: SmallVec<[usize; 4]>,
    is_certain: bool,
}

/// A partial clause that waits for the answers to one of its premises.
struct Consumer {
    partial: Partial,
    call: Call,
    table: AnswerTableId,
}

enum Task {
    Resolve(AnswerTableId, Rule<()>, Clause),
    Resume(ConsumerId, Answer),
}

pub struct SlgSession<'a> {
    store: &'a mut Store,
    axioms: &'a Axioms,
    index: &'a Unifiable<AxiomId>,
    hypotheses: &'a Clauses<usize>,
    tables: &'a mut AnswerCache,
    context: Context,
    open: IndexVec<AnswerTableId, AnswerTable>,
    by_call: HashMap<Term, AnswerTableId>,
    consumers: IndexVec<ConsumerId, Consumer>,
    queue: VecDeque<Task>,
    found: indexmap::IndexSet<Terms, foldhash::fast::RandomState>,
    doubt: Option<Doubt>,
    is_depth_first: bool,
}

impl<'a> SlgSession<'a> {
    pub fn new(
        store: &'a mut Store,
        axioms: &'a Axioms,
        index: &'a Unifiable<AxiomId>,
        context: Context,
        hypotheses: &'a Clauses<usize>,
        tables: &'a mut AnswerCache,
    ) -> Self {
        SlgSession {
            store,
            axioms,
            index,
            hypotheses,
            tables,
            context,
            open: IndexVec::new(),
            by_call: HashMap::default(),
            consumers: IndexVec::new(),
            queue: VecDeque::new(),
            found: Default::default(),
            doubt: None,
            is_depth_first: false,
        }
    }

    pub fn run(mut self, premises: &[Term]) -> (Vec<Completion>, Option<Doubt>) {
        let deadline = Deadline::after(self.store, self.tables.effort);
        let root = Partial {
            owner: None,
            head: self.store.constant(ANY),
            premises: premises.into(),
            pending: (0..premises.len()).collect(),
            is_certain: false,
        };
        let root = self.under(&mut Unifier::default(), root);
        self.advance(root);
        while !self.queue.is_empty() || self.assume_cycles() {
            if deadline.has_passed(self.store) {
                self.give_up(premises);
                self.go_depth_first();
                break;
            }
            if let Some(work) = self.queue.pop_front() {
                self.perform(work);
            }
        }
        if self.doubt.is_none() && self.has_diverged() {
            self.doubt = Some(Doubt::Diverges);
        }
        (self.conclude(premises), self.doubt)
    }

    fn perform(&mut self, work: Task) {
        self.store.work += 20;
        match work {
            Task::Resolve(table, rule, clause) => self.resolve(table, rule, clause),
            Task::Resume(consumer, answer) => self.resume(consumer, answer),
        }
    }

    /// The first effort is spared this, so that a small problem gets its smallest answer.
    fn go_depth_first(&mut self) {
        if self.tables.effort == FIRST_EFFORT {
            return;
        }
        self.is_depth_first = true;
        let deadline = Deadline::after(self.store, self.tables.effort / 2);
        let most = self.found.len() + MOST_FROM_DEPTH;
        while self.found.len() < most
            && !deadline.has_passed(self.store)
            && let Some(work) = self.queue.pop_back()
        {
            self.perform(work);
        }
    }

    /// Whether an application of a family has got no value. What is asked of it may still hold.
    fn has_diverged(&self) -> bool {
        let reductions = &self.axioms.reductions;
        let has_no_value = |table: &AnswerTable| {
            table.answers.is_empty() && reductions.must_have_answer(self.store, table.call)
        };
        self.open.iter().any(has_no_value)
    }

    fn conclude(&mut self, premises: &[Term]) -> Vec<Completion> {
        let found =
            self.found.drain(..).map(|premises| Completion { premises, values: Values::Found });
        let mut completions = Vec::from_iter(found);
        if self.doubt.is_some() {
            completions.push(Completion { premises: premises.into(), values: Values::Open });
            return completions;
        }
        if completions.is_empty() {
            let is_dead_end = |consumer: &&Consumer| {
                consumer.partial.owner.is_none() && self.open[consumer.table].answers.is_empty()
            };
            for dead in self.consumers.iter().filter(is_dead_end).take(MOST_DEAD_ENDS) {
                let premises = dead.partial.premises.clone();
                completions
                    .push(Completion { premises, values: Values::NoneFor(dead.call.position) });
            }
        }
        for table in self.open.drain(..) {
            let sequent = Sequent { context: self.context, atom: table.call };
            self.tables.complete.entry(sequent).or_insert_with(|| table.answers.into());
        }
        completions
    }

    /// Notes which calls took the time. An endless chain of calls may hold for any values.
    fn give_up(&mut self, premises: &[Term]) {
        self.doubt = Some(Doubt::MoreAnswers);
        for table in &self.open {
            self.tables.penalties.add(self.store, table.call, table.answers.len());
        }
        self.propose(premises);
    }

    fn propose(&mut self, premises: &[Term]) {
        let any = self.store.constant(ANY);
        let ground = premises.iter().map(|&premise| self.store.replace_metas(premise, |_, _| any));
        self.found.insert(ground.collect());
    }

    /// `partial` under what `unifier` has found, with its metavariables numbered from 0 again.
    fn under(&mut self, unifier: &mut Unifier, mut partial: Partial) -> Partial {
        let mut renumbering = Renumbering::default();
        for term in std::iter::once(&mut partial.head).chain(&mut partial.premises) {
            let solved = if unifier.is_empty() { *term } else { unifier.solved(self.store, *term) };
            *term = renumbering.apply(self.store, solved);
        }
        partial
    }

    fn resolve(&mut self, table: AnswerTableId, rule: Rule<()>, clause: Clause) {
        let call = self.open[table].call;
        let mut unifier = Unifier::for_terms(self.store, [call]);
        let body = unifier.fresh_instance(self.store, clause.variables, clause.body);
        let (premises, head) = self.store.premises(body);
        if let Err(clash) = unifier.unify(self.store, head, call) {
            self.tables.met_occurs_check |= clash == Clash::Infinite;
            return;
        }
        let mut is_certain = true;
        if let Some(axiom) = rule.axiom()
            && self.axioms.has_exceptions(self.store, axiom)
        {
            // The values that the equations give are better answers, so at first they come alone.
            if self.axioms.is_last_resort(self.store, axiom)
                && !self.axioms.reductions.is_evaluation(self.store, call)
                && self.tables.effort == FIRST_EFFORT
            {
                self.doubt = Some(Doubt::MoreAnswers);
                return;
            }
            let instance = unifier.solved(self.store, call);
            match self.axioms.standing(self.store, axiom, instance) {
                Standing::Applies => {}
                Standing::Yields => return,
                Standing::Undecided => is_certain = false,
            }
        }
        let pending = (0..premises.len()).collect();
        let partial =
            Partial { owner: Some(Owner { table, rule }), head, premises, pending, is_certain };
        let partial = self.under(&mut unifier, partial);
        self.advance(partial);
    }

    fn resume(&mut self, consumer: ConsumerId, answer: Answer) {
        let mut partial = self.consumers[consumer].partial.clone();
        let call = self.consumers[consumer].call;
        let mut unifier =
            Unifier::for_terms(self.store, partial.premises.iter().copied().chain([partial.head]));
        let apart = unifier.rename_apart(self.store, answer.atom);
        if unifier.unify(self.store, call.atom, apart).is_ok() {
            // A quantified premise has been solved for one instance only.
            partial.is_certain &= answer.is_certain && call.atom == partial.premises[call.position];
            let partial = self.under(&mut unifier, partial);
            self.advance(partial);
        }
    }

    /// Passes over the premises that have no unknown, and waits for one of the others.
    fn advance(&mut self, mut partial: Partial) {
        let mut open = SmallVec::<[Call; 4]>::new();
        let is_pruning = partial.owner.is_some() || self.is_depth_first;
        for position in std::mem::take(&mut partial.pending) {
            let premise = partial.premises[position];
            if self.store.has_meta(premise) {
                partial.pending.push(position);
                let instance = self.store.arbitrary_instance(premise);
                open.extend(instance.map(|instance| Call { position, atom: instance.atom }));
            } else if is_pruning && !self.is_certain(premise) {
                // The resolvent that was asked about keeps such a premise, to explain its failure.
                if plainly_fails(self.store, self.axioms, self.hypotheses, premise) {
                    return;
                }
                partial.is_certain = false;
            }
        }
        let selected = self.tables.penalties.select(self.store, self.axioms, self.index, &open);
        let Some(call) = selected else { return self.finish(partial) };
        partial.pending.retain(|other| *other != call.position);
        let variant = Renumbering::default().apply(self.store, call.atom);
        let table = self.table(variant);
        let consumer = self.consumers.push(Consumer { partial, call, table });
        self.open[table].consumers.push(consumer);
        self.queue
            .extend(self.open[table].answers.iter().map(|&each| Task::Resume(consumer, each)));
        self.store.work += self.open[table].answers.len() as u64;
    }

    /// Whether `premise`, which has no unknown, has a finite proof that is known or one step long.
    fn is_certain(&mut self, premise: Term) -> bool {
        let sequent = Sequent { context: self.context, atom: premise };
        if self.tables.certain.contains_key(&sequent) {
            return true;
        }
        let resolvents = self.axioms.clauses.resolve(self.store, premise);
        resolvents.iter().any(|found| {
            found.premises.is_empty() && !self.axioms.has_exceptions(self.store, found.clause)
        }) && self.axioms.gap_near(self.store, premise, None).is_none()
    }

    fn finish(&mut self, partial: Partial) {
        if !partial.pending.is_empty() {
            self.doubt = self.doubt.or(Some(Doubt::NestedUnknown));
        }
        let Some(Owner { table, rule }) = partial.owner else {
            return self.propose(&partial.premises);
        };
        let is_ground =
            partial.premises.iter().chain([&partial.head]).all(|&term| !self.store.has_meta(term));
        let is_certain = partial.is_certain
            && is_ground
            && self.axioms.gap_near(self.store, partial.head, None).is_none();
        // Only the first proof is kept, and a fact has one already. A later one may rest on itself.
        if is_certain && !self.is_certain(partial.head) {
            let sequent = Sequent { context: self.context, atom: partial.head };
            self.tables.certain.insert(sequent, LastStep { rule, premises: partial.premises });
        }
        self.answer(table, Answer { atom: partial.head, is_certain });
    }

    /// Adds an answer to a table, and returns whether it is new.
    fn answer(&mut self, table: AnswerTableId, answer: Answer) -> bool {
        let table = &mut self.open[table];
        let is_new = table.known.insert(answer.atom);
        if is_new {
            table.answers.push(answer);
            self.queue.extend(table.consumers.iter().map(|&each| Task::Resume(each, answer)));
            self.store.work += table.consumers.len() as u64;
        }
        is_new
    }

    fn table(&mut self, call: Term) -> AnswerTableId {
        if let Some(&table) = self.by_call.get(&call) {
            return table;
        }
        let earlier = self.tables.complete.get(&Sequent { context: self.context, atom: call });
        let answers = earlier.map(|answers| answers.to_vec());
        let is_new = answers.is_none();
        let table = self.open.push(AnswerTable {
            call,
            answers: answers.unwrap_or_default(),
            known: HashSet::default(),
            consumers: Vec::new(),
        });
        self.by_call.insert(call, table);
        if is_new {
            self.start(table, call);
        }
        table
    }

    /// Queues each clause that may answer the `call` of a new table.
    fn start(&mut self, table: AnswerTableId, call: Term) {
        let waiting = self.queue.len();
        for (position, clause) in self.hypotheses.iter() {
            if self.store.head(clause.head) == self.store.head(call) {
                let rule = Rule::Hypothesis(position as u32);
                self.queue.push_back(Task::Resolve(table, rule, clause));
            }
        }
        for axiom in self.index.candidates(self.store, call) {
            let rule = self.axioms.rule(axiom);
            self.queue.push_back(Task::Resolve(table, rule, self.axioms.get(axiom)));
        }
        self.store.work += (self.hypotheses.len() + self.queue.len() - waiting) as u64;
        self.doubt = self.doubt.or(self.axioms.gap_near(self.store, call, None).map(Doubt::Gap));
    }

    /// Gives each call that lies on a cycle through an ordinary axiom itself as an answer. Returns
    /// whether any of these is new.
    fn assume_cycles(&mut self) -> bool {
        let calls = self.consumers.iter().filter_map(|it| Some((it.partial.owner?, it.table)));
        if !calls.clone().any(|(caller, _)| caller.rule.is_guard()) {
            return false;
        }
        self.store.work += self.consumers.len() as u64;
        let edges = calls.clone().map(|(caller, callee)| (caller.table, callee));
        let component_of = component_numbers(self.open.len(), edges);
        let guarded = calls.filter(|(caller, callee)| {
            caller.rule.is_guard()
                && component_of[caller.table.index()] == component_of[callee.index()]
        });
        let mut has_grown = false;
        for table in Vec::from_iter(guarded.map(|(caller, _)| caller.table)) {
            has_grown |=
                self.answer(table, Answer { atom: self.open[table].call, is_certain: false });
        }
        has_grown
    }
}
