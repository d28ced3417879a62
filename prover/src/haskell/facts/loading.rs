//! Gets GHCi to load a project, even one that GHC rejects. Errors of types are deferred. For each
//! other error, the copy loses the least that will do: first values, and then a declaration.

use super::loading_plan::LoadingPlan;
use super::questions::{PROBE, PROBE_TEXT};
use super::session::{FOLDER, Session};
use crate::base::Error;
use crate::haskell::project::copy::{self, own_depth};
use crate::haskell::project::messages::{Complaint, Messages};
use crate::haskell::project::{ModuleFile, ModuleId, Project};
use foldhash::HashSet;
use std::path::Path;
use std::rc::Rc;

fn can_splice(file: &ModuleFile) -> bool {
    ["TemplateHaskell", "QuasiQuotes"].iter().any(|it| file.module.has_extension(it))
}

/// The modules whose values a splice may run.
fn needed_by_splices(project: &Project) -> HashSet<ModuleId> {
    let splicing = project.files.iter().filter(|file| can_splice(file));
    let imports = splicing.flat_map(|file| &file.module.imports);
    project.below(imports.filter_map(|import| project.imported(import))).into_iter().collect()
}

impl Session {
    pub(super) fn treatment(&mut self, file: &ModuleFile) -> &mut LoadingPlan {
        let entry = self.treatments.entry(file.module.name.clone());
        let treatment = entry.or_insert_with(|| LoadingPlan::new(file));
        if !Rc::ptr_eq(&treatment.source, &file.preprocessed) {
            let drops_all_values = treatment.drops_all_values;
            *treatment = LoadingPlan { drops_all_values, ..LoadingPlan::new(file) };
        }
        treatment
    }

    /// An error that nothing here can take away is the user's to mend.
    pub(super) fn load_somehow(&mut self, project: &Project) -> Result<(), Error> {
        let probe =
            project.tool().write(&Path::new(FOLDER).join(format!("{PROBE}.hs")), PROBE_TEXT)?;
        let copies = project.files.indices().map(|id| copy::path(project, FOLDER, id));
        let files = Vec::from_iter(copies.chain([probe]));
        let needed = needed_by_splices(project);
        loop {
            for (id, file) in project.files.iter_enumerated() {
                let mut changes = self.treatment(file).changes(file, own_depth(project, file));
                if needed.contains(&id) || can_splice(file) {
                    changes.flags += project.tool().version.splice_flags();
                }
                copy::write(project, FOLDER, id, changes)?;
            }
            let mut messages = Messages::default();
            self.load(project, &files, |line| _ = messages.add_line(&line, project))?;
            for point in &messages.deferred {
                self.treatment(&project.files[point.module]).deferred.insert(point.offset);
            }
            match messages.errors.first() {
                None if messages.has_other_error => return Err(messages.failure(project, FOLDER)),
                None => return Ok(()),
                Some(first) if !self.treat(project, &messages.errors) => {
                    return Err(first.refusal(project));
                }
                Some(_) => {}
            }
        }
    }

    /// Returns whether the next copy will differ.
    fn treat(&mut self, project: &Project, complaints: &[Complaint]) -> bool {
        let needed = needed_by_splices(project);
        let mut has_moved = false;
        // Each load that fails costs time, so what has not been tried yet loses its values too.
        for id in project.above(complaints.iter().map(|complaint| complaint.point.module)) {
            let treatment = self.treatment(&project.files[id]);
            if !needed.contains(&id) && !treatment.drops_all_values {
                treatment.drops_all_values = true;
                treatment.deferred.clear();
                has_moved = true;
            }
        }
        if has_moved {
            return true;
        }
        let mut seen = HashSet::default();
        for complaint in complaints {
            let file = &project.files[complaint.point.module];
            let declaration = file.module.declaration_at(complaint.point.offset);
            let start = declaration.map_or(complaint.point.offset, |it| it.extent().range.start);
            let treatment = self.treatment(file);
            if seen.insert((complaint.point.module, start)) {
                treatment.deferred.clear();
                has_moved |= complaint.is_overflow()
                    && treatment.go_deeper(complaint, own_depth(project, file))
                    || treatment.take_out(complaint, file)
                    || treatment.add_extension(complaint, project);
            }
        }
        has_moved
    }
}
