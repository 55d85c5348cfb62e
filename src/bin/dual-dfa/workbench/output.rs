//! Writing an automaton where `--to` and `-o` say.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use clap::ValueEnum;
use dual_dfa::workbench::{Automaton, FileFormat, Style};

use super::limits::with_advice;
use crate::input::OutputFile;
use crate::language::LanguageArgs;
use crate::messages;

/// Where an automaton is written, and in which format.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct OutputArgs {
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,

    /// Write to FILE, whose extension gives the format unless --to does
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Each format's name, or one of its aliases, is also its extension.
#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// AT&T text, for OpenFst, foma and HFST
    Att,
    /// Graphviz
    #[value(alias = "gv")]
    Dot,
    /// JFLAP
    #[value(alias = "jflap")]
    Jff,
    /// The arguments of automata-lib's DFA or NFA
    Json,
    /// A transition table as aligned text
    #[value(aliases = ["text", "txt"])]
    Table,
    /// A transition table in Markdown
    #[value(alias = "md")]
    Markdown,
    /// A transition table for a spreadsheet
    Csv,
    /// A transition table as a LaTeX tabular
    #[value(alias = "tex")]
    Latex,
    /// A state diagram
    Svg,
    /// A state diagram for LaTeX's automata library
    Tikz,
    /// A pattern; with --textbook, in that notation
    #[value(aliases = ["re", "regexp", "pattern"])]
    Regex,
    /// A standalone matcher in C
    C,
    /// A standalone matcher in Rust
    #[value(alias = "rs")]
    Rust,
}

impl OutputArgs {
    pub fn is_given(&self) -> bool {
        self.to.is_some() || self.output.is_some()
    }

    /// The options of the language. When a pattern is written, --textbook applies to that too.
    pub fn language(&self, language: &LanguageArgs) -> LanguageArgs {
        match self.format(false) {
            Ok(FileFormat::Regex) => language.with_textbook_output(),
            _ => language.clone(),
        }
    }

    pub fn write(&self, automaton: &Automaton, format: FileFormat) -> anyhow::Result<()> {
        let written = automaton.write(format).map_err(with_advice)?;
        written.warning().into_iter().for_each(messages::warning);
        self.emit(written.text())
    }

    pub fn format(&self, is_textbook: bool) -> anyhow::Result<FileFormat> {
        let extension = self.output.as_deref().and_then(Path::extension);
        let inferred = extension.and_then(|name| Format::from_str(name.to_str()?, true).ok());
        let Some(format) = self.to.or(inferred) else {
            let values = Format::value_variants().iter().filter_map(Format::to_possible_value);
            let names: Vec<String> = values.map(|value| value.get_name().to_owned()).collect();
            let cause = match &self.output {
                Some(path) => format!("the name {} tells no format", path.display()),
                None => "no format was given".to_owned(),
            };
            bail!("{cause}; give `--to` with one of {}", names.join(", "));
        };
        Ok(match format {
            Format::Att => FileFormat::Att,
            Format::Dot => FileFormat::Dot,
            Format::Jff => FileFormat::Jflap,
            Format::Json => FileFormat::Json,
            Format::Table => FileFormat::Table(Style::Text),
            Format::Markdown => FileFormat::Table(Style::Markdown),
            Format::Csv => FileFormat::Table(Style::Csv),
            Format::Latex => FileFormat::Table(Style::Latex),
            Format::Svg => FileFormat::Svg,
            Format::Tikz => FileFormat::Tikz,
            Format::Regex if is_textbook => FileFormat::Textbook,
            Format::Regex => FileFormat::Regex,
            Format::C => FileFormat::C,
            Format::Rust => FileFormat::Rust,
        })
    }

    pub fn emit(&self, text: &str) -> anyhow::Result<()> {
        let Some(path) = self.output.as_deref().filter(|&path| path != Path::new("-")) else {
            return print(text);
        };
        let mut file = OutputFile::create(path)?;
        file.write_all(text.as_bytes())?;
        file.commit()
    }
}

/// Writes `text` to standard output. If the reader has gone, the verdict still stands.
pub fn print(text: &str) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}
