//! Columns as single symbols, for the formats that have no classes.
//!
//! A small class becomes its characters. A large one becomes its ASCII characters, so that other
//! tools are right about ASCII text, and a few labels for the rest, which only we can read.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::label::{self, Label};
use crate::automaton::Symbol;

/// The most characters of one column that are written one by one.
const MAX_LISTED: usize = 1024;
/// foma and OpenFst take lines of limited length, so a longer label is cut into several.
const MAX_LABEL_BYTES: usize = 400;
const RANGES_IN_A_LABEL: usize = 16;

#[derive(Clone, Debug)]
pub enum Piece {
    /// A character, or a symbol of several.
    Text(String),
    /// A label that `escaped` reads.
    Escaped(String),
}

impl Piece {
    pub fn escaping(symbol: &Symbol) -> Piece {
        let spelling = label::spell(symbol);
        Piece::Escaped(match symbol {
            Symbol::Text(text) => label::quote(text),
            _ if is_escaped(&spelling) => spelling,
            _ if spelling == label::ANY => r"[\s\S]".to_owned(),
            _ => format!("[{spelling}]"),
        })
    }
}

pub fn pieces(symbol: &Symbol) -> Vec<Piece> {
    let class = match symbol {
        Symbol::Text(text) if !is_escaped(text) => return vec![Piece::Text(text.clone())],
        Symbol::Text(_) | Symbol::Bytes(_) => return vec![Piece::escaping(symbol)],
        Symbol::Chars(class) => class,
    };
    let mut listed = class.clone();
    if class.iter().map(ClassUnicodeRange::len).sum::<usize>() > MAX_LISTED {
        let ascii = [('\t', '\n'), ('\r', '\r'), (' ', '~')];
        listed.intersect(&ClassUnicode::new(ascii.map(|(a, b)| ClassUnicodeRange::new(a, b))));
    }
    let mut rest = class.clone();
    rest.difference(&listed);
    let is_short = label::spell(&Symbol::Chars(rest.clone())).len() <= MAX_LABEL_BYTES;
    let rests = rest.ranges().chunks(if is_short { usize::MAX } else { RANGES_IN_A_LABEL });
    let rests = rests.map(|ranges| Symbol::Chars(ClassUnicode::new(ranges.iter().copied())));
    let characters = listed.iter().flat_map(|range| range.start()..=range.end());
    characters
        .map(|c| Piece::Text(c.into()))
        .chain(rests.map(|rest| Piece::escaping(&rest)))
        .collect()
}

/// The meaning of `text`, if it is an escape, a class or a quoted symbol.
pub fn escaped(text: &str) -> Option<Label> {
    is_escaped(text).then(|| label::parse(text).ok()).flatten()
}

fn is_escaped(text: &str) -> bool {
    text.len() > 1 && text.starts_with(['\\', '[', '"'])
}
