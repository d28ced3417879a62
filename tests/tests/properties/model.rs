//! The model `νX. μY. ordinary(X) ∪ inductive(Y)` of Horn clauses over three values, by brute
//! force.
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

/// The fixed point of ground clauses, each with whether it is inductive.
pub fn model<A: Ord + Clone>(clauses: &[((Vec<A>, A), bool)]) -> BTreeSet<A> {
    let mut outer = BTreeSet::from_iter(clauses.iter().map(|((_, head), _)| head.clone()));
    loop {
        let mut inner = BTreeSet::new();
        loop {
            let before = inner.len();
            for ((premises, head), inductive) in clauses {
                if premises
                    .iter()
                    .all(|each| if *inductive { &inner } else { &outer }.contains(each))
                {
                    inner.insert(head.clone());
                }
            }
            if inner.len() == before {
                break;
            }
        }
        if inner == outer {
            return outer;
        }
        outer = inner;
    }
}

/// Each axiom comes with whether it is inductive. If all are, this is the least model.
pub fn holds(axioms: &[(&Tree, bool)], goal: &Tree) -> bool {
    let ground = |&(axiom, inductive): &(&Tree, bool)| {
        instances(axiom).into_iter().map(move |each| (each, inductive))
    };
    let model = model(&Vec::from_iter(axioms.iter().flat_map(ground)));
    let is_true = |(premises, head): &Ground| {
        model.contains(head) || !premises.iter().all(|each| model.contains(each))
    };
    instances(goal).iter().all(is_true)
}

#[test]
fn the_two_readings_differ_on_a_cycle_and_refute_what_is_false() {
    let [cycle, p, q] = ["forall x . P x => P x", "P A", "Q A"].map(crate::trees::parse);
    assert_eq!(
        [
            holds(&[(&cycle, false)], &p),
            holds(&[(&cycle, true)], &p),
            holds(&[(&cycle, false)], &q)
        ],
        [true, false, false]
    );
}
