//! `dual-dfa completions`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, Status};

/// Print a script that completes commands and options in a shell
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  source <(dual-dfa completions bash)")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    // The generator panics when a write fails, so it writes to memory.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "dual-dfa", &mut script);
    io::stdout().write_all(&script)?;
    io::stdout().flush()?;
    Ok(Status::Yes)
}
