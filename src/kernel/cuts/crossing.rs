//! Crossing a block in lanes: cut it, run the pieces together, and hand the state over.

use std::ops::Range;

use super::anchor::{Anchor, HORIZON};
use super::survivors::{Cut, SurvivorSets};
use super::warm_up::LOST;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::lanes::{Leg, Rated, spacing};
use crate::kernel::table::Plain;
use crate::kernel::tape::{Marks, TILE, Tape};

/// Estimated cycles to set up and hand over one lane, and to follow a cut for one byte.
const LANE_COST: f32 = 50.0;
const SETTLE_COST: f32 = 1.3;

/// Lanes, and how their first states are found.
#[derive(Clone, Debug)]
pub struct Crossing {
    pub rated: Rated,
    /// Estimated cycles a byte for the plain loop, which reads the pieces that lanes got wrong.
    pub plain_cost: f32,
    pub starts: Starts,
}

#[derive(Clone, Copy, Debug)]
pub enum Starts {
    /// At most `survivors` runs are left, on average after `distance` bytes. Each gets a lane.
    Survivors {
        survivors: usize,
        distance: usize,
    },
    Guessed(Anchor),
    /// Each lane first reads so many bytes before its cut, a multiple of a tile.
    WarmedUp(usize),
}

/// The memory that one thread reuses from block to block.
#[derive(Debug, Default)]
pub struct Workspace {
    pub sets: SurvivorSets,
    cuts: Vec<Cut>,
    legs: Vec<Leg>,
}

impl Crossing {
    pub fn name(&self) -> String {
        let starts = match &self.starts {
            Starts::Survivors { survivors: 1, distance } => {
                format!("settled within about {distance} bytes")
            }
            Starts::Survivors { survivors, distance } => {
                format!("settled into {survivors} states within about {distance} bytes")
            }
            Starts::Guessed(anchor) => {
                format!("each start guessed after the byte {:02X} and checked", anchor.byte)
            }
            Starts::WarmedUp(len) => format!("each start guessed from {len} bytes and checked"),
        };
        format!("{}, {starts}", self.rated.lanes.name())
    }

    /// Whether each piece of a block gets one lane.
    pub fn is_single(&self) -> bool {
        !matches!(self.starts, Starts::Survivors { survivors: 2.., .. })
    }

    /// Into how many pieces `len` bytes are best cut.
    fn pieces(&self, len: usize) -> usize {
        let (most, cut_cost) = match self.starts {
            Starts::Survivors { survivors, distance } => (
                (self.rated.lanes.width() / survivors).min(len / (4 * distance + TILE)),
                LANE_COST + SETTLE_COST * distance as f32,
            ),
            Starts::Guessed(Anchor { distance, cycles, .. }) => (
                self.rated.lanes.width().min(len / (4 * distance as usize + TILE)),
                LANE_COST + cycles,
            ),
            Starts::WarmedUp(_) => (self.rated.lanes.width(), LANE_COST),
        };
        most.min((len as f32 * self.rated.step_cost / cut_cost).sqrt() as usize).max(1)
    }

    /// Estimated cycles a byte, for a block of `len` bytes.
    pub fn cost(&self, len: usize) -> f32 {
        let pieces = self.pieces(len);
        let starts = match &self.starts {
            // Cuts move unequally far, which also makes the longest piece longer.
            Starts::Survivors { distance, .. } => {
                *distance as f32 * (SETTLE_COST * pieces as f32 + self.rated.step_cost)
            }
            Starts::Guessed(anchor) => {
                anchor.cycles * pieces as f32
                    + anchor.distance * self.rated.step_cost
                    + anchor.lost * self.plain_cost * len as f32
            }
            &Starts::WarmedUp(warm_up) => {
                warm_up as f32 * self.rated.step_cost + LOST * self.plain_cost * len as f32
            }
        };
        (starts + LANE_COST * pieces as f32) / len as f32 + self.rated.step_cost / pieces as f32
    }

