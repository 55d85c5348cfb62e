//! What the cells of a transition table look like.

use crate::format::label;

/// The heading of the column of states.
pub const CORNER: &str = "state";
/// The heading of the column of row numbers.
pub const NUMBER: &str = "no.";
/// A spreadsheet computes a cell that begins with one of these.
pub const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// The name as a cell: in quotes, unless it is a word or, in a table without sets of targets,
/// a set of words.
pub fn spell_name(name: &str, has_sets: bool) -> String {
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_alphanumeric() || c == '_')
            && word.chars().all(|c| c.is_alphanumeric() || "_'.+-".contains(c))
    };
    let mut depth = 0_isize;
    let closes_at = name.find(|c| {
        depth += isize::from(c == '{') - isize::from(c == '}');
        depth <= 0
    });
    let is_set = name.starts_with('{')
        && closes_at == Some(name.len() - 1)
        && name != "{}"
        && name.split(['{', '}', ',', ' ']).all(|word| word.is_empty() || is_word(word));
    let is_plain = (is_word(name) || is_set && !has_sets)
        && ![CORNER, NUMBER].contains(&name)
        && label::visible(name) == name;
    if is_plain { name.to_owned() } else { label::quote(name) }
}
