//! Switches on an extension: one that GHC names, or one that the text of the module suggests.

use super::{Blocked, MODULE, Planner, Repair};
use crate::haskell::axioms::is_stock;
use crate::haskell::facts::syntax::{Entity, Name, Space, Type};
use crate::haskell::fix::edit::Edit;
use crate::haskell::project::ModuleFile;
use crate::haskell::source::applied_name;
use crate::haskell::source::outline::{Declaration, Strategy};
use crate::haskell::source::tokens::{tokens, without_comments};

pub const ANY_CLASS: &str = "DeriveAnyClass";
pub const NEWTYPE: [&str; 2] = ["GeneralizedNewtypeDeriving", "GeneralisedNewtypeDeriving"];

/// Extensions that GHC does not name when they are missing, each with text that may need it.
const UNNAMED: [(&str, &[&str]); 22] = [
    ("CPP", &["\n#if", "\n#include", "\n#define"]),
    ("OverloadedStrings", &["\""]),
    ("ScopedTypeVariables", &["forall", "∀", "instance", "class"]),
    ("PatternSynonyms", &["pattern "]),
    ("MagicHash", &["# ", "#)", "#\n", "#,"]),
    ("UnboxedTuples", &["(#"]),
    ("TemplateHaskell", &["$(", "''", "[|", "[d|"]),
    ("QuasiQuotes", &["|]"]),
    ("TypeFamilies", &[" family ", "type instance", " ~ "]),
    ("DerivingVia", &[" via "]),
    ("BangPatterns", &[" !", "(!"]),
    ("TypeApplications", &[" @"]),
    ("PolyKinds", &[":: k", "Proxy"]),
    ("DataKinds", &[" '"]),
    ("ExistentialQuantification", &["= forall", "| forall"]),
    ("QuantifiedConstraints", &["(forall", ", forall"]),
    ("RoleAnnotations", &["type role"]),
    ("RecursiveDo", &["mdo", " rec "]),
    ("Arrows", &[" -< "]),
    ("ImplicitParams", &["(?", " ?"]),
    ("UnicodeSyntax", &["∷", "→"]),
    ("NoImplicitPrelude", &["Prelude", "Import"]),
];

pub fn summary(name: &str) -> String {
    format!("switch on {name}")
}

/// Whether another extension or repair can take its place.
pub fn may_become_needless(name: &str) -> bool {
    !["StandaloneDeriving", "QuantifiedConstraints", "CPP"].contains(&name)
}

pub fn switch_on(file: &ModuleFile, name: &str) -> Repair {
    Repair {
        place: file.span,
        summary: summary(name),
        edits: vec![Edit::Extension(name.into())],
        claims: Vec::new(),
    }
}

/// Those worth a try. Only GHC can tell whether one helps.
pub fn guesses(file: &ModuleFile) -> Vec<&'static str> {
    let code = without_comments(&file.preprocessed.text);
    let is_worth = |(name, signs): &&(&str, &[&str])| {
        file.module.setting(name.strip_prefix("No").unwrap_or(name)).is_none()
            && signs.iter().any(|sign| code.contains(sign))
    };
    UNNAMED.iter().filter(is_worth).map(|(name, _)| *name).collect()
}

impl Planner<'_, '_> {
    /// The class that `declaration` derives.
    fn derived_class(&mut self, declaration: &Declaration) -> Option<Entity> {
        let text = match declaration {
            Declaration::Instance(instance) => &instance.head,
            clause => &self.project.files[MODULE].preprocessed.text[clause.extent().range.clone()],
        };
        let name = Name::parse(applied_name(&Vec::from_iter(tokens(text))));
        self.facts.resolve(MODULE, &name, Space::Types)
    }

    /// `DeriveAnyClass` lets GHC accept an instance with no method, and takes over from newtype
    /// deriving. So it is added only if each of `failing` is whole with it, and nothing else
    /// changes.
    pub fn derive_any_class(&mut self, failing: &[Declaration]) {
        let file = &self.project.files[MODULE];
        let is_of_newtype = |class: &&Declaration| {
            matches!(class, Declaration::Clause { data, .. } if data.is_newtype)
                && class.strategy() == Some(&Strategy::Unstated)
        };
        let mut affected =
            failing.iter().chain(file.module.derived_classes.iter().filter(is_of_newtype));
        let is_harmful = affected.any(|declaration| match self.derived_class(declaration) {
            Some(class) if is_stock(&class) => false,
            Some(class) => self.class_of(&Type::Entity(class)).is_none_or(|it| it.needs_methods),
            None => true,
        });
        match is_harmful {
            true => self.blocked.push(Blocked::Unrelated),
            false => self.repairs.push(switch_on(file, ANY_CLASS)),
        }
    }
}
