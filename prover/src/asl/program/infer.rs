//! Hindley-Milner inference with class constraints. Types flow from the root of an expression down.
//! A rigid type variable is an eigenvariable, and `let` generalises by levels.

use super::constraints::{Arisen, Constraints, Dictionaries, DictionaryOwner, DictionaryScope};
use super::declare::{Declarations, arrows};
use super::resolve::{Referent, Resolved};
use super::rigid::Rigid;
use super::syntax::{Binding, CaseArm, Expr, Expression, Program};
use crate::base::Fault;
use crate::logic::{ARROW, Clash, Problem, Store, Style, Term, Terms, Typing, Unifier};
use foldhash::HashMap;

/// Types can double with each `let`, so inference stops after this many steps, and 1,000 more for
/// each expression.
const MOST_STEPS: u64 = 50_000_000;

enum Task<'a> {
    Check(Expr, Term, DictionaryScope),
    Enter(&'a [Binding], DictionaryScope),
    /// With the first of the constraints that arose in the group, and the scope of each binding.
    Generalise(&'a [Binding], usize, Vec<DictionaryScope>),
}

struct Inferrer<'a> {
    problem: &'a mut Problem,
    program: &'a Program,
    declarations: &'a Declarations,
    names: &'a Resolved,
    unifier: Unifier,
    constraints: Constraints,
    /// For each expression that binds a variable, its type or scheme.
    schemes: Vec<Option<Term>>,
    /// For each binding that is being typed, its uses so far. They need its dictionaries.
    recursive_uses: HashMap<Expr, Vec<(Expr, DictionaryScope)>>,
    level: u32,
    rigid: Rigid,
    arrow: Term,
    deadline: u64,
    tasks: Vec<Task<'a>>,
}

pub fn infer(
    problem: &mut Problem,
    program: &Program,
    declarations: &Declarations,
    names: &Resolved,
) -> Result<(Vec<Typing>, Dictionaries), Fault> {
    let arrow = problem.store.constant(ARROW);
    let schemes = vec![None; program.expressions.len()];
    let deadline = problem.store.work + MOST_STEPS + 1000 * program.expressions.len() as u64;
    let constraints = Constraints::new(problem);
    let mut inferrer = Inferrer {
        problem,
        program,
        declarations,
        names,
        unifier: Unifier::default(),
        constraints,
        schemes,
        recursive_uses: HashMap::default(),
        level: 0,
        rigid: Rigid::default(),
        arrow,
        deadline,
        tasks: Vec::new(),
    };
    inferrer.definitions()?;
    for instance in 0..program.instances.len() {
        inferrer.instance(instance)?;
    }
    for &reduction in &program.reductions {
        let any = inferrer.unifier.fresh(&mut inferrer.problem.store, 1);
        inferrer.check_closed(reduction, any, DictionaryScope::TOP)?;
    }
    let typed = |definition: &Binding| {
        Some(Typing {
            name: program.name(definition.variable).symbol,
            scheme: inferrer.schemes[definition.variable]?,
        })
    };
    let types = program.definitions.iter().filter_map(typed).collect();
    Ok((
        types,
        inferrer.constraints.into_goals(inferrer.problem, &mut inferrer.unifier, &inferrer.rigid),
    ))
}

impl<'a> Inferrer<'a> {
    fn store(&mut self) -> &mut Store {
        &mut self.problem.store
    }

    fn fresh(&mut self) -> Term {
        self.unifier.fresh(&mut self.problem.store, self.level)
    }

    /// The constraints and the type of a scheme, about new metavariables.
    fn instantiate(&mut self, scheme: Term) -> (Terms, Term) {
        let store = &mut self.problem.store;
        let body =
            self.unifier.instantiate(store, scheme, store.variable_count(scheme), self.level);
        store.premises(body)
    }

