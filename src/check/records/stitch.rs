//! The true walk, which takes the blocks in order.
//!
//! What is left undecided at the end of a block is *carried*. The start of the next block is added
//! to it, and the walk goes on there until it reaches a place at which that block's own walk has
//! been. Usually that is the end of the one record that lies across the seam.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::ops::ControlFlow;

use super::deliver::{Delivery, Stop};
use super::event::Totals;
use super::prove::Proofs;
use super::walk::{Findings, Halt, JUDGED, Place, Reach, Walker, locate};
use crate::input::pipeline::{Block, Ran};
use crate::preset::format::{Format, PieceJudge, Preamble};
use crate::preset::{Cause, Fault};
use crate::{Error, Result};

/// How much of a block is first added to the carry. It is doubled until the walks meet.
const SEAM: usize = 1024;

/// The most bytes that are held for a preamble, beyond a record's limit.
const PREAMBLE_SLACK: usize = 16 << 20;

/// A record that is too long to be held, and is passed on as it comes.
#[derive(Default)]
struct Long {
    /// Its first bytes, for the report.
    text: Vec<u8>,
    faults: Vec<Fault>,
}

/// What the carry begins with.
enum State {
    Preamble,
    Record,
    /// The rest of a broken record.
    Broken {
        long: Long,
        is_in_line: bool,
    },
    /// The rest of a record that may yet be sound. Its bytes wait in `spool`.
    Endless {
        long: Long,
        judge: Box<dyn PieceJudge>,
        len: u64,
        place: Place,
        spool: Option<File>,
    },
}

pub(super) struct Stitcher<'a> {
    format: &'a dyn Format,
    delivery: Delivery<'a>,
    state: State,
    carry: Vec<u8>,
    /// The length of the carry when it last proved too short.
    tried: usize,
    /// The blank lines in so many of its first bytes are faults.
    bad_blanks: usize,
    findings: Findings,
    has_stopped: bool,
}

