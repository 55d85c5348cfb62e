//! Scanning: the plan, the two heads and their join, and speculation.

mod ahead;
mod automata;
mod blocks;
mod builder;
mod head;
pub(crate) mod lazy;
mod plan;
mod position;
mod scanner;
mod state_map;
mod stats;
mod stream;
mod sweep;
#[cfg(test)]
mod tests;
mod verdict;

pub use builder::{BLOCK_SIZE, Mode, ScannerBuilder};
pub use plan::Request;
pub use position::Position;
pub use scanner::Scanner;
pub use state_map::StateMap;
pub use stream::Stream;
pub use verdict::Verdict;
