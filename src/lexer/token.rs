//! What the heads find.

use std::ops::Range;
use std::{fmt, io};

/// A piece of the input, and the rule that won it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Token {
    /// The rule's number, from 0. [`Lexer::name`](super::Lexer::name) gives its name.
    pub rule: usize,
    /// The offset of the token's first byte.
    pub start: u64,
    /// The offset just past its last byte.
    pub end: u64,
}

impl Token {
    /// `start..end`, to index the slice that the token came from.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Why the tokens stopped before the end of the input.
///
/// ```
/// use dual_dfa::lexer::{Lexer, TokenError};
///
/// let lexer = Lexer::new([("word", r"\w+"), ("_blank", r"\s+")])?;
/// let last = lexer.tokenize("one\ntwö?".as_bytes()).last();
/// assert!(matches!(last, Some(Err(TokenError::Unmatched { line: 2, column: 4, .. }))));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum TokenError {
    /// No rule matches the text that follows the last token.
    #[non_exhaustive]
    Unmatched {
        /// Where that text begins, in bytes.
        offset: u64,
        /// Its line, from 1.
        line: u64,
        /// Its column, from 1, in characters.
        column: u64,
    },
    /// The input could not be read, or shrank while it was read.
    Io(io::Error),
}

impl fmt::Display for TokenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TokenError::Unmatched { line, column, .. } => {
                write!(f, "no rule matches at line {line}, column {column}")
            }
            TokenError::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for TokenError {}

/// What follows a batch of tokens.
#[derive(Clone, Copy, Debug)]
pub enum Progress {
    More,
    /// Text that no rule matches, at this offset.
    Unmatched(u64),
    End,
}
