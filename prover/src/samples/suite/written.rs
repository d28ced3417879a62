//! Certificates that must be rejected, each with a nearly equal twin that must be accepted.
//! The headings are the ways in which other checkers have gone wrong.

use crate::samples::notation::certificate;
use corec_certs::{Certificate, Node, Step, sha256};
use corec_kernel::Code;

pub struct WrittenCase {
    pub name: &'static str,
    pub accepted: Vec<u8>,
    pub rejected: Vec<u8>,
    pub code: Code,
}

/// The twin with its text `from` changed to `to`.
fn text(name: &'static str, code: Code, twin: &str, from: &str, to: &str) -> WrittenCase {
    assert_eq!(twin.matches(from).count(), 1, "{name}");
    WrittenCase {
        name,
        accepted: certificate(twin).encode(),
        rejected: certificate(&twin.replace(from, to)).encode(),
        code,
    }
}

/// The twin with its tables changed.
fn tables(
    name: &'static str,
    code: Code,
    twin: &str,
    change: impl Fn(&mut Certificate),
) -> WrittenCase {
    let mut changed = certificate(twin);
    change(&mut changed);
    WrittenCase { name, accepted: certificate(twin).encode(), rejected: changed.encode(), code }
}

/// The twin with its bytes changed, and with `reseal`, a right checksum again.
fn bytes(
    name: &'static str,
    code: Code,
    reseal: bool,
    change: impl Fn(&mut Vec<u8>),
) -> WrittenCase {
    let accepted = certificate(FACT).encode();
    let mut rejected = accepted[..accepted.len() - if reseal { 32 } else { 0 }].to_vec();
    change(&mut rejected);
    if reseal {
        rejected.extend(sha256(&rejected));
    }
    WrittenCase { name, accepted, rejected, code }
}

const FACT: &str = "axiom k : P; goal p : P = k";
const CYCLE: &str = "axiom k : A => A; goal p : A = mu[A] app k h0";
const CLIMB: &str = "axiom k : forall P #0 => P #0; goal p : forall P #0 = mu[forall P #0] gen app inst[e0] k inst[e0] h0";
const FUNCTION: &str = "axiom k : A => B; goal p : A => B = mu[A => B] abs[A] app k h0";
const GROUP: &str = "axiom ka : B => A; axiom kb : A => B; opens goal p : A = app ka q; joins goal q : B = app kb p";
const TWO_FACTS: &str = "axiom k : P; axiom l : Q; goal p : P = k; goal q : Q = l";

