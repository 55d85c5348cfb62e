//! From a descriptor to a [`Schema`]. Each mistake is an error at its place.

mod constraints;
mod field;
mod keys;
mod kind;
mod property;

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use self::field::FieldReader;
use self::keys::Keys;
use self::property::{among, distinct, list, meant};
use super::descriptor::{self, Node, Value, quoted};
use super::{Field, FieldsMatch, Key};
use crate::{Error, ErrorKind, Result};

/// The most fields of a schema.
const FIELD_LIMIT: usize = 100_000;

/// The properties of a schema that bear on a table.
const PROPERTIES: [&str; 6] =
    ["fields", "fieldsMatch", "missingValues", "primaryKey", "uniqueKeys", "foreignKeys"];

const FIELDS_MATCH: [(&str, FieldsMatch); 5] = [
    ("exact", FieldsMatch::Exact),
    ("equal", FieldsMatch::Equal),
    ("subset", FieldsMatch::Subset),
    ("superset", FieldsMatch::Superset),
    ("partial", FieldsMatch::Partial),
];

/// A Table Schema, of version 1 or 2: the columns of a table, their types and constraints, and
/// its keys. Cloning is cheap.
///
/// ```
/// use dual_dfa::schema::Schema;
///
/// let schema = Schema::parse(
///     r#"{"fields": [{"name": "id", "type": "integer"}, {"name": "due", "type": "date"}]}"#,
/// )?;
/// let fault = schema.fields()[1].check("2023-02-29").unwrap_err();
/// assert_eq!(fault.to_string(), r#"due: "2023-02-29" is not a date: February 2023 has 28 days"#);
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone)]
pub struct Schema(Arc<Parts>);

struct Parts {
    source: Node,
    fields: Vec<Field>,
    fields_match: FieldsMatch,
    keys: Vec<Key>,
    unchecked: Vec<String>,
}

impl Schema {
    /// Reads a file of JSON or YAML. Nothing else is opened or fetched.
    ///
    /// # Errors
    /// When the file cannot be read, and as for [`parse`](Schema::parse). The message begins with
    /// the file's name.
    pub fn open(path: impl AsRef<Path>) -> Result<Schema> {
        let path = path.as_ref();
        let node = descriptor::open(path)?;
        Schema::read(node).map_err(|error| descriptor::in_file(path, error))
    }

    /// Reads JSON or YAML.
    ///
    /// # Errors
    /// [`ErrorKind::Format`] for a mistake in the schema, [`ErrorKind::Pattern`] for one in a
    /// field's pattern, and [`ErrorKind::Limit`] for a schema of more than 32 MiB or 100,000
    /// fields. The message begins with the line and the column, and names the field.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Schema> {
        Schema::read(descriptor::read(text.as_ref())?)
    }

    /// Reads a schema that is a part of a larger descriptor.
    pub(crate) fn from_node(node: &Node) -> Result<Schema> {
        Schema::read(node.clone())
    }

    /// The fields, in order. There is at least one.
    pub fn fields(&self) -> &[Field] {
        &self.0.fields
    }

    /// A sentence for each thing that the schema asks for and that is not checked, such as a
    /// foreign key.
    pub fn unchecked(&self) -> &[String] {
        &self.0.unchecked
    }

    /// The schema as indented JSON, with every property that it was given.
    pub fn to_json(&self) -> String {
        self.0.source.to_indented_json()
    }

    pub(crate) fn fields_match(&self) -> FieldsMatch {
        self.0.fields_match
    }

    /// The primary key, the `uniqueKeys` and the `unique` fields, each set of fields once.
    pub(crate) fn keys(&self) -> &[Key] {
        &self.0.keys
    }

    fn read(mut source: Node) -> Result<Schema> {
        let nodes = field_nodes(&source)?;
        let entries = source.as_map().unwrap_or_default();
        distinct(entries.iter().filter(|(key, _)| PROPERTIES.contains(&key.as_str())))?;
        let names = nodes.iter().zip(1..).map(|(node, number)| name_of(node, number));
        let names: Vec<&str> = names.collect::<Result<_>>()?;
        let mut keys = Keys::read(&source, &names)?;
        let mut reader = FieldReader::new(&source)?;
        let (mut fields, mut unchecked) = (Vec::with_capacity(nodes.len()), Vec::new());
        for (index, (node, &name)) in nodes.iter().zip(&names).enumerate() {
            let in_field = |error| descriptor::within(&format!("field {}", quoted(name)), error);
            let rules = reader.rules(node, keys.is_in_primary(index)).map_err(in_field)?;
            if constraints::is_unique(node).map_err(in_field)? {
                keys.add(vec![index], false);
            }
            let notes = rules.unchecked.iter();
            unchecked.extend(notes.map(|note| format!("field {}: {note}", quoted(name))));
            fields.push(Field { name: name.to_owned(), number: index + 1, rules });
        }
        unchecked.extend(keys.foreign(&source)?);
        for (key, _) in entries.iter().filter(|(key, _)| !PROPERTIES.contains(&key.as_str())) {
            if let Some(name) = meant(key, PROPERTIES) {
                let key = quoted(key);
                unchecked.push(format!("{key} is not checked: the property is spelt {name:?}"));
            }
        }
        let fields_match = match source.get("fieldsMatch") {
            Some(node) => among(node, "fieldsMatch", &FIELDS_MATCH)?,
            None => FieldsMatch::Exact,
        };
        let keys = keys.into_list();
        keep_words(&mut source, false);
        Ok(Schema(Arc::new(Parts { source, fields, fields_match, keys, unchecked })))
    }
}

impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Schema> {
        Schema::parse(text)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema").field("fields", &self.0.fields).finish_non_exhaustive()
    }
}

fn field_nodes(root: &Node) -> Result<&[Node]> {
    let node = root.get("fields").ok_or_else(|| root.mistake(what_else(root)))?;
    match list(node, "fields")? {
        [] => Err(node.mistake(r#"the list "fields" is empty"#)),
        nodes if nodes.len() > FIELD_LIMIT => {
            let message = format!("the schema passes the limit of {FIELD_LIMIT} fields");
            Err(node.error(ErrorKind::Limit, message))
        }
        nodes => Ok(nodes),
    }
}

/// What a descriptor without `fields` seems to be.
fn what_else(root: &Node) -> &'static str {
    let has = |key: &str| root.get(key).is_some();
    let text = |key: &str| root.get(key).and_then(Node::as_str).unwrap_or_default();
    if text("$schema").contains("json-schema.org")
        || has("properties")
        || (text("type") == "array" && has("items"))
    {
        "this is a JSON Schema, not a Table Schema, which lists its columns under \"fields\"; \
         `dual-dfa infer FILE` writes one to start from"
    } else if has("resources") {
        "this is a data package, not a Table Schema; it names its own files"
    } else if has("schema") {
        r#"this describes a resource; the Table Schema is what it has under "schema""#
    } else if has("tableSchema") || has("tables") {
        r#"this is CSVW metadata, not a Table Schema, which lists its columns under "fields""#
    } else if matches!(root.value, Value::Null) {
        "the schema is empty"
    } else {
        r#"this is not a Table Schema, which is an object with a list "fields""#
    }
}

fn name_of(field: &Node, number: usize) -> Result<&str> {
    if field.as_map().is_none() {
        let example = r#"{"name": "id", "type": "integer"}"#;
        return Err(field.mistake(format!("field {number} must be an object such as {example}")));
    }
    let name = field.entry("name").and_then(Node::as_written);
    name.ok_or_else(|| field.mistake(format!(r#"field {number} has no "name""#)))
}

/// Makes strings of YAML's `NO` and `null` wherever they were read as words, so that the schema
/// means the same as JSON.
fn keep_words(node: &mut Node, is_word: bool) {
    let is_textual = |name: &str| !["boolean", "object", "array", "geojson"].contains(&name);
    let has_words = node.get("type").and_then(Node::as_str).is_none_or(is_textual);
    match &mut node.value {
        Value::List(items) => items.iter_mut().for_each(|item| keep_words(item, is_word)),
        Value::Map(entries) => {
            for (key, value) in entries {
                match key.as_str() {
                    "name" | "value" => keep_words(value, true),
                    // Any other property that is null is absent.
                    _ if matches!(value.value, Value::Null) => {}
                    "fields" | "missingValues" | "trueValues" | "falseValues" | "categories"
                    | "enum" | "primaryKey" | "uniqueKeys" | "pattern" => keep_words(value, true),
                    "arrayItem" => keep_words(value, false),
                    "constraints" if has_words => keep_words(value, false),
                    _ => {}
                }
            }
        }
        _ if is_word => node.make_text(),
        _ => {}
    }
}
