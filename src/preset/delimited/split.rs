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

    /// A field, with its quotes and without skipped spaces.
    #[inline]
    pub fn field(&self, grammar: &Grammar, text: &[u8], row: usize, column: usize) -> Range<usize> {
        let index = row * self.columns + column;
        let place = self.starts[index] as usize..self.starts[index + 1] as usize - 1;
        grammar.trim(text, place, column + 1 == self.columns)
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

    /// Calls `each` with the column and the place of every field that has more bytes than `lengths`
    /// has for its column, and of a few more. `text` is whole records with a field for each of
    /// `lengths`, the least of which is `shortest`.
    pub fn long_fields(
        &self,
        text: &[u8],
        lengths: &[usize],
        shortest: usize,
        mut each: impl FnMut(usize, Range<usize>),
    ) {
        let columns = lengths.len();
        if self.needs_reading(text) {
            let mut cells = Cells::default();
            cells.find(self, text, columns);
            for (row, column) in
                (0..cells.rows()).flat_map(|row| (0..columns).map(move |column| (row, column)))
            {
                let place = cells.field(self, text, row, column);
                if place.len() > lengths[column] {
                    each(column, place);
                }
            }
            return;
        }
        let mut look = |field: u32, place: Range<usize>| {
            let column = (field % columns as u32) as usize;
            if place.len() > lengths[column] {
                let place = self.trim(text, place, column + 1 == columns);
                let quotes = 2 * usize::from(text.get(place.start).copied() == self.quote);
                if place.len() > lengths[column] + quotes {
                    each(column, place);
                }
            }
        };
        // Shifting by these finds where more than `shortest` bytes in a row end no field.
        let (mut shifts, mut run) = ([0; 6], 1);
        for shift in &mut shifts {
            *shift = run.min(shortest.min(62) + 1 - run);
            run += *shift;
        }
        let (mut quotes, mut start, mut fields) = (Quotes::of(self), 0, 0);
        for_each_mask(
            Kernel::Auto,
            text,
            [self.delimiter, self.line_end, self.quote.unwrap_or(0)],
            #[inline(always)]
            |offset, [delimiters, line_ends, marks]| {
                let ends = (delimiters | line_ends) & quotes.outside(marks);
                if ends == 0 {
                    return true;
                }
                let first = offset + ends.trailing_zeros() as usize;
                if first - start > shortest {
                    look(fields, start..first);
                }
                // Of the fields that lie wholly within these bytes, each long one's first byte.
                let mut long = 0;
                if shortest < 62 {
                    long =
                        shifts.iter().fold(!ends, |runs, &shift| runs & runs >> shift) & ends << 1;
                }
                while long != 0 {
                    let (bit, before) = (long.trailing_zeros(), (long & long.wrapping_neg()) - 1);
                    if ends & !before != 0 {
                        let end = offset + (ends & !before).trailing_zeros() as usize;
                        look(fields + (ends & before).count_ones(), offset + bit as usize..end);
                    }
                    long &= long - 1;
                }
                start = offset + 64 - ends.leading_zeros() as usize;
                fields += ends.count_ones();
                true
            },
        );
    }

    /// A field without skipped spaces, and without the CR of a line end.
    #[inline]
    fn trim(&self, text: &[u8], place: Range<usize>, is_last: bool) -> Range<usize> {
        let Range { mut start, mut end } = place;
        if is_last && text[start..end].ends_with(b"\r") {
            // An escaped CR is a part of the value.
            let before = text[start..end - 1].iter().rev();
            let escapes = before.take_while(|&&byte| self.escape == Some(byte)).count();
            end -= usize::from(escapes % 2 == 0);
        }
        if self.skips_spaces {
            start += text[start..end].iter().take_while(|&&byte| byte == b' ').count();
        }
        start..end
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
