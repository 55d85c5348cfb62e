//! The conventions on an input that can only be read in order: a pipe, an archive, encoded text.
//!
//! The input comes in blocks. Their edges, and the block that holds a fault, go through a `window`
//! that keeps what a report needs. The `middle` of each block is scanned where it lies.

mod middle;
mod window;

use std::io::{self, Read};
use std::ops::ControlFlow;

use self::middle::{Middle, Middles};
use self::window::{Outcome, Window};
use super::{Context, Job, Reading, Scanned, TextScanner};
use crate::check::report::Unit;
use crate::input::line_end::final_line_end;
use crate::input::pipeline::{Block, Pace};
use crate::input::{Decompress, Input, Opening};
use crate::scan::BLOCK_SIZE;
use crate::{Error, Result, Stream, Verdict};

/// The first bytes of an input that a hint may look at.
const FIRST: usize = 4 << 10;

impl TextScanner {
    /// Scans `input` in order. An archive or an encoded text is read to its end, since it may yet
    /// prove corrupt; any other input only until the verdict is known.
    pub(crate) fn scan_input(&self, input: &mut Input<'_>, job: Job<'_>) -> Result<Scanned> {
        // This fails when the mode that was forced needs the end of the input first.
        self.plain.scan_reader(io::empty())?;
        let first = input.peek(Opening::is_known)?;
        let first = first[..first.len().min(FIRST)].to_vec();
        let job = Job { to_end: job.to_end || input.must_reach_end(), ..job };
        let opening = self.opening(&first);
        let reading =
            Reading { opening, folds: self.folds_crlf(), drops_line_end: self.drops_line_end() };
        let as_it_is = self.may_be_a_word_as_it_is(reading).then(|| self.plain.stream());
        let progress = job.request.progress;
        if as_it_is.is_none() && opening.decode.is_none() {
            let mut text = Counted::new(input, progress);
            text.read_exact(&mut vec![0; opening.skip])?;
            let report = self.scan_text(&mut text, reading, &first, job)?;
            return Ok(Scanned { bytes: text.length(), ..report });
        }

        let mut tap = Tap { input: Counted::new(input, progress), as_it_is, has_failed: false };
        let report = {
            let mut decoded = Input::from_reader(&mut tap).decompress(Decompress::Never);
            decoded.decode(opening)?;
            let job = Job { to_end: job.to_end || decoded.must_reach_end(), ..job };
            self.scan_text(&mut Counted::new(&mut decoded, None), reading, &first, job)
        };
        let is_accepted = report.as_ref().is_ok_and(|report| report.verdict.is_accepted());
        let report = match if is_accepted { None } else { tap.accepts_as_it_is(job.to_end)? } {
            Some(verdict) => Scanned { verdict, bytes: None, notes: Vec::new(), rejection: None },
            None => report?,
        };
        Ok(Scanned { bytes: tap.input.length(), ..report })
    }

    fn scan_text(
        &self,
        text: &mut Counted<'_, '_>,
        reading: Reading,
        first: &[u8],
        job: Job<'_>,
    ) -> Result<Scanned> {
        let mut window = Window::new(self.plain.stream(), reading, job);
        let pace = Pace { threads: self.plain.threads(), block_size: self.plain.block_size() };
        let Outcome { verdict, sound } = match job.device {
            None => self.run(text, &mut window, reading, pace)?,
            Some(device) => loop {
                window.gather(text, device.batch_size())?;
                if let Some(outcome) = window.advance(&|stream, bytes| job.feed(stream, bytes))? {
                    break outcome;
                }
            },
        };
        let mut rejection = None;
        if let Some(at) = sound.filter(|_| !job.request.verdict_only) {
            let (site, found) = window.locate(at, text, job)?;
            let context = Context { reading, unit: Unit::Input, first };
            rejection = Some(self.explain(&site, found, context));
        }
        if job.to_end {
            text.blocks(pace, |_, (): &mut ()| {}, |_, ()| Ok(ControlFlow::Continue(())))?;
        }
        let ends_in_line_end = text.tally.has_ended && final_line_end(&[text.tally.last]) > 0;
        let drops_line_end = reading.drops_line_end && ends_in_line_end;
        let notes = Reading { folds: window.has_folded(), drops_line_end, ..reading }.notes();
        Ok(Scanned { verdict, bytes: None, notes, rejection })
    }

