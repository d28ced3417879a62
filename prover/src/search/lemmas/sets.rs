//! Sets of candidate lemmas that are to be proved together: the paper's future work.
//!
//! The goal, and the head of each lemma, is unfolded until every branch ends. A branch ends in a
//! lemma if it reaches an instance of its head. It ends in a new premise if it reaches an atom that
//! is stuck on the lemma's variables. And if it reaches an atom in which an ancestor is embedded,
//! their anti-unifier becomes a new head. This repeats until nothing changes. It is only a guess:
//! the graph then has to prove the set.

use super::accumulators::Accumulators;
use super::lookahead::{Lookahead, is_on_variable};
use super::proposer::{
    Ancestor, GuessStrategy, HeadId, Need, PendingFormula, PremiseChoice, Proposal, Proposer,
    Unfolding,
};
use crate::logic::{AxiomId, Resolvent, Store, Term, Terms};
use crate::search::budget::Deadline;
use crate::search::sequent::{Assuming, Context, Sequent};
use crate::search::theory::{Target, Theory};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use indexmap::IndexSet;

/// The most axioms to suggest banning. Each ban is another try.
const MOST_CHOICES: usize = 16;

/// Looks for a set of lemmas for `target`.
pub fn propose(
    store: &mut Store,
    theory: &mut Theory,
    target: Target,
    strategy: GuessStrategy,
    deadline: Deadline,
) -> Proposal {
    let accumulators = match strategy.premises {
        PremiseChoice::OverAccumulators => Accumulators::new(store, theory, strategy.reached),
        _ => Accumulators::default(),
    };
    let mut proposer = Proposer {
        store,
        theory,
        target,
        strategy,
        deadline,
        heads: IndexVec::new(),
        heads_of_axiom: HashMap::default(),
        may_loop: HashMap::default(),
        accumulators,
        changed: true,
        proposal: Proposal::default(),
    };
    if proposer.saturate().is_some() {
        proposer.proposal.lemmas = proposer.lemmas();
    }
    proposer.proposal
}

