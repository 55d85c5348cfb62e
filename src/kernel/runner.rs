//! A head's engine: a DFA and a direction.

use std::sync::atomic::{AtomicI32, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::instructions::Kernel;
use super::lanes::{Job, Marks, spacing};
use super::narrow::{Narrowing, Part};
use super::pairs::Pairs;
use super::plan::{Block, Plan, Planner};
use super::tables::Tables;
use super::tape::{Direction, TILE, Tape};
use crate::automaton::{ByteDfa, StateId};

/// Up to this many bytes are read with no allocation and no lock.
pub(super) const SHORT: usize = 4 << 10;

/// Longer inputs are crossed in blocks of this size, which stay in the second-level cache.
pub(super) const BLOCK: usize = 256 << 10;

/// The cycles that one search for a state's exits takes, with the tile that is read after it.
const SKIP_COST: i32 = 150;

/// The cycles that each block grants to trying such searches, and the most that they may save up.
const SKIP_GRANT: i32 = 2 * SKIP_COST;
const MOST_SKIP_CREDIT: i32 = 200 * SKIP_COST;

/// The most input that counts as seen before it has come. An early rejection wastes its tables.
const MOST_ADVANCE: u64 = 2 << 20;

/// Estimated cycles a byte until there is a plan.
const FIRST_COST: f32 = 0.1;

/// Estimated cycles a byte, shared among threads.
#[derive(Debug)]
struct Cost(AtomicU32);

impl Cost {
    fn new() -> Cost {
        Cost(AtomicU32::new(FIRST_COST.to_bits()))
    }

    fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Ordering::Relaxed))
    }

    fn set(&self, cost: f32) {
        self.0.store(cost.to_bits(), Ordering::Relaxed);
    }
}

/// Advances states of one DFA in one direction, on any number of threads at once.
#[derive(Debug)]
pub struct Runner {
    pub(super) tables: Tables,
    seen: AtomicU64,
    /// Of the latest block, and of the latest that was not read in pairs.
    cost: Cost,
    unpaired_cost: Cost,
    pairs: OnceLock<Option<Box<Pairs>>>,
    /// How often the input has been paired before it comes here.
    level: u32,
    skip_credit: AtomicI32,
    narrowing: Mutex<Narrowing>,
    latest: Mutex<Option<Plan>>,
    #[expect(clippy::vec_box, reason = "a planner moves in and out for each block")]
    idle: Mutex<Vec<Box<Planner>>>,
}

impl Runner {
    /// Builds only the plain loop's table. A kernel that the processor lacks gives scalar lanes.
    pub fn new(dfa: Arc<ByteDfa>, direction: Direction, kernel: Kernel) -> Runner {
        Runner {
            narrowing: Mutex::new(Narrowing::new(&dfa)),
            tables: Tables::new(dfa, direction, kernel),
            seen: AtomicU64::new(0),
            cost: Cost::new(),
            unpaired_cost: Cost::new(),
            pairs: OnceLock::new(),
            level: 0,
            skip_credit: AtomicI32::new(SKIP_GRANT),
            latest: Mutex::default(),
            idle: Mutex::default(),
        }
    }

    pub(super) fn at_level(self, level: u32) -> Runner {
        Runner { level, ..self }
    }

    #[inline]
    pub fn dfa(&self) -> &ByteDfa {
        &self.tables.dfa
    }

    pub fn direction(&self) -> Direction {
        self.tables.direction
    }

    #[inline]
    pub fn is_sink(&self, state: StateId) -> bool {
        self.tables.plain.is_sink(state)
    }

    /// Estimated cycles a byte for one run, on the input that has come lately.
    pub fn cost(&self) -> f32 {
        self.cost.get()
    }

    /// As `cost`, for the latest block that was not read in pairs.
    pub fn unpaired_cost(&self) -> f32 {
        self.part().map_or(self.unpaired_cost.get(), |part| part.runner.unpaired_cost())
    }

    /// Estimated cycles a byte for the plain loop.
    pub fn plain_cost(&self) -> f32 {
        self.tables.plain.cost()
    }

