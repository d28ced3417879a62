//! Finds what each name stands for, and the order in which bindings can be typed.

use super::declare::{Declarations, define};
use super::syntax::{Binding, Expr, Expression, Program};
use crate::asl::read::Named;
use crate::base::{Fault, components};
use crate::logic::{Store, Symbol};
use foldhash::HashMap;

#[derive(Clone, Copy, Default)]
pub enum Referent {
    /// Not a use of a name.
    #[default]
    None,
    /// The variable that this expression binds.
    Bound(Expr),
    Constructor(usize),
    Method(usize),
}

/// Bindings that name each other, each group after those that it names.
pub type Groups = Vec<Vec<Binding>>;

pub struct Resolved {
    /// What each expression stands for.
    pub meanings: Vec<Referent>,
    pub top_level: Groups,
    pub lets: HashMap<Expr, Groups>,
}

/// The bindings of one `let`, or of the top level.
#[derive(Default)]
struct Siblings {
    /// The one whose value is being read.
    current: Option<usize>,
    edges: Vec<(usize, usize)>,
}

/// Which `siblings` a binding is one of, and its position among them.
#[derive(Clone, Copy)]
struct SiblingPlace {
    siblings: usize,
    position: usize,
}

/// A variable that is in scope. One that a pattern or a λ binds has no siblings.
#[derive(Clone, Copy)]
struct Bound {
    binder: Expr,
    place: Option<SiblingPlace>,
}

enum Task {
    Visit(Expr),
    /// A pattern, and the body that it scopes over.
    Under(Expr, Expr),
    Enter(usize, Option<usize>),
    Unbind(usize),
}

struct NameResolver<'a> {
    store: &'a Store,
    program: &'a Program,
    declarations: &'a Declarations,
    meanings: Vec<Referent>,
    /// For each name, its binders, innermost last.
    scope: HashMap<Symbol, Vec<Bound>>,
    bound: Vec<Symbol>,
    siblings: Vec<Siblings>,
    lets: Vec<(Expr, usize)>,
    tasks: Vec<Task>,
}

pub fn resolve(
    store: &Store,
    program: &Program,
    declarations: &Declarations,
) -> Result<Resolved, Fault> {
    let meanings = vec![Referent::None; program.expressions.len()];
    let mut resolver = NameResolver {
        store,
        program,
        declarations,
        meanings,
        scope: HashMap::default(),
        bound: Vec::new(),
        siblings: Vec::new(),
        lets: Vec::new(),
        tasks: Vec::new(),
    };
    let methods =
        program.instances.iter().flat_map(|instance| &instance.methods).map(|method| method.value);
    resolver.tasks.extend(methods.chain(program.reductions.iter().copied()).rev().map(Task::Visit));
    resolver.bindings(&program.definitions)?;
    resolver.check_top_level()?;
    resolver.run()?;
    Ok(resolver.finish())
}

