//! The text conventions.
