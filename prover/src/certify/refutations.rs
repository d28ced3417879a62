//! Has the kernel check what the search has refuted.
//!
//! The refutation of a `refute` goes into the certificate that is written. Any other is in a
//! certificate of its own, where the goal's hypotheses are axioms, and that is thrown away.

use super::draft::{Contents, draft};
use super::excuse::{Excuse, excuse};
use super::lemmas::{Refutations, RefutedGoal};
use super::{Certified, Listed, check, groups};
use crate::base::{Fault, Span};
use crate::logic::{AxiomId, DefinitionId, Definitions, Evidence, Listing, Problem, Terms};
use crate::search::closed_world::{Denial, DisproofEffort, Miss};
use crate::search::{Finding, Records, Solver};
use corec_certs::Certificate;
use corec_kernel::Limits;
use foldhash::HashMap;
use index_vec::IndexVec;
use indexmap::IndexMap;

/// Each certificate has all the axioms. Those that are thrown away may have this many in all,
/// unless there is just one.
const MOST_AXIOMS: usize = 3_000_000;
/// The steps for a refutation that the kernel is not expected to follow.
const SMALL_EFFORT: u64 = 2_000_000;

/// What the kernel has made of one refutation.
#[derive(Clone)]
pub enum Check {
    Accepted,
    /// It is the prover's word.
    Unchecked(Excuse),
    /// That is a bug, and says nothing of the goal.
    Rejected(Fault),
}

#[derive(Default)]
pub struct Checks {
    pub by_goal: HashMap<DefinitionId, Check>,
    /// If there is a `refute`: the certificate with those that are accepted, and with the proofs.
    pub bytes: Option<Vec<u8>>,
}

pub struct Auditor<'a> {
    pub problem: &'a mut Problem,
    pub solver: &'a mut Solver,
    pub records: &'a Records,
    pub certified: &'a Certified,
    pub budget: u64,
    pub checks: Checks,
}

/// Which certificate some refutations go into.
#[derive(Clone, Copy, PartialEq)]
enum Batch {
    Written,
    /// Goals with different hypotheses, which may spoil each other's refutations.
    Mixed,
    /// Goals with the same hypotheses.
    Alike,
}

