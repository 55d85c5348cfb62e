//! The verdict on a whole input that has a format, and its first fault.
//!
//! Where the format is a regular language and the input can be read at any offset, the two heads
//! decide, and the engine of records only explains a rejection. Otherwise the engine decides.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::criteria::Layout;
use super::explain::{BadText, Start};
use super::report::{Expectations, HowRead, Others, Rejection, Unit};
use super::text::{Device, InOrder, Job};
use super::{Cause, Check, Fault, Report};
use crate::input::{Decompress, Encoding, Input, Opening, Source};
use crate::preset::format::{Evidence, Format, Frame, Preamble};
use crate::scan::Request;
use crate::{Result, Verdict};

/// The bytes at an input's start that a format's warnings are drawn from.
const HEAD: u64 = 64 << 10;

/// The engine begins near a fault that lies further into the input than this.
const FAR: u64 = 4 << 20;

impl Check<'_> {
    pub(super) fn first_bad_record(&mut self, layout: &Layout, is_quick: bool) -> Result<Report> {
        let (compiled, size) = (self.compiled.clone(), self.input.size());
        let opening = self.begin_text()?.0;
        let size = size.filter(|_| matches!(self.input.archive(), Ok(None)));
        let scanned = match layout.is_regular || compiled.is_told_how_to_scan() {
            true => self.scan_whole(is_quick)?,
            false => None,
        };
        let mut report = match scanned {
            Some((verdict, read)) => {
                let decided = layout.is_regular.then(|| self.decided(layout, &verdict, opening));
                let mut report = match decided.transpose()?.flatten() {
                    Some(report) => report,
                    None => self.by_engine(layout, opening, is_quick)?,
                };
                (report.plan, report.bytes_read) =
                    (HowRead::of_scan(verdict, compiled.device()?.map(Device::name)), read);
                report
            }
            None => self.by_engine(layout, opening, is_quick)?,
        };
        report.bytes = size.or(report.bytes);
        report.notes.extend(opening.note());
        Ok(report)
    }

    /// The verdict of the format's automaton and the bytes that it read, if both heads can run.
    fn scan_whole(&mut self, verdict_only: bool) -> Result<Option<(Verdict, u64)>> {
        let (compiled, show) = (&*self.compiled, self.input.progress());
        let Some(source) = self.input.source()? else {
            if compiled.is_told_how_to_scan() {
                // This fails when the mode needs the end of the input first.
                compiled.whole()?.scanner().scan_reader(io::empty())?;
            }
            return Ok(None);
        };
        let read = AtomicU64::new(0);
        let count = |bytes: u64| _ = (read.fetch_add(bytes, Ordering::Relaxed), show(bytes));
        let request = Request { verdict_only, progress: Some(&count) };
        let job = Job { request, device: compiled.device()?, ..Job::default() };
        let verdict = job.scan(compiled.whole()?.scanner(), source)?;
        Ok(Some((verdict, read.into_inner())))
    }

    /// The report that goes with the automaton's verdict, unless only a judge sees the first fault.
    fn decided(
        &mut self,
        layout: &Layout,
        verdict: &Verdict,
        opening: Opening,
    ) -> Result<Option<Report>> {
        let (compiled, format) = (self.compiled.clone(), &*layout.format);
        let mut report = self.report(verdict.is_accepted());
        let Some(source) = self.input.source()? else { return Ok(None) };
        let mut buffer: Vec<u8> = Vec::new();
        let Some((preamble, read)) = preamble_of(source, format, &mut buffer)? else {
            return Ok(None);
        };
        // The automaton's word holds for a header that it has refused itself, if it is one at all.
        let sees = |fault: &Fault| {
            fault.cause() != Cause::Header
                && verdict.offset().is_some_and(|at| at <= preamble.len as u64)
        };
        if !preamble.faults.first().is_none_or(sees) {
            return Ok(None);
        }
        report.unchecked = format.unchecked();
        let Some(offset) = verdict.offset() else {
            let head = source.read(0..read.min(HEAD), &mut buffer)?;
            let ends = memchr::memchr_iter(format.line_end(), head).count();
            let is_open = head.last().is_some_and(|&last| last != format.line_end());
            let (records, is_whole) = (ends as u64 + u64::from(is_open), source.len() <= HEAD);
            let evidence = Evidence { head, is_whole, records, bad: 0, tally: &[], specimens: &[] };
            report.warnings = format.warnings(&evidence);
            return Ok(Some(report));
        };

        let (text, mark) = (compiled.whole()?, opening.skip as u64);
        let mut rejection = text.reject_source(source, verdict)?;
        // The engine is given the preamble, and then the records from some way before the fault.
        let kept = preamble.len as u64;
        let from = record_start_near(source, verdict, format)?.filter(|&from| from > kept);
        let (mut input, left_out) = match from {
            None => (Input::from_source(source), 0),
            Some(from) => {
                let parts = [source.part(0..kept), source.part(from..source.len())];
                let reader = InOrder(parts[0]).chain(InOrder(parts[1]));
                (Input::from_reader(reader).decompress(Decompress::Never), from - kept)
            }
        };
        let (first, totals, _) = compiled.find_first(&mut input, opening, false, false)?;
        rejection.offset += mark;
        if rejection.valid_suffix == Some(source.len())
            && text.scanner().stream().feed(Encoding::UTF_8.mark())
        {
            rejection.valid_suffix = Some(mark + source.len());
        }
        if let Some(mut first) = first {
            if let Some(from) = from {
                let lines = |range: Range<u64>| text.lines_in(source.part(range));
                first.shift(left_out, rejection.line - 1 - lines(from..offset)? - lines(0..kept)?);
            }
            rejection = match format.line_end() {
                b'\n' => rejection.explained_by(&first.faults[0]),
                // The automaton's report counts other lines than the format.
                _ => Rejection::of_fault(&first.faults[0], first.record()),
            };
            // What the tail cannot read, behind this record, is the fault of another.
            let tail = verdict.valid_suffix().map(|suffix| mark + source.len() - suffix);
            report.others = match tail {
                _ if totals.bad > 1 => Others::Some,
                Some(tail) if tail > first.range.end && offset + mark <= first.range.end => {
                    Others::Some
                }
                None if !totals.is_whole => Others::Unknown,
                _ => Others::None,
            };
            report.faults = first.faults;
        }
        report.set_rejection(rejection);
        (report.advice, report.warnings) = (totals.advice, totals.warnings);
        Ok(Some(report))
    }

    fn by_engine(&mut self, layout: &Layout, opening: Opening, is_quick: bool) -> Result<Report> {
        let compiled = self.compiled.clone();
        let may_wait = self.input.size().is_none() && !self.input.must_reach_end();
        // Such a format has a small automaton, whose tail can tell how much of the end is sound.
        let has_tail = layout.spans_lines && !layout.is_typed && !is_quick;
        let show = self.input.progress();
        let (first, totals, origin) = match self.input.source()?.filter(|_| has_tail) {
            Some(source) => {
                let mut input = Input::from_source(source).on_progress(move |bytes| show(bytes));
                compiled.find_first(&mut input, opening, is_quick, may_wait)?
            }
            None => compiled.find_first(&mut self.input, opening, is_quick, may_wait)?,
        };
        let mut report = self.report_of(&totals, &origin)?;
        if !totals.is_whole && self.input.must_reach_end() {
            let rest = self.input.skip_rest()?;
            report.bytes = (!origin.decodes()).then_some(totals.read + rest);
        }
        let Some(first) = first.filter(|_| !is_quick) else { return Ok(report) };
        let is_fatal = first.faults[0].cause() == Cause::Header && totals.records == 1;
        report.others = match totals.bad {
            // A short pipe may only seem to have more.
            1 if totals.is_whole || is_fatal || totals.bytes < HEAD => Others::None,
            1 => Others::Unknown,
            _ => Others::Some,
        };
        report.faults.clone_from(&first.faults);
        if !layout.is_regular {
            report.judged = Some((first.record().to_vec(), layout.is_typed));
        }

        let start = Start { offset: first.range.start, line: first.line, opening };
        // An open quote or a blank line stops an automaton only in a later record.
        let reads_on =
            layout.is_regular || first.faults[0].cause() == Cause::Blank && !layout.is_typed;
        let is_whole =
            first.is_unbroken && totals.is_whole && (reads_on || first.length == first.text.len());
        let reject = move || {
            let text = if reads_on { &first.text } else { first.record() };
            let stretch = BadText { text, is_whole, unit: Unit::Input };
            let expectations = &mut Expectations::default();
            let found =
                compiled.reject(stretch, start, &first.faults[0], first.record(), expectations);
            Rejection { valid_suffix: None, ..found }
        };
        let Some(source) = self.input.source()?.filter(|_| has_tail) else {
            report.set_rejection_later(reject);
            return Ok(report);
        };
        let mut rejection = reject();
        if rejection.expected.is_some() {
            let rest = source.part(start.offset - opening.skip as u64..source.len());
            let verdict =
                self.compiled.record()?.scanner().scan_source(rest, Request::default())?;
            rejection.valid_suffix = verdict.valid_suffix();
        }
        report.set_rejection(rejection);
        Ok(report)
    }
}

