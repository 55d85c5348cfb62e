//! The benchmark: `cargo run --release --example benchmark`, or `-- --help` after that.
//!
//! It generates its data, checks every answer, and prints Markdown. Rivals are timed as whole
//! processes, in turn, so that a drift in the machine's speed falls on all of them alike.

mod contest;
mod data;
mod measure;
mod options;
mod peers;
mod race;
mod report;
mod sections;
mod setup;
mod workload;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use options::{Child, Options};
use setup::Setup;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.child {
        Some(Child::Measure { command }) => measure::stopwatch(command).map(|()| true),
        Some(Child::Peer(peer)) => peer.run(),
        None => benchmark(options).map(|()| true),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

fn benchmark(options: Options) -> Result<()> {
    let setup = Setup::new(options)?;
    write!(io::stdout(), "{}", report::preamble(&setup))?;
    let mut groups: Vec<report::chart::Group> = Vec::new();
    for section in setup.options.sections() {
        let page = section.run(&setup)?;
        write!(io::stdout(), "{page}")?;
        groups.extend(page.groups);
    }
    if let Some(path) = &setup.options.chart {
        let svg = report::chart::draw(&groups, setup.options.half_mib());
        std::fs::write(path, svg).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(())
}
