//! Proves what a module asks of GHC, and turns the lemmas that this takes into instances.

use super::{Blocked, MODULE, Planner, constructors};
use crate::base::{Error, Span, ids};
use crate::haskell::axioms::{RuleId, RuleState, Translation};
use crate::haskell::facts::syntax::{Name, Type, TypeDefinition};
use crate::haskell::fix::claim::Claim;
use crate::haskell::fix::edit::Edit;
use crate::haskell::fix::print::plain;
use crate::haskell::fix::roots::{RootConstraint, Roots};
use crate::haskell::project::ModuleId;
use crate::haskell::source::outline::{Declaration, Strategy};
use crate::logic::{Clause, DefinitionId, Resolvent, Term, Terms};
use crate::search::{Finding, Inferred, Sequent, Solver};

/// `premises ⇒ head`, and the instance that its head falls under.
pub struct Lemma {
    pub premises: Terms,
    pub head: Term,
    pub rule: RuleId,
}

impl Planner<'_, '_> {
    /// For an overflow. If it neither repairs nor blocks anything, GHC only needs more depth.
    pub fn add_lemmas(&mut self, roots: &Roots) -> Result<(), Error> {
        let (mut translation, roots) = roots.translate(&mut self.facts, MODULE)?;
        let mut solver = Solver::new(&mut translation.problem, self.budget);
        for RootConstraint { atom, givens } in roots {
            let closed = translation.closed(&givens);
            if solver.unfolds_finitely(&mut translation.problem.store, &closed, atom) {
                continue;
            }
            let first = solver.definitions().next_idx();
            let context = match solver.infer_context(&mut translation.problem, &[], &[atom]) {
                Inferred::Context(all) => {
                    all.into_iter().filter(|&it| translation.is_open(it)).collect()
                }
                Inferred::Endless => givens,
            };
            let names = translation.letters(&context, atom);
            match translation.finding(&mut solver, &context, atom) {
                Finding::Refuted(refutation) => {
                    let claim = translation.claim(&context, atom, &names);
                    if self.add_instances(std::slice::from_ref(&claim.head), &[])? {
                        return Ok(());
                    }
                    let leaf = refutation.missing.into_iter().find(|&it| !translation.is_open(it));
                    self.blocked.push(match leaf {
                        Some(leaf) => Blocked::Missing {
                            leaf: translation.written(leaf, &names),
                            asker: Some(claim.head),
                            place: self.project.files[MODULE].span,
                        },
                        None => Blocked::Declined(format!(
                            "{} needs a context without end",
                            plain(&claim.head)
                        )),
                    });
                }
                Finding::Unknown(_) => {
                    self.blocked.push(Blocked::Unsolved(translation.claim(&context, atom, &names)));
                }
                Finding::Proved(_) => {
                    let Some(lemma) = best_lemma(&mut translation, &mut solver, first) else {
                        continue;
                    };
                    self.history.has_lemmas = true;
                    if let Some(context) = as_context(&mut translation, &lemma) {
                        // That can cure the other roots, or call for other lemmas.
                        self.replace_contexts(&mut translation, &mut solver, &lemma, &context);
                        return Ok(());
                    }
                    self.add_lemma(&mut translation, lemma)?;
                }
            }
        }
        Ok(())
    }

    /// For a lemma with the very head of its instance. GHC 9.0 cannot get the superclass from
    /// `forall b . Ord b => Ord (f b)` for `Eq b`, nor have both, so `Eq` gets the context of
    /// `Ord`.
    pub(super) fn replace_contexts(
        &mut self,
        translation: &mut Translation,
        solver: &mut Solver,
        lemma: &Lemma,
        context: &[Term],
    ) {
        let mut context = Terms::from(context);
        let head = translation.rules[lemma.rule].head;
        let givens = translation.closed(&context);
        let mut rules = Vec::new();
        if !context.iter().all(|&each| translation.problem.store.is_atom(each)) {
            for &superclass in &translation.closed(&[head])[1..] {
                let Some(rule) = rule_for(translation, solver, &[], superclass) else { continue };
                let RuleState::Instance(old) = &translation.rules[rule].state else { continue };
                let store = &mut translation.problem.store;
                if old.iter().all(|each| store.is_atom(each.formula))
                    && solver.unfolds_finitely(store, &givens, superclass)
                {
                    continue;
                }
                let class = store.head(superclass);
                context.retain(|it| store.is_atom(*it) || store.predicate(*it) != class);
                rules.push((rule, superclass));
            }
        }
        for (rule, head) in rules.into_iter().chain([(lemma.rule, head)]) {
            if let Some(own) =
                as_context(translation, &Lemma { premises: context.clone(), head, rule })
            {
                self.note_narrowing(translation, solver, rule, &own);
                self.set_context(translation, rule, &own);
            }
        }
    }

