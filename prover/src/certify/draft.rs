//! Writes definitions into the tables of a certificate, which the kernel has yet to see.
//!
//! Definitions that name each other become a group, and one that names only itself a Mu. Whatever
//! rests on a definition that has no evidence, or was refused, is left out.

use super::bounds::evident_bound;
use super::elaborate::{Elaborator, Explicit, SelfReference};
use super::lemmas::Refutations;
use super::tables::CertificateTables;
use super::{Listed, Refusal, Refusals, span_of};
use crate::base::Fault;
use crate::logic::{AxiomId, DefinitionId, Definitions, Ev, Listing, Problem, Reading};
use corec_certs::{Axiom, Certificate, Group, Step, Theorem};
use index_vec::{IndexVec, index_vec};

pub struct Draft {
    pub certificate: Certificate,
    /// For each theorem, its definition.
    pub order: Vec<DefinitionId>,
    /// The evidence behind each step that the user wrote.
    pub origins: Vec<WrittenStep>,
}

/// A step of the certificate, and the user's evidence that it comes from.
pub struct WrittenStep {
    pub step: u32,
    pub evidence: Ev,
}

struct Drafter<'a> {
    elaborator: Elaborator<'a>,
    definitions: &'a Definitions,
    refusals: &'a mut Refusals,
    tables: CertificateTables,
    order: Vec<DefinitionId>,
    origins: Vec<WrittenStep>,
    /// The places in the certificate of the definitions and the axioms that are in it.
    theorem_of: IndexVec<DefinitionId, Option<u32>>,
    place_of: IndexVec<AxiomId, Option<u32>>,
}

/// What a certificate is to have.
#[derive(Clone, Copy)]
pub struct Contents<'a> {
    pub definitions: &'a Definitions,
    pub groups: &'a [Vec<DefinitionId>],
    pub listed: Listed,
    pub refutations: Option<&'a Refutations<'a>>,
}

pub fn draft(
    problem: &mut Problem,
    contents: Contents,
    budget: u64,
    refusals: &mut Refusals,
) -> Draft {
    let Contents { definitions, groups, listed, refutations } = contents;
    let mut tables = CertificateTables::default();
    // The kernel finds a node fastest through its newer child, which should be the rarer one.
    let most =
        definitions.iter().map(|definition| problem.store.variable_count(definition.formula)).max();
    for level in 0..most.unwrap_or(0).min(8) {
        let variable = problem.store.eigen(level);
        tables.node(&problem.store, variable);
    }
    let mut drafter = Drafter {
        theorem_of: index_vec![None; definitions.len()],
        place_of: index_vec![None; problem.axioms.len()],
        elaborator: Elaborator::new(problem, definitions, budget),
        definitions,
        refusals,
        tables,
        order: Vec::new(),
        origins: Vec::new(),
    };
    for id in drafter.place_of.indices() {
        let is_always = drafter.elaborator.problem().axioms[id].listing == Listing::Always;
        if refutations.map_or(is_always, |refutations| refutations.is_listed[id]) {
            drafter.axiom(id);
        }
    }
    for group in groups {
        drafter.group(group);
    }
    let Drafter { mut tables, order, origins, theorem_of, .. } = drafter;
    let goals = problem.goals.iter().zip(theorem_of);
    let goals = goals.filter(|(goal, _)| listed == Listed::All || !goal.private);
    tables.certificate.goals = goals.filter_map(|(_, theorem)| theorem).collect();
    if let Some(refutations) = refutations {
        refutations.append_to(&mut tables, &mut problem.store);
    }
    Draft { certificate: tables.finish(&problem.store), order, origins }
}

