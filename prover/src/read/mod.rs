//! One reader for each input, from bytes to a `Problem`. No reader knows of the search.

pub mod asl;
#[cfg(feature = "haskell")]
pub mod ghc_core;
#[cfg(feature = "haskell")]
pub mod haskell;
pub mod prototype;
