//! JSON as in RFC 8259, for descriptors and for the cells of a table.
//!
//! `serde_json` would round `1e-400` and forget where each value stood, and both matter here.

use super::node::{NESTING_LIMIT, NODE_LIMIT, Node, Place, Value};
use crate::{Error, ErrorKind};

/// Why a text is not read, and at which byte.
#[derive(Debug)]
pub(crate) struct Slip {
    offset: usize,
    kind: ErrorKind,
    what: String,
}

impl Slip {
    pub(super) fn into_error(self, text: &str) -> Error {
        let message = match self.kind {
            ErrorKind::Limit => self.what,
            _ => format!("not valid JSON: {}", self.what),
        };
        Place::START.after(&text[..self.offset]).error(self.kind, message)
    }

    /// The slip in words, for a text that is one cell.
    pub fn describe(&self, text: &str) -> String {
        format!("{} at character {}", self.what, text[..self.offset].chars().count() + 1)
    }
}

pub(crate) fn parse(text: &str) -> Result<Node, Slip> {
    Reader::new(text, true).whole()
}

/// Checks the text in constant memory. Every string, list and map in the result is empty.
pub(crate) fn skim(text: &str) -> Result<Node, Slip> {
    Reader::new(text, false).whole()
}

pub(super) fn is_number(text: &str) -> bool {
    let mut reader = Reader::new(text, false);
    reader.number().is_ok() && reader.at == text.len()
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    keeps: bool,
    nodes: usize,
    /// The last value's place and offset, from which the next place is counted.
    last: (Place, usize),
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, keeps: bool) -> Reader<'a> {
        Reader { text, at: 0, keeps, nodes: 0, last: (Place::START, 0) }
    }

    fn whole(mut self) -> Result<Node, Slip> {
        let node = self.value(0)?;
        self.skip_space();
        if self.at < self.text.len() { Err(self.expected("the end")) } else { Ok(node) }
    }

    fn value(&mut self, depth: usize) -> Result<Node, Slip> {
        self.skip_space();
        if self.keeps {
            self.last = (self.last.0.after(&self.text[self.last.1..self.at]), self.at);
            self.nodes += 1;
            if self.nodes > NODE_LIMIT {
                return Err(self.past_limit(format!("{NODE_LIMIT} values")));
            }
        }
        let place = self.last.0;
        let value = match self.peek() {
            Some(b'[' | b'{') if depth == NESTING_LIMIT => {
                return Err(self.past_limit(format!("{NESTING_LIMIT} levels of nesting")));
            }
            Some(b'[') => Value::List(self.members(b']', |reader| reader.value(depth + 1))?),
            Some(b'{') => Value::Map(self.members(b'}', |reader| reader.entry(depth + 1))?),
            Some(b'"') => Value::Text(self.string()?),
            Some(b'-' | b'0'..=b'9') => Value::Number(self.number()?),
            _ if self.take_word("true") => Value::Bool(true),
            _ if self.take_word("false") => Value::Bool(false),
            _ if self.take_word("null") => Value::Null,
            _ => return Err(self.expected("a value")),
        };
        Ok(Node::new(value, place))
    }

    fn members<T>(
        &mut self,
        close: u8,
        mut member: impl FnMut(&mut Self) -> Result<T, Slip>,
    ) -> Result<Vec<T>, Slip> {
        let mut members = Vec::new();
        self.at += 1;
        self.skip_space();
        if self.take(close) {
            return Ok(members);
        }
        loop {
            let next = member(self)?;
            if self.keeps {
                members.push(next);
            }
            self.skip_space();
            if self.take(close) {
                members.shrink_to_fit();
                return Ok(members);
            }
            if !self.take(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
            let comma = self.at - 1;
            self.skip_space();
            if self.peek() == Some(close) {
                self.at = comma;
                return Err(self.slip("a comma follows the last member".to_owned()));
            }
        }
    }

    fn entry(&mut self, depth: usize) -> Result<(String, Node), Slip> {
        self.skip_space();
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        let key = self.string()?;
        self.skip_space();
        if !self.take(b':') {
            return Err(self.expected("`:`"));
        }
        Ok((key, self.value(depth)?))
    }

    fn string(&mut self) -> Result<String, Slip> {
        let mut string = String::new();
        self.at += 1;
        loop {
            let start = self.at;
            self.skip(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
            if self.keeps {
                string.push_str(&self.text[start..self.at]);
            }
            if self.take(b'"') {
                return Ok(string);
            }
            if self.peek() != Some(b'\\') {
                return Err(self.expected("a closing `\"`"));
            }
            let c = self.escape()?;
            if self.keeps {
                string.push(c);
            }
        }
    }

    fn escape(&mut self) -> Result<char, Slip> {
        if let Some(unit) = self.code_unit() {
            let resume = self.at;
            let mut decoded = char::decode_utf16([unit].into_iter().chain(self.code_unit()));
            // Half of a surrogate pair is in JSON's grammar, though it is no character.
            let c = decoded.next().and_then(Result::ok).unwrap_or(char::REPLACEMENT_CHARACTER);
            if c.len_utf16() == 1 {
                self.at = resume;
            }
            return Ok(c);
        }
        let c = match self.text.as_bytes().get(self.at + 1) {
            Some(&byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => return Err(self.slip("a backslash must be written `\\\\`".to_owned())),
        };
        self.at += 2;
        Ok(c)
    }

    /// Takes `\uXXXX`, if it stands here.
    fn code_unit(&mut self) -> Option<u16> {
        let digits = self.text[self.at..].strip_prefix("\\u")?.get(..4)?;
        let unit = u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        self.at += 6;
        Some(unit)
    }

    fn number(&mut self) -> Result<String, Slip> {
        let start = self.at;
        self.take(b'-');
        if !self.take(b'0') {
            self.digits()?;
        }
        if self.take(b'.') {
            self.digits()?;
        }
        if self.take(b'e') || self.take(b'E') {
            _ = self.take(b'+') || self.take(b'-');
            self.digits()?;
        }
        Ok(if self.keeps { self.text[start..self.at].to_owned() } else { String::new() })
    }

    fn digits(&mut self) -> Result<(), Slip> {
        let start = self.at;
        self.skip(|byte| byte.is_ascii_digit());
        if self.at > start { Ok(()) } else { Err(self.expected("a digit")) }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn take(&mut self, byte: u8) -> bool {
        let is_here = self.peek() == Some(byte);
        self.at += usize::from(is_here);
        is_here
    }

    fn take_word(&mut self, word: &str) -> bool {
        let is_here = self.text[self.at..].starts_with(word);
        self.at += if is_here { word.len() } else { 0 };
        is_here
    }

    fn skip(&mut self, skips: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| skips(byte)).count();
    }

    fn skip_space(&mut self) {
        self.skip(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
    }

    fn expected(&self, what: &str) -> Slip {
        self.slip(match self.text[self.at..].chars().next() {
            None => format!("expected {what}, found the end"),
            Some('\n' | '\r') => format!("expected {what}, found a line end"),
            Some('/') => format!("expected {what}, found `/`; JSON has no comments"),
            Some('`') => format!("expected {what}, found a backtick, as of a Markdown fence"),
            Some(c) if c.is_ascii_graphic() => format!("expected {what}, found `{c}`"),
            Some(c) => format!("expected {what}, found U+{:04X}", u32::from(c)),
        })
    }

    fn slip(&self, what: String) -> Slip {
        Slip { offset: self.at, kind: ErrorKind::Format, what }
    }

    fn past_limit(&self, limit: String) -> Slip {
        Slip {
            kind: ErrorKind::Limit,
            ..self.slip(format!("the JSON passes the limit of {limit}"))
        }
    }
}
