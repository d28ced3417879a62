//! Axioms as the constructors of a coinductive family, and Mu as `cofix`, where Coq allows that.

use super::{
    Dialect, Nesting, Piece, application, axiom, constants, instantiation, text, theorem, variables,
};
use crate::certify::{TheoremGroup, Typed};
use crate::logic::{Node, Term};
use corec_certs::Step;
use foldhash::HashSet;

pub struct Coq;

/// Why Coq would refuse this encoding, if it would.
pub fn obstacle(typed: &Typed) -> Option<&'static str> {
    if !typed.certificate.inductive.is_empty() && typed.uses_mu() {
        return Some("an axiom is inductive, and Coq would take every constructor for a guard");
    }
    let mut axioms = 0..typed.certificate.axioms.len();
    let mut seen = HashSet::default();
    if !axioms.all(|axiom| is_strictly_positive(typed, typed.axiom_formula(axiom), &mut seen)) {
        return Some(
            "a premise of an axiom is an implication, so the axioms are not strictly positive",
        );
    }
    let guarded = |group: TheoremGroup| {
        let first = group.is_corecursive.then_some(group.members.start);
        group.members.into_iter().all(|member| passes_guard(typed, typed.starts[member], first))
    };
    (!typed.groups().into_iter().all(guarded))
        .then_some("a corecursive call is not directly under axioms, which Coq's guard requires")
}

/// What is in `seen` has passed before.
fn is_strictly_positive(typed: &Typed, mut formula: Term, seen: &mut HashSet<Term>) -> bool {
    while seen.insert(formula)
        && let Node::Implies(premise, rest) = typed.store.node(typed.store.body(formula))
    {
        if !typed.store.is_atom(typed.store.body(premise)) {
            return false;
        }
        formula = rest;
    }
    true
}

/// A step that Coq's guard has yet to look at. Binders are counted from 1, and a group is binder 0.
#[derive(Clone, Copy)]
struct Watched {
    at: usize,
    /// The number of the next binder.
    binders: usize,
    /// The first binder that the step may call.
    first_allowed: usize,
    /// Whether the step is at the head of a Mu, and so has to be a constructor.
    must_guard: bool,
}

/// Whether only λs and fully applied axioms stand between each Mu and the uses of its hypothesis.
/// `group` is the first theorem of the group that the evidence at `start` is in.
fn passes_guard(typed: &Typed, start: usize, group: Option<usize>) -> bool {
    let root = Watched { at: start, binders: 1, first_allowed: 0, must_guard: group.is_some() };
    let mut todo = vec![root];
    let mut is_mu = Vec::new();
    while let Some(here) = todo.pop() {
        is_mu.resize(here.binders, false);
        let body = Watched { at: here.at + 1, binders: here.binders + 1, ..here };
        match typed.step(here.at) {
            Step::Gen => todo.push(Watched { at: here.at + 1, ..here }),
            Step::Abs(_) => {
                is_mu.push(false);
                todo.push(body);
            }
            Step::Mu(_) => {
                is_mu.push(true);
                todo.push(Watched { first_allowed: here.binders, must_guard: true, ..body });
            }
            _ if application_passes(typed, here, group, &is_mu, &mut todo) => {}
            _ => return false,
        }
    }
    true
}

/// Whether the head of the application `here` passes. Its parts are left in `todo`.
fn application_passes(
    typed: &Typed,
    here: Watched,
    group: Option<usize>,
    is_mu: &[bool],
    todo: &mut Vec<Watched>,
) -> bool {
    let Watched { at, binders, first_allowed, must_guard } = here;
    let steps = typed.certificate.steps[at..].iter();
    let head = at + steps.take_while(|step| matches!(step, Step::App | Step::Inst(_))).count();
    let is_constructor =
        matches!(typed.step(head), Step::Axiom(_)) && typed.store.is_atom(typed.formula(at));
    let called = match typed.step(head) {
        Step::Theorem(index) if group.is_some_and(|first| index as usize >= first) => Some(0),
        Step::Hypothesis(index) => {
            Some(binders - 1 - index as usize).filter(|&binder| is_mu[binder])
        }
        _ => None,
    };
    if (must_guard && !is_constructor) || called.is_some_and(|binder| binder < first_allowed) {
        return false;
    }
    let inner = Watched { first_allowed: binders, must_guard: false, ..here };
    let argument = if is_constructor { Watched { first_allowed, ..inner } } else { inner };
    for application in (at..head).filter(|&at| typed.step(at) == Step::App) {
        todo.push(Watched { at: typed.argument(application), ..argument });
    }
    if matches!(typed.step(head), Step::Abs(_) | Step::Mu(_) | Step::Gen) {
        todo.push(Watched { at: head, ..inner });
    }
    true
}

