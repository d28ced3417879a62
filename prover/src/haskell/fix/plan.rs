//! Chooses the repairs of one round, for the errors of one module. Those that may cure the other
//! errors go first, and GHC then says what is left.

use super::diagnose::Diagnosis;
use super::repair::extension::{self, ANY_CLASS, NEWTYPE};
use super::repair::{Blocked, Failing, MODULE, Planner, Repair, WantedConstraint, warning};
use super::roots::Roots;
use crate::base::{Error, Span};
use crate::haskell::project::Project;
use crate::haskell::project::messages::ModulePoint;
use indexmap::{IndexMap, IndexSet};

/// One error of the module.
pub struct ModuleError {
    pub diagnosis: Diagnosis,
    /// Where it is, in the preprocessed text.
    pub offset: usize,
    /// Whether it is on a line that the patch has written.
    pub is_ours: bool,
}

fn extensions(findings: &[ModuleError]) -> IndexSet<&str> {
    let mut names = IndexSet::new();
    for finding in findings {
        if let Diagnosis::NeedsExtension(name) = &finding.diagnosis {
            names.insert(name.as_str());
        }
    }
    // It serves newtypes too, and both together would be ambiguous.
    if names.contains(ANY_CLASS) {
        names.retain(|name| !NEWTYPE.contains(name));
    }
    names
}

/// The repairs for which GHC need not be asked anything more.
pub fn pragmas(project: &Project, findings: &[ModuleError]) -> Vec<Repair> {
    let file = &project.files[MODULE];
    let names = extensions(findings).into_iter().filter(|name| *name != ANY_CLASS);
    let mut repairs = Vec::from_iter(names.map(|name| extension::switch_on(file, name)));
    let mut seen = IndexSet::new();
    for ModuleError { diagnosis, offset, is_ours } in findings {
        if let Diagnosis::Warning(name) = diagnosis
            && *is_ours
            && seen.insert(name)
        {
            let place = ModulePoint { module: MODULE, offset: *offset }.span(project);
            repairs.extend(warning::silence(name, place));
        }
    }
    repairs
}

/// The errors, sorted by the repair that they call for.
#[derive(Default)]
struct Sorted<'a> {
    hidden: IndexSet<&'a str>,
    derivings: IndexMap<Span, Failing>,
    wanted: Vec<WantedConstraint>,
    /// The offsets of the instances that fail the coverage condition.
    uncovered: Vec<usize>,
    overflows: bool,
}

impl Planner<'_, '_> {
    fn sorted<'a>(&mut self, findings: &'a [ModuleError]) -> Sorted<'a> {
        let mut sorted = Sorted::default();
        for ModuleError { diagnosis, offset, .. } in findings {
            match diagnosis {
                Diagnosis::HiddenConstructors(name) => _ = sorted.hidden.insert(name),
                Diagnosis::NoContext(declaration, unsolved) => {
                    let new = Failing { declaration: declaration.clone(), wanted: Vec::new() };
                    let failing = sorted.derivings.entry(declaration.extent().span).or_insert(new);
                    failing.wanted.extend(unsolved.iter().flat_map(|it| self.wanted(it, *offset)));
                }
                Diagnosis::Unsolved(unsolved) => {
                    sorted.wanted.extend(self.wanted(unsolved, *offset))
                }
                Diagnosis::Uncovered => sorted.uncovered.push(*offset),
                Diagnosis::Overflow => sorted.overflows = true,
                Diagnosis::NeedsExtension(name) if name == ANY_CLASS => {}
                _ => self.blocked.push(Blocked::Unrelated),
            }
        }
        sorted
    }

    /// `roots` traces the constraints that the module asks for.
    pub fn plan(
        &mut self,
        findings: &[ModuleError],
        roots: impl FnOnce() -> Result<Roots, Error>,
    ) -> Result<(), Error> {
        let module = &self.project.files[MODULE].module;
        if extensions(findings).contains(ANY_CLASS) {
            let asking =
                findings.iter().filter(|it| matches!(it.diagnosis, Diagnosis::NeedsExtension(_)));
            self.derive_any_class(&Vec::from_iter(
                asking.filter_map(|it| module.declaration_at(it.offset)),
            ));
            return Ok(());
        }
        let Sorted { hidden, derivings, wanted, uncovered, overflows } = self.sorted(findings);
        for name in hidden {
            self.import_constructors(name);
        }
        uncovered.into_iter().try_for_each(|offset| self.cover(offset))?;
        if !self.repairs.is_empty() || self.add_missing_instances(&derivings, &wanted)? {
            return Ok(());
        }
        // A missing context can cause the other errors, so contexts come first.
        if !derivings.is_empty() {
            self.infer_contexts(derivings.into_values().collect())?;
        } else if overflows {
            self.add_lemmas(&roots()?)?;
        }
        if self.repairs.is_empty() && !wanted.is_empty() {
            self.add_constraints(&wanted)?;
        }
        Ok(())
    }

    fn add_missing_instances(
        &mut self,
        derivings: &IndexMap<Span, Failing>,
        wanted: &[WantedConstraint],
    ) -> Result<bool, Error> {
        let mut goals = self.heads(&Vec::from_iter(derivings.values().map(|it| &it.declaration)));
        let all = derivings.values().flat_map(|failing| &failing.wanted).chain(wanted);
        goals.extend(all.map(|wanted| wanted.constraint.clone()));
        Ok(!goals.is_empty()
            && self.add_instances(&goals, &Vec::from_iter(derivings.keys().copied()))?)
    }
}
