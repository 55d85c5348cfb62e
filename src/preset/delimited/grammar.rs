//! How the bytes of a table are divided into records and fields.
//!
//! [`Grammar::step`] is the whole grammar of a field. The reader here and the automata are both
//! made from it, so they cannot disagree.

use std::ops::Range;

/// The characters that mean something in a table, and what is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grammar {
    pub delimiter: u8,
    pub quote: Option<u8>,
    /// It makes the next byte an ordinary one, within quotes and outside.
    pub escape: Option<u8>,
    /// A line that begins with it is no record.
    pub comment: Option<u8>,
    /// Whether spaces in front of a field are no part of it.
    pub skips_spaces: bool,
    /// Whether an empty line is no record.
    pub skips_blank: bool,
    /// LF, which a CR may precede, or CR.
    pub line_end: u8,
    pub text: Text,
}

/// Which bytes a table may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Text {
    Any,
    /// Well-formed UTF-8 with no NUL.
    Utf8,
    /// ASCII with no NUL.
    Ascii,
}

/// How far a field has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Beginning,
    Plain,
    PlainEscape,
    Quoted,
    QuotedEscape,
    /// After a quote that closes the field, unless another follows.
    Closed,
}

/// What one byte is to a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// A part of its value.
    Value(Place),
    /// A quote, an escape or a skipped space.
    Markup(Place),
    Delimiter,
    LineEnd,
    /// A CR where lines end in LF, or an LF where they end in CR.
    OtherLineEnd,
    /// A quote within an unquoted field, or text after a closing quote.
    Misplaced,
}

/// What reading one record found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// The fields that were begun.
    pub fields: usize,
    /// Where the reading stopped: at the line end, or at the byte that broke the frame.
    pub end: usize,
    pub ending: Ending,
    /// The first CR or LF outside quotes that ends no line.
    pub stray: Option<usize>,
}

/// Why the reading of a record stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// A line end of so many bytes.
    Line(usize),
    /// The bytes ended where a record may.
    Input,
    /// The bytes ended within the quotes that open at this offset.
    OpenQuote(usize),
    /// The bytes ended with the escape character.
    OpenEscape,
    /// A quote in a field that does not begin with one.
    InnerQuote,
    /// Text follows the quotes that open at this offset.
    AfterQuote(usize),
}

impl Shape {
    /// Whether the quotes are in order, if no more bytes follow.
    pub fn is_framed(&self) -> bool {
        matches!(self.ending, Ending::Line(_) | Ending::Input)
    }

    /// The bytes that were read, with the line end.
    pub fn len(&self) -> usize {
        self.end + if let Ending::Line(len) = self.ending { len } else { 0 }
    }
}

impl Grammar {
    /// RFC 4180.
    pub const CSV: Grammar = Grammar {
        delimiter: b',',
        quote: Some(b'"'),
        escape: None,
        comment: None,
        skips_spaces: false,
        skips_blank: false,
        line_end: b'\n',
        text: Text::Any,
    };

    pub const TSV: Grammar = Grammar { delimiter: b'\t', quote: None, ..Grammar::CSV };

    #[inline(always)]
    pub(super) fn step(&self, place: Place, byte: u8) -> Step {
        let (is_quote, is_escape) = (self.quote == Some(byte), self.escape == Some(byte));
        match place {
            Place::PlainEscape => Step::Value(Place::Plain),
            Place::QuotedEscape => Step::Value(Place::Quoted),
            Place::Quoted if is_quote => Step::Markup(Place::Closed),
            Place::Quoted if is_escape => Step::Markup(Place::QuotedEscape),
            Place::Quoted => Step::Value(Place::Quoted),
            Place::Beginning if byte == b' ' && self.skips_spaces => Step::Markup(place),
            _ if byte == self.delimiter => Step::Delimiter,
            _ if byte == self.line_end => Step::LineEnd,
            _ if byte == b'\r' || byte == b'\n' => Step::OtherLineEnd,
            Place::Beginning if is_quote => Step::Markup(Place::Quoted),
            Place::Closed if is_quote => Step::Value(Place::Quoted),
            Place::Closed => Step::Misplaced,
            _ if is_quote => Step::Misplaced,
            _ if is_escape => Step::Markup(Place::PlainEscape),
            _ => Step::Value(Place::Plain),
        }
    }

