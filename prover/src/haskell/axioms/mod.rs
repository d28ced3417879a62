//! From GHC's facts to a problem. It starts from the goals, and translates only what they reach:
//! so GHC is asked little, and what cannot be translated elsewhere does no harm.

mod built_in;
mod choice;
mod classes;
mod constants;
mod deriving;
mod goals;
mod reach;
mod rules;
mod types;
mod written;

pub use constants::Constants;
pub use deriving::{Provided, Supposed, is_stock};
pub use goals::OpenConstraint;
pub use rules::{ListedRule, RuleId, RuleSource, RuleState};
pub use types::Variables;

use crate::base::{Error, Span};
use crate::haskell::facts::Facts;
use crate::haskell::facts::syntax::{Entity, TypeDefinition};
use crate::logic::{AxiomId, Builder, Problem, Term};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;

/// Why something cannot be translated.
pub type Cause = String;

#[derive(Clone, Copy, PartialEq)]
pub enum TranslationMode {
    /// Each axiom is an instance as GHC lists it, with its kinds as further arguments. For all
    /// other purposes it is as the user wrote it: with no kinds, and derived from fields.
    ProvingWithKinds,
    Proving,
    InferringContexts,
    /// The same, where it does no harm if GHC draws more from a context than the axioms do.
    Certifying,
    /// An instance does not ask for its superclasses, just as in GHC's own search.
    FindingLemmas,
}

/// A type synonym that has no parameter, and what it stands for.
#[derive(Clone)]
pub struct UsedSynonym {
    pub name: Entity,
    pub meaning: Term,
}

/// How many of the rules that GHC lists become axioms.
#[derive(Clone, Copy, PartialEq)]
pub enum Breadth {
    /// Those that matching can come to, from the constants of the goals.
    Matching,
    /// The same. But a variable of a `--refute` may be any type, so each other rule is a gap.
    WithGaps,
    /// All those of each class and family that is reached.
    Whole,
}

/// How the axioms may differ from the instances of the project, or from those that GHCi has.
#[derive(Clone, Default)]
pub struct Caveats {
    /// Why the axioms may prove less than the instances do.
    pub weaker: Option<Cause>,
    /// An axiom is about every type, and its instance only about those of one kind.
    pub needs_kinds: bool,
    /// GHCi has an instance with too weak a context.
    pub ghc_has_more: bool,
    /// Whether GHCi lacks an instance that the user wrote.
    pub ghc_has_less: bool,
}

pub struct Translator<'a, 'p> {
    pub facts: &'a mut Facts<'p>,
    purpose: TranslationMode,
    pub breadth: Breadth,
    builder: Builder,
    constants: Constants,
    /// The standalone `deriving` declarations that are to ask for their fields too.
    pub by_fields: Vec<Span>,
    pub provided: Vec<Provided>,
    supposed: Vec<Supposed>,
    depth: usize,
    synonyms: HashMap<Entity, Result<Term, Cause>>,
    synonyms_used: Vec<UsedSynonym>,
    parents: HashMap<Term, classes::Parents>,
    frontier: reach::Frontier,
    rules: IndexVec<RuleId, ListedRule>,
    axiom_rules: HashMap<AxiomId, RuleId>,
    goals: Vec<goals::Pending>,
    caveats: Caveats,
}

/// A problem, and the way back from it to the Haskell.
pub struct Translation {
    pub problem: Problem,
    pub constants: Constants,
    pub rules: IndexVec<RuleId, ListedRule>,
    pub axiom_rules: HashMap<AxiomId, RuleId>,
    /// The families, and the types that only a boot file tells of: more may hold of them than
    /// the axioms say.
    pub opaque: HashSet<Term>,
    pub caveats: Caveats,
}

impl<'a, 'p> Translator<'a, 'p> {
    pub fn new(facts: &'a mut Facts<'p>, purpose: TranslationMode) -> Self {
        let mut translator = Translator {
            facts,
            purpose,
            breadth: Breadth::Matching,
            builder: Builder::default(),
            constants: Constants::default(),
            by_fields: Vec::new(),
            provided: Vec::new(),
            supposed: Vec::new(),
            depth: 0,
            synonyms: HashMap::default(),
            synonyms_used: Vec::new(),
            parents: HashMap::default(),
            frontier: Default::default(),
            rules: IndexVec::new(),
            axiom_rules: HashMap::default(),
            goals: Vec::new(),
            caveats: Caveats::default(),
        };
        translator.file_rejected();
        translator
    }

    fn has_kinds(&self) -> bool {
        self.purpose == TranslationMode::ProvingWithKinds
    }

    fn is_proving(&self) -> bool {
        matches!(self.purpose, TranslationMode::Proving | TranslationMode::ProvingWithKinds)
    }

    /// Notes that GHC can do more than the axioms. That is an error unless GHC will be asked
    /// about each refutation.
    fn fall_short(&mut self, cause: &str) -> Result<(), Cause> {
        self.caveats.weaker.get_or_insert_with(|| cause.into());
        if self.is_proving() || self.purpose == TranslationMode::Certifying {
            Ok(())
        } else {
            Err(cause.into())
        }
    }

    pub fn finish(mut self) -> Result<Translation, Error> {
        self.saturate();
        self.constants.spell_for_user(&mut self.builder.store);
        self.add_axioms();
        self.add_built_in_rules();
        self.add_goals();
        self.facts.session.check()?;
        let mut opaque = HashSet::from_iter(self.frontier.reached.iter().copied());
        opaque.retain(|&constant| {
            let module = self.constants.entity(constant).and_then(|it| self.facts.module_of(it));
            let definition = self.definition_of(constant);
            matches!(definition, Some(TypeDefinition::DataFamily | TypeDefinition::Family(_)))
                || module.is_some_and(|module| self.facts.project.files[module].is_boot())
        });
        let sources = &self.facts.project.sources;
        Ok(Translation {
            problem: self.builder.finish().map_err(|fault| sources.error(&fault))?,
            constants: self.constants,
            rules: self.rules,
            axiom_rules: self.axiom_rules,
            opaque,
            caveats: self.caveats,
        })
    }
}
