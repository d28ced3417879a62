//! Varies a small proof, and buries its last theorem in a larger one. Every change here keeps what
//! is valid valid and keeps any fault. None looks at the proof to decide what to do, so the same
//! choices do the same to a near miss and to its twin.

use super::Reader;
use super::draft::{DraftTable, SampleDraft};
use super::notation::USUAL_BOUND;
use corec_certs::{Group, Node, Step};

/// The constants that `generalise` turns into variables.
const PARAMETERS: [&str; 2] = ["U", "V"];

struct Proved {
    formula: u32,
    proof: Vec<Step>,
}

/// Gives every constant the same further arguments, and may quantify over some of them.
pub fn vary(draft: &mut SampleDraft, choices: &mut Reader) {
    let arguments = Vec::from_iter((0..choices.pick(&[0, 0, 1, 2])).map(|_| term(draft, choices)));
    extend_constants(draft, &arguments, |leaf| matches!(leaf, Node::Const(_)));
    if choices.once_in(4) {
        generalise(draft, choices);
    }
}

/// Gives the same further arguments to the constants of these names, which keeps all cases as they
/// are.
pub fn vary_predicates(draft: &mut SampleDraft, names: &[&str], choices: &mut Reader) {
    let arguments = Vec::from_iter((0..choices.below(3)).map(|_| term(draft, choices)));
    let predicates = Vec::from_iter(names.iter().map(|name| Node::Const(draft.name(name))));
    extend_constants(draft, &arguments, |constant| predicates.contains(&constant));
}

fn extend_constants(
    draft: &mut SampleDraft,
    arguments: &[u32],
    is_extended: impl Fn(Node) -> bool,
) {
    let extend = |draft: &mut SampleDraft, leaf: Node, _| {
        let head = draft.node(leaf);
        if is_extended(leaf) { draft.apply(head, arguments) } else { head }
    };
    map_statements(draft, |draft, formula| draft.replace_leaves(formula, &extend));
    for theorem in 0..draft.proofs.len() {
        draft.proofs[theorem] = draft.replace_in_proof(&draft.proofs[theorem].clone(), &extend);
    }
}

/// The last theorem has to be a goal in no group.
pub fn bury(draft: &mut SampleDraft, choices: &mut Reader) {
    for _ in 0..choices.below(4) {
        match choices.below(8) {
            0 => wrap(draft, choices, as_argument),
            1 => wrap(draft, choices, under_abs),
            2 => wrap(draft, choices, under_mu),
            3 => wrap(draft, choices, as_body_of_redex),
            4 => wrap(draft, choices, as_argument_of_redex),
            5 => wrap(draft, choices, instantiated),
            6 => make_lemma(draft, choices),
            _ => generalise(draft, choices),
        }
    }
    if choices.once_in(6) {
        put_in_group(draft, choices);
    }
}

fn map_statements(draft: &mut SampleDraft, change: impl Fn(&mut SampleDraft, u32) -> u32) {
    for axiom in 0..draft.axioms.len() {
        draft.axioms[axiom].formula = change(draft, draft.axioms[axiom].formula);
    }
    for theorem in 0..draft.theorems.len() {
        draft.theorems[theorem].formula = change(draft, draft.theorems[theorem].formula);
    }
}

/// Quantifies every axiom and theorem over a parameter. Each proof starts with a Gen, and
/// instantiates whatever it cites.
fn generalise(draft: &mut SampleDraft, choices: &mut Reader) {
    let parameter = Node::Const(draft.name(choices.pick(&PARAMETERS)));
    map_statements(draft, |draft, formula| draft.quantify(parameter, formula));
    let under_gen = |draft: &mut SampleDraft, leaf, _| {
        draft.node(match leaf {
            _ if leaf == parameter => Node::Eigen(0),
            Node::Eigen(level) => Node::Eigen(level.saturating_add(1)),
            _ => leaf,
        })
    };
    let variable = draft.node(Node::Eigen(0));
    for theorem in 0..draft.proofs.len() {
        let mut proof = vec![Step::Gen];
        for step in draft.replace_in_proof(&draft.proofs[theorem].clone(), &under_gen) {
            if let Step::Axiom(_) | Step::Theorem(_) = step {
                proof.push(Step::Inst(variable));
            }
            proof.push(step);
        }
        draft.proofs[theorem] = proof;
    }
}

fn wrap(
    draft: &mut SampleDraft,
    choices: &mut Reader,
    layer: fn(&mut SampleDraft, &mut Reader, Proved) -> Proved,
) {
    let last = draft.theorems.len() - 1;
    let inner = Proved { formula: draft.theorems[last].formula, proof: draft.proofs[last].clone() };
    let outer = layer(draft, choices, inner);
    draft.theorems[last].formula = outer.formula;
    draft.proofs[last] = outer.proof;
}

/// Makes the evidence `e` an argument: `κ … e …`.
fn as_argument(draft: &mut SampleDraft, choices: &mut Reader, inner: Proved) -> Proved {
    let conclusion = atom(draft, choices);
    let others = Vec::from_iter((0..choices.below(3)).map(|_| bystander(draft, choices)));
    from_new_axiom(draft, shuffled_in(inner, others, choices), conclusion)
}

/// Puts the evidence `e` under a λ: `λα. e`.
fn under_abs(draft: &mut SampleDraft, choices: &mut Reader, inner: Proved) -> Proved {
    let premise = bystander(draft, choices).formula;
    let formula = draft.implies(&[premise], inner.formula);
    Proved { formula, proof: [vec![Step::Abs(premise)], inner.proof].concat() }
}

