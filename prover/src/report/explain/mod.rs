//! `prover explain`: what the search did, as a document of paragraphs and trees.

mod dot;
mod figures;
mod html;
mod plain;

use super::goal::{Describer, Shown};
use crate::certify::{Outcome, Solved, Typed};
use crate::logic::{DefinitionId, Listing, Style};
use crate::search::{Analysis, CriticalTriple, offending_premises};

/// The most goals to explain, and the most items in any list.
const GOALS: usize = 50;
const ITEMS: usize = 20;

/// The forms of [`Report::explain`](crate::Report::explain).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text.
    Text,
    /// One Graphviz graph.
    Dot,
    /// One page that needs no network.
    Html,
}

enum Block {
    Goal(String),
    Heading(String),
    Lines(Vec<String>),
    Figure(Figure),
}

/// A tree. A parent comes before its children.
struct Figure {
    title: String,
    nodes: Vec<Vertex>,
    /// Whether it reads better as an outline than as a drawing.
    outline: bool,
}

struct Vertex {
    label: String,
    parent: Option<usize>,
    /// The clause on the edge from the parent, and which of its premises this is, from 1.
    edge: Option<(String, Option<u32>)>,
    look: Look,
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plain,
    /// Part of a critical triple. The paper underlines these.
    Critical,
    Failing,
}

impl Figure {
    fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            node.parent.into_iter().for_each(|parent| children[parent].push(index));
        }
        children
    }
}

impl Vertex {
    /// `κ^i`
    fn edge_text(&self) -> Option<String> {
        self.edge
            .as_ref()
            .map(|(clause, premise)| premise.map_or(clause.clone(), |i| format!("{clause}^{i}")))
    }
}

/// `typed` is the certificate of the goals that are proved.
pub fn explain(solved: &Solved, typed: Option<&Typed>, format: Format) -> String {
    let (title, count) = (solved.sources.main().name.clone(), solved.goals().count());
    let mut describer = Describer::new(solved);
    let mut blocks = vec![
        Block::Heading("Clauses that break Paterson's condition".into()),
        list(describer.offenders(), "none"),
    ];
    solved.goals().take(GOALS).for_each(|goal| describer.explain_goal(goal, typed, &mut blocks));
    blocks.extend(
        (count > GOALS).then(|| Block::Lines(vec![format!("… and {} more goals", count - GOALS)])),
    );
    match format {
        Format::Text => plain::render(&blocks),
        Format::Dot => dot::render(&blocks),
        Format::Html => html::render(&title, &blocks),
    }
}

fn list(mut items: Vec<String>, if_empty: &str) -> Block {
    if items.len() > ITEMS {
        items.splice(ITEMS.., ["… and more".into()]);
    }
    Block::Lines(if items.is_empty() { vec![if_empty.into()] } else { items })
}

