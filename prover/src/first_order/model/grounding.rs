//! Asks a SAT solver for a structure of a given size in which formulas have given values.

use super::structure::{Structure, elements, tuples};
use crate::first_order::language::SymbolRole;
use crate::first_order::theory::HornTheory;
use crate::logic::{Node, Term};
use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, lbool};
use foldhash::HashMap;
use std::rc::Rc;

/// The work that a clause stands for, and one that the solver learns.
const CLAUSE: usize = 8;
const LESSON: u64 = 400;

/// A literal for each element, or for false and true. Exactly one of them holds.
type Value = Rc<[Lit]>;

#[derive(Default)]
struct Meter {
    work: u64,
    allowed: u64,
    /// The solver may go through all its variables between one lesson and the next.
    variables: u64,
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.work += LESSON + self.variables / 2;
    }

    fn stop(&self) -> bool {
        self.work > self.allowed
    }
}

/// The budget has run out.
pub struct Spent;

pub struct Grounder {
    solver: Solver<Meter>,
    size: usize,
    truth: Lit,
    /// The entries of the tables that are looked for.
    cells: HashMap<(Term, Vec<usize>), Value>,
    /// The tables that are not looked for.
    fixed: Structure,
    values: HashMap<Term, Value>,
    /// A literal that implies that the formula has the value.
    enforcers: HashMap<(Term, bool), Lit>,
    /// The first eigenvariable that is neither an element nor a witness.
    next_witness: u32,
}

