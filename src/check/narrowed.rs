//! A format whose records must also be words of a language.

use std::sync::Arc;

use crate::Scanner;
use crate::automaton::ByteDfa;
use crate::input::line_end::final_line_end;
use crate::preset::format::{Evidence, Format, Frame, Keys, Ledger, Preamble, Span};
use crate::preset::{Cause, Fault};

/// A record over the format's limit is bad here, since it would not be seen whole.
#[derive(Debug)]
pub(super) struct Narrowed {
    format: Arc<dyn Format>,
    scanner: Scanner,
}

impl Narrowed {
    pub fn new(format: Arc<dyn Format>, scanner: Scanner) -> Narrowed {
        Narrowed { format, scanner }
    }
}

/// `record` without its line end.
pub(super) fn word_of<'a>(record: &'a [u8], format: &dyn Format) -> &'a [u8] {
    match format.line_end() {
        b'\n' => &record[..record.len() - final_line_end(record)],
        other => record.strip_suffix(&[other]).unwrap_or(record),
    }
}

impl Format for Narrowed {
    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        let (word, known) = (word_of(record, self), faults.len());
        self.format.judge(record, faults);
        if faults.len() == known && !self.scanner.accepts(word) {
            let at = self.scanner.scan(word).offset().map_or(0, |at| at as usize);
            let message =
                "the record lacks a pattern that is required, or has one that is excluded";
            faults.push(Fault::new(Cause::Constraint, at, message));
        }
    }

    fn sift(&self, text: &[u8], ends: &mut Vec<u32>, doubted: &mut Vec<usize>) {
        let mut own: Vec<usize> = Vec::new();
        self.format.sift(text, ends, &mut own);
        let (mut own, mut start) = (own.into_iter().peekable(), 0);
        for (index, &end) in ends.iter().enumerate() {
            let record = &text[std::mem::replace(&mut start, end as usize)..end as usize];
            if own.next_if_eq(&index).is_some() || !self.scanner.accepts(word_of(record, self)) {
                doubted.push(index);
            }
        }
    }

    fn line_end(&self) -> u8 {
        self.format.line_end()
    }

    fn record_limit(&self) -> usize {
        self.format.record_limit()
    }

    fn preamble(&self, text: &[u8], is_last: bool) -> Option<Preamble> {
        self.format.preamble(text, is_last)
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        self.format.frame(text, is_last)
    }

    fn resumes(&self, frame: Frame) -> bool {
        self.format.resumes(frame)
    }

    fn blank_message(&self) -> String {
        self.format.blank_message()
    }

    fn likely_start(&self, block: &[u8]) -> Option<usize> {
        self.format.likely_start(block)
    }

    fn prover(&self) -> Option<ByteDfa> {
        self.format.prover()
    }

    fn prover_pays_from(&self) -> u64 {
        self.format.prover_pays_from()
    }

    fn ledger(&self) -> Option<Box<dyn Ledger>> {
        self.format.ledger()
    }

    fn keys(&self, text: &[u8], spans: &[Span]) -> Keys {
        self.format.keys(text, spans)
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        self.format.advise(evidence)
    }

    fn is_preset(&self) -> bool {
        self.format.is_preset()
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        self.format.warnings(evidence)
    }

    fn unchecked(&self) -> Vec<String> {
        self.format.unchecked()
    }
}
