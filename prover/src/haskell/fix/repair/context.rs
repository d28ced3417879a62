//! Adds a missing constraint to a signature, a method, an instance or a constructor. GHC then asks
//! for it at each caller, which a later round repairs in the same way.

use super::scope::ContextSite;
use super::{Blocked, MODULE, Planner, WantedConstraint};
use crate::base::{Error, Span};
use crate::haskell::axioms::{OpenConstraint, Provided, TranslationMode, Translator};
use crate::haskell::facts::syntax::{Name, Type};
use crate::haskell::fix::claim::Claim;
use crate::haskell::fix::edit::Edit;
use crate::haskell::fix::print::plain;
use crate::haskell::ghc::errors::Unsolved;
use crate::haskell::project::ModuleId;
use crate::haskell::project::messages::ModulePoint;
use crate::haskell::source::binders::{Binder, BinderRole};
use crate::haskell::source::tokens::{joined, tokens};
use crate::logic::Terms;
use indexmap::{IndexMap, IndexSet};

/// A context that has grown in so many rounds has no end, as under polymorphic recursion.
const MOST_GROWTH: usize = 12;

/// What becomes of a context.
struct ContextChange {
    old: Vec<Type>,
    /// The positions of the constraints that leave it.
    removed: Vec<usize>,
    new: Vec<Type>,
}

fn is_wildcard(constraint: &Type) -> bool {
    constraint.variable() == Some("_")
}

impl Planner<'_, '_> {
    /// The constraints that `binder` has.
    pub(super) fn context_of(&mut self, module: ModuleId, binder: &Binder) -> Vec<Type> {
        let text = &self.project.files[module].preprocessed.text;
        let items = binder.context.iter().flat_map(|list| &list.items);
        let items = items.map(|item| joined(&Vec::from_iter(tokens(&text[item.clone()]))));
        items.map(|item| self.facts.read_type(module, &item)).collect()
    }

    /// For each of `constraints`, whether some type could meet it.
    pub(super) fn are_open(&mut self, constraints: &[&Type]) -> Result<Vec<bool>, Error> {
        let mut translator = Translator::new(&mut self.facts, TranslationMode::Certifying);
        let asked = Vec::from_iter(constraints.iter().map(|it| translator.constraint(it)));
        let translation = translator.finish()?;
        let is_open = |(asked, written): (&Result<_, _>, &&Type)| match asked {
            Ok(OpenConstraint { formulas, .. }) => {
                formulas.iter().all(|&formula| translation.is_open(formula))
            }
            Err(_) => !written.free_variables().is_empty(),
        };
        Ok(asked.iter().zip(constraints).map(is_open).collect())
    }

    /// For each of `constraints`, the positions of those that it has as superclasses, or is.
    pub(super) fn superclasses_among(
        &mut self,
        constraints: &[Type],
    ) -> Result<Vec<Vec<usize>>, Error> {
        let mut translator = Translator::new(&mut self.facts, TranslationMode::Certifying);
        let variables = translator.variables_of(constraints);
        let formulas = constraints.iter().map(|it| translator.given(it, variables.clone()).ok());
        let formulas: Vec<Option<Terms>> = formulas.collect();
        let mut translation = translator.finish()?;
        let implied_by = |at: usize| {
            let closed = translation.closed(formulas[at].as_deref().unwrap_or_default());
            let is_implied = |&other: &usize| match &formulas[other] {
                Some(own) if !own.is_empty() => own.iter().all(|formula| closed.contains(formula)),
                _ => constraints[other] == constraints[at],
            };
            (0..constraints.len()).filter(is_implied).collect()
        };
        Ok((0..constraints.len()).map(implied_by).collect())
    }

