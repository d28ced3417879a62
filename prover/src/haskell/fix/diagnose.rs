//! From GHC's errors about one module, and where they stand, to what is wrong with it.

use crate::haskell::ghc::errors::{Meaning, Unsolved};
use crate::haskell::project::Project;
use crate::haskell::project::messages::Complaint;
use crate::haskell::source::outline::Declaration;

/// Each of these would have GHC accept what it has good reason to reject.
const NEVER_ADDED: [&str; 6] =
    ["IncoherentInstances", "OverlappingInstances", "Safe", "Trustworthy", "Unsafe", "Strict"];

pub enum Diagnosis {
    NeedsExtension(String),
    /// By the name of their type.
    HiddenConstructors(String),
    /// A warning that `-Werror` makes fatal, by its name.
    Warning(String),
    /// A `deriving` whose context GHC will not infer, or finds too weak. It may say what it lacks.
    NoContext(Declaration, Option<Unsolved>),
    Unsolved(Unsolved),
    /// An instance that breaks a functional dependency.
    Uncovered,
    Overflow,
    Other,
}

impl Diagnosis {
    /// Whether no repair would cure it, unless an extension does that GHC has not named.
    pub fn suggests_extension(&self) -> bool {
        match self {
            Diagnosis::Unsolved(unsolved) => unsolved.is_ambiguous,
            other => matches!(other, Diagnosis::Other),
        }
    }

    /// Whether it is worth asking GHCi and the solver about.
    pub fn is_for_planner(&self) -> bool {
        !matches!(self, Diagnosis::Other | Diagnosis::Warning(_))
    }
}

/// `complaint` is about the root of `project`.
pub fn diagnose(project: &Project, complaint: &Complaint) -> Diagnosis {
    let module = &project.files[0].module;
    let declaration = module.declaration_at(complaint.point.offset);
    let deriving = declaration.filter(|declaration| declaration.strategy().is_some());
    // The user may have switched it off on purpose.
    let is_lacking = |name: &String| {
        module.setting(name).is_none()
            && !NEVER_ADDED.contains(&&**name)
            && !name.starts_with("No")
            && !name.starts_with("Haskell")
            && !name.starts_with("GHC")
            && project.tool().has_extension(name)
    };
    match (complaint.meaning(), deriving) {
        (Meaning::NeedsExtension(names), _) => {
            names.into_iter().find(is_lacking).map_or(Diagnosis::Other, Diagnosis::NeedsExtension)
        }
        (Meaning::HiddenConstructors(name), _) => Diagnosis::HiddenConstructors(name),
        (Meaning::Warning(name), _) => Diagnosis::Warning(name),
        (Meaning::Unsolved(unsolved), Some(deriving)) => {
            Diagnosis::NoContext(deriving, Some(unsolved))
        }
        (Meaning::Unsolved(unsolved), None) => Diagnosis::Unsolved(unsolved),
        (Meaning::NeedsStandalone, Some(deriving)) => Diagnosis::NoContext(deriving, None),
        // A type with no variable has no context to be given.
        (Meaning::Overflow, Some(Declaration::Clause { data, clause, class }))
            if data.has_parameters =>
        {
            Diagnosis::NoContext(Declaration::Clause { data, clause, class }, None)
        }
        (Meaning::Uncovered, _) => Diagnosis::Uncovered,
        (Meaning::Overflow, _) => Diagnosis::Overflow,
        (Meaning::NeedsStandalone | Meaning::Other, _) => Diagnosis::Other,
    }
}
