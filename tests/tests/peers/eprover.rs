//! E's refutations of random Horn problems, as it writes them and after changes.

use crate::scale;
use corec_prover::{Options, import_tstp};
use corec_tests::folder::Folder;
use corec_tests::horn::{Dice, Program, Symbols};

/// For odd seeds, the binary predicate `p0` is equality.
fn clauses(seed: u64) -> Vec<String> {
    let program = Program::random(seed, Symbols::Functions);
    let literal = |atom: &corec_tests::horn::Atom, is_positive| match (&atom.1[..], is_positive) {
        ([left, right], _) if atom.0 == 0 && seed % 2 == 1 => {
            format!("{} {}= {}", left.prolog(), if is_positive { "" } else { "!" }, right.prolog())
        }
        (_, true) => atom.prolog(),
        (_, false) => format!("~{}", atom.prolog()),
    };
    let mut lines =
        vec![format!("cnf(goal, negated_conjecture, {}).\n", literal(&program.goal, false))];
    for (number, (premises, head)) in program.clauses.iter().enumerate() {
        let literals =
            premises.iter().map(|atom| literal(atom, false)).chain([literal(head, true)]);
        lines.push(format!("cnf(c{number}, axiom, {}).\n", Vec::from_iter(literals).join(" | ")));
    }
    lines
}

fn ask_e(folder: &Folder, clauses: &[String]) -> String {
    folder.write("problem.p", clauses.concat());
    folder.shell("eprover --auto --proof-object -s --processed-clauses-limit=300 --cpu-limit=5 problem.p").1
}

/// Drops a line, or puts one word of the proof in the place of another.
fn changed(proof: &str, dice: &mut Dice) -> String {
    let mut lines = Vec::from_iter(proof.lines().filter(|line| line.starts_with("cnf")));
    if dice.below(4) == 0 {
        lines.remove(dice.below(lines.len()));
        return lines.join("\n");
    }
    let text = lines.join("\n");
    let mut words = Vec::from_iter(text.split_inclusive(['(', ')', ',', '|', '~', '=']));
    let (from, to) = (dice.below(words.len()), dice.below(words.len()));
    words[to] = words[from];
    words.concat()
}

#[test]
fn a_proof_by_e_is_accepted_and_none_is_for_a_satisfiable_problem() {
    let (folder, mut refuted, mut satisfiable) = (Folder::with(&[]), 0, 0);
    let import = |proof: &str| {
        import_tstp(
            "proof",
            proof.as_bytes(),
            &folder.path().join("problem.p"),
            &Options::default(),
        )
    };
    for seed in 0..500 * scale() {
        let (mut clauses, mut dice) = (clauses(seed), Dice(seed));
        let proof = ask_e(&folder, &clauses);
        if !proof.contains("SZS status Unsatisfiable") {
            continue;
        }
        let report = import(&proof).unwrap_or_else(|error| panic!("{seed}: {error}\n{proof}"));
        assert!(report.certificate().is_some(), "{seed}: {}", report.text());
        refuted += 1;
        clauses.retain(|_| dice.below(3) > 0);
        if ask_e(&folder, &clauses).contains("SZS status Satisfiable") {
            satisfiable += 1;
            for proof in (0..50).map(|_| changed(&proof, &mut dice)).chain([proof.clone()]) {
                assert!(
                    !import(&proof).is_ok_and(|report| report.certificate().is_some()),
                    "{seed}"
                );
            }
        }
    }
    assert!(refuted > 80 && satisfiable > 25, "{refuted} and {satisfiable}");
}
