//! Scalar lanes that take one byte a step, for any processor and any automaton.

use std::ops::Range;
use std::sync::Arc;

use super::leg::{Lanes, Leg, SPAN, fetch, run_together};
use crate::automaton::ByteDfa;
use crate::kernel::table::{Cell, FullTable, Links, Plain, Steps};
use crate::kernel::tape::{Marks, TILE, Tape};

/// As many as x86-64 has registers for.
const WIDTH: usize = 11;

/// The low 32 bits of each lane's cursor, in which cursors differ, padded to whole vectors.
type Cursors = [u32; WIDTH.next_multiple_of(4)];

#[derive(Debug)]
struct ScalarLanes<T>(Arc<T>);

/// Lanes on the plain loop's table, which cost nothing to build.
pub fn plain_lanes(plain: &Plain) -> Arc<dyn Lanes> {
    match plain.table() {
        FullTable::Narrow(columns) => Arc::new(ScalarLanes(Arc::clone(columns))),
        FullTable::Wide(columns) => Arc::new(ScalarLanes(Arc::clone(columns))),
    }
}

/// Lanes on linked rows. `None` when those would not stay in the cache.
pub fn linked_lanes(dfa: &ByteDfa) -> Option<Arc<dyn Lanes>> {
    Some(Arc::new(ScalarLanes(Arc::new(Links::new(dfa)?))))
}

impl<T: Steps> ScalarLanes<T> {
    #[inline(never)]
    fn step<const BACKWARD: bool, const MARK: bool>(
        &self,
        bytes: &[u8],
        firsts: &[u32],
        states: &mut [u32],
        positions: Range<usize>,
        mut marks: Option<&mut Marks<'_>>,
    ) {
        let table: &T = &self.0;
        let marked = marks.as_ref().map_or(0, |marks| table.enter(marks.state.index()) as u32);
        let mut now: [usize; WIDTH] = std::array::from_fn(|lane| table.enter(states[lane].index()));
        let (mut spans, mut trace) = ([[0u8; SPAN]; WIDTH], [Cursors::default(); SPAN]);
        for position in positions.clone().step_by(SPAN) {
            let len = SPAN.min(positions.end - position);
            fetch::<BACKWARD>(&mut spans, bytes, &firsts[..WIDTH], position, len);
            let count = if T::TAKES_TWO { 2 } else { 1 };
            for turn in 0..len / count {
                let place = if BACKWARD { SPAN / count - 1 - turn } else { turn };
                for lane in 0..WIDTH {
                    let fetched: u16 = match T::TAKES_TWO {
                        false => spans[lane][place].into(),
                        true => u16::from_le_bytes(spans[lane].as_chunks().0[place]),
                    };
                    for nth in 0..count {
                        let byte = fetched >> (8 * if BACKWARD { count - 1 - nth } else { nth });
                        // SAFETY: each cursor comes from `enter` or `next`.
                        now[lane] = unsafe { table.next(now[lane], byte as u8) };
                        if MARK {
                            trace[count * turn + nth][lane] = now[lane] as u32;
                        }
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
        states.copy_from_slice(&now.map(|cursor| u32::new(table.leave(cursor))));
    }
}

/// For each lane, a bit for each step of a tile after which its cursor was `marked`.
#[inline(always)]
fn visits(trace: &[Cursors; TILE], marked: u32) -> Cursors {
    let mut words = Cursors::default();
    for cursors in trace.iter().rev() {
        for (word, &cursor) in words.iter_mut().zip(cursors) {
            *word = 2 * *word + u32::from(cursor == marked);
        }
    }
    words
}

impl<T: Steps> Lanes for ScalarLanes<T> {
    fn name(&self) -> String {
        format!("{WIDTH} {}", T::LANES)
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
