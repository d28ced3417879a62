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
        if axiom.reading == Reading::Inductive {
            tables.certificate.inductive.push(place);
        }
    }
    for goal in &goals {
        assume(&mut tables, goal.name, goal.denied.unwrap_or(goal.formula));
    }
    let Some(formula) = tables.certificate.axioms.first().map(|first| first.formula) else {
        return Some(Ok(String::new()));
    };
    let name = Some(tables.name(store.names.intern(&problem.unused_prefix("last"))));
    tables.certificate.theorems.push(Theorem { name, formula, bound: 0, group: Group::Alone });
    tables.certificate.steps.push(Step::Axiom(0));
    tables.certificate.goals.push(0);
    let bytes = tables.finish(&store).encode();
    let printed = ask_kernel(&bytes).and_then(|checked| checked.statement());
    Some(printed.map(|text| relabel(&text, axioms.len(), &goals)).map_err(Error::from))
}

/// The first lines of `printed`: so many axioms as they are, and then `goals`, which are no axioms.
fn relabel(printed: &str, axioms: usize, goals: &[&Goal]) -> String {
    let mut lines = printed.split_inclusive('\n');
    let mut text = String::from_iter(lines.by_ref().take(axioms));
    for (line, goal) in lines.zip(goals) {
        let keyword = if goal.denied.is_some() { "refuted" } else { "lemma" };
        text += &line.replacen("axiom", keyword, 1);
    }
    text
}
