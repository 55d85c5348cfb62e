//! Loading the file that `-a` names.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::ValueEnum;
use dual_dfa::automaton::Machine;
use dual_dfa::format::{self, Labels, MAX_FILE_SIZE, ReadOptions, Syntax};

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
    from: Option<SyntaxArg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LabelsArg {
    /// Their own text: no lists, ranges or classes
    Literal,
    /// JFLAP: `0,1` is a list, `λ` is the empty word, and `[a-zA-Z]` is a whole class
    Intended,
    /// AT&T: symbol numbers, with 0 for the empty word
    Ids,
    /// AT&T: byte values
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum SyntaxArg {
    Att,
    Dot,
    #[value(alias = "jflap")]
    Jff,
    Json,
    #[value(aliases = ["csv", "markdown", "latex"])]
    Table,
}

impl AutomatonFileArgs {
    /// Reads the automaton at `path`, which is `-` for standard input, and prints its warnings.
    pub fn load(&self, path: &Path) -> anyhow::Result<Machine> {
        let options = self.options()?;
        let reading = format::read(&files::bytes(path, MAX_FILE_SIZE)?, &options);
        let reading = reading.with_context(|| path.display().to_string())?;
        for warning in &reading.warnings {
            messages::warning(format_args!("{}: {warning}", path.display()));
        }
        Ok(reading.machine)
    }

    fn options(&self) -> anyhow::Result<ReadOptions> {
        let symbols = self.symbols.as_deref().map(|path| files::text(path, MAX_FILE_SIZE));
        Ok(ReadOptions {
            syntax: self.from.map(|syntax| match syntax {
                SyntaxArg::Att => Syntax::Att,
                SyntaxArg::Dot => Syntax::Dot,
                SyntaxArg::Jff => Syntax::Jflap,
                SyntaxArg::Json => Syntax::Json,
                SyntaxArg::Table => Syntax::Table,
            }),
            start: self.start.clone(),
            labels: self.labels.map_or(Labels::Usual, |labels| match labels {
                LabelsArg::Literal => Labels::Literal,
                LabelsArg::Intended => Labels::Intended,
                LabelsArg::Ids => Labels::Ids,
                LabelsArg::Bytes => Labels::Bytes,
            }),
            symbols: symbols.transpose()?,
            weighted: self.weighted,
        })
    }
}
