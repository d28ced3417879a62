//! Works out which existential variable each Skolem symbol replaces, which provers do not say.
//!
//! Each literal under an existential quantifier of the parent is matched with one of the
//! conclusion. An alignment is only a guess: the step is then proved with it.

use super::nnf::Nnf;
use crate::first_order::formula::{Formula, Shape, SignedAtom};
use crate::first_order::language::TstpLanguage;
use crate::first_order::theory::HornTheory;
use crate::logic::{Node, Term};
use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

/// A variable of the parent, as seen from under one outermost existential quantifier. A universal
/// variable may have become several in the conclusion.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariablePlace {
    /// The first variable of that quantifier.
    pub scope: Term,
    pub variable: Term,
}

/// The term of the conclusion that stands at each place.
pub type Alignment = IndexMap<VariablePlace, Term>;

struct Wanted {
    scope: Term,
    atom: Term,
    /// The atoms of the conclusion that it matches, if nothing else is known.
    targets: Vec<Term>,
}

/// The ways to match one literal that are still to be tried.
struct Backtrack {
    /// The size of the alignment before it.
    before: usize,
    /// What each way adds to the alignment. The best is the last.
    ways: Vec<Vec<(VariablePlace, Term)>>,
}

/// Gives the alignments one by one, the likeliest first.
pub struct Aligner<'a> {
    /// In the order in which they were most likely made.
    symbols: &'a [Term],
    /// The variable of the unchanged parent, for each that is existential.
    origins: HashMap<Term, Term>,
    /// The existential variables of the conclusion.
    unskolemized: HashSet<Term>,
    wanted: Vec<Wanted>,
    /// Whether a literal may have been simplified away.
    may_skip: bool,
    alignment: Alignment,
    choices: Vec<Backtrack>,
    has_begun: bool,
}

impl<'a> Aligner<'a> {
    pub fn new(
        parent: &Nnf,
        origins: &HashMap<Term, Term>,
        conclusion: &Formula,
        symbols: &'a [Term],
        may_skip: bool,
        language: &mut TstpLanguage,
    ) -> Self {
        let stated = Survey::of(conclusion);
        let mut by_predicate = HashMap::<(bool, Term), IndexSet<Term>>::default();
        for SignedAtom { is_positive, atom } in stated.literals {
            let atoms = by_predicate.entry((is_positive, language.store.head(atom))).or_default();
            atoms.extend([atom].into_iter().chain(language.flipped(atom)));
        }
        let mut aligner = Aligner {
            symbols,
            origins: HashMap::default(),
            unskolemized: stated.existentials,
            wanted: Vec::new(),
            may_skip,
            alignment: Alignment::default(),
            choices: Vec::new(),
            has_begun: false,
        };
        for node in parent.nodes() {
            let Nnf::Quantified { is_universal: false, variables, .. } = node else { continue };
            let scope = variables[0];
            if aligner.origins.contains_key(&scope) {
                continue;
            }
            let inside = Survey::of(&node.formula());
            aligner.origins.extend(inside.existentials.iter().map(|&it| (it, origins[&it])));
            for SignedAtom { is_positive, atom } in inside.literals {
                let alike = by_predicate.get(&(is_positive, language.store.head(atom)));
                let mut targets = Vec::from_iter(alike.into_iter().flatten().copied());
                targets.retain(|&target| aligner.way(scope, atom, target, language).is_some());
                if !targets.is_empty() && language.store.has_meta(atom) {
                    aligner.wanted.push(Wanted { scope, atom, targets });
                }
            }
        }
        aligner
    }

    pub fn next(&mut self, theory: &mut HornTheory) -> Option<&Alignment> {
        let mut goes_on = !std::mem::replace(&mut self.has_begun, true);
        while !theory.is_spent() {
            if goes_on && self.choices.len() < self.wanted.len() {
                let ways = self.ways(&self.wanted[self.choices.len()], &mut theory.language);
                self.choices.push(Backtrack { before: self.alignment.len(), ways });
            } else if goes_on && (self.may_skip || self.uses_every_symbol(&mut theory.language)) {
                return Some(&self.alignment);
            }
            let choice = self.choices.last_mut()?;
            self.alignment.truncate(choice.before);
            let way = choice.ways.pop();
            goes_on = way.is_some();
            match way {
                Some(way) => self.alignment.extend(way),
                None => drop(self.choices.pop()),
            }
        }
        None
    }

    fn uses_every_symbol(&self, language: &mut TstpLanguage) -> bool {
        language.store.work += self.alignment.len() as u64;
        let used: HashSet<Term> =
            self.alignment.values().map(|&it| language.store.head(it)).collect();
        self.symbols.iter().all(|symbol| used.contains(symbol))
    }

