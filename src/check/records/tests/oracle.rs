//! What the engine must find, worked out in one pass over the whole text.

use std::ops::{ControlFlow, Range};

use crate::Error;
use crate::check::records::{Ask, Engine, Event, Totals};
use crate::input::Input;
use crate::preset::format::{Format, Frame};
use crate::preset::{Cause, Fault};

#[derive(Debug, PartialEq, Eq)]
pub struct Bad {
    pub number: u64,
    pub line: u64,
    pub range: Range<u64>,
    /// The offset, line, cause and message of each fault.
    pub faults: Vec<(u64, u64, Cause, String)>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub records: u64,
    pub bad: Vec<Bad>,
    /// All bytes but those of the bad records.
    pub good: Vec<u8>,
}

pub fn expected(format: &dyn Format, text: &[u8]) -> Outcome {
    let frame = |at: usize| format.frame(&text[at..], true);
    let later_lines = |at: usize| (at + 1..text.len()).filter(|&at| text[at - 1] == b'\n');
    let line_of = |at: usize| 1 + text[..at].iter().filter(|&&byte| byte == b'\n').count() as u64;
    let is_blank = |at: usize| matches!(frame(at), Frame::Blank(_));

    let preamble = format.preamble(text, true).unwrap();
    assert!(preamble.faults.is_empty() && preamble.header.is_none());
    let mut at = preamble.len;
    let mut outcome = Outcome { good: text[..at].to_vec(), ..Outcome::default() };
    while at < text.len() {
        let mut faults: Vec<Fault> = Vec::new();
        let (end, is_record) = match frame(at) {
            Frame::Unknown => panic!("the whole text is known"),
            Frame::Skipped(len) => (at + len, false),
            Frame::Blank(_) if later_lines(at).all(is_blank) => (text.len(), false),
            Frame::Blank(len) => {
                faults.push(Fault::new(Cause::Blank, 0, format.blank_message()));
                (at + len, true)
            }
            Frame::Sound(len) => {
                format.judge(&text[at..at + len], &mut faults);
                (at + len, true)
            }
            Frame::Broken => {
                let end = later_lines(at).find(|&at| format.resumes(frame(at)));
                let end = end.unwrap_or(text.len());
                format.judge(&text[at..end], &mut faults);
                if faults.is_empty() {
                    faults.push(Fault::new(Cause::Syntax, 0, "the record has no proper end"));
                }
                (end, true)
            }
        };
        outcome.records += u64::from(is_record);
        faults.sort_by_key(|fault| fault.at);
        if faults.is_empty() {
            outcome.good.extend(&text[at..end]);
        } else {
            let placed = |fault: &Fault| {
                let offset = at + fault.at;
                (offset as u64, line_of(offset), fault.cause(), fault.message().to_owned())
            };
            let (range, faults) = (at as u64..end as u64, faults.iter().map(placed).collect());
            outcome.bad.push(Bad { number: outcome.records, line: line_of(at), range, faults });
        }
        at = end;
    }
    outcome
}

/// What the engine finds in `input`, whose bytes are `text`, with the column of each fault.
pub fn found(engine: &Engine, mut input: Input<'_>, text: &[u8]) -> (Outcome, Vec<u64>, Totals) {
    let (mut outcome, mut columns, mut all) = (Outcome::default(), Vec::new(), Vec::<u8>::new());
    let ask = Ask { needs_bytes: true, ..Ask::default() };
    let totals = engine.run(&mut input, ask, |event| {
        match event {
            Event::Head(bytes) | Event::Skipped(bytes) => {
                outcome.good.extend(bytes);
                all.extend(bytes);
            }
            Event::Sound(run) | Event::BadBytes(run) => {
                all.extend(run.bytes);
                if matches!(event, Event::Sound(_)) {
                    outcome.good.extend(run.bytes);
                }
            }
            Event::Bad(record) => {
                assert_eq!(record.range.end, all.len() as u64);
                columns.extend(record.faults.iter().map(Fault::column));
                let placed = |fault: &Fault| {
                    (fault.offset(), fault.line(), fault.cause(), fault.message().to_owned())
                };
                let (range, faults) = (record.range.clone(), record.faults.iter().map(placed));
                let (number, line, faults) = (record.number, record.line, faults.collect());
                outcome.bad.push(Bad { number, line, range, faults });
            }
            Event::Pause => {}
        }
        Ok::<_, Error>(ControlFlow::Continue(()))
    });
    let totals = Totals { threads: 0, ..totals.unwrap() };
    assert!(all == text, "each byte comes once, in order");
    assert_eq!((totals.bad, totals.bytes), (outcome.bad.len() as u64, text.len() as u64));
    outcome.records = totals.records;
    (outcome, columns, totals)
}
