//! Everything that the prover prints.

mod audit;
mod evidence;
mod explain;
mod export;
mod goal;
mod heads;
mod hints;
mod json;
mod listing;
mod refutation;
mod show;
mod statement;
mod text;
mod trace;

pub use explain::{Format, explain};
pub use export::{Language, export};
pub use json::json;
pub use listing::listing;
pub use show::{is_shown, show};
pub use statement::statement;
pub use text::{failures, text, warnings};
pub use trace::{trace, trace_json, trace_text};

use crate::base::{Error, ErrorKind};

/// The most bytes that `show` and `export` make of a certificate. Source text has no sharing, so a
/// small certificate can have no text of any practical size.
pub fn output_limit(certificate: &[u8]) -> usize {
    certificate.len().saturating_mul(20).saturating_add(50_000_000)
}

fn too_long(limit: usize) -> Error {
    Error::new(ErrorKind::Limit, format!("the text would be over the limit of {limit} bytes"))
}
