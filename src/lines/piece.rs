//! What is kept of a block until its turn comes.

use memchr::memchr;

use super::FinalCr;
use super::judge::{Judge, Scratch};
use crate::Stream;

/// How many selected lines are tested together for being adjacent.
const GROUP: usize = 32;

/// A block in three parts: up to its first terminator, its whole lines, and what follows them.
#[derive(Default)]
pub struct Piece {
    /// The block's length.
    pub len: usize,
    /// The first part, with the terminator; the whole block when it has none.
    pub first: Vec<u8>,
    /// The number of whole lines, when numbers are asked for.
    pub lines: usize,
    /// The number of whole lines that are selected.
    pub selected: usize,
    /// Those lines and their places, unless they were only counted.
    pub text: Vec<u8>,
    pub places: Vec<Place>,
    /// The line that begins after the last terminator, when the block has one.
    pub last: Option<OpenLine>,
}

/// Where a selected line is.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// How many of the block's whole lines come before it, and how many bytes those have.
    pub index: u32,
    pub offset: u32,
    /// Where it ends in the text of the selected lines, after its terminator.
    pub end: u64,
}

impl Piece {
    /// Makes this the piece of `block`.
    pub fn cut(
        &mut self,
        judge: &Judge,
        scratch: &mut Scratch,
        block: &[u8],
        reporting: bool,
        numbers: bool,
    ) {
        let first_end = memchr(judge.rules().terminator, block);
        let (first, rest) = block.split_at(first_end.map_or(block.len(), |end| end + 1));
        let (whole, last) = rest.split_at(judge.line_start(rest));
        self.len = block.len();
        first.clone_into(&mut self.first);
        self.last = first_end.map(|_| OpenLine::new(judge, last));

        self.lines = 0;
        self.text.clear();
        self.places.clear();
        let mut done: usize = 0;
        if reporting {
            for group in judge.select(whole, scratch).chunks(GROUP) {
                done = self.keep_group(judge, whole, done, group, numbers);
            }
            self.selected = self.places.len();
        } else {
            self.selected = judge.count(whole, scratch);
        }
        if numbers {
            self.lines += judge.count_all(&whole[done..]);
        }
    }

    /// Keeps the lines of `whole` that end at `ends`, the first selected ones from `done` on.
    /// Returns where they end.
    fn keep_group(
        &mut self,
        judge: &Judge,
        whole: &[u8],
        mut done: usize,
        ends: &[u32],
        numbers: bool,
    ) -> usize {
        // Where most lines are selected, one count often shows that none lies between these.
        if ends.len() == GROUP && judge.count_all(&whole[done..=ends[GROUP - 1] as usize]) == GROUP
        {
            return self.keep_adjacent(whole, done, ends);
        }
        for &end in ends {
            let start = done + judge.line_start(&whole[done..end as usize]);
            if numbers && start > done {
                self.lines += judge.count_all(&whole[done..start]);
            }
            done = self.keep_adjacent(whole, start, &[end]);
        }
        done
    }

    /// Keeps lines that follow one another from `start` on, and returns where they end.
    #[inline]
    fn keep_adjacent(&mut self, whole: &[u8], start: usize, ends: &[u32]) -> usize {
        let mut offset = start;
        for &terminator in ends {
            let next = terminator as usize + 1;
            let end = (self.text.len() + next - start) as u64;
            self.places.push(Place { index: self.lines as u32, offset: offset as u32, end });
            self.lines += 1;
            offset = next;
        }
        self.text.extend_from_slice(&whole[start..offset]);
        offset
    }
}

/// A head within a line whose end has not been seen.
pub struct OpenLine {
    head: Stream,
    len: u64,
    /// Whether the last byte is a CR. The head reads it only when more follows.
    ends_in_cr: bool,
}

impl OpenLine {
    pub fn new(judge: &Judge, bytes: &[u8]) -> OpenLine {
        let mut line = OpenLine { head: judge.scanner().stream(), len: 0, ends_in_cr: false };
        line.feed(bytes);
        line
    }

    /// The number of bytes so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        let Some(&last) = bytes.last() else { return };
        if self.ends_in_cr {
            self.head.feed(b"\r");
        }
        self.len += bytes.len() as u64;
        self.ends_in_cr = last == b'\r';
        self.head.feed(&bytes[..bytes.len() - usize::from(self.ends_in_cr)]);
    }

    /// The verdict, if no further bytes can change it.
    pub fn decided(&self) -> Option<bool> {
        self.head.is_decided().then(|| self.head.is_accepted())
    }

    /// The verdict if the line ends here.
    pub fn is_accepted(&self, final_cr: FinalCr) -> bool {
        let without = || self.head.is_accepted();
        let with = || {
            let mut head = self.head.clone();
            head.feed(b"\r");
            head.is_accepted()
        };
        if self.ends_in_cr { final_cr.accepts(with, without) } else { without() }
    }
}