    /// Gives a rule of the project this context, which is about the variables of its head.
    fn set_context(&mut self, translation: &mut Translation, id: RuleId, context: &[Term]) {
        let rule = &translation.rules[id];
        let Some(declaration) = rule.declaration.clone() else { return };
        let head = rule.head;
        let names = rule.variables.names.clone();
        let synonyms = rule.synonyms.clone();
        let module = self.module_at(declaration.extent().span);
        let mut context = translation.without_implied(context);
        for premise in &mut context {
            *premise = self.with_synonyms(module, translation, *premise, &synonyms);
        }
        let claim = translation.claim(&context, head, &names);
        self.mark_usable(&declaration);
        match &declaration {
            Declaration::Instance(instance) => {
                self.replace_context(module, instance.keyword, claim)
            }
            clause => self.make_standalone(clause, &claim, vec![claim.clone()], false),
        }
    }

    /// Notes that something in sight can use an instance whose context has no end.
    fn mark_usable(&mut self, declaration: &Declaration) {
        let Declaration::Instance(instance) = declaration else { return };
        let ours = self.history.standalone.iter_mut().filter(|it| it.written == instance.head);
        for standalone in ours {
            standalone.is_endless = false;
        }
    }

    /// Whether `module` has the constructors of the type that `head` is an instance for.
    fn sees_constructors(&mut self, module: ModuleId, head: &Type) -> bool {
        let Some(subject) = head.arguments().last().and_then(|last| last.head()) else {
            return false;
        };
        match self.facts.listing(subject).and_then(|listing| listing.definition.clone()) {
            Some(TypeDefinition::Data(data)) => {
                let all = constructors::entities(
                    subject,
                    data.constructors.as_deref().unwrap_or_default(),
                );
                all.iter().all(|constructor| self.facts.name_in(module, constructor).is_some())
            }
            _ => self.facts.module_of(subject) == Some(module),
        }
    }

    fn add_lemma(&mut self, translation: &mut Translation, lemma: Lemma) -> Result<(), Error> {
        let names = translation.letters(&lemma.premises, lemma.head);
        let claim = translation.claim(&lemma.premises, lemma.head, &names);
        let mut planned = self.repairs.iter().flat_map(|repair| &repair.claims);
        if self.history.claims.contains_key(&claim) || planned.any(|other| *other == claim) {
            return Ok(());
        }
        let rule = &translation.rules[lemma.rule];
        let source = rule.source.clone();
        let declaration = rule.declaration.clone();
        let anchor = self.anchor(&claim, declaration.as_ref());
        let module = self.module_at(anchor);
        for declaration in declaration.iter() {
            self.mark_usable(declaration);
        }
        let strategy = declaration.as_ref().and_then(Declaration::strategy);
        let is_derived = matches!(strategy, Some(Strategy::Unstated | Strategy::Stock))
            && self.sees_constructors(module, &claim.head);
        let delegations = if is_derived { Vec::new() } else { self.delegations(module, &source)? };
        let mut readable = |it| self.with_synonyms(module, translation, it, &[]);
        let context = Terms::from_iter(lemma.premises.iter().map(|&it| readable(it)));
        let head = readable(lemma.head);
        let readable = translation.claim(&context, head, &names);
        let remark = format!(
            "-- GHC cannot get this from the instance {}: its search would never end.\n-- It is \
             INCOHERENT so that polymorphic code can still pick that instance. Both behave alike.",
            plain(source.head())
        );
        let mut printer = self.printer(module);
        let start = if is_derived { "deriving instance" } else { "instance" };
        let mut lines = printer.declaration(&format!("{start} {{-# INCOHERENT #-}}"), &readable);
        lines += if delegations.is_empty() { "" } else { " where" };
        let mut helpers = Vec::new();
        for it in &delegations {
            lines += &format!("\n  {} = {}", Name::plain(&it.method.name.text).prefix(), it.helper);
            if let Some(signature) = &it.signature {
                let signature = printer.declaration(&format!("{} ::", it.helper), signature);
                let equation = format!("{} = {}", it.helper, printer.name(&it.method).prefix());
                helpers.push(vec![signature, equation]);
            }
        }
        let helpers = helpers.into_iter().map(|declarations| Edit::Declare {
            anchor,
            remark: String::new(),
            declarations,
        });
        let edits = printer.finish(
            [Edit::Declare { anchor, remark, declarations: vec![lines] }]
                .into_iter()
                .chain(helpers),
        );
        let summary = format!("add the lemma {}", plain(&readable.whole()));
        self.propose(anchor, summary, edits, vec![claim]);
        Ok(())
    }

