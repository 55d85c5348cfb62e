//! Automaton files in and out, one format a file.

mod att;
mod decode;
pub mod diagram;
pub mod display;
mod dot;
mod draft;
mod flat;
pub mod grid;
mod jflap;
mod json;
pub mod label;
mod latex;
mod matcher;
mod numbers;
mod read;
mod table;
mod write;

use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

pub use decode::{Decoded, decode};
pub use read::{Labels, MAX_FILE_SIZE, ReadOptions, Reading, Syntax, read};
pub use write::{Target, Written, write};

use crate::automaton::Machine;
use crate::{Error, ErrorKind};

/// How deep XML elements and DOT subgraphs may nest.
const MAX_DEPTH: usize = 64;

/// The error for a fault on one line of a file.
fn at_line(line: usize, cause: impl Display) -> Error {
    Error::new(ErrorKind::Format, format!("line {line}: {cause}"))
}

/// A piece of a file, made fit for a message.
fn shown(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}...`", label::visible(&text[..cut])),
        None => format!("`{}`", label::visible(text)),
    }
}

/// The states' names, with `_2`, `_3` and so on after those that repeat.
fn unique_names(machine: &Machine) -> Vec<String> {
    let taken: FxHashSet<&str> = machine.names.iter().map(String::as_str).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    let mut names: Vec<String> = Vec::new();
    for name in &machine.names {
        let count = uses.entry(name).or_default();
        names.push(loop {
            *count += 1;
            let numbered = format!("{name}_{count}");
            match *count {
                1 => break name.clone(),
                _ if !taken.contains(numbered.as_str()) => break numbered,
                _ => {}
            }
        });
    }
    names
}
