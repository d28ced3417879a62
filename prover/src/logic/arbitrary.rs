//! The instance of a premise `∀z…. B` that is hardest to make true.

use super::{Store, Term, Terms};

pub struct Arbitrary {
    /// The value for each quantifier, outermost first.
    pub values: Terms,
    pub atom: Term,
}

impl Store {
    /// Each `z` becomes a constant that the premise does not have, applied to the unknowns of the
    /// premise. So the occurs check keeps an unknown, which is chosen first, from depending on `z`.
    /// `None` if the premise has an implication.
    pub fn arbitrary_instance(&mut self, premise: Term) -> Option<Arbitrary> {
        self.arbitrary_instance_with(premise, Store::has_meta)
    }

    /// The `arbitrary_instance`, where `has_unknown` tells which terms have an unknown.
    pub fn arbitrary_instance_with(
        &mut self,
        premise: Term,
        has_unknown: fn(&Store, Term) -> bool,
    ) -> Option<Arbitrary> {
        let (count, body) = self.strip(premise);
        if !self.is_atom(body) {
            return None;
        } else if count == 0 {
            return Some(Arbitrary { values: Terms::new(), atom: premise });
        }
        let taken = foldhash::HashSet::from_iter(self.constants(premise));
        let unknowns = self.leaves(premise, has_unknown);
        let mut values = Terms::new();
        let mut number = 0;
        while values.len() < count as usize {
            let constant = self.constant(&format!("Any'{number}"));
            if !taken.contains(&constant) {
                values.push(self.apply(constant, &unknowns));
            }
            number += 1;
        }
        Some(Arbitrary { atom: self.instantiate(body, &values), values })
    }
}
