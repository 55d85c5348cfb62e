//! From a DFA to one that is cheaper to run and does the same on the input at hand.

mod monoid;
mod narrow;
mod packed;
mod part;
mod trial;
mod utf8;

pub use monoid::{Maps, transition_monoid};
pub use narrow::Narrowing;
pub use packed::Packed;
pub use part::Part;
pub use utf8::{valid_middle, without_utf8};
