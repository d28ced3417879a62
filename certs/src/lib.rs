//! The certificate format of corec, which `docs/format.md` specifies byte by byte.
//!
//! A [`Certificate`] is plain data and may be nonsense: only `corec-kernel` gives it a meaning.
//! [`Builder`] fills its tables; `examples/cycle.rs` is a whole producer.
#![deny(clippy::cast_possible_truncation)]

mod builder;
mod checksum;
mod codec;
mod tables;

pub use builder::Builder;
pub use checksum::sha256;
pub use codec::DecodeError;
pub use tables::{Axiom, ByCases, Certificate, Group, Node, Step, Theorem};
