//! Turns the rules that were reached into axioms, with GHC's choice among those that overlap.

use super::rules::{ListedRule, RuleId, RuleSource, RuleState};
use super::{Breadth, TranslationMode, Translator};
use crate::haskell::facts::syntax::TypeDefinition;
use crate::logic::{
    Axiom, AxiomId, Caption, Caution, Clause, Effect, Exception, Gap, Listing, Reading, Store,
    Style, Symbol, Term, Unifiable, Unifier,
};
use foldhash::HashMap;

impl Translator<'_, '_> {
    /// `Eq'Maybe`, for a head `Eq (Maybe a)`.
    pub(super) fn axiom_name(&mut self, head: Term) -> Symbol {
        let store = &mut self.builder.store;
        let (class, arguments) = store.spine(head);
        let parts = [class]
            .into_iter()
            .chain(arguments.into_iter().take(3))
            .map(|each| store.name_of(store.head(each)));
        let name = Vec::from_iter(parts.filter(|part| !part.is_empty())).join("'");
        store.names.intern(&self.constants.unique(name))
    }

    /// The head of a rule as a quantified atom. That of an equation has any result.
    fn pattern(&mut self, id: RuleId) -> Term {
        let ListedRule { head, variables, source, .. } = &self.rules[id];
        let store = &mut self.builder.store;
        let result =
            matches!(source, RuleSource::Equation(_)).then(|| store.eigen(variables.count()));
        let atom = store.apply(*head, result.as_slice());
        store.generalise(atom)
    }

    pub(super) fn add_axioms(&mut self) {
        let mut instances = Unifiable::default();
        let mut equations = indexmap::IndexMap::<Term, Vec<RuleId>>::new();
        for id in self.rules.indices() {
            let pattern = self.pattern(id);
            let store = &self.builder.store;
            match self.rules[id].source {
                RuleSource::Equation(_) => {
                    equations.entry(store.head(self.rules[id].head)).or_default().push(id)
                }
                _ => instances.add(store, store.conclusion(pattern), id),
            }
        }
        for family in self.frontier.reached.clone() {
            if let Some(TypeDefinition::Family(declared)) = self.definition_of(family) {
                let own = equations.swap_remove(&family).unwrap_or_default();
                let arity = self.arguments(&declared.head).len();
                self.add_family(family, arity, &own, declared.closed.is_some());
            }
        }
        for id in self.rules.indices() {
            if let RuleState::Instance(_) = self.rules[id].state
                && let Some(axiom) = self.add_axiom(id, &[])
            {
                self.settle_overlap(id, axiom, &instances);
            }
            if let RuleState::Untranslated(cause) = &self.rules[id].state {
                let cause = cause.clone();
                let origin = self.rules[id].origin;
                let pattern = Some(self.pattern(id));
                self.builder.gap(Gap { pattern, effect: Effect::Overrides, origin, cause });
            }
            if self.breadth == Breadth::WithGaps
                && matches!(self.rules[id].state, RuleState::Unreached)
            {
                let pattern = Some(self.pattern(id));
                let origin = self.rules[id].origin;
                let cause = "a variable could be a type that the goal does not mention".into();
                self.builder.gap(Gap { pattern, effect: Effect::Adds, origin, cause });
            }
        }
    }

    /// `earlier` is for an equation of a closed family.
    fn add_axiom(&mut self, id: RuleId, earlier: &[Term]) -> Option<AxiomId> {
        let is_supposed = self.supposed_strategy(id).is_some();
        let ListedRule { declaration, origin, variables, head, state, .. } = &self.rules[id];
        let store = &mut self.builder.store;
        let show = |store: &Store, term| store.show_as(term, Style::naming(&variables.names));
        let (body, caption) = match state {
            RuleState::Instance(premises) => {
                let formulas = Vec::from_iter(premises.iter().map(|premise| premise.formula));
                let askers = premises.iter().map(|premise| premise.asker.clone()).collect();
                let is_derived =
                    is_supposed || declaration.as_ref().is_some_and(|it| it.strategy().is_some());
                let keyword = if is_derived { "deriving" } else { "instance" };
                (
                    store.implies(&formulas, *head),
                    Caption { text: format!("{keyword} {}", show(store, *head)), premises: askers },
                )
            }
            RuleState::Equation(right) => {
                let text = format!("type {} = {}", show(store, *head), show(store, *right));
                (store.apply(*head, &[*right]), Caption { text, premises: Vec::new() })
            }
            _ => return None,
        };
        let formula = store.generalise(body);
        let origin = *origin;
        let is_equation = matches!(state, RuleState::Equation(_));
        if let Some(obstacle) = self.builder.obstacle(formula) {
            self.rules[id].state = RuleState::Untranslated(
                obstacle.at(&self.builder.store, Default::default()).message,
            );
            return None;
        }
        let name = self.axiom_name(self.rules[id].head);
        let axiom =
            Axiom { name, formula, origin, reading: Reading::Ordinary, listing: Listing::IfUsed };
        let axiom = if is_equation {
            self.builder.equation(axiom, earlier)
        } else {
            self.builder.axiom(axiom)
        };
        if self.purpose == TranslationMode::FindingLemmas {
            self.builder.leave_superclasses_to_reader(axiom);
        }
        self.builder.caption(axiom, caption);
        self.axiom_rules.insert(axiom, id);
        Some(axiom)
    }

