//! The head with no tail, for a pipe or for rules whose reverse DFA does not fit.
//!
//! It reads on past the end of a token until it dies, and backs up. What keeps that linear is
//! that no run need go where an earlier one has been. Had the earlier run found the end of a
//! token from there, that place would lie within a token that is done, and no later run would
//! pass it. So a run that reaches the same state at the same position can stop. Positions are
//! compared only at every [`STRIDE`]th byte, which saves memory and costs each token at most that
//! many steps. With M states, N bytes take at most (M + `STRIDE`)·N steps.

use std::io;

use rustc_hash::FxHashSet;

use super::obverse::{Label, Obverse};
use super::text::Text;
use super::token::{Progress, Token};
use crate::matches::lanes::{START, Step};

const STRIDE: u64 = 32;
/// The most tokens in one batch.
const BATCH: usize = 1024;

pub struct LoneHead<'a> {
    obverse: &'a Obverse,
    run: Run,
    visited: Visited,
}

/// The search for one token.
#[derive(Clone, Copy)]
struct Run {
    start: u64,
    position: u64,
    state: u32,
    /// The longest match so far.
    end: u64,
    label: Label,
}

impl Run {
    fn new(start: u64) -> Run {
        Run { start, position: start, state: START, end: start, label: Label::UNMATCHED }
    }

    /// Reads on into `bytes`. Returns whether the longest match is now certain.
    #[inline]
    fn read(&mut self, obverse: &Obverse, visited: &mut Visited, bytes: &[u8]) -> bool {
        let step = obverse.step();
        for &byte in bytes {
            let Step { next, output: label } = step(self.state, byte);
            if label == Label::NONE {
                return true;
            }
            (self.state, self.position) = (next, self.position + 1);
            if label != Label::UNMATCHED {
                (self.end, self.label) = (self.position, label);
            } else if self.label != Label::UNMATCHED
                && self.position.is_multiple_of(STRIDE)
                && !visited.insert(self.position, self.state, self.end)
            {
                return true;
            }
        }
        false
    }
}

/// Where runs have been after their last match.
#[derive(Default)]
struct Visited {
    places: FxHashSet<(u64, u32)>,
    sweep_at: usize,
}

impl Visited {
    /// Returns whether the place is new. No run will come again to a position up to `passed`.
    #[inline(never)]
    fn insert(&mut self, position: u64, state: u32, passed: u64) -> bool {
        if self.places.len() >= self.sweep_at {
            self.places.retain(|&(position, _)| position > passed);
            self.sweep_at = 2 * self.places.len() + 64;
            self.places.shrink_to(self.sweep_at);
        }
        self.places.insert((position, state))
    }
}

impl<'a> LoneHead<'a> {
    pub fn new(obverse: &'a Obverse) -> LoneHead<'a> {
        LoneHead { obverse, run: Run::new(0), visited: Visited::default() }
    }

    /// Appends the tokens that one piece of the text makes certain. It reads only before it has
    /// found any, so no token waits for input that it does not need.
    pub fn advance(&mut self, text: &mut Text<'_>, batch: &mut Vec<Token>) -> io::Result<Progress> {
        let mut run = self.run;
        let (offset, piece) = text.piece_at(run.position, run.start)?;
        let is_at_end = run.position == offset + piece.len() as u64;
        if is_at_end && run.start == run.position {
            return Ok(Progress::End);
        }
        while let Some(done) = run.position.checked_sub(offset) {
            let rest = &piece[done as usize..];
            let is_certain = run.read(self.obverse, &mut self.visited, rest);
            if !is_certain && (!is_at_end || run.start == run.position) {
                break;
            }
            match run.label {
                Label::UNMATCHED => return Ok(Progress::Unmatched(run.start)),
                Label::SKIPPED => {}
                label => batch.push(Token { rule: label.rule(), start: run.start, end: run.end }),
            }
            run = Run::new(run.end);
            if batch.len() == BATCH {
                break;
            }
        }
        self.run = run;
        Ok(Progress::More)
    }
}
