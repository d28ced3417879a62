//! Proves all the goals of a problem, so that their order decides no verdict.

use super::Solver;
use super::derivation::Recursion;
use super::record::{Finding, Record};
use crate::logic::{DefinitionId, Definitions, Problem, Term, Treatment};
use foldhash::HashMap;
use index_vec::IndexVec;

/// For each goal that was searched for, what happened.
pub type Records = IndexVec<DefinitionId, Option<Record>>;

impl Solver {
    /// Searches for each goal that has no supplied proof. What is proved is a lemma for the others,
    /// and a goal that is unknown is tried again for as long as new lemmas come.
    ///
    /// A supplied proof is a lemma only once the kernel accepts it, which may be after the goals
    /// that it cites are proved. `accepted` tells which definitions it accepts as they stand.
    pub fn prove_goals(
        &mut self,
        problem: &mut Problem,
        mut accepted: impl FnMut(&mut Problem, &Definitions) -> HashMap<DefinitionId, Recursion>,
        progress: impl Fn(DefinitionId),
    ) -> Records {
        let mut records: Records = problem.goals.iter().map(|_| None).collect();
        let mut supplied = Vec::new();
        let mut open = Vec::new();
        for (id, goal) in problem.goals.iter_enumerated() {
            match goal.treatment {
                Treatment::Check(_) => supplied.push(id),
                Treatment::Search => open.push(id),
                Treatment::Untranslated(_) | Treatment::PartOf(_) => {}
            }
        }
        // For each open goal, the number of lemmas when it was last tried.
        let mut tried_with = HashMap::<DefinitionId, usize>::default();
        while !open.is_empty() {
            if !supplied.is_empty() {
                let accepted = accepted(problem, &self.library.definitions);
                for id in supplied.extract_if(.., |id| accepted.contains_key(id)) {
                    self.add_lemma(&mut problem.store, id, accepted[&id]);
                }
            }
            let known = self.theory.lemmas.definitions.len();
            if open.iter().all(|id| tried_with.get(id) == Some(&known)) {
                break;
            }
            let plain = open.iter().filter(|id| !problem.questions.contains_key(id));
            let formulas = plain.map(|&id| problem.goals[id].formula);
            let general =
                Vec::from_iter(formulas.filter(|&formula| !problem.store.is_atom(formula)));
            let mut unsettled = open.len();
            for id in std::mem::take(&mut open) {
                let known = self.theory.lemmas.definitions.len();
                if tried_with.get(&id) == Some(&known) {
                    open.push(id);
                    continue;
                }
                progress(id);
                let record = self.try_goal(problem, id, &general, &mut records);
                if let Finding::Unknown(_) = record.finding {
                    tried_with.insert(id, known);
                    open.push(id);
                    continue;
                }
                unsettled -= 1;
                // Indexing a million lemmas takes time, and after the last goal nothing needs them.
                if unsettled > 0 {
                    self.learn(&mut problem.store, id, record);
                }
            }
        }
        records
    }

    /// Searches for one goal, and for its parts if it has any. Returns the goal's own record.
    fn try_goal<'r>(
        &mut self,
        problem: &mut Problem,
        id: DefinitionId,
        others: &[Term],
        records: &'r mut Records,
    ) -> &'r Record {
        let record = self.prove(problem, id, others);
        if record.instance.is_empty() {
            records[id] = Some(record);
        } else {
            for (part, record) in self.prove_instance(problem, id, record) {
                records[part] = Some(record);
            }
        }
        records[id].as_ref().expect("it has just been tried")
    }
}
