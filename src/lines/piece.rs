//! What any thread can find out about a block by itself.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::engine::{self, Engine};
use super::rules::LineRules;
use crate::matches::Finder;

/// How many selected lines are tested together for being adjacent.
const GROUP: usize = 32;

/// What is to be found out, beyond the number of selected lines.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub runs: bool,
    pub numbers: bool,
    pub not_utf8: bool,
    pub matches: Option<&'a Finder>,
}

/// What one thread keeps from block to block.
#[derive(Default)]
pub struct Scratch {
    engine: engine::Scratch,
    /// The selected lines, one after another.
    gathered: Vec<u8>,
}

/// A block has three parts: up to its first terminator, its whole lines, and what follows them.
#[derive(Default)]
pub struct Piece {
    /// The second part, if the block has a terminator. All below is about that part.
    pub whole: Option<Range<usize>>,
    /// The number of lines, when numbers are wanted.
    pub lines: usize,
    pub selected: usize,
    pub runs: Vec<Run>,
    /// For each run in turn, its matches, counted from its start.
    pub matches: Vec<Range<u32>>,
    pub not_utf8: usize,
    pub read_singly: usize,
}

/// Selected lines that follow one another.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    start: u32,
    end: u32,
    pub lines: u32,
    /// How many lines come before it, when numbers are wanted.
    pub index: u32,
    pub matches: u32,
}

impl Run {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Piece {
    /// Makes this the piece of `block`.
    pub fn cut(
        &mut self,
        engine: &Engine,
        scratch: &mut Scratch,
        block: &[u8],
        wanted: Wanted<'_>,
    ) {
        let rules = engine.rules;
        self.whole = memchr(rules.terminator, block).map(|end| end + 1..rules.last_start(block));
        let whole = &block[self.whole.clone().unwrap_or_default()];
        (self.lines, self.not_utf8) = (0, 0);
        self.runs.clear();
        self.matches.clear();

        if wanted.runs || wanted.not_utf8 && !is_utf8(whole) {
            let ends = engine.select(whole, &mut scratch.engine);
            self.selected = ends.len();
            ends.chunks(GROUP)
                .for_each(|group| self.add_group(rules, whole, group, wanted.numbers));
            if wanted.not_utf8 {
                self.not_utf8 = self.gaps(whole).map(|gap| count_not_utf8(rules, gap)).sum();
            }
        } else {
            self.selected = engine.count(whole, &mut scratch.engine);
        }
        self.read_singly = scratch.engine.read_singly;
        if wanted.numbers {
            self.lines += rules.count_lines(&whole[self.done()..]);
        }
        if let Some(finder) = wanted.matches {
            self.find(finder, whole, &mut scratch.gathered);
        }
    }

    /// Where the last run ends.
    fn done(&self) -> usize {
        self.runs.last().map_or(0, |run| run.end as usize)
    }

    /// Adds the next selected lines, which end at `ends`.
    fn add_group(&mut self, rules: LineRules, whole: &[u8], ends: &[u32], numbers: bool) {
        // Where most lines are selected, one count often shows that none lies between these.
        if let Some(&last) = ends.get(GROUP - 1)
            && rules.count_lines(&whole[self.done()..=last as usize]) == GROUP
        {
            return self.add(self.done(), last + 1, GROUP as u32);
        }
        for &end in ends {
            let done = self.done();
            let start = done + rules.last_start(&whole[done..end as usize]);
            if numbers && start > done {
                self.lines += rules.count_lines(&whole[done..start]);
            }
            self.add(start, end + 1, 1);
        }
    }

    #[inline]
    fn add(&mut self, start: usize, end: u32, lines: u32) {
        let (start, index) = (start as u32, self.lines as u32);
        match self.runs.last_mut() {
            Some(last) if last.end == start => (last.end, last.lines) = (end, last.lines + lines),
            _ => self.runs.push(Run { start, end, lines, index, matches: 0 }),
        }
        self.lines += lines as usize;
    }

    /// The text before, between and after the runs.
    fn gaps<'t>(&self, whole: &'t [u8]) -> impl Iterator<Item = &'t [u8]> {
        let starts = std::iter::once(0).chain(self.runs.iter().map(|run| run.range().end));
        let ends = self.runs.iter().map(|run| run.range().start).chain([whole.len()]);
        starts.zip(ends).map(|(start, end)| &whole[start..end])
    }

    /// The runs are searched as one text, since a search of a long text runs on lanes.
    fn find(&mut self, finder: &Finder, whole: &[u8], gathered: &mut Vec<u8>) {
        let text: &[u8] = match &self.runs[..] {
            [] => return,
            [only] => &whole[only.range()],
            runs => {
                gathered.clear();
                runs.iter().for_each(|run| gathered.extend_from_slice(&whole[run.range()]));
                gathered
            }
        };
        finder.matches(text).for_each(|at| self.matches.push(at.start as u32..at.end as u32));
        let (mut rest, mut start) = (&mut self.matches[..], 0);
        for run in &mut self.runs {
            let end = start + (run.end - run.start);
            let count = rest.iter().take_while(|at| at.start < end).count();
            let (own, later) = rest.split_at_mut(count);
            own.iter_mut().for_each(|at| *at = at.start - start..at.end - start);
            (run.matches, rest, start) = (count as u32, later, end);
        }
    }
}

pub fn is_utf8(text: &[u8]) -> bool {
    simdutf8::basic::from_utf8(text).is_ok()
}

fn count_not_utf8(rules: LineRules, text: &[u8]) -> usize {
    if is_utf8(text) {
        return 0;
    }
    let mut start: usize = 0;
    let line = |end: usize| &text[std::mem::replace(&mut start, end + 1)..end];
    memchr_iter(rules.terminator, text).map(line).filter(|line| !is_utf8(line)).count()
}
