//! Lanes that leap over the bytes on which their state loops.
//!
//! Each state carries the set of bytes that lead back to it. A lane tests its next 64 bytes against
//! that set, leaps to the first that is outside it, and takes four plain steps, all with no branch.
//! That wins where runs are long, as in sequences and prose, and loses badly elsewhere.

use std::sync::Arc;

use super::leg::{Lanes, Leg};
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::{ForVectors, Instructions, NibbleSet, Vectors};
use crate::kernel::table::{Columns, FullTable, Plain, Steps};
use crate::kernel::tape::{Marks, TILE, Tape};

const WIDTH: usize = 6;

/// The longest leap, and the steps after it: enough for a short line between two long ones.
const LEAP: usize = 64;
const STEPS: usize = 4;

/// Estimated cycles for one lane's leap and steps.
const TURN_COST: f32 = 12.0;

/// Estimated cycles a byte, on input that takes a run through `states`.
pub fn leap_cost(states: &[StateId]) -> f32 {
    let (mut position, mut turns) = (0, 0);
    while let [state, rest @ ..] = states.get(position..).unwrap_or_default() {
        position += rest.iter().take(LEAP).take_while(|&next| next == state).count() + STEPS;
        turns += 1;
    }
    TURN_COST * turns as f32 / states.len() as f32
}

/// Lanes that can mark `marked`. `None` without vectors, and for more than 2¹⁶ states.
pub fn leap_lanes(
    dfa: &ByteDfa,
    plain: &Plain,
    marked: Option<StateId>,
    instructions: Instructions,
) -> Option<Arc<dyn Lanes>> {
    struct Of<'a>(&'a ByteDfa, &'a Arc<Columns<u16>>, Option<StateId>);
    impl ForVectors for Of<'_> {
        type Made = Arc<dyn Lanes>;

        fn make<I: Vectors>(self, vectors: I) -> Arc<dyn Lanes> {
            let Of(dfa, columns, marked) = self;
            // A leap would pass over the marks of a state that loops.
            let set = |state: StateId| match Some(state) != marked
                && dfa.dfa().row(state).contains(&state)
            {
                true => NibbleSet::within(|byte| dfa.next(state, byte) == state),
                false => NibbleSet::default(),
            };
            Arc::new(LeapLanes {
                vectors,
                columns: Arc::clone(columns),
                loops: dfa.states().map(set).collect(),
                marked,
            })
        }
    }
    let FullTable::Narrow(columns) = plain.table() else { return None };
    instructions.make(Of(dfa, columns, marked))
}

#[derive(Debug)]
struct LeapLanes<I> {
    vectors: I,
    columns: Arc<Columns<u16>>,
    /// For each state, bytes that lead back to it.
    loops: Vec<NibbleSet>,
    marked: Option<StateId>,
}

/// Where a lane is, and in which state.
#[derive(Clone, Copy)]
struct Point {
    position: usize,
    state: usize,
}

impl<I: Vectors> LeapLanes<I> {
    /// Gives each lane `count` turns.
    ///
    /// # Safety
    /// Each lane's state must be one of the DFA's, and `count * (LEAP + STEPS)` bytes of the tape
    /// must lie before each lane.
    #[inline(always)]
    unsafe fn take_turns<const BACKWARD: bool, const MARK: bool>(
        &self,
        tape: Tape<'_>,
        lanes: &mut [Point; WIDTH],
        count: usize,
        marks: &mut Marks<'_>,
    ) {
        let (columns, loops, marked) = (&*self.columns, self.loops.as_ptr(), marks.state.index());
        let first = tape.bytes.as_ptr().wrapping_add(if BACKWARD { tape.len() } else { 0 });
        let onward = |at: *const u8, len: usize| {
            if BACKWARD { at.wrapping_sub(len) } else { at.wrapping_add(len) }
        };
        let lowest = |at: *const u8, len: usize| if BACKWARD { at.wrapping_sub(len) } else { at };
        let mut ats = lanes.map(|lane| onward(first, lane.position));
        let mut states = lanes.map(|lane| lane.state);
        for _ in 0..count {
            for lane in 0..WIDTH {
                // SAFETY: there is a set for each state, and the caller vouches for the bytes.
                let (set, window) =
                    unsafe { (&*loops.add(states[lane]), &*lowest(ats[lane], LEAP).cast()) };
                let exits = self.vectors.outside(set, window);
                let leap = if BACKWARD { exits.leading_zeros() } else { exits.trailing_zeros() };
                ats[lane] = onward(ats[lane], leap as usize);
            }
            for lane in 0..WIDTH {
                for step in 0..STEPS {
                    let at = onward(ats[lane], step);
                    // SAFETY: as above, and the states come from the table.
                    states[lane] = unsafe { columns.next(states[lane], lowest(at, 1).read()) };
                    if MARK && states[lane] == marked {
                        marks.set(at.addr() - first.addr());
                    }
                }
                ats[lane] = onward(ats[lane], STEPS);
            }
        }
        for lane in 0..WIDTH {
            lanes[lane] =
                Point { position: ats[lane].addr().abs_diff(first.addr()), state: states[lane] };
        }
    }

