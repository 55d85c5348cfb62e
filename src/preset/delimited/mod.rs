//! CSV and TSV.
//!
//! | file | part |
//! |---|---|
//! | `settings` | what a user can say |
//! | `sample`, `learn`, `foreign` | what is taken from the input's start |
//! | `grammar` | what each byte is to a field |
//! | `judge`, `split` | reading one record, and finding many |
//! | `machine`, `automaton` | the automata: for the usual grammar, and for any with typed fields |
//! | `advice`, `doubts` | the settings that would read a rejected input, and warnings of any |
//! | `plain` | all this as a format of records |

mod advice;
mod automaton;
mod doubts;
pub(crate) mod foreign;
mod grammar;
mod judge;
mod learn;
mod machine;
mod plain;
mod sample;
mod settings;
mod split;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use self::advice::Change;
pub(crate) use self::automaton::{any_value, one_value};
pub(crate) use self::grammar::{Grammar, Text};
pub(crate) use self::judge::Judge;
pub(crate) use self::learn::{USUAL, without_mark};
pub(crate) use self::plain::Plain;
pub(crate) use self::settings::{Dialect, SETTINGS, Settings, can_delimit, can_mark, count};
pub(crate) use self::split::Cells;
use crate::Result;
use crate::language::{Expr, Language};
use crate::preset::format::Format;

/// The preset `csv` or `tsv`, before or after it has learnt from an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Delimited {
    /// What the user said.
    asked: Settings,
    /// That, and what was learnt.
    known: Settings,
    /// Whether the input was found to have nothing to learn from. Only descriptions use it.
    is_empty: bool,
}

impl Delimited {
    /// Reads settings such as `columns=8,delimiter=semicolon`.
    pub fn parse(dialect: Dialect, settings: &str) -> Result<Delimited> {
        let asked = Settings::parse(dialect, settings)?;
        Ok(Delimited { asked, known: asked, is_empty: false })
    }

    /// The inverse of `parse`.
    pub fn settings(&self) -> String {
        self.known.list()
    }

    pub fn known(&self) -> Settings {
        self.known
    }

    pub fn learns(&self) -> bool {
        self.known.learns()
    }

    pub fn wants_more(&self, head: &[u8]) -> bool {
        self.known.wants_more(head)
    }

    pub fn learn(&self, head: &[u8]) -> Result<Delimited> {
        let is_empty = self.learns() && head.len() <= 3 && without_mark(head).is_empty();
        Ok(Delimited { asked: self.asked, known: self.known.learn(head)?, is_empty })
    }

    pub fn skip_nothing(&mut self) {
        (self.asked.skip, self.known.skip) = (Some(0), Some(0));
    }

    /// Whether a record can be more than a line, or a line less than a record.
    pub fn spans_lines(&self) -> bool {
        self.known.grammar.quote.is_some() || !self.known.has_usual_grammar()
    }

    /// Whether only the engine of records gives the right lines.
    pub fn needs_engine(&self) -> bool {
        self.known.grammar.line_end != b'\n'
    }

    pub fn language(&self) -> Result<Language> {
        let (columns, known) = (self.columns()?, &self.known);
        Ok(match known.has_usual_grammar() {
            true => Language::from_expr(Expr::Machine(machine::machine(known, columns))),
            false => known.grammar.file(known.lines_to_skip(), None, &vec![&any_value(); columns]),
        })
    }

    pub fn format(&self) -> Result<Arc<dyn Format>> {
        self.columns()?;
        Ok(Arc::new(Plain(Judge::new(self.asked, self.known))))
    }

    fn columns(&self) -> Result<usize> {
        self.known.columns.ok_or_else(|| {
            let name = self.known.dialect.name();
            settings::bad_spec(format!(
                "{name} takes its number of columns from an input, and there is none here: \
                 give it, as in {name}:columns=8"
            ))
        })
    }

    pub fn describe(&self) -> String {
        match self.is_empty {
            true => self.known.dialect.name().to_ascii_uppercase() + " with no record at all",
            false => self.known.describe(),
        }
    }
}
