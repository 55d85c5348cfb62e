//! Reading a file that defines a language. The path `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, ensure};
use dual_dfa::input::decode_text;

use crate::messages;

/// The file's bytes, of which there may be `limit`. An error names the file.
pub fn bytes(path: &Path, limit: usize) -> anyhow::Result<Vec<u8>> {
    let name = path.display();
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).with_context(|| name.to_string())?),
    };
    let mut bytes: Vec<u8> = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes).with_context(|| name.to_string())?;
    ensure!(bytes.len() <= limit, "{name}: the file passes the file limit of {} MiB", limit >> 20);
    Ok(bytes)
}

/// The file's text, however an editor saved it. Warns if its encoding is a guess.
pub fn text(path: &Path, limit: usize) -> anyhow::Result<String> {
    let decoded = decode_text(&bytes(path, limit)?).with_context(|| path.display().to_string())?;
    if let Some(warning) = decoded.warning() {
        messages::warning(format_args!("{}: {warning}", path.display()));
    }
    Ok(decoded.into_string())
}
