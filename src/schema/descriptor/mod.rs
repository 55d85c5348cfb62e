//! Descriptors: the JSON or YAML files in which schemas and data packages are written.

pub(crate) mod json;
mod node;
mod yaml;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::Encoding;

use self::node::Place;
pub(crate) use self::node::{Node, Value, quoted};
use crate::{Error, ErrorKind, Result};

/// The most bytes of a descriptor, with its aliases written out.
const SIZE_LIMIT: usize = 32 << 20;

/// Reads the descriptor in a file. An error begins with the file's name.
pub(crate) fn open(path: &Path) -> Result<Node> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))?;
    let is_yaml = path.extension().is_some_and(|end| end == "yaml" || end == "yml");
    parse(&bytes, is_yaml).map_err(|error| in_file(path, error))
}

/// Reads a descriptor. An error begins with its line and column.
pub(crate) fn read(bytes: &[u8]) -> Result<Node> {
    parse(bytes, false)
}

/// Puts a file's name before an error that begins with a line and a column.
pub(crate) fn in_file(path: &Path, error: Error) -> Error {
    Error::new(error.kind(), format!("{}:{error}", path.display()))
}

/// Names a part of the descriptor, such as a field, behind an error's line and column.
pub(crate) fn within(part: &str, error: Error) -> Error {
    Error::new(error.kind(), error.to_string().replacen(": ", &format!(": {part}: "), 1))
}

fn parse(bytes: &[u8], is_named_yaml: bool) -> Result<Node> {
    if bytes.len() > SIZE_LIMIT {
        let message = format!("the file passes the limit of {} MiB for a schema", SIZE_LIMIT >> 20);
        return Err(Place::START.error(ErrorKind::Limit, message));
    }
    let text = decode(bytes)?;
    if !looks_like_json(&text) {
        return yaml::parse(&text, SIZE_LIMIT);
    }
    // YAML would make something of much broken JSON, so it gets no second try unasked.
    json::parse(&text).or_else(|slip| match is_named_yaml {
        true => yaml::parse(&text, SIZE_LIMIT),
        false => Err(slip.into_error(&text)),
    })
}

fn looks_like_json(text: &str) -> bool {
    let text = text.trim_start();
    match text.strip_prefix('{') {
        Some(rest) => !rest.trim_start().starts_with(char::is_alphabetic),
        None => ["[", "//", "/*", "```"].iter().any(|start| text.starts_with(start)),
    }
}

/// The text is UTF-8, unless a byte-order mark says that it is UTF-16.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((encoding_rs::UTF_8, 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_damaged {
        let sound = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let message = format!("the file is not {} text; save it as UTF-8", encoding.name());
        return Err(Place::START.after(sound).error(ErrorKind::Format, message));
    }
    Ok(text)
}
