//! `dual-dfa scan`: a language and some inputs in, a verdict on each out.

mod args;
mod checkers;
mod json;
mod one;
mod sheet;
mod split;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, ensure};
use dual_dfa::input::Input;
use dual_dfa::schema::Package;

pub use self::args::Args;
use self::args::Format;
use self::checkers::Checkers;
use self::one::{Outcome, Scan, Subject};
use self::split::Split;
use crate::input::{Driver, Files, Out};
use crate::{Status, messages};

pub fn run(mut args: Args) -> anyhow::Result<Status> {
    let mut operands = std::mem::take(&mut args.operands);
    ensure!(
        args.max_errors.is_none() || args.lines || args.takes_records(),
        "--max-errors needs --records or --lines"
    );
    let named = args.language.with_packages().resolve(&mut operands)?;
    let is_bare = operands.is_empty() && args.words.is_empty();
    let resources = named.package().filter(|_| is_bare).map_or(&[][..], Package::resources);
    let has_files = !operands.is_empty() || is_bare && resources.is_empty();
    let files = has_files.then(|| Files::new(operands, &args.walk)).transpose()?;
    let checkers = Checkers::new(&args, &named)?;

    let split = Split::new(&args, files.as_ref(), resources)?;
    let scan = Scan::new(&args, &named, split.as_ref());
    let mut count = Count::default();
    if args.format() == Format::Csv && !args.quiet {
        scan.say(&mut io::stdout(), sheet::TITLES);
    }
    for word in &args.words {
        let input = Ok(Input::from_bytes(word.as_encoded_bytes()));
        count.add(
            &scan,
            scan.input(checkers.of_file(None), &Subject::Word, input, &mut io::stdout()),
        );
    }
    for resource in resources {
        let path = match resource.paths() {
            [only] => only,
            _ => Path::new(resource.name()),
        };
        let (checker, input) =
            (checkers.of_resource(resource), resource.input().map_err(Into::into));
        count.add(&scan, scan.input(checker, &Subject::File(path), input, &mut io::stdout()));
    }
    if let Some(files) = &files {
        let job = |path: &Path, input: anyhow::Result<Input<'static>>, out: &mut Out<'_>| {
            scan.input(checkers.of_file(Some(path)), &Subject::File(path), input, out)
        };
        let done = |_: &Path, outcome: Outcome, out: &mut Out<'_>| {
            match outcome.has_something_to_say() {
                true => out.aside(|| count.add(&scan, outcome)),
                false => count.add(&scan, outcome),
            }
            // With nobody to read the verdicts, only the exit status is left to find out.
            let is_settled = out.has_failed() && count.status() != Status::Yes;
            if is_settled && !scan.writes_files() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let driver = Driver {
            args: &args.input,
            threads: if split.is_some() { 1 } else { args.engine.threads },
            shows_progress: !args.quiet && !scan.reports_on_stderr(),
        };
        scan.note(driver.run(files, job, done));
    }
    scan.note(io::stdout().flush());
    let is_closed = scan.finish().context("cannot write the output")?;
    let are_several = resources.len() > 1 || files.is_some_and(|files| files.are_several());
    // A glob with a slip in it must not pass for a check.
    ensure!(count.accepted + count.rejected + count.unreadable > 0, "no file was found to scan");
    if are_several && !args.quiet && !is_closed {
        let Count { accepted, rejected, unreadable, .. } = count;
        let line = format!("{accepted} accepted, {rejected} rejected, {unreadable} unreadable\n");
        // There is nowhere left to report a failure to write here.
        let _ = io::stderr().write_all(line.as_bytes());
    }
    if let Some(split) = split {
        split.finish(count.unreadable == 0 && !count.is_cut_short)?;
    }
    Ok(count.status())
}

/// The inputs so far.
#[derive(Clone, Copy, Default)]
struct Count {
    accepted: u64,
    rejected: u64,
    unreadable: u64,
    /// Whether one was not read to its end.
    is_cut_short: bool,
}

impl Count {
    /// Counts an outcome, and prints what it has for standard error.
    fn add(&mut self, scan: &Scan<'_>, outcome: Outcome) {
        if !scan.is_quiet() {
            outcome.warnings.iter().for_each(messages::warning);
        }
        // There is nowhere left to report a failure to write here.
        let _ = io::stderr().write_all(outcome.stats.as_bytes());
        self.is_cut_short |= outcome.is_cut_short;
        match outcome.verdict {
            Ok(true) => self.accepted += 1,
            Ok(false) => self.rejected += 1,
            Err(error) => {
                messages::error(&error);
                self.unreadable += 1;
            }
        }
    }

    fn status(&self) -> Status {
        if self.unreadable > 0 { Status::Error } else { Status::of(self.rejected == 0) }
    }
}
