//! The states of a dynamic program over several rows.

/// The work of handling a state, beside one unit for each of its rows.
pub const STATE_COST: usize = 8;

/// Partial sets, each with the room that it leaves in every row.
pub struct Front<T> {
    rows: usize,
    rooms: Vec<u128>,
    /// Each one's worth, and whatever else its search keeps.
    states: Vec<(u128, T)>,
}

impl<T: Copy> Front<T> {
    pub fn new(rows: usize) -> Self {
        Self {
            rows,
            rooms: Vec::new(),
            states: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn push(&mut self, room: &[u128], worth: u128, rest: T) {
        self.rooms.extend_from_slice(room);
        self.states.push((worth, rest));
    }

    pub fn clear(&mut self) {
        self.rooms.clear();
        self.states.clear();
    }

    fn get(&self, state: usize) -> (&[u128], u128, T) {
        let (worth, rest) = self.states[state];
        (&self.rooms[state * self.rows..][..self.rows], worth, rest)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u128], u128, T)> {
        (0..self.len()).map(|state| self.get(state))
    }

    /// The states, less those that a neighbour beats on worth and on every room.
    ///
    /// Only neighbours in sorted order are compared. That finds every beaten state where one row
    /// matters, or where the rows rise and fall together, and costs no more than the sort.
    pub fn undominated(&self) -> Vec<(&[u128], u128, T)> {
        let mut states: Vec<_> = self.iter().collect();
        states.sort_by(|a, b| (b.0, b.1).cmp(&(a.0, a.1)));
        states.dedup_by(|it, kept| it.1 <= kept.1 && it.0.iter().zip(kept.0).all(|(a, b)| a <= b));
        states
    }
}
