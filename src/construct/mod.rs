//! The constructions, one to a file.

pub mod budget;
pub mod classes;
pub mod closure;
pub mod compile;
pub mod crlf;
pub mod double_reversal;
pub mod elimination;
pub mod look;
pub mod lower;
pub mod minimize;
pub mod named;
pub mod obverse;
pub mod product;
pub mod raise;
pub mod reverse;
pub mod segment;
pub mod shortest;
pub mod subset;
pub mod thompson;
pub mod trim;
