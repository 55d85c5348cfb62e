//! Scalar lanes on keys that vectors have made, for up to 256 states over ASCII.
//!
//! Scalar lanes are held up by their loads, while the vector units have nothing to do. So these
//! turn each two bytes into a *key*, the place of the column for their two classes, and a step is
//! one load. The keys of the next span are made between the steps over this one.

use std::ops::Range;
use std::sync::Arc;

use super::leg::{Lanes, Leg, SPAN, run_together};
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::{ForVectors, Instructions, Vectors, step_in_column};
use crate::kernel::tape::{Direction, Marks, TILE, Tape};

const WIDTH: usize = 8;

/// Estimated cycles a byte while the columns in use stay in the first-level cache.
const KEYED_COST: f32 = 0.5;

/// Keys count in this many bytes, the most that an address scales an index by.
const UNIT: usize = 8;

const MOST_CLASSES: usize = 63;
const MOST_TABLE_BYTES: usize = 256 << 10;

/// Its address ends in a zero byte, whose place a state can take.
#[derive(Clone, Debug)]
#[repr(C, align(256))]
struct Page([u8; 256]);

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Spans([[u8; SPAN]; WIDTH]);

/// The bytes of one column, if the DFA suits these lanes.
fn column_bytes(dfa: &ByteDfa) -> Option<usize> {
    let (classes, bytes) = (dfa.classes(), dfa.state_count().next_multiple_of(UNIT));
    let suits = bytes <= 256
        && classes.count() <= MOST_CLASSES
        && classes.count().pow(2) * bytes <= MOST_TABLE_BYTES
        && (128..=255).all(|byte| classes.of(byte) == classes.of(128));
    suits.then_some(bytes)
}

/// Estimated cycles a byte on input like `sample`. `None` when the DFA does not suit.
pub fn keyed_cost(dfa: &ByteDfa, sample: &[u8]) -> Option<f32> {
    let (bytes, classes) = (column_bytes(dfa)?, dfa.classes());
    let mut is_used = vec![false; classes.count().pow(2)];
    for &[low, high] in sample.as_chunks().0 {
        is_used[classes.of(low) * classes.count() + classes.of(high)] = true;
    }
    let used = is_used.into_iter().filter(|&is_used| is_used).count() * bytes;
    Some(KEYED_COST + used.saturating_sub(40 << 10) as f32 / (200 << 10) as f32)
}

/// Lanes that read in `direction` and make no marks. `None` without vectors, and when the DFA
/// does not suit.
pub fn keyed_lanes(
    dfa: &ByteDfa,
    direction: Direction,
    instructions: Instructions,
) -> Option<Arc<dyn Lanes>> {
    struct Of<'a>(&'a ByteDfa, Direction, usize);
    impl ForVectors for Of<'_> {
        type Made = Arc<dyn Lanes>;

        fn make<I: Vectors>(self, vectors: I) -> Arc<dyn Lanes> {
            let Of(dfa, direction, bytes) = self;
            let (table, count) = (dfa.dfa(), dfa.classes().count());
            // The bytes outside ASCII are looked up as zero, so their class swaps with class 0.
            let mut swapped: Vec<usize> = (0..count).collect();
            swapped.swap(0, dfa.classes().of(128));
            let mut pages = vec![Page([0; 256]); (count * count * bytes).div_ceil(256)];
            for key in 0..count * count {
                let (low, high) = (swapped[key % count], swapped[key / count]);
                let (first, second) =
                    if direction == Direction::Forward { (low, high) } else { (high, low) };
                for (at, state) in (key * bytes..).zip(dfa.states()) {
                    pages[at / 256].0[at % 256] =
                        table.next(table.next(state, first), second).index() as u8;
                }
            }
            let classes = std::array::from_fn(|byte| swapped[dfa.classes().of(byte as u8)] as u8);
            Arc::new(KeyedLanes {
                vectors,
                direction,
                classes: vectors.ascii_table(&classes),
                class_count: count as u8,
                column_units: (bytes / UNIT) as u8,
                state_count: dfa.state_count(),
                pages,
            })
        }
    }
    instructions.make(Of(dfa, direction, column_bytes(dfa)?))
}

#[derive(Debug)]
struct KeyedLanes<I: Vectors> {
    vectors: I,
    direction: Direction,
    classes: I::AsciiTable,
    class_count: u8,
    column_units: u8,
    state_count: usize,
    /// A column for each two classes, with the next state for each state.
    pages: Vec<Page>,
}

