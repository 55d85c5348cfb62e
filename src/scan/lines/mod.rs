//! Each line as a word.
