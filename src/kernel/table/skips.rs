//! Skipping through a long input while a state waits: for a byte outside a range, or for a literal.
//!
//! The searches are plain loops over fixed lengths, which the compiler turns into vector code.

use crate::automaton::{ByteDfa, StateId};
use crate::kernel::arch::Instructions;
use crate::kernel::tape::{TILE, Tape};

/// What a state waits for.
#[derive(Clone, Copy, Debug)]
pub enum Skip {
    /// The bytes from `first` to `first + span` all lead back to the state.
    Range { first: u8, span: u8 },
    /// From this state on, the DFA is that of a search for a literal of 2 to [`TILE`] bytes. These
    /// are its first, middle and last byte, with their places.
    Literal([(u8, u8); 3]),
}

impl Skip {
    /// `None` when the state has no loop, or when a search for its few exits is the better way.
    pub fn of(dfa: &ByteDfa, state: StateId) -> Option<Skip> {
        if !dfa.dfa().row(state).contains(&state) {
            return None;
        }
        let exits: Vec<u8> = (0..=255).filter(|&byte| dfa.next(state, byte) != state).collect();
        match exits[..] {
            [first] => {
                let literal = literal(dfa, state, first);
                let places = [0, literal.len() / 2, literal.len() - 1];
                (literal.len() > 1).then(|| Skip::Literal(places.map(|at| (at as u8, literal[at]))))
            }
            [] | [_, _] | [_, _, _] => None,
            _ => {
                let bytes: Vec<u8> = (0..=255).collect();
                let ranges = bytes.split(|&byte| dfa.next(state, byte) != state);
                let longest = ranges.max_by_key(|range| range.len())?;
                Some(Skip::Range { first: *longest.first()?, span: (longest.len() - 1) as u8 })
            }
        }
    }

    /// A number of bytes at the start of `tape` that a run from the state may leave out. It is in
    /// its true state again one tile later, or at the end of the tape.
    pub fn distance(self, instructions: Instructions, tape: Tape<'_>) -> usize {
        instructions.with_vectors(
            #[inline(always)]
            || {
                let position = self.pass::<256>(tape, 0);
                self.pass::<1>(tape, self.pass::<32>(tape, position))
            },
        )
    }

    /// Goes on in steps of `N` bytes until one of them may be what the state waits for.
    #[inline(always)]
    fn pass<const N: usize>(self, tape: Tape<'_>, mut position: usize) -> usize {
        let window = |start: usize| -> Option<&[u8; N]> {
            (start + N <= tape.len()).then(|| tape.part(start..start + N).bytes.first_chunk())?
        };
        match self {
            Skip::Range { first, span } => {
                while let Some(bytes) = window(position)
                    && bytes.iter().fold(0, |most, byte| byte.wrapping_sub(first).max(most)) <= span
                {
                    position += N;
                }
            }
            Skip::Literal([(_, a), (middle, b), (last, c)]) => {
                while let Some(firsts) = window(position)
                    && let Some(middles) = window(position + usize::from(middle))
                    && let Some(lasts) = window(position + usize::from(last))
                    && !(0..N).fold(false, |found, at| {
                        found | ((firsts[at] == a) & (middles[at] == b) & (lasts[at] == c))
                    })
                {
                    position += N;
                }
            }
        }
        position
    }
}

/// The longest literal, up to a tile, for which the states from `start` on act as those of Knuth,
/// Morris and Pratt's search. `first` is the only byte that leads out of `start`.
///
/// Until the literal occurs, such a state depends on fewer bytes than the literal has. So a run
/// may start afresh anywhere before the first occurrence.
fn literal(dfa: &ByteDfa, start: StateId, first: u8) -> Vec<u8> {
    let mut literal: Vec<u8> = vec![first];
    while literal.len() < TILE {
        // On all but the next byte, a state must act as the one that has missed the first byte.
        let (state, fallback) = (dfa.run(start, &literal), dfa.run(start, &literal[1..]));
        let mut others =
            (0..=255).filter(|&byte| dfa.next(state, byte) != dfa.next(fallback, byte));
        match (others.next(), others.next()) {
            (Some(next), None) => literal.push(next),
            _ => break,
        }
    }
    literal
}
