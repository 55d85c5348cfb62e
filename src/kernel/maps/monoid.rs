//! Lanes over the transition monoid, for automata that count.
//!
//! When the words have few distinct state maps, those maps are themselves the states of a DFA.
//! Every lane of that DFA starts in the identity, so no state at a cut has to be known.

use std::sync::Arc;

use super::method::Method;
use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::Instructions;
use crate::kernel::lanes::{Leg, Rated, pair_lanes, plain_lanes, spacing, vector_lanes};
use crate::kernel::rewrite::{Maps, transition_monoid};
use crate::kernel::table::Plain;
use crate::kernel::tape::{Direction, TILE, Tape};

const MOST_MAPS_FOR_PAIRS: usize = 512;

#[derive(Debug)]
pub struct Monoid {
    maps: Maps,
    rated: Rated,
}

impl Monoid {
    /// `None` when it has more than `most_maps` elements, or takes more than `most_steps` to build.
    pub fn new(
        dfa: &ByteDfa,
        direction: Direction,
        instructions: Instructions,
        most_maps: usize,
        most_steps: usize,
    ) -> Option<Monoid> {
        let (table, maps) = transition_monoid(dfa, most_maps, most_steps)?;
        let table = Arc::new(table);
        // Every state of it is in use, so pairs suit it only while it is small.
        let pairs = (table.state_count() <= MOST_MAPS_FOR_PAIRS)
            .then(|| pair_lanes(&table, direction, None, &[]))
            .flatten()
            .filter(|pairs| pairs.holds(table.state_count()));
        let lanes = vector_lanes(&table, instructions)
            .into_iter()
            .chain(pairs.map(|pairs| pairs as _))
            .map(Rated::new)
            .fold(Rated::new(plain_lanes(&Plain::new(&table))), Rated::or_cheaper);
        Some(Monoid { maps, rated: lanes })
    }
}

impl Method for Monoid {
    fn name(&self) -> String {
        format!("the transition monoid ({} maps) in {}", self.maps.len(), self.rated.lanes.name())
    }

    fn cost(&self, _runs: usize) -> f32 {
        self.rated.byte_cost()
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        let (whole, rest) = tape.split_at(tape.len() / TILE * TILE);
        let len = spacing(whole.len(), self.rated.lanes.width());
        let leg = |start: usize| Leg::new(start..whole.len().min(start + len), StateId::new(0));
        let mut legs: Vec<Leg> = (0..whole.len()).step_by(len).map(leg).collect();
        self.rated.lanes.run(tape, &mut legs, None);
        for state in states {
            let reached = legs
                .iter()
                .fold(state.index(), |state, leg| self.maps[leg.to.index()][state].into());
            *state = plain.step(StateId::new(reached), rest);
        }
    }
}
