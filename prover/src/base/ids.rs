//! Typed indices: a number that points into one table cannot be used for another.

use indexmap::IndexSet;
use std::hash::{BuildHasher, Hash};

/// A typed index, or a plain position in a list.
pub trait Id: Copy + Ord {
    fn from_usize(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Id for usize {
    fn from_usize(index: usize) -> Self {
        index
    }

    fn index(self) -> usize {
        self
    }
}

/// Defines a 32-bit index, for use with an `IndexVec`.
macro_rules! define_id {
    ($(#[$attribute:meta])* $name:ident) => {
        index_vec::define_index_type! {
            $(#[$attribute])*
            pub struct $name = u32;
        }

        impl $crate::base::Id for $name {
            fn from_usize(index: usize) -> Self {
                Self::new(index)
            }

            fn index(self) -> usize {
                self.raw() as usize
            }
        }
    };
}
pub(crate) use define_id;

/// The indices from `range.start` up to `range.end`.
pub fn ids<I: Id>(
    range: &std::ops::Range<I>,
) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I> {
    (range.start.index()..range.end.index()).map(I::from_usize)
}

/// The place of `value` in `set`, to which it is added if need be.
pub fn place_in<T: Hash + Eq, S: BuildHasher>(set: &mut IndexSet<T, S>, value: T) -> usize {
    let (place, _is_new) = set.insert_full(value);
    place
}
