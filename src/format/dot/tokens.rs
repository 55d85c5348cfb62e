//! The words and signs of DOT.

use crate::Result;
use crate::format::text::{at_line, shown};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// A keyword, a name or a number.
    Word(String),
    /// A quoted string, in which only `\"` is undone, or the text of an HTML string.
    Text(String),
    Arrow,
    Sign(char),
}

impl Token {
    pub fn is(&self, keyword: &str) -> bool {
        matches!(self, Token::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn shown(&self) -> String {
        match self {
            Token::Word(text) | Token::Text(text) => shown(text),
            Token::Arrow => shown("->"),
            Token::Sign(sign) => shown(&sign.to_string()),
        }
    }
}

/// Each token, with the number of its line.
pub struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        Tokens { rest: text, line: 1 }
    }

    fn take_bytes(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        taken
    }

    /// Takes all up to the first character for which `is_last` holds, and gives the inside.
    fn enclosed(&mut self, what: &str, is_last: impl FnMut(char) -> bool) -> Result<&'a str> {
        let Some(length) = self.rest[1..].find(is_last) else {
            self.rest = "";
            return Err(at_line(self.line, format!("{what} is never closed")));
        };
        Ok(&self.take_bytes(length + 2)[1..=length])
    }

    fn token(&mut self, first: char) -> Result<Token> {
        let is_in_word = |c: char| {
            c.is_alphanumeric() || "_.".contains(c) || !c.is_ascii() && !c.is_whitespace()
        };
        if self.rest.starts_with("->") {
            self.take_bytes(2);
            Ok(Token::Arrow)
        } else if first == '"' {
            let mut is_escaped = false;
            let text = self.enclosed("a string", |c| {
                let was_escaped = is_escaped;
                is_escaped = c == '\\' && !was_escaped;
                c == '"' && !was_escaped
            })?;
            Ok(Token::Text(text.replace("\\\"", "\"").replace("\\\n", "")))
        } else if first == '<' {
            let mut depth = 1_usize;
            let html = self.enclosed("an HTML label", |c| {
                depth = depth + usize::from(c == '<') - usize::from(c == '>');
                depth == 0
            })?;
            Ok(Token::Text(without_tags(html)))
        } else if is_in_word(first) || first == '-' && self.rest[1..].starts_with(is_in_word) {
            let after = self.rest[first.len_utf8()..].trim_start_matches(is_in_word);
            Ok(Token::Word(self.take_bytes(self.rest.len() - after.len()).to_owned()))
        } else {
            self.take_bytes(first.len_utf8());
            Ok(Token::Sign(first))
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<(usize, Token)>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.take_bytes(self.rest.len() - self.rest.trim_start().len());
            let end = match self.rest.as_bytes() {
                [b'/', b'*', ..] => self.rest[2..].find("*/").map(|at| at + 4),
                [b'/', b'/', ..] | [b'#', ..] => self.rest.find('\n'),
                _ => break,
            };
            self.take_bytes(end.unwrap_or(self.rest.len()));
        }
        let (line, first) = (self.line, self.rest.chars().next()?);
        Some(self.token(first).map(|token| (line, token)))
    }
}

/// The text of an HTML label, escaped as in a quoted string.
fn without_tags(html: &str) -> String {
    let mut parts = html.split('<');
    let mut text = parts.next().unwrap_or("").to_owned();
    for (tag, after) in parts.filter_map(|part| part.split_once('>')) {
        if tag.get(..2).is_some_and(|name| name.eq_ignore_ascii_case("br")) {
            text.push('\n');
        }
        text.push_str(after);
    }
    text.trim().replace('\\', r"\\")
}

/// A label as it is drawn, with its line breaks, backslashes and entities undone.
pub fn drawn(label: &str) -> String {
    let mut text = String::new();
    let mut rest = label;
    while let Some(first) = rest.chars().next() {
        let (c, length) = match rest.as_bytes() {
            [b'\\', b'\\', ..] => ('\\', 2),
            [b'\\', b'r', ..] if label.len() == 2 => ('\r', 2),
            [b'\\', b'n' | b'l' | b'r', ..] => ('\n', 2),
            [b'&', ..] => entity(rest).unwrap_or(('&', 1)),
            _ => (first, first.len_utf8()),
        };
        text.push(c);
        rest = &rest[length..];
    }
    text
}

/// The entity that `text` begins with, and its length.
fn entity(text: &str) -> Option<(char, usize)> {
    let end = text.bytes().take(12).position(|byte| byte == b';')?;
    let c = match &text[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => '\u{A0}',
        "epsilon" => 'ε',
        "lambda" => 'λ',
        "Lambda" => 'Λ',
        name => {
            let number = name.strip_prefix('#')?;
            let hex = number.strip_prefix(['x', 'X']).map(|hex| u32::from_str_radix(hex, 16));
            char::from_u32(hex.unwrap_or_else(|| number.parse()).ok()?)?
        }
    };
    Some((c, end + 1))
}
