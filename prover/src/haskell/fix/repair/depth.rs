//! Raises GHC's limit on depth for a module whose search is deep, but ends.

use super::Repair;
use crate::haskell::fix::edit::Edit;
use crate::haskell::project::ModuleFile;
use crate::haskell::project::copy::DEPTH_FLAG;

/// The most that is tried.
pub const DEEPEST: u32 = 8000;

/// GHC has compiled `file` with this `depth`, and not with its own.
pub fn raise(file: &ModuleFile, depth: u32) -> Repair {
    Repair {
        place: file.span,
        summary: format!("raise the reduction depth to {depth}: the search is deep, but ends"),
        edits: vec![Edit::Flag(format!("{DEPTH_FLAG}{depth}"))],
        claims: Vec::new(),
    }
}
