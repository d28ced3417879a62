//! Infers Gen and Inst, and the formulas of λ and μ variables, and nothing else: the evidence keeps
//! its shape, and the guard is left to the kernel.
//!
//! Evidence is checked against its formula from the root down. Against `∀x. F` it takes Gen at
//! once. A name at the head of an application takes Inst for each quantifier in its way, with terms
//! that matching or unification finds.

use crate::base::ErrorKind;
use crate::logic::{
    AxiomId, Binder, Bindings, Clash, DefinitionId, Definitions, Ev, Evidence, Node, Problem,
    Style, Term, Terms, Unifier,
};
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::{SmallVec, smallvec};

/// A step of a certificate whose terms are still the prover's.
#[derive(Clone, Copy)]
pub enum Explicit {
    Axiom(AxiomId),
    Definition(DefinitionId),
    Hypothesis(u32),
    App,
    Abs(Term),
    Gen,
    Inst(Term),
    Mu(Term),
}

/// A piece of evidence that does not have the formula that its place needs.
pub struct Misfit {
    pub at: Ev,
    pub message: String,
    pub kind: ErrorKind,
}

/// What the name of a definition stands for in its own evidence.
#[derive(Clone, Copy, PartialEq)]
pub enum SelfReference {
    /// The variable of a Mu that is put around the evidence.
    Mu,
    Theorem,
}

enum Task {
    /// Check `evidence` against `expected`, inside so many Gens.
    Check {
        evidence: Ev,
        expected: Term,
        gens: u32,
    },
    Unbind,
}

/// The head of an application is to have the formula `expected` after so many arguments.
struct Outlook {
    arguments: usize,
    expected: Term,
}

pub struct Elaborator<'a> {
    problem: &'a mut Problem,
    definitions: &'a Definitions,
    /// Elaboration stops when the store's work passes this.
    deadline: u64,
    unifier: Unifier,
    /// The result, with the evidence that each step comes from.
    steps: Vec<(Explicit, Ev)>,
    tasks: Vec<Task>,
    hypotheses: Vec<Term>,
    /// For each binder in scope, its place in `hypotheses`.
    places: IndexVec<Binder, u32>,
    /// The definition that is being elaborated.
    current: DefinitionId,
    own_name: SelfReference,
    /// The formulas found for `μ`s that are applied with no annotation.
    guesses: HashMap<Binder, Term>,
}

impl<'a> Elaborator<'a> {
    pub fn new(problem: &'a mut Problem, definitions: &'a Definitions, budget: u64) -> Self {
        Elaborator {
            deadline: problem.store.work.saturating_add(budget),
            places: index_vec![0; problem.evidence.binder_count()],
            problem,
            definitions,
            unifier: Unifier::scoped(),
            steps: Vec::new(),
            tasks: Vec::new(),
            hypotheses: Vec::new(),
            current: DefinitionId::new(0),
            own_name: SelfReference::Theorem,
            guesses: HashMap::default(),
        }
    }

    /// The steps for `evidence` of the definition `index`.
    pub fn definition(
        &mut self,
        index: DefinitionId,
        evidence: Ev,
        own_name: SelfReference,
    ) -> Result<(), Misfit> {
        let formula = self.definitions[index].formula;
        if self.problem.evidence.span(evidence).is_some() {
            self.guess_applied_fixpoints(evidence);
        }
        self.current = index;
        self.reset(own_name);
        if let Evidence::Explicit(inner) = self.problem.evidence.get(evidence) {
            self.copy(inner);
            return Ok(());
        }
        if own_name == SelfReference::Mu {
            self.steps.push((Explicit::Mu(formula), evidence));
            self.hypotheses.push(formula);
        }
        self.run(evidence, formula)?;
        // What nothing constrains can be any term or atom, and the formula's own predicate is both.
        let store = &mut self.problem.store;
        self.unifier.default_to(store.predicate(formula));
        for (step, _) in &mut self.steps {
            if let Explicit::Abs(term) | Explicit::Inst(term) | Explicit::Mu(term) = step {
                *term = self.unifier.solved(store, *term);
            }
        }
        Ok(())
    }

    /// The result of the latest `definition`.
    pub fn steps(&self) -> &[(Explicit, Ev)] {
        &self.steps
    }

    pub fn problem(&self) -> &Problem {
        self.problem
    }