    /// Tells the user if what could use the instance before may no longer.
    fn note_narrowing(
        &mut self,
        translation: &mut Translation,
        solver: &mut Solver,
        id: RuleId,
        context: &[Term],
    ) {
        let rule = &translation.rules[id];
        let (RuleState::Instance(old), Some(span)) = (&rule.state, rule.span()) else { return };
        let old = Vec::from_iter(old.iter().map(|premise| premise.formula));
        let count = rule.variables.count();
        let note = format!(
            "{}: the context of {} had to be narrowed: it asks for more than it did",
            self.project.sources.file(span).name,
            plain(rule.source.head())
        );
        let follows = |&premise: &Term| {
            let (assumed, atom) = translation.problem.store.open(premise, &mut count.clone());
            let givens = [&old[..], &assumed].concat();
            matches!(translation.ask(solver, &givens, atom).1.finding, Finding::Proved(_))
        };
        if !context.iter().all(follows) {
            self.history.notes.insert(note);
        }
    }

    /// In the first module that sees `instance` and every type of `claim`, the last of their
    /// declarations.
    fn anchor(&mut self, claim: &Claim, instance: Option<&Declaration>) -> Span {
        let whole = claim.whole();
        let entities = whole.parts().into_iter().filter_map(Type::head);
        let mut spans = Vec::from_iter(entities.filter_map(|it| self.facts.declaration_of(it)));
        spans.extend(instance.map(|declaration| match declaration {
            Declaration::Clause { data, .. } => data.span,
            other => other.extent().span,
        }));
        let modules = Vec::from_iter(spans.iter().map(|&span| self.module_at(span)));
        let sees_all = |module: &&ModuleId| {
            let below = self.project.below([**module]);
            modules.iter().all(|other| below.contains(other))
        };
        let module = *modules.iter().find(sees_all).unwrap_or(&MODULE);
        spans.retain(|&span| self.module_at(span) == module);
        let outline = &self.project.files[module].module;
        if spans.is_empty() {
            spans.extend(outline.types.iter().map(|extent| extent.span));
            spans.extend(outline.instances.iter().map(|instance| instance.extent.span));
            let imports = outline.imports.iter().filter(|import| !import.extent.range.is_empty());
            spans.extend(imports.map(|import| import.extent.span));
        }
        spans.into_iter().max_by_key(|span| span.end).unwrap_or(outline.body.span)
    }
}

/// If the lemma has the very head of its instance: its premises, about that instance's variables.
fn as_context(translation: &mut Translation, lemma: &Lemma) -> Option<Terms> {
    let store = &mut translation.problem.store;
    let formula = store.implies(&lemma.premises, lemma.head);
    let formula = store.generalise(formula);
    let premises = Clause::of(store, formula).resolve(store, translation.rules[lemma.rule].head);
    premises.filter(|premises| premises.iter().all(|&each| !store.has_meta(each)))
}

/// The instance that `atom` falls under.
fn rule_for(
    translation: &mut Translation,
    solver: &mut Solver,
    premises: &[Term],
    atom: Term,
) -> Option<RuleId> {
    let sequent = Sequent { context: solver.theory.sequents.context(premises), atom };
    let Resolvent { clause: axiom, .. } =
        solver.theory.resolvents(&mut translation.problem.store, sequent).into_iter().next()?;
    translation.axiom_rules.get(&axiom).copied()
}

/// One corecursive lemma among the definitions from `first` on. If GHC needs the others too, it
/// will say so. Horn lemmas are preferred: GHC handles quantified contexts badly.
fn best_lemma(
    translation: &mut Translation,
    solver: &mut Solver,
    first: DefinitionId,
) -> Option<Lemma> {
    let mut corecursive = translation.problem.evidence.corecursive(solver.definitions(), first);
    corecursive.sort_unstable();
    let mut lemmas = Vec::new();
    let later = ids(&(first..solver.definitions().next_idx()));
    for id in later.filter(|id| corecursive.binary_search(id).is_ok()) {
        let (premises, head) =
            translation.problem.store.open(solver.definitions()[id].formula, &mut 0);
        let Some(rule) = rule_for(translation, solver, &premises, head) else { continue };
        let store = &mut translation.problem.store;
        if solver.unfolds_finitely(store, &premises, head) || store.gens(head) == 0 {
            continue;
        }
        let lemma = Lemma { premises: translation.without_implied(&premises), head, rule };
        // A library cannot be edited.
        if translation.rules[rule].span().is_some() || as_context(translation, &lemma).is_none() {
            lemmas.push(lemma);
        }
    }
    let is_quantified = |premise: &&Term| !translation.problem.store.is_atom(**premise);
    lemmas.into_iter().min_by_key(|lemma| lemma.premises.iter().filter(is_quantified).count())
}
