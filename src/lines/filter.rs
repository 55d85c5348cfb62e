//! A language, compiled for the lines of any input.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::builder::LineFilterBuilder;
use super::group::Lines;
use super::rules::LineRequest;
use super::scanner::LineScanner;
use super::tally::Tally;
use super::text::may_begin_with;
use crate::input::{Conventions, Encoding, Input, Opening};
use crate::{Error, Language, Result};

/// Selects the lines of an input that are words of a language, on all cores. For the lines that
/// hold a word, give it [`Language::anywhere`]. It is `Send` and `Sync`, and clones are cheap.
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::input::Input;
/// use dual_dfa::lines::LineFilter;
///
/// let filter = LineFilter::new(&Language::pattern("[0-9]+")?)?;
/// assert_eq!(filter.count(&mut Input::from_bytes(b"12\r\n3.5\r\n7"))?.selected(), 2);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone)]
pub struct LineFilter(Arc<Inner>);

struct Inner {
    lines: LineScanner,
    language: Language,
    conventions: Conventions,
    request: LineRequest,
    /// For each mark that has been met, whether it may be part of a word.
    marks: Mutex<Vec<(Encoding, bool)>>,
}

impl LineFilter {
    /// Compiles `language` with the usual choices.
    ///
    /// # Errors
    /// When the language passes a limit.
    pub fn new(language: &Language) -> Result<LineFilter> {
        LineFilter::builder().build(language)
    }

    /// Starts from the usual choices.
    pub fn builder() -> LineFilterBuilder {
        LineFilterBuilder::default()
    }

    /// Counts the selected lines, in constant memory.
    ///
    /// # Errors
    /// When the input cannot be read, or is a damaged archive or malformed in its encoding. Those
    /// two are read to their end even after the last line that is wanted, to be sure.
    pub fn count(&self, input: &mut Input<'_>) -> Result<Tally> {
        self.run(input, 0, |_| Ok(()))
    }

    /// Hands the selected lines to `sink` in the order of the input, from any thread. Each line of
    /// a pipe is handed over before more input is waited for.
    ///
    /// # Errors
    /// The first error of `sink`, which ends the run; and those of [`count`](Self::count), after
    /// all the lines before the fault. Also when a line of more than 768 MiB would have to be held,
    /// or 128 MiB of context from what is not a plain file.
    pub fn for_each<E: From<Error> + Send>(
        &self,
        input: &mut Input<'_>,
        sink: impl FnMut(Lines<'_>) -> Result<(), E> + Send,
    ) -> Result<Tally, E> {
        self.run(input, u64::MAX, sink)
    }

    /// How the lines are judged and why, in a few lines for people. A large input may change that.
    pub fn stats(&self) -> impl fmt::Display + '_ {
        self.0.lines.stats()
    }

    pub(super) fn from_parts(
        lines: LineScanner,
        language: &Language,
        conventions: Conventions,
        request: LineRequest,
    ) -> LineFilter {
        let (language, marks) = (language.clone(), Mutex::default());
        LineFilter(Arc::new(Inner { lines, language, conventions, request, marks }))
    }

    fn run<E: From<Error> + Send>(
        &self,
        input: &mut Input<'_>,
        report: u64,
        sink: impl FnMut(Lines<'_>) -> Result<(), E> + Send,
    ) -> Result<Tally, E> {
        let Inner { lines, request, conventions, .. } = &*self.0;
        input.keep_bytes_meant(|prefix| {
            let mut head = lines.engine.head();
            head.feed(prefix);
            (head.decided() != Some(false), head.is_accepted())
        })?;
        let opening =
            conventions.opening(input.peek(Opening::is_known)?, |marked| self.uses(marked));
        input.decode(opening)?;
        // The mark is no part of the first line, but an offset in the input counts it.
        let skipped = if opening.decode.is_none() { opening.skip as u64 } else { 0 };
        let tally = lines.scan(input, LineRequest { report, skipped, ..*request }, sink)?;
        input.finish()?;
        Ok(tally)
    }

    fn uses(&self, marked: Encoding) -> bool {
        let mut marks = self.0.marks.lock().unwrap_or_else(PoisonError::into_inner);
        let known = marks.iter().find(|known| known.0 == marked).map(|known| known.1);
        known.unwrap_or_else(|| {
            let is_used = may_begin_with(&self.0.language, marked.mark());
            marks.push((marked, is_used));
            is_used
        })
    }
}

impl fmt::Debug for LineFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineFilter")
            .field("rules", &self.0.lines.engine.rules)
            .finish_non_exhaustive()
    }
}
