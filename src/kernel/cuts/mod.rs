//! Cutting a block into pieces for lanes, and finding the state in which each piece begins.

mod anchor;
mod crossing;
mod survivors;

pub use anchor::Anchor;
pub use crossing::{Crossing, Starts, Workspace};
pub use survivors::{Cut, SurvivorSets};
