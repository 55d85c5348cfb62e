//! Patterns, from the command line and from files.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::bail;
use dual_dfa::{Language, PatternParser, Syntax};

use super::{files, options::Options};
use crate::messages;

/// The most that a pattern file may hold: three million UUIDs.
const FILE_LIMIT: usize = 128 << 20;

/// Reads all the patterns of one command, under one limit.
pub struct Patterns<'a> {
    options: &'a Options,
    parser: PatternParser,
}

impl<'a> Patterns<'a> {
    pub fn new(options: &'a Options) -> Patterns<'a> {
        let syntax = match options {
            Options { fixed_strings: true, .. } => Syntax::Literal,
            Options { textbook: true, .. } => Syntax::Textbook,
            _ => Syntax::Regex,
        };
        Patterns { options, parser: PatternParser::new(syntax).ignore_case(options.ignore_case) }
    }

    pub fn parse_argument(&mut self, pattern: &OsStr) -> anyhow::Result<Language> {
        match pattern.to_str() {
            Some(text) => self.warning(|parser| parser.parse(text)),
            None if self.options.fixed_strings && !self.options.ignore_case => {
                Ok(Language::literal(pattern.as_encoded_bytes()))
            }
            None => bail!(r"the pattern is not UTF-8: write other bytes as in (?-u:\xE9)"),
        }
    }

    /// The union of the file's lines, or its one pattern if it begins with `(?x)`.
    pub fn parse_file(&mut self, path: &Path) -> anyhow::Result<Language> {
        let text = files::text(path, FILE_LIMIT)?;
        self.warning(|parser| parser.parse_lines(&path.display().to_string(), &text))
    }

    /// Parses, and prints the warnings.
    fn warning(
        &mut self,
        parse: impl FnOnce(&mut PatternParser) -> dual_dfa::Result<Language>,
    ) -> anyhow::Result<Language> {
        let language = parse(&mut self.parser);
        self.parser.take_warnings().iter().for_each(messages::warning);
        Ok(language?)
    }
}
