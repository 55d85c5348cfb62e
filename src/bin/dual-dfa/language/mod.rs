//! Naming a language, the same way in every command.

mod automaton_file;
mod named;
mod options;
mod patterns;
mod size;

use std::ffi::OsString;

use anyhow::{Context, bail};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use dual_dfa::Language;
use dual_dfa::construct::{glob, language::Expr, preset::Preset};
pub use named::{Named, Resolved};
pub use size::parse_size;

use self::automaton_file::AutomatonFileArgs;
use self::named::Part;
use self::options::{Options, Source};
use self::patterns::Syntax;
use crate::messages;

/// The options that name a language. Commands flatten this into their own.
#[derive(Clone, Debug)]
pub struct LanguageArgs {
    options: Options,
    /// What the options name, each with its place on the command line.
    sources: Vec<(usize, Source)>,
    /// The places of the command's positional arguments, if it calls them `operands`.
    operand_places: Vec<usize>,
}

impl LanguageArgs {
    /// Whether an option names a language.
    pub fn is_given(&self) -> bool {
        !self.sources.is_empty()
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
        self.named(self.parts(&sources)?)
    }

    /// Each language on its own with a label, in command-line order. Every operand is a pattern.
    pub fn resolve_each(&self, operands: Vec<OsString>) -> anyhow::Result<Vec<(String, Named)>> {
        let places = self.operand_places.iter().copied().chain(std::iter::repeat(usize::MAX));
        let mut sources = self.sources.clone();
        sources.extend(places.zip(operands.into_iter().map(Source::Pattern)));
        sources.sort_by_key(|&(place, _)| place);
        let sources: Vec<Source> = sources.into_iter().map(|(_, source)| source).collect();
        let parts = sources.iter().zip(self.parts(&sources)?);
        parts.map(|(source, part)| Ok((source.label(), self.named(vec![part])?))).collect()
    }

    fn syntax(&self) -> Syntax {
        let Options { ignore_case, fixed_strings, textbook, .. } = self.options;
        Syntax { ignore_case, fixed_strings, textbook }
    }

    fn parts(&self, sources: &[Source]) -> anyhow::Result<Vec<Part>> {
        let has_automaton = sources.iter().any(|source| matches!(source, Source::Automaton(_)));
        if !has_automaton && self.options.automaton_file != AutomatonFileArgs::default() {
            bail!("an option says how to read an automaton file, but no -a names one");
        }
        self.warn_of_idle_modifiers(sources);
        sources.iter().map(|source| self.part(source)).collect()
    }

    fn part(&self, source: &Source) -> anyhow::Result<Part> {
        Ok(Part::Language(match source {
            Source::Pattern(pattern) => self.syntax().parse_argument(pattern)?,
            Source::PatternFile(path) => self.syntax().parse_file(path)?,
            Source::Automaton(path) => {
                Language::from_expr(Expr::Machine(self.options.automaton_file.load(path)?))
            }
            Source::Glob(text) => {
                Language::from_expr(Expr::Pattern(glob::parse(text, self.options.ignore_case)?))
            }
            Source::Preset(spec) => return Ok(Part::Preset(spec.parse::<Preset>()?)),
        }))
    }

    fn named(&self, parts: Vec<Part>) -> anyhow::Result<Named> {
        let parse = |patterns: &[OsString], option: &'static str| {
            let each = patterns.iter().map(|pattern| self.syntax().parse_argument(pattern));
            each.collect::<anyhow::Result<Vec<Language>>>().context(option)
        };
        Ok(Named {
            parts,
            contains: self.options.contains,
            required: parse(&self.options.and, "--and")?,
            excluded: parse(&self.options.not, "--not")?,
            size_limit: self.options.size_limit,
        })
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
        Ok(LanguageArgs { options, sources, operand_places: places("operands") })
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
