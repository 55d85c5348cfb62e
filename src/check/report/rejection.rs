//! The first place at which an input goes wrong.

use super::excerpt::Excerpt;
use super::expected::Expected;
use super::found::Found;
use crate::preset::{Cause, Fault};

/// The most characters of a class that are shown.
const CLASS_LENGTH: usize = 60;

/// What was taken as a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Input,
    Line,
    Record,
}

impl Unit {
    pub fn noun(self) -> &'static str {
        match self {
            Unit::Input => "input",
            Unit::Line => "line",
            Unit::Record => "record",
        }
    }
}

/// The first place at which an input, a line or a record cannot go on.
///
/// Where no automaton can see the fault, as with a repeated key, it is the place of the first
/// [`Fault`], and nothing is [`expected`](Self::expected).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) offset: u64,
    pub(crate) line: u64,
    pub(crate) column: u64,
    pub(crate) found: Option<Found>,
    pub(crate) expected: Option<Expected>,
    pub(crate) excerpt: Excerpt,
    pub(crate) valid_suffix: Option<u64>,
    pub(crate) cause: Cause,
    pub(crate) message: Option<String>,
    pub(crate) hint: Option<String>,
    pub(crate) unit: Unit,
}

impl Rejection {
    /// The length in bytes of the longest prefix with which something accepted begins. It counts
    /// from the start of the input, and may fall within a character.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The line that holds that offset, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Its place in that line, in characters from 1. A byte that is not UTF-8 is one.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// What stands there. `None` when the text stops early.
    pub fn found(&self) -> Option<&Found> {
        self.found.as_ref()
    }

    /// A class, in pattern syntax, of the characters that may stand there; `$` if only the end may.
    pub fn expected(&self) -> Option<&str> {
        self.expected.as_ref().map(Expected::pattern)
    }

    /// The length in bytes of the longest suffix with which something accepted ends, if the text
    /// was read from its end too.
    pub fn valid_suffix(&self) -> Option<u64> {
        self.valid_suffix
    }

    /// What kind of fault it is.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// What is wrong in the format's terms, such as "9 fields, expected 8". It may hold any
    /// character of the input.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// A line end, a mark or an encoding that would explain it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The place of a judge's `fault` in `record`.
    pub(crate) fn of_fault(fault: &Fault, record: &[u8]) -> Rejection {
        Rejection {
            offset: fault.offset,
            line: fault.line,
            column: fault.column,
            found: Found::first_of(record.get(fault.at..).unwrap_or_default()),
            expected: None,
            excerpt: Excerpt::of_fault(fault, record),
            valid_suffix: None,
            cause: fault.cause(),
            message: Some(fault.to_string()),
            hint: None,
            unit: Unit::Record,
        }
    }

    /// The same, with the cause that a judge has found.
    pub(crate) fn explained_by(self, fault: &Fault) -> Rejection {
        let (cause, line) = (fault.cause(), fault.line);
        let is_open = cause == Cause::Quote && fault.message().contains("never closed");
        let message = match self.found {
            None if is_open => format!("the quote opened on line {line} is never closed"),
            Some(_) if is_open && line < self.line => format!(
                "the quote opened on line {line} is never closed, or the one here should be doubled"
            ),
            _ if fault.message().starts_with("a blank line,") => {
                fault.message().replacen("a blank line", &format!("line {line} is blank"), 1)
            }
            _ if line < self.line => format!("line {line}: {fault}"),
            _ => fault.to_string(),
        };
        Rejection { cause, message: Some(message), ..self }
    }

    /// The same as a fault at the byte `at` of its record.
    pub(crate) fn to_fault(&self, at: usize) -> Fault {
        let message = self.message.clone().or_else(|| self.label()).unwrap_or_default();
        let mut fault = Fault::new(self.cause, at, message);
        (fault.offset, fault.line, fault.column) = (self.offset, self.line, self.column);
        fault
    }

    /// What was found and what was expected, in words.
    pub(super) fn label(&self) -> Option<String> {
        let (expected, at, unit) = (self.expected.as_ref()?, &self.excerpt.at, self.unit.noun());
        let wanted = match (expected.class.as_deref().map(in_brief), expected.end) {
            (Some(class), true) => format!("expected {class} or the end of the {unit}"),
            (Some(class), false) => format!("expected {class}"),
            (None, true) => format!("expected the end of the {unit}"),
            (None, false) => "the language has no word at all".into(),
        };
        Some(match &self.found {
            Some(Found::Character(_)) => format!("found '{at}', {wanted}"),
            Some(Found::Bytes(bytes)) if bytes.len() == 1 => {
                format!("found the byte {at}, {wanted}")
            }
            Some(Found::Bytes(_)) => format!("found the bytes {at}, {wanted}"),
            None if expected.class.is_none() => wanted,
            None => format!("the {unit} stops early, {wanted}"),
        })
    }
}

fn in_brief(class: &str) -> String {
    match Vec::from_iter(class.chars())[..] {
        _ if class == r"[\s\S]" => "any character".into(),
        ['[', only, ']'] => format!("'{only}'"),
        ['[', '\\', only @ ('n' | 'r' | 't'), ']'] => format!("'\\{only}'"),
        ['[', '\\', only, ']'] if !only.is_alphabetic() => format!("'{only}'"),
        ref long if long.len() > CLASS_LENGTH => String::from_iter(&long[..CLASS_LENGTH]) + "…]",
        _ => class.to_owned(),
    }
}
