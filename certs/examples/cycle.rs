//! Writes to standard output a certificate of `P x`, from the one axiom `k : P x => P x`.
//!
//! `cargo run -q -p corec-certs --example cycle | kernel check -`

use corec_certs::{Builder, Node, Step};
use std::io::Write;

fn main() -> std::io::Result<()> {
    let mut builder = Builder::default();
    let p = builder.constant("P");
    let x = builder.node(Node::Bound(0));
    let p_x = builder.node(Node::App(p, x));
    let clause = builder.node(Node::Implies(p_x, p_x));
    let clause = builder.node(Node::Forall(clause));
    let k = builder.axiom("k", clause);

    // μ α . k α, about an eigenvariable `e`, and then generalised.
    let goal = builder.node(Node::Forall(p_x));
    let e = builder.node(Node::Eigen(0));
    let p_e = builder.node(Node::App(p, e));
    let evidence =
        [Step::Gen, Step::Mu(p_e), Step::App, Step::Inst(e), Step::Axiom(k), Step::Hypothesis(0)];
    let theorem = builder.theorem("p", goal, 1, &evidence);

    std::io::stdout().write_all(&builder.finish(&[theorem]).encode())
}