    fn reset(&mut self, own_name: SelfReference) {
        self.steps.clear();
        self.tasks.clear();
        self.hypotheses.clear();
        self.unifier = Unifier::scoped();
        self.own_name = own_name;
    }

    /// Lists the steps of explicit evidence. Whether they fit is left to the kernel.
    fn copy(&mut self, root: Ev) {
        // Each piece comes with the number of hypotheses around it.
        let mut todo = vec![(root, 0)];
        while let Some((evidence, hypotheses)) = todo.pop() {
            self.hypotheses.truncate(hypotheses);
            let step = match self.problem.evidence.get(evidence) {
                Evidence::App(function, argument) => {
                    todo.extend([(argument, hypotheses), (function, hypotheses)]);
                    Explicit::App
                }
                Evidence::Abs(binder, formula, body) => {
                    self.places[binder] = hypotheses as u32;
                    self.hypotheses.push(formula);
                    todo.push((body, hypotheses + 1));
                    Explicit::Abs(formula)
                }
                Evidence::Gen(body) => {
                    todo.push((body, hypotheses));
                    Explicit::Gen
                }
                Evidence::Inst(body, term) => {
                    todo.push((body, hypotheses));
                    Explicit::Inst(term)
                }
                _ => {
                    let (step, _) =
                        self.assumption(evidence).expect("the rest of explicit evidence is names");
                    step
                }
            };
            self.steps.push((step, evidence));
        }
    }

