//! The variables of one case, and unification. A variable is an `Eigen` node. No walk here recurses,
//! or visits a shared node twice.

use crate::Hasher;
use crate::error::Result;
use crate::formula::{Formulas, Id};
use crate::limits::Work;
use crate::substitution::{Substitution, substitute};
use crate::tables::narrow;
use corec_certs::{Node::*, Step};
use std::collections::{HashSet, VecDeque};

pub struct Unifier<'a> {
    pub formulas: &'a mut Formulas,
    pub work: &'a mut Work,
    /// θ: for each variable, by its level, its value if it has one.
    values: Vec<Option<Id>>,
}

/// A formula `∀y…. B1 ⇒ … ⇒ Bn ⇒ H`, about new variables.
pub struct Clause {
    pub premises: Vec<Id>,
    pub head: Id,
}

impl<'a> Unifier<'a> {
    pub fn new(formulas: &'a mut Formulas, work: &'a mut Work) -> Self {
        Unifier { formulas, work, values: Vec::new() }
    }

    /// Forgets every variable, and every node that was built.
    pub fn start_afresh(&mut self) {
        self.values.clear();
        self.formulas.forget_built();
    }

    /// The level that the next new variable will have.
    pub fn next_level(&self) -> u32 {
        narrow(self.values.len())
    }

    fn new_variable(&mut self) -> Result<Id> {
        self.work.spend()?;
        let variable = self.formulas.intern(Eigen(self.next_level()))?;
        self.values.push(None);
        Ok(variable)
    }

    /// What is under the leading quantifiers of `formula`, about new variables.
    pub fn open(&mut self, mut formula: Id) -> Result<Id> {
        let mut innermost_first = VecDeque::new();
        while let Forall(body) = self.formulas.node(formula) {
            innermost_first.push_front(Step::Inst(self.new_variable()?));
            formula = body;
        }
        self.substitute(formula, Substitution::Instantiate(innermost_first.make_contiguous()))
    }

    /// Takes an axiom apart. Its quantifiers may stand between its premises.
    pub fn open_clause(&mut self, mut formula: Id) -> Result<Clause> {
        let mut premises = Vec::new();
        loop {
            self.work.spend()?;
            formula = match self.formulas.node(formula) {
                Forall(_) => self.open(formula)?,
                Implies(premise, rest) => {
                    premises.push(premise);
                    rest
                }
                _ => return Ok(Clause { premises, head: formula }),
            };
        }
    }

    /// Extends θ in the most general way that makes two terms equal, and says whether there is one.
    /// Only variables from the level `first` on get a value.
    pub fn unify(&mut self, a: Id, b: Id, first: u32) -> Result<bool> {
        let mut pairs = vec![(a, b)];
        let mut seen = HashSet::<(Id, Id), Hasher>::default();
        while let Some((a, b)) = pairs.pop() {
            let a = self.follow(a)?;
            let b = self.follow(b)?;
            let can_be_equal = match (self.formulas.node(a), self.formulas.node(b)) {
                _ if a == b => true,
                _ if self.is_ground(a) && self.is_ground(b) => false,
                (Eigen(level), _) if level >= first => self.bind(level, b)?,
                (_, Eigen(level)) if level >= first => self.bind(level, a)?,
                (App(f, x), App(g, y)) => {
                    if seen.insert((a, b)) {
                        pairs.extend([(x, y), (f, g)]);
                    }
                    true
                }
                _ => false,
            };
            if !can_be_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `term`, or for as long as that is a variable with a value, its value.
    fn follow(&mut self, mut term: Id) -> Result<Id> {
        loop {
            self.work.spend()?;
            match self.value(term) {
                Some(value) => term = value,
                None => return Ok(term),
            }
        }
    }

    fn is_ground(&self, term: Id) -> bool {
        self.formulas.needs(term).gens == 0
    }

    fn value(&self, term: Id) -> Option<Id> {
        match self.formulas.node(term) {
            Eigen(level) => self.values[level as usize],
            _ => None,
        }
    }

    /// Terms are finite, so a variable cannot occur in its own value.
    fn bind(&mut self, level: u32, value: Id) -> Result<bool> {
        if self.variables(value)?.contains(&level) {
            return Ok(false);
        }
        self.values[level as usize] = Some(value);
        Ok(true)
    }

    /// The levels of the variables of `rootθ`, in the order of their first occurrences.
    pub fn variables(&mut self, root: Id) -> Result<Vec<u32>> {
        let mut levels = Vec::new();
        let mut seen = HashSet::<Id, Hasher>::default();
        let mut todo = vec![root];
        while let Some(id) = todo.pop() {
            self.work.spend()?;
            if self.is_ground(id) || !seen.insert(id) {
                continue;
            }
            match (self.formulas.node(id), self.value(id)) {
                (_, Some(value)) => todo.push(value),
                (Eigen(level), None) => levels.push(level),
                (App(left, right) | Implies(left, right), _) => todo.extend([right, left]),
                (Forall(body), _) => todo.push(body),
                (Const(_) | Bound(_), _) => unreachable!("these need no Gen"),
            }
        }
        Ok(levels)
    }

    /// `formulaθ`
    pub fn solve(&mut self, formula: Id) -> Result<Id> {
        substitute(self.formulas, self.work, formula, Substitution::Solve(&self.values))
    }

    /// `formulaθ`, quantified over the variables of these levels, the first outermost.
    pub fn quantify(&mut self, levels: &[u32], formula: Id) -> Result<Id> {
        // Generalising takes the newest variables, so each gets a new one as its value.
        let from = self.next_level();
        for &level in levels {
            self.values[level as usize] = Some(self.new_variable()?);
        }
        let to = self.next_level();
        let solved = self.solve(formula)?;
        let mut quantified = self.substitute(solved, Substitution::Generalise { from, to })?;
        for _ in levels {
            quantified = self.formulas.intern(Forall(quantified))?;
        }
        Ok(quantified)
    }

    fn substitute(&mut self, formula: Id, substitution: Substitution) -> Result<Id> {
        substitute(self.formulas, self.work, formula, substitution)
    }
}
