//! Finding the selected lines in a text of whole lines.
//!
//! The line DFA reads the text on the lanes, which mark the end of each selected line. Two short
//! cuts come first. A literal that every word holds is searched for, and only the lines around it
//! are read; where it proves to be common, the search is given up for a while. And while text
//! after text is selected whole, a run with no marks, which is faster, checks that the next one is.

use std::fmt;
use std::sync::{Arc, OnceLock};

use memchr::{memchr, memchr_iter, memrchr};
use regex_automata::Span;
use regex_automata::util::prefilter::Prefilter;

use super::dfa::{all_selected, line_dfa};
use super::{LineRules, literal};
use crate::kernel::{Direction, Optimism, Runner, Visits, push_line_ends};
use crate::{ByteDfa, Kernel, Language, Mode, Scanner};

/// A byte of a line that is scanned by itself costs about as much as this many on the lanes.
const COST_OF_A_BYTE: usize = 16;
/// Finding a line's ends and starting to scan it costs about as much as this many of its bytes.
const COST_OF_A_LINE: usize = 32;
/// What the search may fall behind the lanes within one text, in bytes on the lanes.
const PATIENCE: usize = 32 << 10;
/// The number of texts that go straight to the lanes after the search has fallen behind.
const REST: u32 = 31;

/// A text that is shorter says nothing of whether the next will be selected whole.
const TELLING_LEN: usize = 32 << 10;

#[derive(Debug)]
pub struct Judge {
    scanner: Scanner,
    rules: LineRules,
    /// On the line DFA.
    lanes: Visits,
    /// On the DFA that dies at the first line that is not selected, once a text has had none.
    all_selected: OnceLock<Runner>,
    optimism: Optimism,
    prefilter: Option<Prefilter>,
}

/// What one thread keeps from text to text.
#[derive(Default)]
pub struct Scratch {
    ends: Vec<u32>,
    rest: u32,
}

impl Judge {
    /// # Panics
    /// When `scanner` has no obverse DFA.
    pub fn new(scanner: &Scanner, language: &Language, rules: LineRules) -> Judge {
        let dfa = Arc::new(line_dfa(scanner.obverse().expect("the caller has seen it"), rules));
        let is_forced = scanner.kernel() != Kernel::Auto || scanner.mode() == Mode::Speculative;
        Judge {
            scanner: scanner.clone(),
            rules,
            lanes: Visits::new(Arc::clone(&dfa), dfa.start(), scanner.kernel()),
            all_selected: OnceLock::new(),
            optimism: Optimism::default(),
            prefilter: if is_forced { None } else { literal::prefilter(language) },
        }
    }

    /// The index of the terminator of each selected line of `text`, in order.
    pub fn select<'s>(&self, text: &[u8], scratch: &'s mut Scratch) -> &'s [u32] {
        let done = self.accept_singly(text, scratch);
        let (ends, rest) = (&mut scratch.ends, &text[done..]);
        if self.rules.invert {
            let mut accepted = std::mem::take(ends).into_iter().peekable();
            let all = memchr_iter(self.rules.terminator, &text[..done]).map(|end| end as u32);
            ends.extend(all.filter(|end| accepted.next_if_eq(end).is_none()));
        }
        if self.is_known_to_be_all_selected(rest) {
            push_line_ends(self.scanner.kernel(), rest, self.rules.terminator, done, ends);
        } else {
            let known = ends.len();
            self.lanes.find(self.dfa().start(), rest, done, ends);
            self.note(rest, ends.len() - known);
        }
        ends
    }

    /// The number of selected lines in `text`.
    pub fn count(&self, text: &[u8], scratch: &mut Scratch) -> usize {
        let (before, rest) = text.split_at(self.accept_singly(text, scratch));
        let accepted = scratch.ends.len();
        let count = if self.rules.invert { self.count_all(before) - accepted } else { accepted };
        if self.is_known_to_be_all_selected(rest) {
            return count + self.count_all(rest);
        }
        let selected = self.lanes.count(self.dfa().start(), rest).1;
        self.note(rest, selected);
        count + selected
    }

    fn dfa(&self) -> &ByteDfa {
        self.lanes.runner().dfa()
    }

    fn count_all(&self, text: &[u8]) -> usize {
        memchr_iter(self.rules.terminator, text).count()
    }

    /// False where finding out is unlikely to pay.
    fn is_known_to_be_all_selected(&self, text: &[u8]) -> bool {
        let runner =
            self.all_selected.get().filter(|_| text.len() >= TELLING_LEN && self.optimism.is_due());
        let holds = runner.is_some_and(|runner| {
            runner.dfa().is_final(runner.advance(runner.dfa().start(), text))
        });
        if holds {
            self.optimism.note(true);
        }
        holds
    }

    /// Learns from a text of which the lanes have selected this many lines.
    fn note(&self, text: &[u8], selected: usize) {
        if text.len() < TELLING_LEN {
            return;
        }
        // Counting ends early where many lines were left out.
        let mut lines = 0;
        let is_whole = text.chunks(TELLING_LEN).all(|part| {
            lines += self.count_all(part);
            lines <= selected
        });
        self.optimism.note(is_whole);
        if is_whole {
            self.all_selected.get_or_init(|| {
                let dfa = all_selected(self.dfa(), self.rules.terminator);
                Runner::new(Arc::new(dfa), Direction::Forward, self.scanner.kernel())
            });
        }
    }

    /// Judges lines one by one for as long as the lanes would not be faster. Leaves the ends of
    /// the *accepted* ones in `scratch`, and returns the length of the text that is done with.
    fn accept_singly(&self, text: &[u8], scratch: &mut Scratch) -> usize {
        scratch.ends.clear();
        let Some(prefilter) = self.prefilter.as_ref().filter(|_| scratch.rest == 0) else {
            scratch.rest = scratch.rest.saturating_sub(1);
            return 0;
        };
        let (mut done, mut cost): (usize, usize) = (0, 0);
        while let Some((start, end)) = self.next_candidate(prefilter, text, done) {
            cost = cost.saturating_add((end - start + COST_OF_A_LINE) * COST_OF_A_BYTE);
            if cost > end + PATIENCE {
                scratch.rest = REST;
                return start;
            }
            if self
                .rules
                .final_cr
                .accepts_line(&text[start..end], |word| self.scanner.accepts(word))
            {
                scratch.ends.push(end as u32);
            }
            done = end + 1;
        }
        text.len()
    }

    /// The start and the end of the first line from `from` on that may be accepted.
    fn next_candidate(
        &self,
        prefilter: &Prefilter,
        text: &[u8],
        from: usize,
    ) -> Option<(usize, usize)> {
        let within = prefilter.find(text, Span::from(from..text.len()))?.start;
        let end = within + memchr(self.rules.terminator, &text[within..])?;
        let start =
            memrchr(self.rules.terminator, &text[from..within]).map_or(from, |at| from + at + 1);
        Some((start, end))
    }
}

impl fmt::Display for Judge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (states, classes) = (self.dfa().state_count(), self.dfa().classes().count());
        let runner = self.all_selected.get().filter(|_| self.optimism.is_due());
        writeln!(f, "plan: forward, many lines at once")?;
        writeln!(f, "line DFA: {states} states, {classes} classes")?;
        writeln!(f, "kernel: {}", runner.unwrap_or(self.lanes.runner()).describe())?;
        if self.prefilter.is_some() {
            writeln!(f, "prefilter: every word holds a literal, which is searched for where rare")?;
        }
        Ok(())
    }
}
