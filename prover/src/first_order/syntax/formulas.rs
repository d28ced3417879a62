//! Parses a formula of `fof`, of which those of `cnf` are a part. Nothing here recurses.

use super::lexer::{Lexer, TptpKind, spelling};
use crate::base::Fault;
use crate::first_order::formula::{DEEPEST, Formula};
use crate::first_order::language::{SymbolRole, TstpLanguage};
use crate::logic::{Term, Terms};
use foldhash::HashMap;

const CONNECTIVES: [&str; 8] = ["&", "|", "=>", "<=", "<=>", "<~>", "~|", "~&"];

/// `$distinct` says something of each pair of its arguments, so it may have only so many.
const MOST_DISTINCT: usize = 1000;

/// What waits for the formula to its right.
enum Open<'a> {
    Negation,
    Quantifier { is_universal: bool, names: Vec<&'a str> },
    Bracket,
    Connective { left: Formula, sign: &'a str },
}

/// A term or an atom, before it is known which.
enum Application<'a> {
    Variable(Term),
    Symbol(&'a str, Terms),
}

struct Parser<'a, 'b> {
    lexer: &'b mut Lexer<'a>,
    language: &'b mut TstpLanguage,
    /// For each name, the variables of that name in scope, the innermost last.
    scope: HashMap<&'a str, Vec<Term>>,
    /// The variables that no quantifier binds.
    free: Vec<Term>,
    variable_count: u32,
}

/// The result is closed: a free variable is universally quantified.
pub fn formula(lexer: &mut Lexer, language: &mut TstpLanguage) -> Result<Formula, Fault> {
    let mut ahead = lexer.clone();
    while ahead.eat("(") {}
    let mut parser =
        Parser { lexer, language, scope: HashMap::default(), free: Vec::new(), variable_count: 0 };
    let body = if ahead.token == "[" { parser.sequent()? } else { parser.formula()? };
    Ok(Formula::forall(parser.free, body))
}

impl<'a> Parser<'a, '_> {
    /// `[A, B] --> [C, D]`
    fn sequent(&mut self) -> Result<Formula, Fault> {
        let mut brackets = 0;
        while self.lexer.eat("(") {
            brackets += 1;
        }
        let premises = self.tuple()?;
        self.lexer.expect("-->")?;
        let conclusions = self.tuple()?;
        for _ in 0..brackets {
            self.lexer.expect(")")?;
        }
        Ok(Formula::implies(Formula::and(premises), Formula::or(conclusions)))
    }

    fn tuple(&mut self) -> Result<Vec<Formula>, Fault> {
        self.lexer.expect("[")?;
        let mut formulas = Vec::new();
        while !self.lexer.eat("]") {
            if !formulas.is_empty() {
                self.lexer.expect(",")?;
            }
            formulas.push(self.formula()?);
        }
        Ok(formulas)
    }

    fn formula(&mut self) -> Result<Formula, Fault> {
        let mut open = Vec::new();
        loop {
            while let Some(prefix) = self.prefix()? {
                open.push(prefix);
            }
            let mut formula = self.atomic()?;
            loop {
                formula = self.close(&mut open, formula)?;
                if CONNECTIVES.contains(&self.lexer.token) {
                    open.push(Open::Connective { left: formula, sign: self.lexer.advance() });
                    break;
                }
                if open.pop().is_none() {
                    return Ok(formula);
                }
                self.lexer.expect(")")?;
            }
        }
    }

    fn prefix(&mut self) -> Result<Option<Open<'a>>, Fault> {
        let prefix = match self.lexer.token {
            "(" => Open::Bracket,
            "~" => Open::Negation,
            "!" | "?" => return self.quantifier().map(Some),
            _ => return Ok(None),
        };
        self.lexer.advance();
        Ok(Some(prefix))
    }

    fn quantifier(&mut self) -> Result<Open<'a>, Fault> {
        let is_universal = self.lexer.advance() == "!";
        self.lexer.expect("[")?;
        let mut names = Vec::new();
        while names.is_empty() || self.lexer.eat(",") {
            if self.lexer.kind != TptpKind::Variable {
                return Err(self.lexer.expected("a variable"));
            }
            let name = self.lexer.advance();
            self.declare(name);
            names.push(name);
        }
        self.lexer.expect("]")?;
        self.lexer.expect(":")?;
        Ok(Open::Quantifier { is_universal, names })
    }

    fn declare(&mut self, name: &'a str) -> Term {
        let variable = self.language.variable(self.variable_count);
        self.variable_count += 1;
        self.scope.entry(name).or_default().push(variable);
        variable
    }

    /// Gives `formula` to all that waits for it, as far out as the nearest bracket.
    fn close(&mut self, open: &mut Vec<Open<'a>>, mut formula: Formula) -> Result<Formula, Fault> {
        while let Some(waiting) = open.pop_if(|waiting| !matches!(waiting, Open::Bracket)) {
            formula = match waiting {
                Open::Quantifier { is_universal, names } => {
                    let ended =
                        names.iter().rev().filter_map(|name| self.scope.get_mut(name)?.pop());
                    let variables = Vec::from_iter(ended).into_iter().rev();
                    if is_universal {
                        Formula::forall(variables, formula)
                    } else {
                        Formula::exists(variables, formula)
                    }
                }
                Open::Connective { left, sign } => self.connect(left, sign, formula)?,
                Open::Negation | Open::Bracket => formula.negated(),
            };
            if formula.depth() > DEEPEST {
                let message = format!(
                    "formulas may nest only {DEEPEST} deep; this says nothing of the proof"
                );
                return Err(Fault::limit(self.lexer.span(), message));
            }
        }
        Ok(formula)
    }

    /// No connective binds more tightly than another, and only `&` and `|` form chains.
    fn connect(&self, left: Formula, sign: &str, right: Formula) -> Result<Formula, Fault> {
        let next = self.lexer.token;
        if CONNECTIVES.contains(&next) && !(next == sign && ["&", "|"].contains(&sign)) {
            let message = format!("`{next}` after `{sign}` needs brackets");
            return Err(Fault::input(self.lexer.span(), message));
        }
        Ok(match sign {
            "&" => Formula::and([left, right]),
            "~&" => Formula::and([left, right]).negated(),
            "|" => Formula::or([left, right]),
            "~|" => Formula::or([left, right]).negated(),
            "=>" => Formula::implies(left, right),
            "<=" => Formula::implies(right, left),
            "<=>" => Formula::iff(left, right),
            _ => Formula::iff(left, right).negated(),
        })
    }

    fn atomic(&mut self) -> Result<Formula, Fault> {
        let span = self.lexer.span();
        let first = self.application()?;
        if ["=", "!="].contains(&self.lexer.token) {
            let left = self.term(first);
            let is_negated = self.lexer.advance() == "!=";
            let second = self.application()?;
            let right = self.term(second);
            return Ok(Formula::atom(self.language.equation(left, right)).negated_if(is_negated));
        }
        let Application::Symbol(token, arguments) = first else {
            return Err(Fault::input(span, "expected an atom"));
        };
        Ok(Formula::atom(match (token, arguments.len()) {
            ("$true", 0) => self.language.truth,
            // E's literal that records an answer. A clause of nothing else is a contradiction.
            ("$false", 0) | ("$answer", 1) => self.language.falsity,
            ("$distinct", 1..=MOST_DISTINCT) => return Ok(self.distinct(&arguments)),
            _ => self.language.applied(&spelling(token), SymbolRole::Predicate, &arguments),
        }))
    }

    fn distinct(&mut self, terms: &[Term]) -> Formula {
        let mut pairs = Vec::new();
        for (place, &left) in terms.iter().enumerate() {
            for &right in &terms[place + 1..] {
                pairs.push(Formula::atom(self.language.equation(left, right)).negated());
            }
        }
        Formula::and(pairs)
    }

    fn term(&mut self, application: Application) -> Term {
        match application {
            Application::Variable(variable) => variable,
            Application::Symbol(token, arguments) => {
                self.language.applied(&spelling(token), SymbolRole::Function, &arguments)
            }
        }
    }

    fn application(&mut self) -> Result<Application<'a>, Fault> {
        // The symbols whose bracket is open, with their arguments so far.
        let mut open: Vec<(&'a str, Terms)> = Vec::new();
        loop {
            let mut done = match self.lexer.kind {
                TptpKind::Variable => Application::Variable(self.variable()),
                TptpKind::Symbol => {
                    let token = self.lexer.advance();
                    if self.lexer.eat("(") {
                        open.push((token, Terms::new()));
                        continue;
                    }
                    Application::Symbol(token, Terms::new())
                }
                _ => return Err(self.lexer.expected("a term")),
            };
            loop {
                let Some((token, mut arguments)) = open.pop() else { return Ok(done) };
                arguments.push(self.term(done));
                if self.lexer.eat(",") {
                    open.push((token, arguments));
                    break;
                }
                self.lexer.expect(")")?;
                done = Application::Symbol(token, arguments);
            }
        }
    }

    fn variable(&mut self) -> Term {
        let name = self.lexer.advance();
        if let Some(&bound) = self.scope.get(name).and_then(|variables| variables.last()) {
            return bound;
        }
        let variable = self.declare(name);
        self.free.push(variable);
        variable
    }
}
