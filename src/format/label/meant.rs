//! What people write by hand for ε and for a range, though no format reads it so.

use super::parse::Label;
use super::signs::EPSILON_LETTERS;
use crate::automaton::Symbol;

/// In either case, and between dollar signs too.
const EPSILON_WORDS: [&str; 7] =
    ["eps", "epsilon", "lambda", r"\epsilon", r"\varepsilon", r"\lambda", "∈"];
/// Each before those that it begins with.
const THROUGH: [&str; 5] = ["...", "..", "…", "–", "-"];

/// The empty word or the ranges that a label such as `$`, `0..9` or `[a..zA..Z]` looks like.
pub fn meant(text: &str) -> Option<Label> {
    let word = text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')).unwrap_or(text);
    let is_epsilon = text == "$"
        || word.strip_prefix(EPSILON_LETTERS) == Some("")
        || EPSILON_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word));
    if is_epsilon { Some(Label::Epsilon) } else { meant_range(text).map(Label::Symbol) }
}

pub fn meant_range(text: &str) -> Option<Symbol> {
    let mut ranges: Vec<(char, char)> = Vec::new();
    let mut rest = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    while ranges.is_empty() || !rest.is_empty() {
        let first = rest.chars().next()?;
        let after = rest[first.len_utf8()..].trim_start();
        let after = THROUGH.iter().find_map(|sign| after.strip_prefix(sign))?.trim_start();
        let last = after.chars().next()?;
        let kinds = [char::is_numeric, char::is_lowercase, char::is_uppercase];
        if first >= last || !kinds.iter().any(|is_kind| is_kind(first) && is_kind(last)) {
            return None;
        }
        ranges.push((first, last));
        rest = &after[last.len_utf8()..];
    }
    Some(Symbol::of_ranges(ranges))
}
