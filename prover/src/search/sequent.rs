//! Goals under local hypotheses, and the Lam rule that leads to them.

use crate::base::place_in;
use crate::logic::{Clause, Clauses, Store, Term};
use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

/// A list of hypotheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context(u32);

/// `hypotheses ⊢ atom`, for all values of its eigenvariables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sequent {
    pub context: Context,
    pub atom: Term,
}

/// What is left to prove of a premise: its atom, under the old hypotheses and then its own.
pub struct Assuming {
    pub hypotheses: Vec<Term>,
    pub atom: Term,
}

/// How the sequent of a premise gets its hypotheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Passing(u32);

impl Context {
    pub const EMPTY: Context = Context(0);
}

impl Passing {
    /// No λ, and each hypothesis keeps its number.
    pub const SAME: Passing = Passing(0);
}

/// A context made ready for resolution.
#[derive(Clone)]
pub struct Hypotheses {
    pub clauses: Clauses<usize>,
    gens: u32,
    /// Whether one of them could apply to an atom that has no eigenvariable.
    applies_to_ground: bool,
}

/// What a [`Passing`] stands for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct HypothesisSources {
    pub lambdas: u32,
    /// For each hypothesis of the premise, its number among those of the conclusion followed by the
    /// λs.
    pub numbers: Box<[u32]>,
}

#[derive(Clone)]
pub struct Sequents {
    contexts: IndexSet<Box<[Term]>, RandomState>,
    passings: IndexSet<HypothesisSources, RandomState>,
    prepared: HashMap<Context, Hypotheses>,
    /// The predicates whose goals can lead to an unknown, whose value any hypothesis may give.
    with_unknowns: HashSet<Term>,
}

impl Sequents {
    pub fn new(with_unknowns: HashSet<Term>) -> Self {
        Sequents {
            contexts: IndexSet::from_iter([[].into()]),
            passings: IndexSet::from_iter([HypothesisSources::default()]),
            prepared: HashMap::default(),
            with_unknowns,
        }
    }

    /// Whether proving `formula`, or using it, can lead to an unknown of an axiom.
    pub fn leads_to_unknowns(&self, store: &mut Store, formula: Term) -> bool {
        if self.with_unknowns.is_empty() {
            return false;
        } else if store.is_atom(formula) {
            return self.with_unknowns.contains(&store.head(formula));
        }
        store.constants(formula).iter().any(|constant| self.with_unknowns.contains(constant))
    }

    pub fn context(&mut self, hypotheses: &[Term]) -> Context {
        let known = self.contexts.get_index_of(hypotheses);
        Context(known.unwrap_or_else(|| place_in(&mut self.contexts, hypotheses.into())) as u32)
    }

    /// Whether any premise with a quantifier or an implication has been entered.
    pub fn has_nested_contexts(&self) -> bool {
        self.passings.len() > 1
    }

    pub fn len(&self) -> usize {
        self.contexts.len()
    }

    /// Forgets the contexts from `first` on, and every term that was made to prepare a context.
    pub fn truncate(&mut self, first: usize) {
        self.contexts.truncate(first);
        self.prepared = HashMap::default();
    }

    pub fn hypotheses(&self, context: Context) -> &[Term] {
        &self.contexts[context.0 as usize]
    }

    pub fn passing(&mut self, lambdas: u32, sources: Vec<u32>) -> Passing {
        Passing(
            place_in(&mut self.passings, HypothesisSources { lambdas, numbers: sources.into() })
                as u32,
        )
    }

    /// The λs and the sources of `passing`, unless it is `SAME`.
    pub fn sources(&self, passing: Passing) -> Option<&HypothesisSources> {
        (passing != Passing::SAME).then(|| &self.passings[passing.0 as usize])
    }

    /// The Lam rule: `∀x…. G1, …, Gn ⇒ A` holds in `context` if `A` holds once the `Gi` are
    /// assumed. The `x…` become the eigenvariables from `*next` on.
    pub fn assume(
        &self,
        store: &mut Store,
        context: Context,
        premise: Term,
        next: &mut u32,
    ) -> Assuming {
        let (assumed, atom) = store.open(premise, next);
        Assuming { hypotheses: [self.hypotheses(context), &assumed].concat(), atom }
    }

    /// The sequent of a closed formula, and the number of its eigenvariables.
    pub fn open(&mut self, store: &mut Store, formula: Term) -> (Sequent, u32) {
        let mut next = 0;
        let Assuming { hypotheses, atom } = self.assume(store, Context::EMPTY, formula, &mut next);
        (Sequent { context: self.context(&hypotheses), atom }, next)
    }

