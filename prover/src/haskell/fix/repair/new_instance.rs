//! Derives an instance that is missing on one of the user's own types, with all that it needs in
//! turn. It never writes a method, nor an orphan.

use super::Planner;
use super::deriving::keywords;
use super::extension::{ANY_CLASS, NEWTYPE};
use crate::base::{Error, Span};
use crate::haskell::axioms::{Supposed, TranslationMode, Translator, is_stock};
use crate::haskell::facts::Facts;
use crate::haskell::facts::syntax::*;
use crate::haskell::fix::claim::Claim;
use crate::haskell::fix::edit::{Addition, Edit};
use crate::haskell::fix::history::Derived;
use crate::haskell::fix::print::plain;
use crate::haskell::project::messages::ModulePoint;
use crate::haskell::source::outline::{self, Strategy, around};
use crate::search::{Inferred, Solver};
use std::rc::Rc;

/// An instance that can be added.
struct Candidate {
    /// About the parameters of its type.
    head: Type,
    /// `Anyclass` stands for the default methods of its class, however that comes to be written.
    strategy: Strategy,
    asked: Type,
    /// Where its type is declared.
    point: ModulePoint,
}

impl Candidate {
    fn by_fields(&self) -> Option<Strategy> {
        Some(self.strategy.clone()).filter(|strategy| *strategy != Strategy::Anyclass)
    }
}

/// The type that an instance is for.
fn subject(head: &Type) -> Option<&Type> {
    head.arguments().last().copied()
}

/// Whether `applied` falls under `head`, which is that of a type or of an instance of a data
/// family.
fn is_declared_by(applied: &Type, head: &Type) -> bool {
    let mut todo = vec![(applied.without_kinds(), head.without_kinds())];
    while let Some((ours, theirs)) = todo.pop() {
        let (function, arguments) = ours.spine();
        let (declared, parameters) = theirs.spine();
        if declared.variable().is_some() {
            continue;
        } else if function != declared {
            return false;
        }
        todo.extend(arguments.into_iter().cloned().zip(parameters.into_iter().cloned()));
    }
    true
}

/// The declaration that has the constructors of `applied`, if it is the user's.
fn declaration_of(facts: &mut Facts, applied: &Type) -> Option<(Rc<ListedData>, ModulePoint)> {
    let listing = facts.listing(applied.head()?)?;
    let data = match listing.definition.as_ref()? {
        TypeDefinition::Data(data) => data,
        _ => listing.data_instances.iter().find(|it| is_declared_by(applied, &it.head))?,
    };
    match data.place {
        DeclaredAt::Written(point) => Some((data.clone(), point)),
        DeclaredAt::Imported(_) => None,
    }
}

/// Has `translator` take `claim` for an instance, or else derive one with `strategy`.
pub fn suppose(translator: &mut Translator, claim: &Claim, strategy: Option<Strategy>) {
    if let Some((_, point)) =
        subject(&claim.head).and_then(|it| declaration_of(translator.facts, it))
    {
        let instance = ListedInstance {
            place: DeclaredAt::Written(point),
            overlap: Overlap::default(),
            contexts: claim.context.clone(),
            head: claim.head.clone(),
        };
        translator.suppose(Supposed { instance: instance.into(), strategy });
    }
}

/// `Generic T` for each `Rep T` in `constraint`, which cannot reduce without it.
fn representations(constraint: &Type) -> Vec<Type> {
    let generic = |part: &Type| {
        let family =
            part.head().filter(|it| it.is("GHC.Generics.Rep") || it.is("GHC.Generics.Rep1"))?;
        let name = Name::new(&family.name.qualifier, &family.name.text.replace("Rep", "Generic"));
        let class = Type::Entity(Entity { name, space: Space::Types });
        Some(Type::applied(class, vec![(*part.arguments().first()?).clone()]))
    };
    constraint.parts().into_iter().filter_map(generic).collect()
}

/// Whether GHC's stock instance of `class` exists for a type with these constructors.
fn has_right_shape(class: &Entity, constructors: &[Constructor]) -> bool {
    let is_enumeration =
        !constructors.is_empty() && constructors.iter().all(|it| it.fields.is_empty());
    match &*class.name.text {
        "Enum" => is_enumeration,
        "Bounded" | "Ix" => is_enumeration || constructors.len() == 1,
        _ => true,
    }
}

