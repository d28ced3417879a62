//! Reads evidence off a derivation.
//!
//! A named inference is closed: it takes the hypotheses that it uses as premises. If it starts with
//! an axiom it becomes a definition, which may end up in a group. If not, it may not be in a group,
//! so it becomes a `let`, a redex, inside each argument of the guard that needs it.

mod sharing;

use crate::logic::{Arena, Binder, Definition, Ev, Evidence, Problem, Store, Term, Terms};
use crate::search::derivation::{Derivation, Premise, Rule};
use crate::search::sequent::{Passing, Sequents};
use foldhash::{HashMap, HashSet};
use sharing::Sharing;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The definitions so far.
#[derive(Default)]
pub struct Library {
    pub definitions: Vec<Definition>,
    /// Those that new evidence may cite, so that no formula is proved twice.
    pub by_formula: HashMap<Term, u32>,
}

impl Library {
    /// Forgets the definitions from `first` on.
    pub fn truncate(&mut self, first: usize) {
        for definition in self.definitions.drain(first..) {
            self.by_formula.remove(&definition.formula);
        }
    }
}

struct Let {
    binder: Binder,
    value: Ev,
    uses: Vec<u32>,
}

/// Each with the lets that it names.
type Arguments = SmallVec<[(Ev, Vec<u32>); 4]>;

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
    names: Vec<Option<Ev>>,
    /// Definitions that have a name and no evidence yet, each after its atom and its inference. The
    /// oldest atom goes first, which follows the source and so keeps to memory that is close by.
    unwritten: BinaryHeap<Reverse<(Term, u32, u32)>>,
    lets: HashMap<u32, Let>,
    /// The lets that have been named since this was last taken.
    needed: Vec<u32>,
    /// The evidence for hypotheses, a run for each context. An unused one has none.
    scopes: Vec<Option<Ev>>,
}

/// Defines `goal`, and adds the lemmas that it needs. Returns false, and changes no definition, if
/// a cycle has no guard or the evidence would have more than `limit` nodes.
pub fn emit(
    derivation: &Derivation,
    goal: u32,
    problem: &mut Problem,
    sequents: &Sequents,
    library: &mut Library,
    wanted: &HashSet<Term>,
    limit: usize,
) -> bool {
    let Some(sharing) = Sharing::new(derivation, sequents, wanted) else { return false };
    let (first, limit) = (library.definitions.len(), problem.evidence.len().saturating_add(limit));
    let (store, arena) = (&mut problem.store, &mut problem.evidence);
    let (unwritten, lets, needed, scopes) = Default::default();
    let names = vec![None; derivation.inferences.len()];
    let mut emitter = Emitter {
        derivation,
        sharing,
        store,
        arena,
        sequents,
        library,
        names,
        unwritten,
        lets,
        needed,
        scopes,
    };
    let evidence = emitter.goal(goal);
    while let Some(Reverse((_, inference, definition))) = emitter.unwritten.pop() {
        if emitter.arena.len() > limit {
            library.truncate(first);
            return false;
        }
        emitter.library.definitions[definition as usize].evidence =
            Some(emitter.guarded(inference));
    }
    library.definitions[goal as usize].evidence = Some(evidence);
    true
}

