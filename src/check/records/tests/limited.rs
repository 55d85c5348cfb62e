//! A format with another record limit, so that short texts take the ways of very long records.

use std::sync::Arc;

use crate::automaton::ByteDfa;
use crate::preset::Fault;
use crate::preset::format::{Format, Frame, PieceJudge};

#[derive(Debug)]
pub struct Limited(pub Arc<dyn Format>, pub usize);

impl Format for Limited {
    fn record_limit(&self) -> usize {
        self.1
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        self.0.frame(text, is_last)
    }

    fn resumes(&self, frame: Frame) -> bool {
        self.0.resumes(frame)
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        self.0.judge(record, faults);
    }

    fn blank_message(&self) -> String {
        self.0.blank_message()
    }

    fn piece_judge(&self) -> Option<Box<dyn PieceJudge>> {
        self.0.piece_judge()
    }

    fn prover(&self) -> Option<ByteDfa> {
        None
    }
}
