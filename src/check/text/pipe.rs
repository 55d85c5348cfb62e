//! The conventions on an input that can only be read in order.
//!
//! Nothing can be read twice, so a window keeps what a report may need: the block in hand and
//! some bytes before it. The head trails a few bytes behind the window's end, and a copy of it
//! reads those, so that a fault is found as soon as it arrives and the head still stands before
//! it. A line end at the window's end is held back until more comes, since it may be the last.

use std::io::{self, Read};

use memchr::memmem;

use super::{Decoder, Job, Opening, Reading, TextScanner, final_line_end};
use crate::check::report::{AFTER, BEFORE, NEAR};
use crate::check::report::{Expectations, Fault, Head, Position, Report, Site, fold_crlf};
use crate::preset::Trail;
use crate::scan::BLOCK_SIZE;
use crate::{Result, Stream, Verdict};

/// How far the head trails. It may step back by one more, out of a CR LF.
const LAG: usize = 2 * NEAR;

/// A writer that gave this much at once is in full flow, so more can be waited for.
const FULL_FLOW: usize = 1 << 10;

/// What the first read asks for. A short input should not pay for a large buffer.
const FIRST_READ: usize = 4 << 10;

impl TextScanner {
    /// Scans what `reader` gives, and stops reading once the verdict is known.
    pub fn scan_reader(&self, reader: impl Read, job: Job<'_>) -> Result<Report> {
        // This fails when the mode that was forced needs the end of the input first.
        self.plain.scan_reader(io::empty())?;
        let mut tap = Tap { reader, job, as_it_is: None, bytes: 0, end: None };
        let first = tap.read_opening()?;
        let opening = self.opening(&first);
        let reading =
            Reading { opening, folds: self.folds_crlf(), drops_line_end: self.drops_line_end() };
        if self.may_be_a_word_as_it_is(reading) {
            let mut stream = self.plain.stream();
            stream.feed(&first);
            tap.as_it_is = Some(stream);
        }

        let mut rest = first[opening.skip..].chain(&mut tap);
        let report = match opening.decode {
            Some(encoding) => {
                let mut text = Decoder::new(rest, encoding, opening.skip as u64);
                self.scan_text(&mut text, reading, &first, Job { to_end: true, ..job })
            }
            None => self.scan_text(&mut rest, reading, &first, job),
        };
        let is_accepted = report.as_ref().is_ok_and(|report| report.verdict.is_accepted());
        let report = match if is_accepted { None } else { tap.accepts_as_it_is()? } {
            Some(verdict) => Report { verdict, bytes: None, notes: Vec::new(), fault: None },
            None => report?,
        };
        Ok(Report { bytes: (tap.end == Some(End::Reached)).then_some(tap.bytes), ..report })
    }

    fn scan_text(
        &self,
        reader: &mut dyn Read,
        reading: Reading,
        first: &[u8],
        job: Job<'_>,
    ) -> Result<Report> {
        let mut window = Window::new(reader, self.plain.stream(), reading, job);
        let (verdict, at) = window.run(self.plain.block_size())?;
        let mut fault = None;
        if let Some(at) = at.filter(|_| !job.request.verdict_only) {
            let (site, found) = window.locate(at)?;
            let hint = self.encoding_hint(&site, &found, reading, first);
            let hint = hint.or_else(|| self.line_end_hint(&site));
            let cause = self.missing_match(&found).or(found.cause);
            fault = Some(Fault { cause, hint, ..found });
        }
        while job.to_end && !window.has_ended {
            window.head = window.end.saturating_sub(2);
            window.fill(self.plain.block_size(), false)?;
        }
        let drops_line_end = window.has_ended && window.limit() < window.end;
        let notes = Reading { folds: window.has_folded, drops_line_end, ..reading }.notes();
        Ok(Report { verdict, bytes: None, notes, fault })
    }
}

