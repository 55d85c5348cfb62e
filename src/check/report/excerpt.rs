//! The line of a fault, made fit for a terminal.

use unicode_width::UnicodeWidthStr;

use super::found::Found;
use crate::preset::Fault;

/// The most cells that are shown on either side of the fault.
const CELLS_BEFORE: usize = 48;
const CELLS_AFTER: usize = 24;

/// The bytes on either side of a fault that are enough for any excerpt.
pub const BEFORE: usize = 256;
pub const AFTER: usize = 128;

/// The most bytes of a value that are marked.
const MARKED: usize = 40;

/// A line in three parts, escaped and clipped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub before: String,
    /// What was found; empty at the end of the input.
    pub at: String,
    pub after: String,
}

impl Excerpt {
    /// Each side holds the rest of the line, or more of it than can be shown.
    pub(super) fn new(before: &[u8], at: &[u8], after: &[u8]) -> Excerpt {
        let before = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let after = match after.iter().position(|&byte| byte == b'\n') {
            _ if at == b"\n" => &[],
            Some(end) => after[..end].strip_suffix(b"\r").unwrap_or(&after[..end]),
            None => after,
        };
        let mut left = clip(pieces(before).rev(), CELLS_BEFORE);
        left.reverse();
        let at = match std::str::from_utf8(at) {
            // A combining mark has no cell of its own to point at.
            Ok(text) if text.width() == 0 => text.escape_default().collect(),
            _ => escape(at),
        };
        let after = clip(pieces(after), CELLS_AFTER).concat();
        Excerpt { before: left.concat(), at, after }
    }

    /// The line of `record` that holds a judge's `fault`. A short value is marked whole.
    pub(super) fn of_fault(fault: &Fault, record: &[u8]) -> Excerpt {
        let Some((before, rest)) = record.split_at_checked(fault.at) else {
            return Excerpt::new(&[], &[], &[]);
        };
        let value = fault.value().unwrap_or_default();
        let is_plain = (1..=MARKED).contains(&value.len()) && !value.contains('\n');
        let quoted = format!("\"{value}\"");
        let marked =
            [value, &quoted].into_iter().find(|it| is_plain && rest.starts_with(it.as_bytes()));
        let length = match marked {
            Some(marked) => marked.len(),
            None if rest.starts_with(b"\n") || rest.starts_with(b"\r\n") => 0,
            None => Found::first_of(rest).map_or(0, |found| found.len()),
        };
        let (at, after) = rest.split_at(length);
        let before = &before[before.len().saturating_sub(BEFORE)..];
        Excerpt::new(before, at, &after[..after.len().min(AFTER)])
    }

    /// The line of carets that goes under the excerpt.
    pub fn carets(&self) -> String {
        " ".repeat(self.before.width()) + &"^".repeat(self.at.width().max(1))
    }
}

/// `bytes` as text, with an escape for all that a terminal would hide or act on.
///
/// ```
/// assert_eq!(dual_dfa::check::escape(b"caf\xE9\x1B[2J\n"), r"caf\xE9\x1B[2J\n");
/// ```
pub fn escape(bytes: &[u8]) -> String {
    if bytes.iter().all(|byte| matches!(byte, b' '..=b'~')) {
        return String::from_utf8_lossy(bytes).into_owned();
    }
    pieces(bytes).collect()
}

/// One piece for each character, and for each byte that is not UTF-8.
fn pieces(bytes: &[u8]) -> impl DoubleEndedIterator<Item = String> {
    Vec::from_iter(bytes.utf8_chunks()).into_iter().flat_map(|chunk| {
        let invalid = chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}"));
        chunk.valid().chars().map(piece).chain(invalid)
    })
}

fn piece(character: char) -> String {
    // Behind another character, `escape_debug` leaves combining marks alone.
    let is_printable = || format!(" {character}").escape_debug().count() == 2;
    match character {
        ' '..='~' => character.into(),
        '\t' | '\n' | '\r' => character.escape_default().collect(),
        '\0'..='\x7F' => format!("\\x{:02X}", u32::from(character)),
        _ if is_printable() => character.into(),
        _ => character.escape_default().collect(),
    }
}

/// The first pieces that fit in `cells`, and an ellipsis for the others.
fn clip(pieces: impl Iterator<Item = String>, mut cells: usize) -> Vec<String> {
    let mut shown: Vec<String> = Vec::new();
    for piece in pieces {
        let Some(left) = cells.checked_sub(piece.width().max(1)) else {
            shown.push("…".into());
            break;
        };
        cells = left;
        shown.push(piece);
    }
    shown
}
