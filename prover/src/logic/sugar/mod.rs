//! Superclasses, type families and `exists`, and the plain formulas that they become.

mod families;
pub(super) mod questions;
pub(super) mod superclasses;

pub use families::{Families, Stuck, StuckFamilies};
pub use questions::{Exists, Question};
pub use superclasses::{Obstacle, Superclasses};
