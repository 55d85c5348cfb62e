//! Whole state maps in registers, for small automata that never settle.
//!
//! Byte `q` of a vector holds the state of the run that began in `q`. One shuffle through a row
//! of the table advances all the runs, by two input bytes where the rows for all pairs fit the
//! cache. A map takes `N` vectors, and `K` pieces of the block are mapped side by side.

use std::sync::Arc;

use super::lanes::spacing;
use super::plain::Plain;
use super::tables::Method;
use super::tape::{Direction, Tape};
use super::vector::Vectors;
use crate::automaton::{ByteDfa, StateId};

const MOST_PAIR_BYTES: usize = 512 << 10;

#[derive(Debug)]
pub struct Shuffle<I, const N: usize, const K: usize> {
    vectors: I,
    /// For each input byte, or each two as they lie in memory, its row's place in `rows`.
    row_of: Vec<u16>,
    rows: Vec<Line>,
    direction: Direction,
}

/// Aligned, so that no load straddles two cache lines.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Line([u8; 64]);

/// `row_of` counts in units of this many bytes, the most that an address can scale an index by.
const UNIT: usize = 8;

impl<I: Vectors, const N: usize, const K: usize> Shuffle<I, N, K> {
    const ROW: usize = N * I::ROW_BYTES;

    /// `None` when the automaton has too many states.
    pub fn method(vectors: I, dfa: &ByteDfa, direction: Direction) -> Option<Arc<dyn Method>> {
        if dfa.state_count() > Self::ROW {
            return None;
        }
        let (table, width) = (dfa.dfa(), dfa.classes().count());
        let in_pairs = width * width * Self::ROW <= MOST_PAIR_BYTES;
        let count = if in_pairs { width * width } else { width };
        let mut rows = vec![Line([0; 64]); (count * Self::ROW).div_ceil(64)];
        for row in 0..count {
            for state in dfa.states() {
                let between = if in_pairs { table.next(state, row / width) } else { state };
                let at = row * Self::ROW + state.index();
                rows[at / 64].0[at % 64] = table.next(between, row % width).index() as u8;
            }
        }
        let place = |row: usize| (row * Self::ROW / UNIT) as u16;
        let class = |byte: u8| dfa.classes().of(byte);
        let pair = |bytes: u16| match (bytes.to_le_bytes(), direction) {
            ([first, second], Direction::Forward) | ([second, first], Direction::Backward) => {
                place(class(first) * width + class(second))
            }
        };
        let row_of = match in_pairs {
            true => (0..=u16::MAX).map(pair).collect(),
            false => (0..=u8::MAX).map(|byte| place(class(byte))).collect(),
        };
        Some(Arc::new(Self { vectors, row_of, rows, direction }))
    }

    fn in_pairs(&self) -> bool {
        self.row_of.len() > 256
    }

    /// The maps of the first `K` pieces of `len` bytes, `STEP` bytes at a time.
    #[inline(always)]
    fn maps<const STEP: usize>(&self, tape: Tape<'_>, len: usize) -> [[u8; 256]; K] {
        assert!(self.row_of.len() == 1 << (8 * STEP) && len.is_multiple_of(STEP));
        let v = self.vectors;
        let identity: [u8; 256] = std::array::from_fn(|state| state as u8);
        let mut maps = [[v.splat(0); N]; K];
        let mut pieces: [*const u8; K] = [std::ptr::null(); K];
        for k in 0..K {
            pieces[k] = tape.part(k * len..(k + 1) * len).bytes.as_ptr();
            for n in 0..N {
                maps[k][n] = v.load(&identity[n * I::BYTES..]);
            }
        }
        let (mut at, advance) = if tape.is_backward() {
            (len.wrapping_sub(STEP), STEP.wrapping_neg())
        } else {
            (0, STEP)
        };
        for _ in 0..len / STEP {
            for k in 0..K {
                // SAFETY: `at + STEP` is within a piece; `row_of` has an entry for any `STEP`
                // bytes, as asserted; and each entry is the place of a whole row.
                let row = unsafe {
                    let input = pieces[k].add(at);
                    let key = if STEP == 2 {
                        u16::from_le_bytes(input.cast::<[u8; 2]>().read())
                    } else {
                        input.read().into()
                    };
                    let place = usize::from(*self.row_of.get_unchecked(usize::from(key))) * UNIT;
                    std::slice::from_raw_parts(
                        self.rows.as_ptr().cast::<u8>().add(place),
                        Self::ROW,
                    )
                };
                maps[k] = v.permute(row, maps[k]);
            }
            at = at.wrapping_add(advance);
        }
        let mut stored = [identity; K];
        for k in 0..K {
            for n in 0..N {
                v.store(maps[k][n], &mut stored[k][n * I::BYTES..]);
            }
        }
        stored
    }
}

impl<I: Vectors, const N: usize, const K: usize> Method for Shuffle<I, N, K> {
    fn name(&self) -> String {
        format!(
            "{} state maps in registers, {} a step",
            I::NAME,
            if self.in_pairs() { "two bytes" } else { "one byte" }
        )
    }

    fn cost(&self, _runs: usize) -> f32 {
        (0.6 + 0.25 * (N * N) as f32) / if self.in_pairs() { 2.0 } else { 1.0 }
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], mut tape: Tape<'_>) {
        assert_eq!(tape.direction, self.direction);
        while tape.len() >= 2 * K {
            // Well-spaced pieces first, and then what they leave.
            let len =
                if tape.len() > K << 10 { spacing(tape.len(), K) - 128 } else { tape.len() / K }
                    & !1;
            let maps = self.vectors.enter(
                #[inline(always)]
                || {
                    if self.in_pairs() {
                        self.maps::<2>(tape, len)
                    } else {
                        self.maps::<1>(tape, len)
                    }
                },
            );
            for state in states.iter_mut() {
                *state =
                    StateId::new(maps.iter().fold(state.index(), |state, map| map[state].into()));
            }
            tape = tape.split_at(K * len).1;
        }
        states.iter_mut().for_each(|state| *state = plain.step(*state, tape));
    }
}
