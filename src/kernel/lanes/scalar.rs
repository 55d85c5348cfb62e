//! Scalar lanes that take one byte a step, for any processor and any automaton.

use std::ops::Range;
use std::sync::Arc;

use super::leg::{Lanes, Leg, SPAN, fetch, run_together};
use crate::kernel::table::{Cell, Columns, FullTable, Plain};
use crate::kernel::tape::{Marks, TILE, Tape};

/// As many as x86-64 has registers for.
const WIDTH: usize = 11;

/// Each lane's state, padded to whole vectors.
type States = [u32; WIDTH.next_multiple_of(4)];

#[derive(Debug)]
struct ScalarLanes<C>(Arc<Columns<C>>);

/// Lanes on the plain loop's table, which cost nothing to build.
pub fn plain_lanes(plain: &Plain) -> Arc<dyn Lanes> {
    match plain.table() {
        FullTable::Narrow(columns) => Arc::new(ScalarLanes(Arc::clone(columns))),
        FullTable::Wide(columns) => Arc::new(ScalarLanes(Arc::clone(columns))),
    }
}

impl<C: Cell> ScalarLanes<C> {
    #[inline(never)]
    fn step<const BACKWARD: bool, const MARK: bool>(
        &self,
        bytes: &[u8],
        firsts: &[u32],
        states: &mut [u32],
        positions: Range<usize>,
        mut marks: Option<&mut Marks<'_>>,
    ) {
        let table: &Columns<C> = &self.0;
        let marked = marks.as_ref().map_or(0, |marks| table.enter(marks.state.index()) as u32);
        let mut now: [usize; WIDTH] = std::array::from_fn(|lane| table.enter(states[lane].index()));
        let (mut spans, mut trace) = ([[0u8; SPAN]; WIDTH], [States::default(); SPAN]);
        for position in positions.clone().step_by(SPAN) {
            let len = SPAN.min(positions.end - position);
            fetch::<BACKWARD>(&mut spans, bytes, &firsts[..WIDTH], position, len);
            for (turn, trace) in trace[..len].iter_mut().enumerate() {
                let place = if BACKWARD { SPAN - 1 - turn } else { turn };
                for lane in 0..WIDTH {
                    // SAFETY: each state comes from `enter` or `next`.
                    now[lane] = unsafe { table.next(now[lane], spans[lane][place]) };
                    if MARK {
                        trace[lane] = now[lane] as u32;
                    }
                }
            }
            if MARK && let Some(marks) = &mut marks {
                for (tile, trace) in (position / TILE..).zip(trace[..len].as_chunks::<TILE>().0) {
                    for (&first, word) in firsts.iter().zip(visits(trace, marked)) {
                        marks.words[first as usize / TILE + tile] = word as u16;
                    }
                }
            }
        }
        states.copy_from_slice(&now.map(u32::new));
    }
}

/// For each lane, a bit for each step of a tile after which its state was `marked`.
#[inline(always)]
fn visits(trace: &[States; TILE], marked: u32) -> States {
    let mut words = States::default();
    for states in trace.iter().rev() {
        for (word, &state) in words.iter_mut().zip(states) {
            *word = 2 * *word + u32::from(state == marked);
        }
    }
    words
}

impl<C: Cell> Lanes for ScalarLanes<C> {
    fn name(&self) -> String {
        format!("{WIDTH} portable lanes")
    }

    fn width(&self) -> usize {
        WIDTH
    }

    fn step_cost(&self) -> f32 {
        self.0.step_cost() * WIDTH as f32
    }

    fn run(&self, tape: Tape<'_>, legs: &mut [Leg], mut marks: Option<&mut Marks<'_>>) -> f32 {
        let step = match (tape.is_backward(), marks.is_some()) {
            (true, _) => Self::step::<true, false>,
            (false, false) => Self::step::<false, false>,
            (false, true) => Self::step::<false, true>,
        };
        run_together(WIDTH, tape, legs, |firsts, states, positions| {
            step(self, tape.bytes, firsts, states, positions, marks.as_deref_mut());
        });
        0.0
    }
}
