//! From a verdict to the place where the text goes wrong.

use super::{Opening, Reading, TextScanner};
use crate::check::report::{Expectations, Rejection, Site, Unit};
use crate::input::Source;
use crate::lines::FinalCr;
use crate::scan::Position;
use crate::scan::Request;
use crate::{Error, ErrorKind, Result, Verdict};

/// The bytes at the start of a line that hints look at.
const FIRST: u64 = 64;

/// How a rejected text was read.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub reading: Reading,
    pub unit: Unit,
    /// How the input itself begins; empty if the text is a later part of it.
    pub first: &'a [u8],
}

impl TextScanner {
    /// Where `text`, taken as it is, goes wrong. `verdict` is its rejection.
    pub(crate) fn reject_source(&self, text: Source<'_>, verdict: &Verdict) -> Result<Rejection> {
        let context = Context { reading: Reading::default(), unit: Unit::Input, first: &[] };
        self.locate(text, verdict, context, &mut Expectations::default())
    }

    /// Where `word`, taken as it is, goes wrong, if it does.
    pub(crate) fn reject_word(
        &self,
        word: &[u8],
        unit: Unit,
        expectations: &mut Expectations,
    ) -> Option<Rejection> {
        let verdict = Some(self.plain.scan(word)).filter(|verdict| !verdict.is_accepted())?;
        let context = Context { reading: Reading::default(), unit, first: &[] };
        self.locate(Source::slice(word), &verdict, context, expectations).ok()
    }

    /// Where a rejected `line`, which lacks its LF, goes wrong; and the length of its word.
    pub(crate) fn reject_line(
        &self,
        line: Source<'_>,
        is_first: bool,
        opening: Opening,
        expectations: &mut Expectations,
    ) -> Result<(Rejection, u64)> {
        let (length, mut buffer) = (line.len(), Vec::new());
        let keeps_cr = FinalCr::of(self.conventions) == FinalCr::Kept;
        let has_cr = line.read(length.saturating_sub(1)..length, &mut buffer)? == b"\r";
        let word = line.part(0..length - u64::from(has_cr && !keeps_cr));
        let verdict = self.plain.scan_source(word, Request::default())?;
        if verdict.is_accepted() {
            return Err(Error::new(ErrorKind::Io, "the file changed while it was read"));
        }
        let first = word.read(0..if is_first { word.len().min(FIRST) } else { 0 }, &mut buffer)?;
        let reading = Reading { opening, ..Reading::default() };
        let context = Context { reading, unit: Unit::Line, first };
        Ok((self.locate(word, &verdict, context, expectations)?, word.len()))
    }

    /// The number of line ends in `text`.
    pub(crate) fn lines_in(&self, text: Source<'_>) -> Result<u64> {
        Ok(Position::after(text, &self.plain)?.lines)
    }

    /// The place behind the rejection of `text`, counted from the start of that.
    pub(super) fn locate(
        &self,
        text: Source<'_>,
        verdict: &Verdict,
        context: Context<'_>,
        expectations: &mut Expectations,
    ) -> Result<Rejection> {
        let scanner = self.scanner_for(context.reading)?;
        let offset = verdict.offset().expect("a full scan places a rejection");
        let stream = verdict.before_error().unwrap_or_else(|| scanner.stream());
        let site = Site::in_source(text, offset, stream, scanner, context.reading.folds)?;
        let rejection = self.explain(&site, site.rejection(expectations), context);
        Ok(Rejection { valid_suffix: verdict.valid_suffix(), ..rejection })
    }

    /// Adds to the `rejection` at `site` what the language and the conventions explain.
    pub(super) fn explain(
        &self,
        site: &Site,
        rejection: Rejection,
        Context { reading, unit, first }: Context<'_>,
    ) -> Rejection {
        let hint = self.encoding_hint(site, &rejection, reading, first).or_else(|| match unit {
            Unit::Input => self.line_end_hint(site),
            Unit::Line | Unit::Record => self.final_cr_hint(site),
        });
        Rejection { message: self.missing_match(&rejection), hint, unit, ..rejection }
    }
}
