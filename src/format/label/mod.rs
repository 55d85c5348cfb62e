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
mod meant;
mod parse;
mod signs;
mod spell;

pub use edges::edges;
pub use meant::{meant, meant_range};
pub use parse::{Label, parse, split_list, unquote};
pub use signs::{ANY, EPSILON, EPSILON_LETTERS, OTHER, SPACE, complement};
pub use spell::{bracketed, headings, quote, quote_name, spell};
