//! `prover explain`: what the search did, as a document of paragraphs and trees.

mod dot;
mod drawing;
mod figures;
mod html;
mod plain;

use super::goal::{Describer, Shown};
use crate::base::Verdict;
use crate::certify::{Outcome, Solved, Typed};
use crate::logic::{AxiomId, DefinitionId, Listing, Purpose, Reading, Style, Typing};
use crate::search::{Analysis, CriticalTriple, offending_premises};
use std::collections::BTreeSet;

/// The most goals to explain, and the most items in any list.
const GOALS: usize = 50;
const ITEMS: usize = 20;
/// A page lists so many axioms, and first those that it names.
const AXIOMS: usize = 500;

/// The forms of [`Report::explain`](crate::Report::explain).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The explanation is plain text.
    Text,
    /// The explanation is one Graphviz graph.
    Dot,
    /// The explanation is one page that needs no network.
    Html,
}

enum Passage {
    Goal(String),
    Heading(String),
    Lines(Vec<String>),
    Figure(Figure),
}

/// A tree. A parent comes before its children.
struct Figure {
    title: String,
    nodes: Vec<FigureNode>,
    /// Whether it reads better as an outline than as a drawing.
    outline: bool,
}

struct FigureNode {
    label: String,
    parent: Option<usize>,
    /// The edge from the parent.
    edge: Option<FigureEdge>,
    look: Look,
}

struct FigureEdge {
    /// The axiom that the edge stands for, unless that is a hypothesis.
    axiom: Option<AxiomId>,
    /// The name of that clause.
    clause: String,
    /// Which of its premises the edge leads to, from 1.
    premise: Option<u32>,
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
            if let Some(parent) = node.parent {
                children[parent].push(index);
            }
        }
        children
    }
}

impl FigureNode {
    /// The label `κ^i` of the edge from its parent.
    fn edge_text(&self) -> Option<String> {
        let FigureEdge { clause, premise, .. } = self.edge.as_ref()?;
        Some(premise.map_or(clause.clone(), |premise| format!("{clause}^{premise}")))
    }
}

/// `types` are those of a program's definitions, and `typed` is the certificate of the goals that
/// are proved.
pub fn explain(solved: &Solved, types: &[Typing], typed: Option<&Typed>, format: Format) -> String {
    let mut describer = Describer::new(solved);
    let is_shown = |&goal: &DefinitionId| solved.problem.goals[goal].purpose != Purpose::Given;
    let mut goals = Vec::from_iter(solved.goals().filter(is_shown));
    if format == Format::Html {
        goals.sort_by_key(|&goal| solved.success(goal) == Verdict::Proved);
    }
    let offenders = vec![
        Passage::Heading("Clauses that break Paterson's condition".into()),
        list(describer.offenders(), "none"),
    ];
    let mut blocks = remarks(solved);
    blocks.extend(describer.explain_goals(&goals, typed, format));
    match format {
        Format::Text => plain::render(&Vec::from_iter(offenders.into_iter().chain(blocks))),
        Format::Dot => dot::render(&Vec::from_iter(offenders.into_iter().chain(blocks))),
        // A page is sent to people who do not have the source.
        Format::Html => {
            let axioms = describer.axioms(&goals, &blocks);
            blocks.extend([Passage::Goal("The axioms".into()), axioms]);
            blocks.extend(offenders);
            let verdicts = Vec::from_iter(goals.iter().map(|&goal| solved.outcome(goal).word()));
            let report = super::text(solved, types);
            html::render(&solved.sources.main().name, &verdicts, &report, &blocks)
        }
    }
}

/// The warnings and the notes that are about the whole problem.
fn remarks(solved: &Solved) -> Vec<Passage> {
    let notes = solved.problem.notes.iter().map(|note| format!("note: {note}"));
    let remarks = Vec::from_iter(super::warnings(solved).into_iter().chain(notes));
    if remarks.is_empty() {
        return Vec::new();
    }
    vec![Passage::Heading("Warnings and notes".into()), lines_of(&remarks)]
}

fn lines_of(texts: &[String]) -> Passage {
    Passage::Lines(texts.iter().flat_map(|text| text.lines()).map(String::from).collect())
}

