//! Resolution as a tabled AND-OR graph of sequents. It grows breadth first, so an endless branch
//! hides no stuck one, and from time to time `fixpoint` says whether the goal is settled.

mod expand;
mod extract;
mod fixpoint;
mod graph;

use super::axioms::Doubt;
use super::budget::Deadline;
use super::derivation::{Derivation, Recursion, Rule};
use super::refutation::Refutation;
use super::sequent::Sequent;
use super::theory::{Target, Theory};
use super::unknowns::FIRST_EFFORT;
use crate::logic::{AxiomId, Clauses, Store, Term};
use fixpoint::{FixedPoints, Truth, View};
use foldhash::{HashMap, HashSet};
use graph::{Graph, VertexId, VertexRole, VertexState};
use std::collections::VecDeque;

/// The fixed points are computed at this many vertices, and whenever the graph has tripled. That
/// keeps their cost linear.
const FIRST_CHECKPOINT: usize = 128;

const PER_INPUT_TERM: u64 = 200;

/// A goal whose resolvents are in doubt.
#[derive(Clone, Copy)]
pub struct DoubtfulGoal {
    pub atom: Term,
    pub doubt: Doubt,
}

pub enum Settlement {
    Proved(Derivation, Recursion),
    Refuted(Refutation),
    /// The graph is finished and does not settle the goal, so no budget would.
    Stuck(DoubtfulGoal),
    /// It reached its extent. The goal may also depend on something in doubt.
    Unfinished(Option<Doubt>),
}

/// How far to grow the graph.
#[derive(Clone, Copy)]
pub struct Extent {
    pub deadline: Deadline,
    pub reach: Reach,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Everything,
    /// At most this many goals that have a term or a context which the input does not. The first
    /// use of each axiom is free, so a finite chain of any length is within reach.
    NovelGoals(usize),
    /// No axiom is tried where a candidate lemma matches, so a right set leaves the graph finite.
    UpToCandidates,
    /// Like `Everything`, but one unknown may take half of the steps from the start. Only complete
    /// tables are kept, so many short searches may each fail where one long one serves them all.
    CompleteTables,
}

struct Resolver<'a> {
    store: &'a mut Store,
    theory: &'a mut Theory,
    target: Target,
    extent: Extent,
    graph: Graph,
    table: HashMap<Sequent, VertexId>,
    queue: VecDeque<VertexId>,
    /// Whether a vertex has been taken off the queue unexpanded. Until then none in `table` is
    /// idle.
    has_pruned: bool,
    /// The root of each candidate lemma is the vertex with its number, plus one.
    candidates: Clauses<usize>,
    novel_goals: usize,
    /// The axioms that have led to a novel goal.
    grown_by: HashSet<AxiomId>,
    doubts: HashMap<VertexId, Doubt>,
    /// Whether an unknown has more values than were looked for.
    lacks_answers: bool,
    /// Whether some vertex has several alternatives.
    has_choice: bool,
    /// Whether some vertex has no guarded alternative.
    may_fail: bool,
}

/// Resolves `target`. Each of `candidates` may be assumed, and counts only if it is proved too.
pub fn resolve(
    store: &mut Store,
    theory: &mut Theory,
    target: Target,
    candidates: &[Term],
    extent: Extent,
) -> Settlement {
    // Where an unknown has more values than were looked for, start again, with more effort for each
    // unknown and with time for more of them. So neither kind of endless search starves the other.
    let mut effort = match extent.reach {
        Reach::CompleteTables => extent.deadline.remaining(store) / 2,
        _ => FIRST_EFFORT,
    };
    let mut round = 25 * FIRST_EFFORT;
    let answer = loop {
        theory.tables.effort = effort;
        let mut resolver = Resolver::new(store, theory, target, candidates, extent);
        let answer = resolver.run(round);
        let is_open = matches!(answer, Settlement::Unfinished(_));
        if !(is_open && resolver.lacks_answers) || extent.deadline.has_passed(store) {
            break answer;
        }
        // Starting again is wasteful, so the second round already has time to read the whole input.
        effort = effort
            .saturating_mul(3)
            .max(PER_INPUT_TERM * theory.input_terms as u64)
            .min(extent.deadline.remaining(store) / 2);
        round = round.saturating_mul(5).max(effort.saturating_mul(2));
    };
    theory.tables.effort = FIRST_EFFORT;
    answer
}

impl<'a> Resolver<'a> {
    fn new(
        store: &'a mut Store,
        theory: &'a mut Theory,
        target: Target,
        candidates: &[Term],
        extent: Extent,
    ) -> Self {
        let mut resolver = Resolver {
            store,
            theory,
            target,
            extent,
            graph: Graph::default(),
            table: HashMap::default(),
            queue: VecDeque::new(),
            has_pruned: false,
            candidates: Clauses::default(),
            novel_goals: 0,
            grown_by: HashSet::default(),
            doubts: HashMap::default(),
            lacks_answers: false,
            has_choice: false,
            may_fail: false,
        };
        resolver.vertex(target.sequent);
        // A ground goal is its own coinductive hypothesis already, through the table.
        let own = (!resolver.store.is_atom(target.formula)).then_some(target.formula);
        for &formula in own.iter().chain(candidates) {
            resolver.candidates.add(resolver.store, formula);
            let (sequent, _) = resolver.theory.sequents.open(resolver.store, formula);
            resolver.graph.add_vertex(sequent, VertexRole::LemmaRoot);
        }
        resolver
    }

