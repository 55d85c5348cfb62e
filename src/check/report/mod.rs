//! Where a rejected input goes wrong, in lines and characters.
//!
//! A scan gives only a byte offset. A [`Site`] adds the bytes around it, its [`Position`] and a
//! head that stands just before it. All the rest is found by asking that head what could follow,
//! so a report does not depend on the plan that led to it, and needs no DFA.

mod excerpt;
mod expected;
mod head;
mod position;
mod site;

use std::fmt;

pub use excerpt::{Excerpt, escape};
pub use expected::{Expectations, Expected};
pub use head::{Head, fold_crlf};
pub use position::Position;
pub use site::{AFTER, BEFORE, NEAR, Site};

use crate::Verdict;

/// The outcome of scanning one input as text.
#[derive(Clone, Debug)]
pub struct Report {
    /// The scan that decided. Its offsets are not those of the input.
    pub verdict: Verdict,
    /// The input's length, unless it is a reader that was not read to its end.
    pub bytes: Option<u64>,
    /// The text conventions that applied.
    pub notes: Vec<String>,
    /// Set for a rejection, unless only the verdict was asked for.
    pub fault: Option<Fault>,
}

/// The first place at which an input cannot go on to be a word.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The length of the longest prefix with which some accepted word begins.
    pub offset: u64,
    /// From 1 up.
    pub line: u64,
    /// In characters, from 1 up.
    pub column: u64,
    /// `None` when the input stops early.
    pub found: Option<Found>,
    pub expected: Expected,
    pub excerpt: Excerpt,
    /// The length of the longest suffix with which some accepted word ends.
    pub valid_suffix: Option<u64>,
    /// The fault in the terms of a preset's format.
    pub cause: Option<String>,
    /// A line end, a mark or an encoding that would explain it.
    pub hint: Option<String>,
}

/// What stands at a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    Character(char),
    /// Bytes that are not UTF-8.
    Bytes(Vec<u8>),
}

/// The character itself, or `\xE9` for each byte.
impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Found::Character(character) => character.fmt(f),
            Found::Bytes(bytes) => f.write_str(&escape(bytes)),
        }
    }
}
