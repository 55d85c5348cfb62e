//! Lanes: independent runs over pieces of one block, stepped together so that their loads overlap.

mod leaps;
mod leg;
mod pairs;
mod scalar;
mod short;
mod vector;

pub use leaps::{leap_cost, leap_lanes};
pub use leg::{Lanes, Leg, Rated, spacing};
pub use pairs::{PAIR_COST, PairLanes, pair_lanes};
pub use scalar::{linked_lanes, plain_lanes};
pub use short::ShortLanes;
pub use vector::vector_lanes;
