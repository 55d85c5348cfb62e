//! Parsing ahead, from where a block seems to begin.
//!
//! The archive is read ahead in chunks. A thread with nothing else to do looks through a chunk for
//! the first bit at which a block's header is well formed, and parses from there to the chunk's
//! end. Few other places look like a header, because its three codes must each be whole.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::codes::Bits;
use super::parse::{Parser, Recipe};
use crate::input::archive::packed::{Chunk, Packed};
use crate::input::flow::Chores;

/// A chunk is worth a guess if it is many blocks long. One of gzip's is about 30 KB.
const CHUNK: usize = 512 << 10;
const LEAST_CHUNK: usize = CHUNK / 4;

/// More threads than this would only wait for the one that expands.
const MOST_THREADS: usize = 8;

/// After so many misses in a row, only one chunk in so many is tried.
const PATIENCE: u64 = 8;

/// What was parsed from the bit `start` of the archive to the bit `end`.
pub(super) struct Guess {
    start: u64,
    pub end: u64,
    pub recipe: Recipe,
    /// As it stands at `end`.
    pub parser: Parser,
}

enum Job {
    Open(Arc<Chunk>),
    Claimed,
    Done(Guess),
    /// Nothing was found, or it is of no more use.
    Void,
}

#[derive(Default)]
struct Board {
    /// Each with the first bit behind its chunk.
    jobs: VecDeque<(u64, Job)>,
    spare: Vec<Recipe>,
    /// The chunks since a guess was last right.
    misses: u64,
    #[cfg(test)]
    hits: usize,
}

/// The guesses about one archive.
#[derive(Default)]
pub(in crate::input::archive) struct Guesses {
    threads: AtomicUsize,
    board: Mutex<Board>,
    finished: Condvar,
}

impl Guesses {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(test)]
    pub(super) fn hits(&self) -> usize {
        self.board().hits
    }

    pub(super) fn recycle(&self, recipe: Recipe) {
        self.board().spare.push(recipe);
    }

    /// The guess that begins at the bit `at`, where a block does begin.
    pub(super) fn take(&self, at: u64, packed: &mut Packed<'_>) -> Option<Guess> {
        self.post(packed);
        let mut board = self.board();
        loop {
            let (end, job) = board.jobs.front_mut()?;
            match job {
                Job::Open(chunk) if at < 8 * chunk.start => return None,
                Job::Claimed if at + 8 * (CHUNK as u64) < *end => return None,
                Job::Done(guess) if at < guess.start => return None,
                Job::Void if at < *end => return None,
                Job::Claimed => {
                    let has_worked;
                    (board, has_worked) = self.work(board);
                    if !has_worked {
                        board = self.finished.wait(board).unwrap_or_else(PoisonError::into_inner);
                    }
                }
                _ => match std::mem::replace(job, Job::Void) {
                    Job::Done(guess) if guess.start == at => {
                        board.misses = 0;
                        #[cfg(test)]
                        (board.hits += 1);
                        board.jobs.pop_front();
                        return Some(guess);
                    }
                    Job::Done(guess) => board.spare.push(guess.recipe),
                    Job::Void => {
                        board.misses += 1;
                        board.jobs.pop_front();
                    }
                    // Nobody has come to it. Parsing it in order needs no search.
                    _ => {}
                },
            }
        }
    }

    /// Reads ahead until there is a job for every thread, and some to spare.
    fn post(&self, packed: &mut Packed<'_>) {
        let threads = self.threads.load(Ordering::Relaxed).min(MOST_THREADS);
        while threads > 1
            && self.board().jobs.len() < 2 * threads + 1
            && let Some(chunk) = packed.read_ahead(CHUNK)
        {
            let (mut board, length) = (self.board(), chunk.bytes.len());
            let is_tried =
                board.misses < PATIENCE || (chunk.start / CHUNK as u64).is_multiple_of(PATIENCE);
            let end = 8 * (chunk.start + length as u64);
            let job = if is_tried && length >= LEAST_CHUNK { Job::Open(chunk) } else { Job::Void };
            board.jobs.push_back((end, job));
        }
    }

    /// Does the first open job, and says whether there was one.
    fn work<'g>(&'g self, mut board: MutexGuard<'g, Board>) -> (MutexGuard<'g, Board>, bool) {
        let open = board.jobs.iter_mut().find(|(_, job)| matches!(job, Job::Open(_)));
        let Some((&mut end, Job::Open(chunk))) =
            open.map(|(end, job)| (end, std::mem::replace(job, Job::Claimed)))
        else {
            return (board, false);
        };
        let mut claim = Claim { guesses: self, end, outcome: Job::Void };
        let recipe = board.spare.pop();
        drop(board);
        claim.outcome = guess(&chunk, recipe.unwrap_or_else(|| Recipe::for_bytes(CHUNK)));
        drop((chunk, claim));
        (self.board(), true)
    }
}

