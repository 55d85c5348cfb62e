//! Putting the pieces together, in order: the lines that cross their edges, the counts, the caps.

use std::io;
use std::ops::ControlFlow;

use super::judge::Judge;
use super::piece::{OpenLine, Piece, Place};
use super::{FinalCr, LineRequest, Selected, Tally};
use crate::Error;
use crate::input::Source;

pub struct Splicer<'a, S> {
    judge: &'a Judge,
    /// The input, when a line can be read from it again.
    source: Option<Source<'a>>,
    sink: S,
    numbers: bool,
    report: u64,
    stop_after: u64,
    open: OpenLine,
    /// Without a source, the bytes of the open line, for as long as it may be handed over.
    held: Vec<u8>,
    /// The totals so far. The open line's bytes are among them, but it is not yet a line.
    bytes: u64,
    lines: u64,
    selected: u64,
}

impl<'a, E: From<Error>, S: FnMut(Selected<'_>) -> Result<(), E>> Splicer<'a, S> {
    pub fn new(
        judge: &'a Judge,
        source: Option<Source<'a>>,
        request: LineRequest<'_>,
        sink: S,
    ) -> Self {
        let stop_after = request.stop_after.unwrap_or(u64::MAX);
        Splicer {
            judge,
            source,
            sink,
            numbers: request.numbers,
            report: request.report.min(stop_after),
            stop_after,
            open: OpenLine::new(judge, &[]),
            held: Vec::new(),
            bytes: 0,
            lines: 0,
            selected: 0,
        }
    }

    /// Whether the next selected line is to be handed over. Once false, it stays so.
    pub fn is_reporting(&self) -> bool {
        self.selected < self.report
    }

    /// Whether more of the input is needed.
    pub fn flow(&self) -> ControlFlow<()> {
        if self.selected < self.stop_after {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    /// Takes the next piece. Its `block` is needed when there is no source.
    pub fn splice(
        &mut self,
        piece: &mut Piece,
        block: Option<&[u8]>,
    ) -> Result<ControlFlow<()>, E> {
        let end = self.bytes + piece.len as u64;
        self.open.feed(&piece.first[..piece.first.len() - usize::from(piece.last.is_some())]);
        self.bytes += piece.first.len() as u64;
        self.hold(&piece.first)?;
        if let Some(last) = piece.last.take() {
            self.close_line(true)?;
            self.take_whole_lines(piece)?;
            (self.open, self.bytes) = (last, end);
            if let Some(block) = block {
                self.hold(&block[block.len() - self.open.len() as usize..])?;
            }
        }
        // When the open line is sure to be the last that is wanted, its end need not be waited for.
        let is_last = self.selected + 1 == self.stop_after && !self.is_reporting();
        if is_last && self.open.len() > 0 && self.open_is_selected() == Some(true) {
            self.selected += 1;
        }
        Ok(self.flow())
    }

    /// Ends the input.
    pub fn finish(mut self, threads: usize) -> Result<Tally, E> {
        let is_whole = self.flow().is_continue();
        if is_whole && self.open.len() > 0 {
            self.close_line(false)?;
        }
        Ok(Tally {
            selected: self.selected.min(self.stop_after),
            lines: (self.numbers && is_whole).then_some(self.lines),
            bytes: self.bytes,
            threads,
        })
    }

    fn open_is_selected(&self) -> Option<bool> {
        self.open.decided().map(|accepted| accepted != self.judge.rules().invert)
    }

    fn hold(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.source.is_none() && self.is_reporting() && self.open_is_selected() != Some(false) {
            let message = "a line does not fit in memory; in a plain file it would not have to";
            let too_long = |_| io::Error::new(io::ErrorKind::OutOfMemory, message);
            self.held.try_reserve(bytes.len()).map_err(too_long)?;
            self.held.extend_from_slice(bytes);
        }
        Ok(())
    }

    fn close_line(&mut self, terminated: bool) -> Result<(), E> {
        let rules = self.judge.rules();
        let final_cr = if terminated { rules.final_cr } else { FinalCr::Kept };
        let held = std::mem::take(&mut self.held);
        self.lines += 1;
        if self.open.is_accepted(final_cr) == rules.invert {
            return Ok(());
        }
        if self.is_reporting() {
            let len = self.open.len() + u64::from(terminated);
            let offset = self.bytes - len;
            let stored = self.source.map(|source| source.part(offset..self.bytes));
            (self.sink)(Selected {
                text: stored.unwrap_or(Source::slice(&held)),
                terminated,
                places: &[Place { index: 0, offset: 0, end: len }],
                number: self.numbers.then_some(self.lines),
                offset,
            })?;
        }
        self.selected += 1;
        Ok(())
    }

    fn take_whole_lines(&mut self, piece: &Piece) -> Result<(), E> {
        let wanted = self.report.saturating_sub(self.selected).min(piece.selected as u64);
        if let places @ [.., last] = &piece.places[..wanted as usize] {
            (self.sink)(Selected {
                text: Source::slice(&piece.text[..last.end as usize]),
                terminated: true,
                places,
                number: self.numbers.then_some(self.lines + 1),
                offset: self.bytes,
            })?;
        }
        self.lines += piece.lines as u64;
        self.selected += piece.selected as u64;
        Ok(())
    }
}
