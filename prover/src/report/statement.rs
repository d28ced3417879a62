//! What `prover statement` prints.

use crate::base::Error;
use crate::certify::{CertificateTables, Solved, ask_kernel};
use crate::logic::{Goal, Listing, Reading, Symbol, Term, Treatment};
use corec_certs::{Axiom, Group, Step, Theorem};

/// The statement with no axiom that only a proof brings in. `None` if it depends on the proofs in
/// more than that.
///
/// The kernel prints it, so that the two cannot differ. It prints only what it has accepted, so it
/// is given each goal as one more axiom, and those lines are then called lemmas or refuted.
pub fn statement(solved: &Solved) -> Option<Result<String, Error>> {
    let problem = &solved.problem;
    if problem.audit.is_some()
        || problem.questions.keys().any(|&goal| problem.goals[goal].denied.is_none())
        || solved.sources.names_files
    {
        return None;
    }
    let axioms = Vec::from_iter(problem.axioms.iter().filter(|it| it.listing == Listing::Always));
    let mut store = problem.store.clone();
    let mut tables = CertificateTables::default();
    let is_stated = |goal: &&Goal| !goal.private && !matches!(goal.treatment, Treatment::PartOf(_));
    let mut goals = Vec::from_iter(problem.goals.iter().filter(is_stated));
    goals.sort_by_key(|goal| goal.denied.is_some());
    let assume = |tables: &mut CertificateTables, name: Symbol, formula: Term| {
        let axiom =
            Axiom { name: tables.name(name), formula: tables.node(&problem.store, formula) };
        tables.certificate.axioms.push(axiom);
    };
    for (axiom, place) in axioms.iter().zip(0..) {
        assume(&mut tables, axiom.name, axiom.formula);
        tables.certificate.inductive.extend((axiom.reading == Reading::Inductive).then_some(place));
    }
    goals
        .iter()
        .for_each(|goal| assume(&mut tables, goal.name, goal.denied.unwrap_or(goal.formula)));
    let Some(formula) = tables.certificate.axioms.first().map(|first| first.formula) else {
        return Some(Ok(String::new()));
    };
    let name = Some(tables.name(store.names.intern(&problem.unused_prefix("last"))));
    tables.certificate.theorems.push(Theorem { name, formula, bound: 0, group: Group::Alone });
    tables.certificate.steps.push(Step::Axiom(0));
    tables.certificate.goals.push(0);
    let bytes = tables.finish(&store).encode();
    let printed = ask_kernel(&bytes).and_then(|checked| checked.statement());
    let relabel = |(number, line): (usize, &str)| {
        if number < axioms.len() {
            format!("{line}\n")
        } else {
            let is_denied = goals[number - axioms.len()].denied.is_some();
            line.replacen("axiom", if is_denied { "refuted" } else { "lemma" }, 1) + "\n"
        }
    };
    Some(
        printed
            .map(|text| {
                text.lines().take(axioms.len() + goals.len()).enumerate().map(relabel).collect()
            })
            .map_err(Error::from),
    )
}
