//! Finding the records and fields of a text whose quotes are known to be in order.
//!
//! There, a byte lies within quotes exactly when an odd number of quotes come before it. That is
//! worked out for 64 bytes at a time, on one bit for each.

use std::ops::Range;

use super::grammar::{Ending, Grammar};
use crate::Kernel;
use crate::kernel::for_each_mask;

/// The places of all fields in some records that are equally wide.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    /// Where each field begins, and then where one more would.
    starts: Vec<u32>,
    count: usize,
    columns: usize,
}

impl Cells {
    /// Finds the fields of `text`: whole records with sound frames and `columns` fields each. The
    /// last may lack its line end.
    pub fn find(&mut self, grammar: &Grammar, text: &[u8], columns: usize) {
        (self.count, self.columns) = (0, columns);
        self.push(0);
        if grammar.needs_reading(text) {
            return self.read(grammar, text);
        }
        let (starts, mut count) = (&mut self.starts, self.count);
        let needles = [grammar.delimiter, grammar.line_end, grammar.quote.unwrap_or(0)];
        let mut quotes = Quotes::of(grammar);
        for_each_mask(
            Kernel::Auto,
            text,
            needles,
            #[inline(always)]
            |offset, [delimiters, line_ends, marks]| {
                let mut ends = (delimiters | line_ends) & quotes.outside(marks);
                if starts.len() < count + 64 {
                    starts.resize(2 * (count + 64), 0);
                }
                // Writing eight at a time, some in vain, spares the branches that are hard to guess.
                let (room, _) = starts[count..count + 64].as_chunks_mut::<8>();
                count += ends.count_ones() as usize;
                for eight in room {
                    for start in eight {
                        *start = offset as u32 + 1 + ends.trailing_zeros();
                        ends &= ends.wrapping_sub(1);
                    }
                    if ends == 0 {
                        break;
                    }
                }
                true
            },
        );
        self.count = count;
        if text.last().is_some_and(|&last| last != grammar.line_end) {
            self.push(text.len() + 1);
        }
    }

    fn read(&mut self, grammar: &Grammar, text: &[u8]) {
        let mut start = 0;
        while start < text.len() {
            let shape = grammar.read(&text[start..], |field| self.push(start + field.end + 1));
            start += shape.len();
            if shape.ending == Ending::Line(2) {
                self.starts[self.count - 1] += 1;
            }
        }
    }

    fn push(&mut self, start: usize) {
        self.starts.resize(self.starts.len().max(self.count + 1), 0);
        self.starts[self.count] = start as u32;
        self.count += 1;
    }

    pub fn rows(&self) -> usize {
        (self.count - 1) / self.columns
    }

    /// At least the number of bytes in a field.
    #[inline]
    pub fn width(&self, row: usize, column: usize) -> usize {
        let index = row * self.columns + column;
        (self.starts[index + 1] - self.starts[index] - 1) as usize
    }

    /// A field, with its quotes and without skipped spaces.
    #[inline]
    pub fn field(&self, grammar: &Grammar, text: &[u8], row: usize, column: usize) -> Range<usize> {
        let index = row * self.columns + column;
        let (mut start, mut end) =
            (self.starts[index] as usize, self.starts[index + 1] as usize - 1);
        if column + 1 == self.columns && text[start..end].ends_with(b"\r") {
            // An escaped CR is a part of the value.
            let before = text[start..end - 1].iter().rev();
            let escapes = before.take_while(|&&byte| grammar.escape == Some(byte)).count();
            end -= usize::from(escapes % 2 == 0);
        }
        if grammar.skips_spaces {
            start += text[start..end].iter().take_while(|&&byte| byte == b' ').count();
        }
        start..end
    }
}

impl Grammar {
    /// Pushes the end of each whole record of `text`, which holds no skipped line and no misplaced
    /// quote. It may stop within a record.
    pub fn split(&self, text: &[u8], ends: &mut Vec<u32>) {
        if self.needs_reading(text) {
            let mut start = 0;
            while let shape = self.read(&text[start..], drop)
                && let Ending::Line(_) = shape.ending
            {
                start += shape.len();
                ends.push(start as u32);
            }
            return;
        }
        let mut quotes = Quotes::of(self);
        for_each_mask(
            Kernel::Auto,
            text,
            [self.line_end, self.quote.unwrap_or(0)],
            #[inline(always)]
            |offset, [line_ends, marks]| {
                let mut line_ends = line_ends & quotes.outside(marks);
                while line_ends != 0 {
                    ends.push(offset as u32 + 1 + line_ends.trailing_zeros());
                    line_ends &= line_ends - 1;
                }
                true
            },
        );
    }

    /// Whether counting quotes is not enough to tell what each byte of `text` is.
    fn needs_reading(&self, text: &[u8]) -> bool {
        self.skips_spaces && self.delimiter == b' '
            || self.escape.is_some_and(|escape| memchr::memchr(escape, text).is_some())
    }
}

/// Whether the number of quotes so far is odd, in every bit.
struct Quotes {
    are_counted: u64,
    is_odd: u64,
}

impl Quotes {
    fn of(grammar: &Grammar) -> Quotes {
        Quotes { are_counted: if grammar.quote.is_some() { u64::MAX } else { 0 }, is_odd: 0 }
    }

    /// The bytes outside quotes among the next 64, of which `marks` are quotes.
    #[inline(always)]
    fn outside(&mut self, marks: u64) -> u64 {
        let mut within = marks & self.are_counted;
        for shift in [1, 2, 4, 8, 16, 32] {
            within ^= within << shift;
        }
        within ^= self.is_odd;
        self.is_odd = 0u64.wrapping_sub(within >> 63);
        !within
    }
}
