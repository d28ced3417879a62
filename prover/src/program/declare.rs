//! Checks the names and kinds in data types, classes, instances and signatures.

use super::program::{Block, Instance, Name, Program, Signature};
use crate::base::{Fault, Span};
use crate::logic::{ARROW, Clause, Kinds, Node, Problem, Store, Symbol, Term, Terms, Unifier};
use crate::read::asl::Written;
use foldhash::{HashMap, HashSet};

/// A type scheme is the formula `∀ a… . C1 ⇒ … ⇒ Cn ⇒ t`.
pub struct Constructor {
    pub name: Symbol,
    pub scheme: Term,
    pub arity: usize,
}

pub struct Method {
    /// Its class comes first among its constraints.
    pub scheme: Term,
    pub class: usize,
    pub position: usize,
}

#[derive(Default)]
pub struct Declarations {
    pub constructors: Vec<Constructor>,
    pub constructor_named: HashMap<Symbol, usize>,
    pub methods: Vec<Method>,
    pub method_named: HashMap<Symbol, usize>,
    /// For each instance, its class, and for each method of that class, which binding defines it.
    pub instances: Vec<(usize, Vec<usize>)>,
    pub signatures: HashMap<Symbol, Term>,
}

struct Declarer<'a> {
    store: &'a mut Store,
    kinds: Kinds,
    types: HashMap<Symbol, usize>,
    classes: HashMap<Symbol, usize>,
    /// The predicates of bare axioms, which a context may name too.
    predicates: HashSet<Term>,
    declarations: Declarations,
}

pub fn declare(problem: &mut Problem, program: &Program) -> Result<Declarations, Fault> {
    let store = &mut problem.store;
    let heads: Vec<Term> =
        problem.axioms.iter().map(|axiom| Clause::of(store, axiom.formula).head).collect();
    let predicates = heads.iter().map(|&head| store.spine(head).0).collect();
    let (kinds, types, classes, declarations) = Default::default();
    let mut declarer = Declarer { store, kinds, types, classes, predicates, declarations };
    declarer.arrow()?;
    for (index, data) in program.data.iter().enumerate() {
        define(declarer.store, &mut declarer.types, data.name, index)?;
    }
    for (index, class) in program.classes.iter().enumerate() {
        define(declarer.store, &mut declarer.classes, class.name, index)?;
    }
    program.data.iter().try_for_each(|data| declarer.head(data, true))?;
    program.classes.iter().try_for_each(|class| declarer.head(class, false))?;
    program.data.iter().try_for_each(|data| declarer.constructors(data))?;
    program
        .classes
        .iter()
        .enumerate()
        .try_for_each(|(index, class)| declarer.methods(index, class))?;
    program
        .instances
        .iter()
        .try_for_each(|instance| declarer.instance(program, instance, heads[instance.axiom]))?;
    program.signatures.iter().try_for_each(|signature| declarer.signature(signature))?;
    let declarations = declarer.declarations;
    forbid_overlap(problem, program)?;
    Ok(declarations)
}

