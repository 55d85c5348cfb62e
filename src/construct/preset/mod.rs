//! The built-in formats.
