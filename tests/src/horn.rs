//! Random Horn programs with unknowns, which can be written for the prover, Prolog and TPTP.

use crate::families::random;
use std::fmt;

/// A first-order term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// The variable of this number.
    Variable(usize),
    /// A constant or a function symbol, and its arguments.
    Applied(String, Vec<Term>),
}

/// The predicate of this number, and its arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom(pub usize, pub Vec<Term>);

/// What terms are made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Symbols {
    /// Constants and variables. Some predicates are inductive.
    ConstantsOnly,
    /// Function symbols too. All predicates are inductive.
    Functions,
    /// Function symbols, and some predicates are inductive.
    MixedFunctions,
}

/// Clauses, and a goal whose variables are unknowns.
#[derive(Debug)]
pub struct Program {
    /// The premises and the head of each.
    pub clauses: Vec<(Vec<Atom>, Atom)>,
    /// What is asked.
    pub goal: Atom,
    /// The predicates below this one are inductive.
    first_ordinary: usize,
}

impl Term {
    fn ground(&self, assignment: usize) -> Term {
        match self {
            Term::Variable(number) => {
                let value =
                    assignment / Program::CONSTANTS.pow(*number as u32) % Program::CONSTANTS;
                Term::Applied(format!("K{value}"), Vec::new())
            }
            Term::Applied(name, arguments) => Term::Applied(
                name.clone(),
                arguments.iter().map(|each| each.ground(assignment)).collect(),
            ),
        }
    }

    /// As Prolog and TPTP write it.
    pub fn prolog(&self) -> String {
        match self {
            Term::Variable(number) => format!("V{number}"),
            Term::Applied(name, arguments) => call(name, arguments),
        }
    }
}

fn call(name: &str, arguments: &[Term]) -> String {
    let inner = Vec::from_iter(arguments.iter().map(Term::prolog)).join(", ");
    name.to_lowercase() + &if arguments.is_empty() { inner } else { format!("({inner})") }
}

impl Atom {
    /// With a constant for each variable: the digits of `assignment`.
    pub fn ground(&self, assignment: usize) -> Atom {
        Atom(self.0, self.1.iter().map(|term| term.ground(assignment)).collect())
    }

    /// As Prolog and TPTP write it.
    pub fn prolog(&self) -> String {
        call(&format!("P{}", self.0), &self.1)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Variable(number) => write!(f, "v{number}"),
            Term::Applied(name, arguments) if arguments.is_empty() => write!(f, "{name}"),
            Term::Applied(name, arguments) => {
                write!(f, "({name}")?;
                arguments.iter().try_for_each(|argument| write!(f, " {argument}"))?;
                write!(f, ")")
            }
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "P{}", self.0)?;
        self.1.iter().try_for_each(|argument| write!(f, " {argument}"))
    }
}

/// A stream of choices.
pub struct Dice(pub u64);

impl Dice {
    /// The next choice, which is less than `count`.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        random((self.0 >> 16) as usize, count)
    }

    /// A term with at most `depth` function symbols on a path.
    pub fn term(&mut self, depth: usize) -> Term {
        match self.below(8) {
            0 | 1 if depth > 0 => Term::Applied("F".into(), vec![self.term(depth - 1)]),
            2 if depth > 0 => Term::Applied("G".into(), vec![self.term(depth - 1), self.term(0)]),
            0..=4 => Term::Variable(self.below(Program::VARIABLES)),
            _ => Term::Applied(format!("K{}", self.below(Program::CONSTANTS)), Vec::new()),
        }
    }

    fn atom(&mut self, depth: usize) -> Atom {
        let predicate = self.below(Program::ARITIES.len());
        Atom(predicate, (0..Program::ARITIES[predicate]).map(|_| self.term(depth)).collect())
    }
}

impl Program {
    /// The number of constants.
    pub const CONSTANTS: usize = 3;
    /// The most variables of a clause.
    pub const VARIABLES: usize = 4;
    /// The number of arguments of each predicate.
    pub const ARITIES: [usize; 5] = [2, 1, 3, 2, 1];

    /// The program of this seed.
    pub fn random(seed: u64, symbols: Symbols) -> Self {
        let mut dice = Dice(seed);
        let depth = usize::from(symbols != Symbols::ConstantsOnly);
        let mut clauses = Vec::new();
        for _ in 0..4 + dice.below(12) {
            let count = [0, 0, 1, 1, 2, 2, 3][dice.below(7)];
            let head = dice.atom(depth);
            let head =
                if count == 0 && dice.below(4) > 0 { head.ground(dice.below(81)) } else { head };
            clauses.push(((0..count).map(|_| dice.atom(depth)).collect(), head));
        }
        let first_ordinary =
            if symbols == Symbols::Functions { Self::ARITIES.len() } else { dice.below(6) };
        Program { clauses, goal: dice.atom(depth), first_ordinary }
    }

    /// Whether the predicate of `atom` is inductive.
    pub fn is_inductive(&self, atom: &Atom) -> bool {
        atom.0 < self.first_ordinary
    }

    /// Source for the prover, which asks to refute `goal`.
    pub fn refuting(&self, goal: &Atom) -> String {
        self.axioms() + &format!("refute never : {goal}\n")
    }

    fn axioms(&self) -> String {
        let mut text = String::from_iter(
            (0..self.first_ordinary).map(|number| format!("inductive P{number}\n")),
        );
        for (premises, head) in &self.clauses {
            let premises = Vec::from_iter(premises.iter().map(Atom::to_string)).join(", ");
            text += &format!("axiom ({premises}) => {head}\n");
        }
        text
    }

    /// Source for the prover, which asks for values of the variables of `goal`.
    pub fn source(&self, goal: &Atom) -> String {
        let variables = (0..Self::VARIABLES).map(|number| format!("v{number} "));
        let unknowns =
            String::from_iter(variables.filter(|name| goal.to_string().contains(name.trim())));
        let exists = if unknowns.is_empty() { unknowns } else { format!("exists {unknowns}. ") };
        self.axioms() + &format!("auto {exists}{goal}\n")
    }
}
