//! The character at a fault.

use std::fmt;

/// What stands at a [`Rejection`](super::Rejection).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    /// A character.
    Character(char),
    /// Bytes that are not UTF-8.
    Bytes(Vec<u8>),
}

impl Found {
    pub(super) fn first_of(bytes: &[u8]) -> Option<Found> {
        let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
        let character = chunk.valid().chars().next();
        Some(character.map_or_else(|| Found::Bytes(chunk.invalid().to_vec()), Found::Character))
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Found::Character(character) => character.len_utf8(),
            Found::Bytes(bytes) => bytes.len(),
        }
    }
}

/// The character itself, or `\xE9` for each byte.
impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Found::Character(character) => character.fmt(f),
            Found::Bytes(bytes) => bytes.iter().try_for_each(|byte| write!(f, "\\x{byte:02X}")),
        }
    }
}
