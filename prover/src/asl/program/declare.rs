//! Checks the names and kinds in data types, classes, instances and signatures.

use super::syntax::{InstanceDeclaration, Program, TypeOrClass, TypeSignature};
use crate::asl::read::{Named, WrittenFormula};
use crate::base::{Fault, Span};
use crate::logic::{
    ARROW, AxiomId, Clause, ConstantRole, Kinds, Node, Problem, Store, Style, Superclasses, Symbol,
    Term, Terms, Unifiable, Unifier,
};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;

/// A type scheme is the formula `∀ a… . C1 ⇒ … ⇒ Cn ⇒ t`.
pub struct DataConstructor {
    pub name: Symbol,
    pub scheme: Term,
    pub arity: usize,
}

pub struct ClassMethod {
    /// Its class comes first among its constraints.
    pub scheme: Term,
    pub class: usize,
    pub position: usize,
}

pub struct CheckedInstance {
    pub class: usize,
    /// For each method of that class, which binding defines it.
    pub bindings: Vec<usize>,
}

#[derive(Default)]
pub struct Declarations {
    pub constructors: Vec<DataConstructor>,
    pub constructor_named: HashMap<Symbol, usize>,
    pub methods: Vec<ClassMethod>,
    pub method_named: HashMap<Symbol, usize>,
    pub instances: Vec<CheckedInstance>,
    pub signatures: HashMap<Symbol, Term>,
}

struct Declarer<'a> {
    store: &'a mut Store,
    superclasses: &'a Superclasses,
    kinds: Kinds,
    types: HashMap<Symbol, usize>,
    classes: HashMap<Symbol, usize>,
    /// The predicates of bare axioms, which a context may name too.
    predicates: HashSet<Term>,
    declarations: Declarations,
}

pub fn declare(problem: &mut Problem, program: &Program) -> Result<Declarations, Fault> {
    let store = &mut problem.store;
    let heads: IndexVec<AxiomId, Term> =
        problem.axioms.iter().map(|axiom| Clause::of(store, axiom.formula).head).collect();
    let predicates = heads.iter().map(|&head| store.head(head)).collect();
    let mut declarer = Declarer {
        store,
        superclasses: &problem.superclasses,
        kinds: Kinds::default(),
        types: HashMap::default(),
        classes: HashMap::default(),
        predicates,
        declarations: Declarations::default(),
    };
    declarer.arrow()?;
    for (index, data) in program.data.iter().enumerate() {
        define(declarer.store, &mut declarer.types, data.name, index)?;
    }
    for (index, class) in program.classes.iter().enumerate() {
        define(declarer.store, &mut declarer.classes, class.name, index)?;
    }
    for data in &program.data {
        declarer.head(data, ConstantRole::Type)?;
    }
    for class in &program.classes {
        declarer.head(class, ConstantRole::Predicate)?;
    }
    for data in &program.data {
        declarer.constructors(data)?;
    }
    for (index, class) in program.classes.iter().enumerate() {
        declarer.methods(index, class)?;
    }
    for instance in &program.instances {
        declarer.instance(program, instance, heads[instance.axiom])?;
    }
    for signature in &program.signatures {
        declarer.signature(signature)?;
    }
    let declarations = declarer.declarations;
    forbid_overlap(problem, program)?;
    Ok(declarations)
}

pub fn define<T>(
    store: &Store,
    names: &mut HashMap<Symbol, T>,
    Named { symbol: name, span }: Named,
    value: T,
) -> Result<(), Fault> {
    match names.insert(name, value) {
        None => Ok(()),
        Some(_) => Err(Fault::input(span, format!("`{}` is defined twice", store.show_name(name)))),
    }
}

/// The parameters and the result of a function type.
pub fn arrows(store: &Store, mut result: Term) -> (Terms, Term) {
    let mut parameters = Terms::new();
    while let Some((from, to)) = store.as_arrow(result) {
        parameters.push(from);
        result = to;
    }
    (parameters, result)
}

