//! `primaryKey`, `uniqueKeys` and `unique`.
//!
//! Each thread finds the keys of its block, reduces them to their logical values and hashes them.
//! Only entering them in the set is done in order, so that the first of two equal keys is the
//! sound one whatever the number of threads.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use super::key_set::{KeySet, Tag};
use crate::preset::delimited::{Cells, Grammar, Judge};
use crate::preset::format::{Keys, Kind, Ledger, Span};
use crate::preset::{Cause, Fault};
use crate::schema::descriptor::quoted;
use crate::schema::{Field, Schema};
use crate::{Error, ErrorKind, Result};

/// So many keys are looked up together.
const BATCH: usize = 32;

/// One key of a table.
#[derive(Clone, Debug)]
pub(super) struct KeyColumns {
    is_primary: bool,
    parts: Vec<(usize, Field)>,
}

impl KeyColumns {
    /// A key of which a column is absent has a missing value in every record, and so is left out.
    pub fn of(schema: &Schema, columns: &[Option<usize>]) -> Vec<KeyColumns> {
        let mut column_of = vec![None; schema.fields().len()];
        for (column, field) in columns.iter().enumerate() {
            field.inspect(|&field| column_of[field] = Some(column));
        }
        let part = |&field: &usize| Some((column_of[field]?, schema.fields()[field].clone()));
        let keys = schema.keys().iter().filter_map(|key| {
            let parts = key.fields.iter().map(part).collect::<Option<_>>()?;
            Some(KeyColumns { is_primary: key.is_primary, parts })
        });
        keys.collect()
    }

    fn fault(&self, grammar: &Grammar, record: &[u8], earlier: u64) -> Fault {
        let (mut places, mut scratch) = (Vec::new(), Vec::new());
        grammar.read(record, |place| places.push(place));
        let mut value = |column: usize| {
            String::from_utf8_lossy(grammar.value(&record[places[column].clone()], &mut scratch))
                .into_owned()
        };
        let (column, field) = &self.parts[0];
        let what = if self.is_primary { "primary key" } else { "unique key" };
        let first = value(*column);
        let message = match (self.parts.len(), self.is_primary) {
            (1, true) => format!("{} repeats the {what} of record {earlier}", quoted(&first)),
            (1, false) => {
                format!("{} must be unique, but repeats record {earlier}", quoted(&first))
            }
            _ => {
                let names: Vec<&str> = self.parts.iter().map(|(_, field)| field.name()).collect();
                let values: Vec<String> =
                    self.parts.iter().map(|(column, _)| quoted(&value(*column))).collect();
                format!(
                    "({}) repeats the {what} ({}) of record {earlier}",
                    values.join(", "),
                    names.join(", ")
                )
            }
        };
        let fault = Fault::new(Cause::Duplicate, places[*column].start, message);
        fault.with_value(first.as_bytes()).in_field(column + 1, Some(field.name()))
    }
}

#[derive(Clone, Debug)]
struct Entry {
    tag: Tag,
    span: u32,
    /// Where a long key's bytes end. They begin where the previous entry's end.
    end: usize,
}

/// The values that one key has in a block.
#[derive(Debug, Default)]
pub(super) struct BlockKeys {
    entries: Vec<Entry>,
    bytes: Vec<u8>,
}

