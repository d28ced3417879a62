//! Traces as text and as JSON.

use super::mixed::{Mixed, view};
use super::{State, Trace};
use crate::logic::{ABRIDGED, DefinitionId, Term};
use crate::report::evidence::Shape;
use crate::report::goal::Describer;
use serde_json::json;

/// The width of a column, in characters.
const COLUMN: usize = 52;

pub(super) fn mixed(describer: &Describer, definition: DefinitionId, root: Term) -> String {
    let shape = |term, depth: u32| match view(&describer.store, term) {
        Mixed::Hole => Shape::Name("•".into()),
        Mixed::Axiom(axiom) => Shape::Name(describer.axiom_name(axiom)),
        Mixed::Definition(other) => Shape::Name(describer.name(other)),
        Mixed::Variable(index) => Shape::Name(describer.printer.variable(depth - 1 - index)),
        Mixed::Atom(formula) => Shape::Phrase(describer.term(definition, formula)),
        Mixed::App(function, argument) => Shape::App(function, argument),
        Mixed::Lam(body) => Shape::Lam(body),
        Mixed::Mu(body) => Shape::Mu(body),
    };
    let mut text = String::new();
    if describer.printer.write_tree(root, shape, 2 * ABRIDGED, &mut text) {
        text
    } else {
        text + "…"
    }
}

impl Trace {
    /// At how many points both traces were seen, and whether they have the same context at each.
    fn agreement(&self) -> (usize, bool) {
        let points = |states: &[State]| {
            Vec::from_iter(states.iter().filter_map(|state| Some(state.point.as_ref()?.0)))
        };
        let left = points(&self.resolution);
        let right = points(&self.evidence);
        (left.len().min(right.len()), left.iter().zip(&right).all(|(a, b)| a == b))
    }
}

pub fn trace_text(traces: &[Trace]) -> String {
    let mut lines = Vec::new();
    for trace in traces {
        lines.extend([format!("== {} ==", trace.title), trace.about_loop.clone(), String::new()]);
        let right = if trace.evidence.is_empty() {
            "no evidence: the goal is not proved"
        } else {
            "evidence reduction (* corecursive point)"
        };
        lines.push(row("resolution (* observational point)", right));
        // Each round starts at a point, so the points stand side by side.
        let rounds = |states: &[State]| {
            Vec::from_iter(states.chunk_by(|_, next| next.point.is_none()).map(column))
        };
        let mut left = rounds(&trace.resolution);
        let mut right = rounds(&trace.evidence);
        let starts_at_point =
            |states: &[State]| states.first().is_some_and(|state| state.point.is_some());
        match (starts_at_point(&trace.resolution), starts_at_point(&trace.evidence)) {
            (true, false) if !right.is_empty() => left.insert(0, Vec::new()),
            (false, true) => right.insert(0, Vec::new()),
            _ => {}
        }
        for round in 0..left.len().max(right.len()) {
            let [left, right] =
                [&left, &right].map(|rounds| rounds.get(round).map_or(&[][..], Vec::as_slice));
            let cell = |lines: &[String], line: usize| lines.get(line).cloned().unwrap_or_default();
            lines.extend(
                (0..left.len().max(right.len()))
                    .map(|line| row(&cell(left, line), &cell(right, line))),
            );
        }
        match trace.agreement() {
            (0, _) => {}
            (count, true) => lines.push(format!(
                "\nThe contexts coincide at the {count} point(s) that both traces reach."
            )),
            (_, false) => lines.push("\nThe contexts differ at a point.".into()),
        }
        lines.push(String::new());
    }
    lines.join("\n")
}

fn row(left: &str, right: &str) -> String {
    format!("{left:<width$} │ {right}", width = COLUMN + 5).trim_end().to_owned()
}

/// The lines of some states, wrapped to the column.
fn column(states: &[State]) -> Vec<String> {
    let mut lines = Vec::new();
    for state in states {
        let text = if state.is_normal {
            format!("{}  (normal form)", state.text)
        } else {
            state.text.clone()
        };
        for (number, part) in textwrap::wrap(&text, COLUMN).into_iter().enumerate() {
            let mark = if number == 0 && state.point.is_some() { '*' } else { ' ' };
            lines.push(format!("{mark} {:<2} {part}", if number == 0 { state.step } else { "" }));
        }
    }
    lines
}

pub fn trace_json(traces: &[Trace]) -> String {
    let states = |states: &[State]| {
        let state = |s: &State| {
            let context = s.point.as_ref().map(|p| &p.1);
            json!({"step": s.step, "term": s.text, "context": context, "normal": s.is_normal})
        };
        Vec::from_iter(states.iter().map(state))
    };
    let trace = |trace: &Trace| {
        json!({
            "title": trace.title,
            "simple_loop": trace.simple,
            "loop": trace.about_loop,
            "resolution": states(&trace.resolution),
            "evidence": states(&trace.evidence),
            "points_coincide": trace.agreement().1,
        })
    };
    json!({"traces": Vec::from_iter(traces.iter().map(trace))}).to_string() + "\n"
}
