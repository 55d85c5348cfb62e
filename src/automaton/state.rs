//! States and sets of states.

use std::hash::{Hash, Hasher};

use bitvec::prelude::{BitBox, bitbox};

/// The number of a state within one automaton, from 0 up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// # Panics
    /// When `index` does not fit 32 bits. Every budget stops construction long before that.
    #[inline]
    pub(crate) fn new(index: usize) -> StateId {
        StateId(u32::try_from(index).expect("a state number fits 32 bits"))
    }

    /// The state's number, which is less than its automaton's state count.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of the states of one automaton.
#[derive(Clone, Debug)]
pub struct StateSet(BitBox);

impl StateSet {
    /// The empty set, with room for `state_count` states.
    pub fn empty(state_count: usize) -> StateSet {
        StateSet(bitbox![0; state_count])
    }

    pub fn insert(&mut self, state: StateId) {
        self.0.set(state.index(), true);
    }

    #[inline]
    pub fn contains(&self, state: StateId) -> bool {
        self.0[state.index()]
    }

    pub fn clear(&mut self) {
        self.0.as_raw_mut_slice().fill(0);
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = StateId> + '_ {
        self.0.iter_ones().map(StateId::new)
    }

    /// The bytes that the bits take.
    pub fn size(&self) -> usize {
        size_of_val(self.words())
    }

    // Whole words compare and hash far faster than single bits. Spare bits are always zero.
    fn words(&self) -> &[usize] {
        self.0.as_raw_slice()
    }
}

impl PartialEq for StateSet {
    fn eq(&self, other: &StateSet) -> bool {
        self.words() == other.words()
    }
}

impl Eq for StateSet {}

impl Hash for StateSet {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.words().hash(hasher);
    }
}