pub fn all() -> Vec<WrittenCase> {
    [
        guard(),
        inductive_axioms(),
        variables(),
        equality_and_sharing(),
        scope(),
        bounds(),
        form(),
        names(),
        encoding(),
        unusual_twins(),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn guard() -> Vec<WrittenCase> {
    let unguarded = |name, twin, from, to| text(name, Code::Unguarded, twin, from, to);
    let gen_inst = "axiom k : forall P #0 => Q #0; goal p : forall P #0 => Q #0 = mu[forall P #0 => Q #0] gen abs[P e0] app inst[e0] k h0";
    vec![
        // The guard reduces, or skips a position.
        unguarded("guard-own-variable", CYCLE, "app k h0", "h0"),
        unguarded("guard-eta", FUNCTION, "app k h0", "app h1 h0"),
        unguarded("guard-redex", CYCLE, "app k h0", "app abs[A] h0 h0"),
        unguarded("guard-redex-over-axiom", CYCLE, "app k h0", "app abs[A] app k h0 h0"),
        unguarded("guard-own-variable-gen-inst", CLIMB, "app inst[e0] k inst", "inst"),
        unguarded("guard-eta-gen-inst", gen_inst, "inst[e0] k", "inst[e0] h1"),
        unguarded("guard-redex-gen-inst", CLIMB, "inst[e0] k", "inst[e0] gen abs[P e1] h0"),
        // The guard under nesting, or in the wrong context.
        unguarded("guard-nested-mu", CYCLE, "app k h0", "mu[A] h1"),
        unguarded("guard-mu-at-head", CYCLE, "app k h0", "mu[A] app k h1"),
        unguarded(
            "guard-inside-argument",
            "axiom k : A => A; goal p : A = mu[A] app k mu[A] app k h0",
            "app k h0",
            "h0",
        ),
        unguarded(
            "guard-hypothesis-numbered-as-axiom",
            "axiom j : Z; axiom k : A => A; goal p : (A => A) => A = abs[A => A] mu[A] app k h0",
            "app k",
            "app h1",
        ),
        // Something else passes as the guard.
        unguarded(
            "guard-lemma",
            "axiom k : A => A; lemma id : A => A = abs[A] h0; goal p : A = mu[A] app k h0",
            "app k",
            "app id",
        ),
        unguarded(
            "guard-lemma-that-is-an-axiom",
            "axiom k : A => A; lemma l : A => A = k; goal p : A = mu[A] app k h0",
            "app k",
            "app l",
        ),
        unguarded(
            "guard-group-first",
            "axiom k : A => A; opens goal p : A = app k q; joins goal q : A = app k p",
            "app k q",
            "q",
        ),
        unguarded(
            "guard-group-last",
            "axiom k : A => A; opens goal p : A = app k q; joins goal q : A = app k p",
            "app k p",
            "p",
        ),
        unguarded(
            "guard-group-of-one",
            "axiom k : A => A; opens goal p : A = app k p",
            "app k p",
            "p",
        ),
        text(
            "mu-of-another-formula",
            Code::Mismatch,
            "axiom k : A => A; axiom l : A => B; goal p : A = mu[A] app k h0",
            "app k",
            "app l",
        ),
    ]
}

fn inductive_axioms() -> Vec<WrittenCase> {
    let unguarded = |name, twin, from, to| text(name, Code::Unguarded, twin, from, to);
    let both = "axiom k : A => A; inductive axiom i : A => A; goal p : A = mu[A] app k app i h0";
    let group = "axiom k : A => A; inductive axiom i : A => A; opens goal p : A = app k app i q; joins goal q : A = app k p";
    let three = "inductive axiom i : P; axiom k : P; inductive axiom j : P; goal p : P = i";
    let mut empty_table = certificate(FACT).encode();
    empty_table.splice(empty_table.len() - 32.., [0; 8]);
    empty_table[8] = 2;
    let mut earlier_version = certificate(three).encode();
    earlier_version.truncate(earlier_version.len() - 32);
    earlier_version[8] = 1;
    let resealed = |name, code, mut rejected: Vec<u8>| {
        rejected.extend(sha256(&rejected));
        WrittenCase { name, accepted: certificate(three).encode(), rejected, code }
    };
    vec![
        unguarded("inductive-guard", both, "app k app i", "app i app i"),
        unguarded("inductive-guard-over-ordinary", both, "app k app i", "app i app k"),
        unguarded("inductive-guard-in-group", group, "app k p", "app i p"),
        unguarded("inductive-guard-gen-inst", CLIMB, "axiom k", "inductive axiom k"),
        unguarded("inductive-guard-under-lambda", FUNCTION, "axiom k", "inductive axiom k"),
        tables("inductive-out-of-range", Code::BadIndex, three, |c| c.inductive[1] = 3),
        tables("inductive-twice", Code::Duplicate, three, |c| c.inductive[1] = 0),
        tables("inductive-out-of-order", Code::Duplicate, three, |c| c.inductive.reverse()),
        resealed("inductive-table-empty", Code::BadVersion, empty_table),
        resealed("inductive-table-in-version-1", Code::BadEncoding, earlier_version),
    ]
}

fn variables() -> Vec<WrittenCase> {
    let swap = "axiom k : forall forall R #1 #0; goal p : forall forall R #1 #0 = gen gen inst[e1] inst[e0] k";
    let keep = "axiom k : Z; goal p : forall P #0 => forall P #1 = gen abs[P e0] gen h0";
    vec![
        // A missing shift, and the eigenvariable condition.
        text(
            "abs-eigen-escapes",
            Code::Unbound,
            "goal p : forall P #0 => forall P #1 = gen abs[P e0] gen h0",
            "#1 = gen abs[P e0]",
            "#0 = gen abs[P e1]",
        ),
        text("gen-over-hypothesis", Code::Mismatch, keep, "forall P #1", "forall P #0"),
        text(
            "gen-captures-hypothesis",
            Code::Unbound,
            "axiom k : Z; goal p : P C => forall P C = abs[P C] gen h0",
            "forall P C = abs[P C]",
            "forall P #0 = abs[P e0]",
        ),
        text(
            "gen-captures-mu-hypothesis",
            Code::Unbound,
            "axiom k : forall (forall P #0) => P #0; goal p : P C = inst[C] mu[forall P #0] gen app inst[e0] k h0",
            "inst[C] mu[forall P #0] gen app inst[e0] k h0",
            "inst[C] gen mu[P e1] app inst[e1] k gen h0",
        ),
        text(
            "gen-over-mu-hypothesis",
            Code::Mismatch,
            "axiom k : forall (forall P #1) => P #0; goal p : forall P #0 = gen mu[P e0] app inst[e0] k gen h0",
            "(forall P #1)",
            "(forall P #0)",
        ),
        text(
            "eigenvariable-after-its-gen",
            Code::Unbound,
            "axiom k : (forall P #0) => P C => Z; axiom l : forall P #0; goal p : Z = app app k gen inst[e0] l inst[C] l",
            "inst[C]",
            "inst[e0]",
        ),
        // Capture.
        text(
            "inst-captures",
            Code::Mismatch,
            "axiom k : forall forall R #1 #0; goal p : forall forall R #1 #0 = gen inst[e0] k",
            "p : forall forall R #1 #0",
            "p : forall forall R #0 #0",
        ),
        text(
            "inst-with-bound-variable",
            Code::Unbound,
            "axiom k : forall forall R #1 #0; goal p : forall R C #0 = inst[C] k",
            "R C #0 = inst[C]",
            "R #0 #0 = inst[#0]",
        ),
        text("inst-order", Code::Mismatch, swap, "inst[e1] inst[e0]", "inst[e0] inst[e1]"),
        text(
            "inst-without-quantifier",
            Code::Mismatch,
            "axiom k : forall P #0; goal p : P C = inst[C] k",
            "inst[C]",
            "inst[C] inst[C]",
        ),
        text(
            "inst-with-formula",
            Code::BadSort,
            "axiom k : forall P; goal p : P = inst[C] k",
            "[C]",
            "[C => C]",
        ),
        // Loose variables, and summaries that overflow.
        text(
            "loose-in-axiom",
            Code::Unbound,
            "axiom k : P; axiom l : forall Q #0; goal p : P = k",
            "#0",
            "#1",
        ),
        text(
            "loose-in-goal",
            Code::Unbound,
            "axiom k : forall P #0; goal p : P C = inst[C] k",
            "P C",
            "P #0",
        ),
        text(
            "loose-in-premise",
            Code::Unbound,
            "axiom k : P; axiom l : Q C => P; goal p : P = k",
            "Q C",
            "Q #0",
        ),
        text(
            "loose-in-conclusion",
            Code::Unbound,
            "axiom k : P; axiom l : P => Q C; goal p : P = k",
            "Q C",
            "Q #0",
        ),
        text(
            "eigenvariable-in-axiom",
            Code::Unbound,
            "axiom k : P; axiom l : forall Q #0 C => P; goal p : P = k",
            "#0 C",
            "e0 C",
        ),
        text(
            "eigenvariable-in-goal",
            Code::Unbound,
            "axiom k : forall P #0; goal p : P C = inst[C] k",
            "P C = inst[C]",
            "P e0 = inst[e0]",
        ),
        text(
            "largest-bound-variable",
            Code::Unbound,
            "axiom k : P; axiom l : forall Q #0; goal p : P = k",
            "#0",
            "#4294967295",
        ),
        text(
            "largest-eigenvariable",
            Code::Unbound,
            "axiom k : forall P; goal p : forall P = gen inst[e0] k",
            "e0",
            "e4294967295",
        ),
        text(
            "variable-equal-modulo-256",
            Code::Unbound,
            "axiom k : forall P; goal p : forall P = gen inst[e0] k",
            "e0",
            "e256",
        ),
    ]
}

fn equality_and_sharing() -> Vec<WrittenCase> {
    let mismatch = |name, twin, from, to| text(name, Code::Mismatch, twin, from, to);
    let two = "axiom k : (A => A) => (B => B) => Z; goal p : Z = app app k abs[A] h0 abs[B] h0";
    vec![
        // Faulty equality.
        mismatch(
            "swapped-in-goal",
            "axiom k : forall forall R #1 #0; goal p : forall forall R #1 #0 = k",
            "#1 #0 =",
            "#0 #1 =",
        ),
        mismatch(
            "swapped-in-axiom",
            "axiom k : forall forall R #1 #0; goal p : forall forall R #1 #0 = k",
            "#1 #0;",
            "#0 #1;",
        ),
        mismatch(
            "one-more-argument",
            "axiom k : P (F A); goal p : P (F A) = k",
            "(F A) =",
            "(F A B) =",
        ),
        mismatch(
            "application-for-implication",
            "axiom k : A => B; goal p : A => B = k",
            "A => B =",
            "A B =",
        ),
        mismatch("another-constant", "axiom k : P A; goal p : P A = k", "P A =", "P B ="),
        mismatch(
            "wrong-argument",
            "axiom k : A => Z; axiom a : A; axiom b : B; goal p : Z = app k a",
            "app k a",
            "app k b",
        ),
        mismatch(
            "argument-to-an-atom",
            "axiom k : A => Z; axiom a : A; goal p : Z = app k a",
            "k : A => Z",
            "k : Z",
        ),
        mismatch(
            "argument-to-a-quantifier",
            "axiom k : forall A => Z; axiom a : A; goal p : Z = app inst[C] k a",
            "inst[C] ",
            "",
        ),
        // Sharing that ignores the context.
        mismatch("same-steps-under-another-hypothesis", two, "(B => B)", "(B => A)"),
        text(
            "hypothesis-outside-its-abs",
            Code::BadIndex,
            "axiom k : (A => A) => A => Z; axiom a : A; goal p : Z = app app k abs[A] h0 a",
            "h0 a",
            "h0 h0",
        ),
        text(
            "hypothesis-outside-its-mu",
            Code::BadIndex,
            "axiom k : P => P => Z; axiom l : P => P; goal p : Z = app app k mu[P] app l h0 mu[P] app l h0",
            "h0 mu[P] app",
            "h0 app",
        ),
        text(
            "hypothesis-of-another-theorem",
            Code::BadIndex,
            "axiom k : A; lemma l : A => A = abs[A] h0; goal p : A = k",
            "A = k",
            "A = h0",
        ),
        // Hash-consing.
        tables("duplicate-constant", Code::Duplicate, FACT, |c| c.nodes.push(c.nodes[0])),
        tables("duplicate-implication", Code::Duplicate, CYCLE, |c| c.nodes.push(c.nodes[1])),
        tables("duplicate-variable", Code::Duplicate, CLIMB, |c| c.nodes.push(Node::Bound(0))),
        tables(
            "duplicate-among-many-parents",
            Code::Duplicate,
            "axiom j : A B C D; axiom k : P (A X) (B X) (C X) (D X); goal p : A B C D = j",
            |c| {
                let parents = Vec::from_iter(
                    c.nodes.iter().copied().filter(|node| matches!(node, Node::App(_, 8))),
                );
                c.nodes.push(parents[3]);
            },
        ),
    ]
}

fn scope() -> Vec<WrittenCase> {
    vec![
        // The goal is never reached, or only under assumptions.
        tables("no-steps", Code::BadEncoding, FACT, |c| c.steps.clear()),
        tables("no-theorems", Code::NoGoal, FACT, |c| {
            (c.theorems, c.goals, c.steps) = Default::default()
        }),
        text("no-goal", Code::NoGoal, FACT, "goal", "lemma"),
        tables("goal-without-theorem", Code::BadIndex, TWO_FACTS, |c| {
            _ = (c.theorems.pop(), c.steps.pop())
        }),
        tables("goal-without-evidence", Code::BadEncoding, TWO_FACTS, |c| c.steps.truncate(1)),
        tables("goal-twice", Code::Duplicate, TWO_FACTS, |c| c.goals = vec![0, 0]),
        text("first-step-dropped", Code::BadIndex, CYCLE, "mu[A] ", ""),
        text("last-step-dropped", Code::BadEncoding, CYCLE, " h0", ""),
        text("step-left-over", Code::BadEncoding, FACT, "= k", "= k k"),
        text("proof-of-another-goal", Code::Mismatch, TWO_FACTS, "P = k", "P = l"),
        text(
            "goal-only-under-abs",
            Code::Mismatch,
            "axiom k : Z; goal p : A => A = abs[A] h0",
            "p : A => A",
            "p : A",
        ),
        text(
            "open-hypothesis",
            Code::BadIndex,
            "axiom k : Z; goal p : A => A = abs[A] h0",
            "A => A = abs[A]",
            "A =",
        ),
        text(
            "false-lemma-that-no-goal-uses",
            Code::Mismatch,
            "axiom k : P; goal p : P = k; lemma l : P = k",
            "l : P",
            "l : Q",
        ),
        // Self and forward references.
        text(
            "theorem-cites-itself",
            Code::BadIndex,
            "axiom k : A => A; opens goal p : A = app k p",
            "opens ",
            "",
        ),
        text(
            "theorem-cites-later-one",
            Code::BadIndex,
            "axiom k : P; goal p : P = k; goal q : P = k",
            "p : P = k",
            "p : P = q",
        ),
        text("group-cites-past-its-end", Code::BadIndex, GROUP, "joins", "opens"),
        text("group-that-nothing-opens", Code::BadGroup, GROUP, "opens", "joins"),
        text("group-joins-a-lone-theorem", Code::BadGroup, GROUP, "opens ", ""),
        tables("axiom-out-of-range", Code::BadIndex, FACT, |c| c.steps[0] = Step::Axiom(1)),
        tables("axiom-equal-modulo-65536", Code::BadIndex, FACT, |c| {
            c.steps[0] = Step::Axiom(65536)
        }),
    ]
}

fn bounds() -> Vec<WrittenCase> {
    let false_bound = |name, twin: &str, least: u64| {
        text(
            name,
            Code::FalseBound,
            &format!("{twin} within {least}"),
            &format!("within {least}"),
            &format!("within {}", least - 1),
        )
    };
    let apply = "axiom k : A => B; lemma l : (A => B) => A => B = abs[A => B] abs[A] app h1 h0";
    vec![
        // Data that the producer derived.
        false_bound("bound-mu", CYCLE, 1),
        false_bound("bound-mu-and-beta", FUNCTION, 2),
        false_bound(
            "bound-under-quantifiers",
            "axiom k : Z; goal p : forall A => forall B => A = gen abs[A] gen abs[B] h1",
            2,
        ),
        false_bound("bound-group", "axiom k : A => B; opens goal p : A => B = abs[A] app k h0", 2),
        false_bound("bound-redex", "axiom k : A; goal p : A = app abs[A] app abs[A] h0 h0 k", 2),
        false_bound(
            "bound-through-lemma",
            "axiom k : A => A; lemma l : A = mu[A] app k h0; goal p : A = l",
            1,
        ),
        false_bound(
            "bound-through-identity",
            "axiom k : A => A; lemma l : B => A => A = abs[B] abs[A] h0; axiom b : B; goal p : A = app app l b mu[A] app k h0",
            3,
        ),
        false_bound(
            "bound-through-fresh-function",
            &format!("{apply}; goal p : (A => B) => A => B = abs[A => B] app l h0"),
            3,
        ),
        false_bound(
            "bound-through-given-function",
            &format!("{apply}; goal p : A => B = app l abs[A] app k h0"),
            3,
        ),
        false_bound(
            "bound-through-two-lemmas",
            &format!(
                "{apply}; lemma m : (A => B) => A => B = l; goal p : A => B = app m abs[A] app k h0"
            ),
            3,
        ),
        false_bound(
            "bound-through-argument-of-function",
            "axiom k : A => A; lemma l : (A => A) => A = abs[A => A] app h0 mu[A] app k h0; goal p : A = app l abs[A] h0",
            3,
        ),
    ]
}

fn form() -> Vec<WrittenCase> {
    vec![
        tables("node-is-its-own-child", Code::BadIndex, FACT, |c| c.nodes.push(Node::App(0, 1))),
        tables("node-points-forward", Code::BadIndex, FACT, |c| {
            c.nodes.extend([Node::Forall(2), Node::Implies(0, 0)])
        }),
        tables("formula-out-of-range", Code::BadIndex, FACT, |c| c.axioms[0].formula = 1),
        // Node 1 is `P => P`, which checking has built by then.
        tables(
            "step-names-a-built-node",
            Code::BadIndex,
            "axiom k : P; goal p : P = app abs[P] h0 k; goal q : P = app abs[P] k k",
            |c| c.steps[5] = Step::Abs(1),
        ),
        text(
            "variable-as-formula",
            Code::BadSort,
            "axiom k : P; axiom l : forall P #0; goal p : P = k",
            "P #0",
            "#0",
        ),
        text(
            "variable-as-predicate",
            Code::BadSort,
            "axiom k : P; axiom l : forall P #0 => P; goal p : P = k",
            "P #0",
            "#0 P",
        ),
        text(
            "variable-as-conclusion",
            Code::BadSort,
            "axiom k : P; axiom l : forall P => P #0; goal p : P = k",
            "P #0",
            "#0",
        ),
        text(
            "eigenvariable-as-hypothesis",
            Code::BadSort,
            "axiom k : P; goal p : forall P => P = gen abs[P] h0",
            "abs[P]",
            "abs[e0]",
        ),
        text(
            "formula-as-argument",
            Code::BadSort,
            "axiom k : P; axiom l : Q (A B); goal p : P = k",
            "A B",
            "A => B",
        ),
        text(
            "formula-as-function",
            Code::BadSort,
            "axiom k : P; axiom l : (Q A) B; goal p : P = k",
            "Q A",
            "forall Q",
        ),
    ]
}

fn names() -> Vec<WrittenCase> {
    let renamed = |name, to: &'static str| {
        tables(name, Code::BadName, FACT, move |c| c.names = c.names.replace("p\n", to))
    };
    let with_name = |name| {
        let mut tables = certificate(FACT);
        tables.names += name;
        tables.encode()
    };
    vec![
        // Misleading names.
        text(
            "axiom-name-twice",
            Code::Duplicate,
            "axiom k : P; axiom l : Q; goal p : P = k",
            "axiom l",
            "axiom k",
        ),
        text("goal-named-as-axiom", Code::Duplicate, FACT, "goal p", "goal k"),
        tables("name-twice", Code::Duplicate, FACT, |c| c.names += "p\n"),
        tables("names-out-of-order", Code::Duplicate, FACT, |c| c.names = "P\np\nk\n".into()),
        text(
            "lower-case-constant",
            Code::BadName,
            "axiom k : P X0; goal p : P X0 = k",
            "X0;",
            "x0;",
        ),
        tables("goal-without-name", Code::BadName, FACT, |c| c.theorems[0].name = None),
        tables("constant-name-out-of-range", Code::BadIndex, FACT, |c| c.nodes[0] = Node::Const(3)),
        tables("axiom-name-out-of-range", Code::BadIndex, FACT, |c| c.axioms[0].name = 3),
        text(
            "name-of-axiom-and-constant",
            Code::Duplicate,
            "axiom P : P; goal p : P = P",
            "goal p",
            "goal P",
        ),
        // U+2160 has the property Uppercase without being of category Lu, and U+01C5 lacks it.
        text("title-case-constant", Code::BadName, "axiom k : P Ⅰ; goal p : P Ⅰ = k", "Ⅰ;", "ǅ;"),
        WrittenCase {
            accepted: with_name("z\n"),
            ..tables("unused-name", Code::BadName, FACT, |c| c.names += "z z\n")
        },
        // Unicode 17 added U+10940, and left U+1095A unassigned.
        WrittenCase {
            accepted: with_name("\u{10940}\n"),
            ..tables("name-of-unicode-17", Code::BadName, FACT, |c| c.names += "\u{1095A}\n")
        },
        renamed("name-with-space", "p q\n"),
        renamed("name-with-punctuation", "p:\n"),
        renamed("name-with-backslash", "p\\u{e9}\n"),
        renamed("name-with-escape-character", "p\u{1b}\n"),
        renamed("name-with-direction-mark", "p\u{202e}\n"),
        renamed("name-without-line-feed", "p"),
        renamed("empty-name", "p\n\n"),
        tables("name-starts-with-digit", Code::BadName, FACT, |c| {
            c.names = c.names.replace('P', "0P")
        }),
    ]
}

/// For a checker that is too strict, it is the accepted ones that matter here.
fn unusual_twins() -> Vec<WrittenCase> {
    let large_bound = |name, bound: u64| {
        let twin = format!("{CYCLE} within {bound}");
        text(name, Code::FalseBound, &twin, &bound.to_string(), "0")
    };
    let edited = |name, code, twin: fn(&mut Certificate), fault: fn(&mut Certificate)| {
        let mut tables = certificate(TWO_FACTS);
        twin(&mut tables);
        let accepted = tables.encode();
        fault(&mut tables);
        WrittenCase { name, accepted, rejected: tables.encode(), code }
    };
    vec![
        large_bound("bound-of-2-to-the-32", 1 << 32),
        large_bound("largest-bound", u64::MAX),
        text(
            "names-of-every-shape",
            Code::BadName,
            "axiom _0 : Éq' T²; axiom 证明 : Ω_; goal λ' : Éq' T² = _0",
            "Ω_",
            "ω_",
        ),
        edited("goals-in-any-order", Code::Duplicate, |c| c.goals.reverse(), |c| c.goals.push(1)),
        edited(
            "names-in-the-order-of-utf-16",
            Code::Duplicate,
            |c| c.names += "Ａ\n𝐀\n",
            |c| c.names = c.names.replace("Ａ\n𝐀", "𝐀\nＡ"),
        ),
        edited(
            "unused-node-need-not-be-closed",
            Code::Unbound,
            |c| c.nodes.extend([Node::Bound(u32::MAX), Node::App(0, 2)]),
            |c| c.axioms[1].formula = 3,
        ),
    ]
}

fn encoding() -> Vec<WrittenCase> {
    // After the header come 8 bytes for the length of the names, 6 of names, and 8 for the count of
    // nodes.
    vec![
        bytes("empty-file", Code::BadMagic, false, Vec::clear),
        bytes("wrong-magic", Code::BadMagic, true, |b| b[1] = b'D'),
        bytes("later-version", Code::BadVersion, true, |b| b[8] = 2),
        bytes("version-4", Code::BadVersion, true, |b| b[8] = 4),
        bytes("magic-alone", Code::BadChecksum, false, |b| b.truncate(8)),
        bytes("header-alone", Code::BadChecksum, false, |b| b.truncate(12)),
        bytes("wrong-checksum", Code::BadChecksum, false, |b| *b.last_mut().unwrap() ^= 1),
        bytes("byte-after-checksum", Code::BadChecksum, false, |b| b.push(0)),
        bytes("byte-after-tables", Code::BadEncoding, true, |b| b.push(0)),
        bytes("tables-cut-short", Code::BadEncoding, true, |b| b.truncate(b.len() - 1)),
        bytes("names-of-huge-length", Code::BadEncoding, true, |b| b[12..20].fill(0x7F)),
        bytes("names-not-utf8", Code::BadEncoding, true, |b| b[20] = 0xFF),
        bytes("count-of-2-to-the-32-plus-1", Code::BadEncoding, true, |b| b[30] = 1),
        bytes("unknown-tag", Code::BadEncoding, true, |b| b[34] = 6),
        // The one theorem has 21 bytes, and the goals have 12.
        bytes("option-byte-2", Code::BadEncoding, true, |b| {
            *b.iter_mut().nth_back(32).unwrap() = 2
        }),
    ]
}
