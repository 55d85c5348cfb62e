//! The conventions on an input that can be read at any offset.
//!
//! A mark and a final line end only narrow the range that is scanned. CR LF is read by a second
//! automaton, so no byte is rewritten and offsets stay the file's. A file with no CR LF near its
//! start is scanned as it is: where the convention applies no word holds a CR, so the first one
//! stops a head, and only a head that was stopped by one calls for a second scan.

use std::io::{self, Read};
use std::ops::Range;

use super::{Context, Job, Reading, Scanned, TextScanner};
use crate::check::report::{Expectations, Rejection, Unit};
use crate::input::line_end::{final_line_end, holds_crlf};
use crate::input::{Input, Source};
use crate::scan::{BLOCK_SIZE, Request};
use crate::{Result, Verdict};

/// The bytes at the start of a file that are looked at before it is scanned.
const FIRST: u64 = 4 << 10;

impl TextScanner {
    /// Scans a slice or a file, on every thread unless it must be decoded.
    pub(crate) fn scan_source(&self, source: Source<'_>, job: Job<'_>) -> Result<Scanned> {
        let (mut first, mut last) = (Vec::new(), Vec::new());
        let length = source.len();
        let first = source.read(0..length.min(FIRST), &mut first)?;
        let opening = self.opening(first);
        if opening.decode.is_some() {
            return self.scan_input(&mut Input::from_source(source), job);
        }
        let start = opening.skip as u64;
        let last = source.read(start.max(length.saturating_sub(2))..length, &mut last)?;
        let line_end = Some(final_line_end(last)).filter(|&end| end > 0 && self.drops_line_end());
        let text = source.part(start..length - line_end.unwrap_or(0) as u64);
        let first_text = &first[opening.skip..];
        let seen = text.len().min(first_text.len().min(self.plain.block_size()) as u64) as usize;
        let folds = self.conventions.crlf || holds_crlf(&first_text[..seen]) && self.folds_crlf();
        let mut reading = Reading { opening, folds, drops_line_end: line_end.is_some() };

        if self.may_be_a_word_as_it_is(reading) {
            let job = Job { request: Request { verdict_only: true, ..job.request }, ..job };
            let verdict = job.scan(&self.plain, source)?;
            if verdict.is_accepted() {
                let (bytes, notes) = (Some(length), Vec::new());
                return Ok(Scanned { verdict, bytes, notes, rejection: None });
            }
        }
        let mut verdict = job.scan(self.scanner_for(reading)?, text)?;
        if !verdict.is_accepted() && !reading.folds && self.may_owe_to_crlf(&verdict, text)? {
            reading.folds = true;
            verdict = job.scan(self.scanner_for(reading)?, text)?;
        }

        let mut rejection = None;
        if !verdict.is_accepted() && !job.request.verdict_only {
            let context = Context { reading, unit: Unit::Input, first };
            let found = self.locate(text, &verdict, context, &mut Expectations::default())?;
            let dropped = line_end.unwrap_or(0) as u64;
            rejection = Some(Rejection {
                offset: start + found.offset,
                valid_suffix: found.valid_suffix.map(|suffix| suffix + dropped),
                ..found
            });
        }
        Ok(Scanned { verdict, bytes: Some(length), notes: reading.notes(), rejection })
    }

    /// Whether reading CR LF as LF could change the rejection of `text`, or either end of it.
    fn may_owe_to_crlf(&self, verdict: &Verdict, text: Source<'_>) -> Result<bool> {
        if !self.folds_crlf() {
            return Ok(false);
        }
        let search = |range: Range<u64>| -> io::Result<bool> {
            let (end, mut buffer) = (text.len().min(range.end + 1), Vec::new());
            for start in range.step_by(BLOCK_SIZE) {
                let block = start..end.min(start + BLOCK_SIZE as u64 + 1);
                if start < end && holds_crlf(text.read(block, &mut buffer)?) {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        Ok(match (verdict.offset(), verdict.proof()) {
            _ if !self.usage.stops_at_unused_bytes() => search(0..text.len())?,
            (Some(head), _) => {
                let sound = verdict.valid_suffix().map_or(0, |suffix| text.len() - suffix);
                search(head..head + 1)? || search(sound.saturating_sub(1)..sound)?
            }
            (None, proof) => search(proof.unwrap_or(0..text.len()))?,
        })
    }
}

/// Reads a source from its start to its end.
pub(crate) struct InOrder<'a>(pub Source<'a>);

impl Read for InOrder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.len().min(buffer.len() as u64);
        buffer[..count as usize].copy_from_slice(self.0.read(0..count, &mut Vec::new())?);
        self.0 = self.0.part(count..self.0.len());
        Ok(count as usize)
    }
}
