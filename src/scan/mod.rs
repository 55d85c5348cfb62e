//! Scanning: sources, the plan, the two heads and their join, speculation, and the report.

mod automata;
mod blocks;
mod builder;
mod head;
mod lazy;
pub mod lines;
mod plan;
pub mod report;
mod scanner;
mod source;
mod state_map;
mod stats;
mod stream;
mod sweep;
pub mod text;
mod threads;
mod verdict;

pub use builder::{BLOCK_SIZE, Mode, ScannerBuilder};
pub use plan::Request;
pub use scanner::Scanner;
pub use source::Source;
pub use state_map::StateMap;
pub use stream::Stream;
pub use verdict::Verdict;
