//! Instances and equations. The head of each is translated when its owner is reached, and the
//! rest once the goals reach every constant that the head needs in order to match.

use super::deriving::InstancePremises;
use super::types::{Polarity, Variables};
use super::{Cause, Translator, UsedSynonym};
use crate::base::{Span, define_id};
use crate::haskell::facts::Distrust;
use crate::haskell::facts::syntax::*;
use crate::haskell::source::outline::Declaration;
use crate::logic::{Effect, Gap, Origin, Term, Terms};
use std::rc::Rc;

define_id!(
    /// A rule of a [`Translator`].
    RuleId
);

#[derive(Clone)]
pub enum RuleSource {
    Instance(Rc<ListedInstance>),
    Equation(Rc<ListedEquation>),
}

pub struct ListedRule {
    pub source: RuleSource,
    /// For an instance of the user's, unless it is spliced.
    pub declaration: Option<Declaration>,
    pub origin: Origin,
    pub variables: Variables,
    /// An atom, or the left side of an equation.
    pub head: Term,
    pub state: RuleState,
    /// The synonyms with no parameter that its text uses.
    pub synonyms: Vec<UsedSynonym>,
}

pub enum RuleState {
    Unreached,
    Instance(InstancePremises),
    /// It is an equation, with this right side.
    Equation(Term),
    Untranslated(Cause),
}

/// A rule, and the constants that it still needs.
pub struct Needy {
    pub id: RuleId,
    pub needed: Terms,
}

impl RuleSource {
    pub fn overlap(&self) -> Overlap {
        match self {
            RuleSource::Instance(instance) => instance.overlap,
            RuleSource::Equation(_) => Overlap::default(),
        }
    }

    pub fn head(&self) -> &Type {
        match self {
            RuleSource::Instance(instance) => &instance.head,
            RuleSource::Equation(equation) => &equation.left,
        }
    }

    pub fn place(&self) -> &DeclaredAt {
        match self {
            RuleSource::Instance(instance) => &instance.place,
            RuleSource::Equation(equation) => &equation.place,
        }
    }
}

fn is_fixed_kind(argument: &Type) -> bool {
    argument.is_kind() && argument.variable().is_none()
}

impl ListedRule {
    /// The span of its declaration, if the user wrote that.
    pub fn span(&self) -> Option<Span> {
        self.declaration.as_ref().map(|declaration| declaration.extent().span)
    }

    /// Whether it says more than its head shows with no kinds.
    pub fn fixes_a_kind(&self) -> bool {
        self.source.head().parts().into_iter().any(is_fixed_kind)
    }
}

impl Translator<'_, '_> {
    pub(super) fn declaration(&self, source: &RuleSource) -> Option<Declaration> {
        let (RuleSource::Instance(_), DeclaredAt::Written(point)) = (source, source.place()) else {
            return None;
        };
        self.facts.project.files[point.module].module.declaration_at(point.offset)
    }

    fn origin(&mut self, source: &RuleSource) -> Origin {
        match (self.declaration(source), source.place()) {
            (Some(declaration), _) => Origin::Written(declaration.extent().span),
            (None, DeclaredAt::Written(point)) => Origin::Written(point.span(self.facts.project)),
            (None, DeclaredAt::Imported(name)) => {
                Origin::Imported(self.builder.store.names.intern(name))
            }
        }
    }

    /// Takes in a rule for `owner`, which has been reached.
    pub(super) fn offer(&mut self, owner: Term, source: RuleSource) -> Option<RuleId> {
        let mut variables = Variables::default();
        let head = self.term(source.head(), &mut variables);
        let head = head.map_err(|cause| self.gap_for_unread_head(owner, &source, cause)).ok()?;
        let rule = ListedRule {
            declaration: self.declaration(&source),
            origin: self.origin(&source),
            source,
            variables,
            head,
            state: RuleState::Unreached,
            synonyms: Vec::new(),
        };
        let id = self.rules.push(rule);
        let arguments = self.builder.store.arguments(head);
        let inputs = self.dependencies(owner).into_iter().map(|dependency| dependency.from);
        for positions in inputs.chain([Vec::from_iter(0..arguments.len())]) {
            let given = positions.into_iter().filter_map(|at| arguments.get(at));
            let needed = given.flat_map(|&argument| self.builder.store.constants(argument));
            self.frontier.ready.push(Needy { id, needed: needed.collect() });
        }
        Some(id)
    }

