//! Crossing a block in lanes: cut it, run the pieces together, and hand the state over.

use std::sync::Arc;

use super::guess::Guesser;
use super::lanes::{Job, Lanes, Marks, spacing};
use super::plain::Plain;
use super::settle::{Cut, Settler};
use super::tables::Tables;
use super::tape::{TILE, Tape};
use crate::automaton::StateId;

/// Estimated cycles to set up and hand over one lane, and to follow a cut for one byte.
const LANE_COST: f32 = 50.0;
const SETTLE_COST: f32 = 1.3;

/// Lanes, and how their first states are found.
#[derive(Clone, Debug)]
pub struct Settled {
    pub lanes: Arc<dyn Lanes>,
    pub starts: Starts,
}

#[derive(Clone, Debug)]
pub enum Starts {
    /// At most `survivors` runs are left, on average after `distance` bytes. Each gets a lane.
    Survivors {
        survivors: usize,
        distance: usize,
    },
    Guessed(Guesser),
}

/// The memory that one thread reuses from block to block.
#[derive(Debug, Default)]
pub struct Workspace {
    pub settler: Settler,
    cuts: Vec<Cut>,
    jobs: Vec<Job>,
}

impl Settled {
    pub fn name(&self) -> String {
        let starts = match &self.starts {
            Starts::Survivors { survivors: 1, distance } => {
                format!("settled within about {distance} bytes")
            }
            Starts::Survivors { survivors, distance } => {
                format!("settled into {survivors} states within about {distance} bytes")
            }
            Starts::Guessed(guesser) => {
                format!("each start guessed from {} bytes and checked", guesser.warm_up)
            }
        };
        format!("{}, {starts}", self.lanes.name())
    }

    /// Whether each piece of a block gets one lane.
    pub fn is_single(&self) -> bool {
        !matches!(self.starts, Starts::Survivors { survivors: 2.., .. })
    }

    /// Into how many pieces `len` bytes are best cut.
    fn pieces(&self, len: usize) -> usize {
        let (most, cut_cost) = match self.starts {
            Starts::Survivors { survivors, distance } => (
                (self.lanes.width() / survivors).min(len / (4 * distance + TILE)),
                LANE_COST + SETTLE_COST * distance as f32,
            ),
            Starts::Guessed(_) => (self.lanes.width(), 2.0 * LANE_COST),
        };
        most.min((len as f32 * self.lanes.step_cost() / cut_cost).sqrt() as usize).max(1)
    }

    /// Estimated cycles a byte, for a block of `len` bytes.
    pub fn cost(&self, len: usize) -> f32 {
        let pieces = self.pieces(len);
        let starts = match &self.starts {
            // Cuts move unequally far, which also makes the longest piece longer.
            Starts::Survivors { distance, .. } => {
                *distance as f32 * (SETTLE_COST * pieces as f32 + self.lanes.step_cost())
            }
            Starts::Guessed(guesser) => guesser.cost(pieces),
        };
        (starts + LANE_COST * pieces as f32) / len as f32 + self.lanes.step_cost() / pieces as f32
    }

    /// Lays out the jobs that take `states` over `tape`, and returns their cost in cycles a byte.
    pub fn lay_out(
        &self,
        tables: &Tables,
        space: &mut Workspace,
        states: &[StateId],
        tape: Tape<'_>,
    ) -> f32 {
        let Workspace { settler, cuts, jobs } = space;
        let mut end = tape.len() / TILE * TILE;
        // The first piece has a lane for each of `states`, so the others get fewer.
        let stride = spacing(end, self.pieces(end).saturating_sub(states.len() - 1).max(1));
        let positions = (stride..end).step_by(stride);
        jobs.clear();
        jobs.extend(states.iter().map(|&state| Job::new(0..0, state)));
        match &self.starts {
            Starts::Guessed(guesser) => guesser.guess(states[0], tape, positions, jobs),
            &Starts::Survivors { survivors: most, .. } => {
                settler.prepare(tables, tape.len());
                cuts.clear();
                cuts.extend(
                    positions
                        .map(|position| settler.cut(position, end.min(position + stride) - TILE)),
                );
                settler.settle(tables, tape, cuts, most);
                for &cut in cuts.iter() {
                    match settler.survivors(cut) {
                        // Every run is in a sink by here.
                        [] => {
                            end = cut.position;
                            break;
                        }
                        // The piece before takes this one over.
                        many if many.len() > most => {}
                        few => {
                            jobs.extend(few.iter().map(|&state| Job::new(cut.position..0, state)))
                        }
                    }
                }
            }
        }
        for piece in jobs.chunk_by_mut(|a, b| a.start == b.start).rev() {
            piece.iter_mut().for_each(|job| job.end = end as u32);
            end = piece[0].start as usize;
        }
        let longest = |batch: &[Job]| batch.iter().map(|job| job.range().len()).max().unwrap_or(0);
        let steps: usize = jobs.chunks(self.lanes.width()).map(longest).sum();
        steps as f32 * self.lanes.step_cost() / tape.len() as f32
    }

    /// Runs the jobs that were laid out, and returns how many bytes had to be read again.
    pub fn run(
        &self,
        plain: &Plain,
        space: &mut Workspace,
        states: &mut [StateId],
        tape: Tape<'_>,
        mut marks: Option<&mut Marks<'_>>,
    ) -> usize {
        for batch in space.jobs.chunks_mut(self.lanes.width()) {
            self.lanes.run(tape, batch, marks.as_deref_mut());
        }
        states
            .iter_mut()
            .map(|state| hand_over(plain, &space.jobs, state, tape, marks.as_deref_mut()))
            .sum()
    }
}

/// Takes `state` from piece to piece. A job counts only if it began in the very state that the
/// piece before ended in; where none did, the plain loop reads the piece. So the result is exact
/// whatever states the jobs were given. Returns the bytes that a live run read that way.
fn hand_over(
    plain: &Plain,
    jobs: &[Job],
    state: &mut StateId,
    tape: Tape<'_>,
    mut marks: Option<&mut Marks<'_>>,
) -> usize {
    let mut by_hand = |state: StateId, range: std::ops::Range<usize>| match &mut marks {
        Some(marks) => plain.mark(state, tape.part(range.clone()), range.start, marks),
        None => plain.run(state, tape.part(range)),
    };
    let (mut end, mut reread) = (0, 0);
    for piece in jobs.chunk_by(|a, b| a.start == b.start) {
        let range = piece[0].range();
        end = range.end;
        *state = match piece.iter().find(|job| job.from == *state) {
            Some(job) => job.to,
            None => {
                reread += if plain.is_sink(*state) { 0 } else { range.len() };
                by_hand(*state, range)
            }
        };
    }
    *state = by_hand(*state, end..tape.len());
    reread
}
