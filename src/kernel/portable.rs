//! Scalar lanes, for any processor and any automaton.

use std::ops::Range;
use std::sync::Arc;

use super::columns::{Cell, Columns};
use super::lanes::{Job, Lanes, Marks, run_together};
use super::plain::load_latency;
use super::tape::{TILE, Tape};

const WIDTH: usize = 10;

#[derive(Debug)]
pub struct ScalarLanes<C>(Arc<Columns<C>>);

impl<C: Cell> ScalarLanes<C> {
    pub fn new(columns: Arc<Columns<C>>) -> ScalarLanes<C> {
        ScalarLanes(columns)
    }

    /// # Safety
    /// The arguments must be those that [`run_together`] gives for `bytes`, read in the
    /// direction that `BACKWARD` says.
    #[inline(never)]
    unsafe fn step<const BACKWARD: bool, const MARK: bool>(
        &self,
        bytes: &[u8],
        firsts: &[u32],
        states: &mut [u32],
        positions: Range<usize>,
        mut marks: Option<&mut Marks<'_>>,
    ) {
        let columns: &Columns<C> = &self.0;
        let marked = marks.as_ref().map_or(0, |marks| marks.state.index());
        let mut now: [usize; WIDTH] =
            std::array::from_fn(|lane| columns.checked(states[lane].index()));
        for position in positions.step_by(TILE) {
            // With the tiles side by side, one register addresses them all.
            let mut tiles = [[0u8; TILE]; WIDTH];
            for (tile, &first) in tiles.iter_mut().zip(&firsts[..WIDTH]) {
                let index =
                    if BACKWARD { first as usize - position } else { first as usize + position };
                // SAFETY: `run_together` names only tiles within the block.
                *tile = unsafe { bytes.as_ptr().add(index).cast::<[u8; TILE]>().read() };
            }
            let mut words = [0u16; WIDTH];
            for bit in 0..TILE {
                for lane in 0..WIDTH {
                    let byte = tiles[lane][if BACKWARD { TILE - 1 - bit } else { bit }];
                    // SAFETY: the first states were checked, and the others come from the table.
                    now[lane] = unsafe { columns.next(now[lane], byte) };
                    if MARK && now[lane] == marked {
                        words[lane] |= 1 << bit;
                    }
                }
            }
            if MARK && let Some(marks) = &mut marks {
                for (&first, word) in firsts.iter().zip(words) {
                    marks.words[(first as usize + position) / TILE] = word;
                }
            }
        }
        states.copy_from_slice(&now.map(u32::new));
    }
}

impl<C: Cell> Lanes for ScalarLanes<C> {
    fn name(&self) -> String {
        format!("{WIDTH} portable lanes")
    }

    fn width(&self) -> usize {
        WIDTH
    }

    fn step_cost(&self) -> f32 {
        load_latency(self.0.size()).max(0.85 * WIDTH as f32)
    }

    fn run(&self, tape: Tape<'_>, jobs: &mut [Job], mut marks: Option<&mut Marks<'_>>) {
        let step = match (tape.is_backward(), marks.is_some()) {
            (true, _) => Self::step::<true, false>,
            (false, false) => Self::step::<false, false>,
            (false, true) => Self::step::<false, true>,
        };
        run_together(WIDTH, tape, jobs, |firsts, states, positions| {
            // SAFETY: the arguments are `run_together`'s, and `step` has the tape's direction.
            unsafe { step(self, tape.bytes, firsts, states, positions, marks.as_deref_mut()) }
        });
    }
}