impl Declarer<'_> {
    /// `(a -> a) -> (a -> a)` is well-kinded only if `->` is of kind `* -> * -> *`.
    fn arrow(&mut self) -> Result<(), Fault> {
        let arrow = self.store.constant(ARROW);
        let variable = self.store.eigen(0);
        let inner = self.store.apply(arrow, &[variable, variable]);
        let outer = self.store.apply(arrow, &[inner, inner]);
        let scheme = self.store.generalise(outer);
        self.types.insert(self.store.names.intern(ARROW), usize::MAX);
        self.check_kinds(scheme, ConstantRole::Type, Span::default())
    }

    fn check_kinds(&mut self, formula: Term, role: ConstantRole, span: Span) -> Result<(), Fault> {
        let checked = self.kinds.check(self.store, formula, role);
        checked.map_err(|error| {
            Fault::input(span, format!("kind error: {}", error.describe(self.store)))
        })
    }

    /// Whoever has the dictionary of a class is given those of its superclasses too.
    fn assuming(&mut self, scheme: Term, span: Span) -> Result<Term, Fault> {
        self.superclasses
            .assuming(self.store, scheme)
            .and_then(|expanded| expanded.whole())
            .map_err(|obstacle| obstacle.at(self.store, span))
    }

    fn check_scope(&mut self, written: &WrittenFormula) -> Result<(), Fault> {
        let store = &mut *self.store;
        let unknown = |store: &Store, what, name: &Named| {
            let message = format!("the {what} `{}` is not in scope", store.show_name(name.symbol));
            Err(Fault::input(name.span, message))
        };
        for class in &written.predicates {
            if !self.classes.contains_key(&class.symbol)
                && !self.predicates.contains(&store.make(Node::Const(class.symbol)))
            {
                return unknown(store, "class", class);
            }
        }
        match written.constants.iter().find(|name| !self.types.contains_key(&name.symbol)) {
            Some(name) => unknown(store, "type", name),
            None => Ok(()),
        }
    }

    /// `T a1 … an` is a type, or `C a1 … an` a constraint.
    fn head(&mut self, block: &TypeOrClass, role: ConstantRole) -> Result<(), Fault> {
        let mut distinct = HashMap::default();
        for &parameter in &block.parameters {
            define(self.store, &mut distinct, parameter, ())?;
        }
        let variables: Terms =
            (0..block.parameters.len() as u32).map(|level| self.store.eigen(level)).collect();
        let constant = self.store.make(Node::Const(block.name.symbol));
        let applied = self.store.apply(constant, &variables);
        let scheme = self.store.generalise(applied);
        self.check_kinds(scheme, role, block.name.span)
    }

    fn constructors(&mut self, data: &TypeOrClass) -> Result<(), Fault> {
        for TypeSignature { name, written } in &data.members {
            self.check_scope(written)?;
            self.check_kinds(written.formula, ConstantRole::Type, written.span)?;
            let (context, body) = self.store.open(written.formula, &mut 0);
            let (fields, result) = arrows(self.store, body);
            let in_result = self.store.eigenvariables(result);
            if !context.is_empty() {
                return Err(Fault::input(written.span, "a constructor cannot have a context"));
            } else if self.store.node(self.store.head(result)) != Node::Const(data.name.symbol) {
                let message = format!(
                    "a constructor of `{}` must return that type",
                    self.store.show_name(data.name.symbol)
                );
                return Err(Fault::input(written.span, message));
            } else if let Some(level) =
                self.store.eigenvariables(body).into_iter().find(|v| !in_result.contains(v))
            {
                let Named { symbol: variable, span } =
                    written.variables(self.store)[level as usize];
                let message = format!(
                    "the type variable `{}` is not in the result",
                    self.store.show_name(variable)
                );
                return Err(Fault::input(span, message));
            }
            let Declarations { constructors, constructor_named, .. } = &mut self.declarations;
            define(self.store, constructor_named, *name, constructors.len())?;
            constructors.push(DataConstructor {
                name: name.symbol,
                scheme: Clause::prenex(self.store, written.formula),
                arity: fields.len(),
            });
        }
        Ok(())
    }

    /// A signature may name its own class as a constraint, or leave it out.
    fn methods(&mut self, index: usize, class: &TypeOrClass) -> Result<(), Fault> {
        for (position, TypeSignature { name, written }) in class.members.iter().enumerate() {
            self.check_scope(written)?;
            let variables = written.variables(self.store);
            let mut next = 0;
            let (mut context, body) = self.store.open(written.formula, &mut next);
            let parameter = |(parameter, unused): (&Named, u32)| {
                let level =
                    variables.iter().position(|variable| variable.symbol == parameter.symbol);
                self.store.eigen(level.map_or(unused, |level| level as u32))
            };
            let parameters: Terms = class.parameters.iter().zip(next..).map(parameter).collect();
            let predicate = self.store.make(Node::Const(class.name.symbol));
            let own = self.store.apply(predicate, &parameters);
            context.retain(|constraint| *constraint != own);
            let qualified = self.store.implies(&context, body);
            let qualified = self.assuming(qualified, written.span)?;
            let qualified = self.store.implies(&[own], qualified);
            let scheme = self.store.generalise(qualified);
            self.check_kinds(scheme, ConstantRole::Type, written.span)?;
            define(
                self.store,
                &mut self.declarations.method_named,
                *name,
                self.declarations.methods.len(),
            )?;
            self.declarations.methods.push(ClassMethod { scheme, class: index, position });
        }
        Ok(())
    }

    fn instance(
        &mut self,
        program: &Program,
        instance: &InstanceDeclaration,
        head: Term,
    ) -> Result<(), Fault> {
        let written = &instance.written;
        self.check_scope(written).map_err(|mut fault| {
            if program.classes.is_empty() {
                fault.message += "; `instance` belongs to programs, and a clause of the logic is \
                                  written `axiom`";
            }
            fault
        })?;
        let predicate = self.store.head(head);
        let known = if let Node::Const(name) = self.store.node(predicate) {
            self.classes.get(&name)
        } else {
            None
        };
        let Some(&class) = known else {
            let span = written.predicates.last().map_or(written.span, |predicate| predicate.span);
            return Err(Fault::input(
                span,
                format!("the class `{}` is not in scope", self.store.show(predicate)),
            ));
        };
        self.check_kinds(written.formula, ConstantRole::Predicate, written.span)?;
        let bindings = self.bindings(program, instance, class)?;
        self.declarations.instances.push(CheckedInstance { class, bindings });
        Ok(())
    }

    /// For each method of `class`, which binding of `instance` defines it.
    fn bindings(
        &self,
        program: &Program,
        instance: &InstanceDeclaration,
        class: usize,
    ) -> Result<Vec<usize>, Fault> {
        let Declarations { methods, method_named, .. } = &self.declarations;
        let mut defined = HashMap::default();
        for (index, binding) in instance.methods.iter().enumerate() {
            let name = program.name(binding.variable);
            if method_named.get(&name.symbol).is_none_or(|&method| methods[method].class != class) {
                let method = self.store.show_name(name.symbol);
                let class = self.store.show_name(program.classes[class].name.symbol);
                return Err(Fault::input(
                    name.span,
                    format!("`{method}` is not a method of `{class}`"),
                ));
            }
            define(self.store, &mut defined, name, index)?;
        }
        let mut bindings = Vec::new();
        for method in &program.classes[class].members {
            let Some(&binding) = defined.get(&method.name.symbol) else {
                let method = self.store.show_name(method.name.symbol);
                let message = format!("this instance does not define `{method}`");
                return Err(Fault::input(instance.written.span, message));
            };
            bindings.push(binding);
        }
        Ok(bindings)
    }

    fn signature(&mut self, TypeSignature { name, written }: &TypeSignature) -> Result<(), Fault> {
        self.check_scope(written)?;
        let scheme = Clause::prenex(self.store, written.formula);
        self.check_kinds(scheme, ConstantRole::Type, written.span)?;
        let (context, body) = self.store.open(scheme, &mut 0);
        let in_type = self.store.eigenvariables(body);
        if context.iter().any(|&constraint| {
            self.store.eigenvariables(constraint).iter().any(|v| !in_type.contains(v))
        }) {
            return Err(Fault::input(
                written.span,
                "ambiguous constraint: it has a variable that the type does not",
            ));
        }
        let scheme = self.assuming(scheme, written.span)?;
        define(self.store, &mut self.declarations.signatures, *name, scheme)
    }
}