/// Whether each clause of `data` has a strategy. If it has no clause, the module sets the style.
fn states_strategies(module: &outline::Module, data: &outline::DataDeclaration) -> bool {
    let are_stated = |data: &outline::DataDeclaration| {
        data.clauses.iter().all(|it| it.strategy != Strategy::Unstated)
    };
    if data.clauses.is_empty() {
        module.has_extension("DerivingStrategies") && module.data.iter().all(|it| are_stated(it))
    } else {
        are_stated(data)
    }
}

impl Planner<'_, '_> {
    fn written_data(&self, point: ModulePoint) -> Option<&Rc<outline::DataDeclaration>> {
        around(&self.project.files[point.module].module.data, point.offset, |data| &data.range)
    }

    /// The instances that `data` has of the classes that `is_class` picks.
    fn instances_of(
        &mut self,
        data: &ListedData,
        is_class: impl Fn(&Entity) -> bool,
    ) -> Vec<DeclaredAt> {
        let listing = data.head.head().and_then(|entity| self.facts.listing(entity));
        let is_for_it = |it: &Type| it.head().is_some() && is_declared_by(it, &data.head);
        let instances = listing.iter().flat_map(|listing| &listing.instances).filter(|instance| {
            instance.head.head().is_some_and(&is_class)
                && subject(&instance.head).is_some_and(is_for_it)
        });
        instances.map(|instance| instance.place.clone()).collect()
    }

    fn has_equality_by_hand(&mut self, data: &ListedData) -> bool {
        self.instances_of(data, |class| class.is("GHC.Classes.Eq")).into_iter().any(|place| {
            let DeclaredAt::Written(point) = place else { return false };
            let declaration = self.project.files[point.module].module.declaration_at(point.offset);
            declaration.is_some_and(|it| it.strategy().is_none())
        })
    }

    /// A newtype is often there to have fewer instances than what it wraps. So it takes one from
    /// there only in a module that has asked for such deriving.
    fn strategy(&mut self, leaf: &Type, data: &ListedData, point: ModulePoint) -> Option<Strategy> {
        let class = self.class_of(leaf)?;
        let entity = leaf.head()?;
        let module = &self.project.files[point.module].module;
        let clauses = &self.written_data(point)?.clauses;
        let takes_from_inside = data.is_newtype
            && (NEWTYPE.iter().any(|name| module.has_extension(name))
                || clauses.iter().any(|clause| clause.strategy == Strategy::Newtype));
        let has_defaults = !class.needs_methods
            && (class.has_default_signatures
                || module.has_extension(ANY_CLASS) && !class.methods.is_empty());
        // A derived order could disagree with an equality that is written by hand.
        if entity.is("GHC.Classes.Ord") && self.has_equality_by_hand(data) {
            None
        } else if is_stock(entity) && has_right_shape(entity, data.constructors.as_ref()?) {
            Some(Strategy::Stock)
        } else if takes_from_inside && !(has_defaults && module.has_extension(ANY_CLASS)) {
            Some(Strategy::Newtype)
        } else {
            has_defaults.then_some(Strategy::Anyclass)
        }
    }

    fn candidate(&mut self, leaf: &Type, asked: &Type) -> Option<Candidate> {
        let (class, arguments) = leaf.spine();
        let (last, others) = arguments.split_last()?;
        let (data, point) = declaration_of(&mut self.facts, last)?;
        if !self.instances_of(&data, |it| Some(it) == leaf.head()).is_empty()
            || self.project.files[point.module].is_boot()
            || others.iter().any(|other| !other.free_variables().is_empty())
        {
            return None;
        }
        let declared = data.head.without_kinds();
        let (constructor, parameters) = declared.spine();
        let parameters = parameters.into_iter().take(last.arguments().len()).cloned().collect();
        let mut arguments = Vec::from_iter(others.iter().map(|&other| other.clone()));
        arguments.push(Type::applied(constructor.clone(), parameters));
        Some(Candidate {
            head: Type::applied(class.clone(), arguments),
            strategy: self.strategy(leaf, &data, point)?,
            asked: asked.clone(),
            point,
        })
    }

