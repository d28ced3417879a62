//! A notation for certificates with nothing implicit. It is for our own text, so an error panics.
//! The kernel's tests compile this file too, so it uses nothing of the prover.
//!
//! Declarations are separated by `;`:
//! `[inductive|private] axiom NAME : F` and
//! `[opens|joins] (goal|lemma|refuted) NAME : F = (STEPS [within BOUND] | cases NAME…)`.
//! In a formula, `#0` is a bound variable, `e0` an eigenvariable, and `forall` binds one variable.
//! Steps are in prefix order: `app`, `gen`, `inst[t]`, `abs[F]`, `mu[F]`, `h0` for a hypothesis,
//! and the names of axioms and theorems. The lemma `_` has no name.

use corec_certs::{Builder, Certificate, Group, Node, Step};
use std::iter::Peekable;
use std::str::SplitWhitespace;

/// The bound of a theorem that states none.
pub const USUAL_BOUND: u64 = 100;

struct Parser<'a> {
    words: Peekable<SplitWhitespace<'a>>,
    builder: Builder,
    axiom_names: Vec<&'a str>,
    theorem_names: Vec<&'a str>,
    goals: Vec<u32>,
    groups: Vec<Group>,
}

pub fn certificate(text: &str) -> Certificate {
    let mut spaced = text.to_owned();
    for mark in ["(", ")", "[", "]", ";"] {
        spaced = spaced.replace(mark, &format!(" {mark} "));
    }
    let mut parser = Parser {
        words: spaced.split_whitespace().peekable(),
        builder: Builder::default(),
        axiom_names: declared(&spaced, &["axiom"]),
        theorem_names: declared(&spaced, &["goal", "lemma", "refuted"]),
        goals: Vec::new(),
        groups: Vec::new(),
    };
    parser.declaration();
    while parser.eat(";") {
        parser.declaration();
    }
    assert_eq!(parser.words.next(), None, "{text}");
    let mut certificate = parser.builder.finish(&parser.goals);
    for (index, theorem) in certificate.theorems.iter_mut().enumerate() {
        theorem.group = parser.groups[index];
        if parser.theorem_names[index] == "_" {
            theorem.name = None;
        }
    }
    certificate
}

/// The word after each of the keywords.
fn declared<'a>(text: &'a str, keywords: &[&str]) -> Vec<&'a str> {
    let pairs = text.split_whitespace().zip(text.split_whitespace().skip(1));
    pairs.filter(|(word, _)| keywords.contains(word)).map(|(_, name)| name).collect()
}

impl<'a> Parser<'a> {
    fn word(&mut self) -> &'a str {
        self.words.next().expect("one more word")
    }

    fn eat(&mut self, word: &str) -> bool {
        self.words.next_if_eq(&word).is_some()
    }

    fn declaration(&mut self) {
        let mark =
            self.words.next_if(|word| ["inductive", "private", "opens", "joins"].contains(word));
        let keyword = self.word();
        let name = self.word();
        assert_eq!(self.word(), ":");
        let formula = self.formula();
        match (mark, keyword) {
            (Some("inductive"), "axiom") => _ = self.builder.inductive_axiom(name, formula),
            (Some("private"), "axiom") => _ = self.builder.private_axiom(name, formula),
            (None, "axiom") => _ = self.builder.axiom(name, formula),
            _ => {
                let theorem = self.theorem(name, formula);
                if keyword == "goal" {
                    self.goals.push(theorem);
                } else if keyword == "refuted" {
                    self.builder.refute(theorem);
                }
                self.groups.push(match mark {
                    Some("opens") => Group::Opens,
                    Some("joins") => Group::Joins,
                    _ => Group::Alone,
                });
            }
        }
    }

    fn theorem(&mut self, name: &str, formula: u32) -> u32 {
        assert_eq!(self.word(), "=");
        if self.eat("cases") {
            let mut cases = Vec::new();
            while let Some(word) = self.words.next_if(|word| *word != ";") {
                let case = self.theorem_names.iter().position(|&name| name == word);
                cases.push(case.expect(word) as u32);
            }
            return self.builder.by_cases(name, formula, &cases);
        }
        let mut steps = Vec::new();
        while let Some(word) = self.words.next_if(|word| !["within", ";"].contains(word)) {
            steps.push(self.step(word));
        }
        let has_bound = self.eat("within");
        let bound = if has_bound { self.word().parse().expect("a bound") } else { USUAL_BOUND };
        self.builder.theorem(name, formula, bound, &steps)
    }

    fn step(&mut self, word: &str) -> Step {
        let place = |names: &[&str]| Some(names.iter().position(|&name| name == word)? as u32);
        let axiom = place(&self.axiom_names).map(Step::Axiom);
        let theorem = place(&self.theorem_names).map(Step::Theorem);
        let hypothesis = numbered(word, 'h').map(Step::Hypothesis);
        match word {
            "app" => Step::App,
            "gen" => Step::Gen,
            "inst" => Step::Inst(self.operand().expect("a term")),
            "abs" => Step::Abs(self.operand().expect("a formula")),
            "mu" => Step::Mu(self.operand().expect("a formula")),
            _ => axiom.or(theorem).or(hypothesis).expect(word),
        }
    }

    fn formula(&mut self) -> u32 {
        if self.eat("forall") {
            let body = self.formula();
            return self.builder.node(Node::Forall(body));
        }
        let mut left = self.operand().expect("a formula");
        while let Some(argument) = self.operand() {
            left = self.builder.node(Node::App(left, argument));
        }
        if !self.eat("=>") {
            return left;
        }
        let right = self.formula();
        self.builder.node(Node::Implies(left, right))
    }

    fn operand(&mut self) -> Option<u32> {
        let word = self.words.next_if(|word| !["=>", "=", ")", "]", ";"].contains(word))?;
        if word == "(" || word == "[" {
            let inner = self.formula();
            assert!(self.eat(")") || self.eat("]"));
            return Some(inner);
        }
        let bound = numbered(word, '#').map(Node::Bound);
        let eigen = numbered(word, 'e').map(Node::Eigen);
        Some(match bound.or(eigen) {
            Some(variable) => self.builder.node(variable),
            None => self.builder.constant(word),
        })
    }
}

fn numbered(word: &str, prefix: char) -> Option<u32> {
    word.strip_prefix(prefix)?.parse().ok()
}
