//! Lines: the engine against a loop over the lines, and `filter` against grep.

mod engine;
#[cfg(feature = "cli")]
mod filter;
