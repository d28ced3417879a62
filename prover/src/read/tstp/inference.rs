//! One inference on Horn clauses: all the ways to make it, and the evidence for one of them.

use super::clauses::{Equality, Horn, Symbols};
use crate::logic::{
    Arena, AxiomId, Binder, Bindings, Ev, Evidence, Node, Store, Term, Terms, Unifier,
};

/// A term with more symbols than this is not rewritten.
const LARGEST: usize = 60_000;

/// How a clause follows from a *main* one and a *side* one.
#[derive(Clone, Copy)]
pub enum Move {
    /// The head of the side clause, turned round if `flipped`, proves this premise.
    Resolve { premise: usize, flipped: bool },
    /// The head of the side clause rewrites `target`: at that occurrence, or at all.
    Rewrite { target: Term, flipped: bool, occurrence: Option<usize> },
    /// This premise is an equation whose sides unify.
    Reflect { premise: usize },
    /// Repeated and trivial premises go.
    Tidy,
}

/// A clause, and what proves it if that is asked for.
#[derive(Clone, Copy)]
pub struct Parent<'a> {
    pub clause: &'a Horn,
    pub evidence: Option<Ev>,
}

pub struct Calculus<'a> {
    pub store: &'a mut Store,
    pub arena: &'a mut Arena,
    pub symbols: &'a Symbols,
    pub equality: &'a Equality,
    /// The reading of `Store::work` at which to give up.
    pub deadline: u64,
}

/// The state of rewriting one clause.
struct Rewriting {
    from: Term,
    to: Term,
    occurrence: Option<usize>,
    /// The occurrences so far.
    met: usize,
}

