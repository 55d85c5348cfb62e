//! The runs from all states at once, which make a chunk's state map.
//!
//! Runs that meet stay together, and runs in a sink stay there. So only the distinct live ones
//! are advanced, and after the first bytes there is usually one.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::runner::{BLOCK, Runner, SHORT};
use super::tape::Tape;
use crate::automaton::StateId;

/// This many runs can share the lanes of a block.
const FEW: usize = 8;

/// Runs that stop merging seldom begin again. They may use this share of an allowance, or as many
/// cycles as this.
const STALL_SHARE: f32 = 1.0 / 32.0;
const LEAST_STALL: f32 = 2e6;

#[derive(Clone, Debug)]
pub struct MapBuilder {
    /// Where the run from each state is.
    places: Vec<Place>,
    /// Distinct, and in no sink.
    live: Vec<StateId>,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Live(u32),
    Sink(StateId),
}

impl MapBuilder {
    pub fn new(runner: &Runner) -> MapBuilder {
        let live: Vec<StateId> = runner.dfa().states().collect();
        let mut runs =
            MapBuilder { places: (0..live.len() as u32).map(Place::Live).collect(), live };
        runs.merge(runner);
        runs
    }

    /// Where each state has got to.
    pub fn targets(&self) -> Vec<StateId> {
        let target = |place: &Place| match *place {
            Place::Live(index) => self.live[index as usize],
            Place::Sink(state) => state,
        };
        self.places.iter().map(target).collect()
    }

    /// Reads on, whatever it costs.
    pub fn advance(&mut self, runner: &Runner, bytes: &[u8]) {
        self.advance_within(runner, bytes, f32::INFINITY);
    }

    /// Reads on, unless keeping several runs going takes more than about `allowance` cycles, or
    /// looks as if it will. Then it returns false, and the runs are of no further use.
    pub fn advance_within(&mut self, runner: &Runner, bytes: &[u8], mut allowance: f32) -> bool {
        let mut tape = runner.tape(bytes);
        let (mut stretch, mut stalled): (usize, f32) = (1, 0.0);
        let longest_stall = LEAST_STALL.max(STALL_SHARE * allowance);
        while tape.len() > 0 && !self.live.is_empty() {
            let block = tape.split_at(tape.len().min(BLOCK)).0;
            let done = match self.live.len() {
                1 => {
                    self.live[0] = runner.advance(self.live[0], tape.bytes);
                    tape.len()
                }
                // Most runs merge at once, so a short stretch comes before any kernel is chosen.
                _ if stretch > 64 && self.cross(runner, block, &mut allowance) => block.len(),
                _ => {
                    let part = block.split_at(block.len().min(stretch)).0;
                    let cost = (self.live.len() * part.len()) as f32;
                    (allowance, stalled) = (allowance - cost, stalled + cost);
                    if allowance < 0.0 || stalled > longest_stall {
                        return false;
                    }
                    self.step_each(runner, part);
                    stretch = (2 * stretch).min(SHORT / 4);
                    part.len()
                }
            };
            tape = tape.split_at(done).1;
            let before = self.live.len();
            self.merge(runner);
            if self.live.len() < before {
                stalled = 0.0;
            }
        }
        true
    }

    /// Takes the live runs over a block with a kernel, where that beats stepping each of them.
    fn cross(&mut self, runner: &Runner, tape: Tape<'_>, allowance: &mut f32) -> bool {
        let (runs, len) = (self.live.len(), tape.len() as f32);
        let most = (runs as f32).min(*allowance / len);
        tape.len() > SHORT
            && runner.select(tape, |selector, block| {
                let method = (runs > FEW).then(|| block.stock.method(block.seen, runs, most));
                let cost = method
                    .as_ref()
                    .map_or_else(|| selector.cost(block, &self.live), |method| method.cost(runs));
                // A method whose cost grows with the runs would forgo their merging.
                if cost > most || method.as_ref().is_some_and(|method| method.cost(1) < cost) {
                    return false;
                }
                match method {
                    Some(method) => method.advance(&block.stock.plain, &mut self.live, tape),
                    None => selector.advance(block, &mut self.live),
                }
                *allowance -= cost * len;
                true
            })
    }

    /// The runs take turns, so that their loads overlap.
    fn step_each(&mut self, runner: &Runner, tape: Tape<'_>) {
        let plain = &runner.stock.plain;
        for start in (0..tape.len()).step_by(8) {
            let part = tape.part(start..tape.len().min(start + 8));
            self.live.iter_mut().for_each(|state| *state = plain.step(*state, part));
        }
    }

    fn merge(&mut self, runner: &Runner) {
        let mut index_of: FxHashMap<StateId, u32> =
            FxHashMap::with_capacity_and_hasher(self.live.len(), FxBuildHasher);
        let mut live: Vec<StateId> = Vec::new();
        let place = |&state: &StateId| match runner.is_sink(state) {
            true => Place::Sink(state),
            false => Place::Live(*index_of.entry(state).or_insert_with(|| {
                live.push(state);
                live.len() as u32 - 1
            })),
        };
        let moved: Vec<Place> = self.live.iter().map(place).collect();
        if live.len() < self.live.len() {
            for place in &mut self.places {
                if let Place::Live(index) = *place {
                    *place = moved[index as usize];
                }
            }
            self.live = live;
        }
    }
}
