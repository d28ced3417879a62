//! Reads evidence off a derivation.
//!
//! A named inference is closed: it takes the hypotheses that it uses as premises. If it starts with
//! a guard it becomes a definition, which may end up in a group. If not, it may not be in a group.
//! Then it also takes as premises its *exits*, the members of the group that it needs. If those are
//! too many it becomes a `let`, a redex, inside each argument of a guard that needs it.

mod sharing;

use super::derivation::{Derivation, InferenceId, Premise, Rule};
use super::sequent::{HypothesisSources, Passing, Sequents};
use crate::logic::{
    Arena, Binder, Definition, DefinitionId, Definitions, Ev, Evidence, Problem, Store, Term, Terms,
};
use foldhash::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};
use sharing::Sharing;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The definitions so far.
#[derive(Default)]
pub struct Library {
    pub definitions: Definitions,
    /// Those that new evidence may cite, so that no formula is proved twice.
    pub by_formula: HashMap<Term, DefinitionId>,
    /// The formulas of all goals. Evidence for one of them gets a name, for that goal to use.
    pub wanted: HashSet<Term>,
}

impl Library {
    /// Forgets the definitions from `first` on.
    pub fn truncate(&mut self, first: DefinitionId) {
        for definition in self.definitions.drain(first..) {
            if self.by_formula.get(&definition.formula).is_some_and(|&id| id >= first) {
                self.by_formula.remove(&definition.formula);
            }
        }
    }
}

/// What a named inference has become.
#[derive(Clone, Copy)]
enum Alias {
    /// A definition that a guard heads.
    Guarded(DefinitionId),
    /// A definition that takes its exits as premises.
    Lifted(DefinitionId),
    Let(Binder),
}

struct Let {
    binder: Binder,
    value: Ev,
    uses: Vec<InferenceId>,
}

/// The evidence for a premise, and the lets that it names.
struct Operand {
    evidence: Ev,
    lets: Vec<InferenceId>,
}

/// The evidence `λ binders. head arguments` of a named inference, in parts.
struct Parts {
    binders: Vec<Binder>,
    head: Ev,
    arguments: SmallVec<[Operand; 4]>,
}

/// A definition that has a name and no evidence yet. They are ordered by their atoms.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Unwritten {
    atom: Term,
    inference: InferenceId,
    definition: DefinitionId,
}

enum Task {
    /// The `count` hypotheses of its conclusion start at `scope` in the emitter's `scopes`.
    Premise {
        premise: Premise,
        scope: usize,
        count: usize,
    },
    Apply(Ev, usize),
    Abstract(SmallVec<[Binder; 2]>),
}

struct Emitter<'a> {
    derivation: &'a Derivation,
    sharing: Sharing<'a>,
    store: &'a mut Store,
    arena: &'a mut Arena,
    sequents: &'a Sequents,
    library: &'a mut Library,
    /// For each named inference that has been met, its name.
    names: IndexVec<InferenceId, Option<Alias>>,
    goal: DefinitionId,
    /// The first of the definitions that are added for the goal.
    first: DefinitionId,
    /// The variables for the exits of the definition in hand.
    exits: HashMap<InferenceId, Ev>,
    /// The oldest atom goes first, which follows the source and so keeps to memory that is close
    /// by.
    unwritten: BinaryHeap<Reverse<Unwritten>>,
    lets: HashMap<InferenceId, Let>,
    /// The lets that have been named since this was last taken.
    needed: Vec<InferenceId>,
    /// The evidence for hypotheses, a run for each context. An unused one has none.
    scopes: Vec<Option<Ev>>,
}

