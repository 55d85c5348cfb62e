//! `dual-dfa filter`: grep's flags, output and exit status, for the lines that are words.

mod args;
mod failure;
mod foreign;
mod hints;
mod job;
mod printer;
mod records;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Context;

pub use self::args::Args;
use self::args::Output;
use self::failure::Failure;
use self::hints::Evidence;
use self::job::{Job, Outcome};
use self::printer::Layout;
use crate::input::{self, Driver, Files, Out};
use crate::{Status, messages};

/// What the inputs so far have come to.
#[derive(Default)]
struct Totals {
    has_selected: bool,
    has_failed: bool,
    not_utf8: u64,
    /// The first input with such a line, and how many have one.
    not_utf8_in: (String, u64),
    evidence: Evidence,
    output_error: Option<io::Error>,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.foreign.refuse()?;
    let mut operands = args.operands.clone();
    let typed = args.language.typed(operands.first(), args.null_data);
    let named = args.language.with_line_ends(args.null_data).resolve(&mut operands);
    let named = named.map_err(|error| args.language.blame_text_flag(error))?;
    let files = Files::new(operands, &args.walk)?;
    let layout = Layout::new(&args.printer, files.are_several(), args.null_data);
    let job = Job::new(&args, &named, &layout)?;

    let output = args.output();
    let driver = Driver {
        args: &args.input,
        // Whether a separator is due depends on all the inputs before.
        threads: if args.printer.context().is_some() { 1 } else { args.engine.threads },
        shows_progress: output != Output::Nothing
            && !(output == Output::Lines && layout.is_terminal),
    };
    let (mut totals, cursor) = (Totals::default(), Cursor::of_stdin(&args));
    let written = driver.run(
        &files,
        |path, input, out| {
            let outcome = job.run(path, input.map_err(Failure::Input)?, out)?;
            if let Some((cursor, offset)) = cursor.as_ref().zip(outcome.stopped_at) {
                cursor.leave(path, offset);
            }
            Ok(outcome)
        },
        |path, outcome, out| totals.add(&args, path, outcome, out),
    );
    if output == Output::Nothing && totals.has_selected {
        return Ok(Status::Yes);
    }
    match totals.output_error.take().map_or(written, Err) {
        // The reader has had a line, and has gone.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => totals.has_selected = true,
        Err(error) => return Err(error).context("cannot write the output"),
        Ok(()) if args.wants_hints() => {
            totals.note_encoding();
            if !totals.has_selected
                && let Some(hint) = totals.evidence.hint(&args, &named, &typed)
            {
                messages::warning(format_args!("no line was selected: {hint}"));
            }
        }
        Ok(()) => {}
    }
    Ok(if totals.has_failed { Status::Error } else { Status::of(totals.has_selected) })
}

impl Totals {
    fn add(
        &mut self,
        args: &Args,
        path: &Path,
        outcome: Result<Outcome, Failure>,
        out: &mut Out<'_>,
    ) -> ControlFlow<()> {
        match outcome {
            Ok(Outcome { selected, not_utf8, sample, stats, note, .. }) => {
                if let Some(note) = note.filter(|_| !args.no_messages) {
                    out.aside(|| messages::warning(format_args!("{}: {note}", input::name(path))));
                }
                if let Some(stats) = stats {
                    // There is nowhere left to report a failure to write here.
                    out.aside(|| _ = io::stderr().write_all(stats.as_bytes()));
                }
                if self.not_utf8 == 0 && not_utf8 > 0 {
                    self.not_utf8_in.0 = input::name(path);
                }
                self.not_utf8_in.1 += u64::from(not_utf8 > 0);
                self.not_utf8 += not_utf8;
                self.has_selected |= selected > 0;
                if !self.has_selected && args.wants_hints() {
                    self.evidence.add(path.to_owned(), sample);
                }
            }
            Err(Failure::Input(error)) => {
                self.has_failed = true;
                if !args.no_messages {
                    out.aside(|| messages::error(&error.context(input::name(path))));
                }
            }
            Err(Failure::Output(error)) => self.output_error = Some(error),
        }
        let is_enough = self.has_selected && args.output() == Output::Nothing;
        match is_enough || self.output_error.is_some() || out.has_failed() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn note_encoding(&self) {
        let lines = match self.not_utf8 {
            0 => return,
            1 => "1 line is not UTF-8, and was".to_owned(),
            count => format!("{count} lines are not UTF-8, and were"),
        };
        let inputs = match &self.not_utf8_in {
            (first, 1) => first.clone(),
            (first, count) => format!("{first} and {} more", count - 1),
        };
        messages::warning(format_args!(
            "{inputs}: {lines} not selected; name the encoding, as in --encoding windows-1252"
        ));
    }
}

/// Standard input, if it is a file, and where in it the text begins. As in grep, -m leaves it just
/// behind the last selected line, where the next command goes on.
struct Cursor(std::fs::File, u64);

impl Cursor {
    fn of_stdin(args: &Args) -> Option<Cursor> {
        args.max_count.filter(|_| matches!(args.output(), Output::Lines | Output::Count))?;
        #[cfg(unix)]
        let owned = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
        #[cfg(windows)]
        let owned = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
        let mut file = std::fs::File::from(owned.ok()?);
        file.metadata().ok().filter(|metadata| metadata.is_file())?;
        let start = io::Seek::stream_position(&mut file).ok()?;
        Some(Cursor(file, start))
    }

    fn leave(&self, path: &Path, offset: u64) {
        if path == "-" {
            // If this fails, the input stays read to its end.
            let _ = io::Seek::seek(&mut &self.0, io::SeekFrom::Start(self.1 + offset));
        }
    }
}
