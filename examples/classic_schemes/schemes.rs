//! Three classic ways to share one run of a DFA among P processors, written plainly.
//!
//! The word is cut into P chunks. The first runs from the start state. The state in which any
//! other begins is not known, so it runs from several, which gives a map from states to states.
//! Each processor is a thread here, and counts its own steps. A step is one transition, or one
//! use of a map.

use std::thread;

use dual_dfa::{ByteDfa, StateId};

/// Where a chunk takes each state.
type Map = Vec<StateId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// Chunks of one length. Each but the first runs from all M states, one after another.
    Equal,
    /// Chunks of one length. Each optimistic thread steps all the live states together, and drops
    /// a run when it dies.
    Optimistic,
    /// The first chunk is M times as long as the others, so that all end at the same time. The
    /// maps are composed as a tree.
    Balanced,
}

#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub accepted: bool,
    /// The steps on the longest path: the time, had each thread a processor of its own.
    pub steps: usize,
}

/// A result, and the steps on the longest path to it.
type Counted<T> = (T, usize);

impl Scheme {
    pub const ALL: [Scheme; 3] = [Scheme::Equal, Scheme::Optimistic, Scheme::Balanced];

    pub fn run(self, dfa: &ByteDfa, word: &[u8], processors: usize) -> Outcome {
        let (state, steps) = match self {
            Scheme::Equal => left_to_right(run_chunks(dfa, word, processors, 1, from_every_state)),
            Scheme::Optimistic => {
                left_to_right(run_chunks(dfa, word, processors, 1, from_live_states))
            }
            Scheme::Balanced => {
                as_tree(run_chunks(dfa, word, processors, dfa.state_count(), from_every_state))
            }
        };
        Outcome { accepted: dfa.is_final(state), steps }
    }

    /// The steps that the scheme's formula gives for a word of `n` symbols on `p` processors.
    /// For the optimistic threads that is the worst case, in which no run dies.
    pub fn formula(self, dfa: &ByteDfa, n: usize, p: usize) -> f64 {
        let (m, live) = (dfa.state_count() as f64, live_states(dfa).count() as f64);
        let (n, p) = (n as f64, p as f64);
        match self {
            Scheme::Equal => m * n / p + p,
            Scheme::Optimistic => live * n / p + p,
            Scheme::Balanced => n / (1.0 + (p - 1.0) / m),
        }
    }
}

pub fn live_states(dfa: &ByteDfa) -> impl Iterator<Item = StateId> {
    dfa.states().filter(|&state| !dfa.is_dead(state))
}

/// Cuts the word so that the first chunk has `weight` shares and each other has one, and runs
/// them all at once.
fn run_chunks(
    dfa: &ByteDfa,
    word: &[u8],
    processors: usize,
    weight: usize,
    speculate: fn(&ByteDfa, &[u8]) -> Counted<Map>,
) -> (Counted<StateId>, Vec<Counted<Map>>) {
    let end = |chunk: usize| word.len() * (weight + chunk) / (weight + processors - 1);
    thread::scope(|scope| {
        let others = (1..processors).map(|chunk| &word[end(chunk - 1)..end(chunk)]);
        let others: Vec<_> =
            others.map(|chunk| scope.spawn(move || speculate(dfa, chunk))).collect();
        let first = run_from(dfa, dfa.start(), &word[..end(0)]);
        (first, others.into_iter().map(|other| other.join().expect("no thread panics")).collect())
    })
}

fn run_from(dfa: &ByteDfa, state: StateId, chunk: &[u8]) -> Counted<StateId> {
    chunk.iter().fold((state, 0), |(state, steps), &byte| (dfa.next(state, byte), steps + 1))
}

fn from_every_state(dfa: &ByteDfa, chunk: &[u8]) -> Counted<Map> {
    let (map, steps): (Map, Vec<usize>) = dfa.states().map(|q| run_from(dfa, q, chunk)).unzip();
    (map, steps.iter().sum())
}

fn from_live_states(dfa: &ByteDfa, chunk: &[u8]) -> Counted<Map> {
    let is_dead: Vec<bool> = dfa.states().map(|state| dfa.is_dead(state)).collect();
    let mut map: Map = dfa.states().collect();
    let mut running: Vec<usize> = live_states(dfa).map(StateId::index).collect();
    let mut steps = 0;
    for &byte in chunk {
        steps += running.len();
        running.retain(|&run| {
            map[run] = dfa.next(map[run], byte);
            !is_dead[map[run].index()]
        });
    }
    (map, steps)
}

/// Waits for all the chunks, then takes the first one's state through each map in turn.
fn left_to_right((first, maps): (Counted<StateId>, Vec<Counted<Map>>)) -> Counted<StateId> {
    let slowest = maps.iter().map(|(_, steps)| *steps).fold(first.1, usize::max);
    let start = (first.0, slowest);
    maps.iter().fold(start, |(state, steps), (map, _)| (map[state.index()], steps + 1))
}

/// Composes the maps in pairs, level by level, and applies the last to the first chunk's state.
/// The pairs of a level are independent, so only the slower half of each adds to the path.
fn as_tree((first, mut maps): (Counted<StateId>, Vec<Counted<Map>>)) -> Counted<StateId> {
    while maps.len() > 1 {
        let compose = |pair: &[Counted<Map>]| match pair {
            [(left, left_steps), (right, right_steps)] => {
                let both: Map = left.iter().map(|state| right[state.index()]).collect();
                (both, left_steps.max(right_steps) + left.len())
            }
            odd_one => odd_one[0].clone(),
        };
        maps = maps.chunks(2).map(compose).collect();
    }
    left_to_right((first, maps))
}
