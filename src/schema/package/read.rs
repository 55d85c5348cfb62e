//! Reading one resource of a package.

use std::path::PathBuf;

use super::folder::{Folder, Location};
use super::{Resource, dialect};
use crate::input::Encoding;
use crate::schema::Schema;
use crate::schema::descriptor::{self, Node, Value, quoted};
use crate::{Error, Result};

pub(super) struct Reader {
    folder: Folder,
    /// The latest file of a schema or a dialect, which the next resource may share.
    latest: Option<(PathBuf, Node)>,
    /// What is not checked of the latest resource.
    pub notes: Vec<String>,
}

impl Reader {
    pub fn new(folder: Folder) -> Reader {
        Reader { folder, latest: None, notes: Vec::new() }
    }

    /// `None`, with a note, for a resource that cannot be checked.
    pub fn resource(&mut self, node: &Node, name: String) -> Result<Option<Resource>> {
        let mut left_out = |why: &str| {
            self.notes.push(format!("it is not checked: {why}"));
            Ok(None)
        };
        let text = |key: &str| node.get(key).and_then(Node::as_str).map(str::to_ascii_lowercase);
        let places = match (node.get("path").or(node.get("url")), node.get("data")) {
            (Some(path), _) => path.as_list().unwrap_or(std::slice::from_ref(path)),
            (None, Some(data)) if data.as_str().is_some() => &[],
            (None, Some(_)) => {
                return left_out("its rows stand in the descriptor, and are not CSV");
            }
            (None, None) => return Err(node.mistake(r#"it has neither "path" nor "data""#)),
        };
        let mut paths: Vec<PathBuf> = Vec::new();
        for place in places {
            match self.folder.locate(place)? {
                Location::Local(path) => paths.push(path),
                Location::Address => return left_out("it lies at an address, and none is fetched"),
            }
        }
        let file_name = places.first().and_then(Node::as_str).map(str::to_ascii_lowercase);
        let endings = file_name
            .iter()
            .flat_map(|name| name.rsplit('/').take(1).flat_map(|name| name.split('.').skip(1)));
        let ending =
            endings.filter(|ending| !["gz", "bgz", "zst", "xz", "bz2"].contains(ending)).last();
        let format = text("format").or(text("mediatype")).or(ending.map(str::to_owned));
        let has_tabs = match format.as_deref().map(|format| format.trim_start_matches('.')) {
            Some(format) if format.contains("csv") => false,
            Some("tsv" | "tab" | "text/tsv" | "text/tab-separated-values") => true,
            None | Some("txt" | "dat" | "psv" | "text/plain") if node.get("schema").is_some() => {
                false
            }
            None => return left_out("it has no schema, and is not named as CSV"),
            Some(other) => return left_out(&format!("its format is {}, not CSV", quoted(other))),
        };

        let dialect = self.part(node, "dialect")?;
        if node.get("dialect").is_some() && dialect.is_none() {
            return Ok(None);
        }
        let dialect = match dialect::read(
            dialect.as_ref().map(|(node, _)| node),
            has_tabs,
            &mut self.notes,
        ) {
            Ok(Some(dialect)) => dialect,
            Ok(None) => return Ok(None),
            Err(error) => {
                return Err(in_part(node, "dialect", dialect.and_then(|(_, file)| file), error));
            }
        };
        let schema = match self.part(node, "schema")? {
            Some((mut schema, file)) => {
                if let Some(null) = &dialect.null {
                    add_missing_value(&mut schema, null, true);
                }
                Some(
                    Schema::from_node(&schema)
                        .map_err(|error| in_part(node, "schema", file, error))?,
                )
            }
            None => None,
        };
        let is_stated = |key: &&str| node.get(key).is_some_and(|value| value.as_str() != Some(""));
        let stated: Vec<String> =
            ["bytes", "hash"].into_iter().filter(is_stated).map(quoted).collect();
        if !stated.is_empty() {
            self.notes.push(format!("the file is not compared with its {}", stated.join(" and ")));
        }
        let encoding = match (node.get("encoding"), text("encoding")) {
            (Some(place), Some(name)) if !paths.is_empty() => {
                let parsed = name.trim_end_matches("-sig").parse::<Encoding>();
                Some(
                    parsed
                        .map_err(|error| place.mistake(format!("{} is {error}", quoted(&name))))?,
                )
            }
            _ => None,
        };
        let inline = node.get("data").and_then(Node::as_str).filter(|_| paths.is_empty());
        Ok(Some(Resource {
            name,
            inline: inline.unwrap_or_default().to_owned(),
            paths,
            folder: self.folder.clone(),
            schema,
            preset: dialect.preset,
            has_header: dialect.has_header,
            encoding,
        }))
    }

    /// The schema or the dialect of a resource, and the file that it is in if it has its own.
    fn part(&mut self, resource: &Node, key: &str) -> Result<Option<(Node, Option<PathBuf>)>> {
        let Some(node) = resource.get(key) else { return Ok(None) };
        if node.as_str().is_none() {
            return Ok(Some((node.clone(), None)));
        }
        let Location::Local(path) = self.folder.locate(node)? else {
            let what = if key == "schema" { "its values are" } else { "it is" };
            self.notes.push(format!(
                "{what} not checked: its {key} lies at an address, and none is fetched"
            ));
            return Ok(None);
        };
        if self.latest.as_ref().is_none_or(|(known, _)| *known != path) {
            let real = self.folder.resolve(&path);
            let real = real.map_err(|error| {
                node.error(error.kind(), format!("{}: {error}", path.display()))
            })?;
            let part = descriptor::open(&real).map_err(|error| node.error(error.kind(), error))?;
            self.latest = Some((path.clone(), part));
        }
        Ok(self.latest.as_ref().map(|(_, node)| (node.clone(), Some(path))))
    }
}

/// Puts a mistake in another file at the place that names that file.
fn in_part(resource: &Node, key: &str, file: Option<PathBuf>, error: Error) -> Error {
    match (file, resource.get(key)) {
        (Some(file), Some(place)) => place.error(error.kind(), descriptor::in_file(&file, error)),
        _ => error,
    }
}

/// Adds a dialect's `nullSequence` to the missing values of a schema, and of each field that has
/// its own.
fn add_missing_value(node: &mut Node, null: &str, is_schema: bool) {
    let word = |text: &str| node.with_value(Value::Text(text.to_owned()));
    let (mut null_node, usual) = (word(null), node.with_value(Value::List(vec![word("")])));
    let lacks = is_schema && node.get("missingValues").is_none();
    let Value::Map(entries) = &mut node.value else { return };
    entries.extend(lacks.then(|| ("missingValues".to_owned(), usual)));
    for (key, value) in entries {
        match (key.as_str(), &mut value.value) {
            ("missingValues", Value::List(words)) => {
                if words.first().is_some_and(|first| first.as_map().is_some()) {
                    null_node = null_node
                        .with_value(Value::Map(vec![("value".to_owned(), null_node.clone())]));
                }
                let is_null =
                    |word: &Node| word.get("value").unwrap_or(word).as_str() == Some(null);
                if !words.iter().any(is_null) {
                    words.push(null_node.clone());
                }
            }
            ("fields", Value::List(fields)) if is_schema => {
                fields.iter_mut().for_each(|field| add_missing_value(field, null, false));
            }
            _ => {}
        }
    }
}