    /// Where the resolution of each of `goals` stops, with `supposed` beside the project's own
    /// instances. Also what each of those needs of its parameters.
    fn dead_ends(
        &mut self,
        goals: &[Type],
        by_fields: &[Span],
        supposed: &[Candidate],
    ) -> Result<(Vec<Vec<Type>>, Vec<Claim>), Error> {
        let mut translator = Translator::new(&mut self.facts, TranslationMode::InferringContexts);
        translator.by_fields = by_fields.to_vec();
        let mut claims = Vec::new();
        for candidate in supposed {
            claims.push(Claim { context: Vec::new(), head: candidate.head.clone() });
            suppose(&mut translator, &claims[claims.len() - 1], candidate.by_fields());
        }
        let asked = Vec::from_iter(goals.iter().map(|goal| translator.constraint(goal).ok()));
        let heads = Vec::from_iter(claims.iter().map(|it| translator.constraint(&it.head).ok()));
        let mut translation = translator.finish()?;
        let mut solver = Solver::new(&mut translation.problem, self.budget);
        let mut ends = vec![Vec::new(); goals.len()];
        for (ends, asked) in ends.iter_mut().zip(&asked) {
            let Some(asked) = asked else { continue };
            for &formula in &asked.formulas {
                let leaves = solver.dead_ends(&mut translation.problem.store, &[], formula);
                ends.extend(
                    leaves.iter().map(|&it| translation.written(it, &asked.variables.names)),
                );
            }
        }
        for (claim, head) in claims.iter_mut().zip(heads) {
            if let Some(head) = head
                && let Inferred::Context(context) =
                    solver.infer_context(&mut translation.problem, &[], &head.formulas)
            {
                let context = translation.without_implied(&context);
                claim.context = context
                    .iter()
                    .map(|&it| translation.written(it, &head.variables.names))
                    .collect();
            }
        }
        Ok((ends, claims))
    }

    /// Adds what can be derived of all that `goals` lack. The standalone derivings at `by_fields`
    /// ask for their fields. Returns whether there was anything.
    pub fn add_instances(&mut self, goals: &[Type], by_fields: &[Span]) -> Result<bool, Error> {
        let mut goals = goals.to_vec();
        goals.extend(Vec::from_iter(goals.iter().flat_map(representations)));
        let mut found = Vec::<Candidate>::new();
        loop {
            let count = found.len();
            let (ends, claims) = self.dead_ends(&goals, by_fields, &found)?;
            for (goal, leaves) in goals.iter().zip(&ends) {
                for leaf in leaves {
                    let is_new = |new: &Candidate| found.iter().all(|it| it.head != new.head);
                    found.extend(self.candidate(leaf, goal).filter(is_new));
                }
            }
            if found.len() == count {
                for (it, claim) in found.into_iter().zip(claims) {
                    self.add_instance(it, claim);
                }
                return Ok(count > 0);
            }
        }
    }

    /// The declaration that an instance is to follow, if its class is declared in a module that
    /// imports its type.
    fn later_class(&mut self, candidate: &Candidate) -> Option<Span> {
        let class = self.facts.declaration_of(candidate.head.head()?)?;
        let module = self.module_at(class);
        let is_later = module != candidate.point.module
            && self.project.below([module]).contains(&candidate.point.module);
        is_later.then_some(class)
    }

    fn add_instance(&mut self, candidate: Candidate, claim: Claim) {
        let Some(data) = self.written_data(candidate.point).cloned() else { return };
        let later_class = self.later_class(&candidate);
        let place = later_class.unwrap_or(data.span);
        let module = self.module_at(place);
        let file = &self.project.files[module];
        let has = |name: &str| file.module.has_extension(name);
        let is_ambiguous =
            candidate.strategy != Strategy::Stock && has(ANY_CLASS) && NEWTYPE.into_iter().any(has);
        let strategy =
            if states_strategies(&file.module, &data) || (is_ambiguous && data.is_newtype) {
                candidate.strategy.clone()
            } else {
                Strategy::Unstated
            };
        let is_plain_instance = candidate.strategy == Strategy::Anyclass
            && (!has(ANY_CLASS) || data.has_parameters || later_class.is_some());
        let (class, mut arguments) = candidate.head.spine();
        arguments.pop();
        let class = Type::applied(class.clone(), arguments.into_iter().cloned().collect());
        let mut printer = self.printer(module);
        let written = printer.written(&candidate.head);
        let standalone = format!("{} {written}", keywords(&strategy));
        let edit = if is_plain_instance {
            Edit::Declare {
                anchor: place,
                remark: String::new(),
                declarations: vec![format!("instance {written}")],
            }
        } else if later_class.is_some() {
            Edit::Declare { anchor: place, remark: String::new(), declarations: vec![standalone] }
        } else {
            Edit::AddClass {
                data,
                addition: Addition { class: printer.written(&class), strategy, standalone },
            }
        };
        let edits = printer.finish([edit]);
        self.propose(place, format!("derive {}", plain(&candidate.head)), edits, Vec::new());
        let strategy = candidate.by_fields();
        self.history.derived.push(Derived {
            claim,
            strategy,
            asked: candidate.asked,
            written,
            home: file.root(),
        });
    }
}
