//! The kernel's tests, on certificates that are built directly.

#[cfg(unix)]
mod advice;
mod command;
mod common;
mod conformance;
mod limits;
mod pins;
mod refutations;
mod reports;
mod streams;

use corec_certs::Certificate;
use corec_kernel::{Checked, Error, Limits};
use std::path::PathBuf;

fn check(bytes: &[u8]) -> Result<Checked, Error> {
    corec_kernel::check(bytes, Limits::for_size(bytes.len()))
}

fn checked(text: &str) -> Checked {
    check(&common::notation::certificate(text).encode()).unwrap()
}

/// The error as it prints, or `accepted`.
fn outcome<T>(result: Result<T, Error>) -> String {
    result.map_or_else(|error| error.to_string(), |_| "accepted".into())
}

fn verdict(certificate: &Certificate) -> String {
    outcome(check(&certificate.encode()))
}

fn workspace(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
