//! `dual-dfa scan`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::time::Instant;

use anyhow::Context;
use dual_dfa::scan::Request;

use crate::Status;
use crate::engine::EngineArgs;
use crate::input::{self, Input, InputArgs};
use crate::language::LanguageArgs;

/// Is each file, as one word, in the language?
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The pattern, unless an option names the language; then the files
    #[arg(value_name = "PATTERN|FILE")]
    positional: Vec<OsString>,
    /// Print nothing, and stop at the first proof
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let named = args.language.resolve(&mut args.positional)?;
    let scanner = args.engine.builder(named.size_limit).build(&named.language()?)?;
    let mut status = Status::Yes;
    for path in input::paths(args.positional) {
        let (name, began) = (input::name(&path), Instant::now());
        let mut input = Input::open(&path, &args.input).context(name.clone())?;
        let request = Request { verdict_only: args.quiet, progress: None };
        let verdict = match input.source()? {
            Some(source) => scanner.scan_source(source, request)?,
            None => scanner.scan_reader(&mut input)?,
        };
        input.finish()?;
        if args.engine.stats {
            writeln!(io::stderr(), "{}time: {:?}", verdict.stats(), began.elapsed())?;
        }
        match verdict.offset() {
            _ if args.quiet => {}
            Some(offset) => writeln!(io::stdout(), "{name}: rejected at byte {offset}")?,
            None => writeln!(io::stdout(), "{name}: accepted")?,
        }
        status = status.max(Status::of(verdict.is_accepted()));
    }
    Ok(status)
}
