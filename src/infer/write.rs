//! From what is known of each column to a schema.

use serde_json::{Value, json};

use super::column::Column;
use super::forms::{self, DECIMAL_COMMA, Form, GROUPED_INTEGER};
use crate::Result;
use crate::preset::delimited::Judge;
use crate::schema::Schema;
use crate::schema::descriptor::quoted;
use crate::schema::table::forms::{MISSING, SURELY_MISSING};

/// The values of an enumeration stand in so many records each, on average.
const REPEATS: u64 = 3;

/// The schema, and a sentence for each guess.
pub(super) fn schema(
    names: &[String],
    columns: &[Column],
    judge: &Judge,
) -> Result<(Schema, Vec<String>)> {
    let mut notes: Vec<String> = Vec::new();
    let choose = |(name, column): (&String, &Column)| {
        let (form, doubt) = form_of(column, judge.grammar.delimiter);
        notes.extend(doubt.map(|doubt| format!("{}: {doubt}", quoted(name))));
        form
    };
    let forms: Vec<Option<&Form>> = names.iter().zip(columns).map(choose).collect();

    // Among texts, `NA` may be a country. Among numbers it is not.
    let surely = (1 << SURELY_MISSING) - 1;
    let missing_in = |(column, form): (&Column, &Option<&Form>)| {
        column.missing & if form.is_some() { u32::MAX } else { surely }
    };
    let missing = columns.iter().zip(&forms).map(missing_in).fold(1, |all, some| all | some);

    let fields = names.iter().zip(columns).zip(&forms);
    let fields: Vec<Value> =
        fields.map(|((name, column), &form)| field(name, column, form, missing)).collect();
    let mut schema = json!({ "fields": fields });
    if missing != 1 {
        schema["missingValues"] = words_of(missing).collect();
    }
    let is_value = |(name, column): &(&String, &Column)| {
        !name.is_empty() && column.present > 0 && forms::narrow(column.forms, name.as_bytes()) != 0
    };
    let typed = forms.iter().flatten().count();
    if judge.fixed.has_header
        && typed > 0
        && names.iter().zip(columns).filter(is_value).count() == typed
    {
        notes.push(
            "the first line looks like a record; if it is one, give the setting header=no".into(),
        );
    }
    Ok((Schema::parse(schema.to_string())?, notes))
}

/// The texts of [`MISSING`] whose bits are set.
fn words_of(bits: u32) -> impl Iterator<Item = &'static str> {
    MISSING
        .into_iter()
        .enumerate()
        .filter(move |(index, _)| bits >> index & 1 == 1)
        .map(|(_, word)| word)
}

/// The narrowest form of a column, and what else it may be.
fn form_of(column: &Column, delimiter: u8) -> (Option<&'static Form>, Option<String>) {
    // A column of `F` alone is not one of truth values.
    let has_both = |form: &&Form| {
        let is_seen = |word: &Value| {
            let mut seen = column.words.iter().flat_map(|words| &words.texts);
            seen.any(|text| word.as_str().map(str::as_bytes) == Some(text))
        };
        let lists = ["trueValues", "falseValues"].map(|key| form.properties[key].as_array());
        lists.into_iter().flatten().all(|words| words.iter().any(is_seen))
    };
    let Some(form) = forms::members(column.forms).find(has_both).filter(|_| column.present > 0)
    else {
        return (None, None);
    };
    let both = DECIMAL_COMMA | GROUPED_INTEGER;
    if column.forms & both == both && form.properties.get("decimalChar").is_some() {
        // Where a comma is the decimal mark, tables are separated by semicolons.
        let (set, taken, other) = match delimiter {
            b';' => (DECIMAL_COMMA, "a decimal mark", r#""type": "integer", "groupChar": ",""#),
            _ => {
                (GROUPED_INTEGER, "a mark of thousands", r#""type": "number", "decimalChar": ",""#)
            }
        };
        let doubt = format!(
            "each comma has three digits behind it and was taken for {taken}; {other} fits too"
        );
        return (forms::members(set).next(), Some(doubt));
    }
    let doubt = form.properties["format"].as_str().and_then(|layout| {
        let swapped = layout.replace("%d", "%D").replace("%m", "%d").replace("%D", "%m");
        let fits = swapped != layout && forms::members(column.forms).any(|form| form.properties["format"] == swapped);
        fits.then(|| format!("day and month cannot be told apart: \"{layout}\" was taken, and \"{swapped}\" fits too"))
    });
    (Some(form), doubt)
}

fn field(name: &str, column: &Column, form: Option<&Form>, missing: u32) -> Value {
    let unlisted = column.missing & !missing;
    let has_values = column.present > 0 || unlisted != 0;
    let mut field = json!({"name": name, "type": if has_values { "string" } else { "any" }});
    for (key, value) in form.and_then(|form| form.properties.as_object()).into_iter().flatten() {
        field[key] = value.clone();
    }
    if has_values && column.missing & missing == 0 {
        field["constraints"]["required"] = true.into();
    }
    if let (None, Some(words)) = (form, &column.words) {
        let texts = words.texts.iter().filter_map(|text| str::from_utf8(text).ok());
        let mut texts: Vec<&str> =
            texts.chain(words_of(unlisted).map(|word| -> &str { word })).collect();
        texts.sort_unstable();
        if texts.len() > 1 && column.present >= REPEATS * words.texts.len().max(2) as u64 {
            field["constraints"]["enum"] = texts.into();
        }
    }
    field
}
