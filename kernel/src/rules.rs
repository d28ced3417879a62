//! The typing rules: Howard's type system from the paper's appendix, and groups.
//!
//! Evidence is in prefix order, so it is a tree and no step can be reused under another context.
//! `descend` reads steps down to an Assump, and leaves the rules above it pending. `infer` then
//! finishes each of them with the formula that its subproof was found to have. That formula is an
//! [`Instance`], which is built only if a rule needs more than to take it apart and compare it.

use crate::error::{Code, Error, Result, ensure};
use crate::formula::{Formulas, Id, Sort};
use crate::limits::Work;
use crate::print::Printer;
use crate::substitution::{Instance, Substitution, plainly_equal, substitute};
use crate::tables::{Tables, narrow};
use corec_certs::{Group, Node, Step};

/// A rule that waits for the formula of a subproof.
enum Rule<'a> {
    /// App, while its function is being checked, and then while its argument is.
    Function,
    Argument {
        function: Instance<'a>,
    },
    Abs,
    Gen {
        count: u32,
    },
    Inst {
        count: usize,
    },
    Mu,
}

struct Pending<'a> {
    step: usize,
    rule: Rule<'a>,
}

struct Checker<'a> {
    tables: &'a Tables,
    formulas: &'a mut Formulas,
    work: &'a mut Work,
    /// Φ: the axioms, this many theorems, and these hypotheses, innermost last.
    visible: usize,
    hypotheses: Vec<Id>,
    /// The number of enclosing Gens. No formula in Φ has an eigenvariable at or above it.
    gens: u32,
    /// The enclosing rules, innermost last.
    pending: Vec<Pending<'a>>,
    /// The step to read next.
    next: usize,
    /// The step whose rule is being checked, which an error would be about.
    current: usize,
}

/// Returns where the evidence of each theorem starts, and last where all of it ends. A theorem by
/// Cases has none, and is left to `refutation`.
pub fn check_theorems(
    tables: &Tables,
    formulas: &mut Formulas,
    work: &mut Work,
) -> Result<Vec<u32>> {
    let mut checker = Checker {
        tables,
        formulas,
        work,
        visible: 0,
        hypotheses: Vec::new(),
        gens: 0,
        pending: Vec::new(),
        next: 0,
        current: 0,
    };
    let mut starts = vec![0];
    for index in 0..tables.theorems.len() {
        if !tables.is_by_cases[index] {
            let outcome = checker.theorem(index);
            outcome.map_err(|error| tables.blame_step(index, checker.current, error))?;
        }
        // No theorem needs more of another than its formula.
        checker.formulas.forget_built();
        starts.push(narrow(checker.next));
    }
    let end = checker.next;
    ensure!(end == tables.steps.len(), BadEncoding, "step {end} belongs to no theorem");
    Ok(starts)
}

impl<'a> Checker<'a> {
    /// A theorem sees the earlier ones. A group is an n-ary Mu:
    ///
    /// ```text
    ///  Φ, α1 : F1, …, αn : Fn ⊢ ei : Fi    HNF(ei)    for each i
    ///  ─────────────────────────────────────────────────────────
    ///                       Φ ⊢ αi : Fi
    /// ```
    fn theorem(&mut self, index: usize) -> Result<()> {
        let theorem = self.tables.theorems[index];
        let start = self.next;
        self.visible = match theorem.group {
            Group::Alone => index,
            Group::Opens => self.tables.group_from(index).end,
            Group::Joins => self.visible,
        };
        let found = self.infer()?;
        self.current = start;
        self.same(theorem.formula, found).map_err(|error| error.at("its conclusion"))?;
        if theorem.group != Group::Alone {
            self.head_normal_form(start).map_err(|error| error.at("Mu of its group"))?;
        }
        Ok(())
    }

