//! Advancing a state over one block, in either direction.
//!
//! The plain loop waits for its own last load at every byte. Everything here is a way round that.
//! Each part uses only those before it:
//!
//! - `tape`, `pool`, `arch`: bytes in reading order, borrowed memory, the instruction sets.
//! - `table`: how a DFA is laid out for running.
//! - `rewrite`: from a DFA to a cheaper one.
//! - `lanes`: runs over pieces of a block, stepped together.
//! - `sample`, `cuts`: where those pieces begin, and in which state.
//! - `maps`: the ways for automata whose state at a cut cannot be known.
//! - `stock` builds these when they are paid for, and `select` chooses by estimated cost. No
//!   estimate can change a result.
//! - `runner` is what the rest of the library calls; `map_builder`, `visits` and `recover` build on it.

#![allow(unsafe_code)]

mod arch;
mod cuts;
mod lanes;
mod map_builder;
mod maps;
mod pool;
mod recover;
mod rewrite;
mod runner;
mod sample;
mod select;
mod stock;
mod table;
mod tape;
#[cfg(test)]
mod tests;
mod visits;

pub use arch::Kernel;
pub(crate) use arch::{for_each_batch, push_line_ends, push_places};
pub use map_builder::MapBuilder;
pub(crate) use recover::{Optimism, Recovering, Trail};
pub use runner::Runner;
pub use tape::Direction;
pub use visits::Visits;
