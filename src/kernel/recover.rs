//! Reading on behind a fault.
//!
//! A run that dies waits in the dead state for the next line end, and then starts afresh. So one
//! bad record stops no other lane, and the caller looks again only where a run died.

use std::sync::Arc;

use memchr::memrchr;

use super::instructions::Kernel;
use crate::automaton::{ByteDfa, StateId};

/// The bytes between two states that a trail remembers.
const GAP: usize = 64;

/// Runs a DFA forward, on any number of threads at once. The byte that leads into a dead state
/// is a *death*. The first line end at or after it leads to the restart state.
#[derive(Debug)]
pub(crate) struct Recovering {
    dfa: Arc<ByteDfa>,
    is_dead: Vec<bool>,
    restart: StateId,
    line_end: u8,
}

/// What a run over one block leaves behind. Each thread reuses one.
#[derive(Debug, Default)]
pub(crate) struct Trail {
    states: Vec<StateId>,
    deaths: Vec<u32>,
}

impl Trail {
    /// The index of each byte that led from a live state into a dead one, in order.
    pub fn deaths(&self) -> &[u32] {
        &self.deaths
    }
}

impl Recovering {
    /// `restart` is the state between two records.
    pub fn new(dfa: Arc<ByteDfa>, restart: StateId, line_end: u8, _kernel: Kernel) -> Recovering {
        let is_dead = dfa.states().map(|state| dfa.is_dead(state)).collect();
        Recovering { dfa, is_dead, restart, line_end }
    }

    pub fn dfa(&self) -> &ByteDfa {
        &self.dfa
    }

    /// Lets an input of `len` bytes pay in advance for the tables that are quick to build.
    pub fn expect(&self, _len: u64) {}

    /// How the latest blocks were crossed.
    pub fn describe(&self) -> String {
        "the plain loop".to_owned()
    }

    /// The state after `bytes`, which must be shorter than 4 GiB. It is a dead one while the run
    /// waits for a line end, and may be passed on as such.
    pub fn run(&self, mut state: StateId, bytes: &[u8], trail: &mut Trail) -> StateId {
        trail.deaths.clear();
        trail.states.clear();
        for (index, &byte) in bytes.iter().enumerate() {
            if index % GAP == 0 {
                trail.states.push(state);
            }
            if !self.is_dead[state.index()] && self.is_dead[self.dfa.next(state, byte).index()] {
                trail.deaths.push(index as u32);
            }
            state = self.next(state, byte);
        }
        trail.states.push(state);
        state
    }

    /// The state after `bytes[..len]`, in the run that left `trail`. It takes constant time.
    pub fn state_at(&self, bytes: &[u8], trail: &Trail, len: usize) -> StateId {
        let rest = &bytes[len / GAP * GAP..len];
        rest.iter().fold(trail.states[len / GAP], |state, &byte| self.next(state, byte))
    }

    /// The last place up to `len` that follows a line end or is 0, and at which that run was in
    /// the restart state. For a death, it is where the record begins.
    pub fn record_start(&self, bytes: &[u8], trail: &Trail, mut len: usize) -> Option<usize> {
        loop {
            let start = memrchr(self.line_end, &bytes[..len]).map_or(0, |end| end + 1);
            if self.state_at(bytes, trail, start) == self.restart {
                return Some(start);
            }
            len = start.checked_sub(1)?;
        }
    }

    fn next(&self, state: StateId, byte: u8) -> StateId {
        match self.dfa.next(state, byte) {
            next if byte == self.line_end && self.is_dead[next.index()] => self.restart,
            next => next,
        }
    }
}
