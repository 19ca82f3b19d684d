//! One copy of a large answer, however many clients are slow to read it.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use hashbrown::HashMap;

/// The values that somebody still holds. It keeps none of them alive itself.
pub struct WeakCache<K, V>(Mutex<HashMap<K, Weak<V>>>);

impl<K, V> Default for WeakCache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V> WeakCache<K, V> {
    fn table(&self) -> MutexGuard<'_, HashMap<K, Weak<V>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value for this key that somebody holds, or else a new one.
    pub fn share(&self, key: K, make: impl FnOnce() -> V) -> Arc<V> {
        if let Some(value) = self.table().get(&key).and_then(Weak::upgrade) {
            return value;
        }
        let value = Arc::new(make());
        let mut table = self.table();
        // Another thread may have made one meanwhile, and all must get the same.
        if let Some(earlier) = table.get(&key).and_then(Weak::upgrade) {
            return earlier;
        }
        // Only when the table would grow, which spreads the cost over the inserts.
        if table.len() == table.capacity() {
            table.retain(|_, value| value.strong_count() > 0);
        }
        table.insert(key, Arc::downgrade(&value));
        value
    }
}
