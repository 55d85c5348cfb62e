//! Scanning a block before the head has come to it.

use super::{Scanner, StateMap};
use crate::kernel::MapBuilder;

/// The cycles that the runs from all states may take until they have merged.
const START_UP_COST: f32 = 2e5;

impl Scanner {
    /// The state map of `block`, unless that would cost more than so many `threads` gain by it, or
    /// there is no obverse DFA.
    pub(crate) fn cheap_state_map(&self, block: &[u8], threads: usize) -> Option<StateMap> {
        let runner = self.head().ok()?;
        let most = (threads as f32 * runner.cost()).min(runner.plain_cost());
        let mut runs = MapBuilder::new(runner);
        let is_cheap =
            runs.advance_within(runner, block, most * block.len() as f32 + START_UP_COST);
        is_cheap.then(|| self.state_map_from(runs.targets()))
    }
}
