//! The last few lines that were passed over, in case a selected line follows.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

/// The most bytes that are held.
const CONTEXT_LIMIT: usize = 128 << 20;

pub struct Backlog {
    most: u64,
    /// Where each line is in the input, and whether its bytes are held.
    lines: VecDeque<(Range<u64>, bool)>,
    /// Those bytes, from `start` on.
    bytes: Vec<u8>,
    start: usize,
}

impl Backlog {
    pub fn new(most: u64) -> Backlog {
        Backlog { most, lines: VecDeque::new(), bytes: Vec::new(), start: 0 }
    }

    /// Adds the line at `range`, and forgets the first if there would be too many. A line that
    /// `is_stored` can be read again, and need not be held.
    pub fn push(
        &mut self,
        range: Range<u64>,
        bytes: Option<&[u8]>,
        is_stored: bool,
    ) -> io::Result<()> {
        if self.lines.len() as u64 == self.most
            && let Some((first, true)) = self.lines.pop_front()
        {
            self.start += (first.end - first.start) as usize;
        }
        // Waiting until half can go keeps the moving linear.
        if self.start > self.bytes.len() / 2 {
            self.bytes.drain(..std::mem::take(&mut self.start));
        }
        let bytes =
            bytes.filter(|line| self.bytes.len() - self.start + line.len() <= CONTEXT_LIMIT);
        if bytes.is_none() && !is_stored {
            let limit = CONTEXT_LIMIT >> 20;
            let message = format!("the lines before pass the context limit of {limit} MiB");
            return Err(io::Error::other(message));
        }
        self.bytes.extend_from_slice(bytes.unwrap_or_default());
        self.lines.push_back((range, bytes.is_some()));
        Ok(())
    }

    /// Each line in order: how many lines back it is, its place, and its bytes if they are held.
    pub fn lines(&self) -> impl Iterator<Item = (u64, Range<u64>, Option<&[u8]>)> {
        let mut rest = &self.bytes[self.start..];
        let back = (1..=self.lines.len() as u64).rev();
        back.zip(&self.lines).map(move |(back, (range, is_held))| {
            let len = (range.end - range.start) as usize;
            (back, range.clone(), is_held.then(|| rest.split_off(..len)).flatten())
        })
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        self.bytes.clear();
        self.start = 0;
    }
}
