//! Resolution as a tabled AND-OR graph of sequents. It grows breadth first, so an endless branch
//! hides no stuck one, and from time to time `fixpoint` says whether the goal is settled.

mod fixpoint;

use crate::logic::{Bindings, Clause, Clauses, Store, Term};
use crate::search::derivation::{
    Branch, Derivation, Failure, Inference, Premise, Refutation, Rule,
};
use crate::search::sequent::{Context, Passing, Sequent};
use crate::search::{Deadline, Target, Theory};
use fixpoint::{NONE, Solver, Truth, View};
use foldhash::HashMap;
use std::collections::VecDeque;
use std::ops::Range;

pub struct Vertex {
    pub sequent: Sequent,
    pub alternatives: Range<u32>,
    pub expanded: bool,
    /// The alternatives are not all there: a hypothesis matched and left a variable open, or a
    /// candidate lemma took the place of the axioms.
    pub incomplete: bool,
    /// The root of a candidate lemma, which Mu requires to start with an axiom.
    guarded: bool,
    queued: bool,
}

pub struct Alternative {
    pub owner: u32,
    pub rule: Rule,
    /// One for each premise. A candidate lemma has one more, to its root.
    pub edges: Range<u32>,
    /// Whether its evidence would bring in a Mu.
    pub coinductive: bool,
}

pub struct Edge {
    pub alternative: u32,
    pub child: u32,
    passing: Passing,
}

/// Vertex 0 is the goal.
#[derive(Default)]
pub struct Graph {
    pub vertices: Vec<Vertex>,
    pub alternatives: Vec<Alternative>,
    pub edges: Vec<Edge>,
}

pub enum Answer {
    /// With whether it has no Mu.
    Proved(Derivation, bool),
    Refuted(Refutation),
    /// With whether the graph was finished, so that no budget would help.
    Open(bool),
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
    /// At most this many goals that have a term or a context which the input does not.
    NovelGoals(usize),
    /// No axiom is tried where a candidate lemma matches, so a right set leaves the graph finite.
    UpToCandidates,
}

struct Resolver<'a> {
    store: &'a mut Store,
    theory: &'a mut Theory,
    target: Target,
    graph: Graph,
    table: HashMap<Sequent, u32>,
    queue: VecDeque<u32>,
    /// Candidate `i` has vertex `i + 1` as its root.
    candidates: Clauses,
    reach: Reach,
    novel_goals: usize,
    /// Whether some vertex has several alternatives, and whether one has no guarded one.
    has_choice: bool,
    may_fail: bool,
}

/// Resolves `target`. Each of `candidates` may be assumed, and counts only if it is proved too.
pub fn resolve(
    store: &mut Store,
    theory: &mut Theory,
    target: Target,
    candidates: &[Term],
    extent: Extent,
) -> Answer {
    let (graph, table, queue, indexed) = Default::default();
    let mut resolver = Resolver {
        store,
        theory,
        target,
        graph,
        table,
        queue,
        candidates: indexed,
        reach: extent.reach,
        novel_goals: 0,
        has_choice: false,
        may_fail: false,
    };
    resolver.vertex(target.sequent);
    // A ground goal is its own coinductive hypothesis already, through the table.
    let general = !resolver.store.is_atom(target.formula);
    for &formula in general.then_some(&target.formula).into_iter().chain(candidates) {
        resolver.candidates.add(resolver.store, formula);
        let (sequent, _) = resolver.theory.sequents.open(resolver.store, formula);
        resolver.push(sequent, true);
    }
    let mut checkpoint = 128;
    loop {
        let spent = |r: &Resolver| {
            extent.deadline.has_passed(r.store)
                || matches!(r.reach, Reach::NovelGoals(most) if r.novel_goals > most)
        };
        while resolver.graph.vertices.len() < checkpoint && !spent(&resolver) {
            let Some(vertex) = resolver.queue.pop_front() else { break };
            resolver.expand(vertex);
        }
        if let Some(answer) = resolver.settle(general) {
            return answer;
        }
        if resolver.queue.is_empty() || spent(&resolver) {
            return Answer::Open(
                resolver.queue.is_empty() && extent.reach != Reach::UpToCandidates,
            );
        }
        checkpoint = checkpoint.max(resolver.graph.vertices.len() * 3);
    }
}

