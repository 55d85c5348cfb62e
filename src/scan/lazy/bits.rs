//! A small NFA, run on all its states at once as the bits of a few machine words.
//!
//! A pattern such as `a.{30}b` has a billion DFA states, and a text keeps finding new ones. But it
//! has only 32 *positions*: arcs, each with the bytes that it reads. The positions that were just
//! taken are a set of bits. They are numbered along the pattern, so most are followed by the next
//! one, and one shift moves them all. Where the others lead is looked up, eight bits at a time.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automaton::{Nfa, StateId};
use crate::construct::closure::{Closure, Keep, accepts_everything};

/// The most machine words for one set, and so 64 times as many positions.
const MOST_WORDS: usize = 16;

/// A set of bytes, and the state that they lead to.
type Position = ([u64; 4], StateId);

/// Every set of positions in here is a run of `words` machine words.
#[derive(Debug)]
pub struct Bits {
    words: usize,
    /// For each byte, the positions that read it.
    reads: Vec<u64>,
    /// Those that come first; that the position before leads to; that lead to themselves.
    first: Vec<u64>,
    follows: Vec<u64>,
    loops: Vec<u64>,
    /// Those after which the word is accepted: if it ends there, and whatever follows.
    finals: Vec<u64>,
    decisive: Vec<u64>,
    accepts_empty: bool,
    jumps: Vec<Jump>,
}

/// Where else eight neighbouring positions lead: a set for each value of their bits.
#[derive(Debug)]
struct Jump {
    eighth: usize,
    targets: Vec<u64>,
}

impl Bits {
    /// `None` when the byte NFA has too many positions.
    pub fn new(nfa: &Nfa) -> Option<Bits> {
        let mut closure = Closure::new(nfa, Keep::Active);
        let mut after = |seeds: &[StateId]| {
            let members = closure.of(nfa, seeds.iter().copied());
            let next: Vec<Position> = members.iter().flat_map(|&q| positions_of(nfa, q)).collect();
            let is_final = members.iter().any(|&q| nfa.is_final(q));
            (next, is_final, members.iter().any(|&q| accepts_everything(nfa, q)))
        };
        let (first, accepts_empty, _) = after(nfa.starts());
        if first.len() > 64 * MOST_WORDS {
            return None;
        }
        // Depth first, so that a run of positions gets a run of numbers.
        let mut positions: IndexSet<Position, FxBuildHasher> = IndexSet::default();
        let (mut pending, mut futures) = (first.clone(), Vec::new());
        // A loop goes first, and so stands just before what follows it.
        pending.sort_by_cached_key(|position| after(&[position.1]).0.contains(position));
        while let Some(position) = pending.pop() {
            if positions.insert(position) {
                let future = after(&[position.1]);
                if positions.len().max(future.0.len()) > 64 * MOST_WORDS {
                    return None;
                }
                pending.extend(future.0.iter().rev());
                futures.push(future);
            }
        }

        let words = positions.len().div_ceil(64).next_power_of_two();
        let empty = || vec![0; words];
        let number = |position: &Position| positions.get_index_of(position).expect("it was met");
        let mut bits = Bits {
            words,
            reads: vec![0; 256 * words],
            first: empty(),
            follows: empty(),
            loops: empty(),
            finals: empty(),
            decisive: empty(),
            accepts_empty,
            jumps: Vec::new(),
        };
        first.iter().for_each(|position| insert(&mut bits.first, number(position)));
        for (from, ((bytes, _), future)) in positions.iter().zip(futures).enumerate() {
            let (next, is_final, is_decisive) = future;
            for byte in (0..256).filter(|byte| bytes[byte / 64] >> (byte % 64) & 1 == 1) {
                insert(&mut bits.reads[byte * words..], from);
            }
            if is_final {
                insert(&mut bits.finals, from);
            }
            if is_decisive {
                insert(&mut bits.decisive, from);
            } else {
                next.iter().for_each(|position| bits.link(from, number(position)));
            }
        }
        Some(bits)
    }

    /// The calls come in order of `from`.
    fn link(&mut self, from: usize, to: usize) {
        if to == from + 1 {
            return insert(&mut self.follows, to);
        } else if to == from {
            return insert(&mut self.loops, to);
        }
        if self.jumps.last().is_none_or(|jump| jump.eighth != from / 8) {
            self.jumps.push(Jump { eighth: from / 8, targets: vec![0; 256 * self.words] });
        }
        let targets = &mut self.jumps.last_mut().expect("there is one by now").targets;
        for value in (0..256).filter(|value| value >> (from % 8) & 1 == 1) {
            insert(&mut targets[value * self.words..], to);
        }
    }

    pub fn accepts(&self, word: &[u8]) -> bool {
        match self.words {
            1 => self.run::<1>(word),
            2 => self.run::<2>(word),
            4 => self.run::<4>(word),
            8 => self.run::<8>(word),
            _ => self.run::<MOST_WORDS>(word),
        }
    }

    fn run<const N: usize>(&self, word: &[u8]) -> bool {
        let Some((&first, rest)) = word.split_first() else { return self.accepts_empty };
        let set = |sets: &[u64], index: usize| -> [u64; N] { sets.as_chunks().0[index] };
        let both = |a: [u64; N], b: [u64; N]| -> [u64; N] { std::array::from_fn(|i| a[i] & b[i]) };
        let is_empty = |set: [u64; N]| set.iter().fold(0, |all, word| all | word) == 0;
        let [follows, loops, decisive] =
            [&self.follows, &self.loops, &self.decisive].map(|s| set(s, 0));

        let mut taken = both(set(&self.first, 0), set(&self.reads, first.into()));
        for &byte in rest {
            if is_empty(taken) || !is_empty(both(taken, decisive)) {
                break;
            }
            let mut next: [u64; N] = std::array::from_fn(|i| {
                let carry = if i == 0 { 0 } else { taken[i - 1] >> 63 };
                (taken[i] << 1 | carry) & follows[i] | taken[i] & loops[i]
            });
            for jump in &self.jumps {
                let value = (taken[jump.eighth / 8 % N] >> (jump.eighth % 8 * 8)) as u8;
                if N <= 2 || value != 0 {
                    let targets = set(&jump.targets, value.into());
                    next = std::array::from_fn(|i| next[i] | targets[i]);
                }
            }
            taken = both(next, set(&self.reads, byte.into()));
        }
        !is_empty(both(taken, set(&self.finals, 0)))
    }
}

fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

/// The arcs out of `state`, with those that lead to the same state taken together.
fn positions_of(nfa: &Nfa, state: StateId) -> Vec<Position> {
    let mut positions: Vec<Position> = Vec::new();
    for arc in nfa.arcs(state) {
        let known = positions.iter().position(|position| position.1 == arc.target);
        let index = known.unwrap_or_else(|| {
            positions.push(([0; 4], arc.target));
            positions.len() - 1
        });
        arc.columns().for_each(|byte| insert(&mut positions[index].0, byte));
    }
    positions
}
