//! Superclasses, as sugar. They become premises of each axiom of the class, and further
//! assumptions wherever the class is assumed. There is no selector, so no cycle runs through one.

use super::obstacle::{MOST_NESTED, Obstacle};
use crate::base::cyclic_components;
use crate::logic::{Clause, MOST_SYMBOLS, Node, Store, Term, Terms};
use foldhash::HashSet;
use indexmap::{IndexMap, IndexSet};
use std::sync::OnceLock;

/// The most assumptions that one formula may gain.
const MOST_ASSUMED: usize = 100_000;
/// Superclasses that never end are followed for as many steps as the formula has symbols, within
/// these bounds.
const FEWEST_ENDLESS: usize = 8;
const MOST_ENDLESS: usize = 200;

/// Which side of a sequent a formula is on.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Assumed,
    Wanted,
}

impl Side {
    fn opposite(self) -> Side {
        if self == Side::Assumed { Side::Wanted } else { Side::Assumed }
    }
}

/// Which premises of an assumed clause get their superclasses as further premises.
#[derive(Clone, Copy, PartialEq)]
pub enum Asking {
    /// Evidence that someone has written passes each of them.
    All,
    /// Only those about its own variables, as in `forall b . Ord b => Ord (f b)`. The search needs
    /// none, but pins have these.
    Simple,
}

#[derive(Default)]
pub struct Superclasses {
    /// For each class, the clause `superclasses ⇒ class`.
    declared: IndexMap<Term, Clause>,
    /// The classes that are among their own superclasses, at any distance.
    recursive: OnceLock<HashSet<Term>>,
}

/// A formula with its superclasses.
#[derive(Clone, Copy)]
pub struct Expanded {
    pub formula: Term,
    /// Whether something that it assumes has more superclasses than were added.
    pub is_cut_short: bool,
    /// Whether a clause that it assumes now asks for the superclasses of its premises too, as the
    /// dictionary for it would. That proves no less, unless it closes a cycle with no guard.
    pub asks_more: bool,
}

/// The state of adding superclasses to one formula.
struct Expansion<'a> {
    superclasses: &'a Superclasses,
    store: &'a mut Store,
    asking: Asking,
    next_variable: u32,
    assumed: usize,
    /// How many more times a recursive class may be assumed of a larger type.
    growth_left: usize,
    is_cut_short: bool,
    asks_more: bool,
}

/// `∀levels. premises ⇒ atom`, where the levels are those of eigenvariables.
struct Opened {
    levels: Vec<u32>,
    premises: Terms,
    atom: Term,
}

impl Expanded {
    pub fn unchanged(formula: Term) -> Self {
        Expanded { formula, is_cut_short: false, asks_more: false }
    }

    pub fn whole(self) -> Result<Term, Obstacle> {
        if self.is_cut_short { Err(Obstacle::EndlessSuperclasses) } else { Ok(self.formula) }
    }
}

impl Superclasses {
    pub fn declare(&mut self, store: &mut Store, formula: Term) {
        let clause = Clause::of(store, formula);
        self.declared.insert(store.head(clause.head), clause);
        self.recursive = OnceLock::new();
    }

    fn bear_on(&self, store: &mut Store, formula: Term) -> bool {
        !self.declared.is_empty()
            && store.constants(formula).iter().any(|each| self.declared.contains_key(each))
    }

    pub fn has_any(&self, class: Term) -> bool {
        self.declared.contains_key(&class)
    }

    pub fn class_count(&self) -> usize {
        self.declared.len()
    }

    /// The superclasses that the declaration of the class of `atom` names.
    pub fn direct(&self, store: &mut Store, atom: Term) -> Terms {
        let clause = self.declared.get(&store.head(atom));
        clause.and_then(|clause| clause.resolve(store, atom)).unwrap_or_default()
    }

    pub fn is_recursive(&self, store: &Store, class: Term) -> bool {
        self.recursive.get_or_init(|| self.find_recursive(store)).contains(&class)
    }

    fn find_recursive(&self, store: &Store) -> HashSet<Term> {
        let mut edges = Vec::new();
        for (class, clause) in self.declared.values().enumerate() {
            for superclass in store.leading_premises(clause.body) {
                let parent = self.declared.get_index_of(&store.predicate(superclass));
                edges.extend(parent.map(|parent| (class, parent)));
            }
        }
        let numbers = cyclic_components(self.declared.len(), edges).into_iter().flatten();
        let classes = numbers.filter_map(|number| self.declared.get_index(number));
        classes.map(|(&class, _)| class).collect()
    }

