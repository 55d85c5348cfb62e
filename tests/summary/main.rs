//! Summaries: the stored format, the join against the plain loop, and the two commands.

#[cfg(feature = "cli")]
mod commands;
mod format;
mod join;

use std::ops::Range;

use dual_dfa::Scanner;
use dual_dfa::summary::{Summarizer, Summary};

fn summarizer(pattern: &str) -> Summarizer {
    Summarizer::new(&Scanner::from_pattern(pattern).unwrap()).unwrap()
}

fn summarize(summarizer: &Summarizer, word: &[u8], range: Range<u64>) -> Summary {
    let piece = &word[range.start as usize..range.end as usize];
    summarizer.summarize(piece, range, word.len() as u64).unwrap()
}
