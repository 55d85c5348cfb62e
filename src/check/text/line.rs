//! The report on one rejected line.

use super::{Job, Opening, Reading, TextScanner};
use crate::check::report::{Expectations, Fault, Report};
use crate::lines::{FinalCr, Line};
use crate::{Error, ErrorKind, Result};

/// The bytes at the start of a line that hints look at.
const FIRST: u64 = 64;

impl TextScanner {
    /// Where a rejected `line` goes wrong. The length and the suffix are the line's own, without
    /// its line end, while the offset counts from the start of the file, or of the decoded text.
    pub fn report_line(
        &self,
        line: Line<'_>,
        opening: Opening,
        job: Job<'_>,
        expectations: &mut Expectations,
    ) -> Result<Report> {
        let (length, mut buffer) = (line.text.len(), Vec::new());
        let final_cr = FinalCr::of(self.conventions);
        let has_cr = line.text.read(length.saturating_sub(1)..length, &mut buffer)? == b"\r";
        let word = line.text.part(0..length - u64::from(has_cr && final_cr != FinalCr::Kept));
        let verdict = job.scan(&self.plain, word)?;
        if verdict.is_accepted() {
            return Err(Error::new(ErrorKind::Io, "the file changed while it was read"));
        }
        let reading = Reading { opening, ..Reading::default() };
        let lines = line.number.map_or(0, |number| number - 1);
        let (site, found) = self.locate(word, &verdict, reading, lines, job, expectations)?;
        let first = word.read(0..word.len().min(FIRST), &mut buffer)?;
        let hint = self.encoding_hint(&site, &found, reading, if lines == 0 { first } else { &[] });
        let hint = hint.or_else(|| self.final_cr_hint(&site));
        let mark = if opening.decode.is_none() { opening.skip as u64 } else { 0 };
        let fault = Fault { offset: mark + line.offset + found.offset, hint, ..found };
        Ok(Report { verdict, bytes: Some(word.len()), notes: reading.notes(), fault: Some(fault) })
    }
}
