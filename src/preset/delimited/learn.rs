//! Taking the delimiter and the number of columns from an input's first bytes.
//!
//! The first record decides, because any later one may be damaged. The delimiter under which most
//! records agree is not always the right one: in a table of semicolons with one decimal comma a
//! line, commas agree best of all once a field is lost. So later records have a say only when the
//! first holds none of the usual delimiters, or when they plainly contradict its likeliest one.
//!
//! Lines that look like a title are never skipped unasked, for they too may be damage.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::foreign::what_is;
use super::grammar::Grammar;
use super::sample::{Row, Sample};
use super::settings::{COLUMN_LIMIT, Settings, can_delimit};
use crate::input::Encoding;
use crate::{Error, ErrorKind, Result};

/// No more of an input than this is looked at.
const HEAD_LIMIT: usize = 16 << 20;

/// The delimiters that are recognised. The later one stands here, the likelier it is to be mere
/// text in a header that holds two of them.
pub(crate) const USUAL: [u8; 4] = [b'\t', b';', b',', b'|'];

/// What an input's start says under some settings.
pub(super) struct Survey<'a> {
    pub asked: Settings,
    /// The number of lines above the table, and the text below them.
    pub skip: usize,
    pub table: &'a [u8],
    /// One for each delimiter that is possible.
    samples: Vec<Sample<'a>>,
    has_bodies: bool,
}

impl<'a> Survey<'a> {
    /// `text` has no byte-order mark.
    pub fn new(asked: Settings, text: &'a [u8]) -> Survey<'a> {
        let text = &text[..text.len().min(HEAD_LIMIT)];
        let may_declare = asked.skip != Some(0) && asked.learns();
        let is_free = |&delimiter: &u8| !asked.grammar.is_markup(delimiter);
        let declared = declared_delimiter(text).filter(|byte| may_declare && is_free(byte));
        let skip = asked.skip.unwrap_or(usize::from(declared.is_some()));
        let table = (0..skip).try_fold(text, |text, _| after_line(text)).unwrap_or_default();
        let only = asked.has_delimiter.then_some(asked.grammar.delimiter).or(declared);
        let delimiters = only.map_or(USUAL.to_vec(), |only| vec![only]).into_iter().filter(is_free);
        let sample = |delimiter| Sample::new(Grammar { delimiter, ..asked.grammar }, table);
        let mut survey = Survey {
            asked,
            skip,
            table,
            samples: delimiters.map(sample).collect(),
            has_bodies: false,
        };
        if survey.dividing().count() != 1 || table.starts_with(b"<") {
            survey.read_bodies();
        }
        survey
    }

    pub fn read_bodies(&mut self) {
        if !std::mem::replace(&mut self.has_bodies, true) {
            self.samples.iter_mut().for_each(Sample::read_body);
        }
    }

    pub fn dividing(&self) -> impl Iterator<Item = &Sample<'a>> {
        self.samples.iter().filter(|sample| sample.first.divides())
    }

    /// Whether more text would change nothing that is learnt.
    pub fn is_settled(&self) -> bool {
        self.samples
            .iter()
            .all(|sample| sample.first.is_whole && (sample.is_full || !self.has_bodies))
    }