struct Window<'a> {
    reader: &'a mut dyn Read,
    reading: Reading,
    job: Job<'a>,
    bytes: Vec<u8>,
    /// Where in `bytes` the stream stands, and where what was read ends.
    head: usize,
    end: usize,
    has_ended: bool,
    has_folded: bool,
    last_read: usize,
    stream: Stream,
    /// These three describe the text before `head`. The offset is the input's own.
    position: Position,
    trail: Trail,
    offset: u64,
}

impl<'a> Window<'a> {
    fn new(reader: &'a mut dyn Read, stream: Stream, reading: Reading, job: Job<'a>) -> Window<'a> {
        Window {
            reader,
            reading,
            job,
            bytes: Vec::new(),
            head: 0,
            end: 0,
            has_ended: false,
            has_folded: false,
            last_read: 0,
            stream,
            position: Position::default(),
            trail: Trail::default(),
            offset: reading.opening.skip as u64,
        }
    }

    /// The verdict and, for a rejection, where in the window the sound prefix ends.
    fn run(&mut self, block_size: usize) -> Result<(Verdict, Option<usize>)> {
        loop {
            match self.job.device {
                Some(device) => self.fill(device.batch_size(), true)?,
                None => self.fill(block_size, false)?,
            }
            let limit = self.limit();
            let cut = self.between_line_ends(limit.saturating_sub(LAG)).max(self.head);
            let mut trailing = self.stream.clone();
            let mut died = self.feed(&mut trailing, self.head, cut)?;
            let mut ahead = trailing.clone();
            if died.is_none() {
                died = self.feed(&mut ahead, cut, limit)?;
            }
            if died.is_some() || self.has_ended || ahead.is_accepted() && ahead.is_decided() {
                let at = died.or((!ahead.is_accepted()).then_some(limit));
                return Ok((ahead.verdict(), at));
            }
            self.stream = trailing;
            self.pass(cut);
        }
    }

    /// Forgets what no report needs, and reads once, or until it has `size` bytes.
    fn fill(&mut self, size: usize, gathers: bool) -> io::Result<()> {
        let kept = self.head.saturating_sub(BEFORE + NEAR);
        self.bytes.copy_within(kept..self.end, 0);
        (self.head, self.end) = (self.head - kept, self.end - kept);
        let size = if gathers { size } else { size.min(FIRST_READ.max(4 * self.bytes.len())) };
        let goal = self.end + size;
        self.read_to(goal)?;
        while gathers && !self.has_ended && self.end < goal {
            self.read_to(goal)?;
        }
        Ok(())
    }

    fn read_to(&mut self, goal: usize) -> io::Result<()> {
        if self.bytes.len() < goal {
            self.bytes.resize(goal, 0);
        }
        self.last_read = self.reader.read(&mut self.bytes[self.end..goal])?;
        self.end += self.last_read;
        self.has_ended = self.last_read == 0;
        Ok(())
    }

    /// Where the bytes end that are known to be part of the word.
    fn limit(&self) -> usize {
        let Reading { folds, drops_line_end, .. } = self.reading;
        let bytes = &self.bytes[..self.end];
        match bytes.last() {
            Some(b'\r') if !self.has_ended && (folds || drops_line_end) => self.end - 1,
            Some(b'\n') if drops_line_end => self.end - final_line_end(bytes),
            _ => self.end,
        }
    }

    /// `at`, or one less if that is within a CR LF.
    fn between_line_ends(&self, at: usize) -> usize {
        at - usize::from(at > 0 && self.bytes[at - 1..self.end].starts_with(b"\r\n"))
    }

    /// Feeds `stream` a part of the window. Returns where it died, if it did.
    fn feed(&mut self, stream: &mut Stream, from: usize, to: usize) -> Result<Option<usize>> {
        let (bytes, start) = (&self.bytes[from..to], stream.position());
        let text = if self.reading.folds { fold_crlf(bytes) } else { bytes.into() };
        self.has_folded |= text.len() < bytes.len();
        if self.job.feed(stream, &text)? {
            return Ok(None);
        }
        let mut sound = (stream.position() - start) as usize;
        for line_end in memmem::find_iter(bytes, b"\r\n") {
            sound += usize::from(self.reading.folds && line_end < sound);
        }
        Ok(Some(from + sound))
    }

    /// Moves `head` on, and keeps the counts that a report needs.
    fn pass(&mut self, to: usize) {
        let bytes = &self.bytes[self.head..to];
        self.head = to;
        if !self.job.request.verdict_only {
            self.position.advance(bytes);
            self.offset += self.reading.opening.length_in_input(bytes);
            if self.job.needs_trail() {
                self.trail.feed(bytes);
            }
        }
    }

    /// The fault at `at`.
    fn locate(&mut self, at: usize) -> Result<(Site, Fault)> {
        // A writer that has paused is waited for only to finish a character or a line end.
        let is_flowing = self.job.to_end || self.last_read >= FULL_FLOW;
        while !self.has_ended {
            let after = &self.bytes[at..self.end];
            let wants_line = is_flowing && after.len() < AFTER + 2;
            let ends_whole = after.last().is_some_and(|&byte| byte.is_ascii() && byte != b'\r');
            if !wants_line && (after.len() >= NEAR || ends_whole) {
                break;
            }
            self.read_to(self.end + AFTER)?;
        }
        let from = self.between_line_ends(at.saturating_sub(NEAR)).max(self.head);
        let mut stream = self.stream.clone();
        self.feed(&mut stream, self.head, from)?;
        let passed = self.offset;
        let skipped = self.head;
        self.pass(at);

        let parts = [&self.bytes[..from], &self.bytes[from..at], &self.bytes[at..self.limit()]];
        let head = Head::new(stream, false);
        let site = Site::new(head, parts, self.reading.folds, self.offset, self.position)?;
        let mut fault = site.fault(&mut Expectations::default());
        if self.reading.opening.decode.is_some() {
            let whole = &self.bytes[skipped..at - site.begun()];
            fault.offset = passed + self.reading.opening.length_in_input(whole);
        }
        if let Some(preset) = self.job.preset {
            let rest = &mut self.bytes[at..self.end].chain(&mut self.reader);
            fault.cause = site.explain(preset, fault.line, &self.trail, rest)?;
        }
        Ok((site, fault))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Reached,
    Failed,
}