    /// ```text
    ///  (a : F) ∈ Φ
    ///  ───────────  Assump
    ///   Φ ⊢ a : F
    /// ```
    fn assump(&self, step: Step) -> Result<Id> {
        let Tables { axioms, theorems, .. } = self.tables;
        let formula = match step {
            Step::Axiom(i) => axioms.get(i as usize).map(|axiom| axiom.formula),
            Step::Theorem(i) => theorems[..self.visible].get(i as usize).map(|t| t.formula),
            Step::Hypothesis(i) => self.hypotheses.iter().rev().nth(i as usize).copied(),
            _ => None,
        };
        formula.ok_or_else(|| Code::BadIndex.because(format!("{step:?} is not in scope")))
    }

    /// ```text
    ///  Φ ⊢ e2 : F' ⇒ F    Φ ⊢ e1 : F'
    ///  ──────────────────────────────  App
    ///          Φ ⊢ e2 e1 : F
    /// ```
    fn app(&mut self, function: Instance<'a>, argument: Instance) -> Result<Instance<'a>> {
        if let Node::Implies(premise, conclusion) = self.formulas.node(function.body)
            && plainly_equal(self.formulas, function.part(premise), argument)
        {
            return Ok(function.part(conclusion));
        }
        let function = self.build(function)?;
        let Node::Implies(premise, conclusion) = self.formulas.node(function) else {
            return Err(self.mismatch("an implication", function));
        };
        self.same(premise, argument)?;
        Ok(Instance::closed(conclusion))
    }

    /// ```text
    ///   Φ, α : F' ⊢ e : F
    ///  ───────────────────  Abs
    ///  Φ ⊢ λα. e : F' ⇒ F
    /// ```
    fn abs(&mut self, body: Instance) -> Result<Id> {
        let premise = self.discharge();
        let body = self.build(body)?;
        self.formulas.intern(Node::Implies(premise, body))
    }

    /// ```text
    ///  Φ ⊢ e : F    x ∉ FV(Φ)
    ///  ──────────────────────  Gen, `count` times
    ///      Φ ⊢ e : ∀x. F
    /// ```
    /// `x` is `Eigen(gens)`. It is not free in Φ, because `assume` admitted each hypothesis only
    /// with the eigenvariables of the Gens around it.
    fn generalise(&mut self, count: u32, body: Instance) -> Result<Id> {
        let to = self.gens;
        self.gens -= count;
        let substitution = Substitution::Generalise { from: self.gens, to };
        let body = self.build(body)?;
        let mut formula = substitute(self.formulas, self.work, body, substitution)?;
        for _ in 0..count {
            formula = self.formulas.intern(Node::Forall(formula))?;
        }
        Ok(formula)
    }

    /// ```text
    ///   Φ ⊢ e : ∀x. F
    ///  ───────────────  Inst, `count` times
    ///  Φ ⊢ e : [t/x]F
    /// ```
    fn instantiate(&mut self, count: usize, quantified: Instance) -> Result<Instance<'a>> {
        let quantified = self.build(quantified)?;
        let mut body = quantified;
        for _ in 0..count {
            let Node::Forall(inner) = self.formulas.node(body) else {
                return Err(self.mismatch(&format!("{count} quantifier(s)"), quantified));
            };
            body = inner;
        }
        Ok(Instance { body, insts: &self.tables.steps[self.current..self.current + count] })
    }

    /// ```text
    ///  Φ, α : F ⊢ e : F    HNF(e)
    ///  ──────────────────────────  Mu
    ///       Φ ⊢ μα. e : F
    /// ```
    fn mu(&mut self, body: Instance) -> Result<Id> {
        let formula = self.discharge();
        self.same(formula, body)?;
        self.head_normal_form(self.current + 1)?;
        Ok(formula)
    }

