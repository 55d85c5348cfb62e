//! Running the engine of records only as far as the first bad one, and a little beyond.

use std::ops::{ControlFlow, Range};

use super::compiled::Compiled;
use super::origin::{Origin, bytes_of, is_whole};
use super::records::{Ask, Event, Totals};
use super::{Cause, Fault};
use crate::input::{Input, Opening};
use crate::{Error, Result, Stream};

/// How far the engine reads on behind the first bad record, to see whether there are others.
const LOOKAHEAD: usize = 1 << 20;

/// The first bad record, and the text behind it.
pub(super) struct FirstBad {
    pub line: u64,
    pub range: Range<u64>,
    pub faults: Vec<Fault>,
    /// The length of the record's part of `text`.
    pub length: usize,
    pub text: Vec<u8>,
    /// Whether `text` has no gap.
    pub is_unbroken: bool,
    /// A head that reads `text`, as long as it lives. An open quote is refuted only later.
    head: Option<Stream>,
}

impl Compiled {
    /// Runs the engine to the first bad record, and unless `is_quick` some way beyond.
    pub(super) fn find_first(
        &self,
        input: &mut Input<'_>,
        opening: Opening,
        is_quick: bool,
        may_wait: bool,
    ) -> Result<(Option<FirstBad>, Totals, Origin)> {
        let (mut first, mut origin) = (None::<FirstBad>, Origin::new(opening));
        let is_regular = self.layout.as_ref().is_some_and(|layout| layout.is_regular);
        let offset = opening.skip as u64;
        let ask = Ask { offset, stop_after: None, hurries: true, needs_bytes: origin.decodes() };
        let totals = self.engine()?.run(input, ask, |event| {
            origin.follow(&event);
            let is_enough = match (&mut first, event) {
                (None, Event::Bad(record)) => {
                    let (range, faults) = origin.place(record);
                    let (length, is_unbroken) = (record.text.len(), is_whole(record));
                    let watches = may_wait && is_regular && faults[0].cause() == Cause::Quote;
                    let head = watches.then(|| self.record().map(|text| text.scanner().stream()));
                    let (line, faults, head) = (record.line, faults.into(), head.transpose()?);
                    let text = Vec::new();
                    let bad = FirstBad { line, range, faults, length, text, is_unbroken, head };
                    first.insert(bad).add(record.text);
                    is_quick || !is_unbroken
                }
                (None, _) => false,
                (Some(first), Event::Pause) => may_wait && first.head.is_none(),
                (Some(first), event) => {
                    first.add(bytes_of(&event));
                    first.text.len() - first.length > LOOKAHEAD
                }
            };
            Ok::<_, Error>(if is_enough {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        Ok((first, totals, origin))
    }
}

impl FirstBad {
    pub fn record(&self) -> &[u8] {
        &self.text[..self.length]
    }

    fn add(&mut self, bytes: &[u8]) {
        self.text.extend_from_slice(bytes);
        self.head.take_if(|head| !head.feed(bytes));
    }

    /// Moves it behind so many bytes and lines that the engine was not shown.
    pub fn shift(&mut self, bytes: u64, lines: u64) {
        self.range = self.range.start + bytes..self.range.end + bytes;
        self.line += lines;
        for fault in &mut self.faults {
            (fault.offset, fault.line) = (fault.offset + bytes, fault.line + lines);
        }
    }
}
