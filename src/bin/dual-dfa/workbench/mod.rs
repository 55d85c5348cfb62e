//! What the commands that show automata share.

mod limits;
mod output;

use std::ffi::OsString;

use anyhow::bail;
use dual_dfa::workbench::{Automaton, Sheet, Style};
pub use limits::{is_over_size_limit, with_advice};
pub use output::{OutputArgs, print};

use crate::language::{LanguageArgs, Named};
use crate::messages;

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
    pub fn sheet(&self) -> Sheet {
        Sheet::new(match self.format {
            StyleName::Text => Style::Text,
            StyleName::Markdown => Style::Markdown,
            StyleName::Csv => Style::Csv,
            StyleName::Latex => Style::Latex,
        })
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct AlphabetArgs {
    /// The symbols, such as 01, a-z or gum,tea [default: those that the language uses]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
}

impl AlphabetArgs {
    /// The language's automaton, over the alphabet.
    pub fn automaton(&self, named: &Named) -> anyhow::Result<Automaton> {
        self.apply(automaton(named)?)
    }

    pub fn apply(&self, automaton: Automaton) -> anyhow::Result<Automaton> {
        let Some(symbols) = &self.alphabet else { return Ok(automaton) };
        let automaton = automaton.with_alphabet(symbols).map_err(with_advice)?;
        automaton.warnings().iter().for_each(messages::warning);
        Ok(automaton)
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

/// A file's automaton, or else the language's minimal DFA.
pub fn automaton(named: &Named) -> anyhow::Result<Automaton> {
    Automaton::of_within(&named.language()?, named.size_limit).map_err(with_advice)
}
