//! Reading one record of a table: where it ends, and what is wrong with its shape or its bytes.

use std::ops::Range;

use super::grammar::{Ending, Grammar, Shape, Text};
use super::learn::Survey;
use super::settings::{Settings, count};
use crate::preset::fault::{Cause, Fault};
use crate::preset::format::{Frame, Preamble};

/// If the first record has a CR, and no LF comes within so many bytes, all lines end in CR.
const LONGEST_LINE: usize = 64 << 10;

/// So many bytes behind a fault that ends the check are kept for the report.
const SHOWN: usize = 256;

/// What plain and typed tables have in common.
#[derive(Clone, Debug)]
pub(crate) struct Judge {
    /// The settings before anything was learnt.
    pub asked: Settings,
    pub fixed: Settings,
    pub grammar: Grammar,
    pub columns: usize,
    /// Whether a blank line is a sound record of one empty field.
    pub takes_blank: bool,
}

impl Judge {
    /// `fixed` has a number of columns.
    pub fn new(asked: Settings, fixed: Settings) -> Judge {
        let columns = fixed.columns.expect("the columns are learnt");
        Judge { asked, fixed, grammar: fixed.grammar, columns, takes_blank: columns == 1 }
    }

    pub fn frame(&self, text: &[u8], is_last: bool) -> Frame {
        let grammar = &self.grammar;
        if grammar.is_comment(text) {
            let line = &text[..grammar.line_len(text)];
            return match self.line_fault(line) {
                _ if !is_last && !line.ends_with(&[grammar.line_end]) => Frame::Unknown,
                None => Frame::Skipped(line.len()),
                Some(_) => Frame::Sound(line.len()),
            };
        } else if grammar.is_blank(text) {
            let len = grammar.line_len(text);
            return match (grammar.skips_blank, self.takes_blank) {
                (true, _) => Frame::Skipped(len),
                (false, true) => Frame::Sound(len),
                (false, false) => Frame::Blank(len),
            };
        }
        let shape = grammar.read(text, drop);
        match shape.ending {
            Ending::Line(_) => Frame::Sound(shape.len()),
            Ending::InnerQuote | Ending::AfterQuote(_) => Frame::Broken,
            _ if !is_last => Frame::Unknown,
            Ending::Input => Frame::Sound(shape.len()),
            Ending::OpenQuote(_) | Ending::OpenEscape => Frame::Broken,
        }
    }

    pub fn blank_message(&self) -> String {
        format!("a blank line, expected {}", count(self.columns as u64, "field"))
    }

    /// Pushes the faults of one record. If it has the right shape, `on_field` is given the column
    /// and the place of each field whose bytes are the right kind of text.
    pub fn judge(
        &self,
        record: &[u8],
        faults: &mut Vec<Fault>,
        mut on_field: impl FnMut(usize, Range<usize>, &mut Vec<Fault>),
    ) {
        let grammar = &self.grammar;
        if grammar.is_comment(record) {
            return faults.extend(self.line_fault(record));
        }
        let (known, is_text) = (faults.len(), grammar.text.first_flaw(record).is_none());
        let (mut column, mut surplus, mut last) = (0, 0, 0..0);
        let shape = grammar.read(record, |field| {
            if column < self.columns {
                surplus = field.end;
                match if is_text { None } else { self.text_fault(record, field.clone()) } {
                    Some(fault) => {
                        let value = grammar.value(&record[field.clone()], &mut Vec::new()).to_vec();
                        faults.push(fault.in_field(column + 1, None).with_value(&value));
                    }
                    None => on_field(column, field.clone(), faults),
                }
            }
            (column, last) = (column + 1, field);
        });
        let miscount = || {
            let (found, wanted) = (count(shape.fields as u64, "field"), self.columns);
            Fault::new(Cause::FieldCount, surplus, format!("{found}, expected {wanted}"))
        };
        let fault = self.frame_fault(record, shape, last.end);
        if let Some(fault) = fault.or_else(|| (shape.fields != self.columns).then(miscount)) {
            // No field is surely in its column, so what was said of them is void.
            faults.truncate(known);
            faults.push(fault);
        }
    }

