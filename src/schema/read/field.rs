//! From the descriptor of a field to its rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::constraints::{self, CONSTRAINTS};
use super::kind;
use super::property::{flag, meant, words};
use crate::Result;
use crate::schema::Field;
use crate::schema::descriptor::{Node, Value, json, quoted};
use crate::schema::pattern::Patterns;
use crate::schema::rules::{Missing, Rules};
use crate::schema::value::Kind;
use crate::schema::value::text::TextFormat;

/// The properties of a field that bear on its values.
const PROPERTIES: [&str; 13] = [
    "type",
    "format",
    "constraints",
    "categories",
    "missingValues",
    "trueValues",
    "falseValues",
    "decimalChar",
    "groupChar",
    "bareNumber",
    "delimiter",
    "itemType",
    "arrayItem",
];

/// Reads the fields of one schema.
pub(super) struct FieldReader {
    /// The table's missing values.
    missing: Arc<Missing>,
    patterns: Patterns,
    /// The rules so far, by their properties and by whether they are in the primary key.
    known: FxHashMap<(String, bool), Arc<Rules>>,
}

impl FieldReader {
    pub fn new(schema: &Node) -> Result<FieldReader> {
        let missing = missing_values(schema)?;
        Ok(FieldReader::with(missing.unwrap_or_else(|| Arc::new(Missing::new([String::new()])))))
    }

    fn with(missing: Arc<Missing>) -> FieldReader {
        FieldReader { missing, patterns: Patterns::default(), known: FxHashMap::default() }
    }

    pub fn rules(&mut self, field: &Node, is_in_primary: bool) -> Result<Arc<Rules>> {
        let bears = |key: &str| PROPERTIES.contains(&key) || astray(key).is_some();
        let entries = field.as_map().unwrap_or_default().iter().filter(|(key, _)| bears(key));
        let source = field.with_value(Value::Map(entries.cloned().collect()));
        let key = (source.to_key(), is_in_primary);
        if let Some(rules) = self.known.get(&key) {
            return Ok(rules.clone());
        }
        let rules = Arc::new(self.read(source, is_in_primary)?);
        self.known.insert(key, rules.clone());
        Ok(rules)
    }

    fn read(&mut self, field: Node, is_in_primary: bool) -> Result<Rules> {
        if let (Some(node), Ok(Some(true))) = (field.get("required"), flag(&field, "required")) {
            return Err(node.mistake(r#""required" belongs under "constraints""#));
        }
        let mut unchecked = Vec::new();
        for (key, value) in field.as_map().unwrap_or_default() {
            let asks_nothing = matches!(value.value, Value::Null | Value::Bool(false));
            let reason = astray(key).or((key == "arrayItem").then(String::new));
            if let Some(reason) = reason.filter(|_| !asks_nothing) {
                unchecked.push(format!("{} is not checked{reason}", quoted(key)));
            }
        }
        let type_name = kind::type_name(&field)?;
        let kind = kind::read(&field, type_name, &mut unchecked)?;
        let is_readable = kind.is_some();
        let mut rules = Rules {
            source: field.with_value(Value::Null),
            type_name,
            kind: kind.unwrap_or(Kind::Text(TextFormat::Any)),
            missing: missing_values(&field)?.unwrap_or_else(|| self.missing.clone()),
            is_required: is_in_primary,
            bounds: Vec::new(),
            min_length: 0,
            max_length: None,
            pattern: None,
            choices: None,
            unchecked,
        };
        constraints::read(&field, &mut rules, is_readable, &mut self.patterns)?;
        Ok(Rules { source: field, ..rules })
    }
}

/// Why a property of a field has no effect, if its author must have wanted one.
fn astray(key: &str) -> Option<String> {
    if PROPERTIES.contains(&key) {
        None
    } else if CONSTRAINTS.contains(&key) {
        Some(r#": it belongs under "constraints""#.to_owned())
    } else {
        // Schemas have a "category" and "formats" of their own, so only some slips are certain.
        let known = PROPERTIES.into_iter().filter(|name| !["type", "format"].contains(name));
        let in_case = ["type", "format"].into_iter().find(|name| name.eq_ignore_ascii_case(key));
        meant(key, known).or(in_case).map(|name| format!(": the property is spelt {name:?}"))
    }
}

fn missing_values(owner: &Node) -> Result<Option<Arc<Missing>>> {
    let Some(node) = owner.get("missingValues") else { return Ok(None) };
    Ok(Some(Arc::new(Missing::new(words(node, "missingValues")?))))
}

impl Field {
    /// The same field with some properties replaced by JSON texts, unless that makes a mistake.
    pub(crate) fn with(&self, properties: &[(&str, &str)]) -> Option<Field> {
        let mut entries = self.rules.source.as_map()?.to_vec();
        for &(name, text) in properties {
            entries.retain(|(key, _)| key != name);
            entries.push((name.to_owned(), json::parse(text).ok()?));
        }
        let source = self.rules.source.with_value(Value::Map(entries));
        let rules = FieldReader::with(self.rules.missing.clone()).read(source, self.is_required());
        Some(Field { rules: Arc::new(rules.ok()?), ..self.clone() })
    }
}