    pub fn best(&self) -> &Sample<'a> {
        let rank = |sample: &Sample<'_>| {
            (self.asked.columns == Some(sample.first.fields), sample.first.is_well_formed)
        };
        let merit =
            |sample: &&Sample<'_>| Reverse((rank(sample), sample.first.fields + sample.first.firm));
        let Some(likeliest) = self.dividing().min_by_key(merit) else {
            // Were a title taken for a header of one column, the table below would pass unchecked.
            let titled = self.titled().filter(|_| self.asked.columns != Some(1));
            return titled.map_or_else(|| self.undivided(), |(sample, _)| sample);
        };
        let others = self.dividing().filter(|other| rank(other) == rank(likeliest));
        others.filter(|other| overrules(other, likeliest)).min_by_key(merit).unwrap_or(likeliest)
    }

    /// The reading for a table of one column.
    fn undivided(&self) -> &Sample<'a> {
        self.samples.iter().find(|sample| sample.delimiter() == b',').unwrap_or(&self.samples[0])
    }

    /// The likeliest reading as a table below a title, with its header.
    pub fn titled(&self) -> Option<(&Sample<'a>, &Row)> {
        let titled = self.samples.iter().filter_map(|s| Some((s, s.header_below_title()?)));
        titled.min_by_key(|(_, header)| (header.start, Reverse(header.fields + header.firm)))
    }

    /// The settings with nothing left open.
    pub fn fixed(&self, is_cut: bool) -> Result<Settings> {
        let best = self.best();
        let over = |message: String| Err(Error::new(ErrorKind::Limit, message));
        let is_learnt = self.asked.columns.is_none() && self.foreign().is_none();
        if is_learnt && !best.first.is_whole && is_cut {
            return over(format!(
                "the first record does not end within the first-record limit of {} MiB; is a \
                 quote left open? Give the number of columns, as in {}:columns=8",
                HEAD_LIMIT >> 20,
                self.asked.dialect.name()
            ));
        }
        let columns = self.asked.columns.unwrap_or(best.first.fields);
        if is_learnt && columns > COLUMN_LIMIT {
            return over(format!(
                "the first record has {columns} fields, over the columns limit of {COLUMN_LIMIT}"
            ));
        }
        let (columns, skip) = (Some(columns.min(COLUMN_LIMIT)), Some(self.skip).filter(|&n| n > 0));
        Ok(Settings { columns, skip, ..self.asked.with_delimiter(best.delimiter()) })
    }

    /// What the input is, if it is no table.
    pub fn foreign(&self) -> Option<&'static str> {
        let best = self.best();
        let is_told_by_first = best.first.divides() && !self.table.starts_with(b"<");
        let text = if is_told_by_first { &self.table[..best.first.end] } else { best.text() };
        // A signature may hold a line end.
        let text =
            &self.table[..text.len().max(8 * usize::from(!is_told_by_first)).min(self.table.len())];
        what_is(text).filter(|_| best.delimiter() != 0)
    }
}

/// Whether the records behind the first speak so plainly for `other` that damage cannot be why.
fn overrules(other: &Sample<'_>, likeliest: &Sample<'_>) -> bool {
    let is_absent = likeliest.count(Row::divides) == 0;
    let is_firm = other.first.firm > 0 && other.mostly(|row| row.firm > 0);
    let is_clear = other.len() >= 8 || likeliest.first.firm == 0;
    let is_level = other.first.fields >= likeliest.first.fields;
    if is_absent {
        return other.mostly(Row::divides)
            && (is_clear || is_firm || is_level && other.first.firm > 0);
    }
    is_firm
        && is_clear
        && other.mostly(|row| other.agrees(row))
        && 4 * likeliest.count(|row| likeliest.agrees(row)) < likeliest.len()
}

impl Settings {
    /// Whether more of the input than `head` could change what is learnt.
    pub fn wants_more(&self, head: &[u8]) -> bool {
        let has_line_end = || memchr::memchr2(b'\n', b'\r', head).is_some();
        self.learns()
            && head.len() < HEAD_LIMIT
            && !(has_line_end() && Survey::new(*self, &without_mark(head)).is_settled())
    }

    /// These settings with nothing left open. `head` is the whole input, or enough of its start.
    pub fn learn(&self, head: &[u8]) -> Result<Settings> {
        if !self.learns() {
            return Ok(*self);
        }
        Survey::new(*self, &without_mark(head)).fixed(head.len() >= HEAD_LIMIT)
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
pub(crate) fn without_mark(head: &[u8]) -> Cow<'_, [u8]> {
    let narrow = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        units.as_chunks().0.iter().map(|&pair| unit(pair).min(0x80) as u8).collect()
    };
    let head = &head[..head.len().min(HEAD_LIMIT)];
    let Some(encoding) = Encoding::of_mark(head) else { return Cow::Borrowed(head) };
    let rest = &head[encoding.mark().len()..];
    match encoding {
        _ if encoding == Encoding::UTF_16LE => Cow::Owned(narrow(rest, u16::from_le_bytes)),
        _ if encoding == Encoding::UTF_16BE => Cow::Owned(narrow(rest, u16::from_be_bytes)),
        _ => Cow::Borrowed(rest),
    }
}
