//! The first thing that is wrong with one line of JSON, at any depth up to the limit.

use bitvec::vec::BitVec;

use super::grammar::{Inside, Move, Spot, is_plain, step};
use super::messages::{at_line_end, unexpected};
use crate::preset::fault::{Cause, Fault};
use crate::preset::format::PieceJudge;
use crate::preset::line::{content, first_line, name_first};

/// The most brackets that may be open at once.
pub(super) const DEPTH_LIMIT: usize = 10_000;

#[derive(Default)]
pub(super) struct Judge {
    spot: Spot,
    depth: usize,
    /// A bit for each open bracket, set for an object: the innermost 64, and those around them.
    inner: u64,
    outer: BitVec,
    done: usize,
    is_reported: bool,
}

impl Judge {
    fn inside(&self) -> Inside {
        match (self.depth, self.inner & 1) {
            (0, _) => Inside::Nothing,
            (_, 1) => Inside::Object,
            _ => Inside::Array,
        }
    }

    /// Reads on within the line. The error has an index in `text`.
    pub fn read(&mut self, text: &[u8]) -> Result<(), (usize, Cause, String)> {
        let valid = simdutf8::compat::from_utf8(text).map_or_else(|e| e.valid_up_to(), str::len);
        let (mut spot, mut inside, mut at) = (self.spot, self.inside(), 0);
        while let Some(&byte) = text[..valid].get(at) {
            match step(spot, inside, byte) {
                Some(Move::To(next)) => spot = next,
                Some(Move::Open { .. }) if self.depth == DEPTH_LIMIT => {
                    let message = format!("the value passes the depth limit of {DEPTH_LIMIT}");
                    return Err((at, Cause::Length, message));
                }
                Some(Move::Open { is_object }) => {
                    if self.depth >= 64 {
                        self.outer.push(self.inner >> 63 == 1);
                    }
                    self.inner = self.inner << 1 | u64::from(is_object);
                    self.depth += 1;
                    (spot, inside) = (Spot::after_opening(is_object), self.inside());
                }
                Some(Move::Close) => {
                    self.inner = self.inner >> 1 | u64::from(self.outer.pop() == Some(true)) << 63;
                    self.depth -= 1;
                    (spot, inside) = (Spot::AfterValue, self.inside());
                }
                None => {
                    let (cause, message) = unexpected(spot, inside, &text[at..]);
                    return Err((at, cause, message));
                }
            }
            at += 1;
            if let Spot::Text { .. } = spot {
                at += plain_run(&text[at..valid]);
            }
        }
        self.spot = spot;
        if valid == text.len() {
            return Ok(());
        }
        Err((valid, Cause::Encoding, format!("{} is not UTF-8", name_first(&text[valid..]))))
    }

    /// Whether one whole value has been read.
    pub fn is_complete(&self) -> bool {
        self.depth == 0 && self.spot.ends_value()
    }
}

/// How many of the first bytes stand for themselves in a string.
#[inline(always)]
fn plain_run(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (words, rest) = text.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // A borrow sets the high bit of the first byte that is below the bound, and none before.
        let word = u64::from_le_bytes(*word);
        let below = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound)) & !word;
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let marks = (below(word, b' ') | equal(b'"') | equal(b'\\')) & ONES << 7;
        if marks != 0 {
            return 8 * index + marks.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|&&byte| is_plain(byte)).count()
}

impl PieceJudge for Judge {
    fn feed(&mut self, piece: &[u8], is_last: bool, faults: &mut Vec<Fault>) -> Option<usize> {
        let end = first_line(piece, is_last);
        let text = content(&piece[..end.unwrap_or(piece.len())]);
        if !self.is_reported {
            let mut outcome = self.read(text);
            if outcome.is_ok() && end.is_some() && !self.is_complete() {
                let (cause, message) = at_line_end(self.spot, self.inside(), self.depth);
                outcome = Err((text.len(), cause, message));
            }
            if let Err((at, cause, message)) = outcome {
                faults.push(Fault::new(cause, self.done + at, message));
                self.is_reported = true;
            }
        }
        self.done += piece.len();
        end
    }
}
