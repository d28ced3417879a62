//! What every other folder builds on. It knows nothing of the logic.

mod adjacency;
mod decode;
mod error;
mod fixity;
mod graphs;
mod grouped;
mod ids;
mod process;
mod source;
mod text;

pub use error::{Error, ErrorKind, Fault, Location, Verdict};
pub use fixity::{Associativity, Fixity};
pub use graphs::{component_numbers, components, cyclic_components};
pub use grouped::Grouped;
pub(crate) use ids::define_id;
pub use ids::{Id, ids, place_in};
pub use process::{InUse, Process, Scratch, check_interrupt, interrupt};
pub use source::{Source, Sources, Span};
pub use text::{abridge, prefix, printable};

/// The most bytes of a source file, a transcript or a certificate.
pub const MAX_INPUT_BYTES: usize = 1 << 30;

/// The names of the sources that goals from the command line stand in.
pub const GOAL: &str = "--goal";
pub const REFUTE: &str = "--refute";
