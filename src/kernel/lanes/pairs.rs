//! Scalar lanes that take two bytes a step, for any processor and any number of classes.
//!
//! The two bytes are loaded as one number, a table gives their pair class, and the row of the
//! present state gives the next row: five loads for four bytes. The rows are filled in on demand.
//! After each span, a lane that has met an empty cell reads its span again, slowly, and fills them.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::leg::{Lanes, Leg, SPAN, fetch, run_together};
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::low_bit_pairs;
use crate::kernel::pool::Pool;
use crate::kernel::table::{Cell, MARK_BITS, PairClasses, PairRows, RowShape, UNKNOWN};
use crate::kernel::tape::{Direction, Marks, TILE, Tape};

const WIDTH: usize = 8;

/// Estimated cycles a byte while the rows in use stay in the first-level cache, and what marks add.
pub const PAIR_COST: f32 = 0.7;
const MARK_COST: f32 = 0.15;

/// With more, a table has too few rows.
const MOST_CLASSES: usize = 1024;

/// Estimated cycles for reading a span again.
const REREAD_COST: u64 = 500;

/// The cycles that filling one table may take before it has to pay its way.
const FILLING_ALLOWANCE: u64 = 20_000_000;

/// The low byte of each cell that a lane has read in a span.
type Trace = [u8; SPAN / 2];

#[derive(Debug)]
enum Columns {
    /// Rows are placed in units of 8 bytes, which an address can scale by.
    Few(Box<[u8; 1 << 16]>),
    /// In units of 16, for a table of twice the size.
    Many(Box<[u16; 1 << 16]>),
}

#[derive(Debug)]
pub struct PairLanes {
    dfa: Arc<ByteDfa>,
    direction: Direction,
    marked: Option<StateId>,
    column_of: Columns,
    shape: RowShape,
    tables: Pool<PairRows>,
    /// Estimated cycles: those that filling may take, and those that it has taken.
    allowed: AtomicU64,
    spent: AtomicU64,
}

/// Lanes that read in `direction` and can mark `marked`. `sample` is typical input, or empty.
/// `None` when there are too many pair classes.
pub fn pair_lanes(
    dfa: &Arc<ByteDfa>,
    direction: Direction,
    marked: Option<StateId>,
    sample: &[u8],
) -> Option<Arc<PairLanes>> {
    let mut pairs = PairClasses::new(dfa.dfa(), marked, MOST_CLASSES)?;
    let classes = dfa.classes();
    pairs.sort_by_use(sample.as_chunks().0.iter().map(|&[low, high]| match direction {
        Direction::Forward => (classes.of(low), classes.of(high)),
        Direction::Backward => (classes.of(high), classes.of(low)),
    }));
    let small = RowShape::new(pairs.count(), 8);
    let (column_of, shape) = if pairs.count() <= 256 && dfa.state_count() < small.most_rows() {
        (Columns::Few(pairs.by_bytes(classes, direction)), small)
    } else {
        (Columns::Many(pairs.by_bytes(classes, direction)), RowShape::new(pairs.count(), 16))
    };
    let (dfa, tables) = (Arc::clone(dfa), Pool::default());
    let (allowed, spent) = (AtomicU64::new(0), AtomicU64::new(0));
    Some(Arc::new(PairLanes { dfa, direction, marked, column_of, shape, tables, allowed, spent }))
}

/// What the steps over one block share.
struct Work<'a, 'm> {
    bytes: &'a [u8],
    rows: PairRows,
    marks: Option<&'a mut Marks<'m>>,
    rereads: u64,
}

impl PairLanes {
    /// Whether the table has rows for an input in which a sample has shown this many states.
    pub fn holds(&self, states: usize) -> bool {
        (states + states / 2).min(self.dfa.state_count()) < self.shape.most_rows()
    }

    /// Estimated cycles for one byte in every lane, on such an input. `None` when the table is too
    /// small for it, and when the input has kept asking for new cells.
    pub fn step_cost_for(&self, states: usize) -> Option<f32> {
        let pays = self.spent.load(Ordering::Relaxed) <= self.allowed.load(Ordering::Relaxed);
        let cache_misses = (states * self.shape.bytes()) as f32 / (400 << 10) as f32;
        (pays && self.holds(states))
            .then(|| self.step_cost() + 0.35 * cache_misses.min(1.0) * WIDTH as f32)
    }

