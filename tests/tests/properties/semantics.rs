//! Theorems 1 and 2 of the paper, on the traces that the prover prints.

use crate::trees::{Substitution, Tree, declarations};
use crate::{for_all, prove};
use corec_prover::generators::Theory;
use serde_json::Value;

fn traces(source: &str, steps: usize) -> Vec<Value> {
    let mut json =
        serde_json::from_str::<Value>(&prove(source, Some(200_000)).trace_json(steps)).unwrap();
    std::mem::take(json["traces"].as_array_mut().unwrap())
}

/// `Φ ⊢ A ⇓ e`, with the first axiom that matches. `Err(true)` if it is stuck, and `Err(false)` if
/// it takes more steps than are left.
fn big_step(axioms: &[Tree], atom: &Tree, steps: &mut usize) -> Result<String, bool> {
    *steps = steps.checked_sub(1).filter(|_| atom.size() < 200).ok_or(false)?;
    let matching = axioms.iter().enumerate().find_map(|(index, axiom)| {
        let (_, premises, head) = axiom.clause();
        let mut found = Substitution::new();
        head.matches(atom, &|_| true, &mut found).then_some((index, premises, found))
    });
    let (index, premises, found) = matching.ok_or(true)?;
    premises.iter().try_fold(format!("Ax{index}"), |evidence, premise| {
        let argument = big_step(axioms, &premise.substitute(&found), steps)?;
        Ok(if argument.contains(' ') {
            format!("{evidence} ({argument})")
        } else {
            format!("{evidence} {argument}")
        })
    })
}

#[test]
fn big_step_and_small_step_resolution_agree() {
    const STEPS: usize = 25;
    for_all(800, &["evidence", "no evidence"], |theory: &Theory| {
        let source = theory.source();
        let (axioms, goals) = declarations(&source);
        if !goals[0].is_atom() || !axioms.iter().all(Tree::is_horn) {
            return Vec::new();
        }
        let trace = traces(&source, STEPS).remove(0);
        let last = trace["resolution"].as_array().unwrap().last().unwrap();
        let term = last["term"].as_str().unwrap();
        let is_evidence = last["normal"] == true && !term.contains(['P', 'Q', 'R']);
        let big = big_step(&axioms, &goals[0], &mut { STEPS }).ok();
        assert_eq!(big.as_deref(), is_evidence.then_some(term));
        vec![if is_evidence { "evidence" } else { "no evidence" }.into()]
    });
}

/// A loop through up to three constructors, on up to three variables. On the way each variable is
/// wrapped in constructors whose instances need only their own arguments, so the loop is simple.
fn simple_loop(choices: &[u8]) -> String {
    let mut choices = choices.iter().map(|&choice| usize::from(choice)).chain(std::iter::repeat(0));
    let mut below = |count: usize| choices.next().unwrap() % count;
    let length = 1 + below(3);
    let variables = &["x", "y", "z"][..1 + below(3)];
    let mut source = String::from(
        "axiom Eq a => Eq (Box a)\naxiom (Eq a, Eq b) => Eq (Pair a b)\naxiom Eq Int\n",
    );
    for link in 0..length {
        let wrapped = variables.iter().map(|v| {
            [
                format!("(Box {v})"),
                v.to_string(),
                format!("(Pair {v} {v})"),
                format!("(Pair Int (Box {v}))"),
            ][below(4)]
            .clone()
        });
        let next = format!("Eq (T{} {})", (link + 1) % length, Vec::from_iter(wrapped).join(" "));
        let mut premises = Vec::from_iter(
            variables.iter().filter(|_| link == 0 || below(2) == 0).map(|v| format!("Eq {v}")),
        );
        premises.insert(below(premises.len() + 1), next);
        source +=
            &format!("axiom ({}) => Eq (T{link} {})\n", premises.join(", "), variables.join(" "));
    }
    source
        + &format!(
            "lemma ({}) => Eq (T0 {})\n",
            Vec::from_iter(variables.iter().map(|v| format!("Eq {v}"))).join(", "),
            variables.join(" ")
        )
}

#[test]
fn on_a_simple_loop_observational_and_corecursive_points_coincide() {
    for_all(100, &["three points"], |choices: &Vec<u8>| {
        let trace = traces(&simple_loop(choices), 120).remove(0);
        let contexts = |side: &str| {
            Vec::from_iter(
                trace[side]
                    .as_array()
                    .unwrap()
                    .iter()
                    .filter_map(|state| state["context"].as_str()),
            )
        };
        let observed = contexts("resolution");
        let corecursive = contexts("evidence");
        let common = observed.len().min(corecursive.len());
        assert!(
            trace["simple_loop"] == true && trace["points_coincide"] == true && common >= 2,
            "{}\n{trace}",
            simple_loop(choices)
        );
        assert_eq!(observed[..common], corecursive[..common]);
        Vec::from_iter((common >= 3).then(|| "three points".into()))
    });
}
