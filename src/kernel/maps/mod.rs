//! Crossing a block with no cuts, for automata that never forget where they began.
//!
//! No lane of a counter can learn its first state. These ways work out what a stretch of input does
//! to every state, its *state map*, which they can do before the state is known.

mod method;
mod monoid;
mod shuffle;
mod strides;
mod tower;

pub use method::{Method, OneByOne};
pub use monoid::Monoid;
pub use shuffle::shuffle;
pub use strides::strides;
pub use tower::tower;
