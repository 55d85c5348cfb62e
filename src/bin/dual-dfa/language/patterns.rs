//! Patterns, from the command line and from files, and how much of a line they must match.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{anyhow, bail};
use dual_dfa::{Language, PatternParser, Syntax};

use super::options::{Options, Source};
use super::{LanguageArgs, Named, files};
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
        let parser = PatternParser::new(syntax_of(options)).ignore_case(options.ignore_case);
        Patterns { options, parser }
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

/// How much of a line a pattern must match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Whole,
    Anywhere,
    /// Anywhere between characters that are not those of a word.
    Words,
}

/// The patterns on the command line, as they were typed.
pub struct Typed {
    pub patterns: Vec<String>,
    pub syntax: Syntax,
    /// Whether the language is made of patterns alone, typed or in files.
    pub has_patterns: bool,
    pub lines_hold_lf: bool,
    ignore_case: bool,
}

impl Typed {
    pub fn parser(&self) -> PatternParser {
        PatternParser::new(self.syntax).ignore_case(self.ignore_case)
    }
}

impl LanguageArgs {
    /// Whether --contains is given.
    pub fn is_search(&self) -> bool {
        self.options.contains
    }

    /// `first` is the first positional argument.
    pub fn typed(&self, first: Option<&OsString>, lines_hold_lf: bool) -> Typed {
        let sources = || self.sources.iter().map(|(_, source)| source);
        let given = sources().filter_map(|source| match source {
            Source::Pattern(pattern) => Some(pattern),
            _ => None,
        });
        let all = given.chain(first.filter(|_| !self.is_given()));
        Typed {
            patterns: all.filter_map(|text| text.to_str().map(String::from)).collect(),
            syntax: syntax_of(&self.options),
            has_patterns: sources()
                .all(|s| matches!(s, Source::Pattern(_) | Source::PatternFile(_))),
            lines_hold_lf,
            ignore_case: self.options.ignore_case,
        }
    }

    /// Says what -a is, if it names no file: in grep it takes no value.
    pub fn blame_text_flag(&self, error: anyhow::Error) -> anyhow::Error {
        let is_missing = |path: &Path| path != "-" && !path.exists();
        match self.sources.iter().any(|(_, s)| matches!(s, Source::Automaton(p) if is_missing(p))) {
            true => anyhow!(
                "{error:#}; -a names an automaton file, and grep's -a is not needed: a binary \
                 file is read as any other is"
            ),
            false => error,
        }
    }
}

impl Named {
    /// What a search looks for in the input that begins with `head`: the language without
    /// --contains, --and and --not.
    pub fn sought(&self, head: &[u8]) -> anyhow::Result<Language> {
        let (required, excluded) = (Vec::new(), Vec::new());
        Named { contains: false, required, excluded, ..self.clone() }.for_input(head)
    }

    /// `sought` with --and and --not. As in `grep A | grep B | grep -v C`, each pattern is looked
    /// for on its own.
    pub fn narrowed(&self, sought: Language, reach: Reach) -> Language {
        let widen = |part: Language| match reach {
            Reach::Whole => part,
            Reach::Anywhere => part.anywhere(),
            Reach::Words => part.whole_words().anywhere(),
        };
        let language = self.required.iter().cloned().map(widen).fold(widen(sought), Language::and);
        match self.excluded.is_empty() {
            true => language,
            false => language.and_not(widen(Language::union(self.excluded.clone()))),
        }
    }
}

fn syntax_of(options: &Options) -> Syntax {
    match options {
        Options { fixed_strings: true, .. } => Syntax::Literal,
        Options { textbook: true, .. } => Syntax::Textbook,
        _ => Syntax::Regex,
    }
}
