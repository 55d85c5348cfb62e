//! What the cells of a transition table look like.

use crate::format::label;
use crate::format::text::visible;

/// The heading of the column of states.
pub const CORNER: &str = "state";
/// The heading of the column of row numbers.
pub const NUMBER: &str = "no.";
/// A spreadsheet computes a cell that begins with one of these.
pub const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// The brackets around the members of a name such as `(p,q)`.
const BRACKETS: [(char, char); 5] = [('(', ')'), ('[', ']'), ('⟨', '⟩'), ('<', '>'), ('{', '}')];
/// A bracket that is not closed within this many bytes is a character like any other.
const MAX_TUPLE: usize = 400;

/// The name as a cell: in quotes, unless it is a word, a tuple such as `(p,q)` or, in a table
/// without sets of targets, a set.
pub fn spell_name(name: &str, has_sets: bool) -> String {
    let is_word = name.starts_with(begins_word) && name.chars().all(is_in_word);
    let (is_set, longest) =
        if name.starts_with('{') { (true, name.len()) } else { (false, MAX_TUPLE) };
    let is_group = !(is_set && has_sets) && group_length(name, longest) == Some(name.len());
    let is_plain =
        (is_word || is_group) && ![CORNER, NUMBER].contains(&name) && visible(name) == name;
    if is_plain { name.to_owned() } else { label::quote_name(name) }
}

fn begins_word(c: char) -> bool {
    c.is_alphanumeric() || "_∅".contains(c)
}

fn is_in_word(c: char) -> bool {
    begins_word(c) || "'.+-′".contains(c)
}

/// The length of the words in brackets that `text` begins with, such as `(p, {q,r})`.
fn group_length(text: &str, longest: usize) -> Option<usize> {
    let mut closers: Vec<char> = Vec::new();
    let (mut previous, mut awaits_member) = (' ', true);
    for (at, c) in text.char_indices().take_while(|&(at, _)| at < longest) {
        if let Some(&(_, close)) = BRACKETS.iter().find(|pair| pair.0 == c && awaits_member) {
            closers.push(close);
        } else if closers.last()? == &c && (!awaits_member || previous == '{' && at > 1) {
            closers.pop();
            awaits_member = false;
            if closers.is_empty() {
                return Some(at + c.len_utf8());
            }
        } else if c == ',' && !awaits_member || c == ' ' && previous == ',' {
            awaits_member = true;
        } else if begins_word(c) || is_in_word(c) && !awaits_member {
            awaits_member = false;
        } else {
            return None;
        }
        previous = c;
    }
    None
}

/// The length of the quoted name that `text` begins with. It has no space in it.
fn quoted_length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('"')?;
    let end = inner.find(|c: char| c == '"' || c.is_whitespace())?;
    inner[end..].starts_with('"').then_some(end + 2)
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
    let members = split_outside_names(inner, |c| c == ',' || c == ';');
    let mut members: Vec<&str> = members.map(|member| Marked::of(member).name).collect();
    members.sort_unstable();
    members
}

/// Splits at each separator that is not inside a set, a tuple or a quoted name.
pub fn split_outside_names(
    text: &str,
    is_separator: impl Fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    let (mut depth, mut at, mut name_end) = (0_usize, 0, 0);
    let mut may_begin = true;
    text.split(move |c: char| {
        let (here, rest) = (at, &text[at..]);
        at += c.len_utf8();
        if here >= name_end && may_begin && c != '{' {
            let length = quoted_length(rest).or_else(|| group_length(rest, MAX_TUPLE));
            name_end = here + length.unwrap_or(0);
        }
        may_begin = here >= name_end && (c.is_whitespace() || "{,;|>*→".contains(c));
        if here < name_end {
            return false;
        }
        depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
        depth == 0 && is_separator(c)
    })
}