    pub fn add_constraints(&mut self, wanted: &[WantedConstraint]) -> Result<(), Error> {
        let are_open = self.are_open(&Vec::from_iter(wanted.iter().map(|it| &it.constraint)))?;
        let mut sites = IndexMap::<_, Vec<ContextSite>>::new();
        for (wanted, is_open) in wanted.iter().zip(are_open) {
            match if is_open { self.site(wanted) } else { None } {
                Some(site) => {
                    sites.entry((site.module, site.binder.opener.end)).or_default().push(site)
                }
                None if wanted.unsolved.is_ambiguous => self.blocked.push(Blocked::Unrelated),
                None => self.blocked.push(Blocked::Missing {
                    leaf: wanted.constraint.clone(),
                    asker: None,
                    place: wanted.place,
                }),
            }
        }
        for sites in sites.into_values() {
            let ContextSite { module, binder, .. } = &sites[0];
            let names = IndexSet::<_>::from_iter(sites.iter().map(|site| &site.binder.name));
            let can_split = !matches!(
                binder.role,
                BinderRole::Instance | BinderRole::Class | BinderRole::Pattern
            );
            if can_split && names.len() < binder.names.len() {
                self.split_signature(*module, binder);
                continue;
            }
            let needed = Vec::from_iter(sites.iter().map(|site| site.constraint.clone()));
            let variables =
                IndexSet::from_iter(sites.iter().flat_map(|site| site.new_variables.clone()));
            let has_grown = self.extend_context(*module, binder, &needed, &variables)?
                || binder.role == BinderRole::Instance && self.spell_out(*module, binder, &needed);
            if !has_grown {
                self.blocked.push(Blocked::Unrelated);
            }
        }
        Ok(())
    }

    fn place_of(&self, module: ModuleId, binder: &Binder) -> Span {
        ModulePoint { module, offset: binder.range.start }.span(self.project)
    }

    /// The other names of a signature are to stay as general as they are.
    fn split_signature(&mut self, module: ModuleId, binder: &Binder) {
        let text = &self.project.files[module].preprocessed.text;
        let is_it = |name: &std::ops::Range<usize>| {
            text[name.clone()].trim_matches(['(', ')', ' ']) == binder.name
        };
        let position = binder.names.iter().position(is_it).unwrap_or_default();
        let edit = Edit::SplitSignature { binder: binder.clone(), position };
        let summary = format!("give {} a signature of its own", binder.name);
        self.propose(self.place_of(module, binder), summary, Ok(vec![edit]), Vec::new());
    }

    /// Those of `needed` that the context lacks, in place of their superclasses.
    fn weakest_change(&mut self, old: Vec<Type>, needed: &[Type]) -> Result<ContextChange, Error> {
        let all = [&old[..], needed].concat();
        let implied = self.superclasses_among(&all)?;
        let is_weaker = |at: usize, than: usize| {
            implied[than].contains(&at) && (than < at || !implied[at].contains(&than))
        };
        let is_needed = |&at: &usize| !(0..all.len()).any(|other| is_weaker(at, other));
        let added = Vec::from_iter((old.len()..all.len()).filter(is_needed));
        let is_replaced =
            |&at: &usize| is_wildcard(&old[at]) || added.iter().any(|&new| is_weaker(at, new));
        Ok(ContextChange {
            removed: (0..old.len()).filter(is_replaced).collect(),
            new: added.iter().map(|&at| all[at].clone()).collect(),
            old,
        })
    }

    /// Counts one more round in which the context of `binder` grows from `length` constraints.
    fn grows_without_end(&mut self, module: ModuleId, binder: &Binder, length: usize) -> bool {
        let path = self.project.files[module].path.clone();
        let key = format!("{} {}", binder.name, binder.variables.join(" "));
        let growth = self.history.growth.entry((path, key)).or_default();
        // A much shorter context is that of another binder with this name.
        *growth = if length < *growth / 2 { 0 } else { *growth + 1 };
        *growth > MOST_GROWTH
    }

    /// Makes the context of `binder` give all of `needed`. Returns whether it lacked any. A
    /// `forall` is given the `variables` too.
    pub(super) fn extend_context(
        &mut self,
        module: ModuleId,
        binder: &Binder,
        needed: &[Type],
        variables: &IndexSet<String>,
    ) -> Result<bool, Error> {
        let old = self.context_of(module, binder);
        let change = self.weakest_change(old, needed)?;
        Ok(self.change_context(module, binder, change, needed, variables))
    }

