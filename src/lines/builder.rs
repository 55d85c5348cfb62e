//! The choices that a line filter is built with.

use super::engine::Engine;
use super::filter::LineFilter;
use super::rules::{FinalCr, LineRequest, LineRules};
use super::scanner::LineScanner;
use super::text::{asks_for_utf8, is_search};
use crate::input::Conventions;
use crate::input::pipeline::Pace;
use crate::language::Expr;
use crate::matches::{Finder, LineEnds};
use crate::{Language, Result, ScannerBuilder, threads};

/// A search that finds nothing but UTF-8 in so many bytes stops looking for anything else.
const WATCHED_IN_A_SEARCH: u64 = 4 << 20;

/// Builds a [`LineFilter`] with other choices than the usual ones.
///
/// ```
/// use dual_dfa::input::Input;
/// use dual_dfa::lines::LineFilter;
/// use dual_dfa::{Error, Language};
///
/// let number = Language::pattern("[0-9]+")?;
/// let filter = LineFilter::builder().find(&number).build(&number.clone().anywhere())?;
///
/// let mut offsets = Vec::new();
/// filter.for_each(&mut Input::from_bytes(b"none\n1 or 22\n"), |lines| {
///     offsets.extend(lines.matches().map(|at| lines.offset() + at.start as u64));
///     Ok::<(), Error>(())
/// })?;
/// assert_eq!(offsets, [5, 10]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct LineFilterBuilder {
    scanner: ScannerBuilder,
    conventions: Conventions,
    terminator: u8,
    invert: bool,
    request: LineRequest,
    sought: Option<Language>,
}

impl Default for LineFilterBuilder {
    fn default() -> LineFilterBuilder {
        LineFilterBuilder {
            scanner: ScannerBuilder::default(),
            conventions: Conventions::default(),
            terminator: b'\n',
            invert: false,
            request: LineRequest::default(),
            sought: None,
        }
    }
}

impl LineFilterBuilder {
    /// The threads, the kernel, the size limit and the block size.
    pub fn scanner(self, scanner: ScannerBuilder) -> LineFilterBuilder {
        LineFilterBuilder { scanner, ..self }
    }

    /// How line ends, marks and encodings are taken. By default a line that ends in CR LF is
    /// accepted when it is a word with its CR or without, and a byte-order mark with which no word
    /// begins is skipped and says how to decode the rest.
    pub fn conventions(self, conventions: Conventions) -> LineFilterBuilder {
        LineFilterBuilder { conventions, ..self }
    }

    /// Whether lines end in NUL instead of LF. CR and LF are then bytes like any other, unless the
    /// conventions say to read CR LF as LF.
    pub fn null_data(self, null_data: bool) -> LineFilterBuilder {
        LineFilterBuilder { terminator: if null_data { 0 } else { b'\n' }, ..self }
    }

    /// Whether the lines are selected that are not words.
    pub fn invert(self, invert: bool) -> LineFilterBuilder {
        LineFilterBuilder { invert, ..self }
    }

    /// Whether lines are numbered, which takes a little time.
    pub fn line_numbers(mut self, numbers: bool) -> LineFilterBuilder {
        self.request.numbers = numbers;
        self
    }

    /// Stops reading an input after so many selected lines, and the context of the last.
    pub fn max_count(mut self, lines: u64) -> LineFilterBuilder {
        self.request.stop_after = Some(lines);
        self
    }

    /// Hands over so many lines before and after each selected one too. No line comes twice.
    pub fn context(mut self, before: u64, after: u64) -> LineFilterBuilder {
        (self.request.before, self.request.after) = (before, after);
        self
    }

    /// Has the words of `sought` found within the lines, on all threads, for
    /// [`Lines::matches`](super::Lines::matches). No match spans two lines, and each line that is
    /// handed over is then held in memory.
    pub fn find(self, sought: &Language) -> LineFilterBuilder {
        LineFilterBuilder { sought: Some(sought.clone()), ..self }
    }

    /// Keeps up to so many of the first bytes of a text in which no line is selected, for
    /// [`Tally::sample`](super::Tally::sample). With them one can find out why, even of a pipe.
    pub fn keep_sample(mut self, bytes: usize) -> LineFilterBuilder {
        self.request.sample = bytes;
        self
    }

    /// Compiles `language`.
    ///
    /// # Errors
    /// When a language passes a limit, the kernel cannot run here, or the mode is one with a tail.
    pub fn build(&self, language: &Language) -> Result<LineFilter> {
        let LineFilterBuilder { ref scanner, conventions, terminator, invert, .. } = *self;
        let (final_cr, folds_crlf) = match terminator {
            b'\n' => (FinalCr::of(conventions), false),
            _ => (FinalCr::Kept, conventions.crlf),
        };
        let read = |language: &Language| match folds_crlf {
            true => Language::from_expr(Expr::Crlf(language.clone())),
            false => language.clone(),
        };
        let engine =
            Engine::new(&read(language), scanner, LineRules { terminator, final_cr, invert })?;

        let (may_drop_cr, may_keep_cr) = (final_cr != FinalCr::Kept, final_cr != FinalCr::Dropped);
        let ends = LineEnds { terminator, may_drop_cr, may_keep_cr };
        let finder =
            |sought: &Language| Finder::with(&read(sought), scanner.size_limit, Some(ends));
        let finder = self.sought.as_ref().map(finder).transpose()?;

        let watches_utf8 = match !invert && asks_for_utf8(language) {
            true if is_search(language) => WATCHED_IN_A_SEARCH,
            true => u64::MAX,
            false => 0,
        };
        let pace =
            Pace { threads: threads::resolve(scanner.threads), block_size: scanner.block_size };
        let request = LineRequest { watches_utf8, ..self.request };
        Ok(LineFilter::from_parts(
            LineScanner { engine, finder, pace },
            language,
            conventions,
            request,
        ))
    }
}
