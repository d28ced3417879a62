//! The CNF part of TPTP, and the annotations of TSTP. Nothing here recurses.

use crate::base::{Fault, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A word in lower case, in single quotes or with `$`, a number, or a string.
    Symbol,
    Variable,
    /// `[…]`
    List,
}

/// A term or an annotation. Its children come before it in [`Trees`].
pub struct Tree<'a> {
    pub kind: Kind,
    /// Without single quotes, unless it needs them.
    pub text: &'a str,
    pub children: Vec<usize>,
    pub span: Span,
}

pub type Trees<'a> = Vec<Tree<'a>>;

pub struct Literal {
    pub is_positive: bool,
    /// An atom, or the two sides of an equation.
    pub sides: (usize, Option<usize>),
}

/// `cnf(name, role, clause, source)`
pub struct Annotated<'a> {
    pub name: &'a str,
    pub span: Span,
    pub trees: Trees<'a>,
    pub literals: Vec<Literal>,
    pub source: Option<usize>,
}

pub enum Item<'a> {
    Clause(Annotated<'a>),
    /// The file, and the clauses to take from it if not all.
    Include(String, Option<Vec<String>>, Span),
}

pub struct Parser<'a> {
    source: &'a Source,
    /// The next token, and where it starts.
    token: &'a str,
    start: usize,
}

fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || letter == '$'
}

