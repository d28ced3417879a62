//! A certificate as source with `proof` declarations. Source has no evidence for a refutation, so
//! each is a `refute`, and whatever rests on Cases or on a private axiom is left out.

use super::too_long;
use crate::base::{Error, Span};
use crate::certify::{Typed, is_by_cases, proofs_by_theorem};
use crate::logic::{
    Arena, Axiom, AxiomId, Binder, DefinitionId, Ev, Evidence, Goal, Listing, Problem, Reading,
    Store, Style, Symbol, Term, Treatment,
};
use crate::report::evidence::{EvidencePrinter, Notation};
use corec_certs::{Certificate, Group, Step};
use index_vec::IndexVec;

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
    let axioms = axioms(&certificate, &names, &terms);
    let mut problem = Problem { store, evidence: arena, axioms, ..Problem::default() };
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
    let mut order = Vec::new();
    // Helpers are shown only beside a proved goal, which they may serve.
    if !certificate.goals.is_empty() {
        order.extend(theorems.filter(|&it| problem.goals[it].private && !is_left_out[it]));
    }
    order.extend(certificate.goals.iter().map(|&goal| goal as usize));
    order.extend(refutes);
    write(&problem, order.into_iter(), limit)
}

fn axioms(certificate: &Certificate, names: &[Symbol], terms: &[Term]) -> IndexVec<AxiomId, Axiom> {
    let mut axioms = IndexVec::new();
    for row in &certificate.axioms {
        let name = names[row.name as usize];
        axioms.push(Axiom::written(name, terms[row.formula as usize], Span::default()));
    }
    for &axiom in &certificate.inductive {
        axioms[AxiomId::from_raw(axiom)].reading = Reading::Inductive;
    }
    for &axiom in &certificate.private {
        axioms[AxiomId::from_raw(axiom)].listing = Listing::Never;
    }
    axioms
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
    let printer = EvidencePrinter::new(problem, Notation::Ascii);
    let mut text = String::new();
    let declare = |keyword: &str, name, formula, text: &mut String| {
        *text += &format!("{keyword} {} : ", printer.name(problem, name));
        let style = Style { implicit: false, ascii: true, limit, ..Style::REPORT };
        if problem.store.write(formula, style, text) { Ok(()) } else { Err(too_long(limit)) }
    };
    for axiom in problem.axioms.iter().filter(|axiom| axiom.listing != Listing::Never) {
        let keyword = if axiom.reading == Reading::Inductive { "inductive axiom" } else { "axiom" };
        declare(keyword, axiom.name, axiom.formula, &mut text)?;
        text.push('\n');
    }
    for goal in order.map(|index| &problem.goals[index]) {
        if let Some(denied) = goal.denied {
            declare("refute", goal.name, denied, &mut text)?;
        } else {
            let keyword = if goal.private { "private proof" } else { "proof" };
            declare(keyword, goal.name, goal.formula, &mut text)?;
            text.push_str(" = ");
            let mut fits = |proof| printer.write(problem, None, proof, limit, &mut text);
            if !goal.proof().is_some_and(&mut fits) {
                return Err(too_long(limit));
            }
        }
        text.push('\n');
    }
    Ok(text)
}

/// What the steps before it say of a step.
struct StepRole {
    /// The binder that it makes or names.
    binder: Option<Binder>,
    /// Whether it is applied or instantiated.
    at_head: bool,
}

/// A binder, and the step at which its scope ends.
struct InScope {
    binder: Binder,
    end: usize,
}

fn roles(typed: &Typed, steps: std::ops::Range<usize>, arena: &mut Arena) -> Vec<StepRole> {
    let mut roles = Vec::new();
    let mut scope = Vec::<InScope>::new();
    let mut at_head = false;
    for at in steps {
        while scope.pop_if(|innermost| innermost.end <= at).is_some() {}
        let binder = match typed.step(at) {
            Step::Abs(_) | Step::Mu(_) => {
                scope.push(InScope { binder: arena.binder(), end: typed.end(at) });
                scope.last()
            }
            Step::Hypothesis(index) => scope.iter().rev().nth(index as usize),
            _ => None,
        };
        roles.push(StepRole { binder: binder.map(|found| found.binder), at_head });
        at_head = matches!(typed.step(at), Step::App | Step::Inst(_))
            || (at_head && typed.step(at) == Step::Gen);
    }
    roles
}

/// Erases Gen and Inst. A λ or μ that is applied or instantiated keeps its formula, as an
/// annotation, since nothing around it would say what that is.
fn erase(typed: &Typed, theorem: usize, arena: &mut Arena) -> Ev {
    let steps = typed.starts[theorem]..typed.end(typed.starts[theorem]);
    let roles = roles(typed, steps.clone(), arena);
    // Backward, prefix order is a stack machine.
    let mut stack = Vec::new();
    for (at, StepRole { binder, at_head }) in steps.zip(roles).rev() {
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