/// Defines `goal`, and adds the lemmas that it needs. `None`, with no definition changed, if a
/// cycle has no guard or the evidence would have more than `limit` nodes.
pub fn emit(
    derivation: &Derivation,
    goal: DefinitionId,
    problem: &mut Problem,
    sequents: &Sequents,
    library: &mut Library,
    limit: usize,
) -> Option<()> {
    let first = library.definitions.next_idx();
    let limit = problem.evidence.len().saturating_add(limit);
    let mut emitter = Emitter {
        derivation,
        sharing: Sharing::new(derivation, sequents, &library.wanted)?,
        store: &mut problem.store,
        arena: &mut problem.evidence,
        sequents,
        library,
        names: index_vec![None; derivation.inferences.len()],
        goal,
        first,
        exits: HashMap::default(),
        unwritten: BinaryHeap::new(),
        lets: HashMap::default(),
        needed: Vec::new(),
        scopes: Vec::new(),
    };
    let evidence = emitter.goal();
    while let Some(Reverse(Unwritten { inference, definition, .. })) = emitter.unwritten.pop() {
        if emitter.arena.len() > limit {
            library.truncate(first);
            return None;
        }
        let evidence = if emitter.sharing.is_guarded(inference) {
            emitter.guarded(inference)
        } else {
            emitter.lifted(inference)
        };
        emitter.library.definitions[definition].evidence = Some(evidence);
    }
    library.definitions[goal].evidence = Some(evidence);
    Some(())
}

