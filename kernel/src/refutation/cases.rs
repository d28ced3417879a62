//! The rule Cases, which says that the axioms are all that there is, and induction.

use super::form::{conditional, is_atom, strip};
use super::index::Index;
use super::unifier::{Clause, Unifier};
use crate::error::{Code, Error, Result, ensure};
use crate::formula::Id;
use crate::print::{Printer, abridge};
use crate::tables::Tables;
use corec_certs::{ByCases, Group, Node};

pub struct Checker<'a> {
    tables: &'a Tables,
    unifier: Unifier<'a>,
    /// The heads of the axioms.
    heads: Index,
}

/// A theorem `∀x…. A ⇒ M`, about new variables.
struct Member {
    atom: Id,
    consequence: Id,
}

/// The theorems that the case of an inductive axiom may assume of its premises.
struct Induction<'a> {
    members: &'a [ByCases],
    atoms: Index,
}

impl<'a> Checker<'a> {
    /// `heads` has the head of each axiom.
    pub fn new(tables: &'a Tables, unifier: Unifier<'a>, heads: &[Id]) -> Self {
        Checker { tables, unifier, heads: Index::new(heads, tables.limits.entries) }
    }

    /// Checks the theorems of one group, or one that is in no group.
    pub fn group(&mut self, members: &[ByCases]) -> Result<()> {
        let tables = self.tables;
        let first = members[0].theorem;
        let mut atoms = Vec::new();
        for row in members {
            let atom = self.check_form(row, first);
            atoms.push(atom.map_err(|error| tables.blame(row.theorem as usize, error))?);
        }
        let is_induction = tables.theorems[first as usize].group != Group::Alone;
        let assumed = if is_induction { &atoms[..] } else { &[] };
        let mut induction =
            Induction { members, atoms: Index::new(assumed, tables.limits.entries) };
        for (row, &atom) in members.iter().zip(&atoms) {
            let outcome = self.cases(row, atom, &mut induction);
            outcome.map_err(|error| tables.blame(row.theorem as usize, error))?;
        }
        Ok(())
    }

    /// The theorem is `∀x…. A ⇒ M` with each `x` in the atom `A`, and its cases are before the
    /// `first` of its group. Returns `A` as the certificate has it.
    fn check_form(&mut self, row: &ByCases, first: u32) -> Result<Id> {
        for &case in &row.cases {
            ensure!(case < first, BadIndex, "Cases: theorem {case} is not in scope");
        }
        self.unifier.start_afresh();
        let formula = self.formula(row.theorem);
        let Some(form) = conditional(self.unifier.formulas, self.unifier.work, formula)? else {
            return Err(Code::BadCases.because("Cases: its first premise must be an atom"));
        };
        let opened = self.open_member(row)?.atom;
        let has_all = self.unifier.variables(opened)?.len() == form.quantifiers;
        ensure!(has_all, BadCases, "Cases: a quantified variable is not in its first premise");
        Ok(form.atom)
    }

    /// ```text
    ///  for each axiom ∀y…. B1 ⇒ … ⇒ Bn ⇒ H, and the most general θ with Hθ = Aθ:
    ///                   ∀. B1θ ⇒ … ⇒ Bnθ ⇒ I… ⇒ Mθ
    ///  ─────────────────────────────────────────────────────────────────────────  Cases
    ///                          ∀x…. A ⇒ M
    /// ```
    fn cases(&mut self, row: &ByCases, atom: Id, induction: &mut Induction) -> Result<()> {
        let mut cases = row.cases.iter();
        for axiom in self.heads.candidates(self.unifier.formulas, self.unifier.work, atom)? {
            let Some(expected) = self.case(row, axiom as usize, induction)? else { continue };
            let found = cases.next().map(|&case| self.formula(case));
            if found != Some(expected) {
                return Err(self.wrong_case(axiom as usize, expected, found));
            }
        }
        ensure!(cases.next().is_none(), BadCases, "Cases: a case belongs to no axiom");
        Ok(())
    }

    /// What the case of `axiom` has to say, if it has one. A premise with a `⇒` is left out, which
    /// can only make the model larger.
    fn case(
        &mut self,
        row: &ByCases,
        axiom: usize,
        induction: &mut Induction,
    ) -> Result<Option<Id>> {
        self.unifier.start_afresh();
        let Member { atom, consequence } = self.open_member(row)?;
        let Clause { premises, head } =
            self.unifier.open_clause(self.tables.axioms[axiom].formula)?;
        if !self.unifier.unify(head, atom, 0)? {
            return Ok(None);
        }
        let mut kept = Vec::new();
        let mut hypotheses = Vec::new();
        for premise in premises {
            let (_, body) = strip(self.unifier.formulas, self.unifier.work, premise)?;
            if !is_atom(self.unifier.formulas, body) {
                continue;
            }
            kept.push(premise);
            if self.tables.inductive[axiom] {
                hypotheses.extend(self.induction_hypotheses(premise, induction)?);
            }
        }
        let mut case = consequence;
        for &premise in kept.iter().chain(&hypotheses).rev() {
            case = self.unifier.formulas.intern(Node::Implies(premise, case))?;
        }
        let variables = self.unifier.variables(case)?;
        self.unifier.quantify(&variables, case).map(Some)
    }

    /// ```text
    ///  ∀x…. A' ⇒ M' is in the group    Biθ = ∀z…. A'σ
    ///  ──────────────────────────────────────────────  for an inductive axiom
    ///           ∀z…. M'σ is one of the I
    /// ```
    fn induction_hypotheses(&mut self, premise: Id, induction: &mut Induction) -> Result<Vec<Id>> {
        let premise = self.unifier.solve(premise)?;
        let Unifier { formulas, work, .. } = &mut self.unifier;
        let (_, atom) = strip(formulas, work, premise)?;
        let mut hypotheses = Vec::new();
        for member in induction.atoms.candidates(formulas, work, atom)? {
            let first_z = self.unifier.next_level();
            let instance = self.unifier.open(premise)?;
            let first_x = self.unifier.next_level();
            let Member { atom, consequence } =
                self.open_member(&induction.members[member as usize])?;
            if self.unifier.unify(atom, instance, first_x)? {
                let all_z = Vec::from_iter(first_z..first_x);
                hypotheses.push(self.unifier.quantify(&all_z, consequence)?);
            }
        }
        Ok(hypotheses)
    }

    fn open_member(&mut self, row: &ByCases) -> Result<Member> {
        let opened = self.unifier.open(self.formula(row.theorem))?;
        let Node::Implies(atom, consequence) = self.unifier.formulas.node(opened) else {
            unreachable!("its form has been checked");
        };
        Ok(Member { atom, consequence })
    }

    fn formula(&self, theorem: u32) -> Id {
        self.tables.theorems[theorem as usize].formula
    }

    fn wrong_case(&self, axiom: usize, expected: Id, found: Option<Id>) -> Error {
        let printer = Printer { names: &self.tables.names, nodes: self.unifier.formulas.nodes() };
        let name = abridge(self.tables.names.get(self.tables.axioms[axiom].name));
        let wanted = format!("Cases: axiom {name}: expected {}", printer.quoted(expected));
        match found {
            Some(found) => {
                Code::Mismatch.because(format!("{wanted}, found {}", printer.quoted(found)))
            }
            None => Code::BadCases.because(format!("{wanted}, found no case")),
        }
    }
}
