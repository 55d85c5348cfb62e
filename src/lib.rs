//! Checks whether a file is a word of a regular language, from both ends at once.

// The hidden modules serve the `dual-dfa` program and the tests. They may change in any release.
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod construct;
mod error;
#[doc(hidden)]
pub mod format;
#[cfg(feature = "gpu")]
pub mod gpu;
#[doc(hidden)]
pub mod kernel;
pub mod lexer;
#[doc(hidden)]
pub mod scan;
pub mod summary;

pub use automaton::{ByteDfa, ReverseDfa, StateId};
pub use construct::language::Language;
pub use error::{Error, ErrorKind, Result};
pub use kernel::Kernel;
pub use scan::{Mode, Scanner, ScannerBuilder, StateMap, Stream, Verdict};
