//! What is left to do once GHC accepts a patch: a context must serve clients too, and no pragma may
//! be needless.

use super::edit::Edit;
use super::history::{AddedExtension, Summary};
use super::print::plain;
use super::repair::{MODULE, extension};
use super::rounds::{Fixer, Planned};
use crate::base::{Error, ErrorKind};
use crate::haskell::project::setup::RootFile;

impl Fixer<'_> {
    /// Quantifies each context of ours that has no end, and that nothing in sight uses.
    pub fn make_usable(&mut self, roots: &[RootFile]) -> Result<(), Error> {
        // The last comes first: a class follows its superclasses, and has to give them its context.
        while let Some(at) = self.workspace.history.standalone.iter().rposition(|it| it.is_endless)
        {
            let endless = self.workspace.history.standalone[at].clone();
            self.workspace.history.standalone[at].is_endless = false;
            let snapshot = self.workspace.snapshot();
            let view = self.workspace.view(&endless.home)?;
            let planned = self.repair(&view, |planner| planner.quantify_context(&endless))?;
            if matches!(planned, Planned::Applied) && self.settle(roots)?.is_ok() {
                continue;
            }
            self.workspace.restore(snapshot);
            let head = plain(&endless.head);
            let finding = format!("no context was found for {head} with which GHC's search ends");
            if !self.workspace.history.has_lemmas {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("{:?}: {finding}", endless.home.path),
                ));
            }
            self.workspace
                .history
                .notes
                .insert(format!("{finding}, so a new use of it may need `fix` again"));
        }
        Ok(())
    }

    /// GHC names one extension at a time, and a later repair can make one needless.
    pub fn drop_needless_extensions(
        &mut self,
        roots: &[RootFile],
        from: usize,
    ) -> Result<(), Error> {
        let added = self.workspace.history.extensions[from..].to_vec();
        for AddedExtension { home, name } in
            added.iter().filter(|it| extension::may_become_needless(&it.name))
        {
            let is_it = |it: &Summary| it.path == home.path && it.text == extension::summary(name);
            if added.len() == 1 && self.workspace.history.summaries.last().is_some_and(is_it) {
                continue;
            }
            let snapshot = self.workspace.snapshot();
            let view = self.workspace.view(home)?;
            self.workspace.edit(&view, MODULE, &[&Edit::NoExtension(name.clone())])?;
            self.workspace.history.summaries.retain(|summary| !is_it(summary));
            let (_, complaints) = self.workspace.compile(roots)?;
            if !complaints.is_empty() {
                self.workspace.restore(snapshot);
            }
        }
        Ok(())
    }
}