    /// How the latest blocks were crossed.
    pub fn describe(&self) -> String {
        if let Some(part) = self.part() {
            let count = part.runner.dfa().state_count();
            return format!("{}, narrowed to {count} states", part.runner.describe());
        }
        if let Some(Some(pairs)) = self.pairs.get()
            && pairs.beat(self.unpaired_cost.get())
        {
            return format!("pairs of bytes in {}", pairs.runner.describe())
                .replace("pairs of bytes in pairs", "pairs of pairs");
        }
        let latest = lock(&self.idle).iter().rev().find_map(|planner| planner.name());
        latest.unwrap_or_else(|| "the plain loop, skipping while a state loops".to_owned())
    }

    /// The state after `bytes`.
    #[inline]
    pub fn advance(&self, state: StateId, bytes: &[u8]) -> StateId {
        match bytes.len() {
            ..=SHORT => self.tables.plain.run(state, self.tape(bytes)),
            _ => self.advance_far(state, self.tape(bytes)),
        }
    }

    /// Where a state loops for long, a search for its exits beats any lanes. Searching goes on for
    /// as long as the cycles that it saves pay for it.
    fn advance_far(&self, mut state: StateId, mut tape: Tape<'_>) -> StateId {
        let plain = &self.tables.plain;
        let (mut credit, cost) = (self.skip_credit.load(Ordering::Relaxed), self.cost());
        while tape.len() > SHORT {
            let next;
            if credit > 0 || self.is_sink(state) {
                let skipped = self.tables.skip(state, tape);
                credit = (credit - SKIP_COST)
                    .saturating_add((skipped as f32 * cost) as i32)
                    .clamp(0, MOST_SKIP_CREDIT);
                let rest = tape.split_at(skipped).1;
                (next, tape) = rest.split_at(rest.len().min(TILE));
                state = plain.step(state, next);
            } else {
                (next, tape) = tape.split_at(tape.len().min(BLOCK));
                state = self
                    .narrowly(state, next, |runner, state, _| runner.advance_block(state, next));
                credit = SKIP_GRANT;
            }
        }
        self.skip_credit.store(credit, Ordering::Relaxed);
        plain.run(state, tape)
    }

    pub(super) fn advance_block(&self, mut state: StateId, tape: Tape<'_>) -> StateId {
        if let Some(pairs) = self.pairs_for(tape) {
            pairs.runner.assume_seen(self.seen.fetch_add(tape.len() as u64, Ordering::Relaxed));
            state = pairs.advance(&self.tables.plain, state, tape);
            self.cost.set(pairs.cost());
            return state;
        }
        self.plan(tape, false, |planner, block| {
            planner.advance(block, std::slice::from_mut(&mut state));
            if let Some(cost) = planner.last_cost() {
                self.cost.set(cost);
                self.unpaired_cost.set(cost);
            }
        });
        state
    }

    /// The pairs, if they are to read this block.
    fn pairs_for(&self, tape: Tape<'_>) -> Option<&Pairs> {
        let (seen, rival) = (self.seen.load(Ordering::Relaxed), self.unpaired_cost.get());
        if tape.len() <= SHORT || !Pairs::are_due(&self.tables, seen, rival) {
            return None;
        }
        let build = || Pairs::new(&self.tables, self.level).map(Box::new);
        self.pairs.get_or_init(build).as_deref().filter(|pairs| pairs.take_turn(rival))
    }

    /// Has `cross` take `state` over the block: with a part of the automaton if there is one that
    /// can, and else with this runner.
    fn narrowly(
        &self,
        state: StateId,
        tape: Tape<'_>,
        mut cross: impl FnMut(&Runner, StateId, Option<&Part>) -> StateId,
    ) -> StateId {
        if let Some(part) = self.part()
            && let Some(next) = part.leave(cross(&part.runner, part.enter(state), Some(&part)))
        {
            self.cost.set(part.runner.cost());
            return next;
        }
        let next = cross(self, state, None);
        lock(&self.narrowing).widen(
            &self.tables,
            self.seen.load(Ordering::Relaxed),
            tape.bytes,
            next,
        );
        next
    }

    fn part(&self) -> Option<Arc<Part>> {
        lock(&self.narrowing).part.clone()
    }

    /// The number of bytes that are read before the run from `state` is in a sink; all of them
    /// if it never is. The byte that leads into the sink does not count.
    pub fn until_sink(&self, mut state: StateId, bytes: &[u8]) -> usize {
        let (tape, mut done) = (self.tape(bytes), 0);
        for len in [BLOCK, SHORT, 64, 1] {
            while done < tape.len() {
                let part = tape.part(done..tape.len().min(done + len));
                match self.advance(state, part.bytes) {
                    next if self.is_sink(next) => break,
                    next => (done, state) = (done + part.len(), next),
                }
            }
        }
        done
    }