impl<I: Vectors> KeyedLanes<I> {
    #[inline(always)]
    fn step<const BACKWARD: bool>(
        &self,
        bytes: &[u8],
        firsts: &[u32],
        states: &mut [u8],
        positions: Range<usize>,
    ) {
        let KeyedLanes { vectors: v, classes, class_count, column_units, .. } = *self;
        let firsts: [u32; WIDTH] = *firsts.first_chunk().expect("one for each lane");
        // The index of the lowest of the `len` bytes that a lane reads from `position` on.
        let lowest = |lane: usize, position: usize, len: usize| match BACKWARD {
            true => firsts[lane] as usize + TILE - position - len,
            false => firsts[lane] as usize + position,
        };
        let base = self.pages.as_ptr().cast::<u8>();
        let mut now: [*const u8; WIDTH] =
            std::array::from_fn(|lane| base.wrapping_add(states[lane].into()));
        let [mut this, mut next] = [Spans([[0; SPAN]; WIDTH]); 2];
        let (mut this, mut next) = (&mut this.0, &mut next.0);
        // The first span is the one that may be short, so that all later ones can be read whole.
        let (mut position, mut len) = (positions.start, (positions.len() - 1) % SPAN + 1);
        for (lane, keys) in this.iter_mut().enumerate() {
            let mut span = [0; SPAN];
            span[if BACKWARD { SPAN - len } else { 0 }..][..len]
                .copy_from_slice(&bytes[lowest(lane, position, len)..][..len]);
            make_keys(v, &classes, [class_count, column_units], &span, keys);
        }
        loop {
            position += len;
            let is_last = position == positions.end;
            for turn in 0..SPAN / 8 {
                if !is_last {
                    let span = bytes[lowest(turn, position, SPAN)..]
                        .first_chunk()
                        .expect("within the tape");
                    make_keys(v, &classes, [class_count, column_units], span, &mut next[turn]);
                }
                if 8 * turn >= len {
                    continue;
                }
                for four in [2 * turn, 2 * turn + 1] {
                    let at = if BACKWARD { SPAN / 4 - 1 - four } else { four };
                    for lane in 0..WIDTH {
                        let keys = u32::from_le_bytes(this[lane].as_chunks().0[at]);
                        let (low, high) = ((keys & 0xFFFF) as usize, (keys >> 16) as usize);
                        for key in if BACKWARD { [high, low] } else { [low, high] } {
                            // SAFETY: a key is the place of a whole column, and the cursor is the
                            // aligned table's address plus a state, which `run` has checked.
                            now[lane] = unsafe { step_in_column(now[lane], key) };
                        }
                    }
                }
            }
            if is_last {
                break;
            }
            (this, next, len) = (next, this, SPAN);
        }
        states.copy_from_slice(&now.map(|cursor| cursor.addr() as u8));
    }
}

#[inline(always)]
fn make_keys<I: Vectors>(
    v: I,
    classes: &I::AsciiTable,
    [count, units]: [u8; 2],
    span: &[u8; SPAN],
    keys: &mut [u8; SPAN],
) {
    for at in (0..SPAN).step_by(I::BYTES) {
        v.store(
            v.keys(v.lookup_ascii(classes, v.load(&span[at..])), count, units),
            &mut keys[at..],
        );
    }
}

impl<I: Vectors> Lanes for KeyedLanes<I> {
    fn name(&self) -> String {
        format!("{WIDTH} lanes, two bytes a step, on keys from {}", I::NAME)
    }

    fn width(&self) -> usize {
        WIDTH
    }

    fn step_cost(&self) -> f32 {
        KEYED_COST * WIDTH as f32
    }

    fn run(&self, tape: Tape<'_>, legs: &mut [Leg], marks: Option<&mut Marks<'_>>) -> f32 {
        let is_state = |state: StateId| state.index() < self.state_count;
        assert!(
            marks.is_none()
                && tape.direction == self.direction
                && legs.iter().all(|leg| is_state(leg.from))
        );
        run_together(WIDTH, tape, legs, |firsts, states, positions| match tape.is_backward() {
            true => self.vectors.enter(
                #[inline(always)]
                || self.step::<true>(tape.bytes, firsts, states, positions),
            ),
            false => self.vectors.enter(
                #[inline(always)]
                || self.step::<false>(tape.bytes, firsts, states, positions),
            ),
        });
        0.0
    }
}
