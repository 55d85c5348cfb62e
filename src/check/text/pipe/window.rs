//! What is kept of an input that cannot be read twice.
//!
//! The window has the bytes in hand and some before them, which a report may need. The head trails
//! a few bytes behind the window's end, and a copy of it reads those, so that a fault is found as
//! soon as it arrives and the head still stands before it. A line end at the window's end is held
//! back until more comes, since it may be the last.

use std::io::{self, Read};

use super::middle::{Middle, Middles};
use crate::check::report::{AFTER, BEFORE, NEAR};
use crate::check::report::{Expectations, Head, Rejection, Site};
use crate::check::text::{Job, Reading};
use crate::input::line_end::{final_line_end, fold_crlf, splits_crlf, unfolded_length};
use crate::scan::Position;
use crate::{Result, Stream, Verdict};

/// How far the head trails. It may step back by one more, out of a CR LF.
const LAG: usize = 2 * NEAR;

/// The bytes before the head that are kept.
const KEPT: usize = BEFORE + NEAR;

/// The end of a block that the window needs: the head's lag behind a line end that is held back.
const EDGE: usize = LAG + 2;

/// A writer that gave this much at once is in full flow, so more can be waited for.
const FULL_FLOW: usize = 1 << 10;

/// Takes a stream over some text. False if it dies there.
type Feed<'f> = &'f dyn Fn(&mut Stream, &[u8]) -> Result<bool>;

const ON_THIS_THREAD: Feed<'static> = &|stream, text| Ok(stream.feed(text));

pub(super) struct Outcome {
    pub verdict: Verdict,
    /// For a rejection, where in the window the sound prefix ends.
    pub sound: Option<usize>,
}

pub(super) struct Window {
    reading: Reading,
    bytes: Vec<u8>,
    /// Where in `bytes` the stream stands.
    head: usize,
    has_ended: bool,
    has_folded: bool,
    last_read: usize,
    stream: Stream,
    /// These two describe the text before `head`, if a report is wanted. The offset is the input's
    /// own.
    position: Option<Position>,
    offset: u64,
}

impl Window {
    pub fn new(stream: Stream, reading: Reading, job: Job<'_>) -> Window {
        Window {
            reading,
            bytes: Vec::new(),
            head: 0,
            has_ended: false,
            has_folded: false,
            last_read: 0,
            stream,
            position: (!job.request.verdict_only).then(Position::default),
            offset: reading.opening.skip as u64,
        }
    }

    /// The part of `block` that need not go through a window. Neither end is within a CR LF.
    pub fn middle_of(block: &[u8]) -> Option<std::ops::Range<usize>> {
        let end = block.len().checked_sub(EDGE).filter(|&end| end > 2 * KEPT)?;
        Some(usize::from(block[0] == b'\n')..end - usize::from(splits_crlf(block, end)))
    }

    pub fn has_folded(&self) -> bool {
        self.has_folded
    }

    /// Reads the next block, and gives the outcome if it is known by then.
    pub fn take(
        &mut self,
        block: &[u8],
        middle: &Middle,
        middles: &Middles<'_>,
    ) -> Result<Option<Outcome>> {
        self.forget();
        self.last_read = block.len();
        let mut done = 0;
        if let Some(range) = middle.range.clone() {
            self.bytes.extend_from_slice(&block[..range.start]);
            done = range.start;
            let (mut stream, end) = (self.stream.clone(), self.bytes.len());
            if self.feed(&mut stream, self.head, end, ON_THIS_THREAD)?.is_none()
                && middles.cross(&mut stream, &block[range.clone()], middle)
            {
                self.pass(end);
                self.count(&block[range.clone()]);
                self.has_folded |= middle.is_folded;
                self.bytes.clear();
                (self.stream, self.head, done) = (stream, KEPT, range.end - KEPT);
            }
        }
        self.bytes.extend_from_slice(&block[done..]);
        self.advance(ON_THIS_THREAD)
    }

    /// The outcome, now that no block follows.
    pub fn end(&mut self) -> Result<Outcome> {
        self.has_ended = true;
        Ok(self.advance(ON_THIS_THREAD)?.expect("the end settles it"))
    }

    /// Reads `size` more bytes, or all that are left.
    pub fn gather(&mut self, text: &mut dyn Read, size: usize) -> io::Result<()> {
        self.forget();
        self.last_read = text.take(size as u64).read_to_end(&mut self.bytes)?;
        self.has_ended = self.last_read < size;
        Ok(())
    }