/// No constraint may match both an instance and another axiom.
fn forbid_overlap(problem: &mut Problem, program: &Program) -> Result<(), Fault> {
    let Problem { store, axioms, .. } = problem;
    let instances = HashSet::from_iter(program.instances.iter().map(|instance| instance.axiom));
    // An instance has all earlier axioms as rivals, and a bare axiom only the instances.
    let mut earlier_axioms = Unifiable::<AxiomId>::default();
    let mut earlier_instances = Unifiable::<AxiomId>::default();
    for (id, axiom) in axioms.iter_enumerated() {
        let clause = Clause::of(store, axiom.formula);
        let rivals = if instances.contains(&id) { &earlier_axioms } else { &earlier_instances };
        for rival in rivals.candidates(store, clause.head) {
            let rival = Clause::of(store, axioms[rival].formula);
            let mut unifier = Unifier::default();
            let own = unifier.fresh_instance(store, clause.variables, clause.head);
            let other = unifier.fresh_instance(store, rival.variables, rival.head);
            if unifier.unify(store, own, other).is_ok() {
                let other = store.forall(rival.variables, rival.head);
                let other = store.show_as(other, Style::TYPE);
                let message = format!("overlapping instances: this and the earlier `{other}`");
                return Err(Fault::input(axiom.span(), message));
            }
        }
        earlier_axioms.add(store, clause.head, id);
        if instances.contains(&id) {
            earlier_instances.add(store, clause.head, id);
        }
    }
    Ok(())
}
