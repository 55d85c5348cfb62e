//! Every record of an input, sound or not.

use std::ops::ControlFlow;

use super::narrowed::word_of;
use super::origin::Origin;
use super::records::{Ask, Event, Run};
use super::{Check, Report};
use crate::input::Opening;
use crate::{Error, Result};

/// One record, as [`Check::select`] hands it over.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    bytes: &'a [u8],
    line: u64,
    offset: u64,
    is_sound: bool,
    is_header: bool,
    is_continued: bool,
}

impl<'a> Record<'a> {
    /// Its text, with its line end if it has one.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The line on which it begins, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The number of bytes before it. In decoded text they are those of its UTF-8.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Whether it has no fault. Nor has a line that the format skips, such as a comment.
    pub fn is_sound(&self) -> bool {
        self.is_sound
    }

    /// Whether it is the header, with whatever stands above that.
    pub fn is_header(&self) -> bool {
        self.is_header
    }

    /// Whether it is a later piece of a very long record.
    pub fn is_continued(&self) -> bool {
        self.is_continued
    }
}

impl Check<'_> {
    /// Hands every record to `sink`, from any thread but in order, until that breaks. `None` says
    /// that the input has nothing more for now, so that output should not be held back.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use dual_dfa::check::Checker;
    /// use dual_dfa::input::Input;
    /// use dual_dfa::preset::Preset;
    ///
    /// let checker = Checker::new("csv".parse::<Preset>()?)?;
    /// let mut lines = Vec::new();
    /// checker.open(Input::from_bytes(b"a,b\n1,\"x\ny\"\n2\n3,4\n"))?.select(|record| {
    ///     lines.extend(record.filter(|record| record.is_sound()).map(|record| record.line()));
    ///     Ok::<_, dual_dfa::Error>(ControlFlow::Continue(()))
    /// })?;
    /// assert_eq!(lines, [1, 2, 5]);
    /// # Ok::<(), dual_dfa::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`records`](Self::records).
    pub fn select<E: From<Error> + Send>(
        mut self,
        sink: impl FnMut(Option<Record<'_>>) -> Result<ControlFlow<()>, E> + Send,
    ) -> Result<Report, E> {
        self.refuse_two_heads()?;
        let opening = self.begin_text()?.0;
        let opening = if opening.decode.is_none() { opening } else { Opening::default() };
        let (compiled, offset) = (&*self.compiled, opening.skip as u64);
        let format = compiled.layout.as_ref().map(|layout| &*layout.format);
        let narrowing = compiled.narrowing()?.zip(format);
        let line_end = format.map_or(b'\n', |format| format.line_end());
        let mut courier = Courier { sink, line_end, line: 1, offset };

        // Whether the header is sound is known only with the next event.
        let mut head: Option<(Vec<u8>, bool)> = None;
        let ask = Ask { offset, stop_after: None, hurries: false, needs_bytes: true };
        let totals = compiled.engine()?.run(&mut self.input, ask, |event| {
            if let Some((text, fits)) = head.take() {
                let is_sound = fits && !matches!(event, Event::Bad(_));
                if courier.tell(&text, is_sound, true, false)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            match event {
                Event::Head(text) if !text.is_empty() => {
                    let fits =
                        narrowing.is_none_or(|(it, format)| it.accepts(word_of(text, format)));
                    head = Some((text.to_vec(), fits));
                    Ok(ControlFlow::Continue(()))
                }
                Event::Head(_) | Event::Bad(_) => Ok(ControlFlow::Continue(())),
                Event::Sound(run) => courier.tell_run(run, true),
                Event::BadBytes(run) => courier.tell_run(run, false),
                Event::Skipped(text) => {
                    let fits =
                        narrowing.is_none_or(|(it, format)| it.accepts(word_of(text, format)));
                    courier.tell(text, fits, false, false)
                }
                Event::Pause => (courier.sink)(None),
            }
        })?;
        if let Some((text, fits)) = head {
            let _last = courier.tell(&text, fits, true, false)?;
        }
        self.input.finish()?;
        let mut report = self.report_with_counts(totals, &Origin::new(opening))?;
        report.notes.extend(self.input.note());
        Ok(report)
    }
}

/// Hands records over, and keeps count of where the next begins.
struct Courier<S> {
    sink: S,
    line_end: u8,
    line: u64,
    offset: u64,
}

impl<E, S: FnMut(Option<Record<'_>>) -> Result<ControlFlow<()>, E>> Courier<S> {
    fn tell(
        &mut self,
        bytes: &[u8],
        is_sound: bool,
        is_header: bool,
        is_continued: bool,
    ) -> Result<ControlFlow<()>, E> {
        let Courier { line, offset, .. } = *self;
        self.line += memchr::memchr_iter(self.line_end, bytes).count() as u64;
        self.offset += bytes.len() as u64;
        (self.sink)(Some(Record { bytes, line, offset, is_sound, is_header, is_continued }))
    }

    fn tell_run(&mut self, run: Run<'_>, is_sound: bool) -> Result<ControlFlow<()>, E> {
        if run.records().len() == 0 {
            return self.tell(run.bytes, is_sound, false, true);
        }
        for record in run.records() {
            if self.tell(record, is_sound, false, false)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
