//! What a reader delivers: axioms, and goals to prove from them.

use super::{Arena, Ev, Store, Superclasses, Symbol, Term, ValueQuestion};
use crate::base::{Fault, Span, define_id};
use foldhash::HashMap;
use index_vec::IndexVec;

define_id!(
    /// An axiom of a [`Problem`].
    AxiomId
);
define_id!(
    /// A goal of a [`Problem`], or past those, a helper lemma that the search added.
    DefinitionId
);
define_id!(
    /// A gap of a [`Problem`].
    GapId
);

/// Where a clause came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Written(Span),
    /// From a library whose source is not at hand: the name of its module.
    Imported(Symbol),
}

/// Whether a proof may go round a cycle by way of an axiom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// The axiom is a guard, so a cycle may pass through it.
    Ordinary,
    Inductive,
}

/// When an axiom is part of the statement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Listing {
    Always,
    /// A module brings thousands of instances, and a reviewer wants to see those that count: those
    /// that a proof cites, and all of them beside a refutation.
    IfUsed,
    /// It says that an application of a family may stand for itself, which the search allows only
    /// where no equation fits. A refutation is about the equations, and so does not bring it in.
    IfCited,
    /// It only serves the search: see [`ValueQuestion`].
    Never,
}

#[derive(Clone, Copy)]
pub struct Axiom {
    pub name: Symbol,
    pub formula: Term,
    pub origin: Origin,
    pub reading: Reading,
    pub listing: Listing,
}

impl Axiom {
    pub fn written(name: Symbol, formula: Term, span: Span) -> Self {
        let origin = Origin::Written(span);
        Axiom { name, formula, origin, reading: Reading::Ordinary, listing: Listing::Always }
    }

    /// Its place, or if it has none, the start of the main file.
    pub fn span(&self) -> Span {
        match self.origin {
            Origin::Written(span) => span,
            Origin::Imported(_) => Span::default(),
        }
    }
}

/// A definition of a program, and the type that has been found for it.
#[derive(Clone, Copy)]
pub struct Typing {
    pub name: Symbol,
    pub scheme: Term,
}

/// What is to be done about a goal.
#[derive(Clone)]
pub enum Treatment {
    Search,
    /// Check this evidence, and look for no other.
    Check(Ev),
    /// Nothing can be: its reader could not translate it, or not so that GHC agrees. This says why.
    Untranslated(Box<str>),
    /// It gets its formula and its proof when this [`ValueQuestion`] is answered.
    PartOf(DefinitionId),
}

/// Why a goal is there.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Asked,
    /// A program needs its evidence.
    Dictionary,
    /// The same, where that is a dictionary in scope. It is not worth showing.
    Given,
}

pub struct Goal {
    pub name: Symbol,
    pub formula: Term,
    /// The user's names for its quantified variables, in the order in which they are opened.
    pub variables: Vec<Symbol>,
    pub span: Span,
    pub treatment: Treatment,
    pub purpose: Purpose,
    /// A private goal is a helper lemma: it is proved, and is not part of the statement.
    pub private: bool,
    /// Why its formula assumes less than the user did, so that it may be proved and not refuted.
    pub shortfall: Option<&'static str>,
    /// For a `refute`, the `∀x…. A` of which no instance is to hold. The search then looks for one.
    pub denied: Option<Term>,
}

impl Goal {
    /// A public goal to search for.
    pub fn new(name: Symbol, formula: Term, span: Span) -> Self {
        Goal {
            name,
            formula,
            variables: Vec::new(),
            span,
            treatment: Treatment::Search,
            purpose: Purpose::Asked,
            private: false,
            shortfall: None,
            denied: None,
        }
    }

    pub fn proof(&self) -> Option<Ev> {
        match self.treatment {
            Treatment::Check(evidence) => Some(evidence),
            _ => None,
        }
    }
}

/// Something that a reader could not translate. A goal that reaches it is unknown.
#[derive(Clone)]
pub struct Gap {
    /// A quantified atom: the goals that it bears on. With none, it bears on all.
    pub pattern: Option<Term>,
    pub effect: Effect,
    pub origin: Origin,
    pub cause: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// It may take the place of the axioms, so they must not be used.
    Overrides,
    /// It may apply where no axiom does.
    Adds,
    /// It may apply, whatever axioms do.
    Joins,
}

