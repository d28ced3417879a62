//! Steps that put Skolem symbols for existential variables.
//!
//! Such a step is proved in three stages: from its parents to a normal form, from that to its
//! Skolem form, and from that to what the step states. Only the second needs choice. Each symbol is
//! bound by a Gen around the rest of the proof, so the kernel checks that it is fresh.

mod alignment;
mod choice;
mod form;
mod nnf;

use super::entailment::{Effort, Entailer};
use super::formula::Formula;
use super::ground::Refuter;
use super::known::{Known, Premises};
use super::language::TstpLanguage;
use super::theory::Fact;
use crate::logic::Term;
use alignment::{Aligner, Alignment};
use foldhash::{HashMap, HashSet};
use form::{FormMove, SkolemChoice, SkolemForm, skolem_form};
use nnf::{Nnf, Renamer};
use std::rc::Rc;

/// The most Skolem forms that are tried for one normal form.
const GUESSES: usize = 12;

/// What is known of a step before it is proved.
pub struct Skolemization<'a> {
    pub parent: &'a Formula,
    pub conclusion: &'a Formula,
    pub symbols: &'a [Term],
    /// The whole step. It is the conclusion, or says that the parent implies that.
    pub stated: Term,
    /// What the parent follows from, or `None` if the step only says what it implies.
    pub premises: Option<&'a Premises>,
    /// The choices that earlier steps have made for its symbols, as in Vampire's proofs.
    pub choices: &'a Premises,
}

pub struct Skolemized {
    pub step: Rc<Known>,
    /// The Skolem form of the parent, which may say more than the step does.
    pub form: Rc<Known>,
}

/// A normal form, and a Skolem form of it from which the step follows.
struct Guess {
    normal: Term,
    skolem: SkolemForm,
}

impl Entailer {
    pub fn skolemize(&mut self, task: &Skolemization, effort: Effort) -> Option<Skolemized> {
        let Guess { normal, skolem } = self.guess(task, effort)?;
        let Some(premises) = task.premises else {
            let choices = self.choices(&skolem, task)?;
            let conjuncts = choices.into_iter().map(|fact| (fact.formula, fact)).collect();
            let language = &mut self.theory.language;
            let form = Known::new(language.truth, None, conjuncts, language);
            let step =
                self.follows(task.stated, &Premises::of(vec![form.clone()]), Effort::Utmost)?;
            return Some(Skolemized { step, form });
        };
        let normal = self.follows_whole(normal, premises, effort)?;
        let choices = self.choices(&skolem, task)?;
        let form = self.prove_form(normal, choices, &skolem)?;
        let form = self.open(form);
        let step = self.follows(task.stated, &Premises::of(vec![form.clone()]), Effort::Utmost)?;
        Some(Skolemized { step, form })
    }

    fn guess(&mut self, task: &Skolemization, effort: Effort) -> Option<Guess> {
        let mut symbols = task.symbols.to_vec();
        symbols.sort_by_key(|&symbol| number(symbol, &self.theory.language));
        let task = Skolemization { symbols: &symbols, ..*task };
        self.allow(Effort::Utmost, 0);
        let plain = Nnf::of(task.parent, true, &mut self.theory)?;
        let plain = Renamer::new().apart(&plain, &mut self.theory.language);
        let mut guesser = Guesser {
            entailer: self,
            task: &task,
            effort,
            tried: HashSet::default(),
            unsplit: HashSet::default(),
        };
        [false, true].into_iter().find_map(|may_skip| {
            guesser.with(&plain, may_skip).or_else(|| guesser.with_miniscoped(&plain, may_skip))
        })
    }

    /// A fact for each choice of `skolem`.
    fn choices(&mut self, skolem: &SkolemForm, task: &Skolemization) -> Option<Vec<Fact>> {
        let fact = |choice: &SkolemChoice| {
            if !choice.symbols.iter().any(|&symbol| self.theory.skolems.has(symbol)) {
                return self.introduce(choice);
            }
            let formula = choice.formula(&mut self.theory.language);
            task.choices.facts().find(|fact| fact.formula == formula).or_else(|| {
                let fact = self.prove(formula, task.choices, Effort::Usual)?;
                Some(self.bind(fact))
            })
        };
        skolem.choices().map(fact).collect()
    }

