//! Automata as plain data.
//!
//! [`Nfa`] and [`Dfa`] know their symbols only as column numbers, so each algorithm is written
//! once. A [`Machine`] gives the columns the meaning people see; a [`ByteDfa`] gives them the
//! meaning the scanner needs.

mod bytes;
mod dfa;
mod machine;
mod nfa;
mod state;

pub use bytes::{ByteClasses, ByteDfa, ReverseDfa};
pub use dfa::Dfa;
pub use machine::{Machine, MachineBuilder, Symbol};
pub use nfa::{Nfa, NfaArc};
pub use state::{StateId, StateSet};
