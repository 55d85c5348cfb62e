//! The `dual-dfa` program: the only layer that prints.

mod commands;
mod engine;
mod input;
mod language;
mod messages;
mod workbench;

use std::process::ExitCode;

use clap::Parser;

/// Is this file a word of this regular language, and if not, where does it go wrong?
#[derive(Debug, Parser)]
#[command(name = "dual-dfa", version)]
#[command(before_help = "Example:\n  dual-dfa scan -p csv export.csv")]
#[command(
    after_help = "The obverse DFA is the ordinary one, which reads a word from its head; the \
                        reverse DFA reads it from its tail.\n\n\
                        Exit status: 0 for yes, 1 for no, 2 for an error."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// How a command ends. The greatest status of several inputs is the program's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Yes = 0,
    No = 1,
    Error = 2,
}

impl Status {
    pub fn of(yes: bool) -> Status {
        if yes { Status::Yes } else { Status::No }
    }
}

fn main() -> ExitCode {
    let status = Cli::parse().command.run().unwrap_or_else(|error| {
        if messages::is_closed_pipe(&error) {
            return if messages::has_failed() { Status::Error } else { Status::Yes };
        }
        messages::error(&error);
        Status::Error
    });
    ExitCode::from(status as u8)
}