    fn ways(
        &self,
        wanted: &Wanted,
        language: &mut TstpLanguage,
    ) -> Vec<Vec<(VariablePlace, Term)>> {
        let found = wanted
            .targets
            .iter()
            .filter_map(|&it| self.way(wanted.scope, wanted.atom, it, language));
        let mut ways = Vec::from_iter(IndexSet::<Vec<(VariablePlace, Term)>>::from_iter(found));
        language.store.work += (1 + ways.len() * self.alignment.len() / 4) as u64;
        if ways.is_empty() && self.may_skip {
            ways.push(Vec::new());
        }
        // Provers number their symbols from left to right, and give each variable a term of its
        // own.
        ways.sort_by_cached_key(|way| {
            let heads = Vec::from_iter(way.iter().map(|&(_, term)| language.store.head(term)));
            let scope_heads = self.alignment.iter().filter_map(|(place, &term)| {
                let is_near = place.scope == wanted.scope || !language.is_variable(term);
                is_near.then(|| language.store.head(term))
            });
            let repeats = scope_heads.filter(|head| heads.contains(head)).count();
            let ranks =
                heads.iter().filter_map(|head| self.symbols.iter().position(|it| it == head));
            (repeats, Vec::from_iter(ranks))
        });
        ways.reverse();
        ways
    }

    /// What has to be added to the alignment for `atom` to become `target`.
    fn way(
        &self,
        scope: Term,
        atom: Term,
        target: Term,
        language: &mut TstpLanguage,
    ) -> Option<Vec<(VariablePlace, Term)>> {
        let mut added: Vec<(VariablePlace, Term)> = Vec::new();
        let mut todo = vec![(atom, target)];
        while let Some((own, other)) = todo.pop() {
            language.store.work += 1;
            match (language.store.node(own), language.store.node(other)) {
                (Node::Meta(_), _) => {
                    let place = VariablePlace { scope, variable: own };
                    let just_added =
                        added.iter().find(|(known, _)| *known == place).map(|(_, term)| term);
                    match self.alignment.get(&place).or(just_added) {
                        Some(&known) if known == other => {}
                        None if self.may_become(own, other, &added, language) => {
                            added.push((place, other))
                        }
                        _ => return None,
                    }
                }
                (Node::App(f, x), Node::App(g, y)) => todo.extend([(x, y), (f, g)]),
                _ if own == other => {}
                _ => return None,
            }
        }
        Some(added)
    }

    fn may_become(
        &self,
        variable: Term,
        term: Term,
        added: &[(VariablePlace, Term)],
        language: &mut TstpLanguage,
    ) -> bool {
        let is_existential = self.unskolemized.contains(&term);
        let Some(origin) = self.origins.get(&variable) else {
            return language.is_variable(term);
        };
        let symbol = language.store.head(term);
        if is_existential || !self.symbols.contains(&symbol) {
            return is_existential;
        }
        language.store.work += self.alignment.len() as u64 / 4;
        let so_far = self.alignment.iter().chain(added.iter().map(|(place, term)| (place, term)));
        let mut rivals = so_far.filter(|&(_, &other)| language.store.head(other) == symbol);
        rivals.all(|(place, _)| self.origins.get(&place.variable) == Some(origin))
    }
}

/// What stands in a formula, with signs as in its negation normal form.
#[derive(Default)]
struct Survey {
    literals: IndexSet<SignedAtom>,
    existentials: HashSet<Term>,
}

impl Survey {
    fn of(formula: &Formula) -> Survey {
        let mut survey = Survey::default();
        // Under an equivalence there is no sign, since both count.
        let mut todo = vec![(formula, Some(true))];
        while let Some((formula, sign)) = todo.pop() {
            let sign = sign.map(|sign| sign != formula.is_negated);
            match &formula.shape {
                Shape::Atom(atom) => {
                    let signs = [true, false].into_iter().filter(|&it| sign != Some(!it));
                    survey
                        .literals
                        .extend(signs.map(|is_positive| SignedAtom { is_positive, atom: *atom }));
                }
                Shape::And(parts) => todo.extend(parts.iter().rev().map(|part| (part, sign))),
                Shape::Exists(variables, body) => {
                    if sign != Some(false) {
                        survey.existentials.extend(variables);
                    }
                    todo.push((body, sign));
                }
                Shape::Iff(sides) => todo.extend(sides.iter().rev().map(|side| (side, None))),
            }
        }
        survey
    }
}
