//! The verdict from summaries.

use std::io::{self, BufReader, Read};
use std::ops::Range;

use super::summarizer::{mismatch, read_piece};
use super::{Summarizer, Summary};
use crate::{Result, Stream};

/// The verdict on an input, from the summaries of its pieces.
///
/// The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Joined {
    length: u64,
    outcome: Outcome,
}

#[derive(Clone, Debug)]
enum Outcome {
    Accepted,
    /// Some accepted word begins with the whole input, of which this is the last piece.
    StopsEarly(Range<u64>),
    /// The head, which stands at the start of this piece, dies in it.
    Dies(Range<u64>, Stream),
}

impl Summarizer {
    /// The verdict from the summaries of all pieces, in any order. A piece may be given twice.
    ///
    /// # Errors
    /// On a gap, an overlap, a missing first or last piece, and on summaries of another language
    /// or of inputs of different lengths.
    pub fn join<'a>(&self, summaries: impl IntoIterator<Item = &'a Summary>) -> Result<Joined> {
        let mut pieces: Vec<&Summary> = summaries.into_iter().collect();
        pieces.iter().try_for_each(|piece| self.check(piece))?;
        let length = put_in_order(&mut pieces)?;

        let dfa = self.scanner.obverse()?;
        let (mut state, mut head) = (dfa.start(), self.scanner.stream());
        let mut last = 0..0;
        for piece in pieces {
            state = self.canonical.apply(&piece.map, state);
            last = piece.range();
            if dfa.is_dead(state) {
                return Ok(Joined { length, outcome: Outcome::Dies(last, head) });
            }
            head.skip(last.end - last.start, state);
        }
        let outcome =
            if dfa.is_final(state) { Outcome::Accepted } else { Outcome::StopsEarly(last) };
        Ok(Joined { length, outcome })
    }
}

/// Leaves each piece that holds a byte once, in order, and returns the length that they cover.
fn put_in_order(pieces: &mut Vec<&Summary>) -> Result<u64> {
    pieces.sort_by_key(|piece| (piece.range.start, piece.range.end));
    pieces.dedup();
    let first = pieces.first().ok_or_else(|| mismatch("there are no summaries"))?;
    let length = first.length;
    if let Some(other) = pieces.iter().find(|piece| piece.length != length) {
        return Err(mismatch(format!(
            "the pieces are of different inputs: {:?} is of one of {length} bytes, and {:?} of \
             one of {}",
            first.range, other.range, other.length
        )));
    }

    pieces.retain(|piece| !piece.range.is_empty());
    let mut before = 0..0;
    for range in pieces.iter().map(|piece| piece.range()) {
        let missing = before.end..range.start;
        let fault = if range == before {
            format!("the piece {range:?} has two different summaries; did the input change?")
        } else if range.start < before.end {
            format!("the pieces {before:?} and {range:?} overlap")
        } else if missing.is_empty() {
            before = range;
            continue;
        } else if missing.start == 0 {
            format!("the first piece is missing: no summary covers {missing:?}")
        } else {
            format!("there is a gap: no summary covers {missing:?}")
        };
        return Err(mismatch(fault));
    }
    let missing = before.end..length;
    if !missing.is_empty() {
        return Err(mismatch(format!("the last piece is missing: no summary covers {missing:?}")));
    }
    Ok(length)
}

impl Joined {
    /// Whether the whole input is a word of the language.
    pub fn is_accepted(&self) -> bool {
        matches!(self.outcome, Outcome::Accepted)
    }

    /// The length of the whole input.
    pub fn bytes(&self) -> u64 {
        self.length
    }

    /// For a rejection, the piece that holds the first error: the last piece, if the input only
    /// stops too early.
    pub fn piece(&self) -> Option<Range<u64>> {
        match &self.outcome {
            Outcome::Accepted => None,
            Outcome::StopsEarly(piece) | Outcome::Dies(piece, _) => Some(piece.clone()),
        }
    }

    /// Whether the input is rejected although some accepted word begins with it.
    pub fn stops_early(&self) -> bool {
        matches!(self.outcome, Outcome::StopsEarly(_))
    }

    /// The [`Verdict::offset`](crate::Verdict::offset) of the whole input, from the bytes of
    /// [`Joined::piece`]. They are not read when the input is accepted or only stops too early.
    ///
    /// # Errors
    /// When they cannot be read, are too few or too many, or hold no error.
    pub fn locate(&self, piece: impl Read) -> Result<Option<u64>> {
        let Outcome::Dies(range, head) = &self.outcome else {
            return Ok(self.stops_early().then_some(self.length));
        };
        let mut head = head.clone();
        read_piece(piece, range, |piece| {
            Ok(io::copy(&mut BufReader::with_capacity(256 << 10, piece), &mut head)?)
        })?;
        if head.feed(&[]) {
            let message = format!("these are not the bytes that were summarized as {range:?}");
            return Err(mismatch(message));
        }
        Ok(Some(head.position()))
    }
}
