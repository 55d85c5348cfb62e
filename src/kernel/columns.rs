//! The table that the scalar loops read.

use std::fmt::Debug;

use crate::automaton::{ByteDfa, StateId};

/// A state number in a table. Narrow cells keep more of a table in the cache.
pub trait Cell: Copy + Debug + Send + Sync + 'static {
    /// `index` must fit.
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Cell for u8 {
    #[inline(always)]
    fn new(index: usize) -> u8 {
        index as u8
    }
    #[inline(always)]
    fn index(self) -> usize {
        self.into()
    }
}

impl Cell for u16 {
    #[inline(always)]
    fn new(index: usize) -> u16 {
        index as u16
    }
    #[inline(always)]
    fn index(self) -> usize {
        self.into()
    }
}

impl Cell for u32 {
    #[inline(always)]
    fn new(index: usize) -> u32 {
        index as u32
    }
    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

/// A DFA's table, column by column. The byte picks the column before the state is known, so a
/// step waits for one load and nothing else.
#[derive(Debug)]
pub struct Columns<C> {
    column_of: [usize; 256],
    cells: Vec<C>,
    state_count: usize,
}

impl<C: Cell> Columns<C> {
    /// # Panics
    /// When the states do not fit `C`.
    pub fn new(dfa: &ByteDfa) -> Columns<C> {
        let state_count = dfa.state_count();
        assert_eq!(C::new(state_count - 1).index(), state_count - 1);
        let mut cells: Vec<C> = Vec::with_capacity(state_count * dfa.classes().count());
        for class in 0..dfa.classes().count() {
            cells.extend(dfa.states().map(|state| C::new(dfa.dfa().next(state, class).index())));
        }
        let column_of = dfa.classes().table().map(|class| usize::from(class) * state_count);
        Columns { column_of, cells, state_count }
    }

    /// The bytes that the table takes.
    pub fn size(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// # Panics
    /// When the automaton has no such state.
    #[inline(always)]
    pub fn checked(&self, state: usize) -> usize {
        assert!(state < self.state_count);
        state
    }

    /// # Safety
    /// `state` must be one that `checked` or `next` returned.
    #[inline(always)]
    pub unsafe fn next(&self, state: usize, byte: u8) -> usize {
        // SAFETY: each column has a cell for each state, and the caller vouches for `state`.
        unsafe {
            self.cells.as_ptr().add(self.column_of[usize::from(byte)]).add(state).read().index()
        }
    }

    #[inline]
    pub fn run(&self, state: StateId, tape: super::tape::Tape<'_>) -> StateId {
        // SAFETY: the first state is checked, and each later one comes from the table.
        StateId::new(
            tape.fold(self.checked(state.index()), |state, byte| unsafe { self.next(state, byte) }),
        )
    }
}
