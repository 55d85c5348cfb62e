//! Naming a language, the same way in every command.

mod automaton_file;
mod files;
mod named;
mod options;
mod patterns;
mod size;
mod slips;

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, bail, ensure};
pub use automaton_file::AutomatonFileArgs;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use dual_dfa::preset::Preset;
use dual_dfa::{Language, PatternParser, Syntax};
pub use named::Named;
pub use patterns::{Reach, Typed};
pub use size::parse_size;

use self::named::Part;
use self::options::{Options, Source};
use self::patterns::Patterns;
use crate::input::OutputFile;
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
    /// Whether --textbook also says how the command writes.
    has_textbook_output: bool,
}

impl LanguageArgs {
    /// Whether an option names a language.
    pub fn is_given(&self) -> bool {
        !self.sources.is_empty()
    }

    /// Takes the words to be lines. Lines that end in NUL may hold line ends, which wildcards then
    /// match.
    pub fn with_line_ends(&self, line_ends: bool) -> LanguageArgs {
        LanguageArgs { line_ends: Some(line_ends), ..self.clone() }
    }

    /// Lets --textbook stand without a pattern: it says how the command writes.
    pub fn with_textbook_output(&self) -> LanguageArgs {
        LanguageArgs { has_textbook_output: true, ..self.clone() }
    }

    pub fn textbook(&self) -> bool {
        self.options.textbook
    }

    /// Fails if `output` is a file that defines the language.
    pub fn refuse_as_output(&self, output: &Path) -> anyhow::Result<()> {
        let is_it = |(_, source): &(usize, Source)| {
            source
                .path()
                .is_some_and(|path| path.as_os_str() != "-" && OutputFile::are_one(path, output))
        };
        let name = output.display();
        ensure!(!self.sources.iter().any(is_it), "{name} is also an input; write to another file");
        Ok(())
    }

    /// Lets the options for automaton files stand without -a: the command reads such files itself.
    pub fn with_other_automata(&self) -> LanguageArgs {
        LanguageArgs { has_other_automata: true, ..self.clone() }
    }

    pub fn automaton_file(&self) -> &AutomatonFileArgs {
        &self.options.automaton_file
    }

    /// Takes the first of `positional` as the pattern when no option names a language.
    pub fn resolve(&self, positional: &mut Vec<OsString>) -> anyhow::Result<Named> {
        let mut sources: Vec<Source> = self.sources.iter().map(|(_, s)| s.clone()).collect();
        if !self.is_given() {
            if positional.is_empty() {
                bail!("no language was given: name one with a PATTERN, -e, -f, -a, -g or -p");
            }
            let pattern = positional.remove(0);
            if !self.options.fixed_strings {
                slips::warn_of_file(&pattern, positional.is_empty());
            }
            sources.push(Source::Pattern(pattern));
        }
        self.read(&sources)
    }

    /// Each language on its own with a label, in command-line order. Every operand is a pattern.
    pub fn resolve_each(&self, operands: Vec<OsString>) -> anyhow::Result<Vec<(String, Named)>> {
        if !self.options.fixed_strings {
            operands.iter().for_each(|operand| slips::warn_of_file(operand, true));
        }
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
            Source::Pattern(pattern) => {
                let language = patterns.parse_argument(pattern)?;
                if !self.options.fixed_strings {
                    slips::warn_of_notation(pattern, self.options.textbook);
                }
                language
            }
            Source::PatternFile(path) => patterns.parse_file(path)?,
            Source::Automaton(path) => automaton_file.load(path)?,
            Source::Glob(text) => PatternParser::new(Syntax::Glob)
                .ignore_case(ignore_case)
                .wildcards_match_line_ends(self.line_ends == Some(true))
                .parse(text)?,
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
            (options.textbook && !self.has_textbook_output, "--textbook"),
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
            has_textbook_output: false,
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
