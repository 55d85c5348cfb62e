//! Patterns, from the command line and from files.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, bail};
use dual_dfa::Language;
use dual_dfa::language::Expr;
use dual_dfa::language::pattern::Parser;
use dual_dfa::language::textbook;

use super::{files, options::Options};
use crate::messages;

/// The most that a pattern file may hold.
const FILE_LIMIT: usize = 16 << 20;

/// A generated file may have the same slip on every line.
const WARNINGS_SHOWN: usize = 5;

/// Reads all the patterns of one command, under one limit.
pub struct Patterns<'a> {
    options: &'a Options,
    parser: Parser,
    warnings: usize,
}

impl<'a> Patterns<'a> {
    pub fn new(options: &'a Options) -> Patterns<'a> {
        Patterns { options, parser: Parser::new(options.ignore_case), warnings: 0 }
    }

    pub fn parse_argument(&mut self, pattern: &OsStr) -> anyhow::Result<Language> {
        match pattern.to_str() {
            Some(text) => self.parse(text, String::new),
            None if self.options.fixed_strings && !self.options.ignore_case => {
                Ok(Language::literal(pattern.as_encoded_bytes()))
            }
            None => bail!(r"the pattern is not UTF-8: write other bytes as in (?-u:\xE9)"),
        }
    }

    /// The union of the file's lines, or its one pattern if it begins with `(?x)`.
    pub fn parse_file(&mut self, path: &Path) -> anyhow::Result<Language> {
        let name = path.display().to_string();
        let text = files::text(path, FILE_LIMIT)?;
        if text.trim().is_empty() {
            messages::warning(format_args!("{name} has no pattern, so it matches nothing"));
        }
        if is_verbose(&text) && !self.options.fixed_strings && !self.options.textbook {
            return self.parse(&text, || format!("{name}: ")).context(name);
        }
        let lines = text.lines().zip(1_usize..).filter(|(line, _)| !line.trim().is_empty());
        if let Some((_, number)) = lines.clone().find(|(line, _)| ends_in_bare_blank(line)) {
            let what = "the pattern ends in a space or a tab, which must match too";
            messages::warning(format_args!("{name}:{number}: {what}"));
        }
        let each = lines.map(|(line, number)| {
            let parsed = self.parse(line, || format!("{name}:{number}: "));
            parsed.with_context(|| format!("{name}:{number}"))
        });
        Ok(Language::union(each.collect::<anyhow::Result<Vec<Language>>>()?))
    }

    /// `place` gives what goes before a warning.
    fn parse(&mut self, text: &str, place: impl Fn() -> String) -> anyhow::Result<Language> {
        let hir = if self.options.fixed_strings {
            self.parser.literal(text)?
        } else if self.options.textbook {
            self.parser.spend_on_text(text)?;
            textbook::parse(text, self.options.ignore_case)?
        } else {
            self.parser.parse(text)?
        };
        if let Some(warning) = self.parser.take_warning().filter(|_| self.warnings < WARNINGS_SHOWN)
        {
            self.warnings += 1;
            messages::warning(place() + &warning);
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
