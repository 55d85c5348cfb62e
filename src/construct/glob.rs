//! Shell patterns.

use regex_syntax::hir::Hir;

use crate::{Error, ErrorKind, Result};

/// Parses a shell pattern.
pub fn parse(_glob: &str, _ignore_case: bool) -> Result<Hir> {
    Err(Error::new(ErrorKind::Unsupported, "not built yet"))
}
