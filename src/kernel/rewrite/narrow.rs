//! Narrowing an automaton to the scripts that the input uses.
//!
//! `\w` takes hundreds of states, but on English or Russian text it visits a few. So blocks are
//! read by the part of the automaton that ASCII and the other bytes seen so far can reach, which
//! has far fewer classes. Any other byte leads to a sink of its own, the *escape*. A block
//! that ends there is read again by the whole automaton, and the part is widened.

use std::sync::Arc;

use super::part::{Members, Part};
use crate::automaton::{ByteDfa, Dfa, StateId};
use crate::construct::classes::merge_columns;

/// Beyond this many states, the escape among them, a part is no cheaper than the whole.
const MOST_STATES: usize = 256;

const MOST_PARTS: usize = 64;

/// The part in use, in whatever form `A` it is run, and what has been learnt of the input.
#[derive(Debug)]
pub struct Narrowing<A> {
    pub part: Option<Arc<Part<A>>>,
    is_seen: [bool; 256],
    seeds: Vec<StateId>,
    parts_left: usize,
}

impl<A> Narrowing<A> {
    /// Whether `dfa` tells any two bytes outside ASCII apart.
    pub fn suits(dfa: &ByteDfa) -> bool {
        dfa.classes().table()[128..]
            .iter()
            .any(|&class| usize::from(class) != dfa.classes().of(128))
    }

    pub fn new(dfa: &ByteDfa) -> Narrowing<A> {
        Narrowing {
            part: None,
            is_seen: std::array::from_fn(|byte| byte < 128),
            seeds: Vec::new(),
            parts_left: if Self::suits(dfa) { MOST_PARTS } else { 0 },
        }
    }

    /// Takes in a block that no part could read, and the state that it led to. `make` is given the
    /// new part's DFA, and its number for `marked`.
    pub fn widen(
        &mut self,
        dfa: &ByteDfa,
        marked: Option<StateId>,
        bytes: &[u8],
        state: StateId,
        make: impl FnOnce(ByteDfa, Option<StateId>) -> A,
    ) {
        if self.parts_left == 0 {
            return;
        }
        if !bytes.is_ascii() {
            bytes.iter().for_each(|&byte| self.is_seen[usize::from(byte)] = true);
        }
        // The bytes that continue a character come in no order worth learning.
        if self.is_seen[0x80..0xC0].contains(&true) {
            self.is_seen[0x80..0xC0].fill(true);
        }
        self.seeds.extend([state].into_iter().chain(marked));
        self.parts_left -= 1;
        self.part = self.build(dfa).filter(|_| self.parts_left > 0).map(|part| {
            let marked = marked.and_then(|marked| part.enter(marked));
            Arc::new(part.map(|dfa| make(dfa, marked)))
        });
        if self.part.is_none() {
            self.parts_left = 0;
        }
    }

    fn build(&self, whole: &ByteDfa) -> Option<Part<ByteDfa>> {
        let (dfa, classes) = (whole.dfa(), whole.classes());
        let mut is_used = vec![false; classes.count()];
        (0..=255).for_each(|byte| is_used[classes.of(byte)] |= self.is_seen[usize::from(byte)]);
        let used: Vec<usize> = (0..classes.count()).filter(|&class| is_used[class]).collect();

        let mut states: Members = self.seeds.iter().copied().collect();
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
            let is_sink = dfa.is_sink(state);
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

        let gains = 4 * part.classes().count() <= 3 * classes.count()
            || 2 * part.state_count() <= dfa.state_count();
        gains.then_some(Part { automaton: part, members: states })
    }
}
