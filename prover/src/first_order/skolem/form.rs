//! The Skolem form that an alignment gives, with all that it takes to prove it.

use super::alignment::{Alignment, VariablePlace};
use super::nnf::{Nnf, Renamer, quantified};
use crate::first_order::formula::Formula;
use crate::first_order::language::TstpLanguage;
use crate::logic::Term;
use foldhash::{HashMap, HashSet};

/// Formulas here are encoded, and have the variables of the quantifiers around them free.
pub struct SkolemForm {
    pub formula: Term,
    /// One or two for each quantifier, the outermost first.
    pub moves: Vec<FormMove>,
}

impl SkolemForm {
    /// Its choices of Skolem symbols, the outermost first.
    pub fn choices(&self) -> impl Iterator<Item = &SkolemChoice> {
        self.moves.iter().filter_map(|made| match made {
            FormMove::Choose(choice) => Some(choice),
            FormMove::Pair { .. } => None,
        })
    }
}

pub enum FormMove {
    /// A quantifier that stays. If the denial `refuted` is false of some terms, `used` is about
    /// those.
    Pair {
        refuted: Term,
        used: Option<Term>,
        variables: Vec<Term>,
    },
    Choose(SkolemChoice),
}

/// Skolem symbols for the variables of one quantifier, or for some of them.
pub struct SkolemChoice {
    pub symbols: Vec<Term>,
    /// For each variable of the quantifier, whether it is replaced by the next of the symbols.
    pub is_replaced: Vec<bool>,
    /// All the arguments of the symbols. They include the free variables of `before`.
    pub arguments: Vec<Term>,
    pub before: Term,
    pub after: Term,
}

/// `None` if a symbol lacks an argument, or stands for two variables.
pub fn skolem_form(
    parent: &Nnf,
    alignment: &Alignment,
    renamer: &mut Renamer,
    language: &mut TstpLanguage,
) -> Option<SkolemForm> {
    let mut builder = FormBuilder {
        language,
        renamer,
        alignment: alignment.clone(),
        terms: HashMap::default(),
        used: HashSet::default(),
        moves: Vec::new(),
    };
    let form = builder.form(parent, None)?;
    Some(SkolemForm { formula: builder.language.encode(&form), moves: builder.moves })
}

struct FormBuilder<'a> {
    language: &'a mut TstpLanguage,
    renamer: &'a mut Renamer,
    alignment: Alignment,
    /// The Skolem term of each variable so far.
    terms: HashMap<Term, Term>,
    used: HashSet<Term>,
    moves: Vec<FormMove>,
}

impl FormBuilder<'_> {
    fn form(&mut self, node: &Nnf, scope: Option<Term>) -> Option<Formula> {
        Some(match node {
            Nnf::Leaf(formula) => {
                formula.with_atoms(&mut |atom| self.language.substituted(atom, &self.terms))
            }
            Nnf::Junction { is_and, parts } => {
                let parts: Option<Vec<_>> = parts.iter().map(|it| self.form(it, scope)).collect();
                if *is_and { Formula::and(parts?) } else { Formula::or(parts?) }
            }
            Nnf::Quantified { is_universal: true, variables, body } => {
                self.kept(true, variables, body, scope)?
            }
            Nnf::Quantified { variables, body, .. } => {
                self.existential(variables, body, scope.unwrap_or(variables[0]))?
            }
        })
    }

    /// The denial that the quantifier is, or is the negation of, with the Skolem terms so far.
    fn denial(&mut self, is_universal: bool, variables: &[Term], body: Formula) -> Term {
        let denied = self.language.encode(&body.negated_if(is_universal));
        let denial = self.language.deny_any(variables, denied);
        self.language.substituted(denial, &self.terms)
    }

    fn kept(
        &mut self,
        is_universal: bool,
        variables: &[Term],
        body: &Nnf,
        scope: Option<Term>,
    ) -> Option<Formula> {
        if variables.is_empty() {
            return self.form(body, scope);
        }
        let old = self.denial(is_universal, variables, body.formula());
        let place = self.moves.len();
        let body = self.form(body, scope)?;
        let new = self.denial(is_universal, variables, body.clone());
        let [refuted, used] = if is_universal { [new, old] } else { [old, new] };
        if old != new {
            let pair = FormMove::Pair { refuted, used: Some(used), variables: variables.to_vec() };
            self.moves.insert(place, pair);
        }
        Some(quantified(is_universal, variables, body))
    }

    fn existential(&mut self, variables: &[Term], body: &Nnf, scope: Term) -> Option<Formula> {
        let stated = Vec::from_iter(variables.iter().map(|&variable| {
            let term = self.alignment.get(&VariablePlace { scope, variable }).copied();
            term.filter(|&term| !self.language.is_variable(term))
        }));
        if stated.iter().all(Option::is_none) {
            return self.kept(false, variables, body, Some(scope));
        }
        let denial = self.denial(false, variables, body.formula());
        let free = self.language.variables(denial);
        let mut idle = Vec::new();
        let mut symbols = Vec::new();
        let mut rest = Vec::new();
        for (&variable, term) in variables.iter().zip(&stated) {
            match term {
                Some(term) => symbols.push(self.replace(variable, *term, &free, &mut idle, scope)?),
                None => rest.push(variable),
            }
        }
        let after = self.language.encode(&quantified(false, &rest, body.formula()));
        let choice = SkolemChoice {
            symbols,
            is_replaced: stated.iter().map(Option::is_some).collect(),
            arguments: [&free[..], &idle].concat(),
            before: self.language.negation(denial),
            after: self.language.substituted(after, &self.terms),
        };
        let place = self.moves.len();
        self.moves.push(FormMove::Choose(choice));
        let body = self.kept(false, &rest, body, Some(scope))?;
        if !idle.is_empty() {
            let refuted = self.denial(true, &idle, body.clone());
            self.moves
                .insert(place, FormMove::Pair { refuted, used: None, variables: idle.clone() });
        }
        Some(quantified(true, &idle, body))
    }

    /// Gives `variable` a Skolem term that is `stated` in the conclusion, and returns its symbol.
    /// An argument that it does not need becomes an `idle` variable, which may be any term.
    fn replace(
        &mut self,
        variable: Term,
        stated: Term,
        free: &[Term],
        idle: &mut Vec<Term>,
        scope: Term,
    ) -> Option<Term> {
        let (symbol, stated_arguments) = self.language.store.spine(stated);
        let mut arguments = Vec::new();
        for argument in stated_arguments {
            let fits = |&variable: &Term| {
                self.alignment.get(&VariablePlace { scope, variable }) == Some(&argument)
                    && !arguments.contains(&variable)
            };
            let own = free.iter().chain(&*idle).copied().find(fits).unwrap_or_else(|| {
                let variable = self.renamer.variable(self.language);
                idle.push(variable);
                variable
            });
            self.alignment.insert(VariablePlace { scope, variable: own }, argument);
            arguments.push(own);
        }
        self.terms.insert(variable, self.language.store.apply(symbol, &arguments));
        let takes_all = free.iter().all(|variable| arguments.contains(variable));
        (takes_all && self.used.insert(symbol)).then_some(symbol)
    }
}