impl Drafter<'_> {
    /// The place of an axiom in the certificate, to which it is added if need be.
    fn axiom(&mut self, id: AxiomId) -> u32 {
        *self.place_of[id].get_or_insert_with(|| {
            let problem = self.elaborator.problem();
            let tables = &mut self.tables;
            let name = tables.name(problem.axioms[id].name);
            let formula = tables.node(&problem.store, problem.axioms[id].formula);
            let place = tables.certificate.axioms.len() as u32;
            tables.certificate.axioms.push(Axiom { name, formula });
            if problem.axioms[id].reading == Reading::Inductive {
                tables.certificate.inductive.push(place);
            }
            place
        })
    }

    /// Adds all of `members` or none.
    fn group(&mut self, members: &[DefinitionId]) {
        let theorems = self.order.len();
        let origins = self.origins.len();
        let steps = self.tables.certificate.steps.len();
        for &member in members {
            self.theorem_of[member] = Some(self.order.len() as u32);
            self.order.push(member);
        }
        let added = members.iter().enumerate().try_for_each(|(place, &member)| match place {
            _ if members.len() == 1 => self.theorem(member, Group::Alone),
            0 => self.theorem(member, Group::Opens),
            _ => self.theorem(member, Group::Joins),
        });
        let Err(cause) = added else { return };
        self.order.truncate(theorems);
        self.origins.truncate(origins);
        self.tables.certificate.theorems.truncate(theorems);
        self.tables.certificate.steps.truncate(steps);
        let cause = match self.refusals.get(&cause) {
            Some(&Refusal::RestsOn(root)) => root,
            _ => cause,
        };
        for &member in members {
            self.theorem_of[member] = None;
            if member != cause {
                self.refusals.entry(member).or_insert(Refusal::RestsOn(cause));
            }
        }
    }

    /// Adds the theorem of one definition. The error is the definition that it fails for.
    fn theorem(&mut self, id: DefinitionId, group: Group) -> Result<(), DefinitionId> {
        self.elaborate(id, group).ok_or(id)?;
        let first = self.tables.certificate.steps.len();
        for index in 0..self.elaborator.steps().len() {
            let (explicit, origin) = self.elaborator.steps()[index];
            let step = self.step(explicit)?;
            if self.elaborator.problem().evidence.span(origin).is_some() {
                let step = self.tables.certificate.steps.len() as u32;
                self.origins.push(WrittenStep { step, evidence: origin });
            }
            self.tables.certificate.steps.push(step);
        }
        let problem = self.elaborator.problem();
        let tables = &mut self.tables;
        let name = problem.goals.get(id).map(|goal| tables.name(goal.name));
        let formula = tables.node(&problem.store, self.definitions[id].formula);
        let Certificate { steps, theorems, .. } = &mut tables.certificate;
        let bound = evident_bound(&steps[first..], group, theorems);
        theorems.push(Theorem { name, formula, bound, group });
        Ok(())
    }

    /// Has the elaborator find its steps. `None` if the definition has no evidence, or is refused.
    fn elaborate(&mut self, id: DefinitionId, group: Group) -> Option<()> {
        let is_refused = matches!(self.refusals.get(&id), Some(Refusal::Own(_)));
        if is_refused {
            return None;
        }
        let evidence = self.definitions[id].evidence?;
        let arena = &self.elaborator.problem().evidence;
        let is_mu = group == Group::Alone && arena.citations(evidence).any(|cited| cited == id);
        let own_name = if is_mu { SelfReference::Mu } else { SelfReference::Theorem };
        let Err(misfit) = self.elaborator.definition(id, evidence, own_name) else {
            return Some(());
        };
        let problem = self.elaborator.problem();
        let span = problem.evidence.span(misfit.at).unwrap_or(span_of(problem, id));
        let fault = Fault::new(misfit.kind, span, misfit.message);
        self.refusals.insert(id, Refusal::Own(fault));
        None
    }

    fn step(&mut self, explicit: Explicit) -> Result<Step, DefinitionId> {
        let mut node = |term| self.tables.node(&self.elaborator.problem().store, term);
        Ok(match explicit {
            Explicit::Definition(id) => Step::Theorem(self.theorem_of[id].ok_or(id)?),
            Explicit::Axiom(id) => Step::Axiom(self.axiom(id)),
            Explicit::Hypothesis(index) => Step::Hypothesis(index),
            Explicit::App => Step::App,
            Explicit::Gen => Step::Gen,
            Explicit::Abs(formula) => Step::Abs(node(formula)),
            Explicit::Inst(term) => Step::Inst(node(term)),
            Explicit::Mu(formula) => Step::Mu(node(formula)),
        })
    }
}
