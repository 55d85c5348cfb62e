//! Finding every place at which a run enters one state.

use std::sync::Arc;

use super::arch::Instructions;
use super::runner::{BLOCK, Runner};
use super::stock::Stock;
use super::tape::{Direction, TILE};
use crate::automaton::{ByteDfa, StateId};

/// Runs a DFA forward, on any number of threads at once, and notes each byte that leads into the
/// *marked* state.
#[derive(Debug)]
pub struct Visits(Runner);

impl Visits {
    pub fn new(dfa: Arc<ByteDfa>, marked: StateId, kernel: impl Into<Instructions>) -> Visits {
        Visits(Runner::on(Stock::new(dfa, Direction::Forward, kernel.into(), Some(marked)), 0))
    }

    pub fn runner(&self) -> &Runner {
        &self.0
    }

    /// Appends, in order, `offset` plus the index of each byte that leads into the marked state,
    /// and returns the last state. Those numbers must fit 32 bits.
    pub fn find(&self, state: StateId, bytes: &[u8], offset: usize, at: &mut Vec<u32>) -> StateId {
        self.each_word(state, bytes, |first, mut bits| {
            while bits != 0 {
                at.push((offset + first) as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        })
    }

    /// As [`Visits::find`], but only counts them.
    pub fn count(&self, state: StateId, bytes: &[u8]) -> (StateId, usize) {
        let mut count: usize = 0;
        (self.each_word(state, bytes, |_, bits| count += bits.count_ones() as usize), count)
    }

    /// Calls `each` with an index, and a bit for each of the 64 bytes from there on.
    #[inline(always)]
    fn each_word(
        &self,
        mut state: StateId,
        bytes: &[u8],
        mut each: impl FnMut(usize, u64),
    ) -> StateId {
        let mut words: Vec<u16> = Vec::new();
        for (index, bytes) in bytes.chunks(BLOCK).enumerate() {
            words.clear();
            words.resize(bytes.len().next_multiple_of(64) / TILE, 0);
            state = self.0.mark(state, self.0.tape(bytes), &mut words);
            self.0.stock.instructions.with_vectors(
                #[inline(always)]
                || {
                    // Marks may be rare, so a KiB of bytes with none is passed over at once.
                    let has_marks =
                        |words: &[u16]| words.iter().fold(0, |all, word| all | word) != 0;
                    let parts = words.chunks(1024 / TILE).enumerate();
                    for (part, words) in parts.filter(|(_, words)| has_marks(words)) {
                        for (group, words) in words.as_chunks::<4>().0.iter().enumerate() {
                            let bits =
                                words.iter().rfold(0, |bits, &word| bits << TILE | u64::from(word));
                            each(index * BLOCK + part * 1024 + group * 64, bits);
                        }
                    }
                },
            );
        }
        state
    }
}
