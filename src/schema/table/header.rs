//! Pairing the names of a header with the fields of a schema.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::preset::delimited::{Settings, count};
use crate::preset::{Cause, Fault};
use crate::schema::descriptor::quoted;
use crate::schema::{FieldsMatch, Schema};

/// A column's name, and where it stands in the header.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    at: usize,
}

/// The names of a header whose frame is sound.
pub(super) fn names_in(settings: &Settings, header: &[u8]) -> Vec<Name> {
    let (mut names, mut scratch) = (Vec::new(), Vec::new());
    settings.grammar.read(header, |field| {
        let text =
            String::from_utf8_lossy(settings.grammar.value(&header[field.clone()], &mut scratch));
        names.push(Name { text: text.into_owned(), at: field.start });
    });
    names
}

/// Which field each column is. Where the header is wrong, it is the one that was likely meant, so
/// that one wrong name does not make every record bad.
#[derive(Clone, Debug, Default)]
pub(super) struct Pairing {
    pub columns: Vec<Option<usize>>,
    /// The number of columns that were known by their names.
    pub named: usize,
    pub faults: Vec<Fault>,
    /// What the schema allows, but may not be meant.
    pub warnings: Vec<String>,
}

impl Pairing {
    pub fn by_place(schema: &Schema) -> Pairing {
        Pairing { columns: (0..schema.fields().len()).map(Some).collect(), ..Pairing::default() }
    }

    /// `end` is where the header's last name ends.
    pub fn by_names(schema: &Schema, names: &[Name], end: usize) -> Pairing {
        Pairing::in_mode(schema, schema.fields_match(), names, end)
    }

    pub fn in_mode(schema: &Schema, mode: FieldsMatch, names: &[Name], end: usize) -> Pairing {
        let pairing = Pairing { columns: vec![None; names.len()], ..Pairing::default() };
        let column_of = vec![None; schema.fields().len()];
        let mut matcher = Matcher { schema, mode, names, end, column_of, pairing };
        matcher.pair_equal_names();
        matcher.pair_like_names();
        matcher.pairing.named = matcher.pairing.columns.iter().flatten().count();
        if matcher.pairing.named == 0 && names.len().max(schema.fields().len()) > 1 {
            return matcher.without_a_name();
        }
        if mode == FieldsMatch::Exact {
            matcher.report_moved();
            matcher.pair_renamed();
        }
        matcher.report_extra();
        matcher.report_missing();
        matcher.pairing
    }
}

struct Matcher<'a> {
    schema: &'a Schema,
    mode: FieldsMatch,
    names: &'a [Name],
    end: usize,
    /// The column of each field.
    column_of: Vec<Option<usize>>,
    pairing: Pairing,
}

