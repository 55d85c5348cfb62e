//! The text conventions: a file is read the way the person who saved it meant it, but only where
//! the language has no use for the bytes in question.
//!
//! | the input has | and no word of the language | so |
//! |---|---|---|
//! | one final LF or CR LF | ends in a line end | it is not part of the word |
//! | a byte-order mark | begins with those bytes | it is skipped, and UTF-16 is decoded |
//! | CR LF line ends | holds a CR | each is read as LF |

mod file;
mod hints;
mod job;
mod pipe;
mod reject;
mod usage;

use std::sync::OnceLock;

pub(crate) use file::InOrder;
pub(crate) use job::{Device, FIND_GPU, Job};
use reject::Context;
use usage::{Feature, Usage};

use super::report::Rejection;
use crate::input::{Conventions, Opening};
use crate::language::Expr;
use crate::{Language, Result, Scanner, ScannerBuilder, Verdict};

/// The conventions that apply to one input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Reading {
    opening: Opening,
    /// Each CR LF is read as LF.
    folds: bool,
    drops_line_end: bool,
}

impl Reading {
    fn notes(self) -> Vec<String> {
        let crlf = self.folds.then(|| "CR LF was read as LF".into());
        let end = self.drops_line_end.then(|| "the final line end is not part of the word".into());
        [self.opening.note(), crlf, end].into_iter().flatten().collect()
    }
}

/// The outcome of scanning one input as text.
#[derive(Debug)]
pub(crate) struct Scanned {
    /// The scan that decided. Its offsets are not those of the input.
    pub verdict: Verdict,
    /// The input's length, unless it is a reader that was not read to its end.
    pub bytes: Option<u64>,
    /// The text conventions that applied.
    pub notes: Vec<String>,
    /// Set for a rejection, unless only the verdict was asked for.
    pub rejection: Option<Rejection>,
}

/// A compiled language, and the conventions that it leaves room for.
#[derive(Debug)]
pub(crate) struct TextScanner {
    language: Language,
    builder: ScannerBuilder,
    conventions: Conventions,
    usage: Usage,
    plain: Scanner,
    crlf: OnceLock<Scanner>,
}

impl TextScanner {
    pub(crate) fn new(
        language: &Language,
        builder: &ScannerBuilder,
        conventions: Conventions,
    ) -> Result<TextScanner> {
        let plain = builder.build(language)?;
        Ok(TextScanner {
            language: language.clone(),
            builder: builder.clone(),
            conventions,
            usage: Usage::new(language, &plain),
            plain,
            crlf: OnceLock::new(),
        })
    }

    /// The scanner of the language itself.
    pub(crate) fn scanner(&self) -> &Scanner {
        &self.plain
    }

    pub(crate) fn language(&self) -> &Language {
        &self.language
    }

    fn scanner_for(&self, reading: Reading) -> Result<&Scanner> {
        if reading.folds { self.crlf_scanner() } else { Ok(&self.plain) }
    }

    /// The scanner that reads each CR LF as LF. It is compiled on first use.
    fn crlf_scanner(&self) -> Result<&Scanner> {
        if let Some(scanner) = self.crlf.get() {
            return Ok(scanner);
        }
        let built = self.builder.build(&Language::from_expr(Expr::Crlf(self.language.clone())))?;
        Ok(self.crlf.get_or_init(|| built))
    }

    /// What to skip and decode, in an input that begins with `first`: at least the bytes that
    /// [`Opening::is_known`] asks for, or all there are.
    pub(crate) fn opening(&self, first: &[u8]) -> Opening {
        self.conventions.opening(first, |marked| !self.is_free(Feature::BeginsWith(marked.mark())))
    }

    /// Whether CR LF is read as LF, and that can make a difference.
    fn folds_crlf(&self) -> bool {
        self.conventions.crlf || self.usage.minds_crlf() && self.is_free(Feature::HoldsCr)
    }

    /// Whether a final line end is dropped, and that can make a difference.
    fn drops_line_end(&self) -> bool {
        self.usage.minds_final_line_end() && self.is_free(Feature::EndsInLf)
    }

    /// Whether an input that `reading` changes may be a word unchanged. Only padding makes it so.
    fn may_be_a_word_as_it_is(&self, reading: Reading) -> bool {
        let is_forced = self.conventions.crlf || self.conventions.encoding.is_some();
        self.usage.is_padded() && !is_forced && reading != Reading::default()
    }

    /// Whether a convention may take the bytes of `feature` for itself.
    fn is_free(&self, feature: Feature) -> bool {
        let has_words = || self.plain.stream().feed(b"");
        !self.conventions.exact && !self.usage.has_use_for(feature) && has_words()
    }
}
