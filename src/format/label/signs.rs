//! The labels that stand for something other than their text.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// How an ε-arc is labelled.
pub const EPSILON: &str = "ε";
/// Every spelling of ε that is one letter.
pub const EPSILON_LETTERS: [char; 5] = ['ε', 'ɛ', 'ϵ', 'λ', 'Λ'];
pub const SPACE: char = '␣';
pub const ANY: &str = "any";
pub const OTHER: &str = "other";

/// The characters outside `ranges`.
pub fn complement(ranges: impl IntoIterator<Item = ClassUnicodeRange>) -> ClassUnicode {
    let mut rest = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    rest.difference(&ClassUnicode::new(ranges));
    rest
}
