//! The typing rules: Howard's type system from the paper's appendix, and groups.
//!
//! Evidence is in prefix order, so it is a tree and no step can be reused under another context.
//! `descend` reads steps down to an Assump, and leaves the rules above it pending. `infer` then
//! finishes each of them with the formula that its subproof was found to have. That formula is an
//! [`Instance`], which is built only if a rule needs more than to take it apart and compare it.

use crate::error::{Code, Error, Result, ensure};
use crate::formula::{Id, Sort};
use crate::substitution::{Instance, PATIENCE, Substitution::*, plainly_equal, substitute};
use crate::tables::Tables;
use corec_certs::{Group::*, Node, Step};

/// A rule that waits for the formula of a subproof.
enum Pending {
    Function,
    Argument { function: Instance },
    Abs,
    Gen { count: u32 },
    Inst { count: usize },
    Mu,
}

struct Checker<'a> {
    tables: &'a mut Tables,
    /// Φ: the axioms, this many theorems, and these hypotheses, innermost last.
    visible: usize,
    hypotheses: Vec<Id>,
    /// The number of enclosing Gens. No formula in Φ has an eigenvariable at or above it.
    gens: u32,
    /// The enclosing rules, each with its step.
    pending: Vec<(usize, Pending)>,
    /// The step to read next, and the one that an error would be about.
    next: usize,
    current: usize,
}

/// No theorem needs more of another than its formula, so each throws away what it has built.
pub fn check_theorems(tables: &mut Tables) -> Result<()> {
    let mut checker = Checker {
        tables,
        visible: 0,
        hypotheses: Vec::new(),
        gens: 0,
        pending: Vec::new(),
        next: 0,
        current: 0,
    };
    for index in 0..checker.tables.theorems.len() {
        let outcome = checker.theorem(index);
        outcome.map_err(|error| checker.tables.blame_step(index, checker.current, error))?;
        checker.tables.formulas.forget_built();
    }
    let end = checker.next;
    ensure!(end == tables.steps.len(), BadEncoding, "step {end} belongs to no theorem");
    Ok(())
}

/// A formula with no loose variable needs no Insts.
fn built(formula: Id) -> Instance {
    Instance(formula, 0)
}

