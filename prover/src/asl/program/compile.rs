//! Joins a program and the certificate of its constraints into code for the machine.
//!
//! An instance is a function from dictionaries to a dictionary. It is what its axiom means, and the
//! evidence in the certificate is compiled as it stands: that is the dictionary that runs.

use super::Elaborated;
use super::constraints::{DictionaryOwner, DictionaryParameter};
use super::declare::CheckedInstance;
use super::resolve::Referent;
use super::syntax::{Binding, CaseArm, Expr, Expression};
use crate::base::Span;
use crate::logic::{AxiomId, DefinitionId, Problem};
use corec_certs::{Certificate, Step};
use foldhash::HashMap;
use index_vec::IndexVec;

/// An index into [`Compiled::code`].
pub type At = u32;

#[derive(Clone, Copy)]
pub enum Code {
    /// A local variable, of which 0 is the innermost.
    Local(u32),
    Global(u32),
    Lambda(At),
    App(At, At),
    /// So many values, which see each other, and then the body, in adjacent places from `At` on.
    Let(u32, At),
    /// A value whose fields are the whole environment. Tags past the constructors are dictionaries.
    Construct(u32),
    /// If that local has this tag, its fields become locals, the first innermost, and `then`
    /// follows. Otherwise the code after that.
    Match {
        local: u32,
        tag: u32,
        then: At,
    },
    /// Forgets so many locals.
    Drop(u32, At),
    NoAlternative(Span),
    BareAxiom(AxiomId),
}

#[derive(Default)]
pub struct Compiled {
    pub code: Vec<Code>,
    pub globals: Vec<At>,
    pub reductions: Vec<At>,
}

struct Compiler<'a> {
    elaborated: &'a Elaborated,
    compiled: Compiled,
    /// The number of locals outside each variable and each first dictionary parameter.
    depths: Vec<u32>,
    dictionary_depths: HashMap<DictionaryOwner, u32>,
    /// The global of each top-level variable and of each goal.
    definitions: HashMap<Expr, u32>,
    goals: IndexVec<DefinitionId, u32>,
    todo: Vec<Hole>,
}

/// Code that is still to be written `at` this place, with `depth` locals around it.
struct Hole {
    task: Task,
    at: At,
    depth: u32,
}

/// Where the alternatives of a `case` go, with `depth` locals around them.
struct Subject {
    /// The number of locals outside the one that is taken apart.
    local: u32,
    at: At,
    depth: u32,
}

enum Task {
    Expression(Expr),
    Binding(Binding),
}

/// The globals are the constructors, a constructor of dictionaries for each class, the methods, the
/// axioms, the theorems and the definitions, in that order.
pub fn compile(problem: &Problem, elaborated: &Elaborated, certificate: &Certificate) -> Compiled {
    let Elaborated { program, declarations, .. } = elaborated;
    let first_axiom = (declarations.constructors.len()
        + program.classes.len()
        + declarations.methods.len()) as u32;
    let first_theorem = first_axiom + problem.axioms.len() as u32;
    let first_definition = first_theorem + certificate.theorems.len() as u32;
    let mut theorems = certificate.goals.iter();
    let goals = problem
        .goals
        .iter()
        .map(|goal| if goal.private { 0 } else { first_theorem + theorems.next().unwrap_or(&0) })
        .collect();
    let definitions = program
        .definitions
        .iter()
        .map(|definition| definition.variable)
        .zip(first_definition..)
        .collect();
    let mut compiler = Compiler {
        elaborated,
        compiled: Compiled::default(),
        depths: vec![0; program.expressions.len()],
        dictionary_depths: HashMap::default(),
        definitions,
        goals,
        todo: Vec::new(),
    };
    compiler.constructors();
    for method in &declarations.methods {
        compiler.selector(method.class, method.position);
    }
    compiler.axioms(problem);
    compiler.evidence(&certificate.steps, first_axiom, first_theorem);
    for &definition in &program.definitions {
        let global = compiler.global();
        compiler.run(Task::Binding(definition), global, 0);
    }
    for &reduction in &program.reductions {
        let at = compiler.reserve(1);
        compiler.compiled.reductions.push(at);
        compiler.run(Task::Expression(reduction), at, 0);
    }
    compiler.compiled
}

