//! The families, written for the other tools.

use corec_tests::families::{Family, Type, context};
use corec_tests::shapes::Shape;
use std::io::{self, Write};

/// A class with no methods, so that GHC has little to do but resolve.
pub fn haskell(family: Family, size: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{{-# LANGUAGE FlexibleContexts, UndecidableInstances, NoImplicitPrelude #-}}")?;
    writeln!(out, "module Problem where\nclass Eq a\ndata Proxy a = Proxy")?;
    for (head, premises) in family.instances(size) {
        let head = head.applicative();
        writeln!(
            out,
            "data {}\ninstance {}Eq {head}",
            head.trim_matches(['(', ')']),
            context("Eq", &premises)
        )?;
    }
    writeln!(out, "need :: Eq a => Proxy a -> ()\nneed _ = ()")?;
    writeln!(out, "goal :: ()\ngoal = need (Proxy :: Proxy {})", family.goal().applicative())
}

/// `Send` holds of a struct when it does of its fields.
pub fn rust(family: Family, size: usize, out: &mut dyn Write) -> io::Result<()> {
    let show = |t: &Type| t.bracketed(['<', '>'], str::to_owned);
    writeln!(out, "#![allow(warnings)]\n#![recursion_limit = \"100000000\"]")?;
    for (head, premises) in family.instances(size) {
        let fields: Vec<String> =
            premises.iter().map(|field| format!("Box<{}>", show(field))).collect();
        writeln!(out, "struct {}({});", show(&head), fields.join(", "))?;
    }
    writeln!(out, "fn need<T: Send>() {{}}\npub fn goal() {{ need::<{}>() }}", show(&family.goal()))
}

pub fn prolog(family: Family, size: usize, out: &mut dyn Write) -> io::Result<()> {
    let rename = |name: &str| {
        if name.starts_with(char::is_lowercase) { name.to_uppercase() } else { name.to_lowercase() }
    };
    let atom = |t: &Type| format!("eq({})", t.bracketed(['(', ')'], rename));
    writeln!(out, ":- use_module(library(coinduction)).\n:- coinductive eq/1.")?;
    for (head, premises) in family.instances(size) {
        let body: Vec<String> = premises.iter().map(atom).chain(["true".into()]).collect();
        writeln!(out, "{} :- {}.", atom(&head), body.join(", "))?;
    }
    writeln!(out, "main :- {}, writeln(proved).", atom(&family.goal()))
}

/// The diamond proof, one lemma a level.
pub fn metamath(size: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "$c |- type Eq Pair ( ) $.\n$v x y $.\ntx $f type x $.\nty $f type y $.")?;
    writeln!(out, "${{ px $e |- Eq x $. py $e |- Eq y $. pair $a |- Eq ( Pair x y ) $. $}}")?;
    (0..size).try_for_each(|i| writeln!(out, "$c T{i} $.\nt{i} $a type T{i} $."))?;
    writeln!(out, "k{0} $a |- Eq T{0} $.\nl{0} $p |- Eq T{0} $= k{0} $.", size - 1)?;
    for (i, next) in (0..size - 1).rev().map(|i| (i, i + 1)) {
        writeln!(out, "${{ h{i} $e |- Eq ( Pair T{next} T{next} ) $. k{i} $a |- Eq T{i} $. $}}")?;
        writeln!(out, "l{i} $p |- Eq T{i} $= t{next} t{next} l{next} l{next} pair k{i} $.")?;
    }
    Ok(())
}

/// A shape of reachability, with tabling.
pub fn tabled(shape: Shape, size: usize, out: &mut dyn Write) -> io::Result<()> {
    let body =
        if shape == Shape::ReachLeft { "path(X, Y), edge(Y, Z)" } else { "edge(X, Y), path(Y, Z)" };
    writeln!(out, ":- table path/2.\npath(X, Y) :- edge(X, Y).\npath(X, Z) :- {body}.")?;
    (0..size).try_for_each(|i| writeln!(out, "edge(n{i}, n{}).", i + 1))?;
    writeln!(out, "main :- path(n0, n{size}), writeln(proved).")
}
