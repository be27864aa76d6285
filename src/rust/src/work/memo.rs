//! Results that threads share, within a bound on memory.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most numbers remembered. Past it, all are forgotten.
const MOST: usize = 1 << 23;

/// What an entry takes besides its numbers.
const OVERHEAD: usize = 16;

/// Values of a pure function, so that what is remembered changes the time and nothing else.
pub struct Memo<K, V>(Mutex<(FxHashMap<K, V>, usize)>);

impl<K: Hash + Eq, V: Clone> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    fn lock(&self) -> MutexGuard<'_, (FxHashMap<K, V>, usize)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value, if it is remembered.
    pub fn get(&self, key: &K) -> Option<V> {
        self.lock().0.get(key).cloned()
    }

    /// Shows the values of the `keys` to a `visitor` until one is not remembered, and counts them.
    pub fn visit(&self, keys: impl Iterator<Item = K>, visitor: impl FnMut(&V)) -> usize {
        let held = self.lock();
        keys.map_while(|key| held.0.get(&key)).map(visitor).count()
    }

    /// Remembers `value`, which holds about `size` numbers, and gives it back.
    pub fn insert(&self, key: K, value: V, size: usize) -> V {
        let mut held = self.lock();
        if held.1 > MOST {
            *held = Default::default();
        }
        held.1 += size + OVERHEAD;
        held.0.insert(key, value.clone());
        value
    }
}
