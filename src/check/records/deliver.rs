//! Handing records to the sink in order, with their numbers and lines, and counting their faults.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::event::{Ask, BadRecord, Event, Run, Totals};
use super::walk::{Findings, Odd, count_lines, locate};
use crate::Error;
use crate::input::pipeline::Ran;
use crate::preset::format::{Count, Evidence, Format, Kind, Ledger, Preamble, Span, Specimen};
use crate::preset::mistaken::what_it_is;
use crate::preset::{Cause, Fault};

/// What is kept to advise from: the bytes of the input's start and of each bad record, and the
/// number of such records for each row of the tally, and in all.
const SAMPLE: usize = 64 << 10;
const SPECIMENS_OF_A_KIND: u64 = 16;
const SPECIMENS: usize = 256;

/// Why a run ends early.
pub(super) enum Stop {
    Asked,
    Failed(Error),
}

/// A place in the input.
#[derive(Clone, Copy)]
struct Cursor {
    offset: u64,
    line: u64,
}

pub(super) struct Delivery<'a> {
    format: &'a dyn Format,
    ask: Ask,
    sink: &'a mut (dyn FnMut(Event<'_>) -> ControlFlow<()> + Send),
    ledger: Option<Box<dyn Ledger>>,
    /// Behind what has been delivered.
    cursor: Cursor,
    /// Where the latest long record begins.
    long_start: Cursor,
    records: u64,
    bad: u64,
    tally: IndexMap<(Option<usize>, Cause), Count, FxBuildHasher>,
    /// One byte more than is used, to know whether there is more.
    head: Vec<u8>,
    specimens: Vec<Specimen>,
    /// The header's names for the fields.
    names: Vec<String>,
    /// Whether the sink itself has had enough.
    is_refused: bool,
}

