//! One input, about to be checked.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::compiled::Compiled;
use super::report::{HowRead, Report};
use super::text::{Device, Job};
use super::{Cause, Criteria};
use crate::input::{Encoding, Input, Opening};
use crate::scan::Request;
use crate::{Error, ErrorKind, Mode, Result};

/// An input that a [`Checker`](super::Checker) has opened. One call reads it, and uses it up.
///
/// | call | finds |
/// |---|---|
/// | [`verdict`](Self::verdict) | only whether it is accepted |
/// | [`first_fault`](Self::first_fault) | where it first goes wrong |
/// | [`records`](Self::records), [`lines`](Self::lines) | every bad record or line |
/// | [`select`](Self::select) | every record, and whether it is sound |
///
/// ```
/// use dual_dfa::check::Checker;
/// use dual_dfa::input::Input;
/// use dual_dfa::preset::Preset;
///
/// let checker = Checker::new("csv".parse::<Preset>()?)?;
/// let check = checker.open(Input::open("examples/data/orders.csv")?)?;
/// assert_eq!(check.description(), Some("CSV with 8 columns, separated by commas"));
/// assert!(check.verdict()?.is_accepted());
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Check<'a> {
    pub(super) compiled: Arc<Compiled>,
    pub(super) input: Input<'a>,
    pub(super) max_reports: u64,
    pub(super) stop_after: Option<u64>,
    pub(super) gives_bytes: bool,
}

impl<'a> Check<'a> {
    pub(super) fn new(compiled: Arc<Compiled>, input: Input<'a>) -> Check<'a> {
        Check { compiled, input, max_reports: u64::MAX, stop_after: None, gives_bytes: false }
    }

    /// The criteria, with what was learnt from this input.
    pub fn criteria(&self) -> &Criteria {
        &self.compiled.criteria
    }

    /// What an accepted input is, if the criteria are one preset or schema.
    pub fn description(&self) -> Option<&str> {
        self.compiled.description.as_deref()
    }

    /// Whether a line cannot be judged alone, so that [`lines`](Self::lines) takes records.
    pub fn has_records(&self) -> bool {
        let layout = self.compiled.layout.as_ref();
        layout.is_some_and(|layout| layout.spans_lines || !layout.is_regular)
    }

    /// Finds out whether the input is accepted, and stops at the first proof, from either end.
    /// The report has no [`rejection`](Report::rejection).
    ///
    /// # Errors
    /// As [`first_fault`](Self::first_fault).
    pub fn verdict(self) -> Result<Report> {
        self.whole(true)
    }

    /// Finds out whether the input is accepted, and if not, where it first goes wrong.
    ///
    /// # Errors
    /// When the input cannot be read, is a damaged archive or malformed in its encoding, or passes
    /// a limit; or the mode or device that was asked for cannot run on it.
    pub fn first_fault(self) -> Result<Report> {
        self.whole(false)
    }

    /// Gives the input back, with nothing of it used up.
    pub fn into_input(self) -> Input<'a> {
        self.input
    }

    fn whole(mut self, is_quick: bool) -> Result<Report> {
        let compiled = self.compiled.clone();
        // Only some inputs can be read twice: by one automaton, and then by the engine of records.
        let is_stored = self.input.source()?.is_some();
        let mut report = match &compiled.layout {
            None => self.as_one_word(is_quick)?,
            // A preset is a language of whole inputs, and so is a pattern beside it.
            Some(layout) if layout.narrowing.is_some() && !layout.is_typed => {
                let report = self.as_one_word(is_quick)?;
                if report.is_accepted() && is_stored && !layout.is_regular {
                    return Check::new(compiled.base()?, self.input).whole(is_quick);
                }
                report
            }
            Some(_)
                if compiled.settings.uses_gpu
                    && (!is_stored || self.opening()?.decode.is_some()) =>
            {
                self.as_one_word(is_quick)?
            }
            Some(layout) => self.first_bad_record(layout, is_quick)?,
        };
        report.notes.extend(self.input.note());
        Ok(report)
    }

    fn as_one_word(&mut self, verdict_only: bool) -> Result<Report> {
        let (text, device) = (self.compiled.whole()?, self.compiled.device()?);
        let (read, show) = (AtomicU64::new(0), self.input.progress());
        let count = |bytes: u64| _ = read.fetch_add(bytes, Ordering::Relaxed);
        let count_and_show = |bytes: u64| _ = (count(bytes), show(bytes));
        let job = |progress| Job {
            request: Request { verdict_only, progress: Some(progress) },
            device,
            ..Job::default()
        };
        let outcome = match self.input.source()? {
            Some(source) => text.scan_source(source, job(&count_and_show))?,
            None => text.scan_input(&mut self.input, job(&count))?,
        };
        let mut report = self.report(outcome.verdict.is_accepted());
        if let Some(mut rejection) = outcome.rejection {
            rejection.cause = self.compiled.cause_of_any_fault();
            // No encoding explains the bytes of an archive.
            rejection.hint = rejection.hint.filter(|_| self.input.note().is_none());
            report.set_rejection(rejection);
        }
        report.unchecked = self.compiled.criteria.unchecked();
        report.plan = HowRead::of_scan(outcome.verdict, device.map(Device::name));
        (report.bytes, report.notes) = (outcome.bytes, outcome.notes);
        report.bytes_read = read.into_inner();
        Ok(report)
    }

    /// A report with nothing in it yet but the verdict.
    pub(super) fn report(&self, is_accepted: bool) -> Report {
        Report::new(is_accepted, self.compiled.description.clone())
    }

    /// Skips the mark and begins to decode. Returns the mark too.
    pub(super) fn begin_text(&mut self) -> Result<(Opening, Vec<u8>)> {
        let opening = self.opening()?;
        let mark = self.input.peek(Opening::is_known)?[..opening.skip].to_vec();
        self.input.decode(opening)?;
        Ok((opening, mark))
    }

    fn opening(&mut self) -> Result<Opening> {
        let (first, compiled) = (self.input.peek(Opening::is_known)?, &*self.compiled);
        let conventions = compiled.settings.conventions;
        if compiled.layout.is_none() {
            return Ok(compiled.record()?.opening(first));
        }
        // Taken byte for byte, a format may still allow a mark of its own.
        let follows_mark = !conventions.exact
            || conventions.encoding.is_some()
            || Encoding::of_mark(first) == Some(Encoding::UTF_8)
                && compiled.whole()?.scanner().stream().feed(Encoding::UTF_8.mark());
        Ok(if follows_mark { Opening::of(first, conventions.encoding) } else { Opening::default() })
    }

    /// Fails for a choice that needs one automaton for the whole input.
    pub(super) fn refuse_two_heads(&self) -> Result<()> {
        let settings = &self.compiled.settings;
        let message = match settings.scanner.mode {
            _ if settings.uses_gpu => "a GPU takes an input whole, and not by lines or records",
            Mode::Reverse | Mode::Dual => {
                "lines are read forward, so the modes reverse and dual cannot run on them"
            }
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Unsupported, message))
    }
}

impl Compiled {
    /// What to call a fault that no format explains.
    pub(super) fn cause_of_any_fault(&self) -> Cause {
        let is_encoding = self.criteria.is_exact() && self.description.is_some();
        if is_encoding { Cause::Encoding } else { Cause::Syntax }
    }
}