impl Emitter<'_> {
    fn goal(&mut self) -> Ev {
        if self.sharing.is_guarded(Derivation::GOAL) {
            self.names[Derivation::GOAL] = Some(Alias::Guarded(self.goal));
            return self.guarded(Derivation::GOAL);
        }
        let count = self.hypothesis_count(Derivation::GOAL);
        let binders = self.assume(0..count as u32, count);
        let body = self.premise(Premise::Derived(Derivation::GOAL, Passing::SAME), count);
        let body = self.bind_lets(body);
        self.arena.lambdas(&binders, body)
    }

    /// `λ exits… . λ… . h e…`, for an inference that no guard heads.
    fn lifted(&mut self, inference: InferenceId) -> Ev {
        let mut outer = Vec::new();
        for exit in self.sharing.exits(inference).unwrap_or_default() {
            let binder = self.arena.binder();
            self.exits.insert(exit, self.arena.add(Evidence::Variable(binder)));
            outer.push(binder);
        }
        let (binders, body) = self.unguarded(inference);
        let body = self.bind_lets(body);
        self.exits.clear();
        self.arena.lambdas(&[outer, binders].concat(), body)
    }

    /// The variables and the body of a named inference. The lets that it names are left in
    /// `needed`.
    fn unguarded(&mut self, inference: InferenceId) -> (Vec<Binder>, Ev) {
        let Parts { binders, head, arguments } = self.unfold(inference);
        self.needed.extend(arguments.iter().flat_map(|argument| &argument.lets));
        (binders, self.arena.apply(head, arguments.into_iter().map(|argument| argument.evidence)))
    }

    fn hypothesis_count(&self, inference: InferenceId) -> usize {
        self.sequents.hypotheses(self.derivation.inferences[inference].sequent.context).len()
    }

    /// Starts the scopes afresh with `count` hypotheses, and a new variable for each of `used`.
    fn assume(&mut self, used: impl Iterator<Item = u32>, count: usize) -> Vec<Binder> {
        self.scopes.clear();
        self.scopes.resize(count, None);
        let assume = |hypothesis: u32| {
            let binder = self.arena.binder();
            self.scopes[hypothesis as usize] = Some(self.arena.add(Evidence::Variable(binder)));
            binder
        };
        used.map(assume).collect()
    }

    /// `λ… . κ e…`, for an inference that a guard heads.
    fn guarded(&mut self, inference: InferenceId) -> Ev {
        let Parts { binders, head, arguments } = self.unfold(inference);
        let arguments: SmallVec<[Ev; 4]> = arguments
            .into_iter()
            .map(|argument| {
                self.needed = argument.lets;
                self.bind_lets(argument.evidence)
            })
            .collect();
        let body = self.arena.apply(head, arguments);
        self.arena.lambdas(&binders, body)
    }

    /// The variables, the head and the arguments of a named inference. A let at the head
    /// is left in `needed`.
    fn unfold(&mut self, inference: InferenceId) -> Parts {
        let count = self.hypothesis_count(inference);
        let used = self.sharing.used(inference).to_vec();
        let binders = self.assume(used.into_iter(), count);
        let premises: SmallVec<[Premise; 4]> = self.sharing.premises(inference).collect();
        let mut arguments = SmallVec::new();
        for premise in premises {
            let evidence = self.premise(premise, count);
            arguments.push(Operand { evidence, lets: std::mem::take(&mut self.needed) });
        }
        Parts { binders, head: self.head(inference, 0), arguments }
    }

    /// Wraps `body` in the lets in `needed`, and in those that they need in turn.
    fn bind_lets(&mut self, body: Ev) -> Ev {
        let mut todo = std::mem::take(&mut self.needed);
        let mut all = HashSet::default();
        while let Some(inference) = todo.pop() {
            if all.insert(inference) {
                self.define_let(inference);
                todo.extend(&self.lets[&inference].uses);
            }
        }
        let mut all = Vec::from_iter(all);
        all.sort_unstable_by_key(|&inference| self.sharing.rank[inference]);
        all.iter().rfold(body, |body, inference| {
            let Let { binder, value, .. } = self.lets[inference];
            let function = self.arena.lambdas(&[binder], body);
            self.arena.apply(function, [value])
        })
    }

    fn define_let(&mut self, inference: InferenceId) {
        let Some(Alias::Let(binder)) = self.names[inference] else { return };
        if self.lets.contains_key(&inference) {
            return;
        }
        let (binders, body) = self.unguarded(inference);
        let uses = std::mem::take(&mut self.needed);
        let function = self.arena.lambdas(&binders, body);
        let formula = self.formula(inference);
        let value = self.arena.add(Evidence::Annotated(function, formula, 0));
        self.lets.insert(inference, Let { binder, value, uses });
    }

    fn formula(&mut self, inference: InferenceId) -> Term {
        if inference == Derivation::GOAL && self.sharing.is_guarded(inference) {
            return self.library.definitions[self.goal].formula;
        }
        let sequent = self.derivation.inferences[inference].sequent;
        let hypotheses = self.sequents.hypotheses(sequent.context);
        let premises: Terms =
            self.sharing.used(inference).iter().map(|&h| hypotheses[h as usize]).collect();
        let formula = self.store.implies(&premises, sequent.atom);
        self.store.generalise(formula)
    }

    /// The evidence that stands for a named inference, before its hypotheses are passed. Each use
    /// gets a node of its own, so that a walk over a definition keeps to memory that is close by.
    fn name(&mut self, inference: InferenceId) -> Ev {
        if let Some(&variable) = self.exits.get(&inference) {
            return variable;
        }
        let alias = self.names[inference].unwrap_or_else(|| self.new_alias(inference));
        self.names[inference] = Some(alias);
        match alias {
            Alias::Guarded(definition) => self.arena.add(Evidence::Definition(definition)),
            Alias::Let(binder) => {
                self.needed.push(inference);
                self.arena.add(Evidence::Variable(binder))
            }
            Alias::Lifted(definition) => {
                let name = self.arena.add(Evidence::Definition(definition));
                let exits = self.sharing.exits(inference).unwrap_or_default();
                // An exit is guarded, so this recurses no further.
                let arguments = Vec::from_iter(exits.into_iter().map(|exit| self.name(exit)));
                self.arena.apply(name, arguments)
            }
        }
    }

    fn new_alias(&mut self, inference: InferenceId) -> Alias {
        if self.sharing.is_guarded(inference) {
            return Alias::Guarded(self.define_guarded(inference));
        }
        let Some(exits) = self.sharing.exits(inference) else {
            return Alias::Let(self.arena.binder());
        };
        let premises: Terms = exits.iter().map(|&exit| self.formula(exit)).collect();
        let own = self.formula(inference);
        let formula = self.store.implies(&premises, own);
        Alias::Lifted(self.define(inference, formula))
    }

    fn define_guarded(&mut self, inference: InferenceId) -> DefinitionId {
        let formula = self.formula(inference);
        // Merging two inferences could close a cycle through a definition that has no guard.
        let may_merge =
            |&id: &DefinitionId| id < self.first || !self.sharing.has_inductive_axioms();
        let known = self.library.by_formula.get(&formula).copied().filter(may_merge);
        let definition = known.unwrap_or_else(|| self.define(inference, formula));
        self.library.by_formula.entry(formula).or_insert(definition);
        definition
    }

    /// Adds a definition, whose evidence is written later.
    fn define(&mut self, inference: InferenceId, formula: Term) -> DefinitionId {
        let definition = self.library.definitions.push(Definition { formula, evidence: None });
        let atom = self.derivation.inferences[inference].sequent.atom;
        self.unwritten.push(Reverse(Unwritten { atom, inference, definition }));
        definition
    }

    fn hypothesis(&self, scope: usize, hypothesis: u32) -> Ev {
        self.scopes[scope + hypothesis as usize].expect("a hypothesis that is used has a variable")
    }

    fn head(&mut self, inference: InferenceId, scope: usize) -> Ev {
        match self.derivation.inferences[inference].rule {
            Rule::Axiom(axiom) | Rule::InductiveAxiom(axiom) => {
                self.arena.add(Evidence::Axiom(axiom))
            }
            Rule::Proved(definition) => self.arena.add(Evidence::Definition(definition)),
            Rule::Hypothesis(hypothesis) => self.hypothesis(scope, hypothesis),
            Rule::Lemma(root) => self.name(root),
        }
    }

    /// The evidence for `premise`, whose conclusion has the first `count` hypotheses of `scopes`.
    fn premise(&mut self, premise: Premise, count: usize) -> Ev {
        let mut tasks = SmallVec::<[Task; 4]>::new();
        tasks.push(Task::Premise { premise, scope: 0, count });
        let mut results = SmallVec::<[Ev; 8]>::new();
        while let Some(task) = tasks.pop() {
            let result = match task {
                Task::Premise { premise: Premise::Assumed(hypothesis), scope, .. } => {
                    self.hypothesis(scope, hypothesis)
                }
                Task::Apply(head, count) => {
                    self.arena.apply(head, results.drain(results.len() - count..))
                }
                Task::Abstract(binders) => {
                    let body = results.pop().expect("the body came first");
                    self.arena.lambdas(&binders, body)
                }
                Task::Premise { premise: Premise::Derived(child, passing), mut scope, count } => {
                    if let Some(sources) = self.sequents.sources(passing) {
                        let inner = self.scopes.len();
                        tasks.push(Task::Abstract(self.open_scope(sources, scope, count)));
                        scope = inner;
                    }
                    if !self.sharing.named[child] {
                        self.write_in_place(child, scope, &mut tasks);
                        continue;
                    }
                    self.cite(child, scope)
                }
            };
            results.push(result);
        }
        results[0]
    }

    /// Adds a scope that takes its hypotheses from the `count` at `outer`, and from new λs. Returns
    /// the variables of those.
    fn open_scope(
        &mut self,
        sources: &HypothesisSources,
        outer: usize,
        count: usize,
    ) -> SmallVec<[Binder; 2]> {
        let binders =
            SmallVec::<[Binder; 2]>::from_iter((0..sources.lambdas).map(|_| self.arena.binder()));
        for source in sources.numbers.iter().map(|&source| source as usize) {
            let evidence = match source.checked_sub(count) {
                Some(lambda) => Some(self.arena.add(Evidence::Variable(binders[lambda]))),
                None => self.scopes[outer + source],
            };
            self.scopes.push(evidence);
        }
        binders
    }

    /// Leaves the tasks that write the evidence of an inference that has no name.
    fn write_in_place(
        &mut self,
        inference: InferenceId,
        scope: usize,
        tasks: &mut SmallVec<[Task; 4]>,
    ) {
        let head = self.head(inference, scope);
        let count = self.hypothesis_count(inference);
        tasks.push(Task::Apply(head, self.sharing.premises(inference).count()));
        for premise in self.sharing.premises(inference).rev() {
            tasks.push(Task::Premise { premise, scope, count });
        }
    }

    /// The name of an inference, applied to the hypotheses that it uses.
    fn cite(&mut self, inference: InferenceId, scope: usize) -> Ev {
        let name = self.name(inference);
        let used = self.sharing.used(inference).iter();
        let arguments = SmallVec::<[Ev; 4]>::from_iter(used.map(|&it| self.hypothesis(scope, it)));
        self.arena.apply(name, arguments)
    }
}
