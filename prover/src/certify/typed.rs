//! A certificate that the kernel accepts, read back with the formula of every step.

use super::{ask_kernel, is_by_cases};
use crate::base::{Error, ErrorKind};
use crate::logic::{Node, Store, Symbol, Term, Terms};
use corec_certs::{Certificate, Group, Node as Wire, Step};
use corec_kernel::Code;
use std::ops::Range;

pub struct Typed {
    pub store: Store,
    pub certificate: Certificate,
    pub names: Vec<Symbol>,
    /// For each node of the certificate, its term.
    pub terms: Vec<Term>,
    /// For each step, the formula that it proves and where its subproofs end.
    formulas: Vec<Term>,
    ends: Vec<u32>,
    /// For each step, the first from there on that is no App, Inst or Gen.
    heads: Vec<u32>,
    /// For each theorem, its first step.
    pub starts: Vec<usize>,
}

pub struct TheoremGroup {
    pub members: Range<usize>,
    /// Whether its members may cite each other.
    pub is_corecursive: bool,
}

/// A rule that waits for the formulas of its subproofs.
#[derive(Clone, Copy)]
struct Waiting {
    at: usize,
    /// Its number of steps, which is more than one only for a run of Gens or of Insts.
    length: usize,
    /// Whether it is an App whose function is still to be finished.
    needs_function: bool,
}

/// What encloses the step that is being read.
#[derive(Default)]
struct Enclosure {
    rules: Vec<Waiting>,
    hypotheses: Vec<Term>,
    gens: u32,
}

impl Typed {
    pub fn open(bytes: &[u8]) -> Result<Self, Error> {
        ask_kernel(bytes).map_err(|cause| with_advice(cause, bytes))?;
        let certificate =
            Certificate::decode(bytes).map_err(|cause| Error::new(ErrorKind::Rejected, cause))?;
        let mut store = Store::default();
        let names: Vec<Symbol> =
            certificate.names.lines().map(|name| store.names.intern(name)).collect();
        let mut terms = Vec::<Term>::new();
        for &node in &certificate.nodes {
            let term = |index: u32| terms[index as usize];
            terms.push(store.make(match node {
                Wire::Const(name) => Node::Const(names[name as usize]),
                Wire::Bound(index) => Node::Bound(index.min(u32::MAX - 1)),
                Wire::Eigen(level) => Node::Eigen(level.min(u32::MAX - 1)),
                Wire::App(a, b) => Node::App(term(a), term(b)),
                Wire::Implies(a, b) => Node::Implies(term(a), term(b)),
                Wire::Forall(body) => Node::Forall(term(body)),
            }));
        }
        let formulas = vec![terms[0]; certificate.steps.len()];
        let ends = vec![0; certificate.steps.len()];
        let mut heads = Vec::from_iter(0..certificate.steps.len() as u32);
        for (at, step) in certificate.steps.iter().enumerate().rev() {
            if matches!(step, Step::App | Step::Inst(_) | Step::Gen) {
                heads[at] = heads[at + 1];
            }
        }
        let mut typed =
            Typed { store, certificate, names, terms, formulas, ends, heads, starts: Vec::new() };
        let mut next = 0;
        for theorem in 0..typed.certificate.theorems.len() {
            typed.starts.push(next);
            if !is_by_cases(&typed.certificate, theorem) {
                next = typed.infer(next);
            }
        }
        Ok(typed)
    }

    pub fn step(&self, at: usize) -> Step {
        self.certificate.steps[at]
    }

    /// The formula of the step `at`. In a run of Gens or of Insts, only the first has its own.
    pub fn formula(&self, at: usize) -> Term {
        self.formulas[at]
    }

    /// The step after the subproofs of the step `at`.
    pub fn end(&self, at: usize) -> usize {
        self.ends[at] as usize
    }

    /// The step at the head of the evidence at `at`.
    pub fn head(&self, at: usize) -> Step {
        self.step(self.heads[at] as usize)
    }

    /// The first step of the argument of the App `at`.
    pub fn argument(&self, at: usize) -> usize {
        self.end(at + 1)
    }

    /// The number of Gens, or of Insts, that start at `at`.
    pub fn run(&self, at: usize) -> usize {
        let kind = std::mem::discriminant(&self.step(at));
        self.certificate.steps[at..]
            .iter()
            .take_while(|step| std::mem::discriminant(*step) == kind)
            .count()
    }

    pub fn axiom_formula(&self, index: usize) -> Term {
        self.terms[self.certificate.axioms[index].formula as usize]
    }

    pub fn is_inductive(&self, axiom: usize) -> bool {
        self.certificate.inductive.binary_search(&(axiom as u32)).is_ok()
    }

    pub fn uses_mu(&self) -> bool {
        self.certificate.theorems.iter().any(|theorem| theorem.group != Group::Alone)
            || self.certificate.steps.iter().any(|step| matches!(step, Step::Mu(_)))
    }

