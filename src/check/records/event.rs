//! What the engine is asked, and what it answers.

use std::ops::Range;

use crate::preset::Fault;
use crate::preset::format::{Count, Span};

/// How to run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ask {
    /// The number of bytes before the text, such as a byte-order mark. Offsets include them.
    pub offset: u64,
    /// Stop after this many bad records.
    pub stop_after: Option<u64>,
    /// Stop within a bad record that is too long to hold, rather than look for its end.
    pub hurries: bool,
    /// Whether the sink uses the bytes of every record. If not, it is not told those of a record
    /// that is too long to hold, which would have to wait in a temporary file.
    pub needs_bytes: bool,
}

/// The next part of the input. Every byte comes in exactly one event other than `Bad`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    /// The header and all that stands above it. It is the first event, even if it is empty.
    Head(&'a [u8]),
    Sound(Run<'a>),
    /// Lines that are no record, such as comments or trailing blank lines.
    Skipped(&'a [u8]),
    /// The bytes of bad records. Those of a long one come in several parts.
    BadBytes(Run<'a>),
    /// A bad record, after its last byte.
    Bad(&'a BadRecord<'a>),
    /// The input has nothing more for now, so output should not be held back.
    Pause,
}

/// Consecutive records, or a part of one long record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run<'a> {
    pub bytes: &'a [u8],
    /// The records that begin here. Only differences between their places have a meaning.
    pub(super) spans: &'a [Span],
}

impl<'a> Run<'a> {
    /// The bytes of each record that begins here. There is none in a long record's later parts.
    pub fn records(&self) -> impl ExactSizeIterator<Item = &'a [u8]> + use<'a> {
        let (bytes, first) = (self.bytes, self.spans.first().map_or(0, |span| span.start));
        let of =
            move |span: &Span| &bytes[(span.start - first) as usize..(span.end - first) as usize];
        self.spans.iter().map(of)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct BadRecord<'a> {
    /// From 1. A header is record 1.
    pub number: u64,
    pub line: u64,
    /// With its line end.
    pub range: Range<u64>,
    /// Its bytes. Of a broken or endless record they are only the first MiB or so, and a fault may
    /// lie beyond them.
    pub text: &'a [u8],
    /// At least one.
    pub faults: &'a [Fault],
}

/// What a run came to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    /// The number of records that were read, with the header.
    pub records: u64,
    pub bad: u64,
    /// The offset behind the last of them.
    pub bytes: u64,
    /// The offset behind what was taken from the input, which is more after an early stop.
    pub read: u64,
    /// Whether the run went on to the input's end.
    pub is_whole: bool,
    pub threads: usize,
    /// The largest count first.
    pub tally: Vec<Count>,
    pub advice: Vec<String>,
    pub warnings: Vec<String>,
}
