//! Finding the selected lines in a text of whole lines.
//!
//! The line DFA reads the text on the lanes. Without an obverse DFA, each line is scanned by
//! itself. Before either, a literal that every word holds is searched for, and only the lines
//! around it are read; where it proves to be common, the search is given up for a while.

use std::fmt;
use std::sync::Arc;

use memchr::{memchr, memchr_iter, memrchr};
use regex_automata::Span;
use regex_automata::util::prefilter::Prefilter;

use super::{LineRules, dfa::line_dfa, literal};
use crate::kernel::{Direction, Runner};
use crate::{Kernel, Language, Mode, Scanner};

/// A byte of a line that is scanned by itself costs about as much as this many on the lanes.
const COST_OF_A_BYTE: usize = 16;
/// Finding a line's ends and starting to scan it costs about as much as this many of its bytes.
const COST_OF_A_LINE: usize = 32;
/// What the search may fall behind the lanes within one text, in bytes on the lanes.
const PATIENCE: usize = 32 << 10;
/// The number of texts that go straight to the lanes after the search has fallen behind.
const REST: u32 = 31;

#[derive(Debug)]
pub struct Judge {
    scanner: Scanner,
    rules: LineRules,
    /// The line DFA, when there is an obverse DFA to build it from.
    lanes: Option<Runner>,
    prefilter: Option<Prefilter>,
}

/// What one thread keeps from text to text.
#[derive(Default)]
pub struct Scratch {
    ends: Vec<u32>,
    rest: u32,
}

impl Judge {
    pub fn new(scanner: &Scanner, language: &Language, rules: LineRules) -> Judge {
        let lanes = scanner.obverse().ok().map(|obverse| {
            Runner::new(Arc::new(line_dfa(obverse, rules)), Direction::Forward, scanner.kernel())
        });
        let is_forced = scanner.kernel() != Kernel::Auto || scanner.mode() == Mode::Speculative;
        let prefilter = if is_forced { None } else { literal::prefilter(language) };
        Judge { scanner: scanner.clone(), rules, lanes, prefilter }
    }

    pub fn scanner(&self) -> &Scanner {
        &self.scanner
    }

    pub fn rules(&self) -> LineRules {
        self.rules
    }

    /// The index of the terminator of each selected line of `text`, in order.
    pub fn select<'s>(&self, text: &[u8], scratch: &'s mut Scratch) -> &'s [u32] {
        let done = self.accept_singly(text, scratch);
        let ends = &mut scratch.ends;
        if self.rules.invert {
            let mut accepted = std::mem::take(ends).into_iter().peekable();
            let all = memchr_iter(self.rules.terminator, &text[..done]).map(|end| end as u32);
            ends.extend(all.filter(|end| accepted.next_if_eq(end).is_none()));
        }
        if let Some(lanes) = &self.lanes {
            let (marked, known) = (lanes.dfa().start(), ends.len());
            lanes.visits(marked, &text[done..], marked, ends);
            ends[known..].iter_mut().for_each(|end| *end += done as u32);
        }
        ends
    }

    /// The number of selected lines in `text`.
    pub fn count(&self, text: &[u8], scratch: &mut Scratch) -> usize {
        let done = self.accept_singly(text, scratch);
        let mut count = scratch.ends.len();
        if self.rules.invert {
            count = self.count_all(&text[..done]) - count;
        }
        if let Some(lanes) = &self.lanes {
            let marked = lanes.dfa().start();
            count += lanes.count_visits(marked, &text[done..], marked).1;
        }
        count
    }

    /// The number of lines in `text`.
    pub fn count_all(&self, text: &[u8]) -> usize {
        memchr_iter(self.rules.terminator, text).count()
    }

    /// The start of the line that `text` ends within.
    pub fn line_start(&self, text: &[u8]) -> usize {
        memrchr(self.rules.terminator, text).map_or(0, |end| end + 1)
    }

    /// Judges lines one by one for as long as the lanes would not be faster. Leaves the ends of
    /// the *accepted* ones in `scratch`, and returns the length of the text that is done with.
    fn accept_singly(&self, text: &[u8], scratch: &mut Scratch) -> usize {
        scratch.ends.clear();
        if self.lanes.is_some() && (self.prefilter.is_none() || scratch.rest > 0) {
            scratch.rest = scratch.rest.saturating_sub(1);
            return 0;
        }
        let (mut done, mut cost): (usize, usize) = (0, 0);
        while let Some((start, end)) = self.next_candidate(text, done) {
            cost = cost.saturating_add((end - start + COST_OF_A_LINE) * COST_OF_A_BYTE);
            if self.lanes.is_some() && cost > end + PATIENCE {
                scratch.rest = REST;
                return start;
            }
            if self.accepts(&text[start..end]) {
                scratch.ends.push(end as u32);
            }
            done = end + 1;
        }
        text.len()
    }

    /// The start and the end of the first line from `from` on that may be accepted.
    fn next_candidate(&self, text: &[u8], from: usize) -> Option<(usize, usize)> {
        let within = match &self.prefilter {
            Some(prefilter) => prefilter.find(text, Span::from(from..text.len()))?.start,
            None => from,
        };
        let end = within + memchr(self.rules.terminator, &text[within..])?;
        Some((from + self.line_start(&text[from..within]), end))
    }

    fn accepts(&self, line: &[u8]) -> bool {
        let with = || self.scanner.accepts(line);
        match line.strip_suffix(b"\r") {
            Some(shorter) => self.rules.final_cr.accepts(with, || self.scanner.accepts(shorter)),
            None => with(),
        }
    }
}

impl fmt::Display for Judge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.lanes {
            Some(lanes) => {
                let (states, classes) = (lanes.dfa().state_count(), lanes.dfa().classes().count());
                writeln!(f, "plan: forward, many lines at once")?;
                writeln!(f, "line DFA: {states} states, {classes} classes")?;
                writeln!(f, "kernel: {}", lanes.describe())?;
            }
            None => writeln!(f, "plan: line by line, since the obverse DFA does not fit")?,
        }
        if self.prefilter.is_some() {
            writeln!(f, "prefilter: every word holds a literal, which is searched for where rare")?;
        }
        Ok(())
    }
}