impl Emitter<'_> {
    fn goal(&mut self, goal: u32) -> Ev {
        if self.sharing.is_guarded(0) {
            self.names[0] = Some(self.arena.add(Evidence::Definition(goal)));
            return self.guarded(0);
        }
        let count = self.hypothesis_count(0);
        let binders = self.assume(0..count as u32, count);
        let body = self.premise(Premise::Derived(0, Passing::SAME), count);
        let body = self.bind_lets(body);
        self.arena.lambdas(&binders, body)
    }

    fn hypothesis_count(&self, inference: u32) -> usize {
        self.sequents
            .hypotheses(self.derivation.inferences[inference as usize].sequent.context)
            .len()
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
    fn guarded(&mut self, inference: u32) -> Ev {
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
    fn unfold(&mut self, inference: u32) -> (Vec<Binder>, Ev, Arguments) {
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
        let (mut todo, mut all) = (std::mem::take(&mut self.needed), HashSet::default());
        while let Some(inference) = todo.pop() {
            if all.insert(inference) {
                self.define_let(inference);
                todo.extend(&self.lets[&inference].uses);
            }
        }
        let mut all = Vec::from_iter(all);
        all.sort_unstable_by_key(|&inference| self.sharing.rank[inference as usize]);
        all.iter().rfold(body, |body, inference| {
            let Let { binder, value, .. } = self.lets[inference];
            let function = self.arena.lambdas(&[binder], body);
            self.arena.apply(function, [value])
        })
    }

    fn define_let(&mut self, inference: u32) {
        let name = self.names[inference as usize].map(|name| self.arena.get(name));
        let (false, Some(Evidence::Variable(binder))) = (self.lets.contains_key(&inference), name)
        else {
            return;
        };
        let (binders, head, arguments) = self.unfold(inference);
        let mut uses = std::mem::take(&mut self.needed);
        uses.extend(arguments.iter().flat_map(|argument| &argument.1));
        let body = self.arena.apply(head, arguments.into_iter().map(|argument| argument.0));
        let (function, formula) = (self.arena.lambdas(&binders, body), self.formula(inference));
        let value = self.arena.add(Evidence::Annotated(function, formula, 0));
        self.lets.insert(inference, Let { binder, value, uses });
    }

    fn formula(&mut self, inference: u32) -> Term {
        let sequent = self.derivation.inferences[inference as usize].sequent;
        let hypotheses = self.sequents.hypotheses(sequent.context);
        let premises: Terms =
            self.sharing.used(inference).iter().map(|&h| hypotheses[h as usize]).collect();
        let formula = self.store.implies(&premises, sequent.atom);
        self.store.generalise(formula)
    }

    fn name(&mut self, inference: u32) -> Ev {
        let guarded = self.sharing.is_guarded(inference);
        self.needed.extend((!guarded).then_some(inference));
        if let Some(name) = self.names[inference as usize] {
            return name;
        }
        let name = if guarded {
            let formula = self.formula(inference);
            let Library { definitions, by_formula } = self.library;
            Evidence::Definition(*by_formula.entry(formula).or_insert_with(|| {
                let atom = self.derivation.inferences[inference as usize].sequent.atom;
                self.unwritten.push(Reverse((atom, inference, definitions.len() as u32)));
                definitions.push(Definition { formula, evidence: None });
                definitions.len() as u32 - 1
            }))
        } else {
            Evidence::Variable(self.arena.binder())
        };
        *self.names[inference as usize].insert(self.arena.add(name))
    }

    fn hypothesis(&self, scope: usize, hypothesis: u32) -> Ev {
        self.scopes[scope + hypothesis as usize].expect("a hypothesis that is used has a variable")
    }

    fn head(&mut self, inference: u32, scope: usize) -> Ev {
        match self.derivation.inferences[inference as usize].rule {
            Rule::Axiom(axiom) => self.arena.add(Evidence::Axiom(axiom)),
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
                    if let Some((lambdas, sources)) = self.sequents.sources(passing) {
                        let binders: SmallVec<[Binder; 2]> =
                            (0..lambdas).map(|_| self.arena.binder()).collect();
                        let outer = std::mem::replace(&mut scope, self.scopes.len());
                        for source in sources.iter().map(|&source| source as usize) {
                            let variable = source
                                .checked_sub(count)
                                .map(|l| self.arena.add(Evidence::Variable(binders[l])));
                            self.scopes.push(variable.or_else(|| self.scopes[outer + source]));
                        }
                        tasks.push(Task::Abstract(binders));
                    }
                    if !self.sharing.named[child as usize] {
                        let (head, count) = (self.head(child, scope), self.hypothesis_count(child));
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
