//! Naming a language, the same way in every command.

mod automaton_file;
mod files;
mod named;
mod options;
mod patterns;
mod size;

use std::ffi::{OsStr, OsString};

use anyhow::{Context, bail};
pub use automaton_file::AutomatonFileArgs;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use dual_dfa::Language;
use dual_dfa::language::Expr;
use dual_dfa::language::glob;
use dual_dfa::preset::Preset;
pub use named::{Named, Resolved};
pub use patterns::{Reach, Typed};
pub use size::parse_size;

use self::named::Part;
use self::options::{Options, Source};
use self::patterns::Patterns;
use crate::messages;

/// The options that name a language. Commands flatten this into their own.
#[derive(Clone, Debug)]
pub struct LanguageArgs {
    options: Options,
    /// What the options name, each with its place on the command line.
    sources: Vec<(usize, Source)>,
    /// The places of the command's positional arguments, if it calls them `operands`.
    operand_places: Vec<usize>,
    /// When the words are lines, whether they may hold CR and LF.
    line_ends: Option<bool>,
    /// Whether the command reads automaton files besides those that -a names.
    has_other_automata: bool,
}

impl LanguageArgs {
    /// Whether an option names a language.
    pub fn is_given(&self) -> bool {
        !self.sources.is_empty()
    }

    /// Takes the words to be lines, as [`Named::by_lines`] does. Lines that end in NUL may hold
    /// line ends, which wildcards then match.
    pub fn with_line_ends(&self, line_ends: bool) -> LanguageArgs {
        LanguageArgs { line_ends: Some(line_ends), ..self.clone() }
    }

    /// Looks for a match anywhere, as --contains does.
    pub fn searching(mut self) -> LanguageArgs {
        self.options.contains = true;
        self
    }

    /// Lets the options for automaton files stand without -a: the command reads such files itself.
    pub fn with_other_automata(&self) -> LanguageArgs {
        LanguageArgs { has_other_automata: true, ..self.clone() }
    }

    pub fn automaton_file(&self) -> &AutomatonFileArgs {
        &self.options.automaton_file
    }

    pub fn contains(&self) -> bool {
        self.options.contains
    }

    pub fn fixed_strings(&self) -> bool {
        self.options.fixed_strings
    }

    pub fn ignore_case(&self) -> bool {
        self.options.ignore_case
    }

    /// The values of -e.
    pub fn typed_patterns(&self) -> Vec<&OsStr> {
        let patterns = self.sources.iter().filter_map(|(_, source)| match source {
            Source::Pattern(pattern) => Some(pattern.as_os_str()),
            _ => None,
        });
        patterns.collect()
    }

    /// Takes the first of `positional` as the pattern when no option names a language.
    pub fn resolve(&self, positional: &mut Vec<OsString>) -> anyhow::Result<Named> {
        let mut sources: Vec<Source> = self.sources.iter().map(|(_, s)| s.clone()).collect();
        if !self.is_given() {
            if positional.is_empty() {
                bail!("no language was given: name one with a PATTERN, -e, -f, -a, -g or -p");
            }
            sources.push(Source::Pattern(positional.remove(0)));
        }
        self.read(&sources)
    }

    /// Each language on its own with a label, in command-line order. Every operand is a pattern.
    pub fn resolve_each(&self, operands: Vec<OsString>) -> anyhow::Result<Vec<(String, Named)>> {
        let places = self.operand_places.iter().copied().chain(std::iter::repeat(usize::MAX));
        let mut sources = self.sources.clone();
        sources.extend(places.zip(operands.into_iter().map(Source::Pattern)));
        sources.sort_by_key(|&(place, _)| place);
        let sources: Vec<Source> = sources.into_iter().map(|(_, source)| source).collect();
        let all = self.read(&sources)?;
        let alone = all.parts.iter().map(|part| Named { parts: vec![part.clone()], ..all.clone() });
        Ok(sources.iter().map(Source::label).zip(alone).collect())
    }

    fn read(&self, sources: &[Source]) -> anyhow::Result<Named> {
        let options = &self.options;
        let has_automaton = self.has_other_automata
            || sources.iter().any(|source| matches!(source, Source::Automaton(_)));
        if !has_automaton && options.automaton_file != AutomatonFileArgs::default() {
            bail!("an option says how to read an automaton file, but no -a names one");
        }
        self.warn_of_idle_modifiers(sources);
        let mut patterns = Patterns::new(options);
        let parts = sources.iter().map(|source| self.part(source, &mut patterns));
        let parts: Vec<Part> = parts.collect::<anyhow::Result<_>>()?;
        let mut parse_all = |texts: &[OsString]| -> anyhow::Result<Vec<Language>> {
            texts.iter().map(|text| patterns.parse_argument(text)).collect()
        };
        Ok(Named {
            parts,
            contains: options.contains,
            required: parse_all(&options.and).context("--and")?,
            excluded: parse_all(&options.not).context("--not")?,
            by_lines: self.line_ends.is_some(),
            size_limit: options.size_limit,
        })
    }

    fn part(&self, source: &Source, patterns: &mut Patterns) -> anyhow::Result<Part> {
        let Options { ignore_case, ref automaton_file, .. } = self.options;
        Ok(Part::Language(match source {
            Source::Pattern(pattern) => patterns.parse_argument(pattern)?,
            Source::PatternFile(path) => patterns.parse_file(path)?,
            Source::Automaton(path) => automaton_file.load(path)?,
            Source::Glob(text) => {
                let options =
                    glob::Options { ignore_case, line_ends: self.line_ends == Some(true) };
                Language::from_expr(Expr::Pattern(glob::parse(text, options)?))
            }
            Source::Preset(spec) => return Ok(Part::Preset(spec.parse::<Preset>()?)),
        }))
    }

    /// A modifier that changes nothing would let the user trust a check that was not made.
    fn warn_of_idle_modifiers(&self, sources: &[Source]) {
        let options = &self.options;
        let is_pattern = |s: &Source| matches!(s, Source::Pattern(_) | Source::PatternFile(_));
        if sources.iter().any(is_pattern) || !options.and.is_empty() || !options.not.is_empty() {
            return;
        }
        let has_glob = sources.iter().any(|source| matches!(source, Source::Glob(_)));
        for (is_idle, flag) in [
            (options.ignore_case && !has_glob, "-i"),
            (options.fixed_strings, "-F"),
            (options.textbook, "--textbook"),
        ] {
            if is_idle {
                messages::warning(format_args!("{flag} applies to patterns, and there is none"));
            }
        }
    }
}

// The derived parser forgets the order of different options, which `compare` needs.
impl FromArgMatches for LanguageArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<LanguageArgs, clap::Error> {
        let places = |id: &str| -> Vec<usize> {
            let is_present = matches.ids().any(|present| present == id);
            is_present.then(|| matches.indices_of(id)).flatten().into_iter().flatten().collect()
        };
        let options = Options::from_arg_matches(matches)?;
        let sources = options.sources(places);
        Ok(LanguageArgs {
            options,
            sources,
            operand_places: places("operands"),
            line_ends: None,
            has_other_automata: false,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = LanguageArgs::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Args for LanguageArgs {
    fn augment_args(command: Command) -> Command {
        Options::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Options::augment_args_for_update(command)
    }
}
