//! Superclasses, type families and `exists`, and the plain formulas that they become.

mod families;
mod guards;
mod hierarchy;
mod lifting;
mod questions;
mod reductions;
mod superclasses;
mod translation;

pub use families::{Stuck, StuckFamilies};
pub use questions::{Exists, Question};
pub use reductions::Reductions;
pub use superclasses::{Obstacle, Superclasses};
pub use translation::Sugar;
