//! How symbols and state names are spelled in tables and on arcs, and read back.
//!
//! | label | reads |
//! |---|---|
//! | `a`, `␣`, `\n`, `\u{3B5}` | one character |
//! | `\xFF` | one raw byte, above ASCII |
//! | `a-z`, `[0-9a-f]`, `[^a]`, `\w` | one character of a class, in the `regex` crate's syntax |
//! | `any`, `other` | any character; any that the neighbouring labels do not read |
//! | `gum`, `"a-z"` | that text, quoted where it could be taken for something else |
//! | `ε` | nothing |
//!
//! No label holds a space or a control character.

mod edges;
mod parse;
mod spell;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

pub use edges::{Edge, edges};
pub use parse::{Label, parse, split_list, unquote};
pub use spell::{headings, quote, spell, visible};

/// How an ε-arc is labelled.
pub const EPSILON: &str = "ε";
/// Every spelling of ε that is one letter.
pub const EPSILON_LETTERS: [char; 5] = ['ε', 'ɛ', 'ϵ', 'λ', 'Λ'];
const SPACE: char = '␣';
pub const ANY: &str = "any";
pub const OTHER: &str = "other";

/// The characters outside `ranges`.
pub fn complement(ranges: impl IntoIterator<Item = ClassUnicodeRange>) -> ClassUnicode {
    let mut rest = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    rest.difference(&ClassUnicode::new(ranges));
    rest
}
