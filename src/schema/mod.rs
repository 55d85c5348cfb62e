//! Typed tables: a Table Schema, compiled into one automaton and its judge.
