//! The sections of the report, one to a file.

mod cliffs;
mod earlier;
mod filter;
mod inputs;
mod matches;
mod minimize;
mod records;
mod scale;
mod slices;
mod tables;
mod threads;
mod workloads;

use crate::Result;
use crate::report::Page;
use crate::setup::Setup;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Section {
    /// Tables under a schema, against DuckDB, Polars, qsv and frictionless
    Tables,
    /// CSV, FASTQ, JSON Lines and logs, against the specialists
    Records,
    /// Archives, folders and pipes
    Inputs,
    /// `filter -o` and long lists, against ripgrep, grep and the regex crate
    Matches,
    /// The twelve workloads, against every peer
    Workloads,
    /// `filter`, against ripgrep and GNU grep
    Filter,
    /// Automata that are chosen to hurt
    Cliffs,
    /// The library on slices from 16 bytes to 1 MiB
    Slices,
    /// 1 to 64 threads
    Threads,
    /// Minimizing DFAs of 100,000 states
    Minimize,
    /// Very large files, and files that are not in the page cache
    Scale,
    /// Against the build that --earlier names
    Earlier,
}

impl Section {
    /// The page is empty when `--workloads` names none that the section can use.
    pub fn run(self, setup: &Setup) -> Result<Page> {
        match self {
            Section::Tables => tables::run(setup),
            Section::Records => records::run(setup),
            Section::Inputs => inputs::run(setup),
            Section::Matches => matches::run(setup),
            Section::Earlier => earlier::run(setup),
            Section::Workloads => workloads::run(setup),
            Section::Filter => filter::run(setup),
            Section::Cliffs => cliffs::run(setup),
            Section::Slices => slices::run(setup),
            Section::Threads => threads::run(setup),
            Section::Minimize => minimize::run(setup),
            Section::Scale => scale::run(setup),
        }
    }
}