impl Auditor<'_> {
    pub fn check_all(mut self) -> Checks {
        let mut stated = Vec::new();
        let mut by_hypotheses = IndexMap::<Terms, Vec<DefinitionId>>::new();
        for (id, goal) in self.problem.goals.iter_enumerated() {
            let finding = self.records[id].as_ref().map(|record| &record.finding);
            if !matches!(finding, Some(Finding::Refuted(_))) {
                continue;
            } else if goal.denied.is_some() {
                stated.push(id);
            } else if goal.shortfall.is_none() {
                let (hypotheses, _) = self.problem.store.open(goal.formula, &mut 0);
                by_hypotheses.entry(hypotheses).or_default().push(id);
            }
        }
        self.check(&stated, Batch::Written);
        if by_hypotheses.len() > 1 {
            self.check(&Vec::from_iter(by_hypotheses.values().flatten().copied()), Batch::Mixed);
        }
        let size = self.problem.axioms.len() + self.solver.definitions().len();
        let mut certificates_left = 1 + MOST_AXIOMS / size.max(1);
        for mut goals in by_hypotheses.into_values() {
            goals.retain(|goal| !matches!(self.checks.by_goal.get(goal), Some(Check::Accepted)));
            if certificates_left == 0 {
                self.note(&goals, &Check::Unchecked(Excuse::TooMany));
            } else if !goals.is_empty() {
                certificates_left -= 1;
                self.check(&goals, Batch::Alike);
            }
        }
        self.checks
    }

    fn note(&mut self, goals: &[DefinitionId], check: &Check) {
        self.checks.by_goal.extend(goals.iter().map(|&goal| (goal, check.clone())));
    }

    fn denial(&self, goal: DefinitionId) -> Denial {
        let Some(Finding::Refuted(refutation)) = self.records[goal].as_ref().map(|it| &it.finding)
        else {
            unreachable!("only what is refuted is checked");
        };
        let goal = &self.problem.goals[goal];
        Denial { formula: goal.formula, denied: goal.denied, refutation: refutation.clone() }
    }

    fn check(&mut self, goals: &[DefinitionId], batch: Batch) {
        let Some(&first) = goals.first() else { return };
        let is_listed = self.listed_axioms(batch);
        let denials = Vec::from_iter(goals.iter().map(|&goal| self.denial(goal)));
        let is_long_shot =
            goals.len() == 1 && excuse(self.problem, self.solver, &denials[0].refutation).is_some();
        let steps = if is_long_shot { SMALL_EFFORT } else { self.budget };
        let effort = DisproofEffort { steps, tries_everything: batch != Batch::Mixed };
        let disproved = self.solver.disprove(self.problem, &is_listed, denials, effort);
        let mut refutations = Refutations {
            is_listed: &is_listed,
            assumptions: &disproved.assumptions,
            disproof: &disproved.disproof,
            goals: Vec::new(),
        };
        let mut found = Vec::new();
        for (&goal, lemma) in goals.iter().zip(disproved.lemmas) {
            match lemma {
                Ok(lemma) => {
                    let name = self.problem.goals[goal].name;
                    refutations.goals.push(RefutedGoal { name, lemma });
                    found.push(goal);
                }
                Err(_) if batch == Batch::Mixed => {}
                Err(miss) => self.note(&[goal], &self.missed(goal, miss)),
            }
        }
        if !found.is_empty() {
            let outcome = self.ask_kernel(&refutations, batch);
            self.note(&found, &kernel_says(outcome, self.problem.goals[first].span));
        }
    }

    fn missed(&self, goal: DefinitionId, miss: Miss) -> Check {
        match (excuse(self.problem, self.solver, &self.denial(goal).refutation), miss) {
            (Some(excuse), _) => Check::Unchecked(excuse),
            (None, Miss::NotFound) => Check::Unchecked(Excuse::NotFound),
            (None, Miss::Holds) => {
                let span = self.problem.goals[goal].span;
                Check::Rejected(Fault::rejected(span, "its tables give the goal an answer"))
            }
        }
    }

    fn listed_axioms(&self, batch: Batch) -> IndexVec<AxiomId, bool> {
        let is_listed = |listing| match listing {
            Listing::Always | Listing::IfUsed => true,
            Listing::IfCited => false,
            Listing::Never => batch != Batch::Written,
        };
        let mut listed =
            IndexVec::from_iter(self.problem.axioms.iter().map(|it| is_listed(it.listing)));
        if batch == Batch::Written {
            let proofs =
                self.solver.definitions().iter().filter_map(|definition| definition.evidence);
            for node in proofs.flat_map(|root| self.problem.evidence.walk(root)) {
                if let Evidence::Axiom(axiom) = node {
                    listed[axiom] = true;
                }
            }
        }
        listed
    }

    fn ask_kernel(
        &mut self,
        refutations: &Refutations,
        batch: Batch,
    ) -> Result<(), corec_kernel::Error> {
        let none = Definitions::new();
        let definitions = if batch == Batch::Written { self.solver.definitions() } else { &none };
        let groups = groups(self.problem, definitions);
        let contents = Contents {
            definitions,
            groups: &groups,
            listed: Listed::Public,
            refutations: Some(refutations),
        };
        let mut refusals = self.certified.refusals.clone();
        let certificate = draft(self.problem, contents, u64::MAX, &mut refusals).certificate;
        if batch == Batch::Written {
            let (bytes, _) = check(certificate)?;
            self.checks.bytes = Some(bytes);
        } else {
            let limits = Limits::for_size(GENEROSITY * size(&certificate));
            corec_kernel::check_decoded(certificate, limits)?;
        }
        Ok(())
    }
}

/// Nobody else will check a certificate that is thrown away, so it gets the limits of a larger one.
const GENEROSITY: usize = 10;

/// About the bytes of its file.
fn size(certificate: &Certificate) -> usize {
    let Certificate { names, nodes, axioms, steps, theorems, .. } = certificate;
    names.len() + 12 * nodes.len() + 8 * (axioms.len() + steps.len()) + 20 * theorems.len()
}

fn kernel_says(outcome: Result<(), corec_kernel::Error>, span: Span) -> Check {
    match outcome {
        Ok(()) => Check::Accepted,
        Err(error) if error.code.is_limit() => Check::Unchecked(Excuse::KernelLimit),
        Err(error) => {
            Check::Rejected(Fault::rejected(span, format!("the kernel rejects it: {error}")))
        }
    }
}
