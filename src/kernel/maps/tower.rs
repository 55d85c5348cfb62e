//! Eight bytes a step, for automata whose words of one length have few state maps.
//!
//! Eight digits do one of only 97 things to a remainder modulo 97. So one table gives the class of
//! two bytes, a second that of two such pairs, and a third that of two fours. None of these loads
//! waits for the state.

use std::sync::Arc;

use super::method::Method;
use crate::automaton::{ByteDfa, Dfa, StateId};
use crate::kernel::table::{PairClasses, Plain};
use crate::kernel::tape::{Direction, Tape};

/// The most steps that finding the classes of one length may take.
const MOST_STEPS: usize = 2 << 20;

/// A table of rows of up to 256 entries, with room for any place of 16 bits to begin a row.
#[derive(Debug)]
struct Square {
    width: u16,
    entries: Box<[u8; (1 << 16) + 256]>,
}

impl Square {
    fn new(height: usize, width: usize, entry: impl Fn(usize, usize) -> usize) -> Square {
        let mut entries = vec![0u8; (1 << 16) + 256];
        for (index, place) in entries[..height * width].iter_mut().enumerate() {
            *place = entry(index / width, index % width) as u8;
        }
        Square { width: width as u16, entries: entries.try_into().expect("of that length") }
    }

    #[inline(always)]
    fn get(&self, row: u8, column: u8) -> u8 {
        self.entries[usize::from(u16::from(row).wrapping_mul(self.width))..][usize::from(column)]
    }
}

#[derive(Debug)]
struct Tower {
    direction: Direction,
    twos: Box<[u8; 1 << 16]>,
    fours: Square,
    eights: Square,
    /// By the class of eight bytes, and then by the state.
    next: Square,
}

/// `None` when there are more than 256 states, or too many classes.
pub fn tower(dfa: &ByteDfa, direction: Direction) -> Option<Arc<dyn Method>> {
    let doubled = |dfa: &Dfa| {
        let is_small =
            dfa.state_count() <= 256 && dfa.state_count() * dfa.width().pow(2) <= MOST_STEPS;
        let classes = is_small.then(|| PairClasses::new(dfa, None, 256))??;
        Some((classes.dfa(dfa), classes))
    };
    let (by_two, twos) = doubled(dfa.dfa())?;
    let (by_four, fours) = doubled(&by_two)?;
    let (by_eight, eights) = doubled(&by_four)?;
    Some(Arc::new(Tower {
        direction,
        twos: twos.by_bytes(dfa.classes(), direction),
        fours: Square::new(twos.count(), twos.count(), |a, b| fours.of(a, b)),
        eights: Square::new(fours.count(), fours.count(), |a, b| eights.of(a, b)),
        next: Square::new(eights.count(), dfa.state_count(), |class, state| {
            by_eight.next(StateId::new(state), class).index()
        }),
    }))
}

impl Tower {
    /// `order` has the places of the four pairs as they are read.
    #[inline(always)]
    fn step(&self, state: u8, bytes: &[u8; 8], order: [u32; 4]) -> u8 {
        let two = |nth: usize| {
            self.twos[usize::from((u64::from_le_bytes(*bytes) >> (16 * order[nth])) as u16)]
        };
        let (first, second) = (self.fours.get(two(0), two(1)), self.fours.get(two(2), two(3)));
        self.next.get(self.eights.get(first, second), state)
    }
}

impl Method for Tower {
    fn name(&self) -> String {
        "one run, on the state maps of 8 bytes".to_owned()
    }

    fn cost(&self, runs: usize) -> f32 {
        0.85 * runs as f32
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        assert_eq!(tape.direction, self.direction);
        let (whole, rest) = tape.split_at(tape.len() / 8 * 8);
        let eights = || whole.bytes.as_chunks::<8>().0.iter();
        for state in states {
            let first = state.index() as u8;
            let last = match self.direction {
                Direction::Forward => {
                    eights().fold(first, |state, bytes| self.step(state, bytes, [0, 1, 2, 3]))
                }
                Direction::Backward => {
                    eights().rfold(first, |state, bytes| self.step(state, bytes, [3, 2, 1, 0]))
                }
            };
            *state = plain.step(StateId::new(last.into()), rest);
        }
    }
}
