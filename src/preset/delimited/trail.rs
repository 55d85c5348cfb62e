//! Where the last quoted field was opened, without parsing what came before.
//!
//! Within quotes, quotes come in pairs. So the run of quotes that opens a field with text in it
//! is odd, and no other odd run comes before the one that closes it. Looking back from inside a
//! field, or from its closing quote, the field began at the last odd run that is over.

use std::ops::Range;

use super::QUOTE;

const BLOCK: u64 = 256 << 10;

/// What a rejection needs to know of the bytes before it, in constant space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trail {
    /// The line ends since the last odd run of quotes that another byte has followed.
    lines: u64,
    /// Whether the bytes end in an odd run of quotes.
    ends_odd: bool,
}

impl Trail {
    /// Takes in the next bytes of the input.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.feed_from_last_odd_run(bytes);
    }

    /// The trail of an input's first `end` bytes, from as few of the last of them as will do.
    pub fn behind<E>(
        mut end: u64,
        mut read: impl FnMut(Range<u64>) -> Result<Vec<u8>, E>,
    ) -> Result<Trail, E> {
        let (mut lines, mut ends_odd, mut is_found): (u64, Option<bool>, bool) = (0, None, false);
        // A run at the front of a block may have begun before it, so it is carried to the next
        // block: as its parity, and a byte that closes it unless it ends the input.
        let mut carried: Vec<u8> = Vec::new();
        while end > 0 && !is_found {
            let start = end.saturating_sub(BLOCK);
            let mut block = read(start..end)?;
            block.append(&mut carried);
            let front = block.iter().take_while(|&&byte| byte == QUOTE && start > 0).count();
            carried.extend((front % 2 == 1).then_some(QUOTE));
            if front < block.len() {
                let mut part = Trail::default();
                is_found = part.feed_from_last_odd_run(&block[front..]);
                lines += part.lines;
                ends_odd.get_or_insert(part.ends_odd);
                carried.push(b' ');
            }
            end = start;
        }
        Ok(Trail { lines, ends_odd: ends_odd.unwrap_or(false) })
    }

    /// How many lines back the open field began.
    pub(super) fn lines_in_open_field(&self) -> u64 {
        // An odd run at the very end is the one that opened it.
        if self.ends_odd { 0 } else { self.lines }
    }

    /// How many lines back the field began that was just closed.
    pub(super) fn lines_in_closed_field(&self) -> u64 {
        // An even run at the very end is a whole field.
        if self.ends_odd { self.lines } else { 0 }
    }

    /// Returns whether an odd run came to its end in `bytes`.
    fn feed_from_last_odd_run(&mut self, bytes: &[u8]) -> bool {
        let carried = self.ends_odd;
        // Where the run of quotes that ends at `end` begins, and whether it is odd.
        let run_before = |end: usize| {
            let length = bytes[..end].iter().rev().take_while(|&&byte| byte == QUOTE).count();
            (end - length, (length % 2 == 1) != (length == end && carried))
        };
        let mut start;
        (start, self.ends_odd) = run_before(bytes.len());
        let (mut end, mut is_odd) = (start, false);
        while start > 0 && !is_odd {
            end = memchr::memrchr(QUOTE, &bytes[..start]).map_or(0, |at| at + 1);
            (start, is_odd) = run_before(end);
        }
        let (lines, from) = if is_odd { (0, end) } else { (self.lines, 0) };
        self.lines = lines + memchr::memchr_iter(b'\n', &bytes[from..]).count() as u64;
        is_odd
    }
}
