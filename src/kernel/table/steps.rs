//! What scalar lanes ask of a table.

use std::fmt::Debug;

/// A table in which a run's place is a number of the table's own choosing, its *cursor*.
pub trait Steps: Debug + Send + Sync + 'static {
    /// How `--stats` calls lanes on it.
    const LANES: &'static str;

    /// Whether a lane takes two bytes in its turn, which saves a load. That pays only where steps
    /// hit the first-level cache: a step that waits for a miss holds up the other lanes.
    const TAKES_TWO: bool;

    /// Estimated cycles a step, when many runs are under way.
    fn step_cost(&self) -> f32;

    /// # Panics
    /// When the automaton has no such state.
    fn enter(&self, state: usize) -> usize;

    fn leave(&self, cursor: usize) -> usize;

    /// # Safety
    /// `cursor` must be one that this table's `enter` or `next` returned.
    unsafe fn next(&self, cursor: usize, byte: u8) -> usize;
}
