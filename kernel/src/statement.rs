//! The statement: what was assumed, proved and refuted, as one canonical text.

use crate::Checked;
use crate::error::{Result, ensure};
use crate::formula::Id;
use crate::print::{abridge, escape};

/// What stands between a name and its formula.
pub const SEPARATOR: &str = " : ";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keyword {
    Axiom,
    InductiveAxiom,
    Lemma,
    Refuted,
}

impl Keyword {
    pub fn is_of_goal(self) -> bool {
        matches!(self, Keyword::Lemma | Keyword::Refuted)
    }

    /// With the blank that follows it.
    fn text(self) -> &'static str {
        match self {
            Keyword::Axiom => "axiom ",
            Keyword::InductiveAxiom => "inductive axiom ",
            Keyword::Lemma => "lemma ",
            Keyword::Refuted => "refuted ",
        }
    }
}

/// One line of a statement: `KEYWORD NAME : FORMULA`.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub line: &'a str,
    pub keyword: Keyword,
    pub name: &'a str,
    pub formula: &'a str,
}

impl<'a> Declaration<'a> {
    pub fn split(line: &'a str) -> Option<Self> {
        let keywords = [Keyword::Axiom, Keyword::InductiveAxiom, Keyword::Lemma, Keyword::Refuted];
        let keyword = keywords.into_iter().find(|keyword| line.starts_with(keyword.text()))?;
        let (name, formula) = line[keyword.text().len()..].split_once(SEPARATOR)?;
        Some(Declaration { line, keyword, name, formula })
    }
}

impl Checked {
    /// Every axiom that is not private, every goal and every refutation, one a line. It does not
    /// depend on the proof, and two different statements never print alike.
    pub fn statement(&self) -> Result<String> {
        self.statement_with(|_| true)
    }

    /// The name of the axiom at `index`, in ASCII and abridged when huge.
    pub fn axiom_name(&self, index: u32) -> Option<String> {
        let axiom = self.tables.axioms.get(index as usize)?;
        Some(abridge(self.tables.names.get(axiom.name)))
    }

    /// The statement with only some of its axioms.
    pub(crate) fn statement_with(&self, is_wanted: impl Fn(usize) -> bool) -> Result<String> {
        let mut text = String::new();
        for (index, axiom) in self.tables.axioms.iter().enumerate() {
            if is_wanted(index) && !self.tables.private[index] {
                let is_inductive = self.tables.inductive[index];
                let keyword = if is_inductive { Keyword::InductiveAxiom } else { Keyword::Axiom };
                self.declare(keyword, axiom.name, axiom.formula, &mut text)?;
            }
        }
        for &goal in &self.tables.goals {
            let theorem = self.tables.theorems[goal as usize];
            let name = theorem.name.expect("goals have names");
            self.declare(Keyword::Lemma, name, theorem.formula, &mut text)?;
        }
        for (&theorem, &atom) in self.tables.refuted.iter().zip(&self.denied) {
            let name = self.tables.theorems[theorem as usize].name.expect("goals have names");
            self.declare(Keyword::Refuted, name, atom, &mut text)?;
        }
        Ok(text)
    }

    fn declare(&self, keyword: Keyword, name: u32, formula: Id, text: &mut String) -> Result<()> {
        let limit = self.tables.limits.print;
        text.push_str(keyword.text());
        escape(self.tables.names.get(name), text, limit);
        text.push_str(SEPARATOR);
        let is_whole = self.printer().print(formula, text, limit);
        text.push('\n');
        ensure!(is_whole && text.len() <= limit, LimitPrint, "over the limit of {limit}");
        Ok(())
    }
}
