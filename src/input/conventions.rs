//! What the user has said about line ends, marks and encodings.

use super::Encoding;

/// What the user has said about the conventions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    /// None applies unless it is forced.
    pub exact: bool,
    /// Read each CR LF as LF, whatever the language.
    pub crlf: bool,
    /// Decode from this encoding and skip its mark, whatever the language.
    pub encoding: Option<Encoding>,
}
