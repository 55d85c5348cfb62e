//! A DFA and a direction: what a head runs on.
//!
//! A block is offered to the rewritten forms of the DFA, each of which has a runner of its own:
//! without UTF-8, narrowed, packed. What none of them takes is crossed as `select` chooses.

use std::sync::atomic::{AtomicI32, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use super::arch::Instructions;
use super::lanes::{Leg, ShortLanes, plain_lanes, spacing};
use super::pool::{Pool, lock};
use super::rewrite::{Narrowing, Packed, Part, valid_middle, without_utf8};
use super::select::{Block, Choice, Selector};
use super::stock::Stock;
use super::tape::{Direction, Marks, TILE, Tape};
use crate::automaton::{ByteDfa, StateId};

/// Up to this many bytes are read with no allocation and no lock.
pub(super) const SHORT: usize = 4 << 10;

/// Longer inputs are crossed in blocks of this size, which stay in the second-level cache.
pub(super) const BLOCK: usize = 256 << 10;

/// The cycles that one search for a state's exits takes, with the tile that is read after it.
const SKIP_COST: i32 = 150;

/// The cycles that each block allows for trying such searches, and the most that they may save up.
const SKIP_ALLOWANCE: i32 = 2 * SKIP_COST;
const MOST_SKIP_SAVINGS: i32 = 200 * SKIP_COST;

/// The most input that pays for tables before it has come: in the first block, where most wrong
/// files are rejected, and after it.
const MOST_EXPECTED: [u64; 2] = [1 << 20, 64 << 20];

/// The least input that pays for taking UTF-8 out of the DFA, and for the other rewrites.
const UTF8_AFTER: u64 = 64 << 10;
const REWRITE_AFTER: u64 = 1 << 20;

/// With more states, a DFA without UTF-8 has no kernel that makes up for the check.
const MOST_STATES_WITHOUT_UTF8: usize = 256;

/// Estimated cycles a byte: until a kernel is chosen, and for checking UTF-8.
const FIRST_COST: f32 = 0.1;
const UTF8_COST: f32 = 0.15;

/// Estimated cycles a byte, shared among threads.
#[derive(Debug)]
struct Cost(AtomicU32);

impl Cost {
    fn new() -> Cost {
        Cost(AtomicU32::new(FIRST_COST.to_bits()))
    }

    fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    fn set(&self, cost: f32) {
        self.0.store(cost.to_bits(), Relaxed);
    }
}

/// Advances states of one DFA in one direction, on any number of threads at once.
#[derive(Debug)]
pub struct Runner {
    pub(super) stock: Stock,
    short: Option<ShortLanes>,
    /// The bytes that have come, and those that are expected.
    read: AtomicU64,
    expected: AtomicU64,
    /// Of the latest block, and of the latest that was not packed.
    cost: Cost,
    unpacked_cost: Cost,
    skip_savings: AtomicI32,
    without_utf8: OnceLock<Option<Box<Part<Runner>>>>,
    narrowing: Mutex<Narrowing<Runner>>,
    packed: OnceLock<Option<Box<Packed<Runner>>>>,
    /// How often the input has been packed before it comes here.
    level: u32,
    latest: Mutex<Option<Choice>>,
    selectors: Pool<Box<Selector>>,
}

impl Runner {
    /// Builds only the plain loop's table. A kernel that the processor lacks gives scalar lanes.
    pub fn new(dfa: Arc<ByteDfa>, direction: Direction, kernel: impl Into<Instructions>) -> Runner {
        Runner::on(Stock::new(dfa, direction, kernel.into(), None), 0)
    }

    pub(super) fn on(stock: Stock, level: u32) -> Runner {
        let is_forward = stock.direction == Direction::Forward;
        Runner {
            short: is_forward.then(|| ShortLanes::new(&stock.dfa, &stock.plain)).flatten(),
            narrowing: Mutex::new(Narrowing::new(&stock.dfa)),
            stock,
            read: AtomicU64::new(0),
            expected: AtomicU64::new(0),
            cost: Cost::new(),
            unpacked_cost: Cost::new(),
            skip_savings: AtomicI32::new(SKIP_ALLOWANCE),
            without_utf8: OnceLock::new(),
            packed: OnceLock::new(),
            level,
            latest: Mutex::default(),
            selectors: Pool::default(),
        }
    }

    /// A runner for a rewritten form of the DFA.
    fn child(&self, dfa: ByteDfa, marked: Option<StateId>, level: u32) -> Runner {
        let Stock { direction, instructions, .. } = self.stock;
        Runner::on(Stock::new(Arc::new(dfa), direction, instructions, marked), level)
    }

    #[inline]
    pub fn dfa(&self) -> &ByteDfa {
        &self.stock.dfa
    }

    pub fn direction(&self) -> Direction {
        self.stock.direction
    }

    #[inline]
    pub fn is_sink(&self, state: StateId) -> bool {
        self.stock.plain.is_sink(state)
    }

    /// Estimated cycles a byte for one run, on the input that has come lately.
    pub fn cost(&self) -> f32 {
        self.cost.get()
    }

    /// As `cost`, for the latest block that was not packed.
    pub fn unpacked_cost(&self) -> f32 {
        match (self.without_utf8.get(), self.narrowed()) {
            (Some(Some(part)), _) => UTF8_COST + part.automaton.unpacked_cost(),
            (_, Some(part)) => part.automaton.unpacked_cost(),
            _ => self.unpacked_cost.get(),
        }
    }

    /// Estimated cycles a byte for the plain loop.
    pub fn plain_cost(&self) -> f32 {
        self.stock.plain.cost()
    }

    /// How the latest blocks were crossed.
    pub fn describe(&self) -> String {
        if let Some(Some(part)) = self.without_utf8.get() {
            return format!("{}, with UTF-8 checked apart", part.automaton.describe());
        }
        if let Some(part) = self.narrowed() {
            let count = part.automaton.dfa().state_count();
            return format!("{}, narrowed to {count} states", part.automaton.describe());
        }
        if let Some(Some(packed)) = self.packed.get()
            && packed.trial.favours_rewritten()
        {
            return format!("packed {}", packed.automaton.describe())
                .replacen("packed packed", "twice packed", 1)
                .replacen("packed twice", "thrice", 1);
        }
        let latest = self.selectors.find_map(|selector| selector.name());
        latest.unwrap_or_else(|| "the plain loop, skipping while a state loops".to_owned())
    }

    /// The state after `bytes`.
    #[inline]
    pub fn advance(&self, state: StateId, bytes: &[u8]) -> StateId {
        match bytes.len() {
            len if !ShortLanes::suits(len) => self.stock.plain.run(state, self.tape(bytes)),
            _ => self.advance_far(state, self.tape(bytes)),
        }
    }

    /// Where a state loops for long, a search for its exits beats any lanes. Searching goes on for
    /// as long as the cycles that it saves pay for it.
    fn advance_far(&self, mut state: StateId, mut tape: Tape<'_>) -> StateId {
        let plain = &self.stock.plain;
        if tape.len() > SHORT {
            let (mut savings, cost) = (self.skip_savings.load(Relaxed), self.cost());
            while tape.len() > SHORT {
                let next;
                if savings > 0 || self.is_sink(state) {
                    let skipped = self.stock.skip(state, tape);
                    savings = (savings - SKIP_COST)
                        .saturating_add((skipped as f32 * cost) as i32)
                        .clamp(0, MOST_SKIP_SAVINGS);
                    let rest = tape.split_at(skipped).1;
                    (next, tape) = rest.split_at(rest.len().min(TILE));
                    state = plain.step(state, next);
                } else {
                    (next, tape) = tape.split_at(tape.len().min(BLOCK));
                    state = self.cross(state, next);
                    savings = SKIP_ALLOWANCE;
                }
            }
            self.skip_savings.store(savings, Relaxed);
        }
        match &self.short {
            Some(short) if ShortLanes::suits(tape.len()) => short.run(plain, state, tape),
            _ => plain.run(state, tape),
        }
    }

    fn cross(&self, state: StateId, tape: Tape<'_>) -> StateId {
        self.cross_without_utf8(state, tape).unwrap_or_else(|| {
            self.narrowly(state, tape, |runner, state| runner.cross_packed_or_not(state, tape))
        })
    }

    fn cross_without_utf8(&self, state: StateId, tape: Tape<'_>) -> Option<StateId> {
        let Stock { dfa, direction, instructions, plain, .. } = &self.stock;
        let is_due = || {
            self.level == 0
                && Narrowing::<Runner>::suits(dfa)
                && self.seen() >= UTF8_AFTER + 4 * self.stock.price_of_table()
        };
        if !self.without_utf8.get().map_or_else(is_due, Option::is_some) {
            return None;
        }
        let middle = valid_middle(tape)?;
        let state = plain.step(state, tape.part(0..middle.start));
        if self.without_utf8.get().is_none() && self.is_sink(state) {
            return Some(state);
        }
        // With two bytes a step, UTF-8 costs nothing. So the rest must have something better.
        let gains = |part: &Part<ByteDfa>| match instructions.has_vectors() {
            true => Packed::<Runner>::suits(&part.automaton),
            false => part.automaton.state_count() <= 2,
        };
        let build = || {
            let part =
                without_utf8(dfa, *direction, state, MOST_STATES_WITHOUT_UTF8).filter(gains)?;
            Some(Box::new(part.map(|dfa| self.child(dfa, None, 0))))
        };
        let part = self.without_utf8.get_or_init(build).as_ref()?;
        let inner = part.enter(state)?;
        part.automaton.assume_seen(self.count(tape));
        let next = part.leave(part.automaton.advance(inner, tape.part(middle.clone()).bytes))?;
        self.cost.set(UTF8_COST + part.automaton.cost());
        Some(plain.step(next, tape.split_at(middle.end).1))
    }

    /// Has `cross` take `state` over the block: with a part of the automaton if there is one that
    /// can, and else with this runner.
    fn narrowly(
        &self,
        state: StateId,
        tape: Tape<'_>,
        mut cross: impl FnMut(&Runner, StateId) -> StateId,
    ) -> StateId {
        if let Some(part) = self.narrowed()
            && let Some(inner) = part.enter(state)
        {
            part.automaton.assume_seen(self.count(tape));
            if let Some(next) = part.leave(cross(&part.automaton, inner)) {
                self.cost.set(part.automaton.cost());
                return next;
            }
        }
        let next = cross(self, state);
        if self.level == 0 && self.seen() >= REWRITE_AFTER && !self.is_sink(next) {
            let make = |dfa, marked| self.child(dfa, marked, 0);
            lock(&self.narrowing).widen(self.dfa(), self.stock.marked, tape.bytes, next, make);
        }
        next
    }

    fn narrowed(&self) -> Option<Arc<Part<Runner>>> {
        lock(&self.narrowing).part.clone()
    }

    fn cross_packed_or_not(&self, state: StateId, tape: Tape<'_>) -> StateId {
        let Stock { dfa, direction, instructions, plain, .. } = &self.stock;
        let unpacked_cost = self.unpacked_cost.get();
        let make = |dfa| self.child(dfa, None, self.level + 1);
        let build = || Packed::new(dfa, *direction, *instructions, make).map(Box::new);
        let is_due = tape.len() > SHORT
            && self.seen() >= REWRITE_AFTER
            && Packed::<Runner>::is_due(dfa, self.level, self.seen(), unpacked_cost);
        let Some(Some(packed)) = is_due.then(|| self.packed.get_or_init(build)) else {
            return self.cross_unpacked(state, tape);
        };
        let turn = packed.trial.begin();
        let next = if turn.is_rewritten {
            let inner = &packed.automaton;
            inner.assume_seen(self.count(tape));
            let (state, rest) =
                packed.with_packed(tape, |tape| inner.cross_packed_or_not(state, tape));
            self.cost.set(packed.cost(inner.cost()));
            plain.step(state, rest)
        } else {
            self.cross_unpacked(state, tape)
        };
        packed.trial.end(turn, tape.len());
        next
    }

    fn cross_unpacked(&self, mut state: StateId, tape: Tape<'_>) -> StateId {
        self.select(tape, |selector, block| {
            selector.advance(block, std::slice::from_mut(&mut state));
            if let Some(cost) = selector.last_cost() {
                self.cost.set(cost);
                self.unpacked_cost.set(cost);
            }
        });
        state
    }

    /// The number of bytes that are read before the run from `state` is in a sink; all of them
    /// if it never is. The byte that leads into the sink does not count.
    pub fn until_sink(&self, mut state: StateId, bytes: &[u8]) -> usize {
        let (tape, mut done) = (self.tape(bytes), 0);
        for len in [BLOCK, 8 * SHORT, SHORT, 64, 1] {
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

    /// Takes `state` over a block, and writes its marks into `words`. The stock has a marked state.
    pub(super) fn mark(&self, state: StateId, tape: Tape<'_>, words: &mut [u16]) -> StateId {
        self.narrowly(state, tape, |runner, state| {
            let marked = runner.stock.marked.expect("a part of a marking runner marks too");
            runner.mark_unnarrowed(state, tape, &mut Marks { state: marked, words })
        })
    }

    fn mark_unnarrowed(
        &self,
        mut state: StateId,
        tape: Tape<'_>,
        marks: &mut Marks<'_>,
    ) -> StateId {
        let plain = &self.stock.plain;
        if tape.len() <= SHORT {
            return plain.mark(state, tape, 0, marks);
        }
        if self.select(tape, |selector, block| {
            selector.in_lanes(block, std::slice::from_mut(&mut state), Some(marks))
        }) {
            return state;
        }
        // One pass finds the states in which the lanes start, and a second one marks.
        let (lanes, end) = (plain_lanes(plain), tape.len() / TILE * TILE);
        let stride = spacing(end, lanes.width());
        let mut legs: Vec<Leg> = Vec::new();
        for start in (0..end).step_by(stride) {
            let range = start..end.min(start + stride);
            legs.push(Leg::new(range.clone(), state));
            state = self.cross_packed_or_not(state, tape.part(range));
        }
        lanes.run(tape, &mut legs, Some(marks));
        plain.mark(state, tape.split_at(end).1, end, marks)
    }

    #[inline]
    pub(super) fn tape<'a>(&self, bytes: &'a [u8]) -> Tape<'a> {
        Tape { bytes, direction: self.direction() }
    }

    /// Lends `work` a selector for one block of at least a tile.
    pub(super) fn select<R>(
        &self,
        tape: Tape<'_>,
        work: impl FnOnce(&mut Selector, Block<'_>) -> R,
    ) -> R {
        let block =
            Block { stock: &self.stock, latest: &self.latest, tape, seen: self.count(tape) };
        let mut selector = self.selectors.take().unwrap_or_default();
        let result = work(&mut selector, block);
        self.selectors.put(selector);
        result
    }

    /// The input that pays for tables.
    fn seen(&self) -> u64 {
        let read = self.read.load(Relaxed);
        read.max(
            self.expected.load(Relaxed).min(MOST_EXPECTED[usize::from(read >= BLOCK as u64 / 2)]),
        )
    }

    /// Counts a block as read, and returns the input that pays for its tables.
    fn count(&self, tape: Tape<'_>) -> u64 {
        let before = self.seen();
        before.max(self.read.fetch_add(tape.len() as u64, Relaxed) + tape.len() as u64)
    }

    /// Counts at least `bytes` as read, which pays for the tables of a long input.
    pub fn assume_seen(&self, bytes: u64) {
        self.read.fetch_max(bytes, Relaxed);
    }

    /// Lets an input of `len` bytes pay for tables in advance. Another head may read half of it.
    pub fn expect(&self, len: u64) {
        self.expected.fetch_max(len / 2, Relaxed);
    }
}
