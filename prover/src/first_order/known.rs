//! What has been proved, and what one step may use of it.

use super::language::TstpLanguage;
use super::replay::ParentClause;
use super::rules::ClauseRule;
use super::theory::Fact;
use crate::logic::Term;
use foldhash::HashMap;
use std::rc::Rc;

/// A formula with more facts than this is searched by their symbols first.
const FEW: usize = 24;

/// A closed formula that has been proved.
pub struct Known {
    pub formula: Term,
    /// Evidence for it in one piece, if there is any.
    pub whole: Option<Fact>,
    /// Together they say what it does.
    pub facts: Vec<Fact>,
    by_conjunct: HashMap<Term, Fact>,
    /// Those of the facts that are clauses.
    clauses: Vec<ParentClause>,
    /// If the facts are many, the places of those that have each symbol.
    by_symbol: HashMap<Term, Vec<usize>>,
}

/// What a step may use, and how it says that it does.
#[derive(Default)]
pub struct Premises {
    pub all: Vec<Rc<Known>>,
    pub first: Vec<Rc<Known>>,
    pub links: Vec<KnownLink>,
    /// The symbols that its parents define.
    pub defined: Vec<Term>,
    pub besides_definitions: Vec<Rc<Known>>,
}

impl Known {
    /// Each fact comes with the conjunct that it proves.
    pub fn new(
        formula: Term,
        whole: Option<Fact>,
        conjuncts: Vec<(Term, Fact)>,
        language: &mut TstpLanguage,
    ) -> Rc<Known> {
        let facts = Vec::from_iter(conjuncts.iter().map(|&(_, fact)| fact));
        let mut by_symbol = HashMap::<Term, Vec<usize>>::default();
        if facts.len() > FEW {
            for (place, fact) in facts.iter().enumerate() {
                for symbol in language.store.constants(fact.formula) {
                    by_symbol.entry(symbol).or_default().push(place);
                }
            }
        }
        Rc::new(Known {
            formula,
            whole,
            clauses: facts.iter().filter_map(|&fact| ParentClause::of(language, fact)).collect(),
            facts,
            by_conjunct: conjuncts.into_iter().collect(),
            by_symbol,
        })
    }

    /// The facts that have the rarest of `symbols`, and those with the next while they are few.
    fn narrowed(&self, symbols: &[Term], language: &mut TstpLanguage) -> Rc<Known> {
        let mut lists = Vec::from_iter(symbols.iter().filter_map(|it| self.by_symbol.get(it)));
        lists.sort_by_key(|places| places.len());
        let mut places = std::collections::BTreeSet::<usize>::new();
        for list in lists {
            if places.is_empty() || places.len() + list.len() <= FEW {
                places.extend(list);
            }
        }
        let facts = places.into_iter().map(|place| (self.facts[place].formula, self.facts[place]));
        Known::new(language.falsity, None, facts.collect(), language)
    }

    pub fn fact(&self, conjunct: Term) -> Option<Fact> {
        self.by_conjunct.get(&conjunct).copied()
    }
}

impl Premises {
    /// With only what is most likely to bear on `goal`. `None` if they are few as it is.
    pub fn narrowed(&self, goal: Term, language: &mut TstpLanguage) -> Option<Premises> {
        let (large, mut all): (Vec<Rc<Known>>, Vec<Rc<Known>>) =
            self.all.iter().cloned().partition(|known| known.facts.len() > FEW);
        if large.is_empty() {
            return None;
        }
        let formulas = all.iter().map(|known| known.formula).chain([goal]);
        let mut symbols = Vec::from_iter(formulas.flat_map(|it| language.store.constants(it)));
        symbols.retain(|&symbol| language.symbol(symbol).is_some());
        all.extend(large.iter().map(|known| known.narrowed(&symbols, language)));
        Some(Premises::of(all))
    }

    pub fn of(all: Vec<Rc<Known>>) -> Premises {
        Premises { first: all.clone(), all, ..Premises::default() }
    }

    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        self.all.iter().flat_map(|known| known.facts.iter().copied())
    }
}

pub fn clauses(knowns: &[Rc<Known>]) -> Vec<&ParentClause> {
    knowns.iter().flat_map(|known| &known.clauses).collect()
}

/// An inference on the result of the one before, and its other premises.
#[derive(Clone)]
pub struct KnownLink {
    pub rule: ClauseRule,
    pub others: Vec<Rc<Known>>,
}
