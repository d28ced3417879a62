//! The statement and the pins of a refutation, and the work that Cases takes. The conformance suite
//! has most of its rejections.

use crate::common::notation::certificate;
use crate::{checked, outcome, verdict};
use corec_certs::{Builder, Certificate, Node};
use corec_kernel::{Code, Limits};

const REFUTATION: &str = "axiom k : forall Bad #0 => Show #0; inductive axiom i : Send;
    private axiom q : Other; lemma b : forall Bad (L #0) => False = cases;
    refuted r : forall Show (L #0) => False = cases b";
const STATEMENT: &str = "axiom k : forall x0 . Bad x0 => Show x0
inductive axiom i : Send
refuted r : forall x0 . Show (L x0)
";

/// The first line of the error, or `accepted`.
fn covers(certificate: &str, pin: &str) -> String {
    outcome(checked(certificate).expect_covers(pin.as_bytes())).lines().next().unwrap().into()
}

#[test]
fn the_statement_has_the_atom_and_no_private_axiom_and_a_refutation_is_no_goal() {
    let checked = checked(REFUTATION);
    assert_eq!(checked.statement().unwrap(), STATEMENT);
    assert_eq!(checked.goals(), []);
    let refuted = &checked.refuted()[0];
    assert_eq!([&refuted.name, &refuted.formula], ["r", "forall x0 . Show (L x0)"]);
    assert_eq!(outcome(checked.expect_inductive()), "accepted");
}

#[test]
fn a_pin_with_a_refutation_demands_each_of_its_axioms_with_its_mark() {
    let left_out = |line| format!("the refutations leave out the axiom on line {line} of the pin");
    assert_eq!(covers(REFUTATION, STATEMENT), "accepted");
    assert_eq!(covers(REFUTATION, &STATEMENT.replace("axiom i", "axiom renamed")), "accepted");
    assert_eq!(
        covers(REFUTATION, &STATEMENT.replace("inductive axiom i : Send\n", "")),
        "accepted"
    );
    assert_eq!(covers(REFUTATION, &format!("{STATEMENT}axiom more : Bad C")), left_out(4));
    assert_eq!(covers(REFUTATION, &STATEMENT.replace("inductive ", "")), left_out(2));
    // Neither a private axiom nor a theorem by Cases stands in for one.
    assert_eq!(covers(REFUTATION, &format!("{STATEMENT}axiom q : Other")), left_out(4));
    let concluded = "axiom b : forall x0 . Bad (L x0) => False";
    assert_eq!(covers(REFUTATION, &format!("{STATEMENT}{concluded}")), left_out(4));
}

#[test]
fn a_lemma_and_a_refutation_do_not_stand_for_each_other() {
    let both = "axiom k : A; goal goal0 : A = k; refuted goal1 : B => False = cases";
    let pin = |last: &str| covers(both, &format!("axiom k : A\n{last}"));
    assert_eq!([pin("lemma goal7 : A"), pin("refuted goal7 : B")], ["accepted"; 2]);
    assert_eq!(pin("lemma goal1 : B"), "the lemma on line 2 of the pin is not a goal");
    assert_eq!(pin("refuted goal0 : A"), "the refutation on line 2 of the pin is not a goal");
}

/// `P y K` is no instance of `P x x`, although `y` is reached by way of `x`.
#[test]
fn a_repeated_variable_gives_no_value_to_a_variable_of_the_premise() {
    let with_premise = |premise: &str| {
        verdict(&certificate(&format!(
            "inductive axiom k : {premise} => P C C;
             lemma c : P K K => False => False = abs[P K K] abs[False] h0;
             opens refuted r : forall P #0 #0 => False = cases c"
        )))
    };
    assert_eq!(with_premise("P K K"), "accepted");
    assert_eq!(
        with_premise("forall P #0 K"),
        "theorem r: Cases: axiom k: expected `forall x0 . P x0 K => False`, \
         found `(P K K, False) => False` [mismatch]"
    );
}

/// `count` facts about `subject(i)`, and a refutation for each of as many other subjects.
fn facts(count: usize, atom: impl Fn(&mut Builder, u32, bool) -> u32) -> Certificate {
    let mut builder = Builder::default();
    let falsity = builder.constant("False");
    for number in 0..count {
        let [present, absent] = ["T", "U"].map(|stem| builder.constant(&format!("{stem}{number}")));
        let fact = atom(&mut builder, present, false);
        builder.axiom(&format!("k{number}"), fact);
        let denied = atom(&mut builder, absent, true);
        let body = builder.node(Node::Implies(denied, falsity));
        let formula = builder.node(Node::Forall(body));
        let theorem = builder.by_cases(&format!("r{number}"), formula, &[]);
        builder.refute(theorem);
    }
    builder.finish(&[])
}

#[test]
fn finding_the_cases_is_linear_wherever_the_heads_differ() {
    const COUNT: usize = 5000;
    for depth in [0, 20] {
        // `P first (W … subject)`, where only the refuted atoms have a variable for `first`.
        let tables = facts(COUNT, |builder, subject, is_denied| {
            let [predicate, wrapper] = ["P", "W"].map(|name| builder.constant(name));
            let first = if is_denied { builder.node(Node::Bound(0)) } else { subject };
            let second =
                (0..depth).fold(subject, |inner, _| builder.node(Node::App(wrapper, inner)));
            [first, second]
                .into_iter()
                .fold(predicate, |atom, it| builder.node(Node::App(atom, it)))
        });
        let mut limits = Limits::for_size(0);
        limits.work = 50 * (depth + 2) * COUNT;
        assert_eq!(outcome(corec_kernel::check_decoded(tables, limits)), "accepted");
    }
}

/// Two axioms `P t Ai`, and a refutation of `P u B`, where `t` and `u` have 2^depth leaves.
fn doubled(depth: usize, last: &str) -> Certificate {
    let mut builder = Builder::default();
    let [predicate, pair, falsity] = ["P", "Pair", "False"].map(|name| builder.constant(name));
    let variable = builder.node(Node::Bound(0));
    let huge = (0..depth).fold(variable, |half, _| {
        let first = builder.node(Node::App(pair, half));
        builder.node(Node::App(first, half))
    });
    let atom = |builder: &mut Builder, name| {
        let first = builder.node(Node::App(predicate, huge));
        let second = builder.constant(name);
        builder.node(Node::App(first, second))
    };
    for name in ["A0", "A1"] {
        let head = atom(&mut builder, name);
        let formula = builder.node(Node::Forall(head));
        builder.axiom(&name.to_lowercase(), formula);
    }
    let denied = atom(&mut builder, last);
    let body = builder.node(Node::Implies(denied, falsity));
    let formula = builder.node(Node::Forall(body));
    let theorem = builder.by_cases("r", formula, &[]);
    builder.refute(theorem);
    builder.finish(&[])
}

#[test]
fn unification_walks_no_dag_as_a_tree_and_does_not_recurse() {
    for depth in [1000, 100_000] {
        assert_eq!(verdict(&doubled(depth, "B")), "accepted");
        assert_eq!(
            verdict(&doubled(depth, "A1")),
            "theorem r: Cases: axiom a1: expected `False`, found no case [bad-cases]"
        );
    }
}

#[test]
fn unification_counts_as_work() {
    let with = |work| {
        let mut limits = Limits::for_size(0);
        limits.work = work;
        corec_kernel::check_decoded(doubled(1000, "B"), limits).err().map(|error| error.code)
    };
    assert_eq!([with(100_000), with(10_000)], [None, Some(Code::LimitWork)]);
}
