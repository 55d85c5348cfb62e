//! What would fit a table that fails: another dialect, or other properties for a field. Each is
//! tried on the input's start and on some bad records before it is advised.

use super::Table;
use super::forms::{MISSING, TRUTHS, is_grouped, json, json_list, layouts};
use super::header::{Pairing, names_in};
use super::typed::Typed;
use crate::preset::Cause;
use crate::preset::delimited::{Change, Settings, USUAL};
use crate::preset::format::{Evidence, Format, Frame};
use crate::schema::descriptor::quoted;
use crate::schema::{Field, FieldsMatch};

/// The most columns that get advice, and the most values of each that it is tried on.
const MOST_COLUMNS: usize = 16;
const MOST_VALUES: usize = 200;

/// The most lines in which a header is looked for.
const MOST_LINES: usize = 64;

/// Properties of a field, each with its value as JSON.
type Patch = Vec<(&'static str, String)>;

impl Typed {
    pub(super) fn advise_dialect(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let (schema, asked) = (&self.table.schema, self.table.asked);
        let mut more: Vec<Change> = Vec::new();
        let header = self.judge.header(evidence.head).map(|header| &evidence.head[header]);
        let pairing =
            header.map(|header| Pairing::by_names(schema, &names_in(&self.judge.fixed, header), 0));
        if pairing.as_ref().is_some_and(|pairing| pairing.named == 0) {
            more.extend(self.lines_above_header(evidence.head).map(Change::Title));
            more.push(Change::NoHeader);
        }
        let try_with = |judges_values: bool| {
            let reread = |settings: Settings, head: &[u8]| {
                let asked = Settings { columns: asked.columns, ..settings };
                let mut typed = Table { schema: schema.clone(), asked }.bind(head).ok()?;
                typed.judges_values = judges_values;
                let is_paired = typed.columns.iter().any(Option::is_some);
                let is_worth = settings == self.judge.asked
                    || is_paired && (judges_values || settings.has_header);
                is_worth.then(|| Box::new(typed) as Box<dyn Format>)
            };
            self.judge.advise(evidence, &more, false, &reread)
        };
        let is_duplicate = evidence.tally.iter().all(|count| count.cause == Cause::Duplicate);
        let mut advice = if is_duplicate { Vec::new() } else { try_with(true) };
        let is_of_value = |cause| {
            matches!(cause, Cause::Type | Cause::Required | Cause::Constraint | Cause::Duplicate)
        };
        if advice.is_empty() && !evidence.tally.iter().all(|count| is_of_value(count.cause)) {
            advice = try_with(false);
        }
        if advice.is_empty()
            && pairing.is_some_and(|pairing| pairing.named > 0 && !pairing.faults.is_empty())
        {
            advice.extend(header.and_then(|header| self.other_match(header)));
        }
        advice
    }

    /// The number of lines above the first that holds most of the schema's names.
    fn lines_above_header(&self, head: &[u8]) -> Option<usize> {
        let (schema, fixed) = (&self.table.schema, self.judge.fixed);
        let is_header = |line: &[u8]| {
            USUAL.into_iter().chain([fixed.grammar.delimiter]).any(|delimiter| {
                let names = names_in(&fixed.with_delimiter(delimiter), line);
                !names.is_empty()
                    && 2 * Pairing::by_names(schema, &names, 0).named
                        > names.len().min(schema.fields().len())
            })
        };
        let lines = head.split_inclusive(|&byte| byte == fixed.grammar.line_end);
        lines.take(MOST_LINES).position(is_header).filter(|&lines| lines > 0)
    }

    /// The `fieldsMatch` under which this header is right.
    fn other_match(&self, header: &[u8]) -> Option<String> {
        let (schema, names) = (&self.table.schema, names_in(&self.judge.fixed, header));
        let modes = [
            ("equal", FieldsMatch::Equal),
            ("subset", FieldsMatch::Subset),
            ("superset", FieldsMatch::Superset),
        ];
        let fits = |(_, mode): &(&str, FieldsMatch)| {
            Pairing::in_mode(schema, *mode, &names, 0).faults.is_empty()
        };
        let (name, _) = modes.into_iter().find(fits)?;
        Some(format!("the header would fit \"fieldsMatch\": \"{name}\""))
    }

    pub(super) fn advise_columns(&self, evidence: &Evidence<'_>) -> Vec<String> {
        let counts = evidence
            .tally
            .iter()
            .filter(|count| matches!(count.cause, Cause::Type | Cause::Required));
        let mut counts: Vec<_> =
            counts.filter_map(|count| Some((count.field? - 1, count))).take(MOST_COLUMNS).collect();
        counts.sort_by_key(|&(column, _)| column);
        let records =
            evidence.records - u64::from(self.judge.fixed.has_header).min(evidence.records);
        let advice = counts.into_iter().filter_map(|(column, count)| {
            let field = self.field(column)?;
            let is_most = 2 * count.faults > records;
            let what = match count.cause {
                Cause::Required if is_most && records > 1 => {
                    "most records have no value, which would fit \"required\": false".to_owned()
                }
                Cause::Required => return None,
                _ => what_fits(field, &self.values_of(column, evidence), is_most)?,
            };
            Some(format!("{}: {what}", quoted(field.name())))
        });
        advice.collect()
    }

    /// Some values of a column: those at the input's start, and those of later bad records.
    fn values_of(&self, column: usize, evidence: &Evidence<'_>) -> Vec<String> {
        let (grammar, mut values, mut scratch) = (&self.judge.grammar, Vec::new(), Vec::new());
        let mut at = self.preamble(evidence.head, true).map_or(0, |preamble| preamble.len);
        while at < evidence.head.len() && values.len() < MOST_VALUES {
            let text = &evidence.head[at..];
            let Frame::Sound(len) = self.frame(text, evidence.is_whole) else {
                at += grammar.line_len(text);
                continue;
            };
            let mut places = Vec::new();
            if grammar.read(text, |place| places.push(place)).fields == self.columns.len() {
                let value = grammar.value(&text[places[column].clone()], &mut scratch);
                values.push(String::from_utf8_lossy(value).into_owned());
            }
            at += len;
        }
        let faults = evidence.specimens.iter().flat_map(|specimen| &specimen.faults);
        let later = faults
            .filter(|fault| fault.field() == Some(column + 1) && fault.offset() >= at as u64 + 3);
        values.extend(later.filter_map(|fault| fault.value().map(str::to_owned)));
        values
    }
}

/// `is_most` says that most records of the whole input fail.
fn what_fits(field: &Field, values: &[String], is_most: bool) -> Option<String> {
    let present = values.iter().map(String::as_str).filter(|value| !field.is_missing(value));
    let is_of_type = |field: &Field, value: &str| field.kind().check(value).is_ok();
    let is_absent = |value: &&str| MISSING.contains(value) && !is_of_type(field, value);
    let (absent, present): (Vec<&str>, Vec<&str>) = present.partition(is_absent);
    let missing = (!absent.is_empty() && !field.is_required()).then(|| {
        let more = MISSING.into_iter().filter(|word| absent.contains(word));
        format!("\"missingValues\": {}", json_list(field.missing_values().chain(more)))
    });
    let failing = present.iter().filter(|value| !is_of_type(field, value)).count();

    let mut fitting: Vec<(usize, Patch)> = Vec::new();
    if failing > 0 && (is_most || 2 * failing > present.len()) {
        for patch in patches(field, &present) {
            let properties: Vec<(&str, &str)> =
                patch.iter().map(|(key, value)| (*key, &value[..])).collect();
            // A bound is written in the old format, and would be a mistake in the new.
            let properties =
                [&properties[..], &[("constraints", "{}"), ("categories", "null")]].concat();
            let Some(patched) = field.with(&properties) else { continue };
            let left = present.iter().filter(|value| !is_of_type(&patched, value)).count();
            if 4 * left <= failing {
                fitting.push((left, patch));
            }
        }
    }
    let best = fitting.iter().map(|(left, patch)| (*left, patch.len())).min();
    let equals = fitting.iter().filter(|(left, patch)| Some((*left, patch.len())) == best);
    let written = |patch: &Patch| {
        patch
            .iter()
            .map(|(key, value)| format!("\"{key}\": {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    // A type's default form needs no rival that spells it out.
    let has_layout = |patch: &Patch| patch.iter().any(|(_, value)| value.contains('%'));
    let is_dated = fitting.iter().any(|(_, patch)| has_layout(patch));
    let is_default = is_dated && equals.clone().next().is_some_and(|(_, patch)| !has_layout(patch));
    let fits: Vec<String> =
        equals.take(if is_default { 1 } else { 2 }).map(|(_, patch)| written(patch)).collect();
    let also = missing.as_ref().map_or(String::new(), |missing| format!(", with {missing}"));
    match &fits[..] {
        [] => missing.map(|missing| {
            format!("{} may stand for no value, which would fit {missing}", quoted(absent[0]))
        }),
        [only] => Some(format!("most values would fit {only}{also}")),
        [first, second, ..] => {
            Some(format!("most values would fit {first} or {second}{also}; they do not show which"))
        }
    }
}

/// The changes to `field` that are worth a try on `values`.
fn patches(field: &Field, values: &[&str]) -> Vec<Patch> {
    let own = field.type_name();
    let typed = |name: &str| if name == own { Patch::new() } else { vec![("type", json(name))] };
    let with =
        |patch: &Patch, key: &'static str, value: String| [&patch[..], &[(key, value)]].concat();
    match own {
        "date" | "time" | "datetime" | "year" | "yearmonth" => {
            let defaults =
                ["date", "datetime", "time", "yearmonth"].map(|name| (name, "default".to_owned()));
            let has_default = |name: &str, layout: &str| layout == "default" && name != own;
            let patch = |(name, layout): (&str, String)| match has_default(name, &layout) {
                true => typed(name),
                false => with(&typed(name), "format", json(&layout)),
            };
            defaults.into_iter().chain(layouts()).map(patch).collect()
        }
        "boolean" => {
            let words = |words: &[&str]| json_list(words.iter().copied());
            TRUTHS
                .iter()
                .map(|[yes, no]| vec![("trueValues", words(yes)), ("falseValues", words(no))])
                .collect()
        }
        "integer" | "number" => {
            let mut patches: Vec<Patch> = Vec::new();
            let marks = ['.', ','].map(|point| {
                [
                    None,
                    Some(','),
                    Some('.'),
                    Some(' '),
                    Some('\u{a0}'),
                    Some('\u{202f}'),
                    Some('\''),
                ]
                .map(|group| (point, group))
            });
            for (point, group) in marks.into_iter().flatten() {
                let is_seen = |group: char| {
                    let marked = values.iter().filter(|value| value.contains(group));
                    let grouped =
                        marked.clone().filter(|value| is_grouped(value, group, point)).count();
                    group != point && 10 * grouped > 9 * marked.count()
                };
                if !group.is_none_or(is_seen) {
                    continue;
                }
                for name in [own, "number"].into_iter().take(1 + usize::from(own != "number")) {
                    let mut patch = typed(name);
                    patch.extend(
                        (point == ',' && name == "number").then(|| ("decimalChar", json(","))),
                    );
                    patch.extend(group.map(|group| ("groupChar", json(&group.to_string()))));
                    patches.extend([with(&patch, "bareNumber", "false".to_owned()), patch]);
                }
            }
            // Without `bareNumber`, any text with a digit in it would do for a number.
            let is_amount =
                |value: &&&str| value.chars().filter(|c| c.is_alphabetic()).count() <= 3;
            let has_units = 2 * values.iter().filter(is_amount).count() > values.len();
            patches.retain(|patch| has_units || patch.iter().all(|(key, _)| *key != "bareNumber"));
            patches.sort();
            patches.dedup();
            patches
        }
        _ => Vec::new(),
    }
}
