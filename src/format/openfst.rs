//! Labels as OpenFst, foma and HFST spell them: names, symbol numbers or byte values.

use rustc_hash::FxHashMap;

use super::flat;
use super::label::Label;
use super::options::{Labels, ReadOptions};
use super::text::{at_line, shown};
use crate::Result;
use crate::automaton::Symbol;

/// HFST's spellings of the characters that would end a field.
pub const ESCAPES: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];
pub const EPSILON: &str = "@0@";

/// What the numbers on arcs stand for.
pub enum Numbers<'a> {
    Text,
    Bytes,
    /// 0 is ε, and any other id is its own text.
    Ids,
    /// 0 is ε, and any other id has a name in this table.
    Named(FxHashMap<&'a str, &'a str>),
}

impl<'a> Numbers<'a> {
    pub fn new(options: &'a ReadOptions) -> Result<Numbers<'a>> {
        Ok(match (&options.symbols, options.labels) {
            (Some(table), _) => Numbers::Named(symbol_table(table)?),
            (None, Labels::Ids) => Numbers::Ids,
            (None, Labels::Bytes) => Numbers::Bytes,
            (None, _) => Numbers::Text,
        })
    }

    /// `None` when labels are text.
    pub fn label(&self, field: &str) -> Option<Result<Label, String>> {
        let not = |what: &str| format!("the label {} is not {what}", shown(field));
        Some(match self {
            Numbers::Text => return None,
            Numbers::Bytes => match field.parse() {
                Ok(byte) => Ok(Label::Symbol(Symbol::of_byte(byte))),
                Err(_) => Err(not("a byte from 0 to 255")),
            },
            _ if !is_number(field) => Err(not("a symbol's number")),
            _ if canonical(field) == "0" => Ok(Label::Epsilon),
            Numbers::Ids => Ok(Label::literal(canonical(field))),
            Numbers::Named(names) => match names.get(canonical(field)) {
                Some(name) => by_text(name),
                None => Err(not("in the symbol table")),
            },
        })
    }
}

fn symbol_table(text: &str) -> Result<FxHashMap<&str, &str>> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let entries = lines.map(|(number, line)| match line.trim_end().rsplit_once([' ', '\t']) {
        Some((name, id)) if is_number(id) => match name.trim_matches([' ', '\t']) {
            "" => Ok((canonical(id), " ")),
            name => Ok((canonical(id), name)),
        },
        _ => Err(at_line(number, "each line of the symbol table must be a symbol and its number")),
    });
    entries.collect()
}

pub fn is_number(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number without its leading zeros. It stays a name, so no size is too large.
pub fn canonical(number: &str) -> &str {
    &number[number.bytes().take_while(|&digit| digit == b'0').count().min(number.len() - 1)..]
}

pub fn is_epsilon(field: &str) -> bool {
    matches!(field, EPSILON | "<eps>" | "<epsilon>" | "@_EPSILON_SYMBOL_@")
}

pub fn by_text(field: &str) -> Result<Label, String> {
    if is_epsilon(field) {
        return Ok(Label::Epsilon);
    }
    if field == "@_IDENTITY_SYMBOL_@" {
        return Ok(Label::Other);
    }
    if field == "@_UNKNOWN_SYMBOL_@" {
        return Err("this is a transducer, not an acceptor: an arc changes a symbol".to_owned());
    }
    if let [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', .., b'@'] = field.as_bytes()
    {
        let advice = "remove them first, with foma's `eliminate flags`";
        return Err(format!("{} is a flag diacritic; {advice}", shown(field)));
    }
    if !field.contains('@') {
        return Ok(Label::literal(field));
    }
    let inner = field.strip_prefix("@_").and_then(|rest| rest.strip_suffix("_@"));
    Ok(inner.and_then(flat::escaped).unwrap_or_else(|| {
        let unescape = |text: String, (escape, c): &(&str, &str)| text.replace(escape, c);
        Label::literal(&ESCAPES.iter().fold(field.to_owned(), unescape))
    }))
}
