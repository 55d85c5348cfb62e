//! Where a FASTQ record ends.
//!
//! `@` and `+` are qualities too. So a record that has lost its qualities would take the next title
//! for them, and spoil that record as well. A line of qualities that begins with `@` is therefore
//! *suspect* if it does not fit its read, or begins like the record's own title, and then the lines
//! after it decide.

use crate::preset::format::Frame;
use crate::preset::line::{content, first_line};

/// Goes through a text line by line. `None` says that it ends too soon to tell.
struct Cursor<'a> {
    text: &'a [u8],
    is_last: bool,
    at: usize,
}

impl<'a> Cursor<'a> {
    /// The first byte of the next line, which is `None` at the input's end.
    fn peek(&self) -> Option<Option<u8>> {
        let byte = self.text.get(self.at).copied();
        (byte.is_some() || self.is_last).then_some(byte)
    }

    /// The next line without its line end. It is empty at the input's end.
    fn line(&mut self) -> Option<&'a [u8]> {
        let rest = &self.text[self.at..];
        let len = first_line(rest, self.is_last)?;
        self.at += len;
        Some(content(&rest[..len]))
    }
}

fn begins_like(qualities: &[u8], title: &[u8]) -> bool {
    qualities.len() > 1 && title.starts_with(&qualities[..2])
}

/// The frame of a text that begins with `@`.
pub(super) fn four_lines(text: &[u8], is_last: bool) -> Frame {
    let mut cursor = Cursor { text, is_last, at: 0 };
    let mut frame = || {
        let (title, read) = (cursor.line()?, cursor.line()?);
        if cursor.peek()? != Some(b'+') {
            return Some(Frame::Broken);
        }
        cursor.line()?;
        let (qualities, end) = (cursor.line()?, cursor.at);
        let fits = || qualities.len() == read.len() && qualities.iter().all(u8::is_ascii_graphic);
        let is_suspect = qualities.starts_with(b"@") && (begins_like(qualities, title) || !fits());
        if is_suspect && cursor.peek()? != Some(b'@') {
            cursor.line()?;
            if cursor.peek()? == Some(b'+') {
                return Some(Frame::Broken);
            }
        }
        Some(Frame::Sound(end))
    };
    frame().unwrap_or(Frame::Unknown)
}

/// The same where lines are wrapped. The qualities end once there are enough of them.
pub(super) fn wrapped(text: &[u8], is_last: bool) -> Frame {
    let mut cursor = Cursor { text, is_last, at: 0 };
    let mut frame = || {
        let (title, mut bases) = (cursor.line()?, None);
        let bases = loop {
            match (cursor.peek()?, bases) {
                (Some(b'+'), Some(bases)) => break bases,
                (Some(b'+' | b'@') | None, _) => return Some(Frame::Broken),
                _ => bases = Some(bases.unwrap_or(0) + cursor.line()?.len()),
            }
        };
        cursor.line()?;
        let (mut count, mut has_at, mut has_title) = (0, false, false);
        loop {
            let qualities = cursor.line()?;
            count += qualities.len();
            has_at |= qualities.starts_with(b"@");
            has_title |= begins_like(qualities, title);
            if count >= bases || qualities.is_empty() {
                break;
            }
        }
        let is_broken = has_at && count != bases
            || has_title && !matches!(cursor.peek()?, None | Some(b'@' | b'\r' | b'\n'));
        Some(if is_broken { Frame::Broken } else { Frame::Sound(cursor.at) })
    };
    frame().unwrap_or(Frame::Unknown)
}
