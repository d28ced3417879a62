//! How tightly operators bind, for every reader.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: i8,
}

impl Fixity {
    /// The fixity of `->`.
    pub const ARROW: Fixity = Fixity::right(-1);
    /// The fixity of `':`.
    pub const CONS: Fixity = Fixity::right(5);

    pub const fn right(precedence: i8) -> Self {
        Fixity { associativity: Associativity::Right, precedence }
    }

    /// The fixity that is declared with `infixl`, `infixr` or `infix`.
    pub fn declared(keyword: &str, precedence: i8) -> Option<Self> {
        let associativity = match keyword {
            "infixl" => Associativity::Left,
            "infixr" => Associativity::Right,
            "infix" => Associativity::Neither,
            _ => return None,
        };
        Some(Fixity { associativity, precedence })
    }

    /// In `a + b * c`, whether `+` takes `b` before `*` can. `None` if they need brackets.
    pub fn binds_before(self, next: Fixity) -> Option<bool> {
        match (self.associativity, next.associativity) {
            _ if self.precedence != next.precedence => Some(self.precedence > next.precedence),
            (Associativity::Left, Associativity::Left) => Some(true),
            (Associativity::Right, Associativity::Right) => Some(false),
            _ => None,
        }
    }
}
