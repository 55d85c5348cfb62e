//! What the commands that show automata share.

use std::ffi::OsString;
use std::io::{self, Write};

use anyhow::{Context, anyhow, bail};
use dual_dfa::construct::obverse::Obverse;
use dual_dfa::format::display::{Sheet, with_unique_names};
use dual_dfa::format::grid::Style;
use dual_dfa::{Error, ErrorKind};

use crate::language::{LanguageArgs, Named};

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct SheetArgs {
    /// How to lay out the tables
    #[arg(long, value_enum, value_name = "STYLE", default_value_t = StyleName::Text)]
    format: StyleName,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum StyleName {
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    #[value(alias = "tex")]
    Latex,
}

impl SheetArgs {
    pub fn sheet(&self, named: &Named) -> Sheet {
        let style = match self.format {
            StyleName::Text => Style::Text,
            StyleName::Markdown => Style::Markdown,
            StyleName::Csv => Style::Csv,
            StyleName::Latex => Style::Latex,
        };
        Sheet::new(style, named.size_limit)
    }
}

/// The language of a command that takes nothing else.
pub fn only_language(language: &LanguageArgs, pattern: Option<OsString>) -> anyhow::Result<Named> {
    let mut operands = Vec::from_iter(pattern);
    let named = language.resolve(&mut operands)?;
    if let Some(extra) = operands.first() {
        bail!("an option names the language already; write -e before {extra:?} to add it");
    }
    Ok(named)
}

pub fn obverse(named: &Named) -> anyhow::Result<Obverse> {
    Obverse::new(&with_unique_names(&named.language()?), named.size_limit).map_err(with_advice)
}

/// Says what to do about a construction that did not fit.
pub fn with_advice(error: Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::Limit => anyhow!("{error}; raise it with --size-limit"),
        _ => error.into(),
    }
}

/// Writes `text` to standard output. If the reader has gone, the verdict still stands.
pub fn print(text: &str) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}
