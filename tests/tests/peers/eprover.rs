//! E's refutations of random problems, as it writes them and after changes.

use crate::scale;
use corec_prover::{Options, import_tstp};
use corec_tests::first_order::{random_clauses, random_formulas};
use corec_tests::folder::Folder;
use corec_tests::horn::{Dice, Program, Symbols};

/// For odd seeds, the binary predicate `p0` is equality.
fn horn_clauses(seed: u64) -> Vec<String> {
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

/// They differ in how they make clauses, split them and rewrite.
const STRATEGIES: [&str; 4] = [
    "--auto",
    "--definitional-cnf=2 --split-clauses=7 --split-aggressive",
    "-tLPO4 --miniscope-limit=0 --condense --forward-context-sr",
    "--auto --definitional-cnf=0 --satcheck=ConjMinMinFreq --satcheck-proc-interval=10",
];

fn ask_e(folder: &Folder, lines: &[String], strategy: &str) -> String {
    folder.write("problem.p", lines.concat());
    let limits = "--processed-clauses-limit=300 --cpu-limit=5";
    folder.shell(&format!("eprover {strategy} --proof-object -s {limits} problem.p")).1
}

/// Drops a line, or puts one word of the proof in the place of another.
fn changed(proof: &str, dice: &mut Dice) -> String {
    let mut lines = Vec::from_iter(
        proof.lines().filter(|line| line.starts_with("cnf") || line.starts_with("fof")),
    );
    if dice.below(4) == 0 {
        lines.remove(dice.below(lines.len()));
        return lines.join("\n");
    }
    let text = lines.join("\n");
    let mut words = Vec::from_iter(text.split_inclusive(['(', ')', ',', '|', '~', '=']));
    let from = dice.below(words.len());
    let to = dice.below(words.len());
    words[to] = words[from];
    words.concat()
}

/// How many problems E has proved, and how many it has found a model for once some lines were
/// dropped.
struct Counts {
    proved: usize,
    with_model: usize,
}

/// E's proof is accepted. Where E finds a counter-model of what is left of the problem, no change
/// of that proof gets a certificate.
fn audit_all(seeds: u64, strategies: &[&str], problem: impl Fn(u64) -> Vec<String>) -> Counts {
    let folder = Folder::with(&[]);
    let mut counts = Counts { proved: 0, with_model: 0 };
    let import = |proof: &str, budget| {
        let mut options = Options::default();
        options.budget = budget;
        import_tstp("proof", proof.as_bytes(), &folder.path().join("problem.p"), &options)
    };
    for seed in 0..seeds * scale() {
        let mut lines = problem(seed);
        let mut dice = Dice(seed);
        let proof = ask_e(&folder, &lines, strategies[seed as usize % strategies.len()]);
        if !proof.contains("SZS output start CNFRefutation") {
            continue;
        }
        let report =
            import(&proof, None).unwrap_or_else(|error| panic!("{seed}: {error}\n{proof}"));
        assert!(report.certificate().is_some(), "{seed}: {}", report.text());
        counts.proved += 1;
        lines.retain(|line| line.contains(", conjecture,") || dice.below(3) > 0);
        let answer = ask_e(&folder, &lines, "--auto");
        if answer.contains("status Satisfiable") || answer.contains("status CounterSatisfiable") {
            counts.with_model += 1;
            for proof in (0..50).map(|_| changed(&proof, &mut dice)).chain([proof.clone()]) {
                let report = import(&proof, Some(1_000_000));
                assert!(!report.is_ok_and(|report| report.certificate().is_some()), "{seed}");
            }
        }
    }
    counts
}

#[test]
fn a_proof_by_e_is_accepted_and_none_is_for_a_satisfiable_problem() {
    let Counts { proved, with_model } = audit_all(500, &["--auto"], horn_clauses);
    assert!(proved > 80 && with_model > 25, "{proved} and {with_model}");
}

#[test]
fn so_it_is_for_clauses_that_are_not_horn() {
    let Counts { proved, with_model } =
        audit_all(400, &STRATEGIES, |seed| random_clauses(&mut Dice(seed)));
    assert!(proved > 80 && with_model > 15, "{proved} and {with_model}");
}

#[test]
fn so_it_is_for_formulas_with_a_conjecture() {
    let Counts { proved, with_model } =
        audit_all(400, &STRATEGIES, |seed| random_formulas(&mut Dice(seed)));
    assert!(proved > 80 && with_model > 15, "{proved} and {with_model}");
}
