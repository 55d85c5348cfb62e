//! Taking the delimiter and the number of columns from an input's first bytes.
//!
//! The first record decides. Only when it holds several of the usual delimiters, or none, do the
//! next few records have a say. Lines that look like a title are never skipped unasked, for they
//! may be damage: they are remembered, and named when the input is rejected there.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::record::{self, Record};
use super::{COLUMN_LIMIT, Delimited, can_delimit};
use crate::{Error, ErrorKind, Result};

/// No more of an input than this is looked at.
pub const HEAD_LIMIT: usize = 16 << 20;

/// The delimiters that are recognised, the likeliest first.
const USUAL: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The number of records that are looked at.
const SAMPLE: usize = 10;

/// The first records, as one delimiter divides them.
struct Sample {
    delimiter: u8,
    records: Vec<Record>,
}

impl Sample {
    fn new(mut text: &[u8], delimiter: u8, has_quotes: bool) -> Sample {
        let mut records: Vec<Record> = Vec::new();
        while records.is_empty() || (records.len() < SAMPLE && !text.is_empty()) {
            records.push(record::read(&mut text, delimiter, has_quotes).expect("a slice is read"));
            text = after_line(text).unwrap_or_default();
        }
        Sample { delimiter, records }
    }

    fn first(&self) -> Record {
        self.records[0]
    }

    fn divides_first(&self) -> bool {
        self.first().fields > 1
    }

    fn is_full(&self) -> bool {
        self.records.get(SAMPLE - 1).is_some_and(|last| last.is_whole)
    }

    /// How many records are well formed and as wide as the first.
    fn agreement(&self) -> usize {
        let agrees = |r: &&Record| r.is_well_formed && r.fields == self.first().fields;
        self.records.iter().filter(agrees).count()
    }

    /// The number of lines above a table that is wider than any of them and fills the sample.
    fn title_lines(&self) -> Option<usize> {
        let mut records = &self.records[..];
        // The last record may be cut short, and blank lines may trail.
        while let [rest @ .., last] = records
            && (last.is_blank || !last.is_whole)
        {
            records = rest;
        }
        let width = records.last()?.fields;
        let is_in_table = |r: &&Record| r.is_well_formed && r.fields == width;
        let table = records.iter().rev().take_while(is_in_table).count();
        let title = &records[..records.len() - table];
        let is_title = table >= 2 && !title.is_empty() && title.iter().all(|r| r.fields < width);
        is_title.then(|| title.iter().map(|record| record.lines).sum())
    }
}

/// What the head says.
struct Survey {
    skip: usize,
    /// One for each delimiter that is possible.
    samples: Vec<Sample>,
}

impl Survey {
    fn is_settled(&self) -> bool {
        let all = |test: fn(&Sample) -> bool| self.samples.iter().all(test);
        let dividing = self.samples.iter().filter(|sample| sample.divides_first()).count();
        let is_plain = self.samples.len() == 1 || dividing == 1;
        all(|sample| sample.first().is_whole) && (is_plain || all(Sample::is_full))
    }

    fn best(&self, columns: Option<usize>) -> &Sample {
        let merit = |sample: &&Sample| {
            let first = sample.first();
            let fits = columns.is_some_and(|columns| columns as u64 == first.fields);
            Reverse((fits, first.is_well_formed, sample.agreement(), first.fields))
        };
        let dividing = self.samples.iter().filter(|sample| sample.divides_first());
        // Were a title taken for a header of one column, the table below would pass unchecked.
        let titled = || {
            let mut samples = self.samples.iter().filter(|_| columns != Some(1));
            samples.find(|sample| sample.title_lines().is_some())
        };
        dividing.min_by_key(merit).or_else(titled).unwrap_or(&self.samples[0])
    }
}

impl Delimited {
    pub fn wants_more(&self, head: &[u8]) -> bool {
        let has_line_end = || memchr::memchr2(b'\n', b'\r', head).is_some();
        self.learns()
            && head.len() < HEAD_LIMIT
            && !(has_line_end() && self.survey(head).is_settled())
    }

    pub fn learn(&self, head: &[u8]) -> Result<Delimited> {
        if !self.learns() {
            return Ok(self.clone());
        }
        let survey = self.survey(head);
        let best = survey.best(self.columns);
        let (first, name) = (best.first(), self.name());
        let over = |message: String| Err(Error::new(ErrorKind::Limit, message));
        if self.columns.is_none() && !first.is_whole && head.len() >= HEAD_LIMIT {
            return over(format!(
                "the first record does not end within the first-record limit of {} MiB; is a \
                 quote left open? Give the number of columns, as in {name}:columns=8",
                HEAD_LIMIT >> 20
            ));
        }
        let columns = self.columns.unwrap_or(first.fields as usize);
        if columns > COLUMN_LIMIT {
            return over(format!(
                "the first record has {columns} fields, over the columns limit of {COLUMN_LIMIT}"
            ));
        }
        let title_lines = best.title_lines();
        Ok(Delimited {
            dialect: self.dialect,
            is_empty: first.is_blank && !first.is_whole,
            columns: Some(columns),
            delimiter: Some(best.delimiter),
            skip: (survey.skip > 0).then_some(survey.skip),
            title_lines: title_lines
                .or_else(|| survey.samples.iter().find_map(Sample::title_lines)),
        })
    }

    fn survey(&self, head: &[u8]) -> Survey {
        let text = without_mark(&head[..head.len().min(HEAD_LIMIT)]);
        let declared = declared_delimiter(&text).filter(|_| self.skip != Some(0));
        let skip = self.skip.unwrap_or(usize::from(declared.is_some()));
        let table = (0..skip).try_fold(&text[..], |text, _| after_line(text)).unwrap_or_default();
        let delimiters = self.delimiter.or(declared).map_or(USUAL.to_vec(), |only| vec![only]);
        let sample = |delimiter| Sample::new(table, delimiter, self.has_quotes());
        Survey { skip, samples: delimiters.into_iter().map(sample).collect() }
    }
}

/// The text after the next line end.
fn after_line(text: &[u8]) -> Option<&[u8]> {
    let rest = &text[memchr::memchr2(b'\n', b'\r', text)?..];
    Some(rest.strip_prefix(b"\r\n").unwrap_or(&rest[1..]))
}

/// The delimiter that a first line such as `sep=;` announces to a spreadsheet.
fn declared_delimiter(text: &[u8]) -> Option<u8> {
    let line = &text[..memchr::memchr2(b'\n', b'\r', text)?];
    let unquoted = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\""));
    let (&delimiter, key) = unquoted.unwrap_or(line).split_last()?;
    (key.eq_ignore_ascii_case(b"sep=") && can_delimit(delimiter)).then_some(delimiter)
}

/// The text after its byte-order mark. Of UTF-16 only the ASCII matters here.
fn without_mark(head: &[u8]) -> Cow<'_, [u8]> {
    let narrow = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        units.as_chunks().0.iter().map(|&pair| unit(pair).min(0x80) as u8).collect()
    };
    match head {
        [0xEF, 0xBB, 0xBF, rest @ ..] => Cow::Borrowed(rest),
        [0xFF, 0xFE, rest @ ..] => Cow::Owned(narrow(rest, u16::from_le_bytes)),
        [0xFE, 0xFF, rest @ ..] => Cow::Owned(narrow(rest, u16::from_be_bytes)),
        _ => Cow::Borrowed(head),
    }
}