fn list(mut items: Vec<String>, if_empty: &str) -> Passage {
    if items.len() > ITEMS {
        items.splice(ITEMS.., ["… and more".into()]);
    }
    Passage::Lines(if items.is_empty() { vec![if_empty.into()] } else { items })
}

impl Describer<'_> {
    fn explain_goals(
        &mut self,
        goals: &[DefinitionId],
        typed: Option<&Typed>,
        format: Format,
    ) -> Vec<Passage> {
        let mut blocks = Vec::new();
        for &goal in goals.iter().take(GOALS) {
            let Shown { name, formula, .. } = self.definition(goal);
            let verdict = self.solved.outcome(goal).word();
            blocks.push(Passage::Goal(format!("{name} : {formula} is {verdict}")));
            let search = self.search(goal);
            let failure = self.explain_failure(goal);
            // A page is read from its top, and a terminal from its end.
            let parts = if format == Format::Html { [failure, search] } else { [search, failure] };
            blocks.extend(parts.into_iter().flatten());
            if let Some(typed) = typed {
                blocks.extend(self.explain_proof(goal, typed));
            }
        }
        if goals.len() > GOALS {
            blocks.push(Passage::Lines(vec![format!("… and {} more goals", goals.len() - GOALS)]));
        }
        blocks
    }

    /// The axioms that the trees of `blocks` and the proofs of `goals` name, and as many more of a
    /// theory's as there is room for. Each has its formula and its place.
    fn axioms(&self, goals: &[DefinitionId], blocks: &[Passage]) -> Passage {
        let mut named = BTreeSet::new();
        for block in blocks {
            if let Passage::Figure(figure) = block {
                named.extend(figure.nodes.iter().filter_map(|node| node.edge.as_ref()?.axiom));
            }
        }
        let all = &self.problem.axioms;
        let in_proofs = goals.iter().take(GOALS).flat_map(|&goal| self.axioms_in_proof(goal));
        let others = all.indices().filter(|&axiom| all[axiom].listing == Listing::Always);
        let mut more = in_proofs.chain(others);
        while named.len() < AXIOMS
            && let Some(axiom) = more.next()
        {
            named.insert(axiom);
        }
        let is_whole = more.all(|axiom| named.contains(&axiom));
        let listed = named.into_iter().filter(|&axiom| all[axiom].listing != Listing::Never);
        let mut lines = Vec::from_iter(listed.map(|axiom| self.axiom_line(axiom)));
        if !is_whole {
            lines.push("… and more".into());
        } else if lines.is_empty() {
            lines.push("none".into());
        }
        Passage::Lines(lines)
    }

    fn axiom_line(&self, id: AxiomId) -> String {
        let axiom = &self.problem.axioms[id];
        let name = self.axiom_name(id);
        let formula = self.store.show_scheme(axiom.formula, Style::REPORT);
        let mark = if axiom.reading == Reading::Inductive { "inductive, " } else { "" };
        let has_caption = self.problem.captions.contains_key(&id);
        let place = if has_caption { self.cited(Some(id)) } else { self.place(axiom.origin) };
        format!("{name} : {formula}  ({mark}{place})")
    }

    fn offenders(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (axiom, clause) in self.solved.solver.theory.axioms.clauses.iter() {
            if self.problem.axioms[axiom].listing == Listing::Never {
                continue;
            }
            for premise in offending_premises(self.store.to_mut(), clause) {
                let name = self.axiom_name(axiom);
                let place = self.place(self.problem.axioms[axiom].origin);
                let store = self.store.to_mut();
                let projection = store
                    .implies(&[store.leading_premises(clause.body)[premise as usize]], clause.head);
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

    fn search(&mut self, goal: DefinitionId) -> Vec<Passage> {
        let mut blocks = Vec::from([
            Passage::Heading("What the search did".into()),
            list(self.attempts(goal), "nothing: the proof is supplied"),
        ]);
        if let Some((origin, reason)) = self.outside(goal) {
            let place = self.place(origin);
            let line = format!("Outside the decidable fragment: on {place}, {reason}.");
            blocks.push(Passage::Lines(vec![line]));
        }
        let answer = self.answer(goal).into_iter().map(|(name, value)| format!("{name} = {value}"));
        if answer.len() > 0 {
            blocks.extend([Passage::Heading("Answer".into()), Passage::Lines(answer.collect())]);
        }
        blocks.push(Passage::Figure(self.resolution_tree(goal)));
        for analysis in self.record(goal).into_iter().flat_map(|record| &record.analyses) {
            self.explain_analysis(goal, analysis, &mut blocks);
        }
        blocks
    }

    fn explain_failure(&self, goal: DefinitionId) -> Vec<Passage> {
        let refutation = match self.solved.outcome(goal) {
            Outcome::Proved(_) => return Vec::new(),
            Outcome::Refuted(refutation) => refutation,
            _ => {
                let mut report = Vec::new();
                self.goal(goal, &mut report);
                return vec![Passage::Heading("Why it is not proved".into()), lines_of(&report)];
            }
        };
        let place = self.solved.sources.place(self.problem.goals[goal].span);
        let mut blocks = vec![
            Passage::Lines(vec![format!(
                "The goal stands at {place}. Its refutation is {}.",
                self.warrant(goal)
            )]),
            Passage::Figure(self.failing_path(goal, refutation)),
            Passage::Heading("Missing".into()),
            list(self.missing(goal, refutation), "nothing: a cycle has no guard"),
        ];
        let hints = self.hints(goal, refutation).into_iter();
        blocks.extend(hints.map(|hint| Passage::Lines(vec![format!("Note: {hint}.")])));
        blocks
    }

    fn explain_proof(&self, goal: DefinitionId, typed: &Typed) -> Vec<Passage> {
        let mut blocks = Vec::new();
        if self.solved.outcome(goal).verdict() != Verdict::Proved {
            return blocks;
        }
        for definition in self.lemmas(goal).take(ITEMS).chain([goal]) {
            let Shown { name, formula, evidence } = self.definition(definition);
            let kind = if definition == goal { "Goal" } else { "Lemma" };
            blocks.push(Passage::Heading(format!("{kind} {name}")));
            blocks.push(Passage::Lines(vec![
                format!("{name} : {formula}"),
                format!("{name} = {evidence}"),
            ]));
            blocks.extend(self.typing_derivation(typed, definition).map(Passage::Figure));
        }
        blocks
    }

    fn attempts(&self, goal: DefinitionId) -> Vec<String> {
        let attempts = self.record(goal).into_iter().flat_map(|record| &record.attempts);
        let line = |attempt: &crate::search::Attempt| {
            let mut candidates =
                Vec::from_iter(attempt.candidates.iter().take(4).map(|&c| self.store.show(c)));
            if attempt.candidates.len() > 4 {
                candidates.push("…".into());
            }
            let with = if candidates.is_empty() {
                String::new()
            } else {
                format!(", with {}", candidates.join("; "))
            };
            format!("{}{with}: {}", attempt.method.name(), attempt.result)
        };
        attempts.map(line).collect()
    }

    fn explain_analysis(&self, goal: DefinitionId, analysis: &Analysis, blocks: &mut Vec<Passage>) {
        let atom = |node: usize| self.term(goal, analysis.closed_subtree[node].atom);
        let triple = |&CriticalTriple { axiom, premise, leaf }: &CriticalTriple| {
            format!("⟨{}^{}, {}, {}⟩", self.axiom_name(axiom), premise + 1, atom(0), atom(leaf))
        };
        blocks.extend([
            Passage::Heading("Critical triples".into()),
            list(analysis.critical_triples.iter().map(triple).collect(), "none"),
            Passage::Figure(self.tree(goal, "Closed subtree", &analysis.closed_subtree)),
            Passage::Heading("Anti-unifier".into()),
            Passage::Lines(vec![self.term(goal, analysis.anti_unifier)]),
            Passage::Figure(self.tree(
                goal,
                "Abstract representation",
                &analysis.abstract_representation,
            )),
            Passage::Heading("Candidate lemma".into()),
            Passage::Lines(vec![self.store.show(analysis.lemma)]),
        ]);
    }
}
