//! What the formats that are made of lines have in common.

use memchr::memchr;

use super::format::{Evidence, Frame};
use crate::input::line_end::final_line_end;

/// A longer record is not held, if its format can judge it piece by piece.
pub(crate) const HELD_LIMIT: usize = 16 << 20;

/// The length of the first line of `text`, with its line end. `None` if more of it may come.
pub(crate) fn first_line(text: &[u8], is_last: bool) -> Option<usize> {
    memchr(b'\n', text).map(|end| end + 1).or(is_last.then_some(text.len()))
}

/// `line` without its line end.
pub(crate) fn content(line: &[u8]) -> &[u8] {
    &line[..line.len() - final_line_end(line)]
}

/// The frame of a line that cannot begin a record.
pub(crate) fn blank_or_broken(text: &[u8], is_last: bool) -> Frame {
    match text {
        [b'\n', ..] => Frame::Blank(1),
        [b'\r', b'\n', ..] => Frame::Blank(2),
        [b'\r'] if !is_last => Frame::Unknown,
        _ => Frame::Broken,
    }
}

/// The index of the first byte that is not allowed. `allows` should have no branch, so that many
/// bytes are tested at once.
#[inline]
pub(crate) fn first_stray(bytes: &[u8], allows: impl Fn(u8) -> bool) -> Option<usize> {
    let is_clean = |chunk: &[u8; 32]| chunk.iter().fold(true, |all, &byte| all & allows(byte));
    let clean = 32 * bytes.as_chunks().0.iter().take_while(|chunk| is_clean(chunk)).count();
    if bytes.len() - clean < 32 && bytes.last_chunk().is_some_and(is_clean) {
        return None;
    }
    bytes[clean..].iter().position(|&byte| !allows(byte)).map(|at| clean + at)
}

/// Whether `byte` may stand in a sequence of bases or amino acids.
#[inline]
pub(crate) fn is_residue(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte == b'*') | (byte.wrapping_sub(b'-') < 2)
}

/// The character with which `bytes` begin, as a message names it.
pub(crate) fn name_first(bytes: &[u8]) -> String {
    let start = bytes[..bytes.len().min(4)].utf8_chunks().next();
    match start.map(|chunk| chunk.valid().chars().next()) {
        None | Some(Some('\n')) => "the end of the line".to_owned(),
        Some(None) => format!("the byte 0x{:02X}", bytes[0]),
        Some(Some(' ')) => "a space".to_owned(),
        Some(Some('\t')) => "a tab".to_owned(),
        Some(Some('\r')) => "a CR with no LF".to_owned(),
        Some(Some('\0')) => "a NUL".to_owned(),
        Some(Some('\u{FEFF}')) => "a byte-order mark".to_owned(),
        Some(Some('\'')) => "\"'\"".to_owned(),
        Some(Some(c)) if c.is_ascii_graphic() || c.is_alphanumeric() => format!("'{c}'"),
        Some(Some(c)) => format!("U+{:04X}", u32::from(c)),
    }
}

/// An input with no record is sound, but hardly what its owner expects.
pub(crate) fn warn_if_empty(evidence: &Evidence<'_>) -> Vec<String> {
    let is_empty = evidence.records == 0
        || evidence.bad == 0 && evidence.is_whole && {
            evidence.head.iter().all(u8::is_ascii_whitespace)
        };
    Vec::from_iter(is_empty.then(|| "the input holds no record".to_owned()))
}
