//! One reader for each input, from bytes to a `Problem`. No reader knows of the search.

pub mod asl;
pub mod prototype;
