//! The text conventions: a file is read the way the person who saved it meant it, but only where
//! the language has no use for the bytes in question.
//!
//! | the input has | and no word of the language | so |
//! |---|---|---|
//! | one final LF or CR LF | ends in a line end | it is not part of the word |
//! | a byte-order mark | begins with those bytes | it is skipped, and UTF-16 is decoded |
//! | CR LF line ends | holds a CR | each is read as LF |

mod encoding;
mod usage;

use std::sync::OnceLock;

pub use encoding::{Decoder, Encoding, Opening};
pub use usage::{Feature, Usage};

use crate::construct::language::Expr;
use crate::{Language, Result, Scanner, ScannerBuilder};

/// What the user has said about the conventions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    /// None applies unless it is forced.
    pub exact: bool,
    /// Read each CR LF as LF, whatever the language.
    pub crlf: bool,
    /// Decode from this encoding and skip its mark, whatever the language.
    pub encoding: Option<Encoding>,
}

/// A compiled language, and the conventions that it leaves room for.
#[derive(Debug)]
pub struct TextScanner {
    language: Language,
    builder: ScannerBuilder,
    conventions: Conventions,
    usage: Usage,
    plain: Scanner,
    crlf: OnceLock<Scanner>,
}

impl TextScanner {
    pub fn new(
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
    pub fn scanner(&self) -> &Scanner {
        &self.plain
    }

    /// The scanner that reads each CR LF as LF. It is compiled on first use.
    pub fn crlf_scanner(&self) -> Result<&Scanner> {
        if let Some(scanner) = self.crlf.get() {
            return Ok(scanner);
        }
        let built = self.builder.build(&Language::from_expr(Expr::Crlf(self.language.clone())))?;
        Ok(self.crlf.get_or_init(|| built))
    }

    /// Whether each CR LF is to be read as LF.
    pub fn reads_crlf_as_lf(&self) -> bool {
        self.conventions.crlf || self.is_free(Feature::HoldsCr)
    }

    /// What to skip and decode, in an input that begins with `first`: at least the bytes that
    /// [`Opening::is_known`] asks for, or all there are.
    pub fn opening(&self, first: &[u8]) -> Opening {
        match (self.conventions.encoding, Encoding::of_mark(first)) {
            (None, Some(marked)) if !self.is_free(Feature::BeginsWith(marked.mark())) => {
                Opening::default()
            }
            (forced, _) => Opening::of(first, forced),
        }
    }

    /// Whether a convention may take the bytes of `feature` for itself.
    fn is_free(&self, feature: Feature) -> bool {
        !self.conventions.exact && !self.usage.has_use_for(feature)
    }
}
