//! Turns definitions into a certificate that the kernel has accepted.
//!
//! Definitions that name each other become a group, and one that names only itself a Mu. A bound
//! that cannot be read off is measured by the kernel in a first check. The last check is of the
//! very bytes returned.

mod elaborate;
mod solved;
mod tables;
mod typed;

pub use solved::{Outcome, Solved};
pub use tables::Tables;
pub use typed::Typed;

use crate::base::{Fault, Span, components};
use crate::logic::{Definition, Ev, Problem};
use corec_certs::{Axiom, Certificate, Group, Step, Theorem};
use corec_kernel::{Code, Limits, Meaning};
use elaborate::{Elaborator, Explicit};
use foldhash::HashMap;

/// Why a definition that has evidence is not in the certificate.
#[derive(Clone)]
pub enum Refusal {
    Own(Fault),
    /// It rests on this definition, which is not proved.
    RestsOn(u32),
    /// Too many others were rejected first.
    Unchecked,
}

#[derive(Default)]
pub struct Certified {
    /// The certificate of the goals that are proved, if there are any.
    pub bytes: Option<Vec<u8>>,
    /// For each goal that is proved, its meaning.
    pub meanings: HashMap<u32, Meaning>,
    pub refusals: HashMap<u32, Refusal>,
    /// For each theorem of the certificate, its definition.
    pub order: Vec<u32>,
}

struct Draft {
    certificate: Certificate,
    /// For each theorem, its definition.
    order: Vec<u32>,
    /// The evidence behind each step that the user wrote.
    origins: Vec<(u32, Ev)>,
}

/// The kernel stops at its first rejection, so each one costs another check.
const MOST_REJECTIONS: usize = 20;
const UNMEASURED: u64 = u64::MAX;

pub fn certify(problem: &mut Problem, definitions: &[Definition], budget: u64) -> Certified {
    let mut certified = Certified::default();
    // Evidence takes work in proportion to its size, however small the budget.
    let budget = budget.saturating_add(200 * problem.evidence.len() as u64);
    let citations = |(definition, from): (&Definition, u32)| {
        let cited =
            definition.evidence.into_iter().flat_map(|root| problem.evidence.citations(root));
        cited.map(move |to| (from, to))
    };
    let mut groups = components(definitions.len(), definitions.iter().zip(0..).flat_map(citations));
    // In the order in which they were written, which is the order of their parts in memory.
    groups
        .iter_mut()
        .for_each(|group| group.sort_by_key(|&member| definitions[member as usize].evidence));
    for _ in 0..MOST_REJECTIONS {
        let mut draft = draft(problem, definitions, &groups, budget, &mut certified.refusals);
        if draft.certificate.goals.is_empty() {
            return certified;
        }
        let goals =
            Vec::from_iter(draft.certificate.goals.iter().map(|&t| draft.order[t as usize]));
        match check(std::mem::take(&mut draft.certificate)) {
            Ok((bytes, meanings)) => {
                certified.meanings = goals.into_iter().zip(meanings).collect();
                return Certified { bytes: Some(bytes), order: draft.order, ..certified };
            }
            Err(error) => {
                let blamed = error.theorem.map_or(goals[0], |theorem| draft.order[theorem]);
                certified
                    .refusals
                    .insert(blamed, Refusal::Own(fault(problem, &draft, blamed, &error)));
            }
        }
    }
    for (_, index) in
        definitions.iter().zip(0..).filter(|(definition, _)| definition.evidence.is_some())
    {
        certified.refusals.entry(index).or_insert(Refusal::Unchecked);
    }
    certified
}

fn check(mut certificate: Certificate) -> Result<(Vec<u8>, Vec<Meaning>), corec_kernel::Error> {
    let check = |bytes: &[u8]| corec_kernel::check(bytes, Limits::for_size(bytes.len()));
    if certificate.theorems.iter().any(|theorem| theorem.bound == UNMEASURED) {
        let measured = check(&certificate.encode())?;
        for (theorem, steps) in certificate.theorems.iter_mut().zip(measured.weak_head_steps()) {
            theorem.bound = steps;
        }
    }
    let bytes = certificate.encode();
    drop(certificate);
    let meanings = check(&bytes)?.goals().into_iter().map(|goal| goal.meaning).collect();
    Ok((bytes, meanings))
}

