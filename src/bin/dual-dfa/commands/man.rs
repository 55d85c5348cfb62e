//! `dual-dfa man`.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::{Cli, Status};

/// Print the manual page, in roff
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa man | man -l -")]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<Status> {
    let mut program = Cli::command().disable_help_subcommand(true).term_width(72);
    program.build();
    let mut page: Vec<u8> = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    help_section("DESCRIPTION", &mut program.clone()).to_writer(&mut page)?;
    for command in program.get_subcommands_mut() {
        let title = format!("DUAL-DFA {}", command.get_name().to_uppercase());
        help_section(&title, command).to_writer(&mut page)?;
    }
    io::stdout().write_all(&page)?;
    io::stdout().flush()?;
    Ok(Status::Yes)
}

/// A section that holds a command's whole help, so that one page covers all the commands.
fn help_section(title: &str, command: &mut Command) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", [title]).control("nf", []);
    for line in command.render_long_help().to_string().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
    roff
}
