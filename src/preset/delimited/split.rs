//! Finding the records and fields of a text whose quotes are known to be in order.
//!
//! There, a byte lies within quotes exactly when an odd number of quotes come before it. That is
//! worked out for 64 bytes at a time, on one bit for each.

use std::ops::Range;

use super::grammar::{Ending, Grammar};
use crate::Kernel;
use crate::kernel::{for_each_batch, push_places};

/// The places of all fields in some records that are equally wide.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    /// Where each field begins, and then where one more would.
    starts: Vec<u32>,
    columns: usize,
}

impl Cells {
    /// Finds the fields of `text`: whole records with sound frames and `columns` fields each. The
    /// last may lack its line end.
    pub fn find(&mut self, grammar: &Grammar, text: &[u8], columns: usize) {
        self.columns = columns;
        self.starts.clear();
        self.starts.push(0);
        if grammar.needs_reading(text) {
            return self.read(grammar, text);
        }
        let needles = [grammar.delimiter, grammar.line_end, grammar.quote.unwrap_or(0)];
        let mut quotes = Quotes::of(grammar);
        for_each_batch(
            Kernel::Auto,
            text,
            needles,
            #[inline(always)]
            |offset, [stops, line_ends, marks]| {
                for ((stop, line_end), outside) in
                    stops.iter_mut().zip(line_ends).zip(quotes.outside(marks))
                {
                    *stop = (*stop | *line_end) & outside;
                }
                push_places::<8>(offset + 1, stops, &mut self.starts);
            },
        );
        if text.last().is_some_and(|&last| last != grammar.line_end) {
            self.starts.push(text.len() as u32 + 1);
        }
    }

    fn read(&mut self, grammar: &Grammar, text: &[u8]) {
        let mut start = 0;
        while start < text.len() {
            let shape = grammar
                .read(&text[start..], |field| self.starts.push((start + field.end + 1) as u32));
            start += shape.len();
            if let (Ending::Line(2), Some(next)) = (shape.ending, self.starts.last_mut()) {
                *next += 1;
            }
        }
    }

    pub fn rows(&self) -> usize {
        (self.starts.len() - 1) / self.columns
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
        for_each_batch(
            Kernel::Auto,
            text,
            [self.line_end, self.quote.unwrap_or(0)],
            #[inline(always)]
            |offset, [line_ends, marks]| {
                let outside = quotes.outside(marks);
                line_ends.iter_mut().zip(outside).for_each(|(bits, outside)| *bits &= outside);
                push_places::<2>(offset + 1, line_ends, ends);
            },
        );
    }

    /// As [`split`](Self::split), for records with a field for each of `lengths`. It also calls
    /// `each` with the column and the place of every field of a whole record that has more bytes
    /// than that within its quotes. `shortest` is the least of `lengths`, and `ends` is empty.
    pub fn split_and_measure(
        &self,
        text: &[u8],
        ends: &mut Vec<u32>,
        (lengths, shortest): (&[usize], usize),
        mut each: impl FnMut(usize, Range<usize>),
    ) {
        let (columns, mut long) = (lengths.len(), Vec::new());
        if self.needs_reading(text) {
            self.split(text, ends);
            let mut cells = Cells::default();
            cells.find(self, &text[..ends.last().map_or(0, |&end| end as usize)], columns);
            long.extend(
                (0..)
                    .zip(cells.starts.windows(2))
                    .map(|(field, pair)| [field, pair[0], pair[1] - 1]),
            );
        } else {
            self.find_long(text, ends, shortest, &mut long);
        }
        let whole = ends.last().copied().unwrap_or(0);
        for [field, start, end] in long {
            let column = (field % columns as u32) as usize;
            if (end - start) as usize > lengths[column] && end < whole {
                let place = self.trim(text, start as usize..end as usize, column + 1 == columns);
                let quotes = 2 * usize::from(Some(text[place.start]) == self.quote);
                if place.len() > lengths[column] + quotes {
                    each(column, place);
                }
            }
        }
    }

    /// Pushes the number, the start and the end of each field of more than `shortest` bytes.
    fn find_long(
        &self,
        text: &[u8],
        ends: &mut Vec<u32>,
        shortest: usize,
        long: &mut Vec<[u32; 3]>,
    ) {
        let (mut quotes, mut fields) = (Quotes::of(self), LongFields::new(shortest));
        for_each_batch(
            Kernel::Auto,
            text,
            [self.delimiter, self.line_end, self.quote.unwrap_or(0)],
            #[inline(always)]
            |offset, [stops, line_ends, marks]| {
                for ((stop, line_end), outside) in
                    stops.iter_mut().zip(line_ends.iter_mut()).zip(quotes.outside(marks))
                {
                    (*stop, *line_end) = ((*stop | *line_end) & outside, *line_end & outside);
                }
                push_places::<2>(offset + 1, line_ends, ends);
                fields = fields.pass(offset as u32, stops, long);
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

    /// Turns the masks of the next quotes into those of the bytes outside quotes.
    #[inline(always)]
    fn outside<'a>(&mut self, marks: &'a mut [u64]) -> &'a [u64] {
        let Quotes { are_counted, mut is_odd } = *self;
        for within in marks.iter_mut() {
            *within &= are_counted;
            for shift in [1, 2, 4, 8, 16, 32] {
                *within ^= *within << shift;
            }
        }
        for within in marks.iter_mut() {
            let turn = 0u64.wrapping_sub(*within >> 63);
            (*within, is_odd) = (!(*within ^ is_odd), is_odd ^ turn);
        }
        self.is_odd = is_odd;
        marks
    }
}

/// A search for the fields of more than `shortest` bytes.
#[derive(Clone, Copy)]
struct LongFields {
    shortest: usize,
    /// Shifting by these finds where so many bytes in a row end no field.
    shifts: [usize; 6],
    /// A long field that lies wholly within 64 bytes covers these in their middle.
    middle: u64,
    /// The start and the number of the field at hand.
    start: u32,
    number: u32,
}

impl LongFields {
    fn new(shortest: usize) -> LongFields {
        let (mut shifts, mut run) = ([0; 6], 1);
        for shift in &mut shifts {
            *shift = run.min(shortest.min(63) + 1 - run);
            run += *shift;
        }
        let middle = (0..64)
            .filter(|bit| (63usize.saturating_sub(run)..=run).contains(bit))
            .fold(0u64, |all, bit| all | 1 << bit);
        LongFields { shortest, shifts, middle, start: 0, number: 0 }
    }

    /// Goes over the masks of the bytes that end a field, from `offset` on.
    #[inline(always)]
    fn pass(mut self, offset: u32, stops: &[u64], long: &mut Vec<[u32; 3]>) -> LongFields {
        for (index, &stops) in (0..).zip(stops).filter(|&(_, &stops)| stops != 0) {
            let offset = offset + 64 * index;
            let first = offset + stops.trailing_zeros();
            if (first - self.start) as usize > self.shortest {
                long.push([self.number, self.start, first]);
            }
            if stops & self.middle == 0 {
                let runs = self.shifts.iter().fold(!stops, |runs, &shift| runs & runs >> shift);
                let mut starts = runs & stops << 1;
                while starts != 0 {
                    let before = (starts & starts.wrapping_neg()) - 1;
                    if stops & !before != 0 {
                        let [from, to] =
                            [starts, stops & !before].map(|bits| offset + bits.trailing_zeros());
                        long.push([self.number + (stops & before).count_ones(), from, to]);
                    }
                    starts &= starts - 1;
                }
            }
            self.start = offset + 64 - stops.leading_zeros();
            self.number += stops.count_ones();
        }
        self
    }
}
