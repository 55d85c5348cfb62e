//! The `scan` command: its reports against their definitions, and the program end to end.

#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod inputs;
#[cfg(feature = "cli")]
mod program;