/// Puts the evidence `e` under a μ: `μα. κ e α`.
fn under_mu(draft: &mut SampleDraft, choices: &mut Reader, inner: Proved) -> Proved {
    let formula = atom(draft, choices);
    let itself = Proved { formula, proof: vec![Step::Hypothesis(0)] };
    let body = from_new_axiom(draft, shuffled_in(inner, vec![itself], choices), formula);
    Proved { formula, proof: [vec![Step::Mu(formula)], body.proof].concat() }
}

/// Makes the evidence `e` the body of a redex: `(λα. e) e'`.
fn as_body_of_redex(draft: &mut SampleDraft, choices: &mut Reader, inner: Proved) -> Proved {
    let argument = bystander(draft, choices);
    let start = vec![Step::App, Step::Abs(argument.formula)];
    Proved { formula: inner.formula, proof: [start, inner.proof, argument.proof].concat() }
}

/// `(λα. α) e`, or a function that does not use `e`.
fn as_argument_of_redex(draft: &mut SampleDraft, choices: &mut Reader, inner: Proved) -> Proved {
    let body = if choices.once_in(2) {
        bystander(draft, choices)
    } else {
        Proved { formula: inner.formula, proof: vec![Step::Hypothesis(0)] }
    };
    let start = vec![Step::App, Step::Abs(inner.formula)];
    Proved { formula: body.formula, proof: [start, body.proof, inner.proof].concat() }
}

/// A Gen that an Inst undoes.
fn instantiated(draft: &mut SampleDraft, choices: &mut Reader, inner: Proved) -> Proved {
    let shifted = draft.replace_in_proof(&inner.proof, &|draft, leaf, _| match leaf {
        Node::Eigen(level) => draft.node(Node::Eigen(level.saturating_add(1))),
        _ => draft.node(leaf),
    });
    let start = vec![Step::Inst(term(draft, choices)), Step::Gen];
    Proved { formula: inner.formula, proof: [start, shifted].concat() }
}

/// The last theorem becomes a lemma, which a new goal may or may not cite.
fn make_lemma(draft: &mut SampleDraft, choices: &mut Reader) {
    let lemma = draft.len(DraftTable::Theorems) - 1;
    draft.goals.retain(|&goal| goal != lemma);
    if choices.once_in(2) {
        draft.theorems[lemma as usize].name = None;
    }
    let Proved { formula, proof } =
        if choices.once_in(2) { bystander(draft, choices) } else { citation(draft, lemma) };
    let goal = draft.claim(formula, USUAL_BOUND, proof);
    draft.make_goal(goal);
}

/// The last theorem becomes `κ e q`, in a group with a new `q` that cites it.
fn put_in_group(draft: &mut SampleDraft, choices: &mut Reader) {
    let first = draft.theorems.len() - 1;
    let second = first + 1;
    let formula = atom(draft, choices);
    draft.claim(formula, USUAL_BOUND, Vec::new());

    let inner =
        Proved { formula: draft.theorems[first].formula, proof: draft.proofs[first].clone() };
    let arguments = shuffled_in(inner, vec![citation(draft, second as u32)], choices);
    draft.theorems[first].formula = atom(draft, choices);
    draft.proofs[first] = from_new_axiom(draft, arguments, draft.theorems[first].formula).proof;
    draft.proofs[second] =
        from_new_axiom(draft, vec![citation(draft, first as u32)], formula).proof;

    if choices.once_in(2) {
        let order = Vec::from_iter((0..first).chain([second, first]).map(|index| index as u32));
        draft.arrange(DraftTable::Theorems, &order);
    }
    draft.theorems[first].group = Group::Opens;
    draft.theorems[second].group = Group::Joins;
}

fn citation(draft: &SampleDraft, theorem: u32) -> Proved {
    Proved {
        formula: draft.theorems[theorem as usize].formula,
        proof: vec![Step::Theorem(theorem)],
    }
}

fn shuffled_in(inner: Proved, mut others: Vec<Proved>, choices: &mut Reader) -> Vec<Proved> {
    others.insert(choices.below(others.len() + 1), inner);
    others
}

fn from_new_axiom(draft: &mut SampleDraft, arguments: Vec<Proved>, conclusion: u32) -> Proved {
    let premises = Vec::from_iter(arguments.iter().map(|argument| argument.formula));
    let rule = draft.implies(&premises, conclusion);
    let mut proof = vec![Step::App; arguments.len()];
    proof.push(draft.assume(rule));
    proof.extend(arguments.into_iter().flat_map(|argument| argument.proof));
    Proved { formula: conclusion, proof }
}

/// A small closed proof, which may have a binder of its own.
fn bystander(draft: &mut SampleDraft, choices: &mut Reader) -> Proved {
    let atom = atom(draft, choices);
    match choices.below(4) {
        0 => from_new_axiom(draft, Vec::new(), atom),
        1 => Proved {
            formula: draft.implies(&[atom], atom),
            proof: vec![Step::Abs(atom), Step::Hypothesis(0)],
        },
        2 => Proved {
            formula: draft.node(Node::Forall(atom)),
            proof: vec![Step::Gen, draft.assume(atom)],
        },
        _ => {
            let fact = from_new_axiom(draft, Vec::new(), atom);
            under_mu(draft, choices, fact)
        }
    }
}

fn atom(draft: &mut SampleDraft, choices: &mut Reader) -> u32 {
    let predicate = draft.constant(choices.pick(&["N", "P", "Q", "A"]));
    let arguments = Vec::from_iter((0..choices.below(3)).map(|_| term(draft, choices)));
    draft.apply(predicate, &arguments)
}

fn term(draft: &mut SampleDraft, choices: &mut Reader) -> u32 {
    let head = draft.constant(choices.pick(&["K", PARAMETERS[0], PARAMETERS[1]]));
    if !choices.once_in(3) {
        return head;
    }
    let argument = draft.constant(choices.pick(&PARAMETERS));
    draft.apply(head, &[argument])
}
