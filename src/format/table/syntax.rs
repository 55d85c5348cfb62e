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

/// Each mark, and whether it means a start state and a final state.
const MARKS: [(&str, bool, bool); 16] = [
    ("<->", true, true),
    ("↔", true, true),
    ("-->", true, false),
    ("->", true, false),
    ("–>", true, false),
    ("=>", true, false),
    (">", true, false),
    ("→", true, false),
    ("⟶", true, false),
    ("⇒", true, false),
    ("start ", true, false),
    ("*", false, true),
    ("∗", false, true),
    ("<-", false, true),
    ("←", false, true),
    ("final ", false, true),
];

/// A cell, taken apart into its marks and its name.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marked<'a> {
    pub is_start: bool,
    pub is_final: bool,
    pub name: &'a str,
}

impl Marked<'_> {
    pub fn of(cell: &str) -> Marked<'_> {
        let mut marked = Marked { name: cell.trim(), ..Marked::default() };
        while let Some(&(mark, is_start, is_final)) =
            MARKS.iter().find(|mark| marked.name.starts_with(mark.0))
        {
            marked.name = marked.name[mark.len()..].trim_start();
            marked.is_start |= is_start;
            marked.is_final |= is_final;
        }
        if let Some(name) = marked.name.strip_suffix('*') {
            marked.name = name.trim_end();
            marked.is_final = true;
        }
        marked
    }

    pub fn has_mark(&self) -> bool {
        self.is_start || self.is_final
    }
}

/// The marks before the first name on a line whose separator is not yet known.
pub fn leading_marks(line: &str) -> Marked<'_> {
    let is_filler = |c: char| c.is_whitespace() || c.is_ascii_digit() || "|│,;\"'\\`".contains(c);
    // A row's number can have a letter before it, as in `S1`.
    let numbered = line.trim_start_matches(is_filler).strip_prefix('S');
    let numbered = numbered.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let rest = numbered.unwrap_or(line).trim_start_matches(is_filler);
    let marked = Marked::of(rest);
    let follows = marked.name.trim_start_matches(|c: char| is_filler(c) && !c.is_ascii_digit());
    let names_a_state = follows.starts_with(|c: char| !"-+=<>".contains(c)) || rest.contains('"');
    // A title can begin with `start` or `final`, and end in `*`.
    let is_sign = !rest.starts_with(char::is_alphabetic);
    if names_a_state && is_sign { marked } else { Marked::default() }
}

/// Whether a cell that names no row stands for the dead state.
pub fn is_dead(cell: &str) -> bool {
    ["", "X", "x", "-", "--", "–", "—", "−", "∅", "Ø", "ø", "φ", "ϕ", "Φ", "{}"].contains(&cell)
}

/// Whether a cell could head the column of states.
pub fn is_corner(cell: &str) -> bool {
    let words = ["", "state", "states", "q", "δ", "∆", "delta", "present state", "current state"];
    words.contains(&cell.trim().to_lowercase().as_str()) || cell.contains(['\\', '/'])
}

/// The sorted members of `{p, q}` or `p,q`. Any other name is its own only member.
pub fn members(set: &str) -> Vec<&str> {
    let inner = set.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(set);
    let members = split_outside_braces(inner, |c| c == ',' || c == ';');
    let mut members: Vec<&str> = members.map(|member| Marked::of(member).name).collect();
    members.sort_unstable();
    members
}

pub fn split_outside_braces(
    text: &str,
    is_separator: impl Fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    let mut depth = 0_usize;
    text.split(move |c| {
        depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
        depth == 0 && is_separator(c)
    })
}
