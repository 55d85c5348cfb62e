//! How a DFA is laid out for running.

mod columns;
mod links;
mod packing;
mod pair_classes;
mod pair_rows;
mod plain;
mod skips;
mod steps;

pub use columns::{Cell, Columns, load_latency};
pub use links::{LINK_COST, Links};
pub use packing::{Layout, Overlay, Packing, packings};
pub use pair_classes::PairClasses;
pub use pair_rows::{MARK_BITS, PairRows, RowShape, UNKNOWN};
pub use plain::{FullTable, Plain};
pub use skips::Skip;
pub use steps::Steps;
