//! An instance that does whatever a more general one does. Each method calls a helper whose type is
//! general, so that GHC picks the general instance there. This needs no constructor, and nothing
//! that the instance's module keeps private.

use super::Planner;
use crate::base::{Error, ErrorKind};
use crate::haskell::axioms::{
    RuleId, RuleSource, RuleState, Translation, TranslationMode, Translator,
};
use crate::haskell::facts::syntax::{Entity, Name, Space, Type};
use crate::haskell::fix::claim::Claim;
use crate::haskell::fix::history::DelegatedMethod;
use crate::haskell::fix::print::plain;
use crate::haskell::project::ModuleId;
use crate::haskell::source::outline::Declaration;
use crate::logic::Term;
use crate::search::{Inferred, Solver};

const OPERATORS: [(&str, &str); 10] = [
    ("==", "eq"),
    ("/=", "ne"),
    ("<", "lt"),
    ("<=", "le"),
    (">", "gt"),
    (">=", "ge"),
    ("<>", "append"),
    ("<$", "replace"),
    ("<*>", "ap"),
    (">>=", "bind"),
];

/// One method of such an instance.
pub struct Delegation {
    pub method: Entity,
    pub helper: String,
    /// The type of the helper, unless the module has it already.
    pub signature: Option<Claim>,
}

impl Planner<'_, '_> {
    pub(super) fn delegations(
        &mut self,
        module: ModuleId,
        general: &RuleSource,
    ) -> Result<Vec<Delegation>, Error> {
        let failed = |cause| {
            let head = plain(general.head());
            Error::new(
                ErrorKind::Limit,
                format!("no instance can be written for a case of {head}: {cause}"),
            )
        };
        let mut translator = Translator::new(&mut self.facts, TranslationMode::FindingLemmas);
        let rule = translator.rule(general).map_err(failed)?;
        let methods = translator.methods(rule).map_err(failed)?;
        let mut translation = translator.finish()?;
        let context = self.context_of_rule(&mut translation, rule);
        let names = translation.rules[rule].variables.names.clone();
        let head = translation.written(translation.rules[rule].head, &names);
        let class = head.head().ok_or_else(|| failed("its class is not known".into()))?;
        let mut delegations = Vec::new();
        for (number, method) in methods.into_iter().enumerate() {
            let name = Name::new(&class.name.qualifier, &method.name);
            let entity = Entity { name, space: Space::Values };
            // A method of a package that is not in scope keeps its default.
            if self.facts.module_of(class).is_none()
                && self.facts.name_in(module, &entity).is_none()
            {
                continue;
            }
            let path = self.project.files[module].path.clone();
            let key = DelegatedMethod { path, head: head.clone(), method: method.name };
            if let Some(helper) = self.history.helpers.get(&key).cloned() {
                delegations.push(Delegation { method: entity, helper, signature: None });
                continue;
            }
            let helper = self.helper_name(module, &head, &entity.name, number);
            self.history.helpers.insert(key, helper.clone());
            let all = translation.without_implied(&[&context[..], &method.contexts].concat());
            let result =
                self.with_synonyms(module, &mut translation, method.result, &method.synonyms);
            let signature = Some(translation.claim(&all, result, &method.names));
            delegations.push(Delegation { method: entity, helper, signature });
        }
        Ok(delegations)
    }

    /// The context that GHC knows the instance by.
    fn context_of_rule(&self, translation: &mut Translation, rule: RuleId) -> Vec<Term> {
        let rule = &translation.rules[rule];
        let RuleState::Instance(premises) = &rule.state else { return Vec::new() };
        let written = Vec::from_iter(premises.iter().map(|premise| premise.formula));
        let head = rule.head;
        if !matches!(rule.declaration, Some(Declaration::Clause { .. })) {
            return written;
        }
        let mut solver = Solver::new(&mut translation.problem, self.budget);
        match solver.infer_context(&mut translation.problem, &[], &[head]) {
            Inferred::Context(context) => context.to_vec(),
            Inferred::Endless => written,
        }
    }

    /// `eqKnot` for `==` of `Eq (Knot f)`, with primes if that is taken.
    fn helper_name(
        &mut self,
        module: ModuleId,
        head: &Type,
        method: &Name,
        number: usize,
    ) -> String {
        let mut name = match OPERATORS.iter().find(|(operator, _)| *operator == method.text) {
            Some((_, word)) => (*word).to_owned(),
            None if method.is_operator() => format!("operator{number}"),
            None => method.text.clone(),
        };
        if let Some(subject) = head.arguments().iter().rev().find_map(|argument| argument.head()) {
            name.extend(subject.name.text.chars().filter(|letter| letter.is_alphanumeric()));
        }
        let project = self.project;
        while project.files.iter().any(|file| project.sources.text(file.span).contains(&name))
            || self.history.helpers.values().any(|other| *other == name)
            || self.facts.resolve(module, &Name::plain(&name), Space::Values).is_some()
        {
            name.push('\'');
        }
        name
    }
}
