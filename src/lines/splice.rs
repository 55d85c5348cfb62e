//! Putting the blocks together, in order: the lines that cross their edges, the counts, the caps
//! and the context.

use std::ops::{ControlFlow, Range};

use memchr::{memchr_iter, memrchr_iter};

use super::backlog::Backlog;
use super::engine::Engine;
use super::group::{Found, Lines, in_memory};
use super::open::OpenLine;
use super::piece::{Piece, is_utf8};
use super::rules::{LineRequest, LineRules};
use super::tally::Tally;
use crate::Error;
use crate::input::Source;
use crate::input::pipeline::Block;
use crate::matches::Finder;

pub struct Splicer<'a, S> {
    outlet: Outlet<'a, S>,
    request: LineRequest,
    open: OpenLine<'a>,
    backlog: Backlog,
    /// How many more lines are context for the last selected one.
    owed: u64,
    /// The lines that have ended, if they are numbered.
    lines: u64,
    tally: Tally,
}

/// Where lines go.
struct Outlet<'a, S> {
    sink: S,
    rules: LineRules,
    finder: Option<&'a Finder>,
    numbers: bool,
    skipped: u64,
    /// Whether the input is not stored, and the block at hand has no further selected line.
    may_pause: bool,
}

/// Whole lines, and their place in the input.
#[derive(Clone, Copy)]
struct Passage<'t> {
    text: Source<'t>,
    offset: u64,
    /// How many lines come before them.
    index: u64,
    is_terminated: bool,
}

impl<'t> Passage<'t> {
    fn of(text: &'t [u8], offset: u64, index: u64) -> Passage<'t> {
        Passage { text: Source::slice(text), offset, index, is_terminated: true }
    }

    /// A line that is either held or can be read again.
    fn of_line(
        at: Range<u64>,
        index: u64,
        held: Option<&'t [u8]>,
        all: Option<Source<'t>>,
    ) -> Self {
        let text = held.map(Source::slice).or_else(|| Some(all?.part(at.clone())));
        let text = text.expect("a line is held if it may be wanted and cannot be read again");
        Passage { text, offset: at.start, index, is_terminated: true }
    }
}

impl<E: From<Error>, S: FnMut(Lines<'_>) -> Result<(), E>> Outlet<'_, S> {
    fn hand_over(
        &mut self,
        passage: Passage<'_>,
        is_context: bool,
        matches: Option<&[Range<u32>]>,
    ) -> Result<(), E> {
        let loaded =
            self.finder.map(|_| in_memory(passage.text)).transpose().map_err(Error::from)?;
        let found = match (matches, self.finder) {
            (None, Some(finder)) if is_context == self.rules.invert => Found::Sought(finder),
            (matches, _) => Found::Known(matches.unwrap_or_default()),
        };
        (self.sink)(Lines {
            text: loaded.as_deref().map_or(passage.text, Source::slice),
            offset: self.skipped + passage.offset,
            number: self.numbers.then_some(passage.index + 1),
            terminator: self.rules.terminator,
            is_terminated: passage.is_terminated,
            is_context,
            may_pause: self.may_pause,
            found,
        })
    }

    /// Hands over the lines just before the one with `index`.
    fn flush(
        &mut self,
        backlog: &mut Backlog,
        index: u64,
        all: Option<Source<'_>>,
    ) -> Result<(), E> {
        for (back, at, held) in backlog.lines() {
            self.hand_over(
                Passage::of_line(at, index.saturating_sub(back), held, all),
                true,
                None,
            )?;
        }
        backlog.clear();
        Ok(())
    }
}

impl<'a, E: From<Error>, S: FnMut(Lines<'_>) -> Result<(), E>> Splicer<'a, S> {
    pub fn new(
        engine: &'a Engine,
        finder: Option<&'a Finder>,
        request: LineRequest,
        sink: S,
    ) -> Self {
        let LineRequest { numbers, skipped, before, .. } = request;
        Splicer {
            outlet: Outlet {
                sink,
                rules: engine.rules,
                finder,
                numbers,
                skipped,
                may_pause: false,
            },
            request,
            open: OpenLine::new(engine),
            backlog: Backlog::new(before),
            owed: 0,
            lines: 0,
            tally: Tally::default(),
        }
    }

