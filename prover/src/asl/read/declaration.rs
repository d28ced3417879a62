//! A file: declarations of the logic, mixed with those of the functional language.

use super::formula::FamilyApplication;
use super::slips::InductiveMark;
use super::{Named, Parser, TokenKind, WrittenFormula};
use crate::base::{Fault, Source, Span};
use crate::logic::{Axiom, Builder, Goal, Node, Problem, Reading, Store, Stuck, Symbol, Treatment};

#[derive(Clone, Copy, PartialEq)]
enum Visibility {
    Public,
    Private,
}

/// `other` reads each declaration that is not of the logic.
pub fn parse_file(
    source: &Source,
    mut other: impl FnMut(&mut Parser) -> Result<(), Fault>,
) -> Result<Problem, Fault> {
    let mut builder = Builder::default();
    let mut parser = Parser::new(&mut builder, &source.text, source.span(0..source.text.len()))?;
    parser.find_fixities()?;
    parser.module_header()?;
    while parser.token.kind != TokenKind::End {
        parser.margin = parser.token.column;
        if !parser.declaration()? {
            other(&mut parser)?;
        }
        if !parser.token.starts_line {
            return Err(parser
                .foreign_token()
                .unwrap_or_else(|| parser.expected("the end of the declaration")));
        }
    }
    parser.warn_of_idle_marks();
    builder.finish()
}

