//! One reader for each input, from bytes to a `Problem`. No reader knows of the search.

pub mod asl;
#[expect(dead_code, reason = "it is being built beside `tstp`, which it will replace")]
pub mod first_order;
#[cfg(feature = "haskell")]
pub mod ghc_core;
#[cfg(feature = "haskell")]
pub mod haskell;
pub mod prototype;
pub mod tstp;
