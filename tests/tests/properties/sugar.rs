//! Superclasses and type families, against a model that has them built in: it rewrites each type to
//! its normal form, and selects superclasses from what is assumed. It translates nothing.

use crate::trees::{Substitution, Tree, parse};
use crate::{for_all, prove};
use corec_prover::Verdict;
use corec_tests::horn::Dice;
use std::collections::BTreeSet;

const CLASSES: usize = 4;
/// How far the model follows a branch, and how many goals it looks at in all.
const DEPTH: usize = 9;
const MOST_GOALS: usize = 3000;

/// The formulas are as [`parse`] reads them, with all their quantifiers.
struct Program {
    /// For each class, its direct superclasses, which are earlier ones.
    parents: Vec<Vec<usize>>,
    is_inductive: Vec<bool>,
    /// Left and right sides.
    equations: Vec<(String, String)>,
    axioms: Vec<String>,
    goal: String,
}

fn pick<'a>(dice: &mut Dice, words: &[&'a str]) -> &'a str {
    words[dice.below(words.len())]
}

/// A type that may apply the families `F` and `G`.
fn random_type(dice: &mut Dice, variables: &[&str], depth: usize) -> String {
    match dice.below(if depth == 0 { 3 } else { 7 }) {
        0 => pick(dice, &["A", "B"]).into(),
        1 | 2 => pick(dice, if variables.is_empty() { &["A"] } else { variables }).into(),
        _ => format!(
            "({} {})",
            pick(dice, &["L", "M", "F", "G"]),
            random_type(dice, variables, depth - 1)
        ),
    }
}

fn random_atom(dice: &mut Dice, variables: &[&str]) -> String {
    format!("C{} {}", dice.below(CLASSES), random_type(dice, variables, 2))
}

/// What matching cannot invert stays out of its head.
fn random_hypothesis(dice: &mut Dice, variables: &[&str]) -> String {
    if dice.below(4) > 0 {
        return random_atom(dice, variables);
    }
    let premise = random_atom(dice, &["c"]);
    format!("(forall c . {premise} => C{} ({} c))", dice.below(CLASSES), pick(dice, &["L", "M"]))
}

fn random_premise(dice: &mut Dice, variables: &[&str]) -> String {
    let inner = [variables, &["b", "b"]].concat();
    match dice.below(6) {
        0 => format!(
            "(({}) => {})",
            random_hypothesis(dice, variables),
            random_atom(dice, variables)
        ),
        1 => format!(
            "(forall b . ({}) => {})",
            random_hypothesis(dice, &inner),
            random_atom(dice, &inner)
        ),
        2 => format!("(forall b . {})", random_atom(dice, &inner)),
        _ => random_atom(dice, variables),
    }
}

fn implication(premises: Vec<String>, head: String) -> String {
    if premises.is_empty() { head } else { format!("({}) => {head}", premises.join(", ")) }
}

impl Program {
    fn random(seed: u64) -> Self {
        let dice = &mut Dice(seed);
        let mut parents = Vec::new();
        for class in 0..CLASSES {
            parents.push(Vec::from_iter((0..class).filter(|_| dice.below(3) == 0)));
        }
        let is_inductive = Vec::from_iter((0..CLASSES).map(|_| dice.below(3) == 0));
        let mut equations = Vec::new();
        for (family, others) in [("F", "(G a)"), ("G", "(M (F a))")] {
            for argument in ["A", "B", "(L a)", "(M a)"] {
                let count = if argument.len() > 1 { 6 } else { 2 };
                let right = ["B", "(L A)", "a", "(F a)", "(L (G a))", others][dice.below(count)];
                if dice.below(3) > 0 {
                    equations.push((format!("{family} {argument}"), right.into()));
                }
            }
        }
        let mut axioms = Vec::new();
        for _ in 0..4 + dice.below(8) {
            let subject = pick(dice, &["A", "B", "(L a)", "(L a)", "(M a)", "(M a)", "a"]);
            let variables: &[&str] = if subject.contains('a') { &["a"] } else { &[] };
            let premises =
                Vec::from_iter((0..dice.below(3)).map(|_| random_premise(dice, variables)));
            let clause = implication(premises, format!("C{} {subject}", dice.below(CLASSES)));
            axioms.push(if variables.is_empty() { clause } else { format!("forall a . {clause}") });
        }
        let hypotheses =
            Vec::from_iter((0..dice.below(3)).map(|_| random_hypothesis(dice, &["x"])));
        let goal = format!("forall x . {}", implication(hypotheses, random_atom(dice, &["x"])));
        Program { parents, is_inductive, equations, axioms, goal }
    }

    fn source(&self) -> String {
        let mut text = String::from("type family F a\ntype family G a\n");
        for (class, parents) in self.parents.iter().enumerate() {
            let parents = Vec::from_iter(parents.iter().map(|parent| format!("C{parent} a")));
            text += &format!("class {}\n", implication(parents, format!("C{class} a")));
            if self.is_inductive[class] {
                text += &format!("inductive C{class}\n");
            }
        }
        text.extend(self.equations.iter().map(|(left, right)| format!("type {left} = {right}\n")));
        text.extend(self.axioms.iter().map(|axiom| format!("axiom {axiom}\n")));
        text + &format!("auto {}\n", self.goal)
    }
}

/// The order is that of truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Unknown,
    True,
}

/// A goal on the path, and whether the step below it lets a cycle close.
struct Ancestor {
    hypotheses: BTreeSet<Tree>,
    atom: Tree,
    is_guarded: bool,
}

