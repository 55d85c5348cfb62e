//! Loading the file that `-a` names.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::ValueEnum;
use dual_dfa::Language;
use dual_dfa::workbench::{Automaton, FileFormat, Labels, ReadOptions, Style};

use super::files;
use crate::messages;

#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(about = None, long_about = None)]
pub struct AutomatonFileArgs {
    /// With -a: the start state, in place of the one that the file marks
    #[arg(long, value_name = "NAME")]
    start: Option<String>,

    /// With -a: what the file's labels mean
    #[arg(long, value_name = "MEANING", hide_short_help = true)]
    labels: Option<LabelsArg>,

    /// With -a: the OpenFst symbol table that names the numbers in an AT&T file
    #[arg(long, value_name = "FILE", conflicts_with = "labels", hide_short_help = true)]
    symbols: Option<PathBuf>,

    /// With -a: the fourth field of an AT&T arc is a weight, not an output
    #[arg(long, hide_short_help = true)]
    weighted: bool,

    /// With -a: the file's format, if its content is taken for another
    #[arg(long, value_name = "FORMAT", hide_short_help = true)]
    from: Option<FormatArg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LabelsArg {
    /// Their own text: no lists, ranges or classes
    Literal,
    /// As their author meant: `0..9` is a range and `$` the empty word; in JFLAP, `0,1` is a list
    Intended,
    /// AT&T: symbol numbers, with 0 for the empty word
    Ids,
    /// AT&T: byte values
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum FormatArg {
    Att,
    Dot,
    #[value(alias = "jflap")]
    Jff,
    Json,
    #[value(aliases = ["csv", "markdown", "latex"])]
    Table,
}

impl AutomatonFileArgs {
    /// The language of the automaton at `path`, which is `-` for standard input. Prints its warnings.
    pub fn load(&self, path: &Path) -> anyhow::Result<Language> {
        let automaton = AutomatonFileArgs::read(path, &self.options()?)?;
        for warning in automaton.warnings() {
            messages::warning(format_args!("{}: {warning}", path.display()));
        }
        Ok(automaton.language())
    }

    /// An error names the file.
    pub fn read(path: &Path, options: &ReadOptions) -> anyhow::Result<Automaton> {
        let file = files::bytes(path, Automaton::MAX_FILE_SIZE)?;
        Automaton::read_with(file, options).with_context(|| path.display().to_string())
    }

    pub fn options(&self) -> anyhow::Result<ReadOptions> {
        let labels = self.labels.map_or(Labels::Usual, |labels| match labels {
            LabelsArg::Literal => Labels::Literal,
            LabelsArg::Intended => Labels::Intended,
            LabelsArg::Ids => Labels::Ids,
            LabelsArg::Bytes => Labels::Bytes,
        });
        let mut options = ReadOptions::new().labels(labels).weighted(self.weighted);
        if let Some(format) = self.from {
            options = options.format(match format {
                FormatArg::Att => FileFormat::Att,
                FormatArg::Dot => FileFormat::Dot,
                FormatArg::Jff => FileFormat::Jflap,
                FormatArg::Json => FileFormat::Json,
                FormatArg::Table => FileFormat::Table(Style::Text),
            });
        }
        if let Some(name) = &self.start {
            options = options.start(name);
        }
        if let Some(path) = &self.symbols {
            options = options.symbols(files::text(path, Automaton::MAX_FILE_SIZE)?);
        }
        Ok(options)
    }
}
