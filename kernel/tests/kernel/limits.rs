//! Each limit at its edge, input that is deep, and small input that asks for much.

use crate::common::notation::certificate;
use crate::{check, outcome, verdict};
use corec_certs::{Builder, Certificate, Node, Step};
use corec_kernel::Limits;

#[test]
fn each_limit_admits_its_value_and_no_more() {
    let text = "axiom k : forall P #0 => Q #0; goal p : P A => Q A = mu[P A => Q A] abs[P A] app inst[A] k h0";
    let bytes = certificate(text).encode();
    type Field = fn(&mut Limits) -> &mut usize;
    let cases: [(Field, usize, &str); 5] = [
        (|limits| &mut limits.bytes, bytes.len(), "over the limit of N [limit-bytes]"),
        (|limits| &mut limits.entries, 11, "node 10: over the limit of N [limit-entries]"),
        (|limits| &mut limits.work, 12, "theorem p: over the limit of N [limit-work]"),
        (|limits| &mut limits.fuel, 2, "theorem p: over the limit of N [limit-fuel]"),
        (|limits| &mut limits.print, 56, "over the limit of N [limit-print]"),
    ];
    for (field, enough, error) in cases {
        let with = |value| {
            let mut limits = Limits::for_size(0);
            *field(&mut limits) = value;
            corec_kernel::check(&bytes, limits).and_then(|checked| checked.statement())
        };
        assert_eq!(outcome(with(enough)), "accepted", "{error}");
        assert_eq!(outcome(with(usize::MAX)), "accepted", "{error}");
        assert_eq!(outcome(with(enough - 1)), error.replace('N', &(enough - 1).to_string()));
        assert!(with(enough - 1).unwrap_err().code.is_limit());
    }
}

#[test]
fn the_limit_on_entries_counts_steps_too() {
    let with = |text: &str, entries| {
        let mut limits = Limits::for_size(0);
        limits.entries = entries;
        outcome(corec_kernel::check(&certificate(text).encode(), limits))
    };
    let steps = "axiom k : A => A; axiom a : A; goal p : A = app k app k app k a";
    assert_eq!(
        (with(steps, 7), with(steps, 6)),
        ("accepted".into(), "over the limit of 6 [limit-entries]".into())
    );
}

#[test]
fn a_theorem_throws_away_the_formulas_that_it_has_built() {
    // Under a quantifier both sides are built, with 31 new nodes for `P Ci … Ci` alone.
    let atom = format!("P{} #0", " #1".repeat(30));
    let proof = |i| format!("; goal p{i} : Z = app inst[C{i}] k inst[C{i}] l");
    let start = format!("axiom k : forall (forall {atom}) => Z; axiom l : forall forall {atom}");
    let tables = certificate(&(0..5).map(proof).fold(start, |text, goal| text + &goal));
    let with = |more| {
        let mut limits = Limits::for_size(0);
        limits.entries = tables.nodes.len() + more;
        outcome(corec_kernel::check(&tables.encode(), limits))
    };
    let limit = tables.nodes.len() + 32;
    assert_eq!(with(33), "accepted");
    assert_eq!(
        with(32),
        format!("theorem p0: step 0 (App): over the limit of {limit} [limit-entries]")
    );
}

#[test]
fn a_premise_is_matched_with_no_formula_built_unless_it_is_huge() {
    let work = |width: usize| {
        let atom = format!("P{}", " #0".repeat(width));
        let text = format!(
            "axiom k : forall {atom} => Z; axiom l : forall {atom}; goal p : Z = app inst[A] k inst[A] l"
        );
        let mut limits = Limits::for_size(0);
        limits.work = 20;
        outcome(corec_kernel::check(&certificate(&text).encode(), limits))
    };
    assert_eq!(work(200), "accepted");
    assert_eq!(work(201), "theorem p: step 0 (App): over the limit of 20 [limit-work]");
}

#[test]
fn a_run_of_gens_or_of_insts_costs_one_substitution() {
    let formula = format!(
        "{}P{}",
        "forall ".repeat(200),
        String::from_iter((0..200).map(|i| format!(" #{i}")))
    );
    let insts = String::from_iter((0..200).rev().map(|i| format!("inst[e{i}] ")));
    let tables = certificate(&format!(
        "axiom k : {formula}; goal p : {formula} = {}{insts}k",
        "gen ".repeat(200)
    ));
    let mut limits = Limits::for_size(0);
    limits.work = 2500;
    assert_eq!(outcome(corec_kernel::check(&tables.encode(), limits)), "accepted");
}

