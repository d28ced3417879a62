//! Type families, as sugar. A family is an inductive relation with one more parameter, and each
//! application becomes a premise and a variable.

use super::obstacle::Obstacle;
use crate::logic::{AxiomId, Clause, Node, Store, Term, Terms, Unifiable, Unifier};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

/// The most equations to use in reducing the applications of one formula.
const MOST_REDUCTIONS: usize = 300_000;

/// An application that no equation fits is a type of its own. This is how an assumption has it.
#[derive(Clone, Copy, PartialEq)]
pub enum Stuck {
    /// As a variable, which is assumed to be its value.
    Variable,
    /// As it stands. The reader adds the axiom that says so, and the order of its equations.
    Itself,
}

/// The families that are [`Stuck::Itself`], each with its arity.
#[derive(Clone, Default)]
pub struct StuckFamilies {
    arities: HashMap<Term, usize>,
}

impl StuckFamilies {
    /// `atom`, with a new variable for each such application in its arguments. An equation could
    /// yet make that any type, so it is apart from nothing.
    pub fn blur(&self, store: &mut Store, atom: Term) -> Term {
        if self.arities.is_empty() {
            return atom;
        }
        let first = store.gens(atom);
        let mut variables = HashMap::<Term, Term>::default();
        let mut variable_for = |store: &mut Store, term: Term| {
            let arity = *self.arities.get(&store.head(term))?;
            if store.arguments(term).len() != arity {
                return None;
            }
            let level = first + variables.len() as u32;
            Some(*variables.entry(term).or_insert_with(|| store.eigen(level)))
        };
        let (predicate, mut arguments) = store.spine(atom);
        for argument in &mut arguments {
            *argument = store.replace_subterms(*argument, &mut variable_for);
        }
        store.apply(predicate, &arguments)
    }
}

struct Equation {
    axiom: AxiomId,
    /// The atom `F t… result`, with its applications still in place.
    clause: Clause,
    /// The equations that must not be able to apply.
    earlier: Vec<Clause>,
}

#[derive(Clone, Copy)]
pub struct Family {
    pub arity: usize,
    pub stuck: Stuck,
}

/// Two equations that give one application different values.
pub struct Conflict {
    pub earlier: AxiomId,
    pub later: AxiomId,
    pub application: Term,
}

#[derive(Default)]
pub struct Families {
    declared: IndexMap<Term, Family>,
    pub stuck: StuckFamilies,
    equations: Vec<Equation>,
    by_left_side: Unifiable<usize>,
}

/// Replaces the applications in the parts of one formula. Equal ones get one variable.
pub struct Flattener<'a> {
    families: &'a Families,
    pub next_variable: u32,
    /// For each application whose arguments have none, its variable.
    variables: IndexMap<Term, Term>,
    /// The applications whose premises have been taken.
    taken: usize,
    /// The applications that stand for themselves.
    stuck: HashSet<Term>,
    reductions: usize,
    /// Whether an assumption is not reduced all the way.
    pub is_cut_short: bool,
}

impl Families {
    /// Declares a family, and returns the arity that it was first declared with.
    pub fn declare(&mut self, family: Term, arity: usize, stuck: Stuck) -> usize {
        if stuck == Stuck::Itself {
            self.stuck.arities.insert(family, arity);
        }
        self.declared.entry(family).or_insert(Family { arity, stuck }).arity
    }

    pub fn arity(&self, constant: Term) -> Option<usize> {
        self.declared.get(&constant).map(|family| family.arity)
    }

    pub fn declared(&self) -> impl Iterator<Item = (Term, Family)> {
        self.declared.iter().map(|(&constant, &family)| (constant, family))
    }

    /// Each equation, as the clause `F t… result`.
    pub fn equations(&self) -> impl Iterator<Item = (AxiomId, Clause)> {
        self.equations.iter().map(|equation| (equation.axiom, equation.clause))
    }

    /// Adds an equation, which gives way to the quantified atoms `earlier`.
    pub fn add_equation(
        &mut self,
        store: &mut Store,
        axiom: AxiomId,
        equation: Term,
        earlier: &[Term],
    ) {
        let clause = Clause::of(store, equation);
        self.by_left_side.add(store, clause.head, self.equations.len());
        let earlier = earlier.iter().map(|&each| Clause::of(store, each)).collect();
        self.equations.push(Equation { axiom, clause, earlier });
    }

