//! Reads evidence off a derivation.
//!
//! A named inference is closed: it takes the hypotheses that it uses as premises. If it starts with
//! a guard it becomes a definition, which may end up in a group. If not, it may not be in a group.
//! Then it also takes as premises its *exits*, the members of the group that it needs. If those are
//! too many it becomes a `let`, a redex, inside each argument of a guard that needs it.

mod sharing;

use super::derivation::{Derivation, InferenceId, Premise, Rule};
use super::sequent::{Passing, Sequents};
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

struct Let {
    binder: Binder,
    value: Ev,
    uses: Vec<InferenceId>,
}

/// Each with the lets that it names.
type Arguments = SmallVec<[(Ev, Vec<InferenceId>); 4]>;

enum Task {
    /// A premise, with the start of the hypotheses of its conclusion in `scopes`, and their number.
    Premise(Premise, usize, usize),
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
    names: IndexVec<InferenceId, Option<Ev>>,
    goal: DefinitionId,
    /// The first of the definitions that are added for the goal.
    first: DefinitionId,
    /// The variables for the exits of the definition in hand.
    exits: HashMap<InferenceId, Ev>,
    /// Definitions that have a name and no evidence yet, each after its atom and its inference. The
    /// oldest atom goes first, which follows the source and so keeps to memory that is close by.
    unwritten: BinaryHeap<Reverse<(Term, InferenceId, DefinitionId)>>,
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
    while let Some(Reverse((_, inference, definition))) = emitter.unwritten.pop() {
        if emitter.arena.len() > limit {
            library.truncate(first);
            return None;
        }
        let evidence = match emitter.sharing.is_guarded(inference) {
            true => emitter.guarded(inference),
            false => emitter.lifted(inference),
        };
        emitter.library.definitions[definition].evidence = Some(evidence);
    }
    library.definitions[goal].evidence = Some(evidence);
    Some(())
}

