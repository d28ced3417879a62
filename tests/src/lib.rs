//! What the tests and the benchmark share: families of problems, the fixtures, and a folder in
//! which both binaries run.
//!
//! ```
//! use corec_tests::families::Family;
//!
//! let mut source = Vec::new();
//! Family::Chain.write_source(2, &mut source)?;
//! let report = corec_prover::prove("chain.asl", &source, &Default::default())?;
//! assert_eq!(report.verdict(), corec_prover::Verdict::Proved);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod families;
pub mod first_order;
pub mod folder;
pub mod horn;
pub mod manual;
pub mod metamath;
pub mod shapes;

use std::path::{Path, PathBuf};

/// The root of the checkout.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The files of a folder in `fixtures/` that have this extension, in order. There is at least one.
pub fn fixtures(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join("fixtures").join(folder)).expect(folder);
    let mut paths = Vec::from_iter(entries.map(|entry| entry.expect(folder).path()));
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}
