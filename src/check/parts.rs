//! What a check of every record hands over.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::Fault;
use super::report::{Rejection, Rendered};

/// The next thing that [`Check::records`](super::Check::records) has found.
///
/// The bytes come only [when asked for](super::Check::with_bytes). They are the input's own, also
/// if it is decoded, and together they are all of it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Part<'a> {
    /// A byte-order mark, the header, and whatever stands between. It comes first, and may be
    /// empty.
    Head(&'a [u8]),
    /// Sound records, or lines that are no record and no fault, such as comments.
    SoundBytes(&'a [u8]),
    /// A bad record. A very long one comes in several pieces.
    BadBytes(&'a [u8]),
    /// What is wrong with a record. It follows that record's bytes.
    Bad(&'a BadRecord<'a>),
    /// The input has nothing more for now, so output should not be held back.
    Pause,
}

/// A record that is not sound, and why.
pub struct BadRecord<'a> {
    pub(super) number: u64,
    pub(super) line: u64,
    pub(super) range: Range<u64>,
    pub(super) length: u64,
    pub(super) faults: Cow<'a, [Fault]>,
    pub(super) detail: Detail<'a>,
}

pub(super) enum Detail<'a> {
    /// A line that an automaton has rejected.
    Line(Rejection),
    /// The start of a record that a judge has, and a way to ask the automaton.
    Record(&'a [u8], &'a (dyn Fn() -> Rejection + Sync)),
}

impl BadRecord<'_> {
    /// Its number, from 1. A header is record 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The line on which it begins, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Its bytes in the input, with its line end.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The number of its bytes, without its line end.
    pub fn bytes(&self) -> u64 {
        self.length
    }

    /// One fault for each bad field, or else for the record. There is at least one.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Where it first goes wrong, and what could have stood there. This may build an automaton.
    pub fn rejection(&self) -> Rejection {
        match &self.detail {
            Detail::Line(rejection) => rejection.clone(),
            Detail::Record(_, reject) => reject(),
        }
    }

    /// Its faults as people read them, in an input called `name`.
    pub fn display<'a>(&'a self, name: &'a str) -> Rendered<'a> {
        match &self.detail {
            Detail::Line(rejection) => rejection.display(name),
            Detail::Record(text, _) => Rendered::of_faults(name, &self.faults, text),
        }
    }
}

impl fmt::Debug for BadRecord<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BadRecord")
            .field("number", &self.number)
            .field("line", &self.line)
            .field("range", &self.range)
            .field("faults", &self.faults)
            .finish_non_exhaustive()
    }
}