    /// The first two equations that overlap and disagree. Those of a Haskell module have an order.
    pub fn conflict(&self, store: &mut Store) -> Option<Conflict> {
        for (number, later) in self.equations.iter().enumerate() {
            let head = later.clause.head;
            if self.declared[&store.head(head)].stuck == Stuck::Itself {
                continue;
            }
            let call = with_unknown_result(store, left_side(store, head));
            let rivals = self.by_left_side.candidates(store, call);
            for &rival in rivals.iter().take_while(|&&rival| rival < number) {
                let earlier = &self.equations[rival];
                if let Some(application) = disagreement(store, earlier.clause, later.clause) {
                    return Some(Conflict {
                        earlier: earlier.axiom,
                        later: later.axiom,
                        application,
                    });
                }
            }
        }
        None
    }

    /// Whether a family is applied to the variable of a quantifier within `formula`.
    pub fn apply_under_quantifier(&self, store: &Store, formula: Term) -> bool {
        let mut todo = vec![formula];
        let mut seen = HashSet::default();
        while let Some(term) = todo.pop() {
            match store.node(term) {
                _ if !seen.insert(term) => {}
                Node::App(_, argument) if self.is_applied_to_bound(store, argument) => return true,
                Node::App(a, b) | Node::Implies(a, b) => todo.extend([a, b]),
                Node::Forall(body) => todo.push(body),
                _ => {}
            }
        }
        false
    }

    fn is_applied_to_bound(&self, store: &Store, term: Term) -> bool {
        store.quantifiers(term) > 0 && self.declared.contains_key(&store.head(term))
    }

    pub fn bear_on(&self, store: &mut Store, formula: Term) -> bool {
        !self.declared.is_empty()
            && store.constants(formula).iter().any(|each| self.declared.contains_key(each))
    }

    pub fn flattener(&self, next_variable: u32) -> Flattener<'_> {
        Flattener {
            families: self,
            next_variable,
            variables: IndexMap::new(),
            taken: 0,
            stuck: Default::default(),
            reductions: 0,
            is_cut_short: false,
        }
    }

    /// An axiom, or an assumed clause, with no application left. The premises for them come after
    /// its own.
    pub fn flatten_axiom(&self, store: &mut Store, formula: Term) -> Result<Term, Obstacle> {
        if !self.bear_on(store, formula) {
            return Ok(formula);
        }
        let first = store.gens(formula);
        let mut flattener = self.flattener(first);
        let (mut premises, head) = store.open(formula, &mut flattener.next_variable);
        for premise in &mut premises {
            *premise = flattener.flatten(store, *premise)?;
        }
        let head = flattener.flatten(store, head)?;
        premises.extend(flattener.take_premises(store));
        let body = store.implies(&premises, head);
        Ok(store.quantify(&Vec::from_iter(first..flattener.next_variable), body))
    }

    /// The right side of the equation that fits `application`.
    fn reduct(&self, store: &mut Store, application: Term) -> Option<Term> {
        let call = with_unknown_result(store, application);
        self.by_left_side.candidates(store, call).into_iter().find_map(|index| {
            let Equation { clause: equation, earlier, .. } = &self.equations[index];
            let (left, right) = sides(store, equation.head);
            let bindings = Clause { head: left, ..*equation }.matches(store, application)?;
            let values: Terms = bindings.into_iter().collect::<Option<_>>()?;
            let blurred = self.stuck.blur(store, call);
            let is_apart = earlier.iter().all(|each| !each.could_match(store, blurred));
            is_apart.then(|| store.instantiate(right, &values))
        })
    }
}

/// `F t…` and `result`, of the atom `F t… result`.
pub fn sides(store: &Store, equation: Term) -> (Term, Term) {
    match store.node(equation) {
        Node::App(left, right) => (left, right),
        _ => unreachable!("an equation has a result"),
    }
}

/// The `F t…` of the atom `F t… result`.
pub fn left_side(store: &Store, equation: Term) -> Term {
    let (left, _) = sides(store, equation);
    left
}

fn with_unknown_result(store: &mut Store, application: Term) -> Term {
    let result = store.make(Node::Meta(0));
    store.apply(application, &[result])
}

/// An application that both equations fit, if they then have different right sides.
fn disagreement(store: &mut Store, one: Clause, other: Clause) -> Option<Term> {
    let mut unifier = Unifier::default();
    let one = unifier.fresh_instance(store, one.variables, one.head);
    let other = unifier.fresh_instance(store, other.variables, other.head);
    let (left, right) = sides(store, one);
    let (other_left, other_right) = sides(store, other);
    unifier.unify(store, left, other_left).ok()?;
    let agree = unifier.solved(store, right) == unifier.solved(store, other_right);
    (!agree).then(|| unifier.solved(store, left))
}

#[derive(Clone, Copy, PartialEq)]
enum Flattening {
    Flatten,
    Reduce,
}

enum Task {
    Formula(Term),
    /// An atom, or the function of one, whose head is a predicate and no family.
    Atom(Term),
    Term(Term),
    /// Builds this node again from the results of its children.
    Rebuild(Term),
    /// The last result is an application of this family.
    Applied(Term),
    /// The last result is that of this term.
    Remember(Term),
}