    /// Makes the metavariables of `term` that no outer scope knows rigid, and returns their
    /// numbers.
    fn make_rigid(&mut self, term: Term) -> Vec<u32> {
        let store = &mut self.problem.store;
        let first = self.rigid.count;
        for meta in self.unifier.unsolved(store, term) {
            if self.unifier.level(store, meta) > self.level {
                let rigid = store.eigen(self.rigid.count);
                if self.unifier.unify(store, rigid, meta).is_ok() {
                    self.rigid.count += 1;
                }
            }
        }
        (first..self.rigid.count).collect()
    }

    /// Checks a binding against a given scheme, whose constraints become its dictionaries.
    fn check_scheme(
        &mut self,
        binding: Binding,
        scheme: Term,
        outer: DictionaryScope,
    ) -> Result<(), Fault> {
        let (givens, expected) = self.problem.store.open(scheme, &mut self.rigid.count);
        let scope = self.constraints.scope(outer);
        self.constraints.give(scope, DictionaryOwner::Binding(binding.variable), &givens);
        self.check_closed(binding.value, expected, scope)
    }

    /// Checks an expression whose constraints cannot go into any inferred type.
    fn check_closed(
        &mut self,
        expr: Expr,
        expected: Term,
        scope: DictionaryScope,
    ) -> Result<(), Fault> {
        self.level += 1;
        self.run(Task::Check(expr, expected, scope))?;
        self.level -= 1;
        match self.constraints.context(self.problem, &mut self.unifier, 0, self.level).first() {
            Some(&Arisen { constraint, span }) => Err(self.ambiguous(constraint, span)),
            None => Ok(()),
        }
    }

    /// Checks each top-level definition that has a signature, and infers the types of the others.
    fn definitions(&mut self) -> Result<(), Fault> {
        let program = self.program;
        for definition in &program.definitions {
            let name = program.name(definition.variable).symbol;
            self.schemes[definition.variable] = self.declarations.signatures.get(&name).copied();
        }
        let signatures = program.signatures.iter().map(|it| (it.name.symbol, &it.written));
        let written = HashMap::from_iter(signatures);
        for group in &self.names.top_level {
            if let Some(scheme) = self.schemes[group[0].variable] {
                let signature = written[&program.name(group[0].variable).symbol];
                self.rigid.name_next(&signature.variables(&self.problem.store));
                self.check_scheme(group[0], scheme, DictionaryScope::TOP)?;
            } else {
                self.run(Task::Enter(group, DictionaryScope::TOP))?;
            }
        }
        Ok(())
    }

    fn instance(&mut self, index: usize) -> Result<(), Fault> {
        let instance = &self.program.instances[index];
        let formula = self.problem.axioms[instance.axiom].formula;
        for &binding in &instance.methods {
            self.rigid.name_next(&instance.written.variables(&self.problem.store));
            let (givens, head) = self.problem.store.open(formula, &mut self.rigid.count);
            let scope = self.constraints.scope(DictionaryScope::TOP);
            self.constraints.give(scope, DictionaryOwner::Instance(index), &givens);
            let method =
                self.declarations.method_named[&self.program.name(binding.variable).symbol];
            self.level += 1;
            let (context, body) = self.instantiate(self.declarations.methods[method].scheme);
            self.level -= 1;
            self.unify(binding.variable, head, context[0])?;
            let qualified = self.store().implies(&context[1..], body);
            self.make_rigid(qualified);
            let scheme = self.unifier.solved(&mut self.problem.store, qualified);
            self.check_scheme(binding, scheme, scope)?;
        }
        Ok(())
    }

