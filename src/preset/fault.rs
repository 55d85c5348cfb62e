//! What is wrong with a record, as data.

use std::fmt;

/// A value is kept up to this many bytes.
const VALUE_LIMIT: usize = 1024;

/// The kind of a [`Fault`]. It displays as its [`name`](Cause::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The record has too few fields, or too many.
    FieldCount,
    /// A quote is never closed, or stands where none may.
    Quote,
    /// A blank line stands where a record should.
    Blank,
    /// The bytes are not text in the encoding that was asked for.
    Encoding,
    /// The header is not the expected one, or the input is of another kind altogether.
    Header,
    /// A value is not of its field's type.
    Type,
    /// A field that must have a value has none.
    Required,
    /// A value has the right type, but breaks a rule of its field.
    Constraint,
    /// A key repeats that of an earlier record.
    Duplicate,
    /// Two parts that must be equally long are not, or the record passes a limit.
    Length,
    /// Anything else that the format or the language does not allow.
    Syntax,
}

impl Cause {
    /// The word for it in reports, such as `field-count`.
    pub fn name(self) -> &'static str {
        match self {
            Cause::FieldCount => "field-count",
            Cause::Quote => "quote",
            Cause::Blank => "blank",
            Cause::Encoding => "encoding",
            Cause::Header => "header",
            Cause::Type => "type",
            Cause::Required => "required",
            Cause::Constraint => "constraint",
            Cause::Duplicate => "duplicate",
            Cause::Length => "length",
            Cause::Syntax => "syntax",
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// One thing that is wrong with a record.
///
/// The name, the value and the message may hold any character of the input, controls too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    cause: Cause,
    field: Option<usize>,
    name: Option<String>,
    value: Option<String>,
    message: String,
    /// The index of its byte in the record.
    pub(crate) at: usize,
    /// The place in the input. A judge leaves these at 0, and the engine fills them in.
    pub(crate) offset: u64,
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Fault {
    /// A fault at the byte `at` of its record. The message leaves out the field's name.
    pub(crate) fn new(cause: Cause, at: usize, message: impl Into<String>) -> Fault {
        let (field, name, value, message) = (None, None, None, message.into());
        Fault { cause, field, name, value, message, at, offset: 0, line: 0, column: 0 }
    }

    /// The same in the field `number`, which counts from 1.
    pub(crate) fn in_field(self, number: usize, name: Option<&str>) -> Fault {
        Fault { field: Some(number), name: name.map(str::to_owned), ..self }
    }

    /// The same with the field's value, without its quotes.
    pub(crate) fn with_value(self, value: &[u8]) -> Fault {
        Fault { value: Some(shortened(value, VALUE_LIMIT)), ..self }
    }

    /// Gives its field one of a header's `names`, unless it has a name.
    pub(crate) fn name_from(&mut self, names: &[String]) {
        if let (Some(number), None) = (self.field, &self.name) {
            self.name = names.get(number - 1).filter(|name| !name.is_empty()).cloned();
        }
    }

    pub(crate) fn reword(&mut self, message: String) {
        self.message = message;
    }

    pub(crate) fn add_remark(&mut self, remark: &str) {
        self.message.extend(["; ", remark]);
    }

    /// What kind of fault it is.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The number of its field, from 1, if it lies in one.
    pub fn field(&self) -> Option<usize> {
        self.field
    }

    /// The name of that field, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The value of that field. One of more than 1,024 bytes is cut there, and ends in `…`.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    /// What is wrong, in the format's terms.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The number of bytes before it in the input.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its line in the input, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Its place in that line, in characters from 1.
    pub fn column(&self) -> u64 {
        self.column
    }
}

/// The message, after the field's name if there is one.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{name}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

/// `bytes` as text, cut between characters after about `limit` bytes.
pub(crate) fn shortened(bytes: &[u8], limit: usize) -> String {
    if bytes.len() <= limit {
        return String::from_utf8_lossy(bytes).into_owned();
    }
    let begins_character = |&cut: &usize| bytes[cut] & 0xC0 != 0x80;
    let cut = (limit.saturating_sub(3)..=limit).rfind(begins_character).unwrap_or(limit);
    String::from_utf8_lossy(&bytes[..cut]).into_owned() + "…"
}
