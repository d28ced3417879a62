//! Superclasses, type families and `exists`, and the plain formulas that they become.

mod families;
mod guards;
mod hierarchy;
mod lifting;
mod obstacle;
mod questions;
mod reductions;
mod superclasses;
mod translation;

pub use families::{Stuck, StuckFamilies};
pub use obstacle::Obstacle;
pub use questions::{Exists, Unknown, ValueQuestion};
pub use reductions::Reductions;
pub use superclasses::Superclasses;
pub use translation::Sugar;
