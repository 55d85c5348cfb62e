//! Guessing the state at a cut, for automata that forget slowly and have no anchor.
//!
//! A run from any state meets the true one in the end, perhaps after thousands of bytes. So the
//! lanes first read that far towards their cuts, all together.

use crate::automaton::ByteDfa;
use crate::kernel::sample::Sample;
use crate::kernel::table::Plain;
use crate::kernel::tape::TILE;

/// The wrong runs that are followed.
const TRIALS: usize = 12;

/// A warm-up is this many times the mean way to a meeting.
const MARGIN: f32 = 2.5;

/// About this share of the guesses is then still wrong, and too far from the true run to be mended.
pub const LOST: f32 = 0.05;

/// The length of a warm-up for input like `sample`. `None` when wrong runs die or stay apart.
pub fn learn_warm_up(dfa: &ByteDfa, plain: &Plain, sample: &Sample<'_>) -> Option<usize> {
    let half = sample.tape.len() / 2;
    let way = |trial: usize| {
        let (start, mut guess) = (trial * half / TRIALS, sample.states[0]);
        (start..start + half)
            .position(|position| {
                guess = dfa.next(guess, sample.tape.byte(position));
                guess == sample.states[position + 1] || plain.is_sink(guess)
            })
            .filter(|_| !plain.is_sink(guess))
    };
    let mean = (1..=TRIALS).map(way).sum::<Option<usize>>()? as f32 / TRIALS as f32;
    Some(((MARGIN * mean) as usize + 1).next_multiple_of(TILE))
}
