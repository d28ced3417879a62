//! The step-indexed reading in Coq, which covers every certificate.
//!
//! `holds n A` says that `A` holds at depth `n`. An implication holds at `n` if it does at every
//! depth up to `n`, and an axiom needs its premises only at smaller depths, unless it is inductive.
//! Mu is then induction on the depth, and `lia` proves each use of its hypothesis to be at a
//! smaller one: Coq checks the guard as arithmetic.

use super::coq::{generalisation, preamble, quantifiers};
use super::{Dialect, Nesting, Piece, axiom, instantiation, later, text, theorem};
use crate::certify::{TheoremGroup, Typed};
use crate::logic::{Node, Term};
use corec_certs::Step;
use std::collections::BTreeSet;
use std::ops::Range;

const INDUCTION: &str = "\
Require Import Lia.

Lemma mu (P : nat -> Prop) (n : nat) :
  (forall m, m <= n -> (forall k, k < m -> P k) -> P m) -> P n.
Proof.
  intro step. assert (all : forall bound m, m < bound -> m <= n -> P m).
  { induction bound as [|bound IH]; intros m small within; [lia|].
    apply step; [exact within|]. intros k smaller. apply IH; lia. }
  apply (all (S n)); lia.
Qed.

Section Theory.
Variable holds : nat -> term -> Prop.
";

/// Evidence of a larger formula cites a weakened copy of its axiom, and is not η-expanded each
/// time.
const LARGE: usize = 200;

pub struct StepIndexed;

/// The axiom at the head of the evidence at `at`, unless that is inductive or something else.
fn ordinary_head(typed: &Typed, at: usize) -> Option<usize> {
    let Step::Axiom(index) = typed.head(at) else { return None };
    Some(index as usize).filter(|&index| !typed.is_inductive(index))
}

fn is_large(typed: &Typed, at: usize) -> bool {
    !typed.store.is_atom(typed.formula(at)) && typed.store.size(typed.formula(at)) > LARGE
}

/// The axiom with its premises at the depth of its head.
fn weakened(typed: &Typed, index: usize) -> Vec<Piece> {
    let name = axiom(typed, index);
    let mut pieces = vec![text(format!("Definition weak{name} (n0 : nat) := "))];
    pieces.extend(expanded(
        typed,
        text(format!("({name} n0)")),
        typed.axiom_formula(index),
        Nesting::default(),
    ));
    pieces.push(text(".\n"));
    pieces
}

fn deeper(place: Nesting) -> Nesting {
    Nesting { depth: place.depth + 1, ..place }
}

pub fn module(typed: &Typed, obstacle: &str) -> Vec<Piece> {
    let reading = format!("This is the step-indexed reading, because\n   {obstacle}.");
    let mut pieces = preamble(typed, &reading);
    let top = Nesting::default();
    pieces.push(text(INDUCTION));
    for index in 0..typed.certificate.axioms.len() {
        let formula = Piece::Formula(
            typed.axiom_formula(index),
            Nesting { of_axiom: !typed.is_inductive(index), ..top },
        );
        pieces.extend([
            text(format!("Hypothesis {} : forall n0 : nat, ", axiom(typed, index))),
            formula,
            text(".\n"),
        ]);
    }
    let large = (0..typed.certificate.steps.len()).filter(|&at| is_large(typed, at));
    let weak = BTreeSet::from_iter(large.filter_map(|at| ordinary_head(typed, at)));
    pieces.extend(weak.into_iter().map(|index| later(move |typed| weakened(typed, index))));
    for TheoremGroup { members, is_corecursive } in typed.groups() {
        let first = members.start;
        if is_corecursive {
            pieces.extend(record_of(typed, members.clone()));
            pieces.extend(induction_on(typed, members.clone()));
        }
        for index in members {
            let value = if is_corecursive {
                text(format!("member{index} n0 (all{first} n0)"))
            } else {
                Piece::Evidence(typed.starts[index], top)
            };
            pieces.extend([
                text(format!("\nDefinition {} (n0 : nat) : ", theorem(typed, index))),
                Piece::Formula(typed.theorem_formula(index), top),
                text(" :=\n  "),
                value,
                text(".\n"),
            ]);
        }
    }
    pieces.push(text("\nEnd Theory.\n"));
    pieces
}

/// A record that has a field for each member of a group.
fn record_of(typed: &Typed, members: Range<usize>) -> Vec<Piece> {
    let first = members.start;
    let mut pieces =
        vec![text(format!("\nRecord group{first} (n0 : nat) : Prop := members{first} {{"))];
    for index in members {
        let separator = if index == first { "" } else { ";" };
        pieces.push(text(format!("{separator}\n  member{index} : ")));
        pieces.push(Piece::Formula(typed.theorem_formula(index), Nesting::default()));
    }
    pieces.push(text(" }.\n"));
    pieces
}

/// The proof of the record of a group, by induction on the depth.
fn induction_on(typed: &Typed, members: Range<usize>) -> Vec<Piece> {
    let first = members.start;
    let mut pieces = vec![
        text(format!("\nDefinition all{first} (n0 : nat) : group{first} n0 :=\n")),
        text(format!("  mu group{first} n0 (fun n1 (_ : n1 <= n0) ")),
        text(format!("(group : forall n2, n2 < n1 -> group{first} n2) => members{first} n1")),
    ];
    let place = Nesting { group: Some(first as u32), guards: true, ..deeper(Nesting::default()) };
    for index in members {
        pieces.extend([text("\n    "), Piece::Evidence(typed.starts[index], place)]);
    }
    pieces.push(text(").\n"));
    pieces
}

