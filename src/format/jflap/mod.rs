//! JFLAP's XML: a finite automaton, or a regular expression.

mod labels;
mod read;
mod write;
mod xml;

pub use read::{read, recognises};
pub use write::write;
