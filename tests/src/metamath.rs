//! Turns a Metamath database into a certificate, so that the benchmark has proofs that people
//! wrote.
//!
//! Syntax axioms become constants, and `|- φ` the atom `Holds φ`. It handles what `ql.mm` needs:
//! compressed proofs, and no disjoint variables. It panics on anything else.

use corec_certs::{Builder, Certificate, Node, Step};
use std::collections::HashMap;

const PROVABLE: &str = "|-";

/// A `$f` or an `$e`. Its text starts with the type code.
#[derive(Clone)]
struct Hypothesis<'a> {
    label: &'a str,
    text: Vec<&'a str>,
}

/// An `$a` or a `$p`, with the hypotheses that a use of it takes from the stack.
#[derive(Clone)]
struct Assertion<'a> {
    label: &'a str,
    text: Vec<&'a str>,
    mandatory: Vec<Hypothesis<'a>>,
}

#[derive(Clone)]
enum Tree<'a> {
    Variable(&'a str),
    Rule(&'a str, Vec<Tree<'a>>),
}

/// What a proof leaves on its stack.
#[derive(Clone)]
enum Value {
    Term(u32),
    Evidence(Vec<Step>),
}

#[derive(Default)]
struct Database<'a> {
    builder: Builder,
    active: Vec<Hypothesis<'a>>,
    grammar: Vec<Assertion<'a>>,
    /// How many values each assertion takes, and the step that cites it unless it is syntax.
    assertions: HashMap<&'a str, (usize, Option<Step>)>,
}

/// A certificate whose goals are the theorems of `source`.
pub fn certificate(source: &str) -> Certificate {
    let outside_comments = |part| str::split_once(part, "$)").map_or(part, |(_, after)| after);
    let mut words = source.split("$(").map(outside_comments).flat_map(str::split_whitespace);
    let mut database = Database::default();
    let mut scopes = Vec::new();
    let mut goals = Vec::new();
    while let Some(word) = words.next() {
        match word {
            "${" => scopes.push(database.active.len()),
            "$}" => database.active.truncate(scopes.pop().expect("an open scope")),
            _ => {
                let rest = Vec::from_iter(words.by_ref().take_while(|&word| word != "$."));
                goals.extend(database.statement(word, &rest));
            }
        }
    }
    database.builder.finish(&goals)
}

impl<'a> Assertion<'a> {
    fn variables(&self) -> impl Iterator<Item = &Hypothesis<'a>> {
        self.mandatory.iter().filter(|hypothesis| hypothesis.text[0] != PROVABLE)
    }

    fn premises(&self) -> impl DoubleEndedIterator<Item = &Hypothesis<'a>> {
        self.mandatory.iter().filter(|hypothesis| hypothesis.text[0] == PROVABLE)
    }
}

