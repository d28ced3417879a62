//! The statement: what was assumed and what was proved, as one canonical text.

use crate::Checked;
use crate::error::{Result, ensure};
use crate::print::{abridge, escape};

impl Checked {
    /// Every axiom and then every goal, one a line. It does not depend on the proof, and two
    /// different statements never print alike.
    pub fn statement(&self) -> Result<String> {
        self.statement_with(|_| true)
    }

    /// The name of the axiom at `index`, in ASCII and abridged when huge.
    pub fn axiom_name(&self, index: u32) -> Option<String> {
        self.tables
            .axioms
            .get(index as usize)
            .map(|axiom| abridge(self.tables.names.get(axiom.name)))
    }

    /// The statement with only some of its axioms.
    pub(crate) fn statement_with(&self, wanted: impl Fn(usize) -> bool) -> Result<String> {
        let (tables, limit, mut text) = (&self.tables, self.tables.limits.print, String::new());
        let mut line = |keyword, name, formula| {
            text.push_str(keyword);
            escape(tables.names.get(name), &mut text, limit);
            text.push_str(" : ");
            let whole = self.printer().print(formula, &mut text, limit);
            text.push('\n');
            ensure!(whole && text.len() <= limit, LimitPrint, "over the limit of {limit}");
            Ok(())
        };
        for (index, axiom) in tables.axioms.iter().enumerate().filter(|&(index, _)| wanted(index)) {
            let keyword = if tables.inductive[index] { "inductive axiom " } else { "axiom " };
            line(keyword, axiom.name, axiom.formula)?;
        }
        for goal in tables.goals.iter().map(|&goal| tables.theorems[goal as usize]) {
            line("lemma ", goal.name.expect("goals have names"), goal.formula)?;
        }
        Ok(text)
    }
}