impl Checker<'_> {
    /// A theorem sees the earlier ones. A group is an n-ary Mu:
    ///
    /// ```text
    ///  Φ, α1 : F1, …, αn : Fn ⊢ ei : Fi    HNF(ei)    for each i
    ///  ─────────────────────────────────────────────────────────
    ///                       Φ ⊢ αi : Fi
    /// ```
    fn theorem(&mut self, index: usize) -> Result<()> {
        let (theorem, start) = (self.tables.theorems[index], self.next);
        let joining = self.tables.theorems[index + 1..].iter().take_while(|t| t.group == Joins);
        self.visible = match theorem.group {
            Alone => index,
            Opens => index + 1 + joining.count(),
            Joins => self.visible,
        };
        let found = self.infer()?;
        self.current = start;
        self.same(theorem.formula, found).map_err(|error| error.at("its conclusion"))?;
        if theorem.group != Alone {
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
        let Tables { axioms, theorems, .. } = &*self.tables;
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
    fn app(&mut self, function: Instance, argument: Instance) -> Result<Instance> {
        let (Instance(body, run), mut patience) = (function, PATIENCE);
        if let Node::Implies(premise, conclusion) = self.tables.formulas.node(body)
            && plainly_equal(self.tables, Instance(premise, run), argument, &mut patience)
        {
            return Ok(Instance(conclusion, run));
        }
        let function = self.build(function)?;
        let Node::Implies(premise, conclusion) = self.tables.formulas.node(function) else {
            return Err(self.mismatch("an implication", function));
        };
        self.same(premise, argument)?;
        Ok(built(conclusion))
    }

    /// ```text
    ///   Φ, α : F' ⊢ e : F
    ///  ───────────────────  Abs
    ///  Φ ⊢ λα. e : F' ⇒ F
    /// ```
    fn abs(&mut self, body: Instance) -> Result<Id> {
        let (premise, body) = (self.discharge(), self.build(body)?);
        self.tables.formulas.intern(Node::Implies(premise, body))
    }

    /// ```text
    ///  Φ ⊢ e : F    x ∉ FV(Φ)
    ///  ──────────────────────  Gen, `count` times
    ///      Φ ⊢ e : ∀x. F
    /// ```
    /// `x` is `Eigen(gens)`. It is not free in Φ, because `assume` admitted each hypothesis only
    /// with the eigenvariables of the Gens around it.
    fn generalise(&mut self, count: u32, body: Instance) -> Result<Id> {
        let substitution = Generalise { from: self.gens - count, to: self.gens };
        self.gens -= count;
        let body = self.build(body)?;
        let body = substitute(self.tables, body, substitution)?;
        (0..count).try_fold(body, |body, _| self.tables.formulas.intern(Node::Forall(body)))
    }

    /// ```text
    ///   Φ ⊢ e : ∀x. F
    ///  ───────────────  Inst, `count` times
    ///  Φ ⊢ e : [t/x]F
    /// ```
    fn instantiate(&mut self, count: usize, quantified: Instance) -> Result<Instance> {
        let quantified = self.build(quantified)?;
        let mut body = quantified;
        for _ in 0..count {
            let Node::Forall(inner) = self.tables.formulas.node(body) else {
                return Err(self.mismatch(&format!("{count} quantifier(s)"), quantified));
            };
            body = inner;
        }
        Ok(Instance(body, self.current))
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
        self.tables.formulas.closed(formula, Sort::Formula, self.gens)?;
        self.hypotheses.push(formula);
        Ok(())
    }

    fn discharge(&mut self) -> Id {
        self.hypotheses.pop().expect("`descend` assumed it")
    }

    /// The formula of the evidence that starts at `next`.
    fn infer(&mut self) -> Result<Instance> {
        let mut found = built(self.descend()?);
        while let Some((step, rule)) = self.pending.pop() {
            self.current = step;
            found = match rule {
                Pending::Function => {
                    self.pending.push((step, Pending::Argument { function: found }));
                    built(self.descend()?)
                }
                Pending::Argument { function } => self.app(function, found)?,
                Pending::Abs => built(self.abs(found)?),
                Pending::Gen { count } => built(self.generalise(count, found)?),
                Pending::Inst { count } => self.instantiate(count, found)?,
                Pending::Mu => built(self.mu(found)?),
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
                Step::Abs(formula) | Step::Mu(formula) => self.assume(formula)?,
                Step::Gen => self.gens += 1,
                Step::Inst(t) => self.tables.formulas.closed(t, Sort::Term, self.gens)?,
                _ => {}
            }
            match (step, self.pending.last_mut()) {
                (Step::Gen, Some((_, Pending::Gen { count }))) => *count += 1,
                (Step::Inst(_), Some((_, Pending::Inst { count }))) => *count += 1,
                (Step::Gen, _) => self.pending.push((self.current, Pending::Gen { count: 1 })),
                (Step::Inst(_), _) => self.pending.push((self.current, Pending::Inst { count: 1 })),
                (Step::App, _) => self.pending.push((self.current, Pending::Function)),
                (Step::Abs(_), _) => self.pending.push((self.current, Pending::Abs)),
                (Step::Mu(_), _) => self.pending.push((self.current, Pending::Mu)),
                _ => return self.assump(step),
            }
        }
    }

    fn build(&mut self, Instance(body, run): Instance) -> Result<Id> {
        let is_built = self.tables.formulas.needs(body).quantifiers == 0;
        if is_built { Ok(body) } else { substitute(self.tables, body, Instantiate(run)) }
    }

    fn same(&mut self, expected: Id, found: Instance) -> Result<()> {
        let found = self.build(found)?;
        if expected == found {
            return Ok(());
        }
        Err(self.mismatch(&format!("`{}`", self.tables.abridged(expected)), found))
    }

    fn mismatch(&self, expected: &str, found: Id) -> Error {
        let found = self.tables.abridged(found);
        Code::Mismatch.because(format!("expected {expected}, found `{found}`"))
    }
}