    /// `sound` is where the last field ends that came to an end.
    fn frame_fault(&self, record: &[u8], shape: Shape, sound: usize) -> Option<Fault> {
        let (field, end) = (shape.fields, shape.end);
        if let Some(at) = shape.stray {
            return Some(stray_fault(record, at));
        }
        let (at, message) = match shape.ending {
            Ending::Line(_) | Ending::Input => return None,
            Ending::OpenQuote(at) => {
                (at, format!("the quote that opens field {field} is never closed"))
            }
            Ending::OpenEscape => {
                let message = "the input ends with the escape character";
                return Some(Fault::new(Cause::Syntax, end - 1, message));
            }
            Ending::InnerQuote => (
                end,
                format!(
                    "a quote in field {field}, which does not begin with one; quote the whole \
                     field and double the quotes in it"
                ),
            ),
            Ending::AfterQuote(_) if matches!(record[end], b'\r' | b'\n') => {
                return Some(stray_fault(record, end));
            }
            Ending::AfterQuote(at) if record[at..end].contains(&self.grammar.line_end) => (
                at,
                format!(
                    "the quote that opens field {field} is never closed, or a later one should be \
                     doubled"
                ),
            ),
            Ending::AfterQuote(_) => (
                end,
                format!(
                    "text after the closing quote of field {field}; a quote within quotes must be \
                     doubled"
                ),
            ),
        };
        let start = if field == 1 { 0 } else { sound + 1 };
        let is_over = |&byte: &u8| [self.grammar.delimiter, b'\r', b'\n'].contains(&byte);
        let stop = record[at..].iter().position(is_over).map_or(record.len(), |len| at + len);
        Some(
            Fault::new(Cause::Quote, at, message)
                .in_field(field, None)
                .with_value(&record[start..stop]),
        )
    }

    fn text_fault(&self, record: &[u8], part: Range<usize>) -> Option<Fault> {
        let at = part.start + self.grammar.text.first_flaw(&record[part])?;
        let message = match (record[at], self.grammar.text) {
            (0, _) => "a NUL byte, which is no text".to_owned(),
            (byte, Text::Ascii) => format!("the byte 0x{byte:02X} is not ASCII"),
            (byte, _) => format!("the byte 0x{byte:02X} begins no UTF-8 character here"),
        };
        Some(Fault::new(Cause::Encoding, at, message))
    }

    /// What is wrong with a line that is not read as fields.
    fn line_fault(&self, line: &[u8]) -> Option<Fault> {
        let stray = self.grammar.stray_in_line(line).map(|at| stray_fault(line, at));
        stray.or_else(|| self.text_fault(line, 0..line.len()))
    }

    /// Reads what stands before the first ordinary record. `None` asks for more. If the header's
    /// frame is sound, `judge_header` says what is wrong with it.
    pub fn preamble(
        &self,
        text: &[u8],
        is_last: bool,
        judge_header: impl FnOnce(&[u8], &mut Preamble),
    ) -> Option<Preamble> {
        let fatal = |fault: Fault| {
            let len = fault.at + self.grammar.line_len(&text[fault.at..]).min(SHOWN);
            Some(Preamble { len, faults: vec![fault], is_fatal: true, ..Preamble::default() })
        };
        if self.asked.columns.is_none() {
            if !is_last && self.asked.wants_more(text) {
                return None;
            } else if let Some(kind) = Survey::new(self.asked, text).foreign() {
                return fatal(Fault::new(
                    Cause::Header,
                    0,
                    format!("the input is {kind}, not a table"),
                ));
            }
        }
        let (grammar, mut preamble) = (&self.grammar, Preamble::default());
        if grammar.line_end == b'\n' && self.fixed.has_header {
            let start = &text[..text.len().min(LONGEST_LINE)];
            if !start.contains(&b'\n') {
                if !is_last && text.len() <= LONGEST_LINE {
                    return None;
                } else if let Some(at) = grammar.read(start, drop).stray
                    && at + SHOWN < LONGEST_LINE
                {
                    return fatal(stray_fault(text, at));
                }
            }
        }
        for _ in 0..self.fixed.lines_to_skip() {
            let line = &text[preamble.len..][..grammar.line_len(&text[preamble.len..])];
            if !line.ends_with(&[grammar.line_end]) {
                let lines = count(self.fixed.lines_to_skip() as u64, "line");
                let message = format!("the input ends within the {lines} to skip");
                return fatal(Fault::new(Cause::Header, text.len(), message)).filter(|_| is_last);
            }
            add_part(&mut preamble, line.len(), |part| part.faults.extend(self.line_fault(line)));
        }
        if self.fixed.has_header {
            self.read_header(text, is_last, &mut preamble, judge_header)?;
        }
        Some(preamble)
    }

