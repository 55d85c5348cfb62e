//! JSON Lines: one value of RFC 8259 on each line, in UTF-8.
//!
//! The grammar is written once. The judge steps it with a real stack, and the automata are its
//! tables for the stacks that are small.

mod automaton;
mod grammar;
mod judge;
mod messages;

use self::automaton::EXACT_DEPTH;
use self::grammar::is_space;
use self::judge::Judge;
use super::fault::{Cause, Fault};
use super::format::{Evidence, Format, Frame, PieceJudge};
use super::line::{HELD_LIMIT, content, first_line, warn_if_empty};
use super::spec::switch;
use crate::automaton::ByteDfa;
use crate::{Language, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Jsonl {
    skips_blanks: bool,
}

impl Jsonl {
    pub fn parse(settings: &str) -> Result<Jsonl> {
        Ok(Jsonl { skips_blanks: switch("jsonl", settings, "blank", ["skip", "error"])? })
    }

    pub fn settings(self) -> &'static str {
        if self.skips_blanks { "blank=skip" } else { "" }
    }

    pub fn describe(self) -> &'static str {
        if self.skips_blanks { "JSON Lines, with blank lines skipped" } else { "JSON Lines" }
    }

    pub fn language(self) -> Language {
        automaton::language(self.skips_blanks)
    }

    /// What the language leaves out.
    pub fn left_out(self) -> Vec<String> {
        vec![format!("the structure of a line that is nested more than {EXACT_DEPTH} deep")]
    }
}

/// Whether the input's start would be one value, or the start of one, if it were one line.
fn is_one_document(evidence: &Evidence<'_>) -> bool {
    let (head, mut judge) = (evidence.head, Judge::default());
    let lines = head.split_inclusive(|&byte| byte == b'\n');
    let mut lines = lines.filter(|line| evidence.is_whole || line.ends_with(b"\n"));
    let mut count = 0;
    let reads = lines.all(|line| {
        count += usize::from(!line.trim_ascii().is_empty());
        judge.read(content(line)).and_then(|()| judge.read(b" ")).is_ok()
    });
    reads && count > 1 && (judge.is_complete() || !evidence.is_whole)
}

impl Format for Jsonl {
    fn record_limit(&self) -> usize {
        HELD_LIMIT
    }

    fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        let Some(len) = first_line(text, is_last) else { return Frame::Unknown };
        match content(&text[..len]).iter().all(|&byte| is_space(byte)) {
            false => Frame::Sound(len),
            true if self.skips_blanks => Frame::Skipped(len),
            true => Frame::Blank(len),
        }
    }

    fn judge(&self, record: &[u8], faults: &mut Vec<Fault>) {
        Judge::default().feed(record, true, faults);
    }

    fn blank_message(&self) -> String {
        "a blank line, where a value should be".to_owned()
    }

    fn piece_judge(&self) -> Option<Box<dyn PieceJudge>> {
        Some(Box::<Judge>::default())
    }

    fn prover(&self) -> Option<ByteDfa> {
        Some(automaton::prover())
    }

    fn prover_pays_from(&self) -> u64 {
        4 << 20
    }

    fn screen(&self, text: &[u8], ends: &[u32], doubted: &mut Vec<usize>) {
        let mut from = 0;
        while let Err(error) = simdutf8::compat::from_utf8(&text[from..]) {
            let index = ends.partition_point(|&end| end as usize <= from + error.valid_up_to());
            doubted.push(index);
            from = ends[index] as usize;
        }
    }

    fn advise(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let advice = if is_one_document(evidence) {
            "this is one JSON document on many lines, and JSON Lines has a whole value on each"
        } else if !self.skips_blanks && evidence.tally.iter().any(|n| n.cause == Cause::Blank) {
            "to pass over blank lines, use jsonl:blank=skip"
        } else {
            return Vec::new();
        };
        vec![advice.to_owned()]
    }

    fn warnings(&self, evidence: &Evidence<'_>) -> Vec<String> {
        warn_if_empty(evidence)
    }
}
