//! Rules, and the file that lists them.

use std::fmt;

use regex_syntax::hir::{Hir, HirKind};

use crate::language::pattern;
use crate::{Error, ErrorKind, Result};

/// A named pattern that is fit to describe a token.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub pattern: Hir,
    /// Where a rules file has it.
    line: Option<usize>,
}

impl Rule {
    pub fn new(name: &str, pattern: &str, line: Option<usize>) -> Result<Rule> {
        let mut rule = Rule { name: name.to_owned(), pattern: Hir::empty(), line };
        rule.pattern = pattern::parse(pattern, false).map_err(|error| rule.blame(error))?;
        let fault = if !rule.pattern.properties().look_set().is_empty() {
            "has an assertion (^, $ or \\b), but a token is decided by its own text alone; \
             remove it, or write \\^ or \\$ for the character"
        } else if has_lazy_repetition(&rule.pattern) {
            "has a lazy repetition, but the longest match always wins; \
             say what the token may not hold, as in \"[^\"]*\""
        } else if matches_empty_word(&rule.pattern) {
            "matches the empty word, but a token needs at least one byte; try + in place of *"
        } else {
            return Ok(rule);
        };
        Err(Error::new(ErrorKind::Pattern, format!("{rule} {fault}")))
    }

    /// The same error, with the rule's line and name before it.
    pub fn blame(&self, error: Error) -> Error {
        Error::new(error.kind(), format!("{self}: {error}"))
    }

    pub fn is_skipped(&self) -> bool {
        self.name.starts_with('_')
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "rule `{}`", self.name)
    }
}

fn has_lazy_repetition(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(has_lazy_repetition)
}

/// `minimum_len` will not do: it gives up on a pattern that has a part which matches nothing.
fn matches_empty_word(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(parts) => parts.iter().any(matches_empty_word),
        kind => kind.subs().iter().all(matches_empty_word),
    }
}

/// Reads the text of a rules file.
pub fn parse(text: &str) -> Result<Vec<Rule>> {
    let lines = text.lines().map(str::trim_start).zip(1..);
    let lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    lines.map(|(line, number)| parse_line(line, number)).collect()
}

fn parse_line(line: &str, number: usize) -> Result<Rule> {
    let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let pattern = without_comment(rest.trim_start());
    let first_word = pattern.split_once(char::is_whitespace).map(|(first, _)| first);
    let fault = if name.contains(char::is_control) {
        format!("the name {name:?} holds a control character")
    } else if pattern.is_empty() {
        format!("`{name}` has no pattern; a rule is a name, blanks and a pattern")
    } else if let Some(sign @ ("=" | ":" | ":=" | "::=" | "->")) = first_word {
        format!(
            "only blanks go between a name and its pattern; remove `{sign}`, or write `({sign})`"
        )
    } else {
        return Rule::new(name, pattern, Some(number));
    };
    Err(Error::new(ErrorKind::Format, format!("line {number}: {fault}")))
}

/// A comment begins at the first `#` that follows a whole pattern and a blank. So the `#` of
/// `[ #]` or `a\ #` begins none.
fn without_comment(text: &str) -> &str {
    let before_hashes = text.match_indices('#').map(|(at, _)| &text[..at]);
    let mut patterns = before_hashes.filter(|&before| trim_end(before) != before).map(trim_end);
    let is_whole = |pattern: &&str| regex_syntax::ast::parse::Parser::new().parse(pattern).is_ok();
    patterns.find(is_whole).unwrap_or_else(|| trim_end(text))
}

/// Drops the blanks at the end, but for one that a backslash escapes.
fn trim_end(text: &str) -> &str {
    let trimmed = text.trim_end();
    let backslashes = trimmed.bytes().rev().take_while(|&byte| byte == b'\\').count();
    let escaped = text[trimmed.len()..].chars().next().filter(|_| backslashes % 2 == 1);
    &text[..trimmed.len() + escaped.map_or(0, char::len_utf8)]
}
