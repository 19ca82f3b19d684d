//! The states of a dynamic program over several rows.

/// The work of handling a state, beside one unit for each of its rows.
pub const STATE_COST: usize = 8;

/// A partial set.
#[derive(Clone, Copy)]
pub struct State<'a, T> {
    /// What it leaves of each row.
    pub room: &'a [i128],
    pub worth: u128,
    /// Whatever else its search keeps.
    pub notes: T,
}

impl<T> State<'_, T> {
    fn is_beaten_by(&self, other: &Self) -> bool {
        let mut rooms = self.room.iter().zip(other.room);
        self.worth <= other.worth && rooms.all(|(mine, theirs)| mine <= theirs)
    }
}

/// The states after some number of steps, with their rooms in one array.
pub struct Front<T> {
    rows: usize,
    rooms: Vec<i128>,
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

    pub fn push(&mut self, room: &[i128], worth: u128, notes: T) {
        self.rooms.extend_from_slice(room);
        self.states.push((worth, notes));
    }

    pub fn clear(&mut self) {
        self.rooms.clear();
        self.states.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = State<'_, T>> {
        let states = self.states.iter().enumerate();
        states.map(|(number, &(worth, notes))| State {
            room: &self.rooms[number * self.rows..][..self.rows],
            worth,
            notes,
        })
    }

    /// The states, less those that a neighbour beats on worth and on every room.
    ///
    /// Only neighbours in sorted order are compared. That finds every beaten state where one row
    /// matters, or where the rows rise and fall together, and costs no more than the sort.
    pub fn undominated(&self) -> Vec<State<'_, T>> {
        let mut states = Vec::from_iter(self.iter());
        states.sort_by(|a, b| (b.room, b.worth).cmp(&(a.room, a.worth)));
        states.dedup_by(|state, kept| state.is_beaten_by(kept));
        states
    }
}
