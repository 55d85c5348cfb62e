//! Other people's text, made fit for a message or a page.

use std::fmt::Display;

use unicode_width::UnicodeWidthChar;

use crate::{Error, ErrorKind};

/// The error for a fault on one line of a file.
pub fn at_line(line: usize, cause: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("line {line}: {cause}"))
}

/// A piece of a file, made fit for a message.
pub fn shown(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}...`", visible(&text[..cut])),
        None => format!("`{}`", visible(text)),
    }
}

/// `1 state`, `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `text` with an escape for each character that cannot be seen, other than a space.
pub fn visible(text: &str) -> String {
    text.chars().map(|c| if c == ' ' || is_visible(c) { c.into() } else { escape(c) }).collect()
}

pub fn is_visible(c: char) -> bool {
    let is_printable = c.is_ascii_graphic() || c.escape_debug().len() == 1;
    is_printable && !c.is_whitespace() && c.width().is_some_and(|width| width > 0)
}

pub fn escape(c: char) -> String {
    match c {
        '\n' | '\r' | '\t' => c.escape_default().collect(),
        c if c.is_ascii() => format!(r"\x{:02X}", u32::from(c)),
        c => format!(r"\u{{{:X}}}", u32::from(c)),
    }
}

/// Part of a word, with escapes for what cannot be seen and for bytes that are not UTF-8.
pub fn escaped(word: &[u8]) -> String {
    let chunk = |chunk: std::str::Utf8Chunk<'_>| {
        let stray: String = chunk.invalid().iter().map(|byte| format!(r"\x{byte:02X}")).collect();
        visible(&chunk.valid().replace('\\', r"\\")) + &stray
    };
    word.utf8_chunks().map(chunk).collect()
}

/// A word in quotes.
pub fn quoted(word: &[u8]) -> String {
    format!("\"{}\"", escaped(word).replace('"', "\\\""))
}