    /// Whether the next selected line is to be handed over. Once false, it stays so.
    pub fn is_reporting(&self) -> bool {
        self.tally.selected < self.request.report && self.room() > 0
    }

    /// Whether lines that are not UTF-8 are counted. Once false, it stays so.
    pub fn watches_utf8(&self) -> bool {
        self.tally.not_utf8 > 0 || self.tally.bytes < self.request.watches_utf8
    }

    /// Whether more of the input is needed.
    pub fn flow(&self) -> ControlFlow<()> {
        match self.room() > 0 || self.owed > 0 {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    }

    /// Takes the next block.
    pub fn splice(&mut self, block: Block<'_>, piece: &Piece) -> Result<ControlFlow<()>, E> {
        let Block { bytes, offset, source, .. } = block;
        let mut rest = bytes;
        if let Some(whole) = piece.whole.clone() {
            let start = offset + whole.start as u64;
            self.feed(&bytes[..whole.start - 1], source)?;
            self.outlet.may_pause = source.is_none() && (piece.runs.is_empty() || self.room() <= 1);
            self.close_line(start, true, source)?;
            rest = &bytes[whole.end..];
            self.take_whole_lines(&bytes[whole], start, piece, source)?;
        }
        self.feed(rest, source)?;
        self.tally.bytes = offset + bytes.len() as u64;
        if self.tally.selected == 0 {
            let room = self.request.sample - self.tally.sample.len();
            self.tally.sample.extend_from_slice(&bytes[..bytes.len().min(room)]);
        }

        // When the open line is sure to be the last that is wanted, its end need not be waited for.
        let may_be_far = source.is_none() && block.may_wait || piece.whole.is_none();
        let is_last = self.room() == 1 && !self.is_reporting() && self.open.len() > 0;
        if is_last && may_be_far && self.open.decided() == Some(!self.outlet.rules.invert) {
            self.tally.selected += 1;
        }
        Ok(self.flow())
    }

    /// Ends the input, if more of it is needed. A second call does nothing.
    pub fn end(&mut self, source: Option<Source<'_>>) -> Result<(), E> {
        if self.flow().is_continue() {
            if self.open.len() > 0 {
                self.close_line(self.tally.bytes, false, source)?;
            }
            self.tally.lines = self.request.numbers.then_some(self.lines);
        }
        Ok(())
    }

    pub fn into_tally(self, threads: usize) -> Tally {
        let sample = if self.tally.selected == 0 { self.tally.sample } else { Vec::new() };
        Tally { threads, sample, ..self.tally }
    }

    /// How many more lines may be selected.
    fn room(&self) -> u64 {
        self.request.stop_after.unwrap_or(u64::MAX) - self.tally.selected
    }

    /// Whether a line that is passed over now may prove to be context.
    fn keeps_backlog(&self) -> bool {
        self.request.before > 0 && self.is_reporting()
    }

    fn feed(&mut self, bytes: &[u8], source: Option<Source<'_>>) -> Result<(), Error> {
        let may_be_context = self.owed > 0 || self.keeps_backlog();
        let (is_reporting, invert) = (self.is_reporting(), self.outlet.rules.invert);
        let must_hold = |verdict: Option<bool>| {
            source.is_none() && (may_be_context || is_reporting && verdict != Some(invert))
        };
        Ok(self.open.feed(bytes, must_hold)?)
    }

    /// Ends the open line at the offset `end`.
    fn close_line(
        &mut self,
        end: u64,
        is_terminated: bool,
        all: Option<Source<'_>>,
    ) -> Result<(), E> {
        let is_selected =
            self.open.close(is_terminated) != self.outlet.rules.invert && self.room() > 0;
        let (at, held, index) = (end - self.open.len()..end, self.open.bytes(), self.lines);
        let line = || Passage { is_terminated, ..Passage::of_line(at.clone(), index, held, all) };
        if is_selected && self.is_reporting() {
            self.outlet.flush(&mut self.backlog, index, all)?;
            self.outlet.hand_over(line(), false, None)?;
            self.owed = self.request.after;
        } else if self.owed > 0 {
            self.outlet.hand_over(line(), true, None)?;
            self.owed -= 1;
        } else if self.keeps_backlog() {
            self.backlog.push(at.clone(), held, all.is_some()).map_err(Error::from)?;
        }
        if is_selected {
            self.count_selected(1, end);
        } else if self.watches_utf8() && self.room() > 0 && held.is_some_and(|line| !is_utf8(line))
        {
            self.tally.not_utf8 += 1;
        }
        self.lines += 1;
        self.open.clear();
        Ok(())
    }

    fn count_selected(&mut self, lines: u64, end: u64) {
        self.tally.selected += lines;
        if self.room() == 0 {
            self.tally.stopped_at = Some(self.request.skipped + end);
        }
    }

    fn take_whole_lines(
        &mut self,
        whole: &[u8],
        offset: u64,
        piece: &Piece,
        all: Option<Source<'_>>,
    ) -> Result<(), E> {
        let (rules, first) = (self.outlet.rules, self.lines);
        let total = self.tally.selected + self.room().min(piece.selected as u64);
        let (mut done, mut index, mut matches) = (0, first, &piece.matches[..]);
        for (later, run) in (0..piece.runs.len()).rev().zip(&piece.runs) {
            if self.room() == 0 || !self.is_reporting() && self.request.stop_after.is_none() {
                break;
            }
            let Range { start, end } = run.range();
            let head = |most: u64| match u64::from(run.lines) {
                lines if lines <= most => (lines, end - start),
                _ => rules.first_lines(&whole[start..end], most),
            };
            self.pass_over(&whole[done..start], offset + done as u64, index, all)?;
            index = first + u64::from(run.index);
            if self.is_reporting() {
                let (_, len) = head(self.room().min(self.request.report - self.tally.selected));
                let own = matches.split_off(..run.matches as usize).unwrap_or_default();
                let own = &own[..own.partition_point(|at| (at.start as usize) < len)];
                let lines = Passage::of(&whole[start..start + len], offset + start as u64, index);
                self.outlet.flush(&mut self.backlog, index, all)?;
                let is_last = later == 0 || self.room() <= run.lines.into();
                self.outlet.may_pause = all.is_none() && is_last;
                self.outlet.hand_over(lines, false, Some(own))?;
                self.owed = self.request.after;
            }
            let (lines, len) = head(self.room());
            (done, index) = (start + len, index + lines);
            self.count_selected(lines, offset + done as u64);
        }
        self.pass_over(&whole[done..], offset + done as u64, index, all)?;
        if self.watches_utf8() && self.room() > 0 {
            self.tally.not_utf8 += piece.not_utf8 as u64;
        }
        (self.tally.selected, self.lines) = (total, first + piece.lines as u64);
        Ok(())
    }

    /// Takes whole lines that are not selected, but may be context.
    #[inline]
    fn pass_over(
        &mut self,
        mut text: &[u8],
        mut offset: u64,
        index: u64,
        all: Option<Source<'_>>,
    ) -> Result<(), E> {
        let rules = self.outlet.rules;
        if self.owed > 0 && !text.is_empty() {
            let (lines, len) = rules.first_lines(text, self.owed);
            self.outlet.hand_over(Passage::of(&text[..len], offset, index), true, None)?;
            self.owed -= lines;
            (text, offset) = (&text[len..], offset + len as u64);
        }
        if self.keeps_backlog() {
            let most = usize::try_from(self.request.before).unwrap_or(usize::MAX);
            let first = memrchr_iter(rules.terminator, text).nth(most).map_or(0, |end| end + 1);
            let mut start = first;
            for end in memchr_iter(rules.terminator, &text[first..]).map(|end| first + end + 1) {
                let at = offset + start as u64..offset + end as u64;
                self.backlog
                    .push(at, Some(&text[start..end]), all.is_some())
                    .map_err(Error::from)?;
                start = end;
            }
        }
        Ok(())
    }
}