    /// For the superclasses of an instance, GHC does not use those of a constraint that is as
    /// large as the head. So the context has to have each of `needed` itself.
    fn spell_out(&mut self, module: ModuleId, binder: &Binder, needed: &[Type]) -> bool {
        let old = self.context_of(module, binder);
        let lacking = needed.iter().filter(|it| !old.contains(it)).cloned();
        let new = Vec::from_iter(IndexSet::<Type>::from_iter(lacking));
        let change = ContextChange { old, removed: Vec::new(), new };
        self.change_context(module, binder, change, needed, &IndexSet::new())
    }

    /// Returns whether `change` adds anything.
    fn change_context(
        &mut self,
        module: ModuleId,
        binder: &Binder,
        ContextChange { old, removed, new }: ContextChange,
        needed: &[Type],
        variables: &IndexSet<String>,
    ) -> bool {
        if new.is_empty() {
            return false;
        }
        if self.grows_without_end(module, binder, old.len()) {
            let reason = format!("the context of {} grows without end", binder.name);
            self.blocked.push(Blocked::Declined(reason));
            return true;
        }
        self.complete_derived(module, binder, &new);
        if binder.role == BinderRole::Constructor {
            let constructor = Name::new(&self.project.files[module].module.name, &binder.name);
            self.history.provided.push(Provided { constructor, context: new.clone() });
        }
        let owner = if binder.role == BinderRole::Instance { "the instance " } else { "" };
        let summary = format!("add {} to {owner}{}", plain(&Type::tuple(new.clone())), binder.name);
        let replaced = removed.iter().map(|&at| &old[at]).filter(|it| !is_wildcard(it));
        let follows = |head: &Type| Claim { context: new.clone(), head: head.clone() };
        let claims = replaced.chain(needed).map(follows).collect();
        let mut printer = self.printer(module);
        let mut edits =
            vec![Edit::Context { binder: binder.clone(), old: removed, new: printer.items(&new) }];
        if !variables.is_empty()
            && let Some(dot) = binder.dot.clone()
        {
            let text = String::from_iter(variables.iter().map(|name| format!(" {name}")));
            edits.push(Edit::InsertBefore { token: dot, text });
        }
        let edits = printer.finish(edits);
        self.propose(self.place_of(module, binder), summary, edits, claims);
        true
    }

    /// An instance of ours that takes its default methods gets its context only now.
    fn complete_derived(&mut self, module: ModuleId, binder: &Binder, new: &[Type]) {
        let path = &self.project.files[module].path;
        for derived in &mut self.history.derived {
            if derived.home.path == *path
                && derived.written == binder.name
                && derived.strategy.is_none()
            {
                derived.claim.context.extend_from_slice(new);
            }
        }
    }

    /// Gives the instance at `offset` just the context of `claim`.
    pub(super) fn replace_context(&mut self, module: ModuleId, offset: usize, claim: Claim) {
        let Some(binder) = self.binders(module).around(offset).binders.into_iter().next() else {
            return;
        };
        let old = self.context_of(module, &binder);
        let removed =
            Vec::from_iter((0..old.len()).filter(|&at| !claim.context.contains(&old[at])));
        let new = Vec::from_iter(claim.context.iter().filter(|it| !old.contains(it)).cloned());
        if removed.is_empty() && new.is_empty() {
            return;
        }
        let place = self.place_of(module, &binder);
        let summary = format!("give the instance {} a context that GHC can solve", binder.name);
        let mut printer = self.printer(module);
        let edit = Edit::Context { new: printer.items(&new), binder, old: removed };
        let edits = printer.finish([edit]);
        self.propose(place, summary, edits, vec![claim]);
    }

    /// The constraints of one error, as GHC has printed them.
    pub fn wanted(&mut self, unsolved: &Unsolved, offset: usize) -> Vec<WantedConstraint> {
        let whole = self.facts.read_type(MODULE, &unsolved.constraint).without_kinds();
        let place = ModulePoint { module: MODULE, offset }.span(self.project);
        let wanted = |it: &Type| WantedConstraint {
            constraint: it.clone(),
            unsolved: unsolved.clone(),
            offset,
            place,
        };
        whole.components().into_iter().map(wanted).collect()
    }
}