/// The input's own bytes, on their way to being read as text.
struct Tap<'a, R> {
    reader: R,
    job: Job<'a>,
    /// A head that reads them with no convention, where they may be a word as they are.
    as_it_is: Option<Stream>,
    bytes: u64,
    end: Option<End>,
}

impl<R: Read> Tap<'_, R> {
    /// The first bytes: enough to tell a mark, and whatever came with them.
    fn read_opening(&mut self) -> io::Result<Vec<u8>> {
        let (mut first, mut count) = (vec![0; FIRST_READ], 0);
        while self.end.is_none() && !Opening::is_known(&first[..count]) {
            count += self.read(&mut first[count..])?;
        }
        first.truncate(count);
        Ok(first)
    }

    /// Reads on until the bytes as they are have a verdict, and returns it if it is yes.
    fn accepts_as_it_is(&mut self) -> io::Result<Option<Verdict>> {
        let mut buffer: Vec<u8> = Vec::new();
        while let Some(stream) = self.as_it_is.as_ref().filter(|_| self.end != Some(End::Failed)) {
            if self.end.is_some() || stream.is_decided() && !self.job.to_end {
                return Ok(stream.is_accepted().then(|| stream.verdict()));
            }
            buffer.resize(BLOCK_SIZE, 0);
            let _count = self.read(&mut buffer)?;
        }
        Ok(None)
    }
}

impl<R: Read> Read for Tap<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.end != Some(End::Reached) {
            match self.reader.read(buffer) {
                Ok(0) => self.end = Some(End::Reached),
                Ok(count) => {
                    self.bytes += count as u64;
                    self.job.request.progress.inspect(|progress| progress(count as u64));
                    if let Some(stream) = &mut self.as_it_is {
                        stream.feed(&buffer[..count]);
                    }
                    return Ok(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.end = Some(End::Failed);
                    return Err(error);
                }
            }
        }
        Ok(0)
    }
}
