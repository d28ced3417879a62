//! A map from indices to lists of indices, which never changes.

use super::Id;
use std::marker::PhantomData;

/// For each key, its values, in two flat arrays.
pub struct Grouped<K, V> {
    ends: Vec<u32>,
    values: Vec<V>,
    key: PhantomData<K>,
}

impl<K: Id, V: Id> Grouped<K, V> {
    pub fn new(count: usize, pairs: impl Iterator<Item = (K, V)> + Clone) -> Self {
        let mut ends = vec![0_u32; count];
        for (key, _) in pairs.clone() {
            ends[key.index()] += 1;
        }
        let mut total = 0;
        for slot in &mut ends {
            total += std::mem::replace(slot, total);
        }
        let mut values = vec![V::from_usize(0); total as usize];
        for (key, value) in pairs {
            values[ends[key.index()] as usize] = value;
            ends[key.index()] += 1;
        }
        Grouped { ends, values, key: PhantomData }
    }

    /// A key past the count has no values.
    pub fn get(&self, key: K) -> &[V] {
        let Some(&end) = self.ends.get(key.index()) else { return &[] };
        let start = key.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.values[start as usize..end as usize]
    }
}