impl<'a> Database<'a> {
    /// Returns the theorem, if it is one.
    fn statement(&mut self, label: &'a str, rest: &[&'a str]) -> Option<u32> {
        match (label, rest) {
            ("$c" | "$v", _) => {}
            (_, ["$f" | "$e", text @ ..]) => {
                self.active.push(Hypothesis { label, text: text.to_vec() });
            }
            (_, ["$a", text @ ..]) => self.axiom(self.assertion(label, text)),
            (_, ["$p", rest @ ..]) => {
                let split = rest.iter().position(|&word| word == "$=").expect("a proof");
                return Some(
                    self.theorem(&self.assertion(label, &rest[..split]), &rest[split + 1..]),
                );
            }
            _ => panic!("{label} is not supported"),
        }
        None
    }

    fn assertion(&self, label: &'a str, text: &[&'a str]) -> Assertion<'a> {
        let is_premise = |hypothesis: &&Hypothesis| hypothesis.text[0] == PROVABLE;
        let occurs = |variable| {
            text.contains(variable)
                || self.active.iter().filter(is_premise).any(|other| other.text.contains(variable))
        };
        let mandatory = self.active.iter().filter(|it| is_premise(it) || occurs(&it.text[1]));
        Assertion { label, text: text.to_vec(), mandatory: mandatory.cloned().collect() }
    }

    fn axiom(&mut self, axiom: Assertion<'a>) {
        if axiom.text[0] == PROVABLE {
            let formula = self.formula(&axiom);
            let step = Step::Axiom(self.builder.axiom(&name("a", axiom.label), formula));
            self.assertions.insert(axiom.label, (axiom.mandatory.len(), Some(step)));
        } else {
            self.assertions.insert(axiom.label, (axiom.mandatory.len(), None));
            self.grammar.push(axiom);
        }
    }

    fn theorem(&mut self, theorem: &Assertion<'a>, proof: &[&'a str]) -> u32 {
        let eigen = self.bind(theorem, |place, _| Node::Eigen(place));
        let mut steps = vec![Step::Gen; eigen.len()];
        steps.extend(theorem.premises().map(|premise| Step::Abs(self.atom(&premise.text, &eigen))));
        steps.extend(self.replay(theorem, proof, &eigen));
        let formula = self.formula(theorem);
        let index = self.builder.theorem(&name("p", theorem.label), formula, u64::MAX, &steps);
        self.assertions
            .insert(theorem.label, (theorem.mandatory.len(), Some(Step::Theorem(index))));
        index
    }

    /// Runs a compressed proof. A subproof that it uses twice is copied.
    fn replay(&mut self, theorem: &Assertion<'a>, proof: &[&'a str], eigen: &Scope) -> Vec<Step> {
        let close = proof.iter().position(|&word| word == ")").expect("a compressed proof");
        let mandatory = theorem.mandatory.iter().map(|hypothesis| hypothesis.label);
        let labels = Vec::from_iter(mandatory.chain(proof[1..close].iter().copied()));
        let mut stack = Vec::<Value>::new();
        let mut saved = Vec::new();
        let mut number = 0;
        for letter in proof[close + 1..].concat().bytes() {
            match letter {
                b'Z' => saved.extend(stack.last().cloned()),
                b'U'..=b'Y' => number = 5 * number + usize::from(letter - b'T'),
                _ => {
                    let index = 20 * std::mem::take(&mut number) + usize::from(letter - b'A');
                    let value = match labels.get(index) {
                        Some(label) => self.apply(label, &mut stack, theorem, eigen),
                        None => saved[index - labels.len()].clone(),
                    };
                    stack.push(value);
                }
            }
        }
        let Some(Value::Evidence(steps)) = stack.pop() else { panic!("{}", theorem.label) };
        steps
    }

    fn apply(
        &mut self,
        label: &str,
        stack: &mut Vec<Value>,
        theorem: &Assertion,
        eigen: &Scope,
    ) -> Value {
        if let Some((index, _)) =
            (0..).zip(theorem.premises().rev()).find(|(_, it)| it.label == label)
        {
            return Value::Evidence(vec![Step::Hypothesis(index)]);
        } else if let Some(variable) = self.active.iter().find(|it| it.label == label) {
            // A variable that occurs only in the proof can be any term.
            let known = eigen.get(variable.text[1]).copied();
            return Value::Term(known.unwrap_or_else(|| self.builder.constant("Any")));
        }
        let (count, cited) = self.assertions[label];
        let mut terms = Vec::new();
        let mut subproofs = Vec::new();
        for value in stack.split_off(stack.len() - count) {
            match value {
                Value::Term(term) => terms.push(term),
                Value::Evidence(steps) => subproofs.push(steps),
            }
        }
        let Some(cited) = cited else { return Value::Term(self.applied(label, terms)) };
        let mut steps = vec![Step::App; subproofs.len()];
        steps.extend(terms.into_iter().rev().map(Step::Inst));
        steps.push(cited);
        steps.extend(subproofs.concat());
        Value::Evidence(steps)
    }

    /// `node` gets the place of each variable, and their number.
    fn bind(&mut self, assertion: &Assertion<'a>, node: fn(u32, u32) -> Node) -> Scope<'a> {
        let count = assertion.variables().count() as u32;
        let variables = (0..).zip(assertion.variables());
        variables.map(|(place, it)| (it.text[1], self.builder.node(node(place, count)))).collect()
    }

    fn formula(&mut self, assertion: &Assertion<'a>) -> u32 {
        let bound = self.bind(assertion, |place, count| Node::Bound(count - 1 - place));
        let mut formula = self.atom(&assertion.text, &bound);
        for premise in assertion.premises().rev() {
            let premise = self.atom(&premise.text, &bound);
            formula = self.builder.node(Node::Implies(premise, formula));
        }
        (0..bound.len()).fold(formula, |body, _| self.builder.node(Node::Forall(body)))
    }

    fn atom(&mut self, text: &[&'a str], scope: &Scope) -> u32 {
        let mut parser = Parser { database: self, text, known: HashMap::new() };
        let tree = parser.parse("wff", 1, text.len()).expect("a well-formed statement");
        let holds = self.builder.constant("Holds");
        let term = self.term(&tree, scope);
        self.builder.node(Node::App(holds, term))
    }

    fn term(&mut self, tree: &Tree, scope: &Scope) -> u32 {
        match tree {
            Tree::Variable(variable) => scope[variable],
            Tree::Rule(label, parts) => {
                let parts = parts.iter().map(|part| self.term(part, scope)).collect();
                self.applied(label, parts)
            }
        }
    }

    fn applied(&mut self, label: &str, arguments: Vec<u32>) -> u32 {
        let head = self.builder.constant(&name("S", label));
        arguments.into_iter().fold(head, |f, argument| self.builder.node(Node::App(f, argument)))
    }
}

/// The node of each variable.
type Scope<'a> = HashMap<&'a str, u32>;

/// Tries every rule on every stretch of a statement, once.
struct Parser<'a, 'b> {
    database: &'b Database<'a>,
    text: &'b [&'a str],
    known: HashMap<(&'a str, usize, usize), Option<Tree<'a>>>,
}

impl<'a> Parser<'a, '_> {
    fn parse(&mut self, code: &'a str, from: usize, to: usize) -> Option<Tree<'a>> {
        let Database { active, grammar, .. } = self.database;
        if to == from + 1 && active.iter().any(|it| it.text == [code, self.text[from]]) {
            return Some(Tree::Variable(self.text[from]));
        } else if let Some(known) = self.known.get(&(code, from, to)) {
            return known.clone();
        }
        let tree = grammar.iter().filter(|rule| rule.text[0] == code).find_map(|rule| {
            let parts = self.fill(rule, &rule.text[1..], from, to)?;
            let arguments = rule.variables().map(|variable| parts[variable.text[1]].clone());
            Some(Tree::Rule(rule.label, arguments.collect()))
        });
        self.known.insert((code, from, to), tree.clone());
        tree
    }

    /// The trees for the variables of `pattern` that make it the stretch `from..to`.
    fn fill(
        &mut self,
        rule: &Assertion<'a>,
        pattern: &[&'a str],
        from: usize,
        to: usize,
    ) -> Option<HashMap<&'a str, Tree<'a>>> {
        let [first, rest @ ..] = pattern else { return (from == to).then(HashMap::new) };
        let Some(variable) = rule.variables().find(|variable| variable.text[1] == *first) else {
            return (from < to && self.text[from] == *first)
                .then(|| self.fill(rule, rest, from + 1, to))?;
        };
        (from + 1..=to).find_map(|middle| {
            let mut parts = self.fill(rule, rest, middle, to)?;
            parts.insert(first, self.parse(variable.text[0], from, middle)?);
            Some(parts)
        })
    }
}

/// Labels have dots and dashes, and names cannot.
fn name(prefix: &str, label: &str) -> String {
    format!("{prefix}_{}", label.replace('.', "'d").replace('-', "'h"))
}

#[test]
fn a_database_becomes_a_certificate_of_its_theorems() {
    let source = "$c ( ) > wff |- $. $v p q $. wp $f wff p $. wq $f wff q $. wi $a wff ( p > q ) $.
        ${ minor $e |- p $. major $e |- ( p > q ) $. mp $a |- q $. $} $( a comment $)
        weak $a |- ( p > ( q > p ) ) $.
        ${ given $e |- p $. add.1 $p |- ( q > p ) $= ( wi weak mp ) ABADCABEF $. $}";
    let checked =
        corec_kernel::check_decoded(certificate(source), corec_kernel::Limits::for_size(0));
    assert_eq!(
        checked.unwrap().goals()[0].formula,
        "forall x0 x1 . Holds x0 => Holds (S_wi x1 x0)"
    );
}