    /// Scans what has come, and gives the outcome if it is known by then.
    pub fn advance(&mut self, feed: Feed<'_>) -> Result<Option<Outcome>> {
        let limit = self.limit();
        let cut = self.between_line_ends(limit.saturating_sub(LAG)).max(self.head);
        let mut trailing = self.stream.clone();
        let mut died = self.feed(&mut trailing, self.head, cut, feed)?;
        let mut ahead = trailing.clone();
        if died.is_none() {
            died = self.feed(&mut ahead, cut, limit, feed)?;
        }
        if died.is_some() || self.has_ended || ahead.is_accepted() && ahead.is_decided() {
            let sound = died.or((!ahead.is_accepted()).then_some(limit));
            return Ok(Some(Outcome { verdict: ahead.verdict(), sound }));
        }
        self.stream = trailing;
        self.pass(cut);
        Ok(None)
    }

    /// Drops what no report needs.
    fn forget(&mut self) {
        let dropped = self.head.saturating_sub(KEPT);
        self.bytes.drain(..dropped);
        self.head -= dropped;
    }

    /// Where the bytes end that are known to be part of the word.
    fn limit(&self) -> usize {
        let (Reading { folds, drops_line_end, .. }, end) = (self.reading, self.bytes.len());
        match self.bytes.last() {
            Some(b'\r') if !self.has_ended && (folds || drops_line_end) => end - 1,
            Some(b'\n') if drops_line_end => end - final_line_end(&self.bytes),
            _ => end,
        }
    }

    /// `at`, or one less if that is within a CR LF.
    fn between_line_ends(&self, at: usize) -> usize {
        at - usize::from(splits_crlf(&self.bytes, at))
    }

    /// Feeds `stream` a part of the window. Returns where it died, if it did.
    fn feed(
        &mut self,
        stream: &mut Stream,
        from: usize,
        to: usize,
        feed: Feed<'_>,
    ) -> Result<Option<usize>> {
        let (bytes, start) = (&self.bytes[from..to], stream.position());
        let text = if self.reading.folds { fold_crlf(bytes) } else { bytes.into() };
        self.has_folded |= text.len() < bytes.len();
        if feed(stream, &text)? {
            return Ok(None);
        }
        let sound = (stream.position() - start) as usize;
        Ok(Some(from + if self.reading.folds { unfolded_length(bytes, sound) } else { sound }))
    }

    /// Moves `head` on.
    fn pass(&mut self, to: usize) {
        let bytes = std::mem::take(&mut self.bytes);
        self.count(&bytes[self.head..to]);
        (self.bytes, self.head) = (bytes, to);
    }

    /// Keeps the counts that a report needs, over the next `bytes`.
    fn count(&mut self, bytes: &[u8]) {
        if let Some(position) = &mut self.position {
            position.advance(bytes);
            self.offset += self.reading.opening.length_in_input(bytes);
        }
    }

    /// The fault at `at`. `text` reads on behind the window.
    pub fn locate(
        &mut self,
        at: usize,
        text: &mut dyn Read,
        job: Job<'_>,
    ) -> Result<(Site, Rejection)> {
        // A writer that has paused is waited for only to finish a character or a line end.
        let is_flowing = job.to_end || self.last_read >= FULL_FLOW;
        while !self.has_ended {
            let after = &self.bytes[at..];
            let wants_line = is_flowing && after.len() < AFTER + 2;
            let ends_whole = after.last().is_some_and(|&byte| byte.is_ascii() && byte != b'\r');
            if !wants_line && (after.len() >= NEAR || ends_whole) {
                break;
            }
            let mut more = [0; AFTER];
            let count = text.read(&mut more)?;
            self.bytes.extend_from_slice(&more[..count]);
            self.has_ended = count == 0;
        }
        let from = self.between_line_ends(at.saturating_sub(NEAR)).max(self.head);
        let mut stream = self.stream.clone();
        self.feed(&mut stream, self.head, from, &|stream, bytes| job.feed(stream, bytes))?;
        let (passed, skipped) = (self.offset, self.head);
        self.pass(at);

        let parts = [&self.bytes[..from], &self.bytes[from..at], &self.bytes[at..self.limit()]];
        let (head, position) = (Head::new(stream, false), self.position.unwrap_or_default());
        let site = Site::new(head, parts, self.reading.folds, self.offset, position)?;
        let mut fault = site.rejection(&mut Expectations::default());
        if self.reading.opening.decode.is_some() {
            let whole = &self.bytes[skipped..at - site.begun()];
            fault.offset = passed + self.reading.opening.length_in_input(whole);
        }
        Ok((site, fault))
    }
}
