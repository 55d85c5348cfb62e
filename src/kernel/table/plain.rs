//! One run, byte by byte, with no allocation: for short words, and for what lanes leave over.

use std::sync::Arc;

use super::columns::Columns;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::tape::{Marks, TILE, Tape};

/// How far the loop runs before it looks for a sink or a chance to skip: at first, and at most
/// while it finds none.
const STRETCH: usize = 96;
const LONGEST_STRETCH: usize = 8 * STRETCH;

/// With six bits a state, a whole column of up to ten states fits one word.
const SHIFT_BITS: usize = 6;

#[derive(Debug)]
pub struct Plain {
    table: FullTable,
    /// Where it exists, a step is one shift, which takes a cycle where a load takes five.
    shifts: Option<Box<[u64; 256]>>,
    exits: Vec<Exits>,
}

/// Every arc, in cells as narrow as the number of states allows.
#[derive(Debug)]
pub enum FullTable {
    Narrow(Arc<Columns<u16>>),
    Wide(Arc<Columns<u32>>),
}

/// The bytes that lead out of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exits {
    None,
    /// At most three; one may be repeated.
    Few([u8; 3]),
    Many,
}

impl Plain {
    pub fn new(dfa: &ByteDfa) -> Plain {
        let table = match dfa.state_count() {
            ..=0x1_0000 => FullTable::Narrow(Arc::new(Columns::new(dfa))),
            _ => FullTable::Wide(Arc::new(Columns::new(dfa))),
        };
        let column = |byte: usize| {
            let shift = |state: StateId| state.index() * SHIFT_BITS;
            dfa.states()
                .map(|state| (shift(dfa.next(state, byte as u8)) as u64) << shift(state))
                .sum()
        };
        let fits_a_word = dfa.state_count() * SHIFT_BITS <= u64::BITS as usize;
        let shifts = fits_a_word.then(|| Box::new(std::array::from_fn(column)));
        let exits = |state: StateId| {
            let mut exits = (0..=255u8).filter(|&byte| dfa.next(state, byte) != state);
            let Some(first) = exits.next() else { return Exits::None };
            let few = [first, exits.next().unwrap_or(first), exits.next().unwrap_or(first)];
            if exits.next().is_some() { Exits::Many } else { Exits::Few(few) }
        };
        Plain { table, shifts, exits: dfa.states().map(exits).collect() }
    }

    /// The table, for lanes to share.
    pub fn table(&self) -> &FullTable {
        &self.table
    }

    /// Whether a step is so quick that a few lanes would gain nothing.
    pub fn steps_by_shifts(&self) -> bool {
        self.shifts.is_some()
    }

    /// Estimated cycles a byte.
    pub fn cost(&self) -> f32 {
        match &self.table {
            _ if self.shifts.is_some() => 1.1,
            FullTable::Narrow(columns) => columns.latency(),
            FullTable::Wide(columns) => columns.latency(),
        }
    }

    #[inline]
    pub fn is_sink(&self, state: StateId) -> bool {
        self.exits[state.index()] == Exits::None
    }

    #[inline]
    pub fn run(&self, state: StateId, tape: Tape<'_>) -> StateId {
        let len = tape.len();
        if len <= STRETCH / 4 || len <= STRETCH && self.exits[state.index()] == Exits::Many {
            return self.step(state, tape);
        }
        self.run_and_skip(state, tape)
    }

    fn run_and_skip(&self, mut state: StateId, mut tape: Tape<'_>) -> StateId {
        let mut len = STRETCH / 2;
        while tape.len() > STRETCH / 4 {
            let (skipped, rest) = tape.split_at(self.loops_for(state, tape));
            len = if skipped.len() < TILE { LONGEST_STRETCH.min(2 * len) } else { STRETCH };
            let (stretch, rest) = rest.split_at(len.min(rest.len()));
            (state, tape) = (self.step(state, stretch), rest);
        }
        self.step(state, tape)
    }

    /// A number of bytes at the start of `tape` that are sure to leave `state` as it is.
    #[inline]
    pub fn loops_for(&self, state: StateId, tape: Tape<'_>) -> usize {
        let Tape { bytes, .. } = tape;
        let exit = match self.exits[state.index()] {
            Exits::None => None,
            Exits::Many => Some(0),
            Exits::Few([a, b, c]) if tape.is_backward() => {
                let found = if a == b {
                    memchr::memrchr(a, bytes)
                } else {
                    memchr::memrchr3(a, b, c, bytes)
                };
                found.map(|index| bytes.len() - 1 - index)
            }
            Exits::Few([a, b, _]) if a == b => memchr::memchr(a, bytes),
            Exits::Few([a, b, c]) if a == c => memchr::memchr2(a, b, bytes),
            Exits::Few([a, b, c]) => memchr::memchr3(a, b, c, bytes),
        };
        exit.unwrap_or(bytes.len())
    }

    /// The loop itself.
    #[inline(always)]
    pub fn step(&self, state: StateId, tape: Tape<'_>) -> StateId {
        match (&self.shifts, &self.table) {
            (Some(shifts), _) => {
                let first = (state.index() * SHIFT_BITS) as u64;
                let last =
                    tape.fold(first, |shift, byte| shifts[usize::from(byte)] >> (shift & 63));
                StateId::new((last & 63) as usize / SHIFT_BITS)
            }
            (None, FullTable::Narrow(columns)) => columns.run(state, tape),
            (None, FullTable::Wide(columns)) => columns.run(state, tape),
        }
    }

    /// Runs over `tape`, which begins at `position` of the block, and rewrites its marks.
    pub fn mark(
        &self,
        mut state: StateId,
        tape: Tape<'_>,
        position: usize,
        marks: &mut Marks<'_>,
    ) -> StateId {
        for (tile, word) in tape.bytes.chunks(TILE).zip(&mut marks.words[position / TILE..]) {
            *word = 0;
            for (bit, bytes) in tile.chunks(1).enumerate() {
                state = self.step(state, Tape { bytes, ..tape });
                *word |= u16::from(state == marks.state) << bit;
            }
        }
        state
    }
}
