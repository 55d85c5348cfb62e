//! Errors and warnings, on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

pub fn error(error: &anyhow::Error) {
    say(AnsiColor::Red, "error", format_args!("{error:#}"));
}

pub fn warning(message: impl Display) {
    say(AnsiColor::Yellow, "warning", message);
}

/// Whether the reader of our output has gone, which ends a run quietly.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let ours = || cause.downcast_ref::<dual_dfa::Error>()?.io_error();
        let cause = cause.downcast_ref::<io::Error>().or_else(ours);
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    })
}

fn say(colour: AnsiColor, level: &str, message: impl Display) {
    let style: Style = colour.on_default().bold();
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(anstream::stderr(), "dual-dfa: {style}{level}:{style:#} {message}");
}
