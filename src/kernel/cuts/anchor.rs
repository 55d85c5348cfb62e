//! Guessing the state at a cut, for automata with too many states to try them all.
//!
//! After a line end, a file of records is mostly in one state. A byte of that kind, an *anchor*, is
//! learnt from a sample, and a lane starts behind it. A wrong guess, as at a line end within
//! quotes, soon dies, and the next anchor is tried; or it meets the true run, and is mended. It
//! costs time and nothing else, because lanes hand over only where their states are equal.

use crate::automaton::{ByteDfa, StateId};
use crate::kernel::sample::Sample;
use crate::kernel::table::Plain;
use crate::kernel::tape::{TILE, Tape};

/// How far a wrong guess is followed in the hope that it meets the true run.
pub const HORIZON: usize = 4 << 10;

/// The occurrences of each byte that are counted, and those from which a guess is followed.
const COUNTED: usize = 256;
const FOLLOWED: usize = 32;

/// A byte must occur this often in the sample. So many of the most promising are followed.
const LEAST_COUNT: usize = 6;
const CANDIDATES: usize = 3;

/// Estimated cycles to find an anchor.
const SEARCH_COST: f32 = 50.0;

#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub byte: u8,
    /// The guess.
    pub state: StateId,
    /// A guess is used once it has lived for this many bytes.
    pub trial: usize,
    /// The mean number of bytes by which a cut moves.
    pub distance: f32,
    /// Estimated cycles for each cut, with mending.
    pub cycles: f32,
    /// The share of the guesses that are wrong, and yet neither die nor meet the true run.
    pub lost: f32,
}

impl Anchor {
    /// The anchor that promises to be the cheapest on input like `sample`.
    pub fn learn(dfa: &ByteDfa, plain: &Plain, sample: &Sample<'_>) -> Option<Anchor> {
        let (mut counts, mut afters) = ([0usize; 256], vec![Vec::<u32>::new(); 256]);
        for position in 0..sample.tape.len() {
            let byte = usize::from(sample.tape.byte(position));
            counts[byte] += 1;
            if counts[byte] <= COUNTED {
                afters[byte].push(position as u32 + 1);
            }
        }
        let candidate = |byte: u8| {
            let afters =
                Some(&afters[usize::from(byte)]).filter(|afters| afters.len() >= LEAST_COUNT)?;
            let mut states: Vec<StateId> =
                afters.iter().map(|&after| sample.states[after as usize]).collect();
            states.sort_unstable();
            let commonest = states.chunk_by(|a, b| a == b).max_by_key(|same| same.len())?;
            let misses = afters.len() as f32 / commonest.len() as f32 - 1.0;
            let distance = sample.tape.len() as f32 / counts[usize::from(byte)] as f32;
            let anchor =
                Anchor { byte, state: commonest[0], trial: 0, distance, cycles: 0.0, lost: 0.0 };
            Some((distance + 2000.0 * misses, anchor))
        };
        let mut candidates: Vec<(f32, Anchor)> = (0..=255).filter_map(candidate).collect();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cost = |anchor: &Anchor| anchor.cycles + anchor.distance + 1e5 * anchor.lost;
        let follow = |(_, anchor): (f32, Anchor)| {
            anchor.followed(dfa, plain, sample, &afters[usize::from(anchor.byte)])
        };
        candidates
            .into_iter()
            .take(CANDIDATES)
            .map(follow)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// Learns what becomes of the guess at some of the positions in `afters`.
    fn followed(self, dfa: &ByteDfa, plain: &Plain, sample: &Sample<'_>, afters: &[u32]) -> Anchor {
        let (mut lives, mut meetings, mut lost) = (Vec::<usize>::new(), Vec::<usize>::new(), 0);
        for &after in afters.iter().take(FOLLOWED) {
            let (after, mut guess) = (after as usize, self.state);
            let end = sample.tape.len().min(after + HORIZON);
            let mut position = after;
            while position < end && guess != sample.states[position] && !plain.is_sink(guess) {
                guess = dfa.next(guess, sample.tape.byte(position));
                position += 1;
            }
            match position - after {
                len if guess == sample.states[position] => meetings.push(len),
                len if plain.is_sink(guess) => lives.push(len),
                _ => lost += 1,
            }
            if lost == 2 {
                break;
            }
        }
        // The sample is small, so the longest life that it has shown gets a margin.
        let trial = 2 * lives.iter().max().unwrap_or(&TILE);
        let used = (meetings.len() + lost).max(1) as f32;
        let tries = 1.0 + lives.len() as f32 / used;
        let wrong_steps =
            (lives.iter().sum::<usize>() + 2 * meetings.iter().sum::<usize>()) as f32 / used;
        Anchor {
            trial,
            distance: tries * self.distance,
            cycles: tries * SEARCH_COST
                + (trial as f32 + tries * TILE as f32 + wrong_steps) * plain.cost(),
            lost: lost as f32 / used,
            ..self
        }
    }

    /// The start of a tile in `tape`, and the state that a run is likely to have there.
    pub fn cut(&self, plain: &Plain, tape: Tape<'_>) -> Option<(usize, StateId)> {
        let mut after = 0;
        // Input that is unlike the sample must not make the trials dearer than the plain loop.
        let mut steps_left = tape.len() / 2;
        loop {
            after += 1 + tape.split_at(after).1.find(self.byte)?;
            let end = Some((after + self.trial).next_multiple_of(TILE))
                .filter(|&end| end < tape.len())?;
            let (mut state, mut position) = (self.state, after);
            while position < end && !plain.is_sink(state) {
                let next = (position + 1).next_multiple_of(TILE);
                (state, position) = (plain.step(state, tape.part(position..next)), next);
                steps_left = steps_left.checked_sub(TILE)?;
            }
            if !plain.is_sink(state) {
                return Some((end, state));
            }
        }
    }
}
