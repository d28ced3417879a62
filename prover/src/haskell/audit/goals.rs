//! Makes a problem of the evidence: a goal with a supplied proof for each binding.

use super::proof::{Assumed, Binding, BindingId, Core, GivenId, Head, Proof, Shape};
use super::scan::NO_EVIDENCE;
use super::strength::Obligation;
use super::tokens::unqualified;
use crate::base::{Fault, Sources};
use crate::logic::{
    Audit, Axiom, AxiomId, Binder, Builder, Count, DefinitionId, Ev, Evidence, Goal, Listing,
    Origin, Problem, Symbol, Term, Terms, TitledList, Treatment,
};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

struct Writer<'a> {
    core: &'a Core,
    builder: Builder,
    definitions: HashMap<BindingId, DefinitionId>,
    binders: HashMap<GivenId, Binder>,
    /// How often each name has been given out.
    names: HashMap<String, usize>,
    used: IndexSet<usize>,
}

pub struct Findings {
    pub strong: HashSet<BindingId>,
    pub obligations: Vec<Obligation>,
    /// Each cycle with no guard, and the component that it spoils.
    pub unguarded: Vec<(IndexSet<BindingId>, IndexSet<BindingId>)>,
    /// The bindings that GHC made: later ones are parts of them.
    pub own: usize,
    pub modules: usize,
}

pub fn problem(mut core: Core, findings: &Findings, sources: &Sources) -> Result<Problem, Fault> {
    let mut builder = Builder::default();
    builder.store = std::mem::take(&mut core.store);
    let is_goal = |(id, binding): &(BindingId, &Binding)| {
        !findings.strong.contains(id) && binding.body.as_ref().err() != Some(&NO_EVIDENCE)
    };
    let goals = Vec::from_iter(core.bindings.iter_enumerated().filter(is_goal));
    let definitions =
        goals.iter().enumerate().map(|(place, goal)| (goal.0, DefinitionId::new(place))).collect();
    let mut writer = Writer {
        core: &core,
        builder,
        definitions,
        binders: HashMap::default(),
        names: HashMap::default(),
        used: IndexSet::new(),
    };
    for assumption in &core.assumptions {
        let name = writer.name(&assumption.name);
        let origin = Origin::Written(Default::default());
        writer.builder.axiom(Axiom {
            name,
            formula: assumption.formula,
            origin,
            reading: assumption.kind.reading(),
            listing: Listing::IfUsed,
        });
    }
    let mut audit = Audit::default();
    for &(_, binding) in &goals {
        let treatment = match &binding.body {
            Ok(body) => Treatment::Check(writer.closed(&binding.parameters, body)),
            Err(cause) => Treatment::Untranslated(
                format!("{} in {}: {cause}", binding.name, unqualified(&binding.inside)).into(),
            ),
        };
        writer.goal(binding, &binding.parameters, binding.formula, treatment);
    }
    for Obligation { instance, field } in &findings.obligations {
        let parameters = Vec::from_iter(field.free_givens());
        let instance = &core.bindings[*instance];
        let unused = writer.builder.evidence.binder();
        let body = writer.closed(&parameters, field);
        let treatment = Treatment::Check(writer.builder.evidence.add(Evidence::Mu(unused, body)));
        let goal = writer.goal(instance, &parameters, field.formula, treatment);
        let what = "has a superclass that takes a dictionary of that very class, and nothing \
                    guards its use: applied to itself, it would loop";
        audit.explanations.insert(
            goal,
            vec![format!(
                "{}, {}, {what}",
                instance.instance.as_deref().unwrap_or_default(),
                sources.place(instance.span)
            )],
        );
    }
    for (cycle, component) in &findings.unguarded {
        let lines = writer.explanation(cycle, sources);
        audit.explanations.extend(
            component
                .iter()
                .filter_map(|member| Some((*writer.definitions.get(member)?, lines.clone()))),
        );
    }
    let bindings =
        goals.iter().filter(|goal| goal.0 < findings.own && goal.1.instance.is_none()).count();
    audit.counts = vec![
        Count { title: "modules", count: findings.modules },
        Count { title: "dictionary bindings", count: bindings },
        Count { title: "instances", count: core.instances.len() },
        Count {
            title: "instances that are no guard",
            count: core.instances.len() - findings.strong.len(),
        },
    ];
    audit.assumed = writer.assumed();
    let classes = Vec::from_iter(core.one_method_classes.iter().cloned());
    audit.not_covered = vec![TitledList { title: "classes with one method", items: classes }];
    Ok(Problem { audit: Some(audit), ..writer.builder.finish()? })
}

