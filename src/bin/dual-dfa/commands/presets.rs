//! `dual-dfa presets`.

use std::io::{self, Write};

use anstyle::Style;
use dual_dfa::preset::{Entry, Preset, catalogue};

use crate::Status;

const WIDTH: usize = 80;

/// List the built-in formats, with what each checks and what it cannot
#[derive(Debug, clap::Args)]
#[command(before_help = "Example:\n  dual-dfa presets csv")]
pub struct Args {
    /// List only these
    #[arg(value_name = "PRESET")]
    names: Vec<String>,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let chosen = args.names.iter().map(|name| Ok(name.parse::<Preset>()?.entry()));
    let mut entries: Vec<&Entry> = chosen.collect::<anyhow::Result<_>>()?;
    if entries.is_empty() {
        entries.extend(catalogue());
    }
    let mut out = anstream::stdout().lock();
    let bold = Style::new().bold();
    for (index, entry) in entries.into_iter().enumerate() {
        writeln!(out, "{}{bold}{}{bold:#}", if index > 0 { "\n" } else { "" }, entry.name())?;
        paragraph(&mut out, "checks:", entry.checks())?;
        paragraph(&mut out, "cannot check:", entry.cannot())?;
        for (form, meaning) in entry.settings() {
            paragraph(&mut out, form, meaning)?;
        }
    }
    out.flush()?;
    Ok(Status::Yes)
}

/// Writes `text`, wrapped, to the right of `label`.
fn paragraph(out: &mut impl Write, label: &str, text: &str) -> io::Result<()> {
    let margin = |label: &str| format!("  {label:15}");
    let mut line = margin(label);
    for word in text.split(' ') {
        if line.len() + 1 + word.len() > WIDTH {
            writeln!(out, "{}", std::mem::replace(&mut line, margin("")))?;
        }
        line.extend([" ", word]);
    }
    writeln!(out, "{line}")
}
