//! What a run through the lines came to.

/// What a [`LineFilter`](super::LineFilter) found in one input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub(crate) selected: u64,
    pub(crate) lines: Option<u64>,
    pub(crate) bytes: u64,
    pub(crate) threads: usize,
    pub(super) stopped_at: Option<u64>,
    pub(super) not_utf8: u64,
    pub(super) sample: Vec<u8>,
}

impl Tally {
    /// The number of selected lines.
    pub fn selected(&self) -> u64 {
        self.selected
    }

    /// The number of all lines, if they were numbered and the input was read to its end.
    pub fn lines(&self) -> Option<u64> {
        self.lines
    }

    /// The bytes of text that were read.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The number of threads that read them.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The offset behind the last selected line, if that line was the last one allowed by
    /// [`max_count`](super::LineFilterBuilder::max_count) and was read to its end.
    pub fn stopped_at(&self) -> Option<u64> {
        self.stopped_at
    }

    /// How many lines were left out that are not UTF-8, while a pattern asks for characters beyond
    /// ASCII, as `.` and `\w` do. Those lines may be in another encoding.
    ///
    /// It is a hint, which must cost little: a search counts them only if there is one in the
    /// first 4 MiB, lines of more than 1 MiB may be missed, and an inverted filter counts none.
    pub fn not_utf8(&self) -> u64 {
        self.not_utf8
    }

    /// The start of the text, if no line was selected and
    /// [`keep_sample`](super::LineFilterBuilder::keep_sample) asked for it.
    pub fn sample(&self) -> &[u8] {
        &self.sample
    }
}
