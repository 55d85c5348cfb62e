//! The iterator over tokens, which hands out what a head has cut, a batch at a time.

use std::iter::FusedIterator;
use std::ops::Range;
use std::{fmt, io};

use super::head::Head;
use super::lone_head::LoneHead;
use super::obverse::Obverse;
use super::text::Text;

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

enum Heads<'a> {
    Two(Head<'a>),
    One(LoneHead<'a>),
}

/// The tokens of one input, in order. It ends after the first error.
pub struct Tokens<'a> {
    heads: Heads<'a>,
    text: Text<'a>,
    batch: Vec<Token>,
    /// How many tokens of the batch have been handed out.
    taken: usize,
    progress: Progress,
}

impl<'a> Tokens<'a> {
    pub(super) fn by_two_heads(head: Head<'a>, text: Text<'a>) -> Tokens<'a> {
        Tokens::new(Heads::Two(head), text)
    }

    pub(super) fn by_lone_head(obverse: &'a Obverse, text: Text<'a>) -> Tokens<'a> {
        Tokens::new(Heads::One(LoneHead::new(obverse)), text)
    }

    fn new(heads: Heads<'a>, text: Text<'a>) -> Tokens<'a> {
        Tokens { heads, text, batch: Vec::new(), taken: 0, progress: Progress::More }
    }

    /// The bytes of `range`, or as many of them as the input has.
    ///
    /// It is an error to ask a reader for text before the latest token, which may be gone.
    ///
    /// ```
    /// use dual_dfa::lexer::Lexer;
    ///
    /// let lexer = Lexer::new([("word", "[a-z]+"), ("_blank", " ")])?;
    /// let mut tokens = lexer.tokenize_reader(&b"head tail"[..]);
    /// let mut words = Vec::new();
    /// while let Some(token) = tokens.next().transpose()? {
    ///     words.push(tokens.text(token.start..token.end)?.to_vec());
    /// }
    /// assert_eq!(words, [b"head", b"tail"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn text(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        self.text.get(range)
    }

    /// Makes the next batch. Returns false when there is none.
    #[inline(never)]
    fn refill(&mut self) -> Result<bool, TokenError> {
        self.batch.clear();
        self.taken = 0;
        while self.batch.is_empty() {
            let progress = match std::mem::replace(&mut self.progress, Progress::End) {
                Progress::More => match &mut self.heads {
                    Heads::Two(head) => head.advance(&mut self.batch),
                    Heads::One(head) => head.advance(&mut self.text, &mut self.batch),
                },
                Progress::Unmatched(offset) => {
                    let place = self.text.place(offset).map_err(TokenError::Io)?;
                    let (line, column) = (place.lines + 1, place.characters + 1);
                    return Err(TokenError::Unmatched { offset, line, column });
                }
                Progress::End => return Ok(false),
            };
            self.progress = progress.map_err(TokenError::Io)?;
        }
        Ok(true)
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<Token, TokenError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(&token) = self.batch.get(self.taken) {
                self.taken += 1;
                return Some(Ok(token));
            }
            match self.refill() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl FusedIterator for Tokens<'_> {}

impl fmt::Debug for Tokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").finish_non_exhaustive()
    }
}
