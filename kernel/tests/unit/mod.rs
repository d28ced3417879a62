//! Compiled into the library's own test build, where every hash is the same number.

#[path = "../kernel/common/mod.rs"]
mod common;

use crate::{Limits, check};
use std::hash::{BuildHasherDefault, Hasher};

pub type ConstantHasher = BuildHasherDefault<Constant>;

#[derive(Default)]
pub struct Constant;

impl Hasher for Constant {
    fn finish(&self) -> u64 {
        0
    }

    fn write(&mut self, _: &[u8]) {}
}

#[test]
fn a_constant_hasher_changes_no_verdict() {
    let code = |bytes: &[u8]| {
        check(bytes, Limits::for_size(bytes.len())).err().map(|error| error.code.to_string())
    };
    for case in common::cases::all() {
        assert_eq!(code(&case.accepted), None, "{}", case.name);
        assert_eq!(code(&case.rejected).as_deref(), Some(case.code), "{}", case.name);
    }
}
