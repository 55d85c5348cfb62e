//! Parsing a pattern.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::Hir;

use crate::{Error, ErrorKind, Result};

/// Parses Rust `regex` syntax.
pub fn parse(pattern: &str, ignore_case: bool) -> Result<Hir> {
    let mut parser = ParserBuilder::new().utf8(false).case_insensitive(ignore_case).build();
    let hir = parser.parse(pattern).map_err(|e| Error::new(ErrorKind::Pattern, e.to_string()))?;
    if hir.properties().look_set().contains_word_unicode() {
        return Err(Error::new(ErrorKind::Pattern, "Unicode word boundaries are not supported"));
    }
    Ok(hir)
}
