//! Patterns in any syntax, one by one or a file of them, under one limit.

use std::borrow::Cow;

use super::expr::{Expr, Language};
use super::list::ListBuilder;
use super::{glob, pattern, textbook};
use crate::{Error, Result};

/// A generated file may have the same slip on every line.
const MOST_WARNINGS: usize = 5;

/// How a pattern is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// That of the `regex` crate, as in [`Language::pattern`].
    #[default]
    Regex,
    /// Every character stands for itself.
    Literal,
    /// Textbook notation, as in [`Language::textbook`].
    Textbook,
    /// A shell pattern, as in [`Language::glob`].
    Glob,
}

/// Reads patterns as the program does: in any [`Syntax`], in either case, with warnings for likely
/// slips. All that one parser reads counts toward one limit, of 384 MiB of memory.
///
/// ```
/// use dual_dfa::{PatternParser, Scanner, Syntax};
///
/// let mut parser = PatternParser::new(Syntax::Literal).ignore_case(true);
/// let hosts = parser.parse_lines("hosts.txt", "example.org\nexample.com\n")?;
/// assert!(Scanner::new(&hosts)?.accepts(b"Example.ORG"));
///
/// let mut parser = PatternParser::new(Syntax::Regex);
/// parser.parse("[:digit:]+")?;
/// assert!(parser.take_warnings()[0].contains("write [[:digit:]]"));
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PatternParser {
    syntax: Syntax,
    line_ends: bool,
    parser: pattern::Parser,
    warnings: Vec<String>,
    slips: usize,
}

impl PatternParser {
    /// A parser that minds case.
    pub fn new(syntax: Syntax) -> PatternParser {
        let parser = pattern::Parser::new(false);
        PatternParser { syntax, line_ends: true, parser, warnings: Vec::new(), slips: 0 }
    }

    /// Whether letters match in either case, by Unicode's simple case folding.
    #[must_use]
    pub fn ignore_case(mut self, ignore_case: bool) -> PatternParser {
        self.parser.ignore_case = ignore_case;
        self
    }

    /// Whether the wildcards of a glob match CR and LF, as they do by default.
    #[must_use]
    pub fn wildcards_match_line_ends(self, line_ends: bool) -> PatternParser {
        PatternParser { line_ends, ..self }
    }

    /// The words that `pattern` matches as a whole.
    ///
    /// # Errors
    /// When the pattern is malformed or passes a limit. The message shows the place.
    pub fn parse(&mut self, pattern: &str) -> Result<Language> {
        self.parse_at(pattern, String::new)
    }

    /// The union of the patterns in the text of a file, one on each line that is not blank. A text
    /// in [`Syntax::Regex`] that begins with `(?x)` is one pattern. The lines that stand for
    /// themselves make one list, as in [`Language::literals`].
    ///
    /// # Errors
    /// When a pattern is malformed or passes a limit. Errors and warnings begin with `name` and
    /// the line's number.
    pub fn parse_lines(&mut self, name: &str, text: &str) -> Result<Language> {
        let blame =
            |place: &str, error: Error| Error::new(error.kind(), format!("{place}: {error}"));
        if text.trim().is_empty() {
            self.warnings.push(format!("{name} has no pattern, so it matches nothing"));
        }
        if self.syntax == Syntax::Regex && is_verbose(text) {
            return self.parse_at(text, || format!("{name}: ")).map_err(|e| blame(name, e));
        }

        let (mut list, mut parts) = (ListBuilder::new(self.parser.ignore_case), Vec::new());
        let mut has_bare_blank = false;
        for (line, number) in text.lines().zip(1_usize..).filter(|(l, _)| !l.trim().is_empty()) {
            if ends_in_bare_blank(line) && !std::mem::replace(&mut has_bare_blank, true) {
                let what = "the pattern ends in a space or a tab, which must match too";
                self.warnings.push(format!("{name}:{number}: {what}"));
            }
            let added = match self.plain_text(line) {
                Some(literal) => {
                    self.parser.spend_on_literal(&literal).map(|()| list.push(literal.as_bytes()))
                }
                None => self.parse_at(line, || format!("{name}:{number}: ")).map(|l| parts.push(l)),
            };
            added.map_err(|error| blame(&format!("{name}:{number}"), error))?;
        }
        parts.extend(Language::parts_of_list(list.build()));
        Ok(Language::union(parts))
    }

    /// What the authors of the patterns since the last call are unlikely to have meant.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    fn plain_text<'t>(&self, pattern: &'t str) -> Option<Cow<'t, str>> {
        match self.syntax {
            Syntax::Literal => Some(pattern.into()),
            Syntax::Regex => pattern::plain_text(pattern),
            Syntax::Textbook | Syntax::Glob => None,
        }
    }

    /// `place` gives what goes before a warning.
    fn parse_at(&mut self, text: &str, place: impl Fn() -> String) -> Result<Language> {
        let PatternParser { line_ends, ref mut parser, .. } = *self;
        let ignore_case = parser.ignore_case;
        let (hir, warning) = match self.syntax {
            Syntax::Regex => (parser.parse(text)?, parser.take_warning()),
            Syntax::Literal => (parser.literal(text)?, None),
            Syntax::Textbook => {
                parser.spend_on_text(text)?;
                (textbook::parse(text, ignore_case)?, None)
            }
            Syntax::Glob => {
                parser.spend_on_text(text)?;
                (glob::parse(text, glob::Options { ignore_case, line_ends })?, None)
            }
        };
        if let Some(warning) = warning.filter(|_| self.slips < MOST_WARNINGS) {
            self.slips += 1;
            self.warnings.push(place() + &warning);
        }
        Ok(Language::from_expr(Expr::Pattern(hir)))
    }
}

fn ends_in_bare_blank(line: &str) -> bool {
    line.strip_suffix([' ', '\t']).is_some_and(|before| !before.ends_with('\\'))
}

/// Whether the text begins with flags that turn `x` on, such as `(?x)` or `(?sx-u)`.
fn is_verbose(text: &str) -> bool {
    let flags = text.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
    flags.is_some_and(|(flags, _)| {
        let turned_on = flags.split('-').next().unwrap_or_default();
        turned_on.contains('x') && flags.bytes().all(|b| b.is_ascii_alphabetic() || b == b'-')
    })
}
