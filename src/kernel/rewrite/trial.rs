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
const LATER_TRIAL: u64 = 3;

/// The most blocks from one trial to the next, as the input may change.
const PERIOD: u64 = 256;

#[derive(Debug)]
pub struct Trial {
    blocks: AtomicU64,
    /// For the original and the rewritten: the nanoseconds that a KiB has taken lately.
    times: [AtomicU32; 2],
}

/// The way in which one block is to be read.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub is_rewritten: bool,
    began: Instant,
}

impl Trial {
    pub fn new() -> Trial {
        Trial { blocks: AtomicU64::new(0), times: [u32::MAX; 2].map(AtomicU32::new) }
    }

    pub fn favours_rewritten(&self) -> bool {
        self.times[1].load(Relaxed) <= self.times[0].load(Relaxed)
    }

    pub fn begin(&self) -> Turn {
        let block = self.blocks.fetch_add(1, Relaxed);
        let period = (1 << block.max(1).ilog2()).min(PERIOD);
        let is_rewritten = match block {
            ..OPENING => true,
            // A way gets two blocks in a row, since the first brings its tables into the cache.
            _ if block < OPENING + FIRST_TRIAL => block % 8 < 6,
            // Only the way that is behind needs to be timed again.
            _ if block % period < LATER_TRIAL => !self.favours_rewritten(),
            _ => self.favours_rewritten(),
        };
        Turn { is_rewritten, began: Instant::now() }
    }

    /// Takes note that the turn's block of `len` bytes has been read.
    pub fn end(&self, turn: Turn, len: usize) {
        self.note(turn, (turn.began.elapsed().as_nanos() as f32 * 1024.0 / len as f32) as u32);
    }

    fn note(&self, turn: Turn, time: u32) {
        // Building a table, or an interruption, makes one block slow. So the figure rises slowly.
        let lately = &self.times[usize::from(turn.is_rewritten)];
        let (before, time) = (lately.load(Relaxed), time.max(1));
        let next = match time {
            _ if time < before / 2 => time,
            _ if time < before => before - (before - time) / 2,
            _ => before.saturating_add((time - before).min(before / 2) / 4),
        };
        lately.store(next, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_faster_way_gets_nearly_all_blocks_also_when_that_changes() {
        let trial = Trial::new();
        for times in [[500, 900], [900, 500], [2000, 3000]] {
            let turns = (0..8 * PERIOD).map(|_| {
                let turn = trial.begin();
                trial.note(turn, times[usize::from(turn.is_rewritten)]);
                turn.is_rewritten
            });
            let slow = turns.filter(|&is_rewritten| is_rewritten != (times[1] < times[0])).count();
            assert!((1..PERIOD as usize / 4).contains(&slow), "{slow} blocks with {times:?}");
        }
    }
}
