//! The constants that literals, operators and brackets stand for. A certificate has only
//! identifiers, so each gets one, and different ones never get the same.

use super::{Node, Spelling, Store, Term};

pub const NIL: &str = "Nil'";
pub const CONS: &str = "Cons'";

const SIGNS: [(char, &str); 20] = [
    (':', "colon"),
    ('+', "plus"),
    ('-', "minus"),
    ('*', "star"),
    ('/', "slash"),
    ('<', "less"),
    ('>', "greater"),
    ('=', "equal"),
    ('|', "bar"),
    ('&', "and"),
    ('.', "dot"),
    ('~', "tilde"),
    ('!', "bang"),
    ('?', "query"),
    ('@', "at"),
    ('#', "hash"),
    ('$', "dollar"),
    ('%', "percent"),
    ('^', "caret"),
    ('\\', "backslash"),
];

/// The identifier for an operator: `Op'colon_plus` for `:+`.
pub fn operator(text: &str) -> String {
    let word = |sign: char| match SIGNS.iter().find(|&&(known, _)| known == sign) {
        Some(&(_, word)) => word.to_owned(),
        None => format!("u{:x}", u32::from(sign)),
    };
    format!("Op'{}", Vec::from_iter(text.chars().map(word)).join("_"))
}

/// `text` in letters, digits and `_`.
pub fn escaped(text: &str) -> String {
    let letter = |c: char| {
        if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}_", u32::from(c)) }
    };
    text.chars().map(letter).collect()
}

/// A literal of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// A natural number, as its decimal digits.
    Number(String),
    Text(String),
    Letter(char),
}

impl Store {
    /// The constant `name`, which reports write as `spelling`.
    pub fn spelled(&mut self, name: &str, spelling: Spelling) -> Term {
        let symbol = self.names.intern(name);
        self.names.spell(symbol, spelling);
        self.make(Node::Const(symbol))
    }

    /// Has reports leave out the first `count` arguments of `head`, as Haskell does with kinds.
    pub fn hide_arguments(&mut self, head: Term, count: usize) {
        if let Node::Const(name) = self.node(head)
            && count > self.hidden_arguments(head)
        {
            self.names.hidden.insert(name, count);
        }
    }

    pub fn hidden_arguments(&self, head: Term) -> usize {
        let Node::Const(name) = self.node(head) else { return 0 };
        self.names.hidden.get(&name).copied().unwrap_or(0)
    }

    pub fn hides_any_argument(&self) -> bool {
        !self.names.hidden.is_empty()
    }

    pub fn literal(&mut self, literal: &Literal) -> Term {
        let (name, written) = match literal {
            Literal::Number(digits) => {
                let digits = &digits[digits.find(|c| c != '0').unwrap_or(digits.len() - 1)..];
                (format!("Nat'{digits}"), digits.to_owned())
            }
            Literal::Text(text) => (format!("Str'{}", escaped(text)), format!("{text:?}")),
            Literal::Letter(letter) => {
                (format!("Char'{}", escaped(&letter.to_string())), format!("{letter:?}"))
            }
        };
        self.spelled(&name, Spelling::Prefix(written))
    }

    /// The type-level list `'[a, b]` of these elements.
    pub fn promoted_list(&mut self, elements: &[Term]) -> Term {
        let nil = self.spelled(NIL, Spelling::Nil);
        let cons = self.spelled(CONS, Spelling::Cons);
        elements.iter().rfold(nil, |rest, &element| self.apply(cons, &[element, rest]))
    }
}
