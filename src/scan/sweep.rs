//! The two heads, and the speculation between them.
//!
//! The head claims blocks from the front and the tail from the back, until none is left or one of
//! them is in a sink. Claiming balances the load whatever each side's speed is.
//!
//! Other threads claim runs of blocks just ahead of the head and turn each into a state map. The
//! head jumps over a run by applying its map. It reads a run itself when the map leads to the
//! dead state, to find the byte, or when the map would have cost too much.
//!
//! Positions count from the head's end. So with the reverse DFA as its head, a sweep runs backward.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Request;
use super::automata::Effort;
use super::blocks::{Blocks, pieces};
use super::head::Head;
use crate::automaton::StateId;
use crate::input::Source;
use crate::kernel::{Direction, MapBuilder, Runner};
use crate::{Result, threads};

/// A run has at least this many blocks, and one more for this many states, so that starting all
/// the states is a small part of its cost.
const RUN_BLOCKS: usize = 16;
const STATES_PER_BLOCK: usize = 16;

/// Estimated cycles a byte for reading, which both heads pay.
const READING_COST: f32 = 0.2;

/// However many threads there are, a map may not cost more than this many plain loops.
const MOST_PLAIN_LOOPS: f32 = 2.0;

/// The cycles that any run may spend until its states have merged.
const START_UP_COST: f32 = 5e5;

/// The cycles of the head's remaining work that pay for one step of the reverse construction.
const CYCLES_FOR_A_STEP: f32 = 24.0;

/// The tail's thread speculates instead when that is estimated to be this much faster.
const SLOW_TAIL: f32 = 1.2;

pub struct TailOptions<'a> {
    /// Gives the reverse DFA if an effort is enough. The tail's thread calls it while the head reads.
    pub find: &'a (dyn Fn(Effort) -> Option<&'a Runner> + Sync),
    /// The effort at first, and the effort once speculation has proved of no use.
    pub efforts: [Effort; 2],
    /// How much the tail may read.
    pub reach: u64,
    /// Whether its thread may speculate, when the tail is slow or has no DFA.
    pub may_speculate: bool,
}

pub struct Sweep<'a> {
    pub source: Source<'a>,
    pub request: Request<'a>,
    pub block_size: usize,
    pub runner: &'a Runner,
    pub tail: Option<TailOptions<'a>>,
    pub speculators: usize,
    /// With fewer threads than jobs, the jobs take turns.
    pub threads: usize,
}

/// Where a sweep ended: with a head in a sink, or with all the bytes read.
#[derive(Clone, Copy, Debug)]
pub struct Swept {
    pub head: Head,
    pub tail: Option<Head>,
    /// The state maps that the head applied.
    pub maps: u64,
    /// The threads that could be had.
    pub threads: usize,
}

/// What the threads share.
struct Ledger {
    swept: Swept,
    unclaimed: Range<u64>,
    /// The finished runs that the head has yet to reach, by their start.
    runs: BTreeMap<u64, Run>,
    successes: usize,
    failures: usize,
    error: Option<io::Error>,
}

struct Run {
    end: u64,
    map: Option<Vec<StateId>>,
}

enum Job<'a> {
    /// With the positions that it has to read itself before it claims more.
    Head(Head, Range<u64>),
    /// With the number of efforts that it has made, and the tail once it has its DFA.
    Tail(usize, Option<(&'a Runner, Head)>),
    Speculator,
}

struct Shared<'s, 'a> {
    sweep: &'s Sweep<'a>,
    ledger: Mutex<Ledger>,
    run_finished: Condvar,
    is_over: AtomicBool,
}

impl Sweep<'_> {
    /// Reads on from where `head` is.
    pub fn run(&self, head: Head) -> Result<Swept> {
        self.runner.expect(self.source.len() - head.now.read);
        let ledger = Ledger {
            swept: Swept { head, tail: None, maps: 0, threads: 1 },
            unclaimed: head.now.read..self.source.len(),
            runs: BTreeMap::new(),
            successes: 0,
            failures: 0,
            error: None,
        };
        let is_over = AtomicBool::new(self.runner.is_sink(head.now.state));
        let shared = Shared {
            sweep: self,
            ledger: Mutex::new(ledger),
            run_finished: Condvar::new(),
            is_over,
        };
        let jobs = 1 + usize::from(self.tail.is_some()) + self.speculators;
        let job = |index: usize| match index {
            0 => Job::Head(head, 0..0),
            1 if self.tail.is_some() => Job::Tail(0, None),
            _ => Job::Speculator,
        };
        let threads = threads::run(self.threads.min(jobs), |thread, threads| {
            shared.work((thread..jobs).step_by(threads).map(job).collect())
        });
        let ledger = shared.ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
        ledger.error.map_or(Ok(Swept { threads, ..ledger.swept }), |error| Err(error.into()))
    }
}