impl Resolver<'_> {
    fn push(&mut self, sequent: Sequent, guarded: bool) {
        let vertex = Vertex {
            sequent,
            alternatives: 0..0,
            expanded: false,
            incomplete: false,
            guarded,
            queued: false,
        };
        self.graph.vertices.push(vertex);
    }

    fn vertex(&mut self, sequent: Sequent) -> u32 {
        let next = self.graph.vertices.len() as u32;
        let vertex = *self.table.entry(sequent).or_insert(next);
        if vertex == next {
            self.push(sequent, false);
            let is_new = |term: &Term| term.index() >= self.theory.input_terms;
            let new_context =
                ![Context::EMPTY, self.target.sequent.context].contains(&sequent.context);
            let new_term =
                is_new(&sequent.atom) && self.store.spine(sequent.atom).1.iter().any(is_new);
            self.novel_goals += usize::from(new_context || new_term);
        }
        self.enqueue(vertex);
        vertex
    }

    fn enqueue(&mut self, index: u32) {
        let vertex = &mut self.graph.vertices[index as usize];
        if !vertex.expanded && !std::mem::replace(&mut vertex.queued, true) {
            self.queue.push_back(index);
        }
    }

    fn expand(&mut self, vertex: u32) {
        let Vertex { sequent, guarded, .. } = self.graph.vertices[vertex as usize];
        let mut matches = smallvec::SmallVec::<[(Rule, Clause, Bindings); 2]>::new();
        let mut collect = |store: &mut Store, clauses: &Clauses, rule: &dyn Fn(u32) -> Rule| {
            let found = clauses.matching(store, sequent.atom).into_iter();
            matches
                .extend(found.map(|(index, bindings)| (rule(index), clauses.get(index), bindings)));
        };
        if !guarded {
            if sequent.context != Context::EMPTY {
                let hypotheses = self.theory.sequents.prepared(self.store, sequent.context);
                collect(self.store, &hypotheses.clauses, &Rule::Hypothesis);
            }
            let definitions = &self.theory.lemma_definitions;
            collect(self.store, &self.theory.lemmas, &|i| Rule::Proved(definitions[i as usize]));
            collect(self.store, &self.candidates, &|i| Rule::Lemma(i + 1));
        }
        collect(self.store, &self.theory.axioms, &Rule::Axiom);
        if self.reach == Reach::UpToCandidates
            && matches.iter().any(|found| matches!(found.0, Rule::Lemma(_)))
        {
            matches.retain(|(rule, clause, _)| !rule.is_guard() || clause.is_fact());
            self.graph.vertices[vertex as usize].incomplete = true;
        }
        // A fact settles it, and nothing else need be tried.
        let settles = |(rule, clause, _): &(Rule, Clause, Bindings)| {
            clause.is_fact() && !matches!(rule, Rule::Lemma(_))
        };
        let facts = matches.iter().enumerate().filter(|(_, found)| settles(found));
        if let Some((place, _)) = facts.min_by_key(|(_, found)| self.is_coinductive(found.0)) {
            matches.swap(0, place);
            matches.truncate(1);
        }
        self.may_fail |= matches.iter().all(|found| !found.0.is_guard())
            || matches.iter().any(|found| matches!(found.0, Rule::Hypothesis(_)));
        let first = self.graph.alternatives.len() as u32;
        for (rule, clause, bindings) in matches {
            if bindings.contains(&None) && clause.existential_variable(self.store).is_some() {
                self.graph.vertices[vertex as usize].incomplete |=
                    matches!(rule, Rule::Hypothesis(_) | Rule::Axiom(_));
                for guess in self.guesses(sequent, clause, bindings) {
                    self.add_alternative(vertex, rule, clause, &guess);
                }
            } else {
                self.add_alternative(vertex, rule, clause, &bindings);
            }
        }
        let alternatives = first..self.graph.alternatives.len() as u32;
        self.has_choice |= alternatives.len() > 1;
        let vertex = &mut self.graph.vertices[vertex as usize];
        (vertex.alternatives, vertex.expanded) = (alternatives, true);
    }

    fn is_coinductive(&self, rule: Rule) -> bool {
        match rule {
            Rule::Proved(definition) => self.theory.coinductive.contains(&definition),
            _ => matches!(rule, Rule::Lemma(_)),
        }
    }

    fn add_alternative(&mut self, owner: u32, rule: Rule, clause: Clause, bindings: &Bindings) {
        let sequent = self.graph.vertices[owner as usize].sequent;
        let (alternative, first) =
            (self.graph.alternatives.len() as u32, self.graph.edges.len() as u32);
        let any_term = self.store.spine(sequent.atom).0;
        for premise in clause.premises(self.store, bindings, any_term) {
            let (sequent, passing) = self.theory.sequents.enter(
                self.store,
                sequent.context,
                premise,
                self.target.variables,
            );
            let child = self.vertex(sequent);
            self.graph.edges.push(Edge { alternative, child, passing });
            self.store.work += 10;
        }
        if let Rule::Lemma(root) = rule {
            self.enqueue(root);
            self.graph.edges.push(Edge { alternative, child: root, passing: Passing::SAME });
        }
        let (edges, coinductive) =
            (first..self.graph.edges.len() as u32, self.is_coinductive(rule));
        self.graph.alternatives.push(Alternative { owner, rule, edges, coinductive });
        self.store.work += 10;
    }

    /// Values for the variables that the head left open: those that make a premise the ground
    /// head of a hypothesis or of an axiom.
    fn guesses(&mut self, sequent: Sequent, clause: Clause, bindings: Bindings) -> Vec<Bindings> {
        const MOST: usize = 32;
        let hypotheses = &self.theory.sequents.prepared(self.store, sequent.context).clauses;
        let heads = [hypotheses, &self.theory.axioms]
            .into_iter()
            .flat_map(|clauses| (0..clauses.len() as u32).map(|i| clauses.get(i).head));
        let heads: Vec<Term> = heads.filter(|&head| self.store.quantifiers(head) == 0).collect();
        let mut guesses = vec![bindings];
        for premise in self.store.premises(clause.body).0 {
            for earlier in guesses.clone().iter().filter(|guess| guess.contains(&None)) {
                for &head in &heads {
                    let mut guess = earlier.clone();
                    if self.store.matches(premise, head, &mut guess)
                        && guesses.len() < MOST
                        && !guesses.contains(&guess)
                    {
                        guesses.push(guess);
                    }
                }
            }
        }
        guesses
    }

    /// The answer, if the graph so far gives one. Otherwise it leaves in the queue only the
    /// vertices that can still matter.
    fn settle(&mut self, general: bool) -> Option<Answer> {
        let may_hold = self.has_choice || self.queue.is_empty();
        if !may_hold && !self.may_fail {
            return None;
        }
        let solver = Solver::new(&self.graph);
        let sure = may_hold.then(|| solver.greatest_fixed_point(View::Sure, self.store));
        if let Some(sure) = sure.as_ref().filter(|sure| sure.holds[0]) {
            let (chosen, inductive) = solver.choose(sure);
            let own_lemma =
                general && self.graph.alternatives[chosen[0] as usize].rule == Rule::Lemma(1);
            return Some(Answer::Proved(self.derivation(u32::from(own_lemma), &chosen), inductive));
        }
        let hopeful = solver.greatest_fixed_point(View::Hopeful, self.store);
        if !hopeful.holds[0] {
            return Some(Answer::Refuted(self.refutation(&hopeful)));
        }
        if let Some(sure) = sure {
            let frontier = solver.frontier(&sure, &hopeful);
            self.queue
                .drain(..)
                .for_each(|vertex| self.graph.vertices[vertex as usize].queued = false);
            frontier.into_iter().for_each(|vertex| self.enqueue(vertex));
        }
        None
    }

    fn derivation(&self, root: u32, chosen: &[u32]) -> Derivation {
        let (mut derivation, mut reached) =
            (Derivation::default(), Reached::from(root, &self.graph));
        while let Some(&vertex) = reached.order.get(derivation.inferences.len()) {
            let alternative = &self.graph.alternatives[chosen[vertex as usize] as usize];
            let first = derivation.premises.len() as u32;
            for edge in &self.graph.edges[alternative.premise_edges()] {
                derivation
                    .premises
                    .push(Premise::Derived(reached.number(edge.child), edge.passing));
            }
            let rule = if let Rule::Lemma(root) = alternative.rule {
                Rule::Lemma(reached.number(root))
            } else {
                alternative.rule
            };
            let (sequent, premises) = (
                self.graph.vertices[vertex as usize].sequent,
                first..derivation.premises.len() as u32,
            );
            derivation.inferences.push(Inference { sequent, rule, premises });
        }
        derivation
    }

    fn refutation(&self, hopeful: &Truth) -> Refutation {
        let (mut failures, mut reached) = (Vec::new(), Reached::from(0, &self.graph));
        while let Some(&index) = reached.order.get(failures.len()) {
            let vertex = &self.graph.vertices[index as usize];
            let branch = |alternative: u32| {
                let Alternative { rule, edges, .. } =
                    &self.graph.alternatives[alternative as usize];
                let edge = hopeful.failed_edge[alternative as usize];
                let child = self.graph.edges.get(edge as usize)?.child;
                Some(Branch {
                    rule: *rule,
                    premise: edge - edges.start,
                    next: reached.number(child),
                })
            };
            let branches = vertex.alternatives.clone().filter_map(branch).collect();
            failures.push(Failure {
                sequent: vertex.sequent,
                branches,
                circular: hopeful.circular.contains(&index),
            });
        }
        Refutation { failures, distant_end: None }
    }
}

impl Alternative {
    pub fn premise_edges(&self) -> Range<usize> {
        self.edges.start as usize
            ..self.edges.end as usize - usize::from(matches!(self.rule, Rule::Lemma(_)))
    }
}

/// Numbers vertices in the order in which they are met.
struct Reached {
    order: Vec<u32>,
    numbers: Vec<u32>,
}

impl Reached {
    fn from(root: u32, graph: &Graph) -> Self {
        let mut reached = Reached { order: Vec::new(), numbers: vec![NONE; graph.vertices.len()] };
        reached.number(root);
        reached
    }

    fn number(&mut self, vertex: u32) -> u32 {
        if self.numbers[vertex as usize] == NONE {
            self.numbers[vertex as usize] = self.order.len() as u32;
            self.order.push(vertex);
        }
        self.numbers[vertex as usize]
    }
}
