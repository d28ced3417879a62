//! A certificate as source with `proof` declarations.

use super::too_long;
use crate::base::{Error, Span};
use crate::certify::Typed;
use crate::logic::{
    Arena, Axiom, AxiomId, Binder, DefinitionId, Ev, Evidence, Goal, Problem, Reading, Style, Task,
};
use crate::report::evidence::{Notation, Printer};
use corec_certs::Step;

pub fn show(typed: Typed, limit: usize) -> Result<String, Error> {
    let mut arena = Arena::default();
    let theorems = 0..typed.certificate.theorems.len();
    let proofs = Vec::from_iter(theorems.clone().map(|theorem| erase(&typed, theorem, &mut arena)));
    let Typed { store, certificate, names, terms, .. } = typed;
    let (span, mut problem) =
        (Span::default(), Problem { store, evidence: arena, ..Problem::default() });
    let axiom = |axiom: &corec_certs::Axiom| {
        Axiom::written(names[axiom.name as usize], terms[axiom.formula as usize], span)
    };
    problem.axioms = certificate.axioms.iter().map(axiom).collect();
    for &axiom in &certificate.inductive {
        problem.axioms[AxiomId::from_raw(axiom)].reading = Reading::Inductive;
    }
    // Until the prefix is known, a theorem with no name has some other declaration's.
    let stand_in =
        names[certificate.theorems[certificate.goals[0] as usize].name.unwrap_or(0) as usize];
    for (theorem, proof) in certificate.theorems.iter().zip(proofs) {
        let name = theorem.name.map_or(stand_in, |name| names[name as usize]);
        let goal = Goal::new(name, terms[theorem.formula as usize], span);
        problem.goals.push(Goal { task: Task::Check(proof), private: true, ..goal });
    }
    let prefix = problem.unused_prefix("lem");
    for (number, theorem) in
        theorems.clone().filter(|&theorem| certificate.theorems[theorem].name.is_none()).enumerate()
    {
        problem.goals[theorem].name = problem.store.names.intern(&format!("{prefix}{number}"));
    }
    certificate.goals.iter().for_each(|&goal| problem.goals[goal as usize].private = false);
    let private = Vec::from_iter(theorems.filter(|&theorem| problem.goals[theorem].private));
    write(
        &problem,
        private.into_iter().chain(certificate.goals.iter().map(|&goal| goal as usize)),
        limit,
    )
}

/// Whether `problem`, which was read from `source`, prints as just that.
pub fn is_shown(problem: &Problem, source: &[u8]) -> bool {
    let printed = write(problem, 0..problem.goals.len(), source.len());
    !problem.goals.is_empty() && printed.is_ok_and(|text| text.as_bytes() == source)
}

fn write(
    problem: &Problem,
    order: impl Iterator<Item = usize>,
    limit: usize,
) -> Result<String, Error> {
    let (printer, mut text) = (Printer::new(problem, Notation::Ascii), String::new());
    let declare = |problem: &Problem, keyword: &str, name, formula, text: &mut String| {
        *text += &format!("{keyword} {} : ", printer.name(problem, name));
        problem.store.write(
            formula,
            Style { implicit: false, ascii: true, limit, ..Style::REPORT },
            text,
        )
    };
    for axiom in &problem.axioms {
        let keyword = if axiom.reading == Reading::Inductive { "inductive axiom" } else { "axiom" };
        declare(problem, keyword, axiom.name, axiom.formula, &mut text)
            .then_some(())
            .ok_or_else(|| too_long(limit))?;
        text.push('\n');
    }
    for index in order {
        let Goal { name, formula, private, .. } = problem.goals[index];
        let proof = problem.goals[index].proof();
        let mut fits = declare(
            problem,
            if private { "private proof" } else { "proof" },
            name,
            formula,
            &mut text,
        );
        text.push_str(" = ");
        fits &= proof.is_some_and(|proof| printer.write(problem, None, proof, limit, &mut text));
        fits.then_some(()).ok_or_else(|| too_long(limit))?;
        text.push('\n');
    }
    Ok(text)
}

/// Erases Gen and Inst. A λ or μ that is applied or instantiated keeps its formula, as an
/// annotation, since nothing around it would say what that is.
fn erase(typed: &Typed, theorem: usize, arena: &mut Arena) -> Ev {
    let steps = typed.starts[theorem]..typed.end(typed.starts[theorem]);
    // Forward: for each step, the binder that it makes or names, and whether it is at a head.
    let (mut facts, mut scope, mut at_head) =
        (Vec::<(Option<Binder>, bool)>::new(), Vec::<(Binder, usize)>::new(), false);
    for at in steps.clone() {
        while scope.pop_if(|binder| binder.1 <= at).is_some() {}
        let binder = match typed.step(at) {
            Step::Abs(_) | Step::Mu(_) => {
                scope.push((arena.binder(), typed.end(at)));
                scope.last()
            }
            Step::Hypothesis(index) => scope.iter().rev().nth(index as usize),
            _ => None,
        };
        facts.push((binder.map(|binder| binder.0), at_head));
        at_head = matches!(typed.step(at), Step::App | Step::Inst(_))
            || (at_head && typed.step(at) == Step::Gen);
    }
    // Backward, prefix order is a stack machine.
    let mut stack = Vec::new();
    for (at, (binder, at_head)) in steps.zip(facts).rev() {
        let mut pop = || stack.pop().expect("the kernel accepted this evidence");
        let evidence = match (typed.step(at), binder) {
            (Step::Axiom(axiom), _) => Evidence::Axiom(AxiomId::from_raw(axiom)),
            (Step::Theorem(theorem), _) => Evidence::Definition(DefinitionId::from_raw(theorem)),
            (Step::App, _) => Evidence::App(pop(), pop()),
            (Step::Abs(_), Some(binder)) => Evidence::Lam(binder, pop()),
            (Step::Mu(_), Some(binder)) => Evidence::Mu(binder, pop()),
            (_, Some(binder)) => Evidence::Variable(binder),
            _ => continue,
        };
        let mut node = arena.add(evidence);
        if at_head && matches!(evidence, Evidence::Lam(..) | Evidence::Mu(..)) {
            node = arena.add(Evidence::Annotated(node, typed.formula(at), 0));
        }
        stack.push(node);
    }
    stack[0]
}
