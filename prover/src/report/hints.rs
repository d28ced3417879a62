//! What a refutation means, and what the user may have meant to write.

use super::goal::Describer;
use super::heads::{AxiomHead, Heads, heads_of};

use crate::logic::{AxiomId, DefinitionId, Node, Purpose, Spelling, Term};
use crate::search::Refutation;
use foldhash::HashMap;
use indexmap::IndexSet;

/// A hint compares a missing goal with at most this many axioms.
const MOST_COMPARED: usize = 2000;

impl Describer<'_> {
    pub fn hints(&self, goal: DefinitionId, refutation: &Refutation) -> Vec<String> {
        let mut hints = IndexSet::new();
        // A compiler has already checked the spelling of a module.
        if !self.solved.sources.names_files {
            for &atom in refutation.missing.iter().take(3).filter(|&&it| self.store.is_atom(it)) {
                hints.extend(self.slip(goal, atom).or_else(|| self.arithmetic(atom)));
            }
        }
        if self.record(goal).is_some_and(|record| record.met_occurs_check) {
            hints.insert(
                "an unknown would have to contain itself, and infinite terms are outside the logic"
                    .into(),
            );
        }
        hints.extend(self.meaning_of_refuted(goal));
        hints.into_iter().collect()
    }

    fn meaning_of_refuted(&self, goal: DefinitionId) -> Option<String> {
        let (count, body) = self.store.strip(self.problem.goals[goal].formula);
        let names = self.problem.variable_names(goal);
        if names.is_empty() || count == 0 {
            let note = "it does not follow from its assumptions by resolution, which never uses \
                        that an assumption is false";
            return (!self.store.is_atom(body)).then(|| note.into());
        }
        if self.problem.goals[goal].purpose == Purpose::Dictionary {
            return Some(
                "what is missing has to come from an instance, or from the context of the \
                 signature"
                    .into(),
            );
        }
        let shown = &names[..names.len().min(count as usize)];
        let all = shown.join("`, `");
        let note =
            format!("this means that it does not follow by resolution for an arbitrary `{all}`");
        // `exists` would make every `_` one variable.
        let can_ask = self.store.is_atom(body)
            && !self.solved.sources.names_files
            && shown.len() == count as usize
            && !shown.iter().any(|name| name == "_");
        if !can_ask {
            return Some(note);
        }
        let written = self.solved.sources.text(self.problem.goals[goal].span);
        let has_forall =
            written.contains('∀') || written.split([' ', '(', ':']).any(|word| word == "forall");
        let instead = if has_forall { " in place of its `forall`" } else { "" };
        let unknowns = shown.join(" ");
        Some(format!("{note}; to ask for some value, write `exists {unknowns} . …`{instead}"))
    }

    fn heads(&self) -> &Heads {
        self.heads.get_or_init(|| heads_of(self.problem))
    }

    /// A slip of the pen that would explain why no clause matches `atom`.
    fn slip(&self, goal: DefinitionId, atom: Term) -> Option<String> {
        let (class, arguments) = self.store.spine(atom);
        let name = self.store.show(class);
        let mut others = self.heads().iter().take(MOST_COMPARED);
        let near = others.find(|(other, _)| self.is_near(class, **other));
        let Some(own) = self.heads().get(&class) else {
            let guess =
                near.map(|(&other, _)| format!("; did you mean `{}`?", self.store.show(other)));
            return Some(format!("no axiom has the class `{name}`{}", guess.unwrap_or_default()));
        };
        let own = &own[..own.len().min(MOST_COMPARED)];
        let arity = |each: &AxiomHead| self.store.arguments(each.head).len();
        if own.iter().all(|each| arity(each) != arguments.len()) {
            let here = arguments.len();
            let there = arity(&own[0]);
            let cited = self.cited(Some(own[0].axiom));
            let cure = if here > there { "; are brackets missing?" } else { "" };
            return Some(format!(
                "`{name}` has {here} argument(s) here, and {there} in {cited}{cure}"
            ));
        }
        let of_near_class =
            near.into_iter().flat_map(|(_, heads)| heads.iter().take(MOST_COMPARED));
        let mut rivals = own.iter().chain(of_near_class);
        rivals.find_map(|rival| self.near_miss(goal, rival.axiom, rival.head, atom))
    }

    /// How `head` would match `atom`, but for a spelling, a capital or a number of arguments.
    fn near_miss(
        &self,
        goal: DefinitionId,
        axiom: AxiomId,
        head: Term,
        atom: Term,
    ) -> Option<String> {
        let store = &*self.store;
        let mut hint = None;
        let mut todo = vec![(head, atom)];
        let mut values = HashMap::default();
        let mut steps = 0..200;
        while let Some((pattern, term)) = todo.pop() {
            steps.next()?;
            let (ours, parts) = store.spine(pattern);
            let (theirs, others) = store.spine(term);
            let cited = || self.cited(Some(axiom));
            if pattern == term {
                continue;
            } else if let Node::Bound(_) = store.node(ours) {
                if *values.entry(pattern).or_insert(term) != term {
                    return None;
                }
            } else if parts.is_empty() && self.looks_like_variable(axiom, ours) {
                let name = store.show(ours);
                hint.get_or_insert(format!(
                    "`{name}` in {} is a constant; a variable starts in lower case",
                    cited()
                ));
            } else if ours == theirs && parts.len() != others.len() {
                let name = store.show(ours);
                let here = others.len();
                let there = parts.len();
                hint.get_or_insert(format!(
                    "`{name}` has {here} argument(s) here, and {there} in {}",
                    cited()
                ));
            } else if parts.len() == others.len() && (ours == theirs || self.is_near(ours, theirs))
            {
                if ours != theirs {
                    hint.get_or_insert(format!(
                        "{}, has `{}` where this has `{}`",
                        cited(),
                        store.show(ours),
                        self.term(goal, theirs)
                    ));
                }
                todo.extend(parts.into_iter().zip(others).rev());
            } else {
                return None;
            }
        }
        hint
    }

    /// Whether `constant` is a single capital that stands in a premise of `axiom` too.
    fn looks_like_variable(&self, axiom: AxiomId, constant: Term) -> bool {
        let premises =
            self.store.leading_premises(self.store.body(self.problem.axioms[axiom].formula));
        let is_about_it = |&premise: &Term| self.store.arguments(premise).contains(&constant);
        let is_known = |heads: &Vec<AxiomHead>| {
            heads
                .iter()
                .take(MOST_COMPARED)
                .any(|it| it.axiom != axiom && self.store.arguments(it.head).contains(&constant))
        };
        self.store.name_of(constant).len() == 1
            && premises.iter().any(is_about_it)
            && !self.heads().values().take(50).any(is_known)
    }

    /// Whether two constants differ only in case, or by one slip that is not in a number.
    fn is_near(&self, a: Term, b: Term) -> bool {
        let a = self.store.name_of(a);
        let b = self.store.name_of(b);
        let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
        let is_comparable = a != b
            && a.len().min(b.len()) >= 2
            && a.len().max(b.len()) <= 60
            && !(a.contains('\'') || b.contains('\''));
        is_comparable
            && (a.eq_ignore_ascii_case(b)
                || (a.len().max(b.len()) >= 3
                    && letters(a) != letters(b)
                    && strsim::osa_distance(a, b) == 1))
    }

    fn arithmetic(&self, atom: Term) -> Option<String> {
        let mut todo = vec![atom];
        for _ in 0..200 {
            let (head, arguments) = self.store.spine(todo.pop()?);
            if let Node::Const(name) = self.store.node(head)
                && let Some(Spelling::Infix(sign) | Spelling::InfixRight(sign)) =
                    self.store.names.spelling(name)
                && ["+", "-", "*", "/", "^", "<", "<=", ">", ">="].contains(&sign.as_str())
            {
                return Some(format!(
                    "`{sign}` is a constant like any other: arithmetic is outside the logic"
                ));
            }
            todo.extend(arguments);
        }
        None
    }
}
