//! A sparse matrix, as one list of (number, amount) for each of its rows or of its columns.

/// The lists lie one after another in one array.
#[derive(Clone)]
pub struct Lists<T> {
    /// Where each list starts, and then where the last one ends.
    starts: Vec<usize>,
    entries: Vec<(usize, T)>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            entries: Vec::new(),
        }
    }
}

impl<T: Copy + Default> Lists<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, list: usize) -> &[(usize, T)] {
        &self.entries[self.starts[list]..self.starts[list + 1]]
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, T)>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    pub fn truncate(&mut self, len: usize) {
        self.entries.truncate(self.starts[len]);
        self.starts.truncate(len + 1);
    }

    /// For each of `count` numbers, the lists that hold it.
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &(number, _) in &self.entries {
            starts[number + 1] += 1;
        }
        for number in 0..count {
            starts[number + 1] += starts[number];
        }
        let mut next = starts.clone();
        let mut entries = vec![(0, T::default()); self.entries.len()];
        for list in 0..self.len() {
            for &(number, amount) in self.get(list) {
                entries[next[number]] = (list, amount);
                next[number] += 1;
            }
        }
        Self { starts, entries }
    }
}