pub fn define<T>(
    store: &Store,
    names: &mut HashMap<Symbol, T>,
    (name, span): Name,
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
        let (arrow, variable) = (self.store.constant(ARROW), self.store.eigen(0));
        let inner = self.store.apply(arrow, &[variable, variable]);
        let outer = self.store.apply(arrow, &[inner, inner]);
        let scheme = self.store.generalise(outer);
        self.types.insert(self.store.names.intern(ARROW), usize::MAX);
        self.check_kinds(scheme, true, Span::default())
    }

    fn check_kinds(&mut self, formula: Term, typed: bool, span: Span) -> Result<(), Fault> {
        let checked = self.kinds.check(self.store, formula, typed);
        checked.map_err(|error| {
            Fault::input(span, format!("kind error: {}", error.describe(self.store)))
        })
    }

    fn check_scope(&mut self, written: &Written) -> Result<(), Fault> {
        let store = &mut *self.store;
        let unknown_type =
            written.constants.iter().find(|constant| !self.types.contains_key(&constant.0));
        let unknown_class = written.predicates.iter().find(|&&(name, _)| {
            !self.classes.contains_key(&name)
                && !self.predicates.contains(&store.make(Node::Const(name)))
        });
        match unknown_class.map(|name| ("class", name)).or(unknown_type.map(|name| ("type", name)))
        {
            Some((what, &(name, span))) => Err(Fault::input(
                span,
                format!("the {what} `{}` is not in scope", store.show_name(name)),
            )),
            None => Ok(()),
        }
    }

    /// `T a1 … an` is a type, or `C a1 … an` a constraint.
    fn head(&mut self, block: &Block, is_type: bool) -> Result<(), Fault> {
        let mut distinct = HashMap::default();
        block
            .parameters
            .iter()
            .try_for_each(|&parameter| define(self.store, &mut distinct, parameter, ()))?;
        let variables: Terms =
            (0..block.parameters.len() as u32).map(|level| self.store.eigen(level)).collect();
        let constant = self.store.make(Node::Const(block.name.0));
        let applied = self.store.apply(constant, &variables);
        let scheme = self.store.generalise(applied);
        self.check_kinds(scheme, is_type, block.name.1)
    }

    fn constructors(&mut self, data: &Block) -> Result<(), Fault> {
        for Signature { name, written } in &data.members {
            self.check_scope(written)?;
            self.check_kinds(written.formula, true, written.span)?;
            let (context, body) = self.store.open(written.formula, &mut 0);
            let (fields, result) = arrows(self.store, body);
            let in_result = self.store.eigenvariables(result);
            if !context.is_empty() {
                return Err(Fault::input(written.span, "a constructor cannot have a context"));
            } else if self.store.node(self.store.spine(result).0) != Node::Const(data.name.0) {
                let message = format!(
                    "a constructor of `{}` must return that type",
                    self.store.show_name(data.name.0)
                );
                return Err(Fault::input(written.span, message));
            } else if let Some(level) =
                self.store.eigenvariables(body).into_iter().find(|v| !in_result.contains(v))
            {
                let (variable, span) = written.variables(self.store)[level as usize];
                let message = format!(
                    "the type variable `{}` is not in the result",
                    self.store.show_name(variable)
                );
                return Err(Fault::input(span, message));
            }
            let Declarations { constructors, constructor_named, .. } = &mut self.declarations;
            define(self.store, constructor_named, *name, constructors.len())?;
            constructors.push(Constructor {
                name: name.0,
                scheme: Clause::prenex(self.store, written.formula),
                arity: fields.len(),
            });
        }
        Ok(())
    }

    /// A signature may name its own class as a constraint, or leave it out.
    fn methods(&mut self, index: usize, class: &Block) -> Result<(), Fault> {
        for (position, Signature { name, written }) in class.members.iter().enumerate() {
            self.check_scope(written)?;
            let (variables, mut next) = (written.variables(self.store), 0);
            let (mut context, body) = self.store.open(written.formula, &mut next);
            let parameter = |(parameter, unused): (&Name, u32)| {
                let level = variables.iter().position(|variable| variable.0 == parameter.0);
                self.store.eigen(level.map_or(unused, |level| level as u32))
            };
            let parameters: Terms = class.parameters.iter().zip(next..).map(parameter).collect();
            let predicate = self.store.make(Node::Const(class.name.0));
            let own = self.store.apply(predicate, &parameters);
            context.retain(|constraint| *constraint != own);
            context.insert(0, own);
            let qualified = self.store.implies(&context, body);
            let scheme = self.store.generalise(qualified);
            self.check_kinds(scheme, true, written.span)?;
            define(
                self.store,
                &mut self.declarations.method_named,
                *name,
                self.declarations.methods.len(),
            )?;
            self.declarations.methods.push(Method { scheme, class: index, position });
        }
        Ok(())
    }

    fn instance(
        &mut self,
        program: &Program,
        instance: &Instance,
        head: Term,
    ) -> Result<(), Fault> {
        let written = &instance.written;
        self.check_scope(written)?;
        let predicate = self.store.spine(head).0;
        let known = if let Node::Const(name) = self.store.node(predicate) {
            self.classes.get(&name)
        } else {
            None
        };
        let Some(&class) = known else {
            let span = written.predicates.last().map_or(written.span, |predicate| predicate.1);
            return Err(Fault::input(
                span,
                format!("the class `{}` is not in scope", self.store.show(predicate)),
            ));
        };
        self.check_kinds(written.formula, false, written.span)?;
        let mut defined = HashMap::default();
        for (index, binding) in instance.methods.iter().enumerate() {
            let (name, span) = program.name(binding.variable);
            let Declarations { methods, method_named, .. } = &self.declarations;
            if method_named.get(&name).is_none_or(|&method| methods[method].class != class) {
                let message = format!(
                    "`{}` is not a method of `{}`",
                    self.store.show_name(name),
                    self.store.show(predicate)
                );
                return Err(Fault::input(span, message));
            }
            define(self.store, &mut defined, (name, span), index)?;
        }
        let binding = |method: &Signature| {
            let missing = || {
                format!("this instance does not define `{}`", self.store.show_name(method.name.0))
            };
            defined
                .get(&method.name.0)
                .copied()
                .ok_or_else(|| Fault::input(written.span, missing()))
        };
        let bindings =
            program.classes[class].members.iter().map(binding).collect::<Result<_, _>>()?;
        self.declarations.instances.push((class, bindings));
        Ok(())
    }

    fn signature(&mut self, Signature { name, written }: &Signature) -> Result<(), Fault> {
        self.check_scope(written)?;
        let scheme = Clause::prenex(self.store, written.formula);
        self.check_kinds(scheme, true, written.span)?;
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
        define(self.store, &mut self.declarations.signatures, *name, scheme)
    }
}