impl Emitter<'_> {
    fn goal(&mut self) -> Ev {
        if self.sharing.is_guarded(Derivation::GOAL) {
            self.names[Derivation::GOAL] = Some(self.arena.add(Evidence::Definition(self.goal)));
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

    /// The variables and the body of a named inference. The lets that it names are left in `needed`.
    fn unguarded(&mut self, inference: InferenceId) -> (Vec<Binder>, Ev) {
        let (binders, head, arguments) = self.unfold(inference);
        self.needed.extend(arguments.iter().flat_map(|argument| &argument.1));
        (binders, self.arena.apply(head, arguments.into_iter().map(|argument| argument.0)))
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

    /// `λ… . κ e…`
    fn guarded(&mut self, inference: InferenceId) -> Ev {
        let (binders, head, arguments) = self.unfold(inference);
        let arguments: SmallVec<[Ev; 4]> = arguments
            .into_iter()
            .map(|(argument, needed)| {
                self.needed = needed;
                self.bind_lets(argument)
            })
            .collect();
        let body = self.arena.apply(head, arguments);
        self.arena.lambdas(&binders, body)
    }

    /// The variables, the head and the arguments of a named inference. A let at the head
    /// is left in `needed`.
    fn unfold(&mut self, inference: InferenceId) -> (Vec<Binder>, Ev, Arguments) {
        let count = self.hypothesis_count(inference);
        let used = self.sharing.used(inference).to_vec();
        let binders = self.assume(used.into_iter(), count);
        let premises: SmallVec<[Premise; 4]> = self.sharing.premises(inference).collect();
        let arguments = premises
            .into_iter()
            .map(|premise| (self.premise(premise, count), std::mem::take(&mut self.needed)))
            .collect();
        (binders, self.head(inference, 0), arguments)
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
        let name = self.names[inference].map(|name| self.arena.get(name));
        let (false, Some(Evidence::Variable(binder))) = (self.lets.contains_key(&inference), name)
        else {
            return;
        };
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

    /// The evidence that stands for a named inference, before its hypotheses are passed.
    fn name(&mut self, inference: InferenceId) -> Ev {
        if let Some(&variable) = self.exits.get(&inference) {
            return variable;
        } else if self.sharing.is_guarded(inference) {
            return self.names[inference].unwrap_or_else(|| self.define_guarded(inference));
        }
        let Some(exits) = self.sharing.exits(inference) else {
            self.needed.push(inference);
            return *self.names[inference].get_or_insert_with(|| {
                let binder = self.arena.binder();
                self.arena.add(Evidence::Variable(binder))
            });
        };
        let name = self.names[inference].unwrap_or_else(|| {
            let premises: Terms = exits.iter().map(|&exit| self.formula(exit)).collect();
            let own = self.formula(inference);
            let formula = self.store.implies(&premises, own);
            let definition = self.define(inference, formula);
            self.call(inference, definition)
        });
        // An exit is guarded, so this recurses no further.
        let arguments = Vec::from_iter(exits.into_iter().map(|exit| self.name(exit)));
        self.arena.apply(name, arguments)
    }

    fn define_guarded(&mut self, inference: InferenceId) -> Ev {
        let formula = self.formula(inference);
        // Merging two inferences could close a cycle through a definition that has no guard.
        let may_merge =
            |&id: &DefinitionId| id < self.first || !self.sharing.has_inductive_axioms();
        let known = self.library.by_formula.get(&formula).copied().filter(may_merge);
        let definition = known.unwrap_or_else(|| self.define(inference, formula));
        self.library.by_formula.entry(formula).or_insert(definition);
        self.call(inference, definition)
    }

    /// Adds a definition, whose evidence is written later.
    fn define(&mut self, inference: InferenceId, formula: Term) -> DefinitionId {
        let definition = self.library.definitions.push(Definition { formula, evidence: None });
        let atom = self.derivation.inferences[inference].sequent.atom;
        self.unwritten.push(Reverse((atom, inference, definition)));
        definition
    }

    fn call(&mut self, inference: InferenceId, definition: DefinitionId) -> Ev {
        *self.names[inference].insert(self.arena.add(Evidence::Definition(definition)))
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
        let mut tasks = SmallVec::<[Task; 4]>::from_iter([Task::Premise(premise, 0, count)]);
        let mut results = SmallVec::<[Ev; 8]>::new();
        while let Some(task) = tasks.pop() {
            let result = match task {
                Task::Premise(Premise::Assumed(hypothesis), scope, _) => {
                    self.hypothesis(scope, hypothesis)
                }
                Task::Apply(head, count) => {
                    self.arena.apply(head, results.drain(results.len() - count..))
                }
                Task::Abstract(binders) => {
                    let body = results.pop().expect("the body came first");
                    self.arena.lambdas(&binders, body)
                }
                Task::Premise(Premise::Derived(child, passing), mut scope, count) => {
                    if let Some(sources) = self.sequents.sources(passing) {
                        let lambdas = sources.lambdas;
                        let binders: SmallVec<[Binder; 2]> =
                            (0..lambdas).map(|_| self.arena.binder()).collect();
                        let outer = std::mem::replace(&mut scope, self.scopes.len());
                        for source in sources.numbers.iter().map(|&source| source as usize) {
                            let variable = source
                                .checked_sub(count)
                                .map(|l| self.arena.add(Evidence::Variable(binders[l])));
                            self.scopes.push(variable.or_else(|| self.scopes[outer + source]));
                        }
                        tasks.push(Task::Abstract(binders));
                    }
                    if !self.sharing.named[child] {
                        let head = self.head(child, scope);
                        let count = self.hypothesis_count(child);
                        tasks.push(Task::Apply(head, self.sharing.premises(child).count()));
                        tasks.extend(
                            self.sharing
                                .premises(child)
                                .rev()
                                .map(|premise| Task::Premise(premise, scope, count)),
                        );
                        continue;
                    }
                    let name = self.name(child);
                    let arguments: SmallVec<[Ev; 4]> = self
                        .sharing
                        .used(child)
                        .iter()
                        .map(|&h| self.hypothesis(scope, h))
                        .collect();
                    self.arena.apply(name, arguments)
                }
            };
            results.push(result);
        }
        results[0]
    }
}