    #[inline(never)]
    fn step<C: Cell, const BACKWARD: bool, const MARK: bool>(
        &self,
        column_of: &[C; 1 << 16],
        work: &mut Work<'_, '_>,
        firsts: &[u32],
        states: &mut [u32],
        positions: Range<usize>,
    ) {
        let (firsts, unit) = (&firsts[..WIDTH], 8 * size_of::<C>());
        if !work.rows.has_room_for(WIDTH) {
            work.rows.clear();
        }
        let mut now: [usize; WIDTH] =
            std::array::from_fn(|lane| work.rows.place(StateId::new(states[lane].index())));
        let (mut spans, mut traces) = ([[0u8; SPAN]; WIDTH], [Trace::default(); WIDTH]);
        for position in positions.clone().step_by(SPAN) {
            let len = SPAN.min(positions.end - position);
            fetch::<BACKWARD>(&mut spans, work.bytes, firsts, position, len);
            let (before, base) = (now.map(|place| place as u16), work.rows.base());
            for turn in 0..len / 4 {
                let at = if BACKWARD { SPAN / 4 - 1 - turn } else { turn };
                for lane in 0..WIDTH {
                    let four = u32::from_le_bytes(spans[lane].as_chunks().0[at]);
                    for nth in 0..2 {
                        let two = (four >> (16 * if BACKWARD { 1 - nth } else { nth })) as u16;
                        let column = column_of[usize::from(two)].index();
                        // SAFETY: `now` holds places of whole rows, which have a cell for each
                        // column. Cells have mark bits only if `MARK` is set.
                        let cell = unsafe { base.byte_add(now[lane] * unit).add(column).read() };
                        now[lane] = usize::from(cell) & if MARK { !MARK_BITS } else { !0 };
                        if MARK {
                            traces[lane][2 * turn + nth] = cell as u8;
                        }
                    }
                }
            }
            if now.iter().fold(false, |any, &place| any | (place == UNKNOWN)) {
                let places = [before, now.map(|place| place as u16)];
                now =
                    self.reread(column_of, work, places, &spans, len, &mut traces).map(usize::from);
            }
            if MARK && let Some(marks) = &mut work.marks {
                for (&first, trace) in firsts.iter().zip(&traces) {
                    let words = &mut marks.words[(first as usize + position) / TILE..];
                    let cells = trace.as_chunks().0;
                    match words.first_chunk_mut::<{ SPAN / TILE }>() {
                        Some(words) if len == SPAN => {
                            *words = std::array::from_fn(|tile| low_bit_pairs(&cells[tile]))
                        }
                        _ => (0..len / TILE)
                            .for_each(|tile| words[tile] = low_bit_pairs(&cells[tile])),
                    }
                }
            }
        }
        for (state, place) in states.iter_mut().zip(now) {
            *state = work.rows.state(place).index() as u32;
        }
    }

    /// Takes the lanes that met an empty cell over their spans again, from `before`.
    #[cold]
    #[inline(never)]
    fn reread<C: Cell>(
        &self,
        column_of: &[C; 1 << 16],
        Work { rows, rereads, .. }: &mut Work<'_, '_>,
        [mut before, mut now]: [[u16; WIDTH]; 2],
        spans: &[[u8; SPAN]; WIDTH],
        len: usize,
        traces: &mut [Trace; WIDTH],
    ) -> [u16; WIDTH] {
        let is_lost = now.map(|place| usize::from(place) == UNKNOWN);
        let lost = || (0..WIDTH).filter(|&lane| is_lost[lane]);
        lost().for_each(|lane| now[lane] = before[lane]);
        if !rows.has_room_for(lost().count() * SPAN / 2) {
            let states = now.map(|place| rows.state(place.into()));
            rows.clear();
            now = states.map(|state| rows.place(state) as u16);
        }
        before = now;
        for lane in lost() {
            let mut place = usize::from(before[lane]);
            let span = Tape { bytes: &spans[lane], direction: self.direction };
            for (turn, trace) in traces[lane][..len / 2].iter_mut().enumerate() {
                let two = span.part(2 * turn..2 * turn + 2);
                let column =
                    column_of[usize::from(u16::from_le_bytes([two.bytes[0], two.bytes[1]]))];
                let cell = rows.fill(place, column.index(), |state| {
                    let middle = self.dfa.next(state, two.byte(0));
                    let last = self.dfa.next(middle, two.byte(1));
                    let bit = |state: StateId| usize::from(Some(state) == self.marked);
                    (last, bit(middle) | bit(last) << 1)
                });
                (place, *trace) = (cell & !MARK_BITS, cell as u8);
            }
            now[lane] = place as u16;
            *rereads += 1;
        }
        now
    }

    fn run_with<C: Cell>(
        &self,
        column_of: &[C; 1 << 16],
        tape: Tape<'_>,
        legs: &mut [Leg],
        work: &mut Work<'_, '_>,
    ) {
        let step = match (tape.is_backward(), self.marked.is_some()) {
            (true, false) => Self::step::<C, true, false>,
            (false, false) => Self::step::<C, false, false>,
            (false, true) => Self::step::<C, false, true>,
            (true, true) => unreachable!("marks are made forward"),
        };
        run_together(WIDTH, tape, legs, |firsts, states, positions| {
            step(self, column_of, work, firsts, states, positions);
        });
    }
}

impl Lanes for PairLanes {
    fn name(&self) -> String {
        format!("{WIDTH} portable lanes, two bytes a step")
    }

    fn width(&self) -> usize {
        WIDTH
    }

    fn step_cost(&self) -> f32 {
        (PAIR_COST + self.marked.map_or(0.0, |_| MARK_COST)) * WIDTH as f32
    }

    fn run(&self, tape: Tape<'_>, legs: &mut [Leg], marks: Option<&mut Marks<'_>>) -> f32 {
        assert!(tape.direction == self.direction);
        assert!(marks.as_ref().is_none_or(|marks| Some(marks.state) == self.marked));
        let rows = self.tables.take().unwrap_or_else(|| {
            self.allowed.fetch_add(FILLING_ALLOWANCE, Ordering::Relaxed);
            PairRows::new(self.shape, self.dfa.state_count())
        });
        let mut work = Work { bytes: tape.bytes, rows, marks, rereads: 0 };
        match &self.column_of {
            Columns::Few(column_of) => self.run_with(column_of, tape, legs, &mut work),
            Columns::Many(column_of) => self.run_with(column_of, tape, legs, &mut work),
        }
        self.tables.put(work.rows);
        // One byte a step would take about half a cycle more for each byte.
        let saved = tape.len() as u64 / 2;
        let allowed = self.allowed.fetch_add(saved, Ordering::Relaxed) + saved;
        let cycles = work.rereads * REREAD_COST;
        let spent = self.spent.fetch_add(cycles, Ordering::Relaxed) + cycles;
        if spent > allowed { (cycles + tape.len() as u64) as f32 } else { 0.0 }
    }
}