impl NameResolver<'_> {
    /// No definition may have the name of a method, and each signature needs its definition.
    fn check_top_level(&self) -> Result<(), Fault> {
        let fault = |name: Named, cause: &str| {
            Err(Fault::input(name.span, format!("`{}` {cause}", self.store.show_name(name.symbol))))
        };
        for definition in &self.program.definitions {
            let name = self.program.name(definition.variable);
            if self.declarations.method_named.contains_key(&name.symbol) {
                return fault(name, "is already a method");
            }
        }
        for signature in &self.program.signatures {
            if !self.scope.contains_key(&signature.name.symbol) {
                return fault(signature.name, "has a signature and no definition");
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Resolved {
        let program = self.program;
        // A definition with a signature can be used before it is typed.
        self.siblings[0].edges.retain(|&(_, used)| {
            let name = program.name(program.definitions[used].variable);
            !self.declarations.signatures.contains_key(&name.symbol)
        });
        let mut lets = HashMap::default();
        for &(expr, siblings) in &self.lets {
            if let Expression::Let(bindings, _) = program.get(expr) {
                lets.insert(expr, self.groups(bindings, siblings));
            }
        }
        Resolved { lets, top_level: self.groups(&program.definitions, 0), meanings: self.meanings }
    }

    fn groups(&self, bindings: &[Binding], siblings: usize) -> Groups {
        let groups = components(bindings.len(), self.siblings[siblings].edges.iter().copied());
        let members = |group: Vec<usize>| group.into_iter().map(|place| bindings[place]).collect();
        groups.into_iter().map(members).collect()
    }
    fn run(&mut self) -> Result<(), Fault> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(expr) => self.visit(expr)?,
                Task::Enter(siblings, place) => self.siblings[siblings].current = place,
                Task::Under(pattern, body) => {
                    self.tasks.extend([Task::Unbind(self.bound.len()), Task::Visit(body)]);
                    self.pattern(pattern)?;
                }
                Task::Unbind(keep) => {
                    for name in self.bound.drain(keep..) {
                        self.scope.get_mut(&name).and_then(Vec::pop);
                    }
                }
            }
        }
        Ok(())
    }

    fn visit(&mut self, expr: Expr) -> Result<(), Fault> {
        match self.program.get(expr) {
            Expression::Constructor(_) => drop(self.constructor(expr)?),
            &Expression::Variable(name) => self.meanings[expr] = self.variable(expr, name)?,
            &Expression::App(function, argument) => {
                self.tasks.extend([Task::Visit(argument), Task::Visit(function)])
            }
            &Expression::Lambda(parameter, body) => self.tasks.push(Task::Under(parameter, body)),
            Expression::Case(scrutinee, alternatives) => {
                self.tasks.extend(
                    alternatives.iter().rev().map(|arm| Task::Under(arm.pattern, arm.body)),
                );
                self.tasks.push(Task::Visit(*scrutinee));
            }
            Expression::Let(bindings, body) => {
                self.tasks.extend([Task::Unbind(self.bound.len()), Task::Visit(*body)]);
                self.lets.push((expr, self.siblings.len()));
                self.bindings(bindings)?;
            }
        }
        Ok(())
    }

    /// What the variable `expr` stands for. If that is a sibling, this notes that it is used.
    fn variable(&mut self, expr: Expr, name: Symbol) -> Result<Referent, Fault> {
        let Some(&Bound { binder, place }) = self.scope.get(&name).and_then(|all| all.last())
        else {
            let method = self.declarations.method_named.get(&name);
            return Ok(Referent::Method(*method.ok_or_else(|| self.unknown(expr))?));
        };
        if let Some(SiblingPlace { siblings, position }) = place
            && let Some(user) = self.siblings[siblings].current
        {
            self.siblings[siblings].edges.push((user, position));
        }
        Ok(Referent::Bound(binder))
    }

    fn unknown(&self, expr: Expr) -> Fault {
        let Named { symbol: name, span } = self.program.name(expr);
        Fault::input(span, format!("`{}` is not in scope", self.store.show_name(name)))
    }

    fn constructor(&mut self, expr: Expr) -> Result<usize, Fault> {
        let known = self.declarations.constructor_named.get(&self.program.name(expr).symbol);
        let constructor = *known.ok_or_else(|| self.unknown(expr))?;
        self.meanings[expr] = Referent::Constructor(constructor);
        Ok(constructor)
    }

    fn bind(
        &mut self,
        variable: Expr,
        place: Option<SiblingPlace>,
        distinct: &mut HashMap<Symbol, ()>,
    ) -> Result<(), Fault> {
        let name = self.program.name(variable);
        if self.store.names.text(name.symbol) != "_" {
            define(self.store, distinct, name, ())?;
            self.scope.entry(name.symbol).or_default().push(Bound { binder: variable, place });
            self.bound.push(name.symbol);
        }
        Ok(())
    }

    fn bindings(&mut self, bindings: &[Binding]) -> Result<(), Fault> {
        let siblings = self.siblings.len();
        let mut distinct = HashMap::default();
        self.siblings.push(Siblings::default());
        for (position, binding) in bindings.iter().enumerate() {
            self.bind(binding.variable, Some(SiblingPlace { siblings, position }), &mut distinct)?;
        }
        self.tasks.push(Task::Enter(siblings, None));
        for (place, binding) in bindings.iter().enumerate().rev() {
            self.tasks.extend([Task::Visit(binding.value), Task::Enter(siblings, Some(place))]);
        }
        Ok(())
    }

    fn pattern(&mut self, whole: Expr) -> Result<(), Fault> {
        let mut todo = vec![whole];
        let mut distinct = HashMap::default();
        while let Some(pattern) = todo.pop() {
            let (head, fields) = self.program.spine(pattern);
            if let Expression::Variable(_) = self.program.get(head) {
                self.bind(head, None, &mut distinct)?;
                continue;
            }
            let constructor = &self.declarations.constructors[self.constructor(head)?];
            if constructor.arity != fields.len() {
                let name = self.store.show_name(constructor.name);
                let arity = constructor.arity;
                let message =
                    format!("`{name}` has {arity} field(s), and this pattern has {}", fields.len());
                return Err(Fault::input(self.program.span(pattern), message));
            }
            todo.extend(fields.into_iter().rev());
        }
        Ok(())
    }
}
