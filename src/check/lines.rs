//! Every line that is no word.

use std::ops::Range;

use super::compiled::Compiled;
use super::parts::Detail;
use super::report::{Expectations, FaultCount, HowRead, RecordCounts};
use super::{BadRecord, Check, Fault, Part, Report};
use crate::input::{Opening, Source};
use crate::lines::{LineRequest, Lines};
use crate::preset::format::Count;
use crate::{Error, Result};

impl Check<'_> {
    /// The input has been opened as `opening` says.
    pub(super) fn every_line<E: From<Error> + Send>(
        &mut self,
        opening: Opening,
        mut sink: impl FnMut(Part<'_>) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        let compiled = &*self.compiled;
        let lines = compiled.lines()?;
        // The tally has the first line even if none is handed over.
        let is_counted = self.max_reports > 0 || self.stop_after.is_none();
        let request = LineRequest {
            report: self.max_reports.max(u64::from(is_counted)),
            stop_after: self.stop_after,
            numbers: is_counted,
            ..LineRequest::default()
        };
        let mark = if opening.decode.is_none() { opening.skip as u64 } else { 0 };
        let is_handed_over = self.max_reports > 0;
        let (mut expectations, mut first_line) = (Expectations::default(), None);
        let tell = |selected: Lines<'_>| {
            for line in selected.iter() {
                let (number, start) = (line.number.unwrap_or(1), mark + line.offset);
                first_line.get_or_insert(number);
                if is_handed_over {
                    let range =
                        start..start + line.text.len() + u64::from(selected.is_terminated());
                    let bad =
                        compiled.bad_line(line.text, number, range, opening, &mut expectations);
                    sink(Part::Bad(&bad?))?;
                }
            }
            if selected.may_pause() { sink(Part::Pause) } else { Ok(()) }
        };
        let found = lines.scan(&mut self.input, request, tell)?;

        let (cause, faults) = (compiled.cause_of_any_fault(), found.selected);
        let row =
            |first_line| FaultCount(Count { field: None, name: None, cause, faults, first_line });
        let tally = Vec::from_iter(first_line.map(row));
        let mut report = self.report(faults == 0);
        report.counts = Some(RecordCounts::new(
            found.lines.unwrap_or(faults),
            faults,
            found.lines.is_some(),
            tally,
        ));
        report.bytes = found.lines.map(|_| mark + found.bytes);
        report.bytes_read = found.bytes;
        report.plan = HowRead::of_run(lines.stats().to_string(), found.threads);
        Ok(report)
    }
}

impl Compiled {
    /// What is wrong with the rejected line `number`, whose `text` lacks the LF that `range` has.
    pub(super) fn bad_line(
        &self,
        text: Source<'_>,
        number: u64,
        range: Range<u64>,
        opening: Opening,
        expectations: &mut Expectations,
    ) -> Result<BadRecord<'static>> {
        let (mut rejection, length) =
            self.record()?.reject_line(text, number == 1, opening, expectations)?;
        let at = rejection.offset as usize;
        (rejection.offset, rejection.line) = (range.start + rejection.offset, number);
        rejection.cause = self.cause_of_any_fault();
        if let Some(layout) = &self.layout
            && text.len() <= layout.format.record_limit() as u64
        {
            let mut faults: Vec<Fault> = Vec::new();
            layout.format.judge(text.read(0..text.len(), &mut Vec::new())?, &mut faults);
            if let Some(fault) = faults.first() {
                (rejection.cause, rejection.message) = (fault.cause(), Some(fault.to_string()));
            }
        }
        let faults = vec![rejection.to_fault(at)].into();
        Ok(BadRecord {
            number,
            line: number,
            range,
            length,
            faults,
            detail: Detail::Line(rejection),
        })
    }
}

impl BadRecord<'_> {
    /// Makes the offsets within a line count the bytes that its `text` was decoded from.
    pub(super) fn count_in(&mut self, opening: Opening, start: u64, text: &[u8]) {
        if let Detail::Line(rejection) = &mut self.detail {
            let length = |end: u64| opening.length_in_input(&text[..end as usize]);
            rejection.offset = start + length(rejection.offset - start);
            self.faults.to_mut()[0].offset = rejection.offset;
            self.length = length(self.length);
        }
    }
}
