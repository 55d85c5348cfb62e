//! Scanning: sources, the plan, the two heads and their join, speculation, and the report.

pub mod lines;
pub mod report;
mod scanner;
mod source;
pub mod text;

pub use scanner::*;
pub use source::Source;
