//! What the repairs so far have done, beside the text that they changed.

use super::claim::Claim;
use crate::base::printable;
use crate::haskell::axioms::Provided;
use crate::haskell::facts::syntax::Type;
use crate::haskell::project::setup::RootFile;
use crate::haskell::source::outline::Strategy;
use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};
use std::fmt;
use std::path::PathBuf;

/// An instance that the patch adds for one of the user's types.
#[derive(Clone)]
pub struct Derived {
    pub claim: Claim,
    /// `None` if it takes the default methods of its class. Its context then comes from GHC.
    pub strategy: Option<Strategy>,
    /// The constraint that it was added for.
    pub asked: Type,
    /// Its head, as the module has it.
    pub written: String,
    pub home: RootFile,
}

/// A standalone `deriving` that the patch has written.
#[derive(Clone)]
pub struct Standalone {
    pub home: RootFile,
    pub head: Type,
    /// Its head, as the module has it.
    pub written: String,
    /// Whether GHC's search through its context would never end.
    pub is_endless: bool,
}

/// One repair, for the report.
#[derive(Clone)]
pub struct Summary {
    pub path: PathBuf,
    /// In the file as the user has it, from 1.
    pub line: usize,
    pub text: String,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&printable(&format!("{}:{}: {}", self.path.display(), self.line, self.text)))
    }
}

#[derive(Clone, Default)]
pub struct History {
    pub summaries: Vec<Summary>,
    /// Each with the module that it is about.
    pub claims: IndexMap<Claim, RootFile>,
    pub derived: Vec<Derived>,
    pub standalone: Vec<Standalone>,
    /// What was added to the contexts of constructors.
    pub provided: Vec<Provided>,
    /// The heads of the user's standalone `deriving` declarations that were looked into.
    pub by_fields: IndexSet<String>,
    pub has_lemmas: bool,
    /// The name of the helper that each method has got.
    pub helpers: HashMap<DelegatedMethod, String>,
    /// How often a context has grown, by its file and its name.
    pub growth: HashMap<(PathBuf, String), usize>,
    /// The extensions that were added, in order.
    pub extensions: Vec<AddedExtension>,
    pub notes: IndexSet<String>,
}

/// A method of the instance with this head, in the file at `path`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DelegatedMethod {
    pub path: PathBuf,
    pub head: Type,
    pub method: String,
}

#[derive(Clone)]
pub struct AddedExtension {
    pub home: RootFile,
    pub name: String,
}
