//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ValueEnum, value_parser};

use crate::peers::{Peer, RustPeer};
use crate::sections::Section;

/// Times dual-dfa beside its peers and prints the results as Markdown
#[derive(Debug, clap::Parser)]
#[command(
    disable_help_subcommand = true,
    before_help = "Example:\n  cargo run --release --example benchmark -- -s workloads -w csv,log --mib 64"
)]
pub struct Options {
    /// Run only these sections
    #[arg(short, long, value_delimiter = ',', value_name = "NAMES")]
    sections: Vec<Section>,
    /// Use only these workloads in the sections workloads, cliffs, slices, threads and earlier
    #[arg(short, long, value_delimiter = ',', value_name = "NAMES")]
    pub workloads: Vec<String>,
    /// In workloads and filter, race only these peers, or none; the dense DFA always runs
    #[arg(short, long, value_delimiter = ',', num_args = 0.., value_name = "NAMES")]
    peers: Option<Vec<Peer>>,
    /// The size of a file; the everyday jobs and cliffs take half of it, and scale takes 2 and 20 times as much
    #[arg(long, default_value_t = 512, value_parser = value_parser!(u64).range(1..=1 << 20))]
    pub mib: u64,
    /// How often each rival runs
    #[arg(short, long, default_value_t = 9, value_parser = value_parser!(u32).range(1..))]
    pub runs: u32,
    /// A slow rival runs less often, so as to take about this long on one file
    #[arg(long, default_value_t = 1.5)]
    pub seconds: f64,
    /// The dual-dfa program to time [default: build it in release mode]
    #[arg(long, value_name = "PATH")]
    pub binary: Option<PathBuf>,
    /// An earlier build of the program, to race in the sections earlier and inputs
    #[arg(long, value_name = "PATH")]
    pub earlier: Option<PathBuf>,
    /// A Python that has duckdb, polars, frictionless and pysimdjson
    #[arg(long, value_name = "PATH", default_value = "python3")]
    pub python: PathBuf,
    /// Where the data is kept and reused, about 16 GiB [default: target/benchmark]
    #[arg(long, value_name = "PATH")]
    pub dir: Option<PathBuf>,
    /// Draw the everyday jobs as an SVG chart, such as docs/speed.svg
    #[arg(long, value_name = "PATH")]
    pub chart: Option<PathBuf>,
    #[command(subcommand)]
    pub child: Option<Child>,
}

/// The jobs for which the benchmark starts itself as a new process.
#[derive(Debug, clap::Subcommand)]
pub enum Child {
    #[command(hide = true)]
    Measure {
        #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
        command: Vec<OsString>,
    },
    #[command(hide = true, subcommand)]
    Peer(RustPeer),
}

impl Options {
    pub fn sections(&self) -> &[Section] {
        if self.sections.is_empty() { Section::value_variants() } else { &self.sections }
    }

    pub fn half_mib(&self) -> u64 {
        self.mib.div_ceil(2)
    }

    pub fn wants_peer(&self, peer: Peer) -> bool {
        self.peers.as_ref().is_none_or(|peers| peers.contains(&peer))
    }
}
