//! The tree of a JSON or YAML text. Each value knows its place, and numbers keep their digits.

use std::fmt::{Display, Write};

use crate::{Error, ErrorKind};

/// How deep lists and maps may lie within one another.
pub(super) const NESTING_LIMIT: usize = 128;

/// The most values in one tree.
pub(super) const NODE_LIMIT: usize = 2_000_000;

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub line: u32,
    pub column: u32,
}

impl Place {
    pub const START: Place = Place { line: 1, column: 1 };

    /// The place after `text`, which begins here.
    pub fn after(self, text: &str) -> Place {
        text.chars().fold(self, |place, c| match c {
            '\n' => Place { line: place.line.saturating_add(1), column: 1 },
            _ => Place { column: place.column.saturating_add(1), ..place },
        })
    }

    pub fn error(self, kind: ErrorKind, message: impl Display) -> Error {
        Error::new(kind, format!("{}:{}: {message}", self.line, self.column))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    /// A number as it was written, in JSON's syntax.
    Number(String),
    Text(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    pub(super) place: Place,
    /// How YAML spelt a null or a truth value. Where text is wanted, `NO` is Norway.
    pub(super) spelling: Option<&'static str>,
}

impl Node {
    pub(super) fn new(value: Value, place: Place) -> Node {
        Node { value, place, spelling: None }
    }

    /// Another value at the same place.
    pub fn with_value(&self, value: Value) -> Node {
        Node::new(value, self.place)
    }

    /// The last value under `key`, unless it is null or this is not a map.
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entry(key).filter(|node| !matches!(node.value, Value::Null))
    }

    /// As [`get`](Node::get), but a null is a value.
    pub fn entry(&self, key: &str) -> Option<&Node> {
        self.as_map()?.iter().rfind(|(name, _)| name == key).map(|(_, node)| node)
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => self.spelling,
        }
    }

    /// The text of a string, a number or a truth value.
    pub fn as_written(&self) -> Option<&str> {
        self.as_str().or(match &self.value {
            Value::Number(digits) => Some(digits),
            Value::Bool(true) => Some("true"),
            Value::Bool(false) => Some("false"),
            _ => None,
        })
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self.value {
            Value::Bool(truth) => Some(truth),
            _ => None,
        }
    }

    /// A whole number that is not negative.
    pub fn as_u64(&self) -> Option<u64> {
        let digits = self.as_number()?;
        digits.strip_suffix(".0").unwrap_or(digits).parse().ok()
    }

    pub fn as_number(&self) -> Option<&str> {
        match &self.value {
            Value::Number(digits) => Some(digits),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Node]> {
        match &self.value {
            Value::List(items) => Some(items),
            _ => None,
        }
    }

    pub fn as_map(&self) -> Option<&[(String, Node)]> {
        match &self.value {
            Value::Map(entries) => Some(entries),
            _ => None,
        }
    }

    /// The error for a mistake in this value.
    pub fn mistake(&self, message: impl Display) -> Error {
        self.error(ErrorKind::Format, message)
    }

    /// An error that begins with this value's line and column.
    pub fn error(&self, kind: ErrorKind, message: impl Display) -> Error {
        self.place.error(kind, message)
    }

    /// JSON on one line.
    pub fn to_json(&self) -> String {
        let mut json = String::new();
        self.write(&mut json, None);
        json
    }

    /// A text that two nodes share only if they read alike, down to YAML's `no` and `off`.
    pub fn to_key(&self) -> String {
        fn add_spellings(node: &Node, key: &mut String) {
            key.extend([node.spelling.unwrap_or_default(), ","]);
            node.as_list().unwrap_or_default().iter().for_each(|item| add_spellings(item, key));
            node.as_map().unwrap_or_default().iter().for_each(|(_, item)| add_spellings(item, key));
        }
        let mut key = self.to_json();
        add_spellings(self, &mut key);
        key
    }

    /// JSON for people: an entry a line, and a list of plain values on one.
    pub fn to_indented_json(&self) -> String {
        let mut json = String::new();
        self.write(&mut json, Some(0));
        json
    }

    /// Makes a string of a word that YAML took for a null or a truth value.
    pub fn make_text(&mut self) {
        if let Some(spelling) = self.spelling.take() {
            self.value = Value::Text(spelling.to_owned());
        }
    }

    fn write(&self, out: &mut String, depth: Option<usize>) {
        match &self.value {
            Value::Null => out.push_str("null"),
            Value::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Value::Number(digits) => out.push_str(digits),
            Value::Text(text) => write_text(out, text),
            Value::List(items) => {
                let depth = depth.filter(|_| items.iter().any(|item| item.as_written().is_none()));
                write_members(out, ['[', ']'], items.iter().map(|item| (None, item)), depth);
            }
            Value::Map(entries) => {
                let members = entries.iter().map(|(key, node)| (Some(key.as_str()), node));
                write_members(out, ['{', '}'], members, depth.filter(|_| !entries.is_empty()));
            }
        }
    }
}

fn write_members<'a>(
    out: &mut String,
    [open, close]: [char; 2],
    members: impl Iterator<Item = (Option<&'a str>, &'a Node)>,
    depth: Option<usize>,
) {
    let new_line = |out: &mut String, depth: usize| {
        out.push('\n');
        out.extend(std::iter::repeat_n("  ", depth));
    };
    out.push(open);
    for (index, (key, node)) in members.enumerate() {
        if index > 0 {
            out.push_str(if depth.is_some() { "," } else { ", " });
        }
        if let Some(depth) = depth {
            new_line(out, depth + 1);
        }
        if let Some(key) = key {
            write_text(out, key);
            out.push_str(": ");
        }
        node.write(out, depth.map(|depth| depth + 1));
    }
    if let Some(depth) = depth {
        new_line(out, depth);
    }
    out.push(close);
}

/// A JSON string in which no character can steer a terminal.
fn write_text(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if c.is_control() || is_unseen(c) => _ = write!(out, "\\u{:04x}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out.push('"');
}

/// Characters that show as nothing or as a plain space, or that turn the direction of a line; and
/// separate accents, with which two texts that look the same can differ.
fn is_unseen(c: char) -> bool {
    matches!(c, '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        || matches!(c, '\u{300}'..='\u{36f}')
        || matches!(c, '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// A user's text in quotes for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let end = text.char_indices().nth(SHOWN).map_or(text.len(), |(index, _)| index);
    let mut out = String::with_capacity(end + 5);
    write_text(&mut out, &text[..end]);
    if end < text.len() {
        out.push_str("...");
    }
    out
}
