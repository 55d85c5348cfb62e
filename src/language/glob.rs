//! Shell patterns, rewritten in `regex` syntax.
//!
//! They mean what they mean in the shell's `case`: `/` and a leading dot are ordinary characters,
//! and a bracket or brace that is never closed stands for itself. `{a,b}` and `**/` work too.

use regex_syntax::ast::ClassAsciiKind;
use regex_syntax::hir::Hir;

use super::pattern::{self, point_at};
use crate::{Error, ErrorKind, Result};

/// How a shell pattern is read.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub ignore_case: bool,
    /// Whether wildcards match CR and LF, which a file's name may hold and a line may not.
    pub line_ends: bool,
}

/// A `{` whose `}` has not been seen: where it and its commas are among the pieces.
struct Brace {
    opening: usize,
    commas: Vec<usize>,
}

/// Parses a shell pattern.
pub fn parse(glob: &str, options: Options) -> Result<Hir> {
    // A name need not be UTF-8, so `*` takes bytes. `?` takes a whole character.
    let (any_text, any_char, unlisted) = match options.line_ends {
        true => ("(?s-u:.*)", "(?s:.)", ""),
        false => (r"(?-u:[^\r\n]*)", r"[^\r\n]", r"\r\n"),
    };
    let mut pieces: Vec<String> = Vec::new();
    let mut braces: Vec<Brace> = Vec::new();
    let mut rest = glob;
    while let Some(c) = take_char(&mut rest) {
        let before = &glob[..glob.len() - rest.len() - c.len_utf8()];
        let piece = match c {
            '*' if rest.starts_with("*/") && (before.is_empty() || before.ends_with('/')) => {
                rest = &rest[2..];
                format!("(?:{any_text}/)?")
            }
            '*' => any_text.to_owned(),
            '?' => any_char.to_owned(),
            '\\' => escape(take_char(&mut rest).unwrap_or('\\')),
            '[' => bracket(glob, &mut rest, unlisted)?.unwrap_or_else(|| escape(c)),
            '{' => {
                braces.push(Brace { opening: pieces.len(), commas: Vec::new() });
                escape(c)
            }
            ',' => {
                braces.last_mut().into_iter().for_each(|brace| brace.commas.push(pieces.len()));
                escape(c)
            }
            '}' => match braces.pop() {
                Some(Brace { opening, commas }) if !commas.is_empty() => {
                    pieces[opening] = "(?:".to_owned();
                    commas.into_iter().for_each(|comma| pieces[comma] = "|".to_owned());
                    ")".to_owned()
                }
                _ => escape(c),
            },
            _ => escape(c),
        };
        pieces.push(piece);
    }
    pattern::parse(&pieces.concat(), options.ignore_case)
}

/// Reads what follows a `[` as a class, if a `]` closes it. Negated, it also lacks `unlisted`.
fn bracket(glob: &str, after: &mut &str, unlisted: &str) -> Result<Option<String>> {
    let (mut class, mut rest) = match after.strip_prefix(['!', '^']) {
        Some(rest) => (format!("[^{unlisted}"), rest),
        None => ("[".to_owned(), *after),
    };
    let (empty, mut fault): (usize, Option<String>) = (class.len(), None);
    // A `]` that comes first is a member.
    while class.len() == empty || !rest.starts_with(']') {
        let start = glob.len() - rest.len();
        let mut refuse = |rest: &str, what: &str, help: &str| {
            let span = start..glob.len() - rest.len();
            fault.get_or_insert_with(|| point_at(glob, span, what, Some(help)));
        };
        if let Some((name, tail)) = class_name(rest) {
            if ClassAsciiKind::from_name(name).is_none() {
                refuse(tail, "unknown class", "try [:alpha:], [:digit:], [:space:] or [:punct:]");
            }
            class += &format!("[:{name}:]");
            rest = tail;
            continue;
        }
        let Some(first) = take_member(&mut rest) else { return Ok(None) };
        class += &escape(first);
        if let Some(mut tail) = rest.strip_prefix('-').filter(|tail| !tail.starts_with(']')) {
            let Some(last) = take_member(&mut tail) else { return Ok(None) };
            if last < first {
                refuse(tail, "the range runs backward", "for a hyphen, put it first or last");
            }
            class += &format!("-{}", escape(last));
            rest = tail;
        }
    }
    *after = &rest[1..];
    fault.map_or(Ok(Some(class + "]")), |message| Err(Error::new(ErrorKind::Pattern, message)))
}

/// The name in a leading `[:name:]`, and what follows that.
fn class_name(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix("[:")?;
    let (name, tail) = inner.split_at(inner.find(|c: char| !c.is_ascii_alphabetic())?);
    Some((name, tail.strip_prefix(":]")?))
}

fn take_member(rest: &mut &str) -> Option<char> {
    take_char(rest).and_then(|c| if c == '\\' { take_char(rest) } else { Some(c) })
}

fn take_char(rest: &mut &str) -> Option<char> {
    let mut chars = rest.chars();
    let c = chars.next();
    *rest = chars.as_str();
    c
}

/// The character as a pattern, in or out of a class.
fn escape(c: char) -> String {
    if c.is_alphanumeric() { c.into() } else { format!(r"\x{{{:X}}}", u32::from(c)) }
}
