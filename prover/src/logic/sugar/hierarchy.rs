//! Goals over a deep hierarchy of classes. With all its superclasses, each would be as large as the
//! hierarchy. So such a goal assumes only those that its proof could ask for.

use super::superclasses::Superclasses;
use crate::logic::{Problem, Store, Term, Terms};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

/// A goal with no more superclasses than this assumes them all.
pub const FEW: usize = 100;

pub struct Hierarchy {
    /// For each predicate, the constants in the premises of its axioms.
    needs: HashMap<Term, Vec<Term>>,
    /// The superclasses of each atom that has come up.
    direct: HashMap<Term, Terms>,
    /// Goals in a row often conclude the same class, and then they share this.
    latest: Relevance,
}

/// What the proof of one conclusion could ask for.
#[derive(Default)]
struct Relevance {
    /// The constants of that conclusion.
    roots: Terms,
    predicates: HashSet<Term>,
    /// For an atom in a line of single superclasses that do not matter, where the line ends.
    line_ends: HashMap<Term, Term>,
}

impl Hierarchy {
    /// The axioms of `problem` have no sugar left.
    pub fn new(problem: &mut Problem) -> Self {
        let store = &mut problem.store;
        let mut needs = HashMap::<Term, Vec<Term>>::default();
        for axiom in &problem.axioms {
            let predicate = store.predicate(axiom.formula);
            needs.entry(predicate).or_default().extend(store.constants(axiom.formula));
        }
        Hierarchy { needs, direct: HashMap::default(), latest: Relevance::default() }
    }

    /// `goal` with the superclasses that matter. `None` if it is to have them all: they are few, or
    /// one is recursive or no atom.
    pub fn pruned(
        &mut self,
        store: &mut Store,
        superclasses: &Superclasses,
        goal: Term,
    ) -> Option<Term> {
        let mut count = 0;
        let (mut hypotheses, conclusion) = store.open(goal, &mut count);
        let mut walk = Ascent { hierarchy: self, store, superclasses };
        if !walk.finds_many(&hypotheses)? {
            return None;
        }
        let relevant = walk.relevant(&hypotheses, conclusion)?;
        hypotheses.extend(relevant);
        let body = store.implies(&hypotheses, conclusion);
        Some(store.quantify(&Vec::from_iter(0..count), body))
    }

    fn aim_at(&mut self, store: &mut Store, conclusion: Term) {
        let mut roots = store.constants(conclusion);
        roots.retain(|root| *root == store.head(conclusion) || self.needs.contains_key(root));
        if roots == self.latest.roots {
            return;
        }
        let mut predicates = HashSet::default();
        let mut todo = roots.to_vec();
        while let Some(predicate) = todo.pop() {
            if predicates.insert(predicate) {
                todo.extend(self.needs.get(&predicate).into_iter().flatten());
            }
        }
        self.latest = Relevance { roots, predicates, line_ends: HashMap::default() };
    }
}

/// Each method gives `None` if it meets a superclass that is recursive or no atom.
struct Ascent<'a> {
    hierarchy: &'a mut Hierarchy,
    store: &'a mut Store,
    superclasses: &'a Superclasses,
}

impl Ascent<'_> {
    fn direct(&mut self, atom: Term) -> Option<Terms> {
        if let Some(known) = self.hierarchy.direct.get(&atom) {
            return Some(known.clone());
        }
        if !self.store.is_atom(atom)
            || self.superclasses.is_recursive(self.store, self.store.head(atom))
        {
            return None;
        }
        let direct = self.superclasses.direct(self.store, atom);
        self.hierarchy.direct.insert(atom, direct.clone());
        Some(direct)
    }

    fn finds_many(&mut self, hypotheses: &[Term]) -> Option<bool> {
        let mut found = IndexSet::<Term>::from_iter(hypotheses.iter().copied());
        let most = found.len() + FEW;
        let mut next = 0;
        while next < found.len() && found.len() <= most {
            found.extend(self.direct(found[next])?);
            next += 1;
        }
        Some(found.len() > most)
    }

    fn matters(&self, atom: Term) -> bool {
        self.hierarchy.latest.predicates.contains(&self.store.head(atom))
    }

    /// If the conclusion is a superclass itself, no other matters.
    fn relevant(&mut self, hypotheses: &[Term], conclusion: Term) -> Option<Vec<Term>> {
        self.hierarchy.aim_at(self.store, conclusion);
        let mut seen = HashSet::from_iter(hypotheses.iter().copied());
        let mut todo = hypotheses.to_vec();
        let mut relevant = Vec::new();
        while let Some(atom) = todo.pop() {
            for superclass in self.direct(atom)? {
                let superclass = self.line_end(superclass)?;
                if !seen.insert(superclass) {
                    continue;
                } else if superclass == conclusion {
                    return Some(vec![conclusion]);
                } else if self.matters(superclass) {
                    relevant.push(superclass);
                }
                todo.push(superclass);
            }
        }
        Some(relevant)
    }

    /// The first atom from `atom` up that matters, or that has not just one superclass.
    fn line_end(&mut self, mut atom: Term) -> Option<Term> {
        let mut passed = Vec::new();
        while !self.matters(atom) {
            if let Some(&end) = self.hierarchy.latest.line_ends.get(&atom) {
                atom = end;
                break;
            }
            let [superclass] = self.direct(atom)?[..] else { break };
            passed.push(atom);
            atom = superclass;
        }
        self.hierarchy.latest.line_ends.extend(passed.into_iter().map(|start| (start, atom)));
        Some(atom)
    }
}
