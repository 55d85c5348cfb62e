//! Every bad record of an input.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::compiled::Compiled;
use super::explain::{BadText, Start};
use super::narrowed::word_of;
use super::origin::{Origin, is_whole};
use super::parts::Detail;
use super::records::{self, Ask, Event, Totals};
use super::report::{Expectations, FaultCount, HowRead, RecordCounts, Unit};
use super::{BadRecord, Check, Part, Report};
use crate::input::{Opening, Source};
use crate::{Error, Result};

impl<'a> Check<'a> {
    /// Hands over at most `count` bad records. The others are only counted, which is faster.
    pub fn max_reports(self, count: u64) -> Check<'a> {
        Check { max_reports: count, ..self }
    }

    /// Stops once `count` records are bad.
    pub fn stop_after(self, count: u64) -> Check<'a> {
        Check { stop_after: Some(count), ..self }
    }

    /// Hands over the bytes of all records too, so that the sound can be parted from the bad.
    pub fn with_bytes(self) -> Check<'a> {
        Check { gives_bytes: true, ..self }
    }

    /// Finds every bad record. A record is the format's own, or else a line.
    ///
    /// `sink` is called from any thread, but in the order of the input, and what it is told does
    /// not depend on the threads. Only the cuts between pieces of bytes do.
    ///
    /// ```
    /// use dual_dfa::check::{Cause, Checker, Part};
    /// use dual_dfa::input::Input;
    /// use dual_dfa::preset::Preset;
    ///
    /// let checker = Checker::new("csv".parse::<Preset>()?)?;
    /// let input = Input::from_bytes(b"id,note\n1,\"two\nlines\"\n2\n3,ok\n");
    /// let (mut clean, mut bad) = (Vec::new(), Vec::new());
    /// let report = checker.open(input)?.with_bytes().records(|part| {
    ///     match part {
    ///         Part::Head(bytes) | Part::SoundBytes(bytes) => clean.extend_from_slice(bytes),
    ///         Part::Bad(record) => bad.push((record.line(), record.faults()[0].cause())),
    ///         _ => {}
    ///     }
    ///     Ok::<(), dual_dfa::Error>(())
    /// })?;
    /// assert_eq!(clean, b"id,note\n1,\"two\nlines\"\n3,ok\n");
    /// assert_eq!(bad, [(4, Cause::FieldCount)]);
    /// assert_eq!(report.counts().map(|counts| counts.records()), Some(4));
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// The first error of `sink`, or as [`first_fault`](Self::first_fault).
    pub fn records<E: From<Error> + Send>(
        self,
        sink: impl FnMut(Part<'_>) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        self.every(false, sink)
    }

    /// As [`records`](Self::records), but each line is a word of its own, unless the check
    /// [has records](Self::has_records). In decoded text, offsets count its UTF-8.
    ///
    /// # Errors
    /// As [`records`](Self::records).
    pub fn lines<E: From<Error> + Send>(
        self,
        sink: impl FnMut(Part<'_>) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        self.every(true, sink)
    }

    fn every<E: From<Error> + Send>(
        mut self,
        by_lines: bool,
        sink: impl FnMut(Part<'_>) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        self.refuse_two_heads()?;
        let (opening, mark) = self.begin_text()?;
        let has_format = self.compiled.layout.is_some();
        let are_lines = match by_lines {
            true => !self.has_records(),
            false => !has_format && opening.decode.is_none(),
        };
        let mut report = match are_lines && !self.gives_bytes {
            true => self.every_line(opening, sink)?,
            false => self.every_record(opening, &mark, by_lines, sink)?,
        };
        self.input.finish()?;
        if let Some(counts) = &mut report.counts {
            counts.shown = counts.bad.min(self.max_reports);
            counts.unit = if are_lines || !has_format { Unit::Line } else { Unit::Record };
            counts.shows_tally = !by_lines;
        }
        if !has_format || are_lines {
            report.unchecked = self.compiled.criteria.unchecked();
        }
        report.notes.extend(opening.note().into_iter().chain(self.input.note()));
        Ok(report)
    }

    fn every_record<E: From<Error> + Send>(
        &mut self,
        opening: Opening,
        mark: &[u8],
        by_lines: bool,
        mut sink: impl FnMut(Part<'_>) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        let (compiled, gives_bytes) = (&*self.compiled, self.gives_bytes);
        let counts_text = by_lines && opening.decode.is_some();
        let mut origin = Origin::new(if counts_text { Opening::default() } else { opening });
        let mut bytes = Origin::new(opening);
        let ask = Ask {
            offset: origin.opening.skip as u64,
            stop_after: self.stop_after,
            hurries: false,
            needs_bytes: gives_bytes || origin.decodes(),
        };
        let (mut left, expectations) = (self.max_reports, Mutex::default());
        let totals = compiled.engine()?.run(&mut self.input, ask, |event| {
            origin.follow(&event);
            match event {
                Event::Bad(record) if left > 0 => {
                    left -= 1;
                    let teller = Teller { compiled, origin: &origin, expectations: &expectations };
                    teller.tell(record, opening, &mut sink)
                }
                Event::Pause => sink(Part::Pause),
                _ if !gives_bytes => Ok(()),
                Event::Head(text) => sink(Part::Head(&[mark, &bytes.restore(text)?].concat())),
                Event::Sound(run) => sink(Part::SoundBytes(&bytes.restore(run.bytes)?)),
                Event::Skipped(text) => sink(Part::SoundBytes(&bytes.restore(text)?)),
                Event::BadBytes(run) => sink(Part::BadBytes(&bytes.restore(run.bytes)?)),
                Event::Bad(_) => Ok(()),
            }
            .map(ControlFlow::Continue)
        })?;
        Ok(self.report_with_counts(totals, &origin)?)
    }

    /// What a run of the engine came to.
    pub(super) fn report_of(&self, totals: &Totals, origin: &Origin) -> Result<Report> {
        let mut report = self.report(totals.bad == 0);
        report.bytes = totals.is_whole.then(|| origin.end().unwrap_or(totals.bytes));
        report.bytes_read = totals.bytes;
        report.advice.clone_from(&totals.advice);
        report.warnings.clone_from(&totals.warnings);
        report.unchecked =
            self.compiled.layout.iter().flat_map(|it| it.format.unchecked()).collect();
        report.plan = HowRead::of_run(self.compiled.engine()?.describe(), totals.threads);
        Ok(report)
    }

    pub(super) fn report_with_counts(&self, totals: Totals, origin: &Origin) -> Result<Report> {
        let mut report = self.report_of(&totals, origin)?;
        let mut tally: Vec<FaultCount> = totals.tally.into_iter().map(FaultCount).collect();
        if self.compiled.layout.is_none() {
            tally.iter_mut().for_each(|row| row.0.cause = self.compiled.cause_of_any_fault());
        }
        report.counts = Some(RecordCounts::new(totals.records, totals.bad, totals.is_whole, tally));
        Ok(report)
    }
}

/// Hands the engine's bad records over.
struct Teller<'a> {
    compiled: &'a Compiled,
    origin: &'a Origin,
    expectations: &'a Mutex<Expectations>,
}

impl Teller<'_> {
    fn tell<E: From<Error>>(
        &self,
        record: &records::BadRecord<'_>,
        opening: Opening,
        sink: &mut impl FnMut(Part<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Teller { compiled, origin, .. } = self;
        let (range, faults) = origin.place(record);
        let expectations = || self.expectations.lock().unwrap_or_else(PoisonError::into_inner);
        let word = match &compiled.layout {
            Some(layout) => word_of(record.text, &*layout.format),
            None if is_whole(record) => {
                let text = Source::slice(record.text.strip_suffix(b"\n").unwrap_or(record.text));
                let start = range.start;
                let mut line =
                    compiled.bad_line(text, record.line, range, opening, &mut expectations())?;
                line.count_in(origin.opening, start, record.text);
                return sink(Part::Bad(&line));
            }
            None => record.text,
        };
        let own_length = |text: &[u8]| origin.opening.length_in_input(text);
        let line_end = if is_whole(record) { own_length(&record.text[word.len()..]) } else { 0 };
        let reject = || {
            let start = Start { offset: range.start, line: record.line, opening: origin.opening };
            let text = BadText { text: word, is_whole: is_whole(record), unit: Unit::Record };
            compiled.reject(text, start, &faults[0], record.text, &mut expectations())
        };
        sink(Part::Bad(&BadRecord {
            number: record.number,
            line: record.line,
            range: range.clone(),
            length: range.end - range.start - line_end,
            faults: (*faults).into(),
            detail: Detail::Record(record.text, &reject),
        }))
    }
}
