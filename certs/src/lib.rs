//! The certificate format of corec, which `docs/format.md` specifies byte by byte.
//!
//! A [`Certificate`] is plain data and may be nonsense: only `corec-kernel` gives it a meaning.
//! [`Builder`] fills its tables. This writes a proof of `P` from the axiom `k : P`:
//!
//! ```
//! use corec_certs::{Builder, Certificate, Step};
//!
//! let mut builder = Builder::default();
//! let p = builder.constant("P");
//! let k = builder.axiom("k", p);
//! let goal = builder.theorem("goal", p, 0, &[Step::Axiom(k)]);
//! let bytes = builder.finish(&[goal]).encode();
//!
//! assert_eq!(Certificate::decode(&bytes)?.steps, [Step::Axiom(k)]);
//! # Ok::<(), corec_certs::DecodeError>(())
//! ```
//!
//! `examples/cycle.rs` writes a proof with a cycle.
#![deny(clippy::cast_possible_truncation)]

mod builder;
mod checksum;
mod codec;
mod tables;

pub use builder::Builder;
pub use checksum::sha256;
pub use codec::DecodeError;
pub use tables::{Axiom, ByCases, Certificate, Group, Node, Step, Theorem};
