//! Transition tables.

pub(super) mod syntax;
