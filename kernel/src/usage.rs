//! The axioms that each goal rests on. A group is one Mu, so its theorems share them.

use crate::Checked;
use crate::print::abridge;
use corec_certs::Step;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub struct Used {
    /// In ascending order.
    pub axioms: Vec<u32>,
    /// False if a limit cut the list short.
    pub is_complete: bool,
}

/// Walks from goals to what they cite. A group goes by its first theorem.
struct Walker<'a> {
    checked: &'a Checked,
    /// For each theorem, its group.
    group_of: Vec<usize>,
    /// For each group, the root of the latest walk that has reached it.
    reached_from: Vec<Option<usize>>,
    /// The groups of the goals that are done. A walk stops at one of these, and takes its list.
    done: BTreeMap<usize, Used>,
    /// Steps read and axioms copied, in all walks.
    work: usize,
}

impl Checked {
    /// For each goal, in the order of the statement.
    pub(crate) fn axioms_used(&self) -> Vec<Used> {
        let mut group_of = Vec::new();
        for group in self.tables.groups() {
            group_of.resize(group.end, group.start);
        }
        let roots = Vec::from_iter(self.tables.goals.iter().map(|&goal| group_of[goal as usize]));
        let reached_from = vec![None; group_of.len()];
        let mut walker =
            Walker { checked: self, group_of, reached_from, done: BTreeMap::new(), work: 0 };
        let share = self.tables.limits.print / self.tables.goals.len().max(1);
        let names = self.tables.axioms.iter().map(|axiom| self.tables.names.get(axiom.name));
        let sizes = Vec::from_iter(names.map(listed_size));
        for &root in BTreeSet::from_iter(&roots) {
            let mut used = walker.walk(root);
            used.cut_to(share, &sizes);
            walker.done.insert(root, used);
        }
        roots.iter().map(|root| walker.done[root].clone()).collect()
    }
}

impl Used {
    /// Keeps as many axioms as fit in one goal's `share` of the print limit.
    fn cut_to(&mut self, share: usize, sizes: &[usize]) {
        let mut size = 0;
        for (place, &axiom) in self.axioms.iter().enumerate() {
            size += sizes[axiom as usize];
            if size >= share {
                self.axioms.truncate(place);
                self.is_complete = false;
                break;
            }
        }
        self.axioms.shrink_to_fit();
    }
}

/// A name is counted as JSON has it: abridged, with each backslash doubled, in quotes, and with a
/// separator.
fn listed_size(name: &str) -> usize {
    let shown = abridge(name);
    shown.len() + shown.matches('\\').count() + r#""", "#.len()
}

impl Walker<'_> {
    fn walk(&mut self, root: usize) -> Used {
        let tables = &self.checked.tables;
        let mut used = Used { axioms: Vec::new(), is_complete: true };
        let mut todo = vec![root];
        while let Some(group) = todo.pop() {
            if self.reached_from[group].replace(root) == Some(root) {
                continue;
            }
            if self.work > tables.limits.work {
                used.is_complete = false;
            } else if let Some(earlier) = self.done.get(&group) {
                self.work += earlier.axioms.len();
                used.axioms.extend(&earlier.axioms);
                used.is_complete &= earlier.is_complete;
            } else {
                for &step in self.checked.evidence(&tables.group_from(group)) {
                    self.work += 1;
                    match step {
                        Step::Axiom(axiom) => used.axioms.push(axiom),
                        Step::Theorem(cited) => todo.push(self.group_of[cited as usize]),
                        _ => {}
                    }
                }
            }
        }
        used.axioms.sort_unstable();
        used.axioms.dedup();
        used
    }
}