impl<'a> Matcher<'a> {
    fn wanted(&self, field: usize) -> &'a str {
        self.schema.fields()[field].name()
    }

    fn pair(&mut self, column: usize, field: usize) {
        (self.pairing.columns[column], self.column_of[field]) = (Some(field), Some(column));
    }

    fn report(&mut self, column: usize, message: String) {
        let name = &self.names[column];
        let wanted = self.pairing.columns[column].map(|field| self.wanted(field));
        let fault = Fault::new(Cause::Header, name.at, message).with_value(name.text.as_bytes());
        self.pairing.faults.push(fault.in_field(column + 1, wanted));
    }

    /// The columns and fields that are left, and have equal keys, each in its order.
    fn matches(&self, key: impl Fn(&str) -> String) -> Vec<(usize, usize)> {
        let mut free: FxHashMap<String, VecDeque<usize>> = FxHashMap::default();
        for field in (0..self.column_of.len()).filter(|&field| self.column_of[field].is_none()) {
            free.entry(key(self.wanted(field))).or_default().push_back(field);
        }
        let columns =
            (0..self.names.len()).filter(|&column| self.pairing.columns[column].is_none());
        let found = |column: usize| {
            Some((column, free.get_mut(&key(&self.names[column].text))?.pop_front()?))
        };
        columns.filter_map(found).collect()
    }

    fn pair_equal_names(&mut self) {
        for index in 0..self.names.len().min(self.column_of.len()) {
            if self.names[index].text == self.wanted(index) {
                self.pair(index, index);
            }
        }
        for (column, field) in self.matches(str::to_owned) {
            self.pair(column, field);
        }
    }

    fn pair_like_names(&mut self) {
        let is_seen = |c: &char| !c.is_whitespace() && !matches!(c, '\u{feff}' | '\u{200b}');
        let folded =
            |name: &str| name.chars().filter(is_seen).flat_map(char::to_lowercase).collect();
        for (column, field) in self.matches(folded) {
            let (found, wanted) = (quoted(&self.names[column].text), quoted(self.wanted(field)));
            let difference = format!("{found}, which differs from {wanted} only in case or spaces");
            let is_optional = !self.schema.fields()[field].is_required();
            let has_other = || self.pairing.columns.iter().any(Option::is_some);
            if self.mode == FieldsMatch::Partial && is_optional && has_other() {
                self.pairing.warnings.push(format!("the column {difference}, is not checked"));
            } else {
                self.pair(column, field);
                self.report(column, format!("the header has {difference}"));
            }
        }
    }

    fn without_a_name(self) -> Pairing {
        let fields = self.column_of.len();
        let message = format!(
            "the header has none of the schema's names: it has {}, the first {}, where the schema \
             has {}, the first {}",
            count(self.names.len() as u64, "column"),
            quoted(&self.names[0].text),
            count(fields as u64, "field"),
            quoted(self.wanted(0)),
        );
        let is_by_place = self.mode == FieldsMatch::Exact && fields == self.names.len();
        let pairing = if is_by_place { Pairing::by_place(self.schema) } else { self.pairing };
        Pairing { faults: vec![Fault::new(Cause::Header, 0, message)], ..pairing }
    }

    /// Blames as few columns as it can: those outside the longest sequence that is in order.
    fn report_moved(&mut self) {
        let paired = self.pairing.columns.iter().enumerate();
        let paired: Vec<(usize, usize)> =
            paired.filter_map(|(column, field)| Some((column, (*field)?))).collect();
        // For each length, the sequence that ends lowest; for each pair, the one before it.
        let (mut ends, mut before): (Vec<usize>, Vec<Option<usize>>) = (Vec::new(), Vec::new());
        for (index, &(_, field)) in paired.iter().enumerate() {
            let length = ends.partition_point(|&end| paired[end].1 < field);
            before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
            match ends.get_mut(length) {
                Some(end) => *end = index,
                None => ends.push(index),
            }
        }
        let mut is_in_order = vec![false; paired.len()];
        for index in std::iter::successors(ends.last().copied(), |&index| before[index]) {
            is_in_order[index] = true;
        }
        for (&(column, field), _) in
            paired.iter().zip(is_in_order).filter(|(_, is_in_order)| !is_in_order)
        {
            let name = quoted(self.wanted(field));
            let place = match field == column {
                true => "its neighbours have changed sides".to_owned(),
                false => format!(
                    "it is column {} here, and field {} of the schema",
                    column + 1,
                    field + 1
                ),
            };
            self.report(column, format!("the column {name} has moved: {place}"));
        }
    }

    fn pair_renamed(&mut self) {
        for index in 0..self.names.len().min(self.column_of.len()) {
            let is_free = self.pairing.columns[index].is_none() && self.column_of[index].is_none();
            if is_free && self.names.len() == self.column_of.len() {
                self.pair(index, index);
                let (found, wanted) = (quoted(&self.names[index].text), quoted(self.wanted(index)));
                self.report(
                    index,
                    format!("the column {wanted} is missing: the header has {found} in its place"),
                );
            }
        }
    }

    fn report_extra(&mut self) {
        let may_have_more = matches!(self.mode, FieldsMatch::Subset | FieldsMatch::Partial);
        let mut known: FxHashMap<&str, usize> = FxHashMap::default();
        for (field, column) in self.column_of.iter().enumerate() {
            known.extend(column.map(|column| (self.wanted(field), column)));
        }
        for (column, name) in self.names.iter().enumerate() {
            let message = match known.get(name.text.as_str()) {
                _ if self.pairing.columns[column].is_some() => continue,
                Some(other) => format!(
                    "the column {} is extra: column {} has that name too",
                    quoted(&name.text),
                    other + 1
                ),
                None if may_have_more => continue,
                None if name.text.is_empty() && column + 1 == self.names.len() => {
                    "the header ends in a delimiter, which makes an extra column with no name"
                        .to_owned()
                }
                None => format!(
                    "the column {} is extra: the schema has no such field",
                    quoted(&name.text)
                ),
            };
            self.report(column, message);
        }
    }

    fn report_missing(&mut self) {
        let may_have_fewer = matches!(self.mode, FieldsMatch::Superset | FieldsMatch::Partial);
        for (field, column) in self.schema.fields().iter().zip(&self.column_of) {
            let is_needed = !may_have_fewer || field.is_required() || self.pairing.named == 0;
            if column.is_none() && is_needed {
                let why =
                    if may_have_fewer && field.is_required() { ", and it is required" } else { "" };
                let message = format!("the column {} is missing{why}", quoted(field.name()));
                self.pairing.faults.push(Fault::new(Cause::Header, self.end, message));
            }
        }
    }
}
