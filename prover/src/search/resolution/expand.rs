//! Gives one vertex its alternatives.

use super::graph::{Alternative, Edge, Graph, Vertex, VertexId, VertexRole, VertexState};
use super::{Reach, Resolver};
use crate::logic::{Resolvent, Term};
use crate::search::axioms::Doubt;
use crate::search::derivation::{Recursion, Rule};
use crate::search::sequent::{Context, Passing, Sequent};
use crate::search::unknowns::{Completion, LastStep, Values};
use smallvec::SmallVec;

/// The ways to resolve one goal.
#[derive(Default)]
struct Ways {
    found: SmallVec<[Resolving; 2]>,
    doubt: Option<Doubt>,
}

/// One way to resolve a goal.
struct Resolving {
    rule: Rule<VertexId>,
    completion: Completion,
}

impl Resolving {
    fn has_no_premise(&self) -> bool {
        self.completion.premises.is_empty()
    }

    fn uses_candidate(&self) -> bool {
        self.rule.root().is_some()
    }
}

impl Resolver<'_> {
    pub(super) fn expand(&mut self, vertex: VertexId) {
        let Vertex { sequent, role, .. } = self.graph.vertices[vertex];
        let Ways { found: mut ways, mut doubt } = self.ways(sequent, role);
        let mut state = VertexState::Complete;
        if self.extent.reach == Reach::UpToCandidates && ways.iter().any(Resolving::uses_candidate)
        {
            ways.retain(|way| way.rule.axiom().is_none() || way.has_no_premise());
            state = VertexState::Partial;
        }
        // A fact settles it, and nothing else need be tried.
        let facts =
            (0..ways.len()).filter(|&i| ways[i].has_no_premise() && !ways[i].uses_candidate());
        if let Some(fact) = facts.min_by_key(|&i| self.recursion(ways[i].rule)) {
            ways.swap(0, fact);
            ways.truncate(1);
            doubt = None;
        }
        if let Some(doubt) = doubt {
            self.lacks_answers |= doubt == Doubt::MoreAnswers;
            // What a search for answers leaves open is an alternative of its own, which can fail.
            if matches!(doubt, Doubt::Gap(_) | Doubt::Overlap(_)) {
                self.doubts.insert(vertex, doubt);
                state = VertexState::Partial;
            }
        }
        self.may_fail |= ways.iter().all(|way| !way.rule.is_guard())
            || ways.iter().any(|way| matches!(way.rule, Rule::Hypothesis(_)));
        self.has_choice |= ways.len() > 1;
        let first = self.graph.alternatives.next_idx();
        for way in ways {
            self.add_alternative(vertex, way.rule, way.completion, doubt);
        }
        let vertex = &mut self.graph.vertices[vertex];
        vertex.alternatives = first..self.graph.alternatives.next_idx();
        vertex.state = state;
    }

    fn ways(&mut self, sequent: Sequent, role: VertexRole) -> Ways {
        let mut ways = Ways::default();
        let atom = sequent.atom;
        if role == VertexRole::Goal {
            if self.theory.failures.of(sequent).is_some() {
                return ways;
            }
            if let Some(LastStep { rule, premises }) = self.theory.tables.certain(sequent) {
                let completion = Completion { premises, values: Values::Found };
                ways.found.push(Resolving { rule: rule.map_root(|_| Graph::GOAL), completion });
                return ways;
            }
            if sequent.context != Context::EMPTY {
                let hypotheses = self.theory.sequents.prepared(self.store, sequent.context);
                for found in hypotheses.clauses.resolve(self.store, atom) {
                    self.add_ways(sequent, Rule::Hypothesis(found.clause as u32), found, &mut ways);
                }
                // Nothing beats an assumption, and the lemmas that match may be many.
                if ways.found.iter().any(Resolving::has_no_premise) {
                    return ways;
                }
            }
            for found in self.theory.lemmas.clauses.resolve(self.store, atom) {
                let rule = Rule::Proved(self.theory.lemmas.definitions[found.clause]);
                self.add_ways(sequent, rule, found, &mut ways);
            }
            for found in self.candidates.resolve(self.store, atom) {
                let rule = Rule::Lemma(VertexId::new(found.clause + 1));
                self.add_ways(sequent, rule, found, &mut ways);
            }
        }
        let step = self.theory.resolve(self.store, sequent);
        ways.doubt = step.doubt.or(ways.doubt);
        let axioms = &self.theory.axioms;
        for way in step.ways {
            ways.found.push(Resolving { rule: axioms.rule(way.axiom), completion: way.completion });
        }
        // The search for the unknowns may have come across a proof of this very goal.
        if role == VertexRole::Goal
            && ways.doubt.is_some()
            && self.theory.tables.certain(sequent).is_some()
        {
            return self.ways(sequent, role);
        }
        ways
    }

    fn add_ways(
        &mut self,
        sequent: Sequent,
        rule: Rule<VertexId>,
        found: Resolvent<usize>,
        ways: &mut Ways,
    ) {
        let (mut completions, doubt) =
            self.theory.complete(self.store, sequent.context, found.premises);
        if is_counted(rule) {
            ways.doubt = ways.doubt.or(doubt);
        } else {
            completions.retain(|way| way.values == Values::Found);
        }
        ways.found.extend(completions.into_iter().map(|completion| Resolving { rule, completion }));
    }

    fn recursion(&self, rule: Rule<VertexId>) -> Recursion {
        match rule {
            Rule::Proved(definition) => self.theory.lemmas.recursion(definition),
            Rule::Lemma(_) => Recursion::Corecursive,
            _ => Recursion::Finite,
        }
    }

    fn add_alternative(
        &mut self,
        owner: VertexId,
        rule: Rule<VertexId>,
        way: Completion,
        doubt: Option<Doubt>,
    ) {
        let context = self.graph.vertices[owner].sequent.context;
        let alternative = self.graph.alternatives.next_idx();
        let first = self.graph.edges.next_idx();
        let mut novel_goals = 0;
        for (position, premise) in way.premises.into_iter().enumerate() {
            let (child, passing) = if self.store.has_meta(premise) {
                let fails = way.values == Values::NoneFor(position);
                let leaf = self.leaf(Sequent { context, atom: premise }, fails, doubt);
                (leaf, Passing::SAME)
            } else {
                let pinned = self.target.variables;
                let (sequent, passing) =
                    self.theory.sequents.enter(self.store, context, premise, pinned);
                let known = self.graph.vertices.len();
                let child = self.vertex(sequent);
                if child >= known && self.is_novel(sequent) {
                    novel_goals += 1;
                }
                (child, passing)
            };
            self.graph.edges.push(Edge { alternative, child, passing });
            self.store.work += 10;
        }
        if novel_goals > 0 && !rule.axiom().is_some_and(|axiom| self.grown_by.insert(axiom)) {
            self.novel_goals += novel_goals;
        }
        if let Rule::Lemma(root) = rule {
            self.enqueue(root);
            self.graph.edges.push(Edge { alternative, child: root, passing: Passing::SAME });
        }
        let edges = first..self.graph.edges.next_idx();
        let recursion = self.recursion(rule);
        self.graph.alternatives.push(Alternative { owner, rule, edges, recursion });
        self.store.work += 10;
    }

    /// A vertex for a premise that still has unknowns. Either it has no answer, or it stays open.
    fn leaf(&mut self, sequent: Sequent, has_no_answer: bool, doubt: Option<Doubt>) -> VertexId {
        let leaf = self.graph.add_vertex(sequent, VertexRole::Goal);
        self.graph.vertices[leaf].state =
            if has_no_answer { VertexState::Complete } else { VertexState::Partial };
        self.may_fail |= has_no_answer;
        if !has_no_answer && let Some(doubt) = doubt {
            self.doubts.insert(leaf, doubt);
        }
        leaf
    }

    fn is_novel(&self, sequent: Sequent) -> bool {
        let is_new = |term: &Term| term.index() >= self.theory.input_terms;
        matches!(self.extent.reach, Reach::NovelGoals(_))
            && (![Context::EMPTY, self.target.sequent.context].contains(&sequent.context)
                || (is_new(&sequent.atom) && self.store.arguments(sequent.atom).iter().any(is_new)))
    }
}

/// Whether a refutation has to rule this out. A lemma proves nothing that the axioms do not.
fn is_counted(rule: Rule<VertexId>) -> bool {
    !matches!(rule, Rule::Proved(_) | Rule::Lemma(_))
}
