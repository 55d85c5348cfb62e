//! Vector lanes: one byte of a vector is one lane's state.
//!
//! Sixteen bytes are loaded from every lane and transposed, which gives sixteen vectors with one
//! input byte for each lane. A step then looks up all the lanes at once, in tables that live in
//! registers. `N` vectors run side by side, so that no lookup waits for the one before.

use std::ops::Range;
use std::sync::Arc;

use super::leg::{Lanes, Leg, run_together};
use crate::automaton::ByteDfa;
use crate::kernel::arch::{ForVectors, Instructions, Vectors};
use crate::kernel::table::{Layout, Overlay, Packing, packings};
use crate::kernel::tape::{Marks, TILE, Tape};

/// Vector lanes for each layout that `dfa` has.
pub fn vector_lanes(dfa: &ByteDfa, instructions: Instructions) -> Vec<Arc<dyn Lanes>> {
    struct Each<'a>(&'a ByteDfa);
    impl ForVectors for Each<'_> {
        type Made = Vec<Arc<dyn Lanes>>;

        fn make<I: Vectors>(self, vectors: I) -> Self::Made {
            let lanes = |packing: &Packing<Vec<u8>>| -> Arc<dyn Lanes> {
                if const { I::BYTES == 64 } {
                    Arc::new(VectorLanes::<I, 2>::new(vectors, packing))
                } else {
                    Arc::new(VectorLanes::<I, 4>::new(vectors, packing))
                }
            };
            packings(self.0).iter().map(lanes).collect()
        }
    }
    instructions.make(Each(dfa)).unwrap_or_default()
}

#[derive(Debug)]
struct VectorLanes<I: Vectors, const N: usize> {
    vectors: I,
    packing: Packing<I::Table>,
}

/// The arguments of one call from [`run_together`].
struct Stretch<'a, 'm> {
    tape: Tape<'a>,
    firsts: &'a [u32],
    states: &'a mut [u8],
    positions: Range<usize>,
    marks: Option<&'a mut Marks<'m>>,
}

impl<I: Vectors, const N: usize> VectorLanes<I, N> {
    fn new(vectors: I, packing: &Packing<Vec<u8>>) -> Self {
        VectorLanes { vectors, packing: packing.map(|entries| vectors.table(entries)) }
    }

    /// The offsets of `bytes`, and where they put `states` in the tables.
    #[inline(always)]
    fn places(
        &self,
        mut states: [I::Vector; N],
        bytes: [I::Vector; N],
    ) -> ([I::Vector; N], [I::Vector; N]) {
        let offsets = self.vectors.lookup(&self.packing.offsets, bytes);
        for (state, offset) in states.iter_mut().zip(offsets) {
            *state = self.vectors.add(*state, offset);
        }
        (offsets, states)
    }

    /// Calls `sweep` with the step that the layout needs.
    #[inline(always)]
    fn dispatch<const MARK: bool>(&self, stretch: Stretch<'_, '_>) {
        let v = self.vectors;
        match &self.packing.layout {
            Layout::Single { next } => self.sweep::<MARK>(
                stretch,
                #[inline(always)]
                |states, bytes| v.lookup(next, self.places(states, bytes).1),
            ),
            Layout::Paged { pages, next } => self.sweep::<MARK>(
                stretch,
                #[inline(always)]
                |mut states, bytes| {
                    let (places, pages) = (self.places(states, bytes).1, v.lookup(pages, bytes));
                    let mut page = v.splat(0);
                    for next in next {
                        let next = v.lookup(next, places);
                        for n in 0..N {
                            states[n] = v.if_equal(pages[n], page, next[n], states[n]);
                        }
                        page = v.add(page, v.splat(1));
                    }
                    states
                },
            ),
            Layout::Sparse { usual, overlays, is_short: true } => self.sweep::<MARK>(
                stretch,
                #[inline(always)]
                |states, bytes| self.sparse_step::<true>(usual, overlays, states, bytes),
            ),
            Layout::Sparse { usual, overlays, is_short: false } => self.sweep::<MARK>(
                stretch,
                #[inline(always)]
                |states, bytes| self.sparse_step::<false>(usual, overlays, states, bytes),
            ),
        }
    }

    #[inline(always)]
    fn sparse_step<const SHORT: bool>(
        &self,
        usual: &I::Table,
        overlays: &[Overlay<I::Table>],
        states: [I::Vector; N],
        bytes: [I::Vector; N],
    ) -> [I::Vector; N] {
        let (offsets, places) = self.places(states, bytes);
        let mut states = self.lookup::<SHORT>(usual, states);
        for Overlay { owners, next } in overlays {
            let (owners, next) =
                (self.lookup::<SHORT>(owners, places), self.lookup::<SHORT>(next, places));
            for n in 0..N {
                states[n] = self.vectors.if_equal(owners[n], offsets[n], next[n], states[n]);
            }
        }
        states
    }

    #[inline(always)]
    fn lookup<const SHORT: bool>(&self, table: &I::Table, at: [I::Vector; N]) -> [I::Vector; N] {
        if SHORT { self.vectors.lookup_short(table, at) } else { self.vectors.lookup(table, at) }
    }

