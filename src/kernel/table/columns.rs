//! The table that the scalar loops read.

use std::fmt::Debug;

use super::steps::Steps;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::tape::Tape;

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
    /// The address of each byte's column.
    column_of: [usize; 256],
    cells: Box<[C]>,
    state_count: usize,
}

impl<C: Cell> Columns<C> {
    /// # Panics
    /// When the states do not fit `C`.
    pub fn new(dfa: &ByteDfa) -> Columns<C> {
        let state_count = dfa.state_count();
        assert_eq!(C::new(state_count - 1).index(), state_count - 1);
        let mut cells: Box<[C]> = vec![C::new(0); state_count * dfa.classes().count()].into();
        for state in dfa.states() {
            for (class, target) in dfa.dfa().row(state).iter().enumerate() {
                cells[class * state_count + state.index()] = C::new(target.index());
            }
        }
        let column_of = dfa
            .classes()
            .table()
            .map(|class| cells[usize::from(class) * state_count..].as_ptr().addr());
        Columns { column_of, cells, state_count }
    }

    /// Estimated cycles for a step that waits for the one before.
    pub fn latency(&self) -> f32 {
        load_latency(size_of_val(&self.cells[..]))
    }

    #[inline(always)]
    pub fn run(&self, state: StateId, tape: Tape<'_>) -> StateId {
        // SAFETY: each state comes from `enter` or `next`.
        let step = |state: usize, byte: u8| unsafe { self.next(state, byte) };
        StateId::new(tape.fold(self.enter(state.index()), step))
    }
}

impl<C: Cell> Steps for Columns<C> {
    const LANES: &'static str = "portable lanes";
    const TAKES_TWO: bool = false;

    fn step_cost(&self) -> f32 {
        (self.latency() / 7.0).max(1.2)
    }

    #[inline(always)]
    fn enter(&self, state: usize) -> usize {
        assert!(state < self.state_count);
        state
    }

    #[inline(always)]
    fn leave(&self, cursor: usize) -> usize {
        cursor
    }

    #[inline(always)]
    unsafe fn next(&self, cursor: usize, byte: u8) -> usize {
        let column = self.cells.as_ptr().with_addr(self.column_of[usize::from(byte)]);
        // SAFETY: the cells never move, each column has one for each state, and a cursor is a state.
        unsafe { column.add(cursor).read().index() }
    }
}

/// Estimated cycles for a load from a table of `size` bytes.
pub fn load_latency(size: usize) -> f32 {
    match size >> 10 {
        ..40 => 5.0,
        40..800 => 13.0,
        _ => 30.0,
    }
}
