//! The commands that run GHC, in a build that has left them out.

use crate::arguments::{Input, Output, Settings};
use crate::{Failure, usage};
use corec_prover::Report;
use std::path::PathBuf;

const LEFT_OUT: &str = "this prover was built without its cargo feature `haskell`";

pub fn prove(_: &Input) -> Result<Report, Failure> {
    Err(usage(LEFT_OUT))
}

pub fn audit(_: &[PathBuf], _: &Settings) -> Result<Report, Failure> {
    Err(usage(LEFT_OUT))
}

pub fn fix(_: &[PathBuf], _: bool, _: &Output, _: &Settings) -> Result<u8, Failure> {
    Err(usage(LEFT_OUT))
}
