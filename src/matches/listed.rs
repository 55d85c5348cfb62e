//! The matches of a long list of literals in one text.

use std::ops::Range;

use super::symbols::LineEnds;
use crate::language::list::{Folded, Listed};

pub struct ListSearch<'a> {
    listed: &'a Listed,
    lines: Option<LineEnds>,
    text: &'a [u8],
    folded: Folded,
    /// The latest answer. It holds until the search has passed its start.
    ahead: Option<Range<usize>>,
}

impl<'a> ListSearch<'a> {
    pub fn new(listed: &'a Listed, lines: Option<LineEnds>, text: &'a [u8]) -> ListSearch<'a> {
        let mut folded = Folded::default();
        listed.list.spelled(text, &mut folded);
        let mut search = ListSearch { listed, lines, text, folded, ahead: None };
        search.ahead = search.search(0);
        search
    }

    /// The leftmost-longest literal from `from` on.
    pub fn find(&mut self, from: usize) -> Option<Range<usize>> {
        if self.ahead.as_ref().is_some_and(|ahead| ahead.start < from) {
            self.ahead = self.search(from);
        }
        self.ahead.clone()
    }

    fn search(&self, from: usize) -> Option<Range<usize>> {
        let text = if self.listed.list.ignores_case() { &self.folded.text } else { self.text };
        let is_within_line = |at: Range<usize>| {
            self.lines.is_none_or(|LineEnds { terminator, may_keep_cr, .. }| {
                let takes_cr = text[at.end - 1..].starts_with(&[b'\r', terminator]);
                !text[at].contains(&terminator) && (may_keep_cr || !takes_cr)
            })
        };
        let found = self.listed.find(text, self.folded.offset(from), is_within_line)?;
        Some(self.folded.original_offset(found.start)..self.folded.original_offset(found.end))
    }
}
