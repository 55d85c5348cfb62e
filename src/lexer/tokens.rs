//! The iterator over tokens, which hands out what a head has cut, a batch at a time.

use std::iter::FusedIterator;
use std::ops::Range;
use std::{fmt, io};

use super::head::Head;
use super::lone_head::LoneHead;
use super::obverse::Obverse;
use super::text::Text;
use super::token::{Progress, Token, TokenError};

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
    ///
    /// # Errors
    /// When the input cannot be read, or a reader is asked for text before the latest token, which
    /// may be gone.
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
