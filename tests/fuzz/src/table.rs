//! A DFA as a plain table, which owes nothing to the library and so can be its oracle.

use std::fmt::Write;
use std::ops::Range;

use dual_dfa::Language;
use dual_dfa::workbench::{Automaton, FileFormat, Labels, ReadOptions};

/// It starts in state 0.
#[derive(Debug)]
pub struct Table {
    pub column_of: [usize; 256],
    pub rows: Vec<Vec<usize>>,
    pub finals: Vec<bool>,
}

impl Table {
    pub fn states(&self) -> Range<usize> {
        0..self.rows.len()
    }

    pub fn next(&self, state: usize, byte: u8) -> usize {
        self.rows[state][self.column_of[usize::from(byte)]]
    }

    pub fn run(&self, state: usize, bytes: &[u8]) -> usize {
        bytes.iter().fold(state, |state, &byte| self.next(state, byte))
    }

    pub fn is_sink(&self, state: usize) -> bool {
        self.rows[state].iter().all(|&next| next == state)
    }

    /// The language, by way of a file in AT&T's format.
    pub fn language(&self) -> Language {
        let mut file = String::new();
        for state in self.states() {
            for byte in 0..=255 {
                // The last state is dead, but the file's first arc names the start.
                let next = self.next(state, byte);
                if next + 1 < self.rows.len() || file.is_empty() {
                    _ = writeln!(file, "{state} {next} {byte}");
                }
            }
            if self.finals[state] {
                _ = writeln!(file, "{state}");
            }
        }
        let options = ReadOptions::default().format(FileFormat::Att).labels(Labels::Bytes);
        Automaton::read_with(file, &options).expect("the file is sound").language()
    }
}
