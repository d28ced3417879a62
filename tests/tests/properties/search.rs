//! The prover's verdicts against plain unfolding, and its refutations replayed.

use crate::trees::{Substitution, Tree, declarations, parse};
use crate::{check, for_all, prove};
use corec_prover::Verdict;
use corec_prover::generators::{KindedTheory, Theory};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

/// Enough for nearly all of these problems, and quick on the rest.
const BUDGET: Option<u64> = Some(2_000_000);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Sequent {
    hypotheses: BTreeSet<Tree>,
    atom: Tree,
}

/// Opens `formula` with variables that are new to it and to the hypotheses.
fn enter(hypotheses: &BTreeSet<Tree>, formula: &Tree) -> Sequent {
    match formula {
        Tree::Forall(name, body) => {
            let is_new = |fresh: &String| {
                !formula.is_free(fresh) && hypotheses.iter().all(|h| !h.is_free(fresh))
            };
            enter(
                hypotheses,
                &body.with(
                    name,
                    Tree::Variable((0..).map(|i| format!("new{i}")).find(is_new).unwrap()),
                ),
            )
        }
        Tree::Implies(premise, rest) => {
            enter(&hypotheses.iter().chain([&**premise]).cloned().collect(), rest)
        }
        atom => Sequent { hypotheses: hypotheses.clone(), atom: atom.clone() },
    }
}

/// The premises of `clause` if its head matches, and whether matching gave every variable a value.
fn resolve(clause: &Tree, is_axiom: bool, atom: &Tree) -> Option<(Vec<Tree>, bool)> {
    let (variables, premises, head) = clause.clause();
    let mut found = Substitution::new();
    head.matches(atom, &|name| is_axiom || variables.contains(&name), &mut found).then(|| {
        let complete = variables
            .iter()
            .all(|&name| found.contains_key(name) || premises.iter().all(|p| !p.is_free(name)));
        (premises.iter().map(|premise| premise.substitute(&found)).collect(), complete)
    })
}

/// Whether every alternative meets a stuck goal within `depth` steps.
fn is_stuck(
    axioms: &[Tree],
    sequent: &Sequent,
    depth: usize,
    known: &mut BTreeMap<(Sequent, usize), bool>,
) -> bool {
    if depth == 0 || sequent.atom.size() > 60 || known.len() > 2000 {
        return false;
    } else if let Some(&answer) = known.get(&(sequent.clone(), depth)) {
        return answer;
    }
    let clauses = axioms
        .iter()
        .map(|axiom| (axiom, true))
        .chain(sequent.hypotheses.iter().map(|hypothesis| (hypothesis, false)));
    let answer = clauses
        .filter_map(|(clause, is_axiom)| resolve(clause, is_axiom, &sequent.atom))
        .all(|(premises, complete)| {
            complete
                && premises.iter().any(|premise| {
                    is_stuck(axioms, &enter(&sequent.hypotheses, premise), depth - 1, known)
                })
        });
    known.insert((sequent.clone(), depth), answer);
    answer
}

fn is_variant(a: &Tree, b: &Tree) -> bool {
    a.matches(b, &|_| true, &mut Substitution::new())
        && b.matches(a, &|_| true, &mut Substitution::new())
}

/// Each failure has a branch for every clause that matches it, which leads to a premise of that
/// clause, and only failures that are marked circular lie on a cycle, which has no axiom on it.
fn replay(axioms: &[Tree], goal: &Sequent, failures: &[Value]) {
    let read = |text: &Value| parse(text.as_str().unwrap());
    let atoms = Vec::from_iter(failures.iter().map(|failure| read(&failure["goal"])));
    assert!(is_variant(&atoms[0], &goal.atom));
    let branches = |failure: usize| failures[failure]["branches"].as_array().unwrap();
    let next = |branch: &Value| branch["next"].as_u64().unwrap() as usize;
    for (index, failure) in failures.iter().enumerate() {
        let hypotheses = Vec::from_iter(failure["hypotheses"].as_array().unwrap().iter().map(read));
        let clauses =
            hypotheses.iter().map(|h| (h, None)).chain(axioms.iter().zip((1_u64..).map(Some)));
        let matching = Vec::from_iter(clauses.filter_map(|(clause, line)| {
            Some((resolve(clause, line.is_some(), &atoms[index])?, line))
        }));
        // A clause with an unknown has a branch for each value. The kernel has checked those.
        if matching.iter().any(|((_, is_complete), _)| !is_complete) {
            return;
        }
        assert_eq!(matching.len(), branches(index).len());
        for (((premises, _), line), branch) in matching.iter().zip(branches(index)) {
            let premise = enter(
                &hypotheses.iter().cloned().collect(),
                &premises[branch["premise"].as_u64().unwrap() as usize],
            );
            assert!(
                branch["line"].as_u64() == *line && is_variant(&premise.atom, &atoms[next(branch)])
            );
        }
    }
    let mut failed = BTreeSet::new();
    while failed.len() < failures.len() {
        let mut rest =
            BTreeSet::from_iter((0..failures.len()).filter(|index| !failed.contains(index)));
        // The greatest set whose axioms lead to what has failed, and whose hypotheses stay inside.
        let stands = |index: &usize, rest: &BTreeSet<usize>| {
            branches(*index).iter().all(|b| {
                failed.contains(&next(b))
                    || (b["line"].is_null()
                        && failures[*index]["circular"] == true
                        && rest.contains(&next(b)))
            })
        };
        while rest.iter().any(|index| !stands(index, &rest)) {
            rest = rest.iter().copied().filter(|index| stands(index, &rest)).collect();
        }
        assert!(!rest.is_empty(), "the reason is not well founded");
        failed.extend(rest);
    }
}