    pub fn prepared(&mut self, store: &mut Store, context: Context) -> &Hypotheses {
        self.prepared.entry(context).or_insert_with(|| {
            let mut prepared =
                Hypotheses { clauses: Clauses::default(), gens: 0, applies_to_ground: false };
            for &hypothesis in &self.contexts[context.0 as usize] {
                store.work += 20;
                let index = prepared.clauses.add(store, hypothesis);
                prepared.gens = prepared.gens.max(store.gens(hypothesis));
                prepared.applies_to_ground |= store.gens(prepared.clauses.get(index).head) == 0;
            }
            prepared
        })
    }

    /// The sequent for proving `premise` in `context`. So that cycles under `forall` show as equal
    /// sequents, it drops the hypotheses that can never apply again, and renumbers the
    /// eigenvariables from `pinned` on.
    pub fn enter(
        &mut self,
        store: &mut Store,
        context: Context,
        premise: Term,
        pinned: u32,
    ) -> (Sequent, Passing) {
        if store.is_atom(premise) {
            let alone = context == Context::EMPTY
                || (store.gens(premise) == 0
                    && !self.leads_to_unknowns(store, premise)
                    && !self.prepared(store, context).applies_to_ground);
            let context = if alone { Context::EMPTY } else { context };
            return (Sequent { context, atom: premise }, Passing::SAME);
        }
        let mut next = pinned.max(store.gens(premise)).max(self.prepared(store, context).gens);
        let assuming = self.assume(store, context, premise, &mut next);
        let lambdas = assuming.hypotheses.len() - self.hypotheses(context).len();
        let usable = self.usable(store, &assuming);
        let (sequent, sources) = self.canonical(store, &assuming, usable, pinned);
        store.work += 10 * (assuming.hypotheses.len() as u64 + 1);
        (sequent, self.passing(lambdas as u32, sources))
    }

    /// Any hypothesis may give the value of an unknown, so where there can be one, all are usable.
    fn usable(&self, store: &mut Store, Assuming { hypotheses, atom }: &Assuming) -> Usable {
        let mut formulas = hypotheses.iter().chain([atom]);
        if !formulas.any(|&formula| self.leads_to_unknowns(store, formula)) {
            return usable_by_matching(store, hypotheses, *atom);
        }
        let whole = store.implies(hypotheses, *atom);
        Usable { levels: store.eigenvariables(whole), positions: (0..hypotheses.len()).collect() }
    }

    /// The sequent of what is `usable`, renumbered and with its hypotheses in order. For each of
    /// those, it gives the position that it had.
    fn canonical(
        &mut self,
        store: &mut Store,
        assuming: &Assuming,
        usable: Usable,
        pinned: u32,
    ) -> (Sequent, Vec<u32>) {
        let own_levels = usable.levels.into_iter().filter(|&level| level >= pinned);
        let numbers: HashMap<u32, u32> = own_levels.zip(pinned..).collect();
        let mut renumber = |term| {
            store.replace_eigenvariables(term, pinned, |store, level, _| {
                store.eigen(numbers[&level])
            })
        };
        let mut kept = Vec::new();
        for position in usable.positions {
            kept.push((renumber(assuming.hypotheses[position]), position as u32));
        }
        let atom = renumber(assuming.atom);
        kept.sort_unstable();
        kept.dedup_by_key(|&mut (hypothesis, _)| hypothesis);
        let (hypotheses, sources): (Vec<Term>, Vec<u32>) = kept.into_iter().unzip();
        (Sequent { context: self.context(&hypotheses), atom }, sources)
    }
}

/// The part of a sequent that the goals below it can come to use.
struct Usable {
    /// The eigenvariables, in the order in which they come up.
    levels: Vec<u32>,
    /// The positions of the hypotheses, in ascending order.
    positions: Vec<usize>,
}

/// The eigenvariables that a goal below `atom` can mention, and the hypotheses that can apply to
/// such a goal: matching never brings in a variable but from a hypothesis that it uses.
fn usable_by_matching(store: &mut Store, hypotheses: &[Term], atom: Term) -> Usable {
    let mut live: IndexSet<u32, RandomState> = store.eigenvariables(atom).into_iter().collect();
    let mut kept = HashSet::default();
    let mut guessing = false;
    loop {
        let were_live = live.len();
        let was_guessing = guessing;
        for (index, &hypothesis) in hypotheses.iter().enumerate() {
            let clause = Clause::of(store, hypothesis);
            let can_apply = guessing
                || store.eigenvariables(clause.head).iter().all(|level| live.contains(level));
            if can_apply && kept.insert(index) {
                live.extend(store.eigenvariables(hypothesis));
                guessing |= clause.has_unknown(store);
            }
        }
        if live.len() == were_live && guessing == was_guessing {
            let positions = (0..hypotheses.len()).filter(|position| kept.contains(position));
            return Usable { levels: live.into_iter().collect(), positions: positions.collect() };
        }
    }
}