/// The goals that an axiom leaves to another: a more specific instance, or an earlier equation.
#[derive(Clone)]
pub struct Exception {
    /// The goals in question, as a quantified atom.
    pub pattern: Term,
    pub caution: Caution,
    /// The goal is no exception if it could become an instance of one of these.
    pub unless: Vec<Term>,
}

/// What to do about a goal whose variables could yet make it an exception.
#[derive(Clone, Copy, PartialEq)]
pub enum Caution {
    /// The goal is left unknown.
    Wait,
    /// The axiom is used, as GHC does beside an incoherent instance.
    Proceed,
    /// The axiom is not used, as with a later equation of a closed family.
    Yield,
}

/// How a reader tells its user of an axiom, in place of its name.
#[derive(Default)]
pub struct Caption {
    pub text: String,
    /// For each of the first premises, what asks for it, unless that is the context of the axiom.
    pub premises: Vec<Option<String>>,
}

/// What an axiom of an audit is there for.
#[derive(Clone, Copy)]
pub enum StandsFor {
    /// The formula that is written here.
    Formula(Span),
    /// A law of this kind, which the reader has added.
    Law(&'static str),
}

/// An axiom or a goal of an audit, by its name in the statement.
#[derive(Clone, Copy)]
pub struct StatementLine {
    pub name: Symbol,
    pub stands_for: StandsFor,
}

pub struct Count {
    pub title: &'static str,
    pub count: usize,
}

pub struct TitledList {
    pub title: &'static str,
    pub items: Vec<String>,
}

/// What a reader has to say of the proofs of another tool, which it has translated.
#[derive(Default)]
pub struct Audit {
    /// How many things of each sort were checked.
    pub counts: Vec<Count>,
    /// What acceptance takes on trust.
    pub assumed: Vec<TitledList>,
    /// What acceptance says nothing of.
    pub not_covered: Vec<TitledList>,
    /// The lines of the statement by their names, where a person is to read it beside the input.
    pub statement: Vec<StatementLine>,
    /// What it means if the kernel finds a goal unguarded. Any other rejection is the reader's
    /// fault.
    pub explanations: HashMap<DefinitionId, Vec<String>>,
}

#[derive(Default)]
pub struct Problem {
    pub audit: Option<Audit>,
    pub store: Store,
    pub evidence: Arena,
    pub axioms: IndexVec<AxiomId, Axiom>,
    pub goals: IndexVec<DefinitionId, Goal>,
    pub gaps: IndexVec<GapId, Gap>,
    pub exceptions: HashMap<AxiomId, Vec<Exception>>,
    pub captions: HashMap<AxiomId, Caption>,
    pub questions: HashMap<DefinitionId, ValueQuestion>,
    pub superclasses: Superclasses,
    /// Whether an assumed clause has got further premises, for the superclasses of its own.
    pub assumptions_ask_more: bool,
    pub stuck_families: super::StuckFamilies,
    pub reductions: super::Reductions,
    /// What is allowed, and probably not meant.
    pub warnings: Vec<Fault>,
    /// What its reader has to say of the whole.
    pub notes: Vec<String>,
}

impl Problem {
    /// The user's names for the variables of a goal. A helper lemma has none.
    pub fn variable_names(&self, definition: DefinitionId) -> Vec<String> {
        let names = self.goals.get(definition).into_iter().flat_map(|goal| &goal.variables);
        names.map(|&name| self.store.show_name(name)).collect()
    }

    /// Adds an axiom that nobody wrote, with what reports are to call it.
    pub(super) fn add_for_sugar(&mut self, axiom: Axiom, caption: &str) -> AxiomId {
        let id = self.axioms.push(axiom);
        self.captions.insert(id, Caption { text: caption.into(), premises: Vec::new() });
        id
    }

    /// `base`, with primes added until no axiom or goal is named by it and digits.
    pub fn unused_prefix(&self, base: &str) -> String {
        let names = self.axioms.iter().map(|a| a.name).chain(self.goals.iter().map(|g| g.name));
        let primes = names.filter_map(|name| {
            let rest = self.store.names.text(name).strip_prefix(base)?;
            let primes = rest.trim_end_matches(|c: char| c.is_ascii_digit());
            primes.chars().all(|c| c == '\'').then_some(primes.len())
        });
        let taken: foldhash::HashSet<usize> = primes.collect();
        base.to_owned() + &"'".repeat((0..).find(|count| !taken.contains(count)).unwrap_or(0))
    }
}
