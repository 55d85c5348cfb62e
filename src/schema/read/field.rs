//! From the descriptor of a field to its rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::constraints::{self, CONSTRAINTS};
use super::kind;
use super::property::{distinct, flag, meant, words};
use crate::Result;
use crate::schema::Field;
use crate::schema::descriptor::{Node, Value, json, quoted, within};
use crate::schema::pattern::Patterns;
use crate::schema::rules::{Missing, Rules};
use crate::schema::value::text::TextFormat;
use crate::schema::value::{Json, Kind};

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
        Ok(FieldReader::with(missing_values(schema)?.unwrap_or_else(only_empty)))
    }

    fn with(missing: Arc<Missing>) -> FieldReader {
        FieldReader { missing, patterns: Patterns::default(), known: FxHashMap::default() }
    }

    pub fn rules(&mut self, field: &Node, is_in_primary: bool) -> Result<Arc<Rules>> {
        let source = bearing(field)?;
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
            if let Some(reason) = astray(key).filter(|_| !asks_nothing) {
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
            items: None,
            unchecked,
        };
        constraints::read(&field, &mut rules, is_readable, &mut self.patterns)?;
        if let Some(item) = field.get("arrayItem") {
            self.add_items(item, &mut rules).map_err(|error| within("arrayItem", error))?;
        }
        Ok(Rules { source: field, ..rules })
    }

    /// `arrayItem` is the frictionless package's addition to the standard.
    fn add_items(&mut self, item: &Node, array: &mut Rules) -> Result<()> {
        if item.as_map().is_none() {
            return Err(item.mistake("it must be an object, as a field is"));
        }
        if !matches!(array.kind, Kind::Json(Json::Array)) || item.get("arrayItem").is_some() {
            array.unchecked.push(r#""arrayItem" is not checked"#.to_owned());
            return Ok(());
        }
        let mut rules = self.read(bearing(item)?, false)?;
        rules.missing = missing_values(item)?.unwrap_or_else(only_empty);
        if constraints::is_unique(item)? {
            rules.unchecked.push(r#"the constraint "unique" is not checked"#.to_owned());
        }
        array.unchecked.extend(rules.unchecked.iter().map(|note| format!("in its items, {note}")));
        array.items = Some(Box::new(rules));
        Ok(())
    }
}

/// The field without its name, its description and whatever else has no effect on a value.
fn bearing(field: &Node) -> Result<Node> {
    let bears = |key: &str| PROPERTIES.contains(&key) || astray(key).is_some();
    let entries =
        distinct(field.as_map().unwrap_or_default().iter().filter(|(key, _)| bears(key)))?;
    Ok(field.with_value(Value::Map(entries.into_iter().cloned().collect())))
}

fn only_empty() -> Arc<Missing> {
    Arc::new(Missing::new([String::new()]))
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
