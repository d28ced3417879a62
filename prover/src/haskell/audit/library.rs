//! What is known of GHC's own libraries. A class is one of theirs by its module, and not by its
//! name.

use super::proof::{Core, CoreProof};
use super::tokens::{unqualified, without_unique};
use crate::logic::{Node, Term};

/// The classes whose evidence GHC makes with no instance, each with the modules that have defined
/// it. Since GHC 9.10, `GHC.Internal.` may stand for the `GHC.` or be put in front.
const BUILT_IN: [(&str, &[&str]); 12] = [
    ("Typeable", &["Data.Typeable.Internal"]),
    ("KnownNat", &["GHC.TypeNats"]),
    ("KnownSymbol", &["GHC.TypeLits"]),
    ("KnownChar", &["GHC.TypeLits"]),
    ("IP", &["GHC.Classes"]),
    ("Coercible", &["GHC.Types"]),
    ("HasField", &["GHC.Records"]),
    ("HasCallStack", &["GHC.Stack.Types"]),
    ("WithDict", &["GHC.Magic.Dict"]),
    ("DataToTag", &["GHC.Magic"]),
    ("~", &["GHC.Types"]),
    ("~~", &["GHC.Types"]),
];

/// Classes of `base` with several methods, whose superclasses are about the same type.
const PLAIN: [&str; 31] = [
    "Eq",
    "Ord",
    "Show",
    "Read",
    "Enum",
    "Bounded",
    "Ix",
    "Num",
    "Real",
    "Integral",
    "Fractional",
    "Floating",
    "RealFrac",
    "RealFloat",
    "Bits",
    "Semigroup",
    "Monoid",
    "Functor",
    "Applicative",
    "Alternative",
    "Monad",
    "MonadPlus",
    "Foldable",
    "Traversable",
    "Show1",
    "Read1",
    "Data",
    "Typeable",
    "Generic",
    "Storable",
    "Exception",
];

/// Whether `name`, with its module, is the dictionary constructor of a built-in class.
pub fn is_built_in_constructor(name: &str) -> bool {
    let bare = unqualified(name);
    let qualifier = name[..name.len() - bare.len()].trim_end_matches('.');
    let module = qualifier.rsplit(':').next().unwrap_or_default();
    let inner = module.strip_prefix("GHC.Internal.");
    let is_module = |own: &&str| {
        module == *own || inner.is_some_and(|inner| inner == own.trim_start_matches("GHC."))
    };
    BUILT_IN.iter().any(|(class, modules)| {
        bare.strip_prefix("C:") == Some(class) && modules.iter().any(is_module)
    })
}

impl Core {
    /// The constraint that `formula` concludes.
    pub fn constraint(&self, formula: Term) -> Option<Term> {
        self.store.arguments(self.store.conclusion(formula)).first().copied()
    }

    /// The head of that constraint, which is a class, a synonym or a variable.
    pub fn class(&self, formula: Term) -> Option<Term> {
        self.constraint(formula).map(|constraint| self.store.head(constraint))
    }

    /// The name of that class, unless the project has declared something by it.
    fn library_class(&self, formula: Term) -> Option<String> {
        let class =
            self.class(formula).filter(|&it| matches!(self.store.node(it), Node::Const(_)))?;
        let name = self.store.show(class).trim_matches(['(', ')']).to_owned();
        (!self.declared.contains(&name)).then_some(name)
    }

    /// The built-in class of a binding whose Core is no evidence. GHC names a binding after its
    /// class, which sees through a synonym.
    pub fn built_in_class(&self, name: &str, formula: Term) -> Option<&'static str> {
        let by_type = self.library_class(formula);
        let by_name = name.strip_prefix("$d").and_then(without_unique);
        let by_name = by_name.filter(|&class| !self.declared.contains(class));
        let mut classes = BUILT_IN.into_iter().map(|(class, _)| class);
        classes.find(|&class| by_name == Some(class) || by_type.as_deref() == Some(class))
    }

    /// Whether a package's instance for `formula` has to build its superclasses, as it cannot
    /// select them from its `context`. Its Core is not seen, so this goes by the types alone.
    pub fn is_outside_guard(&self, context: &[CoreProof], formula: Term) -> bool {
        let subject = |formula: Term| {
            let is_plain = self.library_class(formula).is_some_and(|name| PLAIN.contains(&&*name));
            if !is_plain || !self.store.is_atom(formula) {
                return None;
            }
            self.store.arguments(self.constraint(formula)?).last().copied()
        };
        let is_about_another = |given: &CoreProof| match [formula, given.formula].map(subject) {
            [Some(own), Some(other)] => own != other,
            _ => false,
        };
        context.iter().all(is_about_another)
    }
}
