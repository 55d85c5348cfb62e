//! A language as the user described it, before any automaton is built.

pub(crate) mod assertion;
mod expr;
pub mod glob;
pub(crate) mod list;
mod parser;
pub mod pattern;
pub mod textbook;

pub use self::expr::{Expr, Language};
pub use self::parser::{PatternParser, Syntax};
