//! What the copy of one module has to lose or gain before GHCi loads it.

use crate::haskell::ghc::errors::Meaning;
use crate::haskell::project::copy::{Changes, CopyEdit};
use crate::haskell::project::depth::Depth;
use crate::haskell::project::messages::Complaint;
use crate::haskell::project::preprocess::Preprocessed;
use crate::haskell::project::{ModuleFile, Project};
use crate::haskell::source::outline::{Declaration, DerivingClause, Strategy, around};
use foldhash::HashSet;
use indexmap::{IndexMap, IndexSet};
use std::ops::Range;
use std::rc::Rc;

const FLAGS: &str = "-fdefer-type-errors -Wdeferred-type-errors -main-is CorecProbe.main \
                     -XEmptyCase -XFlexibleContexts -XFlexibleInstances -XUndecidableInstances";

/// What has become of a declaration that GHC rejects.
#[derive(Clone, Copy, PartialEq)]
pub enum Workaround {
    /// It derives no method, so GHC lists its head, with no context or the written one.
    Hollow,
    Removed,
}

#[derive(Clone)]
pub struct Rejection {
    pub declaration: Declaration,
    pub fate: Workaround,
    pub complaint: Complaint,
}

/// What it takes to load one module.
#[derive(Clone)]
pub struct LoadingPlan {
    pub source: Rc<Preprocessed>,
    pub depth: Depth,
    pub drops_all_values: bool,
    /// Right sides and signatures, by where they start.
    pub dropped: HashSet<usize>,
    /// Those that a declaration of a type or a class lacks.
    pub extensions: IndexSet<String>,
    pub rejections: IndexMap<usize, Rejection>,
    /// Where GHC has passed over an error.
    pub deferred: HashSet<usize>,
}

impl LoadingPlan {
    pub fn new(file: &ModuleFile) -> Self {
        LoadingPlan {
            source: file.preprocessed.clone(),
            depth: Depth::default(),
            drops_all_values: false,
            dropped: HashSet::default(),
            extensions: IndexSet::new(),
            rejections: IndexMap::new(),
            deferred: HashSet::default(),
        }
    }

    pub fn go_deeper(&mut self, overflow: &Complaint, own_depth: u32) -> bool {
        let can = self.depth.climb(overflow, own_depth);
        if !can {
            self.depth = Depth::default();
        }
        can
    }

    /// Returns whether there was anything left to take out.
    pub fn take_out(&mut self, complaint: &Complaint, file: &ModuleFile) -> bool {
        let offset = complaint.point.offset;
        let right_side = around(&file.module.right_sides, offset, |range| range);
        let signature = around(&file.module.signatures, offset, |signature| &signature.range);
        if let Some(range) = right_side.or(signature.map(|signature| &signature.range))
            && self.dropped.insert(range.start)
        {
            return true;
        }
        let Some(declaration) = file.module.declaration_at(offset) else { return false };
        let start = declaration.extent().range.start;
        match self.rejections.get_mut(&start) {
            Some(known) => {
                std::mem::replace(&mut known.fate, Workaround::Removed) != Workaround::Removed
            }
            None => {
                let fate = if declaration.strategy().is_some() {
                    Workaround::Hollow
                } else {
                    Workaround::Removed
                };
                let rejection = Rejection { declaration, fate, complaint: complaint.clone() };
                self.rejections.insert(start, rejection).is_none()
            }
        }
    }

    /// Returns whether `complaint` names one that is not on yet.
    pub fn add_extension(&mut self, complaint: &Complaint, project: &Project) -> bool {
        let Meaning::NeedsExtension(names) = complaint.meaning() else { return false };
        let mut known = names.into_iter().filter(|name| project.tool().has_extension(name));
        known.any(|name| self.extensions.insert(name))
    }

    pub fn changes(&self, file: &ModuleFile, own_depth: u32) -> Changes {
        let mut replacements = Vec::new();
        let mut replace = |range: Range<usize>, text: &str| {
            replacements.push(CopyEdit { range, text: text.into() });
        };
        for range in &file.module.right_sides {
            if self.drops_all_values || self.dropped.contains(&range.start) {
                replace(range.clone(), "= case () of {}");
            }
        }
        for signature in &file.module.signatures {
            if self.dropped.contains(&signature.range.start) {
                replace(signature.range.clone(), "");
            } else if file.is_boot() {
                let equations = signature.names.iter().map(|name| format!("; {name} = {name}"));
                replace(signature.range.end..signature.range.end, &String::from_iter(equations));
            }
        }
        let mut flags = String::from(FLAGS);
        flags.extend(self.extensions.iter().map(|name| format!(" -X{name}")));
        for Rejection { declaration, fate, .. } in self.rejections.values() {
            match (declaration, fate) {
                (Declaration::Clause { data, clause, .. }, _) => {
                    flags += " -XDerivingStrategies -XDeriveAnyClass";
                    self.split_clause(&data.clauses[*clause], &mut replace);
                }
                (Declaration::Instance(instance), Workaround::Hollow) => {
                    replace(instance.extent.range.start..instance.keyword + 1, "i");
                }
                (Declaration::Instance(instance), Workaround::Removed) => {
                    replace(instance.extent.range.clone(), "");
                }
            }
        }
        Changes { depth: self.depth.limit.min(own_depth), flags, is_strict: false, replacements }
    }

    /// Gives each class a clause of its own, in which it keeps its place.
    fn split_clause(&self, clause: &DerivingClause, replace: &mut impl FnMut(Range<usize>, &str)) {
        let mut done = clause.extent.range.start;
        let mut closing = String::new();
        for class in &clause.classes {
            let fate = self.rejections.get(&class.range.start).map(|rejection| rejection.fate);
            let strategy = match fate {
                Some(Workaround::Removed) => continue,
                Some(Workaround::Hollow) => &Strategy::Anyclass,
                None => &clause.strategy,
            };
            let via = if let Strategy::Via(via) = strategy {
                format!("via {via}")
            } else {
                String::new()
            };
            let strategy = strategy.word();
            replace(done..class.range.start, &format!("{closing} deriving {strategy} ("));
            closing = format!(") {via}");
            done = class.range.end;
        }
        replace(done..clause.extent.range.end, &closing);
    }
}
