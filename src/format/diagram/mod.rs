//! Pictures of automata.

use crate::automaton::Machine;
use crate::{Error, ErrorKind, Result};

/// One automaton of a picture.
#[derive(Clone, Copy, Debug)]
pub struct Panel<'a> {
    pub title: Option<&'a str>,
    pub machine: &'a Machine,
}

/// An SVG document with the panels side by side.
pub fn svg(_panels: &[Panel<'_>]) -> Result<String> {
    Err(Error::new(ErrorKind::Unsupported, "not built yet"))
}
