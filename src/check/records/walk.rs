//! Going through a text record by record. This is where it is decided what a record is.
//!
//! Every decision rests on the bytes from the record's start on, and on no more of them than the
//! format's limit. When the text ends too soon for one, the walk halts, to be taken up with more.

use memchr::{memchr, memchr_iter, memrchr};

use super::prove::Proofs;
use crate::preset::format::{Format, Frame, Keys, Kind, Span};
use crate::preset::{Cause, Fault};
use crate::scan::Position;

/// Of a broken record, the judge sees the whole lines in this many bytes, and at least the first.
pub(super) const JUDGED: usize = 1 << 20;

/// A walk pauses after so many faults, or so many calls of the judge. That bounds its memory.
const MOST_FAULTS: usize = 8 << 10;
const MOST_JUDGED: usize = 128 << 10;

/// A span that is not a sound record.
#[derive(Debug)]
pub(super) struct Odd {
    pub index: usize,
    /// The number of line ends between the walk's start and it.
    pub lines: u64,
    /// Their lines count from 0, at the span's start.
    pub faults: Vec<Fault>,
}

/// What a walk found. The spans follow one another.
#[derive(Default)]
pub(super) struct Findings {
    pub spans: Vec<Span>,
    pub odd: Vec<Odd>,
    /// Where the walk halted, and the number of line ends that it had passed.
    pub end: usize,
    pub lines: u64,
    pub keys: Option<Keys>,
}

/// Why a walk halted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// The text ends here, or too soon to say what begins here.
    Starved,
    /// It has found as much as it may hold.
    Full,
    /// The caller said so.
    Met,
    /// A broken record begins here, too long to be held. The flag says that its frame passed the
    /// limit.
    LongBroken(bool),
    /// A record over the limit begins here, which the format can judge piece by piece.
    Endless,
}

/// How far a broken record is known to reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    End(usize),
    /// At least to this index, which may lie within a line.
    AtLeast {
        index: usize,
        is_in_line: bool,
    },
}

pub(super) struct Walker<'a> {
    format: &'a dyn Format,
    text: &'a [u8],
    is_last: bool,
    limit: usize,
    line_end: u8,
    /// The blank lines before this index are known to be faults.
    pub bad_blanks: usize,
}