    /// Lays out the legs that take `states` over `tape`, and returns their cost in cycles a byte.
    pub fn lay_out(
        &self,
        dfa: &ByteDfa,
        plain: &Plain,
        space: &mut Workspace,
        states: &[StateId],
        tape: Tape<'_>,
    ) -> f32 {
        let Workspace { sets, cuts, legs } = space;
        let mut end = tape.len() / TILE * TILE;
        // The first piece has a lane for each of `states`, so the others get fewer.
        let stride = spacing(end, self.pieces(end).saturating_sub(states.len() - 1).max(1));
        let positions = (stride..end).step_by(stride);
        legs.clear();
        legs.extend(states.iter().map(|&state| Leg::new(0..0, state)));
        match &self.starts {
            Starts::Guessed(anchor) => legs.extend(positions.filter_map(|position| {
                let (moved, state) =
                    anchor.cut(plain, tape.part(position..end.min(position + stride)))?;
                Some(Leg::new(position + moved..0, state))
            })),
            &Starts::WarmedUp(len) => {
                legs.extend(positions.map(|cut| Leg::new(cut.saturating_sub(len)..cut, states[0])));
                for batch in legs[states.len()..].chunks_mut(self.rated.lanes.width()) {
                    self.rated.lanes.run(tape, batch, None);
                    batch.iter_mut().for_each(|leg| *leg = Leg::new(leg.range().end..0, leg.to));
                }
            }
            &Starts::Survivors { survivors: most, .. } => {
                sets.prepare(dfa, plain, tape.len());
                cuts.clear();
                cuts.extend(
                    positions.map(|position| sets.cut(position, end.min(position + stride) - TILE)),
                );
                sets.settle(dfa, plain, tape, cuts, most);
                for &cut in cuts.iter() {
                    match sets.survivors(cut) {
                        // Every run is in a sink by here.
                        [] => {
                            end = cut.position;
                            break;
                        }
                        // The piece before takes this one over.
                        many if many.len() > most => {}
                        few => {
                            legs.extend(few.iter().map(|&state| Leg::new(cut.position..0, state)))
                        }
                    }
                }
            }
        }
        for piece in legs.chunk_by_mut(|a, b| a.start == b.start).rev() {
            piece.iter_mut().for_each(|leg| leg.end = end as u32);
            end = piece[0].start as usize;
        }
        let longest = |batch: &[Leg]| batch.iter().map(|leg| leg.range().len()).max().unwrap_or(0);
        let steps: usize = legs.chunks(self.rated.lanes.width()).map(longest).sum();
        steps as f32 * self.rated.step_cost / tape.len() as f32
    }

    /// Runs the legs that were laid out. Returns the estimated cycles for the work that depends on
    /// the bytes: what the lanes report, and the reading of pieces that they got wrong.
    pub fn run(
        &self,
        plain: &Plain,
        space: &mut Workspace,
        states: &mut [StateId],
        tape: Tape<'_>,
        mut marks: Option<&mut Marks<'_>>,
    ) -> f32 {
        let lanes = &self.rated.lanes;
        let batches = space.legs.chunks_mut(lanes.width());
        let cycles: f32 = batches.map(|batch| lanes.run(tape, batch, marks.as_deref_mut())).sum();
        let reread = states
            .iter_mut()
            .map(|state| hand_over(plain, &space.legs, state, tape, marks.as_deref_mut()));
        cycles + reread.sum::<usize>() as f32 * plain.cost()
    }
}

/// Takes `state` from piece to piece. A leg counts only from where its run is in the very state
/// that the true run is in; the plain loop reads the rest. So the result is exact whatever states
/// the legs were given. Returns the bytes that a live run read that way.
fn hand_over(
    plain: &Plain,
    legs: &[Leg],
    state: &mut StateId,
    tape: Tape<'_>,
    mut marks: Option<&mut Marks<'_>>,
) -> usize {
    let mut by_hand = |state: StateId, range: Range<usize>| match &mut marks {
        Some(marks) => plain.mark(state, tape.part(range.clone()), range.start, marks),
        None => plain.run(state, tape.part(range)),
    };
    let (mut position, mut reread) = (0, 0);
    for piece in legs.chunk_by(|a, b| a.start == b.start) {
        let leg = piece.iter().find(|leg| leg.from == *state).unwrap_or(&piece[0]);
        let (Range { start, end }, mut guess) = (leg.range(), leg.from);
        position = start;
        while guess != *state && position < end.min(start + HORIZON) && !plain.is_sink(*state) {
            let tile = position..position + TILE;
            guess = plain.step(guess, tape.part(tile.clone()));
            *state = by_hand(*state, tile);
            position += TILE;
        }
        reread += position - start;
        *state = match guess == *state {
            true => leg.to,
            false => {
                reread += if plain.is_sink(*state) { 0 } else { end - position };
                by_hand(*state, position..end)
            }
        };
        position = end;
    }
    *state = by_hand(*state, position..tape.len());
    reread
}