impl Compiler<'_> {
    fn reserve(&mut self, count: usize) -> At {
        let code = &mut self.compiled.code;
        code.resize(code.len() + count, Code::NoAlternative(Span::default()));
        (code.len() - count) as At
    }

    fn set(&mut self, at: At, code: Code) {
        self.compiled.code[at as usize] = code;
    }

    fn global(&mut self) -> At {
        let at = self.reserve(1);
        self.compiled.globals.push(at);
        at
    }

    /// Puts `count` λs at `at`, and returns the place of their body.
    fn lambdas(&mut self, at: At, count: usize) -> At {
        (0..count).fold(at, |at, _| {
            let body = self.reserve(1);
            self.set(at, Code::Lambda(body));
            body
        })
    }

    /// Puts an application at `at`, and returns the places of its function and its argument.
    fn application(&mut self, at: At) -> (At, At) {
        let function = self.reserve(2);
        self.set(at, Code::App(function, function + 1));
        (function, function + 1)
    }

    /// Adds a global for each constructor of data, and then for that of each class's dictionaries.
    fn constructors(&mut self) {
        let Elaborated { program, declarations, .. } = self.elaborated;
        let of_data = declarations.constructors.iter().map(|constructor| constructor.arity);
        let of_classes = program.classes.iter().map(|class| class.members.len());
        for (arity, tag) in of_data.chain(of_classes).zip(0..) {
            let global = self.global();
            let body = self.lambdas(global, arity);
            self.set(body, Code::Construct(tag));
        }
    }

    /// Adds a global for each axiom, which is the code of its instance if it has one.
    fn axioms(&mut self, problem: &Problem) {
        let instances = self.elaborated.program.instances.iter().map(|instance| instance.axiom);
        let instances: HashMap<AxiomId, usize> = instances.zip(0..).collect();
        for axiom in problem.axioms.indices() {
            let global = self.global();
            match instances.get(&axiom) {
                Some(&instance) => self.instance(instance, global),
                None => self.set(global, Code::BareAxiom(axiom)),
            }
        }
    }

    fn dictionary_tag(&self, class: usize) -> u32 {
        (self.elaborated.declarations.constructors.len() + class) as u32
    }

    fn selector(&mut self, class: usize, position: usize) {
        let global = self.global();
        let then = self.reserve(2);
        let body = self.lambdas(global, 1);
        self.set(body, Code::Match { local: 0, tag: self.dictionary_tag(class), then });
        self.set(then, Code::Local(position as u32));
    }

    fn instance(&mut self, index: usize, at: At) {
        let Elaborated { program, declarations, dictionaries, .. } = self.elaborated;
        let CheckedInstance { class, bindings } = &declarations.instances[index];
        let owner = DictionaryOwner::Instance(index);
        let count = dictionaries.parameters.get(&owner).copied().unwrap_or(0);
        self.dictionary_depths.insert(owner, 0);
        let mut at = self.lambdas(at, count);
        for &binding in bindings.iter().rev() {
            let (function, argument) = self.application(at);
            self.run(
                Task::Binding(program.instances[index].methods[binding]),
                argument,
                count as u32,
            );
            at = function;
        }
        self.set(at, Code::Global(self.dictionary_tag(*class)));
    }

    /// Gen and Inst are erased, and Mu ties a knot, so a cyclic dictionary is built once.
    fn evidence(&mut self, steps: &[Step], first_axiom: u32, first_theorem: u32) {
        let mut holes = Vec::new();
        for &step in steps.iter().filter(|step| !matches!(step, Step::Gen | Step::Inst(_))) {
            let at = holes.pop().unwrap_or_else(|| self.global());
            match step {
                Step::Axiom(axiom) => self.set(at, Code::Global(first_axiom + axiom)),
                Step::Theorem(theorem) => self.set(at, Code::Global(first_theorem + theorem)),
                Step::Hypothesis(index) => self.set(at, Code::Local(index)),
                Step::Abs(_) => holes.push(self.lambdas(at, 1)),
                Step::Mu(_) => {
                    let value = self.reserve(2);
                    self.set(at, Code::Let(1, value));
                    self.set(value + 1, Code::Local(0));
                    holes.push(value);
                }
                _ => {
                    let (function, argument) = self.application(at);
                    holes.extend([argument, function]);
                }
            }
        }
    }

    fn later(&mut self, task: Task, at: At, depth: u32) {
        self.todo.push(Hole { task, at, depth });
    }

    fn run(&mut self, first: Task, at: At, depth: u32) {
        self.later(first, at, depth);
        while let Some(Hole { task, at, depth }) = self.todo.pop() {
            match task {
                Task::Expression(expr) => self.expression(expr, at, depth),
                Task::Binding(Binding { variable, value }) => {
                    let owner = DictionaryOwner::Binding(variable);
                    let count =
                        self.elaborated.dictionaries.parameters.get(&owner).copied().unwrap_or(0);
                    self.dictionary_depths.insert(owner, depth);
                    let body = self.lambdas(at, count);
                    self.later(Task::Expression(value), body, depth + count as u32);
                }
            }
        }
    }

    fn expression(&mut self, expr: Expr, at: At, depth: u32) {
        match self.elaborated.program.get(expr) {
            Expression::Variable(_) | Expression::Constructor(_) => self.name(expr, at, depth),
            &Expression::App(function, argument) => {
                let (function_at, argument_at) = self.application(at);
                self.later(Task::Expression(function), function_at, depth);
                self.later(Task::Expression(argument), argument_at, depth);
            }
            &Expression::Lambda(parameter, body) => {
                self.depths[parameter] = depth;
                let place = self.lambdas(at, 1);
                self.later(Task::Expression(body), place, depth + 1);
            }
            Expression::Let(bindings, body) => {
                let first = self.reserve(bindings.len() + 1);
                let count = bindings.len() as u32;
                self.set(at, Code::Let(count, first));
                for (&binding, place) in bindings.iter().zip(0..) {
                    self.depths[binding.variable] = depth + place;
                    self.later(Task::Binding(binding), first + place, depth + count);
                }
                self.later(Task::Expression(*body), first + count, depth + count);
            }
            Expression::Case(scrutinee, alternatives) => {
                let Subject { local: subject, at, depth } = self.subject(*scrutinee, at, depth);
                let last = alternatives.iter().fold(at, |at, &CaseArm { pattern, body }| {
                    self.alternative(pattern, body, subject, at, depth)
                });
                self.set(last, Code::NoAlternative(self.elaborated.program.span(expr)));
            }
        }
    }

    /// Makes the scrutinee a local, unless it is one.
    fn subject(&mut self, scrutinee: Expr, at: At, depth: u32) -> Subject {
        if let Referent::Bound(binder) = self.elaborated.names.meanings[scrutinee]
            && !self.definitions.contains_key(&binder)
            && !self.elaborated.dictionaries.arguments.contains_key(&scrutinee)
        {
            return Subject { local: self.depths[binder], at, depth };
        }
        let (function, argument) = self.application(at);
        self.later(Task::Expression(scrutinee), argument, depth);
        Subject { local: depth, at: self.lambdas(function, 1), depth: depth + 1 }
    }

    /// Tests `pattern` from left to right. Returns the place of the next alternative.
    fn alternative(
        &mut self,
        pattern: Expr,
        body: Expr,
        subject: u32,
        mut at: At,
        outer: u32,
    ) -> At {
        let next = self.reserve(1);
        let mut depth = outer;
        let mut tests = vec![(pattern, subject)];
        while let Some((pattern, subject)) = tests.pop() {
            let (head, fields) = self.elaborated.program.spine(pattern);
            let Referent::Constructor(tag) = self.elaborated.names.meanings[head] else {
                self.depths[head] = subject;
                continue;
            };
            let then = self.reserve(2);
            self.set(at, Code::Match { local: depth - 1 - subject, tag: tag as u32, then });
            self.set(then + 1, Code::Drop(depth - outer, next));
            for field in fields.into_iter().rev() {
                tests.push((field, depth));
                depth += 1;
            }
            at = then;
        }
        self.later(Task::Expression(body), at, depth);
        next
    }

    fn name(&mut self, expr: Expr, mut at: At, depth: u32) {
        let Elaborated { program, declarations, names, dictionaries, .. } = self.elaborated;
        for dictionary in dictionaries.arguments.get(&expr).into_iter().flatten().rev() {
            let mut evidence;
            (at, evidence) = self.application(at);
            for &DictionaryParameter { owner, position } in dictionary.arguments.iter().rev() {
                let argument;
                (evidence, argument) = self.application(evidence);
                self.set(
                    argument,
                    Code::Local(depth - 1 - (self.dictionary_depths[&owner] + position as u32)),
                );
            }
            self.set(evidence, Code::Global(self.goals[dictionary.goal]));
        }
        let code = match names.meanings[expr] {
            Referent::Constructor(constructor) => Code::Global(constructor as u32),
            Referent::Method(method) => Code::Global(
                (declarations.constructors.len() + program.classes.len() + method) as u32,
            ),
            Referent::Bound(binder) => match self.definitions.get(&binder) {
                Some(&global) => Code::Global(global),
                None => Code::Local(depth - 1 - self.depths[binder]),
            },
            Referent::None => unreachable!("every use of a name has been resolved"),
        };
        self.set(at, code);
    }
}
