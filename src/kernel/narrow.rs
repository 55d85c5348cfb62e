//! Narrowing an automaton to the scripts that the input uses.
//!
//! `\w` takes hundreds of states, but on English or Russian text it visits a few. So blocks are
//! read by the part of the automaton that ASCII and the other bytes seen so far can reach, which
//! often fits the vector lanes. Any other byte leads to a sink of its own, the *escape*. A block
//! that ends there is read again by the whole automaton, and the part is widened.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::runner::Runner;
use super::tables::Tables;
use crate::automaton::{ByteDfa, Dfa, StateId};
use crate::construct::classes::merge_columns;

/// The input that pays for a first part.
const NARROW_AFTER: u64 = 1 << 20;

/// Beyond this many states, the escape among them, no vector lanes could run a part.
const MOST_STATES: usize = 256;

const MOST_PARTS: usize = 64;

/// A part is used when its lanes are estimated to take at most this share of the whole's time.
const WORTHWHILE: f32 = 0.85;

#[derive(Debug)]
pub struct Part {
    pub runner: Runner,
    /// Each state's number in the whole automaton. The escape comes after them.
    states: IndexSet<StateId, FxBuildHasher>,
}

impl Part {
    /// The part's number for a state of the whole, or the escape.
    pub fn enter(&self, state: StateId) -> StateId {
        StateId::new(self.states.get_index_of(&state).unwrap_or(self.states.len()))
    }

    /// The whole's number for a state of the part; `None` for the escape.
    pub fn leave(&self, state: StateId) -> Option<StateId> {
        self.states.get_index(state.index()).copied()
    }
}

#[derive(Debug)]
pub struct Narrowing {
    pub part: Option<Arc<Part>>,
    is_seen: [bool; 256],
    seeds: Vec<StateId>,
    parts_left: usize,
}

impl Narrowing {
    pub fn new(dfa: &ByteDfa) -> Narrowing {
        let tells_high_bytes_apart =
            (128..=255).any(|byte| dfa.classes().of(byte) != dfa.classes().of(128));
        let parts_left = if tells_high_bytes_apart { MOST_PARTS } else { 0 };
        Narrowing {
            part: None,
            is_seen: std::array::from_fn(|byte| byte < 128),
            seeds: Vec::new(),
            parts_left,
        }
    }

    /// Takes in a block that no part could read, and the state that it led to.
    pub fn widen(&mut self, tables: &Tables, seen: u64, bytes: &[u8], state: StateId) {
        if self.parts_left == 0 || seen < NARROW_AFTER || tables.plain.is_sink(state) {
            return;
        }
        bytes.iter().for_each(|&byte| self.is_seen[usize::from(byte)] = true);
        // The bytes that continue a character come in no order worth learning.
        if self.is_seen[0x80..0xC0].contains(&true) {
            self.is_seen[0x80..0xC0].fill(true);
        }
        self.seeds.push(state);
        self.parts_left -= 1;
        self.part = self.build(tables, seen).filter(|_| self.parts_left > 0).map(Arc::new);
        if self.part.is_none() {
            self.parts_left = 0;
        }
    }

    fn build(&self, tables: &Tables, seen: u64) -> Option<Part> {
        let (dfa, classes) = (tables.dfa.dfa(), tables.dfa.classes());
        let mut is_used = vec![false; classes.count()];
        (0..=255).for_each(|byte| is_used[classes.of(byte)] |= self.is_seen[usize::from(byte)]);
        let used: Vec<usize> = (0..classes.count()).filter(|&class| is_used[class]).collect();

        let mut states: IndexSet<StateId, FxBuildHasher> = self.seeds.iter().copied().collect();
        let mut done = 0;
        while let Some(&state) = states.get_index(done) {
            states.extend(used.iter().map(|&class| dfa.next(state, class)));
            done += 1;
            if states.len() >= MOST_STATES {
                return None;
            }
        }
        // A class that acts like a used one costs nothing, so it need not escape.
        let are_alike = |a: usize, b: usize| {
            states.iter().all(|&state| dfa.next(state, a) == dfa.next(state, b))
        };
        let is_kept: Vec<bool> = (0..classes.count())
            .map(|class| used.iter().any(|&other| are_alike(class, other)))
            .collect();
        let escape = StateId::new(states.len());
        let mut arcs: Vec<StateId> = Vec::new();
        for &state in &states {
            // A sink must stay one, or its run would outlive every cut.
            let is_sink = tables.plain.is_sink(state);
            let target = |(target, &is_kept): (&StateId, &bool)| {
                states
                    .get_index_of(target)
                    .filter(|_| is_kept || is_sink)
                    .map_or(escape, StateId::new)
            };
            arcs.extend(dfa.row(state).iter().zip(&is_kept).map(target));
        }
        arcs.resize(arcs.len() + classes.count(), escape);
        let part = merge_columns(
            classes,
            &Dfa::new(classes.count(), escape, arcs, vec![false; states.len() + 1]),
        );

        let runner = Runner::new(Arc::new(part), tables.direction, tables.kernel);
        runner.assume_seen(seen);
        let cost = |tables: &Tables| tables.fastest_lanes(seen).byte_cost();
        (cost(&runner.tables) <= WORTHWHILE * cost(tables)).then_some(Part { runner, states })
    }
}