impl<'a> Walker<'a> {
    pub fn new(format: &'a dyn Format, text: &'a [u8], is_last: bool) -> Walker<'a> {
        let (limit, line_end) = (format.record_limit(), format.line_end());
        Walker { format, text, is_last, limit, line_end, bad_blanks: 0 }
    }

    /// Walks from `at`, where a record is taken to begin, until `meets` says so of such a place.
    pub fn walk(
        &mut self,
        mut at: usize,
        proofs: &Proofs,
        mut meets: impl FnMut(usize) -> bool,
        findings: &mut Findings,
    ) -> Halt {
        findings.spans.clear();
        findings.odd.clear();
        let (mut counted, mut lines) = (at, 0);
        let (mut passed, mut judged, mut all_faults) = (0, 0, 0);
        let mut faults: Vec<Fault> = Vec::new();
        let halt = loop {
            if meets(at) {
                break Halt::Met;
            } else if at == self.text.len() {
                break Halt::Starved;
            } else if judged == MOST_JUDGED || all_faults >= MOST_FAULTS {
                break Halt::Full;
            }
            let mut start = at as u32;
            if let ends @ [.., last] = proofs.from(start, &mut passed) {
                let span = |&end: &u32| Span {
                    start: std::mem::replace(&mut start, end),
                    end,
                    kind: Kind::Sound,
                };
                findings.spans.extend(ends.iter().map(span));
                at = *last as usize;
                continue;
            }
            let (end, kind) = match self.step(at, &mut faults) {
                Ok(step) => step,
                Err(halt) => break halt,
            };
            if kind != Kind::Sound {
                lines += count_lines(&self.text[counted..at], self.line_end);
                counted = at;
                all_faults += faults.len();
                locate(&mut faults, &self.text[at..end], self.line_end);
                let faults = std::mem::take(&mut faults);
                findings.odd.push(Odd { index: findings.spans.len(), lines, faults });
            }
            findings.spans.push(Span { start, end: end as u32, kind });
            (at, judged) = (end, judged + 1);
        };
        findings.end = at;
        findings.lines = lines + count_lines(&self.text[counted..at], self.line_end);
        halt
    }

    /// The end and the kind of what begins at `at`.
    fn step(&mut self, at: usize, faults: &mut Vec<Fault>) -> Result<(usize, Kind), Halt> {
        match self.frame(at) {
            Some(Frame::Sound(len)) => {
                self.format.judge(&self.text[at..at + len], faults);
                Ok((at + len, if faults.is_empty() { Kind::Sound } else { Kind::Faulty }))
            }
            Some(Frame::Skipped(len)) => Ok((at + len, Kind::Skipped)),
            Some(Frame::Blank(len)) => {
                if at >= self.bad_blanks && self.are_trailing(at)? {
                    return Ok((self.text.len(), Kind::Skipped));
                }
                faults.push(Fault::new(Cause::Blank, 0, self.format.blank_message()));
                Ok((at + len, Kind::Broken))
            }
            Some(Frame::Unknown) => Err(Halt::Starved),
            None if self.format.piece_judge().is_some() => Err(Halt::Endless),
            frame @ (Some(Frame::Broken) | None) => {
                let is_over = frame.is_none();
                match self.reach(at, true) {
                    Reach::End(end) if end - at <= JUDGED => {
                        self.judge_broken(&self.text[at..end], is_over, faults);
                        Ok((end, Kind::Broken))
                    }
                    Reach::End(_) => Err(Halt::LongBroken(is_over)),
                    Reach::AtLeast { index, .. } => {
                        let known = &self.text[at..index];
                        let has_first_line =
                            || known.len() > self.limit || memchr(self.line_end, known).is_some();
                        let is_long = known.len() > JUDGED && has_first_line();
                        Err(if is_long { Halt::LongBroken(is_over) } else { Halt::Starved })
                    }
                }
            }
        }
    }

    /// What begins at `at`. `None` if that cannot be told within the limit.
    fn frame(&self, at: usize) -> Option<Frame> {
        let rest = &self.text[at..];
        if rest.len() > self.limit {
            return Some(self.format.frame(&rest[..self.limit], false))
                .filter(|&frame| frame != Frame::Unknown);
        }
        Some(self.format.frame(rest, self.is_last))
    }

    /// Whether only blank lines follow from `start` on, and no more of them than the limit.
    fn are_trailing(&mut self, start: usize) -> Result<bool, Halt> {
        let mut at = start;
        while at - start <= self.limit {
            if at == self.text.len() {
                return if self.is_last { Ok(true) } else { Err(Halt::Starved) };
            }
            match self.frame(at) {
                Some(Frame::Blank(len)) => at += len,
                Some(Frame::Unknown) => return Err(Halt::Starved),
                _ => break,
            }
        }
        self.bad_blanks = at;
        Ok(false)
    }

    /// Looks for the end of a broken record, from `at` on. `is_in_line` says that the line at `at`
    /// belongs to it.
    pub fn reach(&self, mut at: usize, mut is_in_line: bool) -> Reach {
        let len = self.text.len();
        loop {
            if is_in_line {
                match memchr(self.line_end, &self.text[at..]) {
                    Some(end) => (at, is_in_line) = (at + end + 1, false),
                    None => at = len,
                }
            }
            if at == len {
                let open = Reach::AtLeast { index: len, is_in_line };
                return if self.is_last { Reach::End(len) } else { open };
            }
            match self.frame(at) {
                Some(Frame::Unknown) => return Reach::AtLeast { index: at, is_in_line },
                Some(frame) if self.format.resumes(frame) => return Reach::End(at),
                None if self.format.piece_judge().is_some() => return Reach::End(at),
                _ => is_in_line = true,
            }
        }
    }

    /// Says what is wrong with the broken record that `known` begins, and returns the part of it
    /// that was looked at. `is_over` says that its frame passed the limit.
    pub fn judge_broken<'t>(
        &self,
        known: &'t [u8],
        is_over: bool,
        faults: &mut Vec<Fault>,
    ) -> &'t [u8] {
        let limit = || match self.limit >> 20 {
            0 => format!("the record limit of {} bytes", self.limit),
            mebibytes => format!("the record limit of {mebibytes} MiB"),
        };
        let first_line = memchr(self.line_end, known).map_or(known.len(), |end| end + 1);
        if first_line > self.limit {
            faults.push(Fault::new(Cause::Length, 0, format!("the line passes {}", limit())));
            return &known[..known.len().min(JUDGED)];
        }
        let text = match known.get(..JUDGED).filter(|_| known.len() > JUDGED) {
            Some(part) => &known[..memrchr(self.line_end, part).map_or(first_line, |end| end + 1)],
            None => known,
        };
        self.format.judge(text, faults);
        match faults.last_mut() {
            Some(fault) if is_over => fault.add_remark(&format!("it passes {}", limit())),
            Some(_) => {}
            None if is_over => {
                faults.push(Fault::new(Cause::Length, 0, format!("the record passes {}", limit())));
            }
            None => faults.push(Fault::new(Cause::Syntax, 0, "the record has no proper end")),
        }
        text
    }
}

pub(super) fn count_lines(text: &[u8], line_end: u8) -> u64 {
    memchr_iter(line_end, text).count() as u64
}

/// A line and a column, which count from 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub lines: u64,
    in_line: Position,
}

impl Place {
    pub fn advance(&mut self, mut text: &[u8], line_end: u8) {
        if let Some(end) = memrchr(line_end, text) {
            self.lines += count_lines(&text[..=end], line_end);
            (self.in_line, text) = (Position::default(), &text[end + 1..]);
        }
        self.in_line.advance(text);
    }

    pub fn mark(self, fault: &mut Fault) {
        (fault.line, fault.column) = (self.lines, self.in_line.characters + 1);
    }
}

/// Puts `faults` in order, and gives each its column and its line within `record`.
pub(super) fn locate(faults: &mut [Fault], record: &[u8], line_end: u8) {
    faults.sort_by_key(|fault| fault.at);
    let (mut place, mut done) = (Place::default(), 0);
    for fault in faults {
        fault.at = fault.at.min(record.len());
        place.advance(&record[done..fault.at], line_end);
        place.mark(fault);
        done = fault.at;
    }
}
