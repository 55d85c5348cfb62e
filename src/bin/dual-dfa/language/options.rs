//! The options, as they are typed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::{AutomatonFileArgs, parse_size};

/// As the library has it.
const DEFAULT_SIZE_LIMIT: usize = 16 << 20;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "The language", about = None, long_about = None)]
#[group(id = "language_options")]
pub struct Options {
    /// A pattern, matched against the whole word. Several languages mean their union
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    regexp: Vec<OsString>,
    /// A file with one pattern on each line, or with one pattern that begins with (?x)
    #[arg(id = "pattern_file", short = 'f', long = "file", value_name = "FILE")]
    pattern_file: Vec<PathBuf>,
    /// A DFA or NFA file: JFLAP, AT&T text, Graphviz, JSON or a table
    #[arg(id = "automaton_path", short = 'a', long = "automaton", value_name = "FILE")]
    automaton_path: Vec<PathBuf>,
    /// A shell pattern, such as 'dfa??.*'
    #[arg(short = 'g', long, value_name = "GLOB", allow_hyphen_values = true)]
    glob: Vec<String>,
    /// A built-in format, such as csv, csv:columns=8 or utf8; see `dual-dfa presets`
    #[arg(short = 'p', long, value_name = "PRESET")]
    preset: Vec<String>,
    /// A Table Schema or a data package, as JSON or YAML; -p csv:... or -p tsv gives the dialect
    #[arg(id = "schema_path", long = "schema", value_name = "FILE")]
    schema_path: Vec<PathBuf>,
    /// Let patterns and globs match in either case
    #[arg(short = 'i', long, overrides_with = "ignore_case")]
    pub ignore_case: bool,
    /// Take patterns as literal text
    #[arg(short = 'F', long, conflicts_with = "textbook")]
    pub fixed_strings: bool,
    /// Take patterns in textbook notation: + is union, ε or λ the empty word, ∅ no word
    #[arg(long)]
    pub textbook: bool,
    /// Look for a match anywhere, among any bytes; so do --and and --not
    #[arg(long)]
    pub contains: bool,
    /// Keep only the words that PATTERN matches too
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub and: Vec<OsString>,
    /// Leave out the words that PATTERN matches
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub not: Vec<OsString>,
    /// The memory that building one automaton may take, such as 512K or 1G [default: 16M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size_limit)]
    #[arg(default_value_t = DEFAULT_SIZE_LIMIT, hide_default_value = true)]
    pub size_limit: usize,
    #[command(flatten)]
    pub automaton_file: AutomatonFileArgs,
}

fn parse_size_limit(text: &str) -> Result<usize, String> {
    match parse_size(text)? {
        size if size as u64 > 4 << 30 => Err("the greatest size limit is 4G".to_owned()),
        size => Ok(size),
    }
}

/// One argument that names a language.
#[derive(Clone, Debug)]
pub enum Source {
    Pattern(OsString),
    PatternFile(PathBuf),
    Automaton(PathBuf),
    Glob(String),
    Preset(String),
    Schema(PathBuf),
}

impl Source {
    pub fn is_schema(&self) -> bool {
        matches!(self, Source::Schema(_))
    }

    /// The file that it names, if any.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Source::PatternFile(path) | Source::Automaton(path) | Source::Schema(path) => {
                Some(path)
            }
            _ => None,
        }
    }

    pub fn label(&self) -> String {
        match self {
            Source::Pattern(pattern) => pattern.display().to_string(),
            Source::PatternFile(path) | Source::Automaton(path) | Source::Schema(path) => {
                path.display().to_string()
            }
            Source::Glob(text) | Source::Preset(text) => text.clone(),
        }
    }
}

impl Options {
    /// The languages in command-line order. `places` tells where an option's values stood.
    pub fn sources(&self, places: impl Fn(&str) -> Vec<usize>) -> Vec<(usize, Source)> {
        fn all<T: Clone>(values: &[T], source: fn(T) -> Source) -> Vec<Source> {
            values.iter().cloned().map(source).collect()
        }
        let options = [
            ("regexp", all(&self.regexp, Source::Pattern)),
            ("pattern_file", all(&self.pattern_file, Source::PatternFile)),
            ("automaton_path", all(&self.automaton_path, Source::Automaton)),
            ("glob", all(&self.glob, Source::Glob)),
            ("preset", all(&self.preset, Source::Preset)),
            ("schema_path", all(&self.schema_path, Source::Schema)),
        ];
        let placed = options.into_iter().flat_map(|(id, all)| places(id).into_iter().zip(all));
        let mut sources: Vec<(usize, Source)> = placed.collect();
        sources.sort_by_key(|&(place, _)| place);
        sources
    }
}
