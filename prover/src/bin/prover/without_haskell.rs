//! The commands that run GHC, in a build that has left them out.

use crate::arguments::{FixMode, Input, Output, Settings};
use crate::failure::CommandFailure;
use crate::speaker::Speaker;
use corec_prover::Report;
use std::path::PathBuf;

const LEFT_OUT: &str = "this prover was built without its cargo feature `haskell`";

pub fn prove(_: &Input, _: Speaker) -> Result<Report, CommandFailure> {
    Err(CommandFailure::usage(LEFT_OUT))
}

pub fn audit(_: &[PathBuf], _: &Settings, _: Speaker) -> Result<Report, CommandFailure> {
    Err(CommandFailure::usage(LEFT_OUT))
}

pub fn fix(
    _: &[PathBuf],
    _: FixMode,
    _: &Output,
    _: &Settings,
    _: Speaker,
) -> Result<u8, CommandFailure> {
    Err(CommandFailure::usage(LEFT_OUT))
}
