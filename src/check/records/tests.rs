//! The engine against a plain walk over the whole text.