    /// A head that cannot be translated could match anything, unless its outermost types can be.
    pub(super) fn gap_for_unread_head(&mut self, owner: Term, source: &RuleSource, cause: Cause) {
        let is_equation = matches!(source, RuleSource::Equation(_));
        let written = self.arguments(source.head());
        let arity = self.arity(owner).unwrap_or(written.len()) + usize::from(is_equation);
        let mut variables = Variables::default();
        let mut atom = owner;
        for position in 0..arity {
            let rough = written.get(position).and_then(|it| self.outermost(it, &mut variables));
            let argument = rough.unwrap_or_else(|| self.fresh(&mut variables, "x"));
            atom = self.builder.store.apply(atom, &[argument]);
        }
        let overrides = is_equation || source.overlap().overlapping;
        let effect = if overrides { Effect::Overrides } else { Effect::Adds };
        let pattern = Some(self.builder.store.generalise(atom));
        let origin = self.origin(source);
        self.builder.gap(Gap { pattern, effect, origin, cause });
    }

    /// `T x y` for `T a b`, unless `T` is a synonym.
    fn outermost(&mut self, written: &Type, variables: &mut Variables) -> Option<Term> {
        let entity = written.head()?;
        if let Some(TypeDefinition::Synonym(_)) = self.definition(entity) {
            return None;
        }
        let count = self.arguments(written).len();
        let arguments = Vec::from_iter((0..count).map(|_| self.fresh(variables, "x")));
        let constant = self.constant(entity);
        Some(self.builder.store.apply(constant, &arguments))
    }

    /// Translates the rest of a rule, and reaches what that mentions.
    pub(super) fn accept(&mut self, id: RuleId) {
        let source = self.rules[id].source.clone();
        let mut variables = self.rules[id].variables.clone();
        self.synonyms_used.clear();
        let state = match &source {
            RuleSource::Equation(equation) => self.right_side(equation, &mut variables),
            RuleSource::Instance(it) => {
                self.premises(id, it, &mut variables).map(RuleState::Instance)
            }
        };
        let synonyms = std::mem::take(&mut self.synonyms_used);
        self.reach(self.rules[id].head);
        match &state {
            Ok(RuleState::Instance(premises)) => {
                for it in premises.iter() {
                    self.reach(it.formula);
                }
            }
            Ok(RuleState::Equation(right)) => self.reach(*right),
            _ => {}
        }
        let arguments = source.head().arguments();
        self.caveats.needs_kinds |= arguments.iter().any(|argument| is_fixed_kind(argument))
            && arguments.iter().any(|argument| matches!(argument, Type::Variable(_)));
        let rule = &mut self.rules[id];
        rule.variables = variables;
        rule.state = state.unwrap_or_else(RuleState::Untranslated);
        rule.synonyms = synonyms;
    }

    fn right_side(
        &mut self,
        equation: &ListedEquation,
        variables: &mut Variables,
    ) -> Result<RuleState, Cause> {
        let own = variables.count();
        let right = self.term(&equation.right, variables)?;
        match self.builder.store.gens(right) <= own {
            true => Ok(RuleState::Equation(right)),
            false => Err("its right side has a variable that only a kind binds".into()),
        }
    }

    fn premises(
        &mut self,
        id: RuleId,
        instance: &Rc<ListedInstance>,
        variables: &mut Variables,
    ) -> Result<InstancePremises, Cause> {
        if self.supposed_strategy(id).is_some() {
            return self.derived_premises(id, None, variables);
        }
        let declaration = self.rules[id].declaration.clone();
        let doubt = match instance.place {
            DeclaredAt::Written(point) => self.facts.rejected.doubt(point, declaration.as_ref()),
            DeclaredAt::Imported(_) => None,
        };
        let mut unlisted = self.facts.rejected.unlisted.iter();
        self.caveats.ghc_has_less |= unlisted.any(|other| Rc::ptr_eq(other, instance));
        self.caveats.ghc_has_more |= doubt.is_some();
        if let Some(Distrust::NotDerivable(cause)) = doubt {
            return Err(cause);
        }
        if declaration.is_some_and(|it| it.is_inferred()) && (!self.has_kinds() || doubt.is_some())
        {
            let derived = self.derived_premises(id, doubt.as_ref(), variables);
            if derived.is_ok() || doubt.is_some() {
                return derived;
            }
        }
        let listed = self.contexts(&instance.contexts, Polarity::Wanted, variables)?;
        if !self.is_determined(&listed, self.rules[id].head) {
            return Err("a variable of the context is not determined by the head".into());
        }
        let mut premises = InstancePremises::from_iter(listed.into_iter().map(Into::into));
        if self.rules[id].span().is_some_and(|span| self.by_fields.contains(&span)) {
            // Where the fields are not at hand, the written context is all that is known.
            premises.extend(self.derived_premises(id, None, variables).unwrap_or_default());
        }
        Ok(premises)
    }
}
