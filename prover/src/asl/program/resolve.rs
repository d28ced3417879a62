//! Finds what each name stands for, and the order in which bindings can be typed.

use super::declare::{Declarations, define};
use super::syntax::{Binding, Expr, Expression, Program};
use crate::base::{Fault, components};
use crate::logic::{Store, Symbol};
use foldhash::HashMap;

#[derive(Clone, Copy, Default)]
pub enum Meaning {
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
    /// For each expression.
    pub meanings: Vec<Meaning>,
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

/// Of a binding: its siblings, and its place among them.
type Place = (usize, usize);

enum Task {
    Visit(Expr),
    /// A pattern, and the body that it scopes over.
    Under(Expr, Expr),
    Enter(usize, Option<usize>),
    Unbind(usize),
}

struct Resolver<'a> {
    store: &'a Store,
    program: &'a Program,
    declarations: &'a Declarations,
    meanings: Vec<Meaning>,
    /// For each name, its binders, innermost last.
    scope: HashMap<Symbol, Vec<(Expr, Option<Place>)>>,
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
    let meanings = vec![Meaning::None; program.expressions.len()];
    let mut resolver = Resolver {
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
    for (name, span) in
        program.definitions.iter().map(|definition| program.name(definition.variable))
    {
        if declarations.method_named.contains_key(&name) {
            return Err(Fault::input(
                span,
                format!("`{}` is already a method", store.show_name(name)),
            ));
        }
    }
    if let Some(lone) =
        program.signatures.iter().find(|signature| !resolver.scope.contains_key(&signature.name.0))
    {
        return Err(Fault::input(
            lone.name.1,
            format!("`{}` has a signature and no definition", store.show_name(lone.name.0)),
        ));
    }
    resolver.run()?;
    // A definition with a signature can be used before it is typed.
    let signed = |place: usize| {
        declarations.signatures.contains_key(&program.name(program.definitions[place].variable).0)
    };
    resolver.siblings[0].edges.retain(|edge| !signed(edge.1));
    let groups = |bindings: &[Binding], siblings: usize| -> Groups {
        let groups = components(bindings.len(), resolver.siblings[siblings].edges.iter().copied());
        groups
            .into_iter()
            .map(|group| group.into_iter().map(|place| bindings[place]).collect())
            .collect()
    };
    let lets = resolver.lets.iter().filter_map(|&(expr, siblings)| match program.get(expr) {
        Expression::Let(bindings, _) => Some((expr, groups(bindings, siblings))),
        _ => None,
    });
    Ok(Resolved {
        lets: lets.collect(),
        top_level: groups(&program.definitions, 0),
        meanings: resolver.meanings,
    })
}

impl Resolver<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(expr) => self.visit(expr)?,
                Task::Enter(siblings, place) => self.siblings[siblings].current = place,
                Task::Under(pattern, body) => {
                    self.tasks.extend([Task::Unbind(self.bound.len()), Task::Visit(body)]);
                    self.pattern(pattern)?;
                }
                Task::Unbind(keep) => self.bound.drain(keep..).for_each(|name| {
                    self.scope.get_mut(&name).and_then(Vec::pop);
                }),
            }
        }
        Ok(())
    }

    fn visit(&mut self, expr: Expr) -> Result<(), Fault> {
        match self.program.get(expr) {
            Expression::Constructor(_) => drop(self.constructor(expr)?),
            Expression::Variable(name) => {
                self.meanings[expr] = match self.scope.get(name).and_then(|binders| binders.last())
                {
                    Some(&(binder, place)) => {
                        if let Some((siblings, to)) = place {
                            let Siblings { current, edges } = &mut self.siblings[siblings];
                            edges.extend(current.map(|from| (from, to)));
                        }
                        Meaning::Bound(binder)
                    }
                    None => Meaning::Method(
                        *self
                            .declarations
                            .method_named
                            .get(name)
                            .ok_or_else(|| self.unknown(expr))?,
                    ),
                };
            }
            &Expression::App(function, argument) => {
                self.tasks.extend([Task::Visit(argument), Task::Visit(function)])
            }
            &Expression::Lambda(parameter, body) => self.tasks.push(Task::Under(parameter, body)),
            Expression::Case(scrutinee, alternatives) => {
                self.tasks.extend(
                    alternatives.iter().rev().map(|&(pattern, body)| Task::Under(pattern, body)),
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

    fn unknown(&self, expr: Expr) -> Fault {
        let (name, span) = self.program.name(expr);
        Fault::input(span, format!("`{}` is not in scope", self.store.show_name(name)))
    }

    fn constructor(&mut self, expr: Expr) -> Result<usize, Fault> {
        let known = self.declarations.constructor_named.get(&self.program.name(expr).0);
        let constructor = *known.ok_or_else(|| self.unknown(expr))?;
        self.meanings[expr] = Meaning::Constructor(constructor);
        Ok(constructor)
    }

    fn bind(
        &mut self,
        variable: Expr,
        place: Option<Place>,
        distinct: &mut HashMap<Symbol, ()>,
    ) -> Result<(), Fault> {
        let name = self.program.name(variable);
        if self.store.names.text(name.0) != "_" {
            define(self.store, distinct, name, ())?;
            self.scope.entry(name.0).or_default().push((variable, place));
            self.bound.push(name.0);
        }
        Ok(())
    }

    fn bindings(&mut self, bindings: &[Binding]) -> Result<(), Fault> {
        let siblings = self.siblings.len();
        let mut distinct = HashMap::default();
        self.siblings.push(Siblings::default());
        for (binding, place) in bindings.iter().zip(0..) {
            self.bind(binding.variable, Some((siblings, place)), &mut distinct)?;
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
