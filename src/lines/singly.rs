//! Judging lines one by one, with no DFA built in advance.

use std::ops::Range;

use memchr::{memchr, memchr_iter};
use regex_automata::Span;
use regex_automata::util::prefilter::Prefilter;

use super::literal;
use super::rules::LineRules;
use crate::Language;
use crate::construct::compile::Formula;
use crate::scan::lazy::Lazy;

#[derive(Debug)]
pub struct Singly {
    pub lazy: Lazy,
    pub prefilter: Option<Prefilter>,
    rules: LineRules,
}

impl Singly {
    pub fn new(formula: &Formula, language: &Language, rules: LineRules) -> Singly {
        Singly { lazy: Lazy::new(formula), prefilter: literal::prefilter(language), rules }
    }

    /// Fills `ends` with the index of the terminator of each selected line of `text`. Returns how
    /// many bytes a whole DFA might have read faster: none, if the lines lead to ever new states.
    pub fn select(&self, text: &[u8], ends: &mut Vec<u32>) -> usize {
        let LineRules { terminator, final_cr, invert } = self.rules;
        ends.clear();
        self.lazy.with_caches(|caches| {
            let (mut done, mut read): (usize, usize) = (0, 0);
            loop {
                let start = self.next_candidate(text, done);
                if invert {
                    let passed = memchr_iter(terminator, &text[done..start]);
                    ends.extend(passed.map(|end| (done + end) as u32));
                }
                let Some(len) = memchr(terminator, &text[start..]) else { break };
                let line = &text[start..start + len];
                if final_cr.accepts_line(line, |word| self.lazy.accepts(caches, word)) != invert {
                    ends.push((start + len) as u32);
                }
                (done, read) = (start + len + 1, read + len + 1);
            }
            if caches.is_wasteful() { 0 } else { read }
        })
    }

    /// As [`select`](Self::select), given `guessed` ends that are right but for the lines `others`.
    pub fn amend(
        &self,
        text: &[u8],
        guessed: &[u32],
        others: &[Range<usize>],
        ends: &mut Vec<u32>,
    ) -> usize {
        let LineRules { final_cr, invert, .. } = self.rules;
        let mut guessed = guessed.iter().copied().peekable();
        ends.clear();
        self.lazy.with_caches(|caches| {
            for line in others {
                let (end, line) = (line.end as u32, &text[line.clone()]);
                ends.extend(std::iter::from_fn(|| guessed.next_if(|&guess| guess < end)));
                guessed.next_if_eq(&end);
                let is_word = final_cr.accepts_line(line, |word| self.lazy.accepts(caches, word));
                ends.extend((is_word != invert).then_some(end));
            }
            ends.extend(guessed);
            if caches.is_wasteful() { 0 } else { others.iter().map(Range::len).sum() }
        })
    }

    /// The start of the first line from `from` on that may be accepted, or the end of the text.
    #[inline]
    fn next_candidate(&self, text: &[u8], from: usize) -> usize {
        let Some(prefilter) = &self.prefilter else { return from };
        match prefilter.find(text, Span::from(from..text.len())) {
            Some(found) => from + self.rules.last_start(&text[from..found.start]),
            None => text.len(),
        }
    }
}