    fn run(&mut self, evidence: Ev, formula: Term) -> Result<(), Misfit> {
        self.tasks.push(Task::Check { evidence, expected: formula, gens: 0 });
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Unbind => drop(self.hypotheses.pop()),
                Task::Check { evidence: at, .. } if self.problem.store.work > self.deadline => {
                    let message =
                        "inferring Gen and Inst used up the budget; --budget raises it".into();
                    return Err(Misfit { at, message, kind: ErrorKind::Limit });
                }
                Task::Check { evidence, expected, gens } => self.check(evidence, expected, gens)?,
            }
        }
        Ok(())
    }

    fn check(&mut self, evidence: Ev, expected: Term, gens: u32) -> Result<(), Misfit> {
        // Most names have the very formula that is needed, which takes no look at it.
        if let Some((step, formula)) = self.assumption(evidence)
            && formula == expected
        {
            self.steps.push((step, evidence));
            return Ok(());
        }
        let store = &mut self.problem.store;
        let expected = self.unifier.root(store, expected);
        match (self.problem.evidence.get(evidence), store.node(expected)) {
            // Before Gen, so that the hypothesis can be used at other instances.
            (Evidence::Mu(binder, body), _) => {
                self.steps.push((Explicit::Mu(expected), evidence));
                self.bind(binder, expected, Task::Check { evidence: body, expected, gens });
            }
            (_, Node::Forall(_)) => {
                let (count, body) = store.strip(expected);
                let variables: Terms =
                    (gens..gens + count).map(|level| store.eigen(level)).collect();
                self.steps.extend((0..count).map(|_| (Explicit::Gen, evidence)));
                let expected = store.instantiate(body, &variables);
                self.tasks.push(Task::Check { evidence, expected, gens: gens + count });
            }
            (Evidence::Lam(binder, body), _) => {
                let Some((premise, conclusion)) = self.implication(expected, gens) else {
                    let message =
                        format!("Abs: expected `{}`, found a function", self.show(expected));
                    return Err(Misfit { at: evidence, message, kind: ErrorKind::Rejected });
                };
                self.steps.push((Explicit::Abs(premise), evidence));
                self.bind(
                    binder,
                    premise,
                    Task::Check { evidence: body, expected: conclusion, gens },
                );
            }
            _ => self.application(evidence, expected, gens)?,
        }
        Ok(())
    }

    fn bind(&mut self, binder: Binder, formula: Term, body: Task) {
        self.places[binder] = self.hypotheses.len() as u32;
        self.hypotheses.push(formula);
        self.tasks.extend([Task::Unbind, body]);
    }

    /// The two sides of `formula`, which has to be an implication.
    fn implication(&mut self, formula: Term, gens: u32) -> Option<(Term, Term)> {
        let store = &mut self.problem.store;
        if let Node::Implies(premise, conclusion) = store.node(formula) {
            return Some((premise, conclusion));
        }
        let premise = self.unifier.fresh(store, gens);
        let conclusion = self.unifier.fresh(store, gens);
        let implication = store.make(Node::Implies(premise, conclusion));
        self.unifier.unify(store, implication, formula).ok()?;
        Some((premise, conclusion))
    }

    /// The Assump for a name, and its formula.
    fn assumption(&self, name: Ev) -> Option<(Explicit, Term)> {
        let hypothesis = |place: u32| {
            (
                Explicit::Hypothesis(self.hypotheses.len() as u32 - 1 - place),
                self.hypotheses[place as usize],
            )
        };
        match self.problem.evidence.get(name) {
            Evidence::Axiom(i) => Some((Explicit::Axiom(i), self.problem.axioms[i].formula)),
            Evidence::Definition(i) if self.own_name == SelfReference::Mu && i == self.current => {
                Some(hypothesis(0))
            }
            Evidence::Definition(i) => Some((Explicit::Definition(i), self.definitions[i].formula)),
            Evidence::Variable(binder) => Some(hypothesis(self.places[binder])),
            _ => None,
        }
    }

    /// The formula that a name or an annotation states, or else one to be inferred.
    fn stated(&mut self, evidence: Ev, gens: u32) -> Term {
        if let Some((_, formula)) = self.assumption(evidence) {
            return formula;
        }
        let store = &mut self.problem.store;
        match self.problem.evidence.get(evidence) {
            Evidence::Annotated(_, formula, blanks) => {
                self.unifier.instantiate(store, formula, blanks, gens)
            }
            Evidence::Mu(binder, _) if self.guesses.contains_key(&binder) => self.guesses[&binder],
            _ => self.unifier.fresh(store, gens),
        }
    }

    fn application(&mut self, whole: Ev, expected: Term, gens: u32) -> Result<(), Misfit> {
        // Each argument with the application that ends at it, the last one first.
        let mut head = whole;
        let mut arguments = SmallVec::<[(Ev, Ev); 4]>::new();
        while let Evidence::App(function, argument) = self.problem.evidence.get(head) {
            arguments.push((argument, head));
            head = function;
        }
        let formula = self.formula_of_head(head, &arguments, expected, gens);
        let first_step = self.steps.len();
        let mut premises = Terms::new();
        let mut rest = self.instantiate(
            formula,
            Some(Outlook { arguments: arguments.len(), expected }),
            head,
            gens,
        );
        for &(argument, application) in arguments.iter().rev() {
            let Some((premise, conclusion)) = self.implication(rest, gens) else {
                let message = format!(
                    "App: expected an implication, found `{}`, so this is one argument too many",
                    self.show(rest)
                );
                return Err(Misfit { at: argument, message, kind: ErrorKind::Rejected });
            };
            premises.push(premise);
            self.steps.push((Explicit::App, application));
            rest = self.instantiate(conclusion, None, application, gens);
        }
        if let Err(clash) = self.unifier.unify(&mut self.problem.store, expected, rest) {
            return Err(self.mismatch(whole, expected, rest, clash));
        }
        // They were found from the head outward, and prefix order is from the root inward.
        self.steps[first_step..].reverse();
        let checks = arguments.iter().zip(premises.iter().rev());
        self.tasks.extend(checks.map(|(&(argument, _), &premise)| Task::Check {
            evidence: argument,
            expected: premise,
            gens,
        }));
        match (self.assumption(head), self.problem.evidence.get(head)) {
            (Some((step, _)), _) => self.steps.push((step, head)),
            (_, Evidence::Annotated(inner, ..)) => {
                self.tasks.push(Task::Check { evidence: inner, expected: formula, gens })
            }
            _ => self.tasks.push(Task::Check { evidence: head, expected: formula, gens }),
        }
        Ok(())
    }

    /// The formula of `head`, whose `arguments` are given the last one first.
    fn formula_of_head(
        &mut self,
        head: Ev,
        arguments: &[(Ev, Ev)],
        expected: Term,
        gens: u32,
    ) -> Term {
        let Evidence::Lam(..) = self.problem.evidence.get(head) else {
            return self.stated(head, gens);
        };
        // A `let`: its variables are as polymorphic as their values say they are.
        let values = arguments.iter().rev().map(|&(value, _)| value);
        let premises = Terms::from_iter(values.map(|value| self.stated(value, gens)));
        self.problem.store.implies(&premises, expected)
    }

    /// Takes Inst for the leading quantifiers. If so many arguments are to lead to a known formula,
    /// matching finds the terms, which is much cheaper than metavariables.
    fn instantiate(&mut self, formula: Term, outlook: Option<Outlook>, at: Ev, gens: u32) -> Term {
        let store = &mut self.problem.store;
        let formula = self.unifier.root(store, formula);
        let (count, body) = store.strip(formula);
        if count == 0 {
            return formula;
        }
        let mut bindings: Bindings = smallvec![None; count as usize];
        if let Some(Outlook { arguments, expected }) = outlook
            && !store.has_meta(expected)
        {
            let conclusion = (0..arguments).try_fold(body, |rest, _| match store.node(rest) {
                Node::Implies(_, conclusion) => Some(conclusion),
                _ => None,
            });
            let is_match = conclusion.is_some_and(|it| store.matches(it, expected, &mut bindings));
            let is_closed = bindings.iter().flatten().all(|&value| store.quantifiers(value) == 0);
            if !is_match || !is_closed {
                bindings.fill(None);
            }
        }
        let values: Terms = bindings
            .iter()
            .map(|value| value.unwrap_or_else(|| self.unifier.fresh(store, gens)))
            .collect();
        self.steps.extend(values.iter().map(|&value| (Explicit::Inst(value), at)));
        store.instantiate(body, &values)
    }

    fn show(&mut self, formula: Term) -> String {
        let formula = self.unifier.solved(&mut self.problem.store, formula);
        let variables = self.problem.variable_names(self.current);
        self.problem.store.show_as(formula, Style { implicit: false, ..Style::naming(&variables) })
    }

    fn mismatch(&mut self, at: Ev, expected: Term, found: Term, clash: Clash) -> Misfit {
        let (rule, why) = match (clash, self.problem.evidence.get(at)) {
            (Clash::Escape, _) => ("Gen", ": a quantified variable would leave its scope"),
            (Clash::Infinite, _) => ("Inst", ": a term would contain itself"),
            (_, Evidence::App(..)) => ("App", ""),
            _ => ("Assump", ""),
        };
        let message = format!(
            "{rule}: expected `{}`, found `{}`{why}",
            self.show(expected),
            self.show(found)
        );
        Misfit { at, message, kind: ErrorKind::Rejected }
    }

    /// The paper applies `μα. e` with no word of its formula, and uses α at other instances.
    /// For each closed one, inner ones first, this looks for the most general formula.
    fn guess_applied_fixpoints(&mut self, root: Ev) {
        const MOST: usize = 32;
        let arena = &self.problem.evidence;
        let applied = arena.walk(root).filter_map(|node| match node {
            Evidence::App(function, _) => match arena.get(function) {
                Evidence::Mu(binder, body) => Some((binder, body)),
                _ => None,
            },
            _ => None,
        });
        for (binder, body) in Vec::from_iter(applied.take(MOST)).into_iter().rev() {
            // Binders are numbered as they are read, so an outer one has a lower number.
            let outer = |node| matches!(node, Evidence::Variable(other) if other < binder);
            if !self.problem.evidence.walk(body).any(outer) {
                let guess = self.most_general_formula(binder, body);
                self.guesses.extend(guess.map(|formula| (binder, formula)));
            }
        }
    }

    /// Mycroft's iteration: infer the body with α at the last formula found, until that is stable.
    /// It starts from α at every formula, which `∀x. x` stands for.
    fn most_general_formula(&mut self, binder: Binder, body: Ev) -> Option<Term> {
        const ROUNDS: usize = 12;
        let variable = self.problem.store.make(Node::Bound(0));
        let mut guess = self.problem.store.forall(1, variable);
        for _ in 0..ROUNDS {
            self.reset(SelfReference::Theorem);
            self.places[binder] = 0;
            self.hypotheses.push(guess);
            let found = self.unifier.fresh(&mut self.problem.store, 0);
            self.run(body, found).ok()?;
            let store = &mut self.problem.store;
            let found = self.unifier.solved(store, found);
            let general = store.close(found);
            if std::mem::replace(&mut guess, general) == general {
                // A variable in the place of a formula is no formula.
                let (premises, conclusion) = store.premises(store.body(general));
                let is_variable = |&formula: &Term| matches!(store.node(formula), Node::Bound(_));
                let is_formula = !premises.iter().chain([&conclusion]).any(is_variable);
                return is_formula.then_some(general);
            }
        }
        None
    }
}