fn unquoted(token: &str) -> &str {
    let inner = token.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    inner
        .filter(|inner| {
            inner.starts_with(|c: char| c.is_ascii_lowercase())
                && inner.chars().all(|c| is_word(c) && c != '$')
        })
        .unwrap_or(token)
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source) -> Result<Self, Fault> {
        let mut parser = Parser { source, token: "", start: 0 };
        parser.advance().map(|_| parser)
    }

    fn span(&self) -> Span {
        self.source.span(self.start..self.start + self.token.len())
    }

    /// `#` starts a comment too, since E writes its messages so.
    fn advance(&mut self) -> Result<&'a str, Fault> {
        let (text, taken) = (&self.source.text, self.token);
        let mut rest = &text[self.start + taken.len()..];
        loop {
            rest = rest.trim_start_matches(|c: char| {
                c.is_whitespace() || "\u{FEFF}\u{200B}\u{1A}".contains(c)
            });
            (self.start, self.token) = (text.len() - rest.len(), "");
            if rest.starts_with(['%', '#']) {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            } else if let Some(inside) = rest.strip_prefix("/*") {
                rest = inside
                    .split_once("*/")
                    .ok_or_else(|| Fault::input(self.span(), "this comment is never closed"))?
                    .1;
            } else {
                break;
            }
        }
        let after_sign = rest.strip_prefix(['-', '+']).unwrap_or(rest);
        let length = match rest.chars().next() {
            None => 0,
            Some(quote @ ('\'' | '"')) => {
                let mut is_escaped = false;
                let is_end = |c: char| {
                    c == '\n'
                        || (!std::mem::replace(&mut is_escaped, false) && {
                            is_escaped = c == '\\';
                            c == quote
                        })
                };
                let end = rest[1..].find(is_end).filter(|&end| {
                    rest[1 + end..].starts_with(quote) && !rest[..end + 1].contains('\u{FFFD}')
                });
                end.ok_or_else(|| {
                    Fault::input(
                        self.span(),
                        "this quotation is not closed on its line, or is not UTF-8",
                    )
                })? + 2
            }
            _ if after_sign.starts_with(|c: char| c.is_ascii_digit()) => {
                rest.len()
                    - after_sign.trim_start_matches(|c| is_word(c) || c == '.' || c == '/').len()
            }
            Some(first) if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            Some(first) => {
                if rest.starts_with("!=") {
                    2
                } else {
                    first.len_utf8()
                }
            }
        };
        self.token = &rest[..length];
        Ok(taken)
    }

    fn expected(&self, what: &str) -> Fault {
        let found = if self.token.is_empty() {
            "the end of the text".into()
        } else {
            format!("`{}`", crate::base::printable(&crate::base::abridge(self.token, 80)))
        };
        Fault::input(self.span(), format!("expected {what}, found {found}"))
    }

    fn eat(&mut self, token: &str) -> Result<bool, Fault> {
        if self.token == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token)? { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn item(&mut self) -> Result<Option<Item<'a>>, Fault> {
        let (span, mut trees) = (self.span(), Trees::new());
        let item = match self.token {
            "" => return Ok(None),
            "cnf" => Item::Clause(self.annotated(span)?),
            "include" => {
                let whole = self.tree(&mut trees)?;
                let name = |&at: &usize| trees[at].text.to_owned();
                let [file, selection @ ..] = &trees[whole].children[..] else {
                    return Err(self.expected("a file"));
                };
                Item::Include(
                    name(file).trim_matches('\'').into(),
                    selection.first().map(|&list| trees[list].children.iter().map(name).collect()),
                    span,
                )
            }
            "fof" | "tff" | "tcf" | "thf" | "tpi" => {
                return Err(Fault::limit(
                    span,
                    format!(
                        "`{}` formulas are not read, only Horn clauses in `cnf`; this says \
                         nothing of the proof",
                        self.token
                    ),
                ));
            }
            _ => return Err(self.expected("`cnf` or `include`")),
        };
        self.expect(".").map(|()| Some(item))
    }

    fn annotated(&mut self, span: Span) -> Result<Annotated<'a>, Fault> {
        let (mut trees, mut literals, mut open) = (Trees::new(), Vec::new(), 0_usize);
        self.advance()?;
        self.expect("(")?;
        let name = self.tree(&mut trees)?;
        self.expect(",")?;
        self.tree(&mut trees)?;
        self.expect(",")?;
        loop {
            let mut is_positive = true;
            // A negation stands over one atom, with or without brackets.
            let mut floor = None;
            while ["(", "~"].contains(&self.token) {
                if self.advance()? == "(" {
                    open += 1
                } else {
                    (is_positive, floor) = (!is_positive, floor.or(Some(open)))
                }
            }
            let left = self.tree(&mut trees)?;
            is_positive ^= self.token == "!=";
            let right =
                if self.eat("=")? || self.eat("!=")? { Some(self.tree(&mut trees)?) } else { None };
            literals.push(Literal { is_positive, sides: (left, right) });
            while open > 0 && self.eat(")")? {
                open -= 1;
            }
            if floor.is_some_and(|floor| open > floor) || !self.eat("|")? {
                break;
            }
        }
        if open > 0 {
            return Err(self.expected("`)`"));
        }
        let source = if self.eat(",")? { Some(self.tree(&mut trees)?) } else { None };
        if self.eat(",")? {
            self.tree(&mut trees)?;
        }
        self.expect(")")?;
        Ok(Annotated { name: trees[name].text, span, trees, literals, source })
    }

    fn tree(&mut self, trees: &mut Trees<'a>) -> Result<usize, Fault> {
        let mut open: Vec<Tree> = Vec::new();
        loop {
            let kind = match self.token.chars().next() {
                Some('[') => Kind::List,
                Some(first) if first.is_ascii_uppercase() => Kind::Variable,
                Some(first)
                    if is_word(first)
                        || "'\"".contains(first)
                        || self.token[first.len_utf8()..].starts_with(char::is_numeric) =>
                {
                    Kind::Symbol
                }
                _ => return Err(self.expected("a term")),
            };
            let mut tree = Tree {
                kind,
                span: self.span(),
                text: unquoted(self.advance()?),
                children: Vec::new(),
            };
            if (kind == Kind::List && !self.eat("]")?) || (kind == Kind::Symbol && self.eat("(")?) {
                open.push(tree);
                continue;
            }
            loop {
                trees.push(tree);
                let Some(parent) = open.last_mut() else { return Ok(trees.len() - 1) };
                parent.children.push(trees.len() - 1);
                if self.eat(",")? {
                    break;
                }
                self.expect(if parent.kind == Kind::List { "]" } else { ")" })?;
                tree = open.pop().expect("it is the parent");
            }
        }
    }
}
