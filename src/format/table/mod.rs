//! Transition tables, as people type them and as spreadsheets save them.
//!
//! Nothing in such a file says where the table is or what separates its cells. The reader
//! starts from the *anchor*, the first line that marks a start state. That line shows the
//! separator and the width; the header is found above it and the table's end below.

mod cells;
mod extent;
pub mod syntax;

use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Others};
use super::label::{self, Label};
use super::options::{Labels, ReadOptions};
use super::text::{at_line, shown};
use crate::automaton::StateId;
use crate::{Error, ErrorKind, Result};
use cells::Separator;
use extent::Table;
use syntax::Marked;

/// Whether a line opens with a start or final mark, which tells a table of numbers from AT&T text.
pub fn has_marks(text: &str) -> bool {
    let is_marked = |line: &str| {
        !line.trim_start().starts_with(char::is_numeric) && syntax::leading_marks(line).has_mark()
    };
    text.lines().any(is_marked)
}

pub fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let lines = cells::lines(text);
    let unknown = |cause: &dyn Display| {
        let formats = "JFLAP, AT&T, DOT, JSON or a table with `->` before its start state";
        Error::new(
            ErrorKind::Format,
            format!("the file is not an automaton in {formats} ({cause})"),
        )
    };
    let anchor = extent::anchor(&lines).ok_or_else(|| unknown(&"a table has two lines or more"))?;
    let attempt = |separator| build(&Table::find(&lines, anchor, separator)?, options);
    let (likeliest, others) = Separator::candidates(&lines, anchor);
    let draft = attempt(likeliest)
        .or_else(|error| others.into_iter().find_map(|other| attempt(other).ok()).ok_or(error));
    let is_marked = syntax::leading_marks(&lines[anchor].text).has_mark();
    draft.map_err(|error| match error.kind() {
        ErrorKind::Format if !is_marked && !lines[anchor].follows_rule => {
            unknown(&format_args!("as a table, {error}"))
        }
        _ => error,
    })
}

fn build(table: &Table, options: &ReadOptions) -> Result<Draft> {
    let mut draft = Draft::new(Others::OfAlphabet, options.labels);
    table.warnings.iter().for_each(|(topic, warning)| draft.warn(topic, || warning.clone()));
    let mut columns: Vec<Vec<Label>> = Vec::new();
    for heading in &table.header.cells[1..] {
        let line = table.header.line;
        let labels = match options.labels {
            _ if heading.is_empty() => Vec::new(),
            Labels::Literal => vec![Label::literal(heading)],
            _ => {
                let items = label::split_list(heading, ',').into_iter();
                items.map(|item| draft.label(line, item)).collect::<Result<_>>()?
            }
        };
        labels.iter().try_for_each(|label| draft.add_symbol(label))?;
        columns.push(labels);
    }

    let mut sets: FxHashMap<Vec<&str>, StateId> = FxHashMap::default();
    let mut states: Vec<StateId> = Vec::new();
    for row in &table.rows {
        let Marked { is_start, is_final, name } = Marked::of(&row.cells[0]);
        if name.is_empty() || name.ends_with([',', ';']) {
            return Err(at_line(row.line, "the row names no state"));
        }
        if draft.find(name).is_some() {
            return Err(at_line(row.line, format!("a second row is named {}", shown(name))));
        }
        let state = draft.state(name, label::unquote(name).as_deref().unwrap_or(name))?;
        if is_start {
            draft.add_start(state);
        }
        if is_final {
            draft.add_final(state);
        }
        if name.starts_with('{') {
            sets.insert(syntax::members(name), state);
        }
        states.push(state);
    }

    for (row, &from) in table.rows.iter().zip(&states) {
        for (cell, labels) in row.cells[1..].iter().zip(&columns) {
            let targets = targets(cell, &draft, &sets)
                .map_err(|name| at_line(row.line, format!("no row is named {}", shown(name))))?;
            if labels.is_empty() && !targets.is_empty() {
                return Err(at_line(row.line, format!("no symbol stands above {}", shown(cell))));
            }
            for to in targets {
                labels.iter().try_for_each(|label| draft.add_arc(from, label, to))?;
            }
        }
    }
    Ok(draft)
}

/// The states that a cell names, or the name that no row has.
fn targets<'a>(
    cell: &'a str,
    draft: &Draft,
    sets: &FxHashMap<Vec<&str>, StateId>,
) -> Result<Vec<StateId>, &'a str> {
    let name = Marked::of(cell).name;
    if name.is_empty() && !cell.trim().is_empty() {
        return Err(cell);
    }
    if let Some(state) = draft.find(name) {
        return Ok(vec![state]);
    }
    let members = syntax::members(name);
    if let Some(&state) = sets.get(&members).filter(|_| name.starts_with('{')) {
        return Ok(vec![state]);
    }
    let target = |member: &'a str| match draft.find(member) {
        None if syntax::is_dead(member) => None,
        found => Some(found.ok_or(member)),
    };
    members.into_iter().filter_map(target).collect()
}
