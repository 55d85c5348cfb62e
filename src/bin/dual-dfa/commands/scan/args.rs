//! The options of `scan`.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::engine::EngineArgs;
use crate::input::{InputArgs, TextArgs, WalkArgs};
use crate::language::LanguageArgs;

/// The bad records of one input that are shown to a person.
const DEFAULT_CAP: u64 = 100;

/// Check that each file is in the language, and say where it is not
///
/// The exit status is 0 when every input is accepted, 1 when one is rejected, and 2 after an error.
#[derive(Debug, clap::Args)]
#[command(
    before_help = "Example:\n  dual-dfa scan -p csv orders.csv\n  \
                   dual-dfa scan --schema orders.json --good clean.csv orders.csv\n  \
                   echo 0011 | dual-dfa scan '(0011)*'",
    override_usage = "dual-dfa scan [OPTIONS] PATTERN [FILE]...",
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless an option names the language; then the files. None, or -, is standard input
    #[arg(value_name = "PATTERN|FILE")]
    pub(super) operands: Vec<OsString>,
    /// Scan TEXT in place of a file
    #[arg(long = "word", value_name = "TEXT", allow_hyphen_values = true)]
    pub(super) words: Vec<OsString>,
    /// Report every bad record: a CSV row, a FASTQ or FASTA entry, or else a line
    #[arg(long)]
    records: bool,
    /// Take each line as a word, and report the rejected ones
    #[arg(long)]
    pub(super) lines: bool,
    /// Write the header and the sound records to FILE, or - for standard output; implies --records
    #[arg(long, value_name = "FILE")]
    pub(super) good: Option<PathBuf>,
    /// Write the header and the bad records to FILE, or - for standard output; implies --records
    #[arg(long, value_name = "FILE")]
    pub(super) bad: Option<PathBuf>,
    /// Report at most N records or lines of each file, or all for 0 [default: 100, or all in JSON and CSV]
    #[arg(long, value_name = "N")]
    pub(super) max_errors: Option<u64>,
    /// Print nothing, and stop at the first proof, from either end
    #[arg(short, long)]
    pub(super) quiet: bool,
    /// Print one JSON object for each input; with --records or --lines, for each bad one
    #[arg(long)]
    json: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "json")]
    format: Format,
    #[command(flatten)]
    pub(super) language: LanguageArgs,
    #[command(flatten)]
    pub(super) text: TextArgs,
    #[command(flatten)]
    pub(super) input: InputArgs,
    #[command(flatten)]
    pub(super) walk: WalkArgs,
    #[command(flatten)]
    pub(super) engine: EngineArgs,
    /// Run on a GPU, in a build with the feature `gpu`
    #[arg(long, help_heading = "How it runs")]
    #[arg(conflicts_with_all = ["lines", "records", "good", "bad", "mode", "kernel"])]
    pub(super) gpu: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// As --json
    Json,
    /// One row for each fault, for a spreadsheet; implies --records
    Csv,
}

impl Args {
    pub(super) fn format(&self) -> Format {
        if self.json { Format::Json } else { self.format }
    }

    pub(super) fn takes_records(&self) -> bool {
        let is_split = self.good.is_some() || self.bad.is_some();
        self.records || is_split || self.format == Format::Csv && !self.lines
    }

    /// The most bad records of one input to report.
    pub(super) fn cap(&self) -> u64 {
        match self.max_errors {
            None if self.format() == Format::Text => DEFAULT_CAP,
            None | Some(0) => u64::MAX,
            Some(cap) => cap,
        }
    }
}
