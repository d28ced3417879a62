//! Proofs in `fof`. Each wrong one is a small change to one that is accepted.

use crate::statement;
use corec_prover::{Error, ErrorKind, Options, Report, import_tstp};
use corec_tests::folder::Folder;

/// The proof is the problem's own formulas, and then `steps`.
struct Proof {
    problem: &'static str,
    steps: &'static str,
}

impl Proof {
    fn import(&self, from: &str, to: &str) -> Result<Report, Error> {
        let text = format!("{}{}", self.problem, self.steps);
        assert!(text.contains(from), "{from}");
        let folder = Folder::with(&[("a.p", self.problem)]);
        let proof = text.replace(from, to);
        import_tstp("proof", proof.as_bytes(), &folder.path().join("a.p"), &Options::default())
    }

    fn accepted(&self) -> Report {
        let report = self.import("", "").unwrap_or_else(|error| panic!("{error}"));
        assert!(report.certificate().is_some(), "{}", report.text());
        report
    }

    fn assert_fails(&self, kind: ErrorKind, changes: &[[&str; 3]]) {
        self.accepted();
        for [from, to, message] in changes {
            let error = self.import(from, to).err().expect(to);
            assert_eq!((error.kind(), error.message()), (kind, *message));
        }
    }
}

const SKOLEM: Proof = Proof {
    problem: "fof(a, axiom, ![X]: ?[Y]: (r(X, Y) & ![Z]: t(Z, Y))).
        fof(b, axiom, ?[X]: q(X, k)).
        fof(c, conjecture, ?[Y]: r(k, Y)).
        ",
    steps: "fof(n, negated_conjecture, ~?[Y]: r(k, Y), inference(negate, [status(cth)], [c])).
        fof(s, plain, ![X]: (r(X, f(X)) & ![Z]: t(Z, f(X))),
            inference(skolemize, [status(esa), new_symbols(skolem, [f]), skolemize(Y, f(X))], [a])).
        fof(u, plain, q(w, k), inference(skolemize, [status(esa), new_symbols(skolem, [w])], [b])).
        fof(e, plain, $false, inference(any, [status(thm)], [s, n])).
        ",
};

#[test]
fn the_statement_has_the_problem_and_a_choice_for_each_function() {
    let report = SKOLEM.accepted();
    assert_eq!(statement(report.certificate().unwrap()), "inductive axiom a : forall x0 . (forall x1 . (P2'r x0 x1, forall x2 . (P2't x2 x1 => False) => False) => False) => False
inductive axiom b : (forall x0 . P2'q x0 F0'k => False) => False
inductive axiom choice'F1'f : (forall x0 . (forall x1 . (\
(forall x2 . (P2'r x1 x2, forall x3 . (P2't x3 x2 => False) => False) => False) => False, \
(P2'r x1 (x0 x1), forall x2 . (P2't x2 (x0 x1) => False) => False) => False) => False) => False) => False
lemma refutation' : (((forall x0 . P2'r F0'k x0 => False) => False) => False) => False
");
    let json: serde_json::Value = serde_json::from_str(&report.json()).unwrap();
    let lines = json["audit"]["statement"].as_array().unwrap();
    let told = |key| Vec::from_iter(lines.iter().map(|line| line[key].as_str().unwrap_or("-")));
    assert_eq!(told("name"), ["a", "b", "choice'F1'f", "refutation'"]);
    assert_eq!(told("law"), ["-", "-", "choice", "-"]);
    assert_eq!(told("formula")[1..], ["?[X]: q(X, k)", "-", "?[Y]: r(k, Y)"]);
    assert_eq!(lines[3]["line"], 3);
}

#[test]
fn a_skolem_symbol_is_fresh_and_takes_its_arguments() {
    SKOLEM.assert_fails(
        ErrorKind::Rejected,
        &[
            ["f(X)", "f", "the step `s` does not follow from its parents, whatever `f` means"],
            [
                "![Z]: t(Z, f(X))",
                "![X]: t(X, f(X))",
                "the step `s` is not a Skolem form of its parent, since it can be true where that is false",
            ],
            [
                "q(w, k), inference(skolemize, [status(esa), new_symbols(skolem, [w])]",
                "q(k, k), inference(skolemize, [status(esa), new_symbols(skolem, [k])]",
                "the step `u` brings in `k`, which is not fresh: the problem has it",
            ],
            [
                "q(w, k), inference(skolemize, [status(esa), new_symbols(skolem, [w])]",
                "q(f(k), k), inference(skolemize, [status(esa)]",
                "the step `u` brings in `f`, which is not fresh: the step `s` has it",
            ],
        ],
    );
}

