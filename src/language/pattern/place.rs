//! Showing a place in a pattern.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// The most characters that are shown before the place, of it, and after it.
const SHOWN: usize = 30;

/// `what`, the place, its line with carets under the bytes of `span`, and `help`.
pub fn point_at(pattern: &str, span: Range<usize>, what: &str, help: Option<&str>) -> String {
    let (above, below) = pattern.split_at(span.start);
    let before = above.rsplit('\n').next().unwrap_or_default();
    let rest = below.split('\n').next().unwrap_or_default();
    let (marked, after) = rest.split_at(span.len().min(rest.len()));

    let column = before.chars().count();
    let line = match pattern.trim_end().contains('\n') {
        true => format!("line {}, ", above.matches('\n').count() + 1),
        false => String::new(),
    };
    let clip = |is_clipped: bool| if is_clipped { "…" } else { "" };
    let before = clip(column > SHOWN).to_owned()
        + &visible(before.chars().skip(column.saturating_sub(SHOWN)));
    let shown = marked.chars().take(SHOWN).count() + SHOWN;
    let onward = visible(marked.chars().chain(after.chars()).take(shown));
    let carets = "^".repeat(visible(marked.chars().take(SHOWN)).width().max(1));
    format!(
        "{what}, at {line}character {}\n    {before}{onward}{}\n    {}{carets}{}",
        column + 1,
        clip(rest.chars().nth(shown).is_some()),
        " ".repeat(before.width()),
        help.map(|help| format!("\n  help: {help}")).unwrap_or_default(),
    )
}

fn visible(chars: impl Iterator<Item = char>) -> String {
    chars.map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}
