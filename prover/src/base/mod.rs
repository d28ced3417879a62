//! What every other folder builds on. It knows nothing of the logic.

mod error;
mod graphs;
mod source;

pub use error::{Error, ErrorKind, Fault};
pub use graphs::{Grouped, components};
pub use source::{Source, Span};
