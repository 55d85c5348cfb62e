//! The outcome of a scan.

use std::fmt;
use std::ops::Range;

use super::stats::{Plan, Stats};
use super::{Scanner, Stream};

/// Whether an input is a word of the language, and if not, where it goes wrong.
///
/// ```
/// use dual_dfa::Scanner;
///
/// let verdict = Scanner::from_pattern("([0-9]+,)*")?.scan(b"12,3x4,56,");
/// assert!(!verdict.is_accepted());
/// assert_eq!(verdict.offset(), Some(4)); // "12,3" can go on to be accepted
/// assert_eq!(verdict.valid_suffix(), Some(5)); // and "4,56," can end an accepted word
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Verdict {
    scanner: Scanner,
    plan: Plan,
    accepted: bool,
    pub(super) bytes: Option<u64>,
    pub(super) offset: Option<u64>,
    pub(super) valid_suffix: Option<u64>,
    pub(super) before_error: Option<Stream>,
    pub(super) proof: Option<Range<u64>>,
}

impl Verdict {
    pub(super) fn new(
        scanner: &Scanner,
        plan: Plan,
        accepted: bool,
        bytes: Option<u64>,
    ) -> Verdict {
        Verdict {
            scanner: scanner.clone(),
            plan,
            accepted,
            bytes,
            offset: None,
            valid_suffix: None,
            before_error: None,
            proof: None,
        }
    }

    /// Whether the input is a word of the language.
    pub fn is_accepted(&self) -> bool {
        self.accepted
    }

    /// The input's length, unless it is a reader that did not have to be read to its end.
    pub fn bytes(&self) -> Option<u64> {
        self.bytes
    }

    /// For a rejection, the length of the longest prefix with which some accepted word begins.
    /// That is the input's length when the input stops too early.
    ///
    /// When a language made with `and` or `and_not` is too large for an obverse DFA, the offset
    /// is the first at which one of its parts forces the rejection, which may be later.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// For a rejection, the length of the longest suffix with which some accepted word ends.
    /// `None` for a reader, and when it would take a reverse DFA that does not fit.
    pub fn valid_suffix(&self) -> Option<u64> {
        self.valid_suffix
    }

    /// For a rejected slice or source: a head that stands at the start, or at least 4 bytes and
    /// at most some megabytes before `offset`.
    pub(crate) fn before_error(&self) -> Option<Stream> {
        self.before_error.clone()
    }

    /// For a rejected slice or source: the byte on which a head died, or an empty range when it
    /// was the join that failed.
    pub(crate) fn proof(&self) -> Option<Range<u64>> {
        self.proof.clone()
    }

    /// Lines that give the plan and why, the sizes, the kernels, and where the heads met. They are
    /// for people, and their wording may change.
    pub fn stats(&self) -> impl fmt::Display + '_ {
        Stats { automata: self.scanner.automata(), plan: self.plan, len: self.bytes }
    }
}

impl fmt::Debug for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verdict")
            .field("accepted", &self.accepted)
            .field("bytes", &self.bytes)
            .field("offset", &self.offset)
            .field("valid_suffix", &self.valid_suffix)
            .finish_non_exhaustive()
    }
}