    /// HNF(e): with Gen and Inst erased, the evidence at `start` is `λ… . κ e…` for an axiom κ
    /// that is not inductive.
    fn head_normal_form(&self, start: usize) -> Result<()> {
        let head = self.tables.steps[start..]
            .iter()
            .filter(|step| !matches!(step, Step::Gen | Step::Inst(_)))
            .skip_while(|step| matches!(step, Step::Abs(_)))
            .find(|step| !matches!(step, Step::App));
        let found = match head {
            Some(&Step::Axiom(i)) if self.tables.inductive[i as usize] => "an inductive axiom",
            Some(Step::Axiom(_)) => return Ok(()),
            Some(Step::Theorem(_)) => "a theorem",
            Some(Step::Hypothesis(_)) => "a hypothesis",
            Some(Step::Mu(_)) => "a Mu",
            _ => "a redex",
        };
        Err(Code::Unguarded.because(format!("expected an axiom at the head, found {found}")))
    }

    fn assume(&mut self, formula: Id) -> Result<()> {
        self.formulas.closed(formula, Sort::Formula, self.gens)?;
        self.hypotheses.push(formula);
        Ok(())
    }

    fn discharge(&mut self) -> Id {
        self.hypotheses.pop().expect("`descend` assumed it")
    }

    /// The formula of the evidence that starts at `next`.
    fn infer(&mut self) -> Result<Instance<'a>> {
        let mut found = Instance::closed(self.descend()?);
        while let Some(Pending { step, rule }) = self.pending.pop() {
            self.current = step;
            found = match rule {
                Rule::Function => {
                    self.wait(Rule::Argument { function: found });
                    Instance::closed(self.descend()?)
                }
                Rule::Argument { function } => self.app(function, found)?,
                Rule::Abs => Instance::closed(self.abs(found)?),
                Rule::Gen { count } => Instance::closed(self.generalise(count, found)?),
                Rule::Inst { count } => self.instantiate(count, found)?,
                Rule::Mu => Instance::closed(self.mu(found)?),
            };
        }
        Ok(found)
    }

    /// Enters rules down to the next Assump, and returns its formula. A run of Gens, or of Insts,
    /// becomes one pending rule, so that it costs one substitution.
    fn descend(&mut self) -> Result<Id> {
        loop {
            self.current = self.next;
            ensure!(self.next < self.tables.steps.len(), BadEncoding, "the evidence is cut short");
            let step = self.tables.steps[self.next];
            self.next += 1;
            match step {
                Step::Axiom(_) | Step::Theorem(_) | Step::Hypothesis(_) => {
                    return self.assump(step);
                }
                Step::App => self.wait(Rule::Function),
                Step::Abs(formula) => {
                    self.assume(formula)?;
                    self.wait(Rule::Abs);
                }
                Step::Mu(formula) => {
                    self.assume(formula)?;
                    self.wait(Rule::Mu);
                }
                Step::Gen => {
                    self.gens += 1;
                    match self.pending.last_mut() {
                        Some(Pending { rule: Rule::Gen { count }, .. }) => *count += 1,
                        _ => self.wait(Rule::Gen { count: 1 }),
                    }
                }
                Step::Inst(term) => {
                    self.formulas.closed(term, Sort::Term, self.gens)?;
                    match self.pending.last_mut() {
                        Some(Pending { rule: Rule::Inst { count }, .. }) => *count += 1,
                        _ => self.wait(Rule::Inst { count: 1 }),
                    }
                }
            }
        }
    }

    fn wait(&mut self, rule: Rule<'a>) {
        self.pending.push(Pending { step: self.current, rule });
    }

    fn build(&mut self, Instance { body, insts }: Instance) -> Result<Id> {
        if self.formulas.needs(body).quantifiers == 0 {
            return Ok(body);
        }
        substitute(self.formulas, self.work, body, Substitution::Instantiate(insts))
    }

    fn same(&mut self, expected: Id, found: Instance) -> Result<()> {
        let found = self.build(found)?;
        if expected == found {
            return Ok(());
        }
        Err(self.mismatch(&self.quoted(expected), found))
    }

    fn mismatch(&self, expected: &str, found: Id) -> Error {
        Code::Mismatch.because(format!("expected {expected}, found {}", self.quoted(found)))
    }

    fn quoted(&self, formula: Id) -> String {
        Printer { names: &self.tables.names, nodes: self.formulas.nodes() }.quoted(formula)
    }
}
