//! The least and the greatest model of Horn clauses over three values, by brute force.
//!
//! Constants and application are given arbitrary values, so that theories with function symbols
//! have finite models too. What the rules derive has to hold in every such structure.

use crate::trees::Tree;
use std::collections::{BTreeMap, BTreeSet};

const VALUES: u32 = 3;

type Atom = (String, Vec<u32>);
/// Premises and a head.
type Ground = (Vec<Atom>, Atom);

fn value(term: &Tree, variables: &BTreeMap<&str, u32>) -> u32 {
    match term {
        Tree::Constant(name) => name.bytes().map(u32::from).sum::<u32>() % VALUES,
        Tree::Variable(name) => variables[name.as_str()],
        Tree::App(function, argument) => [1, 0, 2, 2, 1, 0, 1, 2, 2]
            [(VALUES * value(function, variables) + value(argument, variables)) as usize],
        _ => panic!("not a term"),
    }
}

fn instances(clause: &Tree) -> Vec<Ground> {
    let (variables, premises, head) = clause.clause();
    let instance = |number: u32| {
        let values = BTreeMap::from_iter(
            variables
                .iter()
                .zip(0..)
                .map(|(&name, place)| (name, number / VALUES.pow(place) % VALUES)),
        );
        let ground = |atom: &Tree| {
            (
                format!("{:?}", atom.spine().0),
                atom.spine().1.into_iter().map(|t| value(t, &values)).collect(),
            )
        };
        (premises.iter().map(|premise| ground(premise)).collect(), ground(head))
    };
    (0..VALUES.pow(variables.len() as u32)).map(instance).collect()
}

pub fn holds(axioms: &[&Tree], goal: &Tree, greatest: bool) -> bool {
    let clauses = Vec::from_iter(axioms.iter().flat_map(|axiom| instances(axiom)));
    let mut model =
        BTreeSet::from_iter(clauses.iter().filter(|_| greatest).map(|clause| &clause.1));
    loop {
        let next = BTreeSet::from_iter(
            clauses
                .iter()
                .filter(|clause| clause.0.iter().all(|premise| model.contains(premise)))
                .map(|clause| &clause.1),
        );
        if std::mem::replace(&mut model, next) == model {
            return instances(goal).iter().all(|(premises, head)| {
                model.contains(head) || !premises.iter().all(|premise| model.contains(premise))
            });
        }
    }
}

#[test]
fn the_two_models_differ_on_a_cycle_and_refute_what_is_false() {
    let [cycle, p, q] = ["forall x . P x => P x", "P A", "Q A"].map(crate::trees::parse);
    assert_eq!(
        [holds(&[&cycle], &p, true), holds(&[&cycle], &p, false), holds(&[&cycle], &q, true)],
        [true, false, false]
    );
}