impl Grounder {
    pub fn new(size: usize) -> Self {
        let mut solver = Solver::new(Default::default(), Meter::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Grounder {
            solver,
            size,
            truth,
            cells: HashMap::default(),
            fixed: Structure::default(),
            values: HashMap::default(),
            enforcers: HashMap::default(),
            next_witness: size as u32,
        }
    }

    /// What is required from here on is about these tables, for the symbols that have one.
    pub fn fix(&mut self, fixed: Structure) {
        self.fixed = fixed;
        self.values.clear();
        self.enforcers.clear();
    }

    /// Makes the constant one of the first `count` elements.
    pub fn restrict(&mut self, constant: Term, count: usize, theory: &mut HornTheory) {
        let value = self.cell(constant, Vec::new(), theory);
        self.clause(value.iter().copied().take(count).collect(), theory);
    }

    pub fn separate(&mut self, one: Term, other: Term, theory: &mut HornTheory) {
        let [one, other] = [one, other].map(|constant| self.cell(constant, Vec::new(), theory));
        for (&first, &second) in one.iter().zip(&*other) {
            self.clause(vec![!first, !second], theory);
        }
    }

    pub fn require(
        &mut self,
        formula: Term,
        value: bool,
        theory: &mut HornTheory,
    ) -> Result<(), Spent> {
        let mut literals = Vec::new();
        for conjunct in theory.language.conjuncts(formula) {
            literals.push(self.enforcer(conjunct, value, theory)?);
        }
        if value {
            for literal in literals {
                self.clause(vec![literal], theory);
            }
        } else {
            self.clause(literals, theory);
        }
        Ok(())
    }

    pub fn solve(&mut self, theory: &mut HornTheory) -> Result<Option<Structure>, Spent> {
        let variables = u64::from(self.solver.num_vars());
        *self.solver.cb_mut() =
            Meter { work: 4 * variables, allowed: theory.work_left(), variables };
        let answer = self.solver.solve_limited(&[]);
        theory.spend(self.solver.cb().work as usize);
        if answer != lbool::TRUE {
            return if answer == lbool::FALSE { Ok(None) } else { Err(Spent) };
        }
        let mut structure = Structure { size: self.size, ..Structure::default() };
        for ((symbol, arguments), literals) in &self.cells {
            let value = literals.iter().position(|&it| self.solver.value_lit(it) == lbool::TRUE);
            if let Some(value @ 1..) = value {
                structure.tables.entry(*symbol).or_default().insert(arguments.clone(), value);
            }
        }
        Ok(Some(structure))
    }

    fn literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn clause(&mut self, mut literals: Vec<Lit>, theory: &mut HornTheory) {
        theory.spend(CLAUSE + literals.len());
        self.solver.add_clause_reuse(&mut literals);
    }

    fn width(&self, symbol: Term, theory: &HornTheory) -> usize {
        match theory.language.symbol(symbol) {
            Some(symbol) if symbol.role == SymbolRole::Function => self.size,
            _ => 2,
        }
    }

    fn known(&self, value: usize, width: usize) -> Value {
        (0..width).map(|each| if each == value { self.truth } else { !self.truth }).collect()
    }

    fn unknown(&mut self, width: usize, theory: &mut HornTheory) -> Value {
        if width == 2 {
            let literal = self.literal();
            return Rc::new([!literal, literal]);
        }
        let literals = Vec::from_iter((0..width).map(|_| self.literal()));
        self.clause(literals.clone(), theory);
        for (place, &first) in literals.iter().enumerate() {
            for &second in &literals[..place] {
                self.clause(vec![!first, !second], theory);
            }
        }
        literals.into()
    }

    fn cell(&mut self, symbol: Term, arguments: Vec<usize>, theory: &mut HornTheory) -> Value {
        let width = self.width(symbol, theory);
        if symbol == theory.language.equality {
            return self.known((arguments[0] == arguments[1]).into(), width);
        }
        if self.fixed.tables.contains_key(&symbol) {
            return self.known(self.fixed.value(symbol, &arguments), width);
        }
        let key = (symbol, arguments);
        if !self.cells.contains_key(&key) {
            let value = self.unknown(width, theory);
            self.cells.insert(key.clone(), value);
        }
        self.cells[&key].clone()
    }

    fn atom(&mut self, atom: Term, theory: &mut HornTheory) -> Result<Value, Spent> {
        for term in theory.language.subterms(&[atom]) {
            if !self.values.contains_key(&term) {
                let value = match theory.language.store.node(term) {
                    Node::Eigen(it) if (it as usize) < self.size => {
                        self.known(it as usize, self.size)
                    }
                    Node::Eigen(_) => self.unknown(self.size, theory),
                    _ => self.application(term, theory)?,
                };
                self.values.insert(term, value);
            }
        }
        Ok(self.values[&atom].clone())
    }

    /// The values of its arguments are known.
    fn application(&mut self, term: Term, theory: &mut HornTheory) -> Result<Value, Spent> {
        let (symbol, arguments) = theory.language.store.spine(term);
        let options = Vec::from_iter(arguments.iter().map(|argument| {
            let literals = self.values[argument].iter().copied().enumerate();
            Vec::from_iter(literals.filter(|&(_, literal)| literal != !self.truth))
        }));
        if options.iter().all(|options| options.len() == 1) {
            return Ok(self.cell(
                symbol,
                options.iter().map(|it| it[0]).map(|(value, _)| value).collect(),
                theory,
            ));
        }
        let result = self.unknown(self.width(symbol, theory), theory);
        for tuple in tuples(options.iter().map(Vec::len).collect()) {
            if theory.is_spent() {
                return Err(Spent);
            }
            let chosen = tuple.iter().zip(&options).map(|(&place, options)| options[place]);
            let cell = self.cell(symbol, chosen.clone().map(|(value, _)| value).collect(), theory);
            for (&entry, &outcome) in cell.iter().zip(&*result) {
                let conditions = chosen.clone().map(|(_, literal)| !literal);
                self.clause(conditions.chain([!entry, outcome]).collect(), theory);
            }
        }
        Ok(result)
    }

    fn enforcer(
        &mut self,
        formula: Term,
        value: bool,
        theory: &mut HornTheory,
    ) -> Result<Lit, Spent> {
        if let Some(inner) = theory.language.negated(formula) {
            return self.enforcer(inner, !value, theory);
        }
        if let Some(&literal) = self.enforcers.get(&(formula, value)) {
            return Ok(literal);
        }
        let Some(denial) = theory.language.denial(formula) else {
            return Ok(self.atom(formula, theory)?[usize::from(value)]);
        };
        let literal = self.literal();
        let count = denial.variables as usize;
        if value {
            for tuple in tuples(vec![self.size; count]) {
                let others = self.denied(formula, &tuple, false, theory)?;
                self.clause([&[!literal], &others[..]].concat(), theory);
            }
        } else {
            let witnesses = Vec::from_iter((self.next_witness as usize..).take(count));
            self.next_witness += denial.variables;
            for other in self.denied(formula, &witnesses, true, theory)? {
                self.clause(vec![!literal, other], theory);
            }
        }
        self.enforcers.insert((formula, value), literal);
        Ok(literal)
    }

    /// An enforcer for each thing that `denial` denies of `tuple`.
    fn denied(
        &mut self,
        denial: Term,
        tuple: &[usize],
        value: bool,
        theory: &mut HornTheory,
    ) -> Result<Vec<Lit>, Spent> {
        if theory.is_spent() {
            return Err(Spent);
        }
        let values = elements(tuple, &mut theory.language);
        let instance = theory.language.instance(denial, &values);
        let denied = theory.language.denied(&instance);
        denied.into_iter().map(|formula| self.enforcer(formula, value, theory)).collect()
    }
}
