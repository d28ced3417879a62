//! Small changes to the tables of a certificate, most of which keep it well-formed, so that they
//! reach the rules.

use crate::certify::extent;
use crate::samples::Reader;
use corec_certs::{Certificate, Group, Node, Step};

pub fn mutate(certificate: &mut Certificate, choices: &mut Reader) {
    for _ in 0..choices.pick(&[1, 1, 1, 2, 3]) {
        if certificate.version() == 3 && choices.once_in(2) {
            refutation(certificate, choices);
            continue;
        }
        match choices.below(13) {
            0..=5 => steps(certificate, choices),
            6 | 7 => node(certificate, choices),
            8..=10 => theorem(certificate, choices),
            11 => other(certificate, choices),
            _ => inductive(certificate, choices),
        }
    }
}

/// An index into a table of `size` entries, or now and then just past it or as large as can be.
fn index(size: usize, choices: &mut Reader) -> u32 {
    if choices.once_in(40) {
        choices.pick(&[size as u32, u32::MAX])
    } else {
        choices.below(size) as u32
    }
}

fn any<'a, T>(table: &'a mut [T], choices: &mut Reader) -> Option<&'a mut T> {
    let place = choices.below(table.len());
    table.get_mut(place)
}

fn steps(certificate: &mut Certificate, choices: &mut Reader) {
    let node = index(certificate.nodes.len(), choices);
    let leaves = [
        Step::Hypothesis(index(3, choices)),
        Step::Axiom(index(certificate.axioms.len(), choices)),
        Step::Theorem(index(certificate.theorems.len(), choices)),
    ];
    let leaf = choices.pick(&leaves);
    let steps = &mut certificate.steps;
    let at = choices.below(steps.len());
    let other = choices.below(steps.len());
    let Some(&step) = steps.get(at) else { return };
    let subproof = extent(steps, at);
    match (choices.below(9), step) {
        (0 | 1, Step::Abs(_)) => steps[at] = Step::Abs(node),
        (0 | 1, Step::Inst(_)) => steps[at] = Step::Inst(node),
        (0, Step::Mu(_)) => steps[at] = Step::Mu(node),
        // A cycle with its guard taken away.
        (1..=3, Step::Mu(_)) => drop(steps.splice(at + 1..subproof.end, [Step::Hypothesis(0)])),
        (2, Step::Abs(formula)) => steps[at] = Step::Mu(formula),
        (0..=3, _) => drop(steps.splice(subproof, [leaf])),
        (4, _) => drop(steps.remove(at)),
        (5, _) => steps.insert(
            at,
            choices.pick(&[Step::Gen, Step::Inst(node), Step::Abs(node), Step::Mu(node)]),
        ),
        (6, _) => steps.swap(at, other),
        _ => {
            let copy = steps[extent(steps, other)].to_vec();
            steps.splice(subproof, copy);
        }
    }
}

fn node(certificate: &mut Certificate, choices: &mut Reader) {
    let at = choices.below(certificate.nodes.len());
    let names = certificate.names.lines().count();
    let Some(node) = certificate.nodes.get_mut(at) else { return };
    let earlier = index(at, choices);
    let variable = index(3, choices);
    *node = match (choices.below(4), *node) {
        (0, Node::App(a, b)) => Node::App(b, a),
        (0, Node::Implies(a, b)) => Node::Implies(b, a),
        (1, Node::App(_, b)) => Node::App(earlier, b),
        (1, Node::Implies(_, b)) => Node::Implies(earlier, b),
        (_, Node::App(a, _)) => Node::App(a, earlier),
        (_, Node::Implies(a, _)) => Node::Implies(a, earlier),
        (_, Node::Forall(_)) => Node::Forall(earlier),
        (0, _) => Node::Bound(variable),
        (1, _) => Node::Eigen(variable),
        _ => Node::Const(index(names, choices)),
    };
}

fn theorem(certificate: &mut Certificate, choices: &mut Reader) {
    let node = index(certificate.nodes.len(), choices);
    let Some(theorem) = any(&mut certificate.theorems, choices) else { return };
    match choices.below(3) {
        0 => theorem.bound = choices.below(6) as u64,
        1 => theorem.group = choices.pick(&[Group::Alone, Group::Opens, Group::Joins]),
        _ => theorem.formula = node,
    }
}

fn inductive(certificate: &mut Certificate, choices: &mut Reader) {
    toggle(&mut certificate.inductive, certificate.axioms.len(), choices);
}

/// Gives an axiom a mark or takes that away, or now and then spoils the order of the table.
fn toggle(marks: &mut Vec<u32>, axiom_count: usize, choices: &mut Reader) {
    let axiom = index(axiom_count, choices);
    match marks.binary_search(&axiom) {
        _ if choices.once_in(10) => marks.push(axiom),
        Ok(place) => drop(marks.remove(place)),
        Err(place) => marks.insert(place, axiom),
    }
}

/// Changes a case, or what the cases have to allow for.
fn refutation(certificate: &mut Certificate, choices: &mut Reader) {
    let theorem = index(certificate.theorems.len(), choices);
    let node = index(certificate.nodes.len(), choices);
    let cases = any(&mut certificate.by_cases, choices).map(|row| &mut row.cases);
    match (choices.below(9), cases) {
        (0, Some(cases)) => drop(cases.pop()),
        (1, Some(cases)) => cases.insert(choices.below(cases.len() + 1), theorem),
        (2, Some(cases)) => {
            if let Some(case) = any(cases, choices) {
                *case = theorem;
            }
        }
        (3, _) => {
            if let Some(it) = any(&mut certificate.refuted, choices) {
                *it = theorem;
            }
        }
        (4, _) => toggle(&mut certificate.private, certificate.axioms.len(), choices),
        (5, _) => inductive(certificate, choices),
        (6, _) => certificate.goals.extend(certificate.refuted.first()),
        _ => {
            if let Some(axiom) = any(&mut certificate.axioms, choices) {
                axiom.formula = node;
            }
        }
    }
}

fn other(certificate: &mut Certificate, choices: &mut Reader) {
    let node = index(certificate.nodes.len(), choices);
    let name = index(certificate.names.lines().count(), choices);
    match (choices.below(6), any(&mut certificate.axioms, choices)) {
        (0, Some(axiom)) => axiom.formula = node,
        (1, Some(axiom)) => axiom.name = name,
        (2, _) => drop(certificate.goals.pop()),
        (3, _) => certificate.goals.push(index(certificate.theorems.len(), choices)),
        (4, _) => drop(certificate.theorems.pop()),
        _ => {
            let mut letters = Vec::from_iter(certificate.names.chars());
            let letter = choices.pick(&['a', 'Z', '0', ' ', '\n', '\u{1b}', 'é', '\'']);
            if let Some(slot) = any(&mut letters, choices) {
                *slot = letter;
            }
            certificate.names = letters.into_iter().collect();
        }
    }
}
