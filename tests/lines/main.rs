//! Each line as a word: the library's filter, and the command.

mod engine;
#[cfg(feature = "cli")]
mod filter;
#[cfg(feature = "cli")]
mod grep;
mod lists;
#[cfg(feature = "cli")]
mod program;
