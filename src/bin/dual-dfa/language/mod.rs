//! Naming a language, the same way in every command.

use std::ffi::OsString;

use anyhow::{Context, bail};
use dual_dfa::Language;
use dual_dfa::construct::budget::DEFAULT_SIZE_LIMIT;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "The language", about = None, long_about = None)]
pub struct LanguageArgs {
    /// A pattern, matched against the whole word
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<String>,
}

/// The language that the options name, with its files read and its warnings printed.
#[derive(Clone, Debug)]
pub struct Named {
    language: Language,
    pub size_limit: usize,
}

impl LanguageArgs {
    /// Takes the first of `positional` as the pattern when no option names a language.
    pub fn resolve(&self, positional: &mut Vec<OsString>) -> anyhow::Result<Named> {
        let mut patterns = self.patterns.clone();
        if patterns.is_empty() {
            if positional.is_empty() {
                bail!("no language was given");
            }
            patterns
                .push(positional.remove(0).into_string().ok().context("the pattern is not UTF-8")?);
        }
        let parts: dual_dfa::Result<Vec<Language>> =
            patterns.iter().map(|p| Language::pattern(p)).collect();
        Ok(Named { language: Language::union(parts?), size_limit: DEFAULT_SIZE_LIMIT })
    }
}

impl Named {
    /// The language, when there is no input to learn from. An error for a preset that must learn.
    pub fn language(&self) -> anyhow::Result<Language> {
        Ok(self.language.clone())
    }
}
