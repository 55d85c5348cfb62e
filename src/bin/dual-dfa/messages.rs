//! Errors and warnings, on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};
use dual_dfa::check::escape;

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// Whether an error has been reported.
pub fn has_failed() -> bool {
    HAS_FAILED.load(Ordering::Relaxed)
}

pub fn error(error: &anyhow::Error) {
    HAS_FAILED.store(true, Ordering::Relaxed);
    say(AnsiColor::Red, "error", format_args!("{error:#}"));
}

pub fn warning(message: impl Display) {
    say(AnsiColor::Yellow, "warning", message);
}

/// `value` as one line of JSON that is safe on a terminal: DEL, the C1 controls and the marks that
/// reorder text are escaped too.
pub fn json_line(value: &serde_json::Value) -> String {
    let text = value.to_string();
    if text.bytes().all(|byte| byte < 0x7F) {
        return text + "\n";
    }
    let mut line = String::with_capacity(text.len() + 1);
    for character in text.chars() {
        match character {
            '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                line += &format!("\\u{:04x}", u32::from(character));
            }
            _ => line.push(character),
        }
    }
    line + "\n"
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
    // A message may quote a file's name or its bytes. Its own lines and tabs stay.
    let message = message.to_string();
    let message: Vec<String> = message.split('\n').map(escape_but_tabs).collect();
    let message = message.join("\n");
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(anstream::stderr(), "dual-dfa: {style}{level}:{style:#} {message}");
}

fn escape_but_tabs(line: &str) -> String {
    Vec::from_iter(line.split('\t').map(|part| escape(part.as_bytes()))).join("\t")
}
