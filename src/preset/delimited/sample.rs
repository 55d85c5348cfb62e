//! An input's first records, as one delimiter divides them. No verdict rests on this reading.

use super::grammar::{Ending, Grammar};

/// The most records in a sample, and the most bytes behind the first.
const RECORDS: usize = 64;
const BYTES: usize = 256 << 10;

/// The most records in a title.
const TITLE: usize = 40;

/// What one record holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub fields: usize,
    /// How many of its delimiters cannot be punctuation (`a, b`) or a decimal comma (`0,5`).
    pub firm: usize,
    /// Whether each of its quotes stands where one may.
    pub is_well_formed: bool,
    /// Whether a line end closed it, not the end of the bytes.
    pub is_whole: bool,
    pub ends_in_delimiter: bool,
    /// Whether a field is a number, as those of a header seldom are.
    has_number: bool,
    pub start: usize,
    pub end: usize,
}

impl Row {
    /// Reads the record at `start`, and tells whether a CR in it ends no line. After a misplaced
    /// quote, the rest of the line is taken to have no quotes.
    fn read(grammar: &Grammar, text: &[u8], start: usize) -> (Row, bool) {
        let rest = &text[start..];
        let (mut firm, mut has_number, mut last) = (0, false, 0..0);
        let is_firm = |at: usize| {
            let is_digit = |at: usize| rest.get(at).is_some_and(u8::is_ascii_digit);
            let is_spaced = rest.get(at + 1) == Some(&b' ') && !grammar.skips_spaces;
            match grammar.delimiter {
                b',' => !(is_spaced || is_digit(at.wrapping_sub(1)) && is_digit(at + 1)),
                b';' => !is_spaced,
                _ => true,
            }
        };
        let shape = grammar.read(rest, |field| {
            firm +=
                usize::from(rest.get(field.end) == Some(&grammar.delimiter) && is_firm(field.end));
            let is_numeric = |byte: &u8| b"0123456789.,-".contains(byte);
            has_number |= !field.is_empty() && rest[field.clone()].iter().all(is_numeric);
            last = field;
        });
        let (mut fields, mut len) = (shape.fields, shape.len());
        if let Ending::InnerQuote | Ending::AfterQuote(_) = shape.ending {
            len += grammar.line_len(&rest[len..]);
            let more = memchr::memchr_iter(grammar.delimiter, &rest[shape.end..len]);
            more.for_each(|at| {
                (fields, firm) = (fields + 1, firm + usize::from(is_firm(shape.end + at)))
            });
        }
        let is_open = matches!(shape.ending, Ending::OpenQuote(_) | Ending::Input);
        let row = Row {
            fields,
            firm,
            is_well_formed: shape.is_framed(),
            is_whole: !is_open && rest[..len].ends_with(&[grammar.line_end]),
            ends_in_delimiter: fields > 1 && last.is_empty(),
            has_number,
            start,
            end: start + len,
        };
        (row, shape.stray.is_some_and(|at| rest[at] == b'\r' && at + 1 < rest.len()))
    }

    pub fn divides(&self) -> bool {
        self.fields > 1
    }
}

/// The first record, and perhaps some more. Blank lines and comments are left out.
#[derive(Debug)]
pub(super) struct Sample<'a> {
    text: &'a [u8],
    grammar: Grammar,
    pub first: Row,
    body: Vec<Row>,
    /// Whether more text would add nothing to the body.
    pub is_full: bool,
}

impl<'a> Sample<'a> {
    /// Reads the first record only.
    pub fn new(mut grammar: Grammar, text: &'a [u8]) -> Sample<'a> {
        let start = Sample::next_record(&grammar, text, 0);
        let (mut first, has_stray) = Row::read(&grammar, text, start);
        if has_stray {
            grammar.line_end = b'\r';
            (first, _) = Row::read(&grammar, text, start);
        }
        Sample { text, grammar, first, body: Vec::new(), is_full: false }
    }

    fn next_record(grammar: &Grammar, text: &[u8], mut at: usize) -> usize {
        while grammar.is_blank(&text[at..]) || grammar.is_comment(&text[at..]) {
            at += grammar.line_len(&text[at..]);
        }
        at
    }

    pub fn read_body(&mut self) {
        let limit = self.first.end + BYTES;
        let (text, mut at) = (&self.text[..self.text.len().min(limit)], self.first.end);
        self.is_full = text.len() == limit;
        while self.body.len() < RECORDS {
            at = Sample::next_record(&self.grammar, text, at);
            if at == text.len() {
                return;
            }
            let (row, _) = Row::read(&self.grammar, text, at);
            self.body.push(row);
            at = row.end;
        }
        self.is_full |= self.body[RECORDS - 1].is_whole;
    }

    pub fn delimiter(&self) -> u8 {
        self.grammar.delimiter
    }

    /// The bytes that were read.
    pub fn text(&self) -> &'a [u8] {
        &self.text[..self.body.last().unwrap_or(&self.first).end]
    }

    /// The number of records behind the first.
    pub fn len(&self) -> usize {
        self.body.len()
    }

    pub fn count(&self, test: impl Fn(&Row) -> bool) -> usize {
        self.body.iter().filter(|row| test(row)).count()
    }

    /// Whether more than half of the records behind the first pass `test`.
    pub fn mostly(&self, test: impl Fn(&Row) -> bool) -> bool {
        2 * self.count(test) > self.len()
    }

    /// Whether `row` is well formed and as wide as the first.
    pub fn agrees(&self, row: &Row) -> bool {
        row.is_well_formed && row.fields == self.first.fields
    }

    /// The header of a table that stands below a title: it is wider than all above it, and most of
    /// what follows is divided too.
    pub fn header_below_title(&self) -> Option<&Row> {
        let mut widest = self.first.fields;
        for (index, header) in self.body.iter().enumerate().take(TITLE) {
            if header.fields <= widest {
                continue;
            }
            let table = &self.body[index..];
            let dividing = table.iter().filter(|row| row.divides()).count();
            let alike = table.iter().filter(|row| row.fields == header.fields).count();
            let is_table = match widest {
                1 => 2 * dividing + usize::from(header.fields > 2) > table.len(),
                // Above records with one field more, there stands a header that lacks a name.
                _ if header.start == self.first.end
                    && (header.has_number || header.fields == widest + 1) =>
                {
                    false
                }
                _ => 2 * alike > table.len(),
            };
            // The last few lines of a list make no table.
            if is_table && (dividing > index || alike == table.len() && alike > 1) {
                return Some(header);
            }
            widest = header.fields;
        }
        None
    }

    /// The number of lines above `row`.
    pub fn lines_above(&self, row: &Row) -> usize {
        memchr::memchr_iter(self.grammar.line_end, &self.text[..row.start]).count()
    }
}
