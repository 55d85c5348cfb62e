//! A table in which a state is the address of its row, and each entry the address of the next.
//!
//! A step is then one load, with no class and no sum. Rows are large, so this suits automata
//! whose good input touches few of their entries.

use super::steps::Steps;
use crate::automaton::{ByteDfa, StateId};

/// An entry for each byte, and a cache line more, so that rows spread over the cache's sets.
const ROW: usize = 256 + 8;

/// The most cache lines that arcs into busy states may touch.
const MOST_LINES: usize = 1500;

/// Estimated cycles a step, when many runs are under way.
pub const LINK_COST: f32 = 0.8;

#[derive(Debug)]
pub struct Links(Box<[usize]>);

impl Links {
    /// `None` when the table would not stay in the cache.
    pub fn new(dfa: &ByteDfa) -> Option<Links> {
        if dfa.state_count() > 256 {
            return None;
        }
        // A state that only waits for one byte, such as the end of a bad line, is seldom entered.
        let exits =
            |state: StateId| (0..=255).filter(|&byte| dfa.next(state, byte) != state).count();
        let is_busy: Vec<bool> = dfa.states().map(|state| exits(state) > 1).collect();
        let is_touched = |state: StateId, first: u8| {
            (first..=first + 7).any(|byte| is_busy[dfa.next(state, byte).index()])
        };
        let lines =
            |state: StateId| (0..=255).step_by(8).filter(|&first| is_touched(state, first)).count();
        if dfa.states().map(lines).sum::<usize>() > MOST_LINES {
            return None;
        }
        let mut entries: Box<[usize]> = vec![0; dfa.state_count() * ROW].into();
        let base = entries.as_ptr().addr();
        for (state, row) in dfa.states().zip(entries.chunks_mut(ROW)) {
            for (byte, entry) in (0..=255).zip(row) {
                *entry = base + dfa.next(state, byte).index() * ROW * size_of::<usize>();
            }
        }
        Some(Links(entries))
    }
}

impl Steps for Links {
    const LANES: &'static str = "portable lanes on linked rows";
    const TAKES_TWO: bool = true;

    fn step_cost(&self) -> f32 {
        LINK_COST
    }

    #[inline(always)]
    fn enter(&self, state: usize) -> usize {
        self.0[state * ROW..][..ROW].as_ptr().addr()
    }

    #[inline(always)]
    fn leave(&self, cursor: usize) -> usize {
        (cursor - self.0.as_ptr().addr()) / (ROW * size_of::<usize>())
    }

    #[inline(always)]
    unsafe fn next(&self, cursor: usize, byte: u8) -> usize {
        // SAFETY: a cursor is the address of a row, and the rows never move.
        unsafe { self.0.as_ptr().with_addr(cursor).add(byte.into()).read() }
    }
}