#[test]
fn the_default_limits_are_the_documented_ones() {
    let fields = |size| {
        let Limits { bytes, entries, work, fuel, print, .. } = Limits::for_size(size);
        [bytes, entries, work, fuel, print]
    };
    assert_eq!(fields(1000), [1 << 30, 2_000_250, 10_002_000, 1_001_000, 50_002_000]);
    assert_eq!(fields(usize::MAX), fields(1 << 30));
}

/// `P (f (f … x))`, `depth` deep.
fn nest(
    builder: &mut Builder,
    inner: u32,
    depth: usize,
    f: impl Fn(&mut Builder, u32) -> u32,
) -> u32 {
    let term = (0..depth).fold(inner, |term, _| f(builder, term));
    let p = builder.constant("P");
    builder.node(Node::App(p, term))
}

fn successor(builder: &mut Builder, term: u32) -> u32 {
    let s = builder.constant("S");
    builder.node(Node::App(s, term))
}

fn doubled(builder: &mut Builder, term: u32) -> u32 {
    let pair = builder.constant("Pair");
    let half = builder.node(Node::App(pair, term));
    builder.node(Node::App(half, term))
}

/// From `∀x. P (f … x)`, the same by Gen and Inst.
fn generalised_instance(depth: usize, f: fn(&mut Builder, u32) -> u32) -> Certificate {
    let mut builder = Builder::default();
    let x = builder.node(Node::Bound(0));
    let e = builder.node(Node::Eigen(0));
    let body = nest(&mut builder, x, depth, f);
    let formula = builder.node(Node::Forall(body));
    let k = builder.axiom("k", formula);
    let goal = builder.theorem("p", formula, 0, &[Step::Gen, Step::Inst(e), Step::Axiom(k)]);
    builder.finish(&[goal])
}

#[test]
fn a_term_a_million_deep_is_checked_and_printed() {
    let checked = check(&generalised_instance(1_000_000, successor).encode()).unwrap();
    assert_eq!(checked.statement().unwrap().matches("(S ").count(), 2_000_000);
}

#[test]
fn evidence_a_million_deep_is_checked() {
    let mut tables = certificate("axiom k : A => A; axiom a : A; goal p : A = a within 1000000");
    let shapes: [(&[Step], &[Step]); 3] = [
        (&[Step::App, Step::Axiom(0)], &[]),
        (&[Step::App, Step::Abs(0)], &[Step::Axiom(1)]),
        (&[Step::Mu(0), Step::App, Step::Axiom(0)], &[]),
    ];
    for (before, after) in shapes {
        tables.steps =
            [before.repeat(1_000_000), vec![Step::Axiom(1)], after.repeat(1_000_000)].concat();
        assert_eq!(verdict(&tables), "accepted");
    }
}

#[test]
fn a_term_of_size_2_to_the_1000_is_checked_and_reported_but_has_no_statement() {
    let bytes = generalised_instance(1000, doubled).encode();
    let checked = check(&bytes).unwrap();
    assert!(
        checked.goals()[0].formula.starts_with("forall x0 . P (Pair (Pair")
            && checked.goals()[0].formula.len() < 500
    );
    assert_eq!(
        outcome(checked.statement()),
        format!("over the limit of {} [limit-print]", 50_000_000 + 2 * bytes.len())
    );
}

#[test]
fn indices_that_are_equal_modulo_65536_stay_distinct() {
    let mut builder = Builder::default();
    let constants = Vec::from_iter((0..=65536).map(|i| builder.constant(&format!("C{i:05}"))));
    constants.iter().for_each(|&constant| _ = builder.axiom(&format!("k{constant}"), constant));
    let goal = builder.theorem("p", constants[0], 0, &[Step::Axiom(0)]);
    let mut tables = builder.finish(&[goal]);
    assert_eq!(verdict(&tables), "accepted");
    for other in [256, 65536] {
        tables.steps[0] = Step::Axiom(other);
        assert_eq!(
            verdict(&tables),
            format!(
                "theorem p: step 0 (Assump): its conclusion: expected `C00000`, found `C{other:05}` [mismatch]"
            )
        );
    }
}