impl<'a> Stitcher<'a> {
    pub fn new(format: &'a dyn Format, delivery: Delivery<'a>) -> Stitcher<'a> {
        Stitcher {
            format,
            delivery,
            state: State::Preamble,
            carry: Vec::new(),
            tried: 0,
            bad_blanks: 0,
            findings: Findings::default(),
            has_stopped: false,
        }
    }

    /// Takes the next block, with what its own walk found.
    pub fn take(&mut self, block: Block<'_>, guessed: &mut Findings) -> Result<ControlFlow<()>> {
        self.delivery.see(block.bytes);
        if !self.has_stopped {
            let outcome = self.cross(block, guessed);
            self.note(outcome)?;
        }
        // Advice must not depend on where a block ends, so it gets its whole sample.
        let is_over = self.has_stopped && !self.delivery.wants_to_see();
        Ok(if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    pub fn finish(mut self, ran: Ran) -> Result<Totals> {
        if !self.has_stopped {
            let outcome = self.advance(true, |_| false).map(drop);
            self.note(outcome)?;
        }
        Ok(self.delivery.totals(ran, !self.has_stopped))
    }

    fn note(&mut self, outcome: Result<(), Stop>) -> Result<()> {
        self.has_stopped = outcome.is_err();
        match outcome {
            Err(Stop::Failed(error)) => Err(error),
            Ok(()) | Err(Stop::Asked) => Ok(()),
        }
    }

    fn cross(&mut self, block: Block<'_>, guessed: &mut Findings) -> Result<(), Stop> {
        let (bytes, mut added) = (block.bytes, 0);
        while added < bytes.len() {
            let more = if guessed.spans.is_empty() { bytes.len() } else { (2 * added).max(SEAM) };
            let more = more.min(bytes.len());
            self.carry.extend_from_slice(&bytes[added..more]);
            added = more;
            if !self.is_worth_trying(block) {
                continue;
            }
            // The carry ends with `bytes[..added]`, so a place is known by what is left behind it.
            let index_of = |left: usize| {
                let at = added.checked_sub(left)? as u32;
                guessed.spans.binary_search_by_key(&at, |span| span.start).ok()
            };
            if self.advance(false, |left| index_of(left).is_some())? {
                let from = index_of(self.carry.len()).expect("the walks have met");
                self.carry.clear();
                self.carry.shrink_to(JUDGED);
                self.delivery.spans(bytes, guessed, from)?;
                self.carry.extend_from_slice(&bytes[guessed.end..]);
                (self.tried, self.bad_blanks) = (0, 0);
                if self.carry.len() > SEAM || block.may_wait {
                    self.advance(false, |_| false)?;
                }
                break;
            }
        }
        if block.may_wait { self.delivery.pause() } else { Ok(()) }
    }

    /// A long record is looked at again only when it has doubled, which keeps the time linear.
    fn is_worth_trying(&self, block: Block<'_>) -> bool {
        let (len, limit) = (self.carry.len(), self.format.record_limit());
        self.tried <= 4 * block.bytes.len()
            || len >= 2 * self.tried
            || (self.tried <= limit && len > limit)
            || (block.may_wait && len <= JUDGED)
    }

    /// Delivers as much of the carry as can be decided, and drops that. It returns true if it
    /// stopped before a record because `meets` said so of the number of bytes that are left.
    fn advance(&mut self, is_last: bool, meets: impl Fn(usize) -> bool) -> Result<bool, Stop> {
        let mut carry = std::mem::take(&mut self.carry);
        let mut walker = Walker::new(self.format, &carry, is_last);
        walker.bad_blanks = self.bad_blanks;
        let mut at = 0;
        let has_met = loop {
            let goes_on = match self.state {
                State::Preamble => self.preamble(&carry, &mut at, is_last)?,
                State::Broken { .. } => self.broken(&walker, &carry, &mut at)?,
                State::Endless { .. } => self.endless(&carry, &mut at, is_last)?,
                State::Record => {
                    let meets = |at: usize| meets(carry.len() - at);
                    let halt = walker.walk(at, &Proofs::default(), meets, &mut self.findings);
                    let has_keys = self.delivery.has_keys() && !self.findings.spans.is_empty();
                    let keys = has_keys.then(|| self.format.keys(&carry, &self.findings.spans));
                    self.findings.keys = keys;
                    self.delivery.spans(&carry, &mut self.findings, 0)?;
                    at = self.findings.end;
                    match halt {
                        Halt::Met => break true,
                        Halt::LongBroken(is_over) => self.open(&walker, &carry, at, is_over),
                        Halt::Endless => self.open_endless(&carry[at..])?,
                        Halt::Starved | Halt::Full => {}
                    }
                    halt != Halt::Starved
                }
            };
            if !goes_on {
                break false;
            }
        };
        self.bad_blanks = walker.bad_blanks.saturating_sub(at);
        carry.drain(..at);
        (self.tried, self.carry) = (carry.len(), carry);
        Ok(has_met)
    }

    fn preamble(&mut self, text: &[u8], at: &mut usize, is_last: bool) -> Result<bool, Stop> {
        let limit = self.format.record_limit() + PREAMBLE_SLACK;
        let (part, is_over) = (&text[..text.len().min(limit)], text.len() > limit);
        let mut preamble = match self.format.preamble(part, is_last && !is_over) {
            Some(preamble) => preamble,
            None if is_over => {
                let message = format!("the header does not end within {} MiB", limit >> 20);
                let faults = vec![Fault::new(Cause::Header, 0, message)];
                Preamble { faults, is_fatal: true, ..Preamble::default() }
            }
            None => return Ok(false),
        };
        locate(&mut preamble.faults, text, self.format.line_end());
        (*at, self.state) = (preamble.len, State::Record);
        self.delivery.preamble(text, preamble)?;
        Ok(true)
    }

    /// Begins to pass on the broken record at `at`.
    fn open(&mut self, walker: &Walker<'_>, text: &[u8], at: usize, is_over: bool) {
        let (Reach::End(known) | Reach::AtLeast { index: known, .. }) = walker.reach(at, true);
        let mut faults: Vec<Fault> = Vec::new();
        let judged = walker.judge_broken(&text[at..known], is_over, &mut faults);
        locate(&mut faults, judged, self.format.line_end());
        self.delivery.begin_long();
        let long = Long { text: judged.to_vec(), faults };
        self.state = State::Broken { long, is_in_line: true };
    }

    fn broken(&mut self, walker: &Walker<'_>, text: &[u8], at: &mut usize) -> Result<bool, Stop> {
        let State::Broken { long, is_in_line } = &mut self.state else { unreachable!() };
        if self.delivery.ask().hurries {
            self.delivery.part(&long.text, false)?;
            self.delivery.end_long(&long.text, &mut long.faults)?;
            return Err(Stop::Asked);
        }
        let reach = walker.reach(*at, *is_in_line);
        let (Reach::End(end) | Reach::AtLeast { index: end, .. }) = reach;
        self.delivery.part(&text[*at..end], false)?;
        *at = end;
        if let Reach::AtLeast { is_in_line: is_still, .. } = reach {
            *is_in_line = is_still;
            return Ok(false);
        }
        self.delivery.end_long(&long.text, &mut long.faults)?;
        self.state = State::Record;
        Ok(true)
    }

    fn open_endless(&mut self, text: &[u8]) -> Result<(), Stop> {
        let judge = self.format.piece_judge().expect("the walk has asked");
        let spool = self.delivery.ask().needs_bytes.then(tempfile::tempfile).transpose();
        let spool = spool.map_err(cannot_spool)?;
        let text = text[..JUDGED.min(self.format.record_limit())].to_vec();
        let long = Long { text, faults: Vec::new() };
        self.delivery.begin_long();
        self.state = State::Endless { long, judge, len: 0, place: Place::default(), spool };
        Ok(())
    }

    fn endless(&mut self, text: &[u8], at: &mut usize, is_last: bool) -> Result<bool, Stop> {
        let State::Endless { long, judge, len, place, spool } = &mut self.state else {
            unreachable!()
        };
        let rest = if is_last { &text[*at..] } else { whole_characters(&text[*at..]) };
        let (known, line_end) = (long.faults.len(), self.format.line_end());
        let end = judge.feed(rest, is_last, &mut long.faults);
        let piece = &rest[..end.unwrap_or(rest.len())];
        for fault in &mut long.faults[known..] {
            let mut there = Place::default();
            if let Some(before) = (fault.at as u64).checked_sub(*len) {
                there = *place;
                there.advance(&piece[..before as usize], line_end);
            }
            there.mark(fault);
        }
        place.advance(piece, line_end);
        (*at, *len) = (*at + piece.len(), *len + piece.len() as u64);
        if let Some(spool) = spool {
            spool.write_all(piece).map_err(cannot_spool)?;
        }
        // A fault with no message yet is waiting for the record's end.
        let is_told = long.faults.first().is_some_and(|fault| !fault.message().is_empty());
        let gives_up = is_told && self.delivery.ask().hurries;
        if gives_up {
            long.faults.truncate(1);
        } else if end.is_none() {
            return Ok(false);
        }
        let is_sound = long.faults.is_empty();
        match spool {
            Some(spool) => {
                spool.rewind().map_err(cannot_spool)?;
                let mut part: Vec<u8> = Vec::with_capacity(JUDGED);
                while spool.take(JUDGED as u64).read_to_end(&mut part).map_err(cannot_spool)? > 0 {
                    self.delivery.part(&part, is_sound)?;
                    part.clear();
                }
            }
            None => self.delivery.untold_part(*len, place.lines, is_sound)?,
        }
        if gives_up {
            self.delivery.end_long(&long.text, &mut long.faults)?;
            return Err(Stop::Asked);
        } else if judge.is_broken() {
            self.state = State::Broken { long: std::mem::take(long), is_in_line: false };
            return Ok(true);
        }
        self.delivery.end_long(&long.text, &mut long.faults)?;
        self.state = State::Record;
        Ok(true)
    }
}

/// `text` without a CR or the start of a character at its end, whose meaning is yet to come.
fn whole_characters(text: &[u8]) -> &[u8] {
    let held = match text {
        [.., b'\r' | 0xC2..=0xFF] => 1,
        [.., 0xE0..=0xFF, 0x80..0xC0] => 2,
        [.., 0xF0..=0xFF, 0x80..0xC0, 0x80..0xC0] => 3,
        _ => 0,
    };
    &text[..text.len() - held]
}

fn cannot_spool(error: std::io::Error) -> Stop {
    let folder = std::env::temp_dir();
    let message = format!("a very long record cannot be kept in {}: {error}", folder.display());
    Stop::Failed(Error::from(std::io::Error::new(error.kind(), message)))
}