impl<'a> Delivery<'a> {
    pub fn new(
        format: &'a dyn Format,
        ask: Ask,
        sink: &'a mut (dyn FnMut(Event<'_>) -> ControlFlow<()> + Send),
    ) -> Delivery<'a> {
        let cursor = Cursor { offset: ask.offset, line: 1 };
        Delivery {
            format,
            ask,
            sink,
            ledger: format.ledger(),
            cursor,
            long_start: cursor,
            records: 0,
            bad: 0,
            tally: IndexMap::default(),
            head: Vec::new(),
            specimens: Vec::new(),
            names: Vec::new(),
            is_refused: false,
        }
    }

    pub fn ask(&self) -> Ask {
        self.ask
    }

    pub fn has_keys(&self) -> bool {
        self.ledger.is_some()
    }

    /// Keeps the input's start.
    pub fn see(&mut self, block: &[u8]) {
        self.head.extend_from_slice(&block[..block.len().min(SAMPLE + 1 - self.head.len())]);
    }

    pub fn wants_to_see(&self) -> bool {
        self.head.len() <= SAMPLE && !self.is_refused
    }

    pub fn pause(&mut self) -> Result<(), Stop> {
        self.tell(Event::Pause)
    }

    fn tell(&mut self, event: Event<'_>) -> Result<(), Stop> {
        self.is_refused = (self.sink)(event).is_break();
        if self.is_refused { Err(Stop::Asked) } else { Ok(()) }
    }

    /// Tells of `bytes`, which hold `lines` line ends, and moves behind them.
    fn pass(&mut self, kind: Kind, bytes: &[u8], lines: u64, spans: &[Span]) -> Result<(), Stop> {
        let Cursor { offset, line } = self.cursor;
        self.cursor = Cursor { offset: offset + bytes.len() as u64, line: line + lines };
        let run = Run { bytes, spans };
        if kind != Kind::Skipped {
            self.records += spans.len() as u64;
        }
        self.tell(match kind {
            Kind::Sound => Event::Sound(run),
            Kind::Faulty | Kind::Broken => Event::BadBytes(run),
            Kind::Skipped => Event::Skipped(bytes),
        })
    }

    fn lines_in(&self, bytes: &[u8]) -> u64 {
        count_lines(bytes, self.format.line_end())
    }

    /// `text` begins with the preamble, whose faults have their lines.
    pub fn preamble(&mut self, text: &[u8], mut preamble: Preamble) -> Result<(), Stop> {
        let (text, origin) = (&text[..preamble.len], self.cursor);
        self.cursor.offset += text.len() as u64;
        self.cursor.line += self.lines_in(text);
        self.records = u64::from(preamble.header.is_some() || !preamble.faults.is_empty());
        self.tell(Event::Head(text))?;
        if let Some(first) = preamble.faults.first() {
            let start = preamble.header.filter(|&header| header <= first.at).unwrap_or(0);
            let lines = self.lines_in(&text[..start]);
            for fault in &mut preamble.faults {
                (fault.at, fault.line) = (fault.at - start, fault.line - lines);
            }
            let place = Cursor { offset: origin.offset + start as u64, line: origin.line + lines };
            self.report(place, &text[start..], &mut preamble.faults)?;
        }
        self.names = preamble.names;
        if preamble.is_fatal { Err(Stop::Asked) } else { Ok(()) }
    }

    /// Delivers what a walk found in `text`, from its span `from` on.
    pub fn spans(&mut self, text: &[u8], found: &mut Findings, from: usize) -> Result<(), Stop> {
        let Some(first) = found.spans.get(from) else { return Ok(()) };
        let before = &text[found.spans[0].start as usize..first.start as usize];
        // The walk counted lines from its own start.
        let origin = self.cursor.line.wrapping_sub(self.lines_in(before));
        self.find_repeats(text, found, from)?;

        let (spans, mut next) = (&found.spans, from);
        for odd in found.odd.iter_mut().filter(|odd| odd.index >= from) {
            self.sound(text, spans, next..odd.index, origin.wrapping_add(odd.lines))?;
            let (span, start) = (spans[odd.index], self.cursor);
            let bytes = &text[span.range()];
            self.pass(span.kind, bytes, self.lines_in(bytes), &[span])?;
            if span.kind != Kind::Skipped {
                self.report(start, bytes, &mut odd.faults)?;
            }
            next = odd.index + 1;
        }
        self.sound(text, spans, next..spans.len(), origin.wrapping_add(found.lines))
    }

    /// Delivers sound records, behind which the line `line` begins.
    fn sound(
        &mut self,
        text: &[u8],
        spans: &[Span],
        which: Range<usize>,
        line: u64,
    ) -> Result<(), Stop> {
        let spans = &spans[which];
        let (Some(first), Some(last)) = (spans.first(), spans.last()) else { return Ok(()) };
        let bytes = &text[first.start as usize..last.end as usize];
        self.pass(Kind::Sound, bytes, line - self.cursor.line, spans)
    }

    /// Enters the records' keys in the ledger, and makes each repeat a fault.
    fn find_repeats(&mut self, text: &[u8], found: &mut Findings, from: usize) -> Result<(), Stop> {
        let (Some(ledger), Some(keys)) = (&mut self.ledger, &found.keys) else { return Ok(()) };
        let mut repeats: Vec<(usize, Fault)> = Vec::new();
        ledger
            .enter(keys, text, &found.spans, from, self.records + 1, &mut repeats)
            .map_err(Stop::Failed)?;
        let (line_end, known) = (self.format.line_end(), found.odd.len());
        let (mut counted, mut lines) = (found.spans[0].start as usize, 0);
        for repeats in repeats.chunk_by(|a, b| a.0 == b.0) {
            let index = repeats[0].0;
            let span = &mut found.spans[index];
            let place = found.odd[..known].binary_search_by_key(&index, |odd| odd.index);
            let place = place.unwrap_or_else(|_| {
                lines += count_lines(&text[counted..span.start as usize], line_end);
                (counted, span.kind) = (span.start as usize, Kind::Faulty);
                found.odd.push(Odd { index, lines, faults: Vec::new() });
                found.odd.len() - 1
            });
            let faults = &mut found.odd[place].faults;
            faults.extend(repeats.iter().map(|(_, fault)| fault.clone()));
            locate(faults, &text[span.range()], line_end);
        }
        found.odd.sort_by_key(|odd| odd.index);
        Ok(())
    }

    /// A record begins that comes in parts.
    pub fn begin_long(&mut self) {
        self.long_start = self.cursor;
    }

    pub fn part(&mut self, bytes: &[u8], is_sound: bool) -> Result<(), Stop> {
        if bytes.is_empty() {
            return Ok(());
        }
        let kind = if is_sound { Kind::Sound } else { Kind::Broken };
        let span = [Span { start: 0, end: bytes.len() as u32, kind }];
        let is_first = self.cursor.offset == self.long_start.offset;
        self.pass(kind, bytes, self.lines_in(bytes), &span[..usize::from(is_first)])
    }

    /// The whole of a long record, whose bytes were not kept.
    pub fn untold_part(&mut self, len: u64, lines: u64, is_sound: bool) -> Result<(), Stop> {
        let kind = if is_sound { Kind::Sound } else { Kind::Broken };
        self.pass(kind, &[], lines, &[Span { start: 0, end: 0, kind }])?;
        self.cursor.offset += len;
        Ok(())
    }

    pub fn end_long(&mut self, text: &[u8], faults: &mut [Fault]) -> Result<(), Stop> {
        if faults.is_empty() { Ok(()) } else { self.report(self.long_start, text, faults) }
    }

    /// Tells of the bad record that reaches from `start` to the cursor.
    fn report(&mut self, start: Cursor, text: &[u8], faults: &mut [Fault]) -> Result<(), Stop> {
        let mut is_specimen = false;
        for fault in &mut *faults {
            fault.offset = start.offset + fault.at as u64;
            fault.line += start.line;
            fault.name_from(&self.names);
            let (field, cause) = (fault.field(), fault.cause());
            let count = self.tally.entry((field, cause)).or_insert_with(|| Count {
                field,
                name: fault.name().map(str::to_owned),
                cause,
                faults: 0,
                first_line: fault.line,
            });
            count.faults += 1;
            is_specimen |= count.faults <= SPECIMENS_OF_A_KIND;
        }
        if is_specimen && self.specimens.len() < SPECIMENS {
            let text = text[..text.len().min(SAMPLE)].to_vec();
            self.specimens.push(Specimen { text, faults: faults.to_vec() });
        }
        self.bad += 1;
        let range = start.offset..self.cursor.offset;
        let record = BadRecord { number: self.records, line: start.line, range, text, faults };
        self.tell(Event::Bad(&record))?;
        let is_enough = self.ask.stop_after.is_some_and(|most| self.bad >= most);
        if is_enough { Err(Stop::Asked) } else { Ok(()) }
    }

    pub fn totals(self, ran: Ran, is_whole: bool) -> Totals {
        let mut tally: Vec<Count> = self.tally.into_values().collect();
        tally.sort_by_key(|count| Reverse(count.faults));
        let evidence = Evidence {
            head: &self.head[..self.head.len().min(SAMPLE)],
            is_whole: ran.is_whole && self.head.len() <= SAMPLE,
            records: self.records,
            bad: self.bad,
            tally: &tally,
            specimens: &self.specimens,
        };
        let mut advice = if self.bad > 0 { self.format.advise(&evidence) } else { Vec::new() };
        if self.bad > 0 && advice.is_empty() && self.format.is_preset() {
            advice.extend(what_it_is(self.format, &evidence));
        }
        let warnings = self.format.warnings(&evidence);
        let (records, bad, bytes, threads) =
            (self.records, self.bad, self.cursor.offset, ran.threads);
        let read = self.ask.offset + ran.bytes;
        Totals { records, bad, bytes, read, is_whole, threads, tally, advice, warnings }
    }
}
