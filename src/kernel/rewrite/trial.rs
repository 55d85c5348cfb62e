//! Finding out by the clock whether a rewritten automaton is faster than the original.
//!
//! Which is faster differs between processors by more than estimates can tell. Both give the same
//! states, so the clock has no say in any answer.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// The first blocks are all rewritten, since each lets one more level of rewriting be tried.
const OPENING: u64 = 4;

/// The blocks of the first trial, after the opening, and of each later one.
const FIRST_TRIAL: u64 = 16;
const LATER_TRIAL: u64 = 8;

/// The blocks from one trial to the next, as the input may change.
const PERIOD: u64 = 1024;

#[derive(Debug)]
pub struct Trial {
    blocks: AtomicU64,
    /// For the original and the rewritten: the fewest nanoseconds a KiB in the latest trial. The
    /// least leaves out the building of tables, and interruptions.
    best: [AtomicU32; 2],
}

/// The way in which one block is to be read.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub is_rewritten: bool,
    began: Instant,
}

impl Trial {
    pub fn new() -> Trial {
        Trial { blocks: AtomicU64::new(0), best: [u32::MAX; 2].map(AtomicU32::new) }
    }

    pub fn favours_rewritten(&self) -> bool {
        self.best[1].load(Relaxed) <= self.best[0].load(Relaxed)
    }

    pub fn begin(&self) -> Turn {
        let block = self.blocks.fetch_add(1, Relaxed);
        if block.is_multiple_of(PERIOD) {
            self.best.iter().for_each(|best| best.store(u32::MAX, Relaxed));
        }
        let is_rewritten = match block {
            ..OPENING => true,
            // A way gets two blocks in a row, since the first brings its tables into the cache.
            _ if block < OPENING + FIRST_TRIAL => block % 8 < 6,
            _ if block % PERIOD < LATER_TRIAL => block % 4 < 2,
            _ => self.favours_rewritten(),
        };
        Turn { is_rewritten, began: Instant::now() }
    }

    /// Takes note that the turn's block of `len` bytes has been read.
    pub fn end(&self, turn: Turn, len: usize) {
        self.note(turn, (turn.began.elapsed().as_nanos() as f32 * 1024.0 / len as f32) as u32);
    }

    fn note(&self, turn: Turn, time: u32) {
        self.best[usize::from(turn.is_rewritten)].fetch_min(time, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_faster_way_gets_nearly_all_blocks_also_when_that_changes() {
        let trial = Trial::new();
        for times in [[5, 9], [9, 5], [20, 30]] {
            let turns = (0..PERIOD).map(|_| {
                let turn = trial.begin();
                trial.note(turn, times[usize::from(turn.is_rewritten)]);
                turn.is_rewritten
            });
            let slow = turns.filter(|&is_rewritten| is_rewritten != (times[1] < times[0])).count();
            assert!((1..20).contains(&slow), "{slow} blocks with {times:?}");
        }
    }
}
