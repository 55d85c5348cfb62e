//! The part of a DFA that has been needed so far.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::StateId;
use crate::construct::subset::SET_OVERHEAD;

/// States of an NFA, in ascending order.
pub type Set = Arc<[StateId]>;

/// A row of cells for each set of NFA states that has been met. A DFA state is the offset of its
/// row, and a cell is `unknown` until somebody works it out.
#[derive(Debug)]
pub struct Table<C> {
    pub cells: Vec<C>,
    sets: IndexSet<Set, FxBuildHasher>,
    width: usize,
    unknown: C,
    bytes: usize,
}

impl<C: Copy> Table<C> {
    pub fn new(width: usize, unknown: C) -> Table<C> {
        Table { cells: Vec::new(), sets: IndexSet::default(), width, unknown, bytes: 0 }
    }

    /// The row of `set`, which is added if it is new.
    pub fn row_of(&mut self, set: &[StateId]) -> u32 {
        let index = self.sets.get_index_of(set).unwrap_or_else(|| {
            self.bytes += size_of_val(set) + self.width * size_of::<C>() + SET_OVERHEAD;
            self.cells.resize(self.cells.len() + self.width, self.unknown);
            self.sets.insert_full(set.into()).0
        });
        (index * self.width) as u32
    }

    #[inline]
    pub fn set(&self, row: u32) -> &Set {
        &self.sets[(row / self.width as u32) as usize]
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.sets.clear();
        self.bytes = 0;
    }
}

/// Tells when a table is of no use, because the input keeps leading to new states.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// The steps taken, and how many of their cells had to be worked out.
    pub steps: u64,
    pub misses: u64,
}

impl Usage {
    /// Working out a cell costs about as much as this many steps.
    const COST_OF_A_MISS: u64 = 256;
    /// Any table begins with misses.
    const FREE_MISSES: u64 = 8 << 10;

    pub fn is_wasteful(self) -> bool {
        self.misses > Usage::FREE_MISSES + self.steps / Usage::COST_OF_A_MISS
    }
}
