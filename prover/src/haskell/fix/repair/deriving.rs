//! Gives each `deriving` that GHC rejects the weakest context that the solver can find. Where the
//! solver cannot see what the instance asks of its fields, it gets what GHC has asked for.

use super::{Blocked, MODULE, Planner, WantedConstraint};
use crate::base::Error;
use crate::haskell::axioms::{
    RuleId, RuleState, Translation, TranslationMode, Translator, UsedSynonym,
};
use crate::haskell::facts::syntax::{Entity, Name, Space, Type};
use crate::haskell::fix::claim::Claim;
use crate::haskell::fix::edit::Edit;
use crate::haskell::fix::history::Standalone;
use crate::haskell::fix::print::plain;
use crate::haskell::project::ModuleId;
use crate::haskell::source::outline::{Declaration, Strategy};
use crate::logic::{AxiomId, Origin, Resolvent, Term, Terms};
use crate::search::{Inferred, Sequent, Solver};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

/// A `deriving` that GHC rejects, with what it says is lacking.
pub struct Failing {
    pub declaration: Declaration,
    pub wanted: Vec<WantedConstraint>,
}

/// What the solver has found for one.
struct Needs {
    context: Terms,
    is_endless: bool,
}

/// `deriving instance`, with a strategy.
pub(super) fn keywords(strategy: &Strategy) -> String {
    match strategy {
        Strategy::Unstated => "deriving instance".into(),
        Strategy::Via(via) => format!("deriving via {via} instance"),
        other => format!("deriving {} instance", other.word()),
    }
}

impl Translation {
    /// What `fields` need. Where that has no end, it is the constraint itself, less the instances
    /// of libraries around it: `Show [T (f a)]` becomes `Show (T (f a))`.
    fn simplified(&mut self, solver: &mut Solver, givens: &[Term], mut fields: Terms) -> Terms {
        let mut context = Terms::new();
        let mut seen = HashSet::default();
        fields.reverse();
        while let Some(atom) = fields.pop() {
            if !seen.insert(atom) {
                continue;
            }
            if let Inferred::Context(needed) =
                solver.infer_context(&mut self.problem, givens, &[atom])
                && needed.iter().all(|&each| self.is_open(each))
            {
                context.extend(needed);
                continue;
            }
            let superclasses = self.closed(&[atom]);
            let store = &mut self.problem.store;
            let sequent = Sequent { context: solver.theory.sequents.context(&[]), atom };
            let mut resolvents = solver.theory.resolvents(store, sequent);
            for Resolvent { premises, .. } in &mut resolvents {
                premises.retain(|premise| !superclasses.contains(premise));
            }
            let is_imported =
                |axiom: AxiomId| matches!(self.problem.axioms[axiom].origin, Origin::Imported(_));
            let is_smaller =
                |&premise: &Term| store.is_atom(premise) && store.size(premise) < store.size(atom);
            match &resolvents[..] {
                [Resolvent { clause: axiom, premises }]
                    if is_imported(*axiom) && premises.iter().all(is_smaller) =>
                {
                    fields.extend(premises.iter().rev().copied());
                }
                _ => context.push(atom),
            }
        }
        context
    }

    /// What a derived instance needs beside the context that it has. Or else a missing leaf.
    fn needs(&mut self, solver: &mut Solver, id: RuleId) -> Result<Needs, Term> {
        let head = self.rules[id].head;
        let RuleState::Instance(premises) = &self.rules[id].state else {
            return Ok(Needs { context: Terms::new(), is_endless: false });
        };
        let mut written = Terms::new();
        let mut fields = Terms::new();
        for premise in premises {
            if premise.asker.is_none() {
                written.push(premise.formula);
            } else {
                fields.push(premise.formula);
            }
        }
        if let Some(leaf) = self.missing_leaf(solver, &written, head) {
            return Err(leaf);
        }
        let givens = self.closed(&written);
        fields.retain(|field| *field != head);
        let (mut context, is_endless) =
            match solver.infer_context(&mut self.problem, &givens, &[head]) {
                Inferred::Context(context) => (context, false),
                Inferred::Endless => (self.simplified(solver, &givens, fields), true),
            };
        // Resolution also stops at what could not be translated, and GHC knows better there.
        context.retain(|premise| is_endless || self.is_open(*premise));
        Ok(Needs { context: self.without_implied(&context), is_endless })
    }
}

impl Planner<'_, '_> {
    /// The rules of `failing`, each of which asks for its fields.
    pub(super) fn translate_derivings(
        &mut self,
        failing: &[&Declaration],
    ) -> Result<(Translation, Vec<Result<RuleId, String>>), Error> {
        let mut translator = Translator::new(&mut self.facts, TranslationMode::InferringContexts);
        translator.by_fields = failing.iter().map(|it| it.extent().span).collect();
        let rules = Vec::from_iter(failing.iter().map(|declaration| {
            let source = translator.listed(MODULE, declaration);
            translator.rule(&source.ok_or("GHC lists no such instance")?)
        }));
        Ok((translator.finish()?, rules))
    }

    /// Those of `declarations` that GHC lists.
    pub fn heads(&mut self, declarations: &[&Declaration]) -> Vec<Type> {
        let mut translator = Translator::new(&mut self.facts, TranslationMode::InferringContexts);
        let sources = declarations.iter().filter_map(|it| translator.listed(MODULE, it));
        sources.map(|source| source.head().without_kinds()).collect()
    }

