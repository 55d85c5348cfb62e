//! A table for two bytes a step, filled in as the input asks for it.
//!
//! Of a typed CSV's 5,000 states a file visits 500, so a state gets its row when it is first
//! reached, and a cell is worked out when it is first read. A cell holds the place of the next
//! state's row. An empty cell leads to a row of empty cells, where a lane stays until it is noticed.

use crate::automaton::StateId;

/// The place of the row that is never filled.
pub const UNKNOWN: usize = 0;

/// The bits of a cell that say which of the two bytes led into the marked state.
pub const MARK_BITS: usize = 3;

const LINE: usize = 64;

/// The size of a table's rows.
#[derive(Clone, Copy, Debug)]
pub struct RowShape {
    /// Places count in this many bytes: 8 or 16.
    unit: usize,
    bytes: usize,
}

impl RowShape {
    pub fn new(columns: usize, unit: usize) -> RowShape {
        assert!(LINE / unit > MARK_BITS);
        // An odd number of cache lines spreads the rows' first lines over all the cache's sets.
        RowShape { unit, bytes: ((2 * columns).div_ceil(LINE) | 1) * LINE }
    }

    pub fn bytes(self) -> usize {
        self.bytes
    }

    /// The most rows whose places fit a cell, with the one that is never filled.
    pub fn most_rows(self) -> usize {
        (self.unit << 16) / self.bytes
    }
}

/// One thread's table. Every cell is the place of a whole row, plus [`MARK_BITS`] at most.
#[derive(Debug)]
pub struct PairRows {
    shape: RowShape,
    /// The rows begin at `cells[first]`, on a cache line. Memory that is never written costs nothing.
    cells: Vec<u16>,
    first: usize,
    place_of: Vec<u16>,
    /// The state of each row but the first.
    states: Vec<StateId>,
}

impl PairRows {
    pub fn new(shape: RowShape, state_count: usize) -> PairRows {
        let cells = vec![0u16; (shape.most_rows().min(state_count + 1) * shape.bytes + LINE) / 2];
        let first = cells.as_ptr().addr().wrapping_neg() % LINE / 2;
        PairRows { shape, cells, first, place_of: vec![0; state_count], states: Vec::new() }
    }

    /// The address of place 0. It is good until the table is next changed.
    #[inline(always)]
    pub fn base(&self) -> *const u16 {
        self.cells[self.first..].as_ptr()
    }

    /// Whether `count` more states can get a row.
    pub fn has_room_for(&self, count: usize) -> bool {
        (self.states.len() + count).min(self.place_of.len()) < self.shape.most_rows()
    }

    /// Forgets all rows. Places from before are void.
    pub fn clear(&mut self) {
        self.cells[self.first..][..(self.states.len() + 1) * self.shape.bytes / 2].fill(0);
        self.states.drain(..).for_each(|state| self.place_of[state.index()] = 0);
    }

    /// The place of the row of `state`.
    ///
    /// # Panics
    /// When it needs a row and there is no room.
    pub fn place(&mut self, state: StateId) -> usize {
        if usize::from(self.place_of[state.index()]) == UNKNOWN {
            assert!(self.has_room_for(1));
            self.states.push(state);
            self.place_of[state.index()] =
                (self.states.len() * self.shape.bytes / self.shape.unit) as u16;
        }
        self.place_of[state.index()].into()
    }

    /// The state of the row at `place`, which is not [`UNKNOWN`].
    pub fn state(&self, place: usize) -> StateId {
        self.states[place * self.shape.unit / self.shape.bytes - 1]
    }

    /// The cell in `column` of the row at `place`. If it is empty, `step` gives the next state and
    /// the mark bits for the row's state.
    #[inline]
    pub fn fill(
        &mut self,
        place: usize,
        column: usize,
        step: impl FnOnce(StateId) -> (StateId, usize),
    ) -> usize {
        let index = self.first + place * self.shape.unit / 2 + column;
        if usize::from(self.cells[index]) == UNKNOWN {
            let (next, marks) = step(self.state(place));
            self.cells[index] = (self.place(next) | marks & MARK_BITS) as u16;
        }
        self.cells[index].into()
    }
}