#[test]
fn the_conjecture_is_the_problem_s_and_is_never_assumed() {
    SKOLEM.assert_fails(
        ErrorKind::Rejected,
        &[
            [
                "[s, n]",
                "[c, n]",
                "the step `e` uses `c` as if it were true, but that is to be proved",
            ],
            [
                "[status(cth)], [c]",
                "[status(cth)], [b]",
                "the step `n` does not follow from its parents",
            ],
            [
                "conjecture, ?[Y]: r(k, Y)",
                "conjecture, ?[Y]: r(Y, Y)",
                "the step `c` is not a conjecture of the problem",
            ],
            ["?[X]: q(X, k)", "![X]: q(X, k)", "the step `b` is not a clause of the problem"],
            [
                "(r(X, Y) & ![Z]: t(Z, Y))",
                "(r(Y, X) & ![Z]: t(Z, Y))",
                "the step `a` is not a formula of the problem",
            ],
        ],
    );
    let relabelled = SKOLEM.import("fof(c, conjecture", "fof(c, axiom").unwrap();
    assert_eq!(relabelled.certificate(), SKOLEM.accepted().certificate());
}

const CHOICE: Proof = Proof {
    problem: "fof(a, axiom, ![X]: ?[Y]: (r(X, Y) & ?[Z]: r(Y, Z))).
        fof(c, conjecture, ?[Y]: r(k, Y)).
        ",
    steps: "fof(n, negated_conjecture, ~?[Y]: r(k, Y), inference(negated_conjecture, [], [c])).
        fof(g, plain, ![X]: (?[Y]: (r(X, Y) & ?[Z]: r(Y, Z)) => (r(X, f(X)) & ?[Z]: r(f(X), Z))),
            introduced(choice_axiom, [])).
        fof(h, plain, ![X]: (?[Z]: r(f(X), Z) => r(f(X), m(X))), introduced(choice_axiom, [])).
        fof(s, plain, ![X]: (r(X, f(X)) & r(f(X), m(X))),
            inference(skolemisation, [status(esa), new_symbols(skolem, [f, m])], [a, h, g])).
        fof(e, plain, $false, inference(resolution, [], [s, n])).
        ",
};

#[test]
fn a_stated_choice_is_derived_and_two_may_not_be_circular() {
    CHOICE.assert_fails(
        ErrorKind::Rejected,
        &[
            ["=> r(f(X), m(X))", "=> r(m(X), f(X))", "the step `h` has no parent, and may be false, whatever `m` means"],
            [
                "(?[Y]: (r(X, Y) & ?[Z]: r(Y, Z)) => (r(X, f(X))",
                "(?[Y]: (r(m(X), Y) & ?[Z]: r(Y, Z)) => (r(m(X), f(X))",
                "the step `h` brings in `m`, which is not fresh: it depends on `g`, which has that symbol",
            ],
        ],
    );
}

const DEFINITION: Proof = Proof {
    problem: "fof(a, axiom, ![X]: (p(X) & ?[Y]: q(X, Y))).
        fof(b, axiom, j = k).
        fof(c, conjecture, p(k)).
        ",
    steps: "fof(n, negated_conjecture, ~p(k), inference(negate, [status(cth)], [c])).
        fof(d, plain, ![X]: (def(X) <=> (p(X) & ?[Y]: q(X, Y))), introduced(definition)).
        fof(f, plain, def(j), inference(apply_def, [status(thm)], [a, d])).
        fof(g, plain, def(k), inference(rw, [status(thm)], [f, b])).
        fof(e, plain, $false, inference(any, [status(thm)], [g, d, n])).
        ",
};

#[test]
fn a_definition_is_fresh_and_not_circular_and_takes_every_variable() {
    DEFINITION.assert_fails(
        ErrorKind::Rejected,
        &[
            ["<=> (p(X)", "<=> (~def(X)", "the step `d` defines `def` in terms of itself"],
            [
                "(def(X) <=>",
                "(def <=>",
                "the step `d` defines `def` with a variable that it does not take",
            ],
            ["(def(X) <=>", "(q(X, X) <=>", "the step `d` has no parent, and may be false"],
        ],
    );
    assert!(!statement(DEFINITION.accepted().certificate().unwrap()).contains("def"));
}

#[test]
fn half_a_definition_is_enough_to_fold_with() {
    let half = "((p(X) & ?[Y]: q(X, Y)) | ~def(X))";
    let report = DEFINITION.import("(def(X) <=> (p(X) & ?[Y]: q(X, Y)))", half).unwrap();
    assert!(report.certificate().is_some());
}

