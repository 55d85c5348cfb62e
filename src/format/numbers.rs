//! Labels that are numbers: OpenFst's symbol ids, or byte values.

use rustc_hash::FxHashMap;

use super::att::{by_text, canonical, is_number};
use super::label::Label;
use super::{Labels, ReadOptions, at_line, shown};
use crate::Result;
use crate::automaton::Symbol;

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