    /// Forward only. Appends, in order, the index of each byte that leads into `marked`, and
    /// returns the last state. `bytes` must be shorter than 4 GiB.
    pub fn visits(
        &self,
        state: StateId,
        bytes: &[u8],
        marked: StateId,
        at: &mut Vec<u32>,
    ) -> StateId {
        self.mark(state, bytes, marked, |first, mut bits| {
            while bits != 0 {
                at.push(first as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        })
    }

    /// As [`Runner::visits`], but only counts them.
    pub fn count_visits(&self, state: StateId, bytes: &[u8], marked: StateId) -> (StateId, usize) {
        let mut count: usize = 0;
        (self.mark(state, bytes, marked, |_, bits| count += bits.count_ones() as usize), count)
    }

    /// Calls `each` with an index, and a bit for each of the 64 bytes from there on.
    #[inline]
    fn mark(
        &self,
        mut state: StateId,
        bytes: &[u8],
        marked: StateId,
        mut each: impl FnMut(usize, u64),
    ) -> StateId {
        assert_eq!(self.direction(), Direction::Forward);
        let mut words: Vec<u16> = Vec::new();
        for (index, bytes) in bytes.chunks(BLOCK).enumerate() {
            words.clear();
            words.resize(bytes.len().next_multiple_of(64) / TILE, 0);
            let tape = self.tape(bytes);
            state = self.narrowly(state, tape, |runner, state, part| {
                let marked = part.map_or(marked, |part| part.enter(marked));
                runner.mark_block(state, tape, &mut Marks { state: marked, words: &mut words })
            });
            for (group, words) in words.as_chunks::<4>().0.iter().enumerate() {
                each(
                    index * BLOCK + group * 64,
                    words.iter().rfold(0, |bits, &word| bits << TILE | u64::from(word)),
                );
            }
        }
        state
    }

    fn mark_block(&self, mut state: StateId, tape: Tape<'_>, marks: &mut Marks<'_>) -> StateId {
        let plain = &self.tables.plain;
        if tape.len() <= SHORT {
            return plain.mark(state, tape, 0, marks);
        }
        if self.plan(tape, true, |planner, block| {
            planner.in_lanes(block, std::slice::from_mut(&mut state), Some(marks))
        }) {
            return state;
        }
        // One pass finds the states in which the lanes start, and a second one marks.
        let (lanes, end) = (plain.lanes(), tape.len() / TILE * TILE);
        let stride = spacing(end, lanes.width());
        let mut jobs: Vec<Job> = Vec::new();
        for start in (0..end).step_by(stride) {
            let range = start..end.min(start + stride);
            jobs.push(Job::new(range.clone(), state));
            state = self.advance(state, tape.part(range).bytes);
        }
        lanes.run(tape, &mut jobs, Some(marks));
        plain.mark(state, tape.split_at(end).1, end, marks)
    }

    #[inline]
    pub(super) fn tape<'a>(&self, bytes: &'a [u8]) -> Tape<'a> {
        Tape { bytes, direction: self.direction() }
    }

    /// Lends `work` a planner for one block of at least a tile.
    pub(super) fn plan<R>(
        &self,
        tape: Tape<'_>,
        wants_marks: bool,
        work: impl FnOnce(&mut Planner, Block<'_>) -> R,
    ) -> R {
        let seen = self.seen.fetch_add(tape.len() as u64, Ordering::Relaxed) + tape.len() as u64;
        let mut planner = lock(&self.idle).pop().unwrap_or_default();
        let result = work(
            &mut planner,
            Block { tables: &self.tables, latest: &self.latest, tape, seen, wants_marks },
        );
        lock(&self.idle).push(planner);
        result
    }

    /// Counts at least `bytes` as seen, which pays for the tables of a long input.
    pub fn assume_seen(&self, bytes: u64) {
        self.seen.fetch_max(bytes, Ordering::Relaxed);
    }

    /// Lets an input of `len` bytes pay in advance for the tables that are quick to build.
    pub fn expect(&self, len: u64) {
        self.assume_seen((len / 8).min(MOST_ADVANCE));
    }
}

/// Nothing behind these locks is left unsound by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