impl Describer<'_> {
    fn offenders(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (axiom, clause) in self
            .solved
            .solver
            .theory
            .axioms
            .clauses
            .iter()
            .filter(|each| self.problem.axioms[each.0].listing != Listing::Never)
        {
            for premise in offending_premises(self.store.to_mut(), clause) {
                let (name, place) =
                    (self.axiom_name(axiom), self.place(self.problem.axioms[axiom].origin));
                let store = self.store.to_mut();
                let projection =
                    store.implies(&[store.premises(clause.body).0[premise as usize]], clause.head);
                let projection = store.forall(clause.variables, projection);
                let projection = store.show_scheme(projection, Style::REPORT);
                lines.push(format!("{name}^{} : {projection}  ({place})", premise + 1));
                if lines.len() > ITEMS {
                    return lines;
                }
            }
        }
        lines
    }

    fn explain_goal(&mut self, goal: DefinitionId, typed: Option<&Typed>, blocks: &mut Vec<Block>) {
        let Shown { name, formula, .. } = self.definition(goal);
        blocks.push(Block::Goal(format!(
            "{name} : {formula} is {}",
            self.solved.outcome(goal).word()
        )));
        blocks.extend([
            Block::Heading("What the search did".into()),
            list(self.attempts(goal), "nothing: the proof is supplied"),
        ]);
        blocks.extend(self.outside(goal).map(|(origin, reason)| {
            Block::Lines(vec![format!(
                "Outside the decidable fragment: on {}, {reason}.",
                self.place(origin)
            )])
        }));
        let answer = self.answer(goal).into_iter().map(|(name, value)| format!("{name} = {value}"));
        if answer.len() > 0 {
            blocks.extend([Block::Heading("Answer".into()), Block::Lines(answer.collect())]);
        }
        blocks.extend(self.reason(goal).map(|reason| Block::Lines(vec![reason])));
        blocks.push(Block::Figure(self.resolution_tree(goal)));
        for analysis in self.record(goal).into_iter().flat_map(|record| &record.analyses) {
            self.explain_analysis(goal, analysis, blocks);
        }
        match (self.solved.outcome(goal), typed) {
            (Outcome::Refuted(refutation), _) => {
                blocks.push(Block::Figure(self.failing_path(goal, refutation)));
                blocks.extend([
                    Block::Heading("Missing".into()),
                    list(self.missing(goal, refutation), "nothing: a cycle has no guard"),
                ]);
                blocks.extend(
                    self.hints(goal, refutation)
                        .into_iter()
                        .map(|hint| Block::Lines(vec![format!("Note: {hint}.")])),
                );
            }
            (Outcome::Proved(_), Some(typed)) => {
                for definition in self.lemmas(goal).take(ITEMS).chain([goal]) {
                    let Shown { name, formula, evidence } = self.definition(definition);
                    blocks.push(Block::Heading(format!(
                        "{} {name}",
                        if definition == goal { "Goal" } else { "Lemma" }
                    )));
                    blocks.push(Block::Lines(vec![
                        format!("{name} : {formula}"),
                        format!("{name} = {evidence}"),
                    ]));
                    blocks.extend(self.typing_derivation(typed, definition).map(Block::Figure));
                }
            }
            _ => {}
        }
    }

    fn attempts(&self, goal: DefinitionId) -> Vec<String> {
        let attempts = self.record(goal).into_iter().flat_map(|record| &record.attempts);
        let line = |attempt: &crate::search::Attempt| {
            let mut candidates =
                Vec::from_iter(attempt.candidates.iter().take(4).map(|&c| self.store.show(c)));
            candidates.extend((attempt.candidates.len() > 4).then(|| "…".into()));
            let with = if candidates.is_empty() {
                String::new()
            } else {
                format!(", with {}", candidates.join("; "))
            };
            format!("{}{with}: {}", attempt.method.name(), attempt.result)
        };
        attempts.map(line).collect()
    }

    fn explain_analysis(&self, goal: DefinitionId, analysis: &Analysis, blocks: &mut Vec<Block>) {
        let atom = |node: usize| self.term(goal, analysis.closed_subtree[node].atom);
        let triple = |&CriticalTriple { axiom, premise, leaf }: &CriticalTriple| {
            format!("⟨{}^{}, {}, {}⟩", self.axiom_name(axiom), premise + 1, atom(0), atom(leaf))
        };
        blocks.extend([
            Block::Heading("Critical triples".into()),
            list(analysis.critical_triples.iter().map(triple).collect(), "none"),
            Block::Figure(self.tree(goal, "Closed subtree", &analysis.closed_subtree)),
            Block::Heading("Anti-unifier".into()),
            Block::Lines(vec![self.term(goal, analysis.anti_unifier)]),
            Block::Figure(self.tree(
                goal,
                "Abstract representation",
                &analysis.abstract_representation,
            )),
            Block::Heading("Candidate lemma".into()),
            Block::Lines(vec![self.store.show(analysis.lemma)]),
        ]);
    }
}
