//! Any language as a format of records: each line is a word.

use crate::automaton::{ByteClasses, ByteDfa, StateId};
use crate::lines::FinalCr;
use crate::preset::format::{Format, Frame, PieceJudge};
use crate::preset::line::{HELD_LIMIT, first_line, name_first};
use crate::preset::tabulate::tabulate;
use crate::preset::{Cause, Fault};
use crate::{Scanner, Stream};

#[derive(Debug)]
pub(crate) struct Lines {
    scanner: Scanner,
    final_cr: FinalCr,
}

impl Lines {
    pub fn new(scanner: Scanner, final_cr: FinalCr) -> Lines {
        Lines { scanner, final_cr }
    }

    fn start(&self) -> Judge {
        Judge { stream: self.scanner.stream(), final_cr: self.final_cr, is_reported: false }
    }
}

/// The verdict on a line that ends in a CR, from the verdicts with it and without it.
fn accepts(final_cr: FinalCr, with: bool, without: bool) -> bool {
    with && final_cr != FinalCr::Dropped || without && final_cr != FinalCr::Kept
}

impl Format for Lines {
    fn record_limit(&self) -> usize {
        HELD_LIMIT
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        first_line(text, is_last).map_or(Frame::Unknown, Frame::Sound)
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        self.start().feed(record, true, faults);
    }

    fn piece_judge(&self) -> Option<Box<dyn PieceJudge>> {
        Some(Box::new(self.start()))
    }

    fn prover(&self) -> Option<ByteDfa> {
        let obverse = self.scanner.obverse().ok()?;
        let is_dead: Vec<bool> = obverse.states().map(|state| obverse.is_dead(state)).collect();
        let classes =
            ByteClasses::by_key(|byte| (obverse.classes().of(byte), byte == b'\n', byte == b'\r'));
        // With each state goes the verdict if the line ends here, which a final CR may change.
        let start = (obverse.start(), obverse.is_final(obverse.start()));
        let step = |(state, is_word): (StateId, bool), byte: u8| {
            let next = obverse.next(state, byte);
            let with = obverse.is_final(next);
            let ends_word = match byte {
                b'\n' => return is_word.then_some(start),
                b'\r' => accepts(self.final_cr, with, obverse.is_final(state)),
                _ => with,
            };
            (ends_word || !is_dead[next.index()]).then_some((next, ends_word))
        };
        Some(tabulate(classes, start, step, |state| state == start))
    }

    fn is_preset(&self) -> bool {
        false
    }
}

struct Judge {
    stream: Stream,
    final_cr: FinalCr,
    is_reported: bool,
}

impl Judge {
    /// Reads some of the line, without the LF.
    fn read(&mut self, text: &[u8], ends_line: bool) -> Option<Fault> {
        let (word, cr) =
            text.split_at(text.len() - usize::from(ends_line && text.ends_with(b"\r")));
        let start = self.stream.position() as usize;
        let unexpected = |stream: &Stream| {
            let at = stream.position() as usize - start;
            // The place may lie within a character.
            let first = (at.saturating_sub(3)..=at).rfind(|&at| text[at] & 0xC0 != 0x80);
            let first = first.filter(|&first| text[first] >= 0xC0).unwrap_or(at);
            let message = format!("{} cannot stand here", name_first(&text[first..]));
            Some(Fault::new(Cause::Syntax, start + at, message))
        };
        if !self.stream.feed(word) && !word.is_empty() {
            return unexpected(&self.stream);
        }
        let without = self.stream.is_accepted();
        if !ends_line || without && cr.is_empty() {
            return None;
        } else if !cr.is_empty() {
            let goes_on = self.stream.feed(cr);
            if accepts(self.final_cr, self.stream.is_accepted(), without) {
                return None;
            } else if !goes_on && self.final_cr == FinalCr::Kept {
                let message = "the CR at the line's end cannot stand here";
                return Some(Fault::new(Cause::Syntax, start + word.len(), message));
            }
        }
        let message =
            if start + word.len() == 0 { "the line is empty" } else { "the line stops early" };
        Some(Fault::new(Cause::Syntax, start + word.len(), message))
    }
}

impl PieceJudge for Judge {
    fn feed(&mut self, piece: &[u8], is_last: bool, faults: &mut Vec<Fault>) -> Option<usize> {
        let end = first_line(piece, is_last);
        let line = &piece[..end.unwrap_or(piece.len())];
        if !self.is_reported
            && let Some(fault) = self.read(line.strip_suffix(b"\n").unwrap_or(line), end.is_some())
        {
            faults.push(fault);
            self.is_reported = true;
        }
        end
    }
}
