//! What a file asks: axioms, and goals to prove from them.

use crate::base::Span;
use crate::logic::{Arena, Ev, Store, Symbol, Term};

pub struct Axiom {
    pub name: Symbol,
    pub formula: Term,
    pub span: Span,
}

pub struct Goal {
    pub name: Symbol,
    pub formula: Term,
    /// The user's names for its quantified variables, in the order in which they are opened.
    pub variables: Vec<Symbol>,
    pub span: Span,
    /// Supplied evidence. Without it, the prover searches.
    pub proof: Option<Ev>,
    /// A `private proof` is a helper lemma: it is checked, and is not part of the statement.
    pub private: bool,
}

#[derive(Default)]
pub struct Problem {
    pub store: Store,
    pub evidence: Arena,
    pub axioms: Vec<Axiom>,
    pub goals: Vec<Goal>,
}

impl Problem {
    /// `base`, with primes added until no axiom or goal is named by it and digits.
    pub fn unused_prefix(&self, base: &str) -> String {
        let names = self.axioms.iter().map(|a| a.name).chain(self.goals.iter().map(|g| g.name));
        let primes = names.filter_map(|name| {
            let rest = self.store.names.text(name).strip_prefix(base)?;
            let primes = rest.trim_end_matches(|c: char| c.is_ascii_digit());
            primes.chars().all(|c| c == '\'').then_some(primes.len())
        });
        let taken: foldhash::HashSet<usize> = primes.collect();
        base.to_owned() + &"'".repeat((0..).find(|count| !taken.contains(count)).unwrap_or(0))
    }
}