/// The preamble and the number of bytes that were read to find it, unless it passes the limit.
fn preamble_of(
    source: Source<'_>,
    format: &dyn Format,
    buffer: &mut Vec<u8>,
) -> Result<Option<(Preamble, u64)>> {
    let mut size = HEAD;
    while size <= format.record_limit() as u64 {
        let head = source.read(0..size.min(source.len()), buffer)?;
        if let Some(preamble) = format.preamble(head, size >= source.len()) {
            return Ok(Some((preamble, head.len() as u64)));
        }
        size *= 2;
    }
    Ok(None)
}

/// Where a record begins, not long before a far fault: behind a line end up to which the input is
/// a word, and at a line that is sound on its own.
fn record_start_near(
    source: Source<'_>,
    verdict: &Verdict,
    format: &dyn Format,
) -> Result<Option<u64>> {
    let offset = verdict.offset().filter(|&offset| offset > FAR && format.line_end() == b'\n');
    let Some((offset, mut head)) = offset.zip(verdict.before_error()) else { return Ok(None) };
    let (mut buffer, start) = (Vec::new(), head.position());
    let text = source.read(start..offset.min(start + HEAD), &mut buffer)?;
    let mut at = 0;
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        head.feed(line);
        at += line.len();
        let begins_record = || matches!(format.frame(&text[at..], false), Frame::Sound(_));
        if at < text.len() && head.is_accepted() && begins_record() {
            return Ok(Some(start + at as u64));
        }
    }
    Ok(None)
}
