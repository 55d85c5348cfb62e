//! What the ways without cuts have in common.

use std::fmt::Debug;

use crate::automaton::StateId;
use crate::kernel::table::Plain;
use crate::kernel::tape::Tape;

/// A way to cross a block that needs no knowledge of the states within it.
pub trait Method: Debug + Send + Sync {
    fn name(&self) -> String;

    /// Estimated cycles a byte, for this many runs.
    fn cost(&self, runs: usize) -> f32;

    /// Advances each of `states` over `tape`.
    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>);
}

/// The plain loop, once for each run, at this cost.
#[derive(Debug)]
pub struct OneByOne(pub f32);

impl Method for OneByOne {
    fn name(&self) -> String {
        "the plain loop".to_owned()
    }

    fn cost(&self, runs: usize) -> f32 {
        self.0 * runs as f32
    }

    fn advance(&self, plain: &Plain, states: &mut [StateId], tape: Tape<'_>) {
        states.iter_mut().for_each(|state| *state = plain.run(*state, tape));
    }
}