    fn run(&mut self, first: Task<'a>) -> Result<(), Fault> {
        self.tasks.push(first);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Check(expr, ..) if self.problem.store.work > self.deadline => {
                    return Err(Fault::limit(
                        self.program.span(expr),
                        "type inference passed its limit of steps here",
                    ));
                }
                Task::Check(expr, expected, scope) => self.check(expr, expected, scope)?,
                Task::Enter(group, outer) => self.enter(group, outer),
                Task::Generalise(group, first, scopes) => self.generalise(group, first, &scopes)?,
            }
        }
        Ok(())
    }

    fn check(&mut self, expr: Expr, expected: Term, scope: DictionaryScope) -> Result<(), Fault> {
        match self.program.get(expr) {
            &Expression::Lambda(parameter, body) => {
                let (from, to) = self
                    .function(expected)
                    .map_err(|(clash, found)| self.mismatch(expr, expected, found, clash))?;
                self.schemes[parameter] = Some(from);
                self.tasks.push(Task::Check(body, to, scope));
            }
            Expression::Let(_, body) => {
                self.tasks.push(Task::Check(*body, expected, scope));
                self.tasks.extend(
                    self.names.lets[&expr].iter().rev().map(|group| Task::Enter(group, scope)),
                );
            }
            Expression::Case(scrutinee, alternatives) => {
                let subject = self.fresh();
                for alternative in alternatives {
                    self.pattern(alternative.pattern, subject)?;
                }
                self.tasks.extend(
                    alternatives
                        .iter()
                        .rev()
                        .map(|&CaseArm { body, .. }| Task::Check(body, expected, scope)),
                );
                self.tasks.push(Task::Check(*scrutinee, subject, scope));
            }
            _ => self.application(expr, expected, scope)?,
        }
        Ok(())
    }

    fn application(
        &mut self,
        whole: Expr,
        expected: Term,
        scope: DictionaryScope,
    ) -> Result<(), Fault> {
        let (head, arguments) = self.program.spine(whole);
        let scheme = match self.names.meanings[head] {
            Referent::Constructor(constructor) => {
                Some(self.declarations.constructors[constructor].scheme)
            }
            Referent::Method(method) => Some(self.declarations.methods[method].scheme),
            Referent::Bound(binder) => {
                self.recursive_uses.entry(binder).and_modify(|uses| uses.push((head, scope)));
                self.schemes[binder]
            }
            Referent::None => None,
        };
        let (context, head_type) = match scheme {
            Some(scheme) => self.instantiate(scheme),
            None => (Terms::new(), self.fresh()),
        };
        self.constraints.want(head, self.program.span(head), scope, &context, true);
        let mut result = head_type;
        let mut checks = Vec::new();
        for argument in arguments {
            let (from, to) = self.function(result).map_err(|_| {
                let [found] = self.show([result]);
                Fault::input(
                    self.program.span(argument),
                    format!("type error: one argument too many for a value of type `{found}`"),
                )
            })?;
            checks.push(Task::Check(argument, from, scope));
            result = to;
        }
        self.tasks.extend(checks.into_iter().rev());
        if scheme.is_none() {
            self.tasks.push(Task::Check(head, head_type, scope));
        }
        self.unify(whole, expected, result)
    }

    /// The two sides of `whole`, which has to be a function type.
    fn function(&mut self, whole: Term) -> Result<(Term, Term), (Clash, Term)> {
        let whole = self.unifier.root(&self.problem.store, whole);
        if let Some(sides) = self.problem.store.as_arrow(whole) {
            return Ok(sides);
        }
        let from = self.fresh();
        let to = self.fresh();
        let function = self.problem.store.apply(self.arrow, &[from, to]);
        self.unifier
            .unify(&mut self.problem.store, function, whole)
            .map(|()| (from, to))
            .map_err(|clash| (clash, function))
    }

    fn pattern(&mut self, whole: Expr, subject: Term) -> Result<(), Fault> {
        let mut todo = vec![(whole, subject)];
        while let Some((pattern, expected)) = todo.pop() {
            let (head, fields) = self.program.spine(pattern);
            let Referent::Constructor(constructor) = self.names.meanings[head] else {
                self.schemes[head] = Some(expected);
                continue;
            };
            let (_, function) =
                self.instantiate(self.declarations.constructors[constructor].scheme);
            let (types, result) = arrows(&self.problem.store, function);
            self.unify(pattern, expected, result)?;
            todo.extend(fields.into_iter().zip(types));
        }
        Ok(())
    }

    fn enter(&mut self, group: &'a [Binding], outer: DictionaryScope) {
        self.level += 1;
        let scopes = Vec::from_iter(group.iter().map(|_| self.constraints.scope(outer)));
        self.tasks.push(Task::Generalise(group, self.constraints.pending(), scopes.clone()));
        for (binding, scope) in group.iter().zip(scopes).rev() {
            let unknown = self.fresh();
            self.schemes[binding.variable] = Some(unknown);
            self.recursive_uses.insert(binding.variable, Vec::new());
            self.tasks.push(Task::Check(binding.value, unknown, scope));
        }
    }

    /// The bindings of a group all take the same dictionaries.
    fn generalise(
        &mut self,
        group: &[Binding],
        first: usize,
        scopes: &[DictionaryScope],
    ) -> Result<(), Fault> {
        self.level -= 1;
        let context = self.constraints.context(self.problem, &mut self.unifier, first, self.level);
        let types: Terms =
            group.iter().filter_map(|binding| self.schemes[binding.variable]).collect();
        if !context.is_empty() {
            for &body in &types {
                self.forbid_ambiguity(body, &context)?;
            }
        }
        let givens: Terms = context.iter().map(|arisen| arisen.constraint).collect();
        let first_rigid = self.rigid.count;
        for ((binding, &scope), body) in group.iter().zip(scopes).zip(types) {
            self.make_rigid(body);
            let qualified = self.store().implies(&givens, body);
            let qualified = self.unifier.solved(&mut self.problem.store, qualified);
            let mut own = self.store().eigenvariables(qualified);
            own.retain(|&level| level >= first_rigid);
            self.schemes[binding.variable] = Some(self.store().quantify(&own, qualified));
            self.constraints.give(scope, DictionaryOwner::Binding(binding.variable), &givens);
            for (usage, scope) in self.recursive_uses.remove(&binding.variable).unwrap_or_default()
            {
                self.constraints.want(usage, self.program.span(usage), scope, &givens, false);
            }
        }
        Ok(())
    }

    /// Each variable of `context` that is about to be generalised has to occur in the type `body`.
    fn forbid_ambiguity(&mut self, body: Term, context: &[Arisen]) -> Result<(), Fault> {
        let store = &mut self.problem.store;
        let in_type = self.unifier.unsolved(store, body);
        for &Arisen { constraint, span } in context {
            let metas = self.unifier.unsolved(store, constraint);
            let is_ambiguous = |meta: &Term| {
                self.unifier.level(store, *meta) > self.level && !in_type.contains(meta)
            };
            if metas.iter().any(is_ambiguous) {
                return Err(self.ambiguous(constraint, span));
            }
        }
        Ok(())
    }

    fn unify(&mut self, at: Expr, expected: Term, found: Term) -> Result<(), Fault> {
        let unified = self.unifier.unify(&mut self.problem.store, expected, found);
        unified.map_err(|clash| self.mismatch(at, expected, found, clash))
    }

    fn mismatch(&mut self, at: Expr, expected: Term, found: Term, clash: Clash) -> Fault {
        let [expected, found] = self.show([expected, found]);
        let why = if clash == Clash::Infinite {
            ", which would be an infinite type (the occurs check)"
        } else {
            ""
        };
        Fault::input(
            self.program.span(at),
            format!("type error: expected `{expected}`, found `{found}`{why}"),
        )
    }

    fn ambiguous(&mut self, constraint: Term, span: crate::base::Span) -> Fault {
        let [constraint] = self.show([constraint]);
        Fault::input(
            span,
            format!("ambiguous constraint `{constraint}`: nothing says which instance is meant"),
        )
    }

    /// Prints types together, so that a variable has one name in all of them.
    fn show<const N: usize>(&mut self, types: [Term; N]) -> [String; N] {
        let store = &mut self.problem.store;
        let mut numbers = HashMap::default();
        let types = types.map(|term| {
            let solved = self.unifier.solved(store, term);
            store.renumber(solved, &mut numbers)
        });
        let names = self.rigid.names(store, &numbers);
        let variables = Vec::from_iter(names.into_iter().map(|name| store.show_name(name)));
        types.map(|term| {
            store.show_as(term, Style { implicit: false, variables: &variables, ..Style::TYPE })
        })
    }
}
