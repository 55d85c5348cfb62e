//! What all kinds of lanes have in common.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use crate::automaton::StateId;
use crate::kernel::table::Cell;
use crate::kernel::tape::{Marks, TILE, Tape};

/// The most lanes that any kernel has.
const MOST_LANES: usize = 128;

/// The work of one lane: a run over a piece of a block. It begins and ends at multiples of [`TILE`].
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub start: u32,
    pub end: u32,
    pub from: StateId,
    /// The state at `end`, once the leg has run.
    pub to: StateId,
}

impl Leg {
    pub fn new(range: Range<usize>, from: StateId) -> Leg {
        Leg { start: range.start as u32, end: range.end as u32, from, to: from }
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub trait Lanes: Debug + Send + Sync {
    fn name(&self) -> String;

    /// How many legs run at once.
    fn width(&self) -> usize;

    /// Estimated cycles for one byte in every lane, on input of which nothing is known.
    fn step_cost(&self) -> f32;

    /// Runs at most `width` legs. Lanes whose speed depends on the bytes return the estimated
    /// cycles for that part of their work, and the others 0.
    fn run(&self, tape: Tape<'_>, legs: &mut [Leg], marks: Option<&mut Marks<'_>>) -> f32;
}

/// Lanes, and their estimated cycles for one byte in every lane on the input at hand.
#[derive(Clone, Debug)]
pub struct Rated {
    pub lanes: Arc<dyn Lanes>,
    pub step_cost: f32,
}

impl Rated {
    pub fn new(lanes: Arc<dyn Lanes>) -> Rated {
        Rated { step_cost: lanes.step_cost(), lanes }
    }

    /// Estimated cycles a byte when all the lanes are busy.
    pub fn byte_cost(&self) -> f32 {
        self.step_cost / self.lanes.width() as f32
    }

    pub fn or_cheaper(self, other: Rated) -> Rated {
        if other.byte_cost() < self.byte_cost() { other } else { self }
    }
}

/// The distance between the starts of `count` equal pieces of `len` bytes, rounded up.
pub fn spacing(len: usize, count: usize) -> usize {
    // An odd number of cache lines spreads the lanes over all the sets of the cache.
    match len.div_ceil(count) {
        short @ ..512 => short.next_multiple_of(TILE).max(TILE),
        long => (long.div_ceil(64) | 1) * 64,
    }
}

/// Runs legs of unequal lengths on `width` lanes that can only step together.
///
/// `step(firsts, states, positions)` must advance every lane over `positions`, which count from
/// each lane's own start. `firsts` holds the index in `tape.bytes` of each lane's first tile. All
/// the tiles that this names lie within `tape`, and the states are those of the legs.
///
/// A lane that has no leg, or has finished it, repeats the longest leg.
#[inline(always)]
pub fn run_together<C: Cell>(
    width: usize,
    tape: Tape<'_>,
    legs: &mut [Leg],
    mut step: impl FnMut(&[u32], &mut [C], Range<usize>),
) {
    assert!(legs.len() <= width && u32::try_from(tape.len()).is_ok());
    let mut stops = [0u64; MOST_LANES];
    let stops = &mut stops[..legs.len()];
    let (mut firsts, mut states) = ([0u32; MOST_LANES], [C::new(0); MOST_LANES]);
    for (lane, leg) in legs.iter().enumerate() {
        let Range { start, end } = leg.range();
        assert!(start < end && end <= tape.len() && (start | end).is_multiple_of(TILE));
        stops[lane] = ((end - start) as u64) << 8 | lane as u64;
        (firsts[lane], states[lane]) = (tape.index(start, TILE) as u32, C::new(leg.from.index()));
    }
    stops.sort_unstable();
    let Some(longest) = stops.last().map(|&stop| usize::from(stop as u8)) else { return };
    for lane in legs.len()..width {
        (firsts[lane], states[lane]) = (firsts[longest], states[longest]);
    }
    let mut done = 0;
    for &stop in stops.iter() {
        let (len, lane) = ((stop >> 8) as usize, usize::from(stop as u8));
        if done < len {
            step(&firsts[..width], &mut states[..width], done..len);
            done = len;
        }
        legs[lane].to = StateId::new(states[lane].index());
        (firsts[lane], states[lane]) = (firsts[longest], states[longest]);
    }
}

/// The bytes of each scalar lane that are fetched at a time.
pub const SPAN: usize = 4 * TILE;

/// Copies the `len` bytes that each lane reads from `position` on, to the end of its span that
/// is read first. With the spans side by side, one register addresses them all.
#[inline(always)]
pub fn fetch<const BACKWARD: bool>(
    spans: &mut [[u8; SPAN]],
    bytes: &[u8],
    firsts: &[u32],
    position: usize,
    len: usize,
) {
    for (span, &first) in spans.iter_mut().zip(firsts) {
        let (from, to) = if BACKWARD {
            (first as usize + TILE - position - len, SPAN - len)
        } else {
            (first as usize + position, 0)
        };
        match len {
            SPAN => span.copy_from_slice(&bytes[from..][..SPAN]),
            _ => span[to..][..len].copy_from_slice(&bytes[from..][..len]),
        }
    }
}
