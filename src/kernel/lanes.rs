//! Lanes: independent runs over pieces of one block, stepped together.

use std::fmt::Debug;
use std::ops::Range;

use super::columns::Cell;
use super::tape::{TILE, Tape};
use crate::automaton::StateId;

/// The most lanes that any kernel has.
const MOST_LANES: usize = 128;

/// One run. It begins and ends at multiples of [`TILE`].
#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub start: u32,
    pub end: u32,
    pub from: StateId,
    /// The state at `end`, once the job has run.
    pub to: StateId,
}

impl Job {
    pub fn new(range: Range<usize>, from: StateId) -> Job {
        Job { start: range.start as u32, end: range.end as u32, from, to: from }
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One bit for each byte of a block that is read forward, set where the byte leads into `state`.
#[derive(Debug)]
pub struct Marks<'a> {
    pub state: StateId,
    pub words: &'a mut [u16],
}

pub trait Lanes: Debug + Send + Sync {
    fn name(&self) -> String;

    /// How many jobs run at once.
    fn width(&self) -> usize;

    /// Estimated cycles for one byte in every lane.
    fn step_cost(&self) -> f32;

    /// Estimated cycles a byte when all the lanes are busy.
    fn byte_cost(&self) -> f32 {
        self.step_cost() / self.width() as f32
    }

    /// Runs at most `width` jobs.
    fn run(&self, tape: Tape<'_>, jobs: &mut [Job], marks: Option<&mut Marks<'_>>);
}

/// The distance between the starts of `count` equal pieces of `len` bytes, rounded up.
pub fn spacing(len: usize, count: usize) -> usize {
    // An odd number of cache lines spreads the lanes over all the sets of the cache.
    match len.div_ceil(count) {
        short @ ..512 => short.next_multiple_of(TILE).max(TILE),
        long => (long.div_ceil(64) | 1) * 64,
    }
}

/// Runs jobs of unequal lengths on `width` lanes that can only step together.
///
/// `step(firsts, states, positions)` must advance every lane over `positions`, which count from
/// each lane's own start. `firsts` holds the index in `tape.bytes` of each lane's first tile. All
/// the tiles that this names lie within `tape`, and the states are those of the jobs.
///
/// A lane that has no job, or has finished it, repeats the longest job.
#[inline(always)]
pub fn run_together<C: Cell>(
    width: usize,
    tape: Tape<'_>,
    jobs: &mut [Job],
    mut step: impl FnMut(&[u32], &mut [C], Range<usize>),
) {
    assert!(jobs.len() <= width && u32::try_from(tape.len()).is_ok());
    let mut stops = [0u64; MOST_LANES];
    let stops = &mut stops[..jobs.len()];
    let (mut firsts, mut states) = ([0u32; MOST_LANES], [C::new(0); MOST_LANES]);
    for (lane, job) in jobs.iter().enumerate() {
        let Range { start, end } = job.range();
        assert!(start < end && end <= tape.len() && (start | end).is_multiple_of(TILE));
        stops[lane] = ((end - start) as u64) << 8 | lane as u64;
        (firsts[lane], states[lane]) = (tape.index(start, TILE) as u32, C::new(job.from.index()));
    }
    stops.sort_unstable();
    let Some(longest) = stops.last().map(|&stop| usize::from(stop as u8)) else { return };
    for lane in jobs.len()..width {
        (firsts[lane], states[lane]) = (firsts[longest], states[longest]);
    }
    let mut done = 0;
    for &stop in stops.iter() {
        let (len, lane) = ((stop >> 8) as usize, usize::from(stop as u8));
        if done < len {
            step(&firsts[..width], &mut states[..width], done..len);
            done = len;
        }
        jobs[lane].to = StateId::new(states[lane].index());
        (firsts[lane], states[lane]) = (firsts[longest], states[longest]);
    }
}
