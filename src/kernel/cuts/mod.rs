//! Cutting a block into pieces for lanes, and finding the state in which each piece begins.

mod anchor;
mod crossing;
mod survivors;
mod warm_up;

pub use anchor::Anchor;
pub use crossing::{Crossing, Starts, Workspace};
pub use survivors::{Cut, SurvivorSets};
pub use warm_up::learn_warm_up;