    #[inline(always)]
    fn sweep<const MARK: bool>(
        &self,
        stretch: Stretch<'_, '_>,
        step: impl Fn([I::Vector; N], [I::Vector; N]) -> [I::Vector; N],
    ) {
        let Stretch { tape, firsts, states, positions, mut marks } = stretch;
        let (v, firsts) = (self.vectors, &firsts[..N * I::BYTES]);
        let zeros = [v.splat(0); N];
        let marked = v.splat(marks.as_ref().map_or(0, |marks| marks.state.index() as u8));
        let flip = if tape.is_backward() { TILE - 1 } else { 0 };
        let mut now = zeros;
        for n in 0..N {
            now[n] = v.load(&states[n * I::BYTES..]);
        }
        let mut steps = [zeros; TILE];
        for position in positions.step_by(TILE) {
            let base = tape.bytes.as_ptr();
            let base = if tape.is_backward() {
                base.wrapping_sub(position)
            } else {
                base.wrapping_add(position)
            };
            for n in 0..N {
                let mut rows = [v.splat(0); TILE];
                for (row, vector) in rows.iter_mut().enumerate() {
                    let tile = |part: usize| {
                        base.wrapping_add(firsts[n * I::BYTES + part * TILE + row] as usize)
                    };
                    // SAFETY: a `Stretch` comes from `run_together`, whose tiles lie within the tape.
                    *vector = unsafe { v.gather(tile) };
                }
                let columns = shuffled(v, shuffled(v, shuffled(v, shuffled(v, rows))));
                for (step, column) in steps.iter_mut().zip(columns) {
                    step[n] = column;
                }
            }
            let mut bits = [zeros; 2];
            for (half, bits) in bits.iter_mut().enumerate() {
                let mut bit = v.splat(1);
                for index in 8 * half..8 * half + 8 {
                    now = step(now, steps[(index ^ flip) % TILE]);
                    if MARK {
                        for n in 0..N {
                            bits[n] = v.if_equal(now[n], marked, v.add(bits[n], bit), bits[n]);
                        }
                        bit = v.add(bit, bit);
                    }
                }
            }
            if MARK && let Some(marks) = &mut marks {
                self.write_marks(bits, firsts, &mut marks.words[position / TILE..]);
            }
        }
        for n in 0..N {
            v.store(now[n], &mut states[n * I::BYTES..]);
        }
    }

    /// Puts each lane's low and high eight marks into the word of its tile.
    #[inline(always)]
    fn write_marks(&self, [low, high]: [[I::Vector; N]; 2], firsts: &[u32], words: &mut [u16]) {
        for n in 0..N {
            let mut halves = [[0u8; 64]; 2];
            let (a, b) = self.vectors.zip(low[n], high[n]);
            self.vectors.store(a, &mut halves[0]);
            self.vectors.store(b, &mut halves[1]);
            for (part, firsts) in firsts[n * I::BYTES..][..I::BYTES].chunks_exact(TILE).enumerate()
            {
                for (lane, &first) in firsts.iter().enumerate() {
                    let pair = &halves[lane / 8][part * TILE + lane % 8 * 2..];
                    words[first as usize / TILE] = u16::from_le_bytes([pair[0], pair[1]]);
                }
            }
        }
    }
}

/// One perfect shuffle of sixteen rows. Four of them transpose each 16 × 16 part.
#[inline(always)]
fn shuffled<I: Vectors>(v: I, rows: [I::Vector; TILE]) -> [I::Vector; TILE] {
    let mut shuffled = rows;
    for row in 0..TILE / 2 {
        (shuffled[2 * row], shuffled[2 * row + 1]) = v.zip(rows[row], rows[row + TILE / 2]);
    }
    shuffled
}

impl<I: Vectors, const N: usize> Lanes for VectorLanes<I, N> {
    fn name(&self) -> String {
        let layout = match &self.packing.layout {
            Layout::Single { .. } => "one table".to_owned(),
            Layout::Paged { next, .. } => format!("{} tables", next.len()),
            Layout::Sparse { overlays, .. } => format!("{} sparse tables", 2 * overlays.len() + 1),
        };
        format!("{} {} lanes on {layout}", self.width(), I::NAME)
    }

    fn width(&self) -> usize {
        N * I::BYTES
    }

    fn step_cost(&self) -> f32 {
        // Loading and transposing, then each table and its share of the choosing.
        let mut instructions = 5 + I::BYTES / TILE;
        self.packing.map(|table| instructions += I::lookup_instructions(table) + 1);
        (N * instructions) as f32 * I::CYCLES
    }

    fn run(&self, tape: Tape<'_>, legs: &mut [Leg], mut marks: Option<&mut Marks<'_>>) -> f32 {
        run_together(self.width(), tape, legs, |firsts, states, positions| {
            let stretch = Stretch { tape, firsts, states, positions, marks: marks.as_deref_mut() };
            match stretch.marks {
                Some(_) => self.vectors.enter(
                    #[inline(always)]
                    || self.dispatch::<true>(stretch),
                ),
                None => self.vectors.enter(
                    #[inline(always)]
                    || self.dispatch::<false>(stretch),
                ),
            }
        });
        0.0
    }
}
