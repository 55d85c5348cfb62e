//! The `scan` command: the program end to end.

#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod inputs;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod records;
