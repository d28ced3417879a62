//! The rigid type variables of a program, and what the user calls them.

use crate::asl::read::Named;
use crate::logic::{Node, Store, Style, Symbol, Term};
use foldhash::{HashMap, HashSet};

#[derive(Default)]
pub struct Rigid {
    /// Each is the eigenvariable of its number.
    pub count: u32,
    names: HashMap<u32, Symbol>,
}

impl Rigid {
    /// Names the variables that are made next.
    pub fn name_next(&mut self, names: &[Named]) {
        self.names.extend((self.count..).zip(names.iter().map(|name| name.symbol)));
    }

    /// Distinct names for the variables that [`Store::renumber`] gave these numbers: the user's
    /// where there is one, and otherwise the first free letter.
    pub fn names(&self, store: &mut Store, numbers: &HashMap<Term, u32>) -> Vec<Symbol> {
        let mut variables = Vec::from_iter(numbers.keys().copied());
        variables.sort_by_key(|variable| numbers[variable]);
        let mut taken = HashSet::default();
        let own =
            Vec::from_iter(variables.into_iter().map(|variable| match store.node(variable) {
                Node::Eigen(level) => {
                    self.names.get(&level).copied().filter(|&name| taken.insert(name))
                }
                _ => None,
            }));
        let rounds =
            std::iter::once(String::new()).chain((1..).map(|round: u32| round.to_string()));
        let letters = rounds.flat_map(|round| {
            Style::TYPE.letters.iter().map(move |&letter| format!("{}{round}", char::from(letter)))
        });
        let mut free =
            letters.map(|name| store.names.intern(&name)).filter(|name| !taken.contains(name));
        own.into_iter().filter_map(|name| name.or_else(|| free.next())).collect()
    }
}
