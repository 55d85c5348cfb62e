//! Holding a whole table to a schema.
//!
//! | file | part |
//! |---|---|
//! | `header` | which field each column is |
//! | `typed` | the table as a format of records |
//! | `prover` | the fields' automata, joined into one for the record |
//! | `keys`, `key_set` | the keys of a block's records, and all that were seen |
//! | `advice`, `forms` | what would fit a column that fails |

mod advice;
pub(crate) mod forms;
mod header;
mod key_set;
mod keys;
mod prover;
#[cfg(test)]
mod tests;
mod typed;

use std::sync::Arc;

use self::header::{Pairing, names_in};
use self::typed::Typed;
use super::{FieldsMatch, Schema};
use crate::preset::Preset;
use crate::preset::delimited::{Judge, Settings, USUAL, count, without_mark};
use crate::preset::format::Format;
use crate::{Error, ErrorKind, Language, Result};

/// A schema, and how its tables are written.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    schema: Schema,
    /// As the user wrote them. The text must be UTF-8 even if they do not say so.
    asked: Settings,
}

impl Table {
    pub fn new(schema: Schema, preset: &Preset) -> Result<Table> {
        let mismatch = |message: String| Err(Error::new(ErrorKind::Mismatch, message));
        let Some(asked) = preset.delimited().map(|delimited| delimited.known()) else {
            return mismatch(format!("a schema describes csv or tsv, not {preset}"));
        };
        let fields = schema.fields().len();
        let is_by_place = !asked.has_header
            || matches!(schema.fields_match(), FieldsMatch::Exact | FieldsMatch::Equal);
        if let Some(columns) = asked.columns.filter(|&columns| is_by_place && columns != fields) {
            let fields = count(fields as u64, "field");
            return mismatch(format!(
                "the schema has {fields}, but the preset says columns={columns}"
            ));
        }
        Ok(Table { schema, asked })
    }

    /// The settings with which the input's start is read.
    fn open_settings(&self) -> Settings {
        let columns = (!self.asked.has_header).then_some(self.schema.fields().len());
        Settings { columns, ..self.asked }
    }

    /// Whether more of the input than `head` could change what is learnt.
    pub fn wants_more(&self, head: &[u8]) -> bool {
        self.open_settings().wants_more(head)
    }

    /// Takes the delimiter and the order of the columns from an input's start.
    pub fn learn(&self, head: &[u8]) -> Result<Bound> {
        self.bind(head).map(|typed| Bound(Arc::new(typed)))
    }

    fn bind(&self, head: &[u8]) -> Result<Typed> {
        let (open, text) = (self.open_settings(), without_mark(head));
        let read = |settings: Settings| {
            let fixed = settings.learn(head)?;
            let names =
                Judge::new(settings, fixed).header(&text).map(|at| names_in(&fixed, &text[at]));
            let pairing = match names {
                Some(names) => Pairing::by_names(&self.schema, &names, 0),
                None => Pairing::by_place(&self.schema),
            };
            Ok::<_, Error>((fixed, pairing))
        };
        let (mut fixed, mut pairing) = read(open)?;
        let is_sure = pairing.faults.is_empty() && pairing.named == pairing.columns.len();
        if open.has_header && !open.has_delimiter && !(is_sure && pairing.named > 1) {
            // The names say better than any count which delimiter it is.
            let others = [b','].into_iter().chain(USUAL).filter(|&d| !open.grammar.is_markup(d));
            for (other, paired) in others.filter_map(|d| read(open.with_delimiter(d)).ok()) {
                let is_list = other.grammar.delimiter == b',' && other.columns == Some(1);
                if paired.named > pairing.named
                    || is_list && paired.named == 1 && pairing.named == 1
                {
                    (fixed, pairing) = (other, paired);
                }
            }
        }
        fixed.columns = self.asked.columns.or(fixed.columns);
        Ok(Typed::new(self.clone(), fixed, pairing))
    }

    /// The tables whose columns stand in the schema's order, and what that language leaves out.
    pub fn language(&self) -> Result<(Language, Vec<String>)> {
        let fixed = Settings { columns: Some(self.schema.fields().len()), ..self.asked };
        let typed = Typed::new(self.clone(), fixed, Pairing::by_place(&self.schema));
        let (language, mut left_out) = typed.file_language()?;
        if self.asked.has_header && self.schema.fields_match() != FieldsMatch::Exact {
            left_out.push(
                "fieldsMatch is not followed: the columns must be the schema's, in its order"
                    .into(),
            );
        }
        Ok((language, left_out))
    }
}

/// A [`Table`] with nothing left to learn.
#[derive(Clone, Debug)]
pub(crate) struct Bound(Arc<Typed>);

impl Bound {
    /// Among those learnt from one table, the same for two that check alike.
    pub fn key(&self) -> String {
        format!("{} {} {:?}", self.0.judge.fixed, self.0.is_matched, self.0.columns)
    }

    pub fn format(&self) -> Arc<dyn Format> {
        self.0.clone()
    }

    /// What an accepted input is.
    pub fn describe(&self) -> String {
        let columns = self.0.columns.len();
        let known = self.0.columns.iter().flatten().count();
        let shape = self.0.judge.fixed.describe();
        match known {
            _ if known == columns => format!("{shape}, under the schema"),
            0 => format!("{shape}; no column is the schema's"),
            _ => format!("{shape}; {} under the schema", count(known as u64, "column")),
        }
    }

    /// Whole files with this header, and a sentence for each thing that the language leaves out.
    pub fn language(&self) -> Result<(Language, Vec<String>)> {
        if self.0.is_matched {
            return self.0.file_language();
        }
        let asked = self.0.table.asked.with_delimiter(self.0.judge.grammar.delimiter);
        Table { asked, schema: self.0.table.schema.clone() }.language()
    }

    /// One record. It takes at least all that are sound.
    pub fn record_language(&self) -> Result<Language> {
        Ok(self.0.record_language())
    }
}
