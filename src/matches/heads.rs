//! The two heads on one text.

use std::ops::Range;

use super::automaton::Automaton;
use super::checkpoints::Checkpoints;
use super::head::{Head, Outlook};
use super::lanes::START;
use super::tail::{OnText, Tail};
use crate::scan::lazy::table::Set;

/// The steps that the head may take alone for each byte that it leaves behind, and to begin with.
/// They still cost less than a tail whose table is of no use.
const STEPS_PER_BYTE: usize = 64;
const FIRST_STEPS: usize = 1 << 12;

/// What one thread keeps from text to text.
#[derive(Debug)]
pub struct Tables {
    head: Head,
    tail: Tail,
}

impl Tables {
    pub fn new(automaton: &Automaton) -> Tables {
        Tables { head: Head::new(automaton), tail: Tail::new(automaton) }
    }
}

pub struct Heads<'a> {
    automaton: &'a Automaton,
    pub tables: Box<Tables>,
    text: &'a [u8],
    block_size: usize,
    checkpoints: Checkpoints<Set>,
    /// The places that the tail has marked last.
    marked: Range<usize>,
    /// The steps that the head has taken alone.
    lone_steps: usize,
}

impl<'a> Heads<'a> {
    pub fn new(
        automaton: &'a Automaton,
        tables: Box<Tables>,
        text: &'a [u8],
        block_size: usize,
    ) -> Self {
        let checkpoints = Checkpoints::new();
        Heads { automaton, tables, text, block_size, checkpoints, marked: 0..0, lone_steps: 0 }
    }

    /// The leftmost-longest match that begins in `starts`. No call starts before the last one's
    /// match ends, or, if it found none, before its range does.
    #[inline]
    pub fn find(&mut self, mut starts: Range<usize>) -> Option<Range<usize>> {
        while starts.start < starts.end {
            if !self.marked.contains(&starts.start) {
                if let Some(found) = self.find_alone(&mut starts) {
                    return Some(found);
                } else if starts.is_empty() {
                    break;
                }
                self.mark(starts.start);
            }
            match self.tables.tail.beginning(starts.start - self.marked.start) {
                Some(place) if self.marked.start + place >= starts.end => break,
                Some(place) => return Some(self.marked.start + place..self.follow(place)),
                None => starts.start = self.marked.end,
            }
        }
        None
    }

    /// The end of the match that begins at a marked place. The head reads each byte once.
    #[inline]
    fn follow(&mut self, mut place: usize) -> usize {
        let mut row = START;
        loop {
            let Tables { head, tail } = &mut *self.tables;
            place += head.glide(&mut row, &tail.symbols[place..]);
            let Some(&symbol) = tail.symbols.get(place) else {
                self.mark(self.marked.end);
                place = 0;
                continue;
            };
            let step = head.step(self.automaton, row, symbol);
            let ends = match step.output {
                Outlook::Doubtful => !tail.is_joinable(head.states(step.next), place + 1),
                outlook => outlook == Outlook::Longest,
            };
            if ends {
                return self.marked.start + place;
            }
            (row, place) = (step.next, place + 1);
        }
    }

    /// Has the tail mark the block that holds the place `at`.
    #[inline(never)]
    fn mark(&mut self, at: usize) {
        let Heads { automaton, text, block_size, .. } = *self;
        let block = at / block_size;
        let mut tail = OnText { automaton, tail: &mut self.tables.tail, text, block_size };
        let Ok(after) = self.checkpoints.at_end_of(block as u64, &mut tail);
        tail.mark(block as u64, &after);
        self.marked = block * block_size..block * block_size + self.tables.tail.symbols.len();
    }

    /// Some patterns, such as `a.{30}b`, keep leading the tail to new states. The head then tries
    /// each place for itself and backs up, but only while that stays within a fixed number of
    /// steps for each byte. It moves `starts` past the places that it has ruled out.
    #[inline(never)]
    fn find_alone(&mut self, starts: &mut Range<usize>) -> Option<Range<usize>> {
        if !self.tables.tail.usage.is_wasteful() {
            return None;
        }
        let Heads { automaton, text, .. } = *self;
        while starts.start < starts.end {
            let (start, mut end, mut row) = (starts.start, starts.start, START);
            let most_steps = start.saturating_mul(STEPS_PER_BYTE).saturating_add(FIRST_STEPS);
            for at in start.. {
                if self.lone_steps >= most_steps {
                    return None;
                }
                self.lone_steps += 1;
                let step = self.tables.head.step(automaton, row, automaton.symbols.at(text, at));
                if !matches!(step.output, Outlook::Unfinished | Outlook::Failed) {
                    end = at;
                }
                if matches!(step.output, Outlook::Longest | Outlook::Failed) {
                    break;
                }
                row = step.next;
            }
            if end > start {
                return Some(start..end);
            }
            starts.start += 1;
        }
        None
    }
}
