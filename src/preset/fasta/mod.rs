//! FASTA: a title line that begins with `>`, and the lines of a sequence up to the next title.

mod judge;

use memchr::{memchr_iter, memmem};

use self::judge::Judge;
use super::fault::Fault;
use super::format::{Evidence, Format, Frame, PieceJudge};
use super::line::{HELD_LIMIT, blank_or_broken, warn_if_empty};
use super::tabulate::compile;
use crate::automaton::ByteDfa;

/// Exactly the inputs with no bad record.
pub(super) const PATTERN: &str = r"(?x-u) (\r?\n)*
    (
        > [^\r\n]+ ((\r?\n)+ [A-Za-z*.-]+)+
        ( (\r?\n)+ > [^\r\n]+ ((\r?\n)+ [A-Za-z*.-]+)+ )*
        (\r?\n)*
    )?";

const RECORDS: &str = r"(?x-u) ( > [^\r\n]+ (\r?\n)+ ([A-Za-z*.-]+ (\r?\n)+)+ )*";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fasta;

/// Where each title begins, other than in the first line.
fn later_titles(text: &[u8]) -> impl Iterator<Item = usize> {
    memchr_iter(b'>', text).filter(|&at| at > 0 && text[at - 1] == b'\n')
}

impl Format for Fasta {
    fn record_limit(&self) -> usize {
        HELD_LIMIT
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        if text[0] == b'>' {
            let end = later_titles(text).next().or(is_last.then_some(text.len()));
            return end.map_or(Frame::Unknown, Frame::Sound);
        }
        match blank_or_broken(text, is_last) {
            Frame::Blank(len) => Frame::Skipped(len),
            frame => frame,
        }
    }

    fn resumes(&self, frame: Frame) -> bool {
        matches!(frame, Frame::Sound(_))
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        Judge::default().feed(record, true, faults);
    }

    fn piece_judge(&self) -> Option<Box<dyn PieceJudge>> {
        Some(Box::<Judge>::default())
    }

    fn likely_start(&self, block: &[u8]) -> Option<usize> {
        memmem::find(block, b"\n>").map(|end| end + 1)
    }

    fn prover(&self) -> Option<ByteDfa> {
        compile(RECORDS)
    }

    fn split(&self, text: &[u8], ends: &mut Vec<u32>) {
        ends.extend(later_titles(text).map(|at| at as u32));
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        warn_if_empty(evidence)
    }
}
