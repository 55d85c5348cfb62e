//! A file as people mean it: text conventions, and faults as data.

#![doc(hidden)]

pub(crate) mod records;
pub mod report;
pub use report::escape;
pub mod text;
