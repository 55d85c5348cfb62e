//! Checks whether a file is a word of a regular language, from both ends at once.
//!
//! Describe a [`Language`], compile it once into a [`Scanner`], and scan slices, files or readers.
//! A rejection is bracketed from both sides: the [`Verdict`] has the longest sound prefix and the
//! longest sound suffix.
//!
//! ```
//! use dual_dfa::{Language, Scanner};
//!
//! let scanner = Scanner::new(&Language::preset("csv:columns=2")?)?;
//! assert!(scanner.accepts(b"id,name\n1,\"Lee, A.\"\n"));
//!
//! let verdict = scanner.scan(b"id,name\n1,Lee, A.\n2,Roy\n");
//! assert_eq!(verdict.offset(), Some(13));
//! # Ok::<(), dual_dfa::Error>(())
//! ```
//!
//! A scanner takes bytes as they are. To check files as people have them (compressed, in CR LF,
//! under a schema) and get each fault as data, use a [`Checker`](check::Checker).
//!
//! | to | use |
//! |---|---|
//! | check a file, or find all its bad records | [`check`], with a [`preset`] or a [`schema`] |
//! | write a schema for a table that has none | [`infer`] |
//! | read archives, pipes and encoded text | [`input`] |
//! | go through the lines that are words | [`lines`] |
//! | find every match in linear time | [`matches`](mod@matches) |
//! | read, write, reverse, minimize and compare automata | [`workbench`] |
//! | feed a word piece by piece | [`Stream`] |
//! | scan pieces apart and put the results together | [`StateMap`], and [`summary`] to store them |
//! | step the two automata and join them yourself | [`ByteDfa`], [`ReverseDfa`] |
//! | cut text into longest-match tokens in linear time | [`lexer`] |
//!
//! The default feature `cli` builds the `dual-dfa` program; a library user turns it off with
//! `default-features = false`. The feature `archives`, which `cli` includes, reads compressed input
//! and needs a C compiler. The feature `gpu` adds the module of that name.

#![deny(unsafe_code)]
#![cfg_attr(not(fuzzing), warn(missing_docs))]

mod automaton;
pub mod check;
mod construct;
mod error;
mod format;
#[cfg(feature = "gpu")]
pub mod gpu;
pub mod infer;
pub mod input;
mod kernel;
mod language;
pub mod lexer;
pub mod lines;
pub mod matches;
pub mod preset;
mod scan;
pub mod schema;
pub mod summary;
mod threads;
pub mod workbench;

pub use automaton::{ByteDfa, ReverseDfa, StateId};
pub use error::{Error, ErrorKind, Result};
pub use kernel::Kernel;
#[cfg(fuzzing)]
pub use kernel::{Direction, Runner, Visits};
pub use language::{Language, PatternParser, Syntax};
pub use scan::{Mode, Scanner, ScannerBuilder, StateMap, Stream, Verdict};

/// Compiles and runs the guide's Rust code.
#[cfg(doctest)]
#[doc = include_str!("../docs/guide.md")]
struct Guide;
