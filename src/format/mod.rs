//! Automaton files in and out, one format a file.

pub mod diagram;