impl Calculus<'_> {
    pub fn is_spent(&self) -> bool {
        self.store.work > self.deadline
    }

    fn flip(&mut self, atom: Term) -> Option<Term> {
        let (left, right) = self.symbols.sides(self.store, atom)?;
        Some(self.store.apply(self.symbols.equality, &[right, left]))
    }

    fn is_trivial(&self, atom: Term) -> bool {
        self.symbols.sides(self.store, atom).is_some_and(|(left, right)| left == right)
    }

    fn by_axiom(
        &mut self,
        axiom: Option<AxiomId>,
        arguments: impl IntoIterator<Item = Ev>,
    ) -> Option<Ev> {
        let head = self.arena.add(Evidence::Axiom(axiom?));
        Some(self.arena.apply(head, arguments))
    }

    fn turned(&mut self, evidence: Ev, flipped: bool) -> Option<Ev> {
        if flipped { self.by_axiom(self.equality.symmetry, [evidence]) } else { Some(evidence) }
    }

    fn hypotheses(&mut self, count: usize) -> (Vec<Binder>, Vec<Ev>) {
        let binders = Vec::from_iter((0..count).map(|_| self.arena.binder()));
        let variables =
            binders.iter().map(|&binder| self.arena.add(Evidence::Variable(binder))).collect();
        (binders, variables)
    }

    /// The subterms of `clause` that are no variables, each once, innermost first.
    pub fn subterms(&mut self, clause: &Horn) -> Vec<Term> {
        let atoms = clause.premises.iter().chain([&clause.head]);
        let mut found: indexmap::IndexSet<Term> =
            atoms.flat_map(|&atom| self.store.spine(atom).1).collect();
        let mut next = 0;
        while let Some(&term) = found.get_index(next) {
            next += 1;
            found.extend(self.store.spine(term).1);
        }
        self.store.work += next as u64;
        found
            .into_iter()
            .rev()
            .filter(|&term| !matches!(self.store.node(term), Node::Eigen(_)))
            .collect()
    }

    /// The conclusion of a move, if it applies; its evidence, if the parents have theirs; and for a
    /// rewrite, how often its target occurs. With `matching`, the main clause is not instantiated.
    pub fn make(
        &mut self,
        step: Move,
        main: Parent,
        side: Parent,
        matching: bool,
    ) -> Option<(Horn, Option<Ev>, usize)> {
        self.store.work += 10 + (main.clause.premises.len() + side.clause.premises.len()) as u64;
        let mut unifier = Unifier::default();
        let target =
            if let Move::Rewrite { target, .. } = step { target } else { main.clause.head };
        let whole =
            self.store.implies(&[&main.clause.premises[..], &[main.clause.head]].concat(), target);
        let whole = if matching { whole } else { unifier.loosen(self.store, whole) };
        let other = self.store.implies(&side.clause.premises, side.clause.head);
        let other = unifier.loosen(self.store, other);
        let ((atoms, target), head) = (self.store.premises(whole), self.store.premises(other).1);
        let (a, b) = match step {
            Move::Resolve { premise, flipped } => {
                (atoms[premise], if flipped { self.flip(head)? } else { head })
            }
            Move::Rewrite { flipped, .. } => (
                target,
                self.symbols
                    .sides(self.store, head)
                    .map(|sides| if flipped { sides.1 } else { sides.0 })?,
            ),
            Move::Reflect { premise } => self.symbols.sides(self.store, atoms[premise])?,
            Move::Tidy => (target, target),
        };
        unifier.unify(self.store, a, b).ok()?;
        let [whole, other] = [whole, other].map(|each| unifier.solved(self.store, each));
        let ((mut premises, target), (more, equation)) =
            (self.store.premises(whole), self.store.premises(other));
        let head = premises.pop()?;
        match step {
            Move::Rewrite { flipped, occurrence, .. } => {
                let to = self
                    .symbols
                    .sides(self.store, equation)
                    .map(|sides| if flipped { sides.0 } else { sides.1 })?;
                self.rewrite(
                    Rewriting { from: target, to, occurrence, met: 0 },
                    flipped,
                    (premises, head, main),
                    (more, side),
                )
            }
            Move::Resolve { premise, flipped } => {
                premises.remove(premise);
                let conclusion = Horn::new(self.store, &[&premises[..], &more].concat(), head);
                let evidence = main.evidence.zip(side.evidence).and_then(|(main, side)| {
                    let (binders, mut own) = self.hypotheses(conclusion.premises.len());
                    let proved = self.arena.apply(side, own.split_off(premises.len()));
                    own.insert(premise, self.turned(proved, flipped)?);
                    let body = self.arena.apply(main, own);
                    Some(self.arena.lambdas(&binders, body))
                });
                Some((conclusion, evidence, 0))
            }
            Move::Reflect { .. } | Move::Tidy => {
                let (mut kept, mut chosen) = (indexmap::IndexSet::new(), vec![(None, false)]);
                for premise in premises {
                    let turned = self.flip(premise).and_then(|flipped| kept.get_index_of(&flipped));
                    chosen.push(if self.is_trivial(premise) {
                        (None, false)
                    } else {
                        (turned.or_else(|| Some(kept.insert_full(premise).0)), turned.is_some())
                    });
                }
                let conclusion = Horn::new(self.store, &Vec::from_iter(kept), head);
                let evidence = main
                    .evidence
                    .and_then(|main| self.weakened(main, &chosen, conclusion.premises.len()));
                Some((conclusion, evidence, 0))
            }
        }
    }

    fn rewrite(
        &mut self,
        mut rewriting: Rewriting,
        flipped: bool,
        (premises, head, main): (Terms, Term, Parent),
        (more, side): (Terms, Parent),
    ) -> Option<(Horn, Option<Ev>, usize)> {
        let count = if main.evidence.is_some() { premises.len() + more.len() } else { 0 };
        let (binders, mut own) = self.hypotheses(count);
        let equation =
            side.evidence.map(|side| self.arena.apply(side, own.split_off(premises.len())));
        // A premise is proved from what it has become, and the head the other way.
        let [back, forth] = [!flipped, flipped]
            .map(|flipped| equation.and_then(|equation| self.turned(equation, flipped)));
        let mut rewritten = Terms::new();
        for (position, &premise) in premises.iter().enumerate() {
            let (atom, proof) =
                self.rewrite_atom(premise, &mut rewriting, back.zip(own.get(position).copied()))?;
            rewritten.push(atom);
            own.get_mut(position).zip(proof).into_iter().for_each(|(slot, proof)| *slot = proof);
        }
        let applied = main.evidence.map(|main| self.arena.apply(main, own));
        let (head, body) = self.rewrite_atom(head, &mut rewriting, forth.zip(applied))?;
        let conclusion = Horn::new(self.store, &[&rewritten[..], &more].concat(), head);
        Some((conclusion, body.map(|body| self.arena.lambdas(&binders, body)), rewriting.met))
    }

    /// `proofs` are those of the equation and of the atom on the one side. Returns that of the other.
    fn rewrite_atom(
        &mut self,
        atom: Term,
        rewriting: &mut Rewriting,
        proofs: Option<(Ev, Ev)>,
    ) -> Option<(Term, Option<Ev>)> {
        if self.store.size(atom) > LARGEST {
            self.deadline = 0;
            return None;
        }
        // Each result is a term, and whether it has changed, with the proof of that.
        let (mut todo, mut results) =
            (vec![(atom, false)], Vec::<(Term, Option<Option<Ev>>)>::new());
        while let Some((term, is_done)) = todo.pop() {
            self.store.work += 1;
            let (symbol, arguments) = self.store.spine(term);
            if !is_done && term == rewriting.from {
                let is_chosen = rewriting.occurrence.is_none_or(|chosen| chosen == rewriting.met);
                rewriting.met += 1;
                results.push(if is_chosen {
                    (rewriting.to, Some(proofs.map(|proofs| proofs.0)))
                } else {
                    (term, None)
                });
            } else if !is_done {
                todo.push((term, true));
                todo.extend(arguments.into_iter().rev().map(|argument| (argument, false)));
            } else {
                let parts = results.split_off(results.len() - arguments.len());
                if parts.iter().all(|part| part.1.is_none()) {
                    results.push((term, None));
                    continue;
                }
                let congruence = *self.equality.congruence.get(&symbol)?;
                let proof = proofs.and_then(|(_, of_atom)| {
                    let same = self.by_axiom(self.equality.reflexivity, [])?;
                    let equations = parts.iter().map(|part| part.1.flatten().unwrap_or(same));
                    self.by_axiom(
                        Some(congruence),
                        equations.chain(todo.is_empty().then_some(of_atom)),
                    )
                });
                results.push((
                    self.store.apply(symbol, &Terms::from_iter(parts.iter().map(|part| part.0))),
                    Some(proof),
                ));
            }
        }
        let (atom, change) = results.pop()?;
        Some((atom, change.unwrap_or(proofs.map(|proofs| proofs.1))))
    }

    /// Whether an instance of `general` has the head of `stated`, and no other premises but trivial
    /// ones. Equations may be turned round. With it comes the evidence, if `general` has any.
    pub fn subsumes(&mut self, general: Parent, stated: &Horn) -> Option<Option<Ev>> {
        let formula = general.clause.formula(self.store);
        let (variables, body) = self.store.strip(formula);
        let (mut patterns, head) = self.store.premises(body);
        patterns.insert(0, head);
        // For each pattern so far: the premise of `stated` that it is, and whether it is turned round.
        let mut chosen = Vec::<(Option<usize>, bool)>::new();
        let mut todo: Vec<(Bindings, usize, usize)> =
            vec![(smallvec::smallvec![None; variables as usize], 0, 0)];
        while let Some((mut bindings, done, choice)) = todo.pop() {
            chosen.truncate(done);
            let Some(&pattern) = patterns.get(done) else {
                return Some(
                    general.evidence.and_then(|evidence| {
                        self.weakened(evidence, &chosen, stated.premises.len())
                    }),
                );
            };
            let targets =
                if done == 0 { std::slice::from_ref(&stated.head) } else { &stated.premises };
            if self.is_spent() {
                return None;
            }
            self.store.work += bindings.len() as u64 / 8;
            // It starts at the same place, since E mostly keeps the order of literals.
            let (place, flipped) =
                ((done.saturating_sub(1) + choice / 2) % targets.len().max(1), choice % 2 == 1);
            if choice < 2 * targets.len() {
                todo.push((bindings.clone(), done, choice + 1));
                let target = if flipped { self.flip(targets[place]) } else { Some(targets[place]) };
                if !target.is_some_and(|target| self.store.matches(pattern, target, &mut bindings))
                {
                    continue;
                }
                chosen.push((Some(place), flipped));
            } else if done > 0 && self.can_be_trivial(pattern, &bindings) {
                chosen.push((None, false));
            } else {
                continue;
            }
            todo.push((bindings, done + 1, 0));
        }
        None
    }

    /// Whether the sides of `pattern` are equal under `bindings`.
    fn can_be_trivial(&mut self, pattern: Term, bindings: &Bindings) -> bool {
        let mut unifier = Unifier::default();
        let values: Terms = bindings
            .iter()
            .map(|value| value.unwrap_or_else(|| unifier.fresh(self.store, 0)))
            .collect();
        let instance = self.store.instantiate(pattern, &values);
        self.is_trivial(instance)
    }

    fn weakened(
        &mut self,
        general: Ev,
        chosen: &[(Option<usize>, bool)],
        count: usize,
    ) -> Option<Ev> {
        let (binders, own) = self.hypotheses(count);
        let mut premise = |&(place, flipped): &(Option<usize>, bool)| match place {
            Some(place) => self.turned(own[place], flipped),
            None => self.by_axiom(self.equality.reflexivity, []),
        };
        let arguments: Vec<Ev> = chosen[1..].iter().map(&mut premise).collect::<Option<_>>()?;
        let applied = self.arena.apply(general, arguments);
        let body = self.turned(applied, chosen[0].1)?;
        Some(self.arena.lambdas(&binders, body))
    }
}
