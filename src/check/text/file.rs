//! The conventions on an input that can be read at any offset.
//!
//! A mark and a final line end only narrow the range that is scanned. CR LF is read by a second
//! automaton, so no byte is rewritten and offsets stay the file's. A file with no CR LF near its
//! start is scanned as it is: where the convention applies no word holds a CR, so the first one
//! stops a head, and only a head that was stopped by one calls for a second scan.

use std::io::{self, Read};
use std::ops::Range;

use memchr::memmem;

use super::{Job, Reading, TextScanner, final_line_end};
use crate::check::report::{Expectations, Fault, Report, Site};
use crate::input::Source;
use crate::preset::Trail;
use crate::scan::{BLOCK_SIZE, Request};
use crate::{Result, Scanner, Verdict};

/// The bytes at the start of a file that are looked at before it is scanned.
const FIRST: u64 = 4 << 10;

impl TextScanner {
    /// Scans a slice or a file, on every thread unless it must be decoded.
    pub fn scan_source(&self, source: Source<'_>, job: Job<'_>) -> Result<Report> {
        let (mut first, mut last) = (Vec::new(), Vec::new());
        let length = source.len();
        let first = source.read(0..length.min(FIRST), &mut first)?;
        let opening = self.opening(first);
        if opening.decode.is_some() {
            return self.scan_reader(InOrder(source), Job { to_end: true, ..job });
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
                return Ok(Report { verdict, bytes: Some(length), notes: Vec::new(), fault: None });
            }
        }
        let mut verdict = job.scan(self.scanner_for(reading)?, text)?;
        if !verdict.is_accepted() && !reading.folds && self.may_owe_to_crlf(&verdict, text)? {
            reading.folds = true;
            verdict = job.scan(self.scanner_for(reading)?, text)?;
        }

        let mut fault = None;
        if !verdict.is_accepted() && !job.request.verdict_only {
            let expectations = &mut Expectations::default();
            let (site, found) = self.locate(text, &verdict, reading, 0, job, expectations)?;
            let hint = self.encoding_hint(&site, &found, reading, first);
            let dropped = line_end.unwrap_or(0) as u64;
            fault = Some(Fault {
                offset: start + found.offset,
                valid_suffix: found.valid_suffix.map(|suffix| suffix + dropped),
                hint: hint.or_else(|| self.line_end_hint(&site)),
                ..found
            });
        }
        Ok(Report { verdict, bytes: Some(length), notes: reading.notes(), fault })
    }

    /// The fault behind the rejection of `text`, which comes after so many `lines`.
    pub(super) fn locate(
        &self,
        text: Source<'_>,
        verdict: &Verdict,
        reading: Reading,
        lines: u64,
        job: Job<'_>,
        expectations: &mut Expectations,
    ) -> Result<(Site, Fault)> {
        let scanner = self.scanner_for(reading)?;
        let offset = verdict.offset().expect("a full scan places a rejection");
        let stream = verdict.before_error().unwrap_or_else(|| scanner.stream());
        let site = Site::in_source(text, offset, stream, scanner, reading.folds)?;
        let mut fault = site.fault(expectations);
        fault.line += lines;
        fault.valid_suffix = verdict.valid_suffix();
        fault.cause = self.missing_match(&fault);
        if let Some(preset) = job.preset {
            let read = |range: Range<u64>| text.read(range, &mut Vec::new()).map(<[u8]>::to_vec);
            let is_needed = preset.needs_trail_at(&|text| site.last_head().can_follow(text));
            let trail = Trail::behind(if is_needed { site.offset } else { 0 }, read)?;
            let rest = &mut InOrder(text.part(site.offset..text.len()));
            fault.cause = site.explain(preset, fault.line, &trail, rest)?;
        }
        Ok((site, fault))
    }

    fn scanner_for(&self, reading: Reading) -> Result<&Scanner> {
        if reading.folds { self.crlf_scanner() } else { Ok(&self.plain) }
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

fn holds_crlf(bytes: &[u8]) -> bool {
    memmem::find(bytes, b"\r\n").is_some()
}

/// Reads a source from its start to its end.
struct InOrder<'a>(Source<'a>);

impl Read for InOrder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.len().min(buffer.len() as u64);
        buffer[..count as usize].copy_from_slice(self.0.read(0..count, &mut Vec::new())?);
        self.0 = self.0.part(count..self.0.len());
        Ok(count as usize)
    }
}
