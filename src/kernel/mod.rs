//! Advancing a state over one block, in either direction.
//!
//! The plain loop waits for its own last load at every byte. Everything here is a way round that:
//!
//! - `settled`: the block is cut where the runs from all states have merged (`settle`), and the
//!   pieces run side by side in lanes, scalar (`portable`) or vector (`vector_lanes`).
//! - For automata that never settle: whole state maps in registers (`shuffle`), lanes over the
//!   transition monoid (`monoid`), or several bytes a step (`strides`).
//!
//! `plan` chooses among them by estimated cost. Before it, `narrow` may shrink the automaton to
//! what the input needs, `pairs` may halve the input, and `skips` may pass over it while a state
//! waits. No estimate can change a result.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod columns;
mod guess;
mod instructions;
mod lanes;
mod links;
mod masks;
mod monoid;
mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
mod packing;
mod pairs;
mod plain;
mod plan;
mod portable;
mod recover;
mod runner;
mod runs;
mod settle;
mod settled;
mod shuffle;
mod skips;
mod strides;
mod tables;
mod tape;
#[cfg(test)]
mod tests;
mod vector;
mod vector_lanes;

pub use instructions::Kernel;
pub(crate) use masks::for_each_mask;
pub(crate) use recover::{Recovering, Trail};
pub use runner::Runner;
pub use runs::Runs;
pub use tape::Direction;
