//! A certificate as source with `proof` declarations. Source has no evidence for a refutation, so
//! each is a `refute`, and whatever rests on Cases or on a private axiom is left out.

use super::too_long;
use crate::base::{Error, Span};
use crate::certify::{Typed, is_by_cases, proofs_by_theorem};
use crate::logic::{
    Arena, Axiom, AxiomId, Binder, DefinitionId, Ev, Evidence, Goal, Listing, Problem, Reading,
    Store, Style, Term, Treatment,
};
use crate::report::evidence::{Notation, Printer};
use corec_certs::{Certificate, Group, Step};

pub fn show(typed: Typed, limit: usize) -> Result<String, Error> {
    let mut arena = Arena::default();
    let is_left_out = in_closed_world(&typed.certificate);
    let theorems = 0..typed.certificate.theorems.len();
    let treatment = |theorem: usize| {
        if is_left_out[theorem] {
            Treatment::Search
        } else {
            Treatment::Check(erase(&typed, theorem, &mut arena))
        }
    };
    let treatments = Vec::from_iter(theorems.clone().map(treatment));
    let Typed { store, certificate, names, terms, .. } = typed;
    let span = Span::default();
    let mut problem = Problem { store, evidence: arena, ..Problem::default() };
    let axiom = |axiom: &corec_certs::Axiom| {
        Axiom::written(names[axiom.name as usize], terms[axiom.formula as usize], span)
    };
    problem.axioms = certificate.axioms.iter().map(axiom).collect();
    for &axiom in &certificate.inductive {
        problem.axioms[AxiomId::from_raw(axiom)].reading = Reading::Inductive;
    }
    for &axiom in &certificate.private {
        problem.axioms[AxiomId::from_raw(axiom)].listing = Listing::Never;
    }
    // Until the prefix is known, a theorem with no name has some other declaration's.
    let stand_in =
        certificate.theorems.iter().find_map(|theorem| theorem.name).expect("it has a goal");
    for (theorem, treatment) in certificate.theorems.iter().zip(treatments) {
        let name = names[theorem.name.unwrap_or(stand_in) as usize];
        let goal = Goal::new(name, terms[theorem.formula as usize], span);
        problem.goals.push(Goal { treatment, private: true, ..goal });
    }
    let prefix = problem.unused_prefix("lem");
    let unnamed = theorems.clone().filter(|&theorem| certificate.theorems[theorem].name.is_none());
    for (number, theorem) in unnamed.enumerate() {
        problem.goals[theorem].name = problem.store.names.intern(&format!("{prefix}{number}"));
    }
    for &goal in &certificate.goals {
        problem.goals[goal as usize].private = false;
    }
    // A refutation that needs no Cases stays as a lemma too, since a proof may cite it.
    let mut refutes = Vec::new();
    for &refuted in &certificate.refuted {
        let lemma = &mut problem.goals[refuted as usize];
        let denied = Some(denied(&mut problem.store, lemma.formula));
        let refute = Goal { denied, ..Goal::new(lemma.name, lemma.formula, span) };
        lemma.name = problem.store.names.fresh(&format!("{prefix}'{refuted}"));
        refutes.push(problem.goals.push(refute).index());
    }
    let has_proved_goal = !certificate.goals.is_empty();
    let is_helper = |&theorem: &usize| problem.goals[theorem].private && !is_left_out[theorem];
    let helpers = theorems.filter(|_| has_proved_goal).filter(is_helper);
    let goals = certificate.goals.iter().map(|&goal| goal as usize);
    write(&problem, helpers.chain(goals).chain(refutes), limit)
}

/// For each theorem, whether it rests on Cases or on a private axiom.
fn in_closed_world(certificate: &Certificate) -> Vec<bool> {
    let proofs = proofs_by_theorem(certificate);
    let mut rests = vec![false; proofs.len()];
    let mut first = 0;
    for group in certificate.theorems.chunk_by(|_, next| next.group == Group::Joins) {
        let members = first..first + group.len();
        let needs_it = |step: &Step| match step {
            Step::Axiom(axiom) => certificate.private.binary_search(axiom).is_ok(),
            Step::Theorem(cited) => rests[*cited as usize],
            _ => false,
        };
        if is_by_cases(certificate, first)
            || proofs[members.clone()].iter().copied().flatten().any(needs_it)
        {
            rests[members.clone()].fill(true);
        }
        first = members.end;
    }
    rests
}

/// The `∀x…. A` of `∀x…. A ⇒ False`.
fn denied(store: &mut Store, refutation: Term) -> Term {
    let (count, body) = store.strip(refutation);
    store.forall(count, store.leading_premises(body)[0])
}

/// Whether `problem`, which was read from `source`, prints as just that.
pub fn is_shown(problem: &Problem, source: &[u8]) -> bool {
    let printed = write(problem, 0..problem.goals.len(), source.len());
    let has_proof = problem.goals.iter().any(|goal| goal.proof().is_some());
    has_proof && printed.is_ok_and(|text| text.as_bytes() == source)
}

fn write(
    problem: &Problem,
    order: impl Iterator<Item = usize>,
    limit: usize,
) -> Result<String, Error> {
    let printer = Printer::new(problem, Notation::Ascii);
    let mut text = String::new();
    let declare = |problem: &Problem, keyword: &str, name, formula, text: &mut String| {
        *text += &format!("{keyword} {} : ", printer.name(problem, name));
        problem.store.write(
            formula,
            Style { implicit: false, ascii: true, limit, ..Style::REPORT },
            text,
        )
    };
    for axiom in problem.axioms.iter().filter(|axiom| axiom.listing != Listing::Never) {
        let keyword = if axiom.reading == Reading::Inductive { "inductive axiom" } else { "axiom" };
        declare(problem, keyword, axiom.name, axiom.formula, &mut text)
            .then_some(())
            .ok_or_else(|| too_long(limit))?;
        text.push('\n');
    }
    for index in order {
        let Goal { name, formula, private, denied, .. } = problem.goals[index];
        if let Some(denied) = denied {
            let fits = declare(problem, "refute", name, denied, &mut text);
            fits.then_some(()).ok_or_else(|| too_long(limit))?;
            text.push('\n');
            continue;
        }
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
    let mut facts = Vec::<(Option<Binder>, bool)>::new();
    let mut scope = Vec::<(Binder, usize)>::new();
    let mut at_head = false;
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
