//! The prover from the outside: its binary where files, streams and exit codes matter, and its
//! library elsewhere.

mod advice;
mod binaries;
mod destinations;
mod features;
mod first_order;
mod fuzz;
mod json;
mod large;
mod listings;
mod manual;
mod messages;
mod programs;
mod proofs;
mod refutations;
mod search;
mod sugar;
mod syntax;
mod tstp;
mod views;

use corec_prover::{Error, Options, Report};
use serde_json::Value;

fn try_prove(source: impl AsRef<[u8]>) -> Result<Report, Error> {
    corec_prover::prove("test.asl", source.as_ref(), &Options::default())
}

fn prove(source: impl AsRef<[u8]>) -> Report {
    try_prove(source).unwrap_or_else(|error| panic!("{error}"))
}

/// The JSON of the last goal.
fn last_goal(source: impl AsRef<[u8]>) -> Value {
    serde_json::from_str::<Value>(&prove(source).json()).unwrap()["goals"]
        .as_array_mut()
        .unwrap()
        .pop()
        .unwrap()
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(corec_tests::root().join("fixtures").join(name)).unwrap()
}

fn statement(certificate: &[u8]) -> String {
    corec_kernel::check(certificate, corec_kernel::Limits::for_size(certificate.len()))
        .unwrap()
        .statement()
        .unwrap()
}

/// The place and the cause in the first line of an error.
fn headline(error: &Error) -> String {
    error.to_string().lines().next().unwrap().trim_start_matches("error: test.asl:").to_owned()
}

/// `twin` is fine, and with `from` changed to `to` it is this error.
#[track_caller]
fn assert_error(twin: &str, from: &str, to: &str, expected: &str) {
    assert_eq!(twin.matches(from).count(), 1);
    prove(twin);
    let error = try_prove(twin.replace(from, to)).err().expect("an error");
    assert_eq!(
        (headline(&error).as_str(), error.kind()),
        (expected, corec_prover::ErrorKind::Input)
    );
}
