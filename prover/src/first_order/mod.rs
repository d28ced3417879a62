//! Audits a first-order proof in TSTP against its problem. `docs/audit.md` says what is claimed.
//!
//! `problem`, `statement` and `skolem::choice` make the axioms, which the kernel cannot judge.
//! `derivation` and `plan` read the proof, `checker` proves or refutes each step, and `refutation`
//! joins them.

mod checker;
mod definition;
mod derivation;
mod encoding;
mod entailment;
mod formula;
mod ground;
mod inputs;
mod known;
mod language;
mod model;
mod pairing;
mod plan;
mod problem;
mod refutation;
mod replacements;
mod replay;
mod rules;
mod skolem;
mod statement;
mod syntax;
mod theory;

use crate::base::{Error, Source, Sources};
use crate::logic::{Audit, Count, Evidence, Goal, Problem, StandsFor, StatementLine, Treatment};
use checker::{Objection, StepChecker};
use entailment::{Effort, Entailer};
use inputs::Inputs;
use language::TstpLanguage;
use plan::CheckPlan;
use problem::InputFormula;
use refutation::ProofOfFalse;
use statement::Statement;
use std::path::Path;
use theory::HornTheory;

/// The default for the work of rebuilding one step.
const BUDGET: u64 = 100_000_000;

pub fn read(
    name: &str,
    bytes: &[u8],
    problem: &Path,
    budget: Option<u64>,
    tell: &dyn Fn(&str),
) -> Result<(Sources, Problem), Error> {
    let mut sources = Sources::default();
    sources.add(name, bytes)?;
    let mut language = TstpLanguage::new();
    let inputs = problem::read_problem(problem, &mut sources, &mut language)?;
    match audit(sources.main(), inputs, language, budget.unwrap_or(BUDGET), tell) {
        Ok(problem) => Ok((sources, problem)),
        Err(Objection { fault, counter_model: None }) => Err(sources.error(&fault)),
        Err(Objection { fault, counter_model: Some(model) }) => {
            Err(sources.error(&fault).with_note(&model))
        }
    }
}

fn audit(
    proof: &Source,
    inputs: Vec<InputFormula>,
    mut language: TstpLanguage,
    budget: u64,
    tell: &dyn Fn(&str),
) -> Result<Problem, Objection> {
    let (statement, axioms) = Statement::of(&inputs, &mut language);
    let inputs = Inputs::new(inputs, statement.symbols.clone(), &mut language);
    let steps = derivation::read_steps(proof, &mut language)?;
    let plan = CheckPlan::of(&steps, &inputs, &mut language)?;
    let mut atoms = steps.iter().flat_map(|step| step.formula.atoms());
    let has_equality = atoms.any(|atom| language.sides(atom).is_some());
    let checker = StepChecker {
        entailer: Entailer::new(HornTheory::new(language, statement), budget),
        steps: &steps,
        plan: &plan,
        inputs: &inputs,
        axioms,
        has_equality,
        efforts: &[Effort::Usual, Effort::Utmost],
        known: vec![None; steps.len()],
        opened_inputs: Default::default(),
        skolem_forms: Default::default(),
    };
    let length = proof.text.trim_end().len();
    let (checker, refutation) = refutation::refute(checker, proof.span(length..length), tell)?;
    Ok(assemble(checker.entailer.theory, refutation, &inputs, steps.len()))
}

fn assemble(
    theory: HornTheory,
    refutation: ProofOfFalse,
    inputs: &Inputs,
    step_count: usize,
) -> Problem {
    let HornTheory { language: TstpLanguage { mut store, .. }, statement, mut arena, .. } = theory;
    let name = store.names.intern("refutation'");
    let treatment = Treatment::Check(arena.add(Evidence::Explicit(refutation.fact.evidence)));
    let goal = Goal { treatment, ..Goal::new(name, refutation.fact.formula, refutation.span) };
    let used = arena.walk(refutation.fact.evidence).filter_map(|node| match node {
        Evidence::Axiom(axiom) => Some(axiom),
        _ => None,
    });
    let mut lines = statement.lines(&used.collect());
    for conjecture in inputs.conjectures() {
        lines.push(StatementLine { name, stands_for: StandsFor::Formula(conjecture.formula_span) });
    }
    let clauses = inputs.all.iter().filter(|input| input.is_cnf).count();
    let formulas = inputs.all.len() - clauses;
    let mut counts = vec![Count { title: "clauses of the problem", count: clauses }];
    if formulas > 0 {
        counts.push(Count { title: "other formulas of the problem", count: formulas });
    }
    counts.push(Count { title: "steps of the proof", count: step_count });
    Problem {
        audit: Some(Audit { counts, statement: lines, ..Audit::default() }),
        store,
        evidence: arena,
        axioms: statement.axioms,
        goals: [goal].into_iter().collect(),
        ..Problem::default()
    }
}
