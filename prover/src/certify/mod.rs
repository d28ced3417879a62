//! Turns definitions into a certificate that the kernel has accepted, and reads one back.
//!
//! A bound that cannot be read off is measured by the kernel in a first check. The last check is
//! of the very bytes returned.

mod bounds;
mod draft;
mod elaborate;
mod excuse;
mod lemmas;
mod refutations;
mod solved;
mod tables;
mod typed;
mod walk;

pub use solved::{Outcome, Solved};
pub use tables::CertificateTables;
pub use typed::{TheoremGroup, Typed};
pub use walk::{StepWalk, Surroundings, children, extent, is_by_cases, proofs, proofs_by_theorem};

use crate::base::{Fault, Span, components};
use crate::logic::{DefinitionId, Definitions, Problem};
use bounds::UNMEASURED;
use corec_certs::Certificate;
use corec_kernel::{Checked, Code, Limits, Meaning};
use draft::{Contents, Draft, draft};
use foldhash::HashMap;

/// The kernel stops at its first rejection, so each one costs another check.
const MOST_REJECTIONS: usize = 20;
/// Evidence takes work in proportion to its size, however small the budget: this much a node.
const PER_NODE: u64 = 2000;

/// Why a definition that has evidence is not in the certificate.
#[derive(Clone)]
pub enum Refusal {
    Own(Fault),
    /// It rests on this definition, which is not proved.
    RestsOn(DefinitionId),
    /// Too many others were rejected first.
    Unchecked,
}

type Refusals = HashMap<DefinitionId, Refusal>;

#[derive(Default)]
pub struct Certified {
    /// The certificate of the goals that are proved, if there are any.
    pub bytes: Option<Vec<u8>>,
    /// For each goal that is proved, its meaning.
    pub meanings: HashMap<DefinitionId, Meaning>,
    pub refusals: Refusals,
    /// Those of the refused that the kernel found unguarded.
    pub unguarded: Vec<DefinitionId>,
    /// For each theorem of the certificate, its definition.
    pub order: Vec<DefinitionId>,
}

/// Which of the proved goals the statement lists.
#[derive(Clone, Copy, PartialEq)]
pub enum Listed {
    Public,
    All,
}

pub fn certify(
    problem: &mut Problem,
    definitions: &Definitions,
    budget: u64,
    listed: Listed,
) -> Certified {
    if definitions.iter().all(|definition| definition.evidence.is_none()) {
        return Certified::default();
    }
    let budget = budget.saturating_add(PER_NODE * problem.evidence.len() as u64);
    let groups = groups(problem, definitions);
    let mut refusals = Refusals::default();
    let mut unguarded = Vec::new();
    for _ in 0..MOST_REJECTIONS {
        let contents = Contents { definitions, groups: &groups, listed, refutations: None };
        let mut draft = draft(problem, contents, budget, &mut refusals);
        let theorems = draft.certificate.goals.iter();
        let goals = Vec::from_iter(theorems.map(|&theorem| draft.order[theorem as usize]));
        if goals.is_empty() {
            return Certified { refusals, unguarded, ..Certified::default() };
        }
        match check(std::mem::take(&mut draft.certificate)) {
            Ok((bytes, meanings)) => {
                let meanings = goals.into_iter().zip(meanings).collect();
                return Certified {
                    bytes: Some(bytes),
                    meanings,
                    refusals,
                    unguarded,
                    order: draft.order,
                };
            }
            Err(error) => {
                let blamed = error.theorem.map_or(goals[0], |theorem| draft.order[theorem]);
                if error.code == Code::Unguarded {
                    unguarded.push(blamed);
                }
                refusals.insert(blamed, Refusal::Own(fault(problem, &draft, blamed, &error)));
            }
        }
    }
    for (id, _) in definitions.iter_enumerated().filter(|(_, each)| each.evidence.is_some()) {
        refusals.entry(id).or_insert(Refusal::Unchecked);
    }
    Certified { refusals, unguarded, ..Certified::default() }
}

/// The definitions that name each other, each such group after those that it names.
fn groups(problem: &Problem, definitions: &Definitions) -> Vec<Vec<DefinitionId>> {
    let citations = definitions.iter_enumerated().flat_map(|(from, definition)| {
        let cited =
            definition.evidence.into_iter().flat_map(|root| problem.evidence.citations(root));
        cited.map(move |to| (from, to))
    });
    let mut groups = components(definitions.len(), citations);
    for group in &mut groups {
        // In the order in which they were written, which is the order of their parts in memory.
        group.sort_by_key(|&member| definitions[member].evidence);
    }
    groups
}

/// The kernel's verdict, under its default limits.
pub fn ask_kernel(bytes: &[u8]) -> Result<Checked, corec_kernel::Error> {
    corec_kernel::check(bytes, Limits::for_size(bytes.len()))
}

/// The bytes of a certificate that the kernel accepts, and the meaning of each of its goals.
fn check(mut certificate: Certificate) -> Result<(Vec<u8>, Vec<Meaning>), corec_kernel::Error> {
    if certificate.theorems.iter().any(|theorem| theorem.bound == UNMEASURED) {
        let measured = ask_kernel(&certificate.encode())?;
        for (theorem, steps) in certificate.theorems.iter_mut().zip(measured.weak_head_steps()) {
            theorem.bound = steps;
        }
    }
    let bytes = certificate.encode();
    drop(certificate);
    let meanings = ask_kernel(&bytes)?.goals().into_iter().map(|goal| goal.meaning).collect();
    Ok((bytes, meanings))
}

fn span_of(problem: &Problem, definition: DefinitionId) -> Span {
    problem
        .goals
        .get(definition)
        .or(problem.goals.first())
        .map(|goal| goal.span)
        .unwrap_or_default()
}

/// Points at the subterm that the kernel's step came from.
fn fault(
    problem: &Problem,
    draft: &Draft,
    blamed: DefinitionId,
    error: &corec_kernel::Error,
) -> Fault {
    let place_of = |step| draft.origins.binary_search_by_key(&(step as u32), |it| it.step).ok();
    let place = error.step.and_then(place_of);
    let span = place.and_then(|place| problem.evidence.span(draft.origins[place].evidence));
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
