//! The axioms that each goal rests on. A group is one Mu, so its theorems share them.

use crate::Checked;
use crate::print::abridge;
use corec_certs::Step;
use std::collections::{BTreeMap, BTreeSet};

impl Checked {
    /// For each goal, its axioms and whether they are all there. Goals are taken in the order of
    /// their theorems, and the walk stops at an earlier goal, whose list is reused.
    pub(crate) fn axioms_used(&self) -> Vec<(Vec<u32>, bool)> {
        let tables = &self.tables;
        // A group goes by its first theorem.
        let mut group_of = Vec::new();
        for group in tables.groups() {
            group_of.resize(group.end, u32::try_from(group.start).expect("theorems are capped"));
        }
        let goal_groups = || tables.goals.iter().map(|&goal| group_of[goal as usize]);
        let mut lists = BTreeMap::<u32, (Vec<u32>, bool)>::new();
        let (mut visited_by, mut work) = (vec![u32::MAX; group_of.len()], 0);
        for root in BTreeSet::from_iter(goal_groups()) {
            let (mut axioms, mut complete, mut todo) = (Vec::new(), true, vec![root]);
            while let Some(group) = todo.pop() {
                let first = group as usize;
                if std::mem::replace(&mut visited_by[first], root) == root {
                    continue;
                } else if work > tables.limits.work {
                    complete = false;
                } else if let Some((listed, all)) = lists.get(&group) {
                    work += listed.len();
                    axioms.extend(listed);
                    complete &= all;
                } else {
                    let size =
                        group_of[first..].iter().take_while(|&&other| other == group).count();
                    for step in self.steps(&(first..first + size)) {
                        work += 1;
                        match *step {
                            Step::Axiom(i) => axioms.push(i),
                            Step::Theorem(i) => todo.push(group_of[i as usize]),
                            _ => {}
                        }
                    }
                }
            }
            axioms.sort_unstable();
            axioms.dedup();
            let listed = self.fitting(&axioms);
            lists.insert(root, (listed.to_vec(), complete && listed.len() == axioms.len()));
        }
        goal_groups().map(|group| lists[&group].clone()).collect()
    }

    /// As many of `axioms` as fit in one goal's share of the print limit. A name is counted as JSON
    /// has it: quoted, and with each escape of 6 bytes or more longer by a backslash.
    fn fitting<'a>(&self, axioms: &'a [u32]) -> &'a [u32] {
        let mut room = self.tables.limits.print / self.tables.goals.len();
        let fits = |&&axiom: &&u32| {
            let name = self.tables.names.get(self.tables.axioms[axiom as usize].name);
            let size = if name.is_ascii() { name.len() } else { 7 * abridge(name).len() / 6 };
            room = room.saturating_sub(size + 4);
            room > 0
        };
        &axioms[..axioms.iter().take_while(fits).count()]
    }
}
