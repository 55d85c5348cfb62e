//! Lanes over the transition monoid, for automata that count.
//!
//! When the words have few distinct state maps, those maps are themselves the states of a DFA.
//! Every lane of that DFA starts in the identity, so nothing needs to settle.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::instructions::Kernel;
use super::lanes::{Job, Lanes, spacing};
use super::plain::Plain;
use super::tables::{Method, fastest_lanes};
use super::tape::{TILE, Tape};
use crate::automaton::{ByteDfa, Dfa, StateId};

/// The maps take two bytes for each of these.
const MOST_CELLS: usize = 4 << 20;

#[derive(Debug)]
pub struct Monoid {
    /// Map 0 is the identity.
    maps: IndexSet<Box<[u16]>, FxBuildHasher>,
    lanes: Arc<dyn Lanes>,
}

impl Monoid {
    /// `None` when it has more than `most_maps` elements, or takes more than `most_steps` to build.
    pub fn new(
        dfa: &ByteDfa,
        kernel: Kernel,
        most_maps: usize,
        most_steps: usize,
    ) -> Option<Monoid> {
        let (count, width) = (dfa.state_count(), dfa.classes().count());
        let most_maps = most_maps.min(MOST_CELLS / count).min(most_steps / ((count + 32) * width));
        // Each state is where some map takes the start, so there are at least as many maps.
        if count > most_maps {
            return None;
        }
        let column = |class: usize| {
            dfa.states().map(|state| dfa.dfa().next(state, class).index() as u16).collect()
        };
        let columns: Vec<Vec<u16>> = (0..width).map(column).collect();
        let mut next: Vec<u16> = (0..count as u16).collect();
        let mut maps: IndexSet<Box<[u16]>, FxBuildHasher> = IndexSet::from_iter([next[..].into()]);
        let mut arcs: Vec<StateId> = Vec::new();
        while arcs.len() < maps.len() * width {
            let (map, column) = (&maps[arcs.len() / width], &columns[arcs.len() % width]);
            next.iter_mut().zip(map).for_each(|(next, &state)| *next = column[usize::from(state)]);
            let index =
                maps.get_index_of(&next[..]).unwrap_or_else(|| maps.insert_full(next[..].into()).0);
            if index >= most_maps {
                return None;
            }
            arcs.push(StateId::new(index));
        }
        let table = Dfa::new(width, StateId::new(0), arcs, vec![false; maps.len()]);
        let table = ByteDfa::new(dfa.classes().clone(), table);
        Some(Monoid { maps, lanes: fastest_lanes(&table, &Plain::new(&table), kernel) })
    }
}

impl Method for Monoid {
    fn name(&self) -> String {
        format!("the transition monoid ({} maps) in {}", self.maps.len(), self.lanes.name())
    }

    fn cost(&self, _runs: usize) -> f32 {
        self.lanes.byte_cost()
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        let (whole, rest) = tape.split_at(tape.len() / TILE * TILE);
        let len = spacing(whole.len(), self.lanes.width());
        let job = |start: usize| Job::new(start..whole.len().min(start + len), StateId::new(0));
        let mut jobs: Vec<Job> = (0..whole.len()).step_by(len).map(job).collect();
        self.lanes.run(tape, &mut jobs, None);
        for state in states {
            let reached = jobs
                .iter()
                .fold(state.index(), |state, job| self.maps[job.to.index()][state].into());
            *state = plain.step(StateId::new(reached), rest);
        }
    }
}