    /// Returns the number of turns that each lane took.
    #[inline(always)]
    fn run_all<const BACKWARD: bool, const MARK: bool>(
        &self,
        tape: Tape<'_>,
        legs: &mut [Leg],
        marks: &mut Marks<'_>,
    ) -> usize {
        // A lane that has no leg, or has finished it, repeats one that has not.
        let mut leg_of: [usize; WIDTH] = std::array::from_fn(|lane| lane % legs.len());
        let mut lanes = leg_of.map(|leg| Point {
            position: legs[leg].range().start,
            state: self.columns.enter(legs[leg].from.index()),
        });
        let mut turns = 0;
        loop {
            let left: [usize; WIDTH] = std::array::from_fn(|lane| {
                (legs[leg_of[lane]].range().end - lanes[lane].position) / (LEAP + STEPS)
            });
            let count = left.into_iter().fold(usize::MAX, usize::min);
            if count > 0 {
                // SAFETY: `enter` checked the states, and the legs lie within the tape.
                unsafe { self.take_turns::<BACKWARD, MARK>(tape, &mut lanes, count, marks) };
                turns += count;
                continue;
            }
            let going = left.iter().position(|&left| left > 0);
            for lane in (0..WIDTH).filter(|&lane| left[lane] == 0) {
                let (leg, Point { position, state }) = (&mut legs[leg_of[lane]], lanes[lane]);
                leg.to = StateId::new(state);
                for position in position..leg.range().end {
                    leg.to = self.columns.run(leg.to, tape.part(position..position + 1));
                    if MARK && leg.to == marks.state {
                        marks.set(position);
                    }
                }
                if let Some(going) = going {
                    (leg_of[lane], lanes[lane]) = (leg_of[going], lanes[going]);
                }
            }
            if going.is_none() {
                return turns;
            }
        }
    }
}

impl<I: Vectors> Lanes for LeapLanes<I> {
    fn name(&self) -> String {
        format!("{WIDTH} {} lanes that leap over loops", I::NAME)
    }

    fn width(&self) -> usize {
        WIDTH
    }

    fn step_cost(&self) -> f32 {
        TURN_COST * WIDTH as f32 / STEPS as f32
    }

    fn run(&self, tape: Tape<'_>, legs: &mut [Leg], marks: Option<&mut Marks<'_>>) -> f32 {
        assert!(
            legs.len() <= WIDTH
                && legs.iter().all(|leg| leg.start <= leg.end && leg.range().end <= tape.len())
        );
        if legs.is_empty() {
            return 0.0;
        }
        let none = &mut Marks { state: legs[0].from, words: &mut [] };
        let turns = match (marks, tape.is_backward()) {
            (Some(marks), _) => {
                assert!(Some(marks.state) == self.marked && !tape.is_backward());
                legs.iter().for_each(|leg| {
                    marks.words[leg.range().start / TILE..leg.range().end / TILE].fill(0)
                });
                self.vectors.enter(
                    #[inline(always)]
                    || self.run_all::<false, true>(tape, legs, marks),
                )
            }
            (None, false) => self.vectors.enter(
                #[inline(always)]
                || self.run_all::<false, false>(tape, legs, none),
            ),
            (None, true) => self.vectors.enter(
                #[inline(always)]
                || self.run_all::<true, false>(tape, legs, none),
            ),
        };
        (turns * WIDTH) as f32 * TURN_COST
    }
}