    fn expansion<'a>(
        &'a self,
        store: &'a mut Store,
        formula: Term,
        asking: Asking,
    ) -> Expansion<'a> {
        Expansion {
            superclasses: self,
            asking,
            next_variable: store.gens(formula),
            growth_left: store.size(formula).clamp(FEWEST_ENDLESS, MOST_ENDLESS),
            store,
            assumed: 0,
            is_cut_short: false,
            asks_more: false,
        }
    }

    /// A goal or a type, with the superclasses of whatever it assumes.
    pub fn assuming(&self, store: &mut Store, formula: Term) -> Result<Expanded, Obstacle> {
        self.assuming_with(store, formula, Asking::All)
    }

    pub(super) fn assuming_with(
        &self,
        store: &mut Store,
        formula: Term,
        asking: Asking,
    ) -> Result<Expanded, Obstacle> {
        if !self.bear_on(store, formula) {
            return Ok(Expanded::unchanged(formula));
        }
        let mut expansion = self.expansion(store, formula, asking);
        let formula = expansion.formula(formula, Side::Wanted, 0)?;
        Ok(expansion.finish(formula))
    }

    /// An axiom, with the superclasses of its head as further premises. `rename` gives the class
    /// that is to stand for each of those.
    pub fn requiring(
        &self,
        store: &mut Store,
        formula: Term,
        rename: impl Fn(Term) -> Term,
    ) -> Result<Expanded, Obstacle> {
        if !self.bear_on(store, formula) {
            return Ok(Expanded::unchanged(formula));
        }
        let mut expansion = self.expansion(store, formula, Asking::Simple);
        let Opened { levels, mut premises, atom: head } = expansion.open(formula);
        for superclass in self.direct(expansion.store, head) {
            if !premises.contains(&superclass) {
                premises.push(expansion.renamed(superclass, &rename));
            }
        }
        let premises =
            premises.into_iter().map(|premise| expansion.formula(premise, Side::Wanted, 1));
        let premises = premises.collect::<Result<Terms, _>>()?;
        let formula = expansion.close(&levels, &premises, head);
        Ok(expansion.finish(formula))
    }
}

impl Expansion<'_> {
    fn finish(self, formula: Term) -> Expanded {
        Expanded { formula, is_cut_short: self.is_cut_short, asks_more: self.asks_more }
    }

    fn open(&mut self, formula: Term) -> Opened {
        let first = self.next_variable;
        let (premises, atom) = self.store.open(formula, &mut self.next_variable);
        Opened { levels: (first..self.next_variable).collect(), premises, atom }
    }

    fn close(&mut self, levels: &[u32], premises: &[Term], atom: Term) -> Term {
        let body = self.store.implies(premises, atom);
        self.store.quantify(levels, body)
    }

    fn renamed(&mut self, formula: Term, rename: impl Fn(Term) -> Term) -> Term {
        let class = self.store.predicate(formula);
        if rename(class) == class {
            return formula;
        }
        let Opened { levels, premises, atom } = self.open(formula);
        let atom = self.store.apply(rename(class), &self.store.arguments(atom));
        self.close(&levels, &premises, atom)
    }

    /// Whether to go from `atom` to its `superclass`. If not, the expansion is cut short.
    fn may_follow(&mut self, atom: Term, superclass: Term) -> bool {
        let store = &*self.store;
        let class = store.predicate(superclass);
        let has_grown =
            store.size(superclass) > store.size(atom) || store.size(atom) == MOST_SYMBOLS;
        if !(has_grown && self.superclasses.is_recursive(store, class)) {
            return true;
        }
        self.is_cut_short |= self.growth_left == 0;
        self.growth_left = self.growth_left.saturating_sub(1);
        !self.is_cut_short
    }

    fn formula(&mut self, formula: Term, side: Side, depth: usize) -> Result<Term, Obstacle> {
        if self.store.is_atom(formula) {
            return Ok(formula);
        } else if depth > MOST_NESTED {
            return Err(Obstacle::TooNested);
        }
        let Opened { levels, premises: written, atom } = self.open(formula);
        let mut hypotheses = written.to_vec();
        let mut known = IndexSet::<Term>::from_iter(hypotheses.iter().copied());
        let mut next = 0;
        while let Some(&hypothesis) = hypotheses.get(next) {
            if side == Side::Wanted
                || self.asking == Asking::All
                || self.is_simple(hypothesis, atom)
            {
                let consequences = self.consequences(hypothesis);
                hypotheses.extend(consequences.into_iter().filter(|&each| known.insert(each)));
            }
            hypotheses[next] = self.formula(hypothesis, side.opposite(), depth + 1)?;
            next += 1;
            if self.assumed > MOST_ASSUMED {
                return Err(Obstacle::EndlessSuperclasses);
            }
        }
        self.asks_more |= side == Side::Assumed && hypotheses.len() > written.len();
        Ok(self.close(&levels, &hypotheses, atom))
    }

    /// Whether `premise` is a class of variables, and smaller than the `head` of its clause.
    fn is_simple(&self, premise: Term, head: Term) -> bool {
        let store = &*self.store;
        let is_variable = |argument: &Term| matches!(store.node(*argument), Node::Eigen(_));
        store.is_atom(premise)
            && store.arguments(premise).iter().all(is_variable)
            && store.size(premise) < store.size(head)
    }

    /// For `∀x. G ⇒ C t`, each `∀x. G ⇒ S t` with a superclass `S` of `C`.
    fn consequences(&mut self, hypothesis: Term) -> Terms {
        let Opened { levels, premises, atom } = self.open(hypothesis);
        let mut direct = self.superclasses.direct(self.store, atom);
        direct.retain(|superclass| self.may_follow(atom, *superclass));
        self.assumed += direct.len() * (1 + premises.len());
        direct.into_iter().map(|superclass| self.close(&levels, &premises, superclass)).collect()
    }
}