    /// Reads the record that `bytes` begin with. `on_field` gets each field that comes to its
    /// end, with its quotes and without skipped spaces.
    pub fn read(&self, bytes: &[u8], mut on_field: impl FnMut(Range<usize>)) -> Shape {
        let (mut place, mut start, mut at) = (Place::Beginning, 0, 0);
        let (mut fields, mut stray) = (1, None);
        let marks = [self.delimiter, self.quote.unwrap_or(0), self.escape.unwrap_or(0)];
        let may_matter = |byte: u8| {
            (byte <= b'\r') | (byte == marks[0]) | (byte == marks[1]) | (byte == marks[2])
        };
        let ending = loop {
            if let (Place::Quoted, Some(quote)) = (place, self.quote) {
                let rest = &bytes[at..];
                let special = memchr::memchr2(quote, self.escape.unwrap_or(quote), rest);
                at += special.unwrap_or(rest.len());
            } else if place == Place::Plain {
                at += bytes[at..].iter().take_while(|&&byte| !may_matter(byte)).count();
            }
            let Some(&byte) = bytes.get(at) else {
                break match place {
                    Place::Quoted | Place::QuotedEscape => Ending::OpenQuote(start),
                    Place::PlainEscape => Ending::OpenEscape,
                    _ => Ending::Input,
                };
            };
            match self.step(place, byte) {
                Step::Markup(Place::Beginning) => start = at + 1,
                Step::Value(next) | Step::Markup(next) => place = next,
                Step::Delimiter => {
                    on_field(start..at);
                    (place, start, fields) = (Place::Beginning, at + 1, fields + 1);
                }
                Step::LineEnd => break Ending::Line(1),
                Step::OtherLineEnd if bytes[at..].starts_with(b"\r\n") => break Ending::Line(2),
                // A CR that ends the bytes may be the first half of a line end.
                Step::OtherLineEnd if place != Place::Closed || at + 1 == bytes.len() => {
                    stray.get_or_insert(at);
                    place = Place::Plain;
                }
                _ if place == Place::Closed => break Ending::AfterQuote(start),
                _ => break Ending::InnerQuote,
            }
            at += 1;
        };
        let shape = Shape { fields, end: at, ending, stray };
        if shape.is_framed() {
            on_field(start..at);
        }
        shape
    }

    /// What a well-formed field stands for. `scratch` is used only if markup lies within it.
    #[inline]
    pub fn value<'a>(&self, field: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let is_markup = |&byte: &u8| self.quote == Some(byte) || self.escape == Some(byte);
        let inner = match field {
            [first, inner @ .., _] if self.quote == Some(*first) => inner,
            _ if self.escape.is_none() => return field,
            _ => field,
        };
        if !inner.iter().any(is_markup) {
            return inner;
        }
        scratch.clear();
        let mut bytes = inner.iter();
        while let Some(byte) = bytes.next() {
            scratch.extend(if is_markup(byte) { bytes.next() } else { Some(byte) });
        }
        scratch
    }

    /// The values of a record, as text.
    pub fn texts(&self, record: &[u8]) -> Vec<String> {
        let (mut texts, mut scratch) = (Vec::new(), Vec::new());
        self.read(record, |field| {
            texts.push(
                String::from_utf8_lossy(self.value(&record[field], &mut scratch)).into_owned(),
            );
        });
        texts
    }

    /// The length of the first line with its line end; all of `bytes` if they have none.
    pub fn line_len(&self, bytes: &[u8]) -> usize {
        memchr::memchr(self.line_end, bytes).map_or(bytes.len(), |at| at + 1)
    }

    /// Whether `bytes` begin with an empty line.
    pub fn is_blank(&self, bytes: &[u8]) -> bool {
        bytes.first() == Some(&self.line_end) || bytes.starts_with(b"\r\n")
    }

    pub fn is_comment(&self, bytes: &[u8]) -> bool {
        self.comment.is_some() && bytes.first().copied() == self.comment
    }

    /// Whether `byte` is the quote, the escape or the comment character.
    pub fn is_markup(&self, byte: u8) -> bool {
        [self.quote, self.escape, self.comment].contains(&Some(byte))
    }

    /// The first CR or LF within a line that is not read as fields.
    pub fn stray_in_line(&self, line: &[u8]) -> Option<usize> {
        let text = line.strip_suffix(b"\r\n").filter(|_| self.line_end == b'\n');
        let text = text.or(line.strip_suffix(&[self.line_end])).unwrap_or(line);
        memchr::memchr2(b'\r', b'\n', text)
    }
}

impl Text {
    /// Whether `byte` can be a part of such text.
    pub fn allows(self, byte: u8) -> bool {
        match self {
            Text::Any => true,
            Text::Utf8 => byte != 0,
            Text::Ascii => byte != 0 && byte.is_ascii(),
        }
    }

    /// Where `bytes` stop being such text.
    pub fn first_flaw(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Text::Any => None,
            Text::Ascii => bytes.iter().position(|&byte| !self.allows(byte)),
            Text::Utf8 => {
                let invalid = simdutf8::compat::from_utf8(bytes).err().map(|e| e.valid_up_to());
                memchr::memchr(0, &bytes[..invalid.unwrap_or(bytes.len())]).or(invalid)
            }
        }
    }
}
