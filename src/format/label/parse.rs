//! From a label to what it reads.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, HirKind};

use super::signs::{ANY, EPSILON_LETTERS, OTHER, SPACE};
use crate::automaton::Symbol;
use crate::format::text::shown;

/// What an arc reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Epsilon,
    /// Any character that the neighbouring labels do not read.
    Other,
    Symbol(Symbol),
}

impl Label {
    /// Exactly this text, which is ε when it is empty.
    pub fn literal(text: &str) -> Label {
        if text.is_empty() { Label::Epsilon } else { Label::Symbol(Symbol::of_text(text)) }
    }
}

/// One character or raw byte of a label.
#[derive(Clone, Copy)]
enum Unit {
    Char(char),
    Byte(u8),
}

/// Reads one label. What has no special form is its own text.
pub fn parse(text: &str) -> Result<Label, String> {
    if let Some(text) = unquote(text) {
        return Ok(Label::literal(&text));
    }
    let is_epsilon = text.strip_prefix(EPSILON_LETTERS) == Some("")
        || matches!(text, "" | "<eps>" | "<epsilon>" | "@0@" | "eps" | "epsilon" | "lambda");
    let is_named_class = matches!(text, r"\w" | r"\W" | r"\d" | r"\D" | r"\s" | r"\S")
        || (text.starts_with(r"\p{") || text.starts_with(r"\P{")) && text.ends_with('}');
    if is_epsilon {
        return Ok(Label::Epsilon);
    }
    if text == OTHER {
        return Ok(Label::Other);
    }
    if is_named_class || text.len() > 2 && text.starts_with('[') && text.ends_with(']') {
        return class(text).map(Label::Symbol);
    }
    Ok(Label::Symbol(match units(text).as_deref() {
        _ if text == ANY => Symbol::of_range('\0', char::MAX),
        Some(&[Unit::Char(only)]) => Symbol::of_range(only, only),
        Some(&[Unit::Byte(only)]) => Symbol::of_byte(only),
        Some(&[Unit::Char(first), Unit::Char('-'), Unit::Char(last)]) if first < last => {
            Symbol::of_range(first, last)
        }
        Some(&[Unit::Byte(first), Unit::Char('-'), Unit::Byte(last)]) if first < last => {
            Symbol::Bytes(ClassBytes::new([ClassBytesRange::new(first, last)]))
        }
        _ => Symbol::of_text(text),
    }))
}

/// Cuts at each `separator` that is outside brackets and is not itself an item, and trims.
pub fn split_list(text: &str, separator: char) -> Vec<&str> {
    let mut items: Vec<&str> = Vec::new();
    let mut rest = if text.trim().is_empty() { text } else { text.trim() };
    let mut may_close = true;
    loop {
        // An item has at least one character, so `a, ,, b` holds a comma.
        let mut least = rest.chars().next().map_or(0, char::len_utf8);
        if matches!(rest.as_bytes(), [b'\'', _, b'\'', ..] | [b'"', _, b'"', ..]) {
            least = 3;
        } else if may_close && rest.starts_with('[') && !rest[1..].starts_with([' ']) {
            let end = class_end(rest);
            may_close = end.is_some();
            least = end.unwrap_or(least);
        }
        let cut = rest[least..].find(separator).map(|at| rest.split_at(least + at));
        match cut.map(|(item, after)| (item, after[separator.len_utf8()..].trim_start())) {
            Some((item, after)) if !after.is_empty() => {
                items.push(item.trim_end());
                rest = after;
            }
            _ => {
                items.push(rest);
                return items;
            }
        }
    }
}

/// The text between a pair of quotes, with its escapes undone.
pub fn unquote(text: &str) -> Option<String> {
    let inner = ['"', '\''].iter().find_map(|&q| text.strip_prefix(q)?.strip_suffix(q))?;
    let character = |unit| if let Unit::Char(c) = unit { Some(c) } else { None };
    units(inner)?.into_iter().map(character).collect()
}

/// The offset after the first `]` that is not escaped.
fn class_end(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let is_end = |byte: u8| {
        let was_escaped = is_escaped;
        is_escaped = byte == b'\\' && !was_escaped;
        byte == b']' && !was_escaped
    };
    text.bytes().position(is_end).map(|at| at + 1)
}

/// `None` when an escape is malformed.
fn units(mut text: &str) -> Option<Vec<Unit>> {
    let mut units: Vec<Unit> = Vec::new();
    while let Some(first) = text.chars().next() {
        let (unit, length) = match (first, text.as_bytes().get(1)) {
            ('\\', Some(b'n')) => (Unit::Char('\n'), 2),
            ('\\', Some(b'r')) => (Unit::Char('\r'), 2),
            ('\\', Some(b't')) => (Unit::Char('\t'), 2),
            ('\\', Some(b'x')) => match u8::from_str_radix(text.get(2..4)?, 16).ok()? {
                byte if byte.is_ascii() => (Unit::Char(byte.into()), 4),
                byte => (Unit::Byte(byte), 4),
            },
            ('\\', Some(b'u')) => {
                let (digits, _) = text.strip_prefix(r"\u{")?.split_once('}')?;
                let code = u32::from_str_radix(digits, 16).ok()?;
                (Unit::Char(char::from_u32(code)?), digits.len() + 4)
            }
            ('\\', Some(&mark)) if mark.is_ascii_punctuation() => (Unit::Char(mark.into()), 2),
            ('\\', Some(_)) => return None,
            (SPACE, _) => (Unit::Char(' '), SPACE.len_utf8()),
            (c, _) => (Unit::Char(c), c.len_utf8()),
        };
        units.push(unit);
        text = &text[length..];
    }
    Some(units)
}

/// A class in the `regex` crate's syntax. It is one of raw bytes if it names such a byte.
fn class(text: &str) -> Result<Symbol, String> {
    let is_raw = units(text).is_some_and(|all| all.iter().any(|u| matches!(u, Unit::Byte(_))));
    let mut parser = ParserBuilder::new().unicode(!is_raw).utf8(!is_raw).build();
    let hir = parser.parse(&text.replace(SPACE, " "));
    let symbol = hir.ok().and_then(|hir| match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(Symbol::Chars(class)),
        HirKind::Class(Class::Bytes(class)) => Some(Symbol::Bytes(class)),
        HirKind::Literal(literal) => match (str::from_utf8(&literal.0), &*literal.0) {
            (Ok(text), _) => Some(Symbol::of_text(text)),
            (_, &[byte]) => Some(Symbol::of_byte(byte)),
            _ => None,
        },
        _ => None,
    });
    symbol.ok_or_else(|| {
        format!(
            "the label {} is not a class of characters; `--labels literal` reads it as text",
            shown(text)
        )
    })
}
