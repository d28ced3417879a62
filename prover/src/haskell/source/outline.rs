//! Where things stand in a module. What they mean is for GHC to say.

use super::tokens::{Tokens, tokens};
use crate::base::Span;
use crate::haskell::ghc::version::{Version, language_has};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Debug, Default)]
pub struct SourceExtent {
    /// Where it stands in the user's file.
    pub span: Span,
    /// In the text after preprocessing.
    pub range: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Strategy {
    #[default]
    Unstated,
    Stock,
    Newtype,
    Anyclass,
    /// With the text of the type.
    Via(String),
}

impl Strategy {
    /// The word that stands before its classes, if any.
    pub fn word(&self) -> &'static str {
        match self {
            Strategy::Stock => "stock",
            Strategy::Newtype => "newtype",
            Strategy::Anyclass => "anyclass",
            Strategy::Unstated | Strategy::Via(_) => "",
        }
    }
}

/// `C`, or `(C, D)`, in the text after preprocessing.
#[derive(Clone)]
pub struct List {
    pub range: Range<usize>,
    pub items: Vec<Range<usize>>,
    pub has_brackets: bool,
}

/// `deriving strategy (C, D) via V`
pub struct DerivingClause {
    pub extent: SourceExtent,
    pub strategy: Strategy,
    pub list: List,
    pub classes: Vec<SourceExtent>,
}

/// A `data` or a `newtype`, or an instance of a data family.
pub struct DataDeclaration {
    /// That of the top-level declaration which it is, or is part of.
    pub span: Span,
    pub range: Range<usize>,
    pub name: String,
    pub is_newtype: bool,
    pub has_parameters: bool,
    pub clauses: Vec<DerivingClause>,
}

/// An `instance`, or a standalone `deriving`.
pub struct WrittenInstance {
    pub extent: SourceExtent,
    pub derived: Option<Strategy>,
    /// Where the word `instance` starts.
    pub keyword: usize,
    /// The text of its pragma on overlap.
    pub pragma: String,
    /// From its `forall`, its context or its head, to the end of its head.
    pub signature: SourceExtent,
    /// Whether its context is `_`, for GHC to infer.
    pub has_wildcard: bool,
    /// Its text, on one line.
    pub head: String,
    pub declares_types: bool,
}

/// The piece of source that declares an instance.
#[derive(Clone)]
pub enum Declaration {
    Instance(Rc<WrittenInstance>),
    /// A class of a `deriving` clause, by their numbers.
    Clause {
        data: Rc<DataDeclaration>,
        clause: usize,
        class: usize,
    },
}

impl Declaration {
    pub fn extent(&self) -> &SourceExtent {
        match self {
            Declaration::Instance(instance) => &instance.extent,
            Declaration::Clause { data, clause, class } => &data.clauses[*clause].classes[*class],
        }
    }

    /// `None` if it is written by hand.
    pub fn strategy(&self) -> Option<&Strategy> {
        match self {
            Declaration::Instance(instance) => instance.derived.as_ref(),
            Declaration::Clause { data, clause, .. } => Some(&data.clauses[*clause].strategy),
        }
    }

    /// Whether it leaves its context to GHC.
    pub fn is_inferred(&self) -> bool {
        !matches!(self, Declaration::Instance(instance) if !instance.has_wildcard)
    }
}

pub struct Import {
    /// Empty for the implicit one of the Prelude.
    pub extent: SourceExtent,
    pub module: String,
    /// The qualifier of the names that it brings.
    pub alias: String,
    /// As in `import "containers" Data.Tree`.
    pub package: Option<String>,
    /// Whether it takes the boot file.
    pub is_source: bool,
}

/// A signature at the top level.
pub struct Signature {
    pub range: Range<usize>,
    pub names: Vec<String>,
}

#[derive(Default)]
pub struct Module {
    pub name: String,
    pub header: Option<Span>,
    /// All that follows its header.
    pub body: SourceExtent,
    pub language_pragmas: Vec<Span>,
    pub extensions: Vec<String>,
    pub imports: Vec<Import>,
    /// The top-level declarations of types and classes.
    pub types: Vec<SourceExtent>,
    pub data: Vec<Rc<DataDeclaration>>,
    pub instances: Vec<Rc<WrittenInstance>>,
    /// The classes of all `deriving` clauses, in order.
    pub derived_classes: Vec<Declaration>,
    pub signatures: Vec<Signature>,
    /// Of each equation for a value or a method, all from the first `=` or guard on.
    pub right_sides: Vec<Range<usize>>,
}

/// The one of `sorted` whose range holds `offset`.
pub fn around<T>(sorted: &[T], offset: usize, range: impl Fn(&T) -> &Range<usize>) -> Option<&T> {
    let last = sorted[..sorted.partition_point(|each| range(each).start <= offset)].last();
    last.filter(|found| offset < range(found).end)
}

impl Module {
    /// `None` if nothing switches it on or off.
    pub fn setting(&self, extension: &str) -> Option<bool> {
        let is_about = |each: &&String| each.strip_prefix("No").unwrap_or(each) == extension;
        self.extensions.iter().rfind(is_about).map(|last| last == extension)
    }

    pub fn has_extension(&self, name: &str) -> bool {
        self.setting(name) == Some(true)
    }

    /// The same, where its language may switch it on too.
    pub fn is_on(&self, extension: &str, version: &Version) -> bool {
        let is_language = |name: &&String| name.starts_with("Haskell") || name.starts_with("GHC20");
        let named = self.extensions.iter().rfind(is_language);
        let language = named.map_or(version.default_language(), |name| name);
        self.setting(extension).unwrap_or(language_has(language, extension))
    }

    /// Those of some form of its `text`, as its extensions have them read.
    pub fn tokens<'a>(&self, text: &'a str) -> Tokens<'a> {
        let mut all = tokens(text);
        all.has_quasi_quotes = self.has_extension("QuasiQuotes");
        all
    }

    pub fn declaration_at(&self, offset: usize) -> Option<Declaration> {
        let class = around(&self.derived_classes, offset, |class| &class.extent().range);
        let instance = around(&self.instances, offset, |instance| &instance.extent.range);
        class.cloned().or(instance.cloned().map(Declaration::Instance))
    }
}