/// The verdict and the method, as labels.
fn examine(source: &str, budget: Option<u64>) -> (Verdict, Value, Vec<String>) {
    let report = prove(source, budget);
    let (axioms, goals) = declarations(source);
    let json = serde_json::from_str::<Value>(&report.json()).unwrap()["goals"][0].take();
    let goal = enter(&BTreeSet::new(), &goals[0]);
    match report.verdict() {
        Verdict::Proved => {
            assert_eq!(check(report.certificate().unwrap()).unwrap().goals().len(), 1);
            assert!(!is_stuck(&axioms, &goal, 7, &mut BTreeMap::new()), "proved, and stuck");
        }
        Verdict::Refuted => {
            assert_eq!(json["verdict"], "refuted", "{json}");
            let has_implication = json["why_unchecked"] == "it runs through a premise with `=>`";
            assert!(json["checked"] == true || has_implication, "{source}\n{json}");
            // A term of more than a few hundred characters is abridged, and cannot be read back.
            if json["all_failures_listed"] == true
                && json["method"] != "tables of more general calls"
                && !json.to_string().contains('…')
            {
                replay(&axioms, &goal, json["failures"].as_array().unwrap());
            }
        }
        Verdict::Unknown => {
            assert!(
                json["at"].is_null() && !json.to_string().contains("internal error"),
                "{source}\n{json}"
            );
        }
    }
    let mut lines = Vec::from_iter(source.lines());
    lines.reverse();
    lines.rotate_left(source.len() % axioms.len().max(1));
    let shuffled = prove(&lines.join("\n"), budget).verdict();
    // A small budget can run out in one order and not in another.
    let is_spent = budget.is_some() && [shuffled, report.verdict()].contains(&Verdict::Unknown);
    assert!(shuffled == report.verdict() || is_spent);
    let label =
        format!("{} by {}", json["verdict"].as_str().unwrap(), json["method"].as_str().unwrap());
    (report.verdict(), json, vec![label])
}

#[test]
fn any_verdict_agrees_with_unfolding_and_with_the_shuffled_problem() {
    let expected = [
        "proved by resolution with cycles",
        "refuted by resolution with cycles",
        "proved by the paper's candidate lemma",
        "proved by a set of lemmas",
    ];
    for_all(1500, &expected, |theory: &Theory| examine(&theory.source(), BUDGET).2);
}

fn is_decided(source: &str) -> Vec<String> {
    let (verdict, json, labels) = examine(source, None);
    assert!(verdict != Verdict::Unknown && json["outside_fragment"].is_null(), "{json}");
    labels
}

#[test]
fn inside_the_fragment_nothing_is_unknown() {
    let expected = ["proved by the decision procedure", "refuted by resolution with cycles"];
    for_all(500, &expected, |theory: &KindedTheory| is_decided(&theory.source()));
}

#[test]
fn nor_with_twenty_classes_or_six_parameters() {
    let expected = ["proved by the decision procedure"];
    for_all(30, &expected, |theory: &KindedTheory<20, 2>| is_decided(&theory.source()));
    for_all(60, &expected, |theory: &KindedTheory<3, 6>| is_decided(&theory.source()));
}

/// Plain resolution finds most missing instances first, so this hides them behind a doubling
/// prefix that only the decision procedure gets past.
#[test]
fn the_decision_procedure_gives_the_same_verdict_and_a_path_that_replays() {
    for_all(
        300,
        &["refuted by the decision procedure", "proved by the decision procedure"],
        |theory: &KindedTheory| {
            let source = theory.source();
            let (axioms, goal) = source.trim_end().rsplit_once('\n').unwrap();
            let (context, subject) = goal
                .rsplit_once("=> C0 (T")
                .or(goal.rsplit_once("C0 (T").filter(|_| !goal.contains("=>")))
                .unwrap();
            let level = |i| {
                format!(
                    "axiom (C0 (D{0} (Box p) g), C0 (D{0} (Wrap Box p) g)) => C0 (D{i} p g)\n",
                    i + 1
                )
            };
            let prefix = (0..11).map(level).collect::<String>() + "axiom C0 g => C0 (D11 p g)\n";
            let arrow = if goal.contains("=>") { "=> " } else { "" };
            let (verdict, _, labels) = examine(
                &format!("{axioms}\n{prefix}{context}{arrow}C0 (D0 Int (T{subject})\n"),
                None,
            );
            assert_eq!(verdict, prove(&source, None).verdict());
            labels
        },
    );
}

/// Each goal of `source` with its verdict, in the order of their text.
fn verdicts(source: &str) -> BTreeSet<(String, String)> {
    let json = serde_json::from_str::<Value>(&prove(source, None).json()).unwrap();
    let goals = json["goals"].as_array().unwrap().iter();
    goals
        .map(|goal| (goal["formula"].to_string(), goal["verdict"].as_str().unwrap().into()))
        .collect()
}

#[test]
fn the_order_of_several_goals_changes_no_verdict_and_none_is_unknown() {
    for_all(150, &["proved", "refuted"], |(theory, turn): &(KindedTheory, u8)| {
        let source = theory.source();
        let mut lines = Vec::from_iter(source.lines().map(str::to_owned));
        // Each head without its premises is a goal too.
        for axiom in source.lines().filter_map(|line| line.strip_prefix("axiom ")).take(4) {
            lines.push(format!("auto {}", axiom.rsplit("=> ").next().unwrap()));
        }
        let expected = verdicts(&lines.join("\n"));
        lines.reverse();
        let turn = usize::from(*turn) % lines.len();
        lines.rotate_left(turn);
        assert_eq!(verdicts(&lines.join("\n")), expected);
        let labels = Vec::from_iter(expected.into_iter().map(|goal| goal.1));
        assert!(!labels.contains(&"unknown".into()), "{source}");
        labels
    });
}
