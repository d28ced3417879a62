//! Traces as text and as JSON.

use super::mixed::{Mixed, view};
use super::{Arrow, Trace, TraceState};
use crate::logic::{ABRIDGED, DefinitionId, Term};
use crate::report::evidence::EvidenceShape;
use crate::report::goal::Describer;
use serde_json::json;

/// The width of a column, in characters.
const COLUMN: usize = 52;

pub(super) fn mixed(describer: &Describer, definition: DefinitionId, root: Term) -> String {
    let shape = |term, depth: u32| match view(&describer.store, term) {
        Mixed::Hole => EvidenceShape::Name("•".into()),
        Mixed::Axiom(axiom) => EvidenceShape::Name(describer.axiom_name(axiom)),
        Mixed::Definition(other) => EvidenceShape::Name(describer.name(other)),
        Mixed::Variable(index) => {
            EvidenceShape::Name(describer.printer.variable(depth - 1 - index))
        }
        Mixed::Atom(formula) => EvidenceShape::Phrase(describer.term(definition, formula)),
        Mixed::App(function, argument) => EvidenceShape::App(function, argument),
        Mixed::Lam(body) => EvidenceShape::Lam(body),
        Mixed::Mu(body) => EvidenceShape::Mu(body),
    };
    let mut text = String::new();
    if describer.printer.write_tree(root, shape, 2 * ABRIDGED, &mut text) {
        text
    } else {
        text + "…"
    }
}

/// At how many points both traces were seen, and whether they have the same context at each.
struct Agreement {
    points: usize,
    is_same: bool,
}

fn sign(arrow: Option<Arrow>) -> &'static str {
    match arrow {
        None => "",
        Some(Arrow::Resolution) => "→",
        Some(Arrow::Beta) => "⇝β",
        Some(Arrow::Mu) => "⇝μ",
        Some(Arrow::Name) => "=",
    }
}

impl Trace {
    fn agreement(&self) -> Agreement {
        let points = |states: &[TraceState]| {
            Vec::from_iter(states.iter().filter_map(|state| Some(state.point.as_ref()?.term)))
        };
        let left = points(&self.resolution);
        let right = points(&self.evidence);
        let is_same = left.iter().zip(&right).all(|(a, b)| a == b);
        Agreement { points: left.len().min(right.len()), is_same }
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
        let rounds = |states: &[TraceState]| {
            Vec::from_iter(states.chunk_by(|_, next| next.point.is_none()).map(column))
        };
        let mut left = rounds(&trace.resolution);
        let mut right = rounds(&trace.evidence);
        let starts_at_point =
            |states: &[TraceState]| states.first().is_some_and(|state| state.point.is_some());
        match (starts_at_point(&trace.resolution), starts_at_point(&trace.evidence)) {
            (true, false) if !right.is_empty() => left.insert(0, Vec::new()),
            (false, true) => right.insert(0, Vec::new()),
            _ => {}
        }
        for round in 0..left.len().max(right.len()) {
            let left = left.get(round).map_or(&[][..], Vec::as_slice);
            let right = right.get(round).map_or(&[][..], Vec::as_slice);
            let cell = |lines: &[String], line: usize| lines.get(line).cloned().unwrap_or_default();
            lines.extend(
                (0..left.len().max(right.len()))
                    .map(|line| row(&cell(left, line), &cell(right, line))),
            );
        }
        match trace.agreement() {
            Agreement { points: 0, .. } => {}
            Agreement { points: count, is_same: true } => lines.push(format!(
                "\nThe contexts coincide at the {count} point(s) that both traces reach."
            )),
            Agreement { is_same: false, .. } => {
                lines.push("\nThe contexts differ at a point.".into())
            }
        }
        lines.push(String::new());
    }
    lines.join("\n")
}

fn row(left: &str, right: &str) -> String {
    format!("{left:<width$} │ {right}", width = COLUMN + 5).trim_end().to_owned()
}

/// The lines of some states, wrapped to the column.
fn column(states: &[TraceState]) -> Vec<String> {
    let mut lines = Vec::new();
    for state in states {
        let text = if state.is_normal {
            format!("{}  (normal form)", state.text)
        } else {
            state.text.clone()
        };
        for (number, part) in textwrap::wrap(&text, COLUMN).into_iter().enumerate() {
            let mark = if number == 0 && state.point.is_some() { '*' } else { ' ' };
            let step = if number == 0 { state.step } else { None };
            lines.push(format!("{mark} {:<2} {part}", sign(step)));
        }
    }
    lines
}

pub fn trace_json(traces: &[Trace]) -> String {
    let states = |states: &[TraceState]| {
        let state = |state: &TraceState| {
            json!({
                "step": sign(state.step),
                "term": state.text,
                "context": state.point.as_ref().map(|context| &context.text),
                "normal": state.is_normal,
            })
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
            "points_coincide": trace.agreement().is_same,
        })
    };
    json!({"traces": Vec::from_iter(traces.iter().map(trace))}).to_string() + "\n"
}