/// A record with a value that is missing or not of its type has no key. A record with another
/// fault has one, if its fields are surely in their columns.
pub(super) fn block_keys(
    judge: &Judge,
    keys: &[KeyColumns],
    hasher: &RandomState,
    text: &[u8],
    spans: &[Span],
) -> Vec<BlockKeys> {
    let (grammar, seed) = (&judge.grammar, hasher.hash_one(0u8));
    let empty = |_| BlockKeys { entries: Vec::with_capacity(spans.len()), bytes: Vec::new() };
    let mut found: Vec<BlockKeys> = keys.iter().map(empty).collect();
    let (mut cells, mut scratch, mut index) = (Cells::default(), Vec::new(), 0);
    for run in spans.chunk_by(|a, b| a.kind == Kind::Sound && b.kind == Kind::Sound) {
        let (first, place) = (index, run[0].start as usize..run[run.len() - 1].end as usize);
        let text = &text[place];
        index += run.len();
        let is_regular = || {
            let shape = grammar.read(text, drop);
            !grammar.is_comment(text) && shape.stray.is_none() && shape.fields == judge.columns
        };
        if !(run[0].kind == Kind::Sound || run[0].kind == Kind::Faulty && is_regular()) {
            continue;
        }
        cells.find(grammar, text, judge.columns);
        for (key, BlockKeys { entries, bytes }) in keys.iter().zip(&mut found) {
            for row in 0..run.len() {
                let start = bytes.len();
                let is_whole = key.parts.iter().all(|(column, field)| {
                    let (begin, place) = (bytes.len(), cells.field(grammar, text, row, *column));
                    let value = str::from_utf8(grammar.value(&text[place], &mut scratch));
                    let has_value = value.is_ok_and(|value| field.write_key(value, bytes));
                    if key.parts.len() > 1 {
                        mark_length(bytes, bytes.len() - begin);
                    }
                    has_value
                });
                let tag = is_whole.then(|| Tag::of(&bytes[start..], hasher, seed));
                if !tag.is_some_and(Tag::is_long) {
                    bytes.truncate(start);
                }
                entries.extend(tag.map(|tag| Entry {
                    tag,
                    span: (first + row) as u32,
                    end: bytes.len(),
                }));
            }
        }
    }
    found
}

/// Ends a part of a key so that the parts can be told apart, from the last to the first.
fn mark_length(bytes: &mut Vec<u8>, length: usize) {
    if length >= 255 {
        bytes.extend(length.to_le_bytes());
    }
    bytes.push(length.min(255) as u8);
}

impl BlockKeys {
    fn bytes_of(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |before| self.entries[before].end)..self.entries[index].end
    }
}

pub(super) struct KeyLedger {
    grammar: Grammar,
    keys: Vec<(KeyColumns, KeySet)>,
    /// The record that each span of the latest block is.
    records: Vec<u64>,
}

impl KeyLedger {
    pub fn new(grammar: Grammar, keys: &[KeyColumns]) -> KeyLedger {
        let keys = keys.iter().map(|key| (key.clone(), KeySet::new())).collect();
        KeyLedger { grammar, keys, records: Vec::new() }
    }
}

impl Ledger for KeyLedger {
    fn enter(
        &mut self,
        keys: &Keys,
        text: &[u8],
        spans: &[Span],
        from: usize,
        mut number: u64,
        repeats: &mut Vec<(usize, Fault)>,
    ) -> Result<()> {
        let blocks: &Vec<BlockKeys> = keys.downcast_ref().expect("the keys are this format's own");
        self.records.clear();
        self.records.extend(spans[from..].iter().map(|span| {
            let next = number + u64::from(span.kind != Kind::Skipped);
            std::mem::replace(&mut number, next)
        }));
        for ((key, set), block) in self.keys.iter_mut().zip(blocks) {
            let first = block.entries.partition_point(|entry| (entry.span as usize) < from);
            for (index, entry) in block.entries.iter().enumerate().skip(first) {
                if (index - first) % BATCH == 0 {
                    set.prepare(block.entries[index..].iter().take(BATCH).map(|entry| entry.tag));
                }
                let span = entry.span as usize;
                let (record, bytes) =
                    (self.records[span - from], &block.bytes[block.bytes_of(index)]);
                let earlier = set.enter(entry.tag, bytes, record).map_err(|_| {
                    let message = format!("the keys of {record} records do not fit in memory");
                    Error::new(ErrorKind::Limit, message)
                })?;
                if let Some(earlier) = earlier {
                    repeats.push((
                        span,
                        key.fault(&self.grammar, &text[spans[span].range()], earlier),
                    ));
                }
            }
        }
        repeats.sort_by_key(|&(span, _)| span);
        Ok(())
    }
}