impl Parser<'_> {
    /// Reads a declaration of the logic, if one is next. `private`, `inductive`, `type`, `refute`
    /// and `infix` are keywords only where they do not start a definition.
    fn declaration(&mut self) -> Result<bool, Fault> {
        let kind = self.token.kind;
        match kind {
            TokenKind::Keyword("axiom") => self.axiom(Reading::Ordinary)?,
            TokenKind::Keyword("lemma" | "auto" | "proof") => self.goal(Visibility::Public)?,
            TokenKind::Lower(_) if self.starts_fixity() => self.fixity(&mut Default::default())?,
            TokenKind::Lower(_) if !self.starts_definition() => return self.after_word(),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn after_word(&mut self) -> Result<bool, Fault> {
        let second = self.ahead().next().map(|token| token.kind);
        match (self.spelling(), second) {
            ("private", Some(TokenKind::Keyword("lemma" | "auto" | "proof"))) => {
                self.advance()?;
                self.goal(Visibility::Private)?;
            }
            ("inductive", Some(TokenKind::Keyword("axiom"))) => {
                self.advance()?;
                self.axiom(Reading::Inductive)?;
            }
            ("inductive", _) => self.inductive_classes()?,
            ("type", _) => self.type_family()?,
            // A statement has the second, and is valid source.
            ("refute" | "refuted", _) => self.refute()?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn refute(&mut self) -> Result<(), Fault> {
        let start = self.advance()?;
        let name = self.optional_name()?;
        let written = self.goal_formula()?;
        let store = &self.problem.store;
        if written.exists(store)?.is_some() {
            let message = "`refute` is about every value of its variables, so it needs no `exists`";
            return Err(Fault::input(written.span, message));
        } else if !store.is_atom(store.body(written.formula)) {
            return Err(Fault::input(written.span, "`refute` takes an atom, with no assumptions"));
        }
        let name = name.unwrap_or_else(|| self.problem.next_goal_name());
        let goal = written.goal(&self.problem.store, name, start);
        self.problem.refute(goal);
        Ok(())
    }

    fn axiom(&mut self, reading: Reading) -> Result<(), Fault> {
        let start = self.advance()?;
        let name = self.optional_name()?;
        let written = self.formula()?;
        let axiom = self.named_axiom(name, &written, start);
        self.problem.axiom(Axiom { reading, ..axiom });
        Ok(())
    }

    fn inductive_classes(&mut self) -> Result<(), Fault> {
        self.advance()?;
        loop {
            let Named { symbol: name, span } = self.upper("`axiom`, or a class")?;
            let class = self.problem.store.make(Node::Const(name));
            self.problem.inductive_class(class);
            self.marks.push(InductiveMark { name, class, span });
            if !self.eat(",")? {
                return Ok(());
            }
        }
    }

    /// `type F t… = t`. As in Haskell, `instance` may follow `type`, and `type family F a…`
    /// declares one that has no equation yet.
    fn type_family(&mut self) -> Result<(), Fault> {
        let start = self.advance()?;
        let FamilyApplication { family, arity, .. } = if self.is_word("family") {
            self.advance()?;
            self.family_application(&mut Default::default())?
        } else {
            self.eat("instance")?;
            let (written, left) = self.equation()?;
            let axiom = self.named_axiom(None, &written, start);
            self.problem.equation(axiom, &[]);
            left
        };
        let earlier = self.problem.family(family, arity, Stuck::Variable);
        if earlier != arity {
            let name = self.problem.store.show(family);
            let message = format!("`{name}` has {arity} argument(s) here, and {earlier} earlier");
            return Err(Fault::input(start.to(self.last), message));
        }
        Ok(())
    }

    fn module_header(&mut self) -> Result<(), Fault> {
        if self.eat("module")? {
            while self.token.kind != TokenKind::End && !self.eat("where")? {
                match self.token.kind {
                    TokenKind::Lower(_) | TokenKind::Upper(_) | TokenKind::Mark(".") => {
                        self.advance()?
                    }
                    TokenKind::Keyword(_) if !self.token.starts_line => self.advance()?,
                    _ => return Err(self.expected("`where`")),
                };
            }
        }
        Ok(())
    }

    /// Reads `name :`, if that is next. Even a keyword can be a name here, since any name can
    /// appear in a statement.
    fn optional_name(&mut self) -> Result<Option<Symbol>, Fault> {
        let is_word = matches!(
            self.token.kind,
            TokenKind::Lower(_) | TokenKind::Upper(_) | TokenKind::Keyword(_)
        );
        let second = self.ahead().next();
        if !is_word || !second.is_some_and(|second| matches!(self.text_of(second), ":" | ":=>")) {
            return Ok(None);
        }
        let name = match self.token.kind {
            TokenKind::Lower(name) | TokenKind::Upper(name) => name,
            _ if self.spelling() == "∀" => return Err(self.expected("a name")),
            _ => {
                let keyword = self.spelling();
                self.problem.store.names.intern(keyword)
            }
        };
        self.advance()?;
        self.eat_colon()?;
        Ok(Some(name))
    }

    pub fn named_axiom(
        &mut self,
        name: Option<Symbol>,
        written: &WrittenFormula,
        start: Span,
    ) -> Axiom {
        self.warn_of_lone_words(written);
        let name = name.unwrap_or_else(|| self.problem.next_axiom_name());
        Axiom::written(name, written.formula, start.to(written.span))
    }

    fn goal(&mut self, visibility: Visibility) -> Result<(), Fault> {
        let keyword = self.spelling();
        let start = self.advance()?;
        let name = self.optional_name()?;
        if keyword == "proof" && name.is_none() {
            return Err(self.expected("a name and `:`"));
        }
        let written = self.goal_formula()?;
        let treatment = if keyword == "proof" {
            Treatment::Check(self.expect("=").and_then(|_| self.evidence())?)
        } else {
            Treatment::Search
        };
        let name = name.unwrap_or_else(|| self.problem.next_goal_name());
        let goal = written.goal(&self.problem.store, name, start);
        let id = self.problem.goal(Goal {
            treatment,
            private: visibility == Visibility::Private,
            ..goal
        });
        if let Some(exists) = written.exists(&self.problem.store)? {
            self.problem.exists(id, exists);
        }
        Ok(())
    }
}

impl WrittenFormula {
    pub fn goal(&self, store: &Store, name: Symbol, start: Span) -> Goal {
        let mut variables: Vec<Symbol> =
            self.variables(store).into_iter().map(|it| it.symbol).collect();
        // Names are for reports, where two variables must not look alike.
        let mut seen = foldhash::HashSet::default();
        variables
            .truncate(variables.iter().take(26).take_while(|&&name| seen.insert(name)).count());
        let span = start.to(self.span);
        Goal { variables, ..Goal::new(name, self.formula, span) }
    }
}
