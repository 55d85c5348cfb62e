//! The sections of the report, one to a file.

mod cliffs;
mod filter;
mod minimize;
mod scale;
mod slices;
mod threads;
mod workloads;

use crate::Result;
use crate::report::Page;
use crate::setup::Setup;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Section {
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
}

impl Section {
    /// The page is empty when `--workloads` names none that the section can use.
    pub fn run(self, setup: &Setup) -> Result<Page> {
        match self {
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