    pub fn axiom_name(&self, index: usize) -> &str {
        self.store.names.text(self.names[self.certificate.axioms[index].name as usize])
    }

    pub fn theorem_formula(&self, index: usize) -> Term {
        self.terms[self.certificate.theorems[index].formula as usize]
    }

    pub fn theorem_name(&self, index: usize) -> Option<&str> {
        self.certificate.theorems[index]
            .name
            .map(|name| self.store.names.text(self.names[name as usize]))
    }

    /// The theorems, a group at a time. One that is in no group comes alone.
    pub fn groups(&self) -> Vec<TheoremGroup> {
        let mut groups = Vec::new();
        let mut start = 0;
        for members in self.certificate.theorems.chunk_by(|_, next| next.group == Group::Joins) {
            let is_corecursive = members[0].group != Group::Alone;
            groups.push(TheoremGroup { members: start..start + members.len(), is_corecursive });
            start += members.len();
        }
        groups
    }

    /// Fills in the formulas of the evidence at `next`, and returns where it ends.
    fn infer(&mut self, mut next: usize) -> usize {
        let mut around = Enclosure::default();
        loop {
            let at = next;
            let step = self.step(at);
            let length = if matches!(step, Step::Gen | Step::Inst(_)) { self.run(at) } else { 1 };
            next += length;
            let Some(mut found) = self.assumed(step, &around.hypotheses) else {
                match step {
                    Step::Abs(formula) | Step::Mu(formula) => {
                        around.hypotheses.push(self.terms[formula as usize])
                    }
                    Step::Gen => around.gens += length as u32,
                    _ => {}
                }
                around.rules.push(Waiting { at, length, needs_function: step == Step::App });
                continue;
            };
            self.formulas[at] = found;
            self.ends[at] = next as u32;
            loop {
                let Some(rule) = around.rules.pop() else { return next };
                if rule.needs_function {
                    around.rules.push(Waiting { needs_function: false, ..rule });
                    break;
                }
                found = self.conclude(rule, found, &mut around);
                let steps = rule.at..rule.at + rule.length;
                self.formulas[steps.clone()].fill(found);
                self.ends[steps].fill(next as u32);
            }
        }
    }

    /// The formula of `step`, if that is an Assump.
    fn assumed(&self, step: Step, hypotheses: &[Term]) -> Option<Term> {
        match step {
            Step::Axiom(index) => Some(self.axiom_formula(index as usize)),
            Step::Theorem(index) => Some(self.theorem_formula(index as usize)),
            Step::Hypothesis(index) => Some(hypotheses[hypotheses.len() - 1 - index as usize]),
            _ => None,
        }
    }

    /// What `rule` proves, now that its last subproof has proved `found`.
    fn conclude(&mut self, rule: Waiting, found: Term, around: &mut Enclosure) -> Term {
        let length = rule.length as u32;
        match self.step(rule.at) {
            Step::App => match self.store.node(self.formulas[rule.at + 1]) {
                Node::Implies(_, conclusion) => conclusion,
                _ => unreachable!("the kernel accepted this App"),
            },
            Step::Abs(_) => self.store.implies(around.hypotheses.pop().as_slice(), found),
            Step::Gen => {
                around.gens -= length;
                self.store.quantify(&Vec::from_iter(around.gens..around.gens + length), found)
            }
            Step::Inst(_) => {
                let values = self.witnesses(rule.at, rule.length);
                self.store.instantiate(self.store.under(length, found), &values)
            }
            _ => around.hypotheses.pop().unwrap_or(found),
        }
    }

    /// The terms of the `length` Insts at `at`, for the outermost quantifier first.
    pub fn witnesses(&self, at: usize, length: usize) -> Terms {
        let witness = |step: &Step| match step {
            Step::Inst(term) => Some(self.terms[*term as usize]),
            _ => None,
        };
        self.certificate.steps[at..at + length].iter().rev().filter_map(witness).collect()
    }
}

/// The kernel's error, and what the first bytes show to have happened to the file.
fn with_advice(cause: corec_kernel::Error, bytes: &[u8]) -> Error {
    let start = &bytes[..bytes.len().min(64)];
    let is_converted = match cause.code {
        Code::BadMagic => start.starts_with(b"\x89COREC"),
        // The names start after 20 bytes, and each ends in a bare line feed.
        Code::BadChecksum => start.windows(2).skip(20).any(|pair| pair == b"\r\n"),
        _ => return cause.into(),
    };
    let error = Error::from(cause);
    let is_text = start.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace());
    if is_converted {
        error.with_note(
            "its line ends were converted: put `*.cert binary` in .gitattributes, and make it again",
        )
    } else if is_text && !start.is_empty() {
        error.with_note(
            "this is text, and if it is source, `prover prove FILE -o CERT` makes its certificate",
        )
    } else {
        error
    }
}