fn draft(
    problem: &mut Problem,
    definitions: &[Definition],
    groups: &[Vec<u32>],
    budget: u64,
    refusals: &mut HashMap<u32, Refusal>,
) -> Draft {
    const ABSENT: u32 = u32::MAX;
    let mut tables = Tables::default();
    // The kernel finds a node fastest through its newer child, which should be the rarer one.
    let most = definitions.iter().map(|definition| problem.store.strip(definition.formula).0).max();
    for level in 0..most.unwrap_or(0).min(8) {
        let variable = problem.store.eigen(level);
        tables.node(&problem.store, variable);
    }
    for axiom in &problem.axioms {
        let name = tables.name(axiom.name);
        let formula = tables.node(&problem.store, axiom.formula);
        tables.certificate.axioms.push(Axiom { name, formula });
    }
    let (mut order, mut origins) = (Vec::new(), Vec::new());
    let mut theorem_of = vec![ABSENT; definitions.len()];
    let mut elaborator = Elaborator::new(problem, definitions, budget);
    for group in groups {
        let marks = (order.len(), origins.len(), tables.certificate.steps.len());
        for &member in group {
            theorem_of[member as usize] = order.len() as u32;
            order.push(member);
        }
        // The definition that the group fails for.
        let cause = group.iter().enumerate().find_map(|(place, &member)| {
            let Definition { formula, evidence } = definitions[member as usize];
            let Some(evidence) =
                evidence.filter(|_| !matches!(refusals.get(&member), Some(Refusal::Own(_))))
            else {
                return Some(member);
            };
            let arena = &elaborator.result().0.evidence;
            let recursive =
                group.len() == 1 && arena.citations(evidence).any(|cited| cited == member);
            if let Err(misfit) = elaborator.definition(member, evidence, recursive) {
                let problem = elaborator.result().0;
                let span = problem.evidence.span(misfit.at).unwrap_or(span_of(problem, member));
                let fault = if misfit.out_of_budget { Fault::limit } else { Fault::rejected };
                refusals.insert(member, Refusal::Own(fault(span, misfit.message)));
                return Some(member);
            }
            let (problem, steps) = elaborator.result();
            let node = |tables: &mut Tables, term| tables.node(&problem.store, term);
            for &(step, origin) in steps {
                let step = match step {
                    Explicit::Definition(i) if theorem_of[i as usize] == ABSENT => return Some(i),
                    Explicit::Definition(i) => Step::Theorem(theorem_of[i as usize]),
                    Explicit::Axiom(i) => Step::Axiom(i),
                    Explicit::Hypothesis(i) => Step::Hypothesis(i),
                    Explicit::App => Step::App,
                    Explicit::Gen => Step::Gen,
                    Explicit::Abs(formula) => Step::Abs(node(&mut tables, formula)),
                    Explicit::Inst(term) => Step::Inst(node(&mut tables, term)),
                    Explicit::Mu(formula) => Step::Mu(node(&mut tables, formula)),
                };
                if problem.evidence.span(origin).is_some() {
                    origins.push((tables.certificate.steps.len() as u32, origin));
                }
                tables.certificate.steps.push(step);
            }
            let name = problem.goals.get(member as usize).map(|goal| tables.name(goal.name));
            let group = match place {
                _ if group.len() == 1 => Group::Alone,
                0 => Group::Opens,
                _ => Group::Joins,
            };
            let Certificate { steps: written, theorems, .. } = &tables.certificate;
            let bound = evident_bound(&written[written.len() - steps.len()..], group, theorems);
            let theorem = Theorem { name, formula: node(&mut tables, formula), bound, group };
            tables.certificate.theorems.push(theorem);
            None
        });
        if let Some(cause) = cause {
            order.truncate(marks.0);
            origins.truncate(marks.1);
            tables.certificate.theorems.truncate(marks.0);
            tables.certificate.steps.truncate(marks.2);
            let cause =
                if let Some(&Refusal::RestsOn(root)) = refusals.get(&cause) { root } else { cause };
            for &member in group {
                theorem_of[member as usize] = ABSENT;
                if member != cause {
                    refusals.entry(member).or_insert(Refusal::RestsOn(cause));
                }
            }
        }
    }
    let public = problem
        .goals
        .iter()
        .zip(theorem_of)
        .filter(|(goal, theorem)| !goal.private && *theorem != ABSENT);
    tables.certificate.goals = public.map(|(_, theorem)| theorem).collect();
    Draft { certificate: tables.finish(&problem.store), order, origins }
}

/// The bound of the evidence `steps`, if it has no redex and leads straight to an axiom. Each
/// theorem in `earlier` that has a bound so far does.
fn evident_bound(steps: &[Step], group: Group, earlier: &[Theorem]) -> u64 {
    let mut erased =
        steps.iter().filter(|step| !matches!(step, Step::Gen | Step::Inst(_))).peekable();
    let binders =
        std::iter::from_fn(|| erased.next_if(|step| matches!(step, Step::Abs(_) | Step::Mu(_))))
            .count();
    let rest = match erased.find(|step| **step != Step::App) {
        Some(Step::Axiom(_)) => 0,
        Some(&Step::Theorem(index)) => {
            earlier.get(index as usize).map_or(UNMEASURED, |theorem| theorem.bound)
        }
        _ => UNMEASURED,
    };
    rest.saturating_add(binders as u64 + u64::from(group != Group::Alone))
}

fn span_of(problem: &Problem, definition: u32) -> Span {
    problem
        .goals
        .get(definition as usize)
        .or(problem.goals.first())
        .map(|goal| goal.span)
        .unwrap_or_default()
}

/// Points at the subterm that the kernel's step came from.
fn fault(problem: &Problem, draft: &Draft, blamed: u32, error: &corec_kernel::Error) -> Fault {
    let place = error
        .step
        .and_then(|step| draft.origins.binary_search_by_key(&(step as u32), |o| o.0).ok());
    let span = place.and_then(|place| problem.evidence.span(draft.origins[place].1));
    let span = span.unwrap_or(span_of(problem, blamed));
    // No bound was claimed yet, so a false one is only too large to write down.
    if error.code.is_limit() || error.code == Code::FalseBound {
        Fault::limit(
            span,
            format!("the kernel reached no verdict within its default limits: {error}"),
        )
    } else {
        Fault::rejected(span, format!("the kernel rejects it: {error}"))
    }
}
