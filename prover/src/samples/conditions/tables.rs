//! Nodes are distinct and of the right sorts, and the other tables are complete.

use super::{Condition, FACT, Setting, Way, anywhere, distinct, in_tables, unused_axiom};
use crate::certify::children;
use crate::samples::Reader;
use crate::samples::draft::{DraftTable, SampleDraft};
use corec_certs::{Node, Step};
use corec_kernel::Code;

const EVERY_NODE: &str = "axiom k : forall P #0 => A; goal p : forall P #0 => A = gen inst[e0] k";
const TWO_GOALS: &str = "axiom k : A; goal p : A = k; goal q : A = k";
const THREE_MARKS: &str =
    "inductive axiom i : A; inductive axiom j : A; inductive axiom k : A; goal p : A = k";

const fn sort(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadSort, ways }
}

/// A way in which an unused node repeats one of this pattern.
macro_rules! repeated {
    ($pattern:pat) => {
        in_tables(EVERY_NODE, |draft, choices| {
            let nodes = Vec::from_iter(draft.nodes.iter().filter(|node| matches!(node, $pattern)));
            draft.nodes.push(*choices.pick(&nodes));
        })
    };
}

pub const CONDITIONS: &[Condition] = &[
    distinct(
        "node-repeats",
        "no two nodes are equal",
        &[repeated!(Node::App(..)), repeated!(Node::Implies(..)), repeated!(Node::Forall(_))],
    ),
    sort(
        "premise-is-term",
        "a premise is a formula, and the head of an atom is a constant",
        &[unused_axiom!("forall {P #0|#0 C} => A"), unused_axiom!("forall {P|} #0 => A")],
    ),
    Condition {
        name: "goals-are-missing",
        rule: "there is at least one goal",
        code: Code::NoGoal,
        ways: &[
            in_tables(FACT, |draft, _| draft.goals.clear()),
            in_tables(FACT, |draft, _| draft.arrange(DraftTable::Theorems, &[])),
        ],
    },
    distinct(
        "goal-repeats",
        "no goal is listed twice",
        &[
            in_tables(TWO_GOALS, |draft, _| draft.goals.push(draft.goals[0])),
            in_tables(FACT, |draft, _| draft.goals.insert(0, draft.goals[0])),
        ],
    ),
    Condition {
        name: "steps-are-left-over",
        rule: "each step belongs to a theorem",
        code: Code::BadEncoding,
        ways: &[
            in_tables(FACT, |draft, _| draft.proofs.push(vec![Step::Axiom(0)])),
            in_tables(FACT, |draft, _| draft.proofs.push(vec![Step::Gen])),
        ],
    },
    sort(
        "term-is-formula",
        "the term of an Inst is a term",
        &[
            anywhere("axiom k : forall A; goal p : A = inst[C {|=>} D] k"),
            anywhere("axiom k : forall A; goal p : A = inst[{|forall} C] k"),
        ],
    ),
    sort(
        "argument-is-formula",
        "the argument of an App node is a term",
        &[unused_axiom!("P (C {|=>} D)"), unused_axiom!("P ({|forall} C)")],
    ),
    sort(
        "function-is-formula",
        "the function of an App node is a term",
        &[unused_axiom!("(A {|=>} B) C"), unused_axiom!("P (({|forall} F) C)")],
    ),
    sort(
        "conclusion-is-term",
        "the conclusion of an implication is a formula",
        &[unused_axiom!("forall A => {P #0|#0 C}"), unused_axiom!("forall A => {P|} #0")],
    ),
    sort(
        "body-is-term",
        "the body of a quantifier is a formula",
        &[unused_axiom!("forall {P #0|#0 C}"), unused_axiom!("forall {P|} #0")],
    ),
    sort(
        "hypothesis-is-term",
        "the hypothesis of an Abs is a formula",
        &[
            anywhere("goal p : C => C = inst[C] gen abs[{C|e0}] h0"),
            anywhere("goal p : C D => C D = inst[C] gen abs[{C|e0} D] h0"),
        ],
    ),
    sort(
        "unused-node-has-no-sort",
        "a node that nothing uses is a term or a formula too",
        &[
            in_tables(FACT, |draft, _| {
                let constant = draft.constant("A");
                let formula = draft.node(Node::Forall(constant));
                draft.node(Node::App(constant, formula));
            }),
            in_tables(FACT, |draft, _| {
                let variable = draft.node(Node::Eigen(0));
                draft.node(Node::Forall(variable));
            }),
        ],
    ),
    distinct(
        "leaf-repeats",
        "no two constants or variables are equal",
        &[
            repeated!(Node::Const(_)),
            repeated!(Node::Bound(_)),
            repeated!(Node::Eigen(_)),
            Way {
                place: Setting::Alone,
                ..in_tables(FACT, |draft, _| draft.nodes.push(draft.nodes[0]))
            },
        ],
    ),
    Condition {
        name: "child-is-not-earlier",
        rule: "the children of a node are earlier nodes",
        code: Code::BadIndex,
        ways: &[
            in_tables(EVERY_NODE, put_parent_first),
            in_tables(FACT, |draft, _| {
                draft.nodes.push(Node::Forall(draft.len(DraftTable::Nodes)))
            }),
            in_tables(FACT, |draft, _| {
                draft.nodes.push(Node::App(0, draft.len(DraftTable::Nodes)))
            }),
            in_tables(EVERY_NODE, put_parent_first),
        ],
    },
    Condition {
        name: "steps-are-missing",
        rule: "each theorem has its evidence",
        code: Code::BadEncoding,
        ways: &[
            in_tables(FACT, |draft, _| _ = draft.claim(draft.axioms[0].formula, 0, Vec::new())),
            in_tables(FACT, |draft, _| _ = draft.proofs.last_mut().and_then(Vec::pop)),
        ],
    },
    distinct(
        "marks-descend",
        "the inductive axioms are listed in ascending order",
        &[in_tables(THREE_MARKS, |draft, choices| {
            let first = choices.below(draft.inductive.len() - 1);
            draft.inductive.swap(first, first + 1);
        })],
    ),
    distinct(
        "mark-repeats",
        "no inductive axiom is listed twice",
        &[in_tables(THREE_MARKS, |draft, choices| {
            let place = choices.below(draft.inductive.len());
            draft.inductive.insert(place, draft.inductive[place]);
        })],
    ),
];

/// Moves a node to just before its newest child.
fn put_parent_first(draft: &mut SampleDraft, choices: &mut Reader) {
    let with_child = |parent: u32| Some((parent, children(draft.nodes[parent as usize]).max()?));
    let pairs = Vec::from_iter((0..draft.len(DraftTable::Nodes)).filter_map(with_child));
    let (parent, child) = choices.pick(&pairs);
    let mut order = Vec::from_iter(0..draft.len(DraftTable::Nodes));
    order[child as usize..=parent as usize].rotate_right(1);
    draft.arrange(DraftTable::Nodes, &order);
}