    /// Once an unknown lacks answers, it stops after `round` steps.
    fn run(&mut self, round: u64) -> Settlement {
        let end_of_round = Deadline::after(self.store, round);
        let mut checkpoint = FIRST_CHECKPOINT;
        loop {
            while self.graph.vertices.len() < checkpoint && !self.is_spent(end_of_round) {
                let Some(vertex) = self.queue.pop_front() else { break };
                self.expand(vertex);
            }
            let obstacle = match self.settle() {
                Ok(answer) => return answer,
                Err(obstacle) => obstacle,
            };
            let is_finished = self.queue.is_empty() && self.extent.reach != Reach::UpToCandidates;
            match obstacle {
                Some(obstacle) if is_finished && !self.lacks_answers => {
                    return Settlement::Stuck(obstacle);
                }
                _ if self.queue.is_empty() || self.is_spent(end_of_round) => {
                    return Settlement::Unfinished(obstacle.map(|obstacle| obstacle.doubt));
                }
                _ => checkpoint = checkpoint.max(self.graph.vertices.len() * 3),
            }
        }
    }

    fn is_spent(&self, end_of_round: Deadline) -> bool {
        self.extent.deadline.has_passed(self.store)
            || matches!(self.extent.reach, Reach::NovelGoals(most) if self.novel_goals > most)
            || (self.lacks_answers && end_of_round.has_passed(self.store))
    }

    /// The answer, if the graph so far gives one. Otherwise it leaves in the queue only the
    /// vertices that can still matter, and returns the nearest that is in doubt.
    fn settle(&mut self) -> Result<Settlement, Option<DoubtfulGoal>> {
        let may_hold = self.has_choice || self.queue.is_empty() || !self.doubts.is_empty();
        if !may_hold && !self.may_fail {
            return Err(None);
        }
        let fixed_points = FixedPoints::new(&self.graph);
        let sure = may_hold.then(|| fixed_points.truth(View::Sure));
        self.store.work += sure.as_ref().map_or(0, |sure| sure.work);
        if let Some(sure) = sure.as_ref().filter(|sure| sure.holds[Graph::GOAL]) {
            return Ok(self.proof(&fixed_points, sure));
        }
        let hopeful = fixed_points.truth(View::Hopeful);
        self.store.work += hopeful.work;
        if !hopeful.holds[Graph::GOAL] {
            let failures = &mut self.theory.failures;
            return Ok(Settlement::Refuted(extract::refutation(&self.graph, &hopeful, failures)));
        }
        let Some(sure) = sure else { return Err(None) };
        let frontier = fixed_points.frontier(&sure, &hopeful);
        for vertex in self.queue.drain(..) {
            self.graph.vertices[vertex].state = VertexState::Idle;
            self.has_pruned = true;
        }
        for &vertex in &frontier {
            self.enqueue(vertex);
        }
        let mut obstacles = frontier.iter().filter_map(|vertex| {
            let atom = self.graph.vertices[*vertex].sequent.atom;
            Some(DoubtfulGoal { atom, doubt: *self.doubts.get(vertex)? })
        });
        self.lacks_answers = obstacles.clone().any(|obstacle| obstacle.doubt == Doubt::MoreAnswers);
        Err(obstacles.next())
    }

    /// The derivation of the goal, which holds in the view `sure`.
    fn proof(&self, fixed_points: &FixedPoints, sure: &Truth) -> Settlement {
        let (chosen, recursion) = fixed_points.choose(sure);
        // If the goal is proved by itself as a lemma, that lemma's proof is the goal's.
        let own_root = Graph::GOAL + 1;
        let rule = chosen[Graph::GOAL].map(|id| self.graph.alternatives[id].rule);
        let is_own =
            !self.store.is_atom(self.target.formula) && rule == Some(Rule::Lemma(own_root));
        let root = if is_own { own_root } else { Graph::GOAL };
        Settlement::Proved(extract::derivation(&self.graph, root, &chosen), recursion)
    }

    /// The vertex of `sequent`, which is queued unless it has been expanded.
    fn vertex(&mut self, sequent: Sequent) -> VertexId {
        let new = self.graph.vertices.next_idx();
        let vertex = *self
            .table
            .entry(sequent)
            .or_insert_with(|| self.graph.add_vertex(sequent, VertexRole::Goal));
        if vertex == new || self.has_pruned {
            self.enqueue(vertex);
        }
        vertex
    }

    fn enqueue(&mut self, id: VertexId) {
        let vertex = &mut self.graph.vertices[id];
        if vertex.state == VertexState::Idle {
            vertex.state = VertexState::Queued;
            self.queue.push_back(id);
        }
    }
}
