//! Automata as people draw and store them: read, write, reverse, minimize and compare them.
//!
//! ```
//! use dual_dfa::Language;
//! use dual_dfa::workbench::{Automaton, FileFormat, Relation};
//!
//! let answer = Automaton::read(
//!     "      0  1
//!      -> p  p  q
//!       * q  p  r
//!       * r  p  r",
//! )?;
//! assert_eq!(answer.minimized()?.state_count(), 2);
//! assert_eq!(answer.write(FileFormat::Regex)?.text(), "[01]*1\n");
//!
//! let comparison = answer.compare(&Automaton::of(&Language::pattern("[01]*11")?)?)?;
//! assert_eq!(comparison.relation(), Relation::Superset);
//! assert_eq!(comparison.only_in_first(), Some(&b"1"[..]));
//! # Ok::<(), dual_dfa::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | read, build, transform and write an automaton | [`Automaton`] |
//! | list or count the words of its language | [`Words`], [`Counts`] |
//! | compare two languages, or many with one | [`Comparison`], [`Grader`] |
//! | show tables, a double reversal or a trace | [`Sheet`] |
//!
//! The *obverse* DFA of a language is the ordinary one, which reads a word from its head. The
//! *reverse* DFA reads it from its tail.

mod alphabet;
mod automaton;
mod comparison;
mod sheet;
#[cfg(test)]
mod tests;
mod words;

pub use automaton::{Automaton, draw_side_by_side};
pub use comparison::{Comparison, Grader, Relation};
pub use sheet::Sheet;
pub use words::{Count, Counts, Words};

pub use crate::format::Written;
pub use crate::format::options::{FileFormat, Labels, ReadOptions, Style};
