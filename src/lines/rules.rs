//! What a line is, and what a run through the lines is asked for.

use memchr::{memchr_iter, memrchr};

use crate::input::Conventions;

/// What becomes of a CR that stands just before a line's terminator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FinalCr {
    /// It is part of the word.
    Kept,
    /// The line is accepted when it is a word with the CR or without it.
    Optional,
    /// It is no part of the word.
    Dropped,
}

impl FinalCr {
    /// The rule for lines that end in LF. By default CR LF is a line end too, and yet a word of
    /// the language is accepted byte for byte.
    pub fn of(conventions: Conventions) -> FinalCr {
        match conventions {
            Conventions { crlf: true, .. } => FinalCr::Dropped,
            Conventions { exact: true, .. } => FinalCr::Kept,
            _ => FinalCr::Optional,
        }
    }

    /// The verdict on a line that ends in a CR, from the verdicts with it and without it.
    pub fn accepts(self, with: impl FnOnce() -> bool, without: impl FnOnce() -> bool) -> bool {
        match self {
            FinalCr::Kept => with(),
            FinalCr::Optional => without() || with(),
            FinalCr::Dropped => without(),
        }
    }

    /// The verdict on `line`, which lacks its terminator, from the verdicts on words.
    #[inline]
    pub fn accepts_line(self, line: &[u8], mut accepts: impl FnMut(&[u8]) -> bool) -> bool {
        match line.strip_suffix(b"\r") {
            Some(shorter) if self != FinalCr::Kept => {
                accepts(shorter) || self == FinalCr::Optional && accepts(line)
            }
            _ => accepts(line),
        }
    }
}

/// What a line is, and which lines are selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LineRules {
    /// The byte that ends a line. The input's last line may lack it.
    pub terminator: u8,
    pub final_cr: FinalCr,
    /// Select the rejected lines rather than the accepted ones.
    pub invert: bool,
}

impl LineRules {
    /// The number of lines that end in `text`.
    #[inline]
    pub(super) fn count_lines(self, text: &[u8]) -> usize {
        memchr_iter(self.terminator, text).count()
    }

    /// The start of the line that `text` ends within.
    #[inline]
    pub(super) fn last_start(self, text: &[u8]) -> usize {
        memrchr(self.terminator, text).map_or(0, |end| end + 1)
    }

    /// How many of the first `most` lines `text` has, and their length.
    pub(super) fn first_lines(self, text: &[u8], most: u64) -> (u64, usize) {
        let ends = (1..=most).zip(memchr_iter(self.terminator, text));
        ends.last().map_or((0, 0), |(count, end)| (count, end + 1))
    }
}

/// What a run is asked for. The default only counts the selected lines.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineRequest {
    /// How many selected lines are handed over. Later ones are only counted, which is faster.
    pub report: u64,
    /// Stop reading once so many lines are selected.
    pub stop_after: Option<u64>,
    /// Count all lines, to number them.
    pub numbers: bool,
    /// How many lines are handed over with each selected one.
    pub before: u64,
    pub after: u64,
    /// What is added to every offset.
    pub skipped: u64,
    /// How many of the first bytes are kept while no line is selected.
    pub sample: usize,
    /// The lines that are neither selected nor UTF-8 are counted, unless there is none in so many
    /// bytes at the start.
    pub watches_utf8: u64,
}
