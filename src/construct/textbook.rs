//! Textbook notation.

use regex_syntax::hir::Hir;

use crate::{Error, ErrorKind, Result};

/// Parses textbook notation.
pub fn parse(_text: &str, _ignore_case: bool) -> Result<Hir> {
    Err(Error::new(ErrorKind::Unsupported, "not built yet"))
}