impl Flattener<'_> {
    pub fn flatten(&mut self, store: &mut Store, formula: Term) -> Result<Term, Obstacle> {
        self.walk(store, formula, Flattening::Flatten)
    }

    /// Flattens an assumption. Nothing says that a family has only one value, so what can be
    /// reduced is.
    pub fn reduce(&mut self, store: &mut Store, formula: Term) -> Result<Term, Obstacle> {
        self.walk(store, formula, Flattening::Reduce)
    }

    /// `F t… v` for each application that has got its variable since the last call.
    pub fn take_premises(&mut self, store: &mut Store) -> Terms {
        let first = std::mem::replace(&mut self.taken, self.variables.len());
        self.variables[first..]
            .iter()
            .map(|(&application, &v)| store.apply(application, &[v]))
            .collect()
    }

    /// Rewrites `root` from the leaves up, and each shared term once.
    fn walk(&mut self, store: &mut Store, root: Term, mode: Flattening) -> Result<Term, Obstacle> {
        let mut tasks = vec![Task::Formula(root)];
        let mut results = Vec::new();
        let mut seen = HashMap::<Term, Term>::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Formula(formula) => match store.node(formula) {
                    Node::Implies(a, b) => {
                        tasks.extend([Task::Rebuild(formula), Task::Formula(b), Task::Formula(a)])
                    }
                    Node::Forall(body) => {
                        tasks.extend([Task::Rebuild(formula), Task::Formula(body)])
                    }
                    _ => tasks.push(Task::Atom(formula)),
                },
                Task::Atom(atom) => match store.node(atom) {
                    Node::App(f, a) => {
                        tasks.extend([Task::Rebuild(atom), Task::Term(a), Task::Atom(f)])
                    }
                    _ => results.push(atom),
                },
                Task::Term(term) if seen.contains_key(&term) => results.push(seen[&term]),
                Task::Term(term) => {
                    tasks.push(Task::Remember(term));
                    results.push(self.enter(store, term, &mut tasks)?);
                }
                Task::Remember(term) => drop(seen.insert(term, results[results.len() - 1])),
                Task::Rebuild(old) => {
                    let mut pop = || results.pop().expect("each task leaves one result");
                    let last = pop();
                    let new = match store.node(old) {
                        Node::Forall(_) => Node::Forall(last),
                        Node::Implies(..) => Node::Implies(pop(), last),
                        _ => Node::App(pop(), last),
                    };
                    results.push(store.make(new));
                }
                Task::Applied(family) => {
                    let application = results.pop().expect("its arguments are done");
                    match self.reduct(store, application, mode) {
                        Some(reduct) => tasks.push(Task::Term(reduct)),
                        None => results.push(self.value(store, family, application, mode)?),
                    }
                }
            }
        }
        Ok(results[0])
    }

    /// Leaves tasks for the arguments of `term`, and returns its head.
    fn enter(&self, store: &Store, term: Term, tasks: &mut Vec<Task>) -> Result<Term, Obstacle> {
        let (head, arguments) = store.spine(term);
        let arity = self.families.arity(head);
        if arity.is_some_and(|arity| arguments.len() < arity) {
            return Err(Obstacle::Unsaturated(head));
        }
        for count in (0..=arguments.len()).rev() {
            if arity == Some(count) {
                tasks.push(Task::Applied(head));
            }
            if count > 0 {
                tasks.extend([Task::Rebuild(term), Task::Term(arguments[count - 1])]);
            }
        }
        Ok(head)
    }

    fn reduct(&mut self, store: &mut Store, application: Term, mode: Flattening) -> Option<Term> {
        if mode == Flattening::Flatten || store.quantifiers(application) > 0 {
            return None;
        }
        let reduct = self.families.reduct(store, application)?;
        if self.reductions == MOST_REDUCTIONS {
            self.is_cut_short = true;
            return None;
        }
        self.reductions += 1;
        Some(reduct)
    }

    /// What stands in the place of an application that is not reduced.
    fn value(
        &mut self,
        store: &mut Store,
        family: Term,
        application: Term,
        mode: Flattening,
    ) -> Result<Term, Obstacle> {
        if mode == Flattening::Reduce && self.families.declared[&family].stuck == Stuck::Itself {
            self.stuck.insert(application);
        }
        if self.stuck.contains(&application) {
            return Ok(application);
        } else if store.quantifiers(application) > 0 {
            return Err(Obstacle::UnderQuantifier(family));
        }
        let variable = self.variables.entry(application).or_insert_with(|| {
            let level = self.next_variable;
            self.next_variable += 1;
            store.eigen(level)
        });
        Ok(*variable)
    }
}
