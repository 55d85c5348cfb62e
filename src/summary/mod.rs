//! Summaries of the pieces of an input.