struct Model<'a> {
    program: &'a Program,
    equations: Vec<(Tree, Tree)>,
    axioms: Vec<Tree>,
    path: Vec<Ancestor>,
    goals: usize,
    constants: usize,
}

fn class_of(atom: &Tree) -> usize {
    let Tree::Constant(name) = atom.spine().0 else { panic!("{atom:?} is no atom") };
    name[1..].parse().unwrap()
}

fn in_class(class: usize, atom: &Tree) -> Tree {
    Tree::App(Tree::Constant(format!("C{class}")).into(), atom.spine().1[0].clone().into())
}

impl Model<'_> {
    fn normal(&self, term: &Tree) -> Tree {
        let Tree::App(function, argument) = term else { return term.clone() };
        let term = Tree::App(function.clone(), self.normal(argument).into());
        for (left, right) in &self.equations {
            let mut values = Substitution::new();
            if left.matches(&term, &|_| true, &mut values) {
                return self.normal(&right.substitute(&values));
            }
        }
        term
    }

    fn is_ancestor(&self, ancestor: usize, class: usize) -> bool {
        ancestor == class
            || self.program.parents[class].iter().any(|&it| self.is_ancestor(ancestor, it))
    }

    fn truth(&mut self, hypotheses: &BTreeSet<Tree>, formula: &Tree) -> Truth {
        match formula {
            Tree::Forall(name, body) => {
                self.constants += 1;
                self.truth(
                    hypotheses,
                    &body.with(name, Tree::Constant(format!("Fresh{}", self.constants))),
                )
            }
            Tree::Implies(premise, rest) => {
                self.truth(&hypotheses.iter().chain([&**premise]).cloned().collect(), rest)
            }
            atom => self.truth_of_atom(hypotheses, self.normal(atom)),
        }
    }

    fn truth_of_atom(&mut self, hypotheses: &BTreeSet<Tree>, atom: Tree) -> Truth {
        let is_same =
            |earlier: &Ancestor| earlier.atom == atom && earlier.hypotheses == *hypotheses;
        if let Some(start) = self.path.iter().position(is_same) {
            let is_guarded = self.path[start..].iter().any(|step| step.is_guarded);
            return if is_guarded { Truth::True } else { Truth::False };
        }
        self.goals += 1;
        if self.path.len() == DEPTH || self.goals > MOST_GOALS {
            return Truth::Unknown;
        }
        let class = class_of(&atom);
        let assumed = hypotheses.iter().map(|hypothesis| (hypothesis.clone(), false));
        let clauses =
            Vec::from_iter(assumed.chain(self.axioms.iter().map(|it| (it.clone(), true))));
        self.path.push(Ancestor {
            hypotheses: hypotheses.clone(),
            atom: atom.clone(),
            is_guarded: false,
        });
        let mut best = Truth::False;
        for (clause, is_axiom) in clauses {
            let (_, premises, head) = clause.clause();
            let gives_class = if is_axiom {
                class == class_of(head)
            } else {
                self.is_ancestor(class, class_of(head))
            };
            let mut values = Substitution::new();
            if !gives_class
                || !self.normal(&in_class(class, head)).matches(&atom, &|_| true, &mut values)
            {
                continue;
            }
            let is_ordinary = is_axiom && !self.program.is_inductive[class];
            let mut needs =
                Vec::from_iter(premises.iter().map(|it| (it.substitute(&values), is_ordinary)));
            if is_axiom {
                needs.extend(
                    self.program.parents[class].iter().map(|&it| (in_class(it, &atom), true)),
                );
            }
            let mut all = Truth::True;
            for (premise, is_guarded) in needs {
                self.path.last_mut().unwrap().is_guarded = is_guarded;
                all = all.min(self.truth(hypotheses, &premise));
            }
            best = best.max(all);
        }
        self.path.pop();
        best
    }
}

fn truth(program: &Program) -> Truth {
    let side = |text: &String| parse(&format!("Side ({text})")).spine().1[0].clone();
    let mut model = Model {
        program,
        equations: program
            .equations
            .iter()
            .map(|(left, right)| (side(left), side(right)))
            .collect(),
        axioms: program.axioms.iter().map(|axiom| parse(axiom)).collect(),
        path: Vec::new(),
        goals: 0,
        constants: 0,
    };
    model.truth(&BTreeSet::new(), &parse(&program.goal))
}

#[test]
fn no_verdict_goes_against_a_model_with_superclasses_and_families_built_in() {
    let expected = [
        "True, Proved",
        "False, Refuted",
        "by a stuck application",
        "by a family under a quantifier",
        "by a cycle through a superclass",
    ];
    for_all(4000, &expected, |&seed: &u64| {
        let program = Program::random(seed);
        let source = program.source();
        let report = prove(&source, Some(1_000_000));
        let text = report.text();
        let truth = truth(&program);
        let is_wrong = matches!(
            (truth, report.verdict()),
            (Truth::True, Verdict::Refuted) | (Truth::False, Verdict::Proved)
        );
        assert!(
            !is_wrong && !text.contains("internal error"),
            "{source}\nis {truth:?}, and\n{text}"
        );
        let mut labels = vec![format!("{truth:?}, {:?}", report.verdict())];
        for (mark, label) in [
            ("'stuck is", "by a stuck application"),
            ("is the body of", "by a family under a quantifier"),
            ("'guard is", "by a cycle through a superclass"),
            ("no proof by cases", "no proof by cases"),
        ] {
            labels.extend(text.contains(mark).then(|| label.into()));
        }
        labels
    });
}