#[test]
fn a_chain_of_lemmas_takes_linear_work() {
    const LENGTH: u32 = 100_000;
    let starts = [
        "axiom k : A => A; goal p : A => A = abs[A] app k h0; goal q : A => A = abs[A] app p h0",
        "axiom k : A; goal p : A => A = abs[A] h0; goal q : A => A = abs[A] app p h0",
        "axiom k : A; goal p : (A => A) => A => A = abs[A => A] abs[A] app h1 h0; goal q : (A => A) => A => A = abs[A => A] app p h0",
    ];
    for start in starts {
        let mut tables = certificate(start);
        let link = tables.steps[tables.steps.len() - 4..].to_vec();
        for before in 1..LENGTH {
            tables.steps.extend([link[0], link[1], Step::Theorem(before), link[3]]);
            tables.theorems.push(corec_certs::Theorem {
                name: None,
                bound: u64::MAX,
                ..tables.theorems[1]
            });
        }
        let bytes = tables.encode();
        let mut limits = Limits::for_size(0);
        limits.work = 20 * LENGTH as usize;
        let steps = Vec::from_iter(corec_kernel::check(&bytes, limits).unwrap().weak_head_steps());
        assert_eq!(steps[LENGTH as usize], steps[0] + u64::from(LENGTH));
    }
}

/// `l0 = λx. x`, and each later lemma applies the one before it twice.
pub fn doubling_lemmas(height: usize) -> Certificate {
    let lemma = |i| {
        format!("; goal l{i} : A => A = abs[A] app l{0} app l{0} h0 within {1}", i - 1, u64::MAX)
    };
    certificate(
        &(1..=height).fold("axiom k : A; goal l0 : A => A = abs[A] h0".to_owned(), |text, i| {
            text + &lemma(i)
        }),
    )
}

/// `two two … two id k`, with the Church numeral 2 at ever higher formulas.
pub fn tower_of_redexes(height: usize) -> Certificate {
    let mut builder = Builder::default();
    let mut formulas = vec![builder.constant("A")];
    for i in 0..=height {
        formulas.push(builder.node(Node::Implies(formulas[i], formulas[i])));
    }
    let two = |i: usize| {
        [
            Step::Abs(formulas[i + 1]),
            Step::Abs(formulas[i]),
            Step::App,
            Step::Hypothesis(1),
            Step::App,
            Step::Hypothesis(1),
            Step::Hypothesis(0),
        ]
    };
    let mut steps = vec![Step::App; height + 1];
    steps.extend((0..height).rev().flat_map(two));
    steps.extend([
        Step::Abs(formulas[0]),
        Step::Hypothesis(0),
        Step::Axiom(builder.axiom("k", formulas[0])),
    ]);
    let goal = builder.theorem("p", formulas[0], u64::MAX, &steps);
    builder.finish(&[goal])
}

/// Gen and Inst in turn, so that each pair builds a new copy of a large formula.
pub fn instantiation_chain(length: usize) -> Certificate {
    let mut builder = Builder::default();
    let x = builder.node(Node::Bound(0));
    let body = nest(&mut builder, x, length, successor);
    let formula = builder.node(Node::Forall(body));
    let z = builder.constant("Z");
    let mut steps = vec![Step::Inst(z)];
    for level in 0..length as u32 {
        let e = builder.node(Node::Eigen(level));
        steps.extend([Step::Gen, Step::Inst(e)]);
    }
    steps.push(Step::Axiom(builder.axiom("k", formula)));
    let goal = nest(&mut builder, z, length, successor);
    let goal = builder.theorem("p", goal, 0, &steps);
    builder.finish(&[goal])
}

#[test]
fn small_certificates_that_ask_for_huge_work_meet_a_limit() {
    let code = |tables: Certificate| {
        check(&tables.encode())
            .err()
            .map(|error| error.code.to_string())
            .unwrap_or("accepted".into())
    };
    assert_eq!([doubling_lemmas(10), doubling_lemmas(100)].map(code), ["accepted", "limit-fuel"]);
    assert_eq!([tower_of_redexes(3), tower_of_redexes(50)].map(code), ["accepted", "limit-work"]);
    assert_eq!(
        [instantiation_chain(50), instantiation_chain(5000)].map(code),
        ["accepted", "limit-work"]
    );
}

#[test]
fn a_count_of_steps_that_passes_64_bits_is_a_false_bound() {
    let mut limits = Limits::for_size(0);
    limits.fuel = usize::MAX;
    let with = |height| outcome(corec_kernel::check(&doubling_lemmas(height).encode(), limits));
    assert_eq!(
        (with(63), with(64)),
        ("accepted".into(), "theorem l64: it takes 2^64 steps or more [false-bound]".into())
    );
}
