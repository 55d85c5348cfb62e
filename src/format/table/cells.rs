//! From the lines of a table to their cells.

use super::syntax::{FORMULA_SIGNS, Marked, split_outside_names};
use crate::format::latex;

const BARS: [char; 4] = ['|', '│', '┃', '║'];

/// A line that is neither blank nor a rule.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: usize,
    pub text: String,
    pub follows_blank: bool,
    pub follows_rule: bool,
}

/// The lines of the file or, if it has one, of its first LaTeX `tabular` as CSV.
pub fn lines(text: &str) -> Vec<Line> {
    let numbered = (1..).zip(text.lines());
    let texts: Vec<(usize, String)> = if text.contains(r"\begin{tabular}") {
        let rows = numbered.skip_while(|(_, line)| !line.contains(r"\begin{tabular}")).skip(1);
        let rows = rows.take_while(|(_, line)| !line.contains(r"\end{tabular}"));
        rows.map(|(number, line)| (number, latex::row_as_csv(line))).collect()
    } else {
        numbered.map(|(number, line)| (number, line.to_owned())).collect()
    };
    let mut lines: Vec<Line> = Vec::new();
    let (mut follows_blank, mut follows_rule) = (false, false);
    for (number, text) in texts {
        if is_rule(&text) {
            follows_rule = true;
        } else if text.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c)) {
            follows_blank = true;
        } else {
            lines.push(Line { number, text, follows_blank, follows_rule });
            (follows_blank, follows_rule) = (false, false);
        }
    }
    lines
}

fn is_rule(line: &str) -> bool {
    let is_drawn = |c: char| "-=+|:_ \t".contains(c) || ('─'..='╿').contains(&c);
    let strokes = ["--", "==", "__", "──", "━━", "══", "|-|", ":-", "-|-"];
    let is_fence = line.starts_with("```");
    is_fence || line.chars().all(is_drawn) && strokes.iter().any(|stroke| line.contains(stroke))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Bars, with Markdown's escapes and emphasis if a rule stands under the header.
    Bars { is_markdown: bool },
    /// A tab, a semicolon or a comma, with CSV's quotes.
    Delimiter(char),
    /// White space. A ruled table may also have a bar after the names.
    Spaces { skips_bars: bool },
}

impl Separator {
    /// The likeliest separator, and the others that the anchor and a line above it share.
    pub fn candidates(lines: &[Line], anchor: usize) -> (Separator, Vec<Separator>) {
        let is_shared = |signs: &[char]| {
            let row = &lines[anchor].text;
            let follows_quotes = quoted(row, signs[0]).is_some_and(|(_, end)| end < row.len());
            (follows_quotes || split_outside_names(row, |c| signs.contains(&c)).nth(1).is_some())
                && lines[..anchor].iter().any(|line| line.text.contains(signs))
        };
        let mut all: Vec<Separator> = Vec::new();
        if is_shared(&BARS) {
            let is_markdown = lines[..=anchor].iter().any(|line| line.follows_rule);
            all.push(Separator::Bars { is_markdown });
        }
        let delimiters = ['\t', ';', ','].into_iter().filter(|&sign| is_shared(&[sign]));
        all.extend(delimiters.map(Separator::Delimiter));
        all.push(Separator::Spaces { skips_bars: is_shared(&BARS) });
        (all.remove(0), all)
    }

    /// The cells of a line. In a header, braces and marks are symbols like any other.
    pub fn split(self, line: &str, is_header: bool) -> Vec<String> {
        match self {
            Separator::Bars { is_markdown } => between_bars(line, is_markdown),
            Separator::Delimiter(sign) => delimited(line, sign, is_header),
            Separator::Spaces { skips_bars } => {
                let is_gap = |c: char| c.is_whitespace() || skips_bars && BARS.contains(&c);
                if is_header {
                    return line
                        .split(is_gap)
                        .filter(|w| !w.is_empty())
                        .map(String::from)
                        .collect();
                }
                let mut cells: Vec<String> = Vec::new();
                let mut follows_mark = false;
                for word in split_outside_names(line, is_gap).filter(|word| !word.is_empty()) {
                    match cells.last_mut() {
                        Some(cell) if follows_mark => cell.push_str(word),
                        _ => cells.push(word.to_owned()),
                    }
                    follows_mark = Marked::of(word).name.is_empty();
                }
                cells
            }
        }
    }
}

fn between_bars(line: &str, is_markdown: bool) -> Vec<String> {
    let line = line.trim();
    // A table drawn with one kind of bar can have the other as a symbol.
    let is_ascii = line.matches(BARS).next() == Some("|");
    let mut is_escaped = false;
    let is_bar = |c: char| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        BARS.contains(&c) && c.is_ascii() == is_ascii && !was_escaped
    };
    let mut cells: Vec<&str> = line.strip_prefix(BARS).unwrap_or(line).split(is_bar).collect();
    cells.pop_if(|last| last.is_empty());
    let text = |cell: &str| if is_markdown { markdown_text(cell) } else { cell.to_owned() };
    cells.into_iter().map(str::trim).map(text).collect()
}

/// A cell without its bold or code marks and its escapes.
fn markdown_text(cell: &str) -> String {
    let inside = |mark: &str| cell.strip_prefix(mark)?.strip_suffix(mark);
    if let Some(code) = inside("`") {
        return code.to_owned();
    }
    let mut chars = inside("**").unwrap_or(cell).chars().peekable();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|next| c == '\\' && next.is_ascii_punctuation());
        text.push(escaped.unwrap_or(c));
    }
    text
}

/// CSV, except that a set in braces needs no quotes.
fn delimited(line: &str, sign: char, is_header: bool) -> Vec<String> {
    let is_padding = |c: char| c != sign && c.is_whitespace();
    let mut cells: Vec<String> = Vec::new();
    let mut rest = Some(line);
    while let Some(text) = rest.map(|text| text.trim_start_matches(is_padding)) {
        let (cell, length) = quoted(text, sign).unwrap_or_else(|| {
            let bare = match is_header {
                true => text.split(sign).next(),
                false => split_outside_names(text, |c| c == sign).next(),
            };
            bare.map(|bare| (bare.trim().to_owned(), bare.len())).unwrap_or_default()
        });
        // An apostrophe keeps a spreadsheet from computing what follows it.
        let guarded = cell.strip_prefix('\'').filter(|cell| cell.starts_with(FORMULA_SIGNS));
        cells.push(guarded.filter(|cell| !cell.ends_with('\'')).unwrap_or(&cell).to_owned());
        rest = text[length..].strip_prefix(sign);
    }
    cells
}

/// The content of the quoted cell that `text` begins with, and where that cell ends.
fn quoted(text: &str, sign: char) -> Option<(String, usize)> {
    let mut rest = text.strip_prefix('"')?;
    let mut cell = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        cell.push_str(part);
        let Some(more) = after.strip_prefix('"') else {
            let after = after.trim_start_matches(|c: char| c != sign && c.is_whitespace());
            let is_whole = after.is_empty() || after.starts_with(sign);
            return is_whole.then_some((cell, text.len() - after.len()));
        };
        cell.push('"');
        rest = more;
    }
}