    /// Reads on, on all the scanner's threads, until the verdict is known.
    fn run(
        &self,
        text: &mut Counted<'_, '_>,
        window: &mut Window,
        reading: Reading,
        pace: Pace,
    ) -> Result<Outcome> {
        let (middles, mut outcome) = (Middles::new(self, reading.folds, pace.threads), None);
        let work = |block: &[u8], middle: &mut Middle| *middle = middles.prepare(block);
        text.blocks(pace, work, |block, middle| {
            outcome = window.take(block, middle, &middles)?;
            middles.count_as_taken();
            Ok(if outcome.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        outcome.map_or_else(|| window.end(), Ok)
    }
}

type Progress<'i> = Option<&'i (dyn Fn(u64) + Sync)>;

/// An input, and what has been read of it in any way.
struct Counted<'i, 'a> {
    input: &'i mut Input<'a>,
    tally: Tally<'i>,
}

struct Tally<'i> {
    bytes: u64,
    last: u8,
    has_ended: bool,
    progress: Progress<'i>,
}

impl Tally<'_> {
    fn add(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        self.last = bytes.last().copied().unwrap_or(self.last);
        self.progress.inspect(|progress| progress(bytes.len() as u64));
    }
}

impl<'i, 'a> Counted<'i, 'a> {
    fn new(input: &'i mut Input<'a>, progress: Progress<'i>) -> Counted<'i, 'a> {
        Counted { input, tally: Tally { bytes: 0, last: 0, has_ended: false, progress } }
    }

    /// The number of its bytes, if it was read to its end.
    fn length(&self) -> Option<u64> {
        self.tally.has_ended.then_some(self.tally.bytes)
    }

    fn blocks<T: Default + Send>(
        &mut self,
        pace: Pace,
        work: impl Fn(&[u8], &mut T) + Sync,
        mut take: impl FnMut(&[u8], &mut T) -> Result<ControlFlow<()>> + Send,
    ) -> Result<()> {
        let tally = &mut self.tally;
        let take = |block: Block<'_>, made: &mut T| -> Result<_, Error> {
            tally.add(block.bytes);
            take(block.bytes, made)
        };
        let ran = self.input.blocks(pace, |(): &mut (), block, made| work(block, made), take)?;
        self.tally.has_ended = ran.is_whole;
        Ok(())
    }
}

impl Read for Counted<'_, '_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(into)?;
        self.tally.add(&into[..count]);
        self.tally.has_ended |= count == 0 && !into.is_empty();
        Ok(count)
    }
}

/// The input's own bytes, on their way to being read as text.
struct Tap<'i, 'a> {
    input: Counted<'i, 'a>,
    /// A head that reads them with no convention, where they may be a word as they are.
    as_it_is: Option<Stream>,
    has_failed: bool,
}

impl Tap<'_, '_> {
    /// Reads on until the bytes as they are have a verdict, and returns it if it is yes.
    fn accepts_as_it_is(&mut self, to_end: bool) -> io::Result<Option<Verdict>> {
        let mut buffer: Vec<u8> = Vec::new();
        while let Some(stream) = self.as_it_is.as_ref().filter(|_| !self.has_failed) {
            if self.input.tally.has_ended || stream.is_decided() && !to_end {
                return Ok(stream.is_accepted().then(|| stream.verdict()));
            }
            buffer.resize(BLOCK_SIZE, 0);
            let _count = self.read(&mut buffer)?;
        }
        Ok(None)
    }
}

impl Read for Tap<'_, '_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(into).inspect_err(|_| self.has_failed = true)?;
        if let Some(stream) = &mut self.as_it_is {
            stream.feed(&into[..count]);
        }
        Ok(count)
    }
}
