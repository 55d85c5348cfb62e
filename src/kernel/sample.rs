//! The start of a block with the states of its run, from which the kernels' speeds are estimated.

use super::table::Plain;
use super::tape::Tape;
use crate::automaton::{ByteDfa, StateId};

#[derive(Debug)]
pub struct Sample<'a> {
    pub tape: Tape<'a>,
    /// The state before each byte, and after the last.
    pub states: Vec<StateId>,
}

impl<'a> Sample<'a> {
    /// Up to `len` bytes. `None` when the run from `state` falls into a sink within them.
    pub fn new(
        dfa: &ByteDfa,
        plain: &Plain,
        mut state: StateId,
        tape: Tape<'a>,
        len: usize,
    ) -> Option<Sample<'a>> {
        let tape = tape.part(0..len.min(tape.len()));
        let mut states = Vec::with_capacity(tape.len() + 1);
        states.push(state);
        for position in 0..tape.len() {
            state = dfa.next(state, tape.byte(position));
            if plain.is_sink(state) {
                return None;
            }
            states.push(state);
        }
        Some(Sample { tape, states })
    }

    /// How many different states the run was in, of the DFA's `state_count`.
    pub fn distinct_states(&self, state_count: usize) -> usize {
        let mut is_visited = vec![false; state_count];
        self.states.iter().for_each(|state| is_visited[state.index()] = true);
        is_visited.into_iter().filter(|&is_visited| is_visited).count()
    }
}
