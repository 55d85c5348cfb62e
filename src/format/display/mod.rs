//! What the workbench commands show: tables and remarks, in any [`Style`].

mod comparison;
mod tables;
mod trace;

pub use comparison::Comparison;

use super::grid::Style;
use super::{label, unique_names};
use crate::Language;
use crate::automaton::Machine;
use crate::construct::obverse::file_machine;
use crate::language::Expr;

/// Tables and remarks, with a blank line between each and the next.
#[derive(Clone, Debug)]
pub struct Sheet {
    style: Style,
    size_limit: usize,
    text: String,
}

impl Sheet {
    /// An empty sheet. Each automaton that is built for it may take `size_limit` bytes.
    pub fn new(style: Style, size_limit: usize) -> Sheet {
        Sheet { style, size_limit, text: String::new() }
    }

    /// All that has been added so far.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn add(&mut self, block: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.push_str(block);
    }

    fn add_rows(&mut self, title: &str, rows: &[Vec<String>]) {
        self.add(&self.style.lay_out(Some(title), rows));
    }

    fn add_remarks(&mut self, remarks: &[String]) {
        let lines: Vec<String> =
            remarks.iter().map(|line| self.style.escape(line) + "\n").collect();
        match self.style {
            Style::Text | Style::Csv => self.add(&lines.concat()),
            Style::Markdown | Style::Latex => self.add(&lines.join("\n")),
        }
    }
}

/// The same language. Where a file gives two states one name, sets can now tell them apart.
pub fn with_unique_names(language: &Language) -> Language {
    let Some(machine) = file_machine(language) else { return language.clone() };
    Language::from_expr(Expr::Machine(Machine { names: unique_names(machine), ..machine.clone() }))
}

/// `1 state`, `2 states`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn row_of(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|&cell| cell.to_owned()).collect()
}

/// Part of a word, with escapes for what cannot be seen and for bytes that are not UTF-8.
fn escaped(word: &[u8]) -> String {
    let chunk = |chunk: std::str::Utf8Chunk<'_>| {
        let stray: String = chunk.invalid().iter().map(|byte| format!(r"\x{byte:02X}")).collect();
        label::visible(&chunk.valid().replace('\\', r"\\")) + &stray
    };
    word.utf8_chunks().map(chunk).collect()
}

/// A word in quotes.
fn quoted(word: &[u8]) -> String {
    format!("\"{}\"", escaped(word).replace('"', "\\\""))
}