impl Writer<'_> {
    /// An identifier like GHC's name, which no other axiom or goal has.
    fn name(&mut self, ghcs: &str) -> Symbol {
        let letters = unqualified(ghcs)
            .replace("[]", "List")
            .replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "");
        let stem =
            if letters.starts_with(char::is_alphabetic) { letters } else { format!("x{letters}") };
        let count = self.names.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1);
        self.builder.store.names.intern(&if *count == 1 { stem } else { format!("{stem}'{count}") })
    }

    fn goal(
        &mut self,
        binding: &Binding,
        parameters: &[GivenId],
        formula: Term,
        treatment: Treatment,
    ) -> DefinitionId {
        let name = self.name(&binding.name);
        let store = &mut self.builder.store;
        let formula = store.implies(
            &Terms::from_iter(parameters.iter().map(|&given| self.core.given(given))),
            formula,
        );
        let formula = store.generalise(formula);
        self.builder.goal(Goal { treatment, ..Goal::new(name, formula, binding.span) })
    }

    fn binder(&mut self, given: GivenId) -> Binder {
        *self.binders.entry(given).or_insert_with(|| self.builder.evidence.binder())
    }

    fn closed(&mut self, parameters: &[GivenId], body: &Proof) -> Ev {
        let binders = Vec::from_iter(parameters.iter().map(|&given| self.binder(given)));
        let body = self.evidence(body);
        self.builder.evidence.lambdas(&binders, body)
    }

    fn evidence(&mut self, proof: &Proof) -> Ev {
        match &proof.shape {
            Shape::Gen(body) => self.evidence(body),
            Shape::Lambda(given, body) => self.closed(&[*given], body),
            Shape::Applied(head, arguments) => {
                let head = match *head {
                    Head::Given(given) => Evidence::Variable(self.binder(given)),
                    Head::Binding(id) => Evidence::Definition(self.definitions[&id]),
                    Head::Axiom(index) => {
                        self.used.insert(index);
                        Evidence::Axiom(AxiomId::new(index))
                    }
                };
                let head = self.builder.evidence.add(head);
                let arguments = Vec::from_iter(arguments.iter().map(|each| self.evidence(each)));
                self.builder.evidence.apply(head, arguments)
            }
        }
    }

    fn explanation(&self, cycle: &IndexSet<BindingId>, sources: &Sources) -> Vec<String> {
        let core = self.core;
        let store = &self.builder.store;
        let constraint = |binding: &Binding| {
            store
                .arguments(store.conclusion(binding.formula))
                .first()
                .map(|&each| store.show(each))
                .unwrap_or_default()
        };
        let mut lines = vec![format!(
            "the dictionary for {} is made from itself, and no instance builds a superclass on \
             the way: selecting one, or calling its methods, would hang or throw <<loop>>",
            constraint(&core.bindings[cycle[0]])
        )];
        let members = cycle.iter().map(|&member| &core.bindings[member]);
        for binding in members.clone().filter(|binding| binding.instance.is_none()).take(10) {
            let inside = if binding.inside == binding.name {
                String::new()
            } else {
                format!(" in {}", unqualified(&binding.inside))
            };
            lines.push(format!(
                "on the cycle: {} :: {}{inside}, {}",
                binding.name,
                constraint(binding),
                sources.place(binding.span)
            ));
        }
        let involved: IndexSet<BindingId> =
            cycle.iter().chain(members.flat_map(|binding| &binding.inlined)).copied().collect();
        for binding in involved.into_iter().map(|id| &core.bindings[id]).take(1000) {
            lines.extend(binding.instance.as_ref().map(|instance| {
                format!("on the cycle: {instance}, {}", sources.place(binding.span))
            }));
        }
        lines
    }

    fn assumed(&self) -> Vec<TitledList> {
        let mut outside = IndexSet::new();
        let mut built_in = IndexSet::new();
        let mut casts = IndexSet::new();
        for assumption in self.used.iter().map(|&index| &self.core.assumptions[index]) {
            let formula = || self.builder.store.show(assumption.formula);
            match assumption.kind {
                Assumed::Outside | Assumed::OutsideGuard => outside.insert(assumption.name.clone()),
                Assumed::BuiltIn => built_in.insert(formula()),
                Assumed::Cast | Assumed::Force if !assumption.name.starts_with("make") => {
                    casts.insert(formula())
                }
                _ => false,
            };
        }
        let list =
            |title, items: IndexSet<String>| TitledList { title, items: Vec::from_iter(items) };
        vec![
            list("instances from outside", outside),
            list("built-in evidence", built_in),
            list("casts", casts),
        ]
    }
}