/// `(forall k, k <= n -> F)`, or with `<`: the form that every hypothesis has.
fn below(formula: Term, place: Nesting, order: &str) -> [Piece; 3] {
    let n = place.depth;
    let k = place.depth + 1;
    [
        text(format!("(forall n{k}, n{k} {order} n{n} -> ")),
        Piece::Formula(formula, deeper(place.inner())),
        text(")"),
    ]
}

/// An axiom that is not fully applied takes its other premises at smaller depths than an
/// implication offers them at. This is the η-expansion that bridges the two.
fn expanded(typed: &Typed, application: Piece, whole: Term, place: Nesting) -> Vec<Piece> {
    let mut formula = whole;
    let mut binders = String::new();
    let mut arguments = String::new();
    for i in 0.. {
        formula = match typed.store.node(formula) {
            Node::Forall(body) => {
                binders += &format!("fun y{i} => ");
                arguments += &format!(" y{i}");
                body
            }
            Node::Implies(_, rest) => {
                binders += &format!("fun m{i} within{i} p{i} => ");
                arguments += &format!(
                    " m{i} within{i} (fun k (smaller : k < m{i}) => p{i} k (PeanoNat.Nat.lt_le_incl k m{i} smaller))"
                );
                rest
            }
            _ => break,
        };
    }
    if binders.is_empty() {
        return vec![application];
    }
    vec![
        text(format!("(({binders}")),
        application,
        text(format!("{arguments}) : ")),
        Piece::Formula(whole, place),
        text(")"),
    ]
}

impl Dialect for StepIndexed {
    fn formula(&self, typed: &Typed, formula: Term, place: Nesting) -> Vec<Piece> {
        let n = place.depth;
        let m = place.depth + 1;
        match typed.store.node(formula) {
            Node::Forall(_) => quantifiers(typed, formula, place),
            Node::Implies(premise, rest) => {
                let premise =
                    below(premise, deeper(place), if place.of_axiom { "<" } else { "<=" });
                let rest = [text(" -> "), Piece::Formula(rest, deeper(place))];
                [text(format!("forall n{m}, n{m} <= n{n} -> "))]
                    .into_iter()
                    .chain(premise)
                    .chain(rest)
                    .collect()
            }
            _ => vec![text(format!("holds n{n} ")), Piece::Term(formula, place.quantifiers)],
        }
    }

    fn evidence(&self, typed: &Typed, at: usize, place: Nesting) -> Vec<Piece> {
        if !place.at_head
            && !place.of_axiom
            && typed.step(at) != Step::Gen
            && ordinary_head(typed, at).is_some()
            && (place.guards || !is_large(typed, at))
        {
            let application = Piece::Evidence(at, Nesting { of_axiom: true, ..place });
            return expanded(typed, application, typed.formula(at), place);
        }
        let n = place.depth;
        let m = place.depth + 1;
        let binder = |formula: u32, order, guards| {
            let inside = Nesting { guards, ..deeper(place.under_binder()) };
            let start =
                text(format!("(fun n{m} (within{m}' : n{m} <= n{n}) (h{} : ", place.hypotheses));
            let body = [text(") => "), Piece::Evidence(at + 1, inside), text(")")];
            [start]
                .into_iter()
                .chain(below(typed.terms[formula as usize], deeper(place), order))
                .chain(body)
        };
        match typed.step(at) {
            Step::Axiom(index) => {
                let is_weak = !place.of_axiom && !typed.is_inductive(index as usize);
                let prefix = if is_weak { "weak" } else { "" };
                vec![text(format!("({prefix}{} n{n})", axiom(typed, index as usize)))]
            }
            Step::Theorem(index) if place.group.is_some_and(|first| index >= first) => {
                vec![text(format!("(member{index} n{n} (group n{n} ltac:(lia)))"))]
            }
            Step::Theorem(index) => {
                vec![text(format!("({} n{n})", theorem(typed, index as usize)))]
            }
            Step::Hypothesis(index) => {
                vec![text(format!("({} n{n} ltac:(lia))", place.hypothesis(index)))]
            }
            Step::App => {
                let order = if place.of_axiom { "<" } else { "<=" };
                let middle = text(format!(
                    " n{n} (le_n n{n}) (fun n{m} (within{m}' : n{m} {order} n{n}) => "
                ));
                let inside = Nesting { guards: false, ..deeper(place.inner()) };
                let argument = Piece::Evidence(typed.argument(at), inside);
                vec![text("("), Piece::Evidence(at + 1, place.head()), middle, argument, text("))")]
            }
            Step::Inst(_) => instantiation(typed, at, place, " "),
            Step::Gen => generalisation(typed, at, place),
            Step::Abs(formula) => binder(formula, "<=", place.guards).collect(),
            Step::Mu(formula) => {
                let motive = Piece::Formula(typed.terms[formula as usize], deeper(place.inner()));
                let start = [text(format!("(mu (fun n{m} => ")), motive, text(format!(") n{n} "))];
                start.into_iter().chain(binder(formula, "<", true)).chain([text(")")]).collect()
            }
        }
    }
}