/// Hands a job in when it is dropped, so that nobody waits for ever for a thread that panics.
struct Claim<'g> {
    guesses: &'g Guesses,
    end: u64,
    outcome: Job,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let mut board = self.guesses.board();
        if let Some((_, job)) = board.jobs.iter_mut().find(|(end, _)| *end == self.end) {
            std::mem::swap(job, &mut self.outcome);
        }
        self.guesses.finished.notify_all();
    }
}

impl Chores for Guesses {
    fn expect(&self, threads: usize) {
        self.threads.store(threads, Ordering::Relaxed);
    }

    fn are_waiting(&self) -> bool {
        self.board().jobs.iter().any(|(_, job)| matches!(job, Job::Open(_)))
    }

    fn do_one(&self) {
        drop(self.work(self.board()));
    }
}

fn guess(chunk: &Chunk, mut recipe: Recipe) -> Job {
    let (bytes, mut parser) = (chunk.bytes.bytes(), Parser::new());
    for start in likely_headers(&bytes[..bytes.len() * 3 / 4]) {
        let mut bits = Bits { bytes, at: start };
        recipe.clear();
        // Whatever halts the parser halts it again when the guess has been taken over.
        while parser.read(&mut bits, &mut recipe).is_ok() && parser.is_before_block() {
            if recipe.is_full() {
                break;
            }
        }
        if bits.at > start {
            let [start, end] = [start, bits.at].map(|at| 8 * chunk.start + at as u64);
            return Job::Done(Guess { start, end, recipe, parser });
        }
    }
    Job::Void
}

/// The bits at which a block may begin that is not the last and has codes of its own.
fn likely_headers(bytes: &[u8]) -> impl Iterator<Item = usize> {
    /// The places that one word has the first 13 bits of.
    const STRIDE: usize = 48;
    let starts = (0..(8 * bytes.len()).saturating_sub(256)).step_by(STRIDE);
    let candidates = starts.flat_map(move |at| {
        let word = Bits { bytes, at }.peek();
        // The bits 0, 0 and 1, and then two counts of five bits, neither above 29.
        let high = word >> 1 & word >> 2 & word >> 3 & word >> 4;
        let mut places =
            !word & !word >> 1 & word >> 2 & !high >> 3 & !high >> 8 & ((1 << STRIDE) - 1);
        std::iter::from_fn(move || {
            let place = (places != 0).then(|| at + places.trailing_zeros() as usize);
            places &= places.wrapping_sub(1);
            place
        })
    });
    candidates.filter(move |&at| has_whole_code(bytes, at))
}

/// Whether the header at the bit `at` begins with a code that has no word to spare.
fn has_whole_code(bytes: &[u8], at: usize) -> bool {
    /// How much of the code four word lengths take, in 128ths.
    static SHARES: [u16; 1 << 12] = {
        let (mut shares, mut index) = ([0; 1 << 12], 1);
        while index < shares.len() {
            shares[index] = shares[index >> 3] + (128 >> (index & 7)) % 128;
            index += 1;
        }
        shares
    };
    let count = 4 + (Bits { bytes, at: at + 13 }.peek() & 15);
    let lengths = Bits { bytes, at: at + 17 }.peek() & ((1 << (3 * count)) - 1);
    (0..5).map(|four| SHARES[(lengths >> (12 * four)) as usize & 0xFFF]).sum::<u16>() == 128
}
