//! A schema's keys: primary, unique and foreign.

use rustc_hash::{FxHashMap, FxHashSet};

use super::property::{list, meant, suggestion};
use crate::Result;
use crate::schema::Key;
use crate::schema::descriptor::{Node, quoted};

pub(super) struct Keys<'a> {
    names: &'a [&'a str],
    /// Version 1 lets fields share a name. A key then means the first of them.
    index_of: FxHashMap<&'a str, usize>,
    in_primary: FxHashSet<usize>,
    list: Vec<Key>,
    /// The fields of each key in `list`, sorted.
    known: FxHashSet<Vec<usize>>,
}

impl<'a> Keys<'a> {
    /// Reads `primaryKey` and `uniqueKeys`. `names` are those of the fields.
    pub fn read(schema: &Node, names: &'a [&'a str]) -> Result<Keys<'a>> {
        let index_of = names.iter().copied().zip(0..names.len()).rev().collect();
        let (in_primary, known) = Default::default();
        let mut keys = Keys { names, index_of, in_primary, list: Vec::new(), known };
        if let Some(node) = schema.get("primaryKey").filter(|node| {
            node.as_str() != Some("") || keys.index_of.contains_key("") // An editor's blank.
        }) {
            let fields = keys.fields(node, "primaryKey")?;
            keys.in_primary.extend(&fields);
            keys.add(fields, true);
        }
        if let Some(node) = schema.get("uniqueKeys") {
            for key in list(node, "uniqueKeys")? {
                // ["a", "b"] could be one key or two.
                if key.as_list().is_none() {
                    let example = r#"[["a"], ["b", "c"]]"#;
                    let message = format!(r#""uniqueKeys" must list lists, as in {example}"#);
                    return Err(key.mistake(message));
                }
                keys.add(keys.fields(key, "uniqueKeys")?, false);
            }
        }
        Ok(keys)
    }

    pub fn is_in_primary(&self, field: usize) -> bool {
        self.in_primary.contains(&field)
    }

    /// Adds a key, unless one has the same fields.
    pub fn add(&mut self, fields: Vec<usize>, is_primary: bool) {
        let mut sorted = fields.clone();
        sorted.sort_unstable();
        if !fields.is_empty() && self.known.insert(sorted) {
            self.list.push(Key { is_primary, fields });
        }
    }

    /// For each foreign key, the sentence that says that it is not checked.
    pub fn foreign(&self, schema: &Node) -> Result<Vec<String>> {
        let Some(node) = schema.get("foreignKeys") else { return Ok(Vec::new()) };
        let note = |key: &Node| {
            let fields = key.get("fields");
            let fields = fields.ok_or_else(|| key.mistake(r#"a foreign key has no "fields""#))?;
            let fields = self.fields(fields, "foreignKeys")?;
            let names: Vec<String> = fields.iter().map(|&at| quoted(self.names[at])).collect();
            Ok(format!("the foreign key on {} is not checked", names.join(", ")))
        };
        list(node, "foreignKeys")?.iter().map(note).collect()
    }

    pub fn into_list(self) -> Vec<Key> {
        self.list
    }

    /// The fields that a name or a list of names stands for, each once.
    fn fields(&self, node: &Node, property: &str) -> Result<Vec<usize>> {
        let field = |node: &Node| {
            let Some(name) = node.as_written() else {
                return Err(node.mistake(format!("{property:?} must list the names of fields")));
            };
            self.index_of.get(name).copied().ok_or_else(|| {
                let help = suggestion(meant(name, self.names.iter().copied()));
                node.mistake(format!(
                    "{property:?} names {}, which is no field{help}",
                    quoted(name)
                ))
            })
        };
        let names = node.as_list().unwrap_or(std::slice::from_ref(node));
        let mut fields: Vec<usize> = names.iter().map(field).collect::<Result<_>>()?;
        let mut seen = FxHashSet::default();
        fields.retain(|&field| seen.insert(field));
        Ok(fields)
    }
}