const SUBGOALS: Proof = Proof {
    problem: "fof(a, axiom, p & q).\nfof(c, conjecture, q & p).\n",
    steps: "fof(s, plain, q, inference(strip, [], [c])).
        fof(t, plain, q => p, inference(strip, [], [c])).
        fof(m, plain, ~q, inference(negate, [], [s])).
        fof(n, plain, ~(q => p), inference(negate, [], [t])).
        fof(e, plain, $false, inference(simplify, [], [m, a])).
        fof(f, plain, $false, inference(simplify, [], [n, a])).
        ",
};

#[test]
fn every_subgoal_has_to_be_proved() {
    let short =
        "the step `e` ends the proof, but not all that the problem conjectures has been shown";
    let mixed = "the step `f` rests on the negations of several conjectures, so it cannot show that each holds";
    SUBGOALS.assert_fails(
        ErrorKind::Limit,
        &[["fof(f,", "% fof(f,", short], ["[n, a]", "[n, m]", mixed]],
    );
    let weak = "the step `s` splits the conjecture into parts that do not imply it";
    SUBGOALS.assert_fails(ErrorKind::Rejected, &[["q => p", "p => q", weak]]);
}

/// The changed step holds in every finite structure, and yet does not follow.
#[test]
fn a_search_that_fails_decides_nothing() {
    let problem = "fof(a, axiom, ![X, Y]: (s(X) = s(Y) => X = Y)).\nfof(b, axiom, $false).\n";
    let folder = Folder::with(&[("a.p", problem)]);
    let audit = |step: &str| {
        let step = format!("fof(t, plain, {step}, inference(any, [status(thm)], [a])).\n");
        folder.write("proof", format!("{problem}{step}"));
        folder.run("prover import proof --from tstp --problem a.p --budget 100000")
    };
    assert_eq!(audit("?[X]: s(X) = s(z)").0, 0);
    let (code, _, said) = audit("?[X]: s(X) = z");
    let message = "error: proof:3:1: the step `t` could not be rebuilt within the limits, which says \
                   nothing of it; --budget raises one";
    assert_eq!((code, said.lines().next()), (3, Some(message)));
}

#[test]
fn a_counter_model_is_printed() {
    let error = SKOLEM.import("[s, n]", "[u, n]").err().unwrap().to_string();
    assert_eq!(
        error.split_once("note: ").unwrap().1,
        "the counter-model has the domain {0}\n  k = 0\n  q is always true\n  r is always false\n  w = 0"
    );
}

#[test]
fn strings_are_unequal_and_a_symbol_that_is_not_modelled_has_no_counter_model() {
    let strings = Proof {
        problem: "cnf(a, axiom, \"x\" = \"y\" | 1 = 2 | k = l).\ncnf(b, axiom, k != l).\n",
        steps: "cnf(s, plain, k = l, inference(cn, [status(thm)], [a])).
            cnf(e, plain, $false, inference(sr, [status(thm)], [s, b])).",
    };
    let from = "plain, k = l";
    let wrong = "the step `s` does not follow from its parents";
    strings.assert_fails(ErrorKind::Rejected, &[[from, "plain, k = \"x\"", wrong]]);
    let open = "the step `s` could not be rebuilt within the limits, which says nothing of it; --budget raises one";
    strings.assert_fails(ErrorKind::Limit, &[[from, "plain, k = $sum(l, 0)", open]]);
}

#[test]
fn a_normal_form_may_reorder_variables_that_are_used_alike() {
    Proof {
        problem: "fof(a, axiom, ![A, B, C, D]: (j(A, B) = j(C, D) <=>
                ?[E]: ((j(E, D) = B & j(A, E) = C) | (j(E, B) = D & j(C, E) = A)))).
            fof(b, axiom, $false).
            ",
        steps: "fof(s, plain, ![A, B, C, D]:
            (?[E]: ((j(E, D) = B & j(A, E) = C) | (j(E, B) = D & j(C, E) = A)) | j(A, B) != j(C, D)),
            inference(nnf_transformation, [], [a])).",
    }
    .accepted();
}

#[test]
fn one_formula_may_be_skolemized_twice_with_one_symbol() {
    let twice = Proof {
        problem: "fof(a, axiom, ?[X]: p(X)).\nfof(b, axiom, ?[X]: ~p(X)).\nfof(e, axiom, $false).\n",
        steps: "fof(c, plain, ?[Y]: p(Y), inference(canonicalize, [], [a])).
            fof(s, plain, p(w), inference(skolemize, [], [a])).
            fof(t, plain, p(w), inference(skolemize, [], [c])).",
    };
    let stale = "the step `t` brings in `w`, which is not fresh: the step `s` has it";
    let from = "p(w), inference(skolemize, [], [c])";
    twice.assert_fails(
        ErrorKind::Rejected,
        &[[from, "~p(w), inference(skolemize, [], [b])", stale]],
    );
}