    /// The moves give every instance that is needed, so there is no search.
    fn prove_form(
        &mut self,
        normal: Fact,
        choices: Vec<Fact>,
        skolem: &SkolemForm,
    ) -> Option<Fact> {
        let mut choices = choices.into_iter();
        let goal = self.theory.language.double_negation(skolem.formula);
        self.allow(Effort::Utmost, 0);
        let mut refuter = Refuter::new(&mut self.theory, goal);
        refuter.give(normal);
        let mut values = HashMap::default();
        for made in &skolem.moves {
            match made {
                FormMove::Pair { refuted, used, variables } => {
                    let refuted = refuter.theory.language.substituted(*refuted, &values);
                    let witnesses = refuter.witnesses(refuted);
                    if let Some(used) = used {
                        let used = refuter.theory.language.substituted(*used, &values);
                        refuter.instantiate(used, &witnesses);
                    }
                    values.extend(variables.iter().copied().zip(witnesses));
                }
                FormMove::Choose(choice) => {
                    let fact = choices.next().expect("there is one for each choice");
                    let arguments = Vec::from_iter(choice.arguments.iter().map(|it| values[it]));
                    refuter.give(fact);
                    refuter.instantiate(fact.formula, &arguments);
                }
            }
        }
        let fact = refuter.prove()?;
        Some(self.pass(fact, 0, &[skolem.formula])[0])
    }
}

struct Guesser<'a> {
    entailer: &'a mut Entailer,
    task: &'a Skolemization<'a>,
    effort: Effort,
    tried: HashSet<Term>,
    /// Variables whose copies got one symbol, so that the prover cannot have split their
    /// quantifier.
    unsplit: HashSet<Term>,
}

impl Guesser<'_> {
    fn with_miniscoped(&mut self, plain: &Nnf, may_skip: bool) -> Option<Guess> {
        // A choice that is stated by itself has to be taken as it stands.
        self.task.premises?;
        loop {
            let before = self.unsplit.len();
            let miniscoped = plain.miniscoped(&self.unsplit, &mut self.entailer.theory.language)?;
            let guess = self.with(&miniscoped, may_skip);
            if guess.is_some() || self.unsplit.len() == before {
                return guess;
            }
        }
    }

    fn with(&mut self, normal: &Nnf, may_skip: bool) -> Option<Guess> {
        let language = &mut self.entailer.theory.language;
        let mut renamer = Renamer::new();
        let normal = renamer.apart(normal, language);
        let Skolemization { conclusion, symbols, .. } = *self.task;
        let mut aligner =
            Aligner::new(&normal, &renamer.origins, conclusion, symbols, may_skip, language);
        let size = language.store.size(self.task.stated);
        self.entailer.allow(self.effort, size);
        let limit = self.tried.len() + GUESSES;
        while self.tried.len() < limit {
            let alignment = aligner.next(&mut self.entailer.theory)?;
            if self.finds_unsplit(alignment, &renamer) {
                return None;
            }
            let language = &mut self.entailer.theory.language;
            let Some(skolem) = skolem_form(&normal, alignment, &mut renamer, language) else {
                continue;
            };
            let work_left = self.entailer.theory.work_left();
            if self.tried.insert(skolem.formula) && self.is_enough(&skolem) {
                let normal = self.entailer.theory.language.encode(&normal.formula());
                return Some(Guess { normal, skolem });
            }
            self.entailer.theory.allow(work_left);
        }
        None
    }

    /// Whether it adds to `unsplit`.
    fn finds_unsplit(&mut self, alignment: &Alignment, renamer: &Renamer) -> bool {
        let language = &self.entailer.theory.language;
        let before = self.unsplit.len();
        let mut seen = HashSet::default();
        for (place, &term) in alignment {
            if !language.is_variable(term) && !seen.insert(language.store.head(term)) {
                self.unsplit.insert(renamer.origins[&place.variable]);
            }
        }
        self.unsplit.len() > before
    }

    /// Whether the step follows from `skolem`. The symbols are not bound yet, so nothing is kept.
    fn is_enough(&mut self, skolem: &SkolemForm) -> bool {
        let entailer = &mut *self.entailer;
        let skolems = std::mem::take(&mut entailer.theory.skolems);
        let bindings = entailer.bindings.len();
        let granted = match self.task.premises {
            Some(_) => vec![entailer.grant(skolem.formula)],
            None => Vec::from_iter(skolem.choices().map(|choice| {
                let formula = choice.formula(&mut entailer.theory.language);
                entailer.grant(formula)
            })),
        };
        let step = entailer.follows(self.task.stated, &Premises::of(granted), self.effort);
        entailer.bindings.truncate(bindings);
        entailer.theory.skolems = skolems;
        step.is_some()
    }
}

/// The first number in the name of a symbol, as in `esk12_1` and `sK3`.
fn number(symbol: Term, language: &TstpLanguage) -> Option<u64> {
    let text = &language.symbol(symbol)?.text;
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit());
    numbers.find(|digits| !digits.is_empty())?.parse().ok()
}
