//! The automata against the judges.
