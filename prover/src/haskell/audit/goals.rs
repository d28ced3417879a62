//! Makes a problem of the evidence: a goal with a supplied proof for each binding.

use super::cycles::Unguarded;
use super::proof::{
    Assumed, BindingId, Core, CoreProof, EvidenceBinding, GivenId, ProofHead, ProofShape,
};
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

struct GoalWriter<'a> {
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
    pub unguarded: Vec<Unguarded>,
    /// The bindings that GHC made: later ones are parts of them.
    pub own: usize,
    pub modules: usize,
}

pub fn problem(mut core: Core, findings: &Findings, sources: &Sources) -> Result<Problem, Fault> {
    let mut builder = Builder::default();
    builder.store = std::mem::take(&mut core.store);
    let is_goal = |(id, binding): &(BindingId, &EvidenceBinding)| {
        !findings.strong.contains(id) && binding.body.as_ref().err() != Some(&NO_EVIDENCE)
    };
    let goals = Vec::from_iter(core.bindings.iter_enumerated().filter(is_goal));
    let definitions =
        goals.iter().enumerate().map(|(place, &(id, _))| (id, DefinitionId::new(place))).collect();
    let mut writer = GoalWriter {
        core: &core,
        builder,
        definitions,
        binders: HashMap::default(),
        names: HashMap::default(),
        used: IndexSet::new(),
    };
    writer.axioms();
    for &(_, binding) in &goals {
        writer.binding(binding);
    }
    let mut audit = Audit::default();
    for obligation in &findings.obligations {
        let goal = writer.obligation(obligation);
        let instance = &core.bindings[obligation.instance];
        audit.explanations.insert(goal, vec![paradox(instance, sources)]);
    }
    for Unguarded { cycle, component } in &findings.unguarded {
        let lines = writer.explanation(cycle, sources);
        for &goal in component.iter().filter_map(|member| writer.definitions.get(member)) {
            audit.explanations.insert(goal, lines.clone());
        }
    }
    let is_ghcs_own = |(id, binding): &&(BindingId, &EvidenceBinding)| {
        *id < findings.own && binding.instance.is_none()
    };
    let bindings = goals.iter().filter(is_ghcs_own).count();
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

/// What it means if the kernel finds a field of `instance` unguarded.
fn paradox(instance: &EvidenceBinding, sources: &Sources) -> String {
    let what = "has a superclass that takes a dictionary of that very class, and nothing guards \
                its use: applied to itself, it would loop";
    let name = instance.instance.as_deref().unwrap_or_default();
    format!("{name}, {}, {what}", sources.place(instance.span))
}

impl GoalWriter<'_> {
    fn axioms(&mut self) {
        for assumption in &self.core.assumptions {
            let name = self.name(&assumption.name);
            self.builder.axiom(Axiom {
                name,
                formula: assumption.formula,
                origin: Origin::Written(Default::default()),
                reading: assumption.kind.reading(),
                listing: Listing::IfUsed,
            });
        }
    }

    fn binding(&mut self, binding: &EvidenceBinding) {
        let treatment = match &binding.body {
            Ok(body) => Treatment::Check(self.closed(&binding.parameters, body)),
            Err(cause) => {
                let inside = unqualified(&binding.inside);
                Treatment::Untranslated(format!("{} in {inside}: {cause}", binding.name).into())
            }
        };
        self.goal(binding, &binding.parameters, binding.formula, treatment);
    }

    fn obligation(&mut self, Obligation { instance, field }: &Obligation) -> DefinitionId {
        let parameters = Vec::from_iter(field.free_givens());
        let unused = self.builder.evidence.binder();
        let body = self.closed(&parameters, field);
        let treatment = Treatment::Check(self.builder.evidence.add(Evidence::Mu(unused, body)));
        self.goal(&self.core.bindings[*instance], &parameters, field.formula, treatment)
    }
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
        binding: &EvidenceBinding,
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

    fn closed(&mut self, parameters: &[GivenId], body: &CoreProof) -> Ev {
        let binders = Vec::from_iter(parameters.iter().map(|&given| self.binder(given)));
        let body = self.evidence(body);
        self.builder.evidence.lambdas(&binders, body)
    }

    fn evidence(&mut self, proof: &CoreProof) -> Ev {
        match &proof.shape {
            ProofShape::Gen(body) => self.evidence(body),
            ProofShape::Lambda(given, body) => self.closed(&[*given], body),
            ProofShape::Applied(head, arguments) => {
                let head = match *head {
                    ProofHead::Given(given) => Evidence::Variable(self.binder(given)),
                    ProofHead::Binding(id) => Evidence::Definition(self.definitions[&id]),
                    ProofHead::Axiom(index) => {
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
        let constraint = |binding: &EvidenceBinding| {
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
            if let Some(instance) = &binding.instance {
                lines.push(format!("on the cycle: {instance}, {}", sources.place(binding.span)));
            }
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