/// Ends the sweep if its thread panics, so that the head does not wait for that thread's run.
struct EndOnPanic<'s, 'a>(&'s Shared<'s, 'a>);

impl Drop for EndOnPanic<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.end();
        }
    }
}

impl<'a> Shared<'_, 'a> {
    fn work(&self, mut jobs: Vec<Job<'a>>) {
        let Sweep { source, request, runner, .. } = *self.sweep;
        let _guard = EndOnPanic(self);
        let mut front = Blocks::new(source, runner.direction(), request);
        let mut back = Blocks::new(source, Direction::Backward, request);
        while !jobs.is_empty() {
            jobs.retain_mut(|job| {
                let goes_on = match job {
                    _ if self.is_over() => Ok(false),
                    Job::Head(head, own) => self.step_head(head, own, &mut front),
                    Job::Tail(tries, tail) => self.serve_tail(tries, tail, &mut front, &mut back),
                    Job::Speculator => self.speculate(&mut front),
                };
                goes_on.unwrap_or_else(|error| {
                    self.ledger().error.get_or_insert(error);
                    self.end();
                    false
                })
            });
        }
    }

    /// Reads one block, or jumps over one run. Returns whether there is more to do.
    fn step_head(
        &self,
        head: &mut Head,
        own: &mut Range<u64>,
        blocks: &mut Blocks<'_>,
    ) -> io::Result<bool> {
        let Sweep { runner, block_size, .. } = *self.sweep;
        if let Some(block) = pieces(own.clone(), block_size).next() {
            own.start = block.end;
            head.advance(runner, blocks.read(block)?);
        }
        let (mut ledger, at) = (self.ledger(), head.now.read);
        ledger.swept.head = *head;
        if runner.is_sink(head.now.state) {
            drop(ledger);
            self.end();
        } else if !own.is_empty() {
            // There is more of a run to read.
        } else if let Some(Run { end, map }) = ledger.runs.remove(&at) {
            match map.map(|map| map[head.now.state.index()]) {
                Some(next) if !runner.dfa().is_dead(next) => {
                    head.jump(end - at, next);
                    ledger.swept.maps += 1;
                }
                _ => *own = at..end,
            }
        } else if at == ledger.unclaimed.start {
            *own = ledger.claim(block_size as u64);
            return Ok(!own.is_empty());
        } else if ledger.successes > 0 && ledger.has_use_for_speculation() {
            // The next run is being mapped. Meanwhile the head maps another.
            drop(ledger);
            self.speculate(blocks)?;
        } else if !self.is_over() {
            drop(self.run_finished.wait(ledger));
        }
        Ok(true)
    }

    /// One step of the tail's thread: it finds the reverse DFA, reads a block, or maps a run.
    fn serve_tail(
        &self,
        tries: &mut usize,
        tail: &mut Option<(&'a Runner, Head)>,
        front: &mut Blocks<'_>,
        back: &mut Blocks<'_>,
    ) -> io::Result<bool> {
        let Some(options) = &self.sweep.tail else { return Ok(false) };
        let prefers_maps = match tail {
            Some((runner, _)) => is_slow(runner, self.sweep.runner),
            None => *tries > 0,
        };
        if prefers_maps && options.may_speculate && self.speculate(front)? {
            return Ok(true);
        }
        if let Some((runner, tail)) = tail {
            return self.step_tail(runner, tail, options.reach, back);
        }
        // The scan waits for a construction, so none may outlast the head's reading of the rest.
        let Range { start, end } = self.ledger().unclaimed.clone();
        let cycles = (end - start) as f32 * (READING_COST + self.sweep.runner.cost());
        let most = Effort::of((cycles / CYCLES_FOR_A_STEP) as u64);
        let effort =
            options.efforts.get(*tries).filter(|_| start < end).map(|&effort| effort.min(most));
        *tries += 1;
        *tail = effort
            .and_then(|effort| (options.find)(effort))
            .inspect(|runner| runner.expect(options.reach))
            .map(|runner| (runner, Head::new(runner)));
        Ok(effort.is_some())
    }

    fn step_tail(
        &self,
        runner: &Runner,
        tail: &mut Head,
        reach: u64,
        blocks: &mut Blocks<'_>,
    ) -> io::Result<bool> {
        let block_size = self.sweep.block_size;
        let (mut ledger, at) = (self.ledger(), tail.now.read);
        let len =
            (block_size as u64).min(ledger.unclaimed.end - ledger.unclaimed.start).min(reach - at);
        ledger.unclaimed.end -= len;
        drop(ledger);
        if len > 0 {
            tail.advance(runner, blocks.read(at..at + len)?);
        }
        self.ledger().swept.tail = Some(*tail);
        if runner.is_sink(tail.now.state) {
            self.end();
        }
        Ok(len > 0)
    }

    /// Claims one run and maps it.
    fn speculate(&self, blocks: &mut Blocks<'_>) -> io::Result<bool> {
        let Sweep { runner, block_size, threads, .. } = *self.sweep;
        let mut ledger = self.ledger();
        if !ledger.has_use_for_speculation() {
            return Ok(false);
        }
        // Runs shrink toward the end, so that the threads finish together.
        let share =
            (ledger.unclaimed.end - ledger.unclaimed.start) / (2 * threads * block_size) as u64;
        let count =
            share.clamp(1, (RUN_BLOCKS + runner.dfa().state_count() / STATES_PER_BLOCK) as u64);
        let run = ledger.claim(count * block_size as u64);
        drop(ledger);

        let mut runs = Some(MapBuilder::new(runner));
        // Most of the cost is in the first block, before the runs merge.
        let mut start_up = (count as f32 / 4.0, START_UP_COST);
        for block in pieces(run.clone(), block_size) {
            let Some(so_far) = runs.as_mut().filter(|_| !self.is_over()) else {
                runs = None;
                break;
            };
            // Any dearer, and all the threads together would not keep up with the head alone.
            let most = (threads as f32 * (READING_COST + runner.cost()))
                .min(MOST_PLAIN_LOOPS * runner.plain_cost());
            let (blocks_more, cycles_more) = std::mem::take(&mut start_up);
            let allowance =
                most * (block.end - block.start) as f32 * (1.0 + blocks_more) + cycles_more;
            if !so_far.advance_within(runner, blocks.read(block)?, allowance) {
                runs = None;
            }
        }
        let map = runs.map(|runs| runs.targets());
        let mut ledger = self.ledger();
        *(if map.is_some() { &mut ledger.successes } else { &mut ledger.failures }) += 1;
        ledger.runs.insert(run.start, Run { end: run.end, map });
        self.run_finished.notify_one();
        Ok(true)
    }

    fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    fn end(&self) {
        // Under the lock, so that the head cannot miss it on its way to sleep.
        let _ledger = self.ledger();
        self.is_over.store(true, Ordering::Relaxed);
        self.run_finished.notify_one();
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A tail that has not yet come to pack its input is not slow for that.
fn is_slow(tail: &Runner, head: &Runner) -> bool {
    [Runner::cost, Runner::unpacked_cost]
        .iter()
        .all(|cost| READING_COST + cost(tail) > SLOW_TAIL * (READING_COST + cost(head)))
}

impl Ledger {
    /// Up to `len` bytes from the front.
    fn claim(&mut self, len: u64) -> Range<u64> {
        let start = self.unclaimed.start;
        self.unclaimed.start = self.unclaimed.end.min(start + len);
        start..self.unclaimed.start
    }

    /// Speculation stops when most maps turn out too dear.
    fn has_use_for_speculation(&self) -> bool {
        !self.unclaimed.is_empty() && self.failures < 2 + self.successes
    }
}