    /// Where the header of `text` is, if it has one with a sound frame.
    pub fn header(&self, text: &[u8]) -> Option<Range<usize>> {
        let (judge, mut place) =
            (Judge { takes_blank: false, asked: self.fixed, ..self.clone() }, None);
        judge.preamble(text, true, |header, before| {
            place = Some(before.len..before.len + header.len())
        });
        place
    }

    fn read_header(
        &self,
        text: &[u8],
        is_last: bool,
        preamble: &mut Preamble,
        judge_header: impl FnOnce(&[u8], &mut Preamble),
    ) -> Option<()> {
        // Blank lines are a fault only if something follows them.
        let mut blank: Option<usize> = None;
        while preamble.len < text.len() {
            let (start, rest) = (preamble.len, &text[preamble.len..]);
            let frame = self.frame(rest, is_last);
            if !matches!(frame, Frame::Blank(_))
                && let Some(at) = blank.take()
            {
                preamble.faults.push(Fault::new(Cause::Blank, at, self.blank_message()));
            }
            match frame {
                Frame::Unknown => return None,
                Frame::Skipped(len) => preamble.len += len,
                Frame::Blank(len) => (blank, preamble.len) = (blank.or(Some(start)), start + len),
                Frame::Sound(len) if self.grammar.is_comment(rest) => {
                    add_part(preamble, len, |part| {
                        part.faults.extend(self.line_fault(&rest[..len]))
                    });
                }
                Frame::Sound(len) => {
                    preamble.header = Some(start);
                    add_part(preamble, len, |part| judge_header(&rest[..len], part));
                    return Some(());
                }
                Frame::Broken => {
                    let len = self.grammar.line_len(rest);
                    preamble.header = Some(start);
                    add_part(preamble, len, |part| {
                        self.judge(&rest[..len], &mut part.faults, |_, _, _| {});
                    });
                    return (is_last || rest[..len].ends_with(&[self.grammar.line_end]))
                        .then_some(());
                }
            }
        }
        is_last.then_some(())
    }

    /// Pushes the index of each record that is not the right kind of text. The prover has seen to
    /// all but the order of the bytes in UTF-8.
    pub fn screen(&self, text: &[u8], ends: &[u32], doubted: &mut Vec<usize>) {
        let (mut start, mut index) = (0, 0);
        while self.grammar.text == Text::Utf8
            && let Err(error) = simdutf8::compat::from_utf8(&text[start..])
        {
            let at = (start + error.valid_up_to()) as u32;
            index += ends[index..].partition_point(|&end| end <= at);
            doubted.push(index);
            start = ends[index] as usize;
        }
    }
}

/// Adds `len` bytes to `preamble`, and the faults that `judge` finds at places within them.
fn add_part(preamble: &mut Preamble, len: usize, judge: impl FnOnce(&mut Preamble)) {
    let known = preamble.faults.len();
    judge(preamble);
    preamble.faults[known..].iter_mut().for_each(|fault| fault.at += preamble.len);
    preamble.len += len;
}

fn stray_fault(record: &[u8], at: usize) -> Fault {
    let message = match record[at] {
        b'\r' => "a CR with no LF after it; lines must end in LF or CR LF",
        _ => "an LF, where lines must end in CR alone",
    };
    Fault::new(Cause::Syntax, at, message)
}
