//! Where GHC's lists fall short of the source, because it rejects a declaration.

use super::Facts;
use super::loading_plan::{Rejection, Workaround};
use super::questions::GhciQuestion;
use super::syntax::{DeclaredAt, ListedInstance, Overlap};
use crate::base::{Span, abridge};
use crate::haskell::ghc::errors::{Meaning, cause};
use crate::haskell::project::ModuleId;
use crate::haskell::project::messages::ModulePoint;
use crate::haskell::source::outline::Declaration;
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

/// Why the context that GHC lists for a derived instance is not to be trusted.
#[derive(Clone, PartialEq)]
pub enum Distrust {
    /// It may have been inferred from one of the others.
    Inherited,
    /// GHC could infer none, and lists what it has.
    NoContext,
    /// GHC cannot derive the instance, for this reason.
    NotDerivable(String),
}

#[derive(Default)]
pub struct Rejected {
    doubts: HashMap<ModulePoint, Distrust>,
    /// The modules that have or import something rejected.
    affected: HashSet<ModuleId>,
    /// The instances that had to go, as they were written.
    pub unlisted: Vec<Rc<ListedInstance>>,
    /// What had to go and may have declared anything, with GHC's reason.
    pub lost: Vec<(Span, String)>,
}

fn reason(rejection: &Rejection) -> String {
    format!("GHC rejects it: {}", abridge(&cause(&rejection.complaint.text), 300))
}

/// Whether a standalone `deriving` with the right context, or a pragma, would do.
fn lacks_only_a_context(rejection: &Rejection) -> bool {
    match rejection.complaint.meaning() {
        Meaning::Overflow | Meaning::NeedsStandalone => true,
        Meaning::Unsolved(_) => rejection.declaration.is_inferred(),
        Meaning::NeedsExtension(names) => names.iter().any(|name| {
            name == "StandaloneDeriving" || (name.starts_with("Derive") && name != "DeriveAnyClass")
        }),
        _ => false,
    }
}

impl Rejected {
    pub(super) fn new(facts: &mut Facts) -> Self {
        let project = facts.project;
        let mut rejected = Rejected::default();
        let mut troubled = Vec::new();
        for (module, file) in project.files.iter_enumerated() {
            let treatment = facts.session.treatment(file).clone();
            for &offset in &treatment.deferred {
                let (offset, doubt) = match file.module.declaration_at(offset) {
                    Some(found) if !found.is_inferred() => continue,
                    Some(found) => (found.extent().range.start, Distrust::NoContext),
                    None => {
                        (offset, Distrust::NotDerivable("GHC rejects what is spliced here".into()))
                    }
                };
                if doubt == Distrust::NoContext {
                    troubled.push(module);
                }
                rejected.doubts.insert(ModulePoint { module, offset }, doubt);
            }
            for (&offset, rejection) in &treatment.rejections {
                troubled.push(module);
                rejected.add(facts, ModulePoint { module, offset }, rejection);
            }
        }
        rejected.affected = project.above(troubled).into_iter().collect();
        rejected
    }

    fn add(&mut self, facts: &mut Facts, point: ModulePoint, rejection: &Rejection) {
        let is_by_hand = rejection.declaration.strategy().is_none();
        if lacks_only_a_context(rejection) {
            self.doubts.insert(point, Distrust::NoContext);
        } else if !is_by_hand {
            self.doubts.insert(point, Distrust::NotDerivable(reason(rejection)));
        }
        if rejection.fate == Workaround::Hollow {
            return;
        }
        let written = match &rejection.declaration {
            Declaration::Instance(written) if !written.declares_types => Some(written),
            _ => None,
        };
        let instance = written.and_then(|written| {
            let text = &facts.project.files[point.module].preprocessed.text;
            let questions = GhciQuestion::all_in(&text[written.signature.range.clone()])?;
            let whole = facts.constraint(point.module, questions.first()?).ok()?;
            let (contexts, head) = whole.unqualified();
            let overlap = Overlap::named(&written.pragma);
            Some(ListedInstance {
                place: DeclaredAt::Written(point),
                overlap,
                contexts,
                head: head.clone(),
            })
        });
        match instance {
            Some(instance) => self.unlisted.push(instance.into()),
            None => self.lost.push((rejection.declaration.extent().span, reason(rejection))),
        }
    }

    /// For the instance that GHC lists at `point`, which `declaration` holds unless it is spliced.
    pub fn doubt(&self, point: ModulePoint, declaration: Option<&Declaration>) -> Option<Distrust> {
        let offset = declaration.map_or(point.offset, |it| it.extent().range.start);
        let is_inferred = declaration.is_some_and(Declaration::is_inferred);
        let inherited = is_inferred && self.affected.contains(&point.module);
        let own = self.doubts.get(&ModulePoint { offset, ..point }).cloned();
        own.filter(|own| is_inferred || *own != Distrust::NoContext)
            .or(inherited.then_some(Distrust::Inherited))
    }
}