    /// An equation of a closed family applies only where no earlier one that disagrees could.
    /// Where none applies, the application is a type of its own.
    fn add_family(&mut self, family: Term, arity: usize, equations: &[RuleId], is_closed: bool) {
        let variables = self.variables(arity);
        let stuck = self.builder.store.apply(family, &variables);
        let head = self.builder.store.apply(stuck, &[stuck]);
        let last_resort =
            self.listed_rule(&[], head, "an application that does not reduce", Listing::IfCited);
        for (position, &id) in equations.iter().enumerate() {
            let mut earlier = Vec::new();
            if is_closed {
                for &other in &equations[..position] {
                    if self.disagree(other, id) {
                        earlier.push(self.pattern(other));
                    }
                }
            }
            if let Some(axiom) = self.add_axiom(id, &earlier) {
                for &pattern in &earlier {
                    self.builder.exception(
                        axiom,
                        Exception { pattern, caution: Caution::Yield, unless: Vec::new() },
                    );
                }
            }
            let pattern = self.pattern(id);
            self.builder.exception(
                last_resort,
                Exception { pattern, caution: Caution::Proceed, unless: earlier },
            );
        }
    }

    /// Whether two equations have a common instance, and may differ on it.
    fn disagree(&mut self, a: RuleId, b: RuleId) -> bool {
        let mut unifier = Unifier::default();
        let (left, right) = self.loose_sides(a, &mut unifier);
        let (other_left, other_right) = self.loose_sides(b, &mut unifier);
        let store = &mut self.builder.store;
        unifier.unify(store, left, other_left).is_ok()
            && unifier.solved(store, right) != unifier.solved(store, other_right)
    }

    /// The two sides of an equation, about new metavariables. One that is not translated may have
    /// any right side.
    fn loose_sides(&mut self, id: RuleId, unifier: &mut Unifier) -> (Term, Term) {
        let ListedRule { head, state, variables, .. } = &self.rules[id];
        let store = &mut self.builder.store;
        let right = if let RuleState::Equation(right) = state {
            *right
        } else {
            store.eigen(variables.count())
        };
        let whole = store.implies(&[*head], right);
        let loose = unifier.loosen(store, whole);
        (store.leading_premises(loose)[0], store.after_premises(loose))
    }

    fn is_instance_of(&mut self, specific: Term, general: RuleId) -> bool {
        let pattern = self.pattern(general);
        let store = &mut self.builder.store;
        Clause::of(store, pattern).matches(store, specific).is_some()
    }

    /// The rules of GHC's guide, under "Overlapping instances", for each pair of instances.
    fn settle_overlap(&mut self, id: RuleId, axiom: AxiomId, index: &Unifiable<RuleId>) {
        let own = self.pattern(id);
        let rivals = index.candidates(&self.builder.store, self.builder.store.conclusion(own));
        let mut common_instances = HashMap::default();
        for &rival in rivals.iter().filter(|&&rival| rival != id) {
            let mut unifier = Unifier::default();
            let store = &mut self.builder.store;
            let [a, b] = [id, rival].map(|each| unifier.loosen(store, self.rules[each].head));
            if unifier.unify(store, a, b).is_ok() {
                let common = unifier.solved(store, a);
                common_instances.insert(rival, store.close(common));
            }
        }
        for (rival, &common) in
            rivals.iter().filter_map(|&rival| Some((rival, common_instances.get(&rival)?)))
        {
            let ours = self.rules[id].source.overlap();
            let theirs = self.rules[rival].source.overlap();
            let is_wider = self.is_instance_of(self.rules[rival].head, id);
            let is_narrower = self.is_instance_of(self.rules[id].head, rival);
            let caution =
                if ours.incoherent || theirs.incoherent { Caution::Proceed } else { Caution::Wait };
            let yields = (is_wider && !is_narrower && (ours.overlappable || theirs.overlapping))
                || (!is_narrower && ours.incoherent && !theirs.incoherent);
            let prevails = (is_narrower && !is_wider && (theirs.overlappable || ours.overlapping))
                || (!is_wider && theirs.incoherent && !ours.incoherent);
            // A third instance may stand just where these two meet.
            let is_covered = !is_wider
                && !is_narrower
                && rivals.iter().any(|&third| self.pattern(third) == common);
            if yields {
                let pattern = self.pattern(rival);
                self.builder.exception(axiom, Exception { pattern, caution, unless: Vec::new() });
            } else if !prevails && !is_covered {
                let cause = "two instances overlap here, and no pragma says which to prefer".into();
                self.builder.gap(Gap {
                    pattern: Some(common),
                    effect: Effect::Overrides,
                    origin: self.rules[id].origin,
                    cause,
                });
            }
        }
    }
}