impl Proposer<'_> {
    fn saturate(&mut self) -> Option<()> {
        while std::mem::take(&mut self.changed) {
            self.unfold(None)?;
            let mut next = HeadId::new(0);
            while next < self.heads.len() {
                self.unfold(Some(next))?;
                next += 1;
            }
        }
        Some(())
    }

    /// Unfolds a head, or the goal. `None` if a branch cannot be ended.
    fn unfold(&mut self, root: Option<HeadId>) -> Option<()> {
        let atom = root.map_or(self.target.sequent.atom, |head| self.heads[head].atom);
        let first = PendingFormula {
            formula: atom,
            local: Context::EMPTY,
            parent: None,
            need: Need::Required,
        };
        let mut unfolding = Unfolding { root, todo: vec![first], trail: Vec::new() };
        let mut next_variable = self.store.gens(atom).max(self.target.variables);
        let mut seen = HashSet::default();
        while let Some(pending) = unfolding.todo.pop() {
            if root.is_some_and(|head| self.heads[head].replaced) {
                break;
            }
            self.store.work += 20;
            if self.deadline.has_passed(self.store) {
                return None;
            } else if !seen.insert((pending.formula, pending.local, pending.need)) {
                continue;
            } else if !self.store.is_atom(pending.formula) {
                let inside = self.open(pending, &mut next_variable);
                unfolding.todo.push(inside);
            } else if self.resolve(&mut unfolding, pending).is_none()
                && pending.need == Need::Required
            {
                return None;
            }
        }
        Some(())
    }

    /// The atom of a premise, under the hypotheses that it brings. Each counts once.
    fn open(&mut self, pending: PendingFormula, next_variable: &mut u32) -> PendingFormula {
        let first = *next_variable;
        let Assuming { hypotheses, atom } =
            self.theory.sequents.assume(self.store, pending.local, pending.formula, next_variable);
        self.accumulators.note_variables(self.store, atom, first);
        let distinct = Vec::from_iter(IndexSet::<Term>::from_iter(hypotheses));
        PendingFormula { formula: atom, local: self.theory.sequents.context(&distinct), ..pending }
    }

    /// Takes one step below an atom. `None` if it is stuck and cannot become a premise.
    fn resolve(&mut self, unfolding: &mut Unfolding, pending: PendingFormula) -> Option<()> {
        let atom = pending.formula;
        let root = unfolding.root;
        let own_head = if pending.parent.is_none() { root } else { None };
        let mut found = self.theory.resolvents(self.store, Sequent { atom, ..self.target.sequent });
        if let Some(head) = own_head {
            found.retain(|found| found.clause == self.heads[head].axiom);
        } else if let Some(premises) = self.by_assumption(pending, root)
            // One that has premises gives way to an axiom, since it may be a dead end.
            && (premises.is_empty() || found.is_empty())
        {
            unfolding.push(premises, pending);
            return Some(());
        }
        if self.strategy.premises == PremiseChoice::InTurn && found.len() > 1 {
            for resolvent in found {
                self.by_axiom(
                    unfolding,
                    PendingFormula { need: Need::Optional, ..pending },
                    resolvent,
                );
            }
        } else if let Some(resolvent) = self.choose_axiom(atom, found, root) {
            self.by_axiom(unfolding, pending, resolvent);
        } else if own_head.is_some() {
            return None;
        } else if self.assume(root, pending)? != atom {
            // A quantified premise has to be applied, so the atom comes round again.
            let premises = self.by_assumption(pending, root).unwrap_or_default();
            unfolding.push(premises, pending);
        }
        Some(())
    }

    /// Resolves with a lemma for this axiom, which may be a new one, or else with the axiom.
    fn by_axiom(
        &mut self,
        unfolding: &mut Unfolding,
        pending: PendingFormula,
        Resolvent { clause: axiom, premises }: Resolvent<AxiomId>,
    ) {
        let is_own_head = unfolding.root.is_some() && pending.parent.is_none();
        if !is_own_head && !premises.is_empty() {
            if self.lemma_for(pending.formula, axiom).is_none() {
                self.add_head_if_looping(unfolding, pending, axiom);
            }
            if let Some((required, optional)) = self.lemma_for(pending.formula, axiom) {
                unfolding.push(optional, PendingFormula { need: Need::Optional, ..pending });
                return unfolding.push(required, pending);
            }
        }
        unfolding.trail.push(Ancestor { atom: pending.formula, axiom, parent: pending.parent });
        unfolding
            .push(premises, PendingFormula { parent: Some(unfolding.trail.len() - 1), ..pending });
    }

    /// The premises of the hypothesis or the proved lemma that fits the atom and has fewest.
    fn by_assumption(&mut self, pending: PendingFormula, root: Option<HeadId>) -> Option<Terms> {
        let own = self.theory.sequents.context(root.map_or(&[], |head| &self.heads[head].premises));
        let atom = pending.formula;
        let mut options = Vec::new();
        for context in [pending.local, own, self.target.sequent.context] {
            if context != Context::EMPTY {
                let hypotheses = self.theory.sequents.prepared(self.store, context);
                options.extend(hypotheses.clauses.resolve(self.store, atom));
            }
        }
        options.extend(self.theory.lemmas.clauses.resolve(self.store, atom));
        let is_usable = |premises: &Terms| {
            premises.iter().all(|&premise| premise != atom && !self.store.has_meta(premise))
        };
        options.into_iter().map(|found| found.premises).filter(is_usable).min_by_key(Terms::len)
    }

    /// The one among `found` to resolve `atom` with, which is below the head `root`.
    fn choose_axiom(
        &mut self,
        atom: Term,
        mut found: Vec<Resolvent<AxiomId>>,
        root: Option<HeadId>,
    ) -> Option<Resolvent<AxiomId>> {
        let banned = self.strategy.banned;
        let pinned = self.target.variables;
        let several = found.len() > 1;
        let on_variable = is_on_variable(self.store, atom, pinned);
        // Where no other clause is left, a ban can only make the atom a premise of a lemma.
        if on_variable || found.iter().any(|found| !banned.contains(&found.clause)) {
            found.retain(|found| !banned.contains(&found.clause));
        }
        let mut lookahead = Lookahead {
            store: self.store,
            theory: self.theory,
            context: self.target.sequent.context,
            premises: root.map_or(&[], |head| &self.heads[head].premises),
            pinned,
        };
        let best = lookahead.best(found)?;
        if !best.premises.is_empty() {
            if several || on_variable {
                note_choice(&mut self.proposal.choices, best.clause);
            }
            if on_variable {
                note_choice(&mut self.proposal.blankets, best.clause);
            }
        }
        Some(best)
    }
}

fn note_choice(choices: &mut Vec<AxiomId>, axiom: AxiomId) {
    if choices.len() < MOST_CHOICES && !choices.contains(&axiom) {
        choices.push(axiom);
    }
}
