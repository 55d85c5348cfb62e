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
use dual_dfa::check::Criteria;
use dual_dfa::preset::Preset;
use dual_dfa::schema::Descriptor;
use dual_dfa::{Language, PatternParser, Syntax};
pub use named::Named;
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
    /// Whether --textbook also says how the command writes.
    has_textbook_output: bool,
    takes_packages: bool,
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

    /// The files that define the language.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().filter_map(|(_, source)| source.path())
    }

    /// Lets --schema name a data package of several tables, which the command goes through itself.
    pub fn with_packages(&self) -> LanguageArgs {
        LanguageArgs { takes_packages: true, ..self.clone() }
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
                bail!(
                    "no language was given: name one with a PATTERN, -e, -f, -a, -g, -p or --schema"
                );
            }
            let pattern = positional.remove(0);
            if !self.options.fixed_strings {
                slips::warn_of_file(&pattern, positional.is_empty());
            }
            sources.push(Source::Pattern(pattern));
        }
        let dialect = take_dialect(&mut sources)?;
        ensure!(
            sources.len() == 1 || !sources.iter().any(Source::is_schema),
            "--schema stands alone, or beside -p csv or -p tsv for the dialect; with another \
             language, an input that breaks the schema would pass"
        );
        self.read(&sources, dialect.as_ref())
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
        let mut sources: Vec<Source> = sources.into_iter().map(|(_, source)| source).collect();
        let dialect = take_dialect(&mut sources)?;
        let all = self.read(&sources, dialect.as_ref())?;
        let alone = all.parts.iter().map(|part| Named { parts: vec![part.clone()], ..all.clone() });
        Ok(sources.iter().map(Source::label).zip(alone).collect())
    }

    fn read(&self, sources: &[Source], dialect: Option<&Preset>) -> anyhow::Result<Named> {
        let options = &self.options;
        let has_automaton = self.has_other_automata
            || sources.iter().any(|source| matches!(source, Source::Automaton(_)));
        if !has_automaton && options.automaton_file != AutomatonFileArgs::default() {
            bail!("an option says how to read an automaton file, but no -a names one");
        }
        self.warn_of_idle_modifiers(sources);
        let mut patterns = Patterns::new(options);
        let parts = sources.iter().map(|source| self.part(source, dialect, &mut patterns));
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

    fn part(
        &self,
        source: &Source,
        dialect: Option<&Preset>,
        patterns: &mut Patterns,
    ) -> anyhow::Result<Part> {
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
            Source::Schema(path) => return self.table(path, dialect),
        }))
    }

    fn table(&self, path: &Path, dialect: Option<&Preset>) -> anyhow::Result<Part> {
        Ok(match (Descriptor::open(path)?, dialect) {
            (Descriptor::Schema(schema), None) => Part::Table(schema.into()),
            (Descriptor::Schema(schema), Some(it)) => Part::Table(Criteria::table(schema, it)?),
            (Descriptor::Package(package), _) if self.takes_packages => {
                Part::Package(package, dialect.cloned())
            }
            (Descriptor::Package(package), _) => match package.resources() {
                [only] => Part::of_resource(only, dialect)?,
                all => bail!(
                    "{} describes {} tables, and only scan goes through them: name the schema of one",
                    path.display(),
                    all.len()
                ),
            },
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
            (options.textbook && !self.has_textbook_output, "--textbook"),
        ] {
            if is_idle {
                messages::warning(format_args!("{flag} applies to patterns, and there is none"));
            }
        }
    }
}

/// Takes out the preset that gives the dialect for a schema, if there are both.
fn take_dialect(sources: &mut Vec<Source>) -> anyhow::Result<Option<Preset>> {
    let is_preset = |source: &Source| matches!(source, Source::Preset(_));
    let place =
        sources.iter().position(is_preset).filter(|_| sources.iter().any(Source::is_schema));
    Ok(place.map(|place| sources.remove(place).label().parse()).transpose()?)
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
            takes_packages: false,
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
