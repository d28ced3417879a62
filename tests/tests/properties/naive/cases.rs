//! The rule Cases, with Robinson's unification on trees.

use super::checks::{Check, Result};
use super::evidence::Proof;
use super::tables::Tables;
use crate::trees::Substitution;
use crate::trees::Tree::{self, *};
use corec_certs::Group;

/// How the variables of the atom, of the axiom and of an induction hypothesis start.
const OF_ATOM: &str = "x";
const OF_AXIOM: &str = "y";
const OF_MEMBER: &str = "m";

pub struct Cases<'a> {
    pub tables: &'a Tables<'a>,
    pub axioms: &'a [Tree],
    pub proofs: &'a [Proof],
}

/// `∀x…. A ⇒ M`
struct Member {
    variables: Vec<String>,
    atom: Tree,
    consequence: Tree,
}

impl Cases<'_> {
    fn require(&self, check: Check, holds: bool) -> Result<()> {
        self.tables.switches.require(check, holds)
    }

    fn is_on(&self, check: Check) -> bool {
        self.tables.switches.is_on(check)
    }

    /// Returns the cases of a theorem, which has none unless it is by Cases.
    pub fn check(&self, theorem: usize) -> Result<Vec<usize>> {
        let Some(listed) = self.tables.cases(theorem) else { return Ok(Vec::new()) };
        let mut cases = Vec::new();
        for &case in listed {
            let case = self.tables.switches.entry(Check::CaseExists, case, self.proofs.len())?;
            self.require(Check::CaseIsNotItsConclusion, case != theorem)?;
            self.require(Check::CaseIsNotLater, case <= theorem)?;
            self.require(
                Check::CaseIsNotInGroup,
                case == theorem || !self.tables.group(theorem).contains(&case),
            )?;
            cases.push(case);
        }
        let Some(member) = self.member(theorem, OF_ATOM) else {
            return self.require(Check::CasesHasAtom, false).map(|()| cases);
        };
        let has_all = member.variables.iter().all(|name| member.atom.is_free(name));
        self.require(Check::CasesHasNoIdleVariable, has_all)?;
        let wanted = (0..self.axioms.len()).filter_map(|axiom| self.case(theorem, &member, axiom));
        let wanted = Vec::from_iter(wanted);
        self.require(Check::NoCaseIsMissing, cases.len() >= wanted.len())?;
        self.require(Check::NoCaseIsLeft, cases.len() <= wanted.len())?;
        for (&case, wanted) in cases.iter().zip(&wanted) {
            self.require(Check::CaseSaysWhatItMust, self.proofs[case].formula.is_like(wanted))?;
        }
        Ok(cases)
    }

    fn member(&self, theorem: usize, prefix: &str) -> Option<Member> {
        let mut variables = Vec::new();
        match open(&self.proofs[theorem].formula, prefix, &mut variables) {
            Implies(atom, consequence) if atom.is_atom() => {
                Some(Member { variables, atom: *atom, consequence: *consequence })
            }
            _ => None,
        }
    }

    fn case(&self, theorem: usize, member: &Member, axiom: usize) -> Option<Tree> {
        let rows = self.tables.rows;
        if rows.private.contains(&(axiom as u32)) && !self.is_on(Check::PrivateAxiomsHaveCases) {
            return None;
        }
        let prefix = if self.is_on(Check::VariablesAreApart) { OF_AXIOM } else { OF_ATOM };
        let mut variables = Vec::new();
        let mut premises = Vec::new();
        let mut head = open(&self.axioms[axiom], prefix, &mut variables);
        while let Implies(premise, rest) = head {
            premises.push(*premise);
            head = *rest;
            if self.is_on(Check::HeadIsBehindQuantifiers) {
                head = open(&head, prefix, &mut variables);
            }
        }
        let mut unifier = Substitution::new();
        self.unify(&head, &member.atom, &mut unifier).then_some(())?;
        premises.retain(|it| is_quantified_atom(it) || !self.is_on(Check::ImplicationsAreLeftOut));
        let mut premises = Vec::from_iter(premises.iter().map(|it| it.substitute(&unifier)));
        let is_inductive = rows.inductive.contains(&(axiom as u32));
        let is_in_group = rows.theorems[theorem].group != Group::Alone;
        if (is_inductive || !self.is_on(Check::InductionNeedsInductiveAxiom))
            && (is_in_group || !self.is_on(Check::InductionNeedsGroup))
        {
            for premise in premises.clone() {
                let members =
                    self.tables.group(theorem).filter_map(|it| self.member(it, OF_MEMBER));
                premises.extend(members.filter_map(|member| self.hypothesis(&member, &premise)));
            }
        }
        let conclusion = member.consequence.substitute(&unifier);
        let case =
            premises.into_iter().rfold(conclusion, |rest, it| Implies(it.into(), rest.into()));
        let mut free = Vec::new();
        free_variables(&case, &case, &mut free);
        Some(free.into_iter().rfold(case, |body, name| Forall(name, body.into())))
    }

    fn hypothesis(&self, member: &Member, premise: &Tree) -> Option<Tree> {
        if let Forall(name, body) = premise {
            // A name that no consequence binds or has free.
            let fresh = format!("z{name}");
            let inner = self.hypothesis(member, &body.with(name, Variable(fresh.clone())))?;
            return Some(Forall(fresh, inner.into()));
        }
        let mut values = Substitution::new();
        let fits = if self.is_on(Check::InductionNeedsInstance) {
            member.atom.matches(premise, &|_| true, &mut values)
        } else {
            self.unify(premise, &member.atom, &mut values)
        };
        fits.then(|| member.consequence.substitute(&values))
    }

    /// Extends `unifier`, which stays idempotent.
    fn unify(&self, head: &Tree, atom: &Tree, unifier: &mut Substitution) -> bool {
        let head = head.substitute(unifier);
        let atom = atom.substitute(unifier);
        let (name, value) = match (&head, &atom) {
            _ if head == atom => return true,
            (Variable(name), _) if self.is_on(Check::VariablesOfHeadUnify) => (name, &atom),
            (_, Variable(name)) if self.is_on(Check::VariablesOfAtomUnify) => (name, &head),
            (App(f, x), App(g, y)) => {
                let is_applied = matches!(**f, Variable(_)) || matches!(**g, Variable(_));
                return (!is_applied || self.is_on(Check::AppliedVariablesUnify))
                    && self.unify(f, g, unifier)
                    && self.unify(x, y, unifier);
            }
            _ => return false,
        };
        if value.is_free(name) {
            return false;
        }
        for old in unifier.values_mut() {
            *old = old.with(name, value.clone());
        }
        unifier.insert(name.clone(), value.clone());
        true
    }
}

/// What is under the leading quantifiers, whose variables get new names that are added to `names`.
fn open(formula: &Tree, prefix: &str, names: &mut Vec<String>) -> Tree {
    let Forall(name, body) = formula else { return formula.clone() };
    let fresh = format!("{prefix}{}", names.len());
    names.push(fresh.clone());
    open(&body.with(name, Variable(fresh)), prefix, names)
}

fn is_quantified_atom(formula: &Tree) -> bool {
    match formula {
        Forall(_, body) => is_quantified_atom(body),
        other => other.is_atom(),
    }
}

pub fn last_atom(formula: &Tree) -> &Tree {
    match formula {
        Forall(_, rest) | Implies(_, rest) => last_atom(rest),
        atom => atom,
    }
}

/// Adds those of `part` that are free in `whole`, from left to right. No binder has such a name.
fn free_variables(whole: &Tree, part: &Tree, found: &mut Vec<String>) {
    match part {
        Variable(name) if whole.is_free(name) && !found.contains(name) => found.push(name.clone()),
        App(left, right) | Implies(left, right) => {
            free_variables(whole, left, found);
            free_variables(whole, right, found);
        }
        Forall(_, body) => free_variables(whole, body, found),
        Constant(_) | Variable(_) => {}
    }
}
