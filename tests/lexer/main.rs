//! The lexer, its command, and the examples that apply the method.

#[cfg(feature = "cli")]
mod command;
mod examples;
mod longest_match;
mod rules;
