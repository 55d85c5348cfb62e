//! Byte-order marks, and decoding to UTF-8 with no repairs.

use std::fmt;
use std::io::{self, Read};
use std::str::FromStr;

use encoding_rs::{DecoderResult, GB18030, UTF_8, UTF_16BE, UTF_16LE};

use super::flow::read_some;
use crate::{Error, ErrorKind};

const MARKED: [Encoding; 3] = [Encoding::UTF_8, Encoding::UTF_16LE, Encoding::UTF_16BE];

/// The bytes that a decoder takes from its reader at a time.
const CHUNK: usize = 64 << 10;

/// A character encoding of the WHATWG Encoding Standard.
///
/// ```
/// use dual_dfa::input::Encoding;
///
/// assert_eq!("latin1".parse::<Encoding>()?.to_string(), "windows-1252");
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Encoding = Encoding(UTF_8);
    /// UTF-16, low byte first.
    pub const UTF_16LE: Encoding = Encoding(UTF_16LE);
    /// UTF-16, high byte first.
    pub const UTF_16BE: Encoding = Encoding(UTF_16BE);

    /// The encoding whose byte-order mark `first` begins with.
    pub fn of_mark(first: &[u8]) -> Option<Encoding> {
        MARKED.into_iter().find(|encoding| first.starts_with(encoding.mark()))
    }

    /// A sentence for people, if the standard means by this name something that they would not.
    pub fn warning_for(name: &str) -> Option<String> {
        let bare = name.trim().to_ascii_lowercase().replace(['-', '_'], "");
        ["ascii", "usascii", "ansix3.41968"].contains(&bare.as_str()).then(|| {
            format!(
                "the encoding {} means windows-1252, as in the WHATWG standard, and so takes every \
                 byte; the preset `ascii` checks for ASCII",
                name.trim()
            )
        })
    }

    /// Its byte-order mark; empty when it has none.
    pub fn mark(self) -> &'static [u8] {
        match self {
            _ if self == Encoding::UTF_8 => b"\xEF\xBB\xBF",
            _ if self == Encoding::UTF_16LE => b"\xFF\xFE",
            _ if self == Encoding::UTF_16BE => b"\xFE\xFF",
            _ if self.0 == GB18030 => b"\x84\x31\x95\x33",
            _ => b"",
        }
    }

    /// Whether it is UTF-16, in either order.
    pub(crate) fn is_utf16(self) -> bool {
        self == Encoding::UTF_16LE || self == Encoding::UTF_16BE
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Encoding, Error> {
        // People write `utf16le` and `latin-1` too, which the standard does not list.
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let found = [name, &bare, &bare.replace("utf", "utf-")]
            .into_iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()));
        found.map(Encoding).ok_or_else(|| {
            let message = "not a known encoding; some that are: utf-8, utf-16le, utf-16be, \
                           windows-1252, iso-8859-2, koi8-r, shift_jis, gbk";
            Error::new(ErrorKind::Unsupported, message)
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// How an input becomes text: a mark to skip, and an encoding to decode.
///
/// ```
/// use dual_dfa::input::{Encoding, Opening};
///
/// let opening = Opening::of(b"\xFE\xFF\0o\0k", None);
/// assert_eq!((opening.skip, opening.decode), (2, Some(Encoding::UTF_16BE)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Opening {
    /// The length of the byte-order mark.
    pub skip: usize,
    /// Never UTF-8, which is scanned as it is.
    pub decode: Option<Encoding>,
}

impl Opening {
    /// Whether `first` is enough of an input to tell whether it begins with a mark.
    pub fn is_known(first: &[u8]) -> bool {
        let is_begun = |mark: &[u8]| mark.len() > first.len() && mark.starts_with(first);
        !MARKED.iter().chain([&Encoding(GB18030)]).any(|encoding| is_begun(encoding.mark()))
    }

    /// Follows the `forced` encoding, or else the mark. In UTF-16 a mark settles the byte order.
    pub fn of(first: &[u8], forced: Option<Encoding>) -> Opening {
        let marked = Encoding::of_mark(first).filter(|&marked| {
            forced.is_none_or(|forced| forced == marked || forced.is_utf16() && marked.is_utf16())
        });
        // The mark of GB18030 counts only when that encoding is named.
        let marked = marked.or(forced.filter(|forced| first.starts_with(forced.mark())));
        Opening {
            skip: marked.map_or(0, |marked| marked.mark().len()),
            decode: marked.or(forced).filter(|&encoding| encoding != Encoding::UTF_8),
        }
    }

    /// What was done to the input, if anything.
    pub(crate) fn note(self) -> Option<String> {
        match (self.decode, self.skip) {
            (None, 0) => None,
            (None, _) => Some("the UTF-8 byte-order mark was skipped".into()),
            (Some(encoding), 0) => Some(format!("decoded from {encoding}")),
            (Some(encoding), _) => {
                Some(format!("decoded from {encoding}, after its byte-order mark"))
            }
        }
    }

    /// The bytes of the input that `text` came from. For an encoding in which the character does
    /// not tell that, it is the length of the text.
    pub(crate) fn length_in_input(self, text: &[u8]) -> u64 {
        let count = |is_counted: fn(&&u8) -> bool| text.iter().filter(is_counted).count() as u64;
        let characters = || count(|&&byte| byte & 0xC0 != 0x80);
        match self.decode {
            Some(encoding) if encoding.is_utf16() => 2 * (characters() + count(|&&b| b >= 0xF0)),
            Some(encoding) if encoding.0.is_single_byte() => characters(),
            _ => text.len() as u64,
        }
    }

    /// The text of an input that begins with `first`, as far as it is whole and well formed.
    pub fn text(self, first: &[u8]) -> Vec<u8> {
        let mut rest = first.get(self.skip..).unwrap_or_default();
        let Some(encoding) = self.decode else { return rest.to_vec() };
        let mut text: Vec<u8> = Vec::new();
        // What was decoded before a fault is kept. The scan itself reports the fault.
        let _ = Decoder::new(&mut rest, encoding, self.skip as u64).read_to_end(&mut text);
        text
    }
}

/// Gives the UTF-8 of what `reader` gives. Malformed input is an error, after all the text that
/// comes before it.
pub(super) struct Decoder<R> {
    reader: R,
    decoder: encoding_rs::Decoder,
    raw: Vec<u8>,
    text: Vec<u8>,
    /// How much of `text` has been given out.
    given: usize,
    /// The offset in the file of the next byte that `reader` gives.
    offset: u64,
    malformed_at: Option<u64>,
    has_ended: bool,
}

impl<R: Read> Decoder<R> {
    /// `offset` is where in its file `reader` stands, for messages.
    pub fn new(reader: R, encoding: Encoding, offset: u64) -> Decoder<R> {
        Decoder {
            reader,
            decoder: encoding.0.new_decoder_without_bom_handling(),
            raw: vec![0; CHUNK],
            text: Vec::new(),
            given: 0,
            offset,
            malformed_at: None,
            has_ended: false,
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        let count = read_some(&mut self.reader, &mut self.raw)?;
        let room = self.decoder.max_utf8_buffer_length_without_replacement(count);
        self.text.resize(room.expect("a chunk is small"), 0);
        self.has_ended = count == 0;
        let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(
            &self.raw[..count],
            &mut self.text,
            self.has_ended,
        );
        self.text.truncate(written);
        self.given = 0;
        self.offset += read as u64;
        if let DecoderResult::Malformed(length, after) = result {
            self.malformed_at = Some(self.offset.saturating_sub(u64::from(length + after)));
        }
        Ok(())
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() {
            if let Some(offset) = self.malformed_at {
                let message = format!(
                    "malformed {} at byte {offset}; --encoding names another encoding, and \
                     --exact alone scans the bytes as they are",
                    self.decoder.encoding().name()
                );
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
            if self.has_ended {
                return Ok(0);
            }
            self.refill()?;
        }
        let count = (&self.text[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}
