//! A hash that stands for its key where the keys themselves would take too much memory.

use std::hash::{BuildHasher, Hash};

/// It is the same on every thread.
#[inline]
pub(crate) fn hash_of(key: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(key)
}
