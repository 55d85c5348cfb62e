//! Small text files, such as patterns and automata, as editors save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, ErrorKind, Result};

/// A file's text, with no byte-order mark and with LF for every line end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    text: String,
    warning: Option<String>,
}

impl Text {
    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text, to keep.
    pub fn into_string(self) -> String {
        self.text
    }

    /// A sentence for people, when the encoding was a guess that could change a character.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

/// How some files that are not text begin, and what to say of them.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
    (b"\x1F\x8B", "compressed with gzip; unpack it first (from foma, use `write att`)"),
    (b"PK\x03\x04", "a zip archive or a workbook; save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save the sheet as CSV"),
    (b"\xD6\xFD\xB2\x7E", "a binary OpenFst file; turn it into text with `fstprint`"),
    (b"HFST\0", "a binary HFST file; turn it into text with `hfst-fst2txt`"),
];

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252. It is for a file that defines
/// something, and is read whole.
///
/// ```
/// let text = dual_dfa::input::decode_text(b"\xEF\xBB\xBFa\r\nb")?;
/// assert_eq!(text.as_str(), "a\nb");
/// # Ok::<(), dual_dfa::Error>(())
/// ```
///
/// # Errors
/// When the bytes are no text, or are malformed in their encoding.
pub fn decode_text(bytes: &[u8]) -> Result<Text> {
    let refuse = |what: &str| Error::new(ErrorKind::Format, format!("the file is {what}"));
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(refuse(what));
    }
    let (encoding, mark) = match super::encoding::Encoding::of_mark(bytes) {
        Some(marked) => (marked.0, marked.mark().len()),
        None => (unmarked(bytes), 0),
    };
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if text.contains('\0') {
        return Err(refuse("binary data, not text"));
    }
    // Joining files, or converting one twice, can leave a second mark.
    let text = text.trim_start_matches('\u{FEFF}');
    let text =
        if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") };
    let line_of = |at: usize| text[..at].matches('\n').count() + 1;
    if is_damaged {
        let line = line_of(text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        return Err(refuse(&format!("not valid {} at line {line}", encoding.name())));
    }
    let guessed = text.char_indices().find(|(_, c)| encoding == WINDOWS_1252 && !c.is_ascii());
    let warning = guessed.map(|(at, c)| {
        format!(
            "line {}: the file is not UTF-8, so it is read as Windows-1252, which gives {c:?} \
             here; if that is wrong, save it as UTF-8",
            line_of(at)
        )
    });
    Ok(Text { text, warning })
}

/// The encoding of a file with no mark. In UTF-16, every ASCII character has a zero half.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |from: usize| bytes.iter().skip(from).step_by(2).filter(|&&b| b == 0).count();
    let is_wide = |zeros: usize| bytes.len().is_multiple_of(2) && zeros * 4 > bytes.len();
    if is_wide(zeros(1)) {
        UTF_16LE
    } else if is_wide(zeros(0)) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Windows-1252 is seldom valid UTF-8 by chance, so a few stray bytes are damage, not that.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty());
    sound.filter(|c| !c.is_ascii()).count() >= stray.count()
}