/// The comment that starts the file, and the type of terms.
pub fn preamble(typed: &Typed, reading: &str) -> Vec<Piece> {
    let header = format!(
        "(* Exported by corec. Check it with coqc.\n   {reading} *)\n\nUnset Elimination Schemes.\n\n"
    );
    let mut pieces = vec![text(header), text("Inductive term : Set :=\n| App (f a : term)")];
    pieces.extend(constants(typed).map(|name| text(format!("\n| {name}"))));
    pieces.push(text(".\n\n"));
    pieces
}

pub fn module(typed: &Typed) -> Vec<Piece> {
    let groups = typed.groups();
    let top = Nesting::default();
    let mut pieces = preamble(typed, "The axioms are the constructors of `holds`.");
    pieces.push(text(format!(
        "{} holds : term -> Prop :=",
        if typed.uses_mu() { "CoInductive" } else { "Inductive" }
    )));
    for index in 0..typed.certificate.axioms.len() {
        pieces.extend([
            text(format!("\n| {} : ", axiom(typed, index))),
            Piece::Formula(typed.axiom_formula(index), top),
        ]);
    }
    for TheoremGroup { members: group, is_corecursive } in groups {
        for index in group.clone() {
            let keyword = match is_corecursive {
                false => ".\n\nDefinition",
                true if index == group.start => ".\n\nCoFixpoint",
                true => "\nwith",
            };
            pieces.extend([
                text(format!("{keyword} {} : ", theorem(typed, index))),
                Piece::Formula(typed.theorem_formula(index), top),
            ]);
            pieces.extend([text(" :=\n  "), Piece::Evidence(typed.starts[index], top)]);
        }
    }
    pieces.push(text(".\n"));
    pieces
}

/// The run of quantifiers at the start of `formula`.
pub fn quantifiers(typed: &Typed, formula: Term, place: Nesting) -> Vec<Piece> {
    let (count, body) = typed.store.strip(formula);
    let inner = Nesting { quantifiers: place.quantifiers + count, ..place };
    vec![
        text(format!("forall {} : term, ", variables('x', place.quantifiers, count))),
        Piece::Formula(body, inner),
    ]
}

/// The run of Gens at `at`.
pub fn generalisation(typed: &Typed, at: usize, place: Nesting) -> Vec<Piece> {
    let length = typed.run(at);
    let inner = Nesting { gens: place.gens + length as u32, ..place };
    vec![
        text(format!("(fun {} : term => ", variables('e', place.gens, length as u32))),
        Piece::Evidence(at + length, inner),
        text(")"),
    ]
}

impl Dialect for Coq {
    fn formula(&self, typed: &Typed, formula: Term, place: Nesting) -> Vec<Piece> {
        match typed.store.node(formula) {
            Node::Forall(_) => quantifiers(typed, formula, place),
            Node::Implies(premise, rest) => vec![
                text("("),
                Piece::Formula(premise, place),
                text(") -> "),
                Piece::Formula(rest, place),
            ],
            _ => vec![text("holds "), Piece::Term(formula, place.quantifiers)],
        }
    }

    fn evidence(&self, typed: &Typed, at: usize, place: Nesting) -> Vec<Piece> {
        let binder = |start: &str, formula: u32, middle: &'static str| {
            let formula = Piece::Formula(typed.terms[formula as usize], place);
            let body = Piece::Evidence(at + 1, place.under_binder());
            vec![
                text(format!("({start} h{} : ", place.hypotheses)),
                formula,
                text(middle),
                body,
                text(")"),
            ]
        };
        match typed.step(at) {
            Step::Axiom(index) => vec![text(axiom(typed, index as usize))],
            Step::Theorem(index) => vec![text(theorem(typed, index as usize))],
            Step::Hypothesis(index) => vec![text(place.hypothesis(index))],
            Step::App => application(typed, at, place),
            Step::Inst(_) => instantiation(typed, at, place, " "),
            Step::Gen => generalisation(typed, at, place),
            Step::Abs(formula) => binder("fun", formula, " => "),
            Step::Mu(formula) => binder("cofix", formula, " := "),
        }
    }
}
