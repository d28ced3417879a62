//! What all parts of an audit share, and the means to write evidence.
//!
//! The searches take defined symbols and Skolem symbols for constants. In evidence, the first are
//! unfolded and the second are eigenvariables, so the kernel takes nothing about them on trust.

use super::language::{SymbolRole, TstpLanguage};
use super::replacements::Replacements;
use super::statement::{Law, Statement};
use crate::logic::{Arena, AxiomId, Binder, Ev, Evidence, Term};
use foldhash::HashMap;

/// A closed formula, and what proves it at this point of the proof.
#[derive(Clone, Copy)]
pub struct Fact {
    pub formula: Term,
    pub evidence: Ev,
}

/// A fact that is a quantified denial, about these terms.
#[derive(Clone)]
pub struct DenialInstance {
    pub fact: Fact,
    pub values: Vec<Term>,
}

/// The variable of a λ.
#[derive(Clone, Copy)]
pub struct Hypothesis {
    pub fact: Fact,
    binder: Binder,
    /// Its formula as the kernel sees it.
    written: Term,
}

/// Gives the rest of a proof something to use.
pub enum ProofBinding {
    /// The rest of the proof becomes `(λα. rest) value`.
    Let { hypothesis: Hypothesis, value: Ev },
    /// `function (Gen … λα…. rest)`, where `function` refutes that the hypotheses are refuted.
    Pass { function: Ev, gens: u32, hypotheses: Vec<Hypothesis> },
}

pub struct HornTheory {
    pub language: TstpLanguage,
    pub statement: Statement,
    pub arena: Arena,
    pub definitions: Replacements,
    /// For each defined symbol with arguments, its congruence, which is a lemma.
    pub defined_congruences: HashMap<Term, Fact>,
    pub skolems: Replacements,
    /// The Gens around the next step, one for each Skolem symbol.
    pub gens: u32,
    /// The reading of `Store::work` at which a search gives up.
    deadline: u64,
}

impl HornTheory {
    pub fn new(language: TstpLanguage, statement: Statement) -> Self {
        HornTheory {
            language,
            statement,
            arena: Arena::default(),
            definitions: Replacements::default(),
            defined_congruences: HashMap::default(),
            skolems: Replacements::default(),
            gens: 0,
            deadline: 0,
        }
    }

    /// Gives the next search so much work.
    pub fn allow(&mut self, work: u64) {
        self.deadline = self.language.store.work.saturating_add(work);
    }

    pub fn spend(&mut self, work: usize) {
        self.language.store.work += work as u64;
    }

    pub fn work_left(&self) -> u64 {
        self.deadline.saturating_sub(self.language.store.work)
    }

    pub fn is_spent(&self) -> bool {
        self.work_left() == 0
    }

    pub fn axiom(&mut self, axiom: AxiomId) -> Fact {
        let evidence = self.arena.add(Evidence::Axiom(axiom));
        Fact { formula: self.statement.axioms[axiom].formula, evidence }
    }

    pub fn law(&mut self, law: Law, values: Vec<Term>) -> DenialInstance {
        let axiom = self.statement.law(&mut self.language, law);
        DenialInstance { fact: self.axiom(axiom), values }
    }

    /// The congruence that leads from the term or atom `from` to `to`, which has the same symbol.
    pub fn congruence(&mut self, from: Term, to: Term) -> DenialInstance {
        let (symbol, olds) = self.language.store.spine(from);
        let news = self.language.store.arguments(to);
        let mut values = Vec::from_iter(olds.iter().zip(news).flat_map(|(&old, new)| [old, new]));
        if let Some(&fact) = self.defined_congruences.get(&symbol) {
            return DenialInstance { fact, values };
        }
        let is_function =
            self.language.symbol(symbol).is_some_and(|it| it.role == SymbolRole::Function);
        if is_function && !self.statement.symbols.contains(&symbol) {
            values.insert(0, symbol);
            return self.law(Law::FunctionCongruence(olds.len()), values);
        }
        self.law(Law::Congruence(symbol), values)
    }

    /// A term or a formula as the kernel sees it.
    pub fn written(&mut self, term: Term) -> Term {
        let unfolded = self.definitions.apply(&mut self.language.store, term);
        self.skolems.apply(&mut self.language.store, unfolded)
    }

    pub fn assume(&mut self, formula: Term) -> Hypothesis {
        let binder = self.arena.binder();
        let evidence = self.arena.add(Evidence::Variable(binder));
        Hypothesis { fact: Fact { formula, evidence }, binder, written: self.written(formula) }
    }

    /// Abs for each of `hypotheses`, the first outermost.
    pub fn abs(&mut self, hypotheses: &[Hypothesis], body: Ev) -> Ev {
        hypotheses.iter().rfold(body, |body, hypothesis| {
            self.arena.add(Evidence::Abs(hypothesis.binder, hypothesis.written, body))
        })
    }

    pub fn generalise(&mut self, count: u32, body: Ev) -> Ev {
        (0..count).fold(body, |body, _| self.arena.add(Evidence::Gen(body)))
    }

    /// Inst for each of `values`, the first for the outermost quantifier.
    pub fn instantiate(&mut self, mut evidence: Ev, values: &[Term]) -> Ev {
        for &value in values {
            let value = self.written(value);
            evidence = self.arena.add(Evidence::Inst(evidence, value));
        }
        evidence
    }

    /// Puts `bindings` around `body`, the first outermost.
    pub fn under(&mut self, bindings: Vec<ProofBinding>, body: Ev) -> Ev {
        bindings.into_iter().rfold(body, |rest, binding| match binding {
            ProofBinding::Let { hypothesis, value } => {
                let function = self.abs(&[hypothesis], rest);
                self.arena.apply(function, [value])
            }
            ProofBinding::Pass { function, gens, hypotheses } => {
                let rest = self.abs(&hypotheses, rest);
                let rest = self.generalise(gens, rest);
                self.arena.apply(function, [rest])
            }
        })
    }
}
