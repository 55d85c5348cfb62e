//! Automaton files in and out, one format a file.

mod att;
pub mod diagram;
mod dot;
mod draft;
mod flat;
pub mod grid;
mod jflap;
mod json;
pub mod label;
mod latex;
pub mod limits;
mod matcher;
mod openfst;
pub mod options;
mod read;
mod regex;
pub mod table;
pub mod text;
mod write;
mod written;

pub use draft::Reading;
pub use read::read;
pub use write::write;
pub use written::Written;