/// No constraint may match both an instance and another axiom.
fn forbid_overlap(problem: &mut Problem, program: &Program) -> Result<(), Fault> {
    let Problem { store, axioms, .. } = problem;
    let instances: HashSet<usize> =
        program.instances.iter().map(|instance| instance.axiom).collect();
    // For each class, the axioms so far by the constructor of their first argument, if they have one.
    let mut earlier = HashMap::<Term, HashMap<Option<Term>, Vec<(usize, Clause)>>>::default();
    for (index, axiom) in axioms.iter().enumerate() {
        let clause = Clause::of(store, axiom.formula);
        let (class, arguments) = store.spine(clause.head);
        let key = arguments
            .first()
            .map(|&first| store.spine(first).0)
            .filter(|&head| store.quantifiers(head) == 0);
        let buckets = earlier.entry(class).or_default();
        let mut rivals: Vec<(usize, Clause)> = match key {
            Some(_) => {
                [key, None].iter().filter_map(|key| buckets.get(key)).flatten().copied().collect()
            }
            None => buckets.values().flatten().copied().collect(),
        };
        rivals.retain(|rival| instances.contains(&index) || instances.contains(&rival.0));
        rivals.sort_unstable_by_key(|rival| rival.0);
        for (_, rival) in rivals {
            let mut unifier = Unifier::default();
            let [a, b] = [clause, rival].map(|clause| {
                let head = store.forall(clause.variables, clause.head);
                unifier.instantiate(store, head, clause.variables, 0).1
            });
            if unifier.unify(store, a, b).is_ok() {
                let other = store.forall(rival.variables, rival.head);
                let message = format!(
                    "overlapping instances: this and the earlier `{}`",
                    store.show_as(other, crate::logic::Style::TYPE)
                );
                return Err(Fault::input(axiom.span, message));
            }
        }
        buckets.entry(key).or_default().push((index, clause));
    }
    Ok(())
}