    pub fn infer_contexts(&mut self, failing: Vec<Failing>) -> Result<(), Error> {
        let declarations = Vec::from_iter(failing.iter().map(|it| &it.declaration));
        let (mut translation, rules) = self.translate_derivings(&declarations)?;
        let mut solver = Solver::new(&mut translation.problem, self.budget);
        for (failing, rule) in failing.into_iter().zip(rules) {
            match rule {
                Ok(rule) => self.infer_context(&mut translation, &mut solver, rule, failing)?,
                Err(_) if !failing.declaration.is_inferred() => {
                    self.add_constraints(&failing.wanted)?
                }
                Err(cause) => self.blocked.push(Blocked::Declined(cause)),
            }
        }
        Ok(())
    }

    fn infer_context(
        &mut self,
        translation: &mut Translation,
        solver: &mut Solver,
        id: RuleId,
        Failing { declaration, wanted }: Failing,
    ) -> Result<(), Error> {
        let head = translation.rules[id].head;
        let names = translation.rules[id].variables.names.clone();
        if let Declaration::Instance(instance) = &declaration {
            self.history.by_fields.insert(instance.head.clone());
        }
        let needs = match translation.needs(solver, id) {
            Ok(needs) => needs,
            Err(leaf) => {
                self.blocked.push(Blocked::Missing {
                    leaf: translation.written(leaf, &names),
                    asker: Some(translation.written(head, &names)),
                    place: declaration.extent().span,
                });
                return Ok(());
            }
        };
        let synonyms = translation.rules[id].synonyms.clone();
        let context =
            needs.context.iter().map(|&it| self.with_synonyms(MODULE, translation, it, &synonyms));
        let context = Terms::from_iter(context);
        let mut claim = translation.claim(&context, head, &names);
        let Declaration::Instance(instance) = &declaration else {
            let is_modelled = !context.is_empty() || wanted.is_empty();
            return self.move_class(&declaration, claim, &wanted, is_modelled, needs.is_endless);
        };
        let Some(binder) = self.binders(MODULE).around(instance.keyword).binders.pop() else {
            return Ok(());
        };
        let count = self.repairs.len();
        if !self.extend_context(MODULE, &binder, &claim.context, &IndexSet::new())? {
            return self.add_constraints(&wanted);
        }
        claim.context.splice(..0, self.context_of(MODULE, &binder));
        claim.context.retain(|constraint| constraint.variable() != Some("_"));
        self.remember_standalone(MODULE, &claim, instance.head.clone(), needs.is_endless);
        if let Some(repair) = self.repairs.get_mut(count) {
            repair.claims = vec![claim];
        }
        Ok(())
    }

    fn remember_standalone(
        &mut self,
        module: ModuleId,
        claim: &Claim,
        written: String,
        is_endless: bool,
    ) {
        let home = self.project.files[module].root();
        self.history.standalone.push(Standalone {
            home,
            head: claim.head.clone(),
            written,
            is_endless,
        });
    }

    /// Unless the solver has `modelled` it, the context is what GHC has `wanted`.
    fn move_class(
        &mut self,
        declaration: &Declaration,
        mut claim: Claim,
        wanted: &[WantedConstraint],
        is_modelled: bool,
        is_endless: bool,
    ) -> Result<(), Error> {
        let mut claims = vec![claim.clone()];
        if !is_modelled {
            claim.context = wanted.iter().map(|it| it.constraint.clone()).collect();
            let are_open = self.are_open(&Vec::from_iter(&claim.context))?;
            if let Some(closed) = are_open.iter().position(|is_open| !is_open) {
                let WantedConstraint { constraint, place, .. } = &wanted[closed];
                self.blocked.push(Blocked::Missing {
                    leaf: constraint.clone(),
                    asker: None,
                    place: *place,
                });
                return Ok(());
            }
            let follows =
                |head: &Type| Claim { context: claim.context.clone(), head: head.clone() };
            claims = claim.context.iter().map(follows).collect();
        }
        self.make_standalone(declaration, &claim, claims, is_endless);
        Ok(())
    }

    /// Takes the class of `declaration` out of its clause.
    pub(super) fn make_standalone(
        &mut self,
        declaration: &Declaration,
        claim: &Claim,
        claims: Vec<Claim>,
        is_endless: bool,
    ) {
        let Declaration::Clause { data, clause, class } = declaration.clone() else { return };
        let place = declaration.extent().span;
        let module = self.module_at(place);
        let mut printer = self.printer(module);
        let instance = printer.declaration(&keywords(&data.clauses[clause].strategy), claim);
        let written = printer.written(&claim.head);
        let edits = printer.finish([Edit::MoveClass { data, clause, class, instance }]);
        self.remember_standalone(module, claim, written, is_endless);
        let summary = format!("derive {} in a declaration of its own", plain(&claim.head));
        self.propose(place, summary, edits, claims);
    }

    /// Puts back those of `synonyms` that `module` has in scope, and `String`.
    pub(super) fn with_synonyms(
        &mut self,
        module: ModuleId,
        translation: &mut Translation,
        formula: Term,
        synonyms: &[UsedSynonym],
    ) -> Term {
        let Translation { problem, constants, .. } = translation;
        let letter = Entity { name: Name::new("GHC.Types", "Char"), space: Space::Types };
        let list = constants.of(&mut problem.store, &Entity::built_in("[]", Space::Types));
        let letter = constants.of(&mut problem.store, &letter);
        let string = self.facts.resolve(module, &Name::plain("String"), Space::Types);
        let string = string.filter(|entity| entity.is("GHC.Base.String"));
        let string = string.map(|entity| UsedSynonym {
            meaning: problem.store.apply(list, &[letter]),
            name: entity,
        });
        let mut names = HashMap::default();
        for UsedSynonym { meaning, name: synonym } in synonyms.iter().chain(&string) {
            if self.facts.name_in(module, synonym).is_some() && !names.contains_key(meaning) {
                names.insert(*meaning, constants.of(&mut problem.store, synonym));
            }
        }
        problem.store.replace_subterms(formula, |_, term| names.get(&term).copied())
    }
}
